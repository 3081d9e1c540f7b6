"""Tables whose columns show only in how the text lines up."""

from itertools import pairwise
from statistics import mean

from runcard.ingest.pages.columns import NUMBER, Phrases, gutters, is_leader, phrases_of, span_of
from runcard.ingest.pages.edges import Edge
from runcard.ingest.pages.geometry import Rect, bounds
from runcard.ingest.pages.grid import Grid, Slot
from runcard.ingest.pages.heads import header_slots
from runcard.ingest.pages.lines import BULLET, TextLine, leading
from runcard.ingest.pages.rows import INTERLEAVED, Entry, group_rows
from runcard.ingest.pages.stretches import PROSE_WORDS, ruled_between, tabular_stretches
from runcard.patterns import compiled

MOST_HEADER_LINES = 8
TAB_EMS = 4.0

_TYPED_RULE = compiled(r"[-_=+| ]{8,}")


def aligned_grids(lines: list[TextLine], rules: list[Edge]) -> list[Grid]:
    """The tables among one column's lines. `rules` are the page's level edges."""
    typed = list(filter(is_typed_rule, lines))
    rules = rules + [Edge(line.y, line.left, line.right) for line in typed]
    rows = [phrases_of(line) for line in lines if line not in typed]
    grids = (_grid(block, rules) for block in tabular_stretches(rows, rules))
    return [grid for grid in grids if grid]


def is_typed_rule(line: TextLine) -> bool:
    return line.words[0].text[0] in "-_=+" and bool(_TYPED_RULE.fullmatch(line.text))


def _grid(block: list[Phrases], rules: list[Edge]) -> Grid | None:
    box = bounds(phrase for row in block for phrase in row)
    rules = [
        rule for rule in rules if box.top < rule.at < box.bottom and rule.start < box.right and box.left < rule.end
    ]
    ruled_off = [False] + [ruled_between(a[0], b[0], box, rules) for a, b in pairwise(block)]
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
    slots = header_slots(entries[:heads], xs, rules, _extents(entries[max(heads - 1, 0) :], xs, box))
    for index, row in enumerate(body, heads):
        slots += _row_slots(row, index, xs)
    grid = Grid([box.left, *xs, box.right], ys, slots, ruled=False)
    for index in reversed(range(1, heads)):
        if not any(slot.row == index for slot in slots):
            grid.drop_row(index)
    grid.settle()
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
        wide = wide or bool(NUMBER.fullmatch(before.text) and NUMBER.fullmatch(word.text))
        if wide and not is_leader(word) and any(before.right - slack < x < word.left + slack for x in xs[first:last]):
            parts.append([])
        parts[-1].append(word)
    return [phrase.part(part) for part in parts] if len(parts) > last - first else [phrase]


def _header_size(entries: list[Entry]) -> int:
    """How many lines the column heads take: down to the first rule across the table, or the first figures."""
    top = entries[: MOST_HEADER_LINES + 1]
    data = next((i for i, e in enumerate(top) if e.figures and _is_labelled(top, i) and (i or not e.line.bold)), None)
    ruled = [index for index, entry in enumerate(top) if entry.ruled_off]
    if data is not None:
        # Rows of words may come before the first figures. They have labels, and are not set like the heads.
        worded = [i for i, e in enumerate(top[:data]) if 0 in e.cells and len(e.cells) > 2 and not _is_bold(e)]
        if worded and _is_bold(top[0]) and 0 in top[0].cells and all(map(_is_bold, top[: worded[0]])):
            return worded[0]
        if early := [index for index in ruled if index <= data + 1]:
            return max([index for index in early if index <= data] or early)
        while data > 1 and list(top[data - 1].cells) == [0]:
            data -= 1
        return data
    if ruled and ruled[0] <= len(entries) / 2:
        return ruled[0]
    # Heads over groups of columns, and under them a head for each.
    few, all_columns = entries[0].cells, entries[1].cells
    return 2 if 0 not in few and 0 in all_columns and 1 < len(few) <= len(all_columns) / 2 < len(entries) else 0


def _is_bold(entry: Entry) -> bool:
    return all(phrase.bold for phrase in entry.cells.values())


def _is_labelled(entries: list[Entry], index: int) -> bool:
    """A label of two lines may straddle the line of its figures."""
    entry, above = entries[index], entries[index - 1]
    straddled = index > 1 and list(above.cells) == [0] and leading(above.line, entry.line) < INTERLEAVED
    return straddled or 0 in entry.cells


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
    ruled = any(entry.ruled_off for entry in entries)
    if not ruled and _reads_as_lines(full, xs):
        return False
    if len(xs) > 1:
        return ruled or len(full) > 2 or all(len(entry.cells) > len(xs) for entry in full)
    contents = any(is_leader(word) for phrase in phrases for word in phrase.words[1:])
    wordy = max(mean(len(entry.cells[col].words) for entry in full) for col in (0, 1)) >= PROSE_WORDS
    return rows > 2 and len(full) > 2 and (ruled or not (wordy or contents))


def _reads_as_lines(full: list[Entry], xs: list[float]) -> bool:
    """A form's labels, the headings that hang beside a policy's paragraphs, and counts before the things counted."""
    if any(0 not in entry.cells for entry in full):
        return False
    if len(xs) == 1 and all(entry.cells[0].text in ("-", "–", "*") for entry in full):
        return True
    if sum(":" in entry.cells[0].text for entry in full) > len(full) / 2:
        return len(xs) == 1 or ":" in full[0].line.text
    return len(xs) == 1 and all(
        count.text.isdigit() and thing.text[0].isalpha() and thing.left - count.right < TAB_EMS * count.height
        for count, thing in (entry.cells.values() for entry in full)
    )


def _extents(entries: list[Entry], xs: list[float], box: Rect) -> list[Rect]:
    """Where the text of each column stands."""
    columns: list[list[Rect]] = [[] for _ in range(len(xs) + 1)]
    for col, phrase in (item for entry in entries for item in entry.cells.items()):
        if span_of(phrase, xs) == (col, col):
            columns[col].append(phrase)
    sides = pairwise([box.left, *xs, box.right])
    return [bounds(found or [Rect(left, 0, right, 0)]) for found, (left, right) in zip(columns, sides, strict=True)]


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
