"""Split lines at a separator as a spreadsheet would, and tell which separator a file uses."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

LONGEST_RECORD = 200
"""Lines. A quote that stays open for longer was never meant to enclose a cell."""
SAMPLE_LINES = 300

_THOUSANDS = re.compile(r"\d{3}[ .]")

DECLARED = re.compile(r'"?sep=([^\w"\n])"?[,;\t]*\n', re.IGNORECASE)
"""The first line by which a file tells Excel its separator."""


@dataclass(slots=True)
class Record:
    start: int
    end: int
    fields: list[str]
    stray_quote: bool = False


def record_at(lines: list[str], start: int, separator: str) -> Record:
    """The record that starts on a line. A quoted cell may take it over several."""
    line = lines[start]
    if '"' not in line:
        return Record(start, start + 1, line.split(separator))
    following = (lines[index] + "\n" for index in range(start, min(len(lines), start + LONGEST_RECORD)))
    reader = csv.reader(following, delimiter=separator, strict=True, skipinitialspace=True)
    try:
        fields = next(reader)
    except csv.Error:
        fields = next(csv.reader([line], delimiter=separator)) if line.count('"') % 2 == 0 else line.split(separator)
        return Record(start, start + 1, fields, stray_quote=line.count('"') % 2 == 1)
    return Record(start, start + reader.line_num, fields)


def records(lines: list[str], separator: str) -> Iterator[Record]:
    index = 0
    while index < len(lines):
        record = record_at(lines, index, separator)
        index = record.end
        yield record


def is_tight(fields: list[str]) -> bool:
    """Whether a program wrote the separators. A person types a space after a comma, or groups digits with it."""
    spaced = sum(
        (field.startswith(" ") and bool(field.strip())) or (before[-1:].isdigit() and bool(_THOUSANDS.match(field)))
        for before, field in pairwise(fields)
    )
    return len(fields) > 1 and spaced <= (len(fields) - 1) / 2


def separator_of(text: str, *, named_as_sheet: bool) -> str | None:
    """The separator, if the text as a whole is one sheet."""
    if declared := DECLARED.match(text):
        return declared[1]
    lines = [line[:2000] for line in text.lstrip("\n").split("\n", SAMPLE_LINES)[:SAMPLE_LINES]]
    scores = {separator: _score(lines, separator, named_as_sheet) for separator in "\t;,"}
    best = max(scores, key=lambda separator: scores[separator])
    if named_as_sheet:
        return best if scores[best] > 0.2 else None
    return best if scores[best] >= 0.7 and best != "\t" else None


def _score(lines: list[str], separator: str, named_as_sheet: bool) -> float:
    """The share of lines that the separator divides as in a sheet."""
    found = [
        record.fields for record in records(lines, separator) if "".join(record.fields).strip() or record.fields[1:]
    ]
    divided = [fields for fields in found if len(fields) > 1]
    if not divided or (len(divided) < 2 and not named_as_sheet):
        return 0
    width, alike = Counter(map(len, divided)).most_common(1)[0]
    if separator == "\t":
        return len(divided) / len(found) + 0.1
    tight = sum(map(is_tight, divided))
    headed = width > 2 and alike > 2 and len(divided[0]) == width and not re.search(r"\d|\.$", "".join(divided[0]))
    if named_as_sheet or (headed and alike == len(divided)):
        # A semicolon in most lines is no accident, whereas cells are full of commas.
        return (max(tight, 0.9 * alike) / len(found)) * (1.2 if separator == ";" else 1)
    return tight / len(found)
