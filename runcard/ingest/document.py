"""The one tree that every reader produces: paragraphs and tables in reading order."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Box = tuple[float, float, float, float]
"""Left, top, right, bottom as fractions (0 to 1) of the upright, straightened page."""

Break = Literal["hard", "soft", "word"]
"""How a line follows the one before it.

hard: the author broke the line (a <br>, a new paragraph, extra space, or the next word would have fitted).
soft: the line before was full, so this may be a wrap or may be a new entry.
word: the line before ran out of room in the middle of a word, so the two probably join with no space.
"""


class Place(NamedTuple):
    """Where text stands. All numbers count from 1, as a person would; a sheet keeps its own rows and columns."""

    page: int | None = None
    line: int | None = None
    sheet: str | None = None
    table: int | None = None
    row: int | None = None
    col: int | None = None
    paragraph: int | None = None
    box: Box | None = None


_NO_PLACE = Place()


class Line(NamedTuple):
    """One printed line, with single spaces and no markup.

    A raised ordinal ending joins its number ("1st"). Any other superscript is a note mark, written "[^a]".
    """

    text: str
    follows: Break = "hard"
    bold: bool = False
    color: str | None = None
    """As #rrggbb, where the text is not black."""
    confidence: float = 1.0
    """That of the least certain word, for text read from a scan."""


@dataclass(slots=True, kw_only=True, eq=False)
class Passage:
    """A cell or a paragraph: the unit that is cited and accounted for. Compared by identity."""

    lines: list[Line]
    place: Place = _NO_PLACE
    struck: str = ""
    """Text that is struck out or deleted. It is not in force, and not in `lines`."""

    @property
    def text(self) -> str:
        lines = self.lines
        return lines[0].text if len(lines) == 1 else "\n".join([line.text for line in lines]) if lines else ""


@dataclass(slots=True, kw_only=True, eq=False)
class Paragraph(Passage):
    kind: Literal["heading", "text", "item", "furniture"] = "text"
    """Furniture is a running header or footer, a page number, a watermark or site navigation."""
    depth: int = 0
    """A heading's rank or a list item's nesting, from 1; 0 where the format does not say."""
    marker: str = ""
    """The bullet or number that the format drew for an item. A typed one may still be in the text."""


@dataclass(slots=True, kw_only=True, eq=False)
class Cell(Passage):
    row: int
    col: int
    """Position in the table's grid, from 0."""
    rowspan: int = 1
    colspan: int = 1
    illegible: bool = False
    """A scanned cell with ink that gave no text."""


@dataclass(slots=True, eq=False)
class Table:
    """Cells in row order. Empty cells may be left out, unless they span."""

    cells: list[Cell]
    spans_known: bool = True
    """False where the format cannot merge cells, so that an empty cell may be part of its neighbour."""


class Notice(NamedTuple):
    """Something a reader could not read, or changed, that the user must hear about."""

    code: Literal["unread-page", "unreadable-text", "tracked-changes", "hidden-content", "uncertain-layout", "encoding"]
    message: str
    place: Place = Place()
    could_change_units: bool = False


@dataclass(slots=True)
class Document:
    name: str
    """The file's name without its folder."""
    format: str
    sha256: str
    blocks: list[Paragraph | Table]
    notices: list[Notice] = field(default_factory=list)
    scanned_pages: list[int] = field(default_factory=list)


@dataclass(slots=True)
class Content:
    """What a format's reader returns."""

    blocks: list[Paragraph | Table]
    notices: list[Notice] = field(default_factory=list)
    scanned_pages: list[int] = field(default_factory=list)
