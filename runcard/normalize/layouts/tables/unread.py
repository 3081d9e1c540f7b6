"""Questions about the parts of a table that look like assignments, and that no layout took."""

from runcard.normalize.layouts.grid import Grid
from runcard.normalize.layouts.header_cells import Headers
from runcard.normalize.layouts.tables.sections import Section
from runcard.normalize.phrases.entry import Slot
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.titles import names_incident
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.reading import Reading
from runcard.normalize.statements import Statement
from runcard.normalize.vocabulary import pattern, says
from runcard.patterns import compiled
from runcard.schema.names import words


def report_lost_lists(grid: Grid, made: list[Statement], reading: Reading) -> None:
    """Cells such as "2 engines, 1 ladder". `made` are the table's statements, which they may belong to."""
    cells = list(grid.cells())
    for before, cell in zip([None, *cells], cells, strict=False):
        if reading.is_accounted(cell) or not pattern(r"\d\d? ?[^\W\d]").match(cell.text):
            continue
        parsed = parse(reading.text(cell), Slot(), reading.lexicon)
        is_list = parsed.entries and all(each.word for each in parsed.entries) and not (parsed.strays or parsed.doubts)
        is_inventory = before and (says("off_topic", before.text) or says("offers", before.text))
        if is_list and not is_inventory:
            message = f'"{flat(cell.text)}" counts units, but was not understood as an assignment.'
            asked = reading.ask("unread-text", cell, message)
            reading.account(cell, "unread" if asked else "set_aside", "not understood" if asked else "remark")
            for statement in [each for each in made if each.source.row == cell.place.row] or made:
                statement.questions += asked


def report_lost_levels(grid: Grid, headers: Headers) -> None:
    """Rows that are plainly alarm levels, and that no header explained."""
    reading = headers.reading
    rows = [cells for row in range(len(grid.rows)) if len(cells := grid.cells_in(row)) > 2]
    lost = [cells for cells in rows if headers.labels_level(cells[0]) and not any(map(reading.is_accounted, cells))]
    lost = [cells for cells in lost if not compiled(r"\d+\b").match(cells[0].text) and len(words(cells[0].text)) < 4]
    if len(lost) > 1 and reading.ask(
        "unread-table",
        lost[0][0],
        f'The rows from "{flat(lost[0][0].text)}" on have no header that was understood.',
        affects_all=True,
    ):
        for cell in (cell for cells in lost for cell in cells):
            reading.account(cell, "unread", "table not understood")


def report_lost_boxes(grid: Grid, headers: Headers) -> None:
    """A numbered alarm that nothing took, with units under it."""
    reading = headers.reading
    for row in range(len(grid.rows)):
        for col, cell in grid.beginning_in(row):
            below = grid.starts(row + 1, col)
            if (
                not below
                or reading.is_accounted(cell)
                or reading.is_accounted(below)
                or "alarm" not in words(cell.text)
            ):
                continue
            if headers(cell).level and reading.lexicon.tokenize.has_unit_word(below.text):
                message = f'The units under "{flat(cell.text)}" were not understood.'
                if reading.ask("unread-table", cell, message, affects_all=True):
                    reading.account(below, "unread", "table not understood")


def report_lost_columns(section: Section, headers: Headers) -> None:
    """Cells under unit types that no layout took. They may change any answer, unless they are a card apart."""
    reading, header = headers.reading, section.cells(section.header, section.body)
    typed = [cell for cell in header if headers.names_units(cell) and not reading.is_accounted(cell)]
    left = [cell for cell in section.cells(section.body, section.end) if not reading.is_accounted(cell)]
    if len(typed) < 2 or len(left) < 2:
        return
    titles = [cell.text for cell in section.cells(section.top, section.body) if len(words(cell.text)) > 2]
    message = f'The table headed "{", ".join(flat(cell.text) for cell in header)}" was not understood.'
    if reading.ask("unread-table", typed[0], message, affects_all=not any(map(names_incident, titles))):
        for cell in left:
            reading.account(cell, "unread", "table not understood")
