"""From what is drawn on pages to paragraphs and tables. Text PDFs and scans share it."""

from collections.abc import Iterable

from runcard.ingest.budget import Budget
from runcard.ingest.document import Content, Paragraph
from runcard.ingest.pages.furniture import mark_copied_furniture
from runcard.ingest.pages.geometry import Page
from runcard.ingest.pages.joining import join_pages
from runcard.ingest.pages.layout import PageTable, lay_out
from runcard.ingest.pages.margins import with_repeats
from runcard.ingest.pages.paragraphs import nest_items


def build_blocks(pages: Iterable[Page]) -> Content:
    """Only a few pages' geometry is held at a time."""
    laid_out = []
    scanned = []
    budget = Budget()
    for page, repeats in with_repeats(pages):
        laid_out.append(lay_out(page, repeats))
        if page.scanned:
            scanned.append(page.number)
        for block in laid_out[-1]:
            if isinstance(block, PageTable):
                budget.add_passages(sum(map(len, block.rows)))
                budget.add_grid(len(block.rows), len(block.xs) - 1)
            else:
                budget.add_passages()
    blocks = join_pages(laid_out)
    mark_copied_furniture(blocks)
    nest_items(block for block in blocks if isinstance(block, Paragraph))
    return Content(blocks, scanned_pages=scanned)
