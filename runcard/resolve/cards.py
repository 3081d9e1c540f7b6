"""Finds the one card that a question means, or says which ones it could mean."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache

from runcard.errors import QueryError
from runcard.resolve.matching import Fit, best_fit, fit, key_words
from runcard.schema.card import Card, PickList
from runcard.schema.dispatch import Query
from runcard.schema.names import fold, split_water_supply
from runcard.schema.plan import Plan

_AREA_WORDS = frozenset(
    {"fire", "sector", "box", "area", "district", "zone", "alarm", "card", "number", "no", "response", "grid"}
)
_KIND_OF_PLAN = re.compile(r"(?i)\s+(?:assignment|response|attendance|(?:run )?card)s?$")
_STRUCTURE_FIRE = {("structure", "fire"), ("structure",), ("building", "fire")}


def choose_card(plan: Plan, query: Query) -> Card:
    if not plan.cards:
        raise QueryError("This plan has no cards, only response rules: ask with a code.")
    cards = plan.cards
    if query.area:
        cards = _for_area(plan, query.area, query.incident)
    if query.incident:
        cards = _for_incident(cards, query.incident, plan.cards)
    else:
        cards = [card for card in cards if not card.incident or card.structure_fire] or cards
        cards = _prefer(cards, lambda card: not card.incident) if _same_area(cards) else cards
    cards = _prefer(cards, lambda card: bool(card.area) == bool(query.area))
    if query.area and not any(card.area for card in cards):
        # A title such as "House Fire, North End" may have been taken whole for the incident.
        cards = _prefer(cards, lambda card: f" {fold(query.area or '')} " in f" {fold(card.incident or '')} ")
    cards = _for_conditions(cards, query)
    if len(cards) > 1:
        raise QueryError("Several cards fit: say which incident, area or condition.", _names(cards))
    return cards[0]


def running_orders(plan: Plan, area: str) -> list[PickList]:
    """The lists that give an area's stations in order."""
    fits = [(_area_fit(area, order.area_keys), order) for order in plan.pick_lists]
    best = max((found for found, _ in fits), default=Fit.NONE)
    orders = [order for found, order in fits if best and found == best]
    if len({tuple(order.area_keys) for order in orders}) > 1:
        raise QueryError(f'Several areas fit "{area}".', [order.name for order in orders])
    return orders


def _names(cards: Iterable[Card]) -> list[str]:
    return [card.name for card in cards]


def _same_area(cards: list[Card]) -> bool:
    return len({(card.area, tuple(card.conditions)) for card in cards}) == 1


def _prefer(cards: list[Card], wanted: Callable[[Card], bool]) -> list[Card]:
    return [card for card in cards if wanted(card)] or cards


def _best(cards: list[Card], score: Callable[[Card], Fit]) -> list[Card]:
    fits = [score(card) for card in cards]
    best = max(fits, default=Fit.NONE)
    return [card for card, found in zip(cards, fits, strict=True) if best and found == best]


@lru_cache(maxsize=4096)
def _area_words(text: str) -> tuple[str, ...]:
    return tuple(word for word in key_words(split_water_supply(text)[1]) if word not in _AREA_WORDS)


def _area_fit(asked: str, keys: list[str]) -> Fit:
    typed = _area_words(asked)
    fits = [fit(typed, _area_words(key)) for key in keys]
    if all(word.isdigit() for word in typed):
        # Box 1 is not a part of box 1-2, but "2" will do for "Station 2".
        numbers = [tuple(word for word in _area_words(key) if word.isdigit()) for key in keys]
        fits = [found for found, digits in zip(fits, numbers, strict=True) if digits == typed]
    return max(fits, default=Fit.NONE)


def _for_area(plan: Plan, area: str, incident: str | None) -> list[Card]:
    """The area's own cards, and the town-wide ones for incidents that it has no card for."""
    named = _best(plan.cards, lambda card: _area_fit(area, [*card.area_keys, card.area or ""]))
    everywhere = [card for card in plan.cards if not card.area]
    if named:
        local_default = not incident and any(not card.incident or card.structure_fire for card in named)
        only_box = not incident and not any(card.structure_fire for card in everywhere)
        numbered = not incident and len(named) == 1 and any(char.isdigit() for char in area)
        return named if local_default or only_box or numbered else named + everywhere
    known = sorted({card.area for card in plan.cards if card.area} | {o.name for o in plan.pick_lists if o.area_keys})
    if known and not running_orders(plan, area):
        raise QueryError(f'No card is for the area "{area}".', known)
    return everywhere or plan.cards


def _incident_fit(asked: str, card: Card) -> Fit:
    printed = [name for name in (card.incident, *card.aliases) if name]
    found = best_fit(asked, printed)
    if found == Fit.EXACT:
        return found
    # "Grass / Brush Fire" and "Smoke (No Fire Seen)" are each named in full by less than all their words.
    shorter = [re.sub(r"\(.*?\)", "", name) for name in printed]
    found = max(found, min(best_fit(asked, shorter), Fit.TYPO))
    if card.structure_fire and key_words(asked) in _STRUCTURE_FIRE:
        found = max(found, Fit.TYPO if not card.incident else Fit.PART)
    if card.category and card.incident and not found:
        found = min(best_fit(asked, [f"{card.incident} {card.category}"]), Fit.PART_WITH_TYPO)
    return found


def _for_incident(cards: list[Card], incident: str, all_cards: list[Card]) -> list[Card]:
    supply, bare = split_water_supply(incident)
    found = _best(cards, lambda card: _incident_fit(incident, card))
    if supply and not found:
        found = _best([card for card in cards if card.conditions], lambda card: _incident_fit(bare, card))
    if not found and (name := _KIND_OF_PLAN.sub("", incident)) != incident:
        found = _best(cards, lambda card: _incident_fit(name, card))
    if not found:
        raise QueryError(f'No card is for the incident "{incident}".', _names(cards or all_cards))
    if key_words(incident) in _STRUCTURE_FIRE:
        # An area's own card often names no incident, and still beats the town-wide one that does.
        found += [
            card for card in cards if card.structure_fire and card.area and not card.incident and card not in found
        ]
    return found


def _for_conditions(cards: list[Card], query: Query) -> list[Card]:
    said = [*query.when, *filter(None, (split_water_supply(text or "")[0] for text in (query.area, query.incident)))]
    held = [card for card in cards if card.conditions and all(_said(name, said) for name in card.conditions)]
    if held:
        most = max(len(card.conditions) for card in held)
        return [card for card in held if len(card.conditions) == most]
    supplies = {split_water_supply(text)[0] for text in said} - {None}
    possible = [card for card in cards if not supplies or not {"hydrant", "non-hydrant"} & set(card.conditions)]
    if not possible:
        raise QueryError("No card is for those conditions.", _names(cards))
    plain = [card for card in possible if not card.conditions]
    rivals = [card for card in possible if card.conditions and not any(_is_variant(card, each) for each in plain)]
    return plain + rivals


def _is_variant(card: Card, plain: Card) -> bool:
    """A card gives way to the plain one for its own area, and not to one that merely shares an alias with it."""
    return card.area == plain.area and card.incident not in plain.aliases


def _said(condition: str, said: list[str]) -> bool:
    return any(best_fit(text, [condition]) or best_fit(condition, [text]) for text in said)
