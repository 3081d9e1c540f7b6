"""Holds a saved plan against its documents as they are today."""

from runcard.errors import RuncardError
from runcard.ingest.document import Document
from runcard.schema.plan import Plan
from runcard.schema.profile import Profile
from runcard.verify.reading import check_against
from runcard.verify.report import Comparison, Remark, Report


def in_plan_order(plan: Plan, documents: list[Document]) -> list[Document] | None:
    """The documents as the plan lists them, or None if they are not the very files that it was made from."""
    if len(documents) < len(plan.documents):
        listed = ", ".join(each.file for each in plan.documents)
        raise RuncardError(f"The plan was made from {len(plan.documents)} documents. Give them all: {listed}.")
    by_hash = {document.sha256: document for document in documents}
    if by_hash.keys() != {each.sha256 for each in plan.documents}:
        return None
    return [by_hash[each.sha256] for each in plan.documents]


def check_saved(plan: Plan, fresh: Plan, drift: Comparison, documents: list[Document], profile: Profile) -> Report:
    """`fresh` is what the documents give today, and `drift` is how that differs from the saved plan."""
    unchanged = in_plan_order(plan, documents)
    # In a changed file the saved plan's places no longer hold, so the second reading is of the fresh plan.
    report = (
        check_against(plan, unchanged, profile)
        if unchanged
        else check_against(fresh, in_plan_order(fresh, documents) or documents, profile)
    )
    if unchanged and profile == Profile() and _has_had_a_profile(plan):
        report.notes.append(
            "The plan was made with a profile. Without it, actions, conditions and lists are not checked."
        )
        return report
    named = {remark.source.position for remark in report.problems if remark.source}
    for change in drift.changes:
        source = change.new_source or change.old_source
        if not (unchanged and source and source.position in named):
            report.problems.append(Remark(message=f"from the plan to the document, {change.text}", source=source))
    if not unchanged:
        outcome = "Convert again, and approve the new plan." if drift.changes else "No assignment is altered."
        report.notes += [f"The documents are not the files that the plan was made from. {outcome}", *drift.notes]
    elif drift.changes:
        report.notes.append(
            "The documents are unchanged, so the plan was edited, or made with another profile or version of runcard."
        )
    return report


def _has_had_a_profile(plan: Plan) -> bool:
    return (
        any(each.answer for each in plan.findings)
        or any(each.read_as is not None for each in plan.accounts)
        or any(each.source is None for each in plan.roster)
    )
