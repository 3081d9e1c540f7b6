"""Cuts text into sentences, and finds the list of units in each and the words round it."""

from itertools import pairwise
from typing import NamedTuple

from runcard.normalize.phrases.levels import find_level
from runcard.normalize.phrases.lexicon import Lexicon
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.titles import names_incident
from runcard.normalize.vocabulary import is_just, opens_with, pattern, phrase, says
from runcard.patterns import compiled
from runcard.schema.names import CARDINALS, words

_ABBREVIATIONS = (
    r"[A-Z]",
    "No|St|Co|So|Mt|Ft|Dr",
    r"[Ss]ta|Stn|Bat|Eng|Amb|Sup|Jct|[ie]\.[eg]",
    "Batt|Asst|Dept|Bldg|Insp",
)
_SENTENCE_END = compiled(
    "(?<=[.!?])" + "".join(rf"(?<!\b(?:{each})\.)" for each in _ABBREVIATIONS) + r"\s+(?=[A-Z\d(\"“])"
)
_CLAUSE_END = compiled(
    r"(?i);\s+(?:and\s+)?|,?\s+(?:and|while|whereas|but)\s+(?=(?:an?|the|on|for|each|every|at|if|in|when)\s)|,\s+(?:and|while)\s+|(?:,|\sand)\s+(?-i:(?=[A-Z]))"
)
_RUN_ON = r"\s(?-i:(?=[A-Z]))(?!{link}\b|{modal}\b|plus\b)[^\W\d]+(?:\s[^\W\d]+){0,3}\s{modal}\b"
_THE = compiled(r"(?i)\bthe\b")
_BRACKETS = compiled(r"\([^)]*\)")
_GLUE = ("comma", "joiner", "filler", "wrap", "add", "addition", "either", "slash")
_MOST_CLAUSES = 12


class Sentence(NamedTuple):
    """With no list of units, all of it is `lead`."""

    text: str
    lead: str
    units: str = ""
    tail: str = ""

    @property
    def around(self) -> str:
        return f"{self.lead} | {self.tail}"

    @property
    def is_aside(self) -> bool:
        """Whether it is about training, upkeep or what a crew does on arrival."""
        around = phrase("if_clause").sub("", self.around)
        sends = says("plainly_sends", self.lead)
        is_further = pattern(r"(?:an? (?:second|third|fourth|additional|extra)|another)\b").match(self.units)
        sends = sends or bool(is_further and opens_with(self.tail, "is_sent"))
        on_arrival = says("duty", around) or "staffing" in around or "arriving" in self.units
        return (says("off_topic", around) and not (sends and names_incident(self.lead))) or (on_arrival and not sends)

    @property
    def only_permits(self) -> bool:
        return says("permits", self.around) or bool(compiled(r"\b(?:may|can)\b").search(_BRACKETS.sub("", self.units)))

    @property
    def denies(self) -> bool:
        return says("denies", phrase("qualifying_clause").sub("", self.around))

    @property
    def adds(self) -> bool:
        return says("says_additional", f"{self.lead} {self.units[:30]} {self.tail}") or says(
            "also", f"{self.around} {self.units[-12:]}"
        )

    @property
    def covers(self) -> bool:
        moves = phrase("goes_to_cover").match(self.tail.strip())
        return bool(moves) and (says("cover", self.tail) or says("station", self.tail))

    @property
    def has_verb(self) -> bool:
        return says("assigns", self.around) or self.covers

    @property
    def has_verb_after(self) -> bool:
        """Whether the units are the subject of a verb of their own."""
        covers = pattern(r"\s(?:covers|fills|stands by|moves|relocates)\b").search(self.units)
        is_object = self.units.endswith((" and", " then"))
        return (
            self.covers
            or bool(covers)
            or (opens_with(self.tail, "modal", "is_sent", "assigning_verb") and not is_object)
        )

    @property
    def counts(self) -> bool:
        """A sentence that only names a vehicle, and counts none, is most often a remark on it."""
        return any(word.isdigit() or word in CARDINALS for word in words(self.units)[:1])

    @property
    def has_other_object(self) -> bool:
        """Whether the units go to something that is no incident, as in "attends the county fair"."""
        return says("goes_to_something", self.tail) and not (
            says("the_incident", self.tail) or names_incident(self.tail)
        )


def sentences(text: str, lexicon: Lexicon) -> list[str]:
    """The sentences, with those that run on or make two assignments cut in two."""
    found = []
    for sentence in _SENTENCE_END.split(text):
        start = 0
        for _, end in mentions(sentence, lexicon):
            if pattern(_RUN_ON).match(sentence, end):
                found.append(sentence[start:end])
                start = end + 1
        found += _clauses(sentence[start:], lexicon)
    return found


def _clauses(sentence: str, lexicon: Lexicon) -> list[str]:
    found, start = [], 0
    joints = list(_CLAUSE_END.finditer(sentence)) if lexicon.tokenize.has_unit_word(sentence) else []
    for joint in joints[:_MOST_CLAUSES]:
        before, after = sentence[start : joint.start()], read_sentence(sentence[joint.end() :], lexicon, definite=True)
        own_subject = (
            find_level(after.lead, in_sentence=True)[0]
            or says("assigns", after.lead)
            or says("covers_with", after.lead)
        )
        first = read_sentence(before, lexicon)
        is_done = first.units or says("transfer", before) or says("moves_to_scene", before)
        own_subject = own_subject and (first.has_verb or not first.units or bool(words(first.lead)) or ";" in joint[0])
        own_subject = own_subject or (after.has_verb_after and (first.has_verb or not first.units))
        if after.units and own_subject and ";" not in after.lead and is_done:
            found.append(before)
            start = joint.end()
    return [*found, sentence[start:]]


def read_sentence(text: str, lexicon: Lexicon, *, definite: bool = False) -> Sentence:
    """With `definite`, "the ladder responds" calls for one. More often it speaks of a ladder that is already due."""
    spans = mentions(_THE.sub("one", text) if definite else text, lexicon)
    spans = _in_main_clause(text, _after_subject(text, spans))
    if not spans:
        return Sentence(text, text)
    if change := phrase("changes_from").search(text, 0, spans[0][0]):
        new = next((start for start, _ in spans if text[:start].endswith(" to ")), None)
        if new is not None:
            after = read_sentence(text[new:], lexicon)
            return Sentence(text, f"{text[: change.start()]}shall be {after.lead}", after.units, after.tail)
    if total := phrase("summing_up").search(text, spans[0][1]):
        before = read_sentence(text[: total.start()], lexicon)
        return Sentence(text, before.lead, before.units, before.tail)
    start, end = _with_bare_units(text, spans, lexicon)
    if text[start - 1 : start] == "(":
        end = text.find(")", start) if ")" in text[start:] else len(text)
        return Sentence(text, text[: start - 1], text[start:end], text[end + 1 :])
    rest = _BRACKETS.sub(lambda found: "_" * len(found[0]), text)
    cut = phrase("ends_list").search(rest, end)
    if cut and (quarters := phrase("own_quarters").match(rest, cut.start())) and says("cover", rest[end : cut.start()]):
        cut = phrase("ends_list").search(rest, quarters.end())
    if cut and is_just("link", cut[0]) and (waits := phrase("if_clause").search(rest, end, cut.start())):
        cut = pattern(r"(?<=,\s)\w|$").search(rest, waits.start())  # "If on the highway" is one condition.
    end = cut.start() if cut else len(text)
    return Sentence(text, text[:start], text[start:end].strip(" .,:"), text[end:])


def _in_main_clause(text: str, spans: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """In "Engine 3 responds if Engine 1 is out", only Engine 3 is sent."""
    for index, ((_, end), (start, _)) in enumerate(pairwise(spans), 1):
        if pattern(r" (?:{modal} )?(?:responds?|goes|go|is|are|be)\b.*\b(?:if|when|unless|than)\b[^,]*").fullmatch(
            text, end, start
        ):
            return spans[:index]
    return spans


def _after_subject(text: str, spans: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """In "A water rescue gets two boats", the rescue is the incident."""
    verbs = pattern(r"\b(?:{assigning_verb}|is|are|be)\b").finditer(text) if len(spans) > 1 else ()
    verb = next((each.start() for each in verbs if not any(start <= each.start() < end for start, end in spans)), 0)
    after = [span for span in spans if span[0] >= verb]
    subjects = [text[start:end] for start, end in spans if start < verb]
    is_subject = all(
        compiled(r"(?i)an?\s(?!.*ambulance$)").match(each) and says("incident_word", each) for each in subjects
    )
    return after if after and is_subject else spans


def _with_bare_units(text: str, spans: list[tuple[int, int]], lexicon: Lexicon) -> tuple[int, int]:
    """Widens the list over units with no count that are listed with it, as in "the chief and two engines"."""
    start, end = spans[0][0], spans[-1][1]
    tokens = lexicon.tokenize(text)
    earlier = [token for token in tokens if token.end <= start]
    if earlier and earlier[-1].kind == "joiner":
        last = next((token for token in reversed(earlier) if token.kind not in _GLUE), None)
        start = last.start if last and last.kind == "unit" else start
    for token in (token for token in tokens if token.start >= spans[-1][1]):
        if token.kind in ("unit", "number", "aside"):
            end = token.end
        elif token.kind not in ("article", *_GLUE):
            break
    return start, end
