"""Tab grids whose tabs an editor or a mail program turned to spaces, so that their columns do not line up."""

import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from runcard.ingest.budget import Budget
from runcard.ingest.flow.notices import uncertain
from runcard.ingest.flow.wording import is_count
from runcard.ingest.text.delimited import gather, is_grid, is_item, misplaced
from runcard.ingest.text.rows import Grid, Row, to_table
from runcard.ingest.text.separators import Record

SAMPLE_LINES = 40
FEWEST_GAPS = 3

_GAP = re.compile(r" {2,}")
_ELEMENT = re.compile(r"<([pbi])\b[^<>]*>(?:(?!</?\1\b).)*+</\1>", re.IGNORECASE)


def untabbed_grid(lines: list[str], start: int, budget: Budget) -> Grid | None:
    sample: list[str] = []
    for line in lines[start : start + SAMPLE_LINES]:
        if not line.strip() and len(sample) > 2:
            break
        if "  " in line:
            sample.append(_masked(line))
    if len(sample) < 2 or _lines_up(sample):
        return None
    for size in (8, 4, 3, 2):
        if _has_even_gaps(sample, size):
            rows, end = gather(lines, start, partial(_record, lines, partial(_at_even_gaps, size)))
            return Grid(start, end, to_table(rows, budget), misplaced(rows)) if is_grid(rows) else None
    for size in (8, 4):
        if _keeps_to_stops(sample, size):
            rows, end = gather(lines, start, partial(_record, lines, partial(_at_stops, size)))
            if not is_grid(rows):
                return None
            doubtful = _restore_narrow_tabs(rows, lines, size)
            cause = "had its tabs turned to spaces, and one of them cannot be told from a space between words"
            notices = [uncertain(cause, lines[row.index], row.index + 1) for row in doubtful]
            return Grid(start, end, to_table(rows, budget), notices + misplaced(rows))
    return None


def _masked(line: str) -> str:
    """Spaces inside an HTML element were never tabs."""
    return _ELEMENT.sub(lambda found: "x" * len(found[0]), line) if "<" in line else line


def _lines_up(sample: list[str]) -> bool:
    """Whether every cell starts under one of the fullest line's, and stops short of the next."""
    starts = [{gap.end() for gap in _GAP.finditer(line.rstrip())} for line in sample]
    fullest = max(starts, key=len)
    crossed = any(line[at - 1 : at].strip() for line in sample for at in fullest)
    return all(found <= fullest for found in starts) and not crossed


def _has_even_gaps(sample: list[str], size: int) -> bool:
    """Whether each tab became `size` spaces. A cell may have a space of its own at one end, or two inside."""
    gaps = [len(gap) for line in sample for gap in _GAP.findall(line) if len(gap) >= size]
    even = sum(gap % size == 0 for gap in gaps)
    needed = len(gaps) if size < 4 else 0.85 * len(gaps)
    narrow = sum(2 < len(gap) < size for line in sample for gap in _GAP.findall(line))
    single = gaps.count(size) * (2 if size < 4 else 5) >= len(gaps)
    return even >= max(needed, FEWEST_GAPS * (2 if size < 4 else 1)) and single and not narrow


def _keeps_to_stops(sample: list[str], size: int) -> bool:
    ends = [gap.end() for line in sample for gap in _GAP.finditer(line) if len(gap[0]) > 2 or gap.end() % size == 0]
    return len(ends) >= FEWEST_GAPS and all(end % size == 0 for end in ends)


def _at_even_gaps(size: int, gap: re.Match[str]) -> int:
    return len(gap[0]) // size


def _at_stops(size: int, gap: re.Match[str]) -> int:
    return gap.end() // size - gap.start() // size if gap.end() % size < 2 else 0


def _record(lines: list[str], tabs_in: Callable[[re.Match[str]], int], index: int) -> Record | None:
    line = lines[index]
    fields, position = [], 0
    for gap in _GAP.finditer(_masked(line)):
        if tabs := tabs_in(gap):
            fields += [line[position : gap.start()], *[""] * (tabs - 1)]
            position = gap.end()
    fields.append(line[position:])
    return Record(index, index + 1, fields) if len(fields) > 1 and not is_item(fields) else None


def _restore_narrow_tabs(rows: list[Row], lines: list[str], size: int) -> list[Row]:
    """A tab just before a tab stop became one space. Put back those that are certain, and return the rows in doubt."""
    options = {row.index: _narrow_gaps(lines[row.index], size) for row in rows}
    padded = any(lines[index].endswith("  ") for index in options)
    width = max(len(row.texts) for row in rows)
    full = [row for row in rows if len(row.texts) == width]
    known = len(full) > 1 or not options[full[0].index]
    doubtful = []
    for row in rows:
        gaps, line = options.get(row.index, []), lines[row.index]
        missing = width - len(row.texts)
        is_header = row is rows[0] and not any(map(is_count, row.texts))
        likely = [at for at in gaps if _ends_cell(line, at) and not (is_header and line[at + 1 :])]
        if not gaps or (not likely and (len(row.texts) == 1 or (not missing and known))):
            continue
        # Where empty cells at the end were kept, the width tells how many tabs are missing.
        chosen = gaps if padded and missing == len(gaps) else likely
        row.texts = _split_also(line, size, chosen)
        if not (padded and known and missing == len(chosen)):
            doubtful.append(row)
    # A doubt in the header is one about every row, and cells with double spaces of their own cannot be told apart.
    double_spaced = any("  " in _masked(text.strip()) for row in rows for text in row.texts)
    return rows if double_spaced or (doubtful and doubtful[0] is rows[0]) else doubtful


def _narrow_gaps(line: str, size: int) -> list[int]:
    masked = f"x{_masked(line)}x"
    return [at for at in range(size - 1, len(line), size) if re.fullmatch(r"\S \S", masked[at : at + 3])]


def _ends_cell(line: str, at: int) -> bool:
    """Whether a space ends the line, or stands between a paragraph or a lone count and what is next to it."""
    before, after = _GAP.split(line[max(0, at - 8) : at])[-1], _GAP.split(line[at + 1 : at + 9])[0]
    if not after or before.endswith("</p>") != after.startswith("<p"):
        return True
    return is_count(after) or (is_count(before) and not after[:1].isalpha())


def _split_also(line: str, size: int, narrow: list[int]) -> list[str]:
    fields: list[str] = []
    for left, right in pairwise([-1, *narrow, len(line)]):
        # Each piece starts at a tab stop, so its gaps fall as they did in the whole line.
        piece = line[left + 1 : right]
        record = _record([piece], partial(_at_stops, size), 0)
        fields += record.fields if record else [piece]
    return fields
