"""The canonical plan: one shape for every department."""

from typing import Final, Literal

from pydantic import Field

from runcard.schema.card import Card, Note, Package, PickList, UnitType
from runcard.schema.finding import Finding
from runcard.schema.policy import ResponsePolicy
from runcard.schema.source import Account, Record, Source, SourceDocument

SCHEMA_VERSION: Final = 1


class Agency(Record):
    """A department or service that sends units."""

    name: str = Field(description="Canonical name: the fullest correct spelling in the documents.")
    own: bool = Field(False, description="True for the department that the plan belongs to.")
    aliases: list[str] = Field([], description="Other spellings, as printed.")
    stations: list[str] = Field([], description="Its stations or companies that the documents name.")
    phones: list[str] = Field([], description="Its phone numbers, as printed.")
    source: Source | None = Field(None, description="Where it is first printed; null if only the profile names it.")


class RosterUnit(Record):
    """A real vehicle with an id in the CAD."""

    cad_id: str = Field(description="Its id in the CAD.")
    type: UnitType = Field(description="Its type.")
    agency: str | None = Field(None, description="Its agency's canonical name; null for the department's own.")
    unit: str | None = Field(None, description='Its name, such as "Ladder 3".')
    station: str | None = Field(None, description="Its station.")
    source: Source | None = Field(None, description="Where it is printed; null if it comes from the profile.")


class Crew(Record):
    """The least crew on one unit of a type."""

    type: UnitType = Field(description="The unit type.")
    minimum: int = Field(ge=0, description="Number of people.")
    source: Source = Field(description="Where it is printed.")


class Signal(Record):
    """A radio signal that the document defines."""

    code: str = Field(description="The signal.")
    meaning: str = Field(description="What it means, as printed.")
    source: Source = Field(description="Where it is printed.")


class Plan(Record):
    """Who responds to what, for one department."""

    schema_version: Literal[1] = Field(description="Version of this format.")
    department: str | None = Field(None, description="The department's name; null if no document gives it.")
    documents: list[SourceDocument] = Field([], description="The documents that the plan was made from.")
    agencies: list[Agency] = Field([], description="Every agency named.")
    roster: list[RosterUnit] = Field([], description="Vehicles with CAD ids.")
    cards: list[Card] = Field([], description="The responses, by incident and area.")
    packages: list[Package] = Field([], description="Add-ons that are asked for by name.")
    pick_lists: list[PickList] = Field([], description="Ordered lists of who to call next.")
    staffing: list[Crew] = Field([], description="Minimum crews.")
    policy: ResponsePolicy = Field(default_factory=ResponsePolicy, description="Response modes and self-dispatch.")
    signals: list[Signal] = Field([], description="Radio signals.")
    notes: list[Note] = Field([], description="Remarks that belong to no one card.")
    findings: list[Finding] = Field(description="Questions, warnings and notes, in that order.")
    accounts: list[Account] = Field([], description="What became of each passage of the documents.")

    @property
    def open_questions(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "question"]
