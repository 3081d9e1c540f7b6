"""The sentences in a card's side panel, or under its last level, that no row or list has taken."""

from itertools import takewhile

from runcard.ingest.document import Cell
from runcard.normalize.layouts.grid import Grid
from runcard.normalize.layouts.prose import Prose
from runcard.normalize.phrases.tokens import PHONE, flat
from runcard.normalize.reading import Reading
from runcard.normalize.statements import Statement
from runcard.normalize.vocabulary import opens_with
from runcard.patterns import compiled

_SHORTEST_NOTE = 6


def read_panels(grid: Grid, made: list[Statement], prose: Prose) -> None:
    """`made` are the table's statements. A sentence that names no level is kept as a note on the card."""
    reading, levels = prose.lists.reading, [each for each in made if each.tabular and each.level]
    for row in range(len(grid.rows)) if levels else ():
        cells = grid.cells_in(row)
        for index, cell in enumerate(cells):
            is_key = cell in reading.lexicon.legends.passages
            if reading.is_accounted(cell) or is_key or cell.text.count(" ") + len(cell.lines) < 3:
                continue
            rows, text = _card_of(cell, levels), reading.text(cell)
            if prose.at_level.read(cell, text, rows) or not _is_note(cell, cells[index + 1 :], levels[0]):
                continue
            note = Statement(rows[0].scope, None, reading.source(cell), 0)
            prose.remarks.note(note, cell, " ".join([*_labels(cells[:index], reading), text]))
            reading.statements.append(note)


def _card_of(cell: Cell, levels: list[Statement]) -> list[Statement]:
    """The rows of the card that the cell stands beside or under."""
    above = [each for each in levels if (each.source.row or 0) <= (cell.place.row or 0)]
    nearest = above[-1] if above else levels[0]
    return [each for each in levels if each.block == nearest.block and each.scope.key == nearest.scope.key]


def _is_note(cell: Cell, after: list[Cell], first: Statement) -> bool:
    """What stands above the first level is the card's head, and words with a phone number are a contact."""
    is_below = (cell.place.row or 0) >= (first.source.row or 0)
    is_long = len(cell.text.split()) >= _SHORTEST_NOTE or opens_with(cell.text, "note_header")
    return is_below and is_long and not any(compiled(PHONE).search(each.text) for each in (cell, *after[:1]))


def _labels(before: list[Cell], reading: Reading) -> list[str]:
    """The short cells that lead up to a note in a row of its own, such as a fill site's name."""
    free = list(takewhile(lambda each: not reading.is_accounted(each), before))
    return [flat(each.text).rstrip(":") + ":" for each in free if not each.text.isdigit()]
