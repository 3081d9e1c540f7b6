"""What a department says about itself, beyond its documents. Field names are the keys of the TOML file."""

from typing import Literal

from pydantic import Field

from runcard.schema.card import UnitType
from runcard.schema.source import Record


class DepartmentEntry(Record):
    name: str | None = Field(None, description="The department's name.")
    aliases: list[str] = Field([], description="Other ways that its documents name it.")
    minimum_staffing: int | None = Field(None, description="The fewest people a structure fire's first alarm needs.")


class AgencyEntry(Record):
    name: str = Field(description="The name to use.")
    aliases: list[str] = Field([], description="Spellings that mean this agency.")
    never_merge: list[str] = Field([], description="Look-alikes that are other agencies.")


class UnitEntry(Record):
    cad_id: str = Field(description="The vehicle's id in the CAD.")
    type: UnitType = Field(description="Its type.")
    name: str | None = Field(None, description='What the documents call it, such as "Engine 1".')
    agency: str | None = Field(None, description="Its agency; leave out for the department's own.")
    station: str | None = Field(None, description="Its station.")


class AnswerEntry(Record):
    finding: str = Field(description="The question's id.")
    text: str = Field("", description="The document's words that the question is about.")
    answer: str = Field("", description='A candidate, "as read", or the cell in plain words. Empty leaves it open.')


class ReadingEntry(Record):
    text: str = Field(description="The words as printed.")
    read_as: str = Field(description='The words to read instead, such as "2 engines, 1 ladder". "ignore" drops them.')
    row: str | None = Field(None, description="Only in the row with this label, where the same words stand in several.")
    column: str | None = Field(None, description="Only under this header.")
    card: str | None = Field(None, description="Only on the card with this id.")


class ColumnEntry(Record):
    header: str = Field(description="The column's header as printed.")
    read_as: str = Field(description='The header to read instead, such as "Cover Engine". "ignore" drops the column.')


class ResgridEntry(Record):
    call_types: dict[str, int] = Field({}, description="CallTypeId by card id.")
    unit_types: dict[UnitType, int] = Field({}, description="UnitTypeId by unit type.")
    run_cards: dict[str, int] = Field({}, description="RunCardId by card id, for cards that are saved already.")


class NerisEntry(Record):
    incident_types: dict[str, str] = Field({}, description="NERIS incident type by dispatch code.")
    unit_types: dict[str, str] = Field({}, description="NERIS unit type by CAD id.")


class Profile(Record):
    profile_version: Literal[1] = Field(1, description="Version of this format.")
    department: DepartmentEntry = Field(default_factory=DepartmentEntry, description="Whose profile it is.")
    words: dict[str, UnitType] = Field({}, description="Local words for unit types.")
    crews: dict[UnitType, int] = Field({}, description="Minimum crew by unit type, where the documents give none.")
    agency: list[AgencyEntry] = Field([], description="Agency names.")
    unit: list[UnitEntry] = Field([], description="The roster.")
    answer: list[AnswerEntry] = Field([], description="Answers to questions.")
    cell: list[ReadingEntry] = Field([], description="Readings of cells or paragraphs.")
    column: list[ColumnEntry] = Field([], description="Meanings of columns.")
    resgrid: ResgridEntry = Field(default_factory=ResgridEntry, description="Ids for the Resgrid export.")
    neris: NerisEntry = Field(default_factory=NerisEntry, description="Values for the NERIS export.")
