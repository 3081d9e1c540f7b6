"""The header cells that stand over each column, and what they say together."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import dropwhile

from runcard.ingest.document import Cell
from runcard.normalize.layouts.header_cells import KEYS, Headers
from runcard.normalize.layouts.tables.sections import Section
from runcard.normalize.phrases.entry import Slot
from runcard.normalize.phrases.headers import Header, Purpose
from runcard.normalize.phrases.levels import LevelName
from runcard.normalize.phrases.titles import Title
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.vocabulary import Kind

Row = list[Cell | None]
_FURTHEST_SLIP = 3
"""How many columns from its place a header may land when merged cells are pasted as text."""
_MOST_SIBLINGS = 20
_LONGEST_PLACE = 30
_SAMPLE = 60


@dataclass(slots=True)
class Column:
    purpose: Purpose = "unknown"
    slot: Slot = field(default_factory=Slot)
    level: LevelName | None = None
    title: Title = field(default_factory=Title)
    """What its header adds to the card's name."""
    tiers: list[Cell] = field(default_factory=list)
    """Its header's cells, from the top."""
    body: list[Cell] = field(default_factory=list)
    doubt: str | None = None
    names_vehicles: bool = False
    """Whether it gives the vehicle of each town in the column before."""

    @property
    def heading(self) -> str:
        return " | ".join([flat(cell.text) for cell in self.tiers])

    @property
    def sample(self) -> list[Cell]:
        """Enough of its cells to tell what it holds."""
        return self.body[:_SAMPLE]

    def mostly(self, test: Callable[[Cell], object]) -> bool:
        return 2 * sum(bool(test(cell)) for cell in self.sample) >= len(self.sample) > 0


def headed_columns(section: Section, headers: Headers, siblings: list[Section], over: Slot) -> list[Column]:
    grid = section.grid
    rows = [row for row in range(section.header, section.body) if headers(grid.starts(row, 0)).purpose != "staffing"]
    main = max(
        rows,
        key=lambda row: sum(2 * bool(headers(each).slot.kinds) + headers(each).plain for each in grid.cells_in(row)),
        default=0,
    )
    directed = any(headers(cell).directs for cell in section.cells(section.header, section.body))
    slot = Slot() if directed else Slot(destination=over.destination, covers=over.covers)
    columns = [Column(slot=slot, body=section.column(col)) for col in range(grid.width)]
    for row in rows:
        cells = list(grid.rows[row])
        if row == main:
            _fill_blanks(cells, section, siblings, headers)
        elif row < main and all(len(grid.reach(row, col)) == 1 for col, _ in grid.beginning_in(row)):
            cells = _spread(cells, grid.rows[main], headers)
        for column, cell in zip(columns, cells, strict=True):
            column.tiers += [cell] if cell and cell not in column.tiers else []
    for column in columns:
        for cell in column.tiers:
            header = headers(cell)
            if (
                header.plain
                or header.directs
                or cell is column.tiers[-1]
                or (header.slot.covers and column.purpose == "units")
            ):
                _add_tier(column, header, cell)
        if place := _covered_place(column, headers):
            column.purpose, column.slot = "units", column.slot._replace(covers=flat(place.text))
    return columns


def _covered_place(column: Column, headers: Headers) -> Cell | None:
    """Under "Cover", a header that is only a name is a station's."""
    if column.slot.destination != "cover" or column.slot.covers:
        return None
    under = [*dropwhile(lambda cell: not headers(cell).directs, column.tiers)] or column.tiers[-1:]
    names = (cell for cell in under if headers(cell).purpose == "unknown" and len(cell.text) < _LONGEST_PLACE)
    return next((cell for cell in names if cell.text[:1].isalpha() and headers.lexicon.is_name(cell.text)), None)


def _fill_blanks(cells: Row, section: Section, siblings: list[Section], headers: Headers) -> None:
    """A lost header is that of the same column in a like section. Any other blank is part of its left neighbour."""
    grid = section.grid
    alike = (
        [each for each in siblings[:_MOST_SIBLINGS] if each.grid is grid and _agree(each, section)]
        if None in cells
        else []
    )
    for col in (col for col in range(1, len(cells)) if cells[col] is None):
        cells[col] = next((cell for each in alike if headers.names_units(cell := grid.at(each.body - 1, col))), None)
        left = headers(cells[col - 1])
        own = [row for row in range(section.header, section.body) if headers(grid.starts(row, col)).plain]
        # A header beside a merged one, or one that is not about units, shares nothing with its neighbour.
        is_apart = any(
            headers(grid.at(row, col)).purpose != "units" or ((before := grid.at(row, col - 1)) and before.colspan > 1)
            for row in own
        )
        shares = not own or (left.slot.kinds and not is_apart)
        if cells[col] is None and left.purpose in ("units", "order", "aside", "note") and shares:
            cells[col] = cells[col - 1]


def _agree(one: Section, other: Section) -> bool:
    """Whether two sections have the same header, apart from its corner and its blanks."""
    pairs = zip(one.grid.rows[one.body - 1][1:], other.grid.rows[other.body - 1][1:], strict=True)
    return all(a.text == b.text for a, b in pairs if a and b)


def _spread(cells: Row, main: Row, headers: Headers) -> Row:
    """An unmerged upper header covers the columns to its right. Cover begins where the types below start over."""
    restarts = _restarts(main, headers)
    starts = {}
    for col, cell in enumerate(cells):
        slot = headers(cell).slot
        near = [
            each
            for each in restarts
            if abs(each - col) <= _FURTHEST_SLIP and slot.destination == "cover" and not slot.covers
        ]
        if cell:
            starts[min(near, key=lambda each: abs(each - col), default=col)] = cell
    spread: Row = []
    for col in range(len(cells)):
        left = spread[-1] if spread else None
        spread.append(starts.get(col, None if col in restarts and headers(left).slot.destination != "cover" else left))
    return spread


def _restarts(main: Row, headers: Headers) -> list[int]:
    seen: list[tuple[Kind, ...]] = []
    restarts = []
    for col, cell in enumerate(main):
        kinds = headers(cell).slot.kinds
        if (seen and headers(cell).purpose == "level") or (kinds in seen and kinds != seen[-1]):
            restarts.append(col)
            seen = []
        seen += [kinds] if kinds else []
    return restarts


def _add_tier(column: Column, header: Header, cell: Cell) -> None:
    """A lower tier overrides the one above, but only in what it says."""
    level, said = header.level, header.slot
    is_due_order = level and column.slot.kinds and level.label[0].isdigit() and "alarm" not in level.label.casefold()
    if level and not is_due_order and column.purpose != "order":
        column.level = level
    slot = column.slot.under(said)
    if header.directs:
        slot = slot._replace(
            destination=said.destination, covers=slot.covers if said.destination == "cover" else said.covers
        )
    column.slot = slot._replace(special=False) if said.kinds or said.role or said.destination == "cover" else slot
    if header.run_together:
        column.doubt = f'The header "{flat(cell.text)}" is not clear about the type of unit.'
    if header.purpose == "unknown" or (column.purpose == "units" and header.purpose in ("quantity", "agency", "order")):
        return
    keeps = column.purpose in KEYS or (column.purpose == "aside" and not said.kinds)
    column.purpose = column.purpose if keeps and header.purpose in ("units", "note") else header.purpose
