"""What is drawn on a page, from a text PDF or a scan. Points, from the top left of the upright page."""

from collections.abc import Iterable
from dataclasses import dataclass, field


@dataclass(slots=True)
class Rect:
    """A rule when it is thin; otherwise a shaded area, or ink that gave no text."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom

    def encloses(self, other: "Rect", slack: float) -> bool:
        return (
            self.left - slack <= other.left
            and other.right <= self.right + slack
            and self.top - slack <= other.top
            and other.bottom <= self.bottom + slack
        )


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
    attached: bool = False
    """It carries on the word before it, in another style."""
    run: int = 0
    """Words that were typed one after another share a number; 0 where that is not known."""
    turn: int = 0
    """1 for text that reads upward, 2 for upside down, 3 for downward."""
    clip: Rect | None = None
    """The window through which it shows, where that cuts its line off."""
    struck: bool = False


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
    watermarks: list[Word] = field(default_factory=list)
    figures: list[Rect] = field(default_factory=list)
    """Curves and slanted lines, which tell a chart from a table."""


def bounds(items: Iterable[Rect | Word]) -> Rect:
    first, *others = items
    left, top, right, bottom = first.left, first.top, first.right, first.bottom
    for item in others:  # Several times as fast as min and max.
        left = item.left if item.left < left else left
        top = item.top if item.top < top else top
        right = item.right if item.right > right else right
        bottom = item.bottom if item.bottom > bottom else bottom
    return Rect(left, top, right, bottom)


def overlap_across(a: Rect | Word, b: Rect | Word) -> float:
    """The width that two boxes share; negative for a gap."""
    return min(a.right, b.right) - max(a.left, b.left)


def overlap_down(a: Rect | Word, b: Rect | Word) -> float:
    """The height that two boxes share; negative for a gap."""
    return min(a.bottom, b.bottom) - max(a.top, b.top)
