"""Spots unit words and numbers in text. It has no grammar, and shares only the word list with the parser."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path

from runcard.schema.names import CARDINALS, words

Span = tuple[int, int]
Types = frozenset[str]

_MOST_OF_A_KIND = 30
"""A larger number is a station or a vehicle, not a count."""

_WORD_LIST = Path(__file__).parents[2] / "normalize" / "vocabulary" / "units.toml"
_NUMBER_WORDS = CARDINALS | {"single": 1, "both": 2, "pair": 2}
_TOKEN = re.compile(r"\d+(?:st|nd|rd|th)\b|[^\W\d_]+(?:['’]s\b)?|\d+", re.I)
_STRETCH = re.compile(r"(?:[^,;&+ ]| (?! ))+")
_NOTE_MARK = re.compile(r"\[\^[^\]]*\]|\bnotes?\s*\(?\s*\d+\s*\)?|[*†‡]+", re.I)
_BRACKETED = re.compile(r"[(\[]\w[)\]]")
_NO_COUNT = re.compile(
    rf"{_NOTE_MARK.pattern}|(?:\(?\b\d{{3}}\)?[-. ]\s*)?\b\d{{3}}[-.]\s*\d{{4}}\b|\b\d+(?:[.:]\d+)+\b|\b\d+-11\b"
    r"|\b\d+[- ]?(?:['’′](?!s)|(?:ft|foot|feet|gal\w*|gpm|person\w*|people|firefighters?|members?|min\w*)\b)"
    r"|\b(?:boat|truck|bus)\s(?:launch|ramp|stop|route)",
    re.I,
)
_COUNT_BEFORE = re.compile(
    rf"(?<![\w#])(?<![a-z]-)(?P<number>\d{{1,2}}(?!\d|st\b|nd\b|rd\b|th\b)|(?:{'|'.join(_NUMBER_WORDS)})\b)"
    r"(?:\s*\(\d+\))?[\s)x×–—-]*(?:(?!(?:and|or|to|at|for|with|as|from|is|in|on|shall|will|may|can|must)\b)[a-z/-]+\s+){0,3}$",
    re.I,
)
_NAMES_A_PLACE = re.compile(r"\b(?:station|sta|stn|hall|company|co|box|district|dist|no|alarm|level)\W*$", re.I)
_NUMBER_AFTER = re.compile(r"[ #-]{0,2}\d+(?!\d|st\b|nd\b|rd\b|th\b)", re.I)
_EITHER = re.compile(r"\s*(?:compan(?:y|ies)\s+|units?\s+)?(?:/|or(?:\s+(?:an?|one|1))?)?\s*", re.I)
_SAID_IN_PASSING = re.compile(r"\b(rescue|squad)s?\b[^.;]{0,40}? (?:are|is|means?|refers? to) ([^.;,]+)", re.I)
_DEFINITION = re.compile(
    r"([^\W\d][\w/]*)[\"”']?(?:\s*[=:–—]\s*|\s+(?:-|is|are|means?|denotes?)\s+)(?=([^,;=\n]+))"
    r"|\b([A-Z][a-z]?[A-Z]{0,4})\s+(?=(\S+(?: [A-Z]?[a-z]\S+)*(?: \([^)]*\))?))",
)


@dataclass(frozen=True, slots=True)
class Mention:
    """A unit word, or several that offer a choice."""

    start: int
    end: int
    types: Types
    count: int | None
    """The number that stands before it."""
    plural: bool
    numbered: bool
    """Whether a number follows it, as in "Ladder 6"."""
    is_code: bool


def blanked(text: str, spans: Iterable[Span]) -> str:
    """The text with spaces in place of the spans, so that other spans still hold."""
    for start, end in spans:
        text = text[:start] + " " * (end - start) + text[end:]
    return text


@lru_cache(maxsize=16384)
def occurrences(part: str, text: str) -> list[Span]:
    """Where `part` stands in `text` as whole words, whatever the case and the line breaks."""
    lowered = "".join(char.lower()[0] for char in text)
    kept = [index for index, char in enumerate(lowered) if not char.isspace()]
    letters, wanted = (
        "".join(lowered[index] for index in kept),
        "".join(char.lower()[0] for char in "".join(part.split())),
    )
    spans: list[Span] = []
    found = letters.find(wanted) if wanted else -1
    while found >= 0:
        start, end = kept[found], kept[found + len(wanted) - 1] + 1
        whole = _is_edge(text, start) and _is_edge(text, end)
        if whole:
            spans.append((start, end))
        found = letters.find(wanted, found + (len(wanted) if whole else 1))
    return spans


def _is_edge(text: str, index: int) -> bool:
    pair = text[index - 1 : index + 1] if 0 < index < len(text) else ""
    return not (pair.isalpha() or pair.isdigit())


def without(text: str, parts: Iterable[str | None]) -> str:
    for part in sorted(filter(None, parts), key=len, reverse=True):
        text = blanked(text, occurrences(part, text))
    return text


def without_measures(text: str) -> str:
    """Phone numbers, lengths, crews and note marks hold digits that count no unit."""
    return blanked(text, [found.span() for found in _NO_COUNT.finditer(text)])


def note_marks(text: str) -> set[str]:
    """The footnotes that a cell cites, or may cite."""
    found = [each[0] for each in _NOTE_MARK.finditer(text)] + _BRACKETED.findall(text)
    return {re.sub(r"notes?|[\s()\[\]^]", "", each.lower()) for each in found}


def own_mark(text: str) -> str | None:
    """The mark that a footnote begins with."""
    found = _NOTE_MARK.match(text.lstrip()) or _BRACKETED.match(text.lstrip())
    return min(note_marks(found[0])) if found else None


def numbers(text: str) -> list[int]:
    found = (_value(token) for token in _TOKEN.findall(text))
    return [number for number in found if number is not None]


def _value(token: str) -> int | None:
    return int(token) if token.isdecimal() and len(token) < 10 else _NUMBER_WORDS.get(token.lower())


def _stem(word: str) -> str:
    if word.endswith("ies"):
        return word[:-3] + "y"
    return word[:-1] if word.endswith("s") and len(word) > 3 else word


@lru_cache(maxsize=16384)
def _key(text: str) -> tuple[str, ...]:
    return tuple(map(_stem, words(text)))


@cache
def _word_list() -> tuple[dict[tuple[str, ...], Types], dict[str, Types]]:
    """Types by unit word, and by the codes that mean a unit only beside a number."""
    listed = tomllib.loads(_WORD_LIST.read_text(encoding="utf-8"))
    phrases = {
        _key(word): frozenset([name])
        for name, kinds in listed["words"].items()
        for each in kinds.values()
        for word in each
    }
    codes = {word: frozenset([name]) for word, name in listed["numbered"].items()}
    return phrases, codes | {letters: frozenset(names) for letters, names in listed["letters"].items()}


class Lexicon:
    def __init__(self, keys: Iterable[str], local_words: Mapping[str, str]) -> None:
        """`keys` are the passages in which a document explains its own words."""
        phrases, codes = _word_list()
        self._phrases, self._codes = dict(phrases), dict(codes)
        self._longest = max(map(len, [*phrases, *map(_key, local_words)]))
        self._defined: set[str] = set()
        """The document's own codes. Printed just so, they need no number."""
        for word, types in [pair for key in keys for pair in self._definitions(key)]:
            if _key(word) in phrases:
                self._phrases[_key(word)] |= types
            else:
                self._codes["".join(_key(word))] = types
                self._defined.add(word)
        self._phrases |= {_key(word): frozenset([name]) for word, name in local_words.items()}

    def _definitions(self, key: str) -> Iterable[tuple[str, Types]]:
        for found in _DEFINITION.finditer(key):
            if meant := self.mentions(found[2] or found[4]):
                glossed = meant[1:2] if meant[0].types <= {"rescue", "squad"} and "(" in (found[2] or found[4]) else []
                yield found[1] or found[3], meant[0].types.union(*(each.types for each in glossed))
        for found in _SAID_IN_PASSING.finditer(key):
            yield found[1], self.types(found[2])

    def types(self, text: str, *, bare_codes: bool = False) -> Types:
        return frozenset().union(*(mention.types for mention in self.mentions(text, bare_codes=bare_codes)))

    def mentions(self, text: str, *, bare_codes: bool = False) -> list[Mention]:
        """`bare_codes` takes "E" or "Air" for a unit with no number beside it, as in a header."""
        text = without_measures(text)
        found: list[Mention] = []
        for start, end, types, is_code in self._unit_words(text):
            word, gap = text[start:end], text[found[-1].end if found else 0 : start]
            plural, numbered = len(word) > 3 and word[-1] in "sS", bool(_NUMBER_AFTER.match(text, end))
            is_a_cars = bool(found) and text[found[-1].start : found[-1].end].lower() == "car" and not plural
            count = None if is_a_cars and gap.strip().isdigit() else _count(gap)
            joined = bool(found and "\n" not in gap and _EITHER.fullmatch(gap))
            beside_number = numbered or gap[-1:].isdigit() or (count and word.isupper()) or (joined and "/" in gap)
            if is_code and not (bare_codes or beside_number or word in self._defined):
                continue
            if joined:
                found[-1] = replace(found[-1], end=end, types=found[-1].types | types, plural=plural, numbered=numbered)
            else:
                found.append(Mention(start, end, types, count, plural, numbered, is_code))
        return found

    def _unit_words(self, text: str) -> Iterator[tuple[int, int, Types, bool]]:
        """The longest known phrase at each place, and whether it is only a code."""
        for stretch in _STRETCH.finditer(text):
            tokens = list(_TOKEN.finditer(text, *stretch.span()))
            stems = tuple("".join(_key(token[0])) for token in tokens)
            index = 0
            while index < len(tokens):
                lengths = range(min(self._longest, len(tokens) - index), 0, -1)
                length = next((each for each in lengths if stems[index : index + each] in self._phrases), 0)
                if length:
                    types = self._phrases[stems[index : index + length]]
                    yield tokens[index].start(), tokens[index + length - 1].end(), types, False
                elif stems[index] in self._codes:
                    yield *tokens[index].span(), self._codes[stems[index]], True
                index += length or 1


def _count(before: str) -> int | None:
    found = _COUNT_BEFORE.search(before[-80:])
    if not found or _NAMES_A_PLACE.search(before[-80:][: found.start()]):
        return None
    value = _value(found["number"])
    return value if value is not None and value <= _MOST_OF_A_KIND else None
