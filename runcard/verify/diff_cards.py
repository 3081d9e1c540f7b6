"""The differences between the cards and packages of two plans."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from runcard.resolve import Resolver
from runcard.resolve.matching import key_words
from runcard.schema.card import Card, Level, Package, Requirement
from runcard.schema.names import fold
from runcard.schema.plan import Plan
from runcard.schema.source import Source
from runcard.verify.diff_units import OPEN_COUNT, Edit, UnitComparer, action_changes
from runcard.verify.identity import Duty, Vehicle, Words, is_respelling
from runcard.verify.naming import squashed, station_key
from runcard.verify.pairing import Pairing
from runcard.verify.report import Change, Subject
from runcard.verify.walk import walk

Picture = Counter[tuple[Duty, str, Words]]
"""How many of each unit are where."""

_RENAMED_LIKENESS = 0.6
_LEVEL_FILLER = frozenset({"alarm", "assignment", "response", "level"})


@dataclass
class CardComparer:
    old: Plan
    new: Plan
    units: UnitComparer
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._resolvers = Resolver(self.old), Resolver(self.new)
        self._card_names: dict[str, str] = {}
        """The new plan's names for the cards that both plans have, by their old ids."""

    def changes(self) -> Iterator[Change]:
        pairing = Pairing(self.old.cards, self.new.cards)
        same = pairing.by_key(lambda card: (_card_key(card), squashed(card.category))) + pairing.by_key(_card_key)
        respelt = pairing.by_score(lambda old, new: is_respelling(_card_key(old), _card_key(new)))
        self.notes += [f'The card "{old.name}" is now spelt "{new.name}".' for old, new in respelt]
        renamed = pairing.by_score(self._card_likeness)
        for old, new in renamed:
            yield _renamed("card", old, new, old.name, new.name)
        for old, new in same + respelt + renamed:
            self._card_names[old.id] = new.name
            for change in (*_alias_changes(old, new), *self._level_changes(old, new)):
                yield change.model_copy(update={"card": new.name})
        for card in pairing.old:
            yield Change(subject="card", kind="removed", summary=f'Card "{card.name}" removed', old_source=card.source)
        for card in pairing.new:
            levels = ". ".join(f"{level.label}: {self.units.listing(level.requirements)}" for level in card.all_levels)
            summary = f'Card "{card.name}" added. {levels}'
            yield Change(subject="card", kind="added", summary=summary, new_source=card.source)
        yield from self._package_changes()

    def _card_likeness(self, old: Card, new: Card) -> float:
        """Many small cards send the same units, so a renamed one must also keep its place or a word of its name."""
        one, other = (
            self._contents([each for level in card.all_levels for each in level.requirements]) for card in (old, new)
        )
        shared = (one & other).total() / max(one.total(), other.total(), 1)
        kept_words = len(set(key_words(old.name)) & set(key_words(new.name)))
        kept_place = old.source.position == new.source.position or len(self.old.cards) == len(self.new.cards) == 1
        return shared + kept_words + kept_place if shared >= _RENAMED_LIKENESS and (kept_words or kept_place) else 0

    def _contents(self, requirements: list[Requirement]) -> Counter[Hashable]:
        return Counter((self.units.identities.vehicle(each), each.destination) for each in requirements)

    def _level_changes(self, old: Card, new: Card) -> Iterator[Change]:
        pairing = Pairing(old.all_levels, new.all_levels)

        def repeats(level: Level) -> bool:
            return level is old.repeating or level is new.repeating

        pairs = pairing.by_key(lambda level: (repeats(level), level.number, _label_key(level)))
        pairs += pairing.by_key(lambda level: level.number and (repeats(level), level.number))
        if len(old.levels) == len(new.levels) == 1:
            pairs += pairing.by_key(repeats)
        renamed = pairing.by_score(
            lambda one, other: (
                repeats(one) == repeats(other)
                and (self._contents(one.requirements) & self._contents(other.requirements)).total() + repeats(one)
            )
        )
        for before, after in renamed:
            if not is_respelling(fold(before.label), fold(after.label)) or before.number != after.number:
                yield _renamed("level", before, after, _level_name(old, before), _level_name(new, after))
        order = {id(level): index for index, level in enumerate(new.all_levels)}
        pairs = sorted(pairs + renamed, key=lambda pair: order[id(pair[1])])
        yield from _order_changes(old, pairs)
        yield from self._content_changes(old, new, pairs)
        for level in pairing.old:
            summary = f'level "{_level_name(old, level)}" removed'
            later = [
                after.label for before, after in pairs if old.all_levels.index(before) > old.all_levels.index(level)
            ]
            yield Change(subject="level", kind="removed", summary=summary, old_source=level.source, carries_into=later)
        for level in pairing.new:
            summary = f'level "{_level_name(new, level)}" added: {self.units.listing(level.requirements)}'
            later = [each.label for each in new.all_levels[order[id(level)] + 1 :]]
            yield Change(subject="level", kind="added", summary=summary, new_source=level.source, carries_into=later)

    def _content_changes(self, old: Card, new: Card, pairs: list[tuple[Level, Level]]) -> Iterator[Change]:
        edits = [self.units.edits(before.requirements, after.requirements) for before, after in pairs]
        touched = any(edits) or any(bool(before.transfer) != bool(after.transfer) for before, after in pairs)
        differing = self._differing(old, new, pairs) if touched else [set() for _ in pairs]
        for index, (before, after) in enumerate(pairs):
            later = [(pair[1].label, found) for pair, found in zip(pairs, differing, strict=True)][index + 1 :]
            changes = [
                change.model_copy(update={"carries_into": [label for label, _ in later]})
                for change in action_changes(before.actions, after.actions)
            ]
            # Two layouts may word a level differently and yet dispatch the same.
            if differing[index] or (index and differing[index - 1]):
                for edit in edits[index]:
                    vehicles = self._vehicles(edit)
                    if after.stated_as == "total" and not vehicles & differing[index]:
                        continue
                    change = self.units.change(*edit)
                    change.carries_into = [label for label, found in later if vehicles & found]
                    change.old_source = change.old_source or _same_place(change, before.requirements)
                    change.new_source = change.new_source or _same_place(change, after.requirements)
                    changes.append(change)
                if bool(before.transfer) != bool(after.transfer):
                    changes.append(_transfer_change(before, after, [label for label, found in later if found]))
            label = after.label if len(new.all_levels) > 1 else None
            yield from (change.model_copy(update={"level": label}) for change in changes)

    def _vehicles(self, edit: Edit) -> set[Vehicle]:
        return {self.units.identities.vehicle(each) for each in edit if each}

    def _differing(self, old: Card, new: Card, pairs: list[tuple[Level, Level]]) -> list[set[Vehicle]]:
        """For each pair of levels, the vehicles that the two whole dispatches disagree on."""
        before, after = self._pictures(self._resolvers[0], old), self._pictures(self._resolvers[1], new)
        both = [(before[id(one)], after[id(other)]) for one, other in pairs]
        return [{duty.vehicle for duty, *_ in (one - other) + (other - one)} for one, other in both]

    def _pictures(self, resolver: Resolver, card: Card) -> dict[int, Picture]:
        pictures: dict[int, Picture] = {}
        for level, dispatch in walk(resolver, card):
            picture = pictures[id(level)] = Counter()
            for part in ("scene", "cover", "conditional"):
                for unit in getattr(dispatch, part):
                    picture[self.units.identities.duty(unit), part, station_key(unit.covers)] += (
                        unit.count or OPEN_COUNT
                    )
        return pictures

    def _package_changes(self) -> Iterator[Change]:
        pairing = Pairing(self.old.packages, self.new.packages)
        same = pairing.by_key(lambda package: key_words(package.name))
        renamed = pairing.by_key(lambda package: frozenset(self._contents(package.requirements).items()))
        for old, new in renamed:
            yield _renamed("package", old, new, old.name, new.name)
        for old, new in same + renamed:
            changes = [self.units.change(*edit) for edit in self.units.edits(old.requirements, new.requirements)]
            for change in (*changes, *action_changes(old.actions, new.actions), *self._offer_changes(old, new)):
                yield change.model_copy(update={"card": new.name})
        for package in pairing.old:
            summary = f'Package "{package.name}" removed'
            yield Change(subject="package", kind="removed", summary=summary, old_source=package.source)
        for package in pairing.new:
            summary = f'Package "{package.name}" added: {self.units.listing(package.requirements)}'
            yield Change(subject="package", kind="added", summary=summary, new_source=package.source)

    def _offer_changes(self, old: Package, new: Package) -> Iterator[Change]:
        before = {self._card_names[card] for card in old.offered_on if card in self._card_names}
        after = {card.name for card in self.new.cards if card.id in new.offered_on} & set(self._card_names.values())
        for name in sorted(before ^ after):
            summary = f'{"now" if name in after else "no longer"} offered on "{name}"'
            yield Change(
                subject="package", kind="changed", summary=summary, old_source=old.source, new_source=new.source
            )


def _card_key(card: Card) -> str:
    areas = sorted(" ".join(key_words(key)) for key in card.area_keys or [card.area or ""])
    return " ".join([*key_words(card.incident or ""), "|", *areas, "|", *sorted(map(squashed, card.conditions))])


def _label_key(level: Level) -> Words:
    return tuple(word for word in key_words(level.label) if word not in _LEVEL_FILLER)


def _level_name(card: Card, level: Level) -> str:
    return f"{level.label} (each alarm from number {level.number})" if level is card.repeating else level.label


def _renamed(
    subject: Subject, old: Card | Level | Package, new: Card | Level | Package, before: str, after: str
) -> Change:
    summary = f'{subject if subject == "level" else subject.title()} "{before}" renamed "{after}"'
    return Change(subject=subject, kind="renamed", summary=summary, old_source=old.source, new_source=new.source)


def _alias_changes(old: Card, new: Card) -> Iterator[Change]:
    if set(map(squashed, old.aliases)) != set(map(squashed, new.aliases)):
        before, after = (", ".join(card.aliases) or "none" for card in (old, new))
        summary = f"call codes {before} replaced by {after}"
        yield Change(subject="card", kind="changed", summary=summary, old_source=old.source, new_source=new.source)


def _order_changes(old: Card, pairs: list[tuple[Level, Level]]) -> Iterator[Change]:
    for (earlier, first), (later, second) in pairwise(pairs):
        if old.all_levels.index(earlier) > old.all_levels.index(later):
            summary = f'level "{first.label}" now comes before "{second.label}"'
            yield Change(
                subject="level", kind="changed", summary=summary, old_source=earlier.source, new_source=first.source
            )


def _transfer_change(old: Level, new: Level, carries_into: list[str]) -> Change:
    return Change(
        subject="transfer",
        kind="added" if new.transfer else "removed",
        summary=f"cover units {'now' if new.transfer else 'no longer'} move to the scene",
        carries_into=carries_into,
        old_source=old.transfer or old.source,
        new_source=new.transfer or new.source,
    )


def _same_place(change: Change, requirements: list[Requirement]) -> Source | None:
    """The other plan's text of the cell that an entry was added to or removed from, if it still has entries."""
    known = change.old_source or change.new_source
    return next((each.source for each in requirements if known and each.source.position == known.position), None)
