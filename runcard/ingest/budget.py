"""The limits on a document's size, checked while it is read so that a refusal comes early."""

from dataclasses import dataclass

from runcard.errors import RuncardError
from runcard.limits import (
    MAX_CELLS,
    MAX_GRID_POSITIONS,
    MAX_NESTING,
    MAX_PASSAGE_CHARACTERS,
    MAX_SPAN,
    MAX_TEXT_BYTES,
    MEGABYTE,
)

TOO_DEEP = f"its elements are nested more than {MAX_NESTING} deep. Save it again, or as a PDF."


@dataclass(slots=True)
class Budget:
    """What one document has used so far."""

    passages: int = 0
    positions: int = 0
    characters: int = 0

    def add_passages(self, count: int = 1) -> None:
        self.passages += count
        if self.passages > MAX_CELLS:
            raise RuncardError(f"the file has more than {MAX_CELLS:,} cells and paragraphs. Split it.")

    def add_grid(self, rows: int, columns: int) -> None:
        self.positions += rows * columns
        if self.positions > MAX_GRID_POSITIONS:
            raise RuncardError(
                f"the tables cover more than {MAX_GRID_POSITIONS:,} rows times columns. "
                "Delete any stray cell far from the rest, or split the file."
            )

    def add_text(self, characters: int) -> None:
        """For workbooks, which store a text once however many cells show it."""
        self.characters += characters
        check_text_size(self.characters)


def check_text_size(size: int) -> None:
    if size > MAX_TEXT_BYTES:
        raise RuncardError(f"the file has more than {MAX_TEXT_BYTES // MEGABYTE} MB of text. Split it.")


def check_length(characters: int) -> None:
    if characters > MAX_PASSAGE_CHARACTERS:
        raise RuncardError(f"a line, cell or paragraph has more than {MAX_PASSAGE_CHARACTERS:,} characters.")


def check_span(span: int) -> int:
    if span > MAX_SPAN:
        raise RuncardError(f"a merged cell covers more than {MAX_SPAN:,} rows or columns. Unmerge it.")
    return span


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise RuncardError(TOO_DEEP)
