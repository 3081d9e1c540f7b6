"""Lines of the form "label: body", where the label names a card, a level or a part of a list."""

import re

from runcard.ingest.document import Passage
from runcard.normalize.layouts.directory import Directory
from runcard.normalize.layouts.prose.kinds import as_list, is_heading, is_sentence
from runcard.normalize.layouts.prose.running import Running
from runcard.normalize.layouts.prose.siblings import Siblings
from runcard.normalize.phrases.entry import Parsed, Slot
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.headers import read_header
from runcard.normalize.phrases.levels import find_level
from runcard.normalize.phrases.lexicon import Lexicon
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.sentences import sentences
from runcard.normalize.phrases.titles import Title, names_incident, read_title
from runcard.normalize.phrases.tokens import WRAP
from runcard.normalize.vocabulary import is_just, opens_with, pattern, phrase, says
from runcard.patterns import compiled
from runcard.schema.names import CARDINALS, fold, words

_LABEL = compiled(
    r"(?P<label>(?:[^:=;\n]|(?<=\d):(?=\d)){1,90}?)\s*(?::(?!\d\d)|=|\s[-–—]+>?\s|—|→|\.{3,})\s*(?P<body>\S.*)", re.S
)
_RUN_ON_LABEL = compiled(r"((?:\d+(?i:st|nd|rd|th) )?[^\W\d][^\d:=,.;]{1,40}?) (\(?\d\d?\)? ?[^\W\d].*)", re.S)
_BRACKETED_LIST = compiled(r"([^:=()]{3,50}?) \(([^()]+)\):?")
_NAMED_BY_UNITS = (
    r"(single|one|two|three|[1-3])[ -](engine|pump|ladder|truck|ambulance|medic)(?: company)? (?:response|call)s?:?"
)
_SOME_OF = r"(?:any )?(?:\d|one|two|three|four)(?: \(\d\))? (?:of|from) (?:the following|these)"
_NUMBERED_COMPANIES = compiled(r"(?:\s*[2-9]\d{1,2} [A-Z][^\d,;]{2,30}[,;]){3}")
"""A key such as "41 Elm Grove, 43 Oakdale, 48 Pine Hill"."""
_LONGEST_LABEL = 10
_SHORTEST_DEFINITION = 8


class LabelledLines:
    def __init__(self, running: Running, siblings: Siblings, directory: Directory) -> None:
        self._running, self._siblings, self._directory = running, siblings, directory
        self._lists, self._remarks = running.lists, running.remarks
        self._outline, self._reading, self._lexicon = self._lists.outline, self._lists.reading, self._lists.lexicon

    def read_line(self, passage: Passage, text: str, depth: int, *, leads_list: bool) -> bool:
        found = _LABEL.fullmatch(self._with_colon(text, leads_list=leads_list))
        return found is not None and self.read(passage, found["label"].strip("* "), found["body"], depth)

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
        label = found[1].rstrip(" -–—")
        return f"{label}: {found[2]}" if is_list and not mentions(label, self._lexicon) else text

    def read(self, passage: Passage, label: str, body: str, depth: int) -> bool:
        """Reads "label: body". Returns False if the line is something else that has a colon or a dash in it."""
        lexicon = self._lexicon
        if not 0 < len(words(label)) <= _LONGEST_LABEL or says("verb", compiled(r", not\b").sub("", label)):
            return False
        is_place = label.casefold() == "staging" and not lexicon.tokenize.has_unit_word(body.partition(WRAP)[0])
        if (
            is_just("memo_label", label)
            or is_place
            or (_NUMBERED_COMPANIES.match(body) and pattern(r"companies|stations|key").fullmatch(label))
        ):
            return True
        if is_just("mode_header", label) and self._outline.is_spent and not mentions(body, lexicon):
            return self._remarks.without_units(self._lists.statement(passage), passage, body, in_cell=True)
        if is_just("subject_label", label):
            self._outline.enter(read_title(body, lexicon)._replace(level=None), passage, closes=False)
            return True
        if pattern(_SOME_OF).match(label) and self._outline.title.facets:
            self._remarks.unread(self._lists.statement(passage), passage, f"{label}: {body}")
            return True
        if _defines_unit(label, body, lexicon):
            self._reading.use(passage, "key")
            return True
        if names_incident(label) and not lexicon.response_in(body) and (pointer := lexicon.pointer_in(body)):
            if says("denies", body) or compiled(r"(?i)\bbut\b").search(body):
                self._lists.heading(passage, label, depth, with_units=True)
                self._remarks.unread(self._outline.statement(passage), passage, f"{label}: {body}")
                return True
            body = pointer
        has_units = bool(mentions(body, lexicon)) or says("same_as", body) or says("transfer", body)
        if (
            says("list_heading", label)
            and not says("further_alarms", label)
            and (not has_units or compiled(r"[a-z] [A-Z]").search(body))
        ):
            return self._directory.add_line(passage, body, passage)
        label, body = self._with_second_label(label, body) if has_units else (label, body)
        title = read_title(label, lexicon)
        if title.level and (slot := self._cover_at_level(label, body)):
            self._lists.heading(passage, title.level.label, depth, with_units=True)
            self._lists.units(passage, parse(body, slot, lexicon), slot)
            return True
        if not has_units and (bare := self._bare_units(title, body)):
            self._lists.heading(passage, label, depth, with_units=True)
            self._lists.units(passage, bare)
            return True
        if self._lists.lists_crews and self._lists.crews(passage, f"{label} {body}"):
            return True
        if self._siblings.read(passage, label, body, with_units=True):
            self._body(passage, label, body, has_units=True)
            return True
        if slot := self._part_of_list(label, body):
            if slot.vehicle and not has_units and opens_with(body, "firm_condition"):
                return False  # "Tender 11 - only if needed" is one item of a list.
            parsed = parse(body, slot, lexicon)
            gives_task = (
                not has_units
                and (slot.due or self._lists.in_list)
                and not any(each.has_subject or each.count for each in parsed.entries)
            )
            if (
                gives_task
                and slot.kinds
                and not (slot.vehicle or lexicon.tokenize(label)[-1].plural or is_just("nothing", body))
            ):
                self._lists.unit_with_task(passage, label, body)
                return True
            if is_sentence(body) or not (parsed.entries or parsed.transfer or is_just("nothing", body)):
                return False
            if has_units or not (slot.role and _explains(parsed)):
                self._lists.units(passage, parsed, slot)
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
        if says("package", label) or fold(label) in self._lexicon.cited_responses:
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
        counts = bool(compiled(r"\+? ?\d(?!\d|\W+\d).*").fullmatch(body)) and not self._lexicon.lists_companies
        return slot._replace(counts=counts, agency=self._lists.slot.agency)

    def _defines(self, title: Title, label: str, body: str) -> bool:
        """Whether a label with no units after it heads a sentence, and is not just the first half of a heading."""
        if title.level:
            return bool(self._running.as_list(body)) or not is_heading(body, self._lexicon)
        is_definition = len(words(body)) >= _SHORTEST_DEFINITION and body.rstrip().endswith(".")
        return is_definition or is_just("section_label", label) or is_just("sub_label", label)

    def _label_over_body(self, passage: Passage, label: str, body: str, depth: int, *, has_units: bool) -> None:
        lists, title = self._lists, read_title(label, self._lexicon)
        is_agency = has_units and not is_just("sub_label", label) and lists.is_agency(label + ":", title)
        is_remark = self._outline.follows_table and not (has_units or title.facets)
        if not (is_remark or is_just("section_label", label)):
            lists.heading(passage, label + ":" * is_agency, depth, with_units=has_units)
        self._body(passage, label, body, has_units=has_units)

    def _body(self, passage: Passage, label: str, body: str, *, has_units: bool) -> None:
        lists, title = self._lists, read_title(label, self._lexicon)
        lists.in_list, lists.pending = has_units, lists.pending if has_units else None
        may_be_lists = has_units or bool(title.level and not title.hints)
        self._running.read(passage, sentences(body, self._lexicon), may_be_lists=may_be_lists)
        if has_units and title.incident and not self._outline.is_spent and not says("off_topic", f"{label} {body}"):
            self._remarks.unread(self._outline.statement(passage), passage, f"{label}: {body}")
        if lists.slot.condition or lists.slot.agency:
            lists.slot = Slot()


def _explains(parsed: Parsed) -> bool:
    """Whether the words after "RIT:" say what that is, and not who."""
    named = any(each.name or each.number or each.station for each in parsed.entries)
    return parsed.text.endswith(".") and (bool(parsed.strays) or not named) and not parsed.text[0].isdigit()


def _defines_unit(label: str, body: str, lexicon: Lexicon) -> bool:
    """Such as "Medic: an ambulance with paramedics"."""
    word, *others = lexicon.tokenize(label)
    if others or not word.meanings or word.plural or not pattern(r"(?:an?|any) ").match(body):
        return False
    units = [token for token in lexicon.tokenize(body) if token.meanings]
    return not names_incident(label) and all(each.meanings[0].type == word.meanings[0].type for each in units)
