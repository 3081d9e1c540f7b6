"""Cards, their levels, and the units and actions that each level calls for."""

from typing import Literal

from pydantic import Field

from runcard.schema.source import Record, Source

UnitType = Literal[
    "engine", "ladder", "tanker", "rescue", "squad", "ambulance", "ems_supervisor",
    "chief", "brush", "hazmat", "boat", "support", "other",
]  # fmt: skip
Mode = Literal["hot", "cold"]

_QUESTIONS = "Ids of the open questions that could change this."


class Condition(Record):
    """Something that must hold, or be asked for, before a unit is sent."""

    text: str = Field(description="The condition as printed.")
    names: list[str] = Field([], description="Where given, only these names meet it; otherwise the words of `text` do.")
    negated: bool = Field(False, description='True for "unless": the unit goes except when the condition holds.')


class Choice(Record):
    """One vehicle or provider among several: an alternate, or an entry of a pick list."""

    type: UnitType | None = Field(None, description="Its type, where known.")
    subtype: str | None = Field(None, description="A finer kind, such as tower or quint.")
    agency: str | None = Field(None, description="Its agency's canonical name; null for the department's own.")
    station: str | None = Field(None, description="Its station or company.")
    unit: str | None = Field(None, description="The named vehicle.")
    source: Source = Field(description="Where it is printed.")


class Unit(Record):
    """One vehicle, or several alike."""

    type: UnitType = Field(description="The canonical type. With `any_of`, the first of them.")
    any_of: list[UnitType] | None = Field(None, description="The types of an either-or.")
    count: int | None = Field(1, ge=1, description="How many; null where the document leaves it open.")
    subtype: str | None = Field(None, description="A finer kind, such as tower, quint or medic.")
    agency: str | None = Field(None, description="Canonical name of the agency that sends it, where one is named.")
    mutual_aid: bool = Field(False, description="False for the department's own units.")
    station: str | None = Field(None, description="The station or company that it comes from.")
    unit: str | None = Field(None, description='The named vehicle, such as "Ladder 6".')
    cad_id: str | None = Field(None, description="Its id in the CAD.")
    covers: str | None = Field(None, description="The station that a cover unit fills, where one is named.")
    role: str | None = Field(None, description="Its task, such as RIT or fill site.")
    mode: Mode | None = Field(None, description="hot: lights and siren. cold: without.")
    due: int | None = Field(None, description="Due order: 1 for first due or first out.")
    condition: Condition | None = Field(None, description="What it waits on; null if it always goes.")
    alternates: list[Choice] = Field([], description="Who may go in its place, in order.")
    remark: str | None = Field(None, description="Other words printed about it, such as a ladder's length.")
    printed: str = Field("", description="The entry as printed: the part of the source's text that calls for it.")
    source: Source = Field(description="The cell or paragraph that calls for it.")


class Requirement(Unit):
    """What a level or package adds."""

    destination: Literal["scene", "cover"] = Field("scene", description="Where it goes.")
    from_cover: bool = Field(False, description="Whether the document says that it comes from a cover assignment.")
    type_assumed: bool = Field(False, description="True where neither the entry nor its column states a type.")
    questions: list[str] = Field([], description=_QUESTIONS)


class Action(Record):
    """Something to do other than send a unit."""

    kind: Literal["recall", "notify", "activate", "signal", "instruction"] = Field(description="The sort of action.")
    text: str = Field(description="The action as printed.")
    condition: Condition | None = Field(None, description="What it waits on; null if it is always done.")
    source: Source = Field(description="Where it is printed.")


class Note(Record):
    """A remark that sends no unit."""

    text: str = Field(description="The remark as printed.")
    source: Source = Field(description="Where it is printed.")


class Level(Record):
    """One step of a card. It lists only what it adds to the levels before it."""

    label: str = Field(description="The level's name as printed.")
    number: int | None = Field(None, description="2 for the level labelled 2nd alarm; null for one with only a name.")
    aliases: list[str] = Field([], description="Other names that the document gives it.")
    stated_as: Literal["additions", "total"] = Field(
        "additions", description="total: the document prints running totals, and the earlier levels are subtracted."
    )
    transfer: Source | None = Field(None, description="Where the document moves all cover units to the scene, if so.")
    requirements: list[Requirement] = Field([], description="The units that it adds.")
    actions: list[Action] = Field([], description="The actions that it adds.")
    staffing: int | None = Field(None, description="The least number of people, where it is printed for the level.")
    notes: list[Note] = Field([], description="Remarks on this level.")
    questions: list[str] = Field([], description=_QUESTIONS + " They carry into later levels.")
    source: Source = Field(description="Where the label is printed.")


class Card(Record):
    """The response to one kind of incident in one area."""

    id: str = Field(description="Unique in the plan, and made from the incident, area and conditions.")
    incident: str | None = Field(None, description="The incident as printed; null if the card names none.")
    aliases: list[str] = Field([], description="Call codes and other names for the incident.")
    category: str | None = Field(None, description="The section that the incident is listed under.")
    structure_fire: bool = Field(False, description="Whether this is the card for an ordinary structure fire.")
    area: str | None = Field(None, description="The area as printed; null for a card that applies everywhere.")
    area_keys: list[str] = Field([], description="Each box number or name that selects the area.")
    conditions: list[str] = Field([], description="What tells it from its variants, such as hydrant or non-hydrant.")
    levels: list[Level] = Field(min_length=1, description="In order of escalation.")
    repeating: Level | None = Field(None, description="What each alarm adds, from its `number` upward.")
    notes: list[Note] = Field([], description="Remarks on the whole card.")
    questions: list[str] = Field([], description=_QUESTIONS)
    source: Source = Field(description="Where the card is named, or begins.")

    @property
    def name(self) -> str:
        """The card as a person would call it."""
        return ", ".join(filter(None, [self.incident, self.area, *self.conditions])) or "General card"

    @property
    def all_levels(self) -> list[Level]:
        return [*self.levels, self.repeating] if self.repeating else self.levels


class Package(Record):
    """Units that are added to a response when asked for by name."""

    name: str = Field(description="The name to ask for.")
    text: str | None = Field(None, description="When it is used, as printed.")
    offered_on: list[str] = Field([], description="Ids of the cards that cite it. Any card may ask for it.")
    requirements: list[Requirement] = Field([], description="The units that it adds.")
    actions: list[Action] = Field([], description="The actions that it adds.")
    questions: list[str] = Field([], description=_QUESTIONS)
    source: Source = Field(description="Where it is named.")


class PickList(Record):
    """Who to call next, in order."""

    name: str = Field(description="The list's heading as printed.")
    type: UnitType | None = Field(None, description="The type that it supplies; null for any.")
    area_keys: list[str] = Field([], description="For an area's running order, what selects the area.")
    cards: list[str] = Field([], description="Ids of the cards that it is printed with; empty for all cards.")
    entries: list[Choice] = Field(description="In order of choice.")
    source: Source = Field(description="Where the heading is printed.")
