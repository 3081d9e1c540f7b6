"""The places in running text that count or name units: "two engines", "Ladder 4", "the nearest medic"."""

from runcard.limits import MAX_UNIT_COUNT
from runcard.normalize.phrases.levels import find_level
from runcard.normalize.phrases.lexicon import Lexicon
from runcard.normalize.phrases.titles import names_incident
from runcard.normalize.phrases.tokens import DUE_STATIONS, Token
from runcard.normalize.vocabulary import is_just, pattern, says
from runcard.patterns import compiled

_ADJECTIVES = ("ordinal", "filler", "measure", "outside", "own", "role", "due", "aside", "dash", "cover")
_COUNTERS = ("number", "article", "times")
_NUMBERS = ("number", "code", "times")
_SHORTHAND = compiled(r"\d[A-Z]|[A-Z]-?\d")
_COUNT_IN_BRACKETS = compiled(r"\(\d\d?\)")
_SENDS = "plus|respond|{receives}|{plainly_sends}|includes?|brings?"
_MOST_NAME_WORDS = 3
_FURTHEST_COUNT = 7


def mentions(text: str, lexicon: Lexicon) -> list[tuple[int, int]]:
    """The start and end of each."""
    if not lexicon.tokenize.has_unit_word(text) and not _SHORTHAND.search(text):
        return []
    tokens = [token for token in lexicon.tokenize(text) if token.kind != "wrap"]
    spans: list[tuple[int, int]] = []
    for index, token in enumerate(tokens):
        if token.kind == "aside" and not spans and not says("permits", token.text):
            inner = mentions(token.text[1:].rstrip(")]"), lexicon)
            spans += [(token.start + 1, token.start + 1 + inner[-1][1])] if inner and inner[0][0] == 0 else []
        if not token.meanings or pattern(r" ?{incident_noun}\b").match(text, token.end):
            continue
        if DUE_STATIONS in lexicon.legends.units and says("due_stations", token.text):
            spans.append((token.start, token.end))
            continue
        number = _number_after(tokens[index + 1 : index + 3])
        if number and (_is_signal(text, token, number, lexicon) or text[: token.start].casefold().endswith("make ")):
            continue
        start = _counted_from(tokens, index, text)
        if start is not None and not number and _is_the_incident(text, start, token):
            continue
        if start is None and not number and _is_subject(text, tokens[: index + 1]):
            start = tokens[0].start
        if start is not None or number:
            spans.append((_named_from(tokens, index) if start is None else start, (number or token).end))
    return spans


def _number_after(after: list[Token]) -> Token | None:
    first = after[1:] if after and after[0].kind == "dash" else after
    said = first and (first[0].kind in (*_NUMBERS, "from_each") or _COUNT_IN_BRACKETS.fullmatch(first[0].text))
    return first[0] if said else None


def _is_signal(text: str, letter: Token, number: Token, lexicon: Lexicon) -> bool:
    named = pattern(r"[ -](?:responses?|signals?|alarm (?:run |running )?card)\b").match(text, number.end)
    return bool(named) or text[letter.start : number.end] in lexicon.signals


def _is_the_incident(text: str, start: int, unit: Token) -> bool:
    """The last words of "responds to an elevator rescue"."""
    before = text[max(start - 20, 0) : start + 3]
    return is_just("incident_word", unit.text) and bool(
        pattern(r"(?<!calls)(?<!call) (?:to|on|at|for) an?\s").search(before)
    )


def _counted_from(tokens: list[Token], index: int, text: str) -> int | None:
    """Where the unit's count begins, looking back over its adjectives."""
    unit, names = tokens[index], 0
    for at in range(index - 1, max(index - _FURTHEST_COUNT, 0) - 1, -1):
        token, before = tokens[at], tokens[at - 1] if at else Token("start", "", 0, 0)
        if _COUNT_IN_BRACKETS.fullmatch(token.text) and before.kind != "number":
            return token.start
        if (token.number or 0) > MAX_UNIT_COUNT and (names or token.end == unit.start):
            return None  # A year, or a road such as 100B.
        if token.kind == "number" and before.text.casefold() in ("level", "class", "stage", "tier"):
            return None
        if token.kind in _COUNTERS and (unit.plural or not _numbers_vehicle(tokens, at)):
            return None if says("people_or_measure", text[token.end : unit.start]) else token.start
        word = token.text.casefold()
        if token.kind == "role" and word.startswith("a "):
            return token.start
        if word in ("closest", "nearest") and not unit.plural and before.kind not in ("filler", *_COUNTERS):
            return token.start
        if word == "the":
            sent = before.kind == "summon" or bool(pattern(_SENDS).fullmatch(before.text))
            is_sent = sent or pattern(" {is_sent_too}").match(text, unit.end) or _answers_incident(text, unit)
            return (
                token.start
                if (is_sent or says("singles_out", text[token.end : unit.end])) and not unit.plural
                else None
            )
        names += token.kind == "word"
        is_name = token.kind == "word" and names <= _MOST_NAME_WORDS and not is_just("assigning_verb", word)
        if not (is_name or token.kind in _ADJECTIVES):
            break
    return None


def _is_subject(text: str, tokens: list[Token]) -> bool:
    """ "Elm Grove Canteen responds on request" opens with a unit that has no count."""
    *names, unit = tokens
    is_named = len(names) <= _MOST_NAME_WORDS and all(each.kind == "word" and each.text.istitle() for each in names)
    answers = pattern(" {answers_to} ").match(text, unit.end) if is_named and not unit.plural else None
    return answers is not None and bool(says("request", text) or find_level(text[answers.end() :], in_sentence=True)[0])


def _answers_incident(text: str, unit: Token) -> bool:
    """ "The brush truck responds to grass fires" sends it, but "the engine responds hot" does not."""
    answers = pattern(" {answers_to} ").match(text, unit.end)
    return answers is not None and names_incident(text[answers.end() :])


def _numbers_vehicle(tokens: list[Token], at: int) -> bool:
    """Whether the number belongs to the unit before it, as the 4 does in "Ladder 4 Engine"."""
    follows = at > 0 and tokens[at - 1].kind in ("unit", "station") and tokens[at - 1].end + 1 >= tokens[at].start
    return follows and not (at > 1 and tokens[at - 2].kind in _COUNTERS)


def _named_from(tokens: list[Token], index: int) -> int:
    """Takes in the agency of "Elm Grove Engine 2", but not the first word of "Send Engine 2"."""
    while index > 1 and tokens[index - 1].kind == "word" and tokens[index - 1].text.istitle():
        index -= 1
    return tokens[index].start
