"""Running headers, footers and page numbers."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from runcard.ingest.document import Paragraph
from runcard.ingest.pages.layout import Block, PageTable

# Distances are shares of the page's height.
MARGIN = 0.13
OUTER_MARGIN = 0.075
DRIFT = 0.012
HEADER_TABLE = 0.25

_PAGE_NUMBER = re.compile(r"[-–— ]*(?:page\s*)?\d{1,4}(?:\s*(?:of|/)\s*\d{1,4})?[-–— ]*", re.IGNORECASE)
_COUNTER = re.compile(r"\b(?:page|pg\.?|p\.)\s*\d+|\b\d+\s*of\s*\d+\b", re.IGNORECASE)
_END_NUMBER = re.compile(r"^\d+\b|\b\d+$")


@dataclass(slots=True)
class Running:
    """What repeats in the margins but may be more than furniture."""

    tables: set[PageTable] = field(default_factory=set)
    """These stay tables."""
    titles: set[Paragraph] = field(default_factory=set)
    """Set like headings, at the top of their pages."""


def mark_furniture(pages: list[list[Block]]) -> Running:
    """Label what repeats in the margins."""
    repeats: defaultdict[str, list[tuple[int, float, Block]]] = defaultdict(list)
    for index, blocks in enumerate(pages):
        for block in blocks:
            top, bottom = _extent(block)
            reach = HEADER_TABLE if isinstance(block, PageTable) else MARGIN
            if bottom < reach or top > 1 - reach:
                repeats[_pattern(block, index, bottom < OUTER_MARGIN or top > 1 - MARGIN)].append((index, top, block))
                if isinstance(block, Paragraph) and _is_page_number(
                    block, bottom < OUTER_MARGIN or block is blocks[-1]
                ):
                    block.kind = "furniture"
    running = Running()
    for found in repeats.values():
        for _, top, block in found:
            others = {index for index, other, _ in found if abs(other - top) < DRIFT}
            if len(others) < 2:
                continue
            if isinstance(block, PageTable):
                running.tables.add(block)
            elif block.kind != "item" and (
                len(others) >= 0.4 * len(pages) or not OUTER_MARGIN < top < 1 - OUTER_MARGIN
            ):
                if block.kind == "heading" and top < MARGIN:
                    running.titles.add(block)
                block.kind = "furniture"
    return running


def _extent(block: Block) -> tuple[float, float]:
    if isinstance(block, PageTable):
        return block.top, block.bottom
    _, top, _, bottom = block.place.box or (0, 0, 0, 1)
    return top, bottom


def _is_page_number(paragraph: Paragraph, outermost: bool) -> bool:
    return bool(_PAGE_NUMBER.fullmatch(paragraph.text)) and (outermost or not paragraph.text.isdigit())


def _pattern(block: Block, index: int, may_count: bool) -> str:
    """The text without its page number. Any other number stays: "Box 1" and "Box 2" are titles."""
    text = " ".join(cell.text for cell in block.table.cells) if isinstance(block, PageTable) else block.text
    text = _COUNTER.sub("#", text)
    if may_count and _extent(block)[0] > 1 - MARGIN:
        text = _END_NUMBER.sub(lambda number: f"#{int(number.group()[:9]) - index}", text)
    return text
