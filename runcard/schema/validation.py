"""Checks a plan against the published JSON Schema, and then that its parts refer to one another rightly."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from importlib.resources import files

from pydantic import BaseModel, ValidationError
from pydantic.json_schema import GenerateJsonSchema

from runcard.schema.card import Card, Choice, Level, Package, PickList, Requirement, Unit
from runcard.schema.plan import SCHEMA_VERSION, Plan, RosterUnit
from runcard.schema.source import Source
from runcard.schema.store import first_problem

_LONGEST_MESSAGE = 200


class _Generator(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: object) -> bool:
        return False  # A title would only repeat the field's name.


def generated_schema() -> str:
    """What plan.schema.json must hold."""
    schema = Plan.model_json_schema(schema_generator=_Generator)
    header = {"$schema": _Generator.schema_dialect, "$id": f"urn:runcard:plan:{SCHEMA_VERSION}"}
    return json.dumps(header | schema, indent=1, ensure_ascii=False) + "\n"


def published_schema() -> str:
    return files(__package__).joinpath("plan.schema.json").read_text("utf-8")


def plan_problems(content: object) -> list[str]:
    """Every fault in a plan's JSON, each with its path. References are followed only once the shape is right."""
    from jsonschema import Draft202012Validator
    from jsonschema.exceptions import best_match

    problems = []
    for error in Draft202012Validator(json.loads(published_schema())).iter_errors(content):
        cause = best_match([error]) or error
        message = cause.message
        shown = message if len(message) <= _LONGEST_MESSAGE else "..." + message[-_LONGEST_MESSAGE:]
        problems.append(f"{cause.json_path.removeprefix('$.').removeprefix('$') or 'plan'}: {shown}")
    try:
        return problems or broken_references(Plan.model_validate(content))
    except ValidationError as error:
        return [first_problem(error)]


def broken_references(plan: Plan) -> list[str]:
    known = {
        "cards": [card.id for card in plan.cards],
        "agencies": [agency.name for agency in plan.agencies],
        "roster": [unit.cad_id for unit in plan.roster],
        "findings": [finding.id for finding in plan.findings],
        "documents": [document.file for document in plan.documents],
    }
    problems = [
        f'{name}: "{key}" is there {count} times'
        for name, keys in known.items()
        for key, count in Counter(keys).items()
        if count > 1 and name != "documents"
    ]
    sets = {name: set(keys) for name, keys in known.items()}
    for path, record in _records(plan, ""):
        problems += [
            f'{path}.{field}: "{key}" is not in {name}'
            for field, name, keys in _references(record)
            for key in keys
            if key is not None and key not in sets[name]
        ]
        problems += [f"{path}: {fault}" for fault in _contradictions(record)]
    return problems


def _records(record: BaseModel, path: str) -> Iterator[tuple[str, BaseModel]]:
    yield path, record
    for name, value in record:
        if isinstance(value, BaseModel):
            yield from _records(value, f"{path}.{name}".lstrip("."))
        elif isinstance(value, list) and value and isinstance(value[0], BaseModel):
            for index, item in enumerate(value):
                yield from _records(item, f"{path}.{name}[{index}]".lstrip("."))


def _references(record: BaseModel) -> Iterator[tuple[str, str, Iterable[str | None]]]:
    """Each field that refers to a list of the plan: its name, the list's, and its values."""
    if isinstance(record, Source):
        yield "file", "documents", [record.file]
    if isinstance(record, Unit | Choice | RosterUnit):
        yield "agency", "agencies", [record.agency]
    if isinstance(record, Unit):
        yield "cad_id", "roster", [record.cad_id]
    if isinstance(record, Requirement | Level | Card | Package):
        yield "questions", "findings", record.questions
    if isinstance(record, Package):
        yield "offered_on", "cards", record.offered_on
    if isinstance(record, PickList):
        yield "cards", "cards", record.cards


def _contradictions(record: BaseModel) -> Iterator[str]:
    if isinstance(record, Unit) and record.any_of and record.type not in record.any_of:
        yield f'its type "{record.type}" is not among its any_of'
    if isinstance(record, Unit) and record.cad_id and record.count != 1:
        yield "one CAD id cannot stand for several vehicles"
