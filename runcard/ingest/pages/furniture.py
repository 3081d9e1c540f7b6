"""Running headers, footers and page numbers."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from runcard.ingest.document import Paragraph, Table
from runcard.ingest.pages.layout import Block, PageTable
from runcard.ingest.pages.margins import MARGIN, pattern
from runcard.patterns import compiled

# Distances are shares of the page's height.
OUTER_MARGIN = 0.075
DRIFT = 0.008
HEADER_TABLE = 0.25

_PAGE_NUMBER = compiled(r"[-–— ]*(?:page\s*)?\d{1,4}(?:\s*(?:of|/)\s*\d{1,4})?[-–— ]*", re.IGNORECASE)


@dataclass(slots=True)
class Running:
    """What repeats in the margins but may be more than furniture."""

    tables: set[PageTable] = field(default_factory=set)
    """These stay tables."""
    titles: set[Paragraph] = field(default_factory=set)
    """Set like headings, at the top of their pages."""


def mark_furniture(pages: list[list[Block]]) -> Running:
    """Label what repeats in the margins."""
    running = Running()
    repeated = _repeated(pages)
    for blocks in pages:
        for block in _from_the_edges(blocks, repeated):
            if isinstance(block, PageTable):
                running.tables.add(block)
                continue
            if block.kind == "heading" and _extent(block)[0] < MARGIN:
                running.titles.add(block)
            block.kind = "furniture"
        for block in blocks:
            if isinstance(block, Paragraph) and _is_page_number(block, block is blocks[-1]):
                block.kind = "furniture"
    return running


def mark_copied_furniture(blocks: list[Paragraph | Table]) -> None:
    """Text that was copied from another document brings that one's page numbers and headers into mid-page."""
    texts = (block.text for block in blocks if isinstance(block, Paragraph) and block.kind == "text")
    if any(text[:4].lower() == "page" and _PAGE_NUMBER.fullmatch(text) for text in texts):
        from runcard.ingest.flow import furniture

        furniture.mark_furniture(blocks, frozenset())


def _repeated(pages: list[list[Block]]) -> set[Block]:
    places: defaultdict[tuple[str, int], set[int]] = defaultdict(set)
    keys = {}
    for index, blocks in enumerate(pages):
        for block in blocks:
            top, bottom = _extent(block)
            if isinstance(block, PageTable):
                if bottom >= HEADER_TABLE and top <= 1 - HEADER_TABLE:
                    continue
                text = " ".join(cell.text for row in block.rows for cell in row)
            elif block.kind != "item" and (bottom < MARGIN or top > 1 - MARGIN):
                text = block.text
            else:
                continue
            text, height = keys[block] = pattern(text, index, top > 1 - MARGIN), round(top / DRIFT)
            for drift in (-1, 0, 1):
                places[text, height + drift].add(index)
    return {
        block
        for block, key in keys.items()
        if len(places[key]) >= (2 if isinstance(block, PageTable) or _is_outer(block) else max(2, 0.4 * len(pages)))
    }


def _from_the_edges(blocks: list[Block], repeated: set[Block]) -> Iterator[Block]:
    """What repeats between the edges of a page and its own content. Further in, it is content too."""
    own = [_extent(block) for block in blocks if block not in repeated and (not _is_outer(block) or _is_heading(block))]
    first, last = min((bottom for _, bottom in own), default=1), max((top for top, _ in own), default=0)
    for block in blocks:
        top, bottom = _extent(block)
        if block in repeated and (top < first if top < 0.5 else bottom > last):
            yield block


def _is_heading(block: Block) -> bool:
    return isinstance(block, Paragraph) and block.kind == "heading"


def _is_outer(block: Block) -> bool:
    top, bottom = _extent(block)
    return bottom < OUTER_MARGIN or top > 1 - OUTER_MARGIN


def _extent(block: Block) -> tuple[float, float]:
    if isinstance(block, PageTable):
        return block.top, block.bottom
    _, top, _, bottom = block.place.box or (0, 0, 0, 1)
    return top, bottom


def _is_page_number(paragraph: Paragraph, last: bool) -> bool:
    top, bottom = _extent(paragraph)
    return (
        (bottom < MARGIN or top > 1 - MARGIN)
        and bool(_PAGE_NUMBER.fullmatch(paragraph.text))
        and (last or bottom < OUTER_MARGIN or not paragraph.text.isdigit())
    )
