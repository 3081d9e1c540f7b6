"""Gives each unit that a card calls for a real vehicle.

Vehicles are chosen level by level, as they would be on the night, so a higher alarm never changes an earlier choice.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, groupby

from runcard.resolve.steps import Post, Step
from runcard.resolve.vehicles import Fleet, Vehicle, numbers_agree
from runcard.schema.card import Card, PickList, Requirement
from runcard.schema.dispatch import Absence, DispatchedUnit, Shortfall

ALTERNATES = "alternates"
_AT_MOST_STATIONS = frozenset({"engine", "tanker", "brush"})
"""The first-due ladder or chief may well come from further off than the first-due station."""


@dataclass(slots=True)
class _Seat:
    """The place for one vehicle. It goes with the vehicle from cover to the scene."""

    requirement: Requirement
    wanted: Vehicle
    sent: Vehicle | None = None
    replaces: str | None = None
    because: Absence | None = None
    shortfall: str | None = None
    from_list: bool = False
    borrowed: bool = False
    """Taken from a list or as a stand-in, and not yet found to be a vehicle that the card calls for itself."""


class Supply:
    """The vehicles for one answer."""

    def __init__(
        self, fleet: Fleet, card: Card, order: list[PickList], lists: list[PickList], out: dict[str, list[Vehicle]]
    ) -> None:
        """`out` has what cannot go, by the name that the question gave it."""
        self._fleet, self._order, self._lists, self._out = fleet, order, lists, out
        self._missed: set[str] = set()
        self._repeating = card.repeating.requirements if card.repeating else []
        self._calls = [requirement for level in card.all_levels for requirement in level.requirements]
        self._seats: dict[int, list[_Seat]] = {}
        self._used: list[Vehicle] = []
        """Those that are sent, and those that were passed over as unavailable."""
        self._given: set[str | None] = set()
        self._named: set[str | None] = set()
        self._by_station: set[str | None] = set()

    def fill(self, steps: list[Step]) -> None:
        for requirement in [*self._calls, *(post.placed.requirement for post in steps[-1].posts)]:
            self._reserve(self._fleet.called(requirement))
        for step in steps:
            seats = sorted(self._new_seats(step), key=lambda seat: _vagueness(seat.wanted))
            blocked = [(seat, self._choose(seat)) for seat in seats]
            for seat, cause in blocked:
                if cause:
                    self._replace(seat, cause)

    def units(self, post: Post, unit: DispatchedUnit) -> tuple[list[DispatchedUnit], list[Shortfall]]:
        """`unit`, split into its vehicles."""
        units, shortfalls = [], []
        for _, alike in groupby(self._seats[post.key], lambda seat: (seat.sent, seat.replaces, seat.shortfall)):
            seat, *others = alike
            part = unit.model_copy(update={"count": unit.count and len(others) + 1})
            if seat.shortfall:
                shortfalls.append(
                    Shortfall(unit=part, destination=post.destination, reason=seat.shortfall, in_answer=bool(seat.sent))
                )
            if seat.sent:
                units.append(self._once(_as_sent(part, seat.sent, seat)))
        return units, shortfalls

    def never_called(self) -> list[str]:
        """The unavailable that this answer would not have sent anyway."""
        return [name for name in self._out if name not in self._missed]

    def _once(self, unit: DispatchedUnit) -> DispatchedUnit:
        """Where a plan binds one CAD id to two entries, only the first can be that vehicle."""
        if unit.cad_id and unit.cad_id in self._given:
            return unit.model_copy(update={"cad_id": None})
        self._given.add(unit.cad_id)
        return unit

    def _reserve(self, wanted: Vehicle) -> None:
        if wanted.unit or wanted.cad_id:
            self._named.update(vehicle.cad_id for vehicle in self._fleet.matching(wanted)[:1])
        elif wanted.station:
            self._by_station.update(vehicle.cad_id for vehicle in self._fleet.matching(wanted)[:1])

    def _new_seats(self, step: Step) -> list[_Seat]:
        """Seats the units that arrive. Those that come from cover keep their seats; the others are returned."""
        freed = [self._seats[post.key].pop(0) for post in step.left for _ in range(post.count or 1)]
        new = []
        for post in step.arrived:
            requirement = post.placed.requirement
            wanted = self._fleet.called(requirement)
            kept = _take(freed, post, wanted)
            new += [seat for seat in kept if self._reopen(seat, wanted)]
            added = [_Seat(requirement, wanted) for _ in range((post.count or 1) - len(kept))]
            self._seats[post.key] = kept + added
            new += added
        return new

    def _reopen(self, seat: _Seat, wanted: Vehicle) -> bool:
        """Empties a cover unit's seat to be filled again, if the call to the scene says more about the vehicle."""
        sent = seat.sent
        if not sent or seat.replaces:
            return False
        same_type = any(each in wanted.types for each in sent.types)
        if same_type and (wanted.anonymous or wanted.includes(sent)):
            return False
        self._used = [each for each in self._used if each is not sent]
        same = same_type and numbers_agree(wanted.unit, sent.unit)
        seat.wanted, seat.sent = _identified(wanted, sent) if same else wanted, None
        return True

    def _choose(self, seat: _Seat) -> Absence | None:
        """Sends the vehicle that the card means. If that one cannot go, returns why."""
        wanted = seat.wanted
        lists = self._lists_for(seat)
        if due := self._due_station(seat):
            seat.sent, seat.from_list = due, True
        elif lists and seat.requirement.count:
            listed = self._first_free(self._entries(lists, wanted))
            seat.from_list = seat.borrowed = listed is not None
            if not listed:
                seat.shortfall = f"{' and '.join(each.name for each in lists)}: no more are listed."
            seat.sent = listed or wanted
        else:
            seat.sent = (seat.requirement.count and self._from_roster(seat)) or wanted
        self._used.append(seat.sent)
        if self._is_out(seat.sent):
            return "unavailable"
        if not seat.from_list and (gone := self._borrowed(seat.sent)):
            seat.sent = _identified(seat.sent, gone)
            return "sent earlier"
        return None

    def _due_station(self, seat: _Seat) -> Vehicle | None:
        """ "A tanker from the second due" is that station's, where no roster says who has one."""
        due, types = seat.requirement.due, seat.wanted.types
        if not (due and seat.wanted.anonymous and len(self._order) == 1 and set(types) <= _AT_MOST_STATIONS):
            return None
        order = self._order[0]
        if due > len(order.entries) or order.type or any(set(types) & set(each.types) for each in self._fleet.roster):
            return None
        entry = self._fleet.offered(order.entries[due - 1], order.name, None)
        vehicle = replace(entry, types=types)
        return None if entry.types or any(vehicle.includes(each) for each in self._used) else vehicle

    def _lists_for(self, seat: _Seat) -> list[PickList]:
        """The lists that say who goes, where the card does not."""
        if not seat.wanted.anonymous:
            return []
        repeats = any(seat.requirement is each for each in self._repeating)
        lists = [*self._order, *(self._lists if repeats else [])]
        return [each for each in lists if any(self._entries([each], seat.wanted))]

    def _from_roster(self, seat: _Seat, skip_out: bool = False) -> Vehicle | None:
        wanted = seat.wanted
        matching = [each for each in self._fleet.matching(wanted) if not self._is_used(each)]
        matching = [each for each in matching if not (skip_out and self._is_out(each))]
        if wanted.unit or wanted.cad_id:
            # The card has chosen; the roster only gives the id.
            return _identified(wanted, replace(matching[0], chosen_from=None, chosen_at=None)) if matching else None
        later = self._later_name(seat)
        free = [each for each in matching if later and later.includes(each)]
        free += sorted((e for e in matching if e.cad_id not in self._named), key=lambda e: e.cad_id in self._by_station)
        return _identified(wanted, free[0]) if free else None

    def _later_name(self, seat: _Seat) -> Vehicle | None:
        """A card may name a cover company's vehicle only when it moves up."""
        index = next((n for n, each in enumerate(self._calls) if each is seat.requirement), None)
        if index is None or seat.requirement.destination != "cover":
            return None
        for later in self._calls[index + 1 :]:
            called = self._fleet.called(later)
            if later.destination == "scene" and (later.mutual_aid or later.from_cover) and called.may_be(seat.wanted):
                return called if called.unit or called.cad_id else None
        return None

    def _borrowed(self, called: Vehicle) -> Vehicle | None:
        """The vehicle that the card now calls for, if it has gone already in another's place. It counts once."""
        for other in chain.from_iterable(self._seats.values()):
            sent = other.sent
            if not (other.borrowed and sent) or (called.anonymous and not other.replaces):
                continue
            if called.includes(sent) or sent.includes(called):
                other.borrowed = False
                return sent
        return None

    def _replace(self, seat: _Seat, cause: Absence) -> None:
        absent, wanted = (seat.sent or seat.wanted).label, seat.wanted
        alternates = [self._fleet.offered(choice, ALTERNATES, None) for choice in seat.requirement.alternates]
        alternates = [each if each.types else replace(each, types=wanted.types) for each in alternates]
        sister = None if seat.from_list or not seat.requirement.count else self._from_roster(seat, skip_out=True)
        listed = [*alternates, *self._entries([*self._order, *self._lists], wanted)]
        seat.sent = sister or self._first_free(iter(listed), skip_out=True)
        seat.replaces, seat.because, seat.borrowed = absent, cause, seat.sent is not None
        seat.shortfall = None if seat.sent else f"{absent}: {cause}, and no alternate or listed vehicle is free."
        self._used += filter(None, [seat.sent])

    def _entries(self, lists: list[PickList], wanted: Vehicle) -> Iterator[Vehicle]:
        """The entries that can supply what is wanted."""
        for each in lists:
            for choice in each.entries:
                entry = self._fleet.offered(choice, each.name, each.type)
                if wanted.mutual_aid and wanted.anonymous and not entry.mutual_aid:
                    continue
                if entry.types and entry.types[0] in wanted.types:
                    yield entry
                elif not entry.types and self._fleet.matching(replace(entry, types=wanted.types)):
                    yield replace(entry, types=wanted.types)
                elif not entry.types and "engine" in wanted.types and not self._fleet.matching(entry):
                    yield replace(entry, types=("engine",))  # Any station has an engine. Not all have a ladder.

    def _first_free(self, entries: Iterator[Vehicle], skip_out: bool = False) -> Vehicle | None:
        """An entry stands for one vehicle, unless the roster shows that it has more."""
        for entry in entries:
            matching = self._fleet.matching(entry)
            used = {each.cad_id or n for n, each in enumerate(self._used) if _competes(entry, matching, each)}
            if len(used) >= max(len(matching), 1):
                continue
            free = sorted((e for e in matching if not self._is_used(e)), key=lambda e: e.cad_id in self._named)
            for vehicle in [_identified(entry, each) for each in free] if matching else [entry]:
                if not (skip_out and self._is_out(vehicle)):
                    return vehicle
        return None

    def _is_used(self, listed: Vehicle) -> bool:
        return any(each.cad_id == listed.cad_id for each in self._used)

    def _is_out(self, vehicle: Vehicle) -> bool:
        names = [name for name, meant in self._out.items() if any(each.includes(vehicle) for each in meant)]
        self._missed.update(names)
        return bool(names)


def _vagueness(wanted: Vehicle) -> tuple[bool, bool, bool, int]:
    """Those with the fewest vehicles to choose from choose first."""
    return not (wanted.unit or wanted.cad_id), not wanted.station, not wanted.subtype, len(wanted.types)


def _take(freed: list[_Seat], post: Post, wanted: Vehicle) -> list[_Seat]:
    """Removes and returns the seats of the cover units that this post is made of."""
    came_from = post.placed.left_cover
    if not came_from and not post.covering:
        return []
    seats = [seat for seat in freed if seat.requirement is came_from]
    others = [seat for seat in freed if seat.requirement is not came_from]
    any_cover = wanted.anonymous and came_from is not post.placed.requirement and not post.covering
    seats += [s for s in others if s.wanted.may_be(wanted) or (any_cover and set(s.wanted.types) & set(wanted.types))]
    taken = seats[: post.count or 1]
    freed[:] = [seat for seat in freed if not any(seat is each for each in taken)]
    for seat in taken:
        seat.requirement = post.placed.requirement
    return taken


def _competes(entry: Vehicle, matching: list[Vehicle], used: Vehicle) -> bool:
    """Whether a vehicle in use may be one that the entry stands for."""
    if used.cad_id and matching:
        return any(each.cad_id == used.cad_id for each in matching)
    if entry.agency and not entry.station:
        return entry.may_be(used)
    return not used.anonymous and (entry.includes(used) or used.includes(entry))


def _identified(wanted: Vehicle, listed: Vehicle) -> Vehicle:
    return replace(
        wanted,
        types=listed.types,
        station=wanted.station or listed.station,
        unit=wanted.unit or listed.unit,
        cad_id=wanted.cad_id or listed.cad_id,
        chosen_from=wanted.chosen_from or listed.chosen_from,
        chosen_at=wanted.chosen_at or listed.chosen_at,
    )


def _as_sent(unit: DispatchedUnit, sent: Vehicle, seat: _Seat) -> DispatchedUnit:
    if sent is seat.wanted:
        return unit
    known = {name: getattr(sent, name) for name in ("station", "unit", "cad_id", "subtype")}
    if seat.replaces:
        known["remark"] = None  # It was about the vehicle that is not going.
    else:
        known = {name: getattr(unit, name) or value for name, value in known.items()}
    if (sent.mutual_aid, sent.agency) != (unit.mutual_aid, unit.agency if unit.mutual_aid else None):
        known.update(mutual_aid=sent.mutual_aid, agency=sent.agency)
    if sent.types[0] not in (unit.any_of or [unit.type]):
        known["any_of"] = None
    chosen = {"type": sent.types[0], "chosen_from": sent.chosen_from, "chosen_at": sent.chosen_at}
    return unit.model_copy(update={**known, **chosen, "replaces": seat.replaces, "replaced_because": seat.because})
