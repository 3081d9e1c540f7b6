"""The rest of a table: pick lists, rosters and phone numbers."""

import re
from itertools import pairwise
from typing import NamedTuple

from runcard.ingest.document import Cell, Passage
from runcard.normalize.calls import Calls
from runcard.normalize.layouts.grid import Grid
from runcard.normalize.layouts.header_cells import Headers
from runcard.normalize.layouts.pick_lists import PickLists
from runcard.normalize.phrases.entry import Entry, Slot
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.tokens import PHONE, flat
from runcard.normalize.statements import Phone
from runcard.normalize.vocabulary import Kind, says
from runcard.patterns import compiled
from runcard.schema.card import Choice
from runcard.schema.names import words
from runcard.schema.plan import RosterUnit

_CAD_ID = compiled(r"(?P<name>.*?)[\s:=–-]*(?<![\w-])(?P<id>(?=[A-Z\d-]*\d)[A-Z\d][A-Z\d-]{1,9}|[A-Z]{3,5})", re.S)
_LONGEST_HEADING = 8


class _Under(NamedTuple):
    """The heading that a column's next cells stand under."""

    heading: Passage
    is_roster: bool
    kinds: tuple[Kind, ...] = ()


class Directory:
    def __init__(self, calls: Calls, headers: Headers) -> None:
        self._calls, self._headers, self._reading = calls, headers, calls.reading
        self.pick_lists = PickLists(calls)
        self._provided: set[Cell] = set()

    def read(self, grid: Grid, cards: list[str], above: Passage | None = None) -> None:
        """Reads the cells that nothing else has used. `cards` are those printed with them."""
        under = [self._heading(above, None) if above else None] * grid.width
        listing: set[int] = set()
        beside: set[Passage] = set()
        self._roster_rows(grid)
        has_header = above and all(
            self._headers(each).plain and not self._headers.names_units(each) for each in grid.cells_in(0)
        )
        for row in range(bool(has_header), len(grid.rows)):
            cells = [(col, cell) for col, cell in grid.beginning_in(row) if not self._reading.is_accounted(cell)]
            self._phones(cells)
            for col in [col for col in listing if not (grid.at(row, col) or grid.at(row - 1, col))]:
                under[col] = None
                listing.remove(col)
            for index, (col, cell) in enumerate(cells):
                if self._reading.is_accounted(cell) and (
                    cell in self._provided or self._id_beside_name(grid, row, col - 1, under)
                ):
                    continue
                if (
                    under[col]
                    and self._headers(cell).purpose in ("agency", "order")
                    and not says("list_heading", cell.text)
                ):
                    continue  # The header of one of the list's columns.
                following = cells[index + 1][0] if index + 1 < len(cells) else grid.width
                reach = grid.reach(row, col)
                columns = (
                    reach
                    if len(reach) > 1 or (grid.spans_known and not self._headers.names_units(cell))
                    else range(col, following)
                )
                if following == reach.stop and self._type_and_agency(cell, cells[index + 1 :], under[col], cards):
                    listing.update(reach)
                    continue
                heading = self._heading(cell, under[col])
                if heading and self._providers(grid, row, col, cards):
                    continue
                if heading:
                    listed_beside = (
                        not heading.is_roster
                        and heading.heading is cell
                        and col == 0
                        and cells[1:]
                        and sum(at in reach for at, _ in grid.beginning_in(row + 1)) < 3
                        and not self._heading(cells[1][1], heading)
                    )
                    for each in range(_first_gap(grid, row)) if listed_beside else columns:
                        if heading.heading is cell or (under[each] and under[each].heading is heading.heading):  # type: ignore[union-attr]
                            under[each] = heading
                    listing -= set(columns)
                    beside.update([cell] if listed_beside else [])
                    self._reading.use(cell, "header")
                    listed = self._reading.text(cell).partition(":")[2]
                    self.pick_lists.add(cell, listed, heading.heading, heading.kinds, cards)
                elif (over := under[col]) and (cad_id := self._id_beside_name(grid, row, col, under)):
                    self._add_to_roster(cad_id, cad_id.text, cell.text, over.kinds)
                    self._reading.use(cell, "roster")
                elif over and not self._entry(cell, over, cards, grid.at(row, 0)):
                    if col == 0 and over.heading in beside:
                        under = [None if each is over else each for each in under]
                    under[col : reach.stop] = [None] * len(reach)
                elif over:
                    listing.update(reach)

    def _heading(self, cell: Passage, above: _Under | None) -> _Under | None:
        text = flat(cell.text).partition(":")[0]
        if len(words(text)) > _LONGEST_HEADING or says("verb", text):
            return None
        kinds = tuple(kind for token in self._reading.lexicon.tokenize(text) for kind in token.meanings[:1])
        if says("roster_heading", text) or says("list_heading", text):
            return _Under(cell, says("roster_heading", text), kinds)
        return (
            above._replace(kinds=kinds)
            if above and kinds and isinstance(cell, Cell) and self._headers.names_column(cell)
            else None
        )

    def _providers(self, grid: Grid, top: int, col: int, cards: list[str]) -> bool:
        """Beside a tall heading, each row may give an agency, how to reach it, and what it has."""
        heading, reading, start = grid.rows[top][col], self._reading, grid.reach(top, col).stop
        beside = (
            [cell for at, cell in grid.beginning_in(row) if at >= start and all(grid.rows[row][start:at])][:3]
            for row in range(top, len(grid.rows))
            if grid.at(row, col) is heading
        )
        rows = [cells for cells in beside if len(cells) == 3 and reading.lexicon.tokenize.has_unit_word(cells[2].text)]
        if not heading or 2 * sum(bool(compiled(PHONE).search(cells[1].text)) for cells in rows) <= max(len(rows), 2):
            return False
        for agency, contact, units in rows:
            choice = Choice(agency=flat(agency.text), unit=flat(units.text), source=reading.source(units))
            self.pick_lists.named(heading, (), cards).entries.append(choice)
            for cell in (heading, agency, contact, units):
                reading.use(cell, "header" if cell is heading else "pick list")
                self._provided.add(cell)
        return True

    def _id_beside_name(self, grid: Grid, row: int, col: int, under: list[_Under | None]) -> Cell | None:
        """The id in the next cell, where a roster's heading spans a column of names and one of ids."""
        name, cad_id, over = grid.starts(row, col), grid.starts(row, col + 1), under[col]
        if not (name and cad_id and over and over.is_roster and under[col + 1] is over):
            return None
        found, own = _CAD_ID.fullmatch(cad_id.text), _CAD_ID.fullmatch(name.text)
        return cad_id if found and not found["name"] and not (own and not own["name"]) else None

    def _entry(self, cell: Cell, above: _Under, cards: list[str], label: Cell | None) -> bool:
        """Returns whether the cell belongs to the list above it. `label` starts its row."""
        text = self._reading.text(cell)
        if not above.is_roster:
            return self.pick_lists.add(cell, text, above.heading, above.kinds, cards)
        found = _CAD_ID.fullmatch(text)
        if found:
            agency = label.text if label and label is not cell and not compiled(r"\d").search(label.text) else ""
            self._add_to_roster(cell, found["id"], found["name"] or agency, above.kinds)
        return bool(found)

    def _type_and_agency(
        self, cell: Cell, after: list[tuple[int, Cell]], above: _Under | None, cards: list[str]
    ) -> bool:
        """Takes "Foam Trailer | Elm Grove". A plural heads a list of its own, and two towns are two entries."""
        if not above or above.is_roster:
            return False
        rest = [each for _, each in after if not compiled(PHONE).fullmatch(each.text)]
        last = self._reading.lexicon.tokenize(cell.text)[-1:] if len(rest) == 1 else []
        if not any((each.meanings or self._headers.names_units(cell)) and not each.plural for each in last):
            return False
        text = f"{flat(cell.text)} - {flat(rest[0].text)}"
        if not self.pick_lists.add_service(rest[0], text, above.heading, above.kinds, cards):
            return False
        self._reading.use(cell, "pick list")
        self._provided.add(rest[0])
        return True

    def _add_to_roster(self, cell: Cell, cad_id: str, name: str, kinds: tuple[Kind, ...]) -> None:
        source = self._reading.source(cell)
        entries = parse(flat(name), Slot(kinds=kinds, counts=False), self._reading.lexicon).entries
        choice = self._calls.choice(entries[0] if entries else Entry(Slot(kinds=kinds), 0, 0), source)
        self._reading.roster.append(
            RosterUnit(
                cad_id=cad_id,
                type=choice.type or "other",
                agency=choice.agency,
                unit=choice.unit,
                station=choice.station,
                source=source,
            )
        )
        self._reading.use(cell, "roster")

    def _roster_rows(self, grid: Grid) -> None:
        """A roster with a row for each vehicle, and its id in a column of its own."""
        for row in range(len(grid.rows) - 1):
            cells = grid.beginning_in(row)
            ids = next(
                (col for col, cell in cells if len(words(cell.text)) < 4 and says("roster_heading", cell.text)), None
            )
            if (
                ids is None
                or len(cells) < 2
                or not compiled(r"[\w-]+").fullmatch(getattr(grid.at(row + 1, ids), "text", ""))
                or self._headers.names_units(grid.at(row + 1, ids))
            ):
                continue
            order = {"agency": 0, "units": 1, "incident": 2}
            named = sorted((order.get(self._headers(cell).purpose, 3), col, cell) for col, cell in cells if col != ids)
            for below in range(row + 1, len(grid.rows)):
                cell = grid.at(below, ids)
                if cell is None or not compiled(r"[\w-]+").fullmatch(cell.text):
                    break
                parts = [
                    (header, each)
                    for rank, col, header in named
                    if (each := grid.at(below, col)) and (rank < 3 or compiled(r"(?i)sta|name").match(header.text))
                ]
                name = " ".join(f"Station {each.text}" if each.text.isdigit() else each.text for _, each in parts)
                self._add_to_roster(cell, cell.text, name, ())
                for _, each in parts:
                    self._reading.use(each, "roster")
            for _, cell in cells:
                self._reading.use(cell, "header")

    def add_line(self, passage: Passage, text: str, heading: Passage) -> bool:
        """Adds a line of prose to the list under `heading`. Returns whether it is such a line."""
        under = self._heading(heading, None)
        return self.pick_lists.add(passage, text, heading, under.kinds if under else (), [])

    def _phones(self, cells: list[tuple[int, Cell]]) -> None:
        """A name, and a number in the next cell."""
        for (_, left), (_, cell) in pairwise(cells):
            number = compiled(PHONE).search(cell.text)
            if number and not compiled(r"\d").search(left.text) and self._reading.lexicon.is_name(flat(left.text)):
                self._reading.phones.append(Phone(flat(left.text), number[0], self._reading.source(cell)))
                self._reading.use(left, "phone")
                self._reading.use(cell, "phone")


def _first_gap(grid: Grid, row: int) -> int:
    return next((col for col in range(grid.width) if grid.at(row, col) is None), grid.width)
