"""Cells read as headers."""

from runcard.ingest.document import Cell
from runcard.normalize.findings import IGNORE
from runcard.normalize.phrases.headers import Header, read_header
from runcard.normalize.phrases.levels import LevelName, level_label
from runcard.normalize.phrases.tokens import without_marks
from runcard.normalize.reading import Reading
from runcard.patterns import compiled

KEYS = ("level", "incident", "code", "area")
"""The purposes of columns that label their rows."""


class Headers:
    """Reads each cell once, with the profile's wording where it gives one."""

    def __init__(self, reading: Reading) -> None:
        self.reading, self.lexicon = reading, reading.lexicon
        self._by_text = {IGNORE: Header("aside", plain=True)}
        self._by_cell: dict[Cell | None, Header] = {None: Header()}

    def __call__(self, cell: Cell | None) -> Header:
        if cell and cell not in self._by_cell:
            text = self.reading.header_text(cell)
            text = IGNORE if text.casefold() == IGNORE else text
            if text not in self._by_text:
                self._by_text[text] = read_header(text, self.lexicon)
            self._by_cell[cell] = self._by_text[text]
        return self._by_cell[cell]

    def level(self, cell: Cell) -> LevelName | None:
        """Most cells name none, and need not be read as headers to tell."""
        may_have = cell in self._by_cell or level_label(without_marks(self.reading.header_text(cell)))[0]
        return self(cell).level if may_have else None

    def names_column(self, cell: Cell | None) -> bool:
        """Whether the cell reads as a header and nothing else: "Engines", but not "Engine 2"."""
        header = self(cell)
        return header.plain and not header.level and not header.slot.vehicle

    def names_units(self, cell: Cell | None) -> bool:
        """Whether it gives a type, a destination or a role. A code such as "A12" does not."""
        header = self(cell)
        is_code = header.slot.vehicle and compiled(r"[A-Za-z]{1,2}\W?\d+").fullmatch(header.slot.vehicle)
        return header.plain and bool(header.slot.kinds or header.directs or header.slot.role) and not is_code

    def labels_level(self, cell: Cell | None) -> bool:
        """Whether it names a level, and could not be the header over them, as "Box" could."""
        return is_level(cell) and self(cell).purpose not in KEYS


def is_level(cell: Cell | None) -> bool:
    return cell is not None and level_label(cell.text)[0] is not None


def is_count(cell: Cell) -> bool:
    return len(cell.text) < 3 and cell.text.isdigit()
