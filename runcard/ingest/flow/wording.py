"""What the look of a piece of text says about it, whatever its subject."""

import re

from runcard.patterns import compiled

BULLETS = "•◦▪▫■□●○‣⁃·∙➢➤►▶❖◆"
NUMBER_WORDS = "one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve"
_LETTER = r"(?:\d{1,3}|[A-Za-z]|[IVX]{2,5}|[ivx]{2,5})"
NUMBERING = rf"(?:\({_LETTER}\)|{_LETTER}(?:\)\.?|\.)|\d{{1,3}}(?:\.\d{{1,3}})+\.?)"
"""A typed list number: 1. a) (iv) 2.3.1"""
MARKER = rf"(?:[{BULLETS}*+o§–—-]|{NUMBERING})"

_COUNT = compiled(r"\d{1,3}(?:[.,]0+)?\**|[xX✓✔]")
_UNFINISHED = compiled(
    rf"(?:[,&+/(]|\b(?:and|or|of|the|an|with|plus|to|for|from|by|at|shall|will)|(?-i:\ba)"
    rf"|(?:,|\b(?:and|or|plus|add|with|of)) (?:{NUMBER_WORDS})|\b(?:{NUMBER_WORDS}) \(\d+\))$",
    re.IGNORECASE,
)
_MARKED = compiled(rf"{MARKER}\s")


def is_count(text: str) -> bool:
    """A small number or a tick on its own, as in the body of a matrix."""
    return bool(_COUNT.fullmatch(text.strip()))


def is_unfinished(text: str) -> bool:
    """Whether a line stops where no sentence or entry could."""
    found = _UNFINISHED.search(text[-30:])
    return bool(found and not found[0].istitle()) or text.count("(") > text.count(")")


def has_marker(text: str) -> bool:
    return bool(_MARKED.match(text))


def starts_lower(text: str) -> bool:
    return text[:1].islower() and not has_marker(text)
