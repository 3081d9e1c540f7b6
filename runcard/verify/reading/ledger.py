"""Checks the resolver's answers by bookkeeping: no unit comes from nowhere, and none is lost on the way up."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator

from runcard.schema.card import Level, Requirement, Unit
from runcard.schema.dispatch import Dispatch
from runcard.schema.names import vehicle_number
from runcard.verify.report import Remark


def imbalances(
    name: str, level: Level, before: Dispatch, after: Dispatch, offered: list[Requirement]
) -> Iterator[Remark]:
    """`before` is the dispatch at the level before. `offered` are the units of the card's packages."""
    had, has = ([*each.scene, *each.cover, *each.conditional] for each in (before, after))
    published, dispatched = _tally([*had, *level.requirements]) | _tally(offered), _tally(has)
    for unit in has:
        if dispatched[_entry(unit)] > published[_entry(unit)]:
            yield Remark(
                message=f'{name}: more of "{unit.printed}" are dispatched than are published', source=unit.source
            )
    for requirement in level.requirements:
        placed = [*(after.cover if requirement.destination == "cover" else after.scene), *after.conditional]
        if not any(_entry(unit) == _entry(requirement) for unit in placed) and not _is_among(requirement, has):
            yield Remark(
                message=f'{name}: "{requirement.printed}" is published but not dispatched', source=requirement.source
            )
    staying = [*before.scene, *(before.cover if level.transfer else ())]
    lost = _tally(staying) - _tally(after.scene)
    for unit in staying:
        if _entry(unit) in lost:
            yield Remark(message=f'{name}: "{unit.printed}" should be at the scene, and is not', source=unit.source)
    relieved = [unit for unit in (*after.scene, *after.cover) if unit.new]
    for unit in before.cover:
        if _entry(unit) not in dispatched and not any(each.moved_up or each.agency == unit.agency for each in relieved):
            yield Remark(message=f'{name}: "{unit.printed}" has left cover and gone nowhere', source=unit.source)


def _entry(unit: Unit) -> Hashable:
    return unit.source, unit.printed


def _tally(units: Iterable[Unit]) -> Counter[Hashable]:
    return Counter(_entry(unit) for unit in units for _ in range(unit.count or 1))


def _is_among(named: Unit, units: Iterable[Unit]) -> bool:
    """A vehicle that is named twice goes once."""
    vehicles = {(unit.type, unit.mutual_aid and unit.agency, vehicle_number(unit.unit)) for unit in units if unit.unit}
    return (
        bool(named.unit)
        and (named.type, named.mutual_aid and named.agency, vehicle_number(named.unit or "")) in vehicles
    )
