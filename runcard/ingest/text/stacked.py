"""A matrix with each cell on a line of its own, as copying from a PDF or an email often leaves it."""

from collections.abc import Iterator
from itertools import groupby, islice

from runcard.ingest.budget import Budget
from runcard.ingest.flow.notices import uncertain
from runcard.ingest.flow.wording import is_count
from runcard.ingest.text.rows import Grid, Row, to_table

MOST_COLUMNS = 20
LONGEST_HEADING = 40


def stacked_grid(lines: list[str], start: int, budget: Budget) -> Grid | None:
    """The header's names, then each label with its counts. The fullest row shows how many columns there are."""
    ahead = list(islice(_filled(lines, start), 4 * MOST_COLUMNS))
    names = next((number for number, index in enumerate(ahead) if _is_value(lines[index])), len(ahead))
    if names > MOST_COLUMNS + 1:
        return Grid(start, ahead[names - MOST_COLUMNS - 1], [])
    width = names - 1
    header = [lines[index].strip() for index in ahead[:width]]
    if width < 3 or any(len(name) > LONGEST_HEADING or "\t" in name or "  " in name for name in header):
        return None
    rows, end = _rows(lines, ahead[width])
    widest = max((len(row.texts) for row in rows), default=0)
    if len(rows) < 2 or widest != width:
        # The header can only start as many lines before the first label as the rows are wide.
        return Grid(start, ahead[width - widest] if 0 < widest < width else end, [])
    cause = "has each cell on its own line and too few of them, so there is no telling which are empty"
    notices = [uncertain(cause, " | ".join(row.texts), row.index + 1) for row in rows if len(row.texts) < width]
    return Grid(start, end, to_table([Row(start, header), *rows], budget), notices)


def _filled(lines: list[str], start: int) -> Iterator[int]:
    return (index for index in range(start, len(lines)) if lines[index].strip())


def _is_value(line: str) -> bool:
    return is_count(line) or line.strip() in ("-", "–", "—")


def _rows(lines: list[str], start: int) -> tuple[list[Row], int]:
    rows: list[Row] = []
    label = end = start
    for is_value, group in groupby(_filled(lines, start), key=lambda index: _is_value(lines[index])):
        indexes = list(islice(group, None if is_value else 2))
        if is_value:
            rows.append(Row(label, [lines[index].strip() for index in (label, *indexes)]))
            end = indexes[-1] + 1
        elif len(indexes) > 1:
            break
        else:
            label = indexes[0]
    return rows, end
