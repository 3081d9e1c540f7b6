"""Headings, and the lists of units under them."""

from typing import NamedTuple

from runcard.ingest.document import Passage
from runcard.normalize.calls import Calls
from runcard.normalize.layouts.outline import Outline
from runcard.normalize.phrases.entry import Doubt, Parsed, Slot
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.headers import read_header
from runcard.normalize.phrases.levels import level_label
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.naming import role_name
from runcard.normalize.phrases.subject_matter import THE_SAME
from runcard.normalize.phrases.titles import Title, read_title, stated_as
from runcard.normalize.phrases.tokens import PHONE, flat
from runcard.normalize.statements import Statement
from runcard.normalize.vocabulary import is_just, opens_with, pattern, phrase, says
from runcard.patterns import compiled
from runcard.schema.card import Note, Requirement
from runcard.schema.names import fold, words
from runcard.schema.plan import Crew

_ADDRESS = r"^\d{2,5} [A-Z][^,]+,|, [A-Z]{2},? \d{5}"
_LONGEST_INCIDENT = 10
_LONGEST_LEAD_IN = 5
_RECENT = 20
_LONGEST_AGENCY = 3


class _Heading(NamedTuple):
    text: str
    passage: Passage
    depth: int


class Lists:
    def __init__(self, calls: Calls, outline: Outline) -> None:
        self.calls, self.outline, self.reading = calls, outline, calls.reading
        self.lexicon = calls.reading.lexicon
        self.slot = Slot()
        """What the last sub-heading or lead-in says of the list under it."""
        self.in_list = False
        self.off_topic = False
        """Whether the present list is of something else than a response."""
        self.builds_on: Note | None = None
        """A response that the next units are added to."""
        self.pending: _Heading | None = None
        """A heading that names nothing known. If units follow it, it names their incident."""
        self.directory_heading: Passage | None = None
        """The last heading, if it is that of a pick list or a roster."""
        self.is_of_packages = False
        self.lists_crews = False
        self._in_other_section = False
        """Whether a heading such as "Our apparatus" has followed the last card."""

    @property
    def is_outside_cards(self) -> bool:
        return self._in_other_section and self.outline.is_spent

    def statement(self, passage: Passage) -> Statement:
        """The statement for the present card and level. A list's items share one."""
        new, statements = self.outline.statement(passage), self.reading.statements
        last = statements[-1] if statements else None
        same_card = last and last.block == new.block and last.scope.key == new.scope.key and not last.tabular
        if not (last and same_card and _numbers(last) == _numbers(new)):
            statements.append(new)
        statements[-1].references += [self.builds_on] if self.builds_on else []
        self.builds_on = None
        return statements[-1]

    def units(self, passage: Passage, parsed: Parsed, slot: Slot | None = None) -> None:
        self.off_topic &= self.in_list
        if self.lists_crews and self.crews(passage, parsed.text):
            return
        self.name_pending()
        self.in_list = True
        if self.off_topic or self.is_outside_cards:
            self.reading.set_aside(passage, "remark")
            return
        statement = self.statement(passage)
        if says("says_total", parsed.text):
            statement.stated_as = statement.stated_as or stated_as(parsed.text)
        elif statement.level and pattern(r"^\W*(?:add|plus|\+)|\b(?:additional|more|further|extra)\b").search(
            parsed.text
        ):
            statement.stated_as = statement.stated_as or "additions"
        elif self._adds_to_unnamed(statement, parsed):
            statement.references.append(Note(text=THE_SAME, source=self.reading.source(passage)))
            parsed.doubts.append(
                Doubt(f'"{flat(parsed.text)}" does not say what it adds to. The response above is taken.')
            )
        self.calls.add(statement, passage, parsed, slot or self.slot)
        self.outline.spend()

    def sent(self) -> list[Requirement]:
        """What the present card has so far."""
        key = self.outline.scope.key
        return [
            one for each in self.reading.statements[-_RECENT:] if each.scope.key == key for one in each.requirements
        ]

    def new_vehicle(self, text: str) -> Parsed | None:
        """An item such as "Rescue 1 will serve as RIT" sends it, unless the card has it already."""
        spans = mentions(text, self.lexicon)
        if len(spans) != 1 or spans[0][0] or says("permits", text) or says("denies", text) or not says("role", text):
            return None
        parsed, sent = parse(text, self.slot._replace(prose=True), self.lexicon), self.sent()
        is_new = all(each.label and each.label not in [one.unit for one in sent] for each in parsed.entries)
        return parsed if is_new and all(each.unit for each in sent) else None

    def unit_with_task(self, passage: Passage, label: str, task: str) -> None:
        """ "1st due engine: fire attack" sends one, unless the card has counted its engines already."""
        role = phrase("role").search(task)
        parsed = parse(label, self.slot._replace(role=role_name(role[0]) if role else None), self.lexicon)
        counted = {each.type for each in self.sent() if not each.due}
        if self.outline.title.facets and not any(
            kind.type in counted for each in parsed.entries for kind in each.kinds
        ):
            self.units(passage, parsed)
        else:
            self.reading.set_aside(passage, "remark")

    def _adds_to_unnamed(self, statement: Statement, parsed: Parsed) -> bool:
        """Whether a new incident's list opens with "add"."""
        earlier = (each.scope.key for each in self.reading.statements if each.sends)
        is_new = statement.scope.incident and not (statement.level or statement.package or parsed.references)
        return bool(is_new and opens_with(parsed.text, "adds") and statement.scope.key not in earlier)

    def crews(self, passage: Passage, text: str) -> bool:
        """Takes each type with its crew, as in "engines 4, trucks 3" or "four members on each engine"."""
        found = []
        for part in compiled(r"[,;\n]|\band\b").split(text):
            tokens = self.lexicon.tokenize(part)
            kinds, numbers = (
                [each.meanings[0] for each in tokens if each.meanings],
                {each.number for each in tokens} - {None},
            )
            found += [(kinds[0].type, numbers.pop())] if len(kinds) == len(numbers) == 1 else []
        source = self.reading.source(passage)
        self.reading.crews += [Crew(type=unit_type, minimum=size or 0, source=source) for unit_type, size in found]
        if found:
            self.reading.use(passage, "staffing")
        return bool(found)

    def heading(self, passage: Passage, text: str, depth: int = 0, *, with_units: bool = False) -> None:
        """With `with_units`, the heading is a label on the line of its units."""
        self.in_list = False
        self.outline.end_superseded(text)
        self.lists_crews = read_header(text.rstrip(": "), self.lexicon).purpose == "staffing"
        self.directory_heading = passage if says("list_heading", text) or says("roster_heading", text) else None
        if self.directory_heading and not says("further_alarms", text):
            return
        if not with_units:
            self._in_other_section = self.outline.is_spent and is_just("other_section", text)
        if self._in_other_section and not (with_units and read_title(text, self.lexicon).facets):
            self.pending = None
            return
        slot = self._sub_heading(text)
        if slot is None:
            self._enter(_Heading(text, passage, depth), with_units)
        else:
            self.slot = slot
            self.reading.use(passage, "header")

    def incident(self, passage: Passage, text: str, depth: int) -> None:
        """A heading that is known to name an incident."""
        title = read_title(text, self.lexicon, heads_units=True)
        self.slot, self.pending, self.builds_on, self.directory_heading = Slot(), None, None, None
        self.in_list = self.off_topic = self.lists_crews = self._in_other_section = False
        self.outline.enter(title if title.incident else Title(incident=flat(text).rstrip(":")), passage, depth)
        self.reading.use(passage, "incident")

    def _sub_heading(self, text: str) -> Slot | None:
        """What a heading says if it only divides the present level: by destination, type, condition or agency."""
        header, title = read_header(text.rstrip(": "), self.lexicon), read_title(text, self.lexicon)
        slot, spent = header.slot, self.outline.is_spent
        if (title.conditions and self.outline.title.conditions) or fold(text) in self.lexicon.cited_responses:
            return None
        if header.plain and header.purpose == "units" and not (header.level or title.standing or title.package):
            by_type = slot.kinds and self.lexicon.tokenize(text)[0].plural
            by_role = slot.role and (slot.role.isupper() or text.endswith(":"))
            if header.directs or by_role or slot.outside or by_type or (slot.condition and spent):
                return slot._replace(counts=False)
        if not title.facets and (
            is_just("sub_label", text) or says("on_top_of", text) or (says("own", text) and header.plain)
        ):
            return Slot()
        firm = not title.incident or says("firm_condition", text) or says("says_additional", text)
        if (
            spent
            and firm
            and not title.level
            and (opens_with(text, "condition") or compiled(r"(?i)(?:at|in|on)\b").match(text))
        ):
            return Slot(condition=pattern(r"[\s,]*\b(?:{adds}|send)\W*$").sub("", flat(text)).rstrip(":"))
        return self.slot._replace(agency=flat(text).rstrip(":")) if self.is_agency(text, title) else None

    def is_agency(self, text: str, title: Title) -> bool:
        if not self.outline.title.level or not text.endswith(":") or title.facets or len(words(text)) > _LONGEST_AGENCY:
            return False
        opens_level = bool(title.department or self.slot.agency or not self.outline.is_spent)
        return opens_level and self.lexicon.is_name(text) and not is_just("section_label", text)

    def _enter(self, heading: _Heading, with_units: bool) -> None:
        text, outline = heading.text, self.outline
        title = self._as_package(text, read_title(text, self.lexicon), with_units)
        if with_units and compiled(r"(?i)\d(?:st|nd|rd|th)").fullmatch(text):
            title = Title(level=level_label(text)[0])
        if title.level and not title.level.numbers and fold(text) in self.lexicon.cited_responses:
            title = Title(incident=flat(text).rstrip(":"))  # "Full Assignment", among other named responses.
        self.slot, self.pending, self.builds_on = Slot(), None, None
        if outline.title.area and is_just("everywhere", text):
            outline.leave_area()
            return
        if title.facets:
            self.reading.use(heading.passage, "level" if title.level else "title")
        if title.incident and (with_units or outline.is_spent):
            title = title._replace(incident=read_title(text, self.lexicon, heads_units=True).incident or title.incident)
        is_remark = outline.is_spent and ": " in text and not heading.depth
        leads_in = text.endswith(":") and not with_units
        continues = leads_in and not heading.depth and outline.is_spent and len(words(text)) > _LONGEST_AGENCY
        outline.enter(title, heading.passage, heading.depth, closes=not (continues or is_remark))
        longest = _LONGEST_LEAD_IN if leads_in or outline.title.level else _LONGEST_INCIDENT
        is_other = title.department or is_just("section_label", text) or opens_with(text, "issued")
        is_other = is_other or is_remark or bool(compiled(rf"{PHONE}|{_ADDRESS}").search(text))
        if not (title.facets or is_other) and len(words(text)) <= longest:
            self.pending = heading

    def _as_package(self, text: str, title: Title, with_units: bool) -> Title:
        """Under a heading such as "Add-on packages", each label names a package."""
        if is_just("packages_heading", flat(text)):
            self.is_of_packages = not pattern(r"\b(?:assignments|responses)\b").search(text)
            return Title()
        names_units = any(token.meanings for token in self.lexicon.tokenize(text)[:1]) and not says(
            "the_incident", text
        )
        if self.is_of_packages and with_units and not title.level and (names_units or not title.incident):
            return Title(package=title.package or flat(text).rstrip(":"))
        if not title.package and (title.facets or self.outline.is_spent):
            self.is_of_packages = False
        return title

    def name_pending(self) -> None:
        """Units have followed a heading, so that the heading is their incident's name."""
        heading, self.pending = self.pending, None
        if heading is None:
            return
        title = read_title(heading.text, self.lexicon, heads_units=True)
        title = Title(package=flat(heading.text).rstrip(":")) if self.is_of_packages else title
        self.off_topic = says("off_topic", heading.text)
        if title.facets and not self.off_topic:
            self.outline.enter(title, heading.passage, heading.depth)
            self.reading.use(heading.passage, "incident")


def _numbers(statement: Statement) -> tuple[int, ...]:
    """Under "2nd to 5th alarms", a sentence may be about the 2nd alone."""
    return statement.level.numbers if statement.level else ()
