"""How the first word of a phrase can start, so that a word is tried against only the phrases that it could open."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from string import ascii_lowercase

from runcard.normalize.vocabulary import template_of
from runcard.patterns import compiled

_TOLD_APART = 5
"""An opening is so many of a word's letters, with spaces after a shorter word."""
_ANY = "."
_PIECE = compiled(
    r"((?:[a-z](?![?*+{]))+)|(\((?:\?<?[:=!])?)|(\{[a-z_]+\}|\[(?:\\.|[^\]\\])*\]|\\?.)((?:[?*+]|\{[\d,]+\})?)\??"
)
_NO_LETTER = compiled(r"\\[^a-zA-Z]|\\[sdW]|[^\w.]|\d|\[(?!\^)(?:[^\w\\]|\d|\\[sd])+\]")


class PhraseIndex:
    def __init__(self, names: list[str]) -> None:
        self._exact: dict[str, list[str]] = defaultdict(list)
        self._loose: list[tuple[str, re.Pattern[str]]] = []
        self._names = names
        for name in names:
            loose = sorted(each for each in _openings(name) if _ANY in each)
            if loose:
                self._loose.append((name, compiled("|".join(loose))))
            for opening in {each.ljust(_TOLD_APART) for each in _openings(name)}:
                self._exact[opening].append(name)

    def opened_by(self, text: str) -> list[str]:
        """The phrases that might match at the start of a lower-case text, in the order given. It errs towards more."""
        letters = text[:_TOLD_APART]
        word = letters.removesuffix(letters.lstrip(ascii_lowercase)).ljust(_TOLD_APART)
        exact = self._exact.get(word, [])
        loose = [name for name, expression in self._loose if expression.match(word) and name not in exact]
        return sorted(exact + loose, key=self._names.index) if loose else exact


@cache
def _openings(name: str) -> set[str]:
    return _group(_PIECE.finditer(template_of(name)))[0]


def _group(pieces: Iterator[re.Match[str]]) -> tuple[set[str], str]:
    """The openings of the alternatives up to the closing bracket, and how often the group repeats."""
    found, growing = set[str](), {""}
    for piece in pieces:
        letters, group, atom, repeat = piece.groups()
        if atom == ")":
            return found | growing, repeat
        if atom == "|":
            found |= growing
            growing = {""}
            continue
        if group:
            following, repeat = _group(pieces)
        if not growing or (group and group[-1] in "=!"):
            continue
        if not group:
            following = {letters} if letters else _atom(atom)
        if repeat and repeat != "?":
            following = {each.ljust(_TOLD_APART, _ANY) for each in following}
        if repeat and repeat.startswith(("?", "*", "{0", "{,")):
            following = following | {""}
        longer = {(start + more)[:_TOLD_APART] for start in growing for more in following}
        growing = {each for each in longer if len(each) < _TOLD_APART}
        found |= longer - growing
    return found | growing, ""


def _atom(atom: str) -> set[str]:
    if atom.startswith("{"):
        return _openings(atom[1:-1])
    if atom in ("^", "$"):
        return {""}
    if _NO_LETTER.fullmatch(atom):
        return {" " * _TOLD_APART}
    return {atom if "a" <= atom <= "z" else _ANY if atom == "[a-z]" else _ANY * _TOLD_APART}
