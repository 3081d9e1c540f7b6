"""Grids in text whose cells are divided by tabs, semicolons or commas, as pasted from a sheet or a table."""

import re
from collections.abc import Callable
from functools import partial
from itertools import takewhile

from runcard.ingest.budget import Budget
from runcard.ingest.document import Notice
from runcard.ingest.flow.notices import uncertain
from runcard.ingest.flow.wording import MARKER, is_count
from runcard.ingest.text.broken import rejoined
from runcard.ingest.text.rows import Grid, Row, fold_wrapped, is_list, looks_like_header, to_table
from runcard.ingest.text.separators import Record, is_tight, record_at

LONGEST_INTERRUPTION = 8
"""Lines without a separator between two rows of one grid."""

_MARKER = re.compile(MARKER)
_RULE = re.compile(r"[-=_\s]*---[-=_\s]*|[=\s]*===[=\s]*")


def delimited_grid(lines: list[str], start: int, budget: Budget) -> Grid | None:
    for separator in "\t;,":
        if separator in lines[start] or lines[start].startswith('"'):
            rows, end = gather(lines, start, partial(_row_at, lines, separator))
            if is_grid(rows, separator):
                rows = _straightened(rows) if separator == "\t" else rows
                return Grid(start, end, to_table(rows, budget), misplaced(rows))
            if len(rows) > 1:
                return Grid(start, end, [])
    return None


def _row_at(lines: list[str], separator: str, index: int) -> Record | None:
    record = record_at(lines, index, separator)
    if separator != "\t":
        return record if is_tight(record.fields) else None
    return record if len(record.fields) > 1 and not is_item(record.fields) else None


def is_item(fields: list[str]) -> bool:
    """A list's marker and its text, with a tab between."""
    filled = [field.strip() for field in fields if field.strip()]
    return len(filled) == 2 and bool(_MARKER.fullmatch(filled[0]) and fields[-1].strip()) and not is_count(filled[1])


def gather(lines: list[str], start: int, row_at: Callable[[int], Record | None]) -> tuple[list[Row], int]:
    """The rows of the grid that starts on a line, and the line after its last."""
    first = row_at(start)
    if first is None or not "".join(first.fields).strip():
        return [], start
    rows, end, width = [Row(start, first.fields)], first.end, len(first.fields)
    ragged = False
    while True:
        reach = range(end, min(len(lines), end + LONGEST_INTERRUPTION + 1))
        record = next(filter(None, map(row_at, reach)), None)
        if record is None or not _belongs(record, lines[end : record.start], rows, width):
            break
        rows += (Row(index, [lines[index]]) for index in range(end, record.start))
        rows.append(Row(record.start, record.fields))
        ragged = ragged or len(record.fields) != width
        end, width = record.end, max(width, len(record.fields))
    # A last row may have lost all its separators, and a last cell may go on for as many lines as others do.
    tail = list(takewhile(str.strip, lines[end : end + LONGEST_INTERRUPTION + 1]))
    most = LONGEST_INTERRUPTION if any(len(row.texts) == 1 and row.filled for row in rows) else int(ragged)
    if len(tail) <= most and (record is None or record.start > end + len(tail)):
        rows += (Row(index, [line]) for index, line in enumerate(tail, end))
        end += len(tail)
    return [row for row in rows if not _RULE.fullmatch("".join(row.texts))], end


def _belongs(record: Record, between: list[str], rows: list[Row], width: int) -> bool:
    titles = [line for line in between if line.strip()]
    if not between:
        return True
    if titles and [text.strip() for text in record.fields[1:]] == [text.strip() for text in rows[0].texts[1:]]:
        return not looks_like_header(record.fields) and all(map(is_count, filter(None, record.fields[1:])))
    if len(titles) == len(between):
        is_banner = "" in rows[0].texts[1:]
        goes_on = len(rows) > 1 or len(record.fields) <= width or is_banner
        return goes_on and not any(line.startswith("#") for line in titles)
    if len(record.fields) > width or len(titles) > 1:
        return False
    if looks_like_header(record.fields):
        return not titles and len(record.fields) == width
    counted = any(map(is_count, record.fields[1:]))
    return counted or not titles


def is_grid(rows: list[Row], separator: str = "\t") -> bool:
    divided = [row for row in rows if len(row.filled) > 1]
    if separator != "\t":
        even = len({len(row.texts) for row in divided}) == 1 and len(divided[0].texts) > 2
        return len(divided) > 2 and (looks_like_header(divided[0].texts) or (even and separator == ";"))
    if is_list([[row.texts[col] for col in row.filled] for row in divided]):
        return False
    return len(divided) > 1 or (len(divided) == 1 and sum(len(row.texts) == len(divided[0].texts) for row in rows) > 1)


def _straightened(rows: list[Row]) -> list[Row]:
    """Undo what makes a tab grid ragged, other than empty cells cut off its right side."""
    divided = [row for row in rows if len(row.filled) > 1]
    if len({len(row.texts) for row in rows if row.filled}) == 1 and len({tuple(row.filled) for row in divided}) == 1:
        return rows
    header = divided[0]
    if any(not set(row.filled) <= set(header.filled) for row in divided):
        for size in (8, 4):
            stops = [_tab_stops(row, size) for row in rows]
            columns = {stop: col for col, stop in enumerate(_tab_stops(header, size))}
            if all(stop in columns for found in stops for stop in found) and len(header.filled) > 1:
                return fold_wrapped([_under(row, at, columns) for row, at in zip(rows, stops, strict=True)])
        if len({len(row.filled) for row in divided}) == 1 and len({row.filled[0] for row in divided}) == 1:
            return [Row(row.index, [row.texts[col] for col in row.filled]) for row in rows]
    return rejoined(rows, len(header.texts))


def _tab_stops(row: Row, size: int) -> list[int]:
    """Where an editor shows each cell of a row."""
    stops, position = [], 0
    for text in row.texts:
        if text.strip():
            stops.append(position)
        position = (position + len(text)) // size * size + size
    return stops


def _under(row: Row, stops: list[int], columns: dict[int, int]) -> Row:
    texts = [""] * len(columns)
    for stop, col in zip(stops, row.filled, strict=True):
        texts[columns[stop]] = row.texts[col]
    return Row(row.index, texts)


def misplaced(rows: list[Row]) -> list[Notice]:
    """In a ragged grid, a cell under no heading shows that a separator is spare or missing."""
    divided = [(row, cols) for row in rows if len(cols := row.filled) > 1]
    if len({len(row.texts) for row, _ in divided}) < 2:
        return []
    headed = {col for row, cols in divided for col in cols if not is_count(row.texts[col])}
    header, named = divided[0]
    is_header = len(named) >= len(header.texts) - 1 and not any(map(is_count, header.texts))
    wider = is_header and not any(len(cols) > len(named) and looks_like_header(row.texts) for row, cols in divided[1:3])
    return [
        uncertain("has a cell under no heading", " | ".join(row.texts), row.index + 1)
        for row, cols in divided
        if not headed.issuperset(cols)
        or (wider and cols[-1] >= len(header.texts) and (len(named) > 2 or row.texts[cols[-1]].startswith(" ")))
    ]
