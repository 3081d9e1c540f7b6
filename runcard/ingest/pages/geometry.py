"""What is drawn on a page, from a text PDF or a scan. Points, from the top left of the upright page."""

from dataclasses import dataclass, field


@dataclass(slots=True)
class Word:
    text: str
    left: float
    top: float
    right: float
    bottom: float
    bold: bool = False
    color: str | None = None
    confidence: float = 1.0


@dataclass(slots=True)
class Rect:
    """A rule when it is thin; otherwise a shaded area, or ink that gave no text."""

    left: float
    top: float
    right: float
    bottom: float


@dataclass(slots=True)
class Page:
    number: int
    width: float
    height: float
    words: list[Word] = field(default_factory=list)
    rules: list[Rect] = field(default_factory=list)
    shades: list[Rect] = field(default_factory=list)
    unread_ink: list[Rect] = field(default_factory=list)
    scanned: bool = False
