"""A structure fire's first alarm that brings fewer people than the profile asks for."""

from runcard.normalize.assemble.counts import tally
from runcard.normalize.findings import Findings
from runcard.schema.plan import Plan
from runcard.schema.profile import Profile


def check(plan: Plan, profile: Profile, findings: Findings) -> None:
    least = profile.department.minimum_staffing
    crews: dict[str, int] = {crew.type: crew.minimum for crew in plan.staffing}
    crews.update({str(name): size for name, size in profile.crews.items() if name not in crews})
    for card in (card for card in plan.cards if least and card.structure_fire):
        counts = tally(card.levels[0].requirements)
        people = sum(count * crews.get(name, 0) for name, count in counts.items())
        unknown = [name for name in counts if name not in crews]
        if least and people < least:
            message = (
                f"{card.name}: {card.levels[0].label} brings {people} people, and the profile's minimum is {least}."
            )
            message += f" No crew size is given for: {', '.join(unknown)}." if unknown else ""
            findings.add("thin-first-alarm", message, card.levels[0].source)
