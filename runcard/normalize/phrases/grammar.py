"""A cell or a list of units -> entries, instructions and doubts. Each kind of token has one rule."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from runcard.limits import MAX_LIST_WORDS
from runcard.normalize.phrases import figures, qualifiers, subjects
from runcard.normalize.phrases.asides import aside
from runcard.normalize.phrases.cursor import BREAKS, Cursor
from runcard.normalize.phrases.entry import Entry, Instruction, Parsed, Slot
from runcard.normalize.phrases.lexicon import Lexicon
from runcard.normalize.phrases.qualifiers import clause_end, starts_entry
from runcard.normalize.phrases.tokens import MARKS, WRAP, Token, flat
from runcard.normalize.vocabulary import is_just, opens_with, pattern, says
from runcard.patterns import compiled

_DEEPEST_BRACKETS = 3
_IS_SENT = (
    r"(?:will|shall|is|are)(?: also)?(?: be)? (?:respond|sent|dispatched|added|due|go)\w*(?: {scene})?"
    r"(?:\W*$|(?= (?:only )?(?:if|when|where)\b))"
)
_SILENT = ("phone", "dash", "stop", "comma", "slash", "mark", "word", *BREAKS)
"""Tokens that may stand alone in a cell and call for nothing. A word that matters has been taken as a stray."""


def parse(text: str, slot: Slot, lexicon: Lexicon, depth: int = 0) -> Parsed:
    text = text.replace(WRAP, " ") if slot.prose else text
    cursor = Cursor(text, slot, lexicon)
    if not slot.prose and (everywhere := pattern(r"{everywhere} ?[:–-]").match(text)):
        cursor.index = sum(token.start < everywhere.end() for token in cursor.tokens)
    if is_just("nothing", text) or depth > _DEEPEST_BRACKETS:
        return cursor.parsed
    if len(cursor.tokens) > MAX_LIST_WORDS:
        cursor.doubt(f'"{flat(text[:60])} ..." is too long for a list of units: over {MAX_LIST_WORDS:,} words.')
        return cursor.parsed
    if (
        (slot.kinds or slot.agency)
        and lexicon.legends.ticks
        and (symbol := MARKS.sub("", text).strip()) in lexicon.legends.ticks
    ):
        cursor.parsed.entries.append(Entry(slot.under(lexicon.legends.ticks[symbol]), 0, len(text), ticked=True))
        return cursor.parsed
    if not cursor.tokens and compiled(r"[^\s_.\"“”]").search(text):
        cursor.doubt(f'"{flat(text)}" is not a count or a known mark.')
    if slot.may_refer and not slot.kinds and (name := lexicon.response_in(text)):
        cursor.parsed.references.append(f"same as {flat(name)}")
        cursor.index = sum(token.start < len(name) for token in cursor.tokens)
    while cursor.index < len(cursor.tokens):
        token = cursor.tokens[cursor.index]
        cursor.index += 1
        if token.kind == "aside":
            aside(cursor, token, partial(_parse_deeper, lexicon, depth + 1))
        elif token.kind in _RULES:
            _RULES[token.kind](cursor, token)
    cursor.close()
    if (
        not cursor.parsed.entries
        and any(token.kind not in _SILENT for token in cursor.tokens)
        and cursor.parsed == Parsed(text)
        and not text.rstrip().endswith(":")
    ):
        cursor.parsed.strays.append(flat(text))
    return cursor.parsed


def _parse_deeper(lexicon: Lexicon, depth: int, text: str, slot: Slot) -> Parsed:
    return parse(text, slot, lexicon, depth)


def mark_name(text: str) -> str:
    """The same for a note's mark wherever it stands: "6" for "Note (6)", "[^6]" and "6"."""
    return compiled(r"(?i)see|note|[\s()\[\]^#.:]").sub("", text).casefold()


def _mark(cursor: Cursor, token: Token) -> None:
    if cursor.ahead("wrap").kind == "unit" and cursor.starts_line(cursor.index - 1):
        cursor.begin(token)
    cursor.open(token).marks += mark_name(token.text).split(",")


def _separator(cursor: Cursor, token: Token) -> None:
    entry = cursor.entry
    after = cursor.ahead("wrap").kind
    is_place = after == "station" and entry and (entry.name or entry.word) and entry.slot.destination == "cover"
    qualifies = (after in ("role", "from_cover", "scene") or is_place) and token.text == ","
    if qualifies and cursor.at(cursor.skip(cursor.index, "wrap") + 1).kind in ("end", "comma", "stop", "line"):
        return
    if entry and not (cursor.calls_for_unit(entry) or entry.marks):
        return
    cursor.close()
    if token.kind == "stop":
        cursor.since_addition, cursor.itemising = None, False
        _end_condition(cursor)


def _line(cursor: Cursor, token: Token) -> None:
    entry = cursor.entry
    if entry and entry.count is not None and not entry.has_subject and cursor.ahead().kind in ("number", "word"):
        cursor.close()
    if token.kind == "line":
        cursor.since_addition = None
        if cursor.lasts_one_line and (entry or cursor.parsed.entries):
            _end_condition(cursor)


def _end_condition(cursor: Cursor) -> None:
    cursor.slot, cursor.lasts_one_line = cursor.slot._replace(condition=cursor.column.condition), False


def _addition(cursor: Cursor, token: Token) -> None:
    entry, parsed = cursor.entry, cursor.parsed
    weak = token.text.casefold() in ("with", "w/")
    if weak and not starts_entry(cursor, cursor.index) and cursor.ahead("filler").kind != "unit":
        first = cursor.index - 1
        cursor.index = clause_end(cursor, cursor.index)
        tail = cursor.span(first, cursor.index)
        if says("circumstance", tail) and entry:
            return qualifiers.set_condition(cursor, tail, cursor.at(cursor.index - 1))
        return cursor.open(cursor.at(cursor.index - 1)).remarks.append(tail)
    if weak and entry and entry.name and not (entry.word or entry.count or cursor.slot.kinds or cursor.slot.may_refer):
        return None  # "Elm with one engine" is Elm's engine.
    before = cursor.text[: token.start]
    anonymous = not any(each.word or each.number for each in (*parsed.entries, *filter(None, [entry])))
    names_response = any(says(name, before) for name in ("incident_word", "level_name", "units_header", "level_header"))
    is_first = anonymous and not (parsed.references or parsed.instructions or parsed.transfer or cursor.slot.condition)
    is_verb = token.text.casefold() == "adds" or (token.text.casefold() == "add" and before.rstrip()[-1:].isalpha())
    if is_first and not (weak or is_verb or opens_with(before, "opening_word")) and names_response:
        cursor.parsed, cursor.entry = Parsed(cursor.text, references=[flat(before).strip(" ,")]), None
    cursor.close()
    cursor.since_addition = None if token.text == "+" or weak else len(cursor.parsed.entries)
    return None


def _either(cursor: Cursor, token: Token) -> None:
    entry, after = cursor.entry, cursor.ahead(*BREAKS)
    if token.kind == "slash" and entry:
        if (entry.name and not entry.word and after.kind == "unit") or after.kind in ("role", "utility", "hot", "cold"):
            return None
        if (entry.number and after.kind == "number") or compiled(r"(?i)\bboth\W*$").search(cursor.text):
            return cursor.close()
    cursor.close()
    if cursor.parsed.entries:
        cursor.choice = "/" if token.kind == "slash" else "or"
    cursor.index = cursor.skip(cursor.index, "colon", "stop")
    return None


def _transfer(cursor: Cursor, token: Token) -> None:
    if cursor.column.kinds and not pattern(r"\b(?:all|\w+s)\b").search(token.text):
        return qualifiers.from_cover(cursor, token)  # One column's "Cover to scene" is one company.
    cursor.close()
    cursor.parsed.transfer = cursor.itemising = True
    cursor.index = cursor.skip(cursor.index, "colon", "dash")
    return None


def _same_as(cursor: Cursor, token: Token) -> None:
    cursor.close()
    first = cursor.index
    while cursor.ahead().kind not in ("end", "stop", "comma", "add", "addition", "line"):
        cursor.index += 1
    cursor.parsed.references.append(f"{flat(token.text)} {cursor.span(first, cursor.index)}")


def _take_words_before(cursor: Cursor, token: Token, *, across_lines: bool) -> int:
    """Where a phrase starts that its key word ends, as in "Elm Grove Recall". Those words are then no entry."""
    entry, strays = cursor.entry, cursor.parsed.strays
    first = index = cursor.index - 1
    soft = ("word", "ordinal", "filler", "own", "dash", "slash", "open_count", "code", "number")
    while cursor.at(index - 1).kind in soft or (cursor.at(index - 1).kind == "wrap" and across_lines):
        index -= 1
        first = index if cursor.at(index).kind != "wrap" else first
    start = cursor.at(first).start
    if entry and entry.word:
        while cursor.at(first).start < entry.end and not entry.remarks:
            first += 1
        return cursor.at(cursor.skip(first, "dash", "slash", "wrap")).start
    if entry and entry.start >= start:
        cursor.entry = None
    while strays and strays[-1] in flat(cursor.text[start : token.start]):
        strays.pop()
    cursor.parsed.entries[:] = [each for each in cursor.parsed.entries if each.start < start]
    return start


def _instruction(cursor: Cursor, token: Token) -> None:
    noun = token.kind in ("recall", "utility") or cursor.ahead().kind in ("end", "line", "stop")
    alone = cursor.starts_line(cursor.index - 1) and cursor.ahead().kind in ("end", "slash", "line")
    named_above = cursor.entry is not None and not cursor.entry.word and cursor.column.special
    across = alone and (named_above or not (cursor.entry and cursor.entry.has_subject))
    start = _take_words_before(cursor, token, across_lines=across) if noun else token.start
    if cursor.entry and cursor.entry.word and token.kind == "notify" and cursor.ahead().kind in ("end", "comma"):
        start, cursor.entry = cursor.entry.start, None  # "Chief notified" tells the chief, and sends no one.
    cursor.close()
    if token.kind == "utility":
        while cursor.ahead().kind in (
            "word",
            "utility",
            "slash",
            "phone",
            "dash",
            "aside",
            "condition",
            "filler",
            "notify",
        ) or (cursor.ahead().kind == "wrap" and cursor.ahead("wrap").kind in ("utility", "phone")):
            cursor.index += 1
    else:
        cursor.index = clause_end(cursor, cursor.skip(cursor.index, "colon", "wrap"), ends_at_entry=noun)
    text = flat(cursor.text[start : cursor.at(cursor.index - 1).end]).strip("* ")
    if token.kind == "notify" and text == flat(token.text) and cursor.column.kinds:
        text += " " + cursor.column.kinds[0].type.replace("_", " ")
    kind = _ACTION_KINDS[token.kind]
    cursor.parsed.instructions.append(replace(kind, text=text, condition=cursor.slot.condition))


_ACTION_KINDS = {
    "recall": Instruction("recall", ""),
    "notify": Instruction("notify", ""),
    "utility": Instruction("notify", ""),
    "activate": Instruction("activate", ""),
    "instruction": Instruction("instruction", ""),
}


def _summon(cursor: Cursor, token: Token) -> None:
    end = clause_end(cursor, cursor.index)
    if any(each.kind in ("unit", "group") for each in cursor.tokens[cursor.index : end + 1]):
        cursor.close()
    else:
        _instruction(cursor, token._replace(kind="instruction"))


def _channel(cursor: Cursor, token: Token) -> None:
    start = _take_words_before(cursor, token, across_lines=False)
    cursor.close()
    cursor.index = clause_end(cursor, cursor.index, ends_at_entry=True)
    cursor.parsed.remarks.append(flat(cursor.text[start : cursor.at(cursor.index - 1).end]))


def _group(cursor: Cursor, token: Token) -> None:
    """A strike team or task force is called by its whole name. Its units are not the card's to list."""
    first = cursor.index - 1
    while cursor.at(first - 1).kind not in (
        "end",
        "line",
        "comma",
        "stop",
        "joiner",
        "add",
        "addition",
        "summon",
        "colon",
    ):
        first -= 1
    start = cursor.at(first).start
    cursor.close()
    cursor.parsed.entries[:] = [each for each in cursor.parsed.entries if each.start < start]
    cursor.parsed.strays[:] = [each for each in cursor.parsed.strays if each not in flat(cursor.text[start:])]
    while cursor.ahead().kind in ("word", "number", "code", "wrap", "unit", "dash", "tick", "article") and not (
        cursor.at(cursor.index - 1).kind == "wrap" and starts_entry(cursor, cursor.index)
    ):
        cursor.index += 1
    entry = cursor.open(token._replace(start=start, end=cursor.at(cursor.index - 1).end))
    entry.group, entry.label = True, flat(cursor.text[start : entry.end])
    if cursor.ahead().kind == "aside" and not says("firm_condition", cursor.ahead().text):
        cursor.open(cursor.ahead()).remarks.append(flat(cursor.ahead().text).strip("()"))
        cursor.index += 1


def _verb(cursor: Cursor, token: Token) -> None:
    """A verb makes the words round it a sentence, which is not a list of units."""
    if cursor.slot.prose and token.kind == "verb" and not says("denies", token.text):
        return
    start = cursor.entry.start if cursor.entry else token.start
    end = clause_end(cursor, cursor.index)
    goes = pattern(_IS_SENT).match(cursor.text, token.start, cursor.at(end - 1).end)
    while cursor.index < end and (not goes or cursor.ahead().start < goes.end()):
        cursor.index += 1
    if not goes:
        cursor.entry = None
        cursor.parsed.strays.append(flat(cursor.text[start : cursor.at(end - 1).end]))


def _stays(cursor: Cursor, token: Token) -> None:
    """A company that "remains" in a cover column is already there. Elsewhere it may be one that does not go."""
    if cursor.entry and (cursor.slot.destination == "cover" or says("cover", token.text)):
        cursor.index = clause_end(cursor, cursor.index, ends_at_entry=True)
        cursor.parsed.remarks.append(flat(cursor.text[cursor.entry.start : cursor.at(cursor.index - 1).end]))
        cursor.entry = None
    else:
        _verb(cursor, token)


def _phone(cursor: Cursor, token: Token) -> None:
    if cursor.starts_line(cursor.index - 1) and cursor.ahead().kind == "word":
        cursor.begin(token)
    cursor.open(token).phones.append("".join(token.text.split()) if "-" in token.text else flat(token.text))


def _measure(cursor: Cursor, token: Token) -> None:
    cursor.open(token).remarks.append(flat(token.text))


_RULES: dict[str, Callable[[Cursor, Token], None]] = {
    **dict.fromkeys(("comma", "stop", "joiner"), _separator),
    **dict.fromkeys(BREAKS, _line),
    **dict.fromkeys(("add", "addition"), _addition),
    **dict.fromkeys(("either", "slash"), _either),
    **dict.fromkeys(_ACTION_KINDS, _instruction),
    **dict.fromkeys(("hot", "cold"), qualifiers.mode),
    **dict.fromkeys(("outside", "own"), qualifiers.outside),
    **dict.fromkeys(("condition", "hours"), qualifiers.condition),
    "unit": subjects.unit,
    "number": figures.number,
    "times": figures.times,
    "article": subjects.article,
    "tick": subjects.tick,
    "code": subjects.code,
    "word": subjects.name,
    "role": qualifiers.role,
    "due": qualifiers.due,
    "ordinal": qualifiers.ordinal,
    "from_cover": qualifiers.from_cover,
    "scene": qualifiers.scene,
    "cover": qualifiers.cover,
    "toward": qualifiers.toward,
    "station": qualifiers.station,
    "open_count": qualifiers.open_count,
    "mark": _mark,
    "from_each": figures.from_each,
    "transfer": _transfer,
    "same_as": _same_as,
    "summon": _summon,
    "channel": _channel,
    "group": _group,
    "bundle": _group,
    "verb": _verb,
    "stays": _stays,
    "phone": _phone,
    "measure": _measure,
    "query": lambda cursor, token: cursor.doubt(f'"{flat(cursor.text)}" has a question mark.'),
}
