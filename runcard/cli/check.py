"""runcard check"""

import sys
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer
from rich import box
from rich.console import Console
from rich.progress import track
from rich.table import Table
from rich.text import Text

from runcard.cli.shared import OcrOption, PasswordOption
from runcard.cli.verify import StrictOption
from runcard.files import write_atomic
from runcard.ingest.options import ReadOptions
from runcard.output.verification import failure_lines, junit_xml
from runcard.output.wording import one_line
from runcard.project import PROJECT_FILE, check_all, load_project
from runcard.verify.report import DepartmentResult

_STYLES = {"passed": "green", "failed": "bold red", "error": "bold red"}
_WIDTH_IN_A_PIPE = 200


def check(
    project: Annotated[Path, typer.Argument(help="The project file, or its folder.")] = Path(PROJECT_FILE),
    junit: Annotated[Path | None, typer.Option(help="Write the results as JUnit XML.")] = None,
    jobs: Annotated[int | None, typer.Option(min=1, help="How many departments at once. Default: all cores.")] = None,
    strict: StrictOption = False,
    password: PasswordOption = None,
    ocr: OcrOption = "auto",
) -> None:
    """Convert and verify every department of a project. Exit 1 if one fails, and 2 if one has an unusable file."""
    path = project / PROJECT_FILE if project.is_dir() else project
    departments = load_project(path)
    running = check_all(departments, ReadOptions(password, ocr), jobs)
    shown = track(
        running,
        "Checking",
        len(departments),
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,
        disable=not sys.stderr.isatty(),
    )
    by_name = {result.name: result for result in shown}
    results = [by_name[department.name] for department in departments]
    for result in results:
        if result.status(strict) != "passed":
            print(one_line(result.name), *(f"  {line}" for line in failure_lines(result, strict)), "", sep="\n")
    Console(width=None if sys.stdout.isatty() else _WIDTH_IN_A_PIPE).print(_table(results, strict))
    statuses = Counter(result.status(strict) for result in results)
    print(f"{statuses['passed']} passed, {statuses['failed']} failed, {statuses['error']} could not be checked")
    if junit:
        write_atomic(
            junit, junit_xml(results, strict), keep=[path, *(file for each in departments for file in each.files)]
        )
    raise typer.Exit(2 if statuses["error"] else int(bool(statuses["failed"])))


def _table(results: list[DepartmentResult], strict: bool) -> Table:
    table = Table(
        "Department", "Result", "Cards", "Entries confirmed", "Expectations met", "Open questions", box=box.SQUARE
    )
    for result in results:
        report, status = result.report, result.status(strict)
        figures = []
        if report:
            met = f"{report.expectations_met} of {len(report.expectations)}" if report.expectations else ""
            figures = [str(report.cards), f"{report.confirmed} of {report.entries}", met, str(len(report.questions))]
        table.add_row(Text(one_line(result.name)), Text(status, _STYLES[status]), *figures)
    return table
