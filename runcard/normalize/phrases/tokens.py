"""Text -> tokens: numbers, unit words, fire-service phrases and everything else."""

import re
from collections.abc import Container, Iterable
from functools import lru_cache
from typing import NamedTuple

from runcard.normalize.vocabulary import (
    PLACE_PREFIXES,
    PLACE_SUFFIXES,
    UNITS,
    Kind,
    lower_case,
    lower_case_phrase,
    pattern,
    phrase,
    says,
)
from runcard.normalize.vocabulary.openings import PhraseIndex
from runcard.patterns import compiled
from runcard.schema.card import UnitType
from runcard.schema.names import CARDINALS, ORDINALS, fold, words

WRAP = "\v"
"""Stands for a line break that may be only a wrap. A break that the author made stays a newline."""


DUE_STATIONS = ("due", "stations")
"""The local word for what each station of a running order sends."""


class Token(NamedTuple):
    kind: str
    """A group of _SIGNS, a name in _PHRASES, or: unit, code, word."""
    text: str
    start: int
    end: int
    number: int | None = None
    meanings: tuple[Kind, ...] = ()
    """For a unit: what it is. Letters such as "T" may have several meanings."""
    plural: bool = False


PHONE = r"(?:1[-. ])?(?:\(\d{3}\)\s?|\d{3}[-./]\s?)?\d{3}[-.]\s?\d{4}(?!\d)|\(?0\d{1,4}\)? \d{3,4} ?\d{3,4}(?!\d)"
MARK = r"see\s*\(\w{1,2}\)|\[\^[^\]\s]{1,8}\]|\[\d{1,2}\]|\((?:see\s+)?note\s*#?\w{1,2}\)|(?:see\s+)?note\s*(?:\(\w{1,2}\)|#?\d{1,2}\b|(?<=\s)[a-z]\b)|\*+|†+|‡+"  # noqa: E501
MARKS = compiled(rf"(?=[sn\[(*†‡])(?:{MARK})", re.I)
_SIGNS = compiled(
    rf"""(?P<space>[^\S\n{WRAP}]+|["“”_])|(?P<line>\s*\n\s*)|(?P<wrap>\v)
    |(?P<stop>[;•·▪|]|\.(?=\s|$))|(?P<comma>[,&])|(?P<add>\+)|(?P<slash>/)|(?P<dash>[-‐-―−]+>?|→)|(?P<colon>[:=])
    |(?P<hours>(?:0\d[03]0|\d\d?:[03]0|\d\d?\s?[ap]m)\s*(?:[-–]|to)\s*(?:\d{{4}}|\d\d?:\d\d|\d\d?\s?[ap]m)
        |[12]\d[03]0\s*(?:[-–]|to)\s*0\d[03]0)
    |(?P<phone>(?-x:{PHONE})(?:,?\s*(?:dial\s+)?(?:ext|x)\.?\s*\d+)?)
    |(?P<mark>{MARK.replace("#", "[#]")})
    |(?P<aside>\((?:[^()]|\([^()]*\))*(?:\)|$)|\[[^\[\]]*\])
    |(?P<measure>\d[\d,.]{{0,8}}\s*-?(?:['’′](?!\w)|(?:ft|feet|foot|gal|gallons?|gpm|lpm|litres?|metres?|mhz|secs?|seconds)\b\.?)
        (?:\s+(?:tl|rm|mm)\b)?|\d{{2,3}}\.\d{{2,}}|4x4|24[-\s]?(?:hr|hour)s?\b|\d{{1,2}}/(?:\d{{1,2}}/\d{{2,4}}|\d{{4}})
        |(?:(?:route|rte|highway|hwy|interstate|exit)\.?\s?|i-)\d{{1,3}}[a-z]?\b
        |\d{{2,5}}\s(?:[NSEW]\.?\s)?(?:\w+\s){{1,2}}(?:st|street|rd|road|ave|avenue|blvd|drive|lane|ln|hwy|pkwy)\b\.?)
    |(?P<query>\?+)
    |(?P<times>[x×]\s?\d{{1,2}}(?![\w-])|\d{{1,2}}\s?[x×](?![^\W\d_]))
    |(?P<tick>[✓✔√☑☒✗✘●■✅\uf0fc]|(?:x|y|yes)(?![\w.'’-]))
    |(?P<ordinal>\d{{1,2}}(?:st|nd|rd|th)\b)
    """,
    re.I | re.X,
)
_WORDS_IN_SIGNS = ("see", "note", "route", "rte", "highway", "hwy", "interstate", "exit", "i-", "x", "y")
"""The only letters with which one of _SIGNS opens."""
# In order of precedence between matches of one length.
_PHRASES = [
    "transfer",
    "from_cover",
    "from_each",
    "stays",
    "same_as",
    "role",
    "due",
    "station",
    "group",
    "bundle",
    "outside",
    "scene",
    "cover",
    "cold",
    "hot",
    "recall",
    "notify",
    "activate",
    "utility",
    "channel",
    "condition",
    "open_count",
    "own",
    "toward",
    "instruction",
    "summon",
    "either",
    "joiner",
    "addition",
    "article",
    "verb",
    "filler",
]
_INDEX = PhraseIndex(_PHRASES)
_COMMANDS = ("cover", "toward", "notify", "recall", "activate", "summon", "instruction")
_NUMBER = compiled(r"#?\s?(\d{1,6})(?:\.0+)?(?![\d])")
_CALL_SIGN = compiled(r"\d{1,3}-?[A-Za-z]{1,3}-?\d{1,4}\b|\d{1,3}-\d{1,3}(?:-\d{1,2})?\b(?![ ]*[-–])")
_BEFORE_A_REMARK = compiled(r"\d{1,3}-\d{1,3}(?= [-–] [^\W\d])")
_WORD = compiled(r"[A-Z]\.(?:[A-Z]\.){1,5}|[^\W\d_]+(?:['’][^\W\d_]+|)")
_UNIT_PIECE = compiled(rf"([ {WRAP}]+|\.[ {WRAP}]*|[-/]{WRAP}?|)([^\W\d_]+|\d+|&)")
_NUMBER_NEXT = compiled(rf"\.?[ {WRAP}]*(?:[-#]|no\.)?[ ]?\d", re.I)
_CODE = compiled(r"[A-Za-z]{1,5}-?\d{1,4}[A-Z]?\b")
_PERSON = compiled(r":? (?:[A-Z]\. ?){1,2}[A-Z][A-Za-z]{2}")
"""Initials and a surname, which make the word before them a rank."""
_POSSESSIVE = compiled(r"['’][sS]\b")
_DISPATCH_CENTRE = compiled(r"E-?9-?1-?1(?= [a-z]| Cent| Disp| [-–] | Comm)|(?<=County )E-?911")
_AFTER_A_LETTER = frozenset({"or", "and", "plus", "if", "when", "only"})
_PLAIN_PLACE_SUFFIXES = PLACE_SUFFIXES - {"district", "hose", "county", "city", "town", "field", "rural", "airport"}
_LONGEST_ABBREVIATION = 5


@lru_cache(maxsize=16384)
def _phrases_opened_by(word: str) -> list[tuple[str, re.Pattern[str]]]:
    return [(name, lower_case_phrase(name)) for name in _INDEX.opened_by(word)]


def _starts_of(names: Iterable[tuple[str, ...]]) -> set[tuple[str, ...]]:
    return {name[:length] for name in names for length in range(1, len(name))}


def _first_words_of(names: Iterable[tuple[str, ...]]) -> set[str]:
    return {form for name in names for form in (name[0], f"{name[0]}s", f"{name[0][:-1]}ies")}


_USUAL_STARTS, _USUAL_FIRST_WORDS = _starts_of(UNITS.words), _first_words_of(UNITS.words)


class Tokenizer:
    def __init__(self, local: dict[tuple[str, ...], Kind], initials: Container[str] = ()) -> None:
        """`local` holds the words of the document's key and of the profile. They win over the vocabulary's."""
        self._local, self._initials = local, initials
        self._regional = {UNITS.words[name]: local[name] for name in local if name in (("rescue",), ("squad",))}
        """What a rescue or a squad is here. Their short forms follow."""
        usual = UNITS.words.items() if self._regional else ()
        short = {name: self._regional[kind] for name, kind in usual if kind in self._regional}
        self._units = UNITS.words | {name: kind for name, kind in short.items() if len(name) < 2} | local
        self._starts = _USUAL_STARTS | _starts_of(local)
        self._first_words = _USUAL_FIRST_WORDS | _first_words_of(local)
        self._has_due_stations = DUE_STATIONS in local
        self._seen: dict[str, list[Token]] = {}

    def __call__(self, text: str) -> list[Token]:
        if text not in self._seen:
            self._seen[text] = self.within(text, 0, len(text))
        return self._seen[text]

    def has_unit_word(self, text: str) -> bool:
        """A quick test that spares most prose from being tokenized. It errs towards yes."""
        for word in self._first_words.intersection(words(text)):
            if any((form,) in self._units or (form,) in self._starts for form in _singulars(word)):
                return True
        return self._has_due_stations and says("due_stations", text)

    def within(self, text: str, start: int, end: int) -> list[Token]:
        tokens: list[Token] = []
        text, at, before = text[:end], start, None
        lower = lower_case(text)
        while at < end:
            if text[at] == " ":
                at += 1
                continue
            if self._has_due_stations and (stations := phrase("due_stations").match(text, at)):
                token = self._due_stations(text, stations)
            elif word := _WORD.match(text, at):
                token = self._from_word(text, lower, word, before)
            else:
                token = _sign(text, lower, at) or self._figures(text, at, before)
            at = token.end
            if token.kind != "space":
                tokens.append(before := token)
        return tokens

    def _from_word(self, text: str, lower: str, word: re.Match[str], before: Token | None) -> Token:
        printed, (at, end) = word[0], word.span()
        small = lower[at:end]
        if lower.startswith(_WORDS_IN_SIGNS, at) and (sign := _sign(text, lower, at)):
            return sign
        if printed in self._initials:
            return Token("word", printed, at, end)
        if printed == "E" and (centre := _DISPATCH_CENTRE.match(text, at)):
            return Token("word", centre[0], at, centre.end())
        longest = _phrase(text, lower, at, small) if _phrases_opened_by(small) else None
        may_be_unit = small in self._first_words or not (printed.isascii() and printed.isalpha())
        if may_be_unit and (unit := self._unit(text, at, before)) and not (longest and longest.end > unit.end):
            longest = unit
        if longest and (longest.kind in _COMMANDS or not _starts_place(text, longest.end, word)):
            return longest
        return self._word(text, word, before)

    def _due_stations(self, text: str, stations: re.Match[str]) -> Token:
        """One token for "the first three stations", with "each send an engine" if that follows."""
        sends = pattern(r"(?:(?<!s)| (?:{modal} )?each) {agency_sends} (?:one|an?|1) ").match(text, stations.end())
        unit = self._unit(text, sends.end(), None) if sends else None
        end, meanings = (unit.end, unit.meanings) if unit else (stations.end(), (self._local[DUE_STATIONS],))
        return Token("unit", text[stations.start() : end], stations.start(), end, meanings=meanings)

    def _figures(self, text: str, at: int, before: Token | None) -> Token:
        sign = _CALL_SIGN.match(text, at) or (before and before.kind == "unit" and _BEFORE_A_REMARK.match(text, at))
        # "2-1 Engine" is a station and a count.
        if sign and not (sign[0][-2:] == "-1" and before is None and self._unit(text, sign.end() + 1, None)):
            return Token("code", sign[0], at, sign.end())
        if number := _NUMBER.match(text, at):
            return Token("number", number[0], at, number.end(), int(number[1]))
        return Token("space", text[at], at, at + 1)

    def _word(self, text: str, word: re.Match[str], before: Token | None) -> Token:
        at, end, lower = word.start(), word.end(), word[0].casefold()
        if lower in CARDINALS or lower in ("single", "pair"):
            return Token("number", word[0], at, end, CARDINALS.get(lower) or (2 if lower == "pair" else 1))
        if lower in ORDINALS:
            return Token("ordinal", word[0], at, end, ORDINALS[lower])
        if lower in UNITS.numbered and _NUMBER_NEXT.match(text, end):
            return Token("unit", word[0], at, end, meanings=self._kinds([UNITS.numbered[lower]]))
        glued = before and before.kind == "number" and before.end == at
        if lower in UNITS.letters and (glued or _has_figures(text, word, before)):
            return Token("unit", word[0], at, end, meanings=self._kinds(UNITS.letters[lower]))
        if len(word[0]) <= 4 and (word[0].isupper() or word[0].islower()) and (code := _CODE.match(text, at)):
            return Token("code", code[0], at, code.end())
        if glued:
            return Token("unit", word[0], at, end)
        if text[end : end + 1] == "." and len(lower) <= _LONGEST_ABBREVIATION and text[end + 1 :].strip():
            end += 1
        return Token("word", text[at:end], at, end)

    def _kinds(self, types: list[UnitType]) -> tuple[Kind, ...]:
        kinds = [self._regional.get(kind, kind) for kind in map(Kind, types)]
        return tuple({kind.type: kind for kind in kinds}.values())

    def _unit(self, text: str, at: int, before: Token | None) -> Token | None:
        """The longest unit name that starts here."""
        name: tuple[str, ...] = ()
        best, end, slashed = None, at, None
        while (piece := _UNIT_PIECE.match(text, end)) and (name or not piece[1]):
            if "/" in piece[1] and best and best.end == end:
                slashed = best
            word = "and" if piece[2] == "&" else fold(piece[2]).replace(" ", "")
            end = piece.end()
            for form in _singulars(word):
                if (*name, form) in self._units and self._fits_case((*name, form), text, at, end, before):
                    plural = form != word
                    best = Token("unit", text[at:end], at, end, None, (self._units[(*name, form)],), plural)
                    break
            name = (*name, word)
            if name not in self._starts:
                break
        if best and slashed and slashed.meanings[0].type != "support" and not _NUMBER_NEXT.match(text, best.end):
            return slashed  # "Engine/Tanker 5" is one vehicle; "1 engine/tanker" is a choice.
        if best and best.text.startswith("fire") and compiled(r"fire\s[A-Z]").match(best.text):
            return None  # "On a working fire Engine 3 responds."
        if best and pattern(r"(?:['’]s)? {thing_of_unit}\b").match(text, best.end):
            return None  # A boat ramp is not a boat.
        if best and best.meanings[0].type == "chief" and _PERSON.match(text, best.end):
            return None
        return best and self._with_generic_noun(best, text)

    def _fits_case(self, name: tuple[str, ...], text: str, at: int, end: int, before: Token | None) -> bool:
        """A key's "A" is an ambulance in "1A" and "A 2", but not in "A tanker"."""
        if name not in self._local or len(name) > 1 or len(name[0]) > 2:
            return True
        if before and before.kind in ("number", "times", "slash") and at - before.end <= 1:
            return before.end == at or text[at:end].isupper()
        word = compiled(r"[. ]+([^\W\d]+)").match(text[end:])
        return text[at:end].isupper() and (
            not word or word[1] in _AFTER_A_LETTER or (word[1].isupper() and words(word[1]) in self._local)
        )

    def _with_generic_noun(self, token: Token, text: str) -> Token:
        end, plural, kind = token.end, token.plural, token.meanings[0]
        end += 2 * bool(_POSSESSIVE.match(text, end))
        if text[end : end + 1] == "." and len(token.text.split()[-1]) < _LONGEST_ABBREVIATION:
            end += bool(compiled(r"\.(?:\s*$|\s*[\d#(/,]| *[-–&+*] |\s+[a-z])").match(text[end:]))
        while (piece := _UNIT_PIECE.match(text, end)) and piece[1].strip(f" {WRAP}") == "" and not plural:
            word = piece[2].casefold()
            noun = next((form for form in _singulars(word) if form in UNITS.nouns), None)
            own_name = noun in ("truck", "officer", "car") and kind.type in ("engine", "ladder", "ambulance")
            is_next_vehicle = noun == "car" and WRAP in piece[1] and _NUMBER_NEXT.match(text, piece.end())
            if not noun or own_name or (is_next_vehicle and kind.type != "chief"):
                break
            end, plural = (
                piece.end() + bool(noun == "co" and compiled(r"\. ?\d").match(text[piece.end() :])),
                noun != word,
            )
        return Token("unit", text[token.start : end], token.start, end, None, token.meanings, plural)


def _sign(text: str, lower: str, at: int) -> Token | None:
    sign = _SIGNS.match(text, at)
    if not sign or not (kind := sign.lastgroup):
        return None
    digits = compiled(r"\d+").search(sign[0]) if kind in ("times", "ordinal") else None
    token = Token(kind, sign[0], at, sign.end(), int(digits[0]) if digits else None)
    return (kind == "ordinal" and _phrase(text, lower, at, "")) or token


def _phrase(text: str, lower: str, at: int, word: str) -> Token | None:
    """The longest that opens with the word at `at`."""
    if at and (lower[at - 1].isalnum() or lower[at - 1] == "_"):
        lower = lower[at:].rjust(len(lower))  # A phrase may follow a number with no space.
    name, end = "", at
    for other, expression in _phrases_opened_by(word):
        if (found := expression.match(lower, at)) and found.end() > end:
            name, end = other, found.end()
    if not name:
        return None
    if "\n" in text[at:end] and name not in ("transfer", "from_cover", "group", "condition"):
        return _phrase(text, lower[: text.index("\n", at)], at, word)
    if name == "article" and (_NUMBER_NEXT.match(text, end) or not text[end:].strip()):
        return None
    return Token(name, text[at:end], at, end)


def _has_figures(text: str, letters: re.Match[str], before: Token | None) -> bool:
    """Whether letters have the count or the number that makes them a unit, as in "e2", "2 E" and "E 2"."""
    after = text[letters.end() :]
    counted = before and before.kind in ("number", "times", "slash") and not compiled(r"[.\s]+[^\W\d]").match(after)
    return bool(compiled(r"-?\d").match(after) or (letters[0].isupper() and (counted or _NUMBER_NEXT.match(after))))


def _starts_place(text: str, end: int, word: re.Match[str]) -> bool:
    """Cold Spring and Tower Hill are places."""
    after = end == word.end() and word[0][0].isupper() and len(word[0]) > 2 and _UNIT_PIECE.match(text, end)
    if not after or after[1] not in (" ", WRAP) or after[2].casefold() not in _PLAIN_PLACE_SUFFIXES:
        return False
    third = compiled(r" ([A-Z][a-z]+)").match(text[after.end() :])
    if after[2].casefold() in PLACE_PREFIXES and third and third[1] != "Fire" and words(third[1]) not in UNITS.words:
        return False  # That word starts the next name, as in "Engine Port Elm".
    return after[2][0].isupper() and not says("link", word[0])


def _singulars(word: str) -> list[str]:
    if word.endswith("ies"):
        return [word, word[:-3] + "y"]
    return [word, word[:-1]] if word.endswith("s") and len(word) > 2 else [word]


def flat(text: str) -> str:
    """The words on one line."""
    return " ".join(text.split())


def without_marks(text: str) -> str:
    """The words on one line, less their note marks."""
    return flat(MARKS.sub(" ", text))
