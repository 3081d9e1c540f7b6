"""What can only be told of a column of units by looking at the others: totals, cards, stations and bare numbers."""

import re
from itertools import pairwise

from runcard.normalize.layouts.header_cells import Headers, is_count
from runcard.normalize.layouts.tables.tiers import Column
from runcard.normalize.phrases.entry import LARGEST_USUAL_COUNT, Slot
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.lexicon import Lexicon
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.titles import Title, names_incident, read_title, water_supply
from runcard.normalize.phrases.tokens import DUE_STATIONS, flat
from runcard.normalize.vocabulary import is_just, pattern, says
from runcard.patterns import compiled

_NUMBERS = compiled(r"\d{1,6}(?:\s*[,&/\s-]\s*\d{1,6})*")
_PLACE_HEADER = r"\b(?:at|to|for|where|station|sta|hall|location|covered|covers)\W*$"
_MOST_IN_ONE_OF_SEVERAL_COLUMNS = 4


def settle_units(columns: list[Column], headers: Headers) -> None:
    _settle_totals(columns)
    _settle_places(columns, headers)
    units = [each for each in columns if each.purpose == "units"]
    purposes = {each.purpose for each in columns}
    if len({each.level for each in units}) == 1 and units[0].level and says("first_level", units[0].level.label):
        for each in units:
            each.level = None  # "Initial response", with no later level beside it, is just the response.
    _settle_levels(units)
    _settle_agencies(units, headers, by_level="level" in purposes)
    if not _name_cards(units, headers):
        _drop_guessed_cards(units)
    typed = [cell for each in units if each.slot.kinds for cell in each.body]
    numeric = 3 * sum(len(cell.text) < 3 for cell in typed) > 2 * len(typed)
    counts, may_refer = not _holds_companies(units), bool(purposes & {"incident", "area", "code"})
    covers_stations = "level" in purposes and any(not each.slot.covers for each in units)
    for column, after in zip(columns, [*columns[1:], Column()], strict=True):
        if column.purpose == "units":
            column.slot = column.slot._replace(
                counts=counts, numeric=numeric, may_refer=may_refer, next_kinds=after.slot.kinds
            )
            _settle_station(column, headers, covers_stations=covers_stations)
        sent = headers.lexicon.legends.units.get(DUE_STATIONS)
        if column.purpose == "units" and column.level and sent and _may_list_stations(column):
            column.slot = column.slot._replace(kinds=(sent,), counts=False)
        if column.purpose == "order" or (
            column.purpose == "units" and "area" in purposes and _may_list_stations(column)
        ):
            has_units = any(
                token.kind == "unit" for cell in column.body for token in headers.lexicon.tokenize(cell.text)
            )
            refers = any(
                headers.lexicon.response_in(cell.text) or mentions(cell.text, headers.lexicon) for cell in column.body
            )
            column.purpose = "units" if has_units or refers else "order"


def _settle_totals(columns: list[Column]) -> None:
    """Totals beside additions are a check on them. Alone, they are the assignment."""
    units = [each for each in columns if each.purpose == "units" and each.slot.destination == "scene"]
    totals = [each for each in units if says("says_total", each.heading) and not each.level]
    for each in totals if len(totals) < len(units) else ():
        each.purpose = "total"
    for each in columns if not units else ():
        each.purpose = "units" if each.purpose == "total" else each.purpose


def _settle_places(columns: list[Column], headers: Headers) -> None:
    """Beside a column of cover units may stand one that gives only the station which they cover."""
    covering = [each for each in columns if each.purpose == "units" and each.slot.destination == "cover"]
    if not any(not each.slot.covers and each.body for each in covering):
        return
    for before, column in pairwise(columns):
        is_beside = any(before is each or column is each for each in covering) and len(covering) > (column in covering)
        names_place = column.tiers and pattern(_PLACE_HEADER).search(flat(column.tiers[-1].text))
        stations = column.body and all(is_just("station", cell.text) or is_count(cell) for cell in column.body)
        if (
            is_beside
            and names_place
            and stations
            and not (column.slot.kinds or says("station", column.slot.covers or ""))
        ):
            column.purpose = "place"


def _settle_levels(units: list[Column]) -> None:
    """Among columns of levels, a cover column is the level's before it. One alone at the end could be any level's."""
    covers = [index for index, each in enumerate(units) if not each.level and each.slot.destination == "cover"]
    levels = {each.level for each in units} - {None}
    for index in covers if levels else ():
        column = units[index]
        column.level = units[index - 1].level if index else None
        if len(levels) > 1 and not any(
            each.level for each in units[covers[0] + 1 :] if each.slot.destination == "scene"
        ):
            column.doubt = f'The header "{column.heading}" does not say at which level its units are sent.'


def _settle_agencies(units: list[Column], headers: Headers, *, by_level: bool) -> None:
    """A header is an agency's if it is "Elm Engine" beside "Engine 2", or "Elm" over cells that say only a type."""
    lexicon, beside_vehicles = headers.lexicon, any(each.slot.vehicle for each in units)
    for column in (each for each in units if each.tiers and not headers(each.tiers[-1]).plain):
        text = flat(column.tiers[-1].text)
        entries = parse(text, Slot(), lexicon).entries
        if len(entries) != 1 or names_incident(text) or says("circumstance", text) or says("area_word", text):
            continue
        over_types = by_level and column.body and all(_is_only_types(cell.text, lexicon) for cell in column.body)
        if (beside_vehicles and entries[0].word) or (over_types and entries[0].name == text):
            column.slot, column.title = column.slot._replace(agency=entries[0].name), Title()


def _is_only_types(text: str, lexicon: Lexicon) -> bool:
    return all(each.word and not each.name and (each.count or 1) == 1 for each in parse(text, Slot(), lexicon).entries)


def _name_cards(units: list[Column], headers: Headers) -> bool:
    """Headers such as "Hydrant" and "Non-hydrant", side by side, each name a card. Returns whether there are such."""
    titles = {}
    for index, column in enumerate(units):
        for cell in column.tiers:
            header = headers(cell)
            if is_just("time_of_day", when := flat(re.sub(r"[(\d].*", "", cell.text, flags=re.S))):
                titles[index] = Title(conditions=(when.casefold(),))
                continue
            is_supply = header.slot == Slot(condition=header.slot.condition) and water_supply(cell.text)[0]
            if (
                (header.plain and not is_supply)
                or header.directs
                or (header.slot.covers and cell is not column.tiers[0])
            ):
                continue
            if (title := read_title(cell.text, headers.lexicon)._replace(level=None)).facets:
                titles[index] = title
    if len(set(titles.values())) < 2:
        for index, title in titles.items() if len(titles) < len(units) else ():
            if title.facets == {"conditions"} and units[index].slot.kinds and not units[index].slot.condition:
                units[index].slot = units[index].slot._replace(condition=title.conditions[0])
        return False
    has_hydrants = any(title.conditions == ("hydrant",) for title in titles.values())
    for index, title in titles.items():
        if has_hydrants and (title.incident or "").casefold() == "rural":
            title = Title(conditions=("rural",))
        units[index].title = title
        units[index].slot = units[index].slot._replace(
            condition=None if title.conditions else units[index].slot.condition
        )
    return True


def _drop_guessed_cards(units: list[Column]) -> None:
    """An unknown header names a card only among others like it."""
    if len(units) > 1 and all(each.title.facets for each in units):
        return
    for each in units:
        name = each.title.incident
        if each.title.conditions or (name and says("circumstance", name)):
            each.title, each.slot = Title(), each.slot._replace(condition=each.heading)
        elif name and (len(units) > 1 or not names_incident(name)):
            each.title = Title()
            each.doubt = f'The header "{each.heading}" does not say where its units go.' if len(units) > 1 else None


def _holds_companies(units: list[Column]) -> bool:
    """Whether bare numbers are companies: they come in lists, or are large, or a type has several columns of them."""
    typed = [each for each in units if each.slot.kinds]
    texts = [cell.text for each in typed for cell in each.body]
    bare = [text for text in texts if _NUMBERS.fullmatch(text)]
    numbers = [int(number) for text in bare for number in compiled(r"\d+").findall(text)]
    if any(compiled(r"[,&\s]").search(text) and not compiled("[/-]").search(text) for text in bare):
        return True
    if 5 * sum(number > LARGEST_USUAL_COUNT for number in numbers) > len(numbers):
        return True
    slots = [
        (each.slot.kinds, each.level, each.title, each.tiers[-1])
        for each in typed
        if each.slot.destination == "scene" and not each.slot.role
    ]
    repeated = len({slot[:3] for slot in slots}) < len(set(slots))
    return repeated and 2 * len(bare) > len(texts) and max(numbers) > _MOST_IN_ONE_OF_SEVERAL_COLUMNS


def _settle_station(column: Column, headers: Headers, *, covers_stations: bool) -> None:
    """Beside columns for the scene, a header that is only a station is the one covered. Otherwise it sends units."""
    slot = column.slot
    if not slot.covers or slot.destination == "cover":
        return
    if covers_stations and not any(headers(cell).directs for cell in column.tiers):
        column.slot = slot._replace(destination="cover")
    else:
        column.slot = slot._replace(covers=None, station=slot.covers.removeprefix("Station "))


def _may_list_stations(column: Column) -> bool:
    return not column.slot.kinds and not column.slot.role and column.slot.destination == "scene"
