"""The cells of an assignment table that are not units: labels, modes, notes, totals, crews and running orders."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise

from runcard.ingest.document import Cell
from runcard.normalize.assemble.counts import in_words
from runcard.normalize.calls import Calls
from runcard.normalize.findings import open_ids
from runcard.normalize.layouts.grid import Grid
from runcard.normalize.layouts.header_cells import Headers, is_count
from runcard.normalize.layouts.prose import Prose
from runcard.normalize.layouts.prose.at_level import split_level
from runcard.normalize.layouts.tables.row_labels import RowLabel
from runcard.normalize.layouts.tables.tiers import Column
from runcard.normalize.phrases.entry import Slot
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.modes import modes_in
from runcard.normalize.phrases.naming import station_name
from runcard.normalize.phrases.tokens import MARKS, flat
from runcard.normalize.statements import Statement
from runcard.normalize.vocabulary import REGIONS, Kind, is_just, pattern, says
from runcard.patterns import compiled
from runcard.schema.card import Action, Mode, PickList
from runcard.schema.names import words
from runcard.schema.plan import Crew

_CREW = r"\((?:min\w*\.? )?(\d)[ -](?:{staffing}|persons?|people|members?|staff|ff|m[ae]n)\b"


class SideCells:
    def __init__(self, columns: list[Column], headers: Headers, calls: Calls, prose: Prose) -> None:
        self._columns, self._headers, self._calls, self._prose = columns, headers, calls, prose
        self._reading = calls.reading
        purposes = [column.purpose for column in columns]
        self.has_qualifiers = "qualifier" in purposes
        self._for_other_levels: list[tuple[Cell, Statement]] = []
        self._noted: set[tuple[Cell, Statement]] = set()
        self._agencies_of_next = {
            col
            for col, (left, right) in enumerate(pairwise(columns))
            if right.names_vehicles or _is_town_and_unit(left, right, headers)
        }
        self.lists_one_unit_a_row = purposes.count("units") == 1 and bool(
            {"quantity", "qualifier", "agency"} & set(purposes)
        )

    def _cells(self, grid: Grid, row: int, purpose: str) -> list[tuple[int, Cell]]:
        return [
            (col, cell)
            for col, column in enumerate(self._columns)
            if column.purpose == purpose and (cell := grid.at(row, col)) and cell is not grid.at(row, col - 1)
        ]

    def reads_as_staffing(self, grid: Grid, row: int) -> bool:
        """Takes a row that gives the crew of each type."""
        label = grid.starts(row, 0)
        if not label or self._headers(label).purpose != "staffing":
            return False
        self._reading.use(label, "staffing")
        for col, cell in grid.beginning_in(row):
            number = compiled(r"\d{1,2}\b").match(self._reading.text(cell))
            for kind in self._columns[col].slot.kinds if number else ():
                self._reading.crews.append(
                    Crew(type=kind.type, minimum=int(number[0] if number else 0), source=self._reading.source(cell))
                )
                self._reading.use(cell, "staffing")
        return True

    def read_crews_in_headers(self) -> None:
        """Such as "Engine (4 personnel)"."""
        for column in (each for each in self._columns if each.tiers):
            size = pattern(_CREW).search(column.tiers[-1].text)
            source = self._reading.source(column.tiers[-1])
            for kind in column.slot.kinds if size else ():
                self._reading.crews.append(Crew(type=kind.type, minimum=int(size[1] if size else 0), source=source))

    def is_total_row(self, cells: list[tuple[int, Cell]]) -> bool:
        if self._headers(cells[0][1]).purpose != "total":
            return False
        for _, cell in cells:
            self._reading.set_aside(cell, "total")
        return True

    def row_slot(self, grid: Grid, row: int) -> Slot | None:
        slot = None
        for col, cell in self._cells(grid, row, "qualifier"):
            meant = last_spelt_out(grid, range(row + 1), col)
            slot = (slot or Slot()).under(self._headers(meant).slot)
            self._reading.use(cell, "header")
        for _, cell in self._cells(grid, row, "mode") if self.lists_one_unit_a_row else ():
            modes = modes_in(self._reading.text(cell))
            slot = (slot or Slot())._replace(mode=modes[0] if modes else None)
        for _, cell in self._cells(grid, row, "note") if self.lists_one_unit_a_row else ():
            if self._is_condition(cell):
                slot = (slot or Slot())._replace(condition=flat(self._reading.text(cell)))
        for col, cell in self._cells(grid, row, "agency"):
            if cell is grid.at(row, col + 1) and self._columns[col + 1].purpose == "units":
                continue  # It runs on into the column of units, and is read there.
            said = self._headers(cell)
            text = flat(self._reading.text(cell))
            name, _, state = text.replace(" (", ", ").rstrip(")").rpartition(", ")
            text = name if state in REGIONS else text
            slot = (slot or Slot())._replace(
                outside=said.slot.outside,
                agency=None if said.plain or said.slot.covers else text,
                station=(said.slot.covers or "").removeprefix("Station ") or None,
            )
            self._reading.use(cell, "header")
        return slot

    def is_agency_of_next(self, grid: Grid, row: int, col: int) -> bool:
        """Under one type may stand a column for the town and another for its vehicle."""
        return col in self._agencies_of_next and grid.at(row, col + 1) is not None

    def agencies_of(self, grid: Grid, row: int, col: int) -> list[str]:
        """The towns in the cell before one of vehicles: a line each, if there are several vehicles."""
        cell, vehicles = grid.at(row, col - 1), grid.at(row, col)
        if not (cell and vehicles and self.is_agency_of_next(grid, row, col - 1)):
            return []
        self._reading.use(cell, "header")
        text = re.sub(r"[\n\v]\(.*?\)", "", self._reading.text(cell), flags=re.S)
        return [flat(each) for each in (compiled(r"[\n\v]").split(text) if len(vehicles.lines) > 1 else [text])]

    def with_place(self, grid: Grid, row: int, slot: Slot) -> Slot:
        """A cover column's slot, with the station that the row gives for it."""
        for _, cell in self._cells(grid, row, "place") if slot.destination == "cover" and not slot.covers else ():
            self._reading.use(cell, "header")
            return slot._replace(covers=station_name(cell.text))
        return slot

    def _is_condition(self, cell: Cell) -> bool:
        text = self._reading.text(cell)
        opens = pattern(r"\W*(?:only|if|when|unless|(?:up)?on request)\b").match(text)
        return bool(opens) and not (self._reading.lexicon.tokenize.has_unit_word(text) and says("adds", text))

    def with_quantity(self, grid: Grid, row: int, text: str) -> str:
        for _, cell in self._cells(grid, row, "quantity") if self.lists_one_unit_a_row else ():
            self._reading.use(cell, "header")
            return f"{self._reading.text(cell)} {text}"
        return text

    def read_row(self, grid: Grid, row: int, statements: list[Statement], label: RowLabel) -> None:
        reading = self._reading
        for cell in label.cells:
            if cell in [each for _, each in grid.beginning_in(row)]:
                self._label(cell, statements, label)
        for cell, message in self._unclear_cells(grid, row):
            asked = reading.ask("unclear-entry", cell, f'"{flat(cell.text)}" {message}')
            for statement in statements:
                statement.questions += asked
        for col, cell in self._cells(grid, row, "alternate"):
            self._alternates(cell, self._columns[col].slot, grid.at(row, col - 1), statements)
        self._modes(self._cells(grid, row, "mode"), statements)
        if statements and statements[0].modes and is_just("priority", label.title.incident or ""):
            self._prose.policy.add_rules([label.title.incident or ""], statements[0].modes, label.cells[0])
        for _, cell in self._cells(grid, row, "priority"):
            self._modes([(0, cell)], statements) if modes_in(cell.text) else reading.use(cell, "mode")
            for statement in statements:
                statement.priority = flat(cell.text)
        for col, cell in self._cells(grid, row, "note"):
            for statement in statements[:1] if any(each.level for each in self._columns) else statements:
                self._note(cell, self._columns[col], statement)
        for col, cell in self._cells(grid, row, "staffing"):
            for statement in statements:
                self._prose.remarks.note(statement, cell, f"{self._columns[col].heading}: {cell.text}")
                statement.staffing = int(cell.text) if is_count(cell) and len(statements) == 1 else None
        totals = self._cells(grid, row, "total") or (
            [] if self.lists_one_unit_a_row else self._cells(grid, row, "quantity")
        )
        for col, cell in totals:
            self._check_total(cell, self._columns[col], statements, label)
        for kinds, cells in groupby(self._cells(grid, row, "order"), lambda each: self._columns[each[0]].slot.kinds):
            self._running_order(list(cells), label, kinds)

    def _unclear_cells(self, grid: Grid, row: int) -> Iterator[tuple[Cell, str]]:
        for _, cell in self._cells(grid, row, "qualifier"):
            is_known = any(is_just(name, cell.text) for name in ("ditto", "nothing", "is_sent"))
            if self._headers(cell).purpose == "unknown" and words(cell.text) and not is_known:
                yield cell, "does not say where the row's units go."
        has_units = any(grid.at(row, col) for col, each in enumerate(self._columns) if each.purpose == "units")
        for col, cell in self._cells(grid, row, "agency") if self.lists_one_unit_a_row and not has_units else ():
            if grid.starts(row, col) and words(cell.text) and not is_just("nothing", cell.text):
                yield cell, "has no unit beside it."

    def _label(self, cell: Cell, statements: list[Statement], label: RowLabel) -> None:
        reading = self._reading
        is_level = label.title.level and cell is label.cells[-1]
        reading.use(cell, "level" if is_level else "header" if label.slot else "incident")
        for statement in statements:
            statement.questions += reading.scan_questions(cell)
            self._calls.cite_all(statement, cell, reading.text(cell))
            if label.remark and cell is label.cells[-1]:
                self._prose.remarks.under_label(statement, cell, label.remark)

    def _note(self, cell: Cell, column: Column, statement: Statement) -> None:
        reading, text = self._reading, self._reading.text(cell)
        if (cell, statement) in self._noted:
            return  # It spans the rows of one level.
        self._noted.add((cell, statement))
        if compiled(r"\w(?:, ?\w)*").fullmatch(text) and "note" in column.heading.casefold():
            text = " ".join(f"[^{mark}]" for mark in compiled(r"\w").findall(text))
        if not self._calls.footnotes.of(cell):
            self._calls.cite_all(statement, cell, text)
        if is_just("nothing", text) or not words(MARKS.sub("", text)):
            reading.use(cell, "note")
        elif says("notify", column.heading) and not (says("verb", text) or compiled(r"(?i)\badd").search(text)):
            statement.actions.append(
                Action(kind="notify", text=flat(text.replace("\n", ", ")), source=reading.source(cell))
            )
            reading.use(cell, "action")
        elif _is_for_other_level(text, statement):
            self._for_other_levels.append((cell, statement))
        else:
            self._prose.remarks.cell(statement, cell, text)

    def read_notes_for_other_levels(self, made: list[Statement]) -> None:
        """They wait until all the rows have been read."""
        for cell, statement in self._for_other_levels:
            rows, text = [each for each in made if each.scope.key == statement.scope.key], self._reading.text(cell)
            if not self._prose.at_level.read(cell, text, rows):
                self._prose.remarks.cell(statement, cell, text)

    def _alternates(self, cell: Cell, slot: Slot, beside: Cell | None, statements: list[Statement]) -> None:
        reading = self._reading
        requirements = [
            each
            for statement in statements
            for each in statement.requirements
            if beside and each.source is reading.source(beside)
        ]
        for requirement in requirements[:1]:
            entries = parse(reading.text(cell), slot, reading.lexicon).entries
            requirement.alternates += [self._calls.choice(entry, reading.source(cell)) for entry in entries]
            reading.use(cell, "pick list")

    def _modes(self, cells: list[tuple[int, Cell]], statements: list[Statement]) -> None:
        cells = [(col, cell) for col, cell in cells if not self._modes_by_type(cell, statements)]
        found = [
            (cell, modes) for _, cell in cells if (modes := modes_in(self._reading.text(cell)) or _yes_or_no(cell))
        ]
        for statement in statements if found else ():
            first_due, others = found[0][1][0], found[-1][1][1]
            statement.modes = (first_due, others or "cold")
            if others is None:
                message = f'"{flat(found[0][0].text)}" gives no mode for the other units.'
                statement.questions += self._reading.ask("unclear-entry", found[0][0], message)
        for cell, _ in found:
            self._reading.use(cell, "mode")

    def _modes_by_type(self, cell: Cell, statements: list[Statement]) -> bool:
        """Takes "Engine hot, ambulance cold"."""
        entries = parse(self._reading.text(cell), Slot(), self._reading.lexicon).entries
        modes = {each.kinds[0].type: each.slot.mode for each in entries if each.kinds and each.slot.mode}
        if len(modes) < max(len(entries), 2) or says("first_due", cell.text):
            return False
        for each in (one for statement in statements for one in statement.requirements):
            each.mode = each.mode or modes.get(each.type)
        self._reading.use(cell, "mode")
        return True

    def _check_total(self, cell: Cell, column: Column, statements: list[Statement], label: RowLabel) -> None:
        """A total may be of the row or of the levels so far, and may leave out cover and what waits on a condition."""
        reading = self._reading
        reading.set_aside(cell, "total")
        entries = parse(reading.text(cell), column.slot, reading.lexicon).entries
        if len(statements) != 1 or not entries or says("staffing", column.heading):
            return
        statement = statements[0]
        so_far = [
            each
            for each in reading.statements[-30:]
            if each.block == statement.block and each.scope.key == statement.scope.key
        ]
        printed: Counter[str] = Counter()
        for entry in entries:
            printed[next((kind.type for kind in entry.kinds or column.slot.kinds), "units")] += entry.count or 1
        sums = [
            _sum(rows, printed, waiting, covering)
            for rows in (so_far, [statement])
            for waiting in (True, False)
            for covering in (False, True)
        ]
        if printed not in sums:
            name = statement.scope.incident if not label.title.level else label.title.level.label
            wrong = [kind for kind in printed if printed[kind] != sums[0][kind]]
            found, said = (in_words(Counter({kind: each[kind] for kind in wrong})) for each in (sums[0], printed))
            message = f'"{name}" adds up to {found}, but the total says {said}.'
            finding = reading.findings.add("total-differs", message, reading.source(cell), related=[statement.source])
            statement.questions += open_ids(finding)

    def _running_order(self, cells: list[tuple[int, Cell]], label: RowLabel, kinds: tuple[Kind, ...]) -> None:
        reading, title = self._reading, label.title
        choices = []
        for _, cell in cells:
            text = compiled(r"(?<=\d)\s*(?:[-–>→]+|\s)\s*(?=\d)|\s*(?:→|>|\bthen\b)\s*").sub(", ", reading.text(cell))
            for entry in parse(text, Slot(kinds=kinds, counts=False), reading.lexicon).entries:
                by_station = replace(entry, station=entry.station or entry.number, number=None, label=None)
                choices.append(self._calls.choice(entry if entry.word else by_station, reading.source(cell)))
            reading.use(cell, "pick list")
        if choices and label.cells:
            name = title.area or title.incident or flat(label.cells[0].text)
            reading.pick_lists.append(
                PickList(
                    name=name,
                    type=kinds[0].type if kinds else None,
                    area_keys=list(title.area_keys or [name]),
                    entries=choices,
                    source=reading.source(label.cells[0]),
                )
            )


def _is_for_other_level(text: str, statement: Statement) -> bool:
    timed = split_level(text) if not compiled(r"[\n;]|\. [A-Z]").search(text) else None
    return bool(timed and statement.level and statement.level.key not in timed.keys)


def _yes_or_no(cell: Cell) -> tuple[Mode, Mode] | None:
    """Under "Lights and siren", yes is hot."""
    said = cell.text.strip().casefold()
    return ("hot", "hot") if said in ("yes", "y", "h") else ("cold", "cold") if said in ("no", "n", "c") else None


def last_spelt_out(grid: Grid, rows: range, col: int) -> Cell | None:
    """The lowest cell in these rows that is no ditto mark."""
    cells = (grid.at(row, col) for row in reversed(rows))
    return next((cell for cell in cells if cell and not is_just("ditto", cell.text)), None)


def _is_town_and_unit(left: Column, right: Column, headers: Headers) -> bool:
    if len(left.tiers) < 2 or left.tiers[:-1] != right.tiers[:-1] or right.purpose != "units":
        return False
    return headers(left.tiers[-1]).purpose == "agency" and is_just("vehicle_header", right.tiers[-1].text)


def _sum(statements: list[Statement], printed: Counter[str], waiting: bool, covering: bool) -> Counter[str]:
    counts: Counter[str] = Counter()
    for each in (one for statement in statements for one in statement.requirements):
        if (waiting or not each.condition) and (covering or each.destination == "scene"):
            counts["units" if "units" in printed else each.type] += each.count or 0
    return Counter({kind: counts[kind] for kind in printed})
