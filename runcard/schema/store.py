"""Reads and writes plan files."""

import json
from pathlib import Path

from pydantic import ValidationError

from runcard.errors import RuncardError
from runcard.files import decode_text
from runcard.schema.plan import SCHEMA_VERSION, Plan


def plan_json(plan: Plan) -> str:
    return plan.model_dump_json(indent=1) + "\n"


def is_plan(data: bytes, path: Path) -> bool:
    start = data[:64].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return path.suffix.lower() == ".json" or (start.startswith(b"{") and not start.startswith(b"{\\rtf"))


def parse_json(data: bytes, name: str) -> object:
    """The file's JSON, if it is a plan of a version that can be read."""
    try:
        content = json.loads(decode_text(data))
    except (ValueError, RecursionError) as error:
        raise RuncardError(f"{name}: not a plan, because it is not whole JSON ({error}).") from None
    version = content.get("schema_version") if isinstance(content, dict) else None
    if not isinstance(version, int):
        raise RuncardError(f"{name}: not a plan, because it has no schema_version.")
    if version > SCHEMA_VERSION:
        raise RuncardError(f"{name}: made by a newer runcard (plan version {version}). Upgrade runcard to open it.")
    return content


def parse_plan(data: bytes, name: str) -> Plan:
    try:
        return Plan.model_validate(parse_json(data, name))
    except ValidationError as error:
        raise RuncardError(f"{name}: not a valid plan: {first_problem(error)}.") from None


def first_problem(error: ValidationError) -> str:
    problem = error.errors()[0]
    return ": ".join(filter(None, [".".join(map(str, problem["loc"])), problem["msg"]]))
