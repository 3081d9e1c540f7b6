"""What makes a unit the same unit in two plans, whatever its spelling."""

from collections.abc import Iterable
from typing import NamedTuple

from rapidfuzz.distance import OSA

from runcard.resolve.matching import key_words
from runcard.schema.card import Choice, Condition, Unit
from runcard.schema.names import vehicle_number
from runcard.schema.plan import Plan
from runcard.verify.naming import agency_key, station_key

Words = tuple[str, ...]

_SHORTEST_TYPO = 6
_VOWELS = frozenset("aeiou")
_CONDITION_FILLER = frozenset({"if", "when", "where", "only", "upon", "as"})


class Vehicle(NamedTuple):
    types: frozenset[str]
    subtype: Words
    agency: str | None
    """None for the department's own, and empty for mutual aid that is not named."""
    station: Words
    number: str


class Duty(NamedTuple):
    """A vehicle with all that it is told, except where to go."""

    vehicle: Vehicle
    role: Words
    mode: str | None
    due: int | None
    condition: Words
    alternates: tuple[Vehicle, ...]
    cad_id: str | None


def is_respelling(one: str, other: str) -> bool:
    """One slip in one long word. Another consonant makes another name, as in Dalton and Dayton."""
    if len(one.split()) != len(other.split()):
        return False
    differing = [pair for pair in zip(one.split(), other.split(), strict=True) if pair[0] != pair[1]]
    if len(differing) != 1:
        return not differing
    before, after = differing[0]
    if not (before + after).isalpha() or max(len(before), len(after)) < _SHORTEST_TYPO or before[0] != after[0]:
        return False
    swapped = {char for pair in zip(before, after, strict=False) if pair[0] != pair[1] for char in pair}
    new_consonant = len(before) == len(after) and sorted(before) != sorted(after) and swapped - _VOWELS
    return OSA.distance(before, after) == 1 and not new_consonant


def condition_key(condition: Condition | None) -> Words:
    if condition is None:
        return ()
    said = [word for word in key_words(condition.text) if word not in _CONDITION_FILLER]
    return ("unless" if condition.negated else "if", *said)


class Identities:
    """Gives the units of two plans keys that can be compared."""

    def __init__(self, old: Plan, new: Plan) -> None:
        self.respelt = dict(_respelt_agencies(old, new))
        """New names of agencies, by their old ones."""
        self._own = {agency.name for plan in (old, new) for agency in plan.agencies if agency.own}
        self._roster_changed = _roster(old) != _roster(new)

    def agency(self, name: str | None) -> str | None:
        return None if name is None or name in self._own else agency_key(self.respelt.get(name, name))

    def vehicle(self, unit: Unit | Choice) -> Vehicle:
        if isinstance(unit, Unit):
            types = frozenset(unit.any_of or [unit.type])
            agency = (self.agency(unit.agency) or "") if unit.mutual_aid else None
        else:
            types, agency = frozenset(filter(None, [unit.type])), self.agency(unit.agency)
        number = vehicle_number(unit.unit) if unit.unit else ""
        return Vehicle(types, key_words(unit.subtype or ""), agency, station_key(unit.station), number)

    def duty(self, unit: Unit) -> Duty:
        # An id that follows from the roster is reported once, with the roster.
        cad_id = None if self._roster_changed else unit.cad_id
        alternates = tuple(map(self.vehicle, unit.alternates))
        role = key_words(unit.role or "")
        return Duty(self.vehicle(unit), role, unit.mode, unit.due, condition_key(unit.condition), alternates, cad_id)


def _roster(plan: Plan) -> set[tuple[str, str, str]]:
    return {(unit.cad_id, unit.type, agency_key(unit.agency)) for unit in plan.roster}


def _respelt_agencies(old: Plan, new: Plan) -> Iterable[tuple[str, str]]:
    """A name that is gone and a name that is new are one agency if they share a spelling, or differ by a slip."""
    before, after = ({agency_key(agency.name): agency for agency in plan.agencies} for plan in (old, new))
    for key in sorted(before.keys() - after.keys()):
        gone = before[key]
        spellings = {key, *map(agency_key, gone.aliases)}
        heirs = [
            agency.name
            for other, agency in after.items()
            if other not in before
            and (spellings & {other, *map(agency_key, agency.aliases)} or is_respelling(key, other))
        ]
        if len(heirs) == 1:
            yield gone.name, heirs[0]
