"""Holds where a plan puts an entry against where it is printed: which card and level, and scene or cover."""

import re
from collections.abc import Iterator
from itertools import takewhile

from runcard.resolve.matching import key_words
from runcard.schema.card import Level
from runcard.schema.names import fold, ordinal_number, words
from runcard.verify.naming import station_key
from runcard.verify.reading.claims import Claim, Doubt, Step
from runcard.verify.reading.lexicon import note_marks, occurrences, own_mark
from runcard.verify.reading.passages import Passages, Spot

COVER = re.compile(
    r"\b(?:cover\w*|(?:back[- ]?)?fills?(?![-\s]*(?:site|point|tankers|tenders))|move[- ]?ups?"
    r"|stand(?:s|ing)?[- ]?bys?|quarters|c\.?o\.?q|relocat\w+|transfer\w*|station assignments?|step[- ]?ups?|relief"
    r"|our (?:fire ?)?(?:station|house|hall))\b",
    re.I,
)
SCENE = re.compile(
    r"\bscene\b|\b(?:to|at|into)\s+(?:the\s+)?(?:fire(?:ground)?|incident|job)\b(?!\s+(?:station|hall|hq|head))", re.I
)
MOVES_COVER = re.compile(rf"(?<!from )(?:{COVER.pattern})[^.:;]{{0,40}}(?:{SCENE.pattern})", re.I)
_FROM_COVER = re.compile(
    rf"\b(?:from|frm|off|ex)\s+(?:the\s+)?(?:station\s+)?{COVER.pattern}|\(cover co\b|\br\.? ?i\.? ?[tc]\b|\bfast\b",
    re.I,
)
_STATION = re.compile(r"\b(?:station|sta|stn|hall|hq|headquarters|firehouse)\b|\bto\b[^\n]*#\s*\d", re.I)
_TO_A_STATION = re.compile(rf"\b(?:to|at|into|in|for)\b[^,;]{{0,20}}(?:{_STATION.pattern}|#\s*\d)", re.I)
_BORROWS = re.compile(
    r"\b(?:same|duplicat\w+|repeat\w*|as (?:for|per|above)|ditto|see(?!\s*(?:\(|note)))\b|^[\"”〃]$", re.I
)
_BUILDS_ON = re.compile(r"\b(?:plus|in addition)\b", re.I)
_EVERY = re.compile(
    r"\b(?:each|every|all|any|per)\b[\w ]{0,20}\b(?:alarm|level|response|assignment|incident|fire|card|box|call)", re.I
)
_AT_A_LEVEL = re.compile(r"\b(?:on|at|upon)\s+(?:the\s+)?((?:[\w/]+,?\s+){1,5}?(?:alarms?|fires?))\b", re.I)
_FOR_ALL = re.compile(r"\b(?:on|for|in)\s+(?:all|every)\s[\w\s-]{0,20}\b(?:alarms?|areas?)\W*$", re.I)
_LABEL = re.compile(r".*?(?:[:=→—]|\s[-–]\s|\.{3,}|$)", re.S)
_LONGEST_MARK = 3
"""In words. A longer cell that begins with a mark is the footnote itself."""
_CLAUSE_END = re.compile(r"(?<=[\w)]{3})\.(?=\s+[A-Z]|\s*$)|;")


def clause_of(text: str, position: int) -> tuple[int, int]:
    ends = [found.end() for found in _CLAUSE_END.finditer(text)]
    return max((end for end in ends if end <= position), default=0), min(
        (end for end in ends if end > position), default=len(text)
    )


class PlacementCheck:
    def __init__(self, steps: list[Step], passages: Passages) -> None:
        self._steps, self._passages = steps, passages
        self._labels: dict[Spot, list[Step]] = {}
        """The steps that each label or title stands for."""
        self._claims: dict[Spot, list[Claim]] = {}
        for step in steps:
            for claim in step.claims:
                self._claims.setdefault(claim.spot, []).append(claim)
            title = step.card and passages.find(step.card.source)
            is_a_levels = step.card and any(level.source == step.card.source for level in step.card.all_levels)
            for spot in {passages.find(step.part.source), None if is_a_levels else title}:
                if spot:
                    self._labels.setdefault(spot, []).append(step)
        self._labels |= self._second_labels(steps)
        self._marks = [
            (spot, marks)
            for spot in passages.all
            if spot.grid
            and (marks := note_marks(spot.source.text))
            and not (own_mark(spot.text) and len(words(spot.text)) > _LONGEST_MARK)
        ]
        for claim in (claim for step in steps for claim in step.claims):
            claim.citing = [cell for cell, step in self.cited_by(claim.spot) if step is claim.step]

    def _second_labels(self, steps: list[Step]) -> dict[Spot, list[Step]]:
        """A plan cites one label for a level, but a row may print it twice, or a table may repeat a heading."""
        found: dict[Spot, list[Step]] = {}
        for step in steps:
            for claim in step.claims:
                row = claim.spot.grid.rows[claim.spot.rows.start] if claim.spot.grid else []
                if not any(each in self._labels and step not in self._labels[each] for each in row):
                    for spot in claim.spot.beside():
                        if spot not in self._labels and spot.reason != "assignment" and _names_level(spot.text, step):
                            found[spot] = [*dict.fromkeys([*found.get(spot, []), step])]
        return found

    def cited_by(self, footnote: Spot) -> list[tuple[Spot, Step]]:
        """The cells that carry a footnote's mark, each with its step."""
        mark = own_mark(footnote.text)
        cells = [spot for spot, marks in self._marks if mark in marks and spot is not footnote]
        return [(cell, step) for cell in cells for step in self.cell_owners(cell)]

    def doubts(self, claim: Claim) -> Iterator[Doubt]:
        owners = self._owners(claim)
        if owners and claim.step not in owners and not self._is_referred(claim, owners):
            yield Doubt(f"the document prints it for {owners[0].name}")
        yield from self._destination(claim)

    def cell_owners(self, spot: Spot) -> list[Step]:
        """The steps named by the nearest label in the cell's row, and by the nearest over it if columns have labels."""
        row = spot.grid.rows[spot.rows.start] if spot.grid and spot.reason == "assignment" else []
        left = next(
            (
                self._labels[each]
                for each in (spot, *spot.beside(), *(each for each in row if each.reason in ("level", "incident")))
                if each in self._labels and (each is not spot or each.reason != "assignment")
            ),
            [],
        )
        top = next((each for each in spot.above() if each in self._labels and each.reason != "assignment"), None)
        if not top or not spot.grid:
            return left
        columns_differ = sum(each in self._labels for each in spot.grid.rows[top.rows.start]) > 1
        if not left:
            return self._labels[top] if columns_differ else []
        return [step for step in left if step in self._labels[top]] or left if columns_differ else left

    def spanned(self, spot: Spot) -> list[Step]:
        """The steps whose labels stand in a row over a merged cell, or in a column beside it."""
        if not spot.grid or spot in self._labels:
            return []
        found = []
        over = [
            [each for each in reversed(spot.grid.columns[col]) if each.rows.stop <= spot.rows.start]
            for col in spot.cols
        ]
        beside = [
            [each for each in reversed(spot.grid.rows[row]) if each.cols.stop <= spot.cols.start] for row in spot.rows
        ]
        for lines in (over, beside):
            labels = {next((each for each in line if each in self._labels), None) for line in lines}
            if len(labels - {None}) > 1:
                found += [self._labels[each][0] for each in labels if each and len(self._labels[each]) == 1]
        return found

    def _owners(self, claim: Claim) -> list[Step]:
        spot = claim.spot
        here = self._labels.get(spot, [])
        if found := self._named_by_cell(claim):
            return found
        if spot.grid and (found := self.cell_owners(spot)):
            return found + self.spanned(spot)
        if found := _named_in_clause(claim, here) or here or [step for _, step in self.cited_by(spot)]:
            return found
        run = self._since_label(spot)
        label = next(self._passages.before(run[-1] if run else spot), None)
        heading = next((each for each in run if each.reason == "level" and not each.grid), None)
        if heading and not spot.grid and claim.step.card:
            # The plan cites a table for its levels, and this is prose about one of them.
            named = [step for step in self._steps if step.card is claim.step.card and _names_level(heading.text, step)]
            return [] if _EVERY.search(heading.text) else named
        if label is None or (label.grid and not spot.grid):
            return []
        # A remark far below a level's heading may speak of any level.
        shared = any(other.step in self._labels[label] for other in self._claims[spot])
        unbroken = (
            all(each.reason == "assignment" or each.grid for each in run[:-1]) and not claim.requirements[0].condition
        )
        return self._labels[label] if shared or unbroken else []

    def _named_by_cell(self, claim: Claim) -> list[Step]:
        """A sentence in a side column may say "on the 3rd alarm", whatever row it stands in."""
        if claim.spot.grid and claim.step.card and _FOR_ALL.search(claim.spot.text, claim.span[0]):
            firsts = [step for step in self._steps if step.card is claim.step.card][:1]
            return firsts if claim.step in firsts else []
        when = _AT_A_LEVEL.search(claim.spot.text, claim.span[1]) if claim.spot.grid else None
        steps = (step for step in self._steps if step.card is claim.step.card) if when else ()
        return [step for step in steps if when and _names_level(when[1], step)][:1]

    def _since_label(self, spot: Spot) -> list[Spot]:
        return [*takewhile(lambda each: each not in self._labels, self._passages.before(spot))]

    def _is_referred(self, claim: Claim, owners: list[Step]) -> bool:
        """Whether the words reach the step from elsewhere: by its name, as a footnote, or by "same as"."""
        step, spot = claim.step, claim.spot
        start, end = clause_of(spot.text, claim.span[0])
        sentence = spot.text[start:end]
        names = [step.short_name, *(step.part.aliases if isinstance(step.part, Level) else ())]
        if not spot.grid or own_mark(spot.text):
            if _names_level(sentence, step) or any(occurrences(name, sentence) for name in names):
                return True
            if _EVERY.search(sentence) or (own_mark(spot.text) and (claim.citing or not self.cited_by(spot))):
                return True
        if self._lists_it_after(step, spot):
            return True
        own = [self._passages.find(step.part.source), *(each.spot for each in step.claims if each.spot is not spot)]
        own += [each for label in own[:1] if label for each in self.following(label)]
        is_a_copy = any(other.step is not step and other.span == claim.span for other in self._claims[spot])
        # At a later level, "plus" only says that the level adds to those before it.
        cues = [_BORROWS] if step.card and step.part is not step.card.levels[0] else [_BORROWS, _BUILDS_ON]
        texts = [each.text for each in own if each]
        lenders = [name for each in owners if each.card is not step.card for name in (each.short_name, each.label)]
        bodies = [_LABEL.sub("", each.text, count=1) if each in self._labels else each.text for each in own if each]
        asks_by_name = any(_asks_for(body, name) for name in lenders for body in bodies)
        return is_a_copy and (asks_by_name or any(cue.search(text) for cue in cues for text in texts))

    def _lists_it_after(self, step: Step, spot: Spot) -> bool:
        """Whether the step is among the incidents that follow a response, and have no units beside them."""
        label = self._passages.find(step.part.source)
        if not label or label.grid or label.order < spot.order:
            return False
        if label is spot:
            return any(
                start > max(claim.span[1] for claim in self._claims[spot])
                for start, _ in occurrences(step.short_name, spot.text)
            )
        between = self._passages.all[spot.order + 1 : label.order + 1]
        return all(each.reason == "incident" and each not in self._claims for each in between)

    def following(self, label: Spot) -> list[Spot]:
        if label.grid:
            return label.grid.rows[label.rows.start]
        return [
            *takewhile(lambda each: each not in self._labels, self._passages.all[label.order + 1 : label.order + 4])
        ]

    def _destination(self, claim: Claim) -> Iterator[Doubt]:
        for requirement in claim.requirements:
            published = self._published_destination(claim)
            if requirement.from_cover and COVER.search(claim.text):
                published.add("scene")
            if requirement.destination not in published:
                sent = "to cover" if requirement.destination == "cover" else "to the scene"
                yield Doubt(f"the plan sends it {sent}, but the document does not")
            header = self._station_header(claim) if requirement.covers else ""
            if header and not set(station_key(requirement.covers)) <= set(key_words(header)):
                yield Doubt(f'the plan has it cover {requirement.covers}, but it is printed under "{header}"')

    def _station_header(self, claim: Claim) -> str:
        headers = [each.text for each in claim.spot.headers()]
        names_one = any(_STATION.search(text) and re.search(r"\d|\bHQ\b", text) for text in headers)
        return " ".join(headers) if names_one and not _STATION.search(claim.text) else ""

    def _published_destination(self, claim: Claim) -> set[str]:
        """The nearest words that name a destination decide."""
        spot = claim.spot
        start, end = clause_of(spot.text, claim.span[0])
        heading = spot.text[: claim.span[0]].rpartition(":")[0].rpartition("\n")[2]
        own = _destination(claim.text) or _destination(heading) or self._by_key(claim.text)
        if len(own) == 1:
            return own
        if "cover" in self._by_footnote(claim):
            return {"scene", "cover"}
        # The words around an entry may be about its neighbour, so they allow a destination and rule none out.
        around = own | _destination(spot.text[start:end])
        if _TO_A_STATION.search(spot.text[start:end]):
            around.add("cover")
        if spot in self._labels or self._named_by_cell(claim):
            return around | {"scene"}
        if not spot.grid:
            earlier = self._since_label(spot)
            leads = [each.text for each in earlier if each not in self._claims or ":" in each.text]
            return around | (next(filter(None, map(_destination, leads)), set()) | {"scene"})
        # The cover half of a card begins where the levels are printed a second time.
        row = spot.grid.rows[spot.rows.start]
        if any(claim.step in self._labels.get(each, []) for each in spot.beside()) and any(
            each not in self._claims
            and len(words(each.text)) <= 2
            and each.order > spot.order
            and _names_level(each.text, claim.step)
            for each in row
        ):
            around.add("scene")
        before = [each for each in row if each.order < spot.order][-1:]
        if before and before[0].reason == "header" and before[0].text.endswith(":"):
            return around | (_destination(before[0].text) or {"scene"})  # In a form, each cell has its own label.
        for header in spot.headers():
            if found := _destination(header.text):
                return around | found | (self._column_destinations(claim) if header is not spot.headers()[0] else set())
        if found := next(filter(None, (_destination(each.text) for each in row if each.reason == "header")), set()):
            return around | found
        if banner := self._banner_over(spot):
            return around | _destination(banner.text)
        hints = [
            each.text for each in (*spot.headers(), *spot.loose_headers(), *spot.beside()) if each not in self._claims
        ]
        if any(COVER.search(text) or _STATION.search(text) for text in hints) or self._half_is_cover(spot):
            return around | (self._column_destinations(claim) or {"scene", "cover"})
        return around | {"scene"}

    def _by_key(self, mark: str) -> set[str]:
        """What a key such as "C = cover" says of a mark."""
        keys = " ; ".join(self._passages.keys()) if len(mark) == 1 and mark.isalpha() else ""
        meaning = re.search(rf"\b{mark}\s*=([^,;=]*)", keys) if keys else None
        return _destination(meaning[1]) if meaning else set()

    def _by_footnote(self, claim: Claim) -> set[str]:
        """The destinations that the notes name, if the entry cites one."""
        notes = (each for each in self._passages.all if each.reason == "note") if note_marks(claim.text) else ()
        return {name for each in notes for name in _destination(each.text)}

    def _banner_over(self, spot: Spot) -> Spot | None:
        """Where the levels run across the top, rows of one cell divide the scene from cover."""
        alone = (cells[0] for cells in (spot.grid.rows.values() if spot.grid else ()) if len(cells) == 1)
        banners = [each for each in alone if each.reason == "header" and _destination(each.text)]
        above = [each for each in banners if each.order < spot.order and each.cols.start == 0]
        return above[-1] if above and len(banners) > 1 else None

    def _half_is_cover(self, spot: Spot) -> bool:
        """A heading over half of a card may stand anywhere above that half."""
        rows = spot.grid.rows.items() if spot.grid else ()
        return any(
            COVER.search(each.text)
            for row, cells in rows
            if row < spot.rows.start
            for each in cells
            if each not in self._claims
        )

    def _column_destinations(self, claim: Claim) -> set[str]:
        """Where the column's other entries go, leaving out those that say so themselves."""
        column = claim.spot.grid.columns[claim.spot.cols.start] if claim.spot.grid else []
        others = (other for each in column if each is not claim.spot for other in self._claims.get(each, []))
        return {each.destination for other in others if not _destination(other.text) for each in other.requirements}


def _destination(text: str) -> set[str]:
    plain = MOVES_COVER.sub(" scene ", _FROM_COVER.sub(" scene ", text))
    return {name for name, pattern in (("scene", SCENE), ("cover", COVER)) if pattern.search(plain)}


def _named_in_clause(claim: Claim, steps: list[Step]) -> list[Step]:
    """Of the steps that one paragraph names, those in the entry's own sentence."""
    text = claim.spot.text
    if claim.step not in steps or not occurrences(claim.step.short_name, text):
        return []
    clause = text[slice(*clause_of(text, claim.span[0]))]
    return [step for step in steps if occurrences(step.short_name, clause)]


def _asks_for(text: str, name: str) -> bool:
    return bool(fold(name)) and f"{fold(text)} ".removeprefix("add ").startswith(f"{fold(name)} ")


def _names_level(text: str, step: Step) -> bool:
    number = step.part.number if isinstance(step.part, Level) else None
    return bool(occurrences(step.label, text) or (number and number in map(ordinal_number, words(text))))
