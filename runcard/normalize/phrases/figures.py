"""Grammar rules for a number, which may be a count, a vehicle's, a station's or a place in an order."""

from runcard.normalize.phrases.cursor import BREAKS, Cursor
from runcard.normalize.phrases.entry import LARGEST_USUAL_COUNT, Entry
from runcard.normalize.phrases.names import run_end
from runcard.normalize.phrases.naming import due_numbers, station_name
from runcard.normalize.phrases.tokens import Token, flat
from runcard.patterns import compiled
from runcard.schema.names import CARDINALS, words

_ADJECTIVES = ("ordinal", "filler", "measure", "outside", "own", "role")
_MOST_FROM_ONE_AGENCY = 4


def number(cursor: Cursor, token: Token) -> None:
    entry, index = cursor.entry, cursor.index - 1
    before = cursor.at(index - 1)
    if (
        entry
        and entry.has_subject
        and token.text.startswith("#")
        and entry.slot.destination == "cover"
        and before.text != entry.word
    ):
        cursor.qualify(token, covers=station_name(token.text))
    elif _is_station_prefix(cursor, token):
        if entry and (entry.word or entry.number or entry.station):
            cursor.close()
        cursor.name_as_heading()
        cursor.open(token).station = token.text
        cursor.index = cursor.skip(cursor.index, "dash")
    elif entry and entry.word and _is_vehicle_number(cursor, entry, token):
        _set_number(cursor, entry, token)
    elif _numbers_what_follows(cursor, token):
        cursor.open(token).number = token.text
    elif _counts_what_follows(cursor, token):
        starts_next = cursor.starts_line(index) and cursor.slot.kinds and cursor.ahead().kind != "unit"
        if entry and (
            entry.word or entry.number or entry.count is not None or entry.ticked or (entry.name and starts_next)
        ):
            cursor.close()
        if not cursor.slot.kinds:
            cursor.name_as_heading()
        cursor.open(token).count = token.number
    elif entry and entry.word and entry.count is None and not entry.number and before.kind != "line":
        cursor.open(token).count = token.number
    elif entry and entry.name and not (entry.number or entry.word) and before.kind != "line":
        _number_after_name(cursor, cursor.open(token), token)
    else:
        _lone_number(cursor, token)


def _number_after_name(cursor: Cursor, entry: Entry, token: Token) -> None:
    """ "Elm 2" is a vehicle, but "Elm - 2" may be two."""
    printed = flat(cursor.text[entry.start : token.end])
    if compiled(r" [-–] \d$").search(printed) and 1 < (token.number or 0) <= _MOST_FROM_ONE_AGENCY:
        entry.count = token.number
        choices = f"{entry.name} x{token.number}", f"{entry.name} #{token.number}"
        cursor.doubt(f'"{printed}" may be a count, or a vehicle\'s number.', *choices)
    else:
        entry.number = token.text.lstrip("# ")


def _is_station_prefix(cursor: Cursor, token: Token) -> bool:
    """The first number of "600 – 1 Engine", "600 – Ladder 6" or "600 – Engine"."""
    entry = cursor.entry
    numbers_vehicle = entry and entry.count is None and cursor.at(cursor.index - 2).kind == "unit"
    if not token.text.isdigit() or numbers_vehicle:
        return False
    index = cursor.skip(cursor.index, "dash")
    dashed, second = index > cursor.index, cursor.at(index)
    if second.kind == "number":
        return cursor.at(cursor.skip(index + 1, "dash", *BREAKS)).kind == "unit" and (dashed or len(token.text) > 1)
    if not dashed or second.kind != "unit" or second.plural:
        return False
    numbered = cursor.at(index + 1).kind == "number" and cursor.at(index + 2).kind not in ("dash", "unit")
    return numbered or (token.number or 0) > LARGEST_USUAL_COUNT


def _is_vehicle_number(cursor: Cursor, entry: Entry, token: Token) -> bool:
    if entry.number or not token.text[-1].isdigit():
        return False
    before, after = cursor.at(cursor.index - 2), cursor.ahead("dash", *_ADJECTIVES)
    if cursor.ahead().kind == "unit" and cursor.ahead().start == token.end and before.end < token.start:
        return False
    if before.kind == "dash":
        word = cursor.at(cursor.index - 3)
        return word.kind == "unit" and (before.start == word.end or (token.number or 0) > LARGEST_USUAL_COUNT)
    if before.kind == "wrap":
        return after.kind != "unit"
    if before.kind != "unit":
        return False
    if entry.count is not None:
        return entry.count == 1 and after.kind != "unit" and cursor.ahead(*BREAKS).kind != "unit"
    if entry.plural:
        listed = cursor.at(cursor.skip(cursor.index, "comma", "joiner", "slash", "wrap"))
        following = cursor.tokens.index(listed, cursor.index) + 1 if listed.kind == "number" else 0
        return bool(following) and (not counts_at(cursor, following) or _is_vehicle_at(cursor, following))
    return not (after.kind == "unit" and after.plural)


def _set_number(cursor: Cursor, entry: Entry, token: Token) -> None:
    suffix = compiled(r"[A-Z]\b").match(cursor.text[token.end :])
    if suffix and cursor.ahead().start == token.end:
        cursor.index += 1
    entry.end = token.end + (1 if suffix else 0)
    entry.number = cursor.text[token.start : entry.end].lstrip("# ")
    before = cursor.text[entry.start : token.start].rstrip("# ")
    joint = "-" if before.endswith("-") else " " if cursor.text[token.start - 1] in " \v#" else ""
    entry.label = f"{(entry.word or '').removesuffix('s' if entry.plural else '')}{joint}{entry.number}"


def _is_vehicle_at(cursor: Cursor, index: int) -> bool:
    """Whether "Truck 2" stands here, so that a number before it counts nothing."""
    word, number, after = (cursor.at(index + step) for step in range(3))
    return word.kind == "unit" and not word.plural and number.kind == "number" and not after.plural


def counts_at(cursor: Cursor, index: int) -> bool:
    """Whether a unit word comes at `index`, after any adjectives."""
    index = cursor.skip(index, "dash", "aside", "wrap", *_ADJECTIVES)
    if cursor.at(index).kind == "word":
        index = cursor.skip(run_end(cursor.tokens, index), "wrap", *_ADJECTIVES)
    return cursor.at(index).kind == "unit"


def _numbers_what_follows(cursor: Cursor, token: Token) -> bool:
    """ "Division 11 Air Van" and "14 Engine" are one vehicle each, as their singular shows."""
    entry, word = cursor.entry, cursor.ahead()
    if (
        word.kind != "unit"
        or word.plural
        or len(word.text) < 4
        or not token.text.isdigit()
        or (entry and (entry.word or entry.number))
    ):
        return False
    after_name = entry is not None and entry.name is not None and not cursor.starts_line(cursor.index - 1)
    return (token.number or 0) > (_MOST_FROM_ONE_AGENCY if after_name else LARGEST_USUAL_COUNT)


def _counts_what_follows(cursor: Cursor, token: Token) -> bool:
    if token.text.startswith("#"):
        return False
    last = cursor.parsed.entries[-1] if cursor.parsed.entries and cursor.entry is None else None
    if last and last.number and (token.number or 0) > 1 and _is_vehicle_at(cursor, cursor.index):
        return False
    if counts_at(cursor, cursor.index):
        after = cursor.at(cursor.skip(cursor.index, "wrap") + 1)
        return not (cursor.ahead().kind == "wrap" and after.kind == "number" and not cursor.slot.counts)
    entry = cursor.entry
    if cursor.ahead().kind == "line" and cursor.ahead("line").kind == "unit":
        return bool(entry and entry.station and not entry.word)
    if cursor.starts_line(cursor.index - 1) and cursor.at(cursor.index - 2).kind == "line":
        names = cursor.ahead("dash", *_ADJECTIVES).kind == "word"
    else:
        names = cursor.ahead(*_ADJECTIVES).kind == "word" and not (entry and entry.has_subject)
    return names and (token.number or 0) <= _MOST_FROM_ONE_AGENCY and bool(cursor.slot.kinds)


def _lone_number(cursor: Cursor, token: Token) -> None:
    """A further vehicle of the entry before ("Medic 4 & 5"), or a count or company under a typed column."""
    if cursor.entry and (cursor.entry.has_subject or cursor.entry.count is not None):
        cursor.close()
    last = cursor.parsed.entries[-1] if cursor.parsed.entries else None
    entry, digits = cursor.open(token), token.text.lstrip("# ")
    if last and last.number and digits.isdigit() and (last.word or last.name):
        entry.name, entry.kinds, entry.word, entry.number = last.name, last.kinds, last.word, digits
        entry.label = last.label and last.label.removesuffix(last.number) + digits
        entry.start = last.start
    elif last and last.station and not last.word and digits.isdigit():
        entry.station = digits
    elif cursor.slot.vehicle and len(cursor.tokens) == 1 and 1 < (token.number or 0) <= LARGEST_USUAL_COUNT:
        cursor.qualify(token, due=token.number).ticked = True  # Under one vehicle, it is a place in the order.
    elif (cursor.slot.counts and (token.number or 0) <= 2 * LARGEST_USUAL_COUNT) or not digits.isdigit():
        entry.count = token.number
    else:
        entry.number = digits


def times(cursor: Cursor, token: Token) -> None:
    """ "2x" counts what follows it, and "x2" what it follows."""
    entry = cursor.entry
    leads = token.text[0].isdigit() and cursor.ahead("wrap").kind in ("unit", "word", "filler")
    belongs = entry and ((entry.name and not entry.word) or (entry.count is None and cursor.ahead().kind == "wrap"))
    entry = cursor.begin(token) if leads and not belongs else cursor.open(token)
    entry.count = token.number


def from_each(cursor: Cursor, token: Token) -> None:
    """ "One engine from each of the first three stations" is three engines."""
    said, entry = words(token.text), cursor.open(token)
    many = next((CARDINALS.get(word) or int(word) for word in said if word.isdigit() or word in CARDINALS), 0)
    if many and not {"first", "1st"} & set(said):
        entry.count = (entry.count or 1) * many
    else:
        entry.dues = tuple(range(1, many + 1)) or due_numbers(token.text)
