"""Adds the units of a sentence to one card, or to all that it speaks of."""

import re
from itertools import takewhile

from runcard.ingest.document import Passage
from runcard.normalize.layouts.prose.lists import Lists
from runcard.normalize.layouts.prose.remarks import Remarks
from runcard.normalize.phrases.entry import Doubt, Parsed, Slot, action_kind
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.levels import find_level
from runcard.normalize.phrases.modes import modes_in
from runcard.normalize.phrases.naming import station_name
from runcard.normalize.phrases.sentences import Sentence
from runcard.normalize.phrases.subject_matter import Matter
from runcard.normalize.phrases.titles import names_incident, stated_as
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.statements import Scope, Statement
from runcard.normalize.vocabulary import pattern, phrase, says
from runcard.patterns import compiled
from runcard.schema.card import Note

_EVERY = (
    r"\b(?:all|every|each|any) (?:reported )?(?:(?P<kind>{structure_fire})|(?:emergency )?(?:call|incident|run)s?)\b"
)
_NAME = r"(?-i:[A-Z][\w.'’-]*)(?: (?-i:[A-Z][\w.'’-]*))*"
_SENDERS = rf"((?:(?:{_NAME}, )*{_NAME},? (?:and|&) )?{_NAME}) {{agency_sends}}\W*$"


class Adding:
    def __init__(self, lists: Lists, remarks: Remarks) -> None:
        self._lists, self._remarks = lists, remarks
        self._calls, self._reading = lists.calls, lists.reading

    def add(self, passage: Passage, sentence: Sentence, matter: Matter, slot: Slot) -> None:
        statement, source = self._lists.statement(passage), self._reading.source(passage)
        leads_with_cover = says("cover", sentence.lead) or says("covers_with", sentence.lead)
        if sentence.covers or (leads_with_cover and not says("transfer", sentence.lead)):
            place = phrase("station").search(sentence.tail if sentence.covers else sentence.lead)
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
            if len(senders) > 1 and not compiled(r"\b(?:each|both)\b").search(sentence.text):
                parsed.doubts.append(
                    Doubt(f'"{flat(sentence.text)}" may be what each sends, or what they send in all.')
                )
            self._calls.add(statement, passage, parsed, slot)
        if self._leaves_units_out(sentence, matter):
            self._remarks.unread(statement, passage, sentence.text)
        self._remarks.action(statement, passage, sentence.tail)

    def blanket(self, sentence: Sentence) -> re.Match[str] | None:
        """The "all fires" of a sentence that adds to cards which are given elsewhere."""
        every = pattern(_EVERY).search(sentence.around)
        is_generic = every and not every["kind"] and any(each.sends for each in self._reading.statements)
        return every if sentence.adds or is_generic or says("on_top_of", sentence.text) else None

    def add_to_all(self, passage: Passage, sentence: Sentence, matter: Matter, every: re.Match[str]) -> None:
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
        names = compiled(r",? (?:and|&) |, ").split(flat(named[1])) if named else []
        return list(takewhile(self._is_agency, (name.removeprefix("The ") for name in reversed(names))))[::-1]

    def _is_agency(self, name: str) -> bool:
        lexicon = self._lists.lexicon
        is_other = says("sender", name) or names_incident(name) or find_level(name)[0] or says("area", name)
        is_words = all(each.kind == "word" for each in lexicon.tokenize(name)) and not says("says_additional", name)
        return not is_other and is_words and lexicon.is_name(name)


def _doubt_replacements(parsed: Parsed, statement: Statement) -> None:
    """After "one engine", the words "two engines go if it is a bus" may mean two in all."""
    sent = {each.type for each in statement.requirements if not each.condition and not each.unit}
    for entry in parsed.entries:
        if entry.kinds and entry.kinds[0].type in sent and not (entry.number or entry.name or entry.remarks):
            printed = flat(parsed.text[entry.start : entry.end])
            entry.doubt = f'"{printed}" may be further units, or may include those already sent.'
