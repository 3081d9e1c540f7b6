"""Charts, whose axes, bars and labels line up as a table's cells do."""

from collections import Counter
from itertools import groupby, pairwise

from runcard.ingest.pages.geometry import Page
from runcard.ingest.pages.grid import Grid

FEWEST_CURVES = 5
FEWEST_TICKS = 5
FEWEST_LABELS = 3
SPARSE = 0.6


def is_chart(grid: Grid, page: Page) -> bool:
    box = grid.box
    filled = [slot for slot in grid.slots if slot.words]
    sparse = len(filled) < SPARSE * (len(grid.xs) - 1) * (len(grid.ys) - 1)
    worded = [slot for slot in filled if any(letter.isalpha() for word in slot.words for letter in word.text)]
    if sparse and not worded and grid.ruled:
        return True
    curves = sum(box.holds(figure.x, figure.y) for figure in page.figures)
    if curves < FEWEST_CURVES:
        return False
    # A badge on a card is curves too, so a labelled grid stays a table.
    labels, heads = sum(slot.col == 0 for slot in worded), Counter(slot.row for slot in worded)
    labelled = labels >= max(FEWEST_LABELS, (len(grid.ys) - 1) / 3) and max(heads.values()) >= FEWEST_LABELS
    return _has_axis(grid) or (sparse and curves > len(filled) / 2 and not labelled)


def _has_axis(grid: Grid) -> bool:
    """Whether numbers fall in even steps down the first column."""
    words = sorted((word for slot in grid.slots if slot.col == 0 for word in slot.words), key=lambda word: word.top)
    texts = [word.text.strip("$%").replace(",", "") for word in words]
    ticks = [int(text) for text in texts if text.isdecimal() and len(text) < 9]
    steps = [upper - lower for upper, lower in pairwise(ticks)]
    return any(step > 0 and len(list(same)) >= FEWEST_TICKS - 1 for step, same in groupby(steps))
