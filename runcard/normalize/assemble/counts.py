"""Units counted by type."""

from collections import Counter

from runcard.schema.card import Requirement


def tally(requirements: list[Requirement]) -> Counter[str]:
    """How many of each type always go to the scene."""
    counts: Counter[str] = Counter()
    for each in requirements:
        if each.destination == "scene" and not each.condition:
            counts[each.type] += each.count or 1
    return counts


def in_words(counts: Counter[str]) -> str:
    return ", ".join(f"{count} {name.replace('_', ' ')}" for name, count in counts.items() if count) or "no units"
