"""What a column's header says that the column is for."""

from functools import lru_cache
from typing import Literal, NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from runcard.normalize.phrases.entry import Slot
from runcard.normalize.phrases.levels import LevelName, level_label
from runcard.normalize.phrases.lexicon import Lexicon
from runcard.normalize.phrases.naming import due_numbers, role_name, station_name
from runcard.normalize.phrases.tokens import Token, flat, without_marks
from runcard.normalize.vocabulary import EDGE_MARKS, UNITS, Kind, is_just, pattern, says
from runcard.normalize.vocabulary.openings import PhraseIndex
from runcard.patterns import compiled
from runcard.schema.names import fold

Purpose = Literal[
    "level", "incident", "code", "area", "units", "order", "quantity", "agency", "mode", "priority",
    "note", "aside", "total", "staffing", "alternate", "qualifier", "place", "unknown",
]  # fmt: skip

_PLAIN_HEADERS: dict[str, Purpose] = {
    "level_header": "level",
    "code_header": "code",
    "mode_header": "mode",
    "priority_header": "priority",
    "incident_header": "incident",
    "area_header": "area",
    "order_header": "order",
    "quantity_header": "quantity",
    "agency_header": "agency",
    "note_header": "note",
}
_PLAIN_INDEX = PhraseIndex(list(_PLAIN_HEADERS))
_LETTER = compiled(r"[^\W\d]")
_SINGLE_WORDS = [name[0] for name in UNITS.words if len(name) == 1 and len(name[0]) > 4]
_LONGEST_HEADER = 120


class Header(NamedTuple):
    purpose: Purpose = "unknown"
    slot: Slot = Slot()
    directs: bool = False
    """Whether it says scene or cover."""
    level: LevelName | None = None
    plain: bool = False
    """Whether it has no words but those of a header."""
    run_together: bool = False
    """Whether its type is in doubt: two with nothing between them, or an unknown kind of truck."""


def read_header(text: str, lexicon: Lexicon) -> Header:
    text = without_marks(text)
    if len(text) > _LONGEST_HEADER or not _LETTER.search(text):
        return Header()
    bare = (compiled(r"\s*\(.*?\)").sub("", text).strip() or text) if "(" in text else text
    for name in _PLAIN_INDEX.opened_by(bare.lstrip(EDGE_MARKS).lower()):
        if is_just(name, bare) or ("/" in bare and all(is_just(name, part) for part in bare.split("/"))):
            return Header(_PLAIN_HEADERS[name], plain=True)
    if pattern(
        r"(?:\w+\.? ){0,2}{staffing}(?: (?:per|by|of|for|on)(?: each)?)?(?: \w+){0,2}\W*"
        r"|(?:\w+ ){0,3}of (?:{staffing}|members)\W*|(?:min\w*\.?|total) members"
    ).fullmatch(bare):
        return Header("staffing", plain=True)
    if fold(bare) == "water supply":
        return Header("units", Slot(kinds=(Kind("tanker"),)), plain=True)
    if pattern(
        r"totals?(?: (?:units?|apparatus|vehicles|appliances|resources|companies))?\W*|(?:all )?units total"
    ).fullmatch(bare):
        return Header("total", plain=True)
    if is_just("special_header", bare.split("/")[0]) and not lexicon.tokenize(bare)[-1].meanings:
        return Header("units", Slot(special=True), plain=True)
    if is_just("units_header", bare) and not level_label(text)[0] and bare == text:
        return Header("units", plain=True)
    if is_just("cover_header", bare):
        return Header("units", Slot(destination="cover"), directs=True, plain=True)
    if is_just("alternate_header", bare):
        return Header("alternate", plain=True)
    if says("list_heading", text) and not says("further_alarms", text):
        return Header("aside")
    level, rest = level_label(text)
    if level and (not rest or says("header_filler", rest) or rest.startswith("(")) and not says("due", text):
        return Header("units", level=level, plain=True)
    if named := compiled(r"(?i)sta|hall|firehouse").search(bare) and pattern(
        r"(?:{cover} |to )?((?!{cover}|{own}|{link}\b|fire\b)[^\W\d]+ (?:station|sta|hall|firehouse))\.?(?: {cover})?"
    ).fullmatch(bare):
        directs = says("cover", bare) or named.start(1) > 0
        return Header("units", Slot(destination="cover" if directs else "scene", covers=named[1]), directs, plain=True)
    header = _from_tokens(text, lexicon)
    if says("aside_header", text) and not header.slot.kinds:
        return Header("aside", plain=is_just("aside_header", bare))
    if header.purpose == "unknown" and "/" in bare:
        return next((each for part in bare.split("/") if (each := read_header(part, lexicon)).plain), header)
    return header


def _from_tokens(text: str, lexicon: Lexicon) -> Header:
    slot, directs, plain, alternate = Slot(), False, True, False
    run_together = False
    tokens = _opened(lexicon.tokenize(text), text, lexicon)
    for index, (token, bracketed) in enumerate(tokens):
        before = tokens[index - 1][0] if index else None
        kinds = token.meanings[:1] or _kinds_of_word(token, alone=len(tokens) == 1)
        if kinds and not (bracketed and slot.kinds):
            run_together |= bool(
                before and before.kind == "word" and compiled(r"(?i)trucks?").fullmatch(token.text) and not plain
            )
            run_together |= bool(
                before and before.kind == "unit" and slot.kinds and kinds[0].type != slot.kinds[-1].type
            )
            slot = slot._replace(kinds=tuple(dict.fromkeys((*slot.kinds, *kinds))))
        elif token.kind in ("scene", "cover") or (token.kind == "toward" and says("cover", token.text)):
            slot, directs = slot._replace(destination="scene" if token.kind == "scene" else "cover"), True
        elif token.kind in ("transfer", "from_cover"):
            slot, directs = slot._replace(destination="scene", from_cover=True), True
        elif token.kind == "station":
            slot = slot._replace(covers=slot.covers or station_name(token.text))
            if before and before.kind == "toward":
                slot, directs = slot._replace(destination="cover"), True
        elif token.kind == "number" and before and before.kind in ("cover", "toward"):
            slot = slot._replace(covers=station_name(token.text))
        elif (
            token.kind == "word"
            and directs
            and not (bracketed or slot.covers)
            and _is_station_name(token, tokens[index + 1 :], slot)
        ):
            slot = slot._replace(covers=text[token.start :])
            break
        elif token.kind == "number" and before and before.kind == "unit" and not bracketed:
            slot = slot._replace(vehicle=flat(text[before.start : token.end]))
        elif token.kind == "role":
            slot = slot._replace(role=role_name(token.text))
        elif token.kind in ("due", "ordinal"):
            slot = slot._replace(due=token.number or due_numbers(token.text)[0])
        elif token.kind in ("outside", "own"):
            slot = slot._replace(outside=token.kind == "outside")
        elif token.kind == "condition" and says("firm_condition", text[token.start :]):
            slot = slot._replace(condition=flat(text[token.start :]).strip("()"))
            break
        elif token.kind == "either" and index == 0:
            alternate = True
        elif token.kind in ("word", "number", "code", "verb", "phone", "times", "notify", "recall") and not bracketed:
            plain &= token.kind == "word" and (
                is_just("header_filler", token.text) or is_just("special_header", token.text)
            )
    if slot.destination == "cover" and slot.vehicle and not slot.covers and compiled(r"(?i)\bco").search(slot.vehicle):
        slot = slot._replace(covers=station_name(slot.vehicle), vehicle=None)
    if not slot.kinds and says("special_header", text) and plain and not directs:
        slot = slot._replace(special=not is_just("units_header", text))
    said = (
        slot != Slot()
        or directs
        or (plain and (says("units_header", text) or says("own", text) or says("special_header", text)))
    )
    return (
        Header("alternate" if alternate else "units", slot, directs, plain=plain, run_together=run_together)
        if said
        else Header()
    )


def _is_station_name(word: Token, after: list[tuple[Token, bool]], slot: Slot) -> bool:
    """The last words of "Cover Main" or "Cover North House"."""
    plain = is_just("header_filler", word.text) or says("not_a_name", word.text)
    ends = len(after) < 3 and all(each.kind == "word" and not bracketed for each, bracketed in after)
    return slot.destination == "cover" and ends and not plain and not word.text.islower()


def _opened(tokens: list[Token], text: str, lexicon: Lexicon) -> list[tuple[Token, bool]]:
    """The tokens with brackets opened, and for each whether it stood in brackets."""
    opened = []
    for token in tokens:
        inner = lexicon.tokenize.within(text, token.start + 1, token.end - 1) if token.kind == "aside" else None
        opened += [(token, False)] if inner is None else [(each, True) for each in inner]
    return opened


def _kinds_of_word(token: Token, *, alone: bool) -> tuple[Kind, ...]:
    """A header may be a mistyped unit word, or letters and words that would elsewhere need a number."""
    if token.kind not in ("word", "utility"):
        return ()
    word = fold(token.text)
    if word.removesuffix("s") in UNITS.numbered and alone and word != "support":
        return (Kind(UNITS.numbered[word.removesuffix("s")]),)
    if alone and token.text.isupper() and word in UNITS.letters:
        return tuple(map(Kind, UNITS.letters[word][:1]))
    return _mistyped(word) if len(word) > 5 else ()


@lru_cache(maxsize=4096)
def _mistyped(word: str) -> tuple[Kind, ...]:
    close = process.extractOne(word.removesuffix("s"), _SINGLE_WORDS, scorer=OSA.distance, score_cutoff=1)
    return (UNITS.words[(close[0],)],) if close and close[0][0] == word[0] else ()
