"""Cuts a table into parts that each have one header and run one way."""

from typing import NamedTuple

from runcard.ingest.document import Cell
from runcard.normalize.layouts.grid import Grid
from runcard.normalize.layouts.header_cells import KEYS, Headers, is_level
from runcard.normalize.layouts.tables.header_rows import MOST_TIERS, header_block, header_rows
from runcard.normalize.phrases.titles import names_incident, read_title
from runcard.normalize.vocabulary import says

_LEAST_SHARE_OF_TYPES = 0.6


class Section(NamedTuple):
    """Rows of a grid: from `top`, whatever precedes the header; the header's tiers; and the body up to `end`."""

    grid: Grid
    top: int
    header: int
    body: int
    end: int

    def cells(self, first: int, end: int) -> list[Cell]:
        return [cell for row in range(max(first, 0), end) for cell in self.grid.cells_in(row)]

    def column(self, col: int) -> list[Cell]:
        """A column's cells in the body, leaving out banners."""
        grid = self.grid
        cells = ((row, grid.starts(row, col)) for row in range(self.body, self.end))
        return [cell for row, cell in cells if cell and (grid.has_several(row) or (col == 0 and is_level(cell)))]


def sections(grid: Grid, headers: Headers) -> list[Section]:
    """The parts of the grid that have a header, in reading order."""
    if turned := _turned(grid, headers):
        return turned
    rows = header_rows(grid, headers)
    if rows and (cut := _panel_edge(grid, rows[0], headers)):
        return [*sections(grid.part(cols=slice(cut)), headers), *sections(grid.part(cols=slice(cut, None)), headers)]
    blocks = [header_block(grid, row, headers) for row in rows]
    ends = [*(header for header, _ in blocks[1:]), len(grid.rows)]
    return [
        Section(grid, header if index else 0, header, body, max(ends[index], body))
        for index, (header, body) in enumerate(blocks)
    ]


def _panel_edge(grid: Grid, row: int, headers: Headers) -> int | None:
    """The column where a second table begins beside the first. The same levels again, with no title, are not one."""
    cells = [(col, cell) for col, cell in enumerate(grid.rows[row]) if cell and cell is not grid.at(row, col - 1)]
    cells = cells if headers(grid.at(row, 0)).purpose in KEYS else grid.beginning_in(row)
    units = [col for col, cell in cells if headers(cell).purpose == "units"]
    for col, cell in cells:
        purpose = headers(cell).purpose
        if not units or not units[0] < col < units[-1] or purpose not in (*KEYS, "unknown", "units"):
            continue
        below = [each for down in range(row + 1, len(grid.rows)) if (each := grid.starts(down, col))]
        if purpose == "units" and not (below and 2 * sum(names_incident(each.text) for each in below) >= len(below)):
            if _header_starts_over(grid, row, col) and headers(grid.at(row, 0)).purpose != "level":
                return col
            continue
        if below and 2 * sum(map(is_level, below)) >= len(below):
            above = [each for up in range(row) for at, each in grid.beginning_in(up) if at >= col]
            if any(read_title(each.text, headers.lexicon).facets and not headers(each).directs for each in above):
                return col
        elif purpose in KEYS or _counts_start_over(grid, row, col + 1, headers):
            return col
    return None


def _header_starts_over(grid: Grid, row: int, col: int) -> bool:
    """Whether the cell is a second corner: the headers after it are those after the first."""
    texts = [cell and cell.text for cell in grid.rows[row]]
    return col > 3 and texts[1:col] == texts[col + 1 : 2 * col] and texts[col] not in texts[1:col]


def _counts_start_over(grid: Grid, row: int, col: int, headers: Headers) -> bool:
    first = next((kinds for cell in grid.cells_in(row) if (kinds := headers(cell).slot.kinds)), None)
    below = (cell for down in range(row + 1, len(grid.rows)) if (cell := grid.starts(down, col)))
    return headers(grid.at(row, col)).slot.kinds == first and any(len(cell.text) < 3 for cell in below)


def _turned(grid: Grid, headers: Headers) -> list[Section] | None:
    """A table with its unit types down the side is read turned on its side."""
    typed = _rows_of_types(grid, headers)
    if not typed or any(_has_types_across(grid, row, headers) for row in range(typed[0])):
        return None
    top = typed[0]
    while top and typed[0] - top < MOST_TIERS and _is_column_labels(grid, top - 1, typed[0], headers):
        top -= 1
    across = [cell for row in range(top, typed[0] + 1) for col, cell in grid.beginning_in(row) if col]
    is_list = any(headers(cell).purpose == "quantity" for cell in across)
    if is_list or 2 * sum(map(headers.names_units, across)) >= len(across) or (top == typed[0] and grid.width > 2):
        return None
    height = len(grid.rows)
    loose = (row for row in range(typed[-1] + 1, height) if len(grid.cells_in(row)) < 2)
    over_notes = {
        row
        for row in range(height)
        if len(grid.cells_in(row + 1)) > 1 and headers(grid.at(row + 1, 0)).purpose == "note"
    }
    end = next((row for row in loose if not headers.names_units(grid.at(row, 0)) and row not in over_notes), height)
    second = [cell for row in typed if (cell := grid.starts(row, 1))]
    tiers = 2 if second and all(headers.names_column(cell) and headers.names_units(cell) for cell in second) else 1
    upright = _with_banners_beside(grid.part(rows=slice(top, end)), headers)
    turned, tiers = upright.transposed(), tiers + upright.width - grid.width
    before = [Section(grid, 0, top, top, top)] if top else []
    after = [Section(grid, end, height, height, height)] if end < height else []
    return [*before, Section(turned, 0, 0, tiers, len(turned.rows)), *after]


def _with_banners_beside(grid: Grid, headers: Headers) -> Grid:
    """A row that says only "To cover" becomes a first column beside the rows under it, and so an upper tier."""
    rows: list[list[Cell | None]] = []
    banner = None
    for row, cells in enumerate(grid.rows):
        if _is_direction_banner(grid, row, headers):
            banner = cells[0]
        else:
            rows.append([banner, *cells])
    return Grid(rows, grid.spans_known) if banner else grid


def _is_direction_banner(grid: Grid, row: int, headers: Headers) -> bool:
    header = headers(grid.starts(row, 0))
    return len(grid.cells_in(row)) == 1 and header.directs and not header.slot.kinds


def _has_types_across(grid: Grid, row: int, headers: Headers) -> bool:
    """Under such a header, "Rescue" and "EMS" down the side are categories of incident."""
    cells = grid.cells_in(row)
    typed = sum(headers.names_column(cell) and headers.names_units(cell) for cell in cells)
    purposes = {headers(cell).purpose for cell in cells if headers.names_column(cell)}
    lists_responses = "units" in purposes and len(purposes & {"code", "incident", "priority", "mode"}) > 1
    return lists_responses or (typed > 2 and 2 * typed > len(cells))


def _rows_of_types(grid: Grid, headers: Headers) -> list[int]:
    """The rows labelled with a unit type, if most rows from the first of them on are."""
    labelled = {
        row: cell
        for row in range(len(grid.rows))
        if (cell := grid.starts(row, 0))
        and (len(grid.cells_in(row)) > 1 or (row and headers.names_column(cell) and headers(cell).slot.kinds))
    }
    typed = [row for row, cell in labelled.items() if headers.names_units(cell) and not says("package", cell.text)]
    beside = grid.cells_in(typed[0])[1:] if typed else []
    if sum(names_incident(cell.text) or (is_level(cell) and not cell.text.isdigit()) for cell in beside) > 1:
        typed.pop(0)  # The corner, over the types.
    if sum(headers.labels_level(cell) and not cell.text.isdigit() for cell in labelled.values()) >= max(len(typed), 2):
        return []
    if len(typed) < 2 or not any(len(grid.cells_in(row)) > 1 for row in typed):
        return []
    extras = ("total", "staffing", "mode", "note")
    rows = sum(row >= typed[0] and headers(cell).purpose not in extras for row, cell in labelled.items())
    return typed if len(typed) >= _LEAST_SHARE_OF_TYPES * rows else []


def _is_column_labels(grid: Grid, row: int, first: int, headers: Headers) -> bool:
    label, below = grid.at(row, 0), grid.at(row + 1, 0)
    if not any(col for col, _ in grid.beginning_in(row)):
        return row == first - 1 and headers(label).directs
    if label and label is grid.at(row, 1) and grid.at(first, 1) is not grid.at(first, 0) and not headers(label).plain:
        return False  # A title that runs on over the first column of units.
    is_nearest = not any(col for each in range(row + 1, first) for col, _ in grid.beginning_in(each))
    return is_nearest or label is None or below is None or label is below or headers(below).plain
