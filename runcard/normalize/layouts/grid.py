"""A table as rows and columns, in which a merged cell stands at each position that it covers."""

from collections.abc import Container, Iterator
from itertools import pairwise

from runcard.ingest.document import Cell, Passage, Table


class Grid:
    def __init__(self, rows: list[list[Cell | None]], spans_known: bool) -> None:
        self.rows, self.spans_known = rows, spans_known
        self.width = len(rows[0]) if rows else 0
        empty: list[Cell | None] = [None] * self.width
        self._beginning = [
            {
                col: cell
                for col, cell in enumerate(row)
                if cell and cell is not above[col] and not (col and cell is row[col - 1])
            }
            for above, row in pairwise([empty, *rows])
        ]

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

    def at(self, row: int, col: int) -> Cell | None:
        return self.rows[row][col] if 0 <= row < len(self.rows) and 0 <= col < self.width else None

    def starts(self, row: int, col: int) -> Cell | None:
        """The cell that begins here, if any."""
        return self._beginning[row].get(col) if 0 <= row < len(self.rows) else None

    def beginning_in(self, row: int) -> list[tuple[int, Cell]]:
        return list(self._beginning[row].items()) if 0 <= row < len(self.rows) else []

    def cells_in(self, row: int) -> list[Cell]:
        return list(self._beginning[row].values()) if 0 <= row < len(self.rows) else []

    def filled_rows(self, first: int = 0, end: int | None = None) -> list[list[Cell]]:
        """The cells that begin in each row, leaving out rows where none does."""
        return [list(cells.values()) for cells in self._beginning[first:end] if cells]

    def has_several(self, row: int) -> bool:
        """Whether more than one cell stands in the row, counting those that reach into it."""
        return len(self._beginning[row]) > 1 or len(set(self.rows[row]) - {None}) > 1

    def reach(self, row: int, col: int) -> range:
        """The columns of the cell that begins here."""
        end = col + 1
        while end < self.width and self.rows[row][end] is self.rows[row][col]:
            end += 1
        return range(col, end)

    def cells(self) -> Iterator[Cell]:
        for row in range(len(self.rows)):
            yield from self.cells_in(row)

    def part(self, rows: slice = slice(None), cols: slice = slice(None)) -> "Grid":
        return Grid([row[cols] for row in self.rows[rows]], self.spans_known)

    def transposed(self) -> "Grid":
        return Grid([list(column) for column in zip(*self.rows, strict=True)], self.spans_known)
