"""Tokens that mean something else inside a list of units than they do in a sentence."""

from itertools import pairwise, takewhile

from runcard.normalize.phrases.tokens import Token
from runcard.normalize.vocabulary import REGIONS, UNITS, Kind
from runcard.patterns import compiled

_ITEM_NUMBER = compiled(r"(?<!\S)(\d)[.)](?=\s+[^\W\d])")
_ENDS_ENTRY = ("comma", "stop", "slash", "joiner", "either", "line", "wrap", "aside", "mark", "toward", "dash")


def without_item_numbers(tokens: list[Token], text: str) -> list[Token]:
    """The numbers of "1. Elm 2. Oak" only part the items."""
    found = list(_ITEM_NUMBER.finditer(text)) if text[:1].isdecimal() else []
    if len(found) < 2 or found[0].start() or [int(each[1]) for each in found] != list(range(1, len(found) + 1)):
        return tokens
    starts = {each.start() for each in found}
    return [token._replace(kind="stop", number=None) if token.start in starts else token for token in tokens]


def after_names(tokens: list[Token]) -> list[Token]:
    """After a town in a card's cell may come its state, as in "Elm, NH", or a unit's letter, as in "Elm E"."""
    kept: list[Token] = []
    for token, after in zip(tokens, [*tokens[1:], None], strict=False):
        comma = len(kept) > 1 and kept[-1].text == ","
        follows_name = token.kind == "word" and bool(kept) and kept[-1 - comma].kind == "word"
        letters = token.text.rstrip(".")
        if follows_name and letters in REGIONS and (after is None or after.kind != "word"):
            kept[len(kept) - comma :] = [token._replace(kind="measure")]
        elif follows_name and not comma and _is_unit_letter(letters) and (after is None or after.kind in _ENDS_ENTRY):
            kept.append(_as_unit(token))
        else:
            kept.append(token)
    return kept


def with_numbers_in_names(tokens: list[Token]) -> list[Token]:
    """ "Three Elms" is a town. "Two Elm Engines" are two of a town's."""
    kept = list(tokens)
    for index, (token, after) in enumerate(pairwise(tokens)):
        if token.kind == "number" and token.text.isalpha() and after.kind == "word" and after.text[0].isupper():
            entry = takewhile(lambda each: each.kind in ("word", "unit", "wrap"), tokens[index + 1 :])
            if token.text[0].isupper() and token.number != 1 and not any(each.plural for each in entry):
                kept[index] = token._replace(kind="word", number=None)
    return kept


def of_an_agency(tokens: list[Token]) -> list[Token]:
    """In an agency's own row or column, a letter alone is a unit."""
    is_letters = all(token.kind in _ENDS_ENTRY or _is_unit_letter(token.text) for token in tokens)
    return [_as_unit(token) if is_letters and token.kind == "word" else token for token in tokens]


def _as_unit(token: Token) -> Token:
    return token._replace(kind="unit", meanings=tuple(map(Kind, UNITS.letters[token.text.rstrip(".").casefold()])))


def _is_unit_letter(text: str) -> bool:
    return text in ("E", "L", "T", "R", "TL")
