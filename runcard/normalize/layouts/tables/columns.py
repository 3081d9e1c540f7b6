"""What each column is for, where its header leaves that to what the column holds."""

import re

from runcard.ingest.document import Cell
from runcard.normalize.layouts.header_cells import KEYS, Headers, is_level
from runcard.normalize.layouts.tables.panel_columns import (
    heads_phones,
    is_phone_list,
    is_side_panel,
    set_aside_radio_panel,
)
from runcard.normalize.layouts.tables.sections import Section
from runcard.normalize.layouts.tables.tiers import Column, headed_columns
from runcard.normalize.layouts.tables.unit_columns import settle_units
from runcard.normalize.phrases.cursor import BREAKS
from runcard.normalize.phrases.entry import Slot
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.headers import Purpose
from runcard.normalize.phrases.levels import find_level, level_label
from runcard.normalize.phrases.lexicon import Lexicon
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.modes import modes_in
from runcard.normalize.phrases.titles import names_incident, read_title
from runcard.normalize.phrases.tokens import PHONE, flat
from runcard.normalize.vocabulary import Kind, is_just, says
from runcard.patterns import compiled
from runcard.schema.card import Mode

_COUNT_OR_TICK = compiled(r"(?i)\W*(?:\d{1,2}|[xy✓✔√]|yes)(?!\w).{0,12}", re.S)
_CODE = compiled(r"[A-Z\d_./-]{2,12}")
_LONGEST_MODE = 60


def read_columns(section: Section, headers: Headers, siblings: list[Section], over: Slot) -> list[Column]:
    """`over` is what a heading just above the table says of its units."""
    columns = headed_columns(section, headers, siblings, over)
    labels_end = next((col for col, each in enumerate(columns) if each.purpose in ("units", "order")), 1)
    for col, column in enumerate(columns):
        if col and column.tiers and column.tiers == columns[col - 1].tiers and columns[col - 1].purpose in KEYS:
            column.purpose, labels_end = "unknown", max(labels_end, col + 1)
        unnamed_label = (
            column.purpose == "unknown"
            and col < labels_end
            and not (col and (_lists_units(column, headers.lexicon) or _directs(column, headers)))
        )
        if is_side_panel(section, columns, col):
            column.purpose = "aside"
        elif col and _names_vehicles(columns[col - 1], column):
            column.purpose, column.slot, column.names_vehicles = "units", columns[col - 1].slot, True
        elif col and (mode := _mode_over_units(column, headers.lexicon)):
            column.purpose, column.slot = "units", column.slot._replace(mode=mode)
        elif col and column.purpose == "incident" and columns[0].purpose == "level" and _holds_types(column, headers):
            column.purpose = "qualifier"
        elif (
            column.purpose in KEYS
            or unnamed_label
            or (col == 0 and _holds_labels(columns) and not (column.slot.kinds and has_level_banners(section)))
        ):
            column.purpose = _key_purpose(column, {each.purpose for each in columns[:col]})
        elif (column.purpose == "note" and is_phone_list(column, columns)) or (
            column.purpose == "unknown" and heads_phones(column, columns[col + 1 : col + 2])
        ):
            column.purpose = "aside"
        elif column.purpose == "unknown" and column.body:
            _from_content(column, headers, {each.purpose for each in columns[:col]})
        elif column.purpose == "units" and column.body and not column.slot.kinds:
            column.purpose = _untyped_purpose(column, headers)
    set_aside_radio_panel(section, columns)
    _settle_labels(columns, headers.lexicon)
    settle_units(columns, headers)
    return columns


def _names_vehicles(before: Column, column: Column) -> bool:
    """Under "#" may stand "E4", beside a type's column of towns."""
    return (
        bool(before.slot.kinds and column.tiers)
        and bool(compiled(r"(?i)#|no\.?|id|(?:unit|piece|rig) ?(?:#|no\.?|id)?").fullmatch(column.tiers[-1].text))
        and column.mostly(lambda cell: compiled(r"[A-Za-z]+[ .-]*\d").match(cell.text))
        and not any(compiled(r"\d").search(cell.text) for cell in before.body)
    )


def _mode_over_units(column: Column, lexicon: Lexicon) -> Mode | None:
    """One column may list the units that go hot, and the next those that go cold."""
    modes = modes_in(column.heading) if column.purpose in ("mode", "unknown", "units") else None
    is_one_mode = modes and modes[0] == modes[1] and not names_incident(column.heading)
    return modes[0] if modes and is_one_mode and _lists_units(column, lexicon) else None


def _directs(column: Column, headers: Headers) -> bool:
    return column.mostly(lambda cell: headers(cell).plain and headers(cell).directs and not headers(cell).slot.kinds)


def _holds_types(column: Column, headers: Headers) -> bool:
    return bool(column.body) and all(map(headers.names_units, column.body))


def has_level_banners(section: Section) -> bool:
    """Whether each level has a row to itself, over rows of units that have no labels."""
    rows = section.grid.filled_rows(section.body, section.end)
    levels = [cells for cells in rows if _names_level(cells[0])]
    return 1 < len(levels) < len(rows) and levels[0] is rows[0] and all(len(cells) == 1 for cells in levels)


def _names_level(cell: Cell) -> bool:
    return is_level(cell) and not cell.text.isdigit()


def _holds_labels(columns: list[Column]) -> bool:
    """A first column headed like units ("Response", "EMS") may yet hold the rows' labels."""
    first, *others = columns
    if first.purpose not in ("units", "quantity", "note", "priority") or any(each.purpose in KEYS for each in others):
        return False
    if first.mostly(_names_level) or (first.purpose == "priority" and any(each.purpose == "units" for each in others)):
        return True
    if (
        not first.body
        or not any(each.slot.kinds for each in others)
        or any(_COUNT_OR_TICK.fullmatch(each.text) for each in first.body)
    ):
        return False
    if not first.slot.kinds:
        return first.purpose != "priority"
    beside_counts = all(each.mostly(lambda cell: _COUNT_OR_TICK.fullmatch(cell.text)) for each in others if each.body)
    return beside_counts or all(says("incident_word", each.text) for each in first.body)


def _key_purpose(column: Column, before: set[Purpose]) -> Purpose:
    if not column.body:
        return column.purpose if column.purpose in ("area", "code") else "unknown"
    if column.purpose in ("area", "code") and not column.mostly(_names_level):
        return column.purpose
    if is_just("package_header", column.heading):
        return "incident"
    if column.mostly(lambda cell: is_just("priority", cell.text)) and "incident" not in before:
        return "incident"
    incidents = [cell for cell in column.sample if not is_level(cell) and says("incident_word", cell.text)]
    if column.purpose == "level" and (is_level(column.body[0]) or "incident" in before or not incidents):
        return "level" if len(incidents) < 3 or column.mostly(is_level) else "incident"
    if incidents and all(names_incident(level_label(cell.text)[1] or find_level(cell.text)[1]) for cell in column.body):
        return "incident"  # "House fire, 2nd alarm" among other incidents.
    if column.mostly(lambda cell: is_level(cell) or (is_level(column.body[0]) and is_just("cover", cell.text))):
        numbers = [cell.text for cell in column.body if cell.text.isdigit()]
        if numbers[:1] in ([], ["1"]) or column.purpose == "level":
            return "level"
        return "code" if column.purpose == "incident" else "area"
    names_places = (
        (column.purpose == "unknown" or column.heading.casefold() == "description")
        and "area" in before
        and not any(names_incident(each.text) for each in incidents)
    )
    return "area" if names_places or column.mostly(lambda cell: is_just("area", flat(cell.text))) else "incident"


def _from_content(column: Column, headers: Headers, before: set[Purpose]) -> None:
    names_cards, by_level = not before & {"incident", "code"}, {"level", "units"} <= before
    lexicon, heading = headers.lexicon, flat(column.tiers[-1].text) if column.tiers else ""

    def is_known_name(cell: Cell) -> bool:
        is_plain = by_level and all(token.kind in ("word", "comma", *BREAKS) for token in lexicon.tokenize(cell.text))
        return (is_plain or lexicon.names.is_repeated(cell.text)) and lexicon.is_name(cell.text)

    if _lists_units(column, lexicon) and not _directs(column, headers):
        column.purpose, column.title = "units", read_title(heading, lexicon, heads_units=names_cards)
    elif column.mostly(_names_level):
        column.purpose = "level"
    elif _directs(column, headers):
        column.purpose = "qualifier"
    elif column.mostly(lambda cell: compiled(PHONE).search(cell.text)):
        column.purpose = "aside"
    elif column.mostly(lambda cell: len(cell.text) < _LONGEST_MODE and modes_in(cell.text)):
        column.purpose = "mode"
    elif heading and column.mostly(lambda cell: _COUNT_OR_TICK.fullmatch(cell.text) or is_known_name(cell)):
        column.purpose, column.slot = "units", column.slot._replace(kinds=(Kind("other", heading),))
        column.doubt = f'The header "{heading}" is not a known type of unit.'
    else:
        column.purpose = "note"


def _lists_units(column: Column, lexicon: Lexicon) -> bool:
    return column.mostly(lambda cell: lexicon.response_in(cell.text) or _is_list(cell.text, lexicon))


def _is_list(text: str, lexicon: Lexicon) -> bool:
    if says("verb", text):
        return False
    if mentions(text, lexicon):
        return True
    parsed = parse(text, Slot(), lexicon)
    return not names_incident(text) and not parsed.strays and any(each.word for each in parsed.entries)


def _untyped_purpose(column: Column, headers: Headers) -> Purpose:
    """Under "Response" or "Assignment" may stand only where the row's units go, or how."""
    said = (headers(cell) for cell in column.body)
    if all(each.plain and not each.slot.kinds and (each.directs or each.slot.role or each.slot.due) for each in said):
        return "qualifier"
    return (
        "mode"
        if all(modes_in(cell.text) and not mentions(cell.text, headers.lexicon) for cell in column.body)
        else "units"
    )


def _settle_labels(columns: list[Column], lexicon: Lexicon) -> None:
    """Of several columns of labels, one may hold codes, row numbers, or the names of responses given elsewhere."""
    _set_aside_idle_labels(columns)
    named = [each for each in columns if each.purpose == "incident"]
    for column in columns:
        texts = [flat(cell.text) for cell in column.body]
        if column.purpose == "incident" and len(named) > 1 and all(map(_CODE.fullmatch, texts)):
            column.purpose = "code"
            named = [each for each in named if each is not column]
        elif column is columns[0] and column.purpose in ("level", "quantity") and named:
            column.purpose = "aside" if texts == [str(n + 1) for n in range(len(texts))] else column.purpose
    if not any(each.purpose in ("incident", "level", "area") for each in columns):
        for column in (each for each in columns if each.purpose == "code"):
            column.purpose = "incident"
    if not any(each.purpose == "units" for each in columns):
        for column in [each for each in columns if each.purpose in (*KEYS, "priority")][1:]:
            column.purpose = "units" if _lists_units(column, lexicon) else column.purpose


def _set_aside_idle_labels(columns: list[Column]) -> None:
    """Where each level comes once, words beside them that name no incident are a side panel or a mere grouping."""
    labels = (cell for each in columns if each.purpose == "level" for cell in each.body)
    keys = [level.key for cell in labels if (level := level_label(cell.text)[0])]
    for column in columns if 2 < len(keys) == len(set(keys)) else ():
        is_guessed = column.purpose in ("incident", "code") and not is_just("incident_header", column.heading)
        if is_guessed and not any(names_incident(cell.text) or says("circumstance", cell.text) for cell in column.body):
            column.purpose = "aside"
