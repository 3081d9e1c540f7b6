"""Hot or cold, from a priority's name or a determinant code."""

import re

from runcard.errors import QueryError
from runcard.schema.dispatch import DispatchedUnit, Modes
from runcard.schema.names import CARDINALS, words
from runcard.schema.policy import ModeRule

_LEVEL_NAMES = {"o": "omega", "ω": "omega", "a": "alpha", "b": "bravo", "c": "charlie", "d": "delta", "e": "echo"}
_DETERMINANT = re.compile(r"\d{1,3}[- ]?([a-eoω])(?:[- ]?\d{1,2}[- ]?[a-z]?)?")
_CODE_WORDS = frozenset({"priority", "code", "level", "response", "p", "call", "calls", "category"})


def _key(code: str) -> tuple[str, ...]:
    determinant = _DETERMINANT.fullmatch(code.strip().casefold())
    said = [determinant[1]] if determinant else [word for word in words(code) if word not in _CODE_WORDS]
    return tuple(dict.fromkeys(str(CARDINALS.get(word) or _LEVEL_NAMES.get(word, word)) for word in said))


def modes_for(rules: list[ModeRule], code: str) -> Modes:
    if not rules:
        raise QueryError(f'This plan gives no response modes, so the code "{code}" cannot be answered.')
    found = {(rule.first_due, rule.others) for rule in rules if _key(rule.code) == _key(code)}
    if len(found) != 1:
        cause = "Several response modes are" if found else "No response mode is"
        raise QueryError(f'{cause} given for the code "{code}".', [rule.code for rule in rules])
    first_due, others = found.pop()
    return Modes(first_due=first_due, others=others)


def with_modes(scene: list[DispatchedUnit], modes: Modes) -> list[DispatchedUnit]:
    """Gives each unit its mode. The first due is the unit marked so, or else the first that the card lists."""
    first = next((unit for unit in scene if unit.due == 1), scene[0] if scene else None)
    result = []
    for unit in scene:
        if unit is first and modes.first_due != modes.others and (unit.count or 1) > 1:
            result.append(unit.model_copy(update={"count": 1, "mode": modes.first_due}))
            result.append(unit.model_copy(update={"count": (unit.count or 1) - 1, "mode": modes.others}))
        else:
            result.append(unit.model_copy(update={"mode": modes.first_due if unit is first else modes.others}))
    return result
