"""The resgrid export: a SaveRunCard body for each card. It follows Resgrid's source, and no server has tried it."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence, Sized
from dataclasses import dataclass

from runcard.errors import RuncardError
from runcard.output.exports.result import Export, MissingIdsError, Settings
from runcard.output.exports.text import profile_section
from runcard.output.findings import counted
from runcard.output.wording import action_text, one_line, unit_text
from runcard.resolve.steps import Step, level_paths, walk
from runcard.schema.card import Card, Level, Unit, UnitType
from runcard.schema.plan import Plan
from runcard.schema.profile import ResgridEntry

_LONGEST_NAME = 100
_LONGEST_DESCRIPTION = 500
_TRIGGER_BY_CALL_TYPE = 1


@dataclass(frozen=True, slots=True)
class _Alarm:
    level: Level
    counts: Counter[UnitType]


def render(plan: Plan, settings: Settings) -> Export:
    questions = plan.open_questions
    if questions and not settings.force:
        raise RuncardError(
            f"The plan has {counted(len(questions), 'open question')} ({', '.join(each.id for each in questions[:5])})"
            ", and Resgrid would dispatch on a guess. Answer them in the profile, or force the export with --force."
        )
    ids = settings.profile.resgrid
    lost = [f"Open question {each.id}: {each.message}" for each in questions]
    cards = [(card, _alarms(card, lost)) for card in plan.cards]
    lost += [f"{card.name}: the whole card, which has no unit to express." for card, alarms in cards if not alarms]
    cards = [(card, alarms) for card, alarms in cards if alarms]
    _check_ids(cards, ids)
    bodies = [_body(plan, card, alarms, ids) for card, alarms in cards]
    lost += _lost_from_plan(plan, ids)
    data = json.dumps(bodies, indent=1, ensure_ascii=False).encode() + b"\n"
    return Export({"resgrid-run-cards.json": data}, [one_line(line) for line in lost])


def _alarms(card: Card, lost: list[str]) -> list[_Alarm]:
    """What each level adds at the scene. An empty level would stop escalation, so none is kept."""
    alarms: list[_Alarm] = []
    for path in level_paths(card):
        level = path[-1]
        where = f"{card.name}, {level.label}"
        if level is card.repeating and len(path) <= len(card.levels):
            lost.append(f"{where}: the whole level, because {card.levels[-1].label} has its place.")
            continue
        *_, step = walk(path)
        counts: Counter[UnitType] = Counter()
        for post in step.arrived:
            if post.count and not post.covering:
                counts[post.placed.requirement.type] += post.count
        lost += (f"{where}: {loss}" for loss in _lost_from_level(level, step))
        if not counts:
            lost.append(f"{where}: the level itself, which adds no unit that Resgrid can express.")
            continue
        alarms.append(_Alarm(level, counts))
        if level.number not in (None, len(alarms)):
            lost.append(f"{where}: its number. It is alarm level {len(alarms)} in Resgrid.")
        if level is card.repeating:
            lost.append(f"{where}: its repeats. It is sent once.")
    if card.area or card.conditions:
        lost.append(f"{card.name}: its area and conditions. Only the call type selects the card.")
    return alarms


def _lost_from_level(level: Level, step: Step) -> Iterator[str]:
    units = [(post.placed.dispatched(0, covering=post.covering), post.covering) for post in step.arrived]
    scene = [unit for unit, covering in units if not covering]
    waiting = [each for each in level.requirements if any(placed.requirement is each for placed in step.waiting)]
    losses: dict[str, Sequence[Unit]] = {
        "sent as any unit of the type": [each for each in scene if each.count and not _is_plain(each)],
        "left out, having no count": [each for each in scene if not each.count],
        "left out, as cover": [unit for unit, covering in units if covering],
        "left out, as waiting on a condition": waiting,
    }
    yield from (f"{how}: {' | '.join(map(unit_text, lost))}" for how, lost in losses.items() if lost)
    if level.actions:
        yield f"left out, as actions: {' | '.join(map(action_text, level.actions))}"


def _is_plain(unit: Unit) -> bool:
    return unit_text(unit) == unit_text(Unit(type=unit.type, count=unit.count, source=unit.source))


def _lost_from_plan(plan: Plan, ids: ResgridEntry) -> list[str]:
    policy = plan.policy
    notes = [note for card in plan.cards for note in card.notes]
    notes += [note for card in plan.cards for level in card.all_levels for note in level.notes]
    others: dict[str, Sized] = {
        "response mode": policy.modes,
        "rule of the response policy": [*policy.authorities, *policy.self_dispatch, *policy.unauthorized],
        "minimum crew": plan.staffing,
        "roster unit": plan.roster,
        "signal": plan.signals,
        "note": [*plan.notes, *notes],
    }
    unknown = sorted({*ids.call_types, *ids.run_cards} - {card.id for card in plan.cards})
    return [
        *(f'The package "{package.name}".' for package in plan.packages),
        *(f'The pick list "{each.name}".' for each in plan.pick_lists),
        *(f"Every {name} ({len(items)})." for name, items in others.items() if items),
        *(f'The profile\'s id for "{card_id}", which is not a card of this plan.' for card_id in unknown),
    ]


def _check_ids(cards: list[tuple[Card, list[_Alarm]]], ids: ResgridEntry) -> None:
    types = dict.fromkeys(each for _, alarms in cards for alarm in alarms for each in alarm.counts)
    no_call_type = [(card.id, "0", card.name) for card, _ in cards if ids.call_types.get(card.id, 0) < 1]
    no_unit_type = [(str(each), "0", "") for each in types if ids.unit_types.get(each, 0) < 1]
    if no_call_type or no_unit_type:
        lines = profile_section("resgrid.call_types", no_call_type, exists=bool(ids.call_types))
        lines += profile_section("resgrid.unit_types", no_unit_type, exists=bool(ids.unit_types))
        message = (
            f"The profile lacks Resgrid ids for {counted(len(no_call_type), 'card')} and "
            f"{counted(len(no_unit_type), 'unit type')}. Paste in the lines given, with your id for each 0."
        )
        raise MissingIdsError(message, lines)
    for name, by_card in (("call type", ids.call_types), ("run card", ids.run_cards)):
        owners: dict[int, str] = {}
        for card, _ in cards:
            if (number := by_card.get(card.id)) and owners.setdefault(number, card.id) != card.id:
                raise RuncardError(
                    f'The profile gives "{owners[number]}" and "{card.id}" the same Resgrid {name} id, {number}. '
                    "One would silently hide the other: give each its own."
                )


def _body(plan: Plan, card: Card, alarms: list[_Alarm], ids: ResgridEntry) -> dict[str, object]:
    doubt = f"FORCED with {counted(len(plan.open_questions), 'open question')}. " if plan.open_questions else ""
    trigger = {
        "RunCardTriggerId": 0,
        "TriggerType": _TRIGGER_BY_CALL_TYPE,
        "Priority": None,
        "CallTypeId": ids.call_types[card.id],
        "StartsOn": None,
        "EndsOn": None,
    }
    return {
        "RunCardId": ids.run_cards.get(card.id, 0),
        "Name": _cut(card.name, _LONGEST_NAME),
        "Description": _cut(f"{doubt}Card {card.id}, from {card.source}.", _LONGEST_DESCRIPTION),
        "IsDisabled": False,
        "DispatchModeOverride": None,
        "AutoDispatchOverride": None,
        "MinimumStaffingLevelOverride": None,
        "HomeStationGroupId": None,
        "Triggers": [trigger],
        "AlarmLevels": [_alarm_level(number, alarm, ids) for number, alarm in enumerate(alarms, 1)],
        "Selections": [],
    }


def _alarm_level(number: int, alarm: _Alarm, ids: ResgridEntry) -> dict[str, object]:
    counts: Counter[int] = Counter()
    for unit_type, count in alarm.counts.items():
        counts[ids.unit_types[unit_type]] += count
    return {
        "RunCardAlarmLevelId": 0,
        "AlarmLevel": number,
        "Name": _cut(alarm.level.label, _LONGEST_NAME),
        "UnitRequirements": [
            {"RunCardUnitRequirementId": 0, "UnitTypeId": type_id, "RequiredCount": count, "SortOrder": order}
            for order, (type_id, count) in enumerate(counts.items())
        ],
        "RoleRequirements": [],
    }


def _cut(text: str, longest: int) -> str:
    """Resgrid counts UTF-16 code units. The end is kept, since that is where variants of a card differ."""
    units = one_line(text).encode("utf-16-le")
    if len(units) > 2 * longest:
        half = 2 * (longest // 2 - 1)
        units = units[:half] + "…".encode("utf-16-le") + units[-half:]
    return units.decode("utf-16-le", "ignore")
