"""Which lines of text make one row, where no rule says so."""

from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise

from runcard.ingest.pages.columns import is_number
from runcard.ingest.pages.lines import TextLine, leading, would_fit

# Distances are in ems.
INTERLEAVED = 0.85
"""Lines this close belong to cells of one row that are centred on different numbers of lines."""
ROW_SPACE = 0.22
LOOSEST_WRAP = 1.5


@dataclass(slots=True)
class Entry:
    """A line of a table, with its phrases under the column where each starts."""

    line: TextLine
    cells: dict[int, TextLine]
    ruled_off: bool = False
    """A rule runs between it and the line above."""

    @property
    def figures(self) -> set[int]:
        return {col for col, phrase in self.cells.items() if col and is_number(phrase)}


def group_rows(entries: list[Entry], label_right: float) -> list[list[Entry]]:
    """`label_right` is as far as the first column's text could run."""
    leadings = [leading(a.line, b.line) for a, b in pairwise(entries)]
    full = [
        lead for lead, entry in zip(leadings, entries[1:], strict=True) if 0 in entry.cells and len(entry.cells) > 1
    ]
    usual = sorted(full)[len(full) // 2] if full else 0
    drawn = drawn_rows(entries)
    rows = [[entries[0]]]
    opening = usual
    for index, (entry, lead) in enumerate(zip(entries[1:], leadings, strict=True), 1):
        row = rows[-1]
        if entry.ruled_off or any(entry.figures & earlier.figures for earlier in row):
            continues = False
        elif drawn and (drawn[index] == drawn[index - 1] or min(entry.cells) < max(max(e.cells) for e in row)):
            continues = drawn[index] == drawn[index - 1]
        elif 0 not in entry.cells and lead > LOOSEST_WRAP and min(leadings[index:][:1] or [lead]) < lead - ROW_SPACE:
            # The top of a cell that is taller than its label.
            continues = False
        elif lead > INTERLEAVED and _is_typed_row(entries[index - 1], entry):
            continues = False
        elif lead < opening - ROW_SPACE and not any(0 in earlier.cells for earlier in row):
            continues = True
        else:
            continues = _continues(row, entry, lead, usual, label_right)
        if not continues:
            rows.append([])
            opening = lead
        rows[-1].append(entry)
    return rows


def drawn_rows(entries: list[Entry]) -> list[int] | None:
    """The row of each line, where the order of drawing shows it.

    Word processors and browsers finish a cell before they start the next, so the lines of one row are drawn in among
    each other. Text that was typed line by line, or drawn column by column, shows nothing.
    """
    orders = [[phrase.words[0].run for phrase in entry.cells.values()] for entry in entries]
    earliest = list(accumulate(map(min, reversed(orders)), min))[::-1]
    latest = accumulate(map(max, orders), max)
    rows = list(accumulate((done < rest for done, rest in zip(latest, earliest[1:], strict=False)), initial=0))
    if not earliest[0] or rows[-1] < 2:
        return None
    in_turn = [
        [col for _, col in sorted((phrase.words[0].run, col) for _, e in row for col, phrase in e.cells.items())]
        for _, row in groupby(zip(rows, entries, strict=True), key=lambda pair: pair[0])
    ]
    if any(cols != sorted(cols) for cols in in_turn):
        return None
    return rows if sum(cols[0] != cols[-1] and len(set(cols)) < len(cols) for cols in in_turn) else None


def _is_typed_row(above: Entry, entry: Entry) -> bool:
    """Whether a line with no label was typed across the columns, so that its cells belong with one another."""
    if 0 in entry.cells or len(entry.cells) < 2 or not entry.cells.keys() <= above.cells.keys():
        return False
    first = min(entry.cells)
    in_turn = 0 < max(phrase.words[0].run for phrase in above.cells.values()) < entry.cells[first].words[0].run
    return in_turn and not entry.cells[first].text[0].islower() and not _dangles(above.cells[first])


def _continues(row: list[Entry], entry: Entry, lead: float, usual: float, label_right: float) -> bool:
    if lead < INTERLEAVED or lead < min(usual - ROW_SPACE, LOOSEST_WRAP):
        return True
    label = entry.cells.get(0)
    if not label:
        return lead < max(LOOSEST_WRAP, usual + ROW_SPACE) and any(col for earlier in row for col in earlier.cells)
    above = next((earlier.cells[0] for earlier in reversed(row) if 0 in earlier.cells), None)
    if lead > LOOSEST_WRAP or not above or above.bold != label.bold or above.text.endswith(":"):
        return False
    first = label.text[0]
    if (first.islower() or first == "(") and not above.text[0].islower():
        return True
    unfinished = len(row[-1].cells) == 1 or len(entry.cells) == 1
    return unfinished and not would_fit(label, label_right - above.right) and (first.islower() or _dangles(above))


def _dangles(label: TextLine) -> bool:
    return label.words[-1].text in ("and", "or", "of", "the", "for", "in", "to", "with", "&") or label.text[-1] in ",-/"
