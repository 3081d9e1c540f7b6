"""What the grammar is told about a passage, and what it finds there."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from runcard.normalize.vocabulary import Kind, says
from runcard.schema.card import Mode

LARGEST_USUAL_COUNT = 12
"""A larger bare number is more likely a company's."""

Destination = Literal["scene", "cover"]
ActionKind = Literal["recall", "notify", "activate", "signal", "instruction"]
_NAMED_ACTIONS: tuple[ActionKind, ...] = ("recall", "activate", "notify")


class Slot(NamedTuple):
    """What a column, a heading or a lead-in says about the entries under it."""

    kinds: tuple[Kind, ...] = ()
    destination: Destination = "scene"
    covers: str | None = None
    agency: str | None = None
    station: str | None = None
    vehicle: str | None = None
    """The vehicle that a tick stands for, under a header such as "Engine 2"."""
    outside: bool = False
    from_cover: bool = False
    role: str | None = None
    due: int | None = None
    condition: str | None = None
    mode: Mode | None = None
    counts: bool = True
    """Whether a bare number is a count. Otherwise it is a company's number."""
    numeric: bool = False
    """Whether the table holds counts and ticks, and not names."""
    special: bool = False
    """A column for whatever fits nowhere else."""
    prose: bool = False
    may_refer: bool = False
    """Whether the words may be the name of a response that is spelt out elsewhere."""
    next_kinds: tuple[Kind, ...] = ()
    """Those of the next column, into which a cell may have been meant to run."""

    def under(self, other: "Slot | None") -> "Slot":
        """This slot, with whatever the other says in its place."""
        if other is None or other == _UNSAID:
            return self
        return Slot._make(
            [mine if theirs == unsaid else theirs for mine, theirs, unsaid in zip(self, other, _UNSAID, strict=True)]
        )


_UNSAID = Slot()


@dataclass(slots=True)
class Entry:
    """One call for units, as far as its own words go. The slot supplies the rest."""

    slot: Slot
    start: int
    end: int
    name: str | None = None
    shares_name: bool = False
    """Whether its name is printed once, before an earlier entry."""
    kinds: tuple[Kind, ...] = ()
    word: str | None = None
    """The unit word as printed."""
    plural: bool = False
    count: int | None = None
    open_count: bool = False
    number: str | None = None
    """The vehicle's number."""
    label: str | None = None
    """The vehicle's whole name as printed."""
    station: str | None = None
    dues: tuple[int, ...] = ()
    """Places in the running order that each send it."""
    from_cover: bool = False
    itemises: bool = False
    """Whether it directly follows a transfer, and so may only list what is transferred."""
    group: bool = False
    ticked: bool = False
    alternates: list["Entry"] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    marks: list[str] = field(default_factory=list)
    phones: list[str] = field(default_factory=list)
    doubt: str | None = None
    """A doubt that matters only if this entry is sent."""

    @property
    def has_subject(self) -> bool:
        return bool(self.name or self.word or self.number or self.station or self.group or self.ticked)


class Doubt(NamedTuple):
    message: str
    candidates: tuple[str, ...] = ()
    """Other wordings that the passage might mean."""


@dataclass(slots=True)
class Instruction:
    kind: ActionKind
    text: str
    condition: str | None = None


@dataclass(slots=True)
class Parsed:
    text: str
    entries: list[Entry] = field(default_factory=list)
    instructions: list[Instruction] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    strays: list[str] = field(default_factory=list)
    """Words that are no part of the grammar."""
    doubts: list[Doubt] = field(default_factory=list)
    marks: list[str] = field(default_factory=list)
    """Note marks that stand with no entry."""
    references: list[str] = field(default_factory=list)
    """Names of responses that it repeats."""
    transfer: bool = False


def action_kind(text: str) -> ActionKind | None:
    return next((kind for kind in _NAMED_ACTIONS if says(kind, text)), None)
