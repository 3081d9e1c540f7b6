"""The lists of who else may be called, as they are filled entry by entry."""

from runcard.ingest.document import Cell, Passage
from runcard.normalize.calls import Calls
from runcard.normalize.phrases.entry import Slot
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.statements import Phone
from runcard.normalize.vocabulary import Kind, pattern, phrase
from runcard.patterns import compiled
from runcard.schema.card import Choice, PickList

_BLANK_LABELS = compiled(r"(?:(?<=[\n\v])[^:\n\v]{1,40}:\s*){1,9}$")
"""Names that end a list, each with a colon for a phone number that was never filled in."""


class PickLists:
    def __init__(self, calls: Calls) -> None:
        self._calls, self._reading = calls, calls.reading
        self._lists: dict[tuple[Passage, tuple[Kind, ...]], PickList] = {}

    def add(self, passage: Passage, text: str, heading: Passage, kinds: tuple[Kind, ...], cards: list[str]) -> bool:
        reading, source = self._reading, self._reading.source(passage)
        lines = compiled(r"[\n\v]").split(text)
        if len(lines) > 1 and all(compiled(r" [-–—] ").search(line) for line in lines):
            return sum(self.add(passage, line, heading, kinds, cards) for line in lines) > 0
        if self.add_service(passage, text, heading, kinds, cards):
            return True
        text = pattern(r"(?:^|(?<=\s))(?:\d{1,2}[.)](?= )|{due}\W*)").sub(", ", text)
        text = _BLANK_LABELS.sub(lambda found: found[0].replace(":", ","), text)
        parsed = parse(text, Slot(kinds=kinds, counts=False), reading.lexicon)
        entries = [
            each
            for entry in parsed.entries
            for each in (entry, *entry.alternates)
            if each.name or each.number or each.station
        ]
        if (
            parsed.strays
            or any(each.count or (each.number or "").isalpha() for each in parsed.entries)
            or (parsed.instructions and not entries)
        ):
            return False
        for entry in entries:
            choice = self._calls.choice(entry, source)
            key = (heading, kinds)
            last = self._lists[key].entries[-1] if key in self._lists else None
            if last and last.agency and not (last.unit or choice.agency) and last.source.row == source.row:
                last.unit, last.type = choice.unit, choice.type  # An agency, and its vehicle in the next cell.
                reading.use(passage, "pick list")
                continue
            self.named(heading, kinds, cards).entries.append(choice)
            reading.phones += [Phone(entry.name, phone, source) for phone in entry.phones[:1] if entry.name]
            reading.use(passage, "pick list")
        return bool(entries)

    def add_service(
        self, passage: Passage, text: str, heading: Passage, kinds: tuple[Kind, ...], cards: list[str]
    ) -> bool:
        """Takes "Foam - Elm Grove", where the agency is known and what it sends may be anything."""
        what, _, agency = compiled(r" [–—] ").sub(" - ", text).partition(" - ")
        lexicon = self._reading.lexicon
        if (
            not agency
            or kinds
            or compiled(r"[\d,\n\v]").search(text)
            or lexicon.names.is_repeated(what)
            or not lexicon.names.is_repeated(agency)
        ):
            return False
        kind = next((each.meanings[0] for each in lexicon.tokenize(what) if each.meanings), Kind("other"))
        if not lexicon.is_name(agency) or (kind == Kind("other") and not lexicon.is_name(what.title())):
            return False
        source = self._reading.source(passage)
        choice = Choice(
            type=kind.type,
            subtype=what.casefold() if kind.type == "other" else kind.subtype,
            agency=agency,
            source=source,
        )
        self.named(heading, kinds, cards).entries.append(choice)
        self._reading.use(passage, "pick list")
        return True

    def add_team(self, cell: Cell, heading: Passage, kinds: tuple[Kind, ...]) -> None:
        """A whole team never stands in for one vehicle, so its type is "other"."""
        teams, name = self.named(heading, kinds, []), flat(self._reading.text(cell))
        teams.type = "other"
        teams.entries.append(Choice(type="other", subtype="strike team", unit=name, source=self._reading.source(cell)))
        self._reading.use(cell, "pick list")

    def named(self, heading: Passage, kinds: tuple[Kind, ...], cards: list[str]) -> PickList:
        reading, key = self._reading, (heading, kinds)
        if key not in self._lists:
            title = flat(heading.text).partition(":")[0]
            name = (
                title
                if not kinds or reading.lexicon.tokenize.has_unit_word(phrase("further_alarms").sub("", title))
                else f"{title}: {kinds[0].type.replace('_', ' ').replace('brush', 'brush unit')}s"
            )
            self._lists[key] = PickList(
                name=name,
                type=kinds[0].type if kinds else None,
                cards=cards,
                entries=[],
                source=reading.source(heading),
            )
            reading.pick_lists.append(self._lists[key])
        return self._lists[key]
