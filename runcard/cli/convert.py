"""runcard convert"""

import os
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from runcard.api import convert_files, read_profile
from runcard.cli.shared import OcrOption, PasswordOption, ProfileOption, complain, read_options, say
from runcard.errors import RuncardError
from runcard.files import STANDARD_INPUT, write_atomic
from runcard.ingest.options import ReadOptions
from runcard.output.findings import finding_text, plan_summary
from runcard.patterns import CACHE, cache_folder
from runcard.schema.profile import Profile
from runcard.schema.store import is_plan, plan_json

_NOT_DOCUMENTS = {".json", ".jsonl", ".toml"}
_MOST_WORKERS = 61  # Windows allows no more.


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
        if output is None or str(output) == "-":
            raise RuncardError("--each needs a folder for the plans: add -o FOLDER.")
        if output.is_file():
            raise RuncardError(f"{output}: this is a file, and --each needs a folder for the plans.")
        outcomes = list(_convert_each(_documents(sources), output, settings, ReadOptions(password, ocr), jobs))
        if any(outcome.failed for outcome in outcomes):
            raise typer.Exit(2)
        raise typer.Exit(int(strict and any(outcome.has_questions for outcome in outcomes)))
    if output and _holds_other_work(output):
        raise RuncardError(f"{output}: this file is not a plan, so it is kept. Choose another name for the output.")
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


def _holds_other_work(output: Path) -> bool:
    """A slip such as "-o *.pdf" or "- -o card.txt < card.txt" names a document that is not among the sources."""
    try:
        if not output.is_file():
            return False
        with output.open("rb") as file:
            start = file.read(64)
    except OSError:
        return False  # Writing it will say why.
    return bool(start) and not is_plan(start, output)


def _documents(sources: list[Path]) -> list[Path]:
    found: list[Path] = []
    for source in sources:
        if str(source) == STANDARD_INPUT:
            raise RuncardError("--each names each plan after its document, so it cannot read standard input.")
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
    named_as_plans = [path for path in documents if path.suffix.lower() == ".json"]
    work = partial(_convert_one, profile=profile, options=options, keep=named_as_plans)
    workers = min(jobs or os.cpu_count() or 1, len(documents), _MOST_WORKERS)
    if workers == 1:
        yield from map(_reported, map(work, documents, targets))
        return
    from concurrent.futures import ProcessPoolExecutor

    with ProcessPoolExecutor(workers, initializer=_start_worker) as pool:
        yield from map(_reported, pool.map(partial(_in_worker, work), documents, targets))


def _start_worker() -> None:
    CACHE.use(cache_folder())


def _in_worker(work: Callable[[Path, Path], _Outcome], document: Path, target: Path) -> _Outcome:
    outcome = work(document, target)
    CACHE.save()  # A worker is not told which document is its last.
    return outcome


def _convert_one(document: Path, target: Path, profile: Profile, options: ReadOptions, keep: list[Path]) -> _Outcome:
    try:
        plan = convert_files([document], profile, options)
        write_atomic(target, plan_json(plan), keep=[document, *keep])
    except RuncardError as error:
        return _Outcome(str(error), failed=True)
    except Exception as error:  # One bad file stops no other.
        return _Outcome(f"{document}: a fault in runcard stopped it: {error!r}.", failed=True)
    return _Outcome(f"{target}: {plan_summary(plan)}", has_questions=bool(plan.open_questions))


def _reported(outcome: _Outcome) -> _Outcome:
    (complain if outcome.failed else say)(outcome.message)
    return outcome
