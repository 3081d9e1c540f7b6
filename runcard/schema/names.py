"""When two spellings are the same name. The plan's writers and its readers must agree on this."""

import re
import unicodedata
from functools import lru_cache
from itertools import filterfalse

_CARDINALS = (
    "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen "
    "seventeen eighteen nineteen twenty"
)
_ORDINALS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth "
    "fifteenth sixteenth seventeenth eighteenth nineteenth twentieth"
)
CARDINALS = {word: number for number, word in enumerate(_CARDINALS.split(), 1)}
ORDINALS = {word: number for number, word in enumerate(_ORDINALS.split(), 1)}

_WORD = re.compile(r"[^\W\d_]+|\d+(?:(?:st|nd|rd|th)\b|)")
_ASCII_WORD = re.compile(r"[a-z]+|[0-9]+(?:(?:st|nd|rd|th)\b|)")
_NO_HYDRANTS = re.compile(
    r"\b(?:(?:non?|not|without(?: an?y?)?|w/o|un|outside(?: of)?(?: the)?)[- ]?(?:fire )?hydrant(?:s|ed)?"
    r"|non[- ]?reticulated|(?:no|without) (?:municipal|town|city|public) water|hydrant(?:s|ed)?\W+no$)",
    re.I,
)
_HYDRANTS = re.compile(r"\b(?:hydrant(?:s|ed)?|reticulated)\b", re.I)


@lru_cache(maxsize=65536)
def words(text: str) -> tuple[str, ...]:
    """Lower-case words and numbers, without accents or punctuation."""
    if text.isascii():
        return tuple(_ASCII_WORD.findall(text.lower().replace("'", "")))
    text = "".join(filterfalse(unicodedata.combining, unicodedata.normalize("NFKD", text)))
    return tuple(_WORD.findall(text.casefold().replace("'", "").replace("’", "")))


@lru_cache(maxsize=65536)
def fold(text: str) -> str:
    return " ".join(words(text))


def in_order(letters: str, text: str) -> bool:
    """Whether the text holds each of the letters, one after another."""
    rest = iter(text)
    return all(letter in rest for letter in letters)


def ordinal_number(word: str) -> int | None:
    """2 for "2nd" or "second"."""
    digits = re.fullmatch(r"(\d{1,3})(?:st|nd|rd|th)", word)
    return int(digits[1]) if digits else ORDINALS.get(word)


def ordinal(number: int) -> str:
    ending = "th" if 10 <= number % 100 <= 20 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"


def split_water_supply(text: str) -> tuple[str | None, str]:
    """Returns "hydrant" or "non-hydrant" if the text says one, and the text without those words."""
    for name, pattern in (("non-hydrant", _NO_HYDRANTS), ("hydrant", _HYDRANTS)):
        if pattern.search(text):
            return name, pattern.sub(" ", text)
    return None, text


def vehicle_number(name: str) -> str:
    """What tells a vehicle from others of its type: "6" for "Ladder 6", "Truck 06" or "L-6"."""
    found = re.search(r"\d.*", name)
    return fold(found[0]).lstrip("0") if found else fold(name)
