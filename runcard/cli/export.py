"""runcard export"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from runcard.api import plan_from, read_profile
from runcard.cli.shared import OcrOption, PasswordOption, ProfileOption, read_options, say
from runcard.errors import RuncardError
from runcard.output.exports import Format, MissingIdsError, render_export, write_export
from runcard.output.findings import counted


def export(
    source: Annotated[Path, typer.Argument(help="A plan, or a document to read.")],
    to: Annotated[Format, typer.Option(help="The format.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The file to write; for csv and neris, a folder.")],
    totals: Annotated[bool, typer.Option("--totals", help="Give levels as running totals, not additions.")] = False,
    force: Annotated[bool, typer.Option("--force", help="Export for Resgrid although a question is open.")] = False,
    profile: ProfileOption = None,
    password: PasswordOption = None,
    ocr: OcrOption = "auto",
) -> None:
    """Write a plan for another system, and list what that system cannot express."""
    settings = read_profile(profile)
    plan = plan_from(source, settings, read_options(password, ocr))
    try:
        made = render_export(plan, to, settings, totals=totals, force=force)
    except RuncardError as error:
        if isinstance(error, MissingIdsError):
            sys.stdout.write(error.profile_lines)
        raise RuncardError(f"{source}: {error}") from None
    written = write_export(made, output, keep=[source, *filter(None, [profile])])
    for line in made.lost:
        say(f"lost: {line}")
    questions = f", with {counted(len(plan.open_questions), 'open question')}" if plan.open_questions else ""
    lost = "; what it cannot express is listed above" if made.lost else ""
    say(f"{output}: {counted(len(written), 'file')} written{questions}{lost}")
