"""Finds what each line is, and hands it to the reader for that."""

import re

from runcard.ingest.document import Paragraph, Passage
from runcard.normalize.calls import Calls
from runcard.normalize.layouts.directory import Directory
from runcard.normalize.layouts.header_cells import Headers
from runcard.normalize.layouts.labels import labelled_in, title_of_labels
from runcard.normalize.layouts.outline import Outline
from runcard.normalize.layouts.policy import Policy
from runcard.normalize.layouts.prose.at_level import AtLevel
from runcard.normalize.layouts.prose.kinds import as_loose_item, is_heading, is_run_in_heading
from runcard.normalize.layouts.prose.labelled import LabelledLines
from runcard.normalize.layouts.prose.lists import Lists
from runcard.normalize.layouts.prose.remarks import Remarks
from runcard.normalize.layouts.prose.running import Running
from runcard.normalize.layouts.prose.siblings import Siblings
from runcard.normalize.phrases.entry import action_kind
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.sentences import sentences
from runcard.normalize.phrases.titles import NUMBERING, names_incident, split_department
from runcard.normalize.phrases.tokens import PHONE, WRAP, flat
from runcard.normalize.vocabulary import pattern, says
from runcard.patterns import compiled
from runcard.schema.names import words
from runcard.schema.plan import Signal

_NEXT_LINE = compiled(rf"\n(?![a-z])|{WRAP}(?=[A-Z\d][^:=.,{WRAP}]{{0,40}}(?:[:=]\s|\.{{3}}))")
_SIGNAL = compiled(r"(?P<code>[A-Z]{1,2}-?\d{1,2}|(?:Signal|Code) \w+|10-\d+)\s*[-–—:=]\s*(?P<meaning>[^\W\d].*)", re.S)
_CONTACT = (
    r"(?:[\w.]+ ){0,2}(?:(?:chief|captain|deputy|officer)\b[^:]{0,12}: [^\W\d]"
    r"|(?:questions|corrections|[ei]nquiries)\b|(?:chief|car) \d+\W+\d{3})"
)
_WHERE_COVER_GOES = r"(?:{note_header}: ?)?{cover}:?(?: (?:is|at|to))* {station}[ ,:–-]+\d{2,5} [^\W\d][^,;]*$"
_SECTION_NUMBER = r"^\d{1,2} (?!alarms?\b|stor|family|car\b|vehicles?\b|or\b|to\b|patients?\b)(?=[^\W\d])"
_ORDER = r"(?:notify|activate|recall|page) (?:the|all) "
"""An instruction in bold is no heading."""
_LONGEST_VALUE = 10
_LONGEST_UNIT_NAME = 60
_SIGNATURE = r"(?:/s/ )?(?-i:(?:[A-Z][\w'’.-]* ){0,3}[A-Z][\w'’-]+), (?:[a-z]+\.? )?chief(?: of [a-z]+| officer)?\.?"


class Prose:
    def __init__(self, calls: Calls, outline: Outline, headers: Headers) -> None:
        self._calls, self._outline, self._reading = calls, outline, calls.reading
        self._lexicon = calls.reading.lexicon
        self.policy, self.directory = Policy(calls.reading), Directory(calls, headers)
        self.lists, self.remarks = Lists(calls, outline), Remarks(calls)
        self.at_level = AtLevel(calls, self.remarks)
        self._running, self._siblings = Running(self.lists, self.remarks), Siblings(self.lists)
        self._labelled = LabelledLines(self._running, self._siblings, self.directory)
        self._last_kind = "text"

    def passage(self, passage: Passage, following: Passage | None = None) -> None:
        reading = self._reading
        if isinstance(passage, Paragraph) and passage.kind == "furniture":
            department, _ = split_department(flat(passage.text.split("\n")[0]))
            reading.departments += [department] if department else []
            return
        notes = self._calls.footnotes.of(passage)
        if any(note.cited or note.is_numbered for note in notes):
            return
        if any(note.explains_count for note in notes):
            reading.use(passage, "key")
            return
        level = self._outline.title.level if reading.profile.cell else None
        text = reading.text(
            passage, (level.label if level else "", "", self._outline.scope.card_id if reading.profile.cell else "")
        )
        is_key = passage in self._lexicon.legends.passages and (
            text.count("=") > 2 or not mentions(text, self._lexicon)
        )
        if is_key or self.policy.read_text(passage, text):
            return
        lines = _NEXT_LINE.split(text)
        for index, line in enumerate(lines):
            line = self._without_numbering(line.replace("\n", WRAP)).strip()
            if words(line):
                below = lines[index + 1] if index + 1 < len(lines) else following.text if following else ""
                if self._siblings.read(passage, line, self._without_numbering(below[:80]), with_units=False):
                    continue
                self._line(passage, line, leads_list=index == len(lines) - 1 and _leads_list(passage, following))

    def _without_numbering(self, line: str) -> str:
        """In "(3) Engines" the number is a count, and not the item's."""
        bracketed = compiled(r"\s*\(\d\d?\) +(?=[^:]*$)").match(line)
        unit = self._lexicon.tokenize(line[bracketed.end() :][:_LONGEST_UNIT_NAME])[:1] if bracketed else []
        return line if unit and unit[0].plural else compiled(NUMBERING).sub("", line, count=1)

    def label_and_body(self, label: Passage, body: Passage) -> None:
        """A row of two cells reads as the line "label: body"."""
        self._reading.use(label, "incident")
        if not self._labelled.read(body, flat(self._reading.text(label)).rstrip(":"), self._reading.text(body), 0):
            self.passage(body)

    def awaits_units(self) -> bool:
        """Whether a heading has just named a card or a level."""
        self.lists.name_pending()
        return bool(self._outline.title.facets) and not self._outline.is_spent

    def _line(self, passage: Passage, text: str, *, leads_list: bool) -> None:
        lists = self.lists
        kind, depth = (passage.kind, passage.depth) if isinstance(passage, Paragraph) else ("text", 0)
        depth = depth if kind == "heading" else 0
        if self._signal(passage, text) or self._card_labels(passage, text) or self._pick_list_item(passage, text):
            return
        if self._running.served.read(passage, text, is_item=kind == "item" and not leads_list):
            return
        if compiled(r"\w\s*_{4}").search(text) and not mentions(text, self._lexicon):
            return  # A form's blanks.
        if (
            _is_contact(text)
            or self._gives_address(text)
            or (
                pattern(_SIGNATURE).fullmatch(text) and not self._lexicon.tokenize.has_unit_word(text.partition(",")[0])
            )
        ):
            return
        names_only_towns = self._outline.follows_table and ". " not in text and not self._names_units(text)
        if names_only_towns and self.at_level.read_under_table(passage, text):
            return
        if self._labelled.read_line(passage, text, depth, leads_list=leads_list):
            return
        stands_out = kind == "heading" or text.endswith(":") or leads_list or not (kind == "item" or lists.in_list)
        among_items = kind == "item" and lists.in_list and not stands_out
        ends_items = kind == "text" and self._last_kind == "item" and text.isupper()
        is_title = (depth or ends_items) and not self._lexicon.tokenize.has_unit_word(text) and not action_kind(text)
        self._last_kind = kind
        parsed = None if is_title else self._running.as_list(text, stands_out=stands_out)
        if among_items and not parsed:
            parsed = as_loose_item(text, lists.slot, self._lexicon) or lists.new_vehicle(text)
        if parsed:
            lists.units(passage, parsed)
        elif (kind == "heading" and not pattern(_ORDER).match(text)) or is_heading(
            text, self._lexicon, among_items=among_items
        ):
            lists.heading(passage, pattern(_SECTION_NUMBER).sub("", text) if kind == "heading" else text, depth)
        else:
            parts = sentences(text, self._lexicon)
            if len(parts) > 1 and is_run_in_heading(parts[0], self._lexicon):
                lists.heading(passage, parts.pop(0), depth)
            self._running.read(passage, parts, may_be_lists=len(parts) > 1)

    def _gives_address(self, text: str) -> bool:
        """Of the station to which cover goes."""
        is_address = says("cover", text) and pattern(_WHERE_COVER_GOES).match(text)
        return bool(is_address) and not self._names_units(text)

    def _names_units(self, text: str) -> bool:
        tokenize = self._lexicon.tokenize
        return tokenize.has_unit_word(text) and any(each.meanings and len(each.text) > 1 for each in tokenize(text))

    def _signal(self, passage: Passage, text: str) -> bool:
        found = _SIGNAL.fullmatch(text)
        if not found or not pattern(r"\b(?:{verb}|indicates|means|signifies)\b").search(found["meaning"]):
            return False
        self._lexicon.signals.add(found["code"])
        source = self._reading.source(passage)
        self._reading.signals.append(Signal(code=found["code"], meaning=flat(found["meaning"]), source=source))
        self._reading.use(passage, "key")
        return True

    def _card_labels(self, passage: Passage, text: str) -> bool:
        found = list(labelled_in(text, passage)) if ":" in text else []
        if not found or mentions(text, self._lexicon) or any(len(words(each.value)) > _LONGEST_VALUE for each in found):
            return False
        title = self._outline.with_box(title_of_labels(found, self._reading))
        self._outline.enter(title, passage, closes=False)
        return True

    def _pick_list_item(self, passage: Passage, text: str) -> bool:
        heading, self.lists.directory_heading = self.lists.directory_heading, None
        is_list = heading and says("list_heading", heading.text) and not says("further_alarms", heading.text)
        is_list = is_list and not (
            isinstance(passage, Paragraph)
            and passage.kind == "heading"
            and text.isupper()
            and not self._lexicon.names.knows(text)
        )
        if heading and is_list and self.directory.add_line(passage, text, heading):
            self.lists.directory_heading = heading
        return self.lists.directory_heading is not None


def _leads_list(passage: Passage, following: Passage | None) -> bool:
    if not isinstance(passage, Paragraph) or not isinstance(following, Paragraph):
        return False
    return following.kind == "item" and (passage.kind != "item" or following.depth > passage.depth)


def _is_contact(text: str) -> bool:
    """Whether the line gives the phone number of an officer or a dispatch centre."""
    phone = compiled(r"\d{3}").search(text) and compiled(PHONE).search(text)
    if phone and pattern(r"\b(?:dispatch|control)\W*$").search(text, 0, phone.start()) and not text[phone.end() :]:
        return not (
            action_kind(text)
            or names_incident(text)
            or says("department", text)
            or says("verb", text)
            or says("summon", text.partition(" ")[0])
        )
    return bool(phone and pattern(_CONTACT).match(text))
