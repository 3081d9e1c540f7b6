"""Grids whose cells are divided by runs of spaces: lined up by hand, or tabs that an editor turned to spaces."""

import re
from itertools import pairwise

from runcard.ingest.budget import Budget
from runcard.ingest.flow.notices import uncertain
from runcard.ingest.flow.wording import MARKER, is_count
from runcard.ingest.text.columns import Chunk, SpacedLine, by_position
from runcard.ingest.text.rows import Grid, Row, fold_wrapped, is_list, looks_like_header, to_table
from runcard.ingest.text.untabbed import untabbed_grid

LONGEST_INTERRUPTION = 4
"""Lines at the margin, without a gap in them, between two rows of one grid."""

# Two spaces after a full stop end a sentence, and any number after a list's marker indent its text.
_CHUNK = re.compile(r"\S+(?:(?: |(?<=[a-z]{3}[.?!])  (?=[A-Z][a-z]* ))\S+)*")
_ITEM = re.compile(rf"\s*{MARKER}\s+")
_RULE = re.compile(r"[-=_─═ ]*")


def aligned_grid(lines: list[str], start: int, budget: Budget) -> Grid | None:
    if "  " not in lines[start].strip() and not (lines[start].endswith("    ") or _heads_counts(lines, start)):
        return None
    if grid := untabbed_grid(lines, start, budget):
        return grid
    spaced, end = _gather(lines, start)
    divided = [line for line in spaced if len(line.chunks) > 1]
    if len(divided) < 2 or is_list([[chunk.text for chunk in line.chunks] for line in divided]):
        return Grid(start, end, [])
    if _is_title(*spaced[:2]):
        return Grid(start, start + 1, [])
    rows, doubtful = by_position(spaced)
    if doubtful and len({len(line.chunks) for line in divided}) == 1 and not _is_justified(divided):
        # Nothing lines up, but every row has all its cells.
        rows, doubtful = [Row(line.index, [chunk.text for chunk in line.chunks]) for line in spaced], []
    has_counts = sum(any(is_count(chunk.text) for chunk in line.chunks[1:]) for line in divided) * 2 >= len(divided)
    if (len(doubtful) * 3 > len(divided) or _is_justified(divided)) and not has_counts:
        return Grid(start, end, [])
    notices = [uncertain("does not line up with the columns", lines[index], index + 1) for index in doubtful]
    return Grid(start, end, to_table(fold_wrapped(rows), budget), notices)


def _heads_counts(lines: list[str], index: int) -> bool:
    """A header whose names are only one space apart, known by the counts that stand under its words."""
    below = [line for line in lines[index + 1 : index + 3] if not _is_rule(line)][:1]
    if not below or "  " not in below[0] or len(lines[index].split()) < 3 or re.search(r"[\d,.:]", lines[index]):
        return False
    counts = _split(below[0], index).chunks[1:]
    return len(counts) > 1 and all(is_count(c.text) and lines[index][c.start : c.end].strip() for c in counts)


def _split(line: str, index: int) -> SpacedLine:
    chunks = [Chunk(found.start(), found.end(), found[0]) for found in _CHUNK.finditer(line.expandtabs())]
    if len(chunks) == 2 and _ITEM.fullmatch(line[: chunks[1].start]) and not is_count(chunks[1].text):
        chunks = [Chunk(chunks[0].start, chunks[1].end, line.strip())]
    return SpacedLine(index, chunks)


def _is_rule(line: str) -> bool:
    return bool(_RULE.fullmatch(line) and re.search(r"\S{3}", line))


def _gather(lines: list[str], start: int) -> tuple[list[SpacedLine], int]:
    taken = [_split(lines[start], start)]
    if len(taken[0].chunks) < 2 and not _heads_counts(lines, start):
        return [], start + 1
    end = start + 1
    waiting: list[SpacedLine] = []
    blank = False
    for index in range(start + 1, len(lines)):
        line = _split(lines[index], index)
        if _is_rule(lines[index]):
            end = index + 1 if end == index else end
        elif not line.chunks:
            blank = True
        elif "|" in lines[index] or lines[index].startswith("#"):
            break
        elif len(line.chunks) > 1 or (not blank and _is_inside(line, taken, waiting)):
            if (blank or waiting) and not _resumes(taken, waiting, line, blank):
                break
            taken += [*waiting, line]
            end, waiting, blank = index + 1, [], False
        else:
            waiting.append(line)
        if index - end >= LONGEST_INTERRUPTION:
            break
    return taken, end


def _is_inside(line: SpacedLine, taken: list[SpacedLine], waiting: list[SpacedLine]) -> bool:
    """Whether a line with one piece of text is the rest of a cell above."""
    chunk = line.chunks[0]
    above = next((row.chunks for row in reversed(taken[-20:]) if len(row.chunks) > 1), [])
    if waiting or not above:
        return False
    return chunk.start > above[0].end or (
        chunk.end < above[1].start and (chunk.text[0].islower() or chunk.text[0] == "(")
    )


def _resumes(taken: list[SpacedLine], titles: list[SpacedLine], line: SpacedLine, blank: bool) -> bool:
    """Whether a row that follows an empty line or a title belongs to the grid so far."""
    texts = [chunk.text for chunk in line.chunks]
    top = [row for row in taken[:3] if len(row.chunks) > 1]
    if not top or (titles and texts[1:] == [chunk.text for chunk in top[0].chunks[1:]] and not is_count(texts[-1])):
        return False
    if blank and (len(titles) > 1 or (texts[0].endswith(":") and line.chunks[0].end > top[0].chunks[1].start)):
        return False
    fits = not by_position([*top, line])[1] and len(line.chunks) <= max(len(row.chunks) for row in top)
    if looks_like_header(texts):
        starts, heads = ({chunk.start for chunk in each.chunks} for each in (line, top[0]))
        return (starts == heads or (starts < heads and len(starts) > 2)) and not (blank and titles)
    return fits or (len(taken) > 1 and not titles and any(map(is_count, texts[1:])))


def _is_title(line: SpacedLine, below: SpacedLine) -> bool:
    """A line with a wide gap in it, above a header that needs no second line."""
    flush = line.chunks[0].start == below.chunks[0].start
    return flush and len(line.chunks) == 2 < len(below.chunks) - 1 and looks_like_header([c.text for c in below.chunks])


def _is_justified(divided: list[SpacedLine]) -> bool:
    """Prose with stray or padding spaces: its gaps are narrow, and no two lines have them in the same places."""
    gaps = [b.start - a.end for line in divided for a, b in pairwise(line.chunks)]
    starts = [{chunk.start for chunk in line.chunks[1:]} for line in divided]
    regular = len(divided) > 2 and len({len(line.chunks) for line in divided}) == 1 and len(starts[0]) > 1
    return max(gaps) <= 3 and not set.intersection(*starts) and not regular
