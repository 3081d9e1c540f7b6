"""Resolves every level of a card."""

from collections.abc import Iterator

from runcard.resolve import Resolver
from runcard.resolve.steps import level_paths
from runcard.schema.card import Card, Level
from runcard.schema.dispatch import Dispatch


def walk(resolver: Resolver, card: Card) -> Iterator[tuple[Level, Dispatch]]:
    """Each level with its whole dispatch. The repeating level comes last, once."""
    for path in level_paths(card):
        yield path[-1], resolver.dispatch(card, path)
