"""Tables in HTML and Word, whose cells hold paragraphs and other tables, and which may only arrange the page."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby

from runcard.ingest.budget import Budget
from runcard.ingest.document import Cell, Line, Notice, Paragraph, Table
from runcard.ingest.flow.markup import whole_numbers
from runcard.ingest.flow.notices import quoted


@dataclass(slots=True)
class Frame:
    """A cell whose content has been read as if it were a page."""

    row: int
    col: int
    rowspan: int
    colspan: int
    blocks: list[Paragraph | Table]
    pictured: bool = False

    @property
    def tables(self) -> list[Table]:
        return [block for block in self.blocks if isinstance(block, Table)]


def arrange(frames: list[Frame], budget: Budget, notices: list[Notice]) -> list[Paragraph | Table]:
    """One Table and the tables nested in it, or just the content if the frames only lay it out."""
    filled = [frame for frame in frames if frame.blocks]
    if not filled:
        return []
    rows = [list(row) for _, row in groupby(filled, key=lambda frame: frame.row)]
    if _are_titled_columns(rows):
        return [block for frame in sorted(filled, key=lambda frame: frame.col) for block in frame.blocks]
    if _is_layout(rows):
        return [block for frame in filled for block in frame.blocks]
    budget.add_grid(max(f.row + f.rowspan for f in frames), max(f.col + f.colspan for f in frames))
    apart: list[Table] = []
    cells = [_cell(frame, apart) for frame in frames]
    for table in apart:
        message = (
            f"The table that starts {quoted(table.cells[0].text)} is inside a cell of another table, "
            "and was read as a table of its own. Check what it belongs to."
        )
        notices.append(Notice("uncertain-layout", message, could_change_units=True))
    kept = [cell for cell in cells if cell.lines or cell.struck or cell.illegible or cell.rowspan * cell.colspan > 1]
    return [Table(kept), *apart]


def _are_titled_columns(rows: list[list[Frame]]) -> bool:
    """Tables side by side, each under its title."""
    return (
        len(rows) == 2
        and [frame.col for frame in rows[0]] == [frame.col for frame in rows[1]]
        and all(frame.tables for frame in rows[1])
        and not any(frame.tables for frame in rows[0])
    )


def _is_layout(rows: list[list[Frame]]) -> bool:
    frames = [frame for row in rows for frame in row]
    if len({frame.col for frame in frames}) == 1:
        return True
    plain_rows = sum(len(row) > 1 and not any(map(_is_page_part, row)) for row in rows)
    return any(map(_is_page_part, frames)) and plain_rows == 0


def _is_page_part(frame: Frame) -> bool:
    """Whether a cell holds what no cell of data does: a table, or a heading with its text."""
    titled = any(isinstance(block, Paragraph) and block.kind == "heading" and block.depth for block in frame.blocks)
    return bool(frame.tables) or (titled and len(frame.blocks) > 2)


def _cell(frame: Frame, apart: list[Table]) -> Cell:
    lines: list[Line] = []
    struck = []
    for block in frame.blocks:
        if isinstance(block, Paragraph):
            lines += block.lines
            struck.append(block.struck)
        elif max(cell.col for cell in block.cells) < 2:  # A list in two columns, such as counts beside names.
            lines += _as_lines(block)
            struck += (cell.struck for cell in block.cells)
        else:
            apart.append(block)
    return Cell(
        lines=whole_numbers(lines),
        struck=" ".join(filter(None, struck)),
        row=frame.row,
        col=frame.col,
        rowspan=frame.rowspan,
        colspan=frame.colspan,
        # A picture in the first row or column is a logo.
        illegible=frame.pictured and not frame.blocks and frame.row > 0 and frame.col > 0,
    )


def _as_lines(table: Table) -> list[Line]:
    rows: defaultdict[int, list[Line]] = defaultdict(list)
    for cell in table.cells:
        rows[cell.row] += cell.lines
    return [
        line
        for row in rows.values()
        for line in ([Line(f"{row[0].text} {row[1].text}", color=row[1].color)] if len(row) == 2 else row)
    ]
