"""Walks up a card's levels, keeping track of where each unit is."""

from dataclasses import dataclass, field

from runcard.resolve.matching import names_condition
from runcard.schema.card import Action, Condition, Level, Requirement, Unit
from runcard.schema.dispatch import DispatchedUnit
from runcard.schema.names import vehicle_number


@dataclass(slots=True)
class Placed:
    """Units of one requirement, where they now are."""

    requirement: Requirement
    count: int | None
    level: str
    step: int
    left_cover: Requirement | None = None

    def dispatched(self, last_step: int, *, covering: bool = False) -> DispatchedUnit:
        fields = {name: getattr(self.requirement, name) for name in Unit.model_fields}
        fields.update(count=self.count, covers=self.requirement.covers if covering else None)
        cover = self.left_cover
        if cover:
            fields.update({name: fields[name] or getattr(cover, name) for name in ("unit", "station", "cad_id")})
            if self.requirement.from_cover and not self.requirement.agency:
                fields.update(agency=cover.agency, mutual_aid=cover.mutual_aid)
            if self.requirement.type_assumed and not cover.type_assumed:
                fields.update(type=cover.type, subtype=cover.subtype)
        return DispatchedUnit(
            **fields,
            level=self.level,
            new=self.step >= last_step,
            moved_up=cover is not None,
            moved_from=cover.covers if cover else None,
        )


@dataclass(slots=True)
class Picture:
    """Who is where, after the levels applied so far."""

    when: tuple[str, ...] = ()
    scene: list[Placed] = field(default_factory=list)
    cover: list[Placed] = field(default_factory=list)
    waiting: list[Placed] = field(default_factory=list)
    actions: list[Action] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)
    heard: set[str] = field(default_factory=set)
    """Those of `when` that named something."""
    step: int = 0

    def apply(self, level: Level) -> None:
        self.step += 1
        if level.transfer:
            self.scene += [Placed(p.requirement, p.count, level.label, self.step, p.requirement) for p in self.cover]
            self.cover = []
        self.add(level.label, level.requirements, level.actions, level.questions)

    def add(self, label: str, requirements: list[Requirement], actions: list[Action], questions: list[str]) -> None:
        self.questions += questions
        self.actions += [action for action in actions if self._holds(action.condition) and action not in self.actions]
        # The scene first: it draws on the cover of earlier levels, not on this level's.
        for requirement in sorted(requirements, key=lambda each: each.destination == "cover"):
            placed = Placed(requirement, requirement.count, label, self.step)
            if not self._holds(requirement.condition):
                self.waiting.append(placed)
                continue
            self.questions += requirement.questions
            if requirement.destination == "cover":
                self._send_to_cover(placed)
            else:
                self._send_to_scene(placed)

    def _holds(self, condition: Condition | None) -> bool:
        if condition is None:
            return True
        heard = [text for text in self.when if names_condition(text, condition)]
        self.heard.update(heard)
        return bool(heard) != condition.negated

    def _send_to_scene(self, placed: Placed) -> None:
        requirement = placed.requirement
        self.waiting = [other for other in self.waiting if not same_vehicle(other.requirement, requirement)]
        if any(same_vehicle(other.requirement, requirement) for other in self.scene):
            return
        needed = placed.count or 1
        candidates = [other for other in self.cover if _may_move(other.requirement, requirement)]
        for covering in sorted(candidates, key=lambda other: not same_vehicle(other.requirement, requirement)):
            moving = min(needed, covering.count or 1)
            if not moving:
                break
            needed -= moving
            covering.count = (covering.count or 1) - moving
            placed.left_cover = placed.left_cover or covering.requirement
        self.cover = [other for other in self.cover if other.count != 0]
        self.scene.append(placed)

    def _send_to_cover(self, placed: Placed) -> None:
        requirement = placed.requirement
        if any(same_vehicle(other.requirement, requirement) for other in self.scene):
            return
        self.cover = [other for other in self.cover if not _is_restated(other, placed)]
        self.cover.append(placed)


def _types(unit: Unit) -> set[str]:
    return set(unit.any_of or [unit.type])


def _same_agency(one: Unit, other: Unit) -> bool:
    return one.mutual_aid == other.mutual_aid and (not one.mutual_aid or one.agency == other.agency)


def _agree(one: str | None, other: str | None) -> bool:
    return not one or not other or vehicle_number(one) == vehicle_number(other)


def same_vehicle(one: Unit, other: Unit) -> bool:
    """Whether both name one real vehicle. Tower 5 and Ladder 5 may be two."""
    if not (one.unit and other.unit and one.count == other.count == 1) or one.type != other.type:
        return False
    numbered = any(char.isdigit() for char in one.unit)
    alike = one.subtype == other.subtype or (one.type == "engine" and "wagon" not in (one.subtype, other.subtype))
    return (
        numbered
        and alike
        and _same_agency(one, other)
        and _agree(one.unit, other.unit)
        and _agree(one.station, other.station)
    )


def _may_move(covering: Requirement, called: Requirement) -> bool:
    """Whether a unit called to the scene is one that is covering."""
    if not (covering.type_assumed or called.type_assumed or _types(covering) & _types(called)):
        return False
    if covering.type_assumed and not called.from_cover and called.type not in ("engine", "ladder"):
        return False
    if not (called.agency or called.unit or called.station):
        return called.from_cover
    if not called.mutual_aid and not called.from_cover and bool(called.unit) != bool(covering.unit):
        return False
    return (
        _same_agency(covering, called)
        and _agree(covering.unit, called.unit)
        and _agree(covering.station, called.station)
    )


def _is_restated(earlier: Placed, later: Placed) -> bool:
    """A card may print a cover company again at each level for which it stays."""
    one, other = earlier.requirement, later.requirement
    if same_vehicle(one, other):
        return True
    identity = ("type", "agency", "station", "unit", "covers", "count")
    named = bool(one.agency or one.station) and earlier.step < later.step
    return named and all(getattr(one, name) == getattr(other, name) for name in identity)
