"""A finished grid as rows of cells."""

from functools import lru_cache
from itertools import pairwise

from runcard.ingest.document import Break, Cell, Line, Place
from runcard.ingest.pages.columns import without_leaders
from runcard.ingest.pages.geometry import Page, Rect, Word
from runcard.ingest.pages.grid import Grid, Slot
from runcard.ingest.pages.lines import (
    EXTRA_LEADING,
    SINGLE_SPACING,
    TextLine,
    breaks_word,
    group_lines,
    leading,
    to_line,
    upright,
    would_fit,
)

# Distances are in points.
WIDEST_PADDING = 6.0
FLUSH = 0.7

SCAN_LEADING = 2.1
"""A scan's word boxes hug the ink, so its lines seem further apart."""

Row = list[Cell]
"""The cells that start in one row."""


def place_of(box: Rect, page: Page) -> Place:
    width, height = page.width, page.height
    shares = _share(box.left, width), _share(box.top, height), _share(box.right, width), _share(box.bottom, height)
    return Place(page.number, box=shares)


@lru_cache(maxsize=1024)  # Rounding is slow, and cells have their sides in common.
def _share(part: float, whole: float) -> float:
    return 0.0 if part < 0 else 1.0 if part > whole else round(part / whole, 4)


def struck_text(words: list[Word]) -> str:
    struck = [word for word in words if word.struck]
    return " ".join(line.text for line in group_lines(struck)) if struck else ""


def to_rows(grid: Grid, page: Page) -> list[Row]:
    lines = {slot: _lines_of(slot, grid.ruled) for slot in grid.slots if slot.words}
    insets = [
        inset
        for slot, found in lines.items()
        for line in found
        if (inset := line.left - grid.xs[slot.col]) > 0 and not slot.words[0].turn
    ]
    # The tightest few lines may be overflowing ones.
    padding = min(sorted(insets)[len(insets) // 20], WIDEST_PADDING) if insets else 0
    vocabulary = {word.text.lower() for word in page.words}
    rows: list[Row] = [[] for _ in grid.ys[1:]]
    for slot in sorted(grid.slots, key=lambda slot: (slot.row, slot.col)):
        box = grid.box_of(slot)
        turned = bool(slot.words) and slot.words[0].turn % 2 == 1
        inner = Rect(0, 0, box.height, 0) if turned else box
        cell = Cell(
            lines=_text(lines[slot], inner, padding, vocabulary, page.scanned) if slot.words else [],
            place=place_of(box, page),
            struck=struck_text(slot.words) if slot.words else "",
            row=slot.row,
            col=slot.col,
            rowspan=slot.rowspan,
            colspan=slot.colspan,
            illegible=slot.illegible,
        )
        rows[slot.row].append(cell)
    return rows


def _lines_of(slot: Slot, ruled: bool) -> list[TextLine]:
    words = [word for word in slot.words if not word.struck]
    if not ruled:
        words = without_leaders(words)
    turned = [upright(word) for word in words if word.turn]
    return (
        group_lines(turned) + group_lines([word for word in words if not word.turn]) if turned else group_lines(words)
    )


def _text(lines: list[TextLine], box: Rect, padding: float, vocabulary: set[str], scanned: bool) -> list[Line]:
    text = [to_line(line, "hard", scanned) for line in lines[:1]]
    if len(lines) < 2:
        return text
    tightest = min(leading(before, line) for before, line in pairwise(lines))
    widest_leading = SCAN_LEADING if scanned else min(tightest, SINGLE_SPACING + EXTRA_LEADING) + EXTRA_LEADING
    for before, line in pairwise(lines):
        room = box.width - 2 * padding - before.width
        if abs(before.left - line.left) < FLUSH and abs(before.x - box.x) > 2 * FLUSH and box.left < before.left:
            room = min(room, box.right - padding - before.right)
        follows: Break = "soft"
        if would_fit(line, room) or leading(before, line) > widest_leading:
            follows = "hard"
        elif breaks_word(before, line, room, vocabulary):
            follows = "word"
        text.append(to_line(line, follows, scanned))
    return text
