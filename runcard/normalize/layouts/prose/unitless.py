"""Sentences that count no units, and yet lead into a list, point at a response or say what to do."""

from dataclasses import replace

from runcard.ingest.document import Passage
from runcard.normalize.layouts.prose.at_level import AtLevel
from runcard.normalize.layouts.prose.lists import Lists
from runcard.normalize.layouts.prose.placing import Placing
from runcard.normalize.layouts.prose.remarks import Remarks
from runcard.normalize.phrases.entry import Slot
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.levels import find_level
from runcard.normalize.phrases.sentences import Sentence
from runcard.normalize.phrases.subject_matter import THE_SAME, subject_matter
from runcard.normalize.phrases.titles import names_incident, stated_as
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.statements import Scope
from runcard.normalize.vocabulary import pattern, phrase, says
from runcard.patterns import compiled
from runcard.schema.card import Note


class Unitless:
    def __init__(self, lists: Lists, remarks: Remarks) -> None:
        self._lists, self._remarks, self._placing = lists, remarks, Placing(lists)
        self._outline, self._reading = lists.outline, lists.reading
        self._at_level = AtLevel(lists.calls, remarks)

    def lead_in(self, passage: Passage, sentence: Sentence) -> None:
        """A sentence that ends in a colon says what the list after it is for."""
        lists, text = self._lists, sentence.text
        self._outline.end_superseded(text)
        matter = subject_matter(phrase("list_follows").sub("", text))
        condition = self._placing.enter(passage, matter, adds=sentence.adds)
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

    def read(self, passage: Passage, text: str) -> None:
        reading, outline = self._reading, self._outline
        if outline.follows_table and self._at_level.read_under_table(passage, text):
            return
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
            self._placing.enter(passage, matter, adds=False)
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
            every = compiled(r"(?i)\b(?:all|every|any) ").finditer(text)
            if level and any(text[each.end() :].lower().startswith(level.label.lower()) for each in every):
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
            self._placing.enter(passage, subject_matter(text[: found.start()]), adds=False)
            self._lists.units(passage, parsed)
