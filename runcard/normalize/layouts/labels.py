"""Labelled boxes and lines, such as "Department: Elm Grove", and the card titles that they make."""

from collections.abc import Iterator
from typing import NamedTuple

from runcard.ingest.document import Cell, Passage
from runcard.normalize.layouts.grid import Grid
from runcard.normalize.layouts.header_cells import Headers
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.titles import Title, area_keys, names_incident, read_title, water_supply
from runcard.normalize.phrases.tokens import PHONE, flat
from runcard.normalize.reading import Reading
from runcard.normalize.vocabulary import is_just, pattern, says
from runcard.patterns import compiled

_KINDS = ("department_label", "incident_label", "box_label", "area_label")
_ANY_LABEL = r"(?:{department_label}|{incident_label}|{box_label}|{area_label})"
_OTHER_LABEL = compiled(r"(?:[A-Z][\w.]* ?){1,3}:(?!.*[a-z]{3}\.(?:\s|$))")
_LONGEST_TITLE = 140


class Labelled(NamedTuple):
    label: str
    value: str
    passages: tuple[Passage, ...]
    """The label's, then the value's if that is another."""


def labelled_in(text: str, passage: Passage) -> Iterator[Labelled]:
    """Labels with their values in one passage. Several may share a line."""
    if not compiled(r"[#:\n\v]").search(text):
        return
    starts = list(pattern(rf"(?:^|(?<=[\s|]))(?P<label>{_ANY_LABEL})\.? ?(?:# ?:?|:|(?=[\n\v]))").finditer(text))
    before = text[: starts[0].start()].strip() if starts else ""
    if starts and (not before or (":" in before and _OTHER_LABEL.match(text))):
        for found, following in zip(starts, [*starts[1:], None], strict=True):
            value = _before_next_label(text[found.end() : following.start() if following else None])
            if flat(value).strip(" |"):
                yield Labelled(flat(found["label"]), flat(value).strip(" |"), (passage,))


def _before_next_label(text: str) -> str:
    return compiled(r"\s(?:(?!Fire (?!Ch|D|Al|St))[A-Z][\w/]+\s)?[A-Z]\w+\s?:|\s[A-Z]\w+(?: [a-z]+){1,2}:").split(text)[
        0
    ]


def labelled_cells(grid: Grid, reading: Reading) -> Iterator[Labelled]:
    """A value stands in its label's cell, beside it, or under it."""
    for row in range(len(grid.rows)):
        cells = grid.beginning_in(row)
        for index, (col, cell) in enumerate(cells):
            text = reading.lexicon.text_of(cell)
            inside = list(labelled_in(text, cell))
            yield from inside
            if inside or not pattern(rf"{_ANY_LABEL}[\s#:.]*").fullmatch(text):
                continue
            beside = cells[index + 1][1] if index + 1 < len(cells) else None
            below = next((each for down in (1, 2) if (each := grid.at(row + down, col)) is not cell), None)
            in_label_row = len(cells) > 1 and all(_is_label(each) for _, each in cells[:2])
            value = below if beside is None or _is_label(beside) else beside
            if value and not _is_label(value) and (value is beside or in_label_row or len(cells) == 1):
                yield Labelled(flat(text).strip(" #:."), flat(_before_next_label(reading.text(value))), (cell, value))


def is_row_of_labels(cells: list[Cell], headers: Headers) -> bool:
    """Whether labels and their values take turns, as in "Box | 12 | Call type | House fire"."""
    cells = cells[:-2] if len(cells) > 5 and compiled(PHONE).fullmatch(cells[-1].text) else cells
    labels, values = cells[::2], cells[1::2]
    return len(labels) == len(values) > 1 and all(map(_is_label, labels)) and not any(map(headers.names_column, values))


def is_label_and_value(cells: list[Cell], headers: Headers) -> bool:
    """Whether a row starts as "Response area | Elm Grove" does."""
    return len(cells) > 1 and _is_label(cells[0]) and headers(cells[1]).purpose == "unknown"


def _is_label(cell: Cell) -> bool:
    known = pattern(rf"(?:{_ANY_LABEL}|.*\b(?:date|signature|division))[\s#:.]*").fullmatch(cell.text)
    return bool(known) or bool(compiled(r"[^:\d]{2,30}:").match(cell.text))


def title_of_labels(found: list[Labelled], reading: Reading) -> Title:
    title = Title()
    for each in found:
        kind = next(name for name in _KINDS if is_just(name, each.label))
        if each.value.endswith(".") and len(each.value.split()) > 3:
            continue
        conditions, value = water_supply(each.value)
        value = flat(compiled(r",\s*(?=[.,;])").sub("", value))
        title = title._replace(conditions=title.conditions or conditions)
        if kind == "department_label" and not compiled(PHONE).search(value) and _may_be_department(each, reading):
            reading.departments.insert(0, value)
        elif kind == "incident_label":
            title = title._replace(incident=value)
        elif kind == "box_label" and value and not says("everywhere", value):
            keys = area_keys(value) if compiled(r"\d").search(value) else (value,)
            numbered = f"Box {value}" if compiled(r"\d").search(value) or not title.incident else None
            title = title._replace(area=numbered or title.area, area_keys=(*keys, *title.area_keys))
        elif kind == "area_label" and value.isdigit() and each.label.casefold() == "district":
            title = title._replace(hints=(*title.hints, f"District {value}"))  # Most often the mutual-aid district.
        elif kind == "area_label" and value and not says("everywhere", value):
            name = f"{each.label.title()} {value}" if len(value) < 4 else value
            title = title._replace(area=title.area or name, area_keys=(*title.area_keys, value))
        for passage in each.passages:
            reading.use(passage, "title")
    if title.area and not compiled(r"\d").search(title.area) and names_incident(title.area):
        title = title._replace(area=None, area_keys=(), incident=title.incident or title.area)
    return title


def _may_be_department(found: Labelled, reading: Reading) -> bool:
    """ "Department" also heads the column of a phone list, but has no colon there."""
    is_labelled = ":" in found.passages[0].text or len(found.passages) == 1
    return not says("not_a_name", found.value) and (is_labelled or reading.lexicon.names.is_repeated(found.value))


def _is_town_and_fire(said: Title, cell: Cell, grid: Grid) -> bool:
    """ "Elm Fire" is the department where it opens a row of the department's phone numbers."""
    name = compiled(r"(?i)([^\W\d]+(?: [^\W\d]+)?) fire").fullmatch(flat(cell.text))
    if not (name and said.incident) or says("incident_word", name[1]) or says("circumstance", name[1]):
        return False
    row = next(cells for cells in grid.filled_rows() if cell in cells)
    return (
        row[0] is cell and not says("level_name", cell.text) and any(compiled(PHONE).search(each.text) for each in row)
    )


def title_of_cells(grid: Grid, reading: Reading, skip: set[Cell]) -> tuple[Title, Cell | None]:
    """What the cells over a table's header say of its card, and the cell that says most."""
    found = [each for each in labelled_cells(grid, reading) if not skip & set(each.passages)]
    title = title_of_labels(found, reading)
    best = next((each.passages[-1] for each in found if isinstance(each.passages[-1], Cell)), None)
    labelled = {passage for each in found for passage in each.passages}
    box = district = None
    for cell in grid.cells():
        text = reading.text(cell)
        if cell in skip or cell in labelled or len(text) > _LONGEST_TITLE or (_is_label(cell) and "\n" in text):
            continue
        if (
            says("aside_header", text)
            or says("verb", text)
            or (says("offers", text) and mentions(text, reading.lexicon))
            or (
                reading.lexicon.tokenize(text)[:1]
                and text[0].isdigit()
                and reading.lexicon.tokenize.has_unit_word(text)
            )
        ):
            continue
        said = read_title(text, reading.lexicon)._replace(level=None, package=None, standing=None)
        if not reading.departments and _is_town_and_fire(said, cell, grid):
            said = Title(department=flat(text))
        if said.area and pattern(r"(?:fire )?dist(?:rict)?\.? ?\d+").fullmatch(flat(text)):
            said, district = Title(hints=(said.area,)), cell
        if box and box.row == cell.row and not (said.department or said.conditions or names_incident(text)):
            title, said = title._replace(area_keys=(*title.area_keys, flat(text))), Title()
            reading.use(cell, "title")
        box = cell if said.area and is_just("area", flat(text)) else None
        if said.facets or said.department or said.owner:
            reading.use(cell, "title")
            best = cell if said.facets and not title.facets else best or cell
        if title.area and said.area and is_just("area", flat(text)) and not is_just("area", title.area):
            title = title._replace(area=said.area, area_keys=(*said.area_keys, *title.area_keys))
        title = title.over(said)
    cells = [cell for cell in grid.cells() if cell not in skip]
    return title, best or district or (cells[0] if len(cells) == 1 and title.hints else None)
