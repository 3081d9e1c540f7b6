"""Grammar rule for words in brackets."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace

from runcard.normalize.phrases.backups import stand_ins
from runcard.normalize.phrases.cursor import BREAKS, Cursor
from runcard.normalize.phrases.entry import Entry, Parsed, Slot
from runcard.normalize.phrases.naming import role_name, station_name
from runcard.normalize.phrases.subjects import unit
from runcard.normalize.phrases.tokens import Token, flat
from runcard.normalize.vocabulary import UNITS, Kind, pattern, says
from runcard.patterns import compiled

Parse = Callable[[str, Slot], Parsed]

_QUALIFIERS = {"role", "due", "from_cover", "scene", "cover", "hot", "cold", "station", "outside", "own", "times"}
_NEUTRAL = {"phone", "measure", "mark", "comma", "dash", "slash", "stop", "filler", "joiner", *BREAKS}
_ALL_OF_THEM = r"\b(?:both|all|each|these|they|if|when|only)\b"
_ACTIONS = {"recall", "notify", "activate"}


def aside(cursor: Cursor, token: Token, parse: Parse) -> None:
    end = token.end - (token.text[-1] in ")]")
    inner = cursor.lexicon.tokenize.within(cursor.text, token.start + 1, end)
    text = flat(cursor.text[token.start + 1 : end]).strip("* ")
    kinds = [each.kind for each in inner if each.kind not in _NEUTRAL]
    is_under_entry = cursor.at(cursor.index - 2).kind in BREAKS and not cursor.choice
    if cursor.entry is None and cursor.parsed.entries and is_under_entry:
        cursor.entry = cursor.parsed.entries.pop()
    entry = cursor.entry
    counts_next = cursor.ahead("filler").kind == "unit" and not (entry and entry.word)
    if entry and text in cursor.lexicon.legends.roles:
        cursor.qualify(token, role=cursor.lexicon.legends.roles[text])
    elif text.casefold() in cursor.lexicon.marks and not counts_next and not (entry and entry.word and text.isdigit()):
        cursor.open(token).marks.append(text.casefold())
    elif entry and not entry.word and text.isupper() and text.casefold() in UNITS.letters:
        unit(cursor, token._replace(kind="unit", text=text, meanings=tuple(map(Kind, UNITS.letters[text.casefold()]))))
        if cursor.column.kinds and entry.kinds[0].type != cursor.column.kinds[0].type:
            cursor.doubt(f'"({text})" may be a type of unit, or may mean something else.')
    elif kinds == ["number"]:
        _number(cursor, token, next(each for each in inner if each.kind == "number"))
    elif kinds == ["ordinal"]:
        cursor.qualify(token, due=next(each.number for each in inner if each.kind == "ordinal"))
    elif (
        _reads_inline(kinds, text)
        or (cursor.itemising and "unit" in kinds)
        or (cursor.choice and not entry)
        or (not entry and "word" not in kinds and "condition" not in kinds)
    ):
        cursor.extend(token)
        cursor.tokens[cursor.index : cursor.index] = (
            [each for each in inner if each.kind not in (*BREAKS, "comma")] if entry else inner
        )
        cursor.tokens[cursor.index - 1] = token._replace(kind="filler")
    elif entry and "role" in kinds and (entry.count or 1) > 1 and not pattern(_ALL_OF_THEM).search(text):
        _some_have_role(cursor, token, inner)
    else:
        _words(cursor, token, text, kinds, parse)


def _reads_inline(kinds: list[str], text: str) -> bool:
    """Whether the brackets add nothing to what their words would mean without them."""
    if set(kinds) <= _QUALIFIERS or set(kinds) <= {"toward", *_QUALIFIERS}:
        return True
    covers = (
        kinds[0] in ("toward", "cover")
        and bool(compiled(r"\d|(?i:hq)").search(text))
        and not says("circumstance", text)
    )
    return covers or kinds[0] == "either" or kinds == ["toward", "number"]


def _number(cursor: Cursor, token: Token, number: Token) -> None:
    entry = cursor.entry
    if cursor.starts_line(cursor.index - 1) and cursor.ahead().kind == "word" and number.text.isdigit():
        cursor.begin(token).count = number.number
    elif entry and number.text.startswith("#"):
        if entry.slot.destination == "cover":
            cursor.qualify(token, covers=station_name(number.text))
        else:
            cursor.open(token).station = number.text.lstrip("# ")
    elif entry and entry.count == number.number:
        cursor.open(token)
    elif entry and entry.count is not None and not entry.word and cursor.ahead().kind != "end":
        cursor.doubt(f'"{flat(cursor.text[entry.start : token.end])}" gives two different numbers.')
    elif cursor.ahead("filler").kind == "unit" and (not entry or entry.number or entry.count or not entry.word):
        (cursor.open(token) if entry and not entry.word else cursor.begin(token)).count = number.number
    elif entry and (entry.number or entry.count is not None or (number.number or 0) > 9):
        cursor.open(token).remarks.append(number.text)
    else:
        cursor.open(token).count = number.number


def _some_have_role(cursor: Cursor, token: Token, inner: list[Token]) -> None:
    """ "Two engines (one assigned to RIT)" is one engine and one RIT engine."""
    entry = cursor.open(token)
    some = next((each.number or 1 for each in inner if each.kind == "number"), 1)
    role = role_name(next(each.text for each in inner if each.kind == "role"))
    if some < (entry.count or 1):
        rest = deepcopy(entry)
        rest.count, entry.count = (entry.count or 1) - some, some
        cursor.parsed.entries.append(rest)
    cursor.qualify(token, role=role)


def _words(cursor: Cursor, token: Token, text: str, kinds: list[str], parse: Parse) -> None:
    entry = cursor.open(token)
    conditional = says("firm_condition", text) or "condition" in kinds[:1] or "hours" in kinds
    inside = parse(text, entry.slot._replace(condition=None, prose=False, kinds=entry.kinds or entry.slot.kinds))
    typed = [each for each in inside.entries if each.word]
    if set(kinds[:2]) & _ACTIONS:
        cursor.parsed.instructions += inside.instructions
    elif says("unavailable", text) and (names := stand_ins(text, entry.slot, parse)):
        entry.alternates += names
    elif typed and typed[0].slot.condition and entry.has_subject:
        _conditional_unit(cursor, token, typed)
    elif entry.count and len(inside.entries) == 1 and (other := inside.entries[0]).count and other.slot.condition:
        _count_if(cursor, token, other)
    elif conditional and not (
        kinds[0] == "condition" and text.casefold().startswith("for") and not says("circumstance", text)
    ):
        cursor.qualify(token, condition=text)
    elif not inside.strays and inside.entries and _describes(cursor, entry, inside.entries):
        return
    elif any(each.count or (each.number and entry.number) for each in typed) and not says("permits", text):
        cursor.doubt(f'"({text})" names units, but it is not clear whether they are further ones.')
    elif (says("circumstance", text) and entry.has_subject) or (says("circumstance", text) and entry.count):
        cursor.qualify(token, condition=text)
    elif not entry.has_subject and entry.count is None:
        cursor.parsed.remarks.append(text)
    else:
        if "role" in kinds:
            role = next(each for each in cursor.lexicon.tokenize(text) if each.kind == "role")
            cursor.qualify(token, role=role_name(role.text))
        if says("denies", text):
            cursor.doubt(f'"({text})" may change which units are sent.')
        entry.remarks.append(text)


def _conditional_unit(cursor: Cursor, token: Token, typed: list[Entry]) -> None:
    entry = cursor.open(token)
    for each in typed:
        each.name, each.start, each.end = each.name or entry.name, token.start, token.end
        each.slot = each.slot._replace(kinds=entry.slot.kinds)
        if not says("says_additional", token.text) and "+" not in token.text:
            each.doubt = f'"{flat(token.text)}" may be a further unit, or may replace the one that it follows.'
    cursor.close()
    cursor.parsed.entries += typed


def _is_which(entry: Entry, inside: Entry) -> bool:
    """ "One engine (Engine 2)" says which, but "Boat 1 (towed by Utility 1)" does not."""
    return bool(inside.number) and not (entry.number and entry.kinds and inside.kinds not in ((), entry.kinds))


def _count_if(cursor: Cursor, token: Token, other: Entry) -> None:
    """ "3 (4 if confirmed)" is three, and one that waits."""
    entry = cursor.open(token)
    more = (other.count or 0) - (0 if "+" in token.text or says("says_additional", token.text) else entry.count or 1)
    if more > 0:
        cursor.close()
        cursor.parsed.entries.append(replace(entry, count=more, slot=other.slot, marks=[], remarks=[]))
    else:
        cursor.doubt(f'"{flat(token.text)}" may change how many units are sent.')


def _describes(cursor: Cursor, entry: Entry, inside: list[Entry]) -> bool:
    """Takes in brackets that say which vehicles the entry means, of what type, or whose."""
    first, counted = inside[0], entry.count or 1
    if len(inside) == 1 and first.name and not first.word and not entry.name and (entry.has_subject or entry.count):
        entry.name, entry.number = first.name, entry.number or first.number
        return True
    if len(inside) == 1 and first.word and not entry.word and (first.count or 1) >= 1 and not first.name:
        entry.word, entry.kinds, entry.count = first.word, first.kinds, first.count or entry.count
        entry.number, entry.label = first.number, first.label
        entry.alternates += first.alternates
        return True
    lists_them = sum(each.count or 1 for each in inside) == counted and (counted > 1 or _is_which(entry, first))
    if lists_them or (not entry.word and entry.name and all(each.word for each in inside)):
        for each in inside:
            each.start, each.end, each.name = entry.start, entry.end, each.name or entry.name
            each.slot = each.slot._replace(condition=each.slot.condition or entry.slot.condition)
        cursor.parsed.entries += inside[:-1]
        cursor.entry = inside[-1]
        return True
    is_type = len(inside) == 1 and first.word and not first.number and (first.count or 1) == 1 and entry.kinds
    if is_type and entry.kinds[0].type in ("rescue", "squad", "other", first.kinds[0].type):
        entry.kinds = first.kinds if entry.kinds[0].type != first.kinds[0].type else entry.kinds
        return True
    return False
