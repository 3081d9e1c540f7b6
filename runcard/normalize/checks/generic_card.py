"""Where a card for any area sends other numbers than the cards for each area."""

from collections import Counter

from runcard.normalize.assemble.counts import in_words, tally
from runcard.normalize.findings import Findings
from runcard.schema.card import Card
from runcard.schema.names import fold
from runcard.schema.plan import Plan
from runcard.schema.profile import Profile


def check(plan: Plan, profile: Profile, findings: Findings) -> None:
    fires = [card for card in plan.cards if card.structure_fire]
    for generic in (card for card in fires if not card.area and not card.conditions):
        expected = _by_level(generic)
        for card in (card for card in fires if card.area):
            differences = []
            for label, (name, counts) in _by_level(card).items():
                if label in expected and counts != expected[label][1]:
                    more, fewer = counts - expected[label][1], expected[label][1] - counts
                    said = [f"{in_words(more)} more"] * bool(more) + [f"{in_words(fewer)} fewer"] * bool(fewer)
                    differences.append(f"{name} adds {' and '.join(said)}")
            if differences:
                message = f"{card.name} differs from the card that names no area: {'; '.join(differences)}."
                findings.add("generic-card-differs", message, card.source, related=[generic.source])


def _by_level(card: Card) -> dict[str, tuple[str, Counter[str]]]:
    """What each level brings to the scene, with the cover that it transfers."""
    found = {}
    covering: Counter[str] = Counter()
    for level in card.levels:
        found[str(level.number or fold(level.label))] = (
            level.label,
            tally(level.requirements) + (covering if level.transfer else Counter()),
        )
        covering = Counter() if level.transfer else covering
        covering += tally(
            [
                each.model_copy(update={"destination": "scene"})
                for each in level.requirements
                if each.destination == "cover"
            ]
        )
    return found
