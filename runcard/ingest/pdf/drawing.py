"""The cells that were found, drawn over their page with pdfplumber."""

import io

import pdfplumber
import pypdfium2 as pdfium
from pdfplumber.display import PageImage
from PIL.Image import Image

from runcard.ingest.document import Table

COLORS = ((220, 0, 0), (0, 90, 220), (0, 140, 60))
"""Tables take turns, so that it shows where one ends."""
TINT = 35
OUTLINE_PIXELS = 3


def draw_tables(picture: Image, number: int, tables: list[Table]) -> bytes:
    """A PNG of page `number`. Cells with text are tinted."""
    width, height = picture.size
    # pdfplumber draws in a page's coordinates. An empty page of the picture's size serves for scans too.
    sheet = io.BytesIO()
    with pdfium.PdfDocument.new() as blank:
        blank.new_page(width, height)
        blank.save(sheet)
    with pdfplumber.open(sheet) as pdf:
        canvas = PageImage(pdf.pages[0], picture.convert("RGB"))
        for index, table in enumerate(tables):
            color = COLORS[index % len(COLORS)]
            for cell in table.cells:
                if cell.place.page == number and cell.place.box:
                    left, top, right, bottom = cell.place.box
                    x, y = left * width, top * height
                    box = x, y, max(right * width, x + OUTLINE_PIXELS), max(bottom * height, y + OUTLINE_PIXELS)
                    canvas.draw_rect(box, (*color, TINT if cell.lines else 0), color, OUTLINE_PIXELS)
    drawn = io.BytesIO()
    canvas.save(drawn, quantize=False)
    return drawn.getvalue()
