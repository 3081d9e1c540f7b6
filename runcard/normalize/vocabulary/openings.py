"""How the first word of a phrase can start, so that a word is tried against only the phrases that it could open."""

import re
from collections.abc import Iterator
from functools import cache
from string import ascii_lowercase

from runcard.normalize.vocabulary import template_of
from runcard.patterns import compiled

_TOLD_APART = 5
_WORD_ENDS = " "
_ANYTHING = "…"
_ANY_LETTER = "."
"""Only at the start, as in "[a-z]ema"."""
_PIECE = compiled(
    r"((?:[a-z](?![?*+{]))+)|(\((?:\?<?[:=!])?)|(\{[a-z_]+\}|\[(?:\\.|[^\]\\])*\]|\\?.)((?:[?*+]|\{[\d,]+\})?)\??"
)
_NO_LETTER = compiled(r"\\[^a-zA-Z]|\\[sdW]|[^\w.]|\d|\[(?!\^)(?:[^\w\\]|\d|\\[sd])+\]")


class PhraseIndex:
    def __init__(self, names: list[str]) -> None:
        self._names = names
        self._found: dict[str, list[str]] = {}
        self._ranks: dict[str, list[int]] = {}
        for rank, name in enumerate(names):
            for opening in _openings(name):
                if _ANY_LETTER in opening and opening.endswith(_ANYTHING):
                    opening = _ANYTHING
                self._ranks.setdefault(opening if _is_whole(opening) else opening + _WORD_ENDS, []).append(rank)

    def opened_by(self, text: str) -> list[str]:
        """The phrases that might match at the start of a lower-case text, in the order given. It errs towards more."""
        letters = text[:_TOLD_APART]
        word = letters.removesuffix(letters.lstrip(ascii_lowercase))
        if word not in self._found:
            whole = (word + _WORD_ENDS)[:_TOLD_APART]
            starts = [whole[:end] + _ANYTHING for end in range(len(whole))]
            starts += [_ANY_LETTER * skipped + whole[skipped:] for skipped in range(len(whole) + 1)]
            ranks = {rank for start in starts for rank in self._ranks.get(start, ())}
            self._found[word] = [self._names[rank] for rank in sorted(ranks)]
        return self._found[word]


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
            found, growing = found | growing, {""}
            continue
        if group:
            following, repeat = _group(pieces)
        if not growing or (group and group[-1] in "=!"):
            continue
        if not group:
            is_start = atom == "[a-z]" and not "".join(growing).strip(_ANY_LETTER)
            following = {letters} if letters else {_ANY_LETTER} if is_start else _atom(atom)
        if repeat and repeat != "?":
            following = {each if _is_whole(each) else each + _ANYTHING for each in following}
        if repeat and repeat.startswith(("?", "*", "{0", "{,")):
            following = following | {""}
        longer = {(start + more)[:_TOLD_APART] for start in growing for more in following}
        growing = {each for each in longer if not _is_whole(each)}
        found |= longer - growing
    return found | growing, ""


def _atom(atom: str) -> set[str]:
    if atom.startswith("{"):
        return {_ANYTHING if _ANY_LETTER in each else each for each in _openings(atom[1:-1])}
    return {_WORD_ENDS if _NO_LETTER.fullmatch(atom) else atom if "a" <= atom <= "z" else _ANYTHING}


def _is_whole(opening: str) -> bool:
    return len(opening) == _TOLD_APART or opening.endswith((_WORD_ENDS, _ANYTHING))
