"""Pairs the items of an old list with those of a new one."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Pairing(Generic[Item]):
    """Each step takes its pairs out of `old` and `new`, so the surest evidence should come first."""

    def __init__(self, old: Iterable[Item], new: Iterable[Item]) -> None:
        self.old, self.new = list(old), list(new)

    def by_key(self, key: Callable[[Item], Hashable]) -> list[tuple[Item, Item]]:
        """Pairs items with equal keys, in order. A key of None pairs with nothing."""
        waiting: dict[Hashable, list[int]] = defaultdict(list)
        for index, item in enumerate(self.new):
            waiting[key(item)].append(index)
        waiting.pop(None, None)
        return self._take({one: others.pop(0) for one, item in enumerate(self.old) if (others := waiting[key(item)])})

    def by_score(self, score: Callable[[Item, Item], float]) -> list[tuple[Item, Item]]:
        """Pairs the most alike first. A score of 0 pairs nothing."""
        ranked = sorted(
            (-score(old, new), one, other) for one, old in enumerate(self.old) for other, new in enumerate(self.new)
        )
        chosen: dict[int, int] = {}
        for negated, one, other in ranked:
            if negated < 0 and one not in chosen and other not in chosen.values():
                chosen[one] = other
        return self._take(chosen)

    def _take(self, chosen: dict[int, int]) -> list[tuple[Item, Item]]:
        pairs = [(self.old[one], self.new[other]) for one, other in sorted(chosen.items())]
        taken = set(chosen.values())
        self.old = [item for index, item in enumerate(self.old) if index not in chosen]
        self.new = [item for index, item in enumerate(self.new) if index not in taken]
        return pairs
