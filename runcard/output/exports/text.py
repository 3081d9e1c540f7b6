"""CSV and profile lines in which a document's words stay words."""

import csv
import io
import json
from collections.abc import Iterable, Sequence

from runcard.output.wording import one_line

Value = str | int | bool | None

# A spreadsheet would run a cell that starts with one of these. The apostrophe is here so that the guard can be undone.
_GUARDED = ("=", "+", "-", "@", "'")


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Value]], encoding: str = "utf-8-sig") -> bytes:
    """The byte order mark is what makes Excel read UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode(encoding)


def _cell(value: Value) -> str | int:
    if isinstance(value, int):
        return int(value)
    text = one_line(value or "")
    return f"'{text}" if text.startswith(_GUARDED) else text


def profile_section(heading: str, lines: list[tuple[str, str, str]], *, exists: bool) -> str:
    """Keys, values and comments as TOML. A heading may stand only once in a file."""
    if not lines:
        return ""
    start = f"# Set these under [{heading}], which the profile has already." if exists else f"[{heading}]"
    entries = [
        f"{json.dumps(key, ensure_ascii=False)} = {value}" + (f"  # {one_line(comment)}" if comment else "")
        for key, value, comment in lines
    ]
    return "\n".join([start, *entries, "", ""])
