"""Where a table without rules starts and ends among the lines of a page."""

from collections.abc import Iterator
from itertools import pairwise

from runcard.ingest.pages.columns import Phrases
from runcard.ingest.pages.edges import Edge
from runcard.ingest.pages.geometry import Rect, bounds, overlap_across
from runcard.ingest.pages.lines import CAPTION, TextLine, leading
from runcard.ingest.pages.rows import LOOSEST_WRAP

WIDEST_LEADING = 3.6
TALLEST_ROW = 7.0
"""Between rows that line up column for column, as on a form with room to write."""
LOOSEST_STACK = 2.0
"""Between names that stand one under another in a cell."""
MOST_LONE_LINES = 6
PROSE_WORDS = 6
HEADING_SIZE = 1.15
FULL_WIDTH = 0.8
"""The share of a table's width that a rule between rows covers."""


def tabular_stretches(rows: list[Phrases], rules: list[Edge]) -> Iterator[list[Phrases]]:
    """Runs of lines that have gaps in them, with the short lines that belong among them."""
    floor = start = 0
    while start < len(rows):
        if not _is_tabular(rows[start]):
            start += 1
            continue
        end = _reach_down(rows, start)
        if sum(len(row) > 1 for row in rows[start:end]) > 1:
            while start > floor and _heads(rows[start - 1], rows[start:end], rules):
                start -= 1
            yield rows[start:end]
            floor = end
        start = end


def _is_tabular(row: Phrases) -> bool:
    if len(row) < 2 or CAPTION.match(row[0].text):
        return False
    # Justified prose has even gaps between all its words.
    gaps = [after.left - before.right for before, after in pairwise(row)]
    stretched = max(gaps) < 1.6 * row[0].height and sum(phrase.text[0].islower() for phrase in row) > len(row) / 2
    return not stretched


def _reach_down(rows: list[Phrases], start: int) -> int:
    end = start + 1
    tabular = [rows[start]]
    for index in range(start + 1, len(rows)):
        row = rows[index]
        lead = leading(rows[index - 1][0], row[0])
        lines_up = len(row) > 2 and len(tabular) > 1 and all(_in_column(phrase, tabular) for phrase in row)
        if lead > (TALLEST_ROW if lines_up and row[0].bold <= tabular[-1][0].bold else WIDEST_LEADING):
            break
        if index - end >= MOST_LONE_LINES or CAPTION.match(row[0].text):
            break
        if _is_tabular(row):
            if lead > LOOSEST_WRAP and len(tabular) > 2 and _disagrees(row, tabular[-3:]):
                break
            if (
                (index > end and _follows_title(row, tabular))
                or _starts_table(row, tabular)
                or _under_title_block(row, tabular)
            ):
                break
            tabular.append(row)
            end = index + 1
            continue
        text = bounds(row)
        recent = tabular[-4:]
        crosses = any(sum(overlap_across(text, phrase) > 0 for phrase in other) > 1 for other in recent)
        box = bounds(phrase for other in recent for phrase in other)
        if crosses and text.width > box.width / 2 and (len(row[0].words) >= PROSE_WORDS or len(tabular) < 2):
            break
        if lead > LOOSEST_WRAP and row[0].height > HEADING_SIZE * max(other[0].height for other in recent):
            break
        if crosses and len(row[0].words) > 3 and row[0].text.endswith(":"):
            break
        inside = text.left > recent[-1][0].right or row[0].text[0].islower()
        is_stacked = lead < LOOSEST_STACK and text.left > rows[start][0].right and _in_column(row[0], recent)
        wraps = (inside and lead < LOOSEST_WRAP) or is_stacked
        if end == index and not crosses and (wraps or _is_bare_label(row[0], rows[index - 2 : index], lead)):
            end = index + 1
    return end


def _follows_title(row: Phrases, above: list[Phrases]) -> bool:
    """Whether the row under a lone line starts another table: it has other columns, or gives the heads again."""
    texts = [phrase.text for phrase in row]
    repeats = any(texts == [phrase.text for phrase in other] for other in above[:2])
    return len(above) > 2 and (repeats or not any(_in_column(phrase, above) for phrase in row[1:]))


def _in_column(phrase: TextLine, rows: list[Phrases]) -> bool:
    """Whether a phrase shares its left edge, its middle or its right edge with one above."""
    return any(
        min(abs(phrase.left - other.left), abs(phrase.x - other.x), abs(phrase.right - other.right)) < phrase.height / 3
        for row in rows[-MOST_LONE_LINES:]
        for other in row
    )


def _is_bare_label(line: TextLine, above: list[Phrases], lead: float) -> bool:
    """Whether a line is one more row, with nothing beside its label: set like the two above it, and no note."""
    if len(above) < 2 or ":" in line.text or line.text.endswith("."):
        return False
    first, second = above[0][0], above[1][0]
    alike = abs(line.left - second.left) + abs(line.height - second.height) < 0.5 and line.bold == second.bold
    return alike and abs(lead - leading(first, second)) < 0.05


def _starts_table(row: Phrases, above: list[Phrases]) -> bool:
    """Whether a line is a row of bold heads, under paragraphs that only have a word hanging beside them."""
    return (
        len(row) > 2
        and all(phrase.bold for phrase in row)
        and all(len(other) == 2 and not other[1].bold and other[0].left < row[0].right for other in above)
    )


def _under_title_block(row: Phrases, above: list[Phrases]) -> bool:
    """Whether a line of many columns follows a few lines that start at its margin and run across its gaps."""
    if len(row) < max(map(len, above)) + 2 or len(above) > MOST_LONE_LINES:
        return False
    across = sum(other[0].left < row[0].right and row[1].left < other[0].right for other in above)
    return 2 * across >= len(above)


def _disagrees(row: Phrases, above: list[Phrases]) -> bool:
    """Whether a line runs across most of the gaps above it."""
    gaps = [(before.right, after.left) for other in above for before, after in pairwise(other)]
    return sum(any(p.left < low and high < p.right for p in row) for low, high in gaps) > 0.6 * len(gaps)


def _heads(row: Phrases, block: list[Phrases], rules: list[Edge]) -> bool:
    """Whether a line with no gaps is the top of the column heads under it."""
    line, below = bounds(row), block[0][0]
    box = bounds(phrase for other in block for phrase in other)
    if leading(row[0], below) > 2 or CAPTION.match(row[0].text) or ruled_between(row[0], below, box, rules):
        return False
    labels = [other[0].right for other in block if len(other) > 1 and other[0].left < box.left + box.width / 8]
    return (
        bool(labels)
        and min(labels) < line.left
        and line.right < box.right + below.height
        and line.left > max(labels) - below.height
    )


def ruled_between(above: Rect, below: Rect, box: Rect, rules: list[Edge]) -> bool:
    drawn = sum(
        max(0, min(rule.end, box.right) - max(rule.start, box.left)) for rule in rules if above.y < rule.at < below.y
    )
    return drawn > FULL_WIDTH * box.width and any(
        above.y < rule.at < below.y and rule.start < box.left + below.height < rule.end for rule in rules
    )
