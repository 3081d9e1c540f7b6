"""What a card says of cover that only the levels before can explain."""

from runcard.normalize.assemble.counts import tally
from runcard.normalize.statements import Statement
from runcard.schema.card import Level, Requirement
from runcard.schema.names import fold, vehicle_number
from runcard.schema.source import Source


def settle_cover(levels: list[Level], statements: list[Statement], moves_up: Source | None) -> None:
    """`moves_up` is where the document says that cover goes to the scene at every next alarm."""
    itemised = {id(each) for statement in statements for each in statement.itemised}
    marked = {id(each) for statement in statements for each in statement.marked_cover}
    covering: list[Requirement] = []
    for level in levels:
        companies = {_company(each) for each in covering if each.agency}
        for each in level.requirements:
            if id(each) in marked and _company(each) in companies:
                each.destination, each.from_cover = "scene", True
        level.requirements = [one for each in level.requirements for one in _each_from_cover(each, covering)]
        scene = [each for each in level.requirements if each.destination == "scene"]
        moving = [each for each in scene if each.from_cover or _company(each) in companies]
        if level.transfer:
            repeats = _repeats([each for each in scene if id(each) in itemised], covering)
            level.requirements = [each for each in level.requirements if id(each) not in repeats]
        elif moves_up and covering and not moving:
            level.transfer = moves_up
        moved = set(map(_company, moving))
        covering = [] if level.transfer else [each for each in covering if _company(each) not in moved]
        for unnamed in (each for each in moving if not each.agency):
            gone = next((each for each in covering if each.type == unnamed.type), None)
            covering = [each for each in covering if each is not gone]
        covering += [each for each in level.requirements if each.destination == "cover" and not each.condition]


def _each_from_cover(called: Requirement, covering: list[Requirement]) -> list[Requirement]:
    """ "Cover engines to the fire" calls as many as are covering."""
    if not called.from_cover or called.count is not None or called.agency:
        return [called]
    standing = sum(each.count or 1 for each in covering if each.type == called.type)
    return [called.model_copy(update={"count": 1}) for _ in range(standing)] or [called]


def _company(requirement: Requirement) -> tuple[str, str]:
    return fold(requirement.agency or ""), requirement.type


def _repeats(listed: list[Requirement], covering: list[Requirement]) -> set[int]:
    """Those listed after a transfer that only itemise it: all if they are just the cover, or else those named."""
    standing = tally([each.model_copy(update={"destination": "scene"}) for each in covering])
    is_whole = tally(listed) == standing and not any(each.agency for each in listed)
    return {id(each) for each in listed if is_whole or any(_may_be_same(each, other) for other in covering)}


def _may_be_same(one: Requirement, other: Requirement) -> bool:
    numbers = [(one.station, other.station), (one.unit, other.unit)]
    differ = any(a and b and vehicle_number(a) != vehicle_number(b) for a, b in numbers)
    return bool(one.agency) and _company(one) == _company(other) and not differ
