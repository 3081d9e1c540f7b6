"""Turns the words of a passage into the requirements and actions of a statement."""

import re
from dataclasses import replace

from runcard.ingest.document import Passage
from runcard.limits import MAX_UNIT_COUNT
from runcard.normalize.footnotes import Footnote, Footnotes
from runcard.normalize.phrases.entry import Doubt, Entry, Parsed, Slot
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.tokens import WRAP, flat
from runcard.normalize.reading import NOWHERE, Reading, Where
from runcard.normalize.statements import Phone, Statement
from runcard.normalize.vocabulary import Kind, is_just, pattern, says
from runcard.patterns import compiled
from runcard.schema.card import Action, Choice, Condition, Note, Requirement
from runcard.schema.names import fold, split_water_supply
from runcard.schema.source import Source

_AMBULANCE_STANDBY = r"(?:ambulance|medic|ems)[ \d]* for stand[- ]?by$"
_LARGEST_COMPANY_NUMBER = 99


class Calls:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.footnotes = Footnotes(reading)
        self._packages: set[Footnote] = set()

    def read(self, statement: Statement, passage: Passage, text: str, slot: Slot, where: Where = NOWHERE) -> None:
        self.add(statement, passage, parse(text, slot, self.reading.lexicon), slot, where)

    def add(self, statement: Statement, passage: Passage, parsed: Parsed, slot: Slot, where: Where = NOWHERE) -> None:
        """Adds what was parsed, with the notes that it cites, and asks about what is in doubt."""
        statement.questions += self.reading.scan_questions(passage, where)
        notes: list[tuple[Entry | None, str]] = [
            (entry, mark) for entry in parsed.entries for mark in dict.fromkeys(entry.marks)
        ]
        notes += [(None, mark) for mark in parsed.marks]
        later = [self._cite(statement, passage, entry, mark, slot, where) for entry, mark in notes]
        self._take(statement, passage, parsed, slot, where)
        for note, added in filter(None, later):
            self._take(statement, note.passage, added, Slot(prose=True), NOWHERE, cited=True)

    def cite_all(self, statement: Statement, passage: Passage, text: str) -> None:
        """Applies the notes that a label or a header cites to the statement as a whole."""
        for mark in self.footnotes.marks_in(text):
            if cited := self._cite(statement, passage, None, mark, Slot(), NOWHERE):
                self._take(statement, cited[0].passage, cited[1], Slot(prose=True), NOWHERE, cited=True)

    def _cite(
        self, statement: Statement, passage: Passage, entry: Entry | None, mark: str, slot: Slot, where: Where
    ) -> tuple[Footnote, Parsed] | None:
        note = self.footnotes.cited_by(passage, mark)
        if note is None:
            if mark.isalnum():
                message = f'"{flat(passage.text)}" cites note {mark}, but the document has no such note.'
                statement.questions += self.reading.ask("missing-note", passage, message, where=where)
            return None
        effect = self.footnotes.apply(note, entry, slot)
        if not effect.package:
            return note, effect.parsed
        statement.offers.append(effect.package)
        if note not in self._packages:
            self._packages.add(note)
            source = self.reading.source(note.passage)
            package = Statement(statement.scope, None, source, next(self.reading.blocks), package=effect.package)
            package.notes.append(Note(text=note.text, source=source))
            self.reading.statements.append(package)
            self._take(package, note.passage, effect.parsed, Slot(prose=True), NOWHERE)
        return None

    def _take(
        self, statement: Statement, passage: Passage, parsed: Parsed, slot: Slot, where: Where, *, cited: bool = False
    ) -> None:
        reading, source = self.reading, self.reading.source(passage)
        for entry in parsed.entries:
            entry.remarks += self._meaning_of_colour(passage, parsed.text[entry.start : entry.end])
            self._doubt_swallowed_units(entry, parsed)
            requirement = self._requirement(entry, parsed, source)
            if entry.doubt:
                requirement.questions = reading.ask("unclear-entry", passage, entry.doubt, where=where)
            if entry.count != 0:
                statement.requirements.append(requirement)
                is_marked = (
                    slot.kinds and slot.destination != requirement.destination == "cover" and not requirement.covers
                )
                statement.marked_cover += [requirement] if is_marked else []
                statement.itemised += [requirement] if entry.itemises else []
            reading.phones += [Phone(entry.name, phone, source) for phone in entry.phones if entry.name]
        for each in parsed.instructions:
            statement.actions.append(
                Action(kind=each.kind, text=each.text, condition=condition_of(each.condition), source=source)
            )
        for stray in parsed.strays:
            if slot.special:
                statement.actions.append(Action(kind="instruction", text=stray, source=source))
            elif slot.prose and not cited:
                parsed.remarks.append(stray)
            else:
                parsed.doubts.append(Doubt(f'"{stray}" is not understood.'))
        statement.notes += [Note(text=remark, source=source) for remark in parsed.remarks]
        statement.references += [Note(text=reference, source=source) for reference in parsed.references]
        statement.transfer = source if parsed.transfer else statement.transfer
        if parsed.doubts:
            message = " ".join(dict.fromkeys(doubt.message for doubt in parsed.doubts))
            asked = reading.ask("unclear-entry", passage, message, where=where, candidates=_candidates(parsed))
            statement.questions += asked
            if asked and not parsed.entries and not cited:
                reading.account(passage, "unread", "not understood")
        if any(entry.count != 0 for entry in parsed.entries) or parsed.transfer or parsed.references:
            reading.use(passage, "assignment")
        elif parsed.instructions or parsed.remarks or parsed.strays or parsed.marks:
            reading.use(passage, "action" if parsed.instructions else "note")

    def _meaning_of_colour(self, passage: Passage, printed: str) -> list[str]:
        """What the document's legend says of the colour that an entry is printed in."""
        if not any(line.color for line in passage.lines):
            return []
        first = compiled(rf"[\n{WRAP}]").split(printed)[0]
        colour = next((line.color for line in passage.lines if first in line.text), None)
        meaning = self.reading.lexicon.legends.meaning_of_colour(colour)
        return [meaning] if meaning else []

    def _requirement(self, entry: Entry, parsed: Parsed, source: Source) -> Requirement:
        slot, printed = entry.slot, parsed.text[entry.start : entry.end].replace(WRAP, "\n").strip()
        self._doubt_odd_name(entry, parsed)
        kinds, assumed = _kinds(entry)
        if (
            assumed
            and kinds[0].type == "engine"
            and slot.destination == "scene"
            and not (slot.role or entry.from_cover)
        ):
            parsed.doubts.append(Doubt(f'"{flat(printed)}" does not say what type of unit it is.'))
        if slot.destination == "cover" and slot.kinds and kinds[0].type == "support" != slot.kinds[0].type:
            parsed.doubts.append(Doubt(f'"{flat(printed)}" stands in a cover column, but is not a unit that covers.'))
            slot = slot._replace(destination="scene")
        if slot.destination == "cover" and not slot.covers and pattern(_AMBULANCE_STANDBY).search(printed):
            parsed.doubts.append(Doubt(f'"{flat(printed)}" may stand by at the scene, or at a station.'))
        if slot.condition and says("other_case", slot.condition):
            parsed.doubts.append(Doubt(f'"{slot.condition}" gives another response, which was not understood.'))
        if (entry.count or 0) > MAX_UNIT_COUNT:
            parsed.doubts.append(Doubt(f'"{flat(printed)}" asks for more than {MAX_UNIT_COUNT} units.'))
            entry.count, entry.open_count = None, True
        choices = [each for each in entry.alternates if each.name or each.number or each.station]
        alternatives = [kind for each in entry.alternates if each.word for kind in _kinds(each)[0]]
        types = list(dict.fromkeys(kind.type for kind in (*kinds, *alternatives)))
        if choices and len(types) > 1 and any(each.name for each in choices):
            parsed.doubts.append(Doubt(f'"{flat(printed)}" leaves both the agency and the type open.'))
        agency = self._agency(entry, kinds[0])
        is_open = (
            entry.group
            or (entry.open_count and entry.count is None)
            or (entry.plural and not entry.count and not entry.number)
        )
        by_number = entry.number and not entry.label and not entry.name and entry.number.isdigit()
        company = entry.number if by_number and int(entry.number or 0) <= _LARGEST_COMPANY_NUMBER else None
        return Requirement(
            type=types[0],
            any_of=types if len(types) > 1 else None,
            count=None if is_open else entry.count or 1,
            subtype=kinds[0].subtype if len({*kinds, *alternatives}) == 1 else None,
            agency=agency,
            mutual_aid=bool(agency) or slot.outside or entry.group,
            station=entry.station or slot.station or company,
            unit=_vehicle(entry, kinds[0]),
            covers=slot.covers if slot.destination == "cover" else None,
            role=slot.role,
            mode=slot.mode,
            due=slot.due,
            condition=condition_of(slot.condition),
            alternates=[self.choice(replace(each, kinds=each.kinds or kinds[:1]), source) for each in choices],
            remark="; ".join(entry.remarks) or None,
            printed=printed,
            source=source,
            destination=slot.destination,
            from_cover=entry.from_cover,
            type_assumed=assumed,
            questions=[],  # A default list would be deep-copied.
        )

    def _doubt_swallowed_units(self, entry: Entry, parsed: Parsed) -> None:
        """Words that were kept only as a remark must not call for units of their own."""
        for remark in entry.remarks if not entry.group else ():
            if f"({remark})" not in flat(parsed.text) and mentions(remark, self.reading.lexicon):
                parsed.doubts.append(
                    Doubt(f'"{remark}" names units, but it is not clear whether they are further ones.')
                )

    def _doubt_odd_name(self, entry: Entry, parsed: Parsed) -> None:
        """Letters with a count, or any word where the table has only numbers, are not an agency's name."""
        if not entry.name or (entry.kinds and len(entry.name) > 1):
            return
        if entry.count and not entry.slot.kinds and compiled(r"[A-Z](?:[a-z]?[A-Z]){0,4}").fullmatch(entry.name):
            parsed.doubts.append(Doubt(f'"{entry.name}" is not a known unit, and the document has no key for it.'))
            entry.kinds, entry.name = (Kind("other", entry.name),), None
        elif entry.slot.numeric or len(entry.name) == 1:
            parsed.doubts.append(Doubt(f'"{entry.name}" is not a count or a known mark.'))

    def choice(self, entry: Entry, source: Source) -> Choice:
        kinds, assumed = _kinds(entry)
        return Choice(
            type=None if assumed else kinds[0].type,
            subtype=kinds[0].subtype,
            agency=self._agency(entry, kinds[0]),
            station=entry.station,
            unit=_vehicle(entry, kinds[0]),
            source=source,
        )

    def _agency(self, entry: Entry, kind: Kind) -> str | None:
        """ "Elm Rescue" under Ambulance is an ambulance service, unless Elm stands on the card in its own right."""
        retyped = entry.name and entry.word and kind.type == "ambulance" and entry.kinds[0].type in ("rescue", "squad")
        is_service = entry.word and kind.type == "ambulance" and is_just("kind_of_service", entry.name or "")
        if is_service or (retyped and not self.reading.lexicon.names.is_repeated(entry.name or "")):
            return f"{entry.name} {entry.word}"
        name = entry.name or entry.slot.agency
        return name and self.reading.lexicon.legends.agencies.get(name, name)


def _kinds(entry: Entry) -> tuple[tuple[Kind, ...], bool]:
    """The entry's own type, or else its column's, and whether neither gives one."""
    column = entry.slot.kinds
    if entry.group:
        return (Kind("other", "strike team" if "strike" in (entry.label or "").casefold() else "task force"),), False
    if entry.kinds:
        local_word = entry.kinds[0] in (Kind("rescue"), Kind("squad"), Kind("rescue", "heavy"))
        if local_word and {kind.type for kind in column} == {"ambulance"}:
            return column[:1], False
        if entry.kinds[0].type == "brush" and Kind("tanker") in column and "tanker" in fold(entry.word or ""):
            return (Kind("tanker", "brush"),), False
        return entry.kinds, False
    if column:
        return column, False
    return (Kind("other" if entry.slot.special and not entry.slot.role else "engine"),), True


def _vehicle(entry: Entry, kind: Kind) -> str | None:
    if entry.label or not entry.number:
        return entry.label or (entry.slot.vehicle if entry.ticked or entry.count == 1 else None)
    return entry.number if entry.name else f"{kind.type.replace('_', ' ').title()} {entry.number}"


def condition_of(text: str | None) -> Condition | None:
    if not text:
        return None
    negated = bool(pattern(r"(?:unless|except)\b").match(text))
    supply = split_water_supply(text)[0]
    if supply == "hydrant" and pattern(r"\b(?:no|not|without|beyond|outside|lack\w*|more than|unavailable)\b").search(
        text
    ):
        return Condition(text=text, names=["non-hydrant", compiled(r"(?i)hydrant\w*").sub("", text)], negated=negated)
    return Condition(text=text, negated=negated and not says("request", text))


def _candidates(parsed: Parsed) -> list[str]:
    """Wordings of the whole passage. A doubt's own are for the words that it quotes."""
    doubt = parsed.doubts[0]
    quoted = compiled(r'"(.*?)"').match(doubt.message)
    if len(parsed.doubts) > 1 or not quoted or not doubt.candidates:
        return []
    whole = re.compile(r"\s+".join(map(re.escape, quoted[1].split())))
    rewordings = [whole.sub(each.replace("\\", ""), parsed.text, count=1) for each in doubt.candidates]
    return [flat(compiled(rf"[\n{WRAP}]").sub(", ", each)) for each in rewordings]
