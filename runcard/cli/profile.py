"""runcard profile"""

from pathlib import Path
from typing import Annotated

import typer

from runcard.api import convert_files
from runcard.cli.shared import OcrOption, PasswordOption, read_options, say
from runcard.errors import RuncardError
from runcard.files import decode_text, read_bytes
from runcard.output.findings import counted

profile = typer.Typer(no_args_is_help=True, help="Start or update a department's profile.")


@profile.command()
def init(
    sources: Annotated[list[Path], typer.Argument(help="The department's documents.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", help='The profile to start or add to, or "-" to print a new one.')
    ] = Path("profile.toml"),
    password: PasswordOption = None,
    ocr: OcrOption = "auto",
) -> None:
    """Write a profile with the open questions filled in. An existing one keeps all it has, and gains the new ones."""
    from runcard.profile import parse_profile
    from runcard.profile.edit import add_questions, save_profile, starter_text

    printing = str(output) == "-"
    exists = not printing and output.is_file()
    if exists and any(source.exists() and source.samefile(output) for source in sources):
        raise RuncardError(f"{output}: this is one of the input files. Choose another name for the profile.")
    before = decode_text(read_bytes(output)) if exists else starter_text()
    settings = parse_profile(before, str(output))
    questions = convert_files(sources, settings, read_options(password, ocr)).open_questions
    after = add_questions(before, questions)
    if printing:
        print(after, end="")
        return
    if after != before or not exists:
        save_profile(output, after)
    new = {question.id for question in questions} - {entry.finding for entry in settings.answer}
    outcome = f"{counted(len(new), 'question')} added" if exists else "written"
    say(f"{output}: {outcome}, {counted(len(questions), 'open question')}.")
    if questions:
        say(f"Fill in the answers at the end of the file, then convert with --profile {output}")
