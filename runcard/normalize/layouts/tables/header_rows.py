"""Which rows of a table are its headers."""

from runcard.ingest.document import Cell
from runcard.normalize.layouts.grid import Grid
from runcard.normalize.layouts.header_cells import KEYS, Headers, is_count, is_level
from runcard.normalize.layouts.labels import is_label_and_value, is_row_of_labels
from runcard.normalize.phrases.titles import read_title
from runcard.normalize.vocabulary import says
from runcard.schema.names import fold

MOST_TIERS = 4
_LONGEST_DIRECTION = 7


def header_rows(grid: Grid, headers: Headers) -> list[int]:
    """The main tier of each header."""
    rows: list[int] = []
    body = 0
    for row in range(len(grid.rows)):
        if row >= body and _is_header(grid, row, rows[-1] if rows else None, headers):
            types_below = not _has_types(grid, row, headers) and _has_types(grid, row + 1, headers)
            corner = grid.starts(row + 1, 0)
            types_below &= not (corner and headers(grid.at(row, 0)).purpose == "agency" and not headers(corner).plain)
            rows.append(row + 1 if types_below and _is_header(grid, row + 1, None, headers) else row)
            body = header_block(grid, rows[-1], headers)[1]
    return rows


def header_block(grid: Grid, row: int, headers: Headers) -> tuple[int, int]:
    """The first row of the header that has its main tier in `row`, and the first row after it."""
    top, body = row, row + 1
    while top and row - top < MOST_TIERS and _is_upper_tier(grid, top - 1, headers):
        top -= 1
    while body < len(grid.rows) and body - row < MOST_TIERS and _is_lower_tier(grid, body, row, headers):
        body += 1
    return top, body


def _has_types(grid: Grid, row: int, headers: Headers) -> bool:
    return any(headers(cell).slot.kinds and headers.names_column(cell) for cell in grid.cells_in(row))


def _is_header(grid: Grid, row: int, last: int | None, headers: Headers) -> bool:
    """`last` is the header before, if there is one. A further one needs more evidence."""
    cells = grid.cells_in(row)
    if not cells or headers.labels_level(grid.starts(row, 0)):
        return False
    stands_apart = (
        last is None or len(grid.cells_in(row - 1)) <= 1 or _repeats(grid, row, last) >= max(len(cells) - 2, 3)
    )
    if not (stands_apart or headers(cells[0]).purpose in (*KEYS, "priority")) or is_row_of_labels(cells, headers):
        return False
    has_levels = sum(bool(headers.level(cell)) for cell in cells) > 1
    if (
        not has_levels
        and is_label_and_value(cells, headers)
        and any(_has_types(grid, row + down, headers) for down in (1, 2, 3))
    ):
        return False
    has_counts = any(map(is_count, cells[1:]))
    if last is not None and (has_counts or (is_level(cells[0]) and not _repeats(grid, row, last))):
        return False
    if last is not None and _names_a_sender(grid, row, last, headers):
        return False
    plain = [cell for cell in cells if headers(cell).plain]
    useful = [cell for cell in plain if headers(cell).purpose in ("units", "order", "mode", "quantity")]
    labelled = [
        cell
        for cell in (cells if last is None and len(plain) == len(cells) else cells[:1])
        if not cell.text.endswith(":")
    ]
    has_key = len(cells) > 1 and any(headers(cell).purpose in (*KEYS, "priority") for cell in labelled)
    if has_key and (useful or _has_units_below(grid, row, headers)):
        return last is None or len(plain) > 1
    if has_counts:
        return False
    if last is None:
        return _is_first_header(grid, row, useful, headers)
    named = sum(map(headers.names_column, useful))
    return named > 1 and 2 * named >= len(cells) - 1 and stands_apart


def _names_a_sender(grid: Grid, row: int, last: int, headers: Headers) -> bool:
    """Under "Department", "Elm | Engine | Scene" is a row of the body."""
    under = [cell for col, cell in grid.beginning_in(row) if headers(grid.at(last, col)).purpose == "agency"]
    return any(not headers(cell).plain and headers.lexicon.is_name(cell.text) for cell in under)


def _repeats(grid: Grid, row: int, last: int) -> int:
    """How many of the row's cells say what the header in `last` says."""
    return sum(
        fold(cell.text) == fold(above.text) for col, cell in grid.beginning_in(row) if (above := grid.at(last, col))
    )


def _is_first_header(grid: Grid, row: int, useful: list[Cell], headers: Headers) -> bool:
    """A header with nothing known in its corner."""
    cells = grid.cells_in(row)
    over_levels = grid.at(row, 0) is None and is_level(grid.at(row + 1, 0))
    if not useful:
        return over_levels and len(cells) > 1 and _has_units_below(grid, row, headers)
    if len(useful) > 1:
        return 2 * len(useful) >= len(cells) - 1
    only = headers(useful[0])
    heads_lists = (
        useful[0] is not cells[0] and says("units_header", useful[0].text) and not (only.slot.kinds or only.level)
    )
    return (over_levels and len(cells) == 1) or (
        heads_lists and sum(not headers(cell).plain for cell in cells) <= (2 if len(cells) <= 3 else 1)
    )


def _has_units_below(grid: Grid, row: int, headers: Headers) -> bool:
    lexicon = headers.lexicon
    below = [cell.text for down in (1, 2) for col, cell in grid.beginning_in(row + down) if col]
    said = (token.kind for text in below for token in lexicon.tokenize(text))
    return any(map(lexicon.response_in, below)) or any(kind in ("unit", "hot", "cold") for kind in said)


def _is_upper_tier(grid: Grid, row: int, headers: Headers) -> bool:
    cells = grid.beginning_in(row)
    if not cells or headers.labels_level(grid.at(row, 0)) or is_row_of_labels(grid.cells_in(row), headers):
        return False
    for col, cell in cells:
        header = headers(cell)
        directs = header.directs and len(cell.text.split()) <= _LONGEST_DIRECTION
        if directs or (header.purpose == "staffing" and col == 0) or (header.plain and cell is grid.at(row + 1, col)):
            return True
    over_units = [cell for col, cell in cells if col]
    if len(over_units) > 1:
        return all(headers(cell).level or read_title(cell.text, headers.lexicon).facets for cell in over_units)
    return len(cells) == 1 and says("aside_header", cells[0][1].text) and _is_upper_tier(grid, row - 1, headers)


def _is_lower_tier(grid: Grid, row: int, main: int, headers: Headers) -> bool:
    cells, label = grid.cells_in(row), grid.starts(row, 0)
    if not cells or any(cell.text.isdigit() for cell in cells):
        return False
    if label and (is_level(label) or not (headers(label).directs or headers(label).purpose in KEYS)):
        return False
    keyed = (cell for col, cell in grid.beginning_in(row) if headers(grid.at(main, col)).purpose in KEYS)
    if not all(headers(cell).directs or headers(cell).purpose in KEYS for cell in keyed):
        return False  # The labels need not stand in the first column.
    if not label and 2 * sum(len(cell.text) < 3 for cell in cells) > len(cells):
        return False
    said = sum(bool(headers(cell).plain or headers(cell).slot.covers or headers(cell).slot.role) for cell in cells)
    under_corner = grid.at(row, 0) is not None and grid.at(row, 0) is grid.at(main, 0)
    return under_corner or 2 * said >= len(cells)
