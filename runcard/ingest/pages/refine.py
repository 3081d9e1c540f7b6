"""Divisions that a ruled table leaves undrawn."""

from bisect import bisect_right
from collections import Counter
from itertools import pairwise

from runcard.ingest.pages.columns import gutters, is_number, phrases_of, pieces
from runcard.ingest.pages.geometry import Word, bounds
from runcard.ingest.pages.grid import Grid, Slot
from runcard.ingest.pages.lines import group_lines, leading, would_fit
from runcard.ingest.pages.rows import Entry, group_rows

# Distances are in ems.
OWN_ROW_LEADING = 1.6


def refine(grid: Grid) -> None:
    for col in reversed(range(len(grid.xs) - 1)):
        _divide_column(grid, col)
    for slot in [slot for slot in grid.slots if slot.colspan > 1 and len(slot.words) > 1]:
        _part_across(grid, slot)
    rows: dict[int, list[Slot]] = {}
    for slot in grid.slots:
        if slot.rowspan == 1 and slot.words:
            rows.setdefault(slot.row, []).append(slot)
    for row in sorted(rows, reverse=True):
        _divide_row(grid, row, rows[row])
    for slot in [slot for slot in grid.slots if slot.rowspan > 1 and len(slot.words) > 1]:
        _part_down(grid, slot)


def _divide_column(grid: Grid, col: int) -> None:
    """Columns of figures may share one ruled column."""
    words = [word for slot in grid.slots if slot.col == col and slot.colspan == 1 for word in slot.words]
    if sum(word.text[-1].isdigit() or word.text[-1] in "%)" for word in words) < 3:
        return
    rows = [phrases_of(line) for line in group_lines(words)]
    divided = [row for row in rows if len(row) > 1]
    if sum(is_number(row[-1]) for row in divided) < max(3, 0.6 * len(rows)):
        return
    for x in reversed(gutters(divided)):
        grid.xs.insert(col + 1, x)
        for slot in grid.slots:
            slot.colspan += slot.col <= col < slot.col + slot.colspan
            slot.col += slot.col > col


def _part_across(grid: Grid, slot: Slot) -> None:
    """Part a wide cell whose text stands in separate columns, as when shading hides the rules of a row."""
    if any(word.turn for word in slot.words):
        return
    inner = grid.xs[slot.col + 1 : slot.col + slot.colspan]
    groups: list[Slot] = []
    phrases = [phrase for line in group_lines(slot.words) for phrase in pieces(line, inner)]
    for phrase in sorted(phrases, key=lambda phrase: phrase.left):
        inset = min(phrase.height / 3, phrase.width / 2)
        first, last = (slot.col + bisect_right(inner, x) for x in (phrase.left + inset, phrase.right - inset))
        if not groups or first >= groups[-1].col + groups[-1].colspan:
            groups.append(Slot(slot.row, first, slot.rowspan, illegible=slot.illegible))
        groups[-1].colspan = max(groups[-1].colspan, last - groups[-1].col + 1)
        groups[-1].words += phrase.words
    # Two pieces of text at different heights are not a row.
    if len(groups) > 1 and all(bounds(a.words).top < bounds(b.words).bottom for a in groups for b in groups):
        grid.slots.remove(slot)
        grid.slots += groups


def _entries(slots: list[Slot]) -> list[Entry]:
    column = {id(word): slot.col for slot in slots for word in slot.words}
    entries = []
    for line in group_lines([word for slot in slots for word in slot.words]):
        cells: dict[int, list[Word]] = {}
        for word in line.words:
            cells.setdefault(column[id(word)], []).append(word)
        entries.append(Entry(line, {col: line.part(words) for col, words in cells.items()}))
    return entries


def _divide_row(grid: Grid, row: int, slots: list[Slot]) -> None:
    """Several rows may share one ruled row. A list in a cell looks much the same, so the signs must be strong."""
    tall = [slot for slot in slots if abs(slot.words[0].top - slot.words[-1].top) > 1]
    if len(tall) < 2 or all(slot.col for slot in tall):
        return
    entries = _entries(slots)
    rows = group_rows(entries, grid.xs[1])
    if len(rows) > 1 and not _are_rows(grid, rows, sum(len(slot.words) for slot in slots)):
        rows = _spaced_rows(entries, len(slots))
    if len(rows) < 2:
        return
    ys = [(above[-1].line.bottom + below[0].line.top) / 2 for above, below in pairwise(rows)]
    grid.ys[row + 1 : row + 1] = ys
    grid.slots = [slot for slot in grid.slots if slot not in slots]
    for slot in grid.slots:
        slot.rowspan += len(ys) * (slot.row <= row < slot.row + slot.rowspan)
        slot.row += len(ys) * (slot.row > row)
    for slot in slots:
        for index, lines in enumerate(rows, row):
            words = [word for entry in lines if slot.col in entry.cells for word in entry.cells[slot.col].words]
            grid.slots.append(Slot(index, slot.col, 1, slot.colspan, words, slot.illegible))


def _are_rows(grid: Grid, rows: list[list[Entry]], words: int) -> bool:
    labelled = [row for row in rows if any(0 in entry.cells for entry in row) and any(any(e.cells) for e in row)]
    figures = [[entry.cells[col].text for entry in row for col in entry.figures] for row in labelled]
    # Whole numbers may be a list of units beside a label of two or three lines; measurements are not.
    if sum(any(set(text) & set(".,%") for text in texts) for texts in figures) > 1 or sum(map(bool, figures)) > 3:
        return True
    if len(labelled) < 3 or words < 0.6 * len(grid.words):
        return False
    lines = [entry for row in rows for entry in row]
    if _are_lists(lines):
        return False
    return (
        not any(
            0 in above.cells and 0 in row[0].cells and not would_fit(row[0].cells[0], grid.xs[1] - above.cells[0].right)
            for row in rows[1:]
            for above in [lines[lines.index(row[0]) - 1]]
        )
        or len(labelled) > 4
    )


def _spaced_rows(entries: list[Entry], columns: int) -> list[list[Entry]]:
    """Rows made by blank lines, after which the label and every other cell start again together."""
    rows = [[entries[0]]]
    for before, entry in pairwise(entries):
        if leading(before.line, entry.line) > OWN_ROW_LEADING and 0 in entry.cells and len(entry.cells) == columns > 2:
            rows.append([])
        rows[-1].append(entry)
    return rows if all(row[0].cells[0].text[0].isalnum() for row in rows[1:]) else []


def _are_lists(lines: list[Entry]) -> bool:
    """Whether each cell was typed on its own, and to its own length."""
    cols = [col for _, col in sorted((p.words[0].run, col) for entry in lines for col, p in entry.cells.items())]
    known = all(entry.line.words[0].run for entry in lines)
    return known and cols == sorted(cols) and len(set(Counter(cols).values())) > 1


def _part_down(grid: Grid, slot: Slot) -> None:
    """Part a tall cell that has a line level with each of the ruled rows beside it."""
    inner = grid.ys[slot.row + 1 : slot.row + slot.rowspan]
    lines = group_lines(slot.words)
    rows = [slot.row + bisect_right(inner, line.y) for line in lines]
    if len(set(rows)) < max(2, 0.7 * slot.rowspan) or any(word.turn for word in slot.words):
        return
    if any(line.top + line.height / 4 < y < line.bottom - line.height / 4 for line in lines for y in inner):
        return
    steps = [(a, b) for (a, above), (b, below) in pairwise(zip(lines, rows, strict=True)) if above != below]
    spaced = all(leading(a, b) > OWN_ROW_LEADING for a, b in steps)
    listed = len(steps) > 2 and not any(b.text[0].islower() for _, b in steps)
    if spaced or listed:
        grid.slots.remove(slot)
        for row in range(slot.row, slot.row + slot.rowspan):
            words = [word for line, at in zip(lines, rows, strict=True) if at == row for word in line.words]
            grid.slots.append(Slot(row, slot.col, 1, slot.colspan, words, slot.illegible))
