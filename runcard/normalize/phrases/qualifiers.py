"""Grammar rules for what is said about an entry: where it goes, as what, when and how."""

from runcard.normalize.phrases.cursor import BREAKS, Cursor
from runcard.normalize.phrases.entry import Entry
from runcard.normalize.phrases.names import run_end
from runcard.normalize.phrases.naming import due_numbers, role_name, station_name
from runcard.normalize.phrases.tokens import Token, flat
from runcard.normalize.vocabulary import is_just, pattern, says
from runcard.patterns import compiled

_STREET = r" (?:[\w.]+ ){1,3}(?:st|street|rd|road|ave|avenue|lane|pond)\b\.?(?! (?-i:[A-Z]))|\s*(?:rt|rte|route)\.? \d"


def _heads(cursor: Cursor) -> bool:
    """Whether the phrase just read stands as a heading: before a colon, or alone on its line."""
    if cursor.ahead().kind == "colon":
        return True
    alone = cursor.starts_line(cursor.index - 1) and cursor.ahead().kind in BREAKS
    return alone and not (cursor.entry and cursor.entry.has_subject)


def _subject_follows(cursor: Cursor) -> bool:
    index = cursor.skip(cursor.index, "dash", "colon", "filler")
    after = cursor.at(index)
    if after.kind == "word":
        return cursor.lexicon.is_name(cursor.span(index, run_end(cursor.tokens, index)))
    return after.kind in ("unit", "number", "article", "code", "station")


def _owner(cursor: Cursor, token: Token) -> Entry:
    """The entry that a qualifier belongs to: the one it follows, unless it leads another."""
    entry = cursor.entry
    leads = _subject_follows(cursor) and (cursor.starts_line(cursor.index - 1) or cursor.ahead().kind == "colon")
    if entry and entry.has_subject and leads:
        cursor.close()
    cursor.index = cursor.skip(cursor.index, "colon")
    return cursor.open(token)


def role(cursor: Cursor, token: Token) -> None:
    _owner(cursor, token)
    cursor.qualify(token, role=role_name(token.text))


def due(cursor: Cursor, token: Token) -> None:
    entry, numbers = _owner(cursor, token), due_numbers(token.text)
    if len(numbers) > 1:
        entry.dues = numbers
    else:
        cursor.qualify(token, due=numbers[0])


def ordinal(cursor: Cursor, token: Token) -> None:
    """ "2nd Elm Grove Engine" is one engine: the second that the agency sends."""
    if _subject_follows(cursor):
        cursor.begin(token).remarks.append(token.text)
    elif cursor.slot.vehicle and len(cursor.tokens) == 1:
        cursor.qualify(token, due=token.number).ticked = True


def mode(cursor: Cursor, token: Token) -> None:
    if _heads(cursor):
        cursor.head(mode=token.kind)
    elif cursor.entry is None and not _subject_follows(cursor):
        for entry in cursor.parsed.entries:
            entry.slot = entry.slot._replace(mode=entry.slot.mode or ("hot" if token.kind == "hot" else "cold"))
    else:
        after = cursor.qualify(token, mode=token.kind)
        # In "an engine and an ambulance hot" both are hot.
        for entry in reversed(cursor.parsed.entries):
            if entry.slot.mode or cursor.text[entry.end : after.start].strip().casefold() not in ("and", "&"):
                break
            entry.slot, after = entry.slot._replace(mode=after.slot.mode), entry


def outside(cursor: Cursor, token: Token) -> None:
    is_outside = token.kind == "outside"
    trails = cursor.entry and cursor.entry.word and not cursor.starts_line(cursor.index - 1)
    counted = cursor.ahead("dash", *BREAKS).kind in ("number", "colon")
    if cursor.ahead().kind == "colon" or (counted and not (trails and cursor.ahead().kind in BREAKS)) or _heads(cursor):
        cursor.head(agency=None, outside=is_outside)
    else:
        _owner(cursor, token)
        entry = cursor.qualify(token, agency=None, outside=is_outside)
        if cursor.slot.kinds and entry.count is None and not entry.has_subject and not _subject_follows(cursor):
            entry.count = 1


def from_cover(cursor: Cursor, token: Token) -> None:
    cursor.qualify(token, destination="scene", covers=None).from_cover = True


def scene(cursor: Cursor, token: Token) -> None:
    if _heads(cursor):
        return cursor.head(destination="scene", covers=None)
    was_cover = cursor.entry is not None and cursor.entry.slot.destination != cursor.slot.destination
    cursor.qualify(token, destination="scene", covers=None).from_cover |= was_cover
    return None


def cover(cursor: Cursor, token: Token) -> None:
    is_all = cursor.column.destination == "scene" and not (cursor.column.kinds or cursor.column.prose)
    if (
        is_all
        and cursor.index == 1
        and compiled(r"(?i)\s(?:companies|units)(?:,|\s(?:plus|and|\+)\s)").match(cursor.text[token.end :])
    ):
        cursor.parsed.transfer = True  # Listed among those for the scene.
        return None
    place = _place_ahead(cursor)
    if _heads(cursor):
        return cursor.head(destination="cover", covers=place or cursor.slot.covers)
    entry = _owner(cursor, token)
    if not place and entry.has_subject and token.text.casefold() in ("covers", "covering"):
        place = _name_ahead(cursor)
    in_scene_column = cursor.column.kinds and cursor.column.destination == "scene" and not place
    if in_scene_column and (not entry.has_subject or token.text.casefold().startswith("move")):
        entry.from_cover = True  # There, "Cover engine" is the engine that was covering.
    else:
        cursor.qualify(cursor.at(cursor.index - 1), destination="cover", covers=place or entry.slot.covers)
    return None


def _name_ahead(cursor: Cursor) -> str | None:
    """Takes the name of a town or a company that comes next, if it leads no unit."""
    first = end = cursor.index
    if cursor.at(first).kind == "unit" and cursor.at(first + 1).kind == "number":
        cursor.index += 2
        return cursor.span(first, first + 2)
    while cursor.at(end).kind == "word":
        end += 1
    if end == first or cursor.at(end).kind == "unit":
        return None
    cursor.index = end
    return cursor.span(first, end)


def _place_ahead(cursor: Cursor) -> str | None:
    """Takes a station, as in "Sta. 2", "#2" or "Elm Grove #2", if one comes next."""
    index = cursor.skip(cursor.index, "toward", "cover", "filler", "own", "wrap")
    if cursor.at(index).text.casefold() == "for":
        index += 1
    named = cursor.at(index).kind == "word"
    if named:
        index = cursor.skip(run_end(cursor.tokens, index), "wrap")
    place = cursor.at(index)
    numbered = place.kind == "number" and (place.text.startswith("#") or cursor.at(index + 1).kind in ("end", "line"))
    if place.kind != "station" and not numbered:
        return None
    cursor.index = index + 1
    return station_name(place.text)


def toward(cursor: Cursor, token: Token) -> None:
    first = cursor.index - 1
    covering = says("cover", token.text) or "fill" in token.text.casefold()
    place = _place_ahead(cursor)
    if place and not cursor.entry and cursor.ahead().kind == "colon":
        cursor.head(destination="cover", covers=place)
    elif place:
        cursor.qualify(cursor.at(cursor.index - 1), destination="cover", covers=place)
    elif cursor.ahead("wrap", "filler").kind in ("role", "scene", "cover"):
        return None
    elif covering and (_subject_follows(cursor) and not (cursor.entry and cursor.entry.has_subject)):
        cover(cursor, token)
    else:
        cursor.index = clause_end(cursor, cursor.index)
        tail = cursor.span(first, cursor.index)
        if (says("circumstance", tail) or says("firm_condition", tail)) and not compiled(r"(?i)to\b").match(tail):
            return set_condition(cursor, tail, cursor.at(cursor.index - 1))
        entry = cursor.open(cursor.at(cursor.index - 1))
        if covering or entry.slot.destination == "cover":
            where = tail[len(flat(token.text)) :].strip()
            entry.slot = entry.slot._replace(destination="cover", covers=where or entry.slot.covers)
        else:
            entry.remarks.append(tail)
    return None


def station(cursor: Cursor, token: Token) -> None:
    if not cursor.slot.kinds and cursor.ahead().kind == "dash" and cursor.at(cursor.index - 2).kind == "line":
        cursor.name_as_heading()
    entry, covering = cursor.entry, cursor.slot.destination == "cover"
    number = compiled(r"\d+[A-Za-z]?").search(token.text)
    origin = number[0] if number else flat(token.text)
    is_company = compiled(r"(?i)co").match(token.text) and not cursor.text[: token.start].rstrip().endswith(
        (">", "→", "@")
    )
    follows = entry is not None and entry.has_subject and not entry.station
    leads = cursor.ahead().kind == "colon" or (cursor.starts_line(cursor.index - 1) and _subject_follows(cursor))
    is_origin = cursor.column.covers or (cursor.slot.agency and cursor.ahead().kind == "dash")
    if cursor.ahead().kind == "cover" or (
        covering and leads and not is_origin and cursor.ahead().kind in ("colon", "dash", "word")
    ):
        cursor.index = cursor.skip(cursor.index, "cover")
        if follows and not leads and cursor.ahead().kind != "colon":
            cursor.qualify(token, destination="cover", covers=station_name(token.text))
        else:
            cursor.head(destination="cover", covers=station_name(token.text))
    elif follows and not leads and entry and entry.slot.destination == "cover" and not is_company:
        from_station = cursor.at(cursor.index - 2).text.casefold() == "from"
        sends = not entry.word and cursor.ahead().kind == "dash" and cursor.ahead("dash", "number").kind == "unit"
        if entry.slot.covers or from_station or sends:
            cursor.open(token).station = origin
        else:
            cursor.qualify(token, covers=station_name(token.text))
    else:
        (cursor.open(token) if follows and not leads else cursor.begin(token)).station = origin
        cursor.index = cursor.skip(cursor.index, "colon")


def open_count(cursor: Cursor, token: Token) -> None:
    if cursor.ahead("filler").kind in ("hot", "cold") and (cursor.entry or cursor.parsed.entries):
        cursor.close()  # "All hot" speaks of the units before it.
        return
    cursor.begin(token).open_count = not token.text.casefold().startswith("any") or bool(cursor.ahead("filler").plural)


def starts_entry(cursor: Cursor, index: int) -> bool:
    """Whether the tokens from here plainly begin a call for units, or a heading over some."""
    token = cursor.at(index)
    if token.kind in ("number", "article", "times"):
        return cursor.at(cursor.skip(index + 1, "dash", "number", "filler", "aside", "ordinal")).kind == "unit"
    if token.kind == "unit":
        return cursor.at(cursor.skip(index + 1, "dash")).kind in ("number", "colon")
    if token.kind == "word":
        return cursor.at(run_end(cursor.tokens, index)).kind == "colon" and cursor.at(index + 1).kind not in BREAKS
    return token.kind in ("transfer", "addition", "add") and token.text.casefold() not in ("with", "w/")


def clause_end(cursor: Cursor, index: int, *, ends_at_entry: bool = False) -> int:
    """Where free words stop: at a full stop, or at a line or comma that starts something else."""
    while (token := cursor.at(index)).kind not in ("end", "stop"):
        after = cursor.at(index + 1)
        before = cursor.at(index - 1)
        hanging = before.kind in ("dash", "slash") or is_just("link", flat(before.text).rpartition(" ")[2])
        if token.kind in BREAKS and not hanging and not is_just("link", flat(after.text).partition(" ")[0]):
            end = run_end(cursor.tokens, index + 1) if after.kind == "word" else index + 1
            line = cursor.text[after.start : cursor.at(end - 1).end].splitlines()[0] if end > index + 1 else ""
            named = bool(line) and cursor.lexicon.names.knows(line) and cursor.lexicon.is_name(line)
            if token.kind == "line" or named or starts_entry(cursor, index + 1):
                break
        if token.kind in ("comma", "joiner", "colon", "dash"):
            onward = cursor.skip(index + 1, "joiner", "wrap")
            hanging = hanging or bool(pattern(_STREET).match(cursor.text, token.end))
            if starts_entry(cursor, onward) or (token.text == "," and not cursor.slot.prose and not hanging):
                break
        adds = token.kind in ("addition", "add", "summon") and starts_entry(cursor, index)
        if adds or (ends_at_entry and starts_entry(cursor, index) and not hanging):
            break
        index += 1
    return index


def condition(cursor: Cursor, token: Token) -> None:
    first = cursor.index - 1
    if token.text.casefold() == "for" and (
        cursor.ahead().kind in ("station", "cover", "role") or cursor.slot.destination == "cover"
    ):
        return toward(cursor, token)
    complete = says("request", token.text) and cursor.ahead().kind in (*BREAKS, "comma", "joiner")
    cursor.index = cursor.index if complete else clause_end(cursor, cursor.index)
    text = cursor.span(first, cursor.index)
    entry = cursor.entry
    if text.casefold() == "only" and not (entry and entry.remarks):
        return None
    purpose = token.text.casefold() == "for" and not (says("circumstance", text) or says("incident_word", text))
    if entry and entry.has_subject and (purpose and not says("firm_condition", text) and "address" not in text):
        cursor.open(cursor.at(cursor.index - 1)).remarks.append(text)
    elif (
        entry
        and entry.has_subject
        and says("unavailable", text)
        and cursor.choice is None
        and _stand_in_follows(cursor)
    ):
        cursor.close()
        cursor.choice = "or"
    else:
        set_condition(cursor, text, cursor.at(cursor.index - 1))
    return None


def _stand_in_follows(cursor: Cursor) -> bool:
    """Whether a stand-in follows, as in "Elm Grove, if unavailable: Oakdale"."""
    return cursor.ahead().kind in ("colon", "comma", "dash") and cursor.at(cursor.index + 1).kind == "word"


def set_condition(cursor: Cursor, text: str, last: Token) -> None:
    """A condition governs the entry that it follows, with any added beside it, or else those that follow it."""
    entry, entries = cursor.entry, cursor.parsed.entries
    leads = cursor.ahead().kind == "colon" or (
        not (entry and (entry.has_subject or entry.count is not None))
        and cursor.ahead("comma", "dash", "stop", "mark", *BREAKS).kind != "end"
    )
    if leads:
        cursor.head(condition=text)
        cursor.lasts_one_line = cursor.ahead().kind != "line"
        return
    if entry is None and entries:
        cursor.entry = entries.pop()
    cursor.qualify(last, condition=text)
    for earlier in entries[cursor.since_addition :] if cursor.since_addition is not None else []:
        earlier.slot = earlier.slot._replace(condition=earlier.slot.condition or text)
