"""Finds a table's headers, and cuts it into parts that each have one header and run one way."""

import re
from dataclasses import dataclass

from runcard.ingest.document import Cell
from runcard.normalize.layouts.grid import Grid
from runcard.normalize.phrases.headers import Header, read_header
from runcard.normalize.phrases.levels import level_label
from runcard.normalize.phrases.titles import names_incident, read_title
from runcard.normalize.reading import Reading
from runcard.normalize.vocabulary import says
from runcard.schema.names import fold

KEYS = ("level", "incident", "code", "area")
_MOST_HEADER_ROWS = 4


@dataclass(frozen=True, slots=True)
class Section:
    """Rows of a grid: from `top`, whatever precedes the header; the header's tiers; and the body up to `end`."""

    grid: Grid
    top: int
    header: int
    body: int
    end: int


class Headers:
    """Reads each cell as a header once."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self._by_text: dict[str, Header] = {}
        self._by_cell: dict[Cell | None, Header] = {}

    def __call__(self, cell: Cell | None) -> Header:
        if cell not in self._by_cell:
            self._by_cell[cell] = self._read(self.reading.header_text(cell) if cell else "")
        return self._by_cell[cell]

    def _read(self, text: str) -> Header:
        if text not in self._by_text:
            ignored = text.casefold() == "ignore"
            self._by_text[text] = Header("aside", plain=True) if ignored else read_header(text, self.reading.lexicon)
        return self._by_text[text]

    def names_column(self, cell: Cell | None) -> bool:
        """Whether the cell reads as a header and nothing else: "Engines", but not "Engine 2"."""
        header = self(cell)
        return header.plain and not header.level and not header.slot.vehicle

    def names_units(self, cell: Cell | None) -> bool:
        header = self(cell)
        is_code = bool(re.fullmatch(r"[A-Za-z]{1,2}\W?\d+", header.slot.vehicle or ""))
        return header.plain and bool(header.slot.kinds or header.directs or header.slot.role) and not is_code


def is_level(cell: Cell | None) -> bool:
    return cell is not None and level_label(cell.text)[0] is not None


def sections(grid: Grid, headers: Headers) -> list[Section]:
    """The parts of the grid that have a header, in reading order."""
    turned = _turned(grid, headers)
    if turned:
        return turned
    rows = _header_rows(grid, headers)
    cut = _panel_edge(grid, rows[0], headers) if rows else None
    if cut:
        return [*sections(grid.part(cols=slice(cut)), headers), *sections(grid.part(cols=slice(cut, None)), headers)]
    blocks = [_header_block(grid, row, headers) for row in rows]
    found: list[Section] = []
    for index, (header, body) in enumerate(blocks):
        end = blocks[index + 1][0] if index + 1 < len(blocks) else len(grid.rows)
        found.append(Section(grid, header if index else 0, header, body, max(end, body)))
    return found


def _header_rows(grid: Grid, headers: Headers) -> list[int]:
    rows: list[int] = []
    body = 0
    for row in range(len(grid.rows)):
        if row >= body and _is_header_row(grid, row, rows[-1] if rows else None, headers):
            better = (
                row + 1 < len(grid.rows) and not _has_types(grid, row, headers) and _has_types(grid, row + 1, headers)
            )
            rows.append(row + 1 if better and _is_header_row(grid, row + 1, None, headers) else row)
            body = _header_block(grid, rows[-1], headers)[1]
    return rows


def _has_types(grid: Grid, row: int, headers: Headers) -> bool:
    return any(headers(cell).slot.kinds and headers.names_column(cell) for _, cell in grid.beginning_in(row))


def _is_header_row(grid: Grid, row: int, last: int | None, headers: Headers) -> bool:
    cells = grid.beginning_in(row)
    if not cells or (cells[0][0] == 0 and is_level(cells[0][1]) and headers(cells[0][1]).purpose not in KEYS):
        return False
    if any(len(cell.text) < 3 and cell.text.isdigit() for _, cell in cells[1:]) and last is not None:
        return False
    if last is not None and is_level(cells[0][1]) and cells[0][1].text != getattr(grid.at(last, 0), "text", ""):
        return False
    plain = [cell for _, cell in cells if headers(cell).plain]
    useful = [cell for cell in plain if headers(cell).purpose in ("units", "order", "mode", "quantity")]
    keyed = headers(cells[0][1]).purpose in (*KEYS, "priority") and not cells[0][1].text.rstrip().endswith(":")
    if any(cell.text.strip().isdigit() and len(cell.text.strip()) < 3 for _, cell in cells[1:]) and not (
        keyed and last is None
    ):
        return False
    if keyed and len(cells) > 1 and (useful or _lists_units_below(grid, row, headers)):
        return last is None or len(plain) > 1
    if last is not None:
        repeated = sum(fold(cell.text) == fold(above.text) for col, cell in cells if (above := grid.at(last, col)))
        after_break = len(grid.beginning_in(row - 1)) <= 1
        named = [cell for cell in useful if headers.names_column(cell)]
        return (
            len(named) > 1
            and 2 * len(named) >= len(cells) - 1
            and (after_break or (repeated >= len(cells) - 2 and repeated > 2))
        )
    corner = cells[0][0] > 0
    if corner and not useful and len(cells) > 1:
        return is_level(grid.at(row + 1, 0)) and _lists_units_below(grid, row, headers)
    return 2 * len(useful) >= len(cells) - 1 and (
        len(useful) > 1
        or (bool(useful) and corner and len(cells) == 1 and is_level(grid.at(row + 1, 0)))
        or _is_simple_pair(cells, useful, headers)
    )


def _is_simple_pair(cells: list[tuple[int, Cell]], useful: list[Cell], headers: Headers) -> bool:
    """An unknown word over the labels, and "Response" over the units."""
    return (
        len(useful) == 1
        and len(cells) in (2, 3)
        and useful[0] is not cells[0][1]
        and says("units_header", useful[0].text)
        and not headers(useful[0]).slot.kinds
        and not headers(useful[0]).level
    )


def _lists_units_below(grid: Grid, row: int, headers: Headers) -> bool:
    tokenize = headers.reading.lexicon.tokenize
    below = [
        cell for down in (1, 2) if row + down < len(grid.rows) for col, cell in grid.beginning_in(row + down) if col
    ]
    if any(headers.reading.lexicon.response_in(cell.text) for cell in below):
        return True
    return any(token.kind in ("unit", "hot", "cold") for cell in below for token in tokenize(cell.text))


def _header_block(grid: Grid, row: int, headers: Headers) -> tuple[int, int]:
    """The first row of the header that has its main tier in `row`, and the first row after it."""
    top, body = row, row + 1
    while top and row - top < _MOST_HEADER_ROWS and _is_upper_tier(grid, top - 1, headers):
        top -= 1
    while body < len(grid.rows) and body - row < _MOST_HEADER_ROWS and _is_lower_tier(grid, body, row, headers):
        body += 1
    return top, body


def _is_upper_tier(grid: Grid, row: int, headers: Headers) -> bool:
    cells = grid.beginning_in(row)
    if not cells or (is_level(grid.at(row, 0)) and headers(grid.at(row, 0)).purpose not in KEYS):
        return False
    if any(
        (headers(cell).directs and len(cell.text.split()) < 8) or headers(cell).purpose == "staffing"
        for _, cell in cells
    ):
        return True
    if any(cell is grid.at(row + 1, col) and headers(cell).plain for col, cell in cells):
        return True
    titles = [
        read_title(cell.text, headers.reading.lexicon).facets or headers(cell).level for col, cell in cells if col
    ]
    return (len(titles) > 1 and all(titles)) or (
        len(cells) == 1
        and says("aside_header", cells[0][1].text)
        and row > 0
        and _is_upper_tier(grid, row - 1, headers)
    )


def _is_lower_tier(grid: Grid, row: int, main: int, headers: Headers) -> bool:
    cells, label = grid.beginning_in(row), grid.starts(row, 0)
    if label and (is_level(label) or not (headers(label).directs or headers(label).purpose in KEYS)):
        return False
    if not label and len(set(grid.rows[row])) > 1 and sum(len(cell.text) < 3 for _, cell in cells) * 2 > len(cells):
        return False
    said = [cell for _, cell in cells if headers(cell).plain or headers(cell).slot.covers or headers(cell).slot.role]
    under_span = grid.at(row, 0) is not None and grid.at(row, 0) is grid.at(main, 0)
    return (
        bool(cells)
        and (under_span or 2 * len(said) >= len(cells))
        and not any(cell.text.strip().isdigit() for _, cell in cells)
    )


def _panel_edge(grid: Grid, row: int, headers: Headers) -> int | None:
    """The column where a second table begins beside the first."""
    cells = grid.beginning_in(row)
    units = [col for col, cell in cells if headers(cell).purpose == "units"]
    for col, cell in cells:
        if not units or not units[0] < col < units[-1] or headers(cell).purpose not in (*KEYS, "unknown"):
            continue
        below = [each for down in range(row + 1, len(grid.rows)) if (each := grid.starts(down, col))]
        levels = [each for each in below if is_level(each)]
        if levels and 2 * len(levels) >= len(below):
            if _has_own_title(grid, row, col, headers):
                return col
        elif headers(cell).purpose in KEYS or _repeats_types(grid, row, col, headers):
            return col
    return None


def _repeats_types(grid: Grid, row: int, col: int, headers: Headers) -> bool:
    left = [
        headers(cell).slot.kinds for each, cell in grid.beginning_in(row) if each < col and headers(cell).slot.kinds
    ]
    counts = [cell for down in range(row + 1, len(grid.rows)) if (cell := grid.starts(down, col + 1))]
    return (
        bool(left)
        and headers(grid.at(row, col + 1)).slot.kinds == left[0]
        and any(len(cell.text) < 3 for cell in counts)
    )


def _has_own_title(grid: Grid, row: int, col: int, headers: Headers) -> bool:
    above = [cell for up in range(row) for each, cell in grid.beginning_in(up) if each >= col]
    return any(read_title(cell.text, headers.reading.lexicon).facets and not headers(cell).directs for cell in above)


def _turned(grid: Grid, headers: Headers) -> list[Section] | None:
    """A table with its unit types down the side is read turned on its side."""
    labels = [
        (row, cell)
        for row in range(len(grid.rows))
        if (cell := grid.starts(row, 0)) and len(grid.beginning_in(row)) > 1
    ]
    typed = [row for row, cell in labels if headers.names_units(cell)]
    if (
        typed
        and sum(
            names_incident(cell.text) or (is_level(cell) and not cell.text.isdigit())
            for _, cell in grid.beginning_in(typed[0])[1:]
        )
        > 1
    ):
        typed.pop(0)  # The corner, over the types.
    if not typed or grid.width < 2:
        return None
    first = typed[0]
    down = len(typed) / sum(
        row >= first and headers(cell).purpose not in ("total", "staffing", "mode", "note") for row, cell in labels
    )
    top = first
    while top and first - top < _MOST_HEADER_ROWS and _is_column_labels(grid, top - 1, first, headers):
        top -= 1
    across = [cell for row in range(top, first + 1) for col, cell in grid.beginning_in(row) if col]
    typed_across = sum(map(headers.names_units, across)) / max(len(across), 1)
    listed = top < first and any(
        headers(cell).purpose == "staffing"
        or (
            headers(cell).purpose == "units"
            and not headers(cell).level
            and not headers(cell).slot.kinds
            and not headers(cell).directs
        )
        for cell in across
    )
    if any(headers(cell).purpose == "quantity" for cell in across):
        return None  # A row for each type and its number is a list.
    if (
        len(typed) < 2
        or down < 0.6
        or typed_across >= min(down, 0.5)
        or (top == first and not listed and grid.width > 2)
    ):
        return None
    end = next(
        (
            row
            for row in range(typed[-1] + 1, len(grid.rows))
            if len(grid.beginning_in(row)) < 2 and not headers.names_units(grid.at(row, 0))
        ),
        len(grid.rows),
    )
    turned = grid.part(rows=slice(top, end)).transposed()
    body = (
        2
        if all(
            headers.names_column(cell) and headers.names_units(cell) for row in typed if (cell := grid.starts(row, 1))
        )
        and any(grid.starts(row, 1) for row in typed)
        else 1
    )
    before = [Section(grid, 0, top, top, top)] if top else []
    after = [Section(grid, end, len(grid.rows), len(grid.rows), len(grid.rows))] if end < len(grid.rows) else []
    return [*before, Section(turned, 0, 0, body, len(turned.rows)), *after]


def _is_column_labels(grid: Grid, row: int, first: int, headers: Headers) -> bool:
    cells = [cell for col, cell in grid.beginning_in(row) if col]
    if row == first - 1 and len(grid.beginning_in(row)) == 1 and headers(grid.at(row, 0)).directs:
        return True
    spans_down = grid.at(row, 0) is not None and grid.at(row, 0) is grid.at(row + 1, 0)
    is_first = not any(col for each in range(row + 1, first) for col, _ in grid.beginning_in(each))
    return bool(cells) and (
        is_first
        or spans_down
        or grid.at(row, 0) is None
        or grid.at(row + 1, 0) is None
        or headers(grid.at(row + 1, 0)).plain
    )
