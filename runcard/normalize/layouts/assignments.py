"""Tables of assignments. A cell's meaning is its row's labels, its column's header and the table's title together."""

import re
from dataclasses import replace

from runcard.ingest.document import Cell
from runcard.normalize.calls import Calls
from runcard.normalize.findings import open_ids
from runcard.normalize.layouts.columns import Column
from runcard.normalize.layouts.outline import Outline
from runcard.normalize.layouts.prose import Prose
from runcard.normalize.layouts.prose.kinds import is_sentence
from runcard.normalize.layouts.row_labels import RowLabel, read_label
from runcard.normalize.layouts.sections import Headers, Section, is_level
from runcard.normalize.layouts.side_cells import SideCells
from runcard.normalize.phrases.entry import Doubt, Slot
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.levels import LevelName, find_level
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.titles import Title, is_structure_fire, read_title, stated_as
from runcard.normalize.phrases.tokens import PHONE, flat
from runcard.normalize.statements import Scope, Statement
from runcard.normalize.vocabulary import is_just, pattern, says
from runcard.schema.names import words
from runcard.schema.source import Source

_LONGEST_LEVEL_LABEL = 5


class AssignmentTable:
    """Reads the body of one section."""

    def __init__(
        self, section: Section, columns: list[Column], headers: Headers, calls: Calls, prose: Prose, outline: Outline
    ) -> None:
        self._section, self._grid, self._columns = section, section.grid, columns
        self._headers, self._calls, self._prose, self._outline = headers, calls, prose, outline
        self._reading = calls.reading
        self._side = SideCells(columns, headers, calls, prose)
        purposes = {column.purpose for column in columns}
        self._by_level = "level" in purposes
        self._names_cards = bool(purposes & {"incident", "area", "code"})
        self.scope = outline.scope
        self.block = next(self._reading.blocks)
        self.category: str | None = None
        self.made: list[Statement] = []
        self._in_category: list[Scope] = []
        self._last: tuple[RowLabel, dict[object, list[Statement]]] | None = None

    def read(self) -> int:
        """Returns the row at which the assignments end."""
        grid, end = self._grid, self._section.end
        for row in range(self._section.body, end):
            cells = [(col, cell) for col, cell in grid.beginning_in(row) if self._columns[col].purpose != "aside"]
            label = read_label(grid, row, self._columns, self._reading)
            if not cells:
                self._last = self._last if not grid.spans_known or any(grid.rows[row]) else None
            elif self._side.reads_as_staffing(grid, row) or self._side.is_total_row(cells):
                continue
            elif self._is_banner(row, cells, label):
                if not self._banner(row, cells[0][1]):
                    return row
            elif self._by_level and self._ends_levels(row, label):
                return row
            else:
                self._row(row, label)
        return end

    def _is_banner(self, row: int, cells: list[tuple[int, Cell]], label: RowLabel) -> bool:
        if len(cells) != 1:
            return False
        col, cell = cells[0]
        if self._columns[col].purpose in ("level", "incident", "area", "code"):
            alone = not any(
                self._grid.at(row, each) not in (None, cell)
                for each, column in enumerate(self._columns)
                if column.purpose == "units"
            )
            is_empty_level = (
                self._by_level
                and not label.unknown_level
                and len(words(cell.text)) <= _LONGEST_LEVEL_LABEL
                and not says("list_heading", cell.text)
            )
            is_wide = len(self._grid.reach(row, col)) > 2 and not (label.title.level and label.title.level.numbers)
            return alone and (is_wide or not (is_empty_level and label.title.level))
        return not label.title.facets and len(self._grid.reach(row, col)) > max(2, self._grid.width // 2)

    def _more_levels(self, row: int) -> bool:
        keys = [col for col, column in enumerate(self._columns) if column.purpose == "level"]
        return any(
            is_level(self._grid.starts(each, col)) and len(self._grid.beginning_in(each)) > 1
            for each in range(row + 1, min(row + 8, self._section.end))
            for col in keys
        )

    def _banner(self, row: int, cell: Cell) -> bool:
        """A row of one cell. Returns whether the assignments go on below it."""
        text, reading = self._reading.text(cell), self._reading
        last, self._last = self._last, None
        if (says("list_heading", text) and len(words(text)) < 8) or says("roster_heading", text):
            return False
        short = (
            len(words(text)) <= 10
            and not says("verb", text)
            and not pattern(
                r"\W*(?:{notify}|{activate}|{recall}|{instruction}|{summon}|{transfer}|note|key|if|\*)"
            ).match(text)
            and ":" not in text[:-1]
        )
        if self._names_cards and short and not cell.text.rstrip().endswith("."):
            title = read_title(text, reading.lexicon)
            if title.area or title.conditions:
                self.scope = _within(self.scope, title, None, reading.source(cell))
            else:
                self.category = (
                    f"{self.category} {flat(text)}"
                    if self.category and not self._in_category and row == self._section.body
                    else flat(text)
                )
            self._in_category = []
            reading.use(cell, "incident")
        elif short and (title := replace(read_title(text, reading.lexicon), level=None)).facets:
            self._outline.enter(title, cell)
            self.scope, self.block = self._outline.scope, next(reading.blocks)
            reading.use(cell, "title")
            self._outline.spend() if self._more_levels(row) else None
        elif short and self._by_level and (is_just("title_filler", text) or pattern(r"\W*mabas\b").match(text)):
            reading.use(cell, "title")
        elif self._by_level and self.made and not self._names_cards:
            self._level_banner(cell, text, between_levels=self._more_levels(row) or last is not None)
        else:
            self._prose.passage(cell)
        return True

    def _level_banner(self, cell: Cell, text: str, *, between_levels: bool) -> None:
        """Another level, a rule for all of them, or something to do at the one above."""
        reading, last = self._reading, self.made[-1]
        level, rest = find_level(text)
        before, _, after = rest.partition(" | ")
        has_units = bool(mentions(text, reading.lexicon))
        is_note = self._calls.footnotes.of(cell) or cell in reading.lexicon.key_passages
        if level and not is_note and not words(before) and (has_units or level.onward or re.match(r"\W*[:–—-]", after)):
            statement = Statement(last.scope, level, reading.source(cell), last.block, True, standing=last.standing)
            reading.statements.append(statement)
            self._prose.remarks.cell(statement, cell, after.lstrip(" :–—-"), assigns=True)
        elif is_note or not between_levels or (has_units and pattern(r"\W*(?:notes?|information|if)\b").match(text)):
            self._prose.passage(cell)
        else:
            self._prose.remarks.cell(last, cell, text)

    def _ends_levels(self, row: int, label: RowLabel) -> bool:
        """Whether the row is no level, but the start of whatever else the table holds."""
        if label.title.level is None:
            texts = [cell.text for _, cell in self._grid.beginning_in(row)]
            return (
                not label.cells
                and (self._last is None or any(re.fullmatch(PHONE, text) for text in texts))
                and not self._more_levels(row)
            )
        if not label.unknown_level or not label.cells:
            return False
        text = label.cells[-1].text
        if (
            says("list_heading", text)
            or says("note_header", text)
            or says("aside_header", text)
            or says("utility", text)
        ):
            return not self._more_levels(row)
        if self._more_levels(row) or self._names_cards or not self.made:
            return False
        cells = [(col, cell) for col, cell in self._grid.beginning_in(row) if self._columns[col].purpose == "units"]
        aligned = self._last is not None and all(
            len({self._columns[each].heading for each in self._grid.reach(row, col)}) == 1 for col, _ in cells
        )
        return not (aligned and cells and len(words(text)) <= _LONGEST_LEVEL_LABEL and not says("special_header", text))

    def _row(self, row: int, label: RowLabel) -> None:
        grid, reading = self._grid, self._reading
        if self._last and (not label.cells or (label.title == self._last[0].title and self._side.lists_one_unit_a_row)):
            label, statements = self._last
        else:
            statements = {}
            if self._last and self._by_level and self._names_cards and not label.title.facets - {"level"}:
                label.title = replace(self._last[0].title, level=label.title.level, stated_as=label.title.stated_as)
                label.category = self._last[0].category
            if not self._by_level and self._names_cards and not label.title.level:
                self.block = next(reading.blocks)
        if self._names_cards and label.title.incident and not label.title.level and self._is_add_on(label):
            label.title = Title(package=label.title.incident)
        if self._names_cards and not label.title.facets:
            return self._unlabelled(row)
        self._last = (label, statements)
        row_slot = self._side.row_slot(grid, row)
        for col, column in enumerate(self._columns):
            if column.purpose == "units":
                key = (column.level, column.title)
                if key not in statements and (
                    grid.at(row, col) or not any(key) or (self._by_level and not column.level)
                ):
                    statements[key] = self._statements(label, column, grid.at(row, col))
                for statement in statements.get(key, []):
                    self._cell(row, col, statement, row_slot, label)
        every = [statement for each in statements.values() for statement in each]
        self._side.read_row(grid, row, every, label)
        return None

    def _is_add_on(self, label: RowLabel) -> bool:
        """Whether a note on the row says that its units come on top of another response."""
        footnotes = self._calls.footnotes
        notes = [footnotes.cited_by(cell, mark) for cell in label.cells for mark in footnotes.marks_in(cell.text)]
        return any(note and pattern(r"\b(?:in addition to|on top of|added to)\b").search(note.text) for note in notes)

    def _unlabelled(self, row: int) -> None:
        for col, cell in self._grid.beginning_in(row):
            if (
                self._columns[col].purpose == "units"
                and parse(self._reading.text(cell), self._columns[col].slot, self._reading.lexicon).entries
            ):
                self._reading.account(cell, "unread", "no label")
                asked = self._reading.ask(
                    "unread-text",
                    cell,
                    f'"{flat(cell.text)}" stands in a row with no label.',
                    where=("", self._columns[col].heading, ""),
                )
                for statement in self.made[-1:]:
                    statement.questions += asked

    def _statements(self, label: RowLabel, column: Column, cell: Cell | None) -> list[Statement]:
        """One statement, or one for each card that a row such as "2nd Alarm" in a list of incidents adds to."""
        reading, title = self._reading, column.title.over(label.title)
        if column.title.incident and label.title.incident:
            title = replace(title, incident=f"{label.title.incident} - {column.title.incident}")
        named = label.cells[0] if label.cells else cell or column.tiers[-1]
        scopes = [_within(self.scope, title, label.category or self.category, reading.source(named))]
        adds_to_others = self._names_cards and not title.facets & {"incident", "area"} and not title.package
        if adds_to_others and self._in_category:
            fires = [
                scope
                for scope in self._in_category
                if pattern(r".*\bfire\b(?! or).*").fullmatch(re.sub(r"\(.*", "", scope.incident or ""))
            ]
            whole_section = self.category and is_structure_fire(self.category) and title.level
            scopes = [
                replace(scope, conditions=title.conditions or scope.conditions)
                for scope in (fires if whole_section and fires else self._in_category[-1:])
            ]
        elif self._names_cards and scopes[0] not in self._in_category and not title.package:
            self._in_category.append(scopes[0])
        level: LevelName | None = (
            column.level
            or title.level
            or (self._outline.title.level if self._names_cards or not self._by_level else None)
        )
        level_cell = column.tiers[-1] if column.level else _level_cell(label) or named
        stated = title.stated_as or (
            stated_as(column.heading) if says("says_total", column.heading) or column.level else None
        )
        outer = self._outline.title
        made = [
            Statement(
                scope,
                level,
                reading.source(level_cell),
                self.block,
                True,
                title.package or (None if self._names_cards else outer.package),
                outer.standing,
                stated or outer.stated_as,
            )
            for scope in scopes
        ]
        reading.statements += made
        self.made += made
        return made

    def _cell(self, row: int, col: int, statement: Statement, row_slot: Slot | None, label: RowLabel) -> None:
        grid, column, reading = self._grid, self._columns[col], self._reading
        cell = grid.at(row, col)
        if cell is None:
            return
        left, above = self._columns[col - 1], grid.at(row - 1, col)
        same_card = (left.purpose, left.title) == ("units", column.title)
        if (cell is grid.at(row, col - 1) and (same_card or left.purpose != "units")) or (
            cell is above and not (self._names_cards and label.cells and not self._by_level)
        ):
            return
        where = (flat(" ".join(each.text for each in label.cells)), column.heading, statement.scope.card_id)
        text, slot = (
            self._side.with_quantity(grid, row, reading.text(cell, where)),
            self._side.merge(column.slot, row_slot),
        )
        spanned = [
            self._columns[each]
            for each in range(col, grid.width)
            if grid.at(row, each) is cell and self._columns[each].title == column.title
        ]
        kinds = list(dict.fromkeys(kind for each in spanned for kind in each.slot.kinds))
        if len(kinds) > len(column.slot.kinds):
            slot = replace(slot, kinds=tuple(kinds), role=None, next_kinds=())
        if is_sentence(text):
            self._prose.remarks.cell(statement, cell, text, slot)
            return
        parsed = parse(text, slot, reading.lexicon)
        if len(kinds) > len(column.slot.kinds) and any(not each.kinds and not each.group for each in parsed.entries):
            parsed.doubts.append(Doubt(f'"{flat(text)}" stands under several types of unit.'))
        header_marks = [mark for each in column.tiers for mark in self._calls.footnotes.marks_in(each.text)]
        for entry in parsed.entries:
            entry.marks += header_marks
        self._calls.add(statement, cell, parsed, slot, where)
        if parsed.entries:
            statement.questions += [each for tier in column.tiers for each in reading.scan_questions(tier)]
        if column.doubt and parsed.entries:
            heading = column.tiers[-1]
            finding = reading.findings.add(
                "unclear-column", column.doubt, reading.source(heading), about=[heading.text]
            )
            statement.questions += open_ids(finding)


def _level_cell(label: RowLabel) -> Cell | None:
    name = label.title.level.label if label.title.level else ""
    return next((cell for cell in label.cells if name in flat(cell.text)), next(iter(label.cells), None))


def _within(scope: Scope, title: Title, category: str | None, source: Source) -> Scope:
    if not title.facets & {"incident", "area", "conditions"}:
        return scope
    return Scope(
        incident=title.incident or scope.incident,
        aliases=title.aliases if title.incident else scope.aliases,
        category=(category or scope.incident) if title.incident else scope.category,
        area=title.area or scope.area,
        area_keys=title.area_keys or scope.area_keys,
        conditions=title.conditions or scope.conditions,
        hints=scope.hints,
        source=source,
    )
