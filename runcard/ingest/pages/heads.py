"""Column heads that no rules enclose: which columns each one covers."""

from bisect import bisect_right
from itertools import pairwise

from runcard.ingest.pages.columns import COLUMN_GAP, Phrases, pieces, span_of
from runcard.ingest.pages.edges import Edge
from runcard.ingest.pages.geometry import Rect, Word
from runcard.ingest.pages.grid import Grid, Slot
from runcard.ingest.pages.lines import CAPTION, TextLine, group_lines, leading
from runcard.ingest.pages.rows import Entry

# Distances are in ems.
FARTHEST_HEAD = 3.5
HEAD_LEADING = 1.75
HEAD_OVERHANG = 1.0
OFF_CENTRE = 1.0
FARTHEST_GROUP = 1.2

MOST_HEAD_LINES = 4

Span = tuple[int, int]
"""The first and the last column."""


def add_heads(grid: Grid, words: list[Word], ceiling: float) -> bool:
    """Make first rows of the free `words` below `ceiling` that stand over the grid's columns."""
    box = grid.box
    above = [w for w in words if ceiling < w.bottom and w.top < box.top and box.left < w.right and w.left < box.right]
    if not above or len(_top_row(grid)) < 2:
        return False
    added = _add_turned_heads(grid, [word for word in above if word.turn]) or _add_column_heads(grid, above)
    used = set(map(id, grid.words)) if added else set()
    return _add_group_heads(grid, [word for word in above if id(word) not in used]) or added


def _top_row(grid: Grid) -> list[Slot]:
    return sorted((slot for slot in grid.slots if slot.row == 0), key=lambda slot: slot.col)


def _add_row(grid: Grid, top: float, slots: list[Slot]) -> None:
    for slot in grid.slots:
        slot.row += 1
    grid.ys.insert(0, top)
    grid.slots += slots


def _add_if_most(grid: Grid, heads: dict[int, list[Word]]) -> bool:
    """`heads` are by position in the top row."""
    top_row = _top_row(grid)
    if len(heads) < max(2, 0.6 * len(top_row)):
        return False
    slots = [Slot(0, slot.col, 1, slot.colspan, heads.get(index, [])) for index, slot in enumerate(top_row)]
    _add_row(grid, min(word.top for words in heads.values() for word in words), slots)
    return True


def _add_turned_heads(grid: Grid, words: list[Word]) -> bool:
    xs = [grid.xs[slot.col] for slot in _top_row(grid)[1:]]
    columns: dict[int, list[Word]] = {}
    for word in words:
        columns.setdefault(bisect_right(xs, (word.left + word.right) / 2), []).append(word)
    near = {
        index: found
        for index, found in columns.items()
        if any(grid.ys[0] - word.bottom < FARTHEST_HEAD * (word.right - word.left) for word in found)
    }
    return _add_if_most(grid, near)


def _add_column_heads(grid: Grid, words: list[Word]) -> bool:
    xs = [grid.xs[slot.col] for slot in _top_row(grid)[1:]]
    heads: dict[int, list[Word]] = {}
    below = None
    for line in reversed(group_lines(words)[-MOST_HEAD_LINES:]):
        near = leading(line, below) < HEAD_LEADING if below else grid.ys[0] - line.bottom < FARTHEST_HEAD * line.height
        placed = _over_columns(line, xs) if near else None
        if not placed or (below and len(placed) == 1 and line.height > 1.2 * below.height):
            break
        if len(placed) == 1 and len(heads) > 1 and 0 in placed and len(line.words) > 1:
            break
        if len(heads) > len(placed) and _group_slots(grid, line):
            break
        for index, found in placed.items():
            heads.setdefault(index, []).extend(found)
        below = line
    return _add_if_most(grid, heads)


def _is_plain(line: TextLine) -> bool:
    return not (CAPTION.match(line.text) or line.text.endswith(":") or any(word.turn for word in line.words))


def _over_columns(line: TextLine, xs: list[float]) -> dict[int, list[Word]] | None:
    """The line's words by column, unless it runs across them as a title or a sentence does."""
    if not _is_plain(line):
        return None
    placed: dict[int, list[Word]] = {}
    for phrase in (piece for whole in line.phrases(COLUMN_GAP) for piece in pieces(whole, xs)):
        inset = min(HEAD_OVERHANG * line.height, phrase.width / 2)
        col = bisect_right(xs, phrase.left + inset)
        if col != bisect_right(xs, phrase.right - inset):
            return None
        placed.setdefault(col, []).extend(phrase.words)
    return placed


def _add_group_heads(grid: Grid, words: list[Word]) -> bool:
    line = group_lines(words)[-1] if words else None
    if line and grid.ys[0] - line.bottom < FARTHEST_GROUP * line.height and (slots := _group_slots(grid, line)):
        _add_row(grid, line.top, slots)
        return True
    return False


def _group_slots(grid: Grid, line: TextLine) -> list[Slot]:
    phrases = line.phrases(2 * COLUMN_GAP)
    columns = [Rect(left, 0, right, 0) for left, right in pairwise(grid.xs)]
    plain = _is_plain(line) and ":" not in line.text
    spans = plain and _group_spans(phrases, grid.xs[1:-1], columns, ruled=True)
    return [Slot(0, a, 1, b - a + 1, phrase.words) for phrase, (a, b) in zip(phrases, spans or [], strict=False)]


def _group_spans(phrases: Phrases, xs: list[float], columns: list[Rect], ruled: bool) -> list[Span] | None:
    """The columns under each of several heads, if the heads share out all the columns after the labels.

    Either each head is centred on its group, or each starts where its group does.
    """
    if not 2 <= len(phrases) < len(columns) - 1:
        return None
    slack = OFF_CENTRE * phrases[0].height
    touched = [span_of(phrase, xs) for phrase in phrases]
    starts = [first for first, _ in touched]
    if starts[0] == 1 and all(abs(p.left - columns[col].left) < slack for p, col in zip(phrases, starts, strict=True)):
        spans = [(first, following - 1) for first, following in pairwise([*starts, len(columns)])]
        if all(last >= reach for (_, last), (_, reach) in zip(spans, touched, strict=True)):
            return spans
    # Without rules, only the text shows how wide a column is.
    slack *= 1 if ruled else 2
    for start in (1, 0, 2):
        spans = []
        for phrase, (_, reach) in zip(phrases, touched, strict=True):
            if start > reach:
                break
            left = columns[start].left
            off, last = min((abs((left + c.right) / 2 - phrase.x), col) for col, c in enumerate(columns[reach:], reach))
            if off > slack:
                break
            spans.append((start, last))
            start = last + 1
        if len(spans) == len(phrases) and start == len(columns):
            return spans
    return None


def header_slots(entries: list[Entry], xs: list[float], rules: list[Edge], columns: list[Rect]) -> list[Slot]:
    """Stack the lines of each column head. One that covers several columns stays above their own heads."""
    slots: list[Slot] = []
    lowest: dict[int, Slot] = {}
    for row, entry in enumerate(entries):
        below = entries[row + 1].line.y if row + 1 < len(entries) else entry.line.y
        phrases = list(entry.cells.values())
        spans = [_head_span(p, entry, xs, [rule for rule in rules if p.y < rule.at < below]) for p in phrases]
        if row == 0 and len(entries) > 1 and len(phrases) <= len(entries[1].cells) / 2:
            spans = _group_spans(phrases, xs, columns, ruled=False) or spans
        for phrase, (first, last) in zip(phrases, spans, strict=True):
            above = lowest.get(first)
            if above and (above.col, above.colspan) == (first, last - first + 1):
                above.words += phrase.words
                above.rowspan = row - above.row + 1
            elif above and above.row + above.rowspan > row:
                above.words += phrase.words
            else:
                slots.append(Slot(row, first, 1, last - first + 1, list(phrase.words)))
                lowest |= dict.fromkeys(range(first, last + 1), slots[-1])
    for slot in slots:
        # Each head reaches up to the one above it, and the lowest ones down to the body.
        cols = range(slot.col, slot.col + slot.colspan)
        end = len(entries) if all(lowest[col] is slot for col in cols) else slot.row + slot.rowspan
        over = [o for o in slots if o.row < slot.row and o.col < cols.stop and cols.start < o.col + o.colspan]
        slot.row = min(max((other.row + other.rowspan for other in over), default=0), end - 1)
        slot.rowspan = end - slot.row
    return slots


def _head_span(phrase: TextLine, entry: Entry, xs: list[float], rules: list[Edge]) -> Span:
    """A head covers the columns of the short rule under it, or else those that it touches."""
    first, last = span_of(phrase, xs)
    for rule in rules:
        over = [other for other in entry.cells.values() if rule.start < other.x < rule.end]
        if over == [phrase] and rule.start > xs[0] - 3 * phrase.height:
            inset = 1.5 * phrase.height
            start, end = span_of(TextLine(rule.start + inset, 0, rule.end - inset, 0, []), xs)
            return min(first, start), max(last, end)
    return first, last
