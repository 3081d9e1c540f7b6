"""A question put to a plan, and its answer."""

from typing import Literal

from pydantic import ConfigDict, Field, field_validator

from runcard.schema.card import Action, Mode, Note, PickList, Unit
from runcard.schema.finding import Finding
from runcard.schema.source import Record, Source

Absence = Literal["unavailable", "sent earlier"]


class Query(Record):
    """Names match as a dispatcher would type them."""

    model_config = ConfigDict(frozen=True, coerce_numbers_to_str=True)

    incident: str | None = Field(None, description="The incident's name or call code.")
    area: str | None = Field(None, description="A box number or a district's name.")
    level: str | None = Field(None, description="The alarm level; the first if left out.")
    code: str | None = Field(None, description="A priority's name or a full determinant code.")
    when: tuple[str, ...] = Field((), description="Conditions that hold and packages asked for.")
    unavailable: tuple[str, ...] = Field((), description="Vehicles, CAD ids, stations or agencies that cannot go.")

    @field_validator("when", "unavailable", mode="before")
    @classmethod
    def _one_or_many(cls, value: object) -> object:
        return (value,) if isinstance(value, str) else value or ()


class DispatchedUnit(Unit):
    """A unit in an answer."""

    level: str = Field(description="The level or package that called it to where it is.")
    new: bool = Field(False, description="Whether it was called there by the level asked for.")
    moved_up: bool = Field(False, description="Whether it came to the scene from a cover assignment.")
    moved_from: str | None = Field(None, description="The station that it had covered, where one is named.")
    chosen_from: str | None = Field(
        None, description='Where the card leaves the vehicle open or it is out: "roster", "alternates" or a list.'
    )
    chosen_at: Source | None = Field(None, description="Where that choice is printed.")
    replaces: str | None = Field(None, description="The vehicle that it stands in for.")
    replaced_because: Absence | None = Field(
        None, description="Why that one cannot go. sent earlier: it has gone already, in another's place."
    )


class DispatchedAction(Action):
    """An action in an answer."""

    level: str = Field(description="The level or package that calls for it.")
    new: bool = Field(False, description="Whether the level asked for calls for it.")


class Shortfall(Record):
    """Units that the card calls for, and that no known vehicle can fill."""

    unit: DispatchedUnit = Field(description="What the card calls for.")
    destination: Literal["scene", "cover"] = Field(description="Where it is wanted.")
    reason: str = Field(description="Why none was found.")
    in_answer: bool = Field(
        False,
        description="True if `scene` or `cover` still has it, with no vehicle: the card names none, and the lists "
        "ran out. False if its vehicle cannot go, and it is left out.",
    )


class Modes(Record):
    """Response modes for the code asked about."""

    model_config = ConfigDict(frozen=True)

    first_due: Mode = Field(description="Mode of the first-due company.")
    others: Mode = Field(description="Mode of all other units.")


class Dispatch(Record):
    """The whole picture at one level, with the levels before it."""

    card: str | None = Field(None, description="Id of the card that answered.")
    incident: str | None = Field(None, description="The card's incident.")
    area: str | None = Field(None, description="The card's area.")
    conditions: list[str] = Field([], description="What tells the card from its variants, such as hydrant.")
    level: str | None = Field(None, description="The level's label.")
    scene: list[DispatchedUnit] = Field([], description="Units at the scene.")
    cover: list[DispatchedUnit] = Field([], description="Units covering stations.")
    conditional: list[DispatchedUnit] = Field([], description="Units that wait on a condition or a request.")
    actions: list[DispatchedAction] = Field([], description="Things to do.")
    conditional_actions: list[DispatchedAction] = Field([], description="Things to do only if a condition holds.")
    notes: list[Note] = Field([], description="Remarks on the card and on the levels so far.")
    shortfalls: list[Shortfall] = Field([], description="Units for which a person must find a vehicle.")
    running_order: list[PickList] = Field([], description="The area's stations or units in order, where it has one.")
    staffing: int | None = Field(None, description="Sum of the minimum crews at the scene, or the printed figure.")
    modes: Modes | None = Field(None, description="Response modes, when a code is given.")
    unmatched: list[str] = Field([], description="Those of `when` and `unavailable` that changed nothing.")
    needs_review: bool = Field(False, description="Whether an open question could change these units.")
    findings: list[Finding] = Field([], description="Those open questions.")


class Ruling(Record):
    """What the response policy says on one point."""

    answer: str = Field(description="The answer in one line.")
    allowed: bool | None = Field(None, description="For a yes-or-no question; null if the rules disagree.")
    who: list[str] = Field([], description="The positions that may, for a question about who.")
    rules: list[Note] = Field(description="The passages that say so.")
    consequences: list[Note] = Field([], description="What an unauthorized response gets.")
