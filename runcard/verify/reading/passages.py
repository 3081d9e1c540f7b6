"""The documents' cells and paragraphs, found by the places that a plan cites."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from runcard.ingest.document import Cell, Document, Passage, Place, Table
from runcard.schema.finding import AS_READ
from runcard.schema.plan import Plan
from runcard.schema.profile import Profile
from runcard.schema.source import Source
from runcard.verify.naming import squashed

_PLACE_FIELDS = ("page", "line", "sheet", "table", "row", "col", "paragraph")


@dataclass(slots=True, eq=False)
class Spot:
    """A passage, with what the plan says became of it."""

    order: int
    source: Source
    text: str
    """What to read: the printed text, or the profile's wording of it."""
    rows: range = range(0)
    cols: range = range(0)
    grid: "Grid | None" = None
    """None for a paragraph."""
    status: str | None = None
    reason: str | None = None
    questioned: bool = False
    """Whether the plan asks, or has asked, a question about it."""

    def above(self) -> list["Spot"]:
        """The cells over this one, nearest first."""
        column = self.grid.columns[self.cols.start] if self.grid else []
        return [spot for spot in reversed(column) if spot.rows.stop <= self.rows.start]

    def beside(self) -> list["Spot"]:
        """The cells to its left, nearest first."""
        row = self.grid.rows[self.rows.start] if self.grid else []
        return [spot for spot in reversed(row) if spot.cols.stop <= self.cols.start]

    def headers(self) -> list["Spot"]:
        """The headers over it and beside it, nearest first."""
        return [spot for spot in (*self.above(), *self.beside()) if spot.reason == "header"]

    def loose_headers(self) -> list["Spot"]:
        """Headers that may reach over it, where the header's own place in this column is empty."""
        found = []
        taken = {row for spot in self.above() for row in spot.rows}
        if any(spot.reason == "header" and spot.cols == self.cols and spot._follows_merged() for spot in self.above()):
            return []
        for row in reversed(self.grid.header_rows if self.grid else []):
            if self.grid and row < self.rows.start and row not in taken:
                headers = [spot for spot in self.grid.rows[row] if spot.reason == "header"]
                found += [spot for spot in headers if spot.cols.stop <= self.cols.start][-1:]
        return found

    def _follows_merged(self) -> bool:
        """A header beside a merged one has lost no span, and so shares nothing with its neighbours."""
        return any(len(spot.cols) > 1 and spot.cols.stop == self.cols.start for spot in self.beside())


@dataclass(slots=True, eq=False)
class Grid:
    """A table's cells that hold text, by each row and column that they span."""

    rows: dict[int, list[Spot]] = field(default_factory=dict)
    columns: dict[int, list[Spot]] = field(default_factory=dict)
    header_rows: list[int] = field(default_factory=list)


class Passages:
    def __init__(self, plan: Plan, documents: list[Document], profile: Profile) -> None:
        """`documents` stand in the order of the plan's, whatever their files are now called."""
        self.all: list[Spot] = []
        self._by_place: dict[Hashable, list[Spot]] = {}
        self._found: dict[Source, Spot | None] = {}
        for listed, document in zip(plan.documents, documents, strict=True):
            for block in document.blocks:
                grid = Grid() if isinstance(block, Table) else None
                for passage in block.cells if isinstance(block, Table) else [block]:
                    self._add(listed.file, passage, grid)
        for account in plan.accounts:
            if spot := self.find(account.source):
                spot.status, spot.reason = account.status, account.reason
                spot.text = account.source.text if account.read_as is None else account.read_as
        self._apply_answers(plan, profile)
        for grid in {spot.grid for spot in self.all if spot.grid}:
            grid.header_rows = sorted(
                row for row, spots in grid.rows.items() if any(s.reason == "header" for s in spots)
            )

    def _apply_answers(self, plan: Plan, profile: Profile) -> None:
        for finding in plan.findings:
            spot = finding.source and self.find(finding.source)
            if spot and (finding.answer or finding.severity == "question"):
                spot.questioned = True
                if spot.reason == "header" and finding.answer and finding.answer.casefold() != AS_READ:
                    spot.text = finding.answer
        meanings = {squashed(column.header): column.read_as for column in profile.column}
        for spot in self.all:
            if spot.reason == "header":
                spot.text = meanings.get(squashed(spot.text), spot.text)

    def _add(self, file: str, passage: Passage, grid: Grid | None) -> None:
        place = {name: getattr(passage.place, name) for name in _PLACE_FIELDS}
        spot = Spot(len(self.all), Source(file=file, text=passage.text, **place), passage.text, grid=grid)
        self.all.append(spot)
        self._by_place.setdefault(_place_key(file, passage.place), []).append(spot)
        if grid and isinstance(passage, Cell):
            spot.rows = range(passage.row, passage.row + passage.rowspan)
            spot.cols = range(passage.col, passage.col + passage.colspan)
            for lines, numbers in ((grid.rows, spot.rows), (grid.columns, spot.cols)):
                for number in numbers:
                    lines.setdefault(number, []).extend([spot] if passage.text else [])

    def keys(self) -> list[str]:
        """The lines in which the documents explain their own words. A row of a table is one line."""
        lines: dict[Hashable, list[str]] = {}
        for spot in self.all:
            if spot.reason == "key":
                lines.setdefault((spot.grid, spot.rows) if spot.grid else spot, []).append(spot.text)
        return [" ".join(texts) for texts in lines.values()]

    def find(self, source: Source) -> Spot | None:
        """The passage at that place, if it has the text that the plan quotes."""
        if source not in self._found:
            quoted = squashed(source.text)
            self._found[source] = next((spot for spot in self.at(source) if squashed(spot.source.text) == quoted), None)
        return self._found[source]

    def at(self, source: Source) -> list[Spot]:
        return self._by_place.get(_place_key(source.file, source), [])

    def before(self, spot: Spot) -> Iterator[Spot]:
        """Earlier passages of its document, nearest first."""
        for order in range(spot.order - 1, -1, -1):
            if self.all[order].source.file != spot.source.file:
                return
            yield self.all[order]


def _place_key(file: str, place: Place | Source) -> Hashable:
    return file, *(getattr(place, name) for name in _PLACE_FIELDS)
