"""Reads an expectations file and asks a plan each of its questions."""

import tomllib
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Final, Literal, get_args

from pydantic import Field, ValidationError

from runcard.errors import QueryError, RuncardError
from runcard.files import decode_text, read_bytes
from runcard.resolve import Resolver
from runcard.schema.card import Unit, UnitType
from runcard.schema.dispatch import Dispatch, Modes, Query
from runcard.schema.plan import Plan
from runcard.schema.source import Record
from runcard.schema.store import first_problem
from runcard.verify.naming import agency_key, mentions
from runcard.verify.report import Outcome
from runcard.verify.wanted import Wanted, parse_wanted, unit_phrase

EXPECTATIONS_VERSION: Final = 1
AS_ABOVE = "as above"
"""In a list of units, stands for the same list of the expectation before."""

Part = Literal["scene", "cover", "conditional"]
PARTS: tuple[Part, ...] = get_args(Part)


class Expectation(Query):
    """A question and what its answer must hold. What is left out is not checked."""

    scene: list[str] | None = None
    cover: list[str] | None = None
    conditional: list[str] | None = None
    optional: list[str] = Field([])
    at_least: bool | list[Part] = False
    only_types: list[UnitType] | None = None
    actions: list[str] = Field([])
    staffing: int | None = None
    modes: Modes | None = None
    needs_review: bool | None = None
    refused: bool = False
    why: str = ""

    @property
    def name(self) -> str:
        asked = [f"{key} {value}" for key in ("incident", "area", "level", "code") if (value := getattr(self, key))]
        return ", ".join([*asked, *(f"when {text}" for text in self.when)]) or "the first level"


class Expectations(Record):
    expectations_version: Literal[1]
    findings: list[list[str]] = Field([])
    expect: list[Expectation] = Field([])


def read_toml(path: Path, version_key: str, version: int) -> dict[str, object]:
    """A versioned TOML file's content, unless a newer runcard wrote it."""
    try:
        content = tomllib.loads(decode_text(read_bytes(path)))
    except (ValueError, RecursionError) as error:
        raise RuncardError(f"{path}: not valid TOML ({error}).") from None
    found = content.get(version_key)
    if not isinstance(found, int):
        raise RuncardError(f"{path}: the file must begin with the line {version_key} = {version}.")
    if found > version:
        raise RuncardError(f"{path}: written for a newer runcard ({version_key} {found}). Upgrade runcard to use it.")
    return content


def load_expectations(path: Path) -> Expectations:
    try:
        loaded = Expectations.model_validate(read_toml(path, "expectations_version", EXPECTATIONS_VERSION))
    except ValidationError as error:
        raise RuncardError(f"{path}: not valid expectations: {first_problem(error)}.") from None
    if not loaded.expect and not loaded.findings:
        raise RuncardError(f"{path}: it expects nothing. Add an [[expect]] section.")
    for index, expectation in enumerate(loaded.expect):
        try:
            loaded.expect[index] = _written_out(expectation, loaded.expect[index - 1] if index else Expectation())
        except ValueError as error:
            raise RuncardError(f"{path}: expectation {index + 1} ({expectation.name}): {error}.") from None
    return loaded


def _written_out(expectation: Expectation, above: Expectation) -> Expectation:
    """Replaces "as above", and tries each wording now so that a slip is not taken for a fault in the plan."""
    lists: dict[str, list[str]] = {}
    for part in (*PARTS, "optional"):
        if (texts := getattr(expectation, part)) is None:
            continue
        lists[part] = [text for text in texts if text.casefold() != AS_ABOVE]
        if len(lists[part]) < len(texts):
            if getattr(above, part) is None:
                raise ValueError(f'"{AS_ABOVE}" needs a {part} list in the expectation before it')
            lists[part] += getattr(above, part)
        for text in lists[part]:
            parse_wanted(text)
    stated = (expectation.staffing, expectation.modes, expectation.needs_review)
    if lists.keys() == {"optional"} and stated == (None,) * 3 and not (expectation.actions or expectation.refused):
        raise ValueError("it asks a question but expects nothing of the answer")
    return expectation.model_copy(update=lists)


def run_expectations(plan: Plan, expectations: Expectations) -> list[Outcome]:
    resolver = Resolver(plan)
    spellings = {agency.name: set(map(agency_key, [agency.name, *agency.aliases])) for agency in plan.agencies}
    outcomes = [Outcome(name=each.name, faults=_faults(each, resolver, spellings)) for each in expectations.expect]
    for parts in expectations.findings:
        raised = any(all(mentions(finding.message, part) for part in parts) for finding in plan.findings)
        faults = [] if raised else ["no finding mentions this"]
        outcomes.append(Outcome(name="a finding about " + " and ".join(parts), faults=faults))
    return outcomes


def _faults(expectation: Expectation, resolver: Resolver, spellings: dict[str, set[str]]) -> list[str]:
    try:
        answer = resolver.resolve(expectation)
    except QueryError as error:
        return [] if expectation.refused else [f"refused: {error}"]
    if expectation.refused:
        return ["answered, but should be refused"]
    faults = [fault for part in PARTS for fault in _unit_faults(expectation, part, getattr(answer, part), spellings)]
    return [*faults, *_other_faults(expectation, answer)]


def _other_faults(expectation: Expectation, answer: Dispatch) -> Iterator[str]:
    for text in expectation.actions:
        if not any(mentions(action.text, text) for action in answer.actions):
            yield f'no action mentions "{text}"'
    for key in ("staffing", "modes", "needs_review"):
        wanted, got = getattr(expectation, key), getattr(answer, key)
        if wanted is not None and wanted != got:
            yield f"{key} is {'not given' if got is None else got}, but should be {wanted}"


def _unit_faults(
    expectation: Expectation, part: Part, units: Sequence[Unit], spellings: dict[str, set[str]]
) -> Iterator[str]:
    if (texts := getattr(expectation, part)) is None:
        return
    required = _one_each(texts)
    vehicles = [unit for unit in units for _ in range(unit.count or 1)]
    owners = _pair([*required, *_one_each(expectation.optional)], vehicles, spellings)
    missing = Counter(wanted.text for index, wanted in enumerate(required) if index not in owners.values())
    for text, count in missing.items():
        yield f"{part} is missing {count} {text}"
    if expectation.at_least is True or part in (expectation.at_least or []):
        return
    extra = Counter(id(unit) for index, unit in enumerate(vehicles) if index not in owners)
    for unit in units:
        counts = expectation.only_types is None or set(unit.any_of or [unit.type]) & set(expectation.only_types)
        if extra[id(unit)] and counts:
            surplus = unit.model_copy(update={"count": unit.count and extra[id(unit)]})
            yield f"{part} has extra {unit_phrase(surplus)} ({unit.source})"


def _one_each(texts: list[str]) -> list[Wanted]:
    return [wanted for wanted in map(parse_wanted, texts) for _ in range(wanted.count)]


def _pair(wanted: list[Wanted], vehicles: list[Unit], spellings: dict[str, set[str]]) -> dict[int, int]:
    """The most pairs that can be made, by vehicle: "1 engine" must not take the only one that "Engine 4" fits."""
    fitting = [[index for index, unit in enumerate(vehicles) if each.is_met_by(unit, spellings)] for each in wanted]
    owners: dict[int, int] = {}

    def place(index: int, tried: set[int]) -> bool:
        for vehicle in sorted(fitting[index], key=owners.__contains__):
            if vehicle not in tried:
                tried.add(vehicle)
                if vehicle not in owners or place(owners[vehicle], tried):
                    owners[vehicle] = index
                    return True
        return False

    for index in range(len(wanted)):
        place(index, set())
    return owners
