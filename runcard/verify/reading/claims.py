"""Ties each of a plan's requirements to the very words that it says call for it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from runcard.schema.card import Card, Level, Package, Requirement
from runcard.schema.dispatch import Dispatch
from runcard.verify.reading.lexicon import Span, blanked, occurrences
from runcard.verify.reading.passages import Passages, Spot


@dataclass(slots=True, eq=False)
class Step:
    """A level of a card, or a package."""

    part: Level | Package
    card: Card | None = None
    dispatch: Dispatch | None = None
    claims: list["Claim"] = field(default_factory=list)

    @property
    def label(self) -> str:
        return self.part.label if isinstance(self.part, Level) else self.part.name

    @property
    def name(self) -> str:
        if self.card is None:
            return self.label
        return f"{self.card.name}, {self.label}" if len(self.card.all_levels) > 1 else self.card.name

    @property
    def short_name(self) -> str:
        """What a sentence would call it."""
        only_level = self.card and len(self.card.all_levels) == 1
        return self.card.incident if self.card and self.card.incident and only_level else self.label

    @property
    def is_total(self) -> bool:
        return isinstance(self.part, Level) and self.part.stated_as == "total"


@dataclass(slots=True, eq=False)
class Claim:
    """Some printed words, and the requirements of one step that rest on them."""

    step: Step
    spot: Spot
    span: Span
    requirements: list[Requirement]
    citing: list[Spot] = field(default_factory=list)
    """For a footnote, the step's cells that cite it."""

    @property
    def text(self) -> str:
        return self.spot.text[self.span[0] : self.span[1]]


@dataclass(frozen=True, slots=True)
class Doubt:
    """What a check has against a claim or a passage."""

    message: str
    certain: bool = True
    """False where the check can neither confirm nor refute."""


def stake_claims(step: Step, passages: Passages) -> Iterator[Requirement]:
    """Fills in the step's claims, and yields the requirements whose words are not where they say."""
    # The longest go first, so that "Tanker 5" does not take a part of "Engine/Tanker 5".
    for requirement in sorted(step.part.requirements, key=lambda each: -len(each.printed)):
        spot = passages.find(requirement.source)
        printed = _in_wording(requirement.printed, spot) if spot else ""
        spans = occurrences(printed, spot.text) if spot else []
        if not spot or not spans:
            yield requirement
            continue
        others = [claim for claim in step.claims if claim.spot is spot]
        free = occurrences(printed, blanked(spot.text, [claim.span for claim in others]))
        free = [span for span in free if span in spans]
        if not free and requirement.printed.startswith("(") and all(claim.span != spans[0] for claim in others):
            free = spans[:1]  # An aside within another entry may call for a unit of its own.
        if free:
            label_at = max((found[0][0] for name in _names(step) if (found := occurrences(name, spot.text))), default=0)
            span = next((span for span in free if span[0] >= label_at), free[-1])
            step.claims.append(Claim(step, spot, span, [requirement]))
        else:
            start, end = spans[-1]
            next(claim for claim in others if claim.span[0] < end and start < claim.span[1]).requirements.append(
                requirement
            )


def _in_wording(printed: str, spot: Spot) -> str:
    """An entry that the profile words anew ends in the note marks of the printed cell."""
    for gap in re.finditer(r"\s+", printed) if spot.text != spot.source.text else ():
        if not occurrences(printed, spot.text) and occurrences(printed[gap.end() :], spot.source.text):
            return printed[: gap.start()]
    return printed


def _names(step: Step) -> list[str]:
    """One paragraph may hold several levels or cards, each after its name."""
    return [step.label, step.card.incident or ""] if step.card else [step.label]
