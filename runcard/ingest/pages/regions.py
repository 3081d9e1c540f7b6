"""Reading order: a page cut into regions that each read from top to bottom."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from runcard.ingest.pages.columns import phrases_of
from runcard.ingest.pages.geometry import Rect, Word, bounds, overlap_down
from runcard.ingest.pages.grid import Grid
from runcard.ingest.pages.lines import BULLET, TextLine, group_lines

GUTTER_EMS = 0.9
PROSE_LINES = 4
PROSE_WORDS = 4
DEEPEST_CUT = 6
APART_EMS = 2.0


@dataclass(slots=True)
class Region:
    lines: list[TextLine]
    grids: list[Grid]
    whole_width: bool = True


def regions(words: list[Word], grids: list[Grid], depth: int = 0, whole_width: bool = True) -> Iterator[Region]:
    lines = group_lines(words)
    cut = _find_cut(lines, grids) if depth < DEEPEST_CUT else None
    if not cut:
        if lines or grids:
            yield Region(lines, grids, whole_width)
        return

    def part(box: Rect | Word) -> int:
        y = (box.top + box.bottom) / 2
        return 0 if y < cut.top else 3 if y > cut.bottom else 1 if (box.left + box.right) / 2 < cut.left else 2

    for index in range(4):
        inside = [word for word in words if part(word) == index], [grid for grid in grids if part(grid.box) == index]
        yield from regions(*inside, depth + 1, whole_width and index in (0, 3))


def _find_cut(lines: list[TextLine], grids: list[Grid]) -> Rect | None:
    """An upright line with independent things on its two sides."""
    phrases = [phrase for line in lines for phrase in line.phrases(GUTTER_EMS)]
    boxes = [grid.box for grid in grids]
    items: list[Rect] = [*phrases, *boxes]
    if len(items) < 2:
        return None
    whole = bounds(items)
    starts = Counter(round(phrase.left) for phrase in phrases if len(phrase.words) > 1)
    xs = [x - 2.0 for x, count in starts.most_common(8) if count >= 3]
    xs += [x for box in boxes for x in (box.left - 1, box.right + 1)]
    bands = _bands(items)
    for x in sorted(x for x in xs if whole.left + whole.width / 8 < x < whole.right - whole.width / 8):
        for crossed, group in groupby(bands, key=lambda band: any(item.left < x < item.right for item in band)):
            run = [] if crossed else [item for band in _without_outliers(list(group)) for item in band]
            left, right = [item for item in run if item.x < x], [item for item in run if item.x >= x]
            if left and right and _independent(left, right):
                return Rect(x, bounds(run).top, x, _foot(left, right))
    return None


def _without_outliers(bands: list[list[Rect]]) -> list[list[Rect]]:
    """A line far above or below two columns is a header or footer, even if it leaves the gutter clear."""
    for end, inner in ((0, 1), (-1, -2)):
        if len(bands) > 1 and all(isinstance(item, TextLine) for item in bands[end]):
            line = bounds(bands[end])
            if -overlap_down(line, bounds(bands[inner])) > APART_EMS * line.height:
                del bands[end]
    return bands


def _foot(left: list[Rect], right: list[Rect]) -> float:
    """Where the columns end. Text under both of two tables follows both, as does text that was drawn after both."""
    tables = [item for item in left if not isinstance(item, TextLine)]
    if tables:
        return bounds(right + tables).bottom
    last = max((item.words[0].run for item in right if isinstance(item, TextLine)), default=0)
    earlier = [item for item in left if not (isinstance(item, TextLine) and 0 < last < item.words[0].run)]
    return bounds(right + (earlier or left)).bottom


def _bands(items: list[Rect]) -> list[list[Rect]]:
    bands: list[list[Rect]] = []
    bottom = 0.0
    for item in sorted(items, key=lambda item: item.top):
        if not bands or item.top > bottom - 2:
            bands.append([])
        bands[-1].append(item)
        bottom = max(bottom, item.bottom)
    return bands


def _independent(left: list[Rect], right: list[Rect]) -> bool:
    if bounds(left).top >= bounds(right).bottom or bounds(right).top >= bounds(left).bottom:
        return False
    kinds = {_kind(left), _kind(right)}
    if kinds <= {"table", "prose", "list"}:
        return True
    if "prose" in kinds and "columns" in kinds:
        # Prose whose lines share the baselines of the columns beside it is a column of that table.
        baselines = {round(item.bottom) for item in left}, {round(item.bottom) for item in right}
        return len(baselines[0] & baselines[1]) < 0.6 * min(map(len, baselines))
    return False


def _kind(items: list[Rect]) -> str:
    phrases = [item for item in items if isinstance(item, TextLine)]
    if len(phrases) < len(items):
        return "table"
    if sum(phrase.words[0].text in BULLET for phrase in phrases) >= max(2, len(phrases) / 3):
        return "list"
    width = bounds(phrases).width
    running = [phrase for phrase in phrases if len(phrase.words) >= PROSE_WORDS and phrase.width > 0.75 * width]
    if len(running) >= PROSE_LINES and sum(phrase.text[0].islower() for phrase in running) >= len(running) / 3:
        return "prose"
    lines = group_lines([word for phrase in phrases for word in phrase.words])
    return "columns" if sum(len(phrases_of(line)) > 1 for line in lines) >= max(3, len(lines) / 3) else "other"
