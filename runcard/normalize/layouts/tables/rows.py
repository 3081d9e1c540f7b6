"""Reads the rows of assignments in one section into statements."""

from collections import defaultdict
from dataclasses import dataclass, field

from runcard.ingest.document import Cell
from runcard.normalize.findings import open_ids
from runcard.normalize.layouts.header_cells import Headers
from runcard.normalize.layouts.prose import Prose
from runcard.normalize.layouts.prose.kinds import is_sentence
from runcard.normalize.layouts.tables.row_labels import RowLabel
from runcard.normalize.layouts.tables.sections import Section
from runcard.normalize.layouts.tables.side_cells import SideCells, last_spelt_out
from runcard.normalize.layouts.tables.tiers import Column
from runcard.normalize.phrases.entry import Doubt, Parsed, Slot
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.levels import LevelName
from runcard.normalize.phrases.titles import Title, is_structure_fire, stated_as
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.reading import Where
from runcard.normalize.statements import Scope, Statement
from runcard.normalize.vocabulary import is_just, pattern, says
from runcard.patterns import compiled
from runcard.schema.source import Source

_BREAKS_OFF = r"\b(?:will|shall) (?:provide|send|supply|furnish)\w{0,2}$"


@dataclass(slots=True)
class _Open:
    """A row that the next may continue, with its statements by the level and card that a column names."""

    label: RowLabel
    statements: dict[tuple[LevelName | None, Title], list[Statement]] = field(default_factory=dict)


class Rows:
    def __init__(self, section: Section, columns: list[Column], headers: Headers, prose: Prose) -> None:
        self._grid, self._columns, self._prose = section.grid, columns, prose
        self._calls, self._outline, self._reading = prose.lists.calls, prose.lists.outline, headers.reading
        self.side = SideCells(columns, headers, self._calls, prose)
        self._header_marks = [self._calls.footnotes.marks_in(column.heading) for column in columns]
        purposes = {column.purpose for column in columns}
        self.by_level = "level" in purposes
        self.names_cards = bool(purposes & {"incident", "area", "code"})
        self.scope, self.block = self._outline.scope, next(self._reading.blocks)
        self.category: str | None = None
        self.in_category: dict[Scope, None] = {}
        """The cards of the present category, in order."""
        self.made: list[Statement] = []
        self.last: _Open | None = None
        self._first_row, self._first_statement = section.body, len(self._reading.statements)
        self._labelled: dict[object, RowLabel] = {}
        self._run_into: set[Cell] = set()

    def read(self, row: int, label: RowLabel) -> None:
        current = self._continued(label) or _Open(self._completed(label))
        if self.names_cards and not current.label.title.facets:
            self._unlabelled(row)
            return
        self.last, row_slot = current, self.side.row_slot(self._grid, row)
        for col, column in enumerate(self._columns):
            key, cell = (column.level, column.title), self._grid.at(row, col)
            if column.purpose != "units" or self.side.is_agency_of_next(self._grid, row, col):
                continue
            if key not in current.statements and (cell or not (column.level or column.title.facets)):
                current.statements[key] = self._statements(current.label, column, cell)
            for statement in current.statements[key] if cell and self._is_new(row, col, current.label) else ():
                self._cell(
                    row,
                    col,
                    statement,
                    self.side.with_place(self._grid, row, self._slot(row, col).under(label.slot).under(row_slot)),
                    current.label,
                )
        every = [statement for each in current.statements.values() for statement in each]
        self.side.read_row(self._grid, row, every, label if label.slot else current.label)

    def sort_levels(self) -> None:
        """Levels in columns keep the columns' order, although the first rows may leave some of them empty."""
        order = list(dict.fromkeys(column.level for column in self._columns if column.level))
        if len(order) < 2:
            return
        statements, mine = self._reading.statements, set(map(id, self.made))
        places: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for place in range(self._first_statement, len(statements)):
            if id(statements[place]) in mine and statements[place].level in order:
                places[statements[place].scope.key].append(place)
        for of_card in places.values():
            ordered = sorted(
                (statements[place] for place in of_card), key=lambda each: order.index(each.level or order[0])
            )
            for place, statement in zip(of_card, ordered, strict=True):
                statements[place] = statement

    def _slot(self, row: int, col: int) -> Slot:
        slot, agencies = self._columns[col].slot, self.side.agencies_of(self._grid, row, col)
        return slot._replace(agency=agencies[0]) if len(agencies) == 1 else slot

    def _continued(self, label: RowLabel) -> _Open | None:
        same = self.last and label.title == self.last.label.title and self.side.lists_one_unit_a_row
        same = same or (self.last and label.slot and label.title.level in (None, self.last.label.title.level))
        return self.last if same or not label.cells else None

    def _completed(self, label: RowLabel) -> RowLabel:
        """A level with no incident beside it is of the incident above. A starred row may be an add-on."""
        if not self.names_cards:
            return label
        if self.last and self.by_level and not label.title.facets - {"level"}:
            label.title = self.last.label.title._replace(level=label.title.level, stated_as=label.title.stated_as)
            label.category = self.last.label.category
        level = label.title.level
        if not self.by_level and not (level and level.numbers):
            self.block = self.block if level else next(self._reading.blocks)
            footnotes = self._calls.footnotes
            notes = [footnotes.cited_by(cell, mark) for cell in label.cells for mark in footnotes.marks_in(cell.text)]
            added = [note.text for note in notes if note and says("on_top_of", note.text)]
            if level and any(says("request", text) for text in added):
                label.title = Title(package=level.label)
            elif added and label.title.incident and not level:
                label.title = Title(package=label.title.incident)
        return label

    def _unlabelled(self, row: int) -> None:
        reading = self._reading
        for col, cell in self._grid.beginning_in(row):
            column = self._columns[col]
            where = ("", column.heading, "")
            if column.purpose == "units" and parse(reading.text(cell, where), column.slot, reading.lexicon).entries:
                reading.account(cell, "unread", "no label")
                asked = reading.ask(
                    "unread-text", cell, f'"{flat(cell.text)}" stands in a row with no label.', where=where
                )
                for statement in self.made[-1:]:
                    statement.questions += asked

    def _statements(self, label: RowLabel, column: Column, cell: Cell | None) -> list[Statement]:
        reading, outer, title = self._reading, self._outline.title, column.title.over(label.title)
        if column.title.incident and label.title.incident:
            title = title._replace(incident=f"{label.title.incident} - {column.title.incident}")
        named = label.name_cell or cell or column.tiers[-1]
        level = column.level or title.level or (outer.level if self.names_cards or not self.by_level else None)
        source = reading.source(column.tiers[-1] if column.level else label.level_cell or named)
        in_header = stated_as(column.heading) if says("says_total", column.heading) or column.level else None
        package = title.package or (None if self.names_cards else outer.package)
        stated = title.stated_as or in_header or outer.stated_as
        scopes = self._scopes(title, label.category or self.category, reading.source(named))
        key = (scopes[0].key, level and level.key, package)
        if self._labelled.setdefault(key, label) is not label and not self.side.has_qualifiers:
            self.block = next(reading.blocks)  # A second row for one level restates it, or is mislabelled.
        made = [
            Statement(
                scope,
                level,
                source,
                self.block,
                tabular=True,
                package=package,
                standing=outer.standing,
                stated_as=stated,
            )
            for scope in scopes
        ]
        reading.statements += made
        self.made += made
        return made

    def _scopes(self, title: Title, category: str | None, source: Source) -> list[Scope]:
        """A row such as "2nd Alarm" among incidents adds to the one above, or to a whole section of structure fires."""
        scope = within(self.scope, title, category, source)
        if not self.names_cards or title.package:
            return [scope]
        if title.facets & {"incident", "area"} or not self.in_category:
            self.in_category[scope] = None
            return [scope]
        whole_section = self.category and is_structure_fire(self.category) and title.level
        fires = (
            [each for each in self.in_category if compiled(r"(?i)^[^(]*\bfire\b").search(each.incident or "")]
            if whole_section
            else []
        )
        return [
            each._replace(conditions=title.conditions or each.conditions)
            for each in fires or [next(reversed(self.in_category))]
        ]

    def _is_new(self, row: int, col: int, label: RowLabel) -> bool:
        """A merged cell counts once for a card, and once for each card that it spans."""
        cell, left = self._grid.at(row, col), self._columns[col - 1]
        is_read = left.purpose != "agency" and (left.purpose != "units" or left.title == self._columns[col].title)
        if cell is self._grid.at(row, col - 1) and is_read:
            return False
        return cell is not self._grid.at(row - 1, col) or (self.names_cards and bool(label.cells) and not self.by_level)

    def _cell(self, row: int, col: int, statement: Statement, slot: Slot, label: RowLabel) -> None:
        column, reading, cell = self._columns[col], self._reading, self._grid.rows[row][col]
        assert cell is not None
        where = (flat(" ".join([each.text for each in label.cells])), column.heading, statement.scope.card_id)
        text = self.side.with_quantity(self._grid, row, reading.text(cell, where))
        spanned = [
            self._columns[each] for each in self._grid.reach(row, col) if self._columns[each].title == column.title
        ]
        kinds = tuple(dict.fromkeys(kind for each in spanned for kind in each.slot.kinds))
        straddles = len(kinds) > len(slot.kinds)
        slot = slot._replace(kinds=kinds, role=None, next_kinds=()) if straddles else slot
        text = self._after_ditto(row, col, statement, text, slot, where)
        if self._runs_on(row, col, statement, text):
            return
        if is_sentence(text):
            self._prose.remarks.cell(statement, cell, text, slot)
            return
        parsed = parse(text, slot, reading.lexicon)
        _pair(self.side.agencies_of(self._grid, row, col), parsed)
        if (
            self.by_level
            and slot.kinds
            and not straddles
            and any(pattern("{ditto}").match(each) for each in parsed.references)
        ):
            parsed.references.clear()  # One column's "same as above" is not the whole level again.
            parsed.doubts.append(Doubt(f'"{flat(text)}" does not say whether it sends further units.'))
        if straddles and any(not each.kinds and not each.group for each in parsed.entries):
            parsed.doubts.append(Doubt(f'"{flat(text)}" stands under several types of unit.'))
        task = slot.special and pattern(r"(?:special )?(?:ops|operations)$").search(column.heading)
        for entry in parsed.entries:
            entry.marks += self._header_marks[col]
            if task and entry.name and not (entry.word or entry.number or entry.slot.role):
                entry.remarks.append(task[0])  # Nothing else says what is asked of the agency.
        self._calls.add(statement, cell, parsed, slot, where)
        if parsed.entries:
            statement.questions += self._header_questions(column)

    def _runs_on(self, row: int, col: int, statement: Statement, text: str) -> bool:
        """Takes a sentence that breaks off at its verb, with the rest of it in the cell below."""
        cell, below, reading = self._grid.rows[row][col], self._grid.starts(row + 1, col), self._reading
        if cell in self._run_into:
            return True
        if not (cell and below and self.by_level and pattern(_BREAKS_OFF).search(flat(cell.text))):
            return False
        self._run_into.add(below)
        reading.use(below, "note")
        if text != reading.lexicon.text_of(cell):
            return False  # The profile says what it means.
        self._prose.remarks.note(statement, cell, f"{text} {below.text}")
        self._prose.remarks.unread(statement, cell, f"{text} {below.text}")
        return True

    def _after_ditto(self, row: int, col: int, statement: Statement, text: str, slot: Slot, where: Where) -> str:
        """Reads the cell that "ditto" or "same" points at, and returns the words that are left."""
        reading, cell, column = self._reading, self._grid.rows[row][col], self._columns[col]
        assert cell is not None
        same = pattern(r"(?:the )?same\b(?! as)").match(text)
        if same and column.title.facets and self._columns[col - 1].title.facets:
            meant, rest = self._grid.at(row, col - 1), text[same.end() :]
        elif (
            self.by_level
            and slot.kinds
            and pattern(r"\W*{ditto}\W+no (?:add|more|further|change|other)\S*\W*").fullmatch(flat(text))
        ):
            reading.use(cell, "note")
            return ""
        elif is_just("ditto", text) and (slot.kinds or slot.destination == "cover" or not says("same_as", text)):
            # Among levels it may be the same units, or as many again.
            meant, rest = None if self.by_level else last_spelt_out(self._grid, range(self._first_row, row), col), ""
        else:
            return text
        if meant:
            self._calls.read(statement, meant, reading.text(meant), slot, where)
        else:
            message = f'"{flat(cell.text)}" does not say whether it sends further units.'
            statement.questions += reading.ask("unclear-entry", cell, message, where=where)
        reading.use(cell, "note")
        return rest

    def _header_questions(self, column: Column) -> list[str]:
        reading = self._reading
        asked = [each for tier in column.tiers for each in reading.scan_questions(tier)]
        if column.doubt:
            heading = column.tiers[-1]
            asked += open_ids(
                reading.findings.add("unclear-column", column.doubt, reading.source(heading), about=[heading.text])
            )
        return asked


def _pair(agencies: list[str], parsed: Parsed) -> None:
    """Towns stand one under another, beside their vehicles."""
    if len(agencies) == len(parsed.entries):
        for agency, entry in zip(agencies, parsed.entries, strict=True):
            entry.slot = entry.slot._replace(agency=agency)
    elif len(agencies) > 1:
        parsed.doubts.append(Doubt(f'"{flat(parsed.text)}" does not give one unit for each of {", ".join(agencies)}.'))


def within(scope: Scope, title: Title, category: str | None, source: Source) -> Scope:
    """The card that a title names inside a table that has a card of its own."""
    if title.incident:
        scope = scope._replace(
            incident=title.incident, aliases=title.aliases, category=category or scope.incident, source=source
        )
    if title.area:
        scope = scope._replace(area=title.area, area_keys=title.area_keys, source=source)
    return scope._replace(conditions=title.conditions, source=source) if title.conditions else scope
