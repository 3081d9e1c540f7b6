"""Reads a profile. A person edits this file by hand, so each error names the line and the likely cure."""

import re
import tomllib
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from runcard.errors import RuncardError
from runcard.files import decode_text, read_bytes
from runcard.schema.card import UnitType
from runcard.schema.profile import Profile
from runcard.schema.source import Record

KeyPath = Sequence[str | int]

_LONGEST_QUOTE = 80
_SYNTAX_CURES = {
    "Invalid value": 'put words in straight quotes, as in name = "Oakdale"',
    "Cannot overwrite": "this key is given twice in one section; check for a section heading left as a comment",
    "Cannot declare": "this section is given twice",
    "Unescaped": "write a backslash twice",
    "Illegal character": "a closing quote is missing",
    "Unterminated string": "a closing quote is missing",
    "Expected '='": 'write key = value, with quotes round a key of several words, or start a comment with "#"',
}
_TYPE_CURES = {
    "string_type": "must be words in quotes",
    "int_type": "must be a whole number",
    "int_parsing": "must be a whole number",
    "int_from_float": "must be a whole number",
    "list_type": 'must be a list in square brackets, as in ["one", "two"]',
}


def load_profile(path: Path) -> Profile:
    """Raises RuncardError if the file is missing or has a mistake."""
    return parse_profile(decode_text(read_bytes(path)), str(path))


def parse_profile(text: str, name: str) -> Profile:
    try:
        return Profile.model_validate(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise RuncardError(_syntax_message(str(error), text, name)) from None
    except RecursionError:
        raise RuncardError(f"{name}: not a profile, because its brackets are nested too deeply.") from None
    except ValidationError as error:
        problems = error.errors()
        # A mistyped key also leaves the right one missing, and a newer file may have any keys.
        first = min(problems, key=lambda each: (each["loc"] != ("profile_version",), each["type"] == "missing"))
        others = sum(each["type"] != "missing" for each in problems if each is not first)
        more = f" {others} more to mend after this." if others else ""
        raise RuncardError(f"{name}, line {_line_of(text, _key_path(first))}: {_cause(first)}{more}") from None


def _syntax_message(fault: str, text: str, name: str) -> str:
    lines = text.rstrip("\n").split("\n")
    place = re.search(r"at line (\d+)", fault)
    number = min(int(place[1]), len(lines)) if place else len(lines)
    line = lines[number - 1].strip()
    cause = fault.rpartition(" (at ")[0]
    cure = next((cure for start, cure in _SYNTAX_CURES.items() if cause.startswith(start)), cause.lower())
    if re.search("[=[,] *[“”‘’]", line):
        cure = 'use straight quotes ("), not curly ones'
    return f"{name}, line {number}: cannot read `{line[:_LONGEST_QUOTE]}`: {cure}."


def _key_path(problem: ErrorDetails) -> KeyPath:
    path = problem["loc"]
    return path[:-1] if problem["type"] == "missing" or path[-1] == "[key]" else path


def _cause(problem: ErrorDetails) -> str:
    kind, path = problem["type"], _key_path(problem)
    key = next(part for part in reversed(path) if isinstance(part, str))
    if path == ("profile_version",):
        return "this runcard reads profile_version = 1. For a later version, upgrade runcard."
    if kind == "extra_forbidden":
        return _unknown_key(key, path[:-1])
    if kind == "missing":
        return f'this [[{key}]] entry has no "{problem["loc"][-1]}".'
    if kind == "literal_error":
        return f'"{problem["input"]}" is not a unit type. {_suggestion(str(problem["input"]), get_args(UnitType))}'
    if kind == "list_type" and len(path) == 1:
        return f"start each {key} with the heading [[{key}]], in double brackets."
    if kind in ("model_type", "dict_type"):
        heading = ".".join(part for part in path if isinstance(part, str))
        heading = f"[{heading}]" if isinstance(path[-1], int) else heading
        return f'"{key}" must be a section with the heading [{heading}].'
    return f'"{key}" {_TYPE_CURES.get(kind) or "is not valid: " + problem["msg"].lower()}.'


def _unknown_key(key: str, section: KeyPath) -> str:
    model = _section_model(str(section[0])) if section else Profile
    where = f"a key of [{section[0]}]" if section else "a section of a profile"
    homes = [name for name in Profile.model_fields if key in _section_model(name).model_fields]
    if not homes or get_close_matches(key, model.model_fields, cutoff=0.8):
        return f'"{key}" is not {where}. {_suggestion(key, model.model_fields)}'
    return f'"{key}" is not {where}. It belongs in the section {" or ".join(homes)}: is that heading missing?'


class _NoKeys(Record):
    """Stands for a section whose keys are the user's own."""


def _section_model(name: str) -> type[BaseModel]:
    annotation = Profile.model_fields[name].annotation
    models = (each for each in (annotation, *get_args(annotation)) if isinstance(each, type))
    return next((model for model in models if issubclass(model, BaseModel)), _NoKeys)


def _suggestion(typed: str, choices: Iterable[str]) -> str:
    known = list(choices)
    close = get_close_matches(typed.casefold(), known, n=1)
    return f'Did you mean "{close[0]}"?' if close else f"Use one of: {', '.join(known)}."


def _line_of(text: str, path: KeyPath) -> int:
    """The TOML reader keeps no positions, so this finds the shortest start of the file that holds the key."""
    lines = text.split("\n")

    def holds_key(count: int) -> bool:
        for end in range(count, len(lines) + 1):
            try:
                found: Any = tomllib.loads("\n".join(lines[:end]))
                for part in path:
                    found = found[part]
            except tomllib.TOMLDecodeError:
                continue  # The cut fell inside a value of several lines.
            except LookupError:
                return False
            break
        return True

    return bisect_left(range(len(lines)), True, key=holds_key)
