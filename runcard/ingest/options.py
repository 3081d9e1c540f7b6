"""What a user can tell the readers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

OcrMode = Literal["auto", "always", "never"]


@dataclass(frozen=True, slots=True)
class ReadOptions:
    password: str | None = None
    ocr: OcrMode = "auto"
    progress: Callable[[int, int], None] | None = None
    """Called with the pages done and the pages in all."""
