"""The library's entry points. Each stage is imported when it is first needed, so that start-up stays quick."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Literal

import runcard
from runcard.errors import RuncardError
from runcard.files import read_bytes, write_atomic
from runcard.ingest.options import OcrMode, ReadOptions
from runcard.schema.plan import Plan
from runcard.schema.policy import Situation
from runcard.schema.profile import Profile
from runcard.schema.store import is_plan, parse_plan, plan_json

FileName = str | PathLike[str]


def convert(
    *sources: FileName, profile: FileName | None = None, password: str | None = None, ocr: OcrMode = "auto"
) -> Plan:
    """Reads one or more documents into one plan. Raises RuncardError if one is unusable."""
    return convert_files([Path(source) for source in sources], read_profile(profile), ReadOptions(password, ocr))


def load_plan(path: FileName) -> Plan:
    """Opens a saved plan."""
    return parse_plan(read_bytes(Path(path)), str(path))


def save_plan(plan: Plan, path: FileName) -> None:
    """Writes a plan, whole or not at all."""
    write_atomic(Path(path), plan_json(plan))


def resolve(
    plan: Plan,
    *,
    incident: str | None = None,
    area: str | None = None,
    level: str | None = None,
    code: str | None = None,
    when: Iterable[str] = (),
    unavailable: Iterable[str] = (),
) -> "runcard.Dispatch":
    """Who goes, who covers and what is done. Raises QueryError if no card fits, or several do."""
    from runcard.resolve import Resolver
    from runcard.schema.dispatch import Query

    held, out = ((names,) if isinstance(names, str) else tuple(names) for names in (when, unavailable))
    query = Query(incident=incident, area=area, level=level, code=code, when=held, unavailable=out)
    return Resolver(plan).resolve(query)


def who_may(plan: Plan, change: Literal["upgrade", "downgrade"]) -> "runcard.Ruling":
    """Who may change a response from cold to hot, or back. Raises QueryError if the plan does not say."""
    from runcard.resolve import policy

    return policy.who_may(plan, change)


def may_respond(plan: Plan, situation: Situation = "other") -> "runcard.Ruling":
    """Whether a unit may respond undispatched, and if not, what such a response gets.

    The situation is "first_due" (the call is in its own area), "closer" (than the units sent), "chief" or "other".
    Raises QueryError if the plan does not say.
    """
    from runcard.resolve import policy

    return policy.may_respond(plan, situation)


def export(
    plan: Plan,
    to: Literal["csv", "xlsx", "resgrid", "neris", "html"],
    path: FileName,
    *,
    profile: FileName | None = None,
    totals: bool = False,
    force: bool = False,
) -> list[str]:
    """Writes the plan for another system, and returns what that system cannot express.

    `path` is a folder for csv and neris. `totals` gives levels as running totals, not additions. `force` exports
    for Resgrid although a question is open.
    """
    from runcard.output.exports import render_export, write_export

    made = render_export(plan, to, read_profile(profile), totals=totals, force=force)
    write_export(made, Path(path), keep=[Path(profile)] if profile else [])
    return made.lost


def verify(
    plan: Plan,
    *sources: FileName,
    expect: FileName | None = None,
    profile: FileName | None = None,
    password: str | None = None,
    ocr: OcrMode = "auto",
) -> "runcard.Report":
    """Holds a plan against its documents, an expectations file, or both. See the report's `passed`."""
    if not sources and expect is None:
        raise RuncardError("Give the documents that the plan was made from, an expectations file, or both.")
    paths, expected = [Path(source) for source in sources], Path(expect) if expect else None
    return verify_files(plan, paths, expected, read_profile(profile), ReadOptions(password, ocr))


def diff(old: Plan, new: Plan) -> "runcard.Comparison":
    """What changes in dispatch. Another layout, format, row order or spelling is no change."""
    from runcard.output.wording import unit_text
    from runcard.verify.diff import compare

    return compare(old, new, unit_text)


def verify_files(
    plan: Plan | None, paths: list[Path], expect: Path | None, profile: Profile, options: ReadOptions
) -> "runcard.Report":
    """With no saved plan, verifies the one that the documents give."""
    from runcard.ingest import read
    from runcard.normalize import normalize
    from runcard.verify.expectations import load_expectations, run_expectations
    from runcard.verify.reading import check_against
    from runcard.verify.report import Report
    from runcard.verify.revision import check_saved, in_plan_order

    expectations = load_expectations(expect) if expect else None
    documents = [read(path, options) for path in paths]
    if plan is None:
        plan = normalize(documents, profile)
        report = check_against(plan, in_plan_order(plan, documents) or documents, profile)
    elif documents:
        fresh = normalize(in_plan_order(plan, documents) or documents, profile)
        report = check_saved(plan, fresh, diff(plan, fresh), documents, profile)
    else:
        report = Report(questions=plan.open_questions, notes=["No document was given, so none was checked."])
    if expectations:
        report.expectations = run_expectations(plan, expectations)
    return report


def read_profile(path: FileName | None) -> Profile:
    if path is None:
        return Profile()
    from runcard.profile import load_profile

    return load_profile(Path(path))


def convert_files(paths: list[Path], profile: Profile, options: ReadOptions) -> Plan:
    from runcard.ingest import read
    from runcard.normalize import normalize

    if not paths:
        raise RuncardError("No document was given.")
    return normalize([read(path, options) for path in paths], profile)


def plan_from(path: Path, profile: Profile, options: ReadOptions) -> Plan:
    """Opens a plan, or converts a document."""
    data = read_bytes(path)
    if is_plan(data, path):
        return parse_plan(data, str(path))
    from runcard.ingest import read_data
    from runcard.normalize import normalize

    return normalize([read_data(data, path.name, options)], profile)
