"""A named vehicle that is due at the scene twice, or at the scene and covering."""

from runcard.normalize.findings import Findings
from runcard.schema.card import Requirement
from runcard.schema.names import vehicle_number
from runcard.schema.plan import Plan
from runcard.schema.profile import Profile


def check(plan: Plan, profile: Profile, findings: Findings) -> None:
    for card in plan.cards:
        placed: dict[tuple[str | None, ...], tuple[int, Requirement]] = {}
        for step, level in enumerate(card.levels):
            for each in level.requirements:
                if not each.unit or each.condition or each.count != 1 or not any(map(str.isdigit, each.unit)):
                    continue
                key = (
                    each.agency if each.mutual_aid else None,
                    each.station,
                    each.type,
                    each.subtype,
                    vehicle_number(each.unit),
                )
                earlier_step, earlier = placed.get(key, (0, None))
                if earlier and (earlier.destination == "scene" or earlier_step == step):
                    name = " ".join(filter(None, [each.agency, each.unit]))
                    message = (
                        f"{card.name}: {name} is due at {card.levels[earlier_step].label} ({earlier.destination}), "
                        f"and again at {level.label} ({each.destination}). It is sent once."
                    )
                    findings.add("due-twice", message, each.source, related=[earlier.source])
                else:
                    placed[key] = (step, each)
