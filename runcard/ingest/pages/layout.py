"""One page's tables and paragraphs, in reading order."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from statistics import median

from runcard.ingest.document import Line, Paragraph
from runcard.ingest.pages.aligned import aligned_grids, is_typed_rule
from runcard.ingest.pages.cells import Row, place_of, to_rows
from runcard.ingest.pages.charts import is_chart
from runcard.ingest.pages.decorations import read_decorations
from runcard.ingest.pages.edges import Frame, frames, page_edges
from runcard.ingest.pages.geometry import Page, Word, bounds, overlap_down
from runcard.ingest.pages.grid import Grid
from runcard.ingest.pages.heads import add_heads
from runcard.ingest.pages.labels import add_labels
from runcard.ingest.pages.lines import CAPTION, TextLine, group_lines, upright
from runcard.ingest.pages.margins import Repeats, running_lines
from runcard.ingest.pages.paragraphs import to_paragraphs
from runcard.ingest.pages.refine import refine
from runcard.ingest.pages.regions import Region, regions
from runcard.ingest.pages.ruled import ruled_grid

USUAL_MARGIN = 72
HEADER_MARGIN = 0.06
"""The share of a page's height in which text is a running header, never a table's column heads."""


@dataclass(slots=True, eq=False)
class PageTable:
    """A table with what is needed to tell whether it runs on to the next page."""

    rows: list[Row]
    ruled: bool
    xs: list[float]
    top: float
    bottom: float
    """Like `top`, a share of the page's height."""
    open_top: bool
    open_bottom: bool
    middles: list[float]
    """Where the text of each column stands."""


Block = Paragraph | PageTable


def lay_out(page: Page, repeats: Repeats) -> list[Block]:
    page = read_decorations(page)
    edges = page_edges(page)
    grids, words = _ruled_grids(page, edges)
    size = median([word.bottom - word.top for word in page.words]) if page.words else 0
    header, footer = running_lines(words, page, repeats)
    running = {id(word) for line in header + footer for word in line.words}
    blocks: list[Block] = [*_region_blocks(Region(header, []), [], page, size)]
    for region in regions([word for word in words if not word.turn and id(word) not in running], grids):
        found = [grid for grid in _aligned(region, edges) if not is_chart(grid, page)]
        blocks += _region_blocks(region, found, page, size)
    blocks += _region_blocks(Region(footer, []), [], page, size)
    for turn in (1, 2, 3):
        if turned := [word for word in words if word.turn == turn]:
            lines = group_lines([upright(word) for word in turned])
            place = place_of(bounds(turned), page)
            blocks += [replace(paragraph, place=place) for paragraph in to_paragraphs(lines, 0, page, size)]
    if page.watermarks:
        text = Line(" ".join(word.text for word in page.watermarks))
        blocks.append(Paragraph(lines=[text], place=place_of(bounds(page.watermarks), page), kind="furniture"))
    return blocks


def _without(words: list[Word], grid: Grid) -> list[Word]:
    used = set(map(id, grid.words))
    return [word for word in words if id(word) not in used]


def _ruled_grids(page: Page, edges: Frame) -> tuple[list[Grid], list[Word]]:
    """The ruled tables, and the words outside them. A table inside another takes its words first."""
    words = page.words
    grids: list[Grid] = []
    for frame in sorted(frames(edges), key=lambda frame: (box := frame.box).width * box.height):
        grid = ruled_grid(frame, words, page.unread_ink)
        if (
            grid
            and _is_table(grid, page)
            and not any(grid.box.encloses(inner.box, 0) and _is_border(grid) for inner in grids)
        ):
            _drop_captions(grid)
            grids.append(grid)
            words = _without(words, grid)
    for grid in [] if page.scanned else _parts_of_aligned(grids, words, edges):
        grids.remove(grid)
        words = words + grid.words
    for grid in grids:
        refine(grid)
        if add_labels(grid, words, _wall(grid, grids)):
            words = _without(words, grid)
        if add_heads(grid, words, _ceiling(grid, grids, page)):
            words = _without(words, grid)
    return grids, words


def _wall(grid: Grid, grids: list[Grid]) -> float:
    box = grid.box
    return max((g.xs[-1] for g in grids if g.xs[-1] <= box.left and overlap_down(g.box, box) > 0), default=0)


def _ceiling(grid: Grid, grids: list[Grid], page: Page) -> float:
    box = grid.box
    over = [g.ys[-1] for g in grids if g.ys[-1] <= box.top and g.xs[0] < box.right and box.left < g.xs[-1]]
    return max(over, default=HEADER_MARGIN * page.height if box.top > 1.5 * HEADER_MARGIN * page.height else 0)


def _is_table(grid: Grid, page: Page) -> bool:
    """Boxes one above another are only framed paragraphs."""
    filled = [slot for slot in grid.slots if slot.words or slot.illegible]
    if len(filled) == 1:
        # All that is left of a table on its last page may be the end of one cell.
        return len(grid.ys) == 2 and len(grid.xs) > 2
    return len({slot.col for slot in filled}) > 1 and not is_chart(grid, page)


def _is_border(grid: Grid) -> bool:
    """Whether a frame is mostly one large cell, as a border round the page with a title block is."""
    box = grid.box
    return any((cell := grid.box_of(slot)).width * cell.height > box.width * box.height / 2 for slot in grid.slots)


def _drop_captions(grid: Grid) -> None:
    """A numbered caption inside the frame is a paragraph, like one outside it."""
    top = [slot for slot in grid.slots if slot.row == 0]
    if len(top) == 1 and top[0].words and len(grid.ys) > 3 and CAPTION.match(group_lines(top[0].words)[0].text):
        del grid.ys[0]
        grid.slots.remove(top[0])
        for slot in grid.slots:
            slot.row -= 1


def _parts_of_aligned(grids: list[Grid], words: list[Word], edges: Frame) -> list[Grid]:
    """The grids that are only the boxed head or the shaded rows of a table which goes on without rules."""
    strips = [grid for grid in grids if len(grid.ys) <= 3]
    if not strips:
        return []
    lines = group_lines([word for word in words + [w for grid in strips for w in grid.words] if not word.turn])
    return [
        strip
        for table in aligned_grids(lines, edges.level)
        for strip in strips
        if table.box.encloses(bounds(strip.words), 3)
        and len(table.xs) >= len(strip.xs) - 1
        and sum(word.top > strip.ys[0] for word in _without(table.words, strip)) > len(strip.words)
    ]


def _aligned(region: Region, edges: Frame) -> Iterator[Grid]:
    tops = [grid.ys[0] for grid in region.grids]
    for _, lines in groupby(region.lines, key=lambda line: sum(top < line.y for top in tops)):
        yield from aligned_grids(list(lines), edges.level)


def _middles(grid: Grid) -> list[float]:
    starts = {slot.col: slot.words[0] for slot in grid.slots if slot.words and slot.colspan == 1}
    return [
        (starts[col].left + starts[col].right) / 2 if col in starts else (left + right) / 2
        for col, (left, right) in enumerate(pairwise(grid.xs))
    ]


def _region_blocks(region: Region, aligned: list[Grid], page: Page, size: float) -> Iterator[Block]:
    used = {id(word) for grid in aligned for word in grid.words}
    lines = [line for line in region.lines if id(line.words[0]) not in used and not (aligned and is_typed_rule(line))]
    margin = page.width - max(USUAL_MARGIN, min(line.left for line in lines)) if lines and region.whole_width else 0
    margin = max([margin] + [line.right for line in lines])
    items: list[TextLine | Grid] = [*lines, *region.grids, *aligned]
    items.sort(key=lambda item: item.ys[0] if isinstance(item, Grid) else item.y)
    pending: list[TextLine] = []
    for item in [*items, None]:
        if isinstance(item, TextLine):
            pending.append(item)
            continue
        if pending:
            yield from to_paragraphs(pending, margin, page, size)
            pending = []
        if item:
            top, bottom = item.ys[0] / page.height, item.ys[-1] / page.height
            sides = top, bottom, item.open_top, item.open_bottom
            yield PageTable(to_rows(item, page), item.ruled, item.xs, *sides, _middles(item))
