"""When two names, written by different hands, mean the same thing."""

from runcard.resolve.matching import key_words
from runcard.schema.names import words

_AGENCY_FILLER = frozenset(
    {"fire", "department", "dept", "fd", "vfd", "vfc", "fpd", "volunteer", "county", "the", "of", "company", "co"}
)
_SPELT_OUT = {"n": "north", "no": "north", "s": "south", "so": "south", "e": "east", "w": "west", "jct": "junction"}


def squashed(text: str | None) -> str:
    """Letters and digits alone, so that case, punctuation and line breaks make no difference."""
    return "".join(words(text or ""))


def agency_key(name: str | None) -> str:
    """The same for "N. Elm Fire Dept." and "North Elm"."""
    said = words((name or "").replace("F.D", "FD"))
    return "".join(_SPELT_OUT.get(word, word) for word in said if word not in _AGENCY_FILLER) or "".join(said)


def station_key(name: str | None) -> tuple[str, ...]:
    """The same for "Sta. 4", "Station #4" and "4"."""
    said = key_words(name or "")
    return tuple(word for word in said if word.isdigit() or len(word) == 1) or tuple(w for w in said if w != "station")


def mentions(text: str | None, part: str) -> bool:
    """Whether the words of `part` stand together in `text`."""
    for split in (words, key_words):
        whole, wanted = split(text or ""), split(part)
        if wanted and any(whole[start : start + len(wanted)] == wanted for start in range(len(whole))):
            return True
    return False
