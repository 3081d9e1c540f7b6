"""Headings with lists under them, and labelled lines. Whole sentences go to the sentence reader."""

import re
from dataclasses import replace

from runcard.ingest.document import Paragraph, Passage
from runcard.normalize.calls import Calls
from runcard.normalize.layouts.directory import Directory
from runcard.normalize.layouts.labels import labelled_in, title_of_labels
from runcard.normalize.layouts.outline import Outline
from runcard.normalize.layouts.policy import Policy
from runcard.normalize.layouts.sections import Headers
from runcard.normalize.layouts.sentence_reader import SentenceReader
from runcard.normalize.phrases.entry import Parsed, Slot
from runcard.normalize.phrases.grammar import parse
from runcard.normalize.phrases.headers import read_header
from runcard.normalize.phrases.levels import find_level
from runcard.normalize.phrases.sentences import mentions, sentences
from runcard.normalize.phrases.titles import NUMBERING, Title, names_incident, read_title, split_department
from runcard.normalize.phrases.tokens import WRAP, flat
from runcard.normalize.reading import NOWHERE
from runcard.normalize.statements import Statement
from runcard.normalize.vocabulary import is_just, pattern, phrase, says
from runcard.schema.card import Action, Note
from runcard.schema.names import words
from runcard.schema.plan import Signal

_LABEL = re.compile(
    r"(?P<label>(?:[^:=;\n]|(?<=\d):(?=\d)){1,90}?)\s*(?::(?!\d\d)|=|\s[-–—]+>?\s|—|→|\.{3,})\s*(?P<body>.*)", re.S
)
_NEW_LABEL = rf"{WRAP}(?=[A-Z\d][^:=.,{WRAP}]{{0,40}}[:=]\s)"
_SIGNAL = re.compile(
    r"(?P<code>[A-Z]{1,2}-?\d{1,2}|(?:Signal|Code) \w+|10-\d+)\s*[-–—:=]\s*(?P<meaning>[^\W\d].*)",
    re.S,
)
_LONGEST_HEADING = 14
_LONGEST_LABEL = 10


class Prose:
    def __init__(self, calls: Calls, outline: Outline, headers: Headers) -> None:
        self._calls, self._outline, self._reading = calls, outline, calls.reading
        self._lexicon = calls.reading.lexicon
        self.policy, self.directory = Policy(calls.reading), Directory(calls, headers)
        self._sentences = SentenceReader(calls, outline)
        self._slot = Slot()
        """What the last sub-heading or lead-in says of the list under it."""
        self._pending: tuple[str, Passage, int] | None = None
        """A heading that names nothing known. If units follow it, it names their incident."""
        self._list_heading: Passage | None = None
        self._in_list = False
        self._adds_packages = False
        self.heads_list: Passage | None = None
        """The last paragraph, if it is the heading of a pick list or a roster."""

    def passage(self, passage: Passage, following: Passage | None = None) -> None:
        if isinstance(passage, Paragraph) and passage.kind == "furniture":
            department, _ = split_department(flat(passage.text.split("\n")[0]))
            self._reading.departments += [(department, self._reading.source(passage))] if department else []
            return
        if any(
            note.passage is passage and (note.cited or (note.mark.isalnum() and not note.plain))
            for note in self._calls.footnotes.of(passage)
        ):
            return
        level, self.heads_list = self._outline.title.level, None
        text = self._reading.text(
            passage,
            (level.label if level else "", "", self._outline.scope.card_id) if self._reading.profile.cell else NOWHERE,
        )
        if (passage in self._lexicon.key_passages and not mentions(text, self._lexicon)) or self.policy.read_text(
            passage, text
        ):
            return
        lines = re.split(rf"\n(?![a-z])|{_NEW_LABEL}", text)
        for index, line in enumerate(lines):
            self.line(passage, line.replace("\n", WRAP), following if index == len(lines) - 1 else None)

    def line(self, passage: Passage, text: str, following: Passage | None = None) -> None:
        text = re.sub(NUMBERING, "", text, count=1).strip()
        if not words(text) or self._signal(passage, text) or self._card_labels(passage, text):
            return
        kind, depth = (passage.kind, passage.depth) if isinstance(passage, Paragraph) else ("text", 0)
        depth = depth if kind == "heading" else 0
        if self._list_heading and self.directory.add_to_list(
            passage, text, self._list_heading, self._kinds(self._list_heading.text), []
        ):
            return
        self._list_heading = None
        labelled = _LABEL.fullmatch(text)
        if (
            labelled
            and labelled["body"].strip()
            and self._labelled(passage, labelled["label"], labelled["body"], depth)
        ):
            return
        stands_out = (
            kind == "heading"
            or text.endswith(":")
            or (kind != "item" and not self._in_list)
            or _leads_list(passage, following)
        )
        parsed = self._as_list(text, stands_out=stands_out)
        if parsed:
            self._units(passage, parsed)
        elif kind == "item" and not stands_out and self._in_list and (entry := self._as_loose_entry(text)):
            self._units(passage, entry)
        elif kind == "heading" or self._is_heading(text, kind == "item" and self._in_list and not stands_out):
            self._heading(passage, text, depth)
        else:
            self._body(passage, text)

    def label_and_body(self, label: Passage, body: Passage) -> None:
        """A row of two cells reads as the line "label: body"."""
        text = self._reading.text(body)
        self._reading.use(label, "incident")
        if not self._labelled(body, flat(self._reading.text(label)).rstrip(":"), text, 0):
            self.passage(body)

    def awaits_units(self) -> bool:
        """Whether a heading has just named a card or a level."""
        self._name_pending()
        return bool(self._outline.title.facets) and not self._outline.is_spent

    def _kinds(self, text: str) -> tuple:  # type: ignore[type-arg]
        return tuple(kind for token in self._lexicon.tokenize(text.partition(":")[0]) for kind in token.meanings[:1])

    def _signal(self, passage: Passage, text: str) -> bool:
        found = _SIGNAL.fullmatch(text)
        if found and not pattern(r"\b(?:{verb}|indicates|means|signifies)\b").search(found["meaning"]):
            return False
        if found:
            self._lexicon.signals.add(found["code"])
            self._reading.signals.append(
                Signal(code=found["code"], meaning=flat(found["meaning"]), source=self._reading.source(passage))
            )
            self._reading.use(passage, "key")
        return bool(found)

    def _card_labels(self, passage: Passage, text: str) -> bool:
        found = list(labelled_in(text, passage))
        if not found or mentions(text, self._lexicon) or any(len(words(each.value)) > _LONGEST_LABEL for each in found):
            return False
        if ":" in text:
            self._outline.enter(title_of_labels(found, self._reading), passage, closes=False)
        return ":" in text

    def is_sentence(self, text: str) -> bool:
        """Whether a cell is a sentence, and not a list with a remark in it."""
        bare = re.sub(r"\([^)]*\)", "", text)
        verb = pattern(r"\b(?:will|shall|may|should|must|can)\b").search(bare)
        before = bare[: verb.start()] if verb else ""
        return (
            bool(verb)
            and len(words(bare)) > 4
            and not re.search(r"[\n,;]", before)
            and not says("transfer", text)
            and not pattern(r"\b(?:if|when|ask|that|who)\b").search(before)
        )

    def _as_list(self, text: str, *, stands_out: bool) -> Parsed | None:
        """The line's entries, if it is a list of units and nothing else."""
        bare = re.sub(r"\([^)]*\)?", "", text)
        first = (
            self._lexicon.tokenize(text)[:1]
            if self._lexicon.tokenize.has_unit_word(text) or self._slot.kinds or len(text) < 80
            else []
        )
        if (
            not first
            or re.search(r"(?i)\bsignals?$", text)
            or pattern(r"\b(?:will|shall|may|should|must|can)\b").search(
                pattern(r"\b(?:if|when|unless)\b.*").sub("", bare)
            )
        ):
            return None
        parsed = parse(text, self._slot, self._lexicon)
        if not parsed.entries:
            acts = (
                self._in_list
                and not parsed.strays
                and (
                    parsed.references
                    or (parsed.instructions and (first[0].kind != "utility" or not names_incident(text)))
                )
            )
            return (
                parsed
                if (parsed.transfer and not parsed.strays) or acts or (parsed.references and first[0].kind == "same_as")
                else None
            )
        if len(words(bare)) > 8 * len(parsed.entries) or (parsed.strays and len(words(" ".join(parsed.strays))) > 2):
            return None
        if parsed.doubts and not self._in_list and not self._outline.title.facets and not self._pending:
            return None
        counted = mentions(text, self._lexicon)
        outside = (
            text[: parsed.entries[0].start]
            + " ".join(each.name or "" for each in parsed.entries)
            + " ".join(remark for each in parsed.entries for remark in each.remarks if remark in flat(bare))
        )
        if (
            says("assigns", pattern(r"\b(?:adds?|due)\b").sub("", outside))
            or (parsed.strays and not self._in_list)
            or says("verb", outside)
        ):
            return None
        if counted:
            before = text[: counted[0][0]]
            plain = not (names_incident(before) or find_level(before, in_sentence=True)[0]) or parsed.references
            tail = names_incident(
                " ".join(remark for each in parsed.entries for remark in each.remarks if remark.startswith("to "))
            )
            return (
                parsed
                if plain
                and not tail
                and first[0].kind not in ("toward", "summon")
                and not (first[0].kind == "condition" and "," in text)
                and not says("area", before)
                else None
            )
        if self._slot.kinds or self._slot.destination == "cover" or self._slot.role:
            return (
                parsed
                if not names_incident(text)
                and not find_level(text)[0]
                and (self._in_list or not text.endswith(":"))
                and not parsed.strays
                else None
            )
        named = names_incident(phrase("condition").split(bare)[0]) and not all(
            token.kind != "word" for token in self._lexicon.tokenize(bare)
        )
        return (
            parsed if not stands_out and not named and all(each.word or each.group for each in parsed.entries) else None
        )

    def _as_loose_entry(self, text: str) -> Parsed | None:
        """An item among units that names one too belongs with them, whatever else it says."""
        before_condition = phrase("firm_condition").split(text)[0]
        if (
            says("verb", before_condition)
            or says("assigns", before_condition)
            or (names_incident(before_condition.partition(" ")[2]) and not mentions(text, self._lexicon))
        ):
            return None
        parsed = parse(text, self._slot, self._lexicon)
        return (
            parsed if any(each.word for each in parsed.entries) and not find_level(text, in_sentence=True)[0] else None
        )

    def _is_heading(self, text: str, is_list_item: bool) -> bool:
        length = len(words(re.sub(r"\(.*?\)", "", text)))
        if (
            length > _LONGEST_HEADING
            or says("verb", text)
            or mentions(text, self._lexicon)
            or (text.endswith(".") and length > 4)
        ):
            return False
        if length > 4 and text.endswith(":") and pattern(r"\b(?=\w+s\b)(?:{assigning_verb}|{same_as})").search(text):
            return False
        return not (is_list_item and not read_title(text, self._lexicon).facets) and not pattern(
            r"(?:{notify}|{activate}|{transfer})\b"
        ).match(text)

    def _heading(self, passage: Passage, text: str, depth: int, *, with_units: bool = False) -> None:
        """With `with_units`, the heading is a label on the line of its units."""
        header = read_header(text.rstrip(": "), self._lexicon)
        title = read_title(text, self._lexicon)
        self._in_list = False
        self.heads_list = passage if says("list_heading", text) or says("roster_heading", text) else None
        if says("list_heading", text) and not says("further_alarms", text) and len(words(text)) < 6:
            self._list_heading = passage
        elif (
            header.plain
            and header.purpose == "units"
            and not header.level
            and not title.standing
            and (
                header.directs
                or header.slot.role
                or header.slot.outside
                or (header.slot.condition and self._outline.is_spent)
                or (header.slot.kinds and self._lexicon.tokenize(text)[0].plural)
            )
        ):
            self._slot = replace(header.slot, counts=False)
            self._reading.use(passage, "header")
        elif not title.facets and (is_just("sub_label", text) or (says("own", text) and header.plain)):
            self._slot = Slot()
        elif (
            pattern(r"(?:{condition}|at|in|on)\b").match(text)
            and self._outline.is_spent
            and not title.level
            and (not title.incident or says("firm_condition", text) or says("says_additional", text))
        ):
            self._slot = Slot(condition=pattern(r"[\s,]*\b(?:add|also send|send)\W*$").sub("", flat(text)).rstrip(":"))
        elif self._is_agency(text, title):
            self._slot = replace(self._slot, agency=flat(text).rstrip(":"))
        else:
            self._enter(passage, text, title, depth, with_units)

    def _is_agency(self, text: str, title: Title) -> bool:
        under_level = self._outline.title.level is not None and text.rstrip().endswith(":")
        return (
            under_level
            and not title.facets
            and self._lexicon.is_name(text)
            and not is_just("section_label", text)
            and len(words(text)) < 4
            and bool(title.department or self._slot.agency or not self._outline.is_spent)
        )

    def _enter(self, passage: Passage, text: str, title: Title, depth: int, with_units: bool) -> None:
        self._slot, self._pending = Slot(), None
        if pattern(
            r"(?:\w+ )?(?:packages|add[- ]?ons|task forces|special requests)\b.*|.*\b(?:packages|add-ons)\W*"
        ).fullmatch(flat(text)):
            self._adds_packages, title = not pattern(r"\b(?:assignments|responses)\b").search(text), Title()
        elif self._adds_packages and with_units and not title.level and not title.incident:
            title = Title(package=title.package or flat(text).rstrip(":"))
        elif not title.package and (title.facets or self._outline.is_spent):
            self._adds_packages = False
        if title.facets:
            self._reading.use(passage, "level" if title.level else "title")
        if title.facets and title.incident and (with_units or self._outline.is_spent):
            title = replace(
                title, incident=read_title(text, self._lexicon, heads_units=True).incident or title.incident
            )
        self._outline.enter(
            title,
            passage,
            depth,
            closes=not text.rstrip().endswith(":")
            or bool(depth)
            or with_units
            or not self._outline.is_spent
            or len(words(text)) < 4,
        )
        if (
            not title.facets
            and not title.department
            and not is_just("section_label", text)
            and len(words(text))
            <= (5 if self._outline.title.level or text.endswith(":") and not with_units else _LONGEST_LABEL)
        ):
            self._pending = (text, passage, depth)
        self._sentences.lead_in = None

    def _name_pending(self) -> None:
        """Units have followed a heading, so that the heading is their incident's name."""
        if self._pending:
            text, passage, depth = self._pending
            title = (
                Title(package=flat(text).rstrip(":"))
                if self._adds_packages
                else read_title(text, self._lexicon, heads_units=True)
            )
            if title.facets and not says("off_topic", text):
                self._outline.enter(title, passage, depth)
                self._reading.use(passage, "incident")
            self._sentences.off_topic = says("off_topic", text)
        self._pending = None

    def _labelled(self, passage: Passage, label: str, body: str, depth: int) -> bool:
        """Reads "label: body". Returns False if the line is something else that has a colon or a dash in it."""
        lexicon = self._lexicon
        label = label.strip("* ")
        if len(words(label)) > _LONGEST_LABEL or says("verb", label) or not words(label):
            return False
        if pattern(r"to|from|cc|date|by|approved(?: by)?|author|signed").fullmatch(label):
            return True
        inner = _LABEL.fullmatch(body)
        has_units = bool(mentions(body, lexicon)) or says("same_as", body) or says("transfer", body)
        bare = None if has_units else self._bare_units(label, body)
        if bare:
            self._heading(passage, label, depth, with_units=True)
            self._units(passage, bare)
            return True
        if (
            inner
            and has_units
            and not mentions(inner["label"], lexicon)
            and read_title(inner["label"], lexicon).facets
            and not says("verb", inner["label"])
            and not says("same_as", inner["label"])
        ):
            label, body = f"{label} - {inner['label']}", inner["body"]
        title, header = read_title(label, lexicon), read_header(label, lexicon)
        other_types = {kind.type for token in lexicon.tokenize(body) for kind in token.meanings} - {
            kind.type for kind in header.slot.kinds
        }
        part_of_list = (
            header.plain
            and header.purpose == "units"
            and not header.level
            and header.slot != Slot()
            and not (header.slot.kinds and other_types and not header.directs and not header.slot.due)
        )
        if (
            says("list_heading", label)
            and not says("further_alarms", label)
            and not (has_units and not re.search(r"[a-z] [A-Z]", body))
        ):
            return self.directory.add_to_list(passage, body, passage, self._kinds(label), [])
        if part_of_list or (header.plain and header.directs):
            slot = replace(
                header.slot,
                counts=bool(re.fullmatch(r"\d(?!\d|\W+\d).*", body)) and not lexicon.lists_companies,
                agency=self._slot.agency,
            )
            parsed = parse(body, slot, lexicon)
            if self.is_sentence(body) or not (parsed.entries or parsed.transfer or is_just("nothing", body)):
                return False
            self._units(passage, parsed, slot)
            return True
        if not has_units and not title.level and lexicon.response_in(body) and len(words(body)) < _LONGEST_LABEL:
            self._heading(passage, label, depth, with_units=True)
            self._units(passage, parse(body, Slot(may_refer=True), lexicon))
            return True
        if mentions(label, lexicon) or label.strip().isdigit() or label.casefold() in ("one", "two", "three"):
            return False
        if not has_units and not (
            title.level
            or is_just("section_label", label)
            or is_just("sub_label", label)
            or (len(words(body)) > _LONGEST_HEADING // 2 and body.rstrip().endswith("."))
        ):
            return False
        if pattern(r"re|subject|title|topic").fullmatch(label):
            self._outline.enter(replace(read_title(body, lexicon), level=None), passage, closes=False)
            return True
        if (
            title.level
            and not has_units
            and not self._as_list(body, stands_out=False)
            and self._is_heading(body, False)
        ):
            return False
        agency = (
            has_units
            and not title.facets
            and self._outline.title.level
            and not is_just("sub_label", label)
            and self._is_agency(label + ":", title)
        )
        if not is_just("section_label", label):
            self._heading(passage, label + (":" if agency else ""), depth, with_units=has_units)
        self._in_list = has_units
        self._pending = self._pending if has_units else None
        self._rest_of_line(passage, body, lists=has_units or bool(title.level and not title.hints))
        self._slot = Slot() if self._slot.condition or self._slot.agency else self._slot
        return True

    def _bare_units(self, label: str, body: str) -> Parsed | None:
        """Units with no counts or numbers, after a label that plainly names a level or an incident."""
        title = read_title(label, self._lexicon)
        if not (title.incident or (title.level and not title.hints)) or says(
            "verb", phrase("firm_condition").split(body)[0]
        ):
            return None
        parsed = parse(body, Slot(), self._lexicon)
        is_heading = (
            names_incident(body)
            and len(parsed.entries) < 2
            and any(token.kind == "word" for token in self._lexicon.tokenize(body))
        )
        return parsed if any(each.word for each in parsed.entries) and not (parsed.strays or is_heading) else None

    def _rest_of_line(self, passage: Passage, body: str, *, lists: bool = True) -> None:
        for part in sentences(body, self._lexicon):
            parsed = self._as_list(part, stands_out=False) if lists else None
            self._units(passage, parsed) if parsed else self._sentence(passage, part)

    def _body(self, passage: Passage, text: str) -> None:
        parts = sentences(text, self._lexicon)
        if len(parts) > 1:
            return self._rest_of_line(passage, text)
        return self._sentence(passage, text)

    def _sentence(self, passage: Passage, text: str) -> None:
        block = self._outline.block
        if self._pending and self._sentences.leaves_card_open(text):
            self._name_pending()
        slot = self._sentences.read(passage, text, self._slot)
        self._pending = None if self._outline.is_spent and self._outline.block != block else self._pending
        if slot is not None:
            self._slot, self._pending, self._in_list = slot, None, True

    def _units(self, passage: Passage, parsed: Parsed, slot: Slot | None = None) -> None:
        self._sentences.off_topic &= self._in_list
        self._name_pending()
        self._in_list = True
        if self._sentences.off_topic:
            return self._reading.set_aside(passage, "remark")
        statement = self._sentences.statement(passage)
        adds = pattern(r"\W*(?:add|plus|\+)").match(parsed.text) or pattern(
            r"\b(?:additional|more|further|extra)\b"
        ).search(parsed.text)
        statement.stated_as = statement.stated_as or (
            "total" if says("says_total", parsed.text) else "additions" if adds and statement.level else None
        )
        self._calls.add(statement, passage, parsed, slot or self._slot)
        return self._outline.spend()

    def banner(self, cell: Passage, last: Statement, *, between_levels: bool) -> None:
        """A row across a table of levels: another level, a rule for all of them, or something to do at the one above."""
        if self._calls.footnotes.of(cell) or cell in self._lexicon.key_passages:
            return self.passage(cell)
        text = self._reading.text(cell)
        level, rest = find_level(text)
        if (
            level
            and not rest.partition(" | ")[0].strip(' *“"')
            and (mentions(text, self._lexicon) or level.onward or pattern(r"\W*[:–—-]").match(rest.partition(" | ")[2]))
        ):
            last = replace(
                Statement(last.scope, level, self._reading.source(cell), last.block, True), standing=last.standing
            )
            self._reading.statements.append(last)
            text = rest.partition(" | ")[2].lstrip(" :–—-")
        elif not between_levels or (
            pattern(r"\W*(?:notes?|information|if)\b").match(text) and mentions(text, self._lexicon)
        ):
            return self.passage(cell)
        return self.remark_cell(cell, text, last, Slot(prose=True), assigns=bool(level))

    def remark_cell(self, cell: Passage, text: str, statement: Statement, slot: Slot, *, assigns: bool = False) -> None:
        """Sentences in a cell are about the cell's own card and level."""
        for line in re.split(r"\n(?![a-z])", text):
            for part in sentences(line.replace("\n", WRAP), self._lexicon):
                self._sentences.read_into(statement, cell, part, slot, assigns=assigns)

    def label_remark(self, cell: Passage, text: str, statement: Statement) -> None:
        source = self._reading.source(cell)
        for part in filter(words, re.split(r";|\n(?=[A-Z\d].* .* )", text)):
            kind = next((kind for kind in ("recall", "notify", "activate") if says(kind, part)), None)
            if kind:
                statement.actions.append(Action(kind=kind, text=flat(part), source=source))  # type: ignore[arg-type]
            else:
                statement.notes.append(Note(text=flat(part), source=source))


def _leads_list(passage: Passage, following: Passage | None) -> bool:
    if not isinstance(passage, Paragraph) or not isinstance(following, Paragraph):
        return False
    return following.kind == "item" and (passage.kind != "item" or following.depth > passage.depth)
