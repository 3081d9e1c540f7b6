"""Options and plumbing that several commands use."""

import errno
import io
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, TextIO

import typer

from runcard.errors import RuncardError
from runcard.ingest.options import OcrMode, ReadOptions

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

ProfileOption = Annotated[Path | None, typer.Option("--profile", help="The department's profile (TOML).")]
PasswordOption = Annotated[str | None, typer.Option("--password", help="Password of a protected PDF.")]
OcrOption = Annotated[Literal["auto", "always", "never"], typer.Option("--ocr", help="When to read pages as scans.")]

_LONG_FILE_PAGES = 3


class _Redirected(io.FileIO):
    """A pipe or a file. When its reader leaves, the command still runs on to its true exit status."""

    _gone = False

    def write(self, data: "ReadableBuffer", /) -> int:
        try:
            if not self._gone:
                return super().write(data)
        except OSError as error:
            self._gone = True
            # Windows reports a closed pipe as EINVAL.
            if error.errno not in (errno.EPIPE, errno.EINVAL) and self.fileno() == 1:
                raise RuncardError(f"standard output: cannot be written ({str(error.strerror).lower()}).") from error
        return memoryview(data).nbytes


def prepare_streams() -> None:
    """Pipes and files get UTF-8. A console that lacks a character shows a stand-in and carries on."""
    sys.stdout, sys.stderr = _prepared(sys.stdout), _prepared(sys.stderr)


def _prepared(stream: TextIO) -> TextIO:
    if stream not in (sys.__stdout__, sys.__stderr__) or not isinstance(stream, io.TextIOWrapper):
        return stream
    if stream.isatty():
        stream.reconfigure(errors="replace")
        return stream
    buffer = io.BufferedWriter(_Redirected(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(buffer, "utf-8", "replace", line_buffering=stream is sys.__stderr__)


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
