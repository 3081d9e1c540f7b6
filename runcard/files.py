"""Reading, decoding and writing files, with errors that a user can act on."""

import codecs
import contextlib
import os
import stat
import sys
from collections.abc import Iterable
from pathlib import Path

from runcard.errors import RuncardError
from runcard.limits import MAX_FILE_BYTES, MEGABYTE

STANDARD_INPUT = "-"

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 4096
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}


def read_bytes(path: Path) -> bytes:
    """Return a file's content, or that of standard input for "-"."""
    piped = str(path) == STANDARD_INPUT
    name = "standard input" if piped else str(path)
    try:
        if piped:
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        elif path.is_dir():
            raise RuncardError(f"{name}: this is a folder, not a file.")
        else:
            with path.open("rb") as file:
                status = os.fstat(file.fileno())
                _check_size(name, status.st_size)
                # A pipe or a device has no size to check beforehand.
                data = file.read(-1 if stat.S_ISREG(status.st_mode) else MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise RuncardError(f"{name}: there is no such file.") from None
    except OSError as error:
        raise RuncardError(f"{name}: cannot be read ({_cause(error)}).") from error
    _check_size(name, len(data))
    return data


def write_atomic(path: Path, data: bytes | str, *, keep: Iterable[Path] = ()) -> None:
    """Write all of `data` (text as UTF-8) or leave the file as it was. The files in `keep` are never overwritten."""
    payload = data.encode() if isinstance(data, str) else data
    try:
        if any(_same_file(path, kept) for kept in keep):
            raise RuncardError(f"{path}: this is one of the input files. Choose another name for the output.")
        if path.is_dir():
            raise RuncardError(f"{path}: this is a folder. Give the name of a file to write.")
        if path.exists() and not path.is_file():
            path.write_bytes(payload)  # A device or a pipe must not be replaced by a file.
        else:
            _replace(Path(os.path.realpath(path)), payload)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise RuncardError(f"{path}: cannot be written ({_cause(error)}).") from error


def text_encoding(data: bytes) -> str:
    """Name the encoding of `data`: a Unicode one where the bytes show it, otherwise "cp1252"."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Latin letters in UTF-16 have a zero in every second byte.
    even, odd = data[0:_SAMPLE_BYTES:2], data[1:_SAMPLE_BYTES:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 4:
            return encoding
    try:
        data.decode()
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def decode_text(data: bytes) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or Windows-1252 text, and make every line end "\\n".

    A byte that means nothing in the encoding becomes U+FFFD.
    """
    encoding = text_encoding(data)
    if encoding in ("cp1252", "utf-8-sig"):
        # Files edited in two programs mix the encodings, so whatever is valid UTF-8 is kept as that.
        text = data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
    else:
        text = data.decode(encoding, "replace")
    return text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _check_size(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise RuncardError(f"{name}: the file is larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB.")


def _same_file(first: Path, second: Path) -> bool:
    return first.exists() and second.exists() and first.samefile(second)


def _replace(target: Path, payload: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".runcard-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            file.write(payload)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _cause(error: OSError) -> str:
    if isinstance(error, PermissionError):
        return "permission denied, or it is open in another program"
    if isinstance(error, FileExistsError | NotADirectoryError):
        return "part of the path is a file, not a folder"
    return (error.strerror or str(error)).lower()
