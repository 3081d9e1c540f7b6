"""Row labels that stand to the left of a table's rules."""

from bisect import bisect_right

from runcard.ingest.pages.geometry import Word
from runcard.ingest.pages.grid import Grid, Slot
from runcard.ingest.pages.lines import group_lines

FARTHEST_EMS = 10
LONGEST_LABEL = 6
"""In words. More is a paragraph that flows beside the table."""
LABELLED_SHARE = 0.7


def add_labels(grid: Grid, words: list[Word], wall: float) -> bool:
    """Make a first column of the free `words` to the right of `wall`, if they keep to the grid's rows."""
    box = grid.box
    beside = [w for w in words if wall <= w.left and w.right <= box.left + 1 and box.top < w.bottom - 1 < box.bottom]
    labels: dict[int, list[Word]] = {}
    for line in group_lines([word for word in beside if not word.turn]):
        row = bisect_right(grid.ys, line.top + line.height / 3) - 1
        astride = row < 0 or grid.ys[row + 1] < line.bottom - line.height / 3
        if astride or box.left - line.right > FARTHEST_EMS * line.height:
            return False
        labels.setdefault(row, []).extend(line.words)
    rows = len(grid.ys) - 1
    if len(labels) < max(2, LABELLED_SHARE * rows):
        return False
    if any(len(label) > LONGEST_LABEL or label[0].text[0].islower() for label in labels.values()):
        return False
    for slot in grid.slots:
        slot.col += 1
    grid.xs.insert(0, min(word.left for label in labels.values() for word in label))
    grid.slots += [Slot(row, 0, words=labels.get(row, [])) for row in range(rows)]
    return True
