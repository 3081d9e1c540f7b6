"""Hands each part of a table to the layout that fits it."""

from dataclasses import replace

from runcard.ingest.document import Cell, Table
from runcard.normalize.calls import Calls
from runcard.normalize.layouts.assignments import AssignmentTable
from runcard.normalize.layouts.columns import Column, read_columns
from runcard.normalize.layouts.grid import Grid
from runcard.normalize.layouts.labels import title_of_cells
from runcard.normalize.layouts.outline import Outline
from runcard.normalize.layouts.prose import Prose
from runcard.normalize.layouts.sections import KEYS, Headers, Section, is_level, sections
from runcard.normalize.layouts.side_cells import SideCells
from runcard.normalize.phrases.levels import level_label
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.titles import names_incident
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.statements import Statement
from runcard.normalize.vocabulary import says
from runcard.schema.names import words

_NAMES_OF_CARDS = {
    "brush": "Brush Fire",
    "tanker": "Tankers",
    "ambulance": "EMS",
    "hazmat": "Hazmat",
    "boat": "Water Rescue",
}
_LONGEST_TITLE_TABLE = 8


class Tables:
    def __init__(self, calls: Calls, outline: Outline, prose: Prose, headers: Headers) -> None:
        self._calls, self._outline, self._prose, self._headers = calls, outline, prose, headers
        self._reading = calls.reading
        self._previous: tuple[list[Column], list[Statement]] | None = None

    def read(self, table: Table) -> None:
        grid = Grid.of(table, without=self._reading.lexicon.key_cells)
        if not grid.rows or self._prose.policy.read_table(grid):
            return
        found = sections(grid, self._headers)
        before, lists = len(self._reading.statements), self._prose.lists
        heading, lists.directory_heading = lists.directory_heading, None
        if heading and not any(is_level(cell) for cell in grid.cells()):
            self._prose.directory.read(grid, [], heading)
            if any(self._reading.is_accounted(cell) and not self._headers(cell).plain for cell in grid.cells()):
                return
        if not found and not self._continues(grid):
            self._loose_rows(grid, 0, len(grid.rows), over_header=len(grid.rows) <= _LONGEST_TITLE_TABLE)
        for section in found:
            self._section(section, found)
        cards = list(dict.fromkeys(each.scope.card_id for each in self._reading.statements[before:] if each.level))
        self._prose.directory.read(grid, cards)
        self._report_unread(found)

    def _continues(self, grid: Grid) -> bool:
        """A table with no header carries on the one before, if it has the same columns."""
        if not self._previous or self._outline.fresh or not 1 < grid.width <= len(self._previous[0]):
            return False
        columns = self._previous[0]
        rows = [cells for row in range(len(grid.rows)) if len(cells := grid.beginning_in(row)) > 1]
        by_level = columns[0].purpose == "level" and all(is_level(cells[0][1]) for cells in rows[:2])
        counts = columns[0].purpose != "level" and all(
            len(cell.text) < 3 for cells in rows for col, cell in cells if columns[col].purpose == "units"
        )
        if not rows or not (by_level or counts):
            return False
        padded = Grid([[*row, *[None] * (len(columns) - grid.width)] for row in grid.rows], grid.spans_known)
        self._assignments(Section(padded, 0, 0, 0, len(grid.rows)), columns)
        return True

    def _section(self, section: Section, siblings: list[Section]) -> None:
        grid = section.grid
        columns = read_columns(section, self._headers, siblings) if section.header < section.body else []
        assigns = any(each.purpose in ("units", "order") for each in columns) and self._has_a_card(section, columns)
        tiers = {cell for column in columns for cell in column.tiers if self._is_header(cell, column)}
        self._loose_rows(grid, section.top, section.body if assigns else section.header, over_header=True, skip=tiers)
        if not assigns:
            listing = any(
                says("list_heading", cell.text) or says("roster_heading", cell.text)
                for cell in grid.part(rows=slice(max(section.header - 1, 0), section.body)).cells()
            )
            return None if listing else self._loose_rows(grid, section.body, section.end, over_header=False)
        for cell in tiers:
            self._reading.use(cell, "header")
        side = SideCells(columns, self._headers, self._calls, self._prose)
        for row in range(section.top, section.body):
            side.reads_as_staffing(grid, row)
        end = self._assignments(section, columns)
        return self._loose_rows(grid, end, section.end, over_header=section is not siblings[-1], single_only=True)

    def _is_header(self, cell: Cell, column: Column) -> bool:
        """An upper tier may be the card's title, which merely stands over some of the columns."""
        header = self._headers(cell)
        is_title = says("incident_word", cell.text) and says("units_header", cell.text)
        return (
            cell is column.tiers[-1] or header.directs or bool(column.title.facets) or (header.plain and not is_title)
        )

    def _has_a_card(self, section: Section, columns: list[Column]) -> bool:
        """Rows with no labels are for the heading above the table, if that has no units yet."""
        if any(each.purpose in KEYS or each.level or each.title.facets for each in columns):
            return not any(says("roster_heading", each.heading) or says("off_topic", each.heading) for each in columns)
        texts = [cell.text for cell in section.grid.part(rows=slice(max(section.header - 1, 0), section.body)).cells()]
        if any(says("list_heading", text) or says("roster_heading", text) for text in texts):
            return False
        return self._prose.awaits_units()

    def _assignments(self, section: Section, columns: list[Column]) -> int:
        by_level = any(each.purpose == "level" for each in columns) and not any(
            each.purpose in ("incident", "area") for each in columns
        )
        carries_on = by_level and self._carries_on(section, columns)
        if by_level and not carries_on and not self._outline.fresh:
            self._outline.drop_spent()
        table = AssignmentTable(section, columns, self._headers, self._calls, self._prose, self._outline)
        if carries_on and self._previous:
            table.scope, table.block = self._previous[1][-1].scope, self._previous[1][-1].block
        elif by_level and not table.scope.incident:
            table.scope = replace(table.scope, incident=_name_from_types(columns, section))
        corner = columns[0].tiers[-1] if columns[0].tiers else None
        if (
            corner
            and columns[0].purpose == "incident"
            and not (self._headers(corner).plain and self._headers(corner).purpose != "level")
        ):
            table.category = flat(corner.text)
        if by_level:
            self._outline.drop_levels()
        self._outline.spend()
        end = table.read()
        self._previous = (columns, table.made) if table.made else self._previous
        return end

    def _carries_on(self, section: Section, columns: list[Column]) -> bool:
        """Whether a table of levels is more of the card before it: its later levels, or its cover."""
        if not self._previous or self._outline.fresh or not self._previous[1][-1].level:
            return False
        if all(each.slot.destination == "cover" for each in columns if each.purpose == "units"):
            return True
        col = next(col for col, each in enumerate(columns) if each.purpose == "level")
        cells = [cell for row in range(section.body, section.end) if (cell := section.grid.starts(row, col))]
        levels = [level for cell in cells if (level := level_label(cell.text)[0])]
        earlier = {each.level.key for each in self._previous[1] if each.level}
        return (bool(levels) and levels[0].key not in earlier and levels[0].numbers != (1,)) or (
            bool(levels) and not any(key.isdigit() for key in earlier) and levels[0].key not in earlier
        )

    def _loose_rows(
        self,
        grid: Grid,
        start: int,
        end: int,
        *,
        over_header: bool,
        skip: set[Cell] | None = None,
        single_only: bool = False,
    ) -> None:
        """Rows outside any table of units are titles, or lines of prose that happen to stand in cells."""
        reading, skip = self._reading, set(skip or ())
        for row in range(start, end):
            cells = [cell for _, cell in grid.beginning_in(row) if cell not in skip]
            texts = [reading.text(cell) for cell in cells]
            if (
                len(cells) == 2
                and not single_only
                and not skip
                and mentions(texts[1], reading.lexicon)
                and not mentions(texts[0], reading.lexicon)
                and len(words(texts[0])) < 10
            ):
                self._prose.label_and_body(cells[0], cells[1])
                skip |= set(cells)
            elif cells and not (
                len(cells) == 1
                and over_header
                and len(words(texts[0])) < 15
                and not mentions(texts[0], reading.lexicon)
            ):
                for cell, text in zip(cells, texts, strict=True):
                    if (len(cells) == 1 and not says("list_heading", text[:40]) and not single_only) or (
                        len(words(text)) > 12 and says("verb", text)
                    ):
                        self._prose.passage(cell)
                        skip.add(cell)
        if over_header and start < end:
            title, cell = title_of_cells(grid.part(rows=slice(start, end)), reading, skip)
            if cell:
                self._outline.enter(title, cell, closes=False)

    def _report_unread(self, found: list[Section]) -> None:
        """Cells under unit types that no layout took."""
        reading = self._reading
        for section in found:
            header = section.grid.part(rows=slice(section.header, section.body))
            typed = [
                cell for cell in header.cells() if self._headers.names_units(cell) and not reading.is_accounted(cell)
            ]
            left = [
                cell
                for cell in section.grid.part(rows=slice(section.body, section.end)).cells()
                if not reading.is_accounted(cell)
            ]
            if len(typed) > 1 and len(left) > 1:
                has_own_card = any(
                    names_incident(cell.text)
                    for cell in section.grid.part(rows=slice(section.top, section.body)).cells()
                    if len(words(cell.text)) > 2
                )
                heading = ", ".join(flat(cell.text) for cell in header.cells())
                if reading.ask(
                    "unread-table",
                    typed[0],
                    f'The table headed "{heading}" was not understood.',
                    affects_all=not has_own_card,
                ):
                    for cell in left:
                        reading.account(cell, "unread", "table not understood")


def _name_from_types(columns: list[Column], section: Section) -> str | None:
    """A card that names no incident, and is mostly brush trucks or tankers, is not the structure-fire card."""
    body = section.grid.part(rows=slice(section.body, section.end)).transposed()
    filled = [each for col, each in enumerate(columns) if body.rows and body.beginning_in(col)]
    types = [
        kind.type
        for each in filled
        if each.purpose == "units" and each.slot.destination == "scene"
        for kind in each.slot.kinds[:1]
    ]
    if not types or "ladder" in types or types[0] == "engine":
        return None
    return _NAMES_OF_CARDS.get(types[0])
