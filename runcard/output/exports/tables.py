"""The csv export: flat tables, described by a Frictionless data package."""

import json
from collections.abc import Sized
from importlib.resources import files
from typing import Any

from runcard.output.exports.flatten import Flattener
from runcard.output.exports.result import Export, Settings
from runcard.output.exports.rows import TABLES, Row
from runcard.output.exports.text import csv_bytes
from runcard.output.findings import counted, plan_summary
from runcard.schema.plan import Plan

_PACKAGE_VERSION = "1.0.0"
_SOURCE_COLUMNS = ("source", "source_text")


def render(plan: Plan, settings: Settings) -> Export:
    tables: dict[type[Row], list[Row]] = {table: [] for table in TABLES}
    for row in Flattener(plan, settings.totals).all_rows():
        tables[type(row)].append(row)
    made = {"datapackage.json": json.dumps(_data_package(plan), indent=1, ensure_ascii=False).encode() + b"\n"}
    for table, rows in tables.items():
        columns = _columns(table)
        made[f"{table.table}.csv"] = csv_bytes(columns, ([getattr(row, name) for name in columns] for row in rows))
    made["dispatch.sql"] = files(__package__).joinpath("dispatch.sql").read_bytes()
    return Export(made, _lost(plan))


def _lost(plan: Plan) -> list[str]:
    policy = plan.policy
    in_words: dict[str, Sized] = {
        "mode authority rule": policy.authorities,
        "self-dispatch rule": policy.self_dispatch,
    }
    lost = [f"{counted(len(items), name)}: only as words, in notes.csv." for name, items in in_words.items() if items]
    revisions = sum(len(document.revisions) for document in plan.documents)
    return lost + [f"The revision history ({counted(revisions, 'row')})."] * bool(revisions)


def _columns(table: type[Row]) -> list[str]:
    return [*(name for name in table.model_fields if name not in _SOURCE_COLUMNS), *_SOURCE_COLUMNS]


def _data_package(plan: Plan) -> dict[str, object]:
    return {
        "name": "run-cards",
        "title": f"Run cards of {plan.department}" if plan.department else "Run cards",
        "version": _PACKAGE_VERSION,
        "description": f"{plan_summary(plan)}. See findings.csv. An apostrophe at the start of a cell is not part of "
        "its value: it keeps a spreadsheet from running the cell as a formula.",
        "sources": [{"title": document.file, "sha256": document.sha256} for document in plan.documents],
        "resources": [_resource(table) for table in TABLES],
    }


def _resource(table: type[Row]) -> dict[str, object]:
    schema = table.model_json_schema()
    key, *others = columns = _columns(table)
    keyed = {_columns(each)[0]: each.table for each in TABLES}
    references = [
        {"fields": [name], "reference": {"resource": keyed[name], "fields": [name]}} for name in others if name in keyed
    ]
    return {
        "name": table.table,
        "path": f"{table.table}.csv",
        "profile": "tabular-data-resource",
        "description": schema["description"],
        "format": "csv",
        "mediatype": "text/csv",
        "encoding": "utf-8-sig",
        "dialect": {"delimiter": ",", "doubleQuote": True},
        "schema": {
            "fields": [_field(name, schema["properties"][name]) for name in columns],
            "primaryKey": [key],
            **({"foreignKeys": references} if references else {}),
        },
    }


def _field(name: str, schema: dict[str, Any]) -> dict[str, object]:
    value = schema["anyOf"][0] if "anyOf" in schema else schema
    constraints = {"required": "anyOf" not in schema, **({"enum": value["enum"]} if "enum" in value else {})}
    return {"name": name, "type": value["type"], "description": schema["description"], "constraints": constraints}
