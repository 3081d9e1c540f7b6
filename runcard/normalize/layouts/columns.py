"""What each column of a section is for, from the tiers of its header and from what it holds."""

import re
from dataclasses import dataclass, field, fields, replace

from runcard.ingest.document import Cell
from runcard.normalize.layouts.sections import KEYS, Headers, Section, is_level
from runcard.normalize.phrases.entry import Slot
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.headers import Header, Purpose
from runcard.normalize.phrases.levels import LevelName
from runcard.normalize.phrases.lexicon import Lexicon
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.modes import modes_in
from runcard.normalize.phrases.titles import Title, names_incident, read_title
from runcard.normalize.phrases.tokens import PHONE, flat
from runcard.normalize.vocabulary import Kind, is_just, says

_NUMBER = re.compile(r"\d+")
_COUNT_OR_TICK = re.compile(r"(?i)\W*(?:\d{1,2}|[xy✓✔√]|yes)(?!\w).{0,12}", re.S)
_LARGEST_USUAL_COUNT = 12
_FURTHEST_SLIP = 3


@dataclass(slots=True)
class Column:
    purpose: Purpose = "unknown"
    slot: Slot = field(default_factory=Slot)
    level: LevelName | None = None
    title: Title = field(default_factory=Title)
    """What its header adds to the card's name."""
    tiers: list[Cell] = field(default_factory=list)
    """Its header's cells, from the top."""
    doubt: str | None = None

    @property
    def heading(self) -> str:
        return " | ".join(flat(cell.text) for cell in self.tiers)


def read_columns(section: Section, headers: Headers, siblings: list[Section]) -> list[Column]:
    tiers = _tiers(section, headers, siblings)
    columns = [_compose(cells, headers) for cells in tiers]
    first_units = next((col for col, each in enumerate(columns) if each.purpose in ("units", "order")), None)
    for col, column in enumerate(columns):
        body = _body(section, col)
        if col and column.tiers and column.tiers == columns[col - 1].tiers and columns[col - 1].purpose in KEYS:
            column.purpose = "unknown"
            first_units = max(first_units or 0, col + 1)
        before_units = col < first_units if first_units is not None else col == 0
        if (
            column.purpose in KEYS
            or (column.purpose == "unknown" and before_units and not (col and _lists_units(body, headers)))
            or (col == 0 and _holds_labels(column, body, columns))
        ):
            column.purpose = _key_purpose(column, body, columns[:col])
        elif column.purpose == "unknown" and body:
            _from_content(column, body, headers, columns[:col])
        elif column.purpose == "units" and body and _only_qualifies(column, body, headers):
            column.purpose = "qualifier"
        elif (
            column.purpose == "units"
            and not column.slot.kinds
            and body
            and all(modes_in(cell.text) and not mentions(cell.text, headers.reading.lexicon) for cell in body)
        ):
            column.purpose = "mode"
    _settle_keys(columns, section)
    _settle_lookups(columns, section, headers)
    _settle_totals(columns)
    _settle_units(columns, section, headers)
    return columns


def _tiers(section: Section, headers: Headers, siblings: list[Section]) -> list[list[Cell]]:
    """Each column's header cells. A blank belongs to its left neighbour, where cells could not be merged."""
    grid = section.grid
    rows = [row for row in range(section.header, section.body) if headers(grid.starts(row, 0)).purpose != "staffing"]
    main = max(
        rows,
        key=lambda row: sum(
            bool(headers(cell).slot.kinds) * 2 + headers(cell).plain for _, cell in grid.beginning_in(row)
        ),
        default=None,
    )
    tiers: list[list[Cell]] = [[] for _ in range(grid.width)]
    for row in rows:
        cells = list(grid.rows[row])
        merged = any(len(grid.reach(row, col)) > 1 for col, _ in grid.beginning_in(row))
        if row == main:
            cells = _fill_main(cells, section, siblings, headers)
        elif main is not None and row < main and not merged:
            cells = _spread(cells, grid.rows[main], headers)
        for col, cell in enumerate(cells):
            if cell and cell not in tiers[col]:
                tiers[col].append(cell)
    return tiers


def _fill_main(
    cells: list[Cell | None], section: Section, siblings: list[Section], headers: Headers
) -> list[Cell | None]:
    for col in range(1, len(cells)):
        if cells[col] is None:
            others = (
                each.grid.at(each.body - 1, col)
                for each in siblings
                if each.grid is section.grid and _agree(each, section)
            )
            cells[col] = next((cell for cell in others if headers.names_units(cell)), None)
        if cells[col] is None and headers(cells[col - 1]).purpose in ("units", "order", "aside", "note"):
            has_own = any(
                section.grid.starts(row, col) and headers(section.grid.at(row, col)).plain
                for row in range(section.header, section.body)
            )
            cells[col] = None if has_own and not headers(cells[col - 1]).slot.kinds else cells[col - 1]
    return cells


def _agree(one: Section, other: Section) -> bool:
    """Whether two sections have the same header, apart from its corner and its blanks."""
    pairs = zip(one.grid.rows[one.body - 1][1:], other.grid.rows[other.body - 1][1:], strict=True)
    return all(a.text == b.text for a, b in pairs if a and b)


def _spread(cells: list[Cell | None], main: list[Cell | None], headers: Headers) -> list[Cell | None]:
    """An unmerged upper header covers the columns to its right, from where the types below start over."""
    seen: set[tuple[Kind, ...]] = set()
    restarts, last = [], None
    for col, cell in enumerate(main):
        kinds = headers(cell).slot.kinds
        if (headers(cell).purpose == "level" and seen) or (kinds in seen and kinds != last and kinds):
            restarts.append(col)
            seen = set()
        seen |= {kinds} if kinds else set()
        last = kinds or last if cell is None else kinds
    starts = {}
    for col, cell in enumerate(cells):
        if cell:
            near = [each for each in restarts if abs(each - col) <= _FURTHEST_SLIP and headers(cell).directs]
            covers = headers(cell).slot.destination == "cover" and not headers(cell).slot.covers
            starts[min(near, key=lambda each: abs(each - col)) if near and covers else col] = cell
    spread: list[Cell | None] = []
    for col in range(len(cells)):
        carried = (
            spread[-1]
            if spread and not (col in restarts and not headers(spread[-1]).slot.destination == "cover")
            else None
        )
        spread.append(starts.get(col, carried))
    return spread


def _compose(tiers: list[Cell], headers: Headers) -> Column:
    """A lower tier overrides the one above, but only in what it says."""
    column = Column(tiers=tiers)
    for position, cell in enumerate(tiers):
        header = headers(cell)
        is_last = position == len(tiers) - 1
        if not (header.plain or header.directs or is_last or (header.slot.covers and column.purpose == "units")):
            continue
        column.level = (
            header.level
            if header.level
            and not (
                column.slot.kinds and header.level.label[0].isdigit() and "alarm" not in header.level.label.casefold()
            )
            else column.level
        )
        column.slot = _override(column.slot, header)
        column.doubt = (
            f'The header "{flat(cell.text)}" is not clear about the type of unit.'
            if header.run_together
            else column.doubt
        )
        if header.purpose != "unknown" and not (
            column.purpose in (*KEYS, "aside") and header.purpose in ("units", "note")
        ):
            weak = header.purpose in ("quantity", "agency", "order") and column.purpose == "units"
            column.purpose = column.purpose if weak else header.purpose
        if header.purpose == "units" and header.slot.kinds and column.purpose == "aside":
            column.purpose = "units"
        if header.level and column.purpose == "order":
            column.level = None
    return column


def _override(slot: Slot, header: Header) -> Slot:
    blank = Slot()
    said = {
        each.name: value
        for each in fields(Slot)
        if (value := getattr(header.slot, each.name)) != getattr(blank, each.name)
    }
    if header.directs:
        said["destination"] = header.slot.destination
        said["covers"] = header.slot.covers if header.slot.destination == "scene" else header.slot.covers or slot.covers
    if header.slot.kinds or header.slot.role or header.slot.destination == "cover":
        said["special"] = False
    return replace(slot, **said)


def _body(section: Section, col: int) -> list[Cell]:
    """The column's cells in rows that have more than a banner."""
    grid = section.grid
    rows = [
        row
        for row in range(section.body, section.end)
        if len(set(grid.rows[row]) - {None}) > 1 or (col == 0 and is_level(grid.at(row, 0)))
    ]
    return [cell for row in rows if (cell := grid.starts(row, col))]


def _holds_labels(column: Column, body: list[Cell], columns: list[Column]) -> bool:
    """A first column headed like units ("Response", "EMS") may yet hold the rows' labels."""
    if (
        column.purpose not in ("units", "quantity", "note", "priority")
        or not body
        or any(each.purpose in KEYS for each in columns[1:])
    ):
        return False
    levels = sum(is_level(cell) and not cell.text.strip().isdigit() for cell in body)
    counted = any(each.slot.kinds for each in columns[1:]) and not any(
        _COUNT_OR_TICK.fullmatch(cell.text) for cell in body
    )
    return (
        2 * levels > len(body)
        or (counted and column.purpose != "priority" and not column.slot.kinds)
        or (
            counted
            and not column.tiers[-1].text.endswith("s")
            and all(says("incident_word", cell.text) for cell in body)
        )
    )


def _key_purpose(column: Column, body: list[Cell], before: list[Column]) -> Purpose:
    texts = [flat(cell.text) for cell in body]
    numeric = [text for text in texts if text.isdigit()]
    levels = [cell for cell in body if is_level(cell)]
    if column.purpose in ("area", "code") and 2 * (len(levels) - len(numeric)) <= len(body):
        return column.purpose
    if not body:
        return "unknown"
    if 2 * len(levels) >= len(body) or (
        column.purpose == "level"
        and levels
        and is_level(body[0])
        and not says("incident_word", " ".join(texts[:4]).replace("Fire", "").replace("FIRE", ""))
    ):
        return "level" if not numeric or column.purpose == "level" or numeric[0] == "1" else "area"
    if column.purpose == "level" and any(each.purpose == "incident" for each in before):
        return "level"
    if 2 * sum(is_just("area", text) for text in texts) > len(texts):
        return "area"
    if (
        column.purpose == "unknown"
        and any(each.purpose == "area" for each in before)
        and not any(map(names_incident, texts))
    ):
        return "area"
    if column.purpose == "level" and not any(says("incident_word", text) for text in texts):
        return "level"
    return "incident"


def _from_content(column: Column, body: list[Cell], headers: Headers, before: list[Column]) -> None:
    lexicon, heading = headers.reading.lexicon, flat(column.tiers[-1].text) if column.tiers else ""

    def most(test: object) -> bool:
        return 2 * sum(bool(test(cell)) for cell in body) >= len(body)  # type: ignore[operator]

    if most(is_level) and not _lists_units(body, headers) and not most(lambda cell: cell.text.strip().isdigit()):
        column.purpose = "level"
    elif most(lambda cell: headers(cell).plain and headers(cell).directs):
        column.purpose = "qualifier"
    elif _lists_units(body, headers):
        column.purpose = "units"
        column.title = read_title(
            heading, lexicon, heads_units=not any(each.purpose in ("incident", "code") for each in before)
        )
    elif most(lambda cell: re.search(PHONE, cell.text)):
        column.purpose = "aside"
    elif most(lambda cell: modes_in(cell.text) and len(cell.text) < 60):
        column.purpose = "mode"
    elif heading and most(
        lambda cell: (
            _COUNT_OR_TICK.fullmatch(cell.text)
            or (lexicon.names[cell.text.casefold()] > 1 and lexicon.is_name(cell.text))
        )
    ):
        column.purpose, column.slot = "units", replace(column.slot, kinds=(Kind("other", heading),))
        column.doubt = f'The header "{heading}" is not a known type of unit.'
    else:
        column.purpose = "note"


def _lists_units(body: list[Cell], headers: Headers) -> bool:
    lexicon = headers.reading.lexicon
    lists = [cell for cell in body if lexicon.response_in(cell.text) or _is_list(cell.text, lexicon)]
    return 2 * len(lists) >= len(body) > 0


def _is_list(text: str, lexicon: Lexicon) -> bool:
    if says("verb", text) or (not lexicon.tokenize.has_unit_word(text) and not mentions(text, lexicon)):
        return False
    parsed = parse(text, Slot(), lexicon)
    return bool(mentions(text, lexicon)) or (
        not names_incident(text) and not parsed.strays and any(each.word for each in parsed.entries)
    )


def _only_qualifies(column: Column, body: list[Cell], headers: Headers) -> bool:
    """Whether the column only says where or as what the units of its row go."""
    said = (headers(cell) for cell in body)
    return not column.slot.kinds and all(
        each.plain and not each.slot.kinds and (each.directs or each.slot.role or each.slot.due) for each in said
    )


def _settle_keys(columns: list[Column], section: Section) -> None:
    """Of two columns of labels, a column of capitals is the codes, and one of row numbers is nothing."""
    named = [col for col, each in enumerate(columns) if each.purpose == "incident"]
    for col, column in enumerate(columns):
        texts = [flat(cell.text) for cell in _body(section, col)]
        if (
            column.purpose == "incident"
            and len(named) > 1
            and all(re.fullmatch(r"[A-Z\d_./-]{2,12}", text) for text in texts)
        ):
            column.purpose = "code"
            named.remove(col)
        elif (
            column.purpose in ("level", "quantity")
            and named
            and col < named[0]
            and texts == [str(n + 1) for n in range(len(texts))]
        ):
            column.purpose = "aside"
    if not named and not any(each.purpose in ("level", "area") for each in columns):
        for column in columns:
            column.purpose = "incident" if column.purpose == "code" else column.purpose


def _settle_lookups(columns: list[Column], section: Section, headers: Headers) -> None:
    """With no column of units, the last of two columns of labels may name responses that are given elsewhere."""
    labels = [col for col, each in enumerate(columns) if each.purpose in (*KEYS, "priority")]
    if len(labels) > 1 and not any(each.purpose == "units" for each in columns):
        for col in labels[1:]:
            columns[col].purpose = "units" if _lists_units(_body(section, col), headers) else columns[col].purpose


def _settle_totals(columns: list[Column]) -> None:
    """Totals beside additions are a check on them. Alone, they are the assignment."""
    units = [each for each in columns if each.purpose == "units" and each.slot.destination == "scene"]
    totals = [each for each in units if says("says_total", each.heading) and not each.level]
    for each in totals if len(totals) < len(units) else ():
        each.purpose = "total"
    for each in columns if not units else ():
        each.purpose = "units" if each.purpose == "total" else each.purpose


def _settle_units(columns: list[Column], section: Section, headers: Headers) -> None:
    units = [(col, each) for col, each in enumerate(columns) if each.purpose == "units"]
    bodies = {col: _body(section, col) for col, _ in units}
    cells = [cell for col, each in units if each.slot.kinds for cell in bodies[col]]
    numbers = [
        int(number)
        for cell in cells
        if re.fullmatch(r"[\d\s,&/-]+", cell.text)
        for number in _NUMBER.findall(cell.text[:40])
    ]
    lists = any(re.fullmatch(r"\d+(?:\s*[,&\s]\s*\d+)+", cell.text) for cell in cells)
    kinds = [
        each.slot.kinds
        for _, each in units
        if each.slot.kinds and each.slot.destination == "scene" and not each.slot.role
    ]
    repeated = len(set(kinds)) < len(kinds) and len({id(each.tiers[-1]) for _, each in units if each.tiers}) > len(
        set(kinds)
    )
    large = sum(number > _LARGEST_USUAL_COUNT for number in numbers)
    titled = _name_groups([each for _, each in units], headers)
    by_level = len({each.level for _, each in units}) > 1
    companies = (
        lists
        or 5 * large > len(numbers)
        or (repeated and not titled and not by_level and 2 * len(numbers) > len(cells) and max(numbers) > 4)
    )
    guessed = [
        each
        for _, each in units
        if each.title.incident
        and not titled
        and not names_incident(each.title.incident)
        and not says("circumstance", each.title.incident)
    ]
    for each in guessed if len(guessed) < len(units) and any(not one.title.facets for _, one in units) else ():
        each.title, each.doubt = Title(), f'The header "{each.heading}" does not say where its units go.'
    for each in guessed if len(units) == 1 else ():
        each.title = Title()
    elsewhere = any(not each.slot.covers for _, each in units)
    for col, column in units:
        slot = replace(
            column.slot,
            counts=not companies,
            numeric=3 * sum(len(cell.text) < 3 for cell in cells) > 2 * len(cells),
            may_refer=any(each.purpose in ("incident", "area", "code") for each in columns),
        )
        if slot.covers and slot.destination == "scene":
            says_scene = any(headers(cell).directs for cell in column.tiers)
            is_cover = elsewhere and not says_scene and any(each.purpose == "level" for each in columns)
            origin = None if is_cover else slot.covers.removeprefix("Station ")
            slot = replace(
                slot,
                destination="cover" if is_cover else "scene",
                covers=slot.covers if is_cover else None,
                station=origin,
            )
        after = columns[col + 1].slot.kinds if col + 1 < len(columns) else ()
        column.slot = replace(slot, next_kinds=after)
        if (
            not slot.kinds
            and not slot.role
            and slot.destination == "scene"
            and _only_stations(bodies[col], headers)
            and any(each.purpose == "area" for each in columns)
        ):
            column.purpose = "order"
    for col, column in enumerate(columns):
        if column.purpose == "order" and any(
            mentions(cell.text, headers.reading.lexicon) for cell in _body(section, col)
        ):
            column.purpose = "units"


def _only_stations(body: list[Cell], headers: Headers) -> bool:
    return not any(token.kind == "unit" for cell in body for token in headers.reading.lexicon.tokenize(cell.text))


def _name_groups(units: list[Column], headers: Headers) -> bool:
    """Upper tiers such as "Hydrant" and "Non-hydrant", side by side, each name a card."""
    lexicon = headers.reading.lexicon
    named = {}
    for column in units:
        for cell in (cell for cell in column.tiers if not headers(cell).plain):
            title = replace(read_title(cell.text, lexicon), level=None)
            if (
                title.facets
                and not headers(cell).directs
                and not (headers(cell).slot.covers and cell is not column.tiers[0])
            ):
                named[id(column)] = title
    if len(set(named.values())) < 2:
        return False
    for column in units:
        column.title = named.get(id(column), column.title)
        if column.title.conditions:
            column.slot = replace(column.slot, condition=None)
    return True
