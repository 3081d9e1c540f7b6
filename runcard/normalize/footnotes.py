"""Notes that cells cite by a mark, and what each does to the entry that cites it."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import partial

from runcard.ingest.document import Paragraph, Passage
from runcard.normalize.phrases.backups import stand_ins
from runcard.normalize.phrases.entry import Entry, Instruction, Parsed, Slot, action_kind
from runcard.normalize.phrases.grammar import mark_name, parse
from runcard.normalize.phrases.naming import role_name, station_name
from runcard.normalize.phrases.sentences import read_sentence
from runcard.normalize.phrases.tokens import MARKS, flat
from runcard.normalize.reading import Reading
from runcard.normalize.vocabulary import opens_with, pattern, phrase, says
from runcard.patterns import compiled
from runcard.schema.names import CARDINALS, words

_DEFINITION = compiled(
    r"(?:^|(?<=[\n\v])|(?<=[.:;] ))[ \t]*(?:[-•]\s*)?"
    r"(?P<mark>note\s*\(?#?(?:\d{1,2}|(?<!e)[a-z])\b\)?|\[\^\w{1,8}\]|\*+|†+|‡+"
    r"|(?P<plain>[(\[](?:\d{1,2}|[a-z])[)\]]|(?:\d{1,2}|[a-z])[.)](?=\s)))[\s:.=–—-]*(?=[^\s*])",
    re.I,
)
_MAY_BE_NOTE = compiled(r"note|remarks|\[|\*|†|‡|\)|\.\s|\]")
"""Whatever _DEFINITION or _OVER_NOTES matches has one of these, and most cells have none."""
_OVER_NOTES = compiled(r"(?i)\W*(?:(?:foot)?notes?|remarks)\W*")
_GOES_TO_COVER = (
    r"(?:\w+ ?= ?|denotes |indicates )?(?:to )?{cover}\b(?! (?:compan|unit|crew)\w+ \w)(?!.*\b(?:if|when|only)\b)"
)
_LONGEST_CITED = 14
_NAMED_GROUP = compiled(r"(?:[A-Z]\w+ ){1,3}(?:Group|Box|Assignment|Upgrade|Team|Response)\b")


@dataclass(eq=False)
class Footnote:
    mark: str
    text: str
    passage: Passage
    position: int
    plain: bool
    """Marked like an item of a list, and so a note only if a cell cites it."""
    cited: bool = False

    @property
    def is_numbered(self) -> bool:
        """A star may stand before any remark, but "Note 3" is there to be cited."""
        return self.mark.isalnum() and not self.plain

    @property
    def explains_count(self) -> bool:
        """As "(2) = two from that department" does."""
        first = words(self.text)[0]
        return self.mark == str(CARDINALS.get(first, first)) and bool(
            compiled(r"(?i)\b(?:that|same) \w").search(self.text)
        )


@dataclass
class Effect:
    """What a note adds, besides changing the entry that cites it."""

    parsed: Parsed
    package: str | None = None


class Footnotes:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._positions = {passage: position for position, passage in enumerate(reading.passages)}
        self._notes: dict[str, list[Footnote]] = defaultdict(list)
        self._in_passage: dict[Passage, list[Footnote]] = defaultdict(list)
        under_notes = False
        cells = "\n".join([passage.text for passage in reading.passages if not isinstance(passage, Paragraph)])
        bracketed = set(compiled(r"(?<=.)(?:\([A-Za-z]\)|\[\d\d?\])").findall(cells))
        starred = (
            [each for each in reading.passages if isinstance(each, Paragraph) and each.marker == "*"]
            if "*" in cells
            else []
        )
        for passage, position in self._positions.items():
            if not passage.lines:
                continue
            text = reading.lexicon.text_of(passage)
            if isinstance(passage, Paragraph) and (passage.marker[:1] not in "-•*" or [passage] == starred):
                text = f"{passage.marker} {text}"
            if not _MAY_BE_NOTE.search(text.lower()):
                under_notes = False
                continue
            found = [each for each in _DEFINITION.finditer(text) if not each["plain"] or each.start() == 0]
            for each, following in zip(found, [*found[1:], None], strict=False):
                body = flat(text[each.end() : following.start() if following else None]).strip("* ")
                listed = bool(each["plain"])
                is_note = isinstance(passage, Paragraph) or len(words(body)) > 3 or len(each["mark"]) > 4
                is_note |= each.start() == 0 and passage.place.col == 1 and says("firm_condition", body)
                cited = listed and each["mark"] in bracketed
                if (
                    words(body)
                    and (is_note or cited)
                    and (not listed or under_notes or cited or self._follows_table(position))
                ):
                    note = Footnote(mark_name(each["mark"]), body, passage, position, listed)
                    self._notes[note.mark].append(note)
                    self._in_passage[passage].append(note)
            under_notes = bool(_OVER_NOTES.fullmatch(text)) or (under_notes and bool(found))
        reading.lexicon.marks = {
            mark for mark, notes in self._notes.items() if any(_may_be_cited(note, cells) for note in notes)
        }

    def _follows_table(self, position: int) -> bool:
        before = self._reading.passages[position - 1] if position else None
        return before is not None and (not isinstance(before, Paragraph) or bool(self.of(before)))

    def of(self, passage: Passage) -> list[Footnote]:
        return self._in_passage.get(passage, [])

    def all(self) -> list[Footnote]:
        return [note for notes in self._notes.values() for note in notes]

    def cited_by(self, passage: Passage, mark: str) -> Footnote | None:
        """The first note with the mark after the passage. Of several together, the one sharing most words with it."""
        position = self._positions[passage]
        notes = [note for note in self._notes.get(mark, []) if note.passage is not passage]
        after = [note for note in notes if note.position > position] or notes[-1:]
        together = [note for note in after if note.position - after[0].position < 6]
        said = set(words(passage.text))
        note = max(together, key=lambda each: len(said & set(words(each.text))), default=None)
        if note:
            note.cited = True
            self._reading.use(note.passage, "note")
        return note

    def marks_in(self, text: str) -> list[str]:
        marks = [mark for found in MARKS.findall(text) for mark in mark_name(found).split(",")]
        return marks + [mark for mark in compiled(r"\(([a-z])\)").findall(text.casefold()) if mark in self._notes]

    def apply(self, note: Footnote, entry: Entry | None, slot: Slot) -> Effect:
        lexicon, text = self._reading.lexicon, note.text
        effect = Effect(Parsed(text))
        sentence = read_sentence(text, lexicon)
        lead, units, tail = sentence.lead, sentence.units, sentence.tail
        bare_slot = Slot(prose=True)
        package = phrase("package").search(lead) or _NAMED_GROUP.match(lead)
        if package and units:
            effect.package = flat(compiled(r"[.,;:]").split(lead[: package.end()])[-1])
            effect.package = pattern(r"^(?:(?:an?|the|request|call|add|for) )+").sub("", effect.package)
            effect.parsed = parse(units, bare_slot, lexicon)
        elif (
            entry and says("unavailable", text) and (backups := stand_ins(text, slot, partial(parse, lexicon=lexicon)))
        ):
            entry.alternates += backups
        elif entry and (choices := self._choices(text, slot)):
            entry.alternates += choices
        elif entry and not units and (role := phrase("role").search(text)) and _gives_role(text, role):
            entry.slot = entry.slot._replace(role=role_name(role[0]))
        elif entry and not units and pattern(_GOES_TO_COVER).match(text) and not says("scene", text):
            place = phrase("station").search(text)
            entry.slot = entry.slot._replace(destination="cover", covers=place and station_name(place[0]))
        elif says("firm_condition", text) and not _is_an_order(text):
            self._apply_condition(text, entry, effect)
        elif kind := action_kind(text):
            effect.parsed.instructions.append(Instruction(kind, text))
        elif entry is None and slot.kinds and says("request", text):
            effect.parsed.entries.append(Entry(slot._replace(condition=text), 0, len(text), open_count=True))
        elif units and pattern(r"\b(?:add|plus|also)\b").search(lead + tail):
            circumstance = says("circumstance", lead + tail) or pattern(r"\b(?:for|in|at|on|during)\b").search(
                lead + tail
            )
            effect.parsed = parse(units, bare_slot._replace(condition=text if circumstance else None), lexicon)
        elif entry and (
            says("circumstance", text.partition(",")[0]) and not says("verb", text) and len(words(text)) <= 8
        ):
            entry.slot = entry.slot._replace(condition=text)
        else:
            if units and (says("denies", text) or says("assigns", text)) and not says("permits", text):
                effect.parsed.strays.append(text)
            effect.parsed.remarks.append(text)
        return effect

    def _choices(self, text: str, slot: Slot) -> list[Entry]:
        """A note such as "Squad 4 or Squad 5" lists the vehicles that may fill the entry."""
        if not says("either", text) or says("firm_condition", text):
            return []
        parsed = parse(text, slot, self._reading.lexicon)
        if parsed.strays or len(parsed.entries) != 1 or not parsed.entries[0].alternates:
            return []
        return [parsed.entries[0], *parsed.entries[0].alternates]

    def _apply_condition(self, text: str, entry: Entry | None, effect: Effect) -> None:
        """ "Trucks only. Add Chief" makes the entry wait on trucks, and a chief with it."""
        lexicon = self._reading.lexicon
        addition = pattern(r"\b(?:add|plus|also send|send|dispatch)s? (?=\w)").search(text)
        added = parse(text[addition.end() :], Slot(prose=True), lexicon) if addition else None
        if not (addition and added and any(each.word for each in added.entries)):
            if (
                entry
                and says("denies", pattern(r"\bnot? (?:\w+ )?hydrant|except|not (?:counted|included) in").sub("", text))
                and not pattern(r"(?:only|if|when|where)\b").match(text)
            ):
                effect.parsed.strays.append(text)
            elif entry:
                entry.slot = entry.slot._replace(condition=text)
            effect.parsed.remarks += [] if entry else [text]
            return
        condition = text[: addition.start()].strip(" ,.;:-–") or text
        for each in added.entries:
            each.slot = each.slot._replace(condition=each.slot.condition or condition)
        effect.parsed = added
        if entry and compiled(r"(?i)\bonly\b").search(condition):
            entry.slot = entry.slot._replace(condition=condition)


def _is_an_order(text: str) -> bool:
    return opens_with(text, "activate", "notify", "recall") or words(text)[0] in ("use", "see")


def _gives_role(text: str, role: re.Match[str]) -> bool:
    """Whether the note says only what the unit does, as "Assigned as RIT" does."""
    first = compiled(r"(?<=[a-z]{3})\. (?=[A-Z])").split(text)[0]
    is_short = role.end() <= len(first) and len(words(first)) - len(words(role[0])) < 5
    return is_short and not (says("firm_condition", text) or says("denies", text))


def _may_be_cited(note: Footnote, cells: str) -> bool:
    """ "(2)" is a count, and not the second of some general remarks, unless "(1)" is cited too."""
    is_general = note.mark.isdigit() and len(words(note.text)) > _LONGEST_CITED and "(1)" not in cells
    return note.plain and not note.explains_count and not (is_general and not note.passage.text.startswith("("))
