"""Finds the list of units in a sentence, and the words before and after it."""

import re
from itertools import pairwise

from runcard.normalize.phrases.levels import find_level
from runcard.normalize.phrases.lexicon import Lexicon
from runcard.normalize.phrases.tokens import Token
from runcard.normalize.vocabulary import pattern, says

_SENTENCE_END = re.compile(
    r"(?<=[.!?])(?<!\b[A-Z]\.)(?<!\b(?:[Ss]ta|Stn|Bat|Eng|Amb|Sup|Jct)\.)(?<!\b(?:No|St|Co|So|Mt|Ft|Dr)\.)(?<!\b(?:Batt|Asst|Dept|Bldg|Insp)\.)(?<!\b[ie]\.[eg]\.)\s+(?=[A-Z\d(\"“])"
)
_CLAUSE_END = re.compile(
    r"(?i);\s+(?:and\s+)?|,?\s+(?:and|while|whereas|but)\s+(?=(?:an?|the|on|for|each|every|at|if|in|when)\s)"
)
_RUN_ON = re.compile(r"\s[A-Z][a-z]+(?:\s\w+){0,3}\s(?:will|shall|may|must|should)\b")
_ADJECTIVES = ("ordinal", "filler", "measure", "outside", "own", "role", "due", "aside", "dash", "wrap", "cover")
_COUNTERS = ("number", "article", "times")
_INCIDENT_NOUN = r" ?(?:fires?|calls?|incidents?|emergenc\w+|alarms?|responses?|assignments?|box(?:es)?|accidents?|crash\w*|runs?|events?|operations?|{group}|packages?|or (?:\w+ )?fires?)\b"  # noqa: E501
_SINGLES_OUT = r"\b(?:closest|nearest|next|duty|due|additional|extra)\b"
_MOST_NAME_WORDS = 3


def sentences(text: str, lexicon: Lexicon) -> list[str]:
    """The sentences, with those that make two assignments cut in two."""
    found = []
    for sentence in _SENTENCE_END.split(text):
        start = 0
        for _, end in mentions(sentence, lexicon):
            if _RUN_ON.match(sentence, end):
                found.append(sentence[start:end])
                start = end + 1
        sentence, start = sentence[start:], 0
        for joint in _CLAUSE_END.finditer(sentence) if lexicon.tokenize.has_unit_word(sentence) else ():
            before, after = sentence[start : joint.start()], sentence[joint.end() :]
            lead, units, _ = split_at_units(after, lexicon)
            own_subject = find_level(lead, in_sentence=True)[0] or says("assigns", lead)
            if units and own_subject and ";" not in lead and split_at_units(before, lexicon)[1]:
                found.append(before)
                start = joint.end()
        found.append(sentence[start:])
    return found


def mentions(text: str, lexicon: Lexicon) -> list[tuple[int, int]]:
    """The spans that count or name units: "two engines", "Ladder 4", "the nearest medic"."""
    if not lexicon.tokenize.has_unit_word(text) and not re.search(r"\d[A-Z]|[A-Z]-?\d", text):
        return []
    tokens = [token for token in lexicon.tokenize(text) if token.kind != "wrap"]
    spans = []
    for index, token in enumerate(tokens):
        if token.kind == "aside" and (inner := mentions(token.text[1:].rstrip(")]"), lexicon)) and not spans:
            if inner[0][0] == 0 and not says("permits", token.text):
                spans.append((token.start + 1, token.start + 1 + inner[-1][1]))
        if token.kind != "unit" or not token.meanings or pattern(_INCIDENT_NOUN).match(text, token.end):
            continue
        after = tokens[index + 1 : index + 3]
        numbered = next(
            (
                each
                for each in after
                if each.kind in ("number", "code", "times") and after[0].kind in ("number", "code", "times", "dash")
            ),
            None,
        )
        numbered = after[0] if after and re.fullmatch(r"\(\d\)", after[0].text) else numbered
        start = _counted_from(tokens, index, text)
        if start is None and after and after[0].kind == "from_each":
            start = token.start
        if numbered and text[token.start : numbered.end] in lexicon.signals:
            continue
        if numbered and pattern(r" (?:responses?|signals?)\b").match(text, numbered.end):
            continue
        if start is not None or numbered:
            spans.append((_named_from(tokens, index) if start is None else start, (numbered or token).end))
    return spans


def _counted_from(tokens: list[Token], index: int, text: str) -> int | None:
    names = 0
    for at in range(index - 1, max(index - 8, -1), -1):
        token = tokens[at]
        if re.fullmatch(r"\(\d+\)", token.text) and not (at and tokens[at - 1].kind == "number"):
            return token.start
        if token.kind in _COUNTERS and not (
            at
            and tokens[at - 1].kind in ("unit", "station")
            and tokens[at - 1].end + 1 >= token.start
            and not tokens[index].plural
            and not _is_counted(tokens, at - 1)
        ):
            return token.start if not says("people_or_measure", text[token.end : tokens[index].start]) else None
        if (
            pattern(r"closest|nearest").fullmatch(token.text)
            and not tokens[index].plural
            and (not at or tokens[at - 1].kind not in ("filler", *_COUNTERS))
        ):
            return token.start
        names += token.kind == "word"
        if (
            token.kind not in (*_ADJECTIVES, "word")
            or names > _MOST_NAME_WORDS
            or (says("assigns", token.text) and token.kind == "word")
        ):
            break
        if token.text.casefold() == "the":
            sent = at > 0 and pattern(r"adds?|plus|send|respond|dispatch|mobili[sz]e").fullmatch(tokens[at - 1].text)
            singled = pattern(_SINGLES_OUT).search(text, token.end, tokens[index].end)
            return token.start if (sent or singled) and not tokens[index].plural else None
    return None


def _is_counted(tokens: list[Token], index: int) -> bool:
    return index > 0 and tokens[index - 1].kind in _COUNTERS


def _named_from(tokens: list[Token], index: int) -> int:
    """Takes in the agency of "Elm Grove Engine 2", but not the first word of "Send Engine 2"."""
    while index > 1 and tokens[index - 1].kind == "word" and tokens[index - 1].text.istitle():
        index -= 1
    return tokens[index].start


def split_at_units(text: str, lexicon: Lexicon) -> tuple[str, str, str]:
    """The words before the list of units, the list, and the words after it. With no list, all is the first."""
    spans = mentions(text, lexicon)
    if not spans:
        return text, "", ""
    verbs = [
        verb
        for verb in pattern(r"\b(?:{assigning_verb}|is|are|be)\b").finditer(text)
        if not any(a <= verb.start() < b for a, b in spans)
    ]
    for verb in verbs[:1]:
        before, after = [s for s in spans if s[1] <= verb.start()], [s for s in spans if s[0] >= verb.start()]
        if after and all(re.match(r"(?i)an?\s", text[start:]) for start, _ in before):
            spans = after  # In "A water rescue gets two boats", the rescue is the incident.
    start, end = _with_bare_units(text, spans, lexicon)
    if text[start - 1 : start] == "(":
        closing = text.find(")", start)
        end = closing if closing > 0 else len(text)
        return text[: start - 1], text[start:end], text[end + 1 :]
    rest = text[end:]
    cut = pattern(
        r"\b(?:(?:will|shall|must|is|are|to be|and moves?|answers?|handles) |respond|go(?:es)? |turns? out|rolls? |attend)|(?<=[a-z)\d],) (?:which|who|unless)\b|\b(?:to|on|for|at) (?!the scene|the fire\b|scene|cover|fill|stand|rit\b|ric\b)"
    ).search(re.sub(r"\([^)]*\)", lambda found: "_" * len(found[0]), rest))
    end += cut.start() if cut else len(rest)
    return text[:start], text[start:end].strip(" .,"), text[end:]


def _with_bare_units(text: str, spans: list[tuple[int, int]], lexicon: Lexicon) -> tuple[int, int]:
    """Widens the list over units with no count that are listed with it, as in "the chief and two engines"."""
    start, end = spans[0][0], spans[-1][1]
    tokens = lexicon.tokenize(text)
    glue = ("comma", "joiner", "filler", "wrap", "add", "addition", "either", "slash")
    for before, token in reversed(list(pairwise(tokens))):
        if token.start == start and before.kind in ("unit", *glue):
            earlier = [each for each in tokens if each.end <= start]
            while earlier and earlier[-1].kind in glue:
                earlier.pop()
            listed = earlier and earlier[-1].kind == "unit" and before.kind == "joiner"
            start = earlier[-1].start if listed else start
    for token in tokens:
        if token.start >= end:
            if token.kind not in ("unit", "number", "aside", "article", *glue):
                break
            end = token.end if token.kind in ("unit", "number", "aside") else end
    return start, end
