"""runcard resolve"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from runcard.api import plan_from, read_profile
from runcard.cli.shared import OcrOption, PasswordOption, ProfileOption, read_options
from runcard.errors import QueryError
from runcard.files import decode_text, read_bytes
from runcard.resolve import Resolver
from runcard.resolve.batch import answer_lines, refusal
from runcard.schema.dispatch import Query


def resolve(
    source: Annotated[Path, typer.Argument(help="A plan, or a document to read.")],
    incident: Annotated[str | None, typer.Option(help="The incident's name or call code.")] = None,
    area: Annotated[str | None, typer.Option(help="A box number or a district's name.")] = None,
    level: Annotated[str | None, typer.Option(help='Such as "working fire" or 2. Default: the first.')] = None,
    when: Annotated[list[str] | None, typer.Option(help="A condition that holds, or a package. Repeatable.")] = None,
    code: Annotated[str | None, typer.Option(help="A priority's name or a determinant code.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the answer as JSON.")] = False,
    queries: Annotated[Path | None, typer.Option(help="Answer a file of JSON questions, one a line.")] = None,
    profile: ProfileOption = None,
    password: PasswordOption = None,
    ocr: OcrOption = "auto",
) -> None:
    """Say who goes, who covers and what is done."""
    resolver = Resolver(plan_from(source, read_profile(profile), read_options(password, ocr)))
    if queries:
        lines = decode_text(read_bytes(queries)).split("\n")
        sys.stdout.writelines(answer + "\n" for answer in answer_lines(resolver, lines))
        return
    try:
        dispatch = resolver.resolve(Query(incident=incident, area=area, level=level, code=code, when=tuple(when or ())))
    except QueryError as error:
        if as_json:
            print(refusal(error))
        raise
    if as_json:
        print(dispatch.model_dump_json(indent=1))
    else:
        from runcard.output.terminal import print_dispatch

        print_dispatch(dispatch)
