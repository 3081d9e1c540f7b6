"""Sentences round a table of levels that say for themselves which level they are about."""

import re
from typing import NamedTuple

from runcard.ingest.document import Passage
from runcard.normalize.calls import Calls
from runcard.normalize.layouts.prose.remarks import Remarks
from runcard.normalize.phrases.entry import Doubt, Entry, Parsed, Slot, action_kind
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.levels import LevelName, find_level, name_key
from runcard.normalize.phrases.naming import station_name
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.statements import Statement
from runcard.normalize.vocabulary import Kind, is_just, opens_with, pattern, phrase, says
from runcard.schema.names import fold, words

_BEFORE_LEVEL = r"(?:^|\s)(?:on|at|upon)(?: (?:the|an?|all|any|every))? \||^ ?\| ?[:–—-]"
_CALLS = (
    r"\W*(?P<who>.+?) (?:will provide|{agency_sends}) (?:an? |one )?(?P<what>.+?)(?P<rest>(?: (?:to|for|if|when) .*)?)",
    r"\W*(?P<who>.+?) (?P<rest>(?:{is_sent}|{goes_to_cover}|(?P<asked>(?:may|can) be (?:requested|called)))\b.*)",
    r"\W*(?:\w+ {modal} )?(?:{summon}|add) (?P<who>.+?)(?P<rest>(?: (?:to|for|if|when) .*)?)",
    r"(?P<bare>(?P<who>.+))(?P<rest>)",
)
"""The ways of saying who is called. The last is a bare list of units."""
_ALWAYS = r" (?:on|at|for|to) (?:all|every|each) (?:alarms?|levels?)\W*$"
_MOST_ROWS = 60


class Timed(NamedTuple):
    """A sentence with its level taken out."""

    level: LevelName
    rest: str
    always: bool = False

    @property
    def keys(self) -> set[str]:
        named = [name_key(self.level.name)] if self.level.name else []
        return {self.level.key, *named, *map(str, self.level.numbers)}


def split_level(text: str) -> Timed | None:
    """Finds "on the 2nd alarm". In "same as 2nd alarm" the level is not when something happens."""
    level, rest = find_level(flat(text), in_sentence=True)
    when = pattern(_BEFORE_LEVEL).search(rest) if level and (level.numbers or level.name) else None
    return Timed(level, flat(rest[: when.start()] + rest[when.end() :]).strip(" .,")) if level and when else None


class AtLevel:
    def __init__(self, calls: Calls, remarks: Remarks) -> None:
        self._calls, self._remarks, self._reading = calls, remarks, calls.reading

    def read(self, passage: Passage, text: str, rows: list[Statement]) -> bool:
        """Takes any sentence about one of a card's `rows`, and one that adds a unit to them all."""
        if self._read_call(passage, text, rows):
            return True
        timed = split_level(text)
        row = _first_row(timed, rows) if timed else rows[0] if rows and self._adds_unit(text) else None
        if row and (timed or {"all", "every", "any"} & set(words(text))):
            self._remarks.cell(row, passage, text)
        elif row:
            self._remarks.unread(row, passage, text)  # It may be for the row beside it, or for them all.
        return bool(row)

    def read_under_table(self, passage: Passage, text: str) -> bool:
        """Takes a call that counts no unit, for the last card."""
        rows = [each for each in self._reading.statements[-_MOST_ROWS:] if each.tabular and each.level]
        return self._read_call(passage, text, [each for each in rows if each.scope.key == rows[-1].scope.key])

    def _adds_unit(self, text: str) -> bool:
        return opens_with(text, "adds") and any(each.meanings for each in self._reading.lexicon.tokenize(text))

    def _read_call(self, passage: Passage, text: str, rows: list[Statement]) -> bool:
        """Takes "Elm or Oak will cover Station 2 on the 2nd alarm", which need not name a type of unit."""
        timed = (split_level(text) or _at_every_level(text, rows[0])) if rows else None
        parsed = self._called(timed.rest, flat(text)) if timed else None
        if not (timed and parsed):
            return False
        row = _first_row(timed, rows) or self._new_row(passage, timed.level, rows[0])
        so_far = rows[: rows.index(row) + 1] if row in rows else []
        listed = [
            each
            for each in parsed.entries
            if _is_listed(
                each, rows if timed.always and each.slot.role else so_far if each.name or each.label else [row]
            )
        ]
        parsed.entries = [each for each in parsed.entries if each not in listed]
        if any(each.slot.condition and not says("permits", text) for each in listed):
            parsed.doubts.append(Doubt(f'"{flat(text)}" puts a condition on a unit that the card sends without one.'))
        self._calls.add(row, passage, parsed, Slot())
        self._remarks.note(row, passage, text)
        return True

    def _called(self, text: str, whole: str) -> Parsed | None:
        if says("denies", text) or says("off_topic", text) or says("transfer", text) or action_kind(text):
            return None
        for form in _CALLS:
            said = pattern(form).fullmatch(text)
            if (
                said
                and not (says("verb", said["who"]) or is_just("sender", said["who"]))
                and (parsed := self._entries(said, whole))
            ):
                return parsed
        return None

    def _entries(self, said: re.Match[str], whole: str) -> Parsed | None:
        rest, parts, lexicon = said["rest"], said.groupdict(), self._reading.lexicon
        station, waits = phrase("station").search(rest), phrase("firm_condition").search(rest)
        covers = says("cover", f"{parts.get('what')} {rest}") or (station and "from" not in rest)
        slot = Slot(
            destination="cover" if covers else "scene",
            covers=station_name(station[0]) if station and covers else None,
            condition=whole if parts.get("asked") else rest[waits.start() :] if waits else None,
        )
        parsed = parse(said["who"], slot, lexicon)
        if "what" in parts and not _give_unit(parsed, parse(said["what"], slot, lexicon), said):
            return None
        strangers = any(
            not (each.word or each.slot.role) and not lexicon.names.is_repeated(each.name or "")
            for each in parsed.entries
        )
        if strangers and not pattern(r"\b(?:cover|respond|due|sent|stands?[ -]?by|{scene})").search(rest):
            if not station or is_just("special_header", said["who"]):
                return None  # "Fireground moves to Tac 2" sends no unit.
            parsed.doubts.append(Doubt(f'"{said["who"]}" may not be an agency that sends a unit.'))
        is_bare = "bare" in parts
        is_one_each = all(each.has_subject and not each.plural for each in parsed.entries)
        is_clear = not (parsed.strays or parsed.instructions) and not (
            is_bare and any(each.remarks or not each.word for each in parsed.entries)
        )
        return parsed if parsed.entries and is_one_each and is_clear else None

    def _new_row(self, passage: Passage, level: LevelName, like: Statement) -> Statement:
        first = level.each()[0] if not level.name else LevelName(level.name, name=level.name)
        row = Statement(like.scope, first._replace(onward=False), self._reading.source(passage), like.block)
        self._reading.statements.append(row)
        return row


def _give_unit(senders: Parsed, sent: Parsed, said: re.Match[str]) -> bool:
    """Makes one entry of each agency and the unit that it "will send". Returns whether the words allow that."""
    if len(sent.entries) != 1 or sent.strays or sent.entries[0].name or any(each.word for each in senders.entries):
        return False
    unit, senders.text = sent.entries[0], said.string[said.start("who") :]
    for each in senders.entries:
        each.slot, each.word, each.kinds, each.count = unit.slot, unit.word, unit.kinds, unit.count
        each.end = said.end("what") - said.start("who")
    return True


def _at_every_level(text: str, first: Statement) -> Timed | None:
    always = pattern(_ALWAYS).search(text)
    return Timed(first.level, flat(text[: always.start()]), always=True) if always and first.level else None


def _first_row(timed: Timed, rows: list[Statement]) -> Statement | None:
    """Levels add up, so what is sent at the first of several is there at the others."""
    return next((each for each in rows if each.level and each.level.key in timed.keys), None)


def _is_listed(entry: Entry, rows: list[Statement]) -> bool:
    return any(
        (not entry.name or fold(each.agency or "") == fold(entry.name))
        and entry.slot.role in (None, each.role)
        and (not each.covers or entry.slot.covers in (None, each.covers))
        and each.destination == entry.slot.destination
        and (not entry.label or fold(each.unit or "") == fold(entry.label))
        and (not entry.kinds or entry.kinds[0] in (Kind(each.type), Kind(each.type, each.subtype)))
        for row in rows
        for each in row.requirements
    )
