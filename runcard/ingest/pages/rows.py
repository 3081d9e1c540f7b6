"""Which lines of text make one row, where no rule says so."""

from dataclasses import dataclass
from itertools import pairwise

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
    rows = [[entries[0]]]
    for entry, lead in zip(entries[1:], leadings, strict=True):
        if entry.ruled_off or not _continues(rows[-1], entry, lead, usual, label_right):
            rows.append([])
        rows[-1].append(entry)
    return rows


def _continues(row: list[Entry], entry: Entry, lead: float, usual: float, label_right: float) -> bool:
    if any(entry.figures & earlier.figures for earlier in row):
        return False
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
