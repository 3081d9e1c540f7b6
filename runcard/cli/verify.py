"""runcard verify and runcard snapshot"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from runcard import api
from runcard.cli.shared import OcrOption, PasswordOption, ProfileOption, say
from runcard.errors import RuncardError
from runcard.files import write_atomic
from runcard.output.findings import counted
from runcard.output.verification import report_text

StrictOption = Annotated[
    bool, typer.Option("--strict", help="Fail too on an open question, unread text or a document's contradiction.")
]


def verify(
    plan: Annotated[Path, typer.Argument(help="The plan to check.")],
    sources: Annotated[list[Path] | None, typer.Argument(help="The documents that it was made from.")] = None,
    expect: Annotated[Path | None, typer.Option(help="An expectations file (TOML) to run as well.")] = None,
    strict: StrictOption = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the report as JSON.")] = False,
    profile: ProfileOption = None,
    password: PasswordOption = None,
    ocr: OcrOption = "auto",
) -> None:
    """Hold a plan against its documents, in both directions. Exit 1 if they disagree."""
    report = api.verify(
        api.load_plan(plan), *(sources or ()), expect=expect, profile=profile, password=password, ocr=ocr
    )
    print(report.model_dump_json(indent=1) if as_json else report_text(report, strict))
    raise typer.Exit(int(not report.passes(strict)))


def snapshot(
    plan: Annotated[Path, typer.Argument(help="An approved plan.")],
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The file to write. Default: print it.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a file that snapshot did not write.")] = False,
) -> None:
    """Write a plan's answers as an expectations file."""
    from runcard.verify.snapshot import GENERATED, expectations_toml, is_generated, take_snapshot

    expectations, unreached = take_snapshot(api.load_plan(plan))
    if not expectations.expect:
        raise RuncardError(f"{plan}: it answers no question, so there is nothing to record.")
    text = expectations_toml(expectations, GENERATED)
    if output is None or str(output) == "-":
        sys.stdout.write(text)
    elif output.is_file() and not force and not is_generated(output):
        raise RuncardError(f"{output}: snapshot did not write this file. Choose another name, or add --force.")
    else:
        write_atomic(output, text, keep=[plan])
    for name in unreached:
        say(f'warning: "{name}" is left out, because no question tells it from another card.')
    say(f"{output or 'snapshot'}: {counted(len(expectations.expect), 'expectation')}")
