"""Goes down a section's body, telling rows of assignments from banners and from whatever follows the last level."""

from runcard.ingest.document import Cell
from runcard.normalize.layouts.header_cells import KEYS, Headers, is_level
from runcard.normalize.layouts.prose import Prose
from runcard.normalize.layouts.tables.row_labels import RowLabel, read_label
from runcard.normalize.layouts.tables.rows import Rows, within
from runcard.normalize.layouts.tables.sections import Section
from runcard.normalize.layouts.tables.tiers import Column
from runcard.normalize.phrases.entry import action_kind
from runcard.normalize.phrases.levels import LevelName, find_level, level_label
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.titles import Title, read_title, stated_as
from runcard.normalize.phrases.tokens import PHONE, flat
from runcard.normalize.statements import Statement
from runcard.normalize.vocabulary import is_just, opens_with, pattern, says
from runcard.patterns import compiled
from runcard.schema.names import words

_LONGEST_LEVEL_LABEL = 5
_LONGEST_TITLE = 10
_LONGEST_LIST_HEADING = 7
_FURTHEST_NEXT_LEVEL = 7
_ORDERS = ("notify", "activate", "recall", "instruction", "summon", "transfer")
_OTHER_LABELS = ("list_heading", "note_header", "aside_header", "utility")


class Body:
    def __init__(self, section: Section, columns: list[Column], headers: Headers, prose: Prose) -> None:
        self._section, self._grid, self._columns = section, section.grid, columns
        self._prose, self._outline, self._reading = prose, prose.lists.outline, headers.reading
        self.rows = Rows(section, columns, headers, prose)

    def read(self) -> int:
        """Returns the row at which the assignments end."""
        grid, rows = self._grid, self.rows
        for row in range(self._section.body, self._section.end):
            cells = [(col, cell) for col, cell in grid.beginning_in(row) if self._columns[col].purpose != "aside"]
            if not cells:
                rows.last = rows.last if not grid.spans_known or any(grid.rows[row]) else None
                continue
            if rows.side.reads_as_staffing(grid, row) or rows.side.is_total_row(cells):
                continue
            label = read_label(grid, row, self._columns, self._reading)
            if len(cells) == 1 and (level := self._level_over_rows(cells[0][1])):
                self._outline.enter(Title(level=level), cells[0][1])
                self._reading.use(cells[0][1], "level")
                rows.last = None
            elif len(cells) == 1 and self._is_banner(row, *cells[0], label):
                if not self._banner(row, cells[0][1]):
                    return row
            elif rows.by_level and self._ends_levels(row, label) and not self._more_levels(row):
                return row
            else:
                rows.read(row, label)
        return self._section.end

    def _level_over_rows(self, cell: Cell) -> LevelName | None:
        """In a table with no column of labels, a level stands on a row of its own."""
        is_unlabelled = not (self.rows.by_level or self.rows.names_cards or any(each.level for each in self._columns))
        level, remark = level_label(cell.text) if is_unlabelled and not cell.text.isdigit() else (None, "")
        return None if remark else level

    def _is_banner(self, row: int, col: int, cell: Cell, label: RowLabel) -> bool:
        width, level = len(self._grid.reach(row, col)), label.title.level
        if self._columns[col].purpose not in KEYS:
            is_note = width > 2 and bool(pattern(r"\W*notes?:").match(cell.text))
            return not label.title.facets and (is_note or width > max(2, self._grid.width // 2))
        if any(
            each.purpose == "units" and self._grid.at(row, at) not in (None, cell)
            for at, each in enumerate(self._columns)
        ):
            return False
        if not level or label.unknown_level or not self.rows.by_level or says("list_heading", cell.text):
            return True
        return len(words(cell.text)) > _LONGEST_LEVEL_LABEL or (width > 2 and not level.numbers)

    def _more_levels(self, row: int) -> bool:
        below = range(row + 1, min(row + 1 + _FURTHEST_NEXT_LEVEL, self._section.end))
        labels = [col for col, column in enumerate(self._columns) if column.purpose == "level"]
        return any(
            is_level(self._grid.starts(each, col)) and len(self._grid.cells_in(each)) > 1
            for each in below
            for col in labels
        )

    def _banner(self, row: int, cell: Cell) -> bool:
        """A row of one cell. Returns whether the assignments go on below it."""
        text, reading, rows = self._reading.text(cell), self._reading, self.rows
        follows_level, rows.last = rows.last is not None, None
        if (says("list_heading", text) and len(words(text)) <= _LONGEST_LIST_HEADING) or says("roster_heading", text):
            return self._more_levels(row)
        is_title = len(words(text)) <= _LONGEST_TITLE and not (says("verb", text) or _tells(text) or ":" in text[:-1])
        is_title &= not self._climbs_on(row)
        title = read_title(text, reading.lexicon)._replace(level=None) if is_title else None
        if title and rows.names_cards and not text.endswith("."):
            if title.area or title.conditions:
                rows.scope = within(rows.scope, title, None, reading.source(cell))
            else:
                second_line = rows.category and row == self._section.body
                rows.category = f"{rows.category} {flat(text)}" if second_line else flat(text)
            rows.in_category = {}
            reading.use(cell, "incident")
        elif title and title.facets:
            self._outline.enter(title, cell)
            rows.scope, rows.block = self._outline.scope, next(reading.blocks)
            reading.use(cell, "title")
            if self._more_levels(row):
                self._outline.spend(by_table=True)
        elif title and rows.by_level and (is_just("title_filler", text) or pattern(r"\W*mabas\b").match(text)):
            reading.use(cell, "title")
        elif rows.by_level and rows.made and not rows.names_cards:
            goes_on = self._more_levels(row)
            if goes_on or not self._is_card_note(cell, text):
                self._level_banner(cell, text, between_levels=follows_level or goes_on)
        else:
            self._prose.passage(cell)
        return True

    def _is_card_note(self, cell: Cell, text: str) -> bool:
        """Under the last level, a plain note is about the whole card. It is read with the side panels."""
        if not pattern(r"\W*notes?\b").match(text) or self._prose.lists.calls.footnotes.of(cell):
            return False
        names_units = any(token.meanings for token in self._reading.lexicon.tokenize(text))
        return not (names_units or says("cover", text) or action_kind(text) or stated_as(text))

    def _climbs_on(self, row: int) -> bool:
        """Whether the row below is the next alarm of the card above, so that this one starts no new card."""
        cell, last = self._grid.starts(row + 1, 0), self.rows.made[-1].level if self.rows.made else None
        level = level_label(cell.text)[0] if cell and not self.rows.names_cards else None
        return bool(level and last and last.numbers and level.numbers[:1] == (last.numbers[-1] + 1,))

    def _level_banner(self, cell: Cell, text: str, *, between_levels: bool) -> None:
        """Another level, a rule for all of them, or something to do at the one above."""
        reading, last = self._reading, self.rows.made[-1]
        level, rest = find_level(text)
        before, _, after = rest.partition(" | ")
        has_units = bool(mentions(text, reading.lexicon))
        is_note = self._prose.lists.calls.footnotes.of(cell) or cell in reading.lexicon.legends.passages
        if (
            level
            and not is_note
            and not words(before)
            and (has_units or level.onward or compiled(r"\W*[:–—-]").match(after))
        ):
            statement = Statement(
                last.scope, level, reading.source(cell), last.block, tabular=True, standing=last.standing
            )
            reading.statements.append(statement)
            self._prose.remarks.cell(statement, cell, after.lstrip(" :–—-"), assigns=True)
        elif is_note or not between_levels or (has_units and pattern(r"\W*(?:notes?|information|if)\b").match(text)):
            self._prose.passage(cell)
        else:
            self._prose.remarks.cell(last, cell, text)

    def _ends_levels(self, row: int, label: RowLabel) -> bool:
        """Whether the row is no level, but the start of whatever else the table holds."""
        grid, rows = self._grid, self.rows
        if not label.cells:
            cells = (cell for col, cell in grid.beginning_in(row) if not self._is_phone_column(col))
            has_phone = any(compiled(PHONE).fullmatch(cell.text) for cell in cells)
            return label.title.level is None and (rows.last is None or has_phone)
        if not label.unknown_level:
            return False
        text = label.cells[-1].text
        if any(says(name, text) for name in _OTHER_LABELS):
            return True
        if rows.names_cards or not rows.made:
            return False
        filled = [col for col, _ in grid.beginning_in(row) if self._columns[col].purpose == "units"]
        in_line = all(len({self._columns[each].heading for each in grid.reach(row, col)}) == 1 for col in filled)
        is_short = len(words(text)) <= _LONGEST_LEVEL_LABEL and not says("special_header", text)
        return not (rows.last and filled and in_line and is_short)

    def _is_phone_column(self, col: int) -> bool:
        return self._columns[col].purpose == "aside" and self.rows.side.lists_one_unit_a_row


def _tells(text: str) -> bool:
    """Whether a banner is an instruction or a note."""
    return opens_with(text, *_ORDERS) or bool(pattern(r"\W*(?:note|key|if|\*)").match(text))
