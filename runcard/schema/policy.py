"""How units travel, who may change that, and when they may go without being sent."""

from typing import Literal

from pydantic import Field

from runcard.schema.card import Mode, Note
from runcard.schema.source import Record, Source

Situation = Literal["first_due", "closer", "chief", "other"]


class ModeRule(Record):
    """The response modes for one priority."""

    code: str = Field(description="The priority's name, such as Bravo or Priority 2.")
    first_due: Mode = Field(description="Mode of the first-due company.")
    others: Mode = Field(description="Mode of all other units.")
    source: Source = Field(description="Where it is printed.")


class ModeAuthority(Record):
    """Someone who may change a unit's response mode."""

    who: str = Field(description="The position, as printed.")
    may_upgrade: bool | None = Field(None, description="Cold to hot; null where the document does not say.")
    may_downgrade: bool | None = Field(None, description="Hot to cold; null where the document does not say.")
    source: Source = Field(description="Where it is printed.")


class SelfDispatchRule(Record):
    """Whether a unit may respond without being dispatched."""

    situation: Situation = Field(
        description="first_due: the call is in its own area. closer: it is closer than the units sent. "
        "chief: it is a chief's unit. other: any other case."
    )
    allowed: bool = Field(description="Whether it may.")
    text: str = Field(description="The rule as printed.")
    source: Source = Field(description="Where it is printed.")


class ResponsePolicy(Record):
    """Rules that apply across cards."""

    modes: list[ModeRule] = Field([], description="Response modes by priority.")
    authorities: list[ModeAuthority] = Field([], description="Who may change a mode.")
    self_dispatch: list[SelfDispatchRule] = Field([], description="When a unit may respond undispatched.")
    unauthorized: list[Note] = Field([], description="What an unauthorized response gets.")
