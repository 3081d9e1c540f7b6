"""A made-up run card as a PDF, its next revision, and a document with areas and response modes."""

import io

from reportlab.lib.pagesizes import landscape, letter
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import Paragraph, SimpleDocTemplate, Spacer, Table

UNCLEAR = "TBD"
ROWS = [
    ["Alarm", "Engine", "Engine", "Ladder", "Cover Engine"],
    ["1st Alarm", "Engine 1", "Engine 2", "Ladder 1", "Wexcombe"],
    ["2nd Alarm", "Wexcombe", "Dunmarrow", "Ashgill", "Pellham"],
    ["3rd Alarm", "Pellham", "Dunmarrow", UNCLEAR, "Ashgill"],
]
WIDTH, HEIGHT = landscape(letter)
COLUMN_POINTS = 120


def with_cell(row, col, text, rows=ROWS):
    return [[text if (r, c) == (row, col) else cell for c, cell in enumerate(cells)] for r, cells in enumerate(rows)]


def card_pdf(rows=ROWS, *, incident="Structure Fire", password=None):
    styles, file = getSampleStyleSheet(), io.BytesIO()
    style = [("GRID", (0, 0), (-1, -1), 0.75, "black"), ("FONTNAME", (0, 0), (-1, 0), "Helvetica-Bold")]
    story = [
        Paragraph("Larkfield Fire Department", styles["Title"]),
        Paragraph(incident, styles["Heading2"]),
        Spacer(1, 6),
        Table(rows, COLUMN_POINTS, 28, style=style),
    ]
    SimpleDocTemplate(file, pagesize=(WIDTH, HEIGHT), invariant=True, encrypt=password).build(story)
    return file.getvalue()


CARD = card_pdf()
REVISED = card_pdf(with_cell(2, 3, "Thornbury"))
DISTRICTS = """\
# Larkfield Fire Department

## Structure Fire, Box 11

| Alarm | Engine | Ambulance |
|---|---|---|
| 1st Alarm | 2 | 1 |
| 2nd Alarm | 2 | |

## Structure Fire, Box 12

| Alarm | Engine | Ambulance |
|---|---|---|
| 1st Alarm | 3 | 1 if people are trapped |
| 2nd Alarm | 1 | |

## Response modes

| Priority | First due | All other units |
|---|---|---|
| Bravo | Hot | Cold |
| Delta | Hot | Hot |
"""
