"""Sentences that may assign units, and must say for themselves to what."""

import re
from dataclasses import replace
from itertools import takewhile

from runcard.ingest.document import Passage
from runcard.normalize.layouts.prose.kinds import describes_unit
from runcard.normalize.layouts.prose.lists import Lists
from runcard.normalize.layouts.prose.remarks import Remarks
from runcard.normalize.phrases.entry import Doubt, Parsed, Slot, action_kind
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.levels import LevelName, find_level
from runcard.normalize.phrases.modes import modes_in
from runcard.normalize.phrases.naming import station_name
from runcard.normalize.phrases.sentences import Sentence, read_sentence
from runcard.normalize.phrases.subject_matter import THE_SAME, Matter, subject_matter
from runcard.normalize.phrases.titles import Title, names_incident, stated_as
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.statements import Scope, Statement
from runcard.normalize.vocabulary import opens_with, pattern, phrase, says
from runcard.schema.card import Note
from runcard.schema.names import words

_PLAIN_WORDS = frozenset({"reported", "confirmed", "call", "incident", "type", "these", "such", "thi", ""})
_NOT_SENT = r"(?:is|are|will|shall|does|do) not (?:be )?(?:dispatched|sent|due|required|needed|respond)\W*"
_EVERY = (
    r"\b(?:all|every|each|any) (?:reported )?(?:(?P<kind>{structure_fire})|(?:emergency )?(?:call|incident|run)s?)\b"
)
_NAME = r"(?-i:[A-Z][\w.'’-]*)(?: (?-i:[A-Z][\w.'’-]*))*"
_SENDERS = rf"((?:(?:{_NAME}, )*{_NAME},? (?:and|&) )?{_NAME}) {{agency_sends}}\W*$"
_RECENT = 200
"""How many statements back a sentence may mean a card that it names."""


class Sentences:
    def __init__(self, lists: Lists, remarks: Remarks) -> None:
        self._lists, self._remarks = lists, remarks
        self._calls, self._outline, self._reading = lists.calls, lists.outline, lists.reading

    def read(self, passage: Passage, text: str) -> None:
        lists, block = self._lists, self._outline.block
        sentence = self._sentence(text)
        if lists.pending and _leaves_card_open(sentence):
            lists.name_pending()
        about_crews = says("staffing", text) and (says("people_or_measure", text) or "staffed" in text)
        if about_crews and not (sentence.counts and says("assigns", sentence.around)) and lists.crews(passage, text):
            return
        if sentence.units:
            self._with_units(passage, sentence)
        elif text.endswith(":") and any(says(name, text) for name in ("assigns", "same_as", "list_follows")):
            self._lead_in(passage, sentence)
        else:
            self._without_units(passage, text)
        if self._outline.is_spent and self._outline.block != block:
            lists.pending = None

    def _sentence(self, text: str) -> Sentence:
        """ "The ladder responds" sends one, unless the present card has a ladder already."""
        lexicon = self._lists.lexicon
        sentence = read_sentence(text, lexicon)
        if sentence.units or not lexicon.tokenize.has_unit_word(text) or not says("is_sent", text):
            return sentence
        definite = read_sentence(text, lexicon, definite=True)
        if not (definite.units and opens_with(definite.tail, "is_sent")) or definite.is_aside or definite.only_permits:
            return sentence
        scope = self._outline.scope
        sent = {
            one.type
            for each in self._reading.statements[-_RECENT:]
            if each.scope.key == scope.key
            for one in each.requirements
        }
        named = {token.meanings[0].type for token in lexicon.tokenize(definite.units) if token.meanings}
        is_new = (scope.incident and not named & sent) or subject_matter(definite.lead, definite.tail).title.incident
        return definite if is_new else sentence

    def _with_units(self, passage: Passage, sentence: Sentence) -> None:
        title = self._outline.title
        in_card = bool(title.level or title.package or (title.incident and self._outline.is_spent))
        is_past = says("former", sentence.lead) and not _assigns(sentence, in_card)
        cautions = pattern(r"\W*(?:do not|don't|never|nothing|nobody|no one)\b").match(sentence.text) and not (
            says("about_dispatch", sentence.lead) or names_incident(sentence.tail)
        )
        is_past = is_past or (self._lists.is_outside_cards and not _matter_of(sentence).title.facets)
        describes = describes_unit(sentence.text, self._lists.lexicon)
        if describes and in_card and sentence.counts and not sentence.is_aside:
            self._doubt(passage, sentence)
        elif (
            describes
            or sentence.is_aside
            or is_past
            or cautions
            or _describes(sentence)
            or self._denies_what_is_not_sent(sentence)
        ):
            self._set_aside(passage, sentence)
        elif sentence.only_permits:
            on_request = says("may_be_asked_for", sentence.around) and not says("example", sentence.text)
            if in_card and on_request and _assigns(sentence, in_card):
                waiting = Slot(prose=True, condition=None if title.package else flat(sentence.text))
                self._calls.read(self._lists.statement(passage), passage, sentence.units, waiting)
            else:
                self._set_aside(passage, sentence)
        elif _assigns(sentence, in_card):
            self._assign(passage, sentence, _matter_of(sentence))
        elif names_incident(sentence.lead):
            self._doubt(passage, sentence, about_present_card=False)
        elif in_card and (sentence.counts or not (self._outline.is_spent or says("duty", sentence.text))):
            self._doubt(passage, sentence)
        else:
            self._set_aside(passage, sentence)

    def _denies_what_is_not_sent(self, sentence: Sentence) -> bool:
        """ "An engine is not dispatched" only confirms a card that has none."""
        last = self._reading.statements[-1:] if self._outline.is_spent else []
        if not last or words(sentence.lead) or not pattern(_NOT_SENT).fullmatch(sentence.tail.strip()):
            return False
        denied = {kind.type for token in self._lists.lexicon.tokenize(sentence.units) for kind in token.meanings}
        return last[0].sends and not last[0].level and denied.isdisjoint(each.type for each in last[0].requirements)

    def _assign(self, passage: Passage, sentence: Sentence, matter: Matter) -> None:
        says_what_for = matter.title.facets or matter.conditions
        if sentence.denies:
            self._enter(passage, matter, adds=True)
            self._lists.builds_on = None
            return self._doubt(passage, sentence)
        if not (matter.title.level or matter.title.area) and (every := self._blanket(sentence)):
            return self._add_to_all(passage, sentence, matter, every)
        if not says_what_for and not sentence.adds and sentence.has_other_object:
            return self._set_aside(passage, sentence)
        if not says_what_for and not matter.circumstances and names_incident(phrase("hot").sub("", sentence.tail)):
            return self._doubt(passage, sentence)
        if not (
            says_what_for or self._outline.title.facets or sentence.adds or says("about_dispatch", sentence.around)
        ):
            return self._set_aside(passage, sentence)
        condition = self._enter(passage, matter, adds=sentence.adds)
        if self._outline.title.package and says("request", condition or ""):
            condition = None  # Every package waits to be asked for.
        if condition and not (self._outline.title.facets or self._reading.statements or sentence.adds):
            return self._set_aside(passage, sentence)
        self._add(
            passage,
            sentence,
            matter,
            self._lists.slot._replace(prose=True, condition=condition or self._lists.slot.condition),
        )
        return self._outline.spend()

    def _blanket(self, sentence: Sentence) -> re.Match[str] | None:
        """The "all fires" of a sentence that adds to cards which are given elsewhere."""
        every = pattern(_EVERY).search(sentence.around)
        is_generic = every and not every["kind"] and any(each.sends for each in self._reading.statements)
        return every if sentence.adds or is_generic or says("on_top_of", sentence.text) else None

    def _add_to_all(self, passage: Passage, sentence: Sentence, matter: Matter, every: re.Match[str]) -> None:
        source, after = (
            self._reading.source(passage),
            pattern(r"^ in {everywhere}").sub("", every.string[every.end() :]),
        )
        waits = [*matter.conditions, *(each for each in matter.circumstances if flat(every[0]) not in each)]
        scope = Scope(flat(every["kind"]).capitalize() if every["kind"] else None, source=source)
        statement = Statement(scope, None, source, next(self._reading.blocks), is_addition=True)
        self._reading.statements.append(statement)
        if pattern(r" (?:with|involving|that|which|except|other|over|requiring)\b").match(after):
            self._remarks.unread(statement, passage, sentence.text)
        else:
            self._calls.read(statement, passage, sentence.units, Slot(prose=True, condition=" ".join(waits) or None))

    def _add(self, passage: Passage, sentence: Sentence, matter: Matter, slot: Slot) -> None:
        statement, source = self._lists.statement(passage), self._reading.source(passage)
        place = phrase("station").search(sentence.tail)
        if sentence.covers:
            slot = slot._replace(destination="cover", covers=station_name(place[0]) if place else None)
        elif (says("cover", sentence.lead) or says("covers_with", sentence.lead)) and not says(
            "transfer", sentence.lead
        ):
            place = phrase("station").search(sentence.lead)
            slot = slot._replace(destination="cover", covers=station_name(place[0]) if place else None)
        statement.transfer = source if says("transfer", sentence.around) else statement.transfer
        statement.references += [Note(text=matter.reference, source=source)] if matter.reference else []
        if statement.level and not slot.condition:
            statement.stated_as = stated_as(sentence.text) or statement.stated_as
        if (modes := modes_in(sentence.around)) and slot.condition:
            slot = slot._replace(mode=modes[0])
        elif modes:
            statement.modes = (modes[0], modes[1] or "cold")
        senders = self._senders(sentence)
        for each in [slot._replace(agency=name) for name in senders] or [slot]:
            parsed = parse(sentence.units, each, self._lists.lexicon)
            if slot.condition and not sentence.adds:
                _doubt_replacements(parsed, statement)
            if len(senders) > 1 and not re.search(r"\b(?:each|both)\b", sentence.text):
                parsed.doubts.append(
                    Doubt(f'"{flat(sentence.text)}" may be what each sends, or what they send in all.')
                )
            self._calls.add(statement, passage, parsed, slot)
        if self._leaves_units_out(sentence, matter):
            self._remarks.unread(statement, passage, sentence.text)
        self._remarks.action(statement, passage, sentence.tail)

    def _leaves_units_out(self, sentence: Sentence, matter: Matter) -> bool:
        """Whether the words round the list name a further unit, outside the incident's name and any condition."""
        around = phrase("sender").sub("", phrase("if_clause").sub("", flat(sentence.around))).casefold()
        for said in (matter.title.incident, matter.reference, *matter.conditions, *matter.circumstances):
            around = around.replace((said or "|").casefold(), "|")
        units = [token for token in self._lists.lexicon.tokenize(around) if token.meanings]
        is_other = says("transfer", around) or says("duty", around) or action_kind(around) or modes_in(around)
        return not is_other and any(not says("incident_word", token.text) for token in units)

    def _senders(self, sentence: Sentence) -> list[str]:
        """The agencies of "On a second alarm Elm Grove and Oakdale each send an engine"."""
        named = pattern(_SENDERS).search(sentence.lead) if not sentence.text.isupper() else None
        names = re.split(r",? (?:and|&) |, ", flat(named[1])) if named else []
        return list(takewhile(self._is_agency, (name.removeprefix("The ") for name in reversed(names))))[::-1]

    def _is_agency(self, name: str) -> bool:
        lexicon = self._lists.lexicon
        is_other = says("sender", name) or names_incident(name) or find_level(name)[0] or says("area", name)
        is_words = all(each.kind == "word" for each in lexicon.tokenize(name)) and not says("says_additional", name)
        return not is_other and is_words and lexicon.is_name(name)

    def _lead_in(self, passage: Passage, sentence: Sentence) -> None:
        """A sentence that ends in a colon says what the list after it is for."""
        lists, text = self._lists, sentence.text
        self._outline.end_superseded(text)
        matter = subject_matter(phrase("list_follows").sub("", text))
        condition = self._enter(passage, matter, adds=sentence.adds)
        covers = says("cover", text) and not says("transfer", text)
        lists.slot = Slot(
            condition=condition or (flat(text) if sentence.only_permits else None),
            destination="cover" if covers else "scene",
        )
        lists.off_topic = sentence.is_aside and not names_incident(text)
        lists.builds_on = (
            Note(text=matter.reference, source=self._reading.source(passage)) if matter.reference else None
        )
        lists.pending, lists.in_list = None, True
        self._reading.use(passage, "title")

    def _without_units(self, passage: Passage, text: str) -> None:
        reading, outline = self._reading, self._outline
        said = stated_as(text) if says("about_levels", text) and not says("permits", text) else None
        if said and (said != "additions" or says("on_top_of", text) or says("denies", text)):
            is_about_packages = self._lists.is_of_packages or says("package", text)
            agrees = reading.stated_as is None or (reading.stated_as == "additions") == (said == "additions")
            reading.stated_as = reading.stated_as if is_about_packages else said if agrees else None
        level = find_level(text, in_sentence=True)[0] or outline.title.level
        refers = says("same_as", text) or (level and level.name and names_incident(text) and not says("permits", text))
        matter = subject_matter(text) if refers and says("assigns", text) else None
        matter = matter if matter and (matter.is_subject or says("same_as", text)) else None
        if matter and not says("same_as", text):
            matter = matter._replace(title=matter.title._replace(level=None))
        if matter and matter.title.facets and matter.reference and matter.reference != THE_SAME:
            self._enter(passage, matter, adds=False)
            self._lists.statement(passage).references.append(
                Note(text=matter.reference, source=reading.source(passage))
            )
            reading.use(passage, "assignment")
            outline.spend()
        elif level and outline.title.facets and says("moves_to_scene", text) and not says("transfer", text):
            self._moves_to_scene(passage, text)
        elif says("transfer", text) and not level and not says("permits", text):
            reading.cover_moves_up = reading.source(passage)
            reading.use(passage, "note")
        elif level or outline.is_spent:
            statement = replace(outline.statement(passage), level=level, block=0)
            if level and re.search(rf"(?i)\b(?:all|every|any) {re.escape(level.label)}", text):
                statement.scope = Scope()
            # A General Alarm is a level even where nothing is listed for it.
            is_general = all(each and each.key == "general" for each in (level, outline.title.level))
            acts = self._remarks.without_units(statement, passage, text)
            if not acts and outline.follows_table and reading.lexicon.tokenize.has_unit_word(text):
                self._remarks.note(statement, passage, text)
            if acts or is_general or statement.notes:
                reading.statements.append(statement)

    def _moves_to_scene(self, passage: Passage, text: str) -> None:
        """ "On the second alarm the Elm engine moves to the scene" counts no unit."""
        found = pattern(r"\bthe ((?:(?!the\b)\w+ ){1,3}?)(?:(?:will|shall|then|is) )*{moves_to_scene}").search(text)
        parsed = parse(found[1], Slot(prose=True), self._lists.lexicon) if found else None
        if found and parsed and any(each.word for each in parsed.entries) and not says("permits", text):
            self._enter(passage, subject_matter(text[: found.start()]), adds=False)
            self._lists.units(passage, parsed)

    def _set_aside(self, passage: Passage, sentence: Sentence) -> None:
        statement = replace(self._outline.statement(passage), block=0)
        self._reading.set_aside(passage, "remark")
        if statement.level or self._outline.is_spent:
            if not says("duty", sentence.text):
                self._remarks.action(statement, passage, sentence.text)
            statement.notes.append(Note(text=flat(sentence.text), source=self._reading.source(passage)))
            self._reading.statements.append(statement)

    def _doubt(self, passage: Passage, sentence: Sentence, *, about_present_card: bool = True) -> None:
        statement = replace(self._outline.statement(passage), block=0)
        self._remarks.unread(statement, passage, sentence.text)
        if about_present_card:
            self._reading.statements.append(statement)

    def _enter(self, passage: Passage, matter: Matter, *, adds: bool) -> str | None:
        """Moves to the card and level that the sentence names. Returns its condition, if it has one."""
        present, spent = self._outline.title, self._outline.is_spent
        matter = _without_present_incident(matter, present)
        title, conditions = matter.title, list(matter.conditions)
        if adds and not matter.reference and (spent or any(each.sends for each in self._reading.statements[-3:])):
            title, waits = self._as_addition(passage, matter)
            conditions += waits
        elif spent and not (title.incident or title.conditions or title.level):
            conditions += [each for each in matter.circumstances if says("circumstance", each)]
        inherits = title.level and not spent and present.standing != "restating"
        level = _level_under(title.level, present.level, spent=spent)
        title = title._replace(
            level=level, stated_as=None, standing=title.standing or (present.standing if inherits else None)
        )
        if title.facets:
            self._outline.enter(title, passage)
        return " ".join(conditions) or None

    def _as_addition(self, passage: Passage, matter: Matter) -> tuple[Title, list[str]]:
        """ "At a high-rise, add a squad" is a condition on the present card. "A high-rise adds a squad" is a card."""
        title, name = matter.title, matter.title.incident or ""
        earlier = (each.scope.incident or "" for each in self._reading.statements[-_RECENT:])
        known = bool(name) and any(_key_words(each) == _key_words(name) for each in earlier)
        if not matter.is_subject and not (title.level and name):
            waits = [
                each
                for each in matter.circumstances
                if title.conditions or not (known and name.casefold() in each.casefold())
            ]
            area = None if matter.circumstances else title.area
            return title._replace(incident=name if known else None, conditions=(), area=area), waits
        if title.conditions:
            return title._replace(conditions=()), [title.conditions[0]]
        if not known and not title.level:
            self._lists.builds_on = Note(text=THE_SAME, source=self._reading.source(passage))
        return title, []


def _assigns(sentence: Sentence, in_card: bool) -> bool:
    main = re.sub(r"\(.*?\)", "", phrase("firm_condition").split(sentence.units)[0])
    is_fragment = not words(sentence.lead) and not says("verb", f"{main} {sentence.tail}")
    announced = sentence.lead.rstrip().endswith(":") or says("same_as", sentence.lead)
    announced |= says("due_stations", sentence.units)
    return (
        says("assigns", sentence.around)
        or (in_card and (sentence.covers or says("adds", sentence.lead)))
        or is_fragment
        or announced
    )


def _matter_of(sentence: Sentence) -> Matter:
    """After cover units comes their station, which is no circumstance. A level there still counts."""
    if not sentence.covers:
        return subject_matter(sentence.lead, sentence.tail)
    matter, level = subject_matter(sentence.lead), find_level(sentence.tail, in_sentence=True)[0]
    return matter._replace(title=matter.title._replace(level=matter.title.level or level))


def _doubt_replacements(parsed: Parsed, statement: Statement) -> None:
    """After "one engine", the words "two engines go if it is a bus" may mean two in all."""
    sent = {each.type for each in statement.requirements if not each.condition and not each.unit}
    for entry in parsed.entries:
        if entry.kinds and entry.kinds[0].type in sent and not (entry.number or entry.name or entry.remarks):
            printed = flat(parsed.text[entry.start : entry.end])
            entry.doubt = f'"{printed}" may be further units, or may include those already sent.'


def _describes(sentence: Sentence) -> bool:
    """Whether it says what a vehicle is, or what any station has to give."""
    is_what = not words(sentence.lead) and pattern(r"[^\W\d]+[ -]?\d+ is (?:an?|the|our) ").match(sentence.text)
    return bool(
        is_what
        or pattern(r"\W*(?:each|every) (?:station|company|department|brigade)\b|{outside} (?:bring|must|shall)").match(
            sentence.lead
        )
    )


def _leaves_card_open(sentence: Sentence) -> bool:
    """Whether the sentence assigns units without saying to what."""
    if not (sentence.units or sentence.text.endswith(":")) or not says("assigns", sentence.around) or sentence.is_aside:
        return False
    title = subject_matter(sentence.lead, sentence.tail).title
    return not (title.incident or title.level or title.package)


def _key_words(incident: str) -> set[str]:
    return {word.removesuffix("s") for word in words(incident)} - _PLAIN_WORDS


def _without_present_incident(matter: Matter, present: Title) -> Matter:
    """A sentence that names its own heading's incident starts no new card."""
    name = matter.title.incident
    if not (name and present.incident and _key_words(name) <= _key_words(present.incident)):
        return matter
    narrows = _key_words(name) < _key_words(present.incident)  # "When illness is reported", under "... no illness".
    others = tuple(
        each
        for each in matter.circumstances
        if name.casefold() not in each.casefold() or (narrows and opens_with(each, "if_word"))
    )
    return matter._replace(title=matter.title._replace(incident=None), circumstances=others, is_subject=False)


def _level_under(level: LevelName | None, heading: LevelName | None, *, spent: bool) -> LevelName | None:
    """A sentence's level may be its heading's, by another name."""
    if not (level and heading):
        return level
    if level.onward and len(heading.numbers) > 1:
        return heading._replace(onward=True)
    if heading.numbers == (1,) and not spent and says("first_level", level.label):
        return heading._replace(aliases=(*heading.aliases, level.label))
    return None if level.label in heading.aliases else level
