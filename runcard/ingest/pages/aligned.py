"""Tables whose columns show only in how the text lines up."""

import re
from collections.abc import Iterator
from itertools import pairwise
from statistics import mean

from runcard.ingest.pages.columns import Phrases, gutters, is_leader, phrases_of, span_of
from runcard.ingest.pages.edges import Edge
from runcard.ingest.pages.geometry import Rect, bounds, overlap_across
from runcard.ingest.pages.grid import Grid, Slot
from runcard.ingest.pages.lines import BULLET, CAPTION, TextLine, leading
from runcard.ingest.pages.rows import LOOSEST_WRAP, Entry, group_rows

WIDEST_LEADING = 3.6
MOST_LONE_LINES = 6
MOST_HEADER_LINES = 8
PROSE_WORDS = 6
FULL_WIDTH = 0.8
"""The share of a table's width that a rule between rows covers."""

_TYPED_RULE = re.compile(r"[-_=+| ]{8,}")


def aligned_grids(lines: list[TextLine], rules: list[Edge]) -> list[Grid]:
    """The tables among one column's lines. `rules` are the page's level edges."""
    typed = [line for line in lines if line.words[0].text[0] in "-_=+" and _TYPED_RULE.fullmatch(line.text)]
    rules = rules + [Edge(line.y, line.left, line.right) for line in typed]
    rows = [phrases_of(line) for line in lines if line not in typed]
    grids = (_grid(block, rules) for block in _blocks(rows, rules))
    return [grid for grid in grids if grid]


def _blocks(rows: list[Phrases], rules: list[Edge]) -> Iterator[list[Phrases]]:
    """Runs of lines that have gaps in them, with the short lines that belong among them."""
    floor = start = 0
    while start < len(rows):
        if not _is_tabular(rows[start]):
            start += 1
            continue
        end = _reach_down(rows, start)
        if sum(len(row) > 1 for row in rows[start:end]) > 1:
            while start > floor and _heads(rows[start - 1], rows[start:end], rules):
                start -= 1
            yield rows[start:end]
            floor = end
        start = end


def _is_tabular(row: Phrases) -> bool:
    if len(row) < 2 or CAPTION.match(row[0].text):
        return False
    # Justified prose has even gaps between all its words.
    gaps = [after.left - before.right for before, after in pairwise(row)]
    stretched = max(gaps) < 1.6 * row[0].height and sum(phrase.text[0].islower() for phrase in row) > len(row) / 2
    return not stretched


def _reach_down(rows: list[Phrases], start: int) -> int:
    end = start + 1
    tabular = [rows[start]]
    for index in range(start + 1, len(rows)):
        row = rows[index]
        lead = leading(rows[index - 1][0], row[0])
        if lead > WIDEST_LEADING or index - end >= MOST_LONE_LINES or CAPTION.match(row[0].text):
            break
        if _is_tabular(row):
            if lead > LOOSEST_WRAP and len(tabular) > 2 and _disagrees(row, tabular[-3:]):
                break
            tabular.append(row)
            end = index + 1
            continue
        text = bounds(row)
        recent = tabular[-4:]
        crosses = any(sum(overlap_across(text, phrase) > 0 for phrase in other) > 1 for other in recent)
        box = bounds(phrase for other in recent for phrase in other)
        if crosses and text.width > box.width / 2 and (len(row[0].words) >= PROSE_WORDS or len(tabular) < 2):
            break
        inside = text.left > recent[-1][0].right or row[0].text[0].islower()
        if end == index and inside and not crosses and lead < LOOSEST_WRAP:
            end = index + 1
    return end


def _disagrees(row: Phrases, above: list[Phrases]) -> bool:
    """Whether a line runs across most of the gaps above it."""
    gaps = [(before.right, after.left) for other in above for before, after in pairwise(other)]
    return sum(any(p.left < low and high < p.right for p in row) for low, high in gaps) > 0.6 * len(gaps)


def _heads(row: Phrases, block: list[Phrases], rules: list[Edge]) -> bool:
    """Whether a line with no gaps is the top of the column heads under it."""
    line, below = bounds(row), block[0][0]
    box = bounds(phrase for other in block for phrase in other)
    if leading(row[0], below) > 2 or CAPTION.match(row[0].text) or _ruled_between(row[0], below, box, rules):
        return False
    labels = [other[0].right for other in block if len(other) > 1 and other[0].left < box.left + box.width / 8]
    return (
        bool(labels)
        and min(labels) < line.left
        and line.right < box.right + below.height
        and line.left > max(labels) - below.height
    )


def _ruled_between(above: Rect, below: Rect, box: Rect, rules: list[Edge]) -> bool:
    drawn = sum(
        max(0, min(rule.end, box.right) - max(rule.start, box.left)) for rule in rules if above.y < rule.at < below.y
    )
    return drawn > FULL_WIDTH * box.width and any(
        above.y < rule.at < below.y and rule.start < box.left + below.height < rule.end for rule in rules
    )


def _grid(block: list[Phrases], rules: list[Edge]) -> Grid | None:
    box = bounds(phrase for row in block for phrase in row)
    rules = [
        rule for rule in rules if box.top < rule.at < box.bottom and rule.start < box.right and box.left < rule.end
    ]
    ruled_off = [False] + [_ruled_between(a[0], b[0], box, rules) for a, b in pairwise(block)]
    xs = gutters([row for row in block if len(row) > 1])
    if not xs:
        return None
    entries = [Entry(row[0], _by_column(row, xs), ruled) for row, ruled in zip(block, ruled_off, strict=True)]
    heads = _header_size(entries)
    label_right = max((e.cells[0].right for e in entries[heads:] if 0 in e.cells and len(e.cells) > 1), default=xs[0])
    body = _ruled_rows(entries[heads:]) or group_rows(entries[heads:], label_right)
    if not _is_table(entries, len(body) + bool(heads), xs):
        return None
    rows = [[entry] for entry in entries[:heads]] + body
    ys = [box.top, *((a[-1].line.bottom + b[0].line.top) / 2 for a, b in pairwise(rows)), box.bottom]
    slots = _header_slots(entries[:heads], xs, rules)
    for index, row in enumerate(body, heads):
        slots += _row_slots(row, index, xs)
    grid = Grid([box.left, *xs, box.right], ys, slots, ruled=False)
    for index in reversed(range(1, heads)):
        if not any(slot.row == index for slot in slots):
            grid.drop_row(index)
    return grid


def _by_column(row: Phrases, xs: list[float]) -> dict[int, TextLine]:
    cells: dict[int, TextLine] = {}
    for phrase in (part for whole in row for part in _cut(whole, xs)):
        col = span_of(phrase, xs)[0]
        cells[col] = phrase.part(cells[col].words + phrase.words) if col in cells else phrase
    return cells


def _cut(phrase: TextLine, xs: list[float]) -> Phrases:
    """Neighbouring cells can come as close as a wide space."""
    first, last = span_of(phrase, xs)
    if first == last:
        return [phrase]
    parts = [[phrase.words[0]]]
    slack = phrase.height / 4
    for before, word in pairwise(phrase.words):
        wide = word.left - before.right > 1.4 * slack or not word.run or word.run != before.run
        if wide and not is_leader(word) and any(before.right - slack < x < word.left + slack for x in xs[first:last]):
            parts.append([])
        parts[-1].append(word)
    return [phrase.part(part) for part in parts] if len(parts) > last - first else [phrase]


def _header_size(entries: list[Entry]) -> int:
    """How many lines the column heads take: down to the first rule across the table, or the first figures."""
    top = entries[: MOST_HEADER_LINES + 1]
    data = next((i for i, e in enumerate(top) if 0 in e.cells and e.figures and (i or not e.line.bold)), None)
    ruled = [index for index, entry in enumerate(top) if entry.ruled_off]
    if data is not None:
        if early := [index for index in ruled if index <= data + 1]:
            return max([index for index in early if index <= data] or early)
        while data > 1 and list(top[data - 1].cells) == [0]:
            data -= 1
        return data
    return ruled[0] if ruled and ruled[0] <= len(entries) / 2 else 0


def _ruled_rows(entries: list[Entry]) -> list[list[Entry]]:
    """The rows, if a rule stands between each and the next; otherwise nothing."""
    rows: list[list[Entry]] = []
    for entry in entries:
        if entry.ruled_off or not rows:
            rows.append([])
        rows[-1].append(entry)
    grouped = any(sum(0 in entry.cells and bool(entry.figures) for entry in row) > 1 for row in rows)
    return rows if len(rows) > 2 and not grouped else []


def _is_table(entries: list[Entry], rows: int, xs: list[float]) -> bool:
    full = [entry for entry in entries if len(entry.cells) > 1]
    phrases = [phrase for entry in full for phrase in entry.cells.values()]
    if (
        rows < 2
        or len(full) < 2
        or sum(phrase.words[0].text in BULLET and len(phrase.words) > 1 for phrase in phrases) > len(phrases) / 4
    ):
        return False
    if sum(len(set(span_of(phrase, xs))) > 1 for phrase in phrases) > len(phrases) / 4:
        return False
    # A form's labels, and the headings that hang beside a policy's paragraphs, read better as lines.
    if (
        sum(":" in entry.cells[0].text for entry in full if 0 in entry.cells) > len(full) / 2
        and not any(entry.ruled_off or 0 not in entry.cells and len(entry.cells) > 1 for entry in entries)
        and (len(xs) == 1 or ":" in full[0].line.text)
    ):
        return False
    ruled = any(entry.ruled_off for entry in entries)
    if len(xs) > 1:
        return ruled or len(full) > 2 or all(len(entry.cells) > len(xs) for entry in full)
    contents = any(is_leader(word) for phrase in phrases for word in phrase.words[1:])
    wordy = max(mean(len(entry.cells[col].words) for entry in full) for col in (0, 1)) >= PROSE_WORDS
    return rows > 2 and len(full) > 2 and (ruled or not (wordy or contents))


def _header_slots(entries: list[Entry], xs: list[float], rules: list[Edge]) -> list[Slot]:
    """Stack the lines of each column head. One that covers several columns stays above their own heads."""
    slots: list[Slot] = []
    lowest: dict[int, Slot] = {}
    for row, entry in enumerate(entries):
        below = entries[row + 1].line.y if row + 1 < len(entries) else entry.line.y
        for phrase in entry.cells.values():
            first, last = _head_span(phrase, entry, xs, [rule for rule in rules if phrase.y < rule.at < below])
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
        slot.row = max((other.row + other.rowspan for other in over), default=0)
        slot.rowspan = end - slot.row
    return slots


def _head_span(phrase: TextLine, entry: Entry, xs: list[float], rules: list[Edge]) -> tuple[int, int]:
    """A head covers the columns of the short rule under it, or else those that it touches."""
    first, last = span_of(phrase, xs)
    for rule in rules:
        over = [other for other in entry.cells.values() if rule.start < other.x < rule.end]
        if over == [phrase] and rule.start > xs[0] - 3 * phrase.height:
            inset = 1.5 * phrase.height
            start, end = span_of(TextLine(rule.start + inset, 0, rule.end - inset, 0, []), xs)
            return min(first, start), max(last, end)
    return first, last


def _row_slots(row: list[Entry], index: int, xs: list[float]) -> list[Slot]:
    slots: list[Slot] = []
    phrases = [(col, phrase) for entry in row for col, phrase in entry.cells.items()]
    starts = {col for col, _ in phrases}
    for col, phrase in sorted(phrases, key=lambda item: item[0]):
        if not slots or slots[-1].col != col:
            slots.append(Slot(index, col))
        last = min([span_of(phrase, xs)[1]] + [start - 1 for start in starts if start > col])
        slots[-1].colspan = max(slots[-1].colspan, last - col + 1)
        slots[-1].words += phrase.words
    return slots
