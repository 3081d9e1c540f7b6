"""The differences between what two levels, or two packages, call for."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass

from runcard.schema.card import Action, Requirement, Unit
from runcard.schema.source import Source
from runcard.verify.identity import Identities, condition_key
from runcard.verify.naming import squashed, station_key
from runcard.verify.pairing import Pairing
from runcard.verify.report import Change

Edit = tuple[Requirement | None, Requirement | None]

OPEN_COUNT = 1_000_000
"""Stands for an open count in a sum, so that it equals no stated one."""


@dataclass(frozen=True)
class UnitComparer:
    identities: Identities
    describe: Callable[[Unit], str]

    def edits(self, old: list[Requirement], new: list[Requirement]) -> list[Edit]:
        """What was replaced, removed and added. How units are grouped or ordered makes no difference."""
        before, after = self._totals(old), self._totals(new)
        pairing = Pairing(
            *([each for each in side if before[self._key(each)] != after[self._key(each)]] for side in (old, new))
        )
        pairing.by_key(lambda each: (self._key(each), each.count, _cell(each.source)))
        pairing.by_key(lambda each: (self._key(each), each.count))
        replaced = pairing.by_score(self._likeness)
        return [*replaced, *((each, None) for each in pairing.old), *((None, each) for each in pairing.new)]

    def change(self, old: Requirement | None, new: Requirement | None) -> Change:
        sources = {"old_source": old and old.source, "new_source": new and new.source}
        if old and new:
            kind, summary = "changed", f"{self._text(old)} replaced by {self._text(new)}"
            if _slot(old) != _slot(new):
                summary = f"{self._text(old)} is now {_place(new)}"
            elif old.from_cover != new.from_cover and self._text(old) == self._text(new):
                summary = f"{self._text(old)} {'now comes' if new.from_cover else 'no longer comes'} from cover"
        else:
            kind = "removed" if old else "added"
            summary = " ".join([*(self._text(each) for each in (old, new) if each), kind])
        place = next(_place(each) for each in (old, new) if each)
        return Change.model_validate({"subject": "unit", "kind": kind, "place": place, "summary": summary} | sources)

    def listing(self, requirements: list[Requirement]) -> str:
        return "; ".join(f"{self._text(each)} {_place(each)}" for each in requirements) or "no units"

    def _text(self, requirement: Requirement) -> str:
        return self.describe(requirement.model_copy(update={"covers": None, "type_assumed": False}))

    def _key(self, requirement: Requirement) -> Hashable:
        return self.identities.duty(requirement), _slot(requirement), requirement.from_cover

    def _totals(self, requirements: list[Requirement]) -> Counter[Hashable]:
        totals: Counter[Hashable] = Counter()
        for requirement in requirements:
            totals[self._key(requirement)] += requirement.count or OPEN_COUNT
        return totals

    def _likeness(self, old: Requirement, new: Requirement) -> float:
        one, other = self.identities.vehicle(old), self.identities.vehicle(new)
        same_cell = _cell(old.source) == _cell(new.source)
        if _slot(old) != _slot(new):
            return float(self.identities.duty(old) == self.identities.duty(new) and old.count == new.count)
        if not (same_cell or one.types == other.types or one[2:] == other[2:]):
            return 0
        return 1 + same_cell + sum(left == right for left, right in zip(one, other, strict=True))


def action_changes(old: list[Action], new: list[Action]) -> Iterator[Change]:
    pairing = Pairing(old, new)
    pairing.by_key(lambda action: (squashed(action.text), condition_key(action.condition)))
    if _run_together(pairing.old) == _run_together(pairing.new):
        return
    for before, after in pairing.by_key(lambda action: _cell(action.source)) + pairing.by_key(lambda each: each.kind):
        summary = f"action {_quoted(before)} replaced by {_quoted(after)}"
        yield Change(
            subject="action", kind="changed", summary=summary, old_source=before.source, new_source=after.source
        )
    for action in pairing.old:
        yield Change(
            subject="action", kind="removed", summary=f"action {_quoted(action)} removed", old_source=action.source
        )
    for action in pairing.new:
        yield Change(
            subject="action", kind="added", summary=f"action {_quoted(action)} added", new_source=action.source
        )


def _run_together(actions: list[Action]) -> Hashable:
    """Formats break lines in different places, so that one action may be read as two."""
    return "".join(squashed(each.text) for each in actions), frozenset(
        condition_key(each.condition) for each in actions
    )


def _quoted(action: Action) -> str:
    return f'"{" ".join(action.text.split())}"' + (f" ({action.condition.text})" if action.condition else "")


def _cell(source: Source) -> Hashable:
    return source.table, source.row, source.col, source.paragraph


def _slot(requirement: Requirement) -> Hashable:
    return requirement.destination, station_key(requirement.covers)


def _place(requirement: Requirement) -> str:
    if requirement.destination == "scene":
        return "at the scene"
    return f"covering {requirement.covers}" if requirement.covers else "covering"
