"""Sentences round a table of levels that say for themselves which level they are about."""

from typing import NamedTuple

from runcard.ingest.document import Passage
from runcard.normalize.calls import Calls
from runcard.normalize.layouts.prose.remarks import Remarks
from runcard.normalize.phrases.entry import Entry, Parsed, Slot
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.levels import LevelName, find_level, name_key
from runcard.normalize.phrases.naming import station_name
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.statements import Statement
from runcard.normalize.vocabulary import pattern, phrase, says
from runcard.schema.names import fold

_BEFORE_LEVEL = r"(?:^|\s)(?:on|at|upon)(?: (?:the|an?|all|any|every))? \|"
_SENDS = (
    r"\W*(?P<who>.+?) (?:(?P<scene>{moves_to_scene}|{is_sent})|(?P<cover>{goes_to_cover})"
    r"|(?P<asked>(?:may|can) be (?:requested|called)))\b(?P<rest>.*)"
)


class Timed(NamedTuple):
    """A sentence with its level taken out."""

    level: LevelName
    rest: str

    @property
    def keys(self) -> set[str]:
        named = [name_key(self.level.name)] if self.level.name else []
        return {*named, *map(str, self.level.numbers)}


def split_level(text: str) -> Timed | None:
    """Finds "on the 2nd alarm". In "same as 2nd alarm" the level is not when something happens."""
    level, rest = find_level(flat(text), in_sentence=True)
    when = pattern(_BEFORE_LEVEL).search(rest) if level and (level.numbers or level.name) else None
    return Timed(level, flat(rest[: when.start()] + rest[when.end() :]).strip(" .,")) if level and when else None


class AtLevel:
    def __init__(self, calls: Calls, remarks: Remarks) -> None:
        self._calls, self._remarks, self._reading = calls, remarks, calls.reading

    def read(self, passage: Passage, text: str, rows: list[Statement]) -> bool:
        """Takes any sentence about one of a card's `rows`."""
        if self.read_call(passage, text, rows):
            return True
        timed = split_level(text)
        row = timed and _first_row(timed, rows)
        if row:
            self._remarks.cell(row, passage, text)
        return bool(row)

    def read_call(self, passage: Passage, text: str, rows: list[Statement]) -> bool:
        """Takes "Elm or Oak will cover Station 2 on the 2nd alarm", which need not name a type of unit."""
        timed = split_level(text)
        called = self._called(timed.rest, flat(text)) if timed and rows else None
        if not (timed and called):
            return False
        parsed, slot = called
        row = _first_row(timed, rows) or self._new_row(passage, timed.level, rows[0])
        so_far = rows[: rows.index(row) + 1] if row in rows else []
        parsed.entries = [each for each in parsed.entries if not _is_listed(each, so_far)]
        self._calls.add(row, passage, parsed, slot)
        self._remarks.note(row, passage, text)
        return True

    def _called(self, text: str, whole: str) -> tuple[Parsed, Slot] | None:
        said = pattern(_SENDS).fullmatch(text)
        if not said or says("denies", text) or says("off_topic", text) or says("verb", said["who"]):
            return None
        station, waits = phrase("station").search(said["rest"]), phrase("firm_condition").search(said["rest"])
        covers = says("cover", f"{said['cover'] or ''} {said['rest']}") or (station and "from" not in said["rest"])
        slot = Slot(
            destination="cover" if covers else "scene",
            covers=station_name(station[0]) if station and covers else None,
            condition=whole if said["asked"] else said["rest"][waits.start() :] if waits else None,
        )
        parsed = parse(said["who"], slot, self._reading.lexicon)
        is_plain = not (parsed.strays or parsed.instructions or says("transfer", text))
        names_them = all((each.name or each.number) and not each.plural for each in parsed.entries)
        return (parsed, slot) if parsed.entries and is_plain and names_them else None

    def _new_row(self, passage: Passage, level: LevelName, like: Statement) -> Statement:
        first = level.each()[0] if not level.name else LevelName(level.name, name=level.name)
        row = Statement(like.scope, first._replace(onward=False), self._reading.source(passage), like.block)
        self._reading.statements.append(row)
        return row


def _first_row(timed: Timed, rows: list[Statement]) -> Statement | None:
    """Levels add up, so what is sent at the first of several is there at the others."""
    return next((each for each in rows if each.level and each.level.key in timed.keys), None)


def _is_listed(entry: Entry, rows: list[Statement]) -> bool:
    return any(
        fold(each.agency or "") == fold(entry.name or "")
        and each.destination == entry.slot.destination
        and (not entry.label or fold(each.unit or "") == fold(entry.label))
        and (not entry.kinds or each.type == entry.kinds[0].type)
        for row in rows
        for each in row.requirements
    )
