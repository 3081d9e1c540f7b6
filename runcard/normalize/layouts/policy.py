"""Response modes, who may change them, and when a unit may respond without being sent."""

from runcard.ingest.document import Passage
from runcard.normalize.layouts.grid import Grid
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.modes import modes_in
from runcard.normalize.phrases.sentences import sentences
from runcard.normalize.phrases.titles import NUMBERING
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.reading import Reading
from runcard.normalize.vocabulary import is_just, pattern, phrase, says
from runcard.patterns import compiled
from runcard.schema.card import Mode, Note
from runcard.schema.policy import ModeAuthority, ModeRule, SelfDispatchRule, Situation

_CHANGES = r"\b(?:(?P<up>upgrad|raise|increase)|downgrad|lower|reduce)\w*"
_DEFINES_MODE = r"\W*(?:an? )?(?:{hot}|{cold})\W[^.]{0,30}\b(?:means|is defined)\b"
_SIGNS_OF_POLICY = ("priority", "may_or_may_not", "unauthorized", "undispatched")
_SITUATIONS: tuple[tuple[Situation, str], ...] = (
    ("closer", r"\b(?:closer|nearer|closest|nearest)\b"),
    ("chief", r"^\W*(?:an? |any |the )?(?:\w+ )?chief"),
    ("first_due", r"\b(?:within|inside|in) (?:its|their|the)\b.{0,30}\b(?:first[- ]due|own|home|primary)\b"),
)


class Policy:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._codes: list[str] = []
        """The priorities that a heading has just named."""

    def read_table(self, grid: Grid) -> bool:
        """Takes a table with a row, or a column, for each priority."""
        return self._read_rows(grid) or self._read_rows(grid.transposed())

    def _read_rows(self, grid: Grid) -> bool:
        rows = [grid.beginning_in(row) for row in range(len(grid.rows))]
        header = next((cells for cells in rows if len(cells) > 1), [])
        by_header = bool(header) and says("priority_header", header[0][1].text)
        ruled = [
            cells
            for cells in rows
            if len(cells) > 1
            and not is_just("mode_header", cells[0][1].text)
            and (
                says("priority", cells[0][1].text)
                or ((by_header or len(cells[0][1].text) == 1) and cells is not header)
            )
            and any(modes_in(cell.text) for _, cell in cells[1:])
        ]
        if not ruled or any(
            mentions(cell.text, self._reading.lexicon) or cell.text.isdigit() or self._lists_units(cell.text)
            for cells in ruled
            for _, cell in cells[1:]
        ):
            return False
        headings = {} if header in ruled else {col: cell.text for col, cell in header}
        for cells in ruled:
            said = {col: modes for col, cell in cells[1:] if (modes := modes_in(self._reading.text(cell)))}
            first = next((col for col in said if says("first_due", headings.get(col, ""))), None)
            others = next((col for col in said if says("others", headings.get(col, "")) and col != first), None)
            others = others or next((col for col in said if first and col != first and len(said) == 2), None)
            last = next((col for col in said if says("mode_header", headings.get(col, ""))), list(said)[-1])
            label = flat(cells[0][1].text)
            codes = phrase("priority").findall(label) or compiled(r"\s*(?:[,/&]|\band\b)\s*").split(
                compiled(r"\s*[(–-].*").sub("", label)
            )
            self.add_rules(codes, (said[first or last][0], said[others or first or last][1]), cells[0][1])
            for _, cell in cells:
                self._reading.use(cell, "mode")
        for _, cell in header:
            self._reading.use(cell, "header")
        return True

    def _lists_units(self, text: str) -> bool:
        return {token.kind for token in self._reading.lexicon.tokenize(text)} - {"comma", "joiner", "add"} == {"unit"}

    def add_rules(self, codes: list[str], modes: tuple[Mode, Mode | None], passage: Passage) -> None:
        reading, (first_due, others) = self._reading, modes
        if others is None:
            message = f'"{flat(passage.text)}" gives no mode for the units after the first.'
            finding = reading.findings.add(
                "unclear-mode", message, reading.source(passage), candidates=["cold", "hot"], affects_all=True
            )
            others = "hot" if (finding.answer or "").casefold() == "hot" else "cold"
        for code in dict.fromkeys(flat(each).title() for each in codes):
            rule = ModeRule(code=code, first_due=first_due, others=others, source=reading.source(passage))
            if not any(
                (each.code, each.first_due, each.others) == (code, first_due, others) for each in reading.policy.modes
            ):
                reading.policy.modes.append(rule)
        reading.use(passage, "mode")

    def read_text(self, passage: Passage, text: str) -> bool:
        """Returns whether the passage is about policy, and so assigns no units."""
        text = flat(compiled(NUMBERING).sub("", text, count=1))
        if not (self._codes or any(says(name, text) for name in _SIGNS_OF_POLICY)):
            return False
        parts = sentences(text, self._reading.lexicon)
        found = [self._authority(passage, parts), self._self_dispatch(passage, parts)]
        return any(found) or self._modes(passage, parts)

    def _modes(self, passage: Passage, parts: list[str]) -> bool:
        groups: list[tuple[list[str], list[str]]] = [(self._codes, [])]
        for part in parts:
            codes = list(dict.fromkeys(each.title() for each in phrase("priority").findall(part)))
            if codes and codes != groups[-1][0]:
                groups.append((codes, []))
            groups[-1][1].append(part)
        ruled = False
        for codes, said in groups:
            firm = [part for part in said if not says("permits", part) and not pattern(_DEFINES_MODE).match(part)]
            orders = [part for part in firm if phrase("travels").search(part) and modes_in(part)] or firm
            text = " ".join(orders)
            travels = phrase("travels").search(text)
            modes = (
                travels and modes_in(text[max(text.rfind(mark, 0, travels.start()) for mark in ":–—") + 1 :])
            ) or modes_in(text)
            counted = [
                span for span in mentions(text, self._reading.lexicon) if not says("first_due", text[span[0] : span[1]])
            ]
            types = {token.meanings[0].type for token in self._reading.lexicon.tokenize(text) if token.meanings}
            lists_types = (
                types and ":" in text and not (says("first_due", text) or says("travels", text.replace("all ", "")))
            )
            is_mixed = lists_types and says("hot", phrase("cold").sub("", text)) and says("cold", text)
            if codes and modes and not (counted or is_mixed):
                self.add_rules(codes, modes, passage)
                ruled = not lists_types
        self._codes = [] if ruled or (len(groups) == 1 and len(parts) > 1) else groups[-1][0] if len(groups) > 1 else []
        return ruled

    def _authority(self, passage: Passage, parts: list[str]) -> bool:
        authorities, source = self._reading.policy.authorities, self._reading.source(passage)
        named: list[ModeAuthority] = []
        for part in parts:
            may = phrase("may_or_may_not").search(part)
            changes = list(pattern(_CHANGES).finditer(part, may.end() if may else 0))
            if (
                not may
                or not changes
                or (pattern(r"\bbe (?:up|down)graded").search(part) and not compiled(r"\bby\b").search(part))
            ):
                continue
            if not (
                says("hot", part)
                or says("cold", part)
                or pattern(r"\b(?:response|mode|priority|code)").search(part)
                or named
            ):
                continue
            subject = (
                part.rpartition(" by ")[2] if pattern(r"\bbe (?:up|down)graded").search(part) else part[: may.start()]
            )
            subject = pattern(r"^(?:based|regardless|if|when|once|after|upon|on)\b[^,]*,").sub("", subject)
            if not pattern(r"\W*(?:they|he|she|he or she|it)\W*").fullmatch(subject):
                people = [
                    pattern(r"^\W*(?:only )?(?:an?|the) |\W+$|^\W+").sub("", each)
                    for each in compiled(r",? or (?=the |an? )|,? and (?=the )").split(subject)
                ]
                named = [ModeAuthority(who=who, source=source) for who in people if who]
                authorities += named
            for change in changes:
                allowed = not pattern(r"\b(?:not|cannot|never)\b").search(part, may.start(), change.start())
                for each in named:
                    setattr(each, "may_upgrade" if change["up"] else "may_downgrade", allowed)
        if named:
            self._reading.use(passage, "policy")
        return bool(named)

    def _self_dispatch(self, passage: Passage, parts: list[str]) -> bool:
        policy, source, found = self._reading.policy, self._reading.source(passage), False
        if phrase("unauthorized").search(" ".join(parts)):
            policy.unauthorized.append(Note(text=" ".join(parts), source=source))
            found = True
        for part in parts:
            may = pattern(r"\b(?:{may_or_may_not}|shall) (?:not )?(?:to )?(?:respond|go|attend|{undispatched})").search(
                part
            )
            situation = next((name for name, words in _SITUATIONS if pattern(words).search(part)), None)
            denied = bool(may and pattern(r"\b(?:no|not|cannot|never)\b").search(part, 0, may.end()))
            if may and (
                says("undispatched", part)
                or (
                    situation
                    and pattern(r"\bany (?:call|incident|alarm)|dispatched").search(part)
                    and "shall" not in may[0]
                )
            ):
                rule = SelfDispatchRule(
                    situation="other" if denied and situation != "chief" else situation or "other",
                    allowed=not denied,
                    text=part,
                    source=source,
                )
                policy.self_dispatch.append(rule)
                found = True
        if found:
            self._reading.use(passage, "policy")
        return found
