"""Read a PDF."""

import pypdfium2 as pdfium

from runcard.ingest.document import Content
from runcard.ingest.options import ReadOptions
from runcard.ingest.pages import build_blocks
from runcard.ingest.pages.geometry import Page
from runcard.ingest.pdf import native
from runcard.ingest.pdf.graphics import read_graphics
from runcard.ingest.pdf.text import read_text


def read_pdf(data: bytes, options: ReadOptions) -> Content:
    pages = []
    for number, page in enumerate(pdfium.PdfDocument(data, password=options.password), 1):
        view = native.view_matrix(page.get_bbox(), page.get_rotation())
        graphics = read_graphics(native.address(page.raw), view)
        text = read_text(page.get_textpage(), view, graphics.frames)
        pages.append(Page(number, *page.get_size(), text.words, graphics.rules, graphics.shades))
    return build_blocks(pages)
