"""The neris export: dispatch codes and roster units with their NERIS types. Only what is clear is proposed."""

import re
import tomllib
from functools import cache
from importlib.resources import files

from runcard.errors import RuncardError
from runcard.output.exports.result import Export, Settings
from runcard.output.exports.text import csv_bytes, profile_section
from runcard.output.findings import finding_text
from runcard.output.wording import one_line
from runcard.schema.card import Card
from runcard.schema.names import fold
from runcard.schema.plan import Plan
from runcard.schema.source import Record

_VALUE = re.compile(r"[A-Z_]+(\|\|[A-Z_]+){0,2}")
_UNIT_COLUMNS = ("cad_id", "type", "agency", "unit", "neris_unit_type", "candidates", "source")
_UNNAMED_INCIDENT = "Structure Fire"


class Vocabulary(Record):
    unit_types: dict[str, list[str]]
    incident_types: dict[str, str]


@cache
def vocabulary() -> Vocabulary:
    return Vocabulary.model_validate(tomllib.loads(files(__package__).joinpath("neris.toml").read_text("utf-8")))


def render(plan: Plan, settings: Settings) -> Export:
    given = settings.profile.neris
    for key, value in (*given.incident_types.items(), *given.unit_types.items()):
        if value and not _VALUE.fullmatch(value):
            raise RuncardError(f'The profile gives "{key}" the NERIS type "{value}", which is not written as one.')
    proposed: dict[str, str | None] = {}
    for card in plan.cards:
        for code in _codes(card):
            proposal = _proposal(card)
            proposed[code] = proposal if proposed.get(code, proposal) == proposal else None
    incidents = proposed | {code: value for code, value in given.incident_types.items() if value}
    options = {unit.cad_id: vocabulary().unit_types[unit.type] for unit in plan.roster}
    units = {cad_id: given.unit_types.get(cad_id) or _only(values) for cad_id, values in options.items()}
    open_codes = [(code, '""', "") for code, value in incidents.items() if not value]
    open_units = [(cad_id, '""', " or ".join(options[cad_id])) for cad_id, value in units.items() if not value]
    to_do = profile_section("neris.incident_types", open_codes, exists=bool(given.incident_types))
    to_do += profile_section("neris.unit_types", open_units, exists=bool(given.unit_types))
    roster = [
        (u.cad_id, u.type, u.agency, u.unit, units[u.cad_id], "|".join(options[u.cad_id]), str(u.source or "profile"))
        for u in plan.roster
    ]
    mapping = [(code, value) for code, value in incidents.items() if value]
    made = {
        "dispatch_codes.csv": csv_bytes(("dispatch_code", "neris_incident_type"), mapping, "utf-8"),
        "units.csv": csv_bytes(_UNIT_COLUMNS, roster),
        "to_do.txt": _to_do(plan, to_do).encode(),
    }
    left_out = {
        "Dispatch codes with no one clear NERIS type": [code for code, *_ in open_codes],
        "Units with no one clear NERIS type": [cad_id for cad_id, *_ in open_units],
        "Cards that name no incident": [card.name for card in plan.cards if not _codes(card)],
        "The profile's types for units that are not on the roster": [e for e in given.unit_types if e not in units],
    }
    lost = [one_line(f"{what}: {' | '.join(names)}") for what, names in left_out.items() if names]
    return Export(made, [*lost, "All levels, assignments and rules: NERIS takes only types of incidents and units."])


def _codes(card: Card) -> list[str]:
    """Its call codes, which are the aliases in capitals with no space; or else its name."""
    codes = [alias for alias in card.aliases if alias == alias.upper() and " " not in alias]
    name = card.incident or (_UNNAMED_INCIDENT if card.structure_fire else None)
    return codes or [*filter(None, [name])]


def _proposal(card: Card) -> str | None:
    names = [card.incident, *card.aliases] if card.incident else [_UNNAMED_INCIDENT] * card.structure_fire
    patterns = vocabulary().incident_types.items()
    return _only([value for value, pattern in patterns if any(re.fullmatch(pattern, fold(name)) for name in names)])


def _only(values: list[str]) -> str | None:
    return values[0] if len(values) == 1 else None


def _to_do(plan: Plan, profile_lines: str) -> str:
    """All of it can be pasted into the profile."""
    questions = [line for each in plan.open_questions for line in finding_text(each).split("\n")]
    heading = "Paste these lines into the profile and fill in the NERIS types." if profile_lines else "No type is open."
    return "".join(f"# {one_line(line)}\n" for line in [*questions, heading]) + profile_lines
