"""Fire-service language, kept as data in the TOML files beside this one."""

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from runcard.patterns import compiled
from runcard.schema.card import UnitType
from runcard.schema.names import words


class Kind(NamedTuple):
    """What a unit word means."""

    type: UnitType
    subtype: str | None = None


class UnitWords(NamedTuple):
    """The tables of units.toml, which explains each."""

    words: dict[tuple[str, ...], Kind]
    nouns: frozenset[str]
    numbered: dict[str, UnitType]
    letters: dict[str, list[UnitType]]
    usual_letters: frozenset[str]


def load(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8"))


_UNITS, _PLACES, _PHRASES = load("units"), load("places"), load("phrases") | load("sentences")

UNITS = UnitWords(
    words={
        words(word): Kind(unit_type, None if subtype == "-" else subtype)
        for unit_type, subtypes in _UNITS["words"].items()
        for subtype, listed in subtypes.items()
        for word in listed
    },
    nouns=frozenset(_UNITS["nouns"]),
    numbered=_UNITS["numbered"],
    letters=_UNITS["letters"],
    usual_letters=frozenset(_UNITS["usual_letters"]),
)
PLACE_ENDINGS = tuple(_PLACES["endings"])
PLACE_PREFIXES = frozenset(_PLACES["prefixes"])
PLACE_SUFFIXES = frozenset(_PLACES["suffixes"])
ORGANISATION_WORDS = frozenset(_PLACES["organisation"])
REGIONS = frozenset(_PLACES["regions"])
SPELT_OUT: dict[str, str] = _PLACES["spelt_out"]
EDGE_MARKS = " \n.:;*#"
"""These may stand round a text that is just a phrase."""

_REMEMBERED = 16384
"""A cell is asked the same thing by several layouts, and cards repeat their words."""
_REFERENCE = compiled(r"\{([a-z_]+)\}")
_SPACE_OR_CLASS = compiled(r"\[(?:\\.|[^\]\\])*\]| \?| ")


def template_of(name: str) -> str:
    return str(_PHRASES[name]["pattern"])


@cache
def expand(template: str) -> str:
    """The regular expression for a template, in which {name} is a phrase and a space is any white space."""
    spaced = _SPACE_OR_CLASS.sub(_any_space, template)
    return _REFERENCE.sub(lambda found: f"(?:{expand(template_of(found[1]))})", spaced)


def _any_space(found: re.Match[str]) -> str:
    return {" ": r"\s+", " ?": r"\s*"}.get(found[0]) or found[0].replace(" ", r"\s")


@cache
def pattern(template: str) -> re.Pattern[str]:
    """Compiled when first used: most documents need only some of the phrases."""
    return compiled(expand(template), re.I)


@cache
def phrase(name: str) -> re.Pattern[str]:
    return pattern(rf"(?<!\w){{{name}}}(?!\w)")


@cache
def lower_case_pattern(template: str) -> re.Pattern[str]:
    """For text from `lower_case`. Quicker to compile and to match than `pattern`, which has to ignore case."""
    return compiled(expand(template))


@cache
def lower_case_phrase(name: str) -> re.Pattern[str]:
    return lower_case_pattern(rf"(?<!\w){{{name}}}(?!\w)")


def lower_case(text: str) -> str:
    """With each letter still in its place."""
    return text.replace("İ", "i").lower()  # The one letter that would grow longer.


@lru_cache(maxsize=_REMEMBERED)
def says(name: str, text: str) -> bool:
    return lower_case_phrase(name).search(text.lower()) is not None


@lru_cache(maxsize=_REMEMBERED)
def is_just(name: str, text: str) -> bool:
    return lower_case_phrase(name).fullmatch(text.strip(EDGE_MARKS).lower()) is not None


def opens_with(text: str, *names: str) -> bool:
    """Whether its first words are one of the phrases."""
    word = compiled(r"\w").search(lower := text.lower())
    return word is not None and any(lower_case_phrase(name).match(lower, word.start()) for name in names)
