"""Tables that are no grid of assignments: a memo's head, a directory, the crews, or one list of units."""

from collections.abc import Iterable
from itertools import pairwise

from runcard.ingest.document import Cell
from runcard.normalize.layouts.grid import Grid
from runcard.normalize.layouts.header_cells import Headers, is_level
from runcard.normalize.layouts.prose import Prose
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.titles import read_title
from runcard.normalize.vocabulary import is_just, pattern, says
from runcard.schema.names import words
from runcard.schema.plan import Crew


class SmallTables:
    def __init__(self, prose: Prose, headers: Headers) -> None:
        self._prose, self._headers = prose, headers
        self._outline, self._reading = prose.lists.outline, headers.reading

    def read(self, grid: Grid) -> bool:
        """Takes a directory, a memo's head, a form, or a box of text for each level."""
        layouts = (self._reads_as_directory, self._reads_as_memo_head, self._reads_as_form, self._reads_as_boxes)
        return any(layout(grid) for layout in layouts)

    def read_crews(self, grid: Grid) -> bool:
        """Takes a table that has a row for each type, and no figures but its crew."""
        columns = [col for col, cell in grid.beginning_in(0) if col and self._headers(cell).purpose == "staffing"]
        rows = [grid.cells_in(row) for row in range(1, len(grid.rows))] if columns else []
        sizes = [[cell for cell in cells if cell.text.isdigit()] for cells in rows]
        if not rows or not all(
            len(each) == 1 and self._headers.names_units(cells[0]) for each, cells in zip(sizes, rows, strict=True)
        ):
            return False
        for (size,), cells in zip(sizes, rows, strict=True):
            source = self._reading.source(size)
            self._reading.crews += [
                Crew(type=kind.type, minimum=int(size.text), source=source)
                for kind in self._headers(cells[0]).slot.kinds
            ]
        for cell in grid.cells():
            self._reading.use(cell, "staffing")
        return True

    def _reads_as_directory(self, grid: Grid) -> bool:
        """Takes a table under the heading of a pick list or a roster."""
        heading, self._prose.lists.directory_heading = self._prose.lists.directory_heading, None
        top = grid.cells_in(0)
        has_own_heading = len(top) == 1 and says("roster_heading", top[0].text) and len(words(top[0].text)) < 5
        has_own_heading |= (
            bool(top) and top[0].colspan > 1 and pattern(r"special calls?\W*").fullmatch(top[0].text) is not None
        )
        if len(top) > 1 and self._headers(top[0]).purpose == "aside" and self._lists_no_units(grid):
            self._prose.directory.read(grid, [])
            return True
        if not (heading or has_own_heading) or any(map(is_level, grid.cells())):
            return False
        self._prose.directory.read(grid, [], heading)
        return any(self._reading.is_accounted(cell) and not self._headers(cell).plain for cell in grid.cells())

    def _lists_no_units(self, grid: Grid) -> bool:
        typed = any(self._headers(cell).slot.kinds for row in (0, 1) for cell in grid.cells_in(row))
        return not typed and not any(
            is_level(cell) or mentions(cell.text, self._reading.lexicon) for cell in grid.cells()
        )

    def _reads_as_memo_head(self, grid: Grid) -> bool:
        """Takes the To, From and Subject of a memo that are laid out as a table."""
        rows = [grid.cells_in(row) for row in range(len(grid.rows))]
        labelled = [
            row
            for row in rows
            if len(row) == 2 and pattern(r"(?:{memo_label}|{subject_label})\W*").fullmatch(row[0].text)
        ]
        if len(rows) < 3 or len(labelled) < len(rows):
            return False
        for label, body in rows:
            if is_just("subject_label", label.text):
                self._prose.label_and_body(label, body)
        return True

    def _reads_as_form(self, grid: Grid) -> bool:
        """Under each level's row, labels and their units take turns: "Engines: | Elm | Ladder: | Oak"."""
        rows = grid.filled_rows()
        paired = [cells for cells in rows if len(cells) > 2 and not is_level(cells[0])]
        if len(paired) < 2 or not is_level(rows[0][0]) or not all(self._is_unit_label(cells[0]) for cells in paired):
            return False
        lists = self._prose.lists
        for cells in rows:
            if is_level(cells[0]):
                lists.heading(cells[0], self._reading.text(cells[0]))
                cells = cells[1:]
            slot = None
            for cell in cells:
                text = self._reading.text(cell)
                if self._is_unit_label(cell):
                    slot = self._headers(cell).slot
                    self._reading.use(cell, "header")
                elif slot is None:
                    self._prose.remarks.cell(lists.statement(cell), cell, text)
                else:
                    lists.units(cell, parse(text, slot, lists.lexicon), slot)
        return True

    def _is_unit_label(self, cell: Cell) -> bool:
        return cell.text.endswith(":") and self._headers(cell).plain and self._headers(cell).purpose == "units"

    def _reads_as_boxes(self, grid: Grid) -> bool:
        """Levels stand side by side from the first column on, each over its own list."""
        first = next(filter(None, (self._levels_in(grid, row) for row in range(len(grid.rows)))), [])
        if len({self._headers(cell).level for _, cell in first}) < 2 or first[0][0]:
            return False
        levels = [self._levels_in(grid, row) for row in range(len(grid.rows))]
        rows = [row for row, cells in enumerate(levels) if cells]
        below = grid.cells_in(rows[0] + 1)
        if any(levels[row][0][0] for row in rows) or rows[0] + 1 in rows or all(map(self._headers.names_column, below)):
            return False
        for row in range(rows[0]):
            self._read_cells(grid.cells_in(row))
        for row, end in pairwise([*rows, len(grid.rows)]):
            for col, cell in levels[row]:
                self._prose.lists.heading(cell, self._reading.text(cell))
                self._prose.lists.in_list = True
                self._read_cells(grid.starts(each, col) for each in range(row + 1, end))
        return True

    def _levels_in(self, grid: Grid, row: int) -> list[tuple[int, Cell]]:
        return [(col, cell) for col, cell in grid.beginning_in(row) if self._headers.level(cell)]

    def _read_cells(self, cells: Iterable[Cell | None]) -> None:
        for cell in filter(None, cells):
            self._prose.passage(cell)

    def read_list(self, grid: Grid) -> bool:
        """Under the name of a package or a level, each row may give a type and then who sends one."""
        lists, rows = self._prose.lists, grid.filled_rows()
        title = rows.pop(0)[0] if len(rows[0]) == 1 else None
        named = read_title(title.text, lists.lexicon) if title else self._outline.title
        typed = all(self._headers.names_column(cells[0]) and self._headers.names_units(cells[0]) for cells in rows)
        if not (rows and typed and "level" in named.facets and (title or not self._outline.is_spent)):
            return False
        if title:
            lists.heading(title, self._reading.text(title))
        for label, *cells in rows:
            self._reading.use(label, "header")
            for cell in cells:
                slot = self._headers(label).slot
                lists.units(cell, parse(self._reading.text(cell), slot, lists.lexicon), slot)
        return True
