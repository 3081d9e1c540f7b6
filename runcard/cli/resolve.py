"""runcard resolve"""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from runcard.api import plan_from, read_profile
from runcard.cli.shared import OcrOption, PasswordOption, ProfileOption, read_options
from runcard.errors import QueryError, RuncardError
from runcard.files import decode_text, read_bytes
from runcard.resolve import Resolver, policy
from runcard.resolve.batch import answer_lines, refusal
from runcard.resolve.vehicles import with_profile_roster
from runcard.schema.dispatch import Dispatch, Query, Ruling
from runcard.schema.policy import Situation

_policy_option = partial(typer.Option, rich_help_panel="Questions about the response policy")


def resolve(
    source: Annotated[Path, typer.Argument(help="A plan, or a document to read.")],
    incident: Annotated[str | None, typer.Option(help="The incident's name or call code.")] = None,
    area: Annotated[str | None, typer.Option(help="A box number or a district's name.")] = None,
    level: Annotated[str | None, typer.Option(help='Such as "working fire" or 2. Default: the first.')] = None,
    when: Annotated[list[str] | None, typer.Option(help="A condition that holds, or a package. Repeatable.")] = None,
    code: Annotated[str | None, typer.Option(help="A priority's name or a determinant code.")] = None,
    unavailable: Annotated[
        list[str] | None, typer.Option(help="A vehicle, CAD id, station or agency that cannot go. Repeatable.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the answer as JSON.")] = False,
    queries: Annotated[Path | None, typer.Option(help="Answer a file of JSON questions, one a line.")] = None,
    who_may: Annotated[policy.Change | None, _policy_option(help="Who may change a response mode so?")] = None,
    undispatched: Annotated[
        Situation | None, _policy_option(help="May a unit respond undispatched in this case?")
    ] = None,
    unauthorized: Annotated[
        bool, _policy_option("--unauthorized", help="What does an unauthorized response get?")
    ] = False,
    profile: ProfileOption = None,
    password: PasswordOption = None,
    ocr: OcrOption = "auto",
) -> None:
    """Say who goes, who covers and what is done."""
    query = Query(
        incident=incident, area=area, level=level, code=code, when=(*(when or ()),), unavailable=(*(unavailable or ()),)
    )
    if sum(map(bool, (query != Query(), queries, who_may, undispatched, unauthorized))) > 1:
        raise RuncardError(
            "Ask one thing at a time: a dispatch, --queries, --who-may, --undispatched or --unauthorized."
        )
    settings = read_profile(profile)
    plan = with_profile_roster(plan_from(source, settings, read_options(password, ocr)), settings)
    if queries:
        lines = decode_text(read_bytes(queries)).split("\n")
        sys.stdout.writelines(answer + "\n" for answer in answer_lines(Resolver(plan), lines))
    elif who_may:
        _print(partial(policy.who_may, plan, who_may), as_json)
    elif undispatched:
        _print(partial(policy.may_respond, plan, undispatched), as_json)
    elif unauthorized:
        _print(partial(policy.unauthorized_response, plan), as_json)
    else:
        _print(partial(Resolver(plan).resolve, query), as_json)


def _print(ask: Callable[[], Dispatch | Ruling], as_json: bool) -> None:
    try:
        answer = ask()
    except QueryError as error:
        if as_json:
            print(refusal(error))
        raise
    if as_json:
        print(answer.model_dump_json(indent=1))
        return
    from runcard.output import terminal

    if isinstance(answer, Ruling):
        terminal.print_ruling(answer)
    else:
        terminal.print_dispatch(answer)
