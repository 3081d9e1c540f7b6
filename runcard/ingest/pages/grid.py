"""A table on one page while it is being worked out: its lines of division, and the words in each slot."""

from dataclasses import dataclass, field
from itertools import product

from runcard.ingest.pages.geometry import Rect, Word


@dataclass(slots=True, eq=False)
class Slot:
    row: int
    col: int
    rowspan: int = 1
    colspan: int = 1
    words: list[Word] = field(default_factory=list)
    illegible: bool = False


@dataclass(slots=True, eq=False)
class Grid:
    xs: list[float]
    ys: list[float]
    slots: list[Slot]
    ruled: bool = True
    """False where the columns come from alignment alone."""
    open_top: bool = False
    open_bottom: bool = False

    @property
    def box(self) -> Rect:
        return Rect(self.xs[0], self.ys[0], self.xs[-1], self.ys[-1])

    @property
    def words(self) -> list[Word]:
        return [word for slot in self.slots for word in slot.words]

    def box_of(self, slot: Slot) -> Rect:
        return Rect(
            self.xs[slot.col], self.ys[slot.row], self.xs[slot.col + slot.colspan], self.ys[slot.row + slot.rowspan]
        )

    def settle(self) -> None:
        """Leave no two slots in one position: a span gives way, and slots that start together become one."""
        starts: dict[tuple[int, int], Slot] = {}
        for slot in self.slots:
            if (first := starts.setdefault((slot.row, slot.col), slot)) is not slot:
                first.words += slot.words
        self.slots = [starts[position] for position in sorted(starts)]
        taken = set(starts)
        for slot in self.slots:
            row, col = slot.row, slot.col
            slot.colspan = next((n for n in range(1, slot.colspan) if (row, col + n) in taken), slot.colspan)
            cols = range(col, col + slot.colspan)
            blocked = (n for n in range(1, slot.rowspan) if any((row + n, other) in taken for other in cols))
            slot.rowspan = next(blocked, slot.rowspan)
            taken.update(product(range(row, row + slot.rowspan), cols))

    def drop_row(self, row: int) -> None:
        for slot in self.slots:
            slot.rowspan -= slot.row <= row < slot.row + slot.rowspan
            slot.row -= slot.row > row
        self.slots = [slot for slot in self.slots if slot.rowspan]
        del self.ys[row or 1]

    def drop_column(self, col: int) -> None:
        for slot in self.slots:
            slot.colspan -= slot.col <= col < slot.col + slot.colspan
            slot.col -= slot.col > col
        self.slots = [slot for slot in self.slots if slot.colspan]
        del self.xs[col or 1]
