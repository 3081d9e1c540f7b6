"""One sheet's values and look, as a Table."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, time

from runcard.ingest.budget import Budget, check_span, check_text_size
from runcard.ingest.document import Cell, Content, Line, Notice, Paragraph, Passage, Place, Table
from runcard.ingest.flow.markup import cell_text
from runcard.ingest.flow.notices import hidden, quoted
from runcard.ingest.flow.runs import PLAIN, Run, Style, to_passage

Position = tuple[int, int]
"""Row and column, from 0."""

_UNNAMED = re.compile(r"(?:sheet|table|page|tabelle|feuil(?:le)?|hoja) ?\d*(?: \(\d+\))?", re.IGNORECASE)
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')


@dataclass(slots=True)
class Look:
    """What a person sees in a sheet."""

    name: str
    hidden: bool = False
    rows: int = 0
    columns: int = 0
    filled: int = 0
    characters: int = 0
    values: dict[Position, object] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: dict[Position, Position] = field(default_factory=dict)
    """From the first cell of each merged range to its last."""
    styles: dict[Position, Style] = field(default_factory=dict)
    runs: dict[Position, list[Run]] = field(default_factory=dict)
    """The text of cells that mix styles."""
    number_formats: dict[Position, str] = field(default_factory=dict)
    faults: dict[Position, str] = field(default_factory=dict)
    """Formulas that have an error, or no saved result."""
    comments: dict[Position, str] = field(default_factory=dict)
    boxes: list[Paragraph] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    """The header that is printed on each page."""

    def count(self, position: Position, characters: int = 0) -> None:
        """Record a cell that has a value."""
        self.rows, self.columns = max(self.rows, position[0] + 1), max(self.columns, position[1] + 1)
        self.filled += 1
        self.characters += characters
        Budget().add_passages(self.filled)
        check_text_size(self.characters)

    def place(self, position: Position) -> Place:
        return Place(sheet=self.name, row=position[0] + 1, col=position[1] + 1)


def read_sheet(look: Look, budget: Budget, into: Content, *, titled: bool) -> None:
    """Add a sheet to `into`. With `titled`, its name is its heading."""
    shown = ((at, _shown(found, look.number_formats.get(at, ""))) for at, found in look.values.items())
    texts = {position: text for position, text in shown if text.strip()}
    here = Place(sheet=look.name)
    if look.hidden:
        if texts:
            sample = " ".join(list(texts.values())[:20])
            into.notices.append(hidden(f"The sheet {quoted(look.name)}", sample, here, could_change_units=False))
        return
    cells = _cells(look, texts, budget, into.notices)
    if cells and titled and not _UNNAMED.fullmatch(look.name):
        into.blocks.append(
            Paragraph(lines=cell_text(look.name, markdown=False).lines, place=here, kind="heading", depth=1)
        )
    if cells:
        into.blocks += (Paragraph(lines=[Line(title)], place=here, kind="furniture") for title in look.titles)
        into.blocks.append(Table(cells))
    for paragraph in look.boxes:
        paragraph.place = here
    into.blocks += look.boxes
    for position, fault in look.faults.items():
        if position[0] not in look.hidden_rows and position[1] not in look.hidden_columns:
            message = f"The formula in row {position[0] + 1}, column {position[1] + 1} {fault}"
            into.notices.append(Notice("unreadable-text", message, look.place(position), could_change_units=True))
    for position, comment in look.comments.items():
        message = f"A comment on a cell was not read: {quoted(comment)}."
        into.notices.append(Notice("hidden-content", message, look.place(position)))


def _cells(look: Look, texts: dict[Position, str], budget: Budget, notices: list[Notice]) -> list[Cell]:
    spans: dict[Position, Position] = {}
    for (top, left), (bottom, right) in look.merges.items():
        # A merge across the whole sheet only matters as far as there are values.
        rows, cols = range(top, min(bottom + 1, look.rows)), range(left, min(right + 1, look.columns))
        budget.add_grid(check_span(len(rows)), check_span(len(cols)))
        covered = [(row, col) for row in rows for col in cols]
        shown = [at for at in covered if at[0] not in look.hidden_rows and at[1] not in look.hidden_columns]
        text = texts.get((top, left), "")
        for position in covered if shown else covered[1:]:
            texts.pop(position, None)
        if shown:
            texts[shown[0]] = text
            spans[shown[0]] = (shown[-1][0] - shown[0][0] + 1, shown[-1][1] - shown[0][1] + 1)
    unseen: defaultdict[Place, list[str]] = defaultdict(list)
    cells = []
    for (row, col), text in sorted(texts.items()):
        if row in look.hidden_rows:
            unseen[Place(sheet=look.name, row=row + 1)].append(text)
        elif col in look.hidden_columns:
            unseen[Place(sheet=look.name, col=col + 1)].append(text)
        else:
            passage = _passage(look, (row, col), text)
            cell = Cell(lines=passage.lines, struck=passage.struck, place=look.place((row, col)), row=row, col=col)
            cell.rowspan, cell.colspan = spans.get((row, col), (1, 1))
            if cell.lines or cell.struck or (row, col) in spans:
                cells.append(cell)
    for place, found in unseen.items():
        what = f"Row {place.row}" if place.row else f"Column {place.col}"
        notices.append(hidden(f"{what} of the sheet {quoted(look.name)}", " | ".join(found), place))
    return cells if any(cell.lines or cell.struck for cell in cells) else []


def _passage(look: Look, position: Position, text: str) -> Passage:
    if position in look.runs:
        return to_passage(look.runs[position])
    return cell_text(text.replace("\r", ""), look.styles.get(position, PLAIN), markdown=False)


def _shown(value: object, number_format: str) -> str:
    if isinstance(value, bool):
        return "✓" if value else ""  # A tick box is stored as TRUE or FALSE.
    if isinstance(value, int | float):
        return _number(value, number_format)
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes").removesuffix(" 00:00")
    if isinstance(value, time):
        return value.isoformat("seconds" if value.second else "minutes")
    return str(value)


def _number(value: float, number_format: str) -> str:
    """The digits, with the leading zeros, dashes and words of a format such as 000-0000 or "Box "0."""
    digits = f"{value:.15g}"
    section = re.sub(r"\[[^\]]*\]|[_*].", "", number_format[:100].split(";")[0])
    if not digits.isdigit() or not section:
        return digits
    pieces = [
        literal or escaped or plain for literal, escaped, plain in re.findall(rf"{_LITERAL.pattern}|(.)", section)
    ]
    if not re.fullmatch(r"[0#() -]*[0#][0#() -]*", _LITERAL.sub("", section)):
        return digits
    slots = [index for index, piece in enumerate(pieces) if piece in ("0", "#")]
    for index in reversed(slots):
        taken = digits if index == slots[0] else digits[-1:]
        digits = digits[: len(digits) - len(taken)]
        pieces[index] = taken or pieces[index].strip("#")
    return "".join(pieces)
