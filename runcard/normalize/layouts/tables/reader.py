"""Hands each part of a table to the layout that fits it."""

from dataclasses import replace

from runcard.ingest.document import Cell, Table
from runcard.normalize.layouts.grid import Grid
from runcard.normalize.layouts.header_cells import KEYS, Headers
from runcard.normalize.layouts.labels import title_of_cells
from runcard.normalize.layouts.prose import Prose
from runcard.normalize.layouts.tables.body import Body
from runcard.normalize.layouts.tables.columns import has_level_banners, read_columns
from runcard.normalize.layouts.tables.panels import read_panels
from runcard.normalize.layouts.tables.sections import Section, sections
from runcard.normalize.layouts.tables.small import SmallTables
from runcard.normalize.layouts.tables.tiers import Column
from runcard.normalize.layouts.tables.unread import (
    report_lost_boxes,
    report_lost_columns,
    report_lost_levels,
    report_lost_lists,
)
from runcard.normalize.phrases.entry import Slot, action_kind
from runcard.normalize.phrases.levels import LevelName, level_label
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.tokens import PHONE, flat
from runcard.normalize.statements import Statement
from runcard.normalize.vocabulary import is_just, phrase, says
from runcard.patterns import compiled
from runcard.schema.names import words

_CARDS_BY_TYPE = {
    "brush": "Brush Fire",
    "tanker": "Tankers",
    "ambulance": "EMS",
    "hazmat": "Hazmat",
    "boat": "Water Rescue",
}
_MOST_ON_ONE_ALARM = 4
_MOST_ALARMS = 20
_MOST_TITLE_ROWS = 8
_LONGEST_LABEL = 9
_LONGEST_TITLE = 14


class Tables:
    def __init__(self, prose: Prose, headers: Headers) -> None:
        self._prose, self._headers = prose, headers
        self._outline, self._reading = prose.lists.outline, headers.reading
        self._small = SmallTables(prose, headers)
        self._columns: list[Column] = []
        self._made: list[Statement] = []
        """Those of the last table of assignments, which the next may carry on."""
        self._place: str | None = None

    def read(self, table: Table) -> None:
        grid, key = Grid.of(table), self._reading.lexicon.legends.cells
        if self._small.read_crews(grid):
            return
        if not key.isdisjoint(table.cells):
            grid = Grid.of(table, without=key)
        if not grid.rows or self._prose.policy.read_table(grid) or self._small.read(grid):
            return
        found, before = sections(grid, self._headers), len(self._reading.statements)
        if not (found or self._continues(grid, table) or self._small.read_list(grid)):
            self._outside(grid, range(len(grid.rows)), set(), titles=_may_be_card_head(grid))
        for section in found:
            self._section(section, found)
        report_lost_levels(grid, self._headers)
        cards = dict.fromkeys(each.scope.card_id for each in self._reading.statements[before:] if each.level)
        self._prose.directory.read(grid, list(cards))
        for section in found:
            report_lost_columns(section, self._headers)
        report_lost_lists(grid, self._reading.statements[before:], self._reading)
        read_panels(grid, self._reading.statements[before:], self._prose)
        report_lost_boxes(grid, self._headers)

    def _continues(self, grid: Grid, table: Table) -> bool:
        """A table with no header carries on the one before, if it has the same columns."""
        columns = self._columns
        rows = [cells for row in range(len(grid.rows)) if len(cells := grid.beginning_in(row)) > 1]
        if not rows or self._outline.fresh or grid.width > len(columns):
            return False
        if columns[0].purpose == "level":
            is_title = len(rows) == 1 and bool(phrase("area").match(rows[0][0][1].text))
            levels = [level_label(cells[0][1].text)[0] for cells in rows[:2]]
            fits = not is_title and all(level and level.numbers < (_MOST_ALARMS,) for level in levels)
        else:
            counts = [cell for cells in rows for col, cell in cells if columns[col].purpose == "units"]
            fits = bool(counts) and all(len(cell.text) < 3 for cell in counts)
        only_orders = all(action_kind(cell.text) for cells in rows for _, cell in cells[1:])
        if fits and not only_orders and max(cell.col + cell.colspan for cell in table.cells) < len(columns):
            first = rows[0][0][1]
            message = f'The rows from "{flat(first.text)}" on have no header, and fewer columns than the rows before.'
            self._reading.ask("unread-table", first, message, affects_all=True)
        if fits:
            padded = Grid([[*row, *[None] * (len(columns) - grid.width)] for row in grid.rows], grid.spans_known)
            section = Section(padded, 0, 0, 0, len(grid.rows))
            self._assignments(section, [replace(each, body=section.column(col)) for col, each in enumerate(columns)])
        return fits

    def _section(self, section: Section, siblings: list[Section]) -> None:
        grid = section.grid
        lists = self._prose.lists
        above = Slot() if lists.in_list else lists.slot
        columns = read_columns(section, self._headers, siblings, above) if section.header < section.body else []
        if self._orders_by_type(columns):
            for column in (each for each in columns if each.purpose == "units" and each.slot.kinds):
                column.purpose = "order"
        tiers = {cell for column in columns for cell in column.tiers if self._is_header(cell, column)}
        over = section.cells(section.header - 1, section.body)
        is_directory = any(says("list_heading", cell.text) or says("roster_heading", cell.text) for cell in over)
        title = grid.cells_in(section.header - 1)
        is_directory |= len(title) == 1 and is_just("aside_header", title[0].text)
        if not (
            (any(each.purpose == "units" for each in columns) and has_level_banners(section))
            or self._assigns(columns, is_directory=is_directory)
        ):
            self._outside(grid, range(section.top, section.header), tiers, titles=True)
            if not (is_directory or self._lists_teams(section, columns)):
                self._outside(grid, range(section.body, section.end), set(), titles=False)
            return
        self._outside(grid, range(section.top, section.body), tiers, titles=True)
        for cell in tiers:
            self._reading.use(cell, "header")
        end = self._assignments(section, columns)
        lists.slot = Slot()
        rest = range(end, section.end)
        read = {cell for cell in section.cells(end, section.end) if self._reads_as_paragraph(cell)}
        if section is not siblings[-1]:
            self._enter_title(grid, rest, read)

    def _lists_teams(self, section: Section, columns: list[Column]) -> bool:
        """With no levels, a table of strike teams says which team to call for each type, and which next."""
        titles = [cell for cell in section.cells(section.header - 1, section.body) if says("group", cell.text)]
        listing = [each for each in columns if each.purpose in ("units", "alternate") and each.slot.kinds and each.body]
        for column in listing if titles else ():
            self._reading.use(column.tiers[-1], "header")
            for cell in column.body:
                self._prose.directory.pick_lists.add_team(cell, titles[0], column.slot.kinds)
        return bool(titles and listing)

    def _orders_by_type(self, columns: list[Column]) -> bool:
        """Under "Run order", an area's long lists of companies are who is next, and not who goes."""
        purposes = {each.purpose for each in columns}
        if "area" not in purposes or purposes & {"level", "incident"} or not columns[0].tiers:
            return False
        longest = max(
            (cell.text.count(",") + 1 for each in columns if each.slot.kinds for cell in each.body), default=0
        )
        if longest <= _MOST_ON_ONE_ALARM:
            return False
        end = self._reading.passages.index(columns[0].tiers[0])
        above = self._reading.passages[max(end - 3, 0) : end]
        return any(says("running_order", each.text) for each in above)

    def _is_header(self, cell: Cell, column: Column) -> bool:
        """An upper tier may be the card's title, which merely stands over some of the columns."""
        header = self._headers(cell)
        is_title = says("incident_word", cell.text) and says("units_header", cell.text)
        directs = header.directs or flat(cell.text) == column.slot.covers
        return cell is column.tiers[-1] or directs or bool(column.title.facets) or (header.plain and not is_title)

    def _assigns(self, columns: list[Column], *, is_directory: bool) -> bool:
        """Rows with no labels are for the heading above the table, if that has no units yet."""
        if not any(each.purpose in ("units", "order") for each in columns):
            return False
        if any(each.purpose in KEYS or each.level or each.title.facets for each in columns):
            lowest = [each.tiers[-1].text for each in columns if each.tiers]
            is_other = any(says("roster_heading", text) or says("off_topic", text) for text in lowest)
            is_labelled = columns[0].purpose in ("level", "incident") and bool(columns[0].tiers)
            return not is_other or (is_labelled and sum(bool(each.slot.kinds) for each in columns) > 1)
        return not is_directory and self._prose.awaits_units()

    def _assignments(self, section: Section, columns: list[Column]) -> int:
        purposes = {each.purpose for each in columns}
        is_card = "level" in purposes and not purposes & {"incident", "area"}
        carries_on = is_card and self._carries_on(columns)
        place = self._bare_name_above()
        if is_card and not carries_on and not self._outline.fresh:
            self._doubt_untitled(columns)
            self._outline.drop_spent()
        body = Body(section, columns, self._headers, self._prose)
        rows, corner = body.rows, columns[0].tiers[-1] if columns[0].tiers else None
        if carries_on:
            rows.scope, rows.block = self._made[-1].scope, self._made[-1].block
        elif is_card and not rows.scope.incident:
            is_sibling = place and self._place not in (None, place) and not self._outline.fresh
            shared = self._made[-1].scope.incident if is_sibling else None
            rows.scope = rows.scope._replace(incident=_name_from_types(columns) or shared)
        if corner and columns[0].purpose == "incident" and self._headers(corner).purpose not in ("incident", "code"):
            rows.category = None if says("units_header", corner.text) else flat(corner.text)
        for row in range(section.top, section.body):
            rows.side.reads_as_staffing(section.grid, row)
        rows.side.read_crews_in_headers()
        if is_card:
            self._outline.drop_levels()
        self._outline.spend(by_table=True)
        end = body.read()
        rows.side.read_notes_for_other_levels(rows.made)
        rows.sort_levels()
        if rows.made:
            self._place = place if is_card else None
            self._columns, self._made = columns, [*(self._made if carries_on else ()), *rows.made]
        return end

    def _carries_on(self, columns: list[Column]) -> bool:
        """Whether a table of levels is more of the card before it: its later levels, or its cover."""
        if not self._made or self._outline.fresh or not self._made[-1].level:
            return False
        if all(each.slot.destination == "cover" for each in columns if each.purpose == "units"):
            return True
        if all(action_kind(cell.text) for each in columns if each.purpose == "units" for cell in each.body):
            return True
        first = _first_level(columns)
        earlier = {each.level.key for each in self._made if each.level}
        return (
            first is not None and first.key not in earlier and (first.key != "1" or not any(map(str.isdigit, earlier)))
        )

    def _bare_name_above(self) -> str | None:
        """Under one title, tables that are each headed by a bare name are that title's cards for several places."""
        hints = self._outline.scope.hints[:1]
        is_own = hints and hints[0] not in self._outline.title.hints and self._reading.lexicon.is_name(hints[0])
        return hints[0] if is_own else None

    def _doubt_untitled(self, columns: list[Column]) -> None:
        """A table with no title that starts part way up the levels of the one before may be more of that card."""
        first, keys = _first_level(columns), [each.level.key for each in self._made if each.level]
        if first and first.key in keys and first.key not in (keys[0], "1") and not _name_from_types(columns):
            cell = next(each.body[0] for each in columns if each.purpose == "level")
            message = f'The table that starts at "{first.label}" does not say which card it is part of.'
            self._reading.ask("unread-table", cell, message, affects_all=True)

    def _outside(self, grid: Grid, rows: range, taken: set[Cell], *, titles: bool) -> None:
        """Rows outside any table of units are titles, or lines of prose that happen to stand in cells."""
        lexicon, read = self._reading.lexicon, set(taken)
        for row in rows:
            cells = [cell for cell in grid.cells_in(row) if cell not in taken]
            units = [bool(mentions(self._reading.text(cell), lexicon)) for cell in cells]
            is_label = units == [False, True] and len(words(cells[0].text)) <= _LONGEST_LABEL
            if is_label and not taken and not compiled(r"(?i)\bcard$").search(cells[0].text):
                self._prose.label_and_body(cells[0], cells[1])
                read.update(cells)
            elif len(cells) != 1:
                read.update(filter(self._reads_as_paragraph, cells))
            elif (
                units[0] or not titles or says("verb", cells[0].text) or len(words(cells[0].text)) > _LONGEST_TITLE
            ) and not says("list_heading", cells[0].text[:40]):
                self._prose.passage(cells[0])
                read.update(cells)
        if titles:
            self._enter_title(grid, rows, read)

    def _reads_as_paragraph(self, cell: Cell) -> bool:
        is_paragraph = len(words(cell.text)) >= _LONGEST_TITLE and says("verb", cell.text)
        if is_paragraph:
            self._prose.passage(cell)
        return is_paragraph

    def _enter_title(self, grid: Grid, rows: range, taken: set[Cell]) -> None:
        title, cell = title_of_cells(grid.part(rows=slice(rows.start, rows.stop)), self._reading, taken)
        if cell:
            self._outline.enter(self._outline.with_box(title), cell, closes=False)


def _may_be_card_head(grid: Grid) -> bool:
    """A short table is one, unless it is a list of phone numbers."""
    if grid.width < 2 or len(grid.rows) > _MOST_TITLE_ROWS:
        return False
    phones = sum(bool(compiled(PHONE).fullmatch(cells[-1].text)) for cells in grid.filled_rows())
    return phones < 3 or 2 * phones <= len(grid.rows)


def _first_level(columns: list[Column]) -> LevelName | None:
    labels = next(each.body for each in columns if each.purpose == "level")
    return next((level for cell in labels if (level := level_label(cell.text)[0])), None)


def _name_from_types(columns: list[Column]) -> str | None:
    """A card that names no incident, and leads with brush trucks or tankers, is not the structure-fire card."""
    filled = [each for each in columns if each.body and each.purpose == "units" and each.slot.destination == "scene"]
    types = [kind.type for each in filled for kind in each.slot.kinds[:1]]
    return _CARDS_BY_TYPE.get(types[0]) if types and "ladder" not in types else None
