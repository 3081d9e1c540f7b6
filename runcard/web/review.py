"""One department's review. A change is tried first, and saved only if it gives a plan."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path

from runcard.errors import RuncardError
from runcard.files import decode_text, read_bytes
from runcard.ingest.document import Document
from runcard.ingest.options import ReadOptions
from runcard.profile import parse_profile
from runcard.profile.edit import set_answer
from runcard.schema.finding import AS_READ
from runcard.schema.plan import Plan
from runcard.schema.profile import Profile
from runcard.web import tasks
from runcard.web.bodies import Correction
from runcard.web.corrections import PLAIN_WORDS, corrected_profile, is_about, wording_of
from runcard.web.folder import Folder, State, Step, Stored
from runcard.web.passages import last_page
from runcard.web.worker import Worker

_PICTURES_KEPT = 64
_WAIT_FOR_TURN_SECONDS = 20


class ConflictError(RuncardError):
    """The review is not in the state that the caller saw."""


class BusyError(RuncardError):
    """Another change is taking a long time."""


class NotFoundError(RuncardError):
    """The review has no such document, page or question."""


@dataclass(frozen=True)
class Snapshot:
    """A state and what was made from it. It has a plan, or a problem, or no documents."""

    state: State
    profile: Profile = field(default_factory=Profile)
    plan: Plan | None = None
    problem: str | None = None

    def need_plan(self) -> Plan:
        if self.plan is None:
            raise RuncardError(self.problem or "There is no plan yet. Add a document first.")
        return self.plan


class Review:
    """Each change takes the `version` that its caller last saw, or None to apply whatever the state."""

    def __init__(self, folder: Folder, options: ReadOptions, reader: Worker, painter: Worker) -> None:
        """Pages are drawn by a worker of their own, so that they still show during a long reading."""
        self.folder = folder
        self.reader = reader
        self._painter = painter
        self._options = options
        self._turn = threading.Lock()
        self._snapshot: Snapshot | None = None
        self._documents: dict[str, Document] = {}
        self._passwords: dict[str, str] = {}
        self._pictures = lru_cache(_PICTURES_KEPT)(self._draw)

    def stop(self) -> None:
        """Abandons the work in hand."""
        self.reader.stop()
        self._painter.stop()

    def current(self) -> Snapshot:
        """Follows the files, so that a profile edited in another program takes effect."""
        snapshot = self._snapshot
        if snapshot and snapshot.plan and snapshot.state == self.folder.read()[0]:
            return snapshot
        with self._turn:
            return self._attempt(self.folder.read()[0])

    def open(self, paths: list[Path]) -> None:
        """Makes these the documents under review, unless the review has them already.

        A file that has changed since it was last opened is the next revision.
        """
        contents = [read_bytes(path) for path in paths]
        documents = [Stored.of(path.name, data) for path, data in zip(paths, contents, strict=True)]
        if len({each.name for each in documents}) < len(documents):
            raise RuncardError("Two of the documents have the same file name. Rename one.")
        with self._changing(None) as state:
            if {each.id for each in documents} <= {each.id for each in state.all_documents}:
                return
            for document, data in zip(documents, contents, strict=True):
                self.folder.keep(document, data)
                if namesake := _named(state.documents, document.name):
                    document.earlier = namesake.earlier if namesake.id == document.id else namesake.alone()
            self._save(f"open {documents[0].name}", state, self._make(_with(state, documents)))

    def add(self, name: str, data: bytes, replaces: str | None, password: str | None, version: str | None) -> None:
        """A document with the name of one under review is its next revision."""
        new = Stored.of(name, data)
        if password:
            self._passwords[new.id] = password
        with self._changing(version) as state:
            namesake = _named(state.documents, new.name)
            old = _find(state.documents, replaces) if replaces else namesake
            if namesake and namesake is not old:
                raise RuncardError(f"{new.name}: another document in this review has that name. Rename the file.")
            documents = [*state.documents, new]
            if old:
                new.earlier = old.earlier if old.id == new.id and not replaces else old.alone()
                documents = [new if each is old else each for each in state.documents]
            self.folder.keep(new, data)
            self._save(f"add {new.name}", state, self._make(_with(state, documents)))

    def remove(self, document_id: str, version: str | None) -> None:
        with self._changing(version) as state:
            gone = _find(state.documents, document_id)
            others = [each for each in state.documents if each is not gone]
            self._save(f"remove {gone.name}", state, self._attempt(_with(state, others)))

    def answer(self, finding_id: str, answer: str, version: str | None) -> None:
        answer = answer.strip()

        def edit(now: Snapshot) -> str:
            plan = now.need_plan()
            findings = [each for each in plan.findings if each.severity == "question" or each.answer]
            question = next((each for each in findings if each.id == finding_id), None)
            if question is None:
                raise NotFoundError(f'There is no question "{finding_id}".')
            rewords = answer not in ("", AS_READ) and PLAIN_WORDS in question.advice
            if rewords and question.source and (unclear := wording_of(question.source, plan)):
                # The doubt is about words from the profile, so those are the ones to change.
                first = next(
                    (each for each in findings if each.answer == unclear and is_about(each, question.source)), None
                )
                if first is None:
                    return self._corrected(now, Correction(source=question.source, read_as=answer))
                question = first
            return set_answer(now.state.profile, question, answer)

        self._edit_profile(f'answer "{answer}"' if answer else "reopen a question", edit, version)

    def correct(self, correction: Correction, version: str | None) -> None:
        label = f'read as "{correction.read_as}"' if correction.read_as.strip() else "remove a correction"
        self._edit_profile(label, lambda now: self._corrected(now, correction), version)

    def replace_profile(self, text: str, version: str | None) -> None:
        self._edit_profile("edit the profile", lambda _: decode_text(text.encode(errors="replace")), version)

    def undo(self, version: str | None) -> None:
        with self._changing(version):
            steps = self.folder.read()[1]
            if not steps:
                raise RuncardError("There is nothing to undo.")
            self.folder.write(steps[-1].before, steps[:-1])

    def earlier_plan(self, now: Snapshot) -> Plan:
        """The plan that the earlier revisions give with today's profile."""
        if not any(each.earlier for each in now.state.documents):
            raise NotFoundError("No document has been replaced by a new revision.")
        return self._make(_with(now.state, [each.earlier or each for each in now.state.documents])).need_plan()

    def document(self, document_id: str) -> Document:
        return self._read(_find(self.folder.read()[0].all_documents, document_id))

    def picture(self, document_id: str, page: int) -> bytes:
        if not 1 <= page <= last_page(self.document(document_id)):
            raise NotFoundError(f"The document has no picture of page {page}.")
        return self._pictures(document_id, page)

    def _corrected(self, now: Snapshot, correction: Correction) -> str:
        def plan_with(text: str) -> Plan:
            return self._make(State(documents=now.state.documents, profile=text)).need_plan()

        documents = [self._read(each) for each in now.state.documents]
        return corrected_profile(correction, now.state.profile, now.need_plan(), documents, plan_with)

    def _draw(self, document_id: str, page: int) -> bytes:
        stored = _find(self.folder.read()[0].all_documents, document_id)
        document, path = self._read(stored), self.folder.copy_of(stored)
        scanned = page in document.scanned_pages
        task = partial(tasks.draw_page, path, document.format == "pdf", page, scanned, self._password(stored))
        return self._painter.run(f"{stored.name}, page {page}", task)

    def _password(self, document: Stored) -> str | None:
        return self._passwords.get(document.id, self._options.password)

    def _read(self, stored: Stored) -> Document:
        document = self._documents.get(stored.id)
        if document is None:
            path = self.folder.copy_of(stored)
            task = partial(tasks.read_document, path, stored.name, self._password(stored), self._options.ocr)
            document = self._documents[stored.id] = self.reader.run(stored.name, task, self._options.progress)
        return document

    def _make(self, state: State) -> Snapshot:
        known = self._snapshot
        if known and known.plan and known.state == state:
            return known
        profile = parse_profile(state.profile, self.folder.profile.name)
        documents = [self._read(each) for each in state.documents]
        subject = ", ".join(document.name for document in documents)
        plan = self.reader.run(subject, partial(tasks.make_plan, documents, profile)) if documents else None
        return Snapshot(state, profile, plan)

    def _attempt(self, state: State) -> Snapshot:
        """For a state that must stand even if it gives no plan."""
        try:
            self._snapshot = self._make(state)
        except RuncardError as error:
            return Snapshot(state, problem=str(error))
        return self._snapshot

    def _edit_profile(self, label: str, edit: Callable[[Snapshot], str], version: str | None) -> None:
        with self._changing(version) as state:
            edited = State(documents=state.documents, profile=edit(self._attempt(state)))
            self._save(label, state, self._make(edited))

    @contextmanager
    def _changing(self, version: str | None) -> Iterator[State]:
        if not self._turn.acquire(timeout=_WAIT_FOR_TURN_SECONDS):
            raise BusyError("Another change is still being read. Try again when it is done.")
        try:
            state = self.folder.read()[0]
            _check_version(version or state.version, state)
            yield state
        finally:
            try:
                self.folder.tidy()
            finally:
                self._turn.release()

    def _save(self, label: str, before: State, after: Snapshot) -> None:
        on_disk, steps = self.folder.read()
        _check_version(before.version, on_disk)  # An editor may have saved the profile during a long reading.
        if after.state != before:
            self.folder.write(after.state, [*steps, Step(label=label, before=before)])
        self._snapshot = after


def _check_version(version: str, state: State) -> None:
    if version != state.version:
        raise ConflictError("The review was changed in another tab or program, so this was not saved. Try it again.")


def _with(state: State, documents: list[Stored]) -> State:
    return State(documents=documents, profile=state.profile)


def _named(documents: list[Stored], name: str) -> Stored | None:
    return next((each for each in documents if each.name == name), None)


def _find(documents: list[Stored], document_id: str) -> Stored:
    for document in documents:
        if document.id == document_id:
            return document
    raise NotFoundError("The review has no such document.")
