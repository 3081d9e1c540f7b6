"""Grammar rules for what an entry calls: its type, its name and its agency."""

from runcard.normalize.phrases.cursor import Cursor
from runcard.normalize.phrases.entry import LARGEST_USUAL_COUNT, Entry
from runcard.normalize.phrases.figures import counts_at, from_each
from runcard.normalize.phrases.names import run_end
from runcard.normalize.phrases.qualifiers import clause_end, set_condition
from runcard.normalize.phrases.tokens import DUE_STATIONS, Token, flat
from runcard.normalize.vocabulary import ORGANISATION_WORDS, UNITS, Kind, is_just, phrase, says
from runcard.patterns import compiled
from runcard.schema.names import fold, in_order, words

_USUAL_WORDS = {
    "engine": ("engine", "pumper"),
    "ladder": ("ladder", "truck", "tower", "aerial"),
    "tanker": ("tanker", "tender"),
    "ambulance": ("ambulance", "medic"),
    "chief": ("battalion", "deputy"),
    "brush": ("brush", "forestry"),
}
_LEVELS_OF_CARE = ((Kind("ambulance", "als"),), (Kind("ambulance", "bls"),))
_COMPASS = ("north", "south", "east", "west", "central")
_NUMBERED_BODIES = frozenset({"district", "division", "div", "dist", "box", "region", "zone", "group", "post"})


def unit(cursor: Cursor, token: Token) -> None:
    entry, on_new_line = cursor.entry, cursor.starts_line(cursor.index - 1)
    if cursor.ahead().kind == "colon" or (token.plural and cursor.ahead().kind == "dash" and not entry):
        _type_heading(cursor, token)
    elif DUE_STATIONS in cursor.lexicon.legends.units and (stations := phrase("due_stations").match(token.text)):
        entry = cursor.open(token) if entry and entry.word and not entry.dues else cursor.begin(token)
        entry.word, entry.kinds = entry.word or flat(token.text), entry.kinds or token.meanings
        from_each(cursor, token._replace(text=stations[0]))
    elif entry and on_new_line and _is_rest_of_word(cursor, entry, token):
        cursor.open(token)
    elif entry and not on_new_line and _says_what_car_is(cursor, entry, token):
        cursor.open(token).kinds = token.meanings
    elif entry and entry.word and not on_new_line and not entry.number and _is_restated(entry, token):
        entry.kinds = token.meanings[:1] if token.meanings[0].subtype else entry.kinds
        cursor.open(token)
    else:
        if entry and not cursor.slot.kinds and not cursor.slot.special and _lists_vehicles(cursor):
            cursor.name_as_heading()
            entry = cursor.entry
        if entry and (
            entry.word or entry.group or entry.ticked or (on_new_line and _ends_with_its_line(cursor, entry))
        ):
            cursor.close()
        entry = cursor.open(token)
        entry.word, entry.plural, entry.kinds = flat(token.text), token.plural, _meaning(cursor, token)
        entry.label = f"{entry.word} {entry.number}" if entry.number else None
        if not cursor.column.kinds and cursor.slot.kinds[:1] in _LEVELS_OF_CARE and entry.kinds[0].type != "ambulance":
            cursor.doubt(f'"{flat(cursor.text)}" may give a different response for each level of care.')
        if token.plural and entry.count is None and cursor.at(cursor.index - 2).text.casefold() == "both":
            entry.count = 2


def _lists_vehicles(cursor: Cursor) -> bool:
    """Whether this line and the next each hold just a vehicle, such as "Engine 7"."""
    kinds = [cursor.at(cursor.index + step).kind for step in (-2, 0, 1, 2)]
    return kinds == ["line", "number", "line", "unit"]


def _is_rest_of_word(cursor: Cursor, entry: Entry, token: Token) -> bool:
    """ "Canteen" over "Truck" is one unit."""
    is_special = bool(entry.kinds) and entry.kinds[0].type in ("support", "hazmat", "brush") and not entry.number
    return is_special and fold(token.text) in UNITS.nouns and cursor.ahead().kind in ("end", "line", "aside")


def _says_what_car_is(cursor: Cursor, entry: Entry, token: Token) -> bool:
    """ "Car 9 Command Unit" is one vehicle."""
    is_car = bool(entry.number) and fold(entry.word or "") == "car" and cursor.at(cursor.index - 2).kind == "number"
    return is_car and token.meanings[:1] == (Kind("support", "command"),) and cursor.ahead().kind != "number"


def _is_restated(entry: Entry, token: Token) -> bool:
    """ "Medic ambulance" is one unit."""
    is_letter = len(token.text) < 3 and len(entry.word or "") < 3
    return bool(token.meanings and entry.kinds) and not is_letter and token.meanings[0].type == entry.kinds[0].type


def _ends_with_its_line(cursor: Cursor, entry: Entry) -> bool:
    """A unit word on the next line belongs to the name above, unless that has a number or the word has a name."""
    has_own_name = cursor.ahead().kind != "word" and cursor.ahead("dash", "filler").kind == "word"
    return bool((entry.number and not cursor.slot.special) or (entry.name and has_own_name))


def _type_heading(cursor: Cursor, token: Token) -> None:
    cursor.index = cursor.skip(cursor.index, "dash", "colon", "add")
    value, after = cursor.ahead(), cursor.at(cursor.skip(cursor.index + 1, "comma", "joiner"))
    if value.kind == "number" and after.kind != "number" and (value.number or 0) <= LARGEST_USUAL_COUNT:
        entry = cursor.begin(token)
        entry.word, entry.kinds, entry.count, entry.end = flat(token.text), token.meanings, value.number, value.end
        cursor.index += 1
    else:
        cursor.head(kinds=token.meanings[:1], counts=False, special=False, prose=False)


def _meaning(cursor: Cursor, token: Token) -> tuple[Kind, ...]:
    """The column, then the rest of the document, settles letters that have several meanings."""
    meanings = token.meanings
    if not meanings:
        cursor.doubt(f'"{token.text}" is not a known unit, and the document has no key for it.')
        return (Kind("other", token.text),)
    if len(meanings) == 1:
        return meanings
    column = {kind.type for kind in cursor.slot.kinds}
    fitting = [kind for kind in meanings if kind.type in column]
    if not fitting and token.text.casefold() in UNITS.usual_letters:
        return meanings[:1]
    fitting = fitting or [kind for kind in meanings if cursor.lexicon.mentions(kind.type)]
    if len(fitting) != 1:
        names = " or ".join(kind.type for kind in meanings)
        cursor.doubt(f'"{token.text}" may mean {names}. The profile\'s [words] can say which.')
    return (fitting[0] if fitting else meanings[0],)


def article(cursor: Cursor, token: Token) -> None:
    if counts_at(cursor, cursor.index):
        cursor.begin(token)


def tick(cursor: Cursor, token: Token) -> None:
    if cursor.entry and cursor.entry.count is not None:
        return
    cursor.begin(token).ticked = True


def code(cursor: Cursor, token: Token) -> None:
    """A call sign such as 4L3, 12-1 or F12."""
    entry = cursor.entry
    if entry and entry.number:
        cursor.close()
    entry = cursor.open(token)
    entry.number = token.text
    entry.label = f"{entry.word} {token.text}" if entry.word else token.text
    span = compiled(r"(\d)-(\d)").fullmatch(token.text)
    if span and not entry.word and not entry.name and (cursor.slot.counts or counts_at(cursor, cursor.index)):
        entry.number, entry.label, entry.count = None, None, int(span[1])
        cursor.doubt(f'"{token.text}" gives a range, not a number of units.')
    letters = compiled(r"\d+-?([A-Za-z]+)-?\d+").fullmatch(token.text)
    types = UNITS.letters.get(letters[1].casefold(), []) if letters else []
    if letters and types and not entry.word and not cursor.slot.kinds:
        entry.kinds = _meaning(cursor, token._replace(text=letters[1], meanings=tuple(map(Kind, types))))


def name(cursor: Cursor, token: Token) -> None:
    first = cursor.index - 1
    cursor.index = run_end(cursor.tokens, first)
    numbered = fold(cursor.at(cursor.index - 1).text) in _NUMBERED_BODIES
    if numbered and cursor.ahead("wrap").kind == "number":
        cursor.index = cursor.skip(cursor.index, "wrap") + 1
        if fold(cursor.ahead().text) in _COMPASS and cursor.at(cursor.index + 1).kind == "unit":
            cursor.index += 1
    run = cursor.text[token.start : cursor.at(cursor.index - 1).end]
    in_list = "," in (cursor.at(first - 1).text, cursor.ahead().text) and "\n" not in cursor.text
    names, guessed = cursor.lexicon.names.split(run, in_list=in_list)
    if guessed and all(map(cursor.lexicon.is_name, names)) and not cursor.slot.special:
        lines = compiled(r"\s*[\n\v]\s*").split(run)
        choices = [flat(run), ", ".join(lines)]
        cursor.doubt(f'"{flat(run)}" may be one name or several.', *(choices if len(names) == 1 else choices[::-1]))
    elif cursor.slot.kinds and len(names) == 1 and cursor.lexicon.names.may_be_several(run):
        cursor.doubt(f'"{flat(run)}" may be one name or several.', flat(run), ", ".join(run.split()))
    if numbered and cursor.slot.special and "\n" not in run and cursor.ahead("wrap").kind == "unit":
        names = [run]  # The town of a numbered body, as in "Elm Box 9 Canteen".
    at = token.start
    for position, each in enumerate(names):
        start = cursor.text.index(each, at)
        at = start + len(each)
        piece = Token("word", flat(each), start, at)
        new_line = cursor.starts_line(first) or position > 0
        _one_name(cursor, piece, new_line=new_line, last=position == len(names) - 1, first=first)


def _one_name(cursor: Cursor, token: Token, *, new_line: bool, last: bool, first: int) -> None:
    entry, text = cursor.entry, token.text
    if is_just("nothing", text):
        if text.casefold() == "no" and cursor.ahead("filler").kind == "unit":
            cursor.begin(token).count = 0
        return None
    is_alone = not (entry or cursor.slot.kinds) and cursor.ahead().kind in ("end", "add", "addition", "comma", "joiner")
    if is_alone and cursor.slot.may_refer and cursor.lexicon.is_response(text):
        return cursor.parsed.references.append(f"same as {text}")
    if cursor.ahead("dash").kind == "number" and (kind := _column_word(cursor, text)):
        return unit(cursor, token._replace(kind="unit", meanings=(kind,)))
    if set(words(text)) <= ORGANISATION_WORDS:
        cursor.extend(token)
        return None
    if not cursor.lexicon.is_name(text):
        return stray(cursor, token)
    if last and cursor.ahead().kind == "colon":
        return cursor.head(agency=text, outside=False)
    halves = [half.strip() for half in text.split("/")]
    if len(halves) > 1 and all(map(cursor.lexicon.names.knows, halves)):
        for index, half in enumerate(halves):
            cursor.begin(token).name = half
            if index < len(halves) - 1:
                cursor.close()
                cursor.choice = "/"
        cursor.doubt(f'"{text}" may mean either of them, or both.', " or ".join(halves), ", ".join(halves))
        return None
    from_ = cursor.at(first - 1 - new_line).text.casefold() == "from"
    new_line &= not from_
    leads = last and cursor.at(cursor.skip(cursor.index, "dash", "number")).kind == "unit"
    if cursor.slot.special and entry and entry.name and entry.word and not (new_line or leads):
        return cursor.open(token).remarks.append(text)
    trails = entry and entry.has_subject and not entry.name and not entry.ticked and not new_line
    if not (trails and (from_ or not leads or not (entry and entry.word))):
        cursor.begin(token)
    cursor.open(token).name = text
    if from_ and trails:
        cursor.share_origin()
    return None


def _column_word(cursor: Cursor, text: str) -> Kind | None:
    """The column's type, if the text is a short form of a word for it, as "Pmpr" is under Engines."""
    short = fold(text)
    for kind in cursor.slot.kinds if 2 < len(short) < 6 and short.isalpha() else ():
        for full in _USUAL_WORDS.get(kind.type, ()):
            is_contraction = short[0] == full[0] and short[-1] == full[-1] and in_order(short, full)
            if full.startswith(short) or is_contraction:
                return UNITS.words[(full,)]
    return None


def stray(cursor: Cursor, token: Token) -> None:
    """Words with no place in the grammar stay as a remark on the entry that they stand in."""
    entry, text = cursor.entry, flat(token.text)
    if says("denies", text):
        cursor.doubt(f'"{text}" may change which units are sent.')
    if entry and entry.count is not None and not entry.has_subject and not counts_at(cursor, cursor.index):
        if says("people_or_measure", text):
            cursor.parsed.remarks.append(flat(cursor.text[entry.start : token.end]))
            cursor.entry = None
            return
        entry.word, entry.kinds = text, (Kind("other", text),)
        cursor.doubt(f'"{text}" is not a known unit.')
        cursor.open(token)
    elif entry and entry.word and is_just("circumstance_word", text.split()[0]):
        cursor.index = clause_end(cursor, cursor.index)
        last = cursor.at(cursor.index - 1)
        set_condition(cursor, flat(cursor.text[token.start : last.end]), last)
    elif entry and entry.word and says("circumstance", text):
        set_condition(cursor, flat(cursor.text[entry.end : token.end]).strip(", "), token)
    elif entry and (entry.has_subject or entry.count is not None):
        cursor.open(token).remarks.append(text)
    elif not (cursor.ahead().kind == "unit" and text.islower()):
        cursor.parsed.strays.append(text)
