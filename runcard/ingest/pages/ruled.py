"""Tables whose cells are drawn: from a frame of edges to a grid with its words."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise

from runcard.ingest.pages.edges import SNAP, Edge, Frame
from runcard.ingest.pages.geometry import Rect, Word, bounds
from runcard.ingest.pages.grid import Grid, Slot
from runcard.ingest.pages.spans import slots_between

# Distances are in points.
SLIVER = 9.0
"""An empty row or column narrower than this is a thick or double rule."""
PADDING = 7.0
TALLEST_WORD = 72.0

WALL_SHARE = 0.6
"""The share of a cell's side that a rule must cover to divide it from its neighbour."""
MOST_SLOTS = 20_000


def ruled_grid(frame: Frame, words: list[Word], ink: list[Rect]) -> Grid | None:
    """The frame's cells, holding those of `words` that stand in it."""
    box = frame.box
    xs = _positions([edge.at for edge in frame.upright], box.left, box.right)
    ys = _positions([edge.at for edge in frame.level], box.top, box.bottom)
    if not 2 <= (len(xs) - 1) * (len(ys) - 1) <= MOST_SLOTS:
        return None
    walls, floors = _walls(frame.upright, xs, ys), _walls(frame.level, ys, xs)
    grid = Grid(
        xs, ys, list(slots_between(walls, floors)), open_top=not any(floors[0]), open_bottom=not any(floors[-1])
    )
    top, bottom = box.top - TALLEST_WORD, box.bottom
    _fill(grid, [word for word in words if top < word.top < bottom or word.turn or word.clip], ink)
    _drop_idle_lanes(grid)
    return grid


def _positions(values: list[float], low: float, high: float) -> list[float]:
    """Where the lines of division are. A side with no border is closed where the crossing rules end."""
    positions: list[float] = []
    for value in sorted(values):
        if not positions or value - positions[-1] > SNAP:
            positions.append(value)
    if positions[0] - low > 2 * SNAP:
        positions.insert(0, low)
    if high - positions[-1] > 2 * SNAP:
        positions.append(high)
    return positions


def _walls(edges: list[Edge], positions: list[float], crossings: list[float]) -> list[list[bool]]:
    """For each line of division, whether it is drawn between each pair of crossing lines."""
    drawn = [[False] * (len(crossings) - 1) for _ in positions]
    for edge in edges:
        line = drawn[bisect_right(positions, edge.at) - 1]
        first = max(bisect_right(crossings, edge.start) - 1, 0)
        for index in range(first, min(bisect_left(crossings, edge.end), len(line))):
            low, high = crossings[index], crossings[index + 1]
            whole = edge.start <= low and high <= edge.end
            if whole or min(high, edge.end) - max(low, edge.start) >= WALL_SHARE * (high - low):
                line[index] = True
    return drawn


def _runs(words: list[Word]) -> Iterator[list[Word]]:
    run: list[Word] = []
    for word in words:
        if run and (not word.run or word.run != run[-1].run):
            yield run
            run = []
        run.append(word)
    if run:
        yield run


def _fill(grid: Grid, words: list[Word], ink: list[Rect]) -> None:
    """Put each run of words in one cell, so that text which overflows stays whole."""
    at = {
        (row, col): slot
        for slot in grid.slots
        for row in range(slot.row, slot.row + slot.rowspan)
        for col in range(slot.col, slot.col + slot.colspan)
    }

    def slot_at(x: float, y: float) -> Slot | None:
        return at.get((bisect_right(grid.ys, y) - 1, bisect_right(grid.xs, x) - 1))

    for run in _runs(words):
        box = _visible(run)
        y = box.y
        first, last = slot_at(box.left + 1, y), slot_at(box.right - 1, y)
        slot = first if first and first is last else slot_at(box.x, y)
        if first is not last and run[0].run and not run[0].turn:
            # A row typed as one string has a space at every rule that it crosses.
            crossed = [x for x in grid.xs if box.left + 1 < x < box.right - 1]
            spaced = crossed and all(any(a.right <= x <= b.left for a, b in pairwise(run)) for x in crossed)
            if spaced and not run[0].clip:
                parts = [slot_at((word.left + word.right) / 2, y) for word in run]
                if all(parts) and (len(crossed) > 1 or _starts_cell(run, crossed[0])):
                    for word, part in zip(run, filter(None, parts), strict=True):
                        part.words.append(word)
                    continue
            if first and box.left - grid.xs[first.col] < PADDING < grid.xs[first.col + first.colspan] - box.left:
                slot = first
            elif last and grid.xs[last.col + last.colspan] - box.right < PADDING < box.right - grid.xs[last.col]:
                slot = last
        if slot:
            slot.words += run
    for mark in ink:
        if slot := slot_at(mark.x, mark.y):
            slot.illegible = True


def _starts_cell(run: list[Word], x: float) -> bool:
    """Whether the space over a rule is wider than a plain one."""
    return any(a.right <= x <= b.left and b.left - a.right > 0.4 * (b.bottom - b.top) for a, b in pairwise(run))


def _visible(run: list[Word]) -> Rect:
    """The part of a run that shows; for one that is wholly cut off, the nearest part of its window."""
    first = run[0]
    box, clip = bounds(run) if len(run) > 1 else Rect(first.left, first.top, first.right, first.bottom), first.clip
    if not clip:
        return box
    inset = min(SNAP, clip.width / 2, clip.height / 2)
    left, right = (min(max(x, clip.left + inset), clip.right - inset) for x in (box.left, box.right))
    top, bottom = (min(max(y, clip.top + inset), clip.bottom - inset) for y in (box.top, box.bottom))
    return Rect(left, top, right, bottom)


def _drop_idle_lanes(grid: Grid) -> None:
    """Remove slivers with no text of their own, and lines of division that divide nothing."""
    for col in reversed(range(len(grid.xs) - 1)):
        thin = grid.xs[col + 1] - grid.xs[col] < SLIVER
        if not any(not thin or (slot.words and slot.colspan == 1) for slot in grid.slots if slot.col == col):
            grid.drop_column(col)
    for row in reversed(range(len(grid.ys) - 1)):
        thin = grid.ys[row + 1] - grid.ys[row] < SLIVER
        if not any(not thin or (slot.words and slot.rowspan == 1) for slot in grid.slots if slot.row == row):
            grid.drop_row(row)
