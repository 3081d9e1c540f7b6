"""The second reading: resolves every level and holds it against the documents, in both directions."""

from collections import Counter
from collections.abc import Iterable

from runcard.ingest.document import Document
from runcard.resolve import Resolver
from runcard.resolve.steps import level_paths
from runcard.schema.dispatch import Dispatch
from runcard.schema.plan import Plan
from runcard.schema.profile import Profile
from runcard.schema.source import Source
from runcard.verify.reading.claims import Doubt, Step, stake_claims
from runcard.verify.reading.entries import EntryCheck, Names
from runcard.verify.reading.facts import listed_fact_faults, misquotations, mode_doubt
from runcard.verify.reading.ledger import imbalances
from runcard.verify.reading.leftovers import LeftoverCheck
from runcard.verify.reading.lexicon import Lexicon
from runcard.verify.reading.passages import Passages
from runcard.verify.reading.placement import PlacementCheck
from runcard.verify.report import Remark, Report


def check_against(plan: Plan, documents: list[Document], profile: Profile) -> Report:
    """`documents` are those that the plan was made from, in its order."""
    report = _bookkeeping(plan)
    passages = Passages(plan, documents, profile)
    report.problems += [*misquotations(plan, passages), *listed_fact_faults(plan, passages)]
    steps = _resolved_steps(plan, report)
    for step in steps:
        for requirement in stake_claims(step, passages):
            doubt = Doubt(f'the plan has the entry "{requirement.printed}", which is not printed here')
            _record(report, step.name, requirement.source, [doubt], entries=1)
    lexicon = Lexicon(passages.keys(), profile.words)
    names = Names(plan)
    entries, placement = EntryCheck(plan, passages, lexicon, names), PlacementCheck(steps, passages)
    for claim in (claim for step in steps for claim in step.claims):
        doubts = [*entries.doubts(claim), *placement.doubts(claim)]
        _record(report, f'{claim.step.name}, "{claim.text}"', claim.spot.source, doubts, len(claim.requirements))
    for spot, doubt in LeftoverCheck(plan, steps, passages, lexicon, names, entries, placement).doubts():
        _record(report, "", spot.source, [doubt], entries=0)
    for rule in plan.policy.modes:
        if found := passages.find(rule.source):
            _record(report, rule.code, rule.source, filter(None, [mode_doubt(rule, found)]), entries=1)
    if not report.entries and not report.problems:
        report.problems.append(
            Remark(message="the plan sends no unit and has no response mode: there is nothing to confirm")
        )
    return report


def _resolved_steps(plan: Plan, report: Report) -> list[Step]:
    resolver = Resolver(plan)
    steps = []
    for card in plan.cards:
        offered = [each for package in plan.packages if card.id in package.offered_on for each in package.requirements]
        reached = {0: Dispatch()}
        for *earlier, level in level_paths(card):
            before = reached[len(earlier)]
            after = reached[len(earlier) + 1] = resolver.dispatch(card, [*earlier, level])
            steps.append(Step(level, card, after))
            report.problems += imbalances(steps[-1].name, level, before, after, offered)
    steps += map(Step, plan.packages)
    report.levels = len(steps)
    return steps


def _record(report: Report, subject: str, source: Source, doubts: Iterable[Doubt], entries: int) -> None:
    found = list(dict.fromkeys(doubts))
    report.entries += entries
    report.confirmed += 0 if found else entries
    for doubt in found:
        remark = Remark(message=f"{subject}: {doubt.message}" if subject else doubt.message, source=source)
        (report.problems if doubt.certain else report.unchecked).append(remark)


def _bookkeeping(plan: Plan) -> Report:
    """What the plan says of itself."""

    def restated(code: str) -> list[Remark]:
        found = (each for each in plan.findings if each.code == code and not each.answer)
        return [Remark(message=each.message, source=each.source) for each in found]

    return Report(
        unread=[each.source for each in plan.accounts if each.status == "unread"],
        restatements=restated("restatement-agrees"),
        conflicts=restated("restatement-differs"),
        questions=plan.open_questions,
        cards=len(plan.cards),
        used=sum(each.status == "used" for each in plan.accounts),
        set_aside=dict(Counter(each.reason for each in plan.accounts if each.status == "set_aside").most_common()),
    )
