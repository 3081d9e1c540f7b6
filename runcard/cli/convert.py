"""runcard convert"""

import os
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from runcard.api import convert_files, read_profile
from runcard.cli.shared import OcrOption, PasswordOption, ProfileOption, complain, read_options, say
from runcard.errors import RuncardError
from runcard.files import write_atomic
from runcard.ingest.options import ReadOptions
from runcard.output.findings import finding_text, plan_summary
from runcard.schema.profile import Profile
from runcard.schema.store import plan_json

_NOT_DOCUMENTS = {".json", ".jsonl", ".toml"}


@dataclass(frozen=True)
class _Outcome:
    message: str
    failed: bool = False
    has_questions: bool = False


def convert(
    sources: Annotated[
        list[Path], typer.Argument(help='Documents, or "-" for standard input. With --each, folders too.')
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The plan to write; with --each, a folder. Default: print it.")
    ] = None,
    profile: ProfileOption = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 1 if a question is open.")] = False,
    each: Annotated[bool, typer.Option("--each", help="Make a plan for each document.")] = False,
    jobs: Annotated[int | None, typer.Option(min=1, help="With --each, how many at once. Default: all cores.")] = None,
    password: PasswordOption = None,
    ocr: OcrOption = "auto",
) -> None:
    """Read documents into a plan. Several documents make one plan."""
    settings = read_profile(profile)
    if each:
        if output is None:
            raise RuncardError("--each needs a folder for the plans: add -o FOLDER.")
        outcomes = list(_convert_each(_documents(sources), output, settings, ReadOptions(password, ocr), jobs))
        if any(outcome.failed for outcome in outcomes):
            raise typer.Exit(2)
        raise typer.Exit(int(strict and any(outcome.has_questions for outcome in outcomes)))
    plan = convert_files(sources, settings, read_options(password, ocr))
    if output is None or str(output) == "-":
        sys.stdout.write(plan_json(plan))
    else:
        write_atomic(output, plan_json(plan), keep=[*sources, *filter(None, [profile])])
    for finding in plan.findings:
        if finding.severity != "note":
            say(finding_text(finding) + "\n")
    say(f"{output or 'plan'}: {plan_summary(plan)}")
    raise typer.Exit(int(strict and bool(plan.open_questions)))


def _documents(sources: list[Path]) -> list[Path]:
    found: list[Path] = []
    for source in sources:
        if not source.is_dir():
            found.append(source)
            continue
        for path in sorted(source.rglob("*")):
            hidden = any(part.startswith((".", "~$")) for part in path.relative_to(source).parts)
            if path.is_file() and not hidden and path.suffix.lower() not in _NOT_DOCUMENTS:
                found.append(path)
    if not found:
        raise RuncardError(f"{sources[0]}: there are no documents in this folder.")
    return list(dict.fromkeys(found))


def _plan_names(documents: list[Path]) -> list[str]:
    """Documents with one stem keep their endings, and those with one name are numbered, so that none is lost."""
    stems = Counter(path.stem.casefold() for path in documents)
    taken: set[str] = set()
    names = []
    for path in documents:
        name = base = path.stem if stems[path.stem.casefold()] == 1 else path.name
        copy = 1
        while name.casefold() in taken:
            copy += 1
            name = f"{base}-{copy}"
        taken.add(name.casefold())
        names.append(f"{name}.json")
    return names


def _convert_each(
    documents: list[Path], folder: Path, profile: Profile, options: ReadOptions, jobs: int | None
) -> Iterator[_Outcome]:
    targets = [folder / name for name in _plan_names(documents)]
    work = partial(_convert_one, profile=profile, options=options)
    workers = min(jobs or os.cpu_count() or 1, len(documents))
    if workers == 1:
        yield from map(_reported, map(work, documents, targets))
        return
    from concurrent.futures import ProcessPoolExecutor

    with ProcessPoolExecutor(workers) as pool:
        yield from map(_reported, pool.map(work, documents, targets))


def _convert_one(document: Path, target: Path, profile: Profile, options: ReadOptions) -> _Outcome:
    try:
        plan = convert_files([document], profile, options)
        write_atomic(target, plan_json(plan), keep=[document])
    except RuncardError as error:
        return _Outcome(str(error), failed=True)
    except Exception as error:  # One bad file stops no other.
        return _Outcome(f"{document}: a fault in runcard stopped it: {error!r}.", failed=True)
    return _Outcome(f"{target}: {plan_summary(plan)}", has_questions=bool(plan.open_questions))


def _reported(outcome: _Outcome) -> _Outcome:
    (complain if outcome.failed else say)(outcome.message)
    return outcome
