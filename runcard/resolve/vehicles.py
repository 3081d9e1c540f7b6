"""One view of a vehicle, whether a card, a list or the roster names it."""

from dataclasses import dataclass, field

from runcard.schema.card import Choice, Unit, UnitType
from runcard.schema.names import fold, vehicle_number, words
from runcard.schema.plan import Agency, Plan, RosterUnit
from runcard.schema.profile import Profile
from runcard.schema.source import Source

ROSTER = "roster"

# Words for an aerial that is not just any ladder.
_DISTINCT_KINDS = frozenset({"tower", "quint", "tiller", "platform"})


@dataclass(frozen=True, slots=True)
class Vehicle:
    """As much as is known of one vehicle. The department's own have no agency."""

    types: tuple[UnitType, ...] = ()
    mutual_aid: bool = False
    agency: str | None = None
    station: str | None = None
    unit: str | None = None
    cad_id: str | None = None
    subtype: str | None = None
    chosen_from: str | None = None
    chosen_at: Source | None = field(default=None, compare=False)

    @property
    def anonymous(self) -> bool:
        return not (self.agency or self.station or self.unit or self.cad_id)

    @property
    def label(self) -> str:
        name = self.unit or " or ".join(self.types).replace("_", " ")
        station = f"station {self.station}" if self.station and self.station[0].isdigit() else self.station
        owner = "own" if self.anonymous and not self.mutual_aid else self.agency
        parts = [owner, None if self.unit else station, name, self.cad_id and f"({self.cad_id})"]
        return " ".join(filter(None, parts))

    def may_be(self, other: "Vehicle") -> bool:
        """Whether nothing known tells the two apart."""
        if self.cad_id and other.cad_id:
            return self.cad_id == other.cad_id
        return (
            (self.mutual_aid, self.agency) == (other.mutual_aid, other.agency)
            and (not self.types or not other.types or any(each in other.types for each in self.types))
            and numbers_agree(self.station, other.station)
            and numbers_agree(self.unit, other.unit)
            and (not (self.unit and other.unit) or _kinds(self) == _kinds(other))
        )

    def includes(self, other: "Vehicle") -> bool:
        """Whether `other` is known to be this vehicle, or one of those that this describes."""
        if not self.may_be(other):
            return False
        if self.cad_id and other.cad_id:
            return True
        if self.unit or self.cad_id:
            return bool(self.unit and other.unit)
        return (not self.station or bool(other.station)) and (not other.unit or _kinds(self) <= _kinds(other))


def numbers_agree(one: str | None, other: str | None) -> bool:
    return not one or not other or vehicle_number(one) == vehicle_number(other)


def _kinds(vehicle: Vehicle) -> frozenset[str]:
    return _DISTINCT_KINDS.intersection(words(f"{vehicle.unit or ''} {vehicle.subtype or ''}"))


class Fleet:
    """The plan's vehicles."""

    def __init__(self, plan: Plan) -> None:
        self._own = {agency.name for agency in plan.agencies if agency.own}
        self.roster = [self._listed(unit) for unit in plan.roster]

    def outside(self, agency: str | None) -> str | None:
        return None if agency in self._own else agency

    def called(self, unit: Unit) -> Vehicle:
        agency = unit.agency if unit.mutual_aid else None
        types = tuple(unit.any_of or [unit.type])
        return Vehicle(types, unit.mutual_aid, agency, unit.station, unit.unit, unit.cad_id, unit.subtype)

    def offered(self, choice: Choice, list_name: str, list_type: UnitType | None) -> Vehicle:
        agency, unit_type = self.outside(choice.agency), choice.type or list_type
        types = (unit_type,) if unit_type else ()
        return Vehicle(
            types, bool(agency), agency, choice.station, choice.unit, None, choice.subtype, list_name, choice.source
        )

    def _listed(self, unit: RosterUnit) -> Vehicle:
        agency = self.outside(unit.agency)
        return Vehicle(
            (unit.type,), bool(agency), agency, unit.station, unit.unit, unit.cad_id, None, ROSTER, unit.source
        )

    def matching(self, wanted: Vehicle) -> list[Vehicle]:
        """The roster's vehicles that would do, in its order."""
        return [vehicle for vehicle in self.roster if wanted.includes(vehicle)]


def with_profile_roster(plan: Plan, profile: Profile) -> Plan:
    """The plan with those of the profile's vehicles that it lacks or has otherwise. It need not be converted again."""
    if not profile.unit:
        return plan
    own = [profile.department.name or "", *profile.department.aliases]
    names: dict[str, str | None] = {fold(name): None for name in [plan.department or "", *own]}
    for agency in plan.agencies:
        names.update({fold(name): None if agency.own else agency.name for name in [agency.name, *agency.aliases]})
    for known in profile.agency:
        spellings = [fold(name) for name in (known.name, *known.aliases)]
        if printed := next((name for name in spellings if name in names), None):
            names = dict.fromkeys(spellings, names[printed]) | names
    roster = {unit.cad_id: unit for unit in plan.roster}
    agencies = list(plan.agencies)
    for entry in profile.unit:
        if entry.agency and fold(entry.agency) not in names:
            names[fold(entry.agency)] = entry.agency
            agencies.append(Agency(name=entry.agency))
        agency_name = names.get(fold(entry.agency or ""))
        roster[entry.cad_id] = RosterUnit(
            cad_id=entry.cad_id, type=entry.type, agency=agency_name, unit=entry.name, station=entry.station
        )
    return plan.model_copy(update={"roster": list(roster.values()), "agencies": agencies})
