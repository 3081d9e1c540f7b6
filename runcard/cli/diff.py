"""runcard diff"""

from pathlib import Path
from typing import Annotated

import typer

from runcard import api
from runcard.cli.shared import OcrOption, PasswordOption, ProfileOption, read_options
from runcard.errors import RuncardError
from runcard.output.changes import changes_markdown, changes_text


def diff(
    old: Annotated[Path, typer.Argument(help="The earlier plan or document.")],
    new: Annotated[Path, typer.Argument(help="The later plan or document.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print the changes as JSON.")] = False,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the changes as Markdown.")] = False,
    profile: ProfileOption = None,
    password: PasswordOption = None,
    ocr: OcrOption = "auto",
) -> None:
    """Say what changes in dispatch from one revision to the next. Exit 1 if anything does."""
    if as_json and markdown:
        raise RuncardError("Choose one of --json and --markdown.")
    settings, options = api.read_profile(profile), read_options(password, ocr)
    comparison = api.diff(api.plan_from(old, settings, options), api.plan_from(new, settings, options))
    if as_json:
        print(comparison.model_dump_json(indent=1))
    else:
        print(changes_markdown(comparison) if markdown else changes_text(comparison))
    raise typer.Exit(int(bool(comparison.changes)))
