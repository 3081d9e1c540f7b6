"""The grammar's place in a passage: the tokens ahead, and the entry being built."""

from dataclasses import replace
from itertools import takewhile

from runcard.normalize.phrases.entry import Doubt, Entry, Parsed, Slot
from runcard.normalize.phrases.lexicon import Lexicon
from runcard.normalize.phrases.retag import after_names, of_an_agency, with_numbers_in_names, without_item_numbers
from runcard.normalize.phrases.tokens import Token, flat
from runcard.normalize.vocabulary import pattern

BREAKS = ("line", "wrap")
_ONE_OF_SEVERAL = r"\b(?:closest|nearest|either|any)(?: available)? [^\W\d]+, $"
_SEVERAL_FROM = r"[^\W\d]+s from "
END = Token("end", "", 0, 0)


class Cursor:
    def __init__(self, text: str, slot: Slot, lexicon: Lexicon) -> None:
        self.text, self.lexicon, self.column = text, lexicon, slot
        self.slot = slot
        """The column's slot, with what headings inside the passage have added."""
        tokens = without_item_numbers(lexicon.tokenize(text), text)
        tokens = of_an_agency(tokens) if slot.agency else tokens
        tokens = tokens if slot.prose or slot.numeric else with_numbers_in_names(tokens)
        lists_towns = slot.kinds or slot.destination == "cover" or slot.special or not slot.counts
        self.tokens = after_names(tokens) if lists_towns else list(tokens)
        self.index = 0
        self.parsed = Parsed(text)
        self.entry: Entry | None = None
        self.since_addition: int | None = None
        """Index of the first entry after the last "add" or "plus"."""
        self.choice: str | None = None
        """The "or" or "/" that makes the next entry an alternative."""
        self.itemising = False
        self.lasts_one_line = False
        """Whether the last heading stands on the line of its entries."""

    def at(self, index: int) -> Token:
        return self.tokens[index] if 0 <= index < len(self.tokens) else END

    def skip(self, index: int, *kinds: str) -> int:
        while 0 <= index < len(self.tokens) and self.tokens[index].kind in kinds:
            index += 1
        return index

    def ahead(self, *skipped: str) -> Token:
        """The next token that is not of the skipped kinds."""
        return self.at(self.skip(self.index, *skipped) if skipped else self.index)

    def starts_line(self, token_index: int) -> bool:
        return token_index == 0 or self.at(token_index - 1).kind in BREAKS

    def span(self, first: int, end: int) -> str:
        """The text of the tokens from `first` up to `end`."""
        return flat(self.text[self.at(first).start : self.at(end - 1).end]).strip(" *†‡") if end > first else ""

    def open(self, token: Token) -> Entry:
        """The entry being built, which now includes the token."""
        if self.entry is None:
            self.entry = Entry(
                self.slot, token.start, token.end, from_cover=self.slot.from_cover, itemises=self.itemising
            )
        self.entry.end = max(self.entry.end, token.end)
        return self.entry

    def extend(self, token: Token) -> None:
        """Takes the token into the entry being built, if there is one."""
        if self.entry:
            self.open(token)

    def begin(self, token: Token) -> Entry:
        """A new entry, unless the present one has only what comes before a subject."""
        if self.entry and self.entry.has_subject:
            self.close()
        return self.open(token)

    def qualify(self, token: Token, **changes: object) -> Entry:
        entry = self.open(token)
        entry.slot = entry.slot._replace(**changes)  # type: ignore[arg-type]
        return entry

    def head(self, **changes: object) -> None:
        """A heading inside the passage applies to the entries after it."""
        self.close()
        self.slot = self.slot._replace(**changes)  # type: ignore[arg-type]
        self.itemising = False
        self.index = self.skip(self.index, "colon")

    def name_as_heading(self) -> None:
        """A name on a line of its own heads the entries under it, as if it had a colon."""
        entry = self.entry
        if (
            entry
            and entry.name
            and not entry.word
            and self.starts_line(self.index - 1)
            and not self.follows_label(entry)
        ):
            self.entry = None
            self.head(agency=entry.name, outside=False)

    def follows_label(self, entry: Entry) -> bool:
        """Whether a station's heading stands on the entry's own line."""
        return self.slot.covers != self.column.covers and self.text[: entry.start].rstrip(" ")[-1:] not in "\n\v"

    def doubt(self, message: str, *candidates: str) -> None:
        self.parsed.doubts.append(Doubt(message, candidates))

    def calls_for_unit(self, entry: Entry) -> bool:
        """A count, a role or "from cover" is enough under a column's type."""
        said_alone = entry.slot.role != self.column.role or entry.from_cover or entry.open_count
        is_sent_to_cover = bool(self.column.agency) and entry.slot.destination != self.column.destination
        return entry.has_subject or entry.count is not None or said_alone or is_sent_to_cover

    def close(self) -> None:
        entry, self.entry = self.entry, None
        if entry is None:
            return
        if not self.calls_for_unit(entry):
            self.parsed.marks += entry.marks
            if entry.slot.condition and entry.slot.condition != self.column.condition:
                self.parsed.remarks.append(entry.slot.condition)
                if self.column.kinds:
                    entry.open_count = True
                    self.parsed.entries.append(entry)
            return
        choice, self.choice = self.choice, None
        if self.parsed.entries and not choice:
            self._share_words(entry)
        if choice and self.parsed.entries:
            self._join_choice(self.parsed.entries[-1], entry, choice)
        elif entry.dues:
            self.parsed.entries += [
                replace(entry, slot=entry.slot._replace(due=due), count=entry.count or 1, dues=()) for due in entry.dues
            ]
        else:
            self.parsed.entries.append(entry)

    def _share_words(self, entry: Entry) -> None:
        """ "Elm engine and tanker" are both Elm's, and "Elm and Oak tankers" are a tanker each."""
        last = self.parsed.entries[-1]
        joint = self.text[last.end : entry.start].strip(" \v.").casefold()
        if joint not in (",", "&", "+", "and", ", and"):
            return
        if joint != "," and last.slot.due != self.slot.due == entry.slot.due and entry.count is None and not entry.dues:
            entry.slot = entry.slot._replace(due=last.slot.due)  # "The first-due engine and brush truck."
        one_place = joint != "," or "\n" in self.text[entry.start : entry.end]
        if one_place and last.slot.destination == entry.slot.destination == "cover" and not last.slot.covers:
            last.slot = last.slot._replace(covers=entry.slot.covers)
        if entry.name and entry.plural and entry.count is None and not entry.number:
            for each in takewhile(lambda each: each.name and not each.word, reversed(self.parsed.entries)):
                each.word, each.kinds, entry.plural = entry.word, entry.kinds, False
        if last.name and entry.name and not entry.word and self._follows_several_from(last):
            last.plural = False  # "Tankers from Elm and Oak" are one each.
            entry.word, entry.kinds = last.word, last.kinds
        named_first = last.name and last.word and flat(self.text[last.start : last.end]).startswith(last.name)
        leads = named_first or last.shares_name
        alike = (entry.count is None) == (last.count is None) and (
            joint != "," or entry.kinds == last.kinds or not (entry.number or entry.slot.special)
        )
        if leads and alike and entry.word and not entry.name:
            entry.name, entry.shares_name = last.name, True
        if (
            entry.slot.outside
            and entry.slot.prose
            and len(self.parsed.entries) == 1
            and not last.name
            and joint == "and"
        ):
            last.slot = last.slot._replace(outside=self.text[entry.start : entry.end].casefold().count("from") > 0)

    def _follows_several_from(self, last: Entry) -> bool:
        """Whether the run of bare names that ends with `last` began with words such as "Tankers from"."""
        earlier = reversed(self.parsed.entries)
        heads = (each for each in earlier if each.word != last.word or each.end - each.start > len(each.name or ""))
        return bool(pattern(_SEVERAL_FROM).match(self.text, next(heads, last).start))

    def share_origin(self) -> None:
        """ "An engine and a tanker from Elm" are both Elm's. A vehicle with a number is the department's own."""
        later, entries = self.entry, self.parsed.entries
        if later and len(entries) > 1 and not any(each.name or each.number for each in entries[-2:]):
            joints = self.text[entries[-2].end : entries[-1].start], self.text[entries[-1].end : later.start]
            if [each.strip(" \v") for each in joints] == [",", "and"]:
                self.doubt(
                    f'"{flat(self.text[entries[-2].start : later.end])}" may all be from there, or only the last.'
                )
                return
        for each in reversed(self.parsed.entries):
            joint = self.text[each.end : later.start].strip(" \v").casefold() if later else ""
            if not later or each.name or each.number or each.slot != later.slot or joint not in ("and", "&"):
                return
            each.name, later = later.name, each

    def _join_choice(self, first: Entry, second: Entry, choice: str) -> None:
        one, other = (flat(self.text[entry.start : entry.end]) for entry in (first, second))
        both = flat(self.text[first.start : second.end])
        bare = not (first.has_subject or second.has_subject)
        alike = (first.number and second.number) or (first.count and second.count) or (first.station and second.station)
        if choice == "/" and alike and not (bare or second.name):
            if first.remarks and first.kinds == second.kinds and not first.number:
                self.doubt(f'"{both}" may mean either of them, or both.')
            second.name = first.name
            self.parsed.entries.append(second)  # "Engine 1/Engine 2" lists both.
            return
        if bare:
            first.kinds = (*self.column.kinds, *self.column.next_kinds)
            types = [f"{first.count} {kind.type}" for kind in first.kinds]
            self.doubt(f'"{both}" does not say what the choice is between.', " or ".join(types), *types)
        elif choice == "/" and first.name and second.name:
            choices = (f"{one} or {other}", f"{one}, {other}")
            differ = first.word and second.word and first.kinds != second.kinds
            self.doubt(f'"{both}" may mean either of them, or both.', *(choices[::-1] if differ else choices))
            if differ:
                self.parsed.entries.append(second)
                return
        elif first.count and second.count and first.count != second.count and not second.slot.condition:
            self.doubt(f'"{both}" is a choice between different numbers of units.', one, other)
        if second.word and not first.word and (first.name or not first.has_subject):
            first.kinds, first.word = second.kinds, second.word
        if second.slot.condition and not pattern(r"\b(?:{unavailable}|no \w+ is available)$").search(
            second.slot.condition
        ):
            first.slot = first.slot._replace(condition=first.slot.condition or second.slot.condition)
        first.slot = first.slot._replace(
            covers=first.slot.covers or second.slot.covers,
            role=first.slot.role or second.slot.role,
            mode=first.slot.mode or second.slot.mode,
        )
        first.marks += second.marks
        first.end = second.end
        if not bare:
            first.alternates.append(second)
        if (
            choice == "or"
            and pattern(_ONE_OF_SEVERAL).search(self.text, 0, first.start)
            and len(self.parsed.entries) > 1
            and self.text[first.start : first.end].startswith(first.word or "?")
        ):
            self.parsed.entries.pop()  # "The nearest engine, truck or rescue" is one unit.
            self.parsed.entries[-1].alternates += [replace(first, alternates=[]), *first.alternates]
            self.parsed.entries[-1].end = first.end
