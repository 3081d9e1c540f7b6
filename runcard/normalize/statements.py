"""What the layouts find, before it is put together as cards."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple

from runcard.normalize.phrases.levels import LevelName
from runcard.schema.card import Action, Mode, Note, Requirement
from runcard.schema.names import fold, words
from runcard.schema.source import Source


class Scope(NamedTuple):
    """Which card something belongs to."""

    incident: str | None = None
    aliases: tuple[str, ...] = ()
    category: str | None = None
    area: str | None = None
    area_keys: tuple[str, ...] = ()
    conditions: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()
    source: Source | None = None

    @property
    def key(self) -> tuple[str, ...]:
        return (_singular(self.incident or ""), fold(self.area or ""), *self.conditions)

    @property
    def card_id(self) -> str:
        return "-".join(fold(" ".join(filter(None, [self.incident, self.area, *self.conditions]))).split()) or "general"


@lru_cache(maxsize=4096)
def _singular(incident: str) -> str:
    return " ".join([word.removesuffix("s") for word in words(incident)])


@dataclass(slots=True, eq=False)
class Statement:
    """One row, list or sentence that says what a level or a package gets."""

    scope: Scope
    level: LevelName | None
    source: Source
    block: int
    """Statements of one block add up. Those of different blocks say the same thing twice. A remark has 0."""
    tabular: bool = False
    package: str | None = None
    standing: str | None = None
    stated_as: str | None = None
    requirements: list[Requirement] = field(default_factory=list)
    itemised: list[Requirement] = field(default_factory=list)
    """Those of the requirements that may only list what a transfer moves."""
    marked_cover: list[Requirement] = field(default_factory=list)
    """Those marked "(cover)" in a column for the scene, which may be going to cover or coming from it."""
    actions: list[Action] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)
    transfer: Source | None = None
    references: list[Note] = field(default_factory=list)
    """Other responses that this one repeats."""
    offers: list[str] = field(default_factory=list)
    """Packages that it cites."""
    modes: tuple[Mode, Mode] | None = None
    """Of the first-due unit and of the others."""
    priority: str | None = None
    staffing: int | None = None
    is_addition: bool = False
    """Whether it says "also", and so restates nothing."""
    own_level: bool = True
    """False once it has been given the first level for want of one."""
    place: int = 0
    """Its order among its card's statements."""

    def copy(self, **changes: Any) -> "Statement":
        """A copy has requirements of its own, because each card and level goes on to change them."""
        return replace(self, requirements=[each.model_copy() for each in self.requirements], **changes)

    @property
    def sends(self) -> bool:
        return bool(self.transfer or self.references or any(map(_is_usual, self.requirements)))


def _is_usual(requirement: Requirement) -> bool:
    return not requirement.condition or requirement.condition.negated


class Phone(NamedTuple):
    name: str
    number: str
    source: Source
