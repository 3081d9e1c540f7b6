"""Turns a plan into rows. Keys are made from content, so that they survive a revision that changes something else."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, Literal

from runcard.output.exports import rows
from runcard.output.wording import authority_text
from runcard.resolve.steps import Step, level_paths, walk
from runcard.schema.card import Action, Card, Choice, Condition, Level, Note, Package, Requirement, Unit
from runcard.schema.names import words
from runcard.schema.plan import Plan
from runcard.schema.source import Record, Source

Columns = dict[str, Any]
"""Some of a row's fields. The row checks them."""
Status = Literal["sent", "waiting", "restated"]

_WORDS_IN_A_KEY = 10
_AS_THEY_ARE = ("type", "count", "subtype", "mutual_aid", "station", "unit", "cad_id", "covers", "role", "mode", "due")


class Flattener:
    def __init__(self, plan: Plan, totals: bool) -> None:
        self._plan, self._totals = plan, totals
        self._taken: Counter[tuple[str, str]] = Counter()
        self._open = {finding.id for finding in plan.open_questions}
        self._agencies = {agency.name: self._key("agency", "", agency.name) for agency in plan.agencies}
        self._packages = [(self._key("package", "", package.name), package) for package in plan.packages]

    def all_rows(self) -> Iterator[rows.Row]:
        for card in self._plan.cards:
            yield from self._card(card)
        for key, package in self._packages:
            yield from self._package(key, package)
        yield from self._resources()
        yield from self._rules()
        for each in self._plan.findings:
            yield rows.FindingRow(
                finding_id=each.id,
                candidates=_joined(each.candidates),
                **each.model_dump(include={"severity", "code", "message", "advice", "answer"}),
                **_cited(each.source),
            )

    def _key(self, table: str, parent: str, *parts: str | None) -> str:
        """Rows that are alike are numbered."""
        name = "-".join(words(" ".join(filter(None, parts)))[:_WORDS_IN_A_KEY]) or table
        key = f"{parent}/{name}" if parent else name
        self._taken[table, key] += 1
        return key if self._taken[table, key] == 1 else f"{key}~{self._taken[table, key]}"

    def _doubts(self, ids: Iterable[str]) -> str | None:
        return _joined(each for each in ids if each in self._open)

    def _agency(self, name: str | None) -> str | None:
        return self._agencies.get(name or "")

    def _card(self, card: Card) -> Iterator[rows.Row]:
        everywhere = [finding.id for finding in self._plan.open_questions if finding.affects_all]
        yield rows.CardRow(
            card_id=card.id,
            **card.model_dump(include={"incident", "category", "structure_fire", "area"}),
            **_lists(card, "aliases", "area_keys", "conditions"),
            packages=_joined(key for key, package in self._packages if card.id in package.offered_on),
            open_questions=self._doubts([*card.questions, *everywhere]),
            **_cited(card.source),
        )
        yield from self._notes(card.notes, card.id)
        sent: dict[tuple[int, int, int], str] = {}
        for path in level_paths(card):
            level = path[-1]
            level_id = self._key("level", card.id, level.label)
            yield rows.LevelRow(
                level_id=level_id,
                card_id=card.id,
                position=len(path),
                label=level.label,
                number=level.number,
                aliases=_joined(level.aliases),
                repeats=level is card.repeating,
                holds="totals" if self._totals else "additions",
                open_questions=self._doubts(each for passed in path for each in passed.questions),
                **_cited(level.source),
            )
            yield from self._level(level_id, path, sent)
            actions = [action for each in (path if self._totals else [level]) for action in each.actions]
            yield from self._actions(actions, level_id, level_id=level_id, package_id=None)
            yield from self._notes(level.notes, card.id, level_id)

    def _level(self, level_id: str, path: list[Level], sent: dict[tuple[int, int, int], str]) -> Iterator[rows.Row]:
        """`sent` has the keys of the rows so far, by level, requirement and the step that placed it."""
        *_, step = walk(path)
        level, owner = path[-1], {"level_id": level_id, "package_id": None}
        posts = step.posts if self._totals else step.arrived
        for position, post in enumerate(posts, 1):
            placed = post.placed
            unit = placed.dispatched(0, covering=post.covering)
            place = {"destination": post.destination, "from_cover": unit.moved_up}
            key = self._unit_key(level_id, unit, post.covering)
            sent[id(level), id(placed.requirement), placed.step] = key
            yield from self._requirement(key, unit, placed.requirement, "sent", position=position, **owner, **place)
        for position, (each, status) in enumerate(self._not_sent(level, step), len(posts) + 1):
            key = self._unit_key(level_id, each, each.destination == "cover")
            yield from self._requirement(key, each, each, status, position=position, **owner)
        for post in step.left:
            placed = post.placed
            listed_at = path[-2] if self._totals else path[placed.step - 1]
            left = sent[id(listed_at), id(placed.requirement), placed.step]
            yield rows.MoveUpRow(
                move_up_id=f"{left}>{level_id.rpartition('/')[2]}",
                level_id=level_id,
                requirement_id=left,
                count=post.count,
                destination="cover" if step.covers_again(post) else "scene",
                **_cited(level.transfer or level.source),
            )

    def _not_sent(self, level: Level, step: Step) -> Iterator[tuple[Requirement, Status]]:
        waiting = [placed.requirement for placed in step.waiting]
        placed = {id(each) for each in waiting} | {id(post.placed.requirement) for post in step.arrived}
        for each in waiting:
            if self._totals or any(each is own for own in level.requirements):
                yield each, "waiting"
        if not self._totals:
            yield from ((each, "restated") for each in level.requirements if id(each) not in placed)

    def _unit_key(self, parent: str, unit: Unit, covering: bool) -> str:
        parts = ("cover" if covering else "scene", unit.agency, unit.station, unit.unit or unit.type, unit.role)
        return self._key("requirement", parent, *parts)

    def _requirement(
        self, key: str, unit: Unit, requirement: Requirement, status: Status, **columns: Any
    ) -> Iterator[rows.Row]:
        yield rows.RequirementRow(
            requirement_id=key,
            status=status,
            **{name: getattr(unit, name) for name in _AS_THEY_ARE},
            **{"destination": requirement.destination, "from_cover": requirement.from_cover, **columns},
            any_of=_joined(unit.any_of or []),
            agency_id=self._agency(unit.agency),
            remark=unit.remark,
            type_assumed=requirement.type_assumed,
            printed=unit.printed,
            open_questions=self._doubts(requirement.questions),
            **_conditional(unit.condition),
            **_cited(unit.source),
        )
        for position, choice in enumerate(unit.alternates, 1):
            yield rows.AlternateRow(
                alternate_id=f"{key}/{position}", requirement_id=key, position=position, **self._choice(choice)
            )

    def _choice(self, choice: Choice) -> Columns:
        named = choice.model_dump(include={"type", "subtype", "station", "unit"})
        return {**named, "agency_id": self._agency(choice.agency), **_cited(choice.source)}

    def _actions(self, actions: list[Action], parent: str, **owner: str | None) -> Iterator[rows.Row]:
        for action in actions:
            yield rows.ActionRow(
                action_id=self._key("action", parent, action.text),
                kind=action.kind,
                text=action.text,
                **{**owner, **_conditional(action.condition), **_cited(action.source)},
            )

    def _package(self, package_id: str, package: Package) -> Iterator[rows.Row]:
        yield rows.PackageRow(
            package_id=package_id,
            name=package.name,
            text=package.text,
            open_questions=self._doubts(package.questions),
            **_cited(package.source),
        )
        owner = {"level_id": None, "package_id": package_id}
        for position, each in enumerate(package.requirements, 1):
            key = self._unit_key(package_id, each, each.destination == "cover")
            status: Status = "waiting" if each.condition and not each.condition.negated else "sent"
            yield from self._requirement(key, each, each, status, position=position, **owner)
        yield from self._actions(package.actions, package_id, **owner)

    def _resources(self) -> Iterator[rows.Row]:
        for agency in self._plan.agencies:
            yield rows.AgencyRow(
                agency_id=self._agencies[agency.name],
                name=agency.name,
                own=agency.own,
                **_lists(agency, "aliases", "stations", "phones"),
                **_cited(agency.source),
            )
        for unit in self._plan.roster:
            yield rows.UnitRow(
                unit_id=unit.cad_id,
                agency_id=self._agency(unit.agency),
                **unit.model_dump(include={"type", "unit", "station"}),
                **_cited(unit.source),
            )
        for each in self._plan.pick_lists:
            key = self._key("list", "", each.name, each.type)
            for position, choice in enumerate(each.entries, 1):
                yield rows.PickRow(
                    pick_id=f"{key}/{position}",
                    list_key=key,
                    list_name=each.name,
                    cards=_joined(each.cards),
                    area_keys=_joined(each.area_keys),
                    position=position,
                    **{**self._choice(choice), "type": choice.type or each.type},
                )

    def _rules(self) -> Iterator[rows.Row]:
        plan, policy = self._plan, self._plan.policy
        for rule in policy.modes:
            modes = rule.model_dump(include={"code", "first_due", "others"})
            yield rows.ModeRow(mode_id=self._key("mode", "", rule.code), **modes, **_cited(rule.source))
        for crew in plan.staffing:
            key = self._key("crew", "", crew.type)
            yield rows.CrewRow(crew_id=key, type=crew.type, minimum=crew.minimum, **_cited(crew.source))
        in_words = {
            "note": [(each.text, each.source) for each in plan.notes],
            "signal": [(f"{each.code}: {each.meaning}", each.source) for each in plan.signals],
            "mode_authority": [(authority_text(each), each.source) for each in policy.authorities],
            "self_dispatch": [(each.text, each.source) for each in policy.self_dispatch],
            "unauthorized": [(each.text, each.source) for each in policy.unauthorized],
        }
        for kind, passages in in_words.items():
            yield from self._notes([Note(text=text, source=source) for text, source in passages], kind=kind)

    def _notes(
        self, notes: list[Note], card_id: str | None = None, level_id: str | None = None, kind: str = "note"
    ) -> Iterator[rows.Row]:
        for note in notes:
            key = self._key("note", level_id or card_id or kind, note.text)
            columns = {"note_id": key, "card_id": card_id, "level_id": level_id, "kind": kind, "text": note.text}
            yield rows.NoteRow.model_validate({**columns, **_cited(note.source)})


def _joined(values: Iterable[str]) -> str | None:
    return "|".join(dict.fromkeys(values)) or None


def _lists(record: Record, *names: str) -> Columns:
    return {name: _joined(getattr(record, name)) for name in names}


def _cited(source: Source | None) -> Columns:
    return {"source": str(source), "source_text": source.text} if source else {"source": "profile"}


def _conditional(condition: Condition | None) -> Columns:
    if condition is None:
        return {"condition": None, "condition_names": None, "unless": False}
    return {"condition": condition.text, "condition_names": _joined(condition.names), "unless": condition.negated}
