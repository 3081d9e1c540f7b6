"""A table as rows and columns, in which a merged cell stands at each position that it covers."""

from collections.abc import Container, Iterator
from dataclasses import dataclass

from runcard.ingest.document import Cell, Passage, Table


@dataclass(frozen=True, slots=True)
class Grid:
    rows: list[list[Cell | None]]
    spans_known: bool

    @classmethod
    def of(cls, table: Table, without: Container[Passage] = ()) -> "Grid":
        cells = [cell for cell in table.cells if (cell.lines or cell.illegible) and cell not in without]
        height = max((cell.row + cell.rowspan for cell in cells), default=0)
        width = max((cell.col + cell.colspan for cell in cells), default=0)
        rows: list[list[Cell | None]] = [[None] * width for _ in range(height)]
        for cell in cells:
            for row in rows[cell.row : cell.row + cell.rowspan]:
                row[cell.col : cell.col + cell.colspan] = [cell] * cell.colspan
        left = min((cell.col for cell in cells), default=0)
        return cls([row[left:] for row in rows], table.spans_known)

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def at(self, row: int, col: int) -> Cell | None:
        return self.rows[row][col] if 0 <= row < len(self.rows) and 0 <= col < self.width else None

    def starts(self, row: int, col: int) -> Cell | None:
        """The cell that begins here, if any."""
        cell = self.at(row, col)
        return None if cell is self.at(row - 1, col) or cell is self.at(row, col - 1) else cell

    def beginning_in(self, row: int) -> list[tuple[int, Cell]]:
        return [(col, cell) for col in range(self.width) if (cell := self.starts(row, col))]

    def reach(self, row: int, col: int) -> range:
        """The columns of the cell that begins here."""
        end = col + 1
        while end < self.width and self.rows[row][end] is self.rows[row][col]:
            end += 1
        return range(col, end)

    def cells(self) -> Iterator[Cell]:
        for row in range(len(self.rows)):
            yield from (cell for _, cell in self.beginning_in(row))

    def part(self, rows: slice = slice(None), cols: slice = slice(None)) -> "Grid":
        return Grid([row[cols] for row in self.rows[rows]], self.spans_known)

    def transposed(self) -> "Grid":
        return Grid([list(column) for column in zip(*self.rows, strict=True)], self.spans_known)
