"""Binds the vehicles that cards name to their ids in the CAD."""

from collections import defaultdict

from runcard.normalize.assemble.agencies import requirements_of
from runcard.patterns import compiled
from runcard.schema.card import Requirement
from runcard.schema.names import fold, vehicle_number
from runcard.schema.plan import Plan, RosterUnit
from runcard.schema.profile import Profile


def with_profile(roster: list[RosterUnit], profile: Profile) -> list[RosterUnit]:
    given = [
        RosterUnit(cad_id=each.cad_id, type=each.type, agency=each.agency, unit=each.name, station=each.station)
        for each in profile.unit
    ]
    return list({fold(each.cad_id): each for each in (*roster, *given)}.values())


def retype_services(plan: Plan) -> None:
    """ "Elm Rescue" is an ambulance if the roster lists a service of that name under ambulances."""
    services = [
        (fold(each.source.text if each.source else each.agency), each)
        for each in plan.roster
        if each.agency and each.type == "ambulance"
    ]
    for each in requirements_of(plan):
        for printed, service in services if each.agency and each.type in ("rescue", "squad") else ():
            if printed.startswith(fold(f"{each.agency} {each.type}")):
                each.agency, each.type, each.subtype = service.agency, "ambulance", None


def bind_roster(plan: Plan) -> None:
    fleets: dict[tuple[str | None, str], list[RosterUnit]] = defaultdict(list)
    for vehicle in plan.roster:
        fleets[vehicle.agency, vehicle.type].append(vehicle)
    for each in requirements_of(plan):
        fitting = [
            one for one in fleets.get((each.agency if each.mutual_aid else None, each.type), []) if _is_named(one, each)
        ]
        if len(fitting) == 1 and each.count == 1 and (each.agency or not each.mutual_aid):
            each.cad_id, fitting[0].unit = fitting[0].cad_id, fitting[0].unit or each.unit


def _is_named(vehicle: RosterUnit, requirement: Requirement) -> bool:
    """An id such as 4L3 ends in the vehicle's own number."""
    if not requirement.unit:
        return False
    if fold(requirement.unit).replace(" ", "") == fold(vehicle.cad_id).replace(" ", ""):
        return True
    ending = compiled(r"[A-Za-z]-?(\d+)$").search(vehicle.cad_id)
    number = vehicle_number(vehicle.unit) if vehicle.unit else ending[1].lstrip("0") if ending else None
    return number == vehicle_number(requirement.unit)
