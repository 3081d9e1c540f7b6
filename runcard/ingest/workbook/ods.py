"""How the cells of an OpenDocument spreadsheet look."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from runcard.ingest.budget import Budget, check_length
from runcard.ingest.flow.counters import to_int
from runcard.ingest.flow.runs import PLAIN, Run, Style, ink, to_paragraphs
from runcard.ingest.package import Element, Package, attribute, child, children, name_of
from runcard.ingest.workbook.sheet import Look, Position
from runcard.limits import MAX_PASSAGE_CHARACTERS

LAST_COLUMN = 16_384
LONGEST_INHERITANCE = 20


class _Styles:
    def __init__(self, parts: list[Element]) -> None:
        self._by_name = {attribute(style, "name"): style for part in parts for style in part.iter("{*}style")}

    def hides_table(self, table: Element) -> bool:
        style = self._by_name.get(attribute(table, "style-name"))
        return attribute(child(style, "table-properties"), "display") == "false"

    def applied(self, name: str, base: Style = PLAIN, depth: int = 0) -> Style:
        element = self._by_name.get(name)
        if element is None or depth > LONGEST_INHERITANCE:
            return base
        style = self.applied(attribute(element, "parent-style-name"), base, depth + 1)
        text = child(element, "text-properties")
        if weight := attribute(text, "font-weight"):
            style = replace(style, bold=weight in ("bold", "700"))
        if line := attribute(text, "text-line-through-style") or attribute(text, "text-line-through-type"):
            style = replace(style, struck=line != "none")
        if position := attribute(text, "text-position"):
            style = replace(style, raised=not position.startswith(("0", "-", "sub")))
        if color := attribute(text, "color"):
            style = replace(style, color=ink(color))
        return replace(style, font=attribute(text, "font-name", style.font))


def looks(package: Package) -> Iterator[Look]:
    content = package.xml("content.xml")
    styles = _Styles([*([package.xml("styles.xml")] if package.has("styles.xml") else []), content])
    for table in children(child(content, "body", "spreadsheet"), "table"):
        look = Look(attribute(table, "name"), hidden=styles.hides_table(table))
        defaults: list[str] = []
        for column in table.iter("{*}table-column"):
            count = min(_repeats(column, "columns"), LAST_COLUMN - len(defaults))
            if _is_hidden(column):
                look.hidden_columns.update(range(len(defaults), len(defaults) + count))
            defaults += [attribute(column, "default-cell-style-name")] * count
        top = 0
        for row in table.iter("{*}table-row"):
            rows = range(top, top + _repeats(row, "rows"))
            _read_row(row, rows, styles, defaults, look)
            top = rows.stop
        for box in table.iter("{*}text-box", "{*}custom-shape"):
            look.boxes += to_paragraphs(_lines(box, PLAIN, styles))
        yield look


def _read_row(row: Element, rows: range, styles: _Styles, defaults: list[str], look: Look) -> None:
    left = 0
    for cell in row:
        cols = range(left, left + _repeats(cell, "columns"))
        left = cols.stop
        down, across = (to_int(attribute(cell, f"number-{axis}-spanned"), 1) for axis in ("rows", "columns"))
        if down * across > 1:
            look.merges[rows.start, cols.start] = (rows.start + down - 1, cols.start + across - 1)
        if (note := child(cell, "annotation")) is not None:
            look.comments[rows.start, cols.start] = "".join(text for text, _ in _lines(note, PLAIN, styles))
        if child(cell, "p") is None and not attribute(cell, "value-type") and not attribute(cell, "formula"):
            continue
        Budget().add_grid(rows.stop, cols.stop)
        for position in ((number, col) for number in rows for col in cols):
            default = defaults[position[1]] if position[1] < len(defaults) else ""
            _read_cell(cell, position, styles.applied(attribute(cell, "style-name", default)), styles, look)
        if _is_hidden(row):
            look.hidden_rows.update(rows)


def _read_cell(cell: Element, position: Position, style: Style, styles: _Styles, look: Look) -> None:
    runs = _lines(cell, style, styles)
    text = "".join(text for text, _ in runs).strip()
    look.count(position, sum(len(part) for part, _ in runs))
    look.styles[position] = style
    if attribute(cell, "formula") and (text.startswith(("#", "Err:")) or not (runs or attribute(cell, "value-type"))):
        look.faults[position] = "has an error or no saved result. Mend it and save the workbook again."
    elif any(own != style for _, own in runs):
        look.runs[position] = runs
    elif text.isdigit():
        look.number_formats[position] = "0" * len(text)


def _lines(parent: Element, style: Style, styles: _Styles) -> list[Run]:
    runs: list[Run] = []
    length = 0
    for line in children(parent, "p"):
        for run in chain(_runs(line, style, styles), [("\n", style)]):
            length += len(run[0])
            check_length(length)
            runs.append(run)
    return runs


def _runs(parent: Element, style: Style, styles: _Styles) -> Iterator[Run]:
    if parent.text:
        yield parent.text, style
    for element in parent:
        name = name_of(element)
        if name in ("s", "tab", "line-break"):
            spaces = " " * min(to_int(attribute(element, "c"), 1), MAX_PASSAGE_CHARACTERS + 1)
            yield "\n" if name == "line-break" else spaces, style
        else:
            yield from _runs(element, styles.applied(attribute(element, "style-name"), style), styles)
        if element.tail:
            yield element.tail, style


def _repeats(element: Element, axis: str) -> int:
    return to_int(attribute(element, f"number-{axis}-repeated"), 1)


def _is_hidden(element: Element) -> bool:
    return attribute(element, "visibility", "visible") != "visible"
