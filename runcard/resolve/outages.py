"""What a name given as unavailable means. A slip is refused, since it would leave an absent unit in the answer."""

from collections import defaultdict
from collections.abc import Iterator

from rapidfuzz import process

from runcard.errors import QueryError
from runcard.resolve.matching import key_words
from runcard.resolve.vehicles import Fleet, Vehicle
from runcard.schema.names import vehicle_number
from runcard.schema.plan import Plan

_SUGGESTIONS = 8
_DEPARTMENT_WORDS = frozenset({"fire", "department", "dept", "fd", "vfd"})


class Outages:
    def __init__(self, plan: Plan, fleet: Fleet) -> None:
        self._spellings: dict[str | None, list[str]] = defaultdict(list, {None: [plan.department or ""]})
        for agency in plan.agencies:
            self._spellings[fleet.outside(agency.name)] += [agency.name, *agency.aliases]
        self._meanings: dict[str, dict[Vehicle, None]] = defaultdict(dict)
        self._names: dict[str, str] = {}
        self._cad_ids = {each.cad_id.casefold(): each for each in fleet.roster if each.cad_id}
        agencies = [Vehicle(mutual_aid=bool(agency), agency=agency) for agency in self._spellings]
        self._by_number: dict[str, dict[Vehicle, None]] = defaultdict(dict)
        self._vehicles = list(dict.fromkeys(_vehicles(plan, fleet)))
        for vehicle in [*agencies, *self._vehicles]:
            for name, meaning in self._ways_to_name(vehicle):
                if key := _key(name):
                    self._meanings[key][meaning] = None
                    self._names.setdefault(key, name)
            for name in self._by_type_and_number(vehicle):
                self._by_number[_key(name)][vehicle] = None

    def named(self, name: str) -> list[Vehicle]:
        """A vehicle's name with no agency is the department's own, where it has one of that name."""
        if listed := self._cad_ids.get(name.strip().casefold()):
            return [listed]
        key = _key(name)
        meanings = list(self._meanings.get(key, ()))
        if not meanings or all(each.mutual_aid and each.unit for each in meanings):
            # "Engine 1" may be the department's Paramedic Engine 1, and a neighbour's Engine 1 must not hide that.
            alike = list(self._by_number.get(key, ()))
            meanings = [each for each in alike if not each.mutual_aid] or meanings or alike
        if not meanings:
            close = process.extract(name, self._names.values(), limit=_SUGGESTIONS, processor=str.casefold)
            message = f'The plan has no vehicle, station or agency "{name}" to make unavailable.'
            raise QueryError(message, [choice for choice, *_ in close])
        meanings = [meaning for meaning in meanings if not meaning.mutual_aid] or meanings
        choices = list(dict.fromkeys(each.label for each in meanings))
        if len({meaning.agency for meaning in meanings}) > 1:
            raise QueryError(f'Several agencies have "{name}".', choices)
        if key not in self._meanings and not all(each.may_be(meanings[0]) for each in meanings):
            raise QueryError(f'Several vehicles fit "{name}".', choices)
        # One card may give a vehicle's station, and another only its name.
        stations = [each for each in meanings if each.station and not each.types]
        housed = [each for each in self._vehicles if each.unit and any(place.includes(each) for place in stations)]
        return meanings + housed

    def _by_type_and_number(self, vehicle: Vehicle) -> Iterator[str]:
        if vehicle.unit and (number := vehicle_number(vehicle.unit))[:1].isdigit():
            for agency in ["", *self._spellings.get(vehicle.agency, ())]:
                yield from (f"{agency} {kind} {number}" for kind in (*vehicle.types, vehicle.subtype) if kind)

    def _ways_to_name(self, vehicle: Vehicle) -> Iterator[tuple[str, Vehicle]]:
        if vehicle.mutual_aid and not vehicle.agency:
            return
        owner = (vehicle.mutual_aid, vehicle.agency)
        spellings = self._spellings.get(vehicle.agency) or [vehicle.agency or ""]
        if vehicle.cad_id:
            yield vehicle.cad_id, vehicle
        for agency in ["", *spellings]:
            if vehicle.unit:
                yield f"{agency} {vehicle.unit}".strip(), vehicle
            if vehicle.station:
                for station in (f"station {vehicle.station}", vehicle.station):
                    yield f"{agency} {station}".strip(), Vehicle((), *owner, station=vehicle.station)
            if agency:
                yield agency, Vehicle((), *owner)
                yield from ((f"{agency} {each}", Vehicle((each,), *owner)) for each in vehicle.types)


def _key(name: str) -> str:
    return " ".join(word for word in key_words(name) if word not in _DEPARTMENT_WORDS)


def _vehicles(plan: Plan, fleet: Fleet) -> Iterator[Vehicle]:
    yield from fleet.roster
    groups = [level.requirements for card in plan.cards for level in card.all_levels]
    for requirements in [*groups, *(package.requirements for package in plan.packages)]:
        for requirement in requirements:
            yield fleet.called(requirement)
            yield from (fleet.offered(choice, "", requirement.type) for choice in requirement.alternates)
    for each in plan.pick_lists:
        yield from (fleet.offered(choice, "", each.type) for choice in each.entries)
