"""One page's tables and paragraphs, in reading order."""

from dataclasses import dataclass
from statistics import median

from runcard.ingest.document import Line, Paragraph, Table
from runcard.ingest.pages.cells import place_of, to_table
from runcard.ingest.pages.edges import frames, page_edges
from runcard.ingest.pages.geometry import Page, Rect, Word, bounds
from runcard.ingest.pages.grid import Grid
from runcard.ingest.pages.lines import TextLine, group_lines, upright
from runcard.ingest.pages.paragraphs import to_paragraphs
from runcard.ingest.pages.ruled import ruled_grid


@dataclass(slots=True, eq=False)
class PageTable:
    table: Table
    xs: list[float]
    top: float
    bottom: float
    """As fractions of the page's height."""
    open_top: bool
    open_bottom: bool


def lay_out(page: Page) -> list[Paragraph | PageTable]:
    words = page.words
    grids = []
    for frame in sorted(frames(page_edges(page)), key=lambda frame: frame.box.width * frame.box.height):
        grid = ruled_grid(frame, words, page.unread_ink)
        if grid and sum(bool(slot.words) for slot in grid.slots) >= 2:
            grids.append(grid)
            used = set(map(id, grid.words))
            words = [word for word in words if id(word) not in used]
    size = median([word.bottom - word.top for word in page.words]) if page.words else 0
    lines = group_lines([word for word in words if not word.turn])
    blocks = []
    pending = []
    for item in [*sorted([*lines, *grids], key=lambda item: item.ys[0] if isinstance(item, Grid) else item.top), None]:
        if isinstance(item, TextLine):
            pending.append(item)
            continue
        if pending:
            blocks += to_paragraphs(pending, page.width - max(72, min(line.left for line in lines)), page, size)
            pending = []
        if item:
            blocks.append(PageTable(to_table(item, page), item.xs, 0, 0, False, False))
    return blocks
