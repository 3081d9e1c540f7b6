"""runcard validate and runcard schema"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from runcard.files import read_bytes, write_atomic
from runcard.output.findings import counted
from runcard.output.wording import one_line
from runcard.schema.store import parse_json
from runcard.schema.validation import generated_schema, plan_problems


def validate(plan: Annotated[Path, typer.Argument(help="The plan to check.")]) -> None:
    """Check a plan against the JSON Schema, and then its cross-references. Exit 1 if it has a fault."""
    problems = plan_problems(parse_json(read_bytes(plan), str(plan)))
    for line in [*problems, f"{plan}: {counted(len(problems), 'fault') if problems else 'valid'}"]:
        print(one_line(line))
    raise typer.Exit(int(bool(problems)))


def schema(
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The file to write. Default: print it.")] = None,
) -> None:
    """Print the plan's JSON Schema."""
    if output:
        write_atomic(output, generated_schema())
    else:
        sys.stdout.write(generated_schema())
