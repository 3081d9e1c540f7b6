"""Finds the levels that lead up to the one a question asks for."""

import re

from runcard.errors import QueryError
from runcard.resolve.matching import Fit, best_fit, fit, key_words
from runcard.schema.card import Card, Level
from runcard.schema.names import CARDINALS, ordinal, ordinal_number, words

_LEVEL_WORDS = frozenset({"alarm", "level", "assignment", "response", "dispatch"})
HIGHEST_ALARM = 99


def levels_up_to(card: Card, asked: str | None) -> list[Level]:
    """The card's levels from the first to the one asked for, with the repeating level once for each further alarm."""
    if not asked or not asked.strip():
        return card.levels[:1]
    number = _alarm_number(asked)
    found = _by_name(card.levels, asked, Fit.EXACT)
    if not found and number is not None:
        found = [index for index, level in enumerate(card.levels) if level.number == number]
        if not found and number == 1 and card.levels[0].number is None:
            found = [0]
    if not found and number is None:
        found = _by_name(card.levels, asked, Fit.PART_WITH_TYPO)
    if len(found) == 1:
        return card.levels[: found[0] + 1]
    labels = [level.label for level in card.all_levels]
    if found:
        raise QueryError(f'Several levels fit "{asked}".', [card.levels[index].label for index in found])
    repeating = card.repeating
    if repeating and repeating.number:
        if number is None and best_fit(asked, [repeating.label]):
            number = repeating.number
        if number and repeating.number <= number <= HIGHEST_ALARM:
            return _before_repeats(card) + [_repeat(repeating, n) for n in range(repeating.number, number + 1)]
    if number and number > max(level.number or 1 for level in card.levels) and not repeating:
        raise QueryError(f'The card "{card.name}" ends at {labels[-1]}: it has no level "{asked}".', labels)
    raise QueryError(f'The card "{card.name}" has no level "{asked}".', labels)


def _before_repeats(card: Card) -> list[Level]:
    """A closing General Alarm comes after the numbered alarms, however many there are."""
    levels = card.levels
    return levels[:-1] if len(levels) > 1 and "general" in words(levels[-1].label) else levels


def _repeat(level: Level, number: int) -> Level:
    return level.model_copy(update={"label": f"{ordinal(number)} Alarm", "number": number})


def _name_words(text: str) -> tuple[str, ...]:
    return tuple(word for word in key_words(text) if word not in _LEVEL_WORDS)


def _alarm_number(asked: str) -> int | None:
    said = [word for word in words(asked) if word not in _LEVEL_WORDS]
    if len(said) != 1:
        return None
    return int(said[0]) if re.fullmatch(r"[0-9]{1,6}", said[0]) else ordinal_number(said[0]) or CARDINALS.get(said[0])


def _level_fit(asked: str, level: Level) -> Fit:
    typed, names = _name_words(asked), [level.label, *level.aliases]
    if any(words(asked) == words(name) for name in names):
        return Fit.EXACT
    found = max(fit(typed, _name_words(name)) for name in names)
    # A card may print just "Working" for a working fire.
    if typed[-1:] == ("fire",) and any(typed[:-1] == _name_words(name) for name in names):
        return max(found, Fit.TYPO)
    return found


def _by_name(levels: list[Level], asked: str, least: Fit) -> list[int]:
    fits = [_level_fit(asked, level) for level in levels]
    best = max(fits)
    return [index for index, found in enumerate(fits) if found == best >= least]
