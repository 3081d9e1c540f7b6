"""The command line: a thin shell over the library. A command is a function and a row in COMMANDS."""

import atexit
import gc
import os
import sys
from importlib import import_module
from itertools import pairwise
from typing import TYPE_CHECKING

from runcard.errors import RuncardError
from runcard.patterns import CACHE, cache_folder

if TYPE_CHECKING:
    import typer

COMMANDS = {
    "convert": "convert:convert",
    "show": "show:show",
    "resolve": "resolve:resolve",
    "verify": "verify:verify",
    "diff": "diff:diff",
    "snapshot": "verify:snapshot",
    "check": "check:check",
    "export": "export:export",
    "profile": "profile:profile",
    "serve": "serve:serve",
    "tables": "tables:tables",
    "validate": "validate:validate",
    "schema": "validate:schema",
}
UNUSABLE = 2
_OBJECTS_BETWEEN_COLLECTIONS = 500_000
"""A run keeps nearly all that it makes, so looking for garbage often only costs time."""


def build_app(only: str | None = None) -> "typer.Typer":
    """Loads just the command that was called, because a run is mostly start-up."""
    import typer

    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

    @app.callback()
    def runcard() -> None:
        """Read run cards and SOGs into one checked dispatch plan."""

    for name in [only] if only and only in COMMANDS else COMMANDS:
        module, _, attribute = COMMANDS[name].partition(":")
        command = getattr(import_module(f"runcard.cli.{module}"), attribute)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def main() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # Spares a search of every installed package.
    from runcard.cli.shared import complain, prepare_streams

    prepare_streams()
    atexit.register(gc.freeze)  # Spares a last search for garbage, in memory that is about to be given back.
    CACHE.use(cache_folder())
    try:
        try:
            build_app(sys.argv[1] if len(sys.argv) > 1 else None)(prog_name="runcard")
        finally:
            CACHE.save()
            sys.stdout.flush()
    except RuncardError as error:
        complain(error)
        sys.exit(UNUSABLE)
    except Exception as error:
        if os.environ.get("RUNCARD_DEBUG"):
            raise
        call = " ".join(
            "***" if before == "--password" or word.startswith("--password=") else word
            for before, word in pairwise(sys.argv)
        )
        complain(f'a fault in runcard stopped "{call}": {error!r}. Set RUNCARD_DEBUG=1 for the details to report.')
        sys.exit(UNUSABLE)
