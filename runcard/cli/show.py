"""runcard show"""

from pathlib import Path
from typing import Annotated

import typer

from runcard.api import plan_from, read_profile
from runcard.cli.shared import OcrOption, PasswordOption, ProfileOption, read_options


def show(
    source: Annotated[Path, typer.Argument(help="A plan, or a document to read.")],
    profile: ProfileOption = None,
    password: PasswordOption = None,
    ocr: OcrOption = "auto",
) -> None:
    """Print the cards as tables, with the lists, rules and findings."""
    from runcard.output.terminal import print_plan

    print_plan(plan_from(source, read_profile(profile), read_options(password, ocr)))
