"""A company that comes "from cover" although no earlier level has it covering."""

from runcard.normalize.findings import Findings
from runcard.schema.plan import Plan
from runcard.schema.profile import Profile


def check(plan: Plan, profile: Profile, findings: Findings) -> None:
    for card in plan.cards:
        covering: set[str | None] = set()
        for level in card.levels:
            for each in level.requirements:
                if each.from_cover and (each.agency not in covering if each.agency else not covering):
                    printed = " ".join(each.printed.split())
                    message = f'{card.name}, {level.label}: "{printed}" comes from cover, but was never sent to cover.'
                    findings.add("never-covered", message, each.source)
            covering |= {
                name
                for each in level.requirements
                if each.destination == "cover"
                for name in (each.agency, *(one.agency for one in each.alternates))
            }
