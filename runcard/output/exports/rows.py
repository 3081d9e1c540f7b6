"""The rows of the CSV export. Each class is a table, and describes itself for datapackage.json."""

from typing import ClassVar, Literal

from pydantic import Field

from runcard.schema.card import Mode, UnitType
from runcard.schema.finding import Severity
from runcard.schema.source import Record

_QUESTIONS = 'Ids of the open questions that could change this row, joined by "|".'
_CONDITION_NAMES = 'Where given, only these names meet the condition, joined by "|".'


class Row(Record):
    """The first column of a table is its key. A column named as another table's key refers to that table."""

    table: ClassVar[str]

    source: str | None = Field(None, description="File and place of the passage that the row comes from.")
    source_text: str | None = Field(None, description="That passage, as printed.")


class CardRow(Row):
    """The response to one kind of incident in one area."""

    table = "cards"

    card_id: str = Field(description="Made from the incident, area and conditions.")
    incident: str | None = Field(description="Empty if the card names none.")
    aliases: str | None = Field(description='Call codes and other names, joined by "|".')
    category: str | None = Field(description="The section that the incident is listed under.")
    structure_fire: bool = Field(description="Whether this is the card for an ordinary structure fire.")
    area: str | None = Field(description="Empty for a card that applies everywhere.")
    area_keys: str | None = Field(description='Box numbers or names that select the area, joined by "|".')
    conditions: str | None = Field(description='What tells it from its variants, joined by "|".')
    packages: str | None = Field(description='Ids of the packages that it cites, joined by "|".')
    open_questions: str | None = Field(description=_QUESTIONS)


class LevelRow(Row):
    """One step of a card."""

    table = "levels"

    level_id: str = Field(description="Made from the card's id and the label.")
    card_id: str = Field(description="Its card.")
    position: int = Field(description="From 1. A level follows all those of its card with a lower position.")
    label: str = Field(description="As printed.")
    number: int | None = Field(description="2 for the 2nd alarm; empty for a level with only a name.")
    aliases: str | None = Field(description='Other names, joined by "|".')
    repeats: bool = Field(description="Whether every further alarm adds the same again. No other level follows it.")
    holds: Literal["additions", "totals"] = Field(description="What its requirements and actions are.")
    open_questions: str | None = Field(description=_QUESTIONS)


class PackageRow(Row):
    """Units that are added when asked for by name."""

    table = "packages"

    package_id: str = Field(description="Made from the name.")
    name: str = Field(description="The name to ask for.")
    text: str | None = Field(description="When it is used.")
    open_questions: str | None = Field(description=_QUESTIONS)


class RequirementRow(Row):
    """One vehicle, or several alike, that a level or package calls for."""

    table = "requirements"

    requirement_id: str = Field(description="Made from the level's or package's id and the unit.")
    level_id: str | None = Field(description="Its level, unless it belongs to a package.")
    package_id: str | None = Field(description="Its package, unless it belongs to a level.")
    position: int = Field(description="Order within the level or package, from 1.")
    destination: Literal["scene", "cover"] = Field(description="Where it goes.")
    status: Literal["sent", "waiting", "restated"] = Field(
        description="sent: goes when no condition is known to hold. waiting: goes only if its condition holds. "
        "restated: printed again, but at the scene already."
    )
    type: UnitType = Field(description="With any_of, the first of them.")
    any_of: str | None = Field(description='The types of an either-or, joined by "|".')
    count: int | None = Field(description="Empty where the document leaves it open.")
    subtype: str | None = Field(description="A finer kind, such as tower.")
    agency_id: str | None = Field(description="The agency that sends it, where one is named.")
    mutual_aid: bool = Field(description="0 for the department's own units.")
    station: str | None = Field(description="The station that it comes from.")
    unit: str | None = Field(description="The named vehicle.")
    cad_id: str | None = Field(description="Its id in the CAD, where the plan binds one.")
    covers: str | None = Field(description="The station that a cover unit fills.")
    from_cover: bool = Field(description="Whether it comes from a cover assignment: see move_ups.")
    role: str | None = Field(description="Its task, such as RIT.")
    mode: Mode | None = Field(description="hot: lights and siren. cold: without.")
    due: int | None = Field(description="Due order.")
    condition: str | None = Field(description="What it waits on.")
    condition_names: str | None = Field(description=_CONDITION_NAMES)
    unless: bool = Field(description="Whether the condition holds it back instead.")
    remark: str | None = Field(description="Other words printed about it.")
    type_assumed: bool = Field(description="Whether neither the entry nor its column states a type.")
    printed: str | None = Field(description="The part of source_text that calls for it.")
    open_questions: str | None = Field(description=_QUESTIONS)


class MoveUpRow(Row):
    """Units that leave a cover assignment. Where they go is a requirement of the same level."""

    table = "move_ups"

    move_up_id: str = Field(description="Made from the level's id and the requirement's.")
    level_id: str = Field(description="The level at which they leave.")
    requirement_id: str = Field(description="The earlier requirement that they leave.")
    count: int | None = Field(description="How many leave; empty for all of an open count.")
    destination: Literal["scene", "cover"] = Field(description="cover: the level assigns them to cover again.")


class AlternateRow(Row):
    """Who may go in a requirement's place."""

    table = "alternates"

    alternate_id: str = Field(description="Made from the requirement's id and the position.")
    requirement_id: str = Field(description="The requirement.")
    position: int = Field(description="Order of choice, from 1.")
    type: UnitType | None = Field(description="Its type, where known.")
    subtype: str | None = Field(description="A finer kind, such as tower.")
    agency_id: str | None = Field(description="Its agency, where one is named.")
    station: str | None = Field(description="Its station.")
    unit: str | None = Field(description="The named vehicle.")


class ActionRow(Row):
    """Something to do other than send a unit."""

    table = "actions"

    action_id: str = Field(description="Made from the level's or package's id and the text.")
    level_id: str | None = Field(description="Its level, unless it belongs to a package.")
    package_id: str | None = Field(description="Its package, unless it belongs to a level.")
    kind: str = Field(description="recall, notify, activate, signal or instruction.")
    text: str = Field(description="As printed.")
    condition: str | None = Field(description="What it waits on.")
    condition_names: str | None = Field(description=_CONDITION_NAMES)
    unless: bool = Field(description="Whether the condition holds it back instead.")


class AgencyRow(Row):
    """A department or service that sends units."""

    table = "agencies"

    agency_id: str = Field(description="Made from the name.")
    name: str = Field(description="Canonical name.")
    own: bool = Field(description="Whether it is the department that the plan belongs to.")
    aliases: str | None = Field(description='Other spellings, joined by "|".')
    stations: str | None = Field(description='Its stations, joined by "|".')
    phones: str | None = Field(description='Its phone numbers, joined by "|".')


class UnitRow(Row):
    """A vehicle of the roster."""

    table = "units"

    unit_id: str = Field(description="Its id in the CAD: the cad_id of other tables.")
    type: UnitType = Field(description="Its type.")
    agency_id: str | None = Field(description="Its agency; empty for the department's own.")
    unit: str | None = Field(description="Its name.")
    station: str | None = Field(description="Its station.")


class PickRow(Row):
    """One entry of a list of who to call next."""

    table = "pick_lists"

    pick_id: str = Field(description="Made from the list's key and the position.")
    list_key: str = Field(description="The same for all entries of one list.")
    list_name: str = Field(description="The list's heading.")
    cards: str | None = Field(description='Ids of the cards that it is for, joined by "|"; empty for all.')
    area_keys: str | None = Field(description='For an area\'s running order, what selects the area, joined by "|".')
    position: int = Field(description="Order of choice, from 1.")
    type: UnitType | None = Field(description="The type that it supplies; empty if not stated.")
    subtype: str | None = Field(description="A finer kind, such as tower.")
    agency_id: str | None = Field(description="Its agency, where one is named.")
    station: str | None = Field(description="Its station.")
    unit: str | None = Field(description="The named vehicle.")


class ModeRow(Row):
    """The response modes for one priority."""

    table = "response_modes"

    mode_id: str = Field(description="Made from the code.")
    code: str = Field(description="The priority's name.")
    first_due: Mode = Field(description="Mode of the first-due company.")
    others: Mode = Field(description="Mode of all other units.")


class CrewRow(Row):
    """The least crew on one unit of a type."""

    table = "crews"

    crew_id: str = Field(description="Made from the type.")
    type: UnitType = Field(description="The unit type.")
    minimum: int = Field(description="Number of people.")


class NoteRow(Row):
    """A remark or rule, in words."""

    table = "notes"

    note_id: str = Field(description="Made from its place and its text.")
    card_id: str | None = Field(description="Its card, if it has one.")
    level_id: str | None = Field(description="Its level, if it has one.")
    kind: Literal["note", "signal", "mode_authority", "self_dispatch", "unauthorized"] = Field(
        description="What it is about."
    )
    text: str = Field(description="The remark or rule.")


class FindingRow(Row):
    """A doubt or a mistake. Rows that an open question could change list it under open_questions."""

    table = "findings"

    finding_id: str = Field(description="Made from its content.")
    severity: Severity = Field(description="question: the units sent might differ.")
    code: str = Field(description="The kind of finding.")
    message: str = Field(description="The cause.")
    candidates: str | None = Field(description='Possible answers, joined by "|". The tables use the first.')
    advice: str | None = Field(description="What to do about it.")
    answer: str | None = Field(description="The profile's answer.")


TABLES: list[type[Row]] = [
    CardRow, LevelRow, PackageRow, RequirementRow, MoveUpRow, AlternateRow, ActionRow,
    AgencyRow, UnitRow, PickRow, ModeRow, CrewRow, NoteRow, FindingRow,
]  # fmt: skip
