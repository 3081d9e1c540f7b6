"""Options and plumbing that several commands use."""

import io
import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from runcard.ingest.options import OcrMode, ReadOptions

ProfileOption = Annotated[Path | None, typer.Option("--profile", help="The department's profile (TOML).")]
PasswordOption = Annotated[str | None, typer.Option("--password", help="Password of a protected PDF.")]
OcrOption = Annotated[Literal["auto", "always", "never"], typer.Option("--ocr", help="When to read pages as scans.")]

_LONG_FILE_PAGES = 3


def prepare_streams() -> None:
    """Pipes and files get UTF-8. A console that lacks a character shows a stand-in and carries on."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")


def say(text: str) -> None:
    """Writes to standard error. Control characters from a file or its name never reach the terminal."""
    print("".join(char if char.isprintable() or char == "\n" else " " for char in text), file=sys.stderr)


def complain(cause: object) -> None:
    say("error: " + " ".join(str(cause).split()))


def read_options(password: str | None = None, ocr: OcrMode = "auto") -> ReadOptions:
    return ReadOptions(password, ocr, _show_progress if sys.stderr.isatty() else None)


def _show_progress(done: int, total: int) -> None:
    if total >= _LONG_FILE_PAGES:
        text = f"page {done} of {total}" if done < total else ""
        print(f"\r{text:<24}\r", end="", file=sys.stderr, flush=True)
