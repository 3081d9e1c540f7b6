"""Whether what a dispatcher typed names what a document printed."""

from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache

from rapidfuzz.distance import OSA

from runcard.schema.card import Condition
from runcard.schema.names import split_water_supply, words

_FILLER = frozenset({"a", "an", "the", "of", "for", "to", "at", "in", "on", "is", "are", "and", "or", "into"})
_CONDITION_FILLER = frozenset({"if", "when", "where", "only", "upon", "as", "by", "area", "add", "unless", "per"})
_NEGATIONS = frozenset({"no", "non", "not", "without"})
_SHORTEST_TYPO = 6
_SPELT_OUT = {
    "bldg": "building", "w": "with", "wo": "without", "veh": "vehicle", "struct": "structure",
    "structural": "structure", "hq": "headquarters", "sta": "station", "stn": "station", "dist": "district",
    "res": "residential", "highrise": "high rise", "hazmat": "hazardous material", "requested": "request",
    "car": "vehicle", "auto": "vehicle", "wf": "working fire", "mvc": "mva", "rtc": "mva", "ric": "rit",
    "mci": "mass casualty",
}  # fmt: skip


class Fit(IntEnum):
    NONE = 0
    PART_WITH_TYPO = 1
    PART = 2
    TYPO = 3
    EXACT = 4


@lru_cache(maxsize=65536)
def key_words(text: str) -> tuple[str, ...]:
    """The words that tell names apart, in one spelling."""
    supply, rest = split_water_supply(text)
    spelt = [part for word in words(rest) for part in _SPELT_OUT.get(word, word).split()]
    last = len(spelt) - 1
    # A final "A" is a name, as in "Zone A".
    kept = [word for index, word in enumerate(spelt) if word not in _FILLER or (word == "a" and index == last)]
    return (*map(_singular, kept), *([supply] if supply else []))


def _singular(word: str) -> str:
    if word.isdigit():
        return word.lstrip("0") or "0"
    if len(word) > 4 and word.endswith("ies"):
        return word[:-3] + "y"
    return word[:-1] if len(word) > 3 and word.endswith("s") and not word.endswith("ss") else word


def _is_typo(one: str, other: str) -> bool:
    """One slip in a long word. North and South, or Inside and Outside, are further apart than that."""
    long_enough = max(len(one), len(other)) >= _SHORTEST_TYPO
    return long_enough and one.isalpha() and other.isalpha() and one[0] == other[0] and OSA.distance(one, other) == 1


def _denied(name: tuple[str, ...]) -> set[str]:
    """Words that a name has only after a negation: "Crash, No Injuries" is not named by "injuries"."""
    denied = {word for index, word in enumerate(name) if index and name[index - 1] in _NEGATIONS}
    return {word for word in denied if name.count(word) == 1}


def fit(asked: tuple[str, ...], name: tuple[str, ...]) -> Fit:
    if not asked or not name:
        return Fit.NONE
    if "".join(asked) == "".join(name) and not (asked[0].isdigit() and asked != name):
        return Fit.EXACT
    if (_denied(name) ^ _denied(asked)) & set(asked) & set(name):
        return Fit.NONE
    missing = [word for word in asked if word not in name]
    if not all(any(_is_typo(word, other) for other in name) for word in missing):
        return Fit.NONE
    if len(set(asked)) == len(set(name)):
        return Fit.TYPO
    return Fit.PART_WITH_TYPO if missing else Fit.PART


def best_fit(asked: str, names: Iterable[str]) -> Fit:
    return max((fit(key_words(asked), key_words(name)) for name in names), default=Fit.NONE)


def names_condition(asked: str, condition: Condition) -> bool:
    """Whether one `when` of a question names the condition."""
    typed = _condition_words(asked)
    # Of a condition that has names, a word or two of its text may say the opposite: "hydrant" of "no hydrant".
    for name in [*condition.names, *([condition.text] if len(typed) > 2 or not condition.names else [])]:
        printed = _condition_words(name)
        if fit(typed, printed) or (fit(printed, typed) and not _NEGATIONS & set(typed)):
            return True
    return False


def _condition_words(text: str) -> tuple[str, ...]:
    return tuple(word for word in key_words(text) if word not in _CONDITION_FILLER)
