"""Sentences that may assign units, and must say for themselves to what."""

from dataclasses import replace

from runcard.ingest.document import Passage
from runcard.normalize.layouts.prose.adding import Adding
from runcard.normalize.layouts.prose.kinds import describes_unit, says_what_vehicle_is
from runcard.normalize.layouts.prose.lists import Lists
from runcard.normalize.layouts.prose.placing import Placing
from runcard.normalize.layouts.prose.remarks import Remarks
from runcard.normalize.layouts.prose.unitless import Unitless
from runcard.normalize.phrases.entry import Slot
from runcard.normalize.phrases.levels import find_level
from runcard.normalize.phrases.sentences import Sentence, read_sentence
from runcard.normalize.phrases.subject_matter import Matter, subject_matter
from runcard.normalize.phrases.titles import names_incident
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.vocabulary import opens_with, pattern, phrase, says
from runcard.patterns import compiled
from runcard.schema.card import Note
from runcard.schema.names import words

_WHAT_OTHERS_GIVE = r"\W*(?:each|every) (?:station|company|department|brigade)\b|{outside} (?:bring|must|shall)"
_NOT_SENT = r"(?:is|are|will|shall|does|do) not (?:be )?(?:dispatched|sent|due|required|needed|respond)\W*"


class Sentences:
    def __init__(self, lists: Lists, remarks: Remarks) -> None:
        self._lists, self._remarks = lists, remarks
        self._calls, self._outline, self._reading = lists.calls, lists.outline, lists.reading
        self._placing, self._adding, self._unitless = Placing(lists), Adding(lists, remarks), Unitless(lists, remarks)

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
            self._unitless.lead_in(passage, sentence)
        else:
            self._unitless.read(passage, text)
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
        scope, sent = self._outline.scope, {each.type for each in self._lists.sent()}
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
        describes |= passage in self._lists.lexicon.legends.remarks and not says("assigns", sentence.text)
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
            self._placing.enter(passage, matter, adds=True)
            self._lists.builds_on = None
            return self._doubt(passage, sentence)
        if not (matter.title.level or matter.title.area) and (every := self._adding.blanket(sentence)):
            return self._adding.add_to_all(passage, sentence, matter, every)
        if not says_what_for and not sentence.adds and sentence.has_other_object:
            return self._set_aside(passage, sentence)
        if not says_what_for and not matter.circumstances and names_incident(phrase("hot").sub("", sentence.tail)):
            return self._doubt(passage, sentence)
        if not (
            says_what_for or self._outline.title.facets or sentence.adds or says("about_dispatch", sentence.around)
        ):
            return self._set_aside(passage, sentence)
        condition = self._placing.enter(passage, matter, adds=sentence.adds)
        if self._outline.title.package and says("request", condition or ""):
            condition = None  # Every package waits to be asked for.
        if condition and not (self._outline.title.facets or self._reading.statements or sentence.adds):
            return self._set_aside(passage, sentence)
        self._adding.add(
            passage,
            sentence,
            matter,
            self._lists.slot._replace(prose=True, condition=condition or self._lists.slot.condition),
        )
        return self._outline.spend()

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


def _assigns(sentence: Sentence, in_card: bool) -> bool:
    main = compiled(r"\(.*?\)").sub("", phrase("firm_condition").split(sentence.units)[0])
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


def _describes(sentence: Sentence) -> bool:
    """Whether it says what a vehicle is, or what any station has to give."""
    is_what = not words(sentence.lead) and says_what_vehicle_is(sentence.text)
    return bool(is_what or pattern(_WHAT_OTHERS_GIVE).match(sentence.lead))


def _leaves_card_open(sentence: Sentence) -> bool:
    """Whether the sentence assigns units without saying to what."""
    if not (sentence.units or sentence.text.endswith(":")) or not says("assigns", sentence.around) or sentence.is_aside:
        return False
    title = subject_matter(sentence.lead, sentence.tail).title
    return not (title.incident or title.level or title.package)
