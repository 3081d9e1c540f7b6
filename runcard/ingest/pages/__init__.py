"""From what is drawn on pages to paragraphs and tables. Text PDFs and scans share it."""

from collections.abc import Iterable

from runcard.ingest.document import Content
from runcard.ingest.pages.geometry import Page
from runcard.ingest.pages.layout import PageTable, lay_out


def build_blocks(pages: Iterable[Page]) -> Content:
    content = Content([])
    for page in pages:
        content.blocks += [block.table if isinstance(block, PageTable) else block for block in lay_out(page)]
        if page.scanned:
            content.scanned_pages.append(page.number)
    return content
