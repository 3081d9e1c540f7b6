"""runcard show"""

from pathlib import Path
from typing import Annotated

import typer

from runcard.api import plan_from, read_profile
from runcard.cli.shared import OcrOption, PasswordOption, ProfileOption, read_options
from runcard.resolve.vehicles import with_profile_roster


def show(
    source: Annotated[Path, typer.Argument(help="A plan, or a document to read.")],
    profile: ProfileOption = None,
    password: PasswordOption = None,
    ocr: OcrOption = "auto",
) -> None:
    """Print the cards as tables, with the lists, rules and findings."""
    from runcard.output.terminal import print_plan

    settings = read_profile(profile)
    print_plan(with_profile_roster(plan_from(source, settings, read_options(password, ocr)), settings))
