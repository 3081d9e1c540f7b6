"""The other direction: strikes out all that the plan has taken from a passage, and looks at what is left."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from runcard.schema.card import Level, Unit
from runcard.schema.names import words
from runcard.schema.plan import Plan
from runcard.verify.naming import squashed
from runcard.verify.reading.claims import Claim, Doubt, Step
from runcard.verify.reading.entries import GROUP, EntryCheck, Names
from runcard.verify.reading.lexicon import (
    Lexicon,
    Mention,
    Span,
    Types,
    blanked,
    numbers,
    occurrences,
    without,
    without_measures,
)
from runcard.verify.reading.passages import Passages, Spot
from runcard.verify.reading.placement import COVER, MOVES_COVER, PlacementCheck, clause_of

_TICK = re.compile(r"\s*(?:[xy✓✔√☑✅•■-◿]|yes)\s*", re.I)
_ENDS_LABEL = re.compile(r"(?: \w+){0,2}(?: ?\([^()]*\))?:")
_LISTED_NUMBER = re.compile(r"(?:^|(?<=[,:/&-])|(?<=  )) *([1-9]\d*)(?= *(?:[,/&-]|$)|  )", re.M)
_NEXT_NUMBER = re.compile(r" ?(?:,|&|and) ?(\d{1,4})(?= *(?:[,&.;\n]|and\b|$))")
_ONE_BEFORE = re.compile(r"(?:\ban?|\bthe)\s+(?:\w+\s+)?$", re.I)
_IF_CLAUSE = re.compile(r"\W*(?:if|when|once|unless|upon)\b[^,:]{0,30}\bthe\s+(?:\w+\s+)?", re.I)
_SUMS_UP = re.compile(
    r"\b(?:total|in all|altogether|instead|in place|in lieu|not|no longer|(?:reduc|increas|chang)e[ds] from"
    r"|(?:each|every) station)\b",
    re.I,
)

Tally = Counter[Types]


@dataclass(slots=True)
class _Taken:
    """What the plan has from one passage."""

    claims: list[Claim] = field(default_factory=list)
    texts: list[str | None] = field(default_factory=list)
    """Words that became something other than a unit."""
    transfers: list[Step] = field(default_factory=list)
    empty_steps: list[str] = field(default_factory=list)
    """The steps that it names, and for which the plan has no unit."""


class LeftoverCheck:
    def __init__(
        self,
        plan: Plan,
        steps: list[Step],
        passages: Passages,
        lexicon: Lexicon,
        names: Names,
        entries: EntryCheck,
        placement: PlacementCheck,
    ) -> None:
        self._steps, self._passages, self._lexicon, self._names = steps, passages, lexicon, names
        self._entries, self._placement = entries, placement
        self._taken = {spot: _Taken() for spot in passages.all}
        raised = (
            each
            for finding in plan.findings
            if finding.severity != "note" or finding.answer
            for each in (finding.source, *finding.related)
            if each
        )
        self._questioned = set(map(passages.find, raised))
        for step in steps:
            self._take(step)
        cards_notes = [note for card in plan.cards for note in card.notes]
        for note in (*plan.notes, *cards_notes):
            if spot := passages.find(note.source):
                self._taken[spot].texts.append(note.text)

    def _take(self, step: Step) -> None:
        part = step.part
        for claim in step.claims:
            taken = self._taken[claim.spot]
            taken.claims.append(claim)
            taken.texts += [] if step.card else [step.label]
            for each in claim.requirements:
                taken.texts += [each.condition.text if each.condition else None, each.remark]
        notes = part.notes if isinstance(part, Level) else []
        said = [(each.source, each.text) for each in part.actions] + [(each.source, each.text) for each in notes]
        said += [(each.source, each.condition.text) for each in part.actions if each.condition]
        said += [(part.source, step.label), *([(step.card.source, step.card.incident or "")] if step.card else [])]
        said += [(step.card.source, (step.card.incident or "").removesuffix("s"))] if step.card else []
        for source, text in said:
            if spot := self._passages.find(source):
                self._taken[spot].texts.append(text)
        if not part.requirements and not part.actions and (spot := self._passages.find(part.source)):
            self._taken[spot].empty_steps.append(step.short_name)
        if isinstance(part, Level) and part.transfer and (spot := self._passages.find(part.transfer)):
            self._taken[spot].transfers.append(step)

    def doubts(self) -> Iterator[tuple[Spot, Doubt]]:
        totals = {spot: step for step in self._steps if step.is_total for spot in self._spots_of(step)}
        for spot, taken in self._taken.items():
            if spot not in totals and spot.status != "unread":
                yield from ((spot, doubt) for doubt in (*self._left_in(spot, taken), *self._left_by_one(spot, taken)))
        for step in self._steps:
            if step.is_total and (spots := self._spots_of(step)):
                yield from ((spots[0], doubt) for doubt in self._total(step, spots))

    def _left_in(self, spot: Spot, taken: _Taken) -> Iterator[Doubt]:
        if not squashed(spot.text) and not _TICK.fullmatch(spot.text):
            return
        if spot.grid and not spot.status:
            yield Doubt("the plan does not say what became of this cell")
        if spot.reason != "assignment" and not taken.claims:
            yield from self._unused(spot, taken)
            return
        rest = without(blanked(spot.text, [claim.span for claim in taken.claims]), taken.texts)
        if spot.grid and self._lexicon.mentions(rest) and self._is_a_reference(spot):
            rest = without(rest, (step.short_name for step in self._steps))
        if spot.grid and not taken.transfers and MOVES_COVER.search(rest):
            yield Doubt("the document moves cover units to the scene, and the plan does not")
        left = [
            each
            for each in self._lexicon.mentions(self._names.removed(rest))
            if self._is_an_entry(spot, taken, rest, each)
        ]
        if taken.transfers:
            left = [each for each in left if each.count or not COVER.search(rest[slice(*_line(rest, each.start))])]
            if left and spot not in self._questioned:
                yield from _itemised(taken.transfers[0], left)
            return
        words_left = [rest[slice(*_line(rest, each.start))] for each in left] or self._bare_entries(spot, taken, rest)
        for text in dict.fromkeys(words_left):
            yield Doubt(f'"{" ".join(text.split()).strip(",. ")}" is published, and the plan does not send it')

    def _is_an_entry(self, spot: Spot, taken: _Taken, rest: str, mention: Mention) -> bool:
        start, end = clause_of(spot.text, mention.start)
        is_a_label = bool(taken.claims) and _ENDS_LABEL.match(rest, mention.end) and mention.count is None
        is_a_word = mention.is_code and rest[mention.start : mention.end + 1] == "A " and not spot.grid
        if is_a_label or is_a_word or _SUMS_UP.search(rest[start:end]):
            return False
        among_entries = not taken.claims or any(start <= claim.span[0] < end for claim in taken.claims)
        if mention.count is not None:
            return mention.count > 0 and (among_entries or "may" not in words(rest[start:end]))
        if _IF_CLAUSE.fullmatch(rest, start, mention.start):
            return False  # "If the chief asks" sends no chief.
        if mention.plural and any(occurrences(name, spot.text[start:end]) for name in taken.empty_steps):
            return True
        line_start, line_end = _line(rest, mention.start)
        stands_alone = (
            len(re.findall(r"[^\W\d]+", rest[line_start : mention.start] + " " + rest[mention.end : line_end])) <= 2
        )
        return among_entries and bool(mention.numbered or stands_alone or _ONE_BEFORE.search(rest[: mention.start]))

    def _bare_entries(self, spot: Spot, taken: _Taken, rest: str) -> list[str]:
        """Entries with no unit word: a town, a number or a tick."""
        choices = {each.agency for claim in taken.claims for unit in claim.requirements for each in unit.alternates}
        sent = {unit.agency for claim in taken.claims for unit in claim.requirements}
        found = [
            rest[start:end]
            for (start, end), name in self._names.spotted(rest)
            if name not in choices
            and not rest[end:].lstrip().startswith(":")
            and (spot.grid or not taken.claims)
            and not (name in self._names.own and taken.claims)
            and not (name in sent and self._is_a_heading(name, taken))
        ]
        for claim in (each for each in taken.claims if not GROUP.search(each.text)):
            named = {name for name in self._names.agencies(claim.text) if name not in self._names.own}
            found += sorted(named - sent - choices - set(self._names.agencies(" ".join(filter(None, taken.texts)))))
        if (
            not found
            and not taken.claims
            and not any(taken.texts)
            and not self._is_a_reference(spot)
            and _calls_for_something(spot.text)
        ):
            return [spot.text]
        rest = without_measures(rest)
        if any(claim.text.isdigit() for claim in taken.claims):
            found += _LISTED_NUMBER.findall(rest)
        numbered = (claim for claim in taken.claims if claim.text[-1].isdigit())
        found += [more[1] for claim in numbered if (more := _NEXT_NUMBER.match(rest, claim.span[1]))]
        return found

    def _is_a_reference(self, spot: Spot) -> bool:
        """Whether the cell names a package or another card, all of whose entries its own step has."""

        def entries(steps: Iterable[Step]) -> set[tuple[Spot, Span]]:
            return {(claim.spot, claim.span) for step in steps for claim in step.claims}

        named = entries(step for step in self._steps if occurrences(step.short_name, spot.text))
        return bool(named) and named <= entries(self._placement.cell_owners(spot))

    def _is_a_heading(self, name: str, taken: _Taken) -> bool:
        """Whether an entry that does not name its agency has this one."""
        return any(
            unit.agency == name and name not in self._names.agencies(claim.text)
            for claim in taken.claims
            for unit in claim.requirements
        )

    def _unused(self, spot: Spot, taken: _Taken) -> Iterator[Doubt]:
        """A passage that gives no unit, although it looks as if it should."""
        if spot.reason not in (None, "remark") or spot in self._questioned:
            return
        if any(each.count and not each.numbered for each in self._lexicon.mentions(spot.text)):
            yield Doubt("this counts units, and the plan takes none from it", certain=False)
        elif self._placement.cell_owners(spot) and self._entries.column_types(spot) and self._names.agencies(spot.text):
            yield Doubt("this stands in a column of units, and the plan takes none from it", certain=False)

    def _left_by_one(self, spot: Spot, taken: _Taken) -> Iterator[Doubt]:
        """A sentence or a merged cell that feeds several steps must feed each in full."""
        by_step: dict[Step, list[Claim]] = {}
        for claim in taken.claims:
            by_step.setdefault(claim.step, []).append(claim)
        for step, claims in by_step.items():
            spans = {claim.span for claim in claims}
            clauses = {clause_of(spot.text, claim.span[0]) for claim in claims}
            sharing = [others for others in by_step.values() if spans < {other.span for other in others}]
            lacking = {
                other.text
                for others in sharing
                for other in others
                if other.span not in spans and clause_of(spot.text, other.span[0]) in clauses
            }
            for text in sorted(lacking):
                yield Doubt(f'"{text}" is published for {step.name} too, and the plan does not send it there')
        citing = (
            [step for _, step in self._placement.cited_by(spot)] if any(each.citing for each in taken.claims) else []
        )
        for step in (*self._placement.spanned(spot), *citing) if by_step else ():
            if step not in by_step:
                yield Doubt(f"this reaches {step.name} too, and the plan does not send it there")

    def _spots_of(self, step: Step) -> list[Spot]:
        """The passages that state a level's total. Those that repeat the level before give the plan nothing."""
        label = self._passages.find(step.part.source)
        cited = [claim.spot for claim in step.claims]
        near = []
        if label and label.grid:
            line = (*label.grid.rows[label.rows.start], *label.grid.columns[label.cols.start])
            near = [spot for spot in line if step in self._placement.cell_owners(spot)]
        elif label:
            near = self._placement.following(label)
        return [*dict.fromkeys([*cited, *(spot for spot in near if spot.reason == "assignment")])]

    def _total(self, step: Step, spots: list[Spot]) -> Iterator[Doubt]:
        published: Tally = Counter()
        for spot in spots:
            text = self._names.removed(without(spot.text, self._taken[spot].texts))
            mentions = self._lexicon.mentions(text)
            column = self._entries.column_types(spot)
            for mention in mentions:
                published[mention.types] += 1 if mention.count is None else mention.count
            if column and not mentions:
                published[column] += sum(numbers(without_measures(text))[:1]) or bool(
                    _TICK.fullmatch(text) or self._taken[spot].claims
                )
        if step.dispatch is None:
            return
        for types, count in published.items():
            alike = sum(number for other, number in published.items() if other & types)
            sent, waiting = (
                _number_of(units, types)
                for units in ([*step.dispatch.scene, *step.dispatch.cover], step.dispatch.conditional)
            )
            if not (sent <= alike and count <= sent + waiting):
                kind = " or ".join(sorted(types))
                yield Doubt(
                    f"{step.name}: the document's total is {count} {kind}, but the plan sends {sent}",
                    not step.part.questions or bool(_number_of(step.part.requirements, types)),
                )


def _itemised(step: Step, listed: list[Mention]) -> Iterator[Doubt]:
    """Units listed beside a transfer, and not sent as further ones, must be the ones that it moves."""
    scene = step.dispatch.scene if step.dispatch else []
    moved = [unit for unit in scene if unit.new and unit.moved_up]
    count = sum(each.count or 1 for each in listed)
    if count != sum(unit.count or 1 for unit in moved) or any(
        _number_of(moved, each.types) < (each.count or 1) for each in listed
    ):
        yield Doubt(f"{step.name}: units are published beside the transfer that the plan neither moves nor sends")


def _number_of(units: Iterable[Unit], types: Types) -> int:
    return sum(unit.count or 1 for unit in units if types.intersection(unit.any_of or [unit.type]))


def _calls_for_something(text: str) -> bool:
    plain = without_measures(text)
    return bool(_TICK.fullmatch(plain)) or any(numbers(plain)) or len(squashed(plain)) > len("none")


def _line(text: str, position: int) -> tuple[int, int]:
    """The stretch between line breaks, commas and struck-out words."""
    breaks = [found.span() for found in re.finditer(r"[\n,;]| {3,}", text)]
    return max((end for _, end in breaks if end <= position), default=0), min(
        (start for start, _ in breaks if start > position), default=len(text)
    )
