"""One document while it is read: what has been found so far, and what became of each passage."""

from itertools import count, takewhile
from typing import Literal

from runcard.ingest.document import Cell, Document, Paragraph, Passage, Place, Table
from runcard.normalize.findings import IGNORE, Findings, open_ids
from runcard.normalize.phrases.lexicon import Lexicon
from runcard.normalize.phrases.tokens import MARKS, flat
from runcard.normalize.statements import Phone, Statement
from runcard.schema.card import Note, PickList
from runcard.schema.finding import AS_READ
from runcard.schema.names import fold
from runcard.schema.plan import Crew, RosterUnit, Signal
from runcard.schema.policy import ResponsePolicy
from runcard.schema.profile import Profile
from runcard.schema.source import Account, Source

Status = Literal["used", "set_aside", "unread"]
Where = tuple[str, str, str]
"""A cell's row label, column header and card id. They are empty where there are none."""

NOWHERE: Where = ("", "", "")
_REWORDED_BY_ANSWERS = ("unclear-entry", "uncertain-scan", "unread-text", "missing-note")
_MOST_FOLLOW_UPS = 5
_LEAST_CONFIDENCE = 0.9
_SHORTEST_DISTINCT_TEXT = 4


class Reading:
    def __init__(self, document: Document, profile: Profile, findings: Findings) -> None:
        self.document, self.profile, self.findings = document, profile, findings
        self.passages: list[Passage] = [
            passage for block in document.blocks for passage in (block.cells if isinstance(block, Table) else [block])
        ]
        names = [name for entry in profile.agency for name in (entry.name, *entry.aliases)]
        self.lexicon = Lexicon(self.passages, profile.words, names)
        self.statements: list[Statement] = []
        self.pick_lists: list[PickList] = []
        self.roster: list[RosterUnit] = []
        self.crews: list[Crew] = []
        self.signals: list[Signal] = []
        self.notes: list[Note] = []
        self.phones: list[Phone] = []
        self.policy = ResponsePolicy()
        self.departments: list[str] = []
        """Names that its titles give the department, the surest first."""
        self.owners: list[str] = []
        """Names that lead its titles."""
        self.stated_as: str | None = None
        """What it says of all its levels: total, additions or cumulative."""
        self.cover_moves_up: Source | None = None
        """Where it says that cover goes to the scene at each next alarm."""
        self.used_entries: set[int] = set()
        """The identities of the profile's entries that matched something."""
        self.blocks = count(1)
        self._sources: dict[Passage, Source] = {}
        self._accounts: dict[int, tuple[Status, str]] = {}
        self._reworded: dict[Passage, str] = {}

    def source(self, passage: Passage) -> Source:
        if passage not in self._sources:
            self._sources[passage] = self.source_at(passage.place, passage.text)
        return self._sources[passage]

    def sources(self) -> list[Source]:
        return list(self._sources.values())

    def source_at(self, place: Place, text: str = "") -> Source:
        page, line, sheet, table, row, col, paragraph, box = place
        return Source(
            file=self.document.name,
            page=page,
            line=line,
            sheet=sheet,
            table=table,
            row=row,
            col=col,
            paragraph=paragraph,
            box=box,
            text=text,
        )

    def text(self, passage: Passage, where: Where = NOWHERE) -> str:
        """The passage's words, or those that the profile gives in their place."""
        printed = self.lexicon.text_of(passage)
        wording = self._answer(passage, where) if self.profile.answer else None
        for entry in self.profile.cell:
            limits = zip((entry.row, entry.column, entry.card), where, strict=True)
            if _same(entry.text, printed) and all(_is_at(limit, place) for limit, place in limits):
                self.used_entries.add(id(entry))
                wording = entry.read_as
        if wording is None:
            return printed
        self._reworded[passage] = wording
        if wording.casefold() == IGNORE:
            self.set_aside(passage, "remark")
            return ""
        marks = [] if MARKS.search(wording) else MARKS.findall(printed)
        return " ".join([wording, *marks])

    def opening_texts(self, longest: int) -> list[str]:
        """The short passages before the first level or assignment."""

        def is_opening(passage: Passage) -> bool:
            return self._reason(passage) not in ("assignment", "level", "incident")

        return [each.text for each in takewhile(is_opening, self.passages) if len(each.text) <= longest]

    def header_text(self, passage: Passage) -> str:
        text = self.text(passage)
        for entry in self.profile.column:
            if _same(entry.header, text):
                self.used_entries.add(id(entry))
                return entry.read_as
        answer = self.findings.answer_to("unclear-column", [text]) if self.profile.answer else None
        if answer and answer.casefold() != AS_READ:
            self.findings.add(
                "unclear-column",
                f'The header "{flat(text)}" is read as the profile says.',
                self.source(passage),
                about=[text],
            )
            return answer
        return text

    def ask(
        self,
        code: str,
        passage: Passage,
        message: str,
        *,
        where: Where = NOWHERE,
        candidates: list[str] | None = None,
        affects_all: bool = False,
    ) -> list[str]:
        """Raises a question about a passage, and returns its id if it is open."""
        about = _about(passage, where)
        if passage in self._reworded:
            message = f'The profile reads "{flat(passage.text)}" as "{self._reworded[passage]}". {message}'
            about.append(self._reworded[passage])
        finding = self.findings.add(
            code, message, self.source(passage), about=about, candidates=candidates or [], affects_all=affects_all
        )
        return open_ids(finding)

    def scan_questions(self, passage: Passage, where: Where = NOWHERE) -> list[str]:
        if passage in self._reworded:
            return []
        if isinstance(passage, Cell) and passage.illegible:
            self.account(passage, "unread", "illegible")
            return self.ask("uncertain-scan", passage, "This cell has ink that could not be read.", where=where)
        doubtful = [line.text for line in passage.lines if line.confidence < _LEAST_CONFIDENCE]
        if not doubtful:
            return []
        return self.ask("uncertain-scan", passage, f'"{" / ".join(doubtful)}" may be misread.', where=where)

    def account(self, passage: Passage | Source, status: Status, reason: str, *, final: bool = False) -> None:
        """An assignment outranks other uses, and a use outranks being set aside, unless this one is final."""
        key = id(passage if isinstance(passage, Source) else self.source(passage))
        if final or key not in self._accounts or _rank(status, reason) > _rank(*self._accounts[key]):
            self._accounts[key] = (status, reason)

    def use(self, passage: Passage, reason: str) -> None:
        self.account(passage, "used", reason)

    def set_aside(self, passage: Passage, reason: str) -> None:
        self.account(passage, "set_aside", reason)

    def is_accounted(self, passage: Passage) -> bool:
        return passage in self._sources and id(self._sources[passage]) in self._accounts

    def accounts(self) -> list[Account]:
        accounts, legends = [], self.lexicon.legends
        for passage in self.passages:
            if not (passage.lines or passage.struck or passage in self._sources):
                continue
            if passage in legends.passages or passage in legends.cells:
                self.use(passage, "key")
            elif passage in legends.remarks:
                self.account(passage, "used", "key", final=self._reason(passage) != "assignment")
            if not self.is_accounted(passage):
                if passage.struck and not passage.lines:
                    self.set_aside(passage, "struck out")
                elif passage.lines and (isinstance(passage, Cell) or self._names_units(passage)):
                    furniture = isinstance(passage, Paragraph) and passage.kind == "furniture"
                    self.set_aside(passage, "furniture" if furniture else "remark")
                else:
                    continue
            source = self._sources[passage]
            status, reason = self._accounts[id(source)]
            accounts.append(Account(source=source, status=status, reason=reason, read_as=self._reworded.get(passage)))
        return accounts

    def _reason(self, passage: Passage) -> str | None:
        return self._accounts[id(self.source(passage))][1] if self.is_accounted(passage) else None

    def _names_units(self, passage: Passage) -> bool:
        return self.lexicon.tokenize.has_unit_word(passage.text)

    def _answer(self, passage: Passage, where: Where) -> str | None:
        """An answer that is itself unclear raises a further question, and the answer to that is the one to use."""
        wording = None
        for _ in range(_MOST_FOLLOW_UPS):
            answer = self._answer_about(passage, [*_about(passage, where), *filter(None, [wording])])
            if answer is None:
                break
            wording = answer
        return wording

    def _answer_about(self, passage: Passage, about: list[str]) -> str | None:
        for code in _REWORDED_BY_ANSWERS:
            answer = self.findings.answer_to(code, about)
            if answer and answer.casefold() != AS_READ:
                message = f'"{flat(passage.text)}" is read as the profile says.'
                self.findings.add(code, message, self.source(passage), about=about)
                return answer
        return None


def _about(passage: Passage, where: Where) -> list[str]:
    """A question is tied to its words. Words as short as "1" need their row and column too."""
    distinct = len(flat(passage.text)) >= _SHORTEST_DISTINCT_TEXT or not isinstance(passage, Cell)
    return [passage.text] if distinct else [passage.text, *where]


def _is_at(limit: str | None, place: str) -> bool:
    """A header of several tiers is named by all of them, or by one."""
    return not limit or fold(limit) in map(fold, [place, *place.split(" | ")])


def _same(one: str, other: str) -> bool:
    return "".join(one.casefold().split()) == "".join(other.casefold().split())


def _rank(status: Status, reason: str) -> int:
    return ("set_aside", "used", "unread").index(status) * 2 + (reason == "assignment")
