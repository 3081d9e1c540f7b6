"""Keeps compiled regular expressions between runs of the command line, as Python keeps bytecode.

Compiling the vocabulary is much of a short run, and `re` has no public way to save its result. So this repeats the
last steps of `re.compile`. On a Python where they fail or give another result, `re.compile` itself is used.
"""

import marshal
import os
import re
import sys
import zlib
from array import array
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path

from runcard.errors import RuncardError
from runcard.files import write_atomic

Program = tuple[int, bytes, int, dict[str, int]]
"""Flags, code, the number of groups, and the groups' names."""

_ENGINE = import_module("_sre")
_MOST_KEPT = 2000
"""Several times what one version uses. Past it, those of earlier versions are cleared out."""


class PatternCache:
    def __init__(self) -> None:
        self._file: Path | None = None
        self._programs: dict[tuple[str, int], Program] | None = None
        self._has_new = False

    def use(self, folder: Path | None) -> None:
        """Until it is given a folder, nothing is read or written. Each build of Python has a file of its own."""
        name = f"patterns-{zlib.crc32(sys.version.encode()):08x}"
        self._file = folder / name if folder and _agrees_with_re() else None
        self._programs, self._has_new = None, False

    def compile(self, regex: str, flags: int = 0) -> re.Pattern[str]:
        if self._file:
            with suppress(Exception):
                if self._programs is None:
                    self._programs = _load(self._file)
                if (key := (regex, int(flags))) not in self._programs:
                    self._programs[key], self._has_new = _program(*key), True
                return _pattern(regex, self._programs[key])
        return re.compile(regex, flags)

    def save(self) -> None:
        if self._file and self._has_new:
            with suppress(RuncardError):
                write_atomic(self._file, zlib.compress(marshal.dumps((sys.version, self._programs)), level=0))
            self._has_new = False


CACHE = PatternCache()
compiled = cache(CACHE.compile)
"""Like `re.compile`. Only for the package's own expressions: one made from a document's text would be saved too."""


def cache_folder() -> Path | None:
    """RUNCARD_CACHE names a folder, or is "off"."""
    if chosen := os.environ.get("RUNCARD_CACHE"):
        return None if chosen == "off" else Path(chosen)
    if usual := os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME"):
        return Path(usual, "runcard")
    try:
        return Path.home() / ".cache" / "runcard"
    except RuntimeError:
        return None


def _load(file: Path) -> dict[tuple[str, int], Program]:
    try:
        # Unpacking tests a checksum, so a damaged file cannot change what is matched.
        version, programs = marshal.loads(zlib.decompress(file.read_bytes()))
        return dict(programs) if version == sys.version and len(programs) < _MOST_KEPT else {}
    except (OSError, zlib.error, EOFError, TypeError, ValueError):
        return {}


def _agrees_with_re() -> bool:
    probe = r"(?P<name>a+)(b)?"
    try:
        made, usual = _pattern(probe, _program(probe, re.I)), re.compile(probe, re.I)
        return made == usual and (made.groups, made.groupindex) == (usual.groups, usual.groupindex)
    except Exception:
        return False


def _program(regex: str, flags: int) -> Program:
    parsed = import_module("re._parser").parse(regex, flags)
    code = array("I", import_module("re._compiler")._code(parsed, flags))
    return int(flags | parsed.state.flags), code.tobytes(), parsed.state.groups, parsed.state.groupdict


def _pattern(regex: str, program: Program) -> re.Pattern[str]:
    flags, code, groups, numbers = program
    names = {number: name for name, number in numbers.items()}
    by_number = tuple(map(names.get, range(groups)))
    pattern: re.Pattern[str] = _ENGINE.compile(regex, flags, array("I", code).tolist(), groups - 1, numbers, by_number)
    return pattern
