"""A review on disk: copies of the documents, the profile, and the steps that can be undone."""

import hashlib
import re
from contextlib import suppress
from pathlib import Path

from pydantic import Field, ValidationError

from runcard.errors import RuncardError
from runcard.files import decode_text, read_bytes, write_atomic
from runcard.profile.edit import save_profile, starter_text
from runcard.schema.source import Record

UNDO_STEPS = 50
_STORED_NAME = r"^[0-9a-f]{16}-[A-Za-z0-9_.]{0,60}$"


class Stored(Record):
    id: str = Field(pattern=_STORED_NAME, description="Names the document in this API.")
    name: str = Field(description="Its file name, as the plan's sources give it.")
    earlier: "Stored | None" = Field(default=None, description="The revision that it replaced.")

    @classmethod
    def of(cls, name: str, data: bytes) -> "Stored":
        """The id is also the copy's file name, so it takes nothing from `name` that could lead out of the folder."""
        name = "".join(filter(str.isprintable, re.split(r"[/\\]", name)[-1])).strip() or "document"
        plain = re.sub(r"[^A-Za-z0-9.]+", "_", name)[-60:].rstrip(".")
        return cls(id=f"{_digest(name.encode() + data)}-{plain}", name=name)

    def alone(self) -> "Stored":
        """Without its own earlier revision: only one is kept."""
        return Stored(id=self.id, name=self.name)


class State(Record):
    """All that a plan is made from."""

    documents: list[Stored]
    profile: str

    @property
    def version(self) -> str:
        return _digest(self.model_dump_json().encode())

    @property
    def all_documents(self) -> list[Stored]:
        return [*self.documents, *(each.earlier for each in self.documents if each.earlier)]


class Step(Record):
    label: str
    before: State


class _Index(Record):
    documents: list[Stored] = Field([], description="The documents under review.")
    steps: list[Step] = Field([], description="What can be undone, oldest first.")
    version: str = Field("", description="That of the state after the last step.")


class Folder:
    def __init__(self, path: Path, profile: Path | None = None) -> None:
        self.path = path.absolute()
        self.profile = (profile or path / "profile.toml").absolute()
        self._index = self.path / "review.json"
        self._copies = self.path / "documents"

    def read(self) -> tuple[State, list[Step]]:
        try:
            index = _Index.model_validate_json(read_bytes(self._index)) if self._index.exists() else _Index()
        except ValidationError:
            raise RuncardError(f"{self._index}: this is not a runcard review. Move it, or use --folder.") from None
        text = decode_text(read_bytes(self.profile)) if self.profile.exists() else starter_text()
        state = State(documents=index.documents, profile=text)
        # Undoing past an edit made in another program would lose that edit.
        return state, index.steps if index.version == state.version else []

    def write(self, state: State, steps: list[Step]) -> None:
        if state.profile != self.read()[0].profile:
            save_profile(self.profile, state.profile)
        index = _Index(documents=state.documents, steps=steps[-UNDO_STEPS:], version=state.version)
        write_atomic(self._index, index.model_dump_json(indent=1))

    def copy_of(self, document: Stored) -> Path:
        return self._copies / document.id

    def keep(self, document: Stored, data: bytes) -> None:
        write_atomic(self.copy_of(document), data)

    def tidy(self) -> None:
        """Deletes the copies that neither the review nor an undo needs."""
        state, steps = self.read()
        needed = {each.id for kept in (state, *(step.before for step in steps)) for each in kept.all_documents}
        for path in self._copies.glob("*"):
            if re.fullmatch(_STORED_NAME, path.name) and path.name not in needed:
                with suppress(OSError):
                    path.unlink()


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]
