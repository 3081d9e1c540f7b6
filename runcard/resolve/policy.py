"""Who may change a response mode, and when a unit may respond without being dispatched."""

from typing import Literal, get_args

from runcard.errors import QueryError
from runcard.schema.card import Note
from runcard.schema.dispatch import Ruling
from runcard.schema.plan import Plan
from runcard.schema.policy import Situation

Change = Literal["upgrade", "downgrade"]


def who_may(plan: Plan, change: Change) -> Ruling:
    if change not in get_args(Change):
        raise QueryError(f'"{change}" is not a change of mode.', list(get_args(Change)))
    rights = [
        (each, each.may_upgrade if change == "upgrade" else each.may_downgrade) for each in plan.policy.authorities
    ]
    stated = [(each, allowed) for each, allowed in rights if allowed is not None]
    if not stated:
        raise QueryError(f"This plan does not say who may {change} a response.")
    may = [each.who for each, allowed in stated if allowed]
    may_not = [each.who for each, allowed in stated if not allowed]
    said = [f"{verb} {change}: {'; '.join(who)}." for verb, who in (("May", may), ("May not", may_not)) if who]
    sources = dict.fromkeys(each.source for each, _ in stated)
    return Ruling(answer=" ".join(said), who=may, rules=[Note(text=each.text, source=each) for each in sources])


def may_respond(plan: Plan, situation: Situation) -> Ruling:
    if situation not in get_args(Situation):
        raise QueryError(f'"{situation}" is not a situation.', list(get_args(Situation)))
    stated = plan.policy.self_dispatch
    rules = [rule for rule in stated if rule.situation == situation]
    # A ban on all other cases covers this one. A leave given for some other case does not.
    rules = rules or [rule for rule in stated if rule.situation == "other" and not rule.allowed]
    if not rules:
        raise QueryError("This plan does not say whether a unit may respond undispatched in that case.")
    verdicts = {rule.allowed for rule in rules}
    allowed = verdicts.pop() if len(verdicts) == 1 else None
    answers = {
        True: "Yes, it may respond without being dispatched.",
        False: "No, it may not respond unless it is dispatched.",
        None: "It depends: the rules allow some such responses and forbid others.",
    }
    return Ruling(
        answer=answers[allowed],
        allowed=allowed,
        rules=[Note(text=rule.text, source=rule.source) for rule in rules],
        consequences=[] if allowed else plan.policy.unauthorized,
    )


def unauthorized_response(plan: Plan) -> Ruling:
    if not plan.policy.unauthorized:
        raise QueryError("This plan does not say what an unauthorized response gets.")
    answer = " ".join(note.text for note in plan.policy.unauthorized)
    return Ruling(answer=answer, rules=[], consequences=plan.policy.unauthorized)
