"""Rows of cell texts, however they were divided, and the Table that they make."""

import re
from dataclasses import dataclass, field

from runcard.ingest.budget import Budget, check_length, check_span
from runcard.ingest.document import Cell, Notice, Paragraph, Place, Table
from runcard.ingest.flow.markup import cell_text
from runcard.ingest.flow.wording import has_marker, is_count, is_unfinished, starts_lower


@dataclass(slots=True)
class Row:
    index: int
    """Of its first line in the text, from 0."""
    texts: list[str]
    spans: dict[int, tuple[int, int]] = field(default_factory=dict)
    """The rows and columns that the cell in a column covers, where that is more than one."""
    wrapped: bool = False
    """Its line breaks come from the columns' width, and may not be the author's."""

    @property
    def filled(self) -> list[int]:
        return [col for col, text in enumerate(self.texts) if text.strip()]

    def absorb(self, texts: list[str]) -> None:
        self.texts += [""] * (len(texts) - len(self.texts))
        for col, text in enumerate(texts):
            if text.strip():
                self.texts[col] = f"{self.texts[col]}\n{text}".strip()
                check_length(len(self.texts[col]))
        self.wrapped = True


@dataclass(slots=True)
class Grid:
    """What the lines from `start` up to `end` turned out to be. With no blocks, they are not this kind of grid."""

    start: int
    end: int
    blocks: list[Paragraph | Table]
    notices: list[Notice] = field(default_factory=list)


def to_table(rows: list[Row], budget: Budget, *, spans_known: bool = False) -> list[Paragraph | Table]:
    """A list of one Table, or of none if every cell is empty."""
    rows = _single_spaced(rows)
    filled = [row.filled for row in rows]
    budget.add_grid(len(rows), max((cols[-1] + 1 for cols in filled if cols), default=0))
    budget.add_passages(sum(map(len, filled)))
    cells = []
    for number, (row, cols) in enumerate(zip(rows, filled, strict=True)):
        place = Place(line=row.index + 1)
        for col in sorted({*cols, *row.spans}):
            passage = cell_text(row.texts[col].strip())
            lines = passage.lines
            if row.wrapped:
                lines[1:] = (line if has_marker(line.text) else line._replace(follows="soft") for line in lines[1:])
            down, across = map(check_span, row.spans.get(col, (1, 1)))
            if lines or passage.struck or col in row.spans:
                cell = Cell(lines=lines, struck=passage.struck, place=place, row=number, col=col)
                cell.rowspan, cell.colspan = down, across
                cells.append(cell)
    return [Table(cells, spans_known)] if cells else []


def _single_spaced(rows: list[Row]) -> list[Row]:
    """An empty line after every row comes from doubled line ends, and divides nothing."""
    doubled = len(rows) > 4 and all(len(row.texts) < 2 and not row.filled for row in rows[1::2])
    return rows[::2] if doubled else rows


def looks_like_header(texts: list[str]) -> bool:
    """Several names and no counts."""
    names = [text for text in texts if text.strip()]
    return len(names) > 1 and not any(is_count(text) or re.search(r"\d(?!st|nd|rd|th)", text, re.I) for text in names)


def fold_wrapped(rows: list[Row]) -> list[Row]:
    """Join each line that only goes on with the cells above it to their row."""
    folded: list[Row] = []
    for number, row in enumerate(rows):
        adjacent = number > 0 and row.index == rows[number - 1].index + 1
        if adjacent and _goes_on(folded[-1], rows[number - 1], row, is_header=len(folded) == 1):
            folded[-1].absorb(row.texts)
        else:
            folded.append(row)
    return folded


def _goes_on(whole: Row, above: Row, row: Row, *, is_header: bool) -> bool:
    cols, own = row.filled, whole.filled
    if own == [0] and cols[:1] == [0] and cols[1:] and is_unfinished(whole.texts[0]):
        return True  # A label in two lines, with its values beside the second.
    if not cols or not set(cols) <= set(own) or len(own) < 2 or whole.spans or row.spans:
        return False
    if any(is_count(row.texts[col]) for col in cols):
        return False
    cues = [col for col in cols if col < len(above.texts) and _runs_on(above.texts[col], row.texts[col])]
    if cols[0] == own[0]:
        return cols[0] in cues or (len(cols) < len(own) and len(cols) > 1 and cues == cols[1:])
    if is_header:
        return bool(cues) or not re.search(r"\d", "".join(row.texts)) or not looks_like_header(whole.texts)
    return len(cols) == 1 or cols[0] in cues or cols[0] > own[1]


def _runs_on(above: str, text: str) -> bool:
    above, text = above.strip(), text.strip()
    if not above:
        return False
    bracketed = text.startswith("(") and not has_marker(text)
    return (
        is_unfinished(above)
        or (len(above) > 1 and above[-1] in "-–")
        or bracketed
        or (starts_lower(text) and not above.islower())
    )


def is_list(rows: list[list[str]]) -> bool:
    """Whether rows of two cells are only "2  Engines" or "Engines:  2", which read better as lines of text."""
    if any(len(row) != 2 for row in rows):
        return False
    counted = all(is_count(first) and not second.strip()[0].isdigit() for first, second in rows)
    return counted or all(first.rstrip().endswith(":") and not second.rstrip().endswith(":") for first, second in rows)
