"""Small PDFs for tests, drawn in points from the top left, and what the reader makes of them."""

import io
from itertools import accumulate

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from runcard.ingest.document import Paragraph, Table
from runcard.ingest.options import ReadOptions
from runcard.ingest.pdf import read_pdf

WIDTH, HEIGHT = 612, 792
XS = (72, 172, 292, 412)
LEADING = 12
CARD = [
    ["Alarm", "Engines", "Ladders"],
    ["1st", "Avon", "Barre"],
    ["2nd", "Canton", "Dover"],
    ["3rd", "Easton", "Groton"],
]
PROSE = "The first officer to arrive shall take command and give a report that covers the building and the fire."

pdfmetrics.registerFont(TTFont("Vera", "Vera.ttf"))
pdfmetrics.registerFont(TTFont("Vera-Bold", "VeraBd.ttf"))


class Pdf:
    def __init__(self, **settings):
        self.file = io.BytesIO()
        self.canvas = Canvas(self.file, pagesize=(WIDTH, HEIGHT), **settings)

    def text(self, x, y, text, font="Helvetica", size=10, color=(0, 0, 0), centred=False):
        """`y` is the first baseline. Returns where the last line ends."""
        self.canvas.setFont(font, size)
        self.canvas.setFillColorRGB(*color)
        draw = self.canvas.drawCentredString if centred else self.canvas.drawString
        for index, line in enumerate(text.split("\n")):
            draw(x, HEIGHT - y - index * LEADING, line)
        return x + pdfmetrics.stringWidth(line, font, size)

    def turned(self, x, y, degrees, text, **style):
        self.canvas.saveState()
        self.canvas.translate(x, HEIGHT - y)
        self.canvas.rotate(degrees)
        self.text(0, HEIGHT, text, **style)
        self.canvas.restoreState()

    def line(self, x0, y0, x1, y1):
        self.canvas.line(x0, HEIGHT - y0, x1, HEIGHT - y1)

    def fill(self, left, top, right, bottom, color):
        self.canvas.setFillColorRGB(*color)
        self.canvas.rect(left, HEIGHT - bottom, right - left, bottom - top, stroke=0, fill=1)

    def rules(self, xs, ys, walls=slice(None), floors=slice(None)):
        for x in xs[walls]:
            self.line(x, ys[0], x, ys[-1])
        for y in ys[floors]:
            self.line(xs[0], y, xs[-1], y)

    def cells(self, rows, top=120, xs=XS, padding=8):
        """The text of a table, one cell after another. Returns the lines between its rows."""
        heights = (padding + LEADING * max(cell.count("\n") + 1 for cell in row) for row in rows)
        ys = list(accumulate(heights, initial=top))
        for y, row in zip(ys, rows, strict=False):
            for x, cell in zip(xs, row, strict=False):
                self.text(x + 4, y + 13, cell)
        return ys

    def table(self, rows, top=120, xs=XS, **drawn):
        ys = self.cells(rows, top, xs)
        self.rules(xs, ys, **drawn)
        return ys

    def next_page(self):
        self.canvas.showPage()

    def data(self):
        if not self.file.getvalue():
            self.canvas.save()
        return self.file.getvalue()

    def read(self):
        return read(self.data())


def read(data, **options):
    return read_pdf(data, ReadOptions(**{"ocr": "never", **options}))


def tables(content):
    return [block for block in content.blocks if isinstance(block, Table)]


def grids(content):
    """Each table as rows of text. A cell that spans stands at its top left."""
    found = []
    for table in tables(content):
        rows = max(cell.row + cell.rowspan for cell in table.cells)
        cols = max(cell.col + cell.colspan for cell in table.cells)
        texts = {(cell.row, cell.col): cell.text for cell in table.cells}
        found.append([[texts.get((row, col), "") for col in range(cols)] for row in range(rows)])
    return found


def cell(content, start):
    (found,) = [cell for table in tables(content) for cell in table.cells if cell.text.startswith(start)]
    return found


def paragraphs(content):
    return [(block.kind, block.text) for block in content.blocks if isinstance(block, Paragraph)]
