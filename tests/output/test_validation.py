import json

import pytest
from jsonschema import Draft202012Validator
from plan_builder import full_plan

from runcard.schema.validation import generated_schema, plan_problems, published_schema


def test_the_shipped_schema_is_not_stale():
    assert published_schema() == generated_schema(), "Run: runcard schema -o runcard/schema/plan.schema.json"


def test_the_schema_is_draft_2020_12_and_describes_every_field():
    schema = json.loads(published_schema())
    Draft202012Validator.check_schema(schema)
    assert schema["$schema"] == "https://json-schema.org/draft/2020-12/schema"
    models = {"Plan": schema, **schema["$defs"]}
    fields = {f"{name}.{key}": field for name, model in models.items() for key, field in model["properties"].items()}
    assert "Requirement.count" in fields
    assert [name for name, field in fields.items() if not field.get("description")] == []


def test_a_good_plan_has_no_fault():
    assert plan_problems(full_plan().model_dump(mode="json")) == []


def test_a_converted_document_has_no_fault(converted):
    assert plan_problems(converted.model_dump(mode="json")) == []


UNIT = "cards[0].levels[0].requirements[0]"


@pytest.mark.parametrize(
    ("field", "value", "expected"),
    [
        ("type", "pumper", f"{UNIT}.type: 'pumper' is not one of"),
        ("count", 0, f"{UNIT}.count: 0 is less than"),
        ("count", "2", f"{UNIT}.count: '2' is not"),
        ("cuont", 2, f"{UNIT}: Additional properties"),
        ("agency", "Nowhere", f'{UNIT}.agency: "Nowhere" is not in agencies'),
        ("cad_id", "X9", f'{UNIT}.cad_id: "X9" is not in roster'),
        ("questions", ["q9"], f'{UNIT}.questions: "q9" is not in findings'),
        ("source", {"file": "other.txt"}, f'{UNIT}.source.file: "other.txt" is not in documents'),
        ("any_of", ["ladder", "squad"], f'{UNIT}: its type "engine" is not among'),
    ],
)
def test_a_fault_is_reported_with_its_path(field, value, expected):
    content = full_plan().model_dump(mode="json")
    content["cards"][0]["levels"][0]["requirements"][0][field] = value
    assert plan_problems(content)[0].startswith(expected)


def test_a_card_id_used_twice_is_a_fault_and_so_is_the_reference_that_it_breaks():
    content = full_plan().model_dump(mode="json")
    content["cards"][0]["id"] = "brush-fire"
    assert plan_problems(content) == [
        'cards: "brush-fire" is there 2 times',
        'packages[0].offered_on: "structure-fire" is not in cards',
    ]
