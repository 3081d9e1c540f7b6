"""Levels printed as running totals become additions, which is all that a plan holds."""

from collections import Counter
from itertools import pairwise

from runcard.normalize.assemble.counts import in_words, tally
from runcard.normalize.findings import open_ids
from runcard.normalize.reading import Reading
from runcard.normalize.statements import Scope
from runcard.schema.card import Level, Requirement
from runcard.schema.names import fold


def subtract_totals(levels: list[Level], stated: list[str | None], scope: Scope, reading: Reading) -> None:
    """`stated` is what the document says of each level: total, additions, cumulative or nothing."""
    general = reading.stated_as or (stated[0] if stated and stated[0] != "additions" else None)
    said = [each or general for each in stated]
    unsure = [
        index
        for index in range(1, len(levels))
        if said[index] in (None, "cumulative") and tally(levels[index].requirements)
    ]
    if unsure and "additions" not in said[1:] and _grow(levels):
        sure = (
            "cumulative" in said
            or _repeat_vehicles(levels)
            or _guess_is_accepted(levels[unsure[0]], levels[unsure[0] - 1], scope, reading)
        )
        said = [("total" if sure else "additions") if index in unsure else each for index, each in enumerate(said)]
    sent: list[Requirement] = []
    for index, level in enumerate(levels):
        if index and said[index] == "total" and tally(level.requirements):
            _subtract(level, sent, reading)
        sent += [each for each in level.requirements if each.destination == "scene" and not each.condition]


def _who(requirements: list[Requirement]) -> Counter[tuple[str, str, str]]:
    counts: Counter[tuple[str, str, str]] = Counter()
    for each in requirements:
        if each.destination == "scene" and not each.condition:
            counts[each.type, fold(each.agency or ""), fold(each.unit or "")] += each.count or 1
    return counts


def _repeat_vehicles(levels: list[Level]) -> bool:
    """A named vehicle that stands at the first level and at the last can only be part of a total."""
    counts = [found for level in levels if (found := _who(level.requirements))]
    return any(unit for _, _, unit in counts[0] & counts[-1])


def _grow(levels: list[Level]) -> bool:
    """Whether each level has all that the one before it has, and more."""
    counts = [found for level in levels if (found := _who(level.requirements))]
    return (
        len(counts) > 1
        and all(later > earlier for earlier, later in pairwise(counts))
        and (sum(counts[0].values()) > 1 or _repeat_vehicles(levels))
    )


def _guess_is_accepted(level: Level, before: Level, scope: Scope, reading: Reading) -> bool:
    name = ", ".join(filter(None, [scope.incident, scope.area, *scope.conditions])) or "the card"
    message = (
        f'Each level of {name} has more of everything than the one before ("{before.label}": '
        f'{in_words(tally(before.requirements))}; "{level.label}": {in_words(tally(level.requirements))}). '
        "They are read as running totals, but the document does not say so."
    )
    finding = reading.findings.add(
        "totals-or-additions", message, level.source, about=[name], candidates=["totals", "additions"]
    )
    level.questions += open_ids(finding)
    return not (finding.answer or "").casefold().startswith("add")


def _subtract(level: Level, sent: list[Requirement], reading: Reading) -> None:
    level.stated_as = "total"
    short: Counter[str] = Counter()
    mine = [each for each in level.requirements if each.destination == "scene" and not each.condition and each.count]
    for earlier in sorted(sent, key=lambda each: not (each.unit or each.agency)):
        owed = earlier.count or 1
        alike = [
            each
            for each in mine
            if each.type == earlier.type and (not each.unit or fold(each.unit) == fold(earlier.unit or ""))
        ]
        for each in sorted(
            alike,
            key=lambda each: (
                not each.unit,
                each.agency != earlier.agency,
                each.role != earlier.role,
                each.subtype != earlier.subtype,
            ),
        ):
            taken = min(owed, each.count or 0)
            each.count, owed = (each.count or 0) - taken, owed - taken
        short[earlier.type] += owed if alike else 0
    level.requirements = [each for each in level.requirements if each.count != 0]
    if not (+short or level.requirements or level.actions):
        message = f'"{level.label}" is read as a running total, and so adds nothing to the levels before it.'
        level.questions += open_ids(reading.findings.add("total-differs", message, level.source))
    if +short:
        message = f'The total for "{level.label}" has {in_words(+short)} fewer than the levels before it send.'
        level.questions += open_ids(reading.findings.add("total-differs", message, level.source))
