"""Numbered alarms that leave one out."""

from itertools import pairwise

from runcard.normalize.findings import Findings
from runcard.schema.plan import Plan
from runcard.schema.profile import Profile


def check(plan: Plan, profile: Profile, findings: Findings) -> None:
    for card in plan.cards:
        numbered = [(step, level) for step, level in enumerate(card.all_levels) if level.number]
        for (step, level), (next_step, following) in pairwise(numbered):
            if (following.number or 0) - (level.number or 0) > next_step - step:
                message = f'{card.name}: "{following.label}" comes straight after "{level.label}".'
                findings.add("skipped-level", message, following.source, related=[level.source])
