"""Finds what each line is, and hands it to the reader for that."""

import re

from runcard.ingest.document import Paragraph, Passage
from runcard.normalize.calls import Calls
from runcard.normalize.layouts.directory import Directory
from runcard.normalize.layouts.header_cells import Headers
from runcard.normalize.layouts.labels import labelled_in, title_of_labels
from runcard.normalize.layouts.outline import Outline
from runcard.normalize.layouts.policy import Policy
from runcard.normalize.layouts.prose.assigning import Sentences
from runcard.normalize.layouts.prose.kinds import as_list, as_loose_item, is_heading, is_run_in_heading, is_sentence
from runcard.normalize.layouts.prose.lists import Lists
from runcard.normalize.layouts.prose.remarks import Remarks
from runcard.normalize.layouts.prose.served import Served
from runcard.normalize.layouts.prose.siblings import Siblings
from runcard.normalize.phrases.entry import Parsed, Slot, action_kind
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.headers import read_header
from runcard.normalize.phrases.levels import find_level
from runcard.normalize.phrases.lexicon import Lexicon
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.sentences import sentences
from runcard.normalize.phrases.titles import NUMBERING, Title, names_incident, read_title, split_department
from runcard.normalize.phrases.tokens import PHONE, WRAP, flat
from runcard.normalize.vocabulary import is_just, pattern, phrase, says
from runcard.schema.names import CARDINALS, words
from runcard.schema.plan import Signal

_LABEL = re.compile(
    r"(?P<label>(?:[^:=;\n]|(?<=\d):(?=\d)){1,90}?)\s*(?::(?!\d\d)|=|\s[-–—]+>?\s|—|→|\.{3,})\s*(?P<body>\S.*)", re.S
)
_NEXT_LINE = re.compile(rf"\n(?![a-z])|{WRAP}(?=[A-Z\d][^:=.,{WRAP}]{{0,40}}(?:[:=]\s|\.{{3}}))")
_SIGNAL = re.compile(
    r"(?P<code>[A-Z]{1,2}-?\d{1,2}|(?:Signal|Code) \w+|10-\d+)\s*[-–—:=]\s*(?P<meaning>[^\W\d].*)", re.S
)
_RUN_ON_LABEL = re.compile(r"((?:\d+(?i:st|nd|rd|th) )?[^\W\d][^\d:=,.;]{1,40}?) (\(?\d\d?\)? ?[^\W\d].*)", re.S)
_BRACKETED_LIST = re.compile(r"([^:=()]{3,50}?) \(([^()]+)\):?")
_NAMED_BY_UNITS = (
    r"(single|one|two|three|[1-3])[ -](engine|pump|ladder|truck|ambulance|medic)(?: company)? (?:response|call)s?:?"
)
_SOME_OF = r"(?:any )?(?:\d|one|two|three|four)(?: \(\d\))? (?:of|from) (?:the following|these)"
_CONTACT = (
    r"(?:[\w.]+ ){0,2}(?:(?:chief|captain|deputy|officer)\b[^:]{0,12}: [^\W\d]"
    r"|(?:questions|corrections|[ei]nquiries)\b|(?:chief|car) \d+\W+\d{3})"
)
_SECTION_NUMBER = r"^\d{1,2} (?!alarms?\b|stor|family|car\b|vehicles?\b|or\b|to\b|patients?\b)(?=[^\W\d])"
_ORDER = r"(?:notify|activate|recall|page) (?:the|all) "
"""An instruction in bold is no heading."""
_SIGNATURE = r"(?:/s/ )?(?-i:(?:[A-Z][\w'’.-]* ){0,3}[A-Z][\w'’-]+), (?:[a-z]+\.? )?chief(?: of [a-z]+| officer)?\.?"
_LONGEST_LABEL = 10
_SHORTEST_DEFINITION = 8


class Prose:
    def __init__(self, calls: Calls, outline: Outline, headers: Headers) -> None:
        self._calls, self._outline, self._reading = calls, outline, calls.reading
        self._lexicon = calls.reading.lexicon
        self.policy, self.directory = Policy(calls.reading), Directory(calls, headers)
        self.lists, self.remarks = Lists(calls, outline), Remarks(calls)
        self._last_kind, self._served = "text", Served(self.lists)
        self._siblings = Siblings(self.lists)
        self._sentences = Sentences(self.lists, self.remarks)

    def passage(self, passage: Passage, following: Passage | None = None) -> None:
        reading = self._reading
        if isinstance(passage, Paragraph) and passage.kind == "furniture":
            department, _ = split_department(flat(passage.text.split("\n")[0]))
            reading.departments += [department] if department else []
            return
        if any(note.cited or note.is_numbered for note in self._calls.footnotes.of(passage)):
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
        bracketed = re.match(r"\s*\(\d\d?\) +(?=[^:]*$)", line)
        unit = self._lexicon.tokenize(line[bracketed.end() :])[:1] if bracketed else []
        return line if unit and unit[0].plural else re.sub(NUMBERING, "", line, count=1)

    def label_and_body(self, label: Passage, body: Passage) -> None:
        """A row of two cells reads as the line "label: body"."""
        self._reading.use(label, "incident")
        if not self._labelled(body, flat(self._reading.text(label)).rstrip(":"), self._reading.text(body), 0):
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
        if self._served.read(passage, text, is_item=kind == "item" and not leads_list):
            return
        if re.search(r"\w\s*_{4}", text) and not mentions(text, self._lexicon):
            return  # A form's blanks.
        if _is_contact(text) or (
            pattern(_SIGNATURE).fullmatch(text) and not self._lexicon.tokenize.has_unit_word(text.partition(",")[0])
        ):
            return
        labelled = _LABEL.fullmatch(self._with_colon(text, leads_list=leads_list))
        if labelled and self._labelled(passage, labelled["label"].strip("* "), labelled["body"], depth):
            return
        stands_out = kind == "heading" or text.endswith(":") or leads_list or not (kind == "item" or lists.in_list)
        among_items = kind == "item" and lists.in_list and not stands_out
        ends_items = kind == "text" and self._last_kind == "item" and text.isupper()
        is_title = (depth or ends_items) and not self._lexicon.tokenize.has_unit_word(text) and not action_kind(text)
        self._last_kind = kind
        parsed = None if is_title else self._as_list(text, stands_out=stands_out)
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
            self._parts(passage, parts, may_be_lists=len(parts) > 1)

    def _with_colon(self, text: str, *, leads_list: bool) -> str:
        """ "Box Alarm 3 engines", "Box Alarm (3 engines)" and "Two-engine response" lack a colon."""
        if leads_list and (own := pattern(_NAMED_BY_UNITS).fullmatch(text)):
            return f"The following incidents: {own[1]} {own[2]}"
        found = _BRACKETED_LIST.fullmatch(text) or _RUN_ON_LABEL.fullmatch(text)
        if not found or says("verb", text) or says("assigns", found[1]) or says("link", found[1].split()[-1]):
            return text
        is_label = is_just("level_name", found[1]) or read_title(found[1], self._lexicon).facets & {"level", "incident"}
        counted = is_label and mentions(found[2], self._lexicon)
        is_list = counted and counted[0][0] == 0 and as_list(found[2], Slot(), self._lexicon, in_list=True)
        return f"{found[1]}: {found[2]}" if is_list and not mentions(found[1], self._lexicon) else text

    def _as_list(self, text: str, *, stands_out: bool = False) -> Parsed | None:
        lists = self.lists
        parsed = as_list(text, lists.slot, self._lexicon, in_list=lists.in_list, stands_out=stands_out)
        under_heading = lists.in_list or lists.pending or self._outline.title.facets
        return parsed if parsed and (under_heading or not parsed.doubts) else None

    def _parts(self, passage: Passage, parts: list[str], *, may_be_lists: bool) -> None:
        for part in parts:
            if len(parts) > 1 and self._served.read(passage, part, is_item=False):
                continue
            if may_be_lists and (parsed := self._as_list(part)):
                self.lists.units(passage, parsed)
            else:
                self._sentences.read(passage, part)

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
        if not found or mentions(text, self._lexicon) or any(len(words(each.value)) > _LONGEST_LABEL for each in found):
            return False
        title = self._outline.with_box(title_of_labels(found, self._reading))
        self._outline.enter(title, passage, closes=False)
        return True

    def _pick_list_item(self, passage: Passage, text: str) -> bool:
        heading, self.lists.directory_heading = self.lists.directory_heading, None
        is_list = heading and says("list_heading", heading.text) and not says("further_alarms", heading.text)
        if heading and is_list and self.directory.add_line(passage, text, heading):
            self.lists.directory_heading = heading
        return self.lists.directory_heading is not None

    def _labelled(self, passage: Passage, label: str, body: str, depth: int) -> bool:
        """Reads "label: body". Returns False if the line is something else that has a colon or a dash in it."""
        lexicon = self._lexicon
        if not 0 < len(words(label)) <= _LONGEST_LABEL or says("verb", re.sub(r", not\b", "", label)):
            return False
        if is_just("memo_label", label):
            return True
        if is_just("mode_header", label) and self._outline.is_spent and not mentions(body, lexicon):
            return self.remarks.without_units(self.lists.statement(passage), passage, body, in_cell=True)
        if is_just("subject_label", label):
            self._outline.enter(read_title(body, lexicon)._replace(level=None), passage, closes=False)
            return True
        if pattern(_SOME_OF).match(label) and self._outline.title.facets:
            self.remarks.unread(self.lists.statement(passage), passage, f"{label}: {body}")
            return True
        if _defines_unit(label, body, lexicon):
            self._reading.use(passage, "key")
            return True
        if names_incident(label) and not lexicon.response_in(body) and (pointer := lexicon.pointer_in(body)):
            if says("denies", body) or re.search(r"(?i)\bbut\b", body):
                self.lists.heading(passage, label, depth, with_units=True)
                self.remarks.unread(self._outline.statement(passage), passage, f"{label}: {body}")
                return True
            body = pointer
        has_units = bool(mentions(body, lexicon)) or says("same_as", body) or says("transfer", body)
        if (
            says("list_heading", label)
            and not says("further_alarms", label)
            and (not has_units or re.search(r"[a-z] [A-Z]", body))
        ):
            return self.directory.add_line(passage, body, passage)
        label, body = self._with_second_label(label, body) if has_units else (label, body)
        title = read_title(label, lexicon)
        if title.level and (slot := self._cover_at_level(label, body)):
            self.lists.heading(passage, title.level.label, depth, with_units=True)
            self.lists.units(passage, parse(body, slot, lexicon), slot)
            return True
        if not has_units and (bare := self._bare_units(title, body)):
            self.lists.heading(passage, label, depth, with_units=True)
            self.lists.units(passage, bare)
            return True
        if self.lists.lists_crews and self.lists.crews(passage, f"{label} {body}"):
            return True
        if self._siblings.read(passage, label, body, with_units=True):
            self._body(passage, label, body, has_units=True)
            return True
        if slot := self._part_of_list(label, body):
            parsed = parse(body, slot, lexicon)
            gives_task = (
                not has_units
                and (slot.due or self.lists.in_list)
                and not any(each.has_subject or each.count for each in parsed.entries)
            )
            if (
                gives_task
                and slot.kinds
                and not (slot.vehicle or lexicon.tokenize(label)[-1].plural or is_just("nothing", body))
            ):
                self.lists.unit_with_task(passage, label, body)
                return True
            if is_sentence(body) or not (parsed.entries or parsed.transfer or is_just("nothing", body)):
                return False
            if has_units or not (slot.role and _explains(parsed)):
                self.lists.units(passage, parsed, slot)
            return True
        if (
            mentions(label, lexicon)
            or label.isdigit()
            or label.casefold() in CARDINALS
            or not (has_units or self._defines(title, label, body))
        ):
            return False
        self._label_over_body(passage, label, body, depth, has_units=has_units)
        return True

    def _cover_at_level(self, label: str, body: str) -> Slot | None:
        """What "Cover Station 1 on the second alarm" says, apart from the level."""
        rest = pattern(r"\b(?:on|at|for)(?: the| an?)? \|").sub("", find_level(label)[1]).strip(" |,-–")
        slot = self._part_of_list(rest, body) if says("cover", rest) and not is_sentence(body) else None
        return slot if slot and slot.destination == "cover" else None

    def _with_second_label(self, label: str, body: str) -> tuple[str, str]:
        """ "House fire - 2nd alarm: two engines" has two labels."""
        inner = _LABEL.fullmatch(body)
        if (
            not inner
            or mentions(inner["label"], self._lexicon)
            or says("verb", inner["label"])
            or says("same_as", inner["label"])
        ):
            return label, body
        return (
            (f"{label} - {inner['label']}", inner["body"])
            if read_title(inner["label"], self._lexicon).facets
            else (label, body)
        )

    def _bare_units(self, title: Title, body: str) -> Parsed | None:
        """Units with no counts or numbers after a plain level or incident, or a response's name after any label."""
        lexicon = self._lexicon
        if not title.level and lexicon.response_in(body) and len(words(body)) < _LONGEST_LABEL:
            return parse(body, Slot(may_refer=True), lexicon)
        if not (title.incident or (title.level and (not title.hints or "," in body))) or says(
            "verb", phrase("firm_condition").split(body)[0]
        ):
            return None
        parsed = parse(body, Slot(), lexicon)
        is_title = (
            names_incident(body)
            and len(parsed.entries) < 2
            and any(each.kind == "word" for each in lexicon.tokenize(body))
        )
        return parsed if any(each.word for each in parsed.entries) and not (parsed.strays or is_title) else None

    def _part_of_list(self, label: str, body: str) -> Slot | None:
        """What a label such as "Engines" or "Cover" says. "Hazmat", before other types, is an incident."""
        header = read_header(label, self._lexicon)
        slot = header.slot
        if says("package", label):
            return None
        if not header.plain or header.purpose != "units" or header.level or not (header.directs or slot != Slot()):
            return None
        types = {kind.type for token in self._lexicon.tokenize(body) for kind in token.meanings}
        if slot.covers and not (header.directs or types):
            return None
        slot = (
            slot
            if header.directs
            else slot._replace(covers=None, station=slot.covers and slot.covers.removeprefix("Station "))
        )
        if slot.kinds and types - {kind.type for kind in slot.kinds} and not (header.directs or slot.due):
            return None
        counts = bool(re.fullmatch(r"\+? ?\d(?!\d|\W+\d).*", body)) and not self._lexicon.lists_companies
        return slot._replace(counts=counts, agency=self.lists.slot.agency)

    def _defines(self, title: Title, label: str, body: str) -> bool:
        """Whether a label with no units after it heads a sentence, and is not just the first half of a heading."""
        if title.level:
            return bool(self._as_list(body)) or not is_heading(body, self._lexicon)
        is_definition = len(words(body)) >= _SHORTEST_DEFINITION and body.rstrip().endswith(".")
        return is_definition or is_just("section_label", label) or is_just("sub_label", label)

    def _label_over_body(self, passage: Passage, label: str, body: str, depth: int, *, has_units: bool) -> None:
        lists, title = self.lists, read_title(label, self._lexicon)
        is_agency = has_units and not is_just("sub_label", label) and lists.is_agency(label + ":", title)
        is_remark = self._outline.follows_table and not (has_units or title.facets)
        if not (is_remark or is_just("section_label", label)):
            lists.heading(passage, label + ":" * is_agency, depth, with_units=has_units)
        self._body(passage, label, body, has_units=has_units)

    def _body(self, passage: Passage, label: str, body: str, *, has_units: bool) -> None:
        lists, title = self.lists, read_title(label, self._lexicon)
        lists.in_list, lists.pending = has_units, lists.pending if has_units else None
        may_be_lists = has_units or bool(title.level and not title.hints)
        self._parts(passage, sentences(body, self._lexicon), may_be_lists=may_be_lists)
        if has_units and title.incident and not self._outline.is_spent and not says("off_topic", f"{label} {body}"):
            self.remarks.unread(self._outline.statement(passage), passage, f"{label}: {body}")
        if lists.slot.condition or lists.slot.agency:
            lists.slot = Slot()


def _explains(parsed: Parsed) -> bool:
    """Whether the words after "RIT:" say what that is, and not who."""
    named = any(each.name or each.number or each.station for each in parsed.entries)
    return parsed.text.endswith(".") and (bool(parsed.strays) or not named) and not parsed.text[0].isdigit()


def _leads_list(passage: Passage, following: Passage | None) -> bool:
    if not isinstance(passage, Paragraph) or not isinstance(following, Paragraph):
        return False
    return following.kind == "item" and (passage.kind != "item" or following.depth > passage.depth)


def _is_contact(text: str) -> bool:
    """Whether the line gives an officer's name and phone number."""
    return bool(pattern(_CONTACT).match(text)) and bool(re.search(PHONE, text))


def _defines_unit(label: str, body: str, lexicon: Lexicon) -> bool:
    """Such as "Medic: an ambulance with paramedics"."""
    word, *others = lexicon.tokenize(label)
    if others or not word.meanings or word.plural or not pattern(r"(?:an?|any) ").match(body):
        return False
    units = [token for token in lexicon.tokenize(body) if token.meanings]
    return not names_incident(label) and all(each.meanings[0].type == word.meanings[0].type for each in units)
