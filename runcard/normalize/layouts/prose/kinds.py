"""Whether a line is a list of units, a heading or a sentence."""

from itertools import dropwhile

from runcard.normalize.phrases.entry import Entry, Parsed, Slot, action_kind
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.levels import find_level
from runcard.normalize.phrases.lexicon import Lexicon
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.titles import names_incident, read_title
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.vocabulary import is_just, opens_with, pattern, phrase, says
from runcard.patterns import compiled
from runcard.schema.names import words

_BRACKETS = compiled(r"\([^)]*\)?")
_BEFORE_A_UNIT = ("article", "filler", "number", "due", "ordinal", "open_count")
_PUT_ON = r"(?:\w+ ){1,4}(?:go|goes|stays?|rides?|belongs?) (?:on|in|onto|into) (?:the )?"
"""As in "Chains go on Engine 2"."""
_ORDERS = ("notify", "recall", "activate", "instruction", "summon")
_LONGEST_HEADING = 14
_LONGEST_PHRASE = 4
"""Up to this many words, a full stop or a verb does not make a sentence."""
_LONGEST_RUN_IN = 7
_MOST_WORDS_AN_ENTRY = 8
_LONGEST_LINE_OF_NAMES = 80


def is_sentence(text: str) -> bool:
    """Whether a cell is a sentence, and not a list with a remark in it."""
    bare = _BRACKETS.sub("", text)
    verb = phrase("modal").search(bare)
    if not verb or len(words(bare)) <= _LONGEST_PHRASE or says("transfer", text):
        return False
    return not pattern(r"[\n,;]|\b(?:if|when|ask|that|who)\b").search(bare[: verb.start()])


def is_heading(text: str, lexicon: Lexicon, *, among_items: bool = False) -> bool:
    length = len(words(_BRACKETS.sub("", text)))
    if length > _LONGEST_HEADING or says("verb", text) or mentions(text, lexicon):
        return False
    leads_in = text.endswith(":") and pattern(r"\b(?=\w+s\b)(?:{assigning_verb}|{same_as})").search(text)
    if length > _LONGEST_PHRASE and (text.endswith(".") or leads_in):
        return False
    if among_items and not read_title(text, lexicon).facets:
        return False
    return not (opens_with(text, "notify", "activate", "transfer") or pattern(r"\b(?:notify|activate) \w").search(text))


def is_run_in_heading(text: str, lexicon: Lexicon) -> bool:
    """Whether a paragraph's first words are its heading, as in "Grass fires. Two engines go"."""
    is_label = names_incident(text) or find_level(text)[0] or is_just("section_label", text)
    plain = not (
        says("assigns", text) or action_kind(text) or says("instruction", text) or says("firm_condition", text)
    )
    return bool(is_label) and plain and is_heading(text.rstrip("."), lexicon) and len(words(text)) <= _LONGEST_RUN_IN


def says_what_vehicle_is(text: str) -> bool:
    return bool(pattern(r"[^\W\d]+[ -]?\d+ is (?:an?|the|our) ").match(text))


def describes_unit(text: str, lexicon: Lexicon) -> bool:
    """Whether a sentence opens with a unit, and says something else of it than that it goes: "Rescue 1 carries"."""
    if not text.endswith("."):
        return False
    tokens = list(dropwhile(lambda each: each.kind in _BEFORE_A_UNIT, lexicon.tokenize(text)))
    if (on := pattern(_PUT_ON).match(text)) and not lexicon.tokenize.has_unit_word(on[0]):
        return any(each.kind == "unit" for each in lexicon.tokenize(text[on.end() :])[:1])
    if pattern(r"(?:each|every) ").match(text):
        return any(each.kind == "unit" for each in tokens[:2]) and not names_incident(text)
    if not tokens or tokens[0].kind != "unit":
        return False
    verb = next((each for each in tokens[1:] if each.kind not in ("number", "filler", "wrap")), tokens[0])
    rest = text[verb.start :]
    is_incident = says("incident_word", verb.text) or (
        says("incident_word", tokens[0].text) and says("receives", verb.text)
    )
    if verb.kind not in ("word", "instruction") or not verb.text.islower() or is_incident or len(words(rest)) < 2:
        return False
    return not opens_with(
        rest, "is_sent", "answers_to", "goes_to_cover", "circumstance", "circumstance_word", "is_added"
    )


def as_list(text: str, slot: Slot, lexicon: Lexicon, *, in_list: bool, stands_out: bool = False) -> Parsed | None:
    """The line's entries, if it is a list of units and nothing else."""
    bare = _BRACKETS.sub("", text)
    worth_parsing = len(text) < _LONGEST_LINE_OF_NAMES or slot.kinds or lexicon.tokenize.has_unit_word(text)
    if (
        not worth_parsing
        or says("modal", phrase("if_clause").split(bare)[0])
        or compiled(r"(?i)\bsignals?$").search(text)
    ):
        return None
    if pattern(r"\b{document_kind} [A-Z#. -]{0,6}\d").search(bare) and not compiled(r"\W*\d\d?\b").match(bare):
        return None  # A document's own number may look like a vehicle's.
    if pattern(r"\W*[^\W\d]+s? (?:are )?staffed (?:with|by|at)").match(text) or says_what_vehicle_is(text):
        return None
    if describes_unit(text, lexicon) or (text.startswith("The ") and text.endswith(".") and says("duty", bare)):
        return None
    if text.endswith(".") and pattern(r"(?!{summon}|{adds}|{is_sent}|{opening_word})[^\W\d]+ the |{issued} by ").match(
        text
    ):
        return None  # "Park the tanker on the road."
    if pattern(r"\beach {agency_sends}\b").search(bare) and not says("due_stations", bare):
        return None
    if (answers := pattern(r" {answers_to} ").search(bare)) and names_incident(bare[answers.end() :]):
        return None
    parsed = parse(text, slot, lexicon)
    if not parsed.entries:
        return parsed if _acts(parsed, lexicon, in_list=in_list) else None
    if _has_prose(parsed, bare, in_list=in_list):
        return None
    if not in_list and all(_is_officer_to_ring(each) for each in parsed.entries):
        return None
    if counted := mentions(text, lexicon):
        return None if _says_what_for(parsed, text[: counted[0][0]], lexicon) else parsed
    if text.endswith(".") and not in_list and any(each.remarks and not each.number for each in parsed.entries):
        return None  # "Engine brakes stay off on ice."
    if (parsed.instructions or says("is_sent", bare)) and all(
        each.plural and not each.open_count for each in parsed.entries
    ):
        return None  # "Ladders use the north gate."
    if slot.kinds or slot.destination == "cover" or slot.role:
        heads = names_incident(text) or find_level(text)[0] or (text.endswith(":") and not in_list)
        return None if heads or parsed.strays else parsed
    main = phrase("condition").split(bare)[0]
    has_words = any(token.kind == "word" for token in lexicon.tokenize(main if in_list else bare))
    if stands_out or (has_words and names_incident(main)):
        return None
    return parsed if all(each.word or each.group or (in_list and _has_task(each)) for each in parsed.entries) else None


def _is_officer_to_ring(entry: Entry) -> bool:
    return bool(entry.name and entry.phones) and (entry.word or "").casefold() == "chief"


def _has_task(entry: Entry) -> bool:
    """ "RIT from Elm" and "Elm to cover" name no type."""
    return bool(entry.name) and (bool(entry.slot.role) or entry.slot.destination == "cover")


def as_loose_item(text: str, slot: Slot, lexicon: Lexicon) -> Parsed | None:
    """An item among units that names one too belongs with them, whatever else it says."""
    main = phrase("firm_condition").split(text)[0]
    if (
        len(words(main)) > _MOST_WORDS_AN_ENTRY
        or says("verb", main)
        or says("assigns", main)
        or find_level(text, in_sentence=True)[0]
    ):
        return None
    if names_incident(main.partition(" ")[2]) and not mentions(text, lexicon):
        return None
    parsed = parse(text, slot, lexicon)
    return parsed if any(each.word for each in parsed.entries) else None


def _acts(parsed: Parsed, lexicon: Lexicon, *, in_list: bool) -> bool:
    """Whether a line with no units is yet part of a list: a transfer, a reference or something to do."""
    first = next((token.kind for token in lexicon.tokenize(parsed.text)), None)
    if parsed.references and first == "same_as":
        return True
    if parsed.text.endswith(":") and find_level(parsed.text)[0]:
        return False  # "Second alarm, add:" heads the list after it.
    if is_just("incident_header", parsed.text):
        return False  # "Call types" is no order to call.
    instructs = parsed.instructions and (first in _ORDERS or not names_incident(parsed.text))
    return not parsed.strays and (parsed.transfer or (in_list and bool(parsed.references or instructs)))


def _has_prose(parsed: Parsed, bare: str, *, in_list: bool) -> bool:
    entries = parsed.entries
    main = phrase("if_clause").sub("", bare) if in_list else bare
    if len(words(main)) > _MOST_WORDS_AN_ENTRY * len(entries) or len(words(" ".join(parsed.strays))) > 2 * in_list:
        return True
    remarks = [remark for each in entries for remark in each.remarks if remark in flat(bare)]
    loose = [remark for remark in remarks if len(words(remark)) > 1 and not says("link", remark.split()[0])]
    if (loose or parsed.doubts or parsed.strays) and parsed.text.endswith(".") and parsed.text[:4].casefold() == "the ":
        return True
    other_words = " ".join([parsed.text[: entries[0].start], *(each.name or "" for each in entries), *remarks])
    return says("verb", other_words) or says("assigns", pattern(r"\b(?:adds?|due)\b").sub("", other_words))


def _says_what_for(parsed: Parsed, before: str, lexicon: Lexicon) -> bool:
    """Whether the line also names a card or a level, which takes the sentence reader."""
    first = lexicon.tokenize(parsed.text)[0].kind
    if (
        first in ("toward", "summon")
        or ((first == "condition" or opens_with(before, "opening_word")) and "," in parsed.text)
        or says("area", before)
    ):
        return True
    if (names_incident(before) or find_level(before, in_sentence=True)[0]) and not parsed.references:
        return True
    if any(pattern(r"on (?:the|an?) \w+ alarm").match(each.slot.condition or "") for each in parsed.entries):
        return True
    return any(names_incident(remark) for each in parsed.entries for remark in each.remarks if remark.startswith("to "))
