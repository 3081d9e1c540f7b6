"""Put the pieces of lined-up text into columns, by where they stand."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass

from runcard.ingest.budget import Budget
from runcard.ingest.flow.wording import is_count
from runcard.ingest.text.rows import Row

HEADER_LINES = 3


@dataclass(frozen=True, slots=True)
class Chunk:
    start: int
    end: int
    text: str


@dataclass(frozen=True, slots=True)
class SpacedLine:
    index: int
    chunks: list[Chunk]


def by_position(lines: list[SpacedLine]) -> tuple[list[Row], list[int]]:
    """The rows, and the indexes of the lines with a piece that does not stand in just one column."""
    anchor = max(lines, key=lambda line: len(line.chunks))
    columns = _columns(anchor, lines)
    Budget().add_grid(len(lines), len(columns))
    starts, ends = [column.start for column in columns], [column.end for column in columns]
    rows, doubtful = [], []
    for line in lines:
        row = Row(line.index, [""] * len(columns))
        sure = True
        for chunk in line.chunks:
            first, last = bisect_right(ends, chunk.start), bisect_left(starts, chunk.end) - 1
            pieces = [chunk.text]
            if first > last:  # It stands in the gap between two columns.
                first = max(0, last)
                sure = sure and _follows_on(chunk, columns, first)
            elif first < last and (len(line.chunks) > 1 or line is lines[0]):
                pieces = _divided(chunk, columns[first : last + 1]) or pieces
                if len(pieces) == 1 and line.index < anchor.index and not _has_counts(line):
                    row.spans[first] = (1, last - first + 1)
                elif len(pieces) == 1:
                    sure = False
            for col, piece in enumerate(pieces, first):
                sure = sure and not row.texts[col]
                row.texts[col] = f"{row.texts[col]} {piece}".strip()
        if not sure and len(line.chunks) == len(columns) and all(is_count(chunk.text) for chunk in line.chunks[1:]):
            row, sure = Row(line.index, [chunk.text for chunk in line.chunks]), True  # A long label pushed them along.
        rows.append(row)
        if not sure:
            doubtful.append(line.index)
    return rows, doubtful


def _has_counts(line: SpacedLine) -> bool:
    return any(is_count(chunk.text) for chunk in line.chunks)


def _columns(anchor: SpacedLine, lines: list[SpacedLine]) -> list[Chunk]:
    """The pieces of the fullest line, and those of the first lines that stand where it has none."""
    columns = list(anchor.chunks)
    labels = min((line.chunks[0] for line in lines if line.chunks[1:]), key=lambda chunk: chunk.start, default=None)
    extra = [piece for chunk in lines[0].chunks for piece in _beyond(chunk, columns, lines[0])]
    for chunk in [*extra, *filter(None, [labels])]:
        at = bisect_right(columns, chunk.start, key=lambda column: column.end)
        if at == len(columns) or columns[at].start >= chunk.end:
            columns.insert(at, chunk)
    # A count is narrower than its column, which the heading above it shows.
    for line in reversed([line for line in lines[:HEADER_LINES] if line.index < anchor.index]):
        for chunk in line.chunks:
            at = bisect_right(columns, chunk.start, key=lambda column: column.end)
            alone = at + 1 == bisect_left(columns, chunk.end, key=lambda column: column.start)
            if alone and is_count(columns[at].text):
                columns[at] = Chunk(min(chunk.start, columns[at].start), max(chunk.end, columns[at].end), chunk.text)
    return columns


def _beyond(chunk: Chunk, columns: list[Chunk], header: SpacedLine) -> list[Chunk]:
    """A header's piece, or its words if they are names that stand one space apart over counts."""
    first = bisect_right(columns, chunk.start, key=lambda column: column.end)
    last = bisect_left(columns, chunk.end, key=lambda column: column.start)
    if sum(is_count(column.text) for column in columns[first:last]) < 2:
        return [chunk]
    words = [Chunk(chunk.start + w.start(), chunk.start + w.end(), w[0]) for w in re.finditer(r"\S+", chunk.text)]
    return [word for word in words if word.start > columns[0].end + 1 or chunk is not header.chunks[0]]


def _follows_on(chunk: Chunk, columns: list[Chunk], col: int) -> bool:
    """Whether a piece in a gap is much nearer to the column on its left than to the next."""
    after = chunk.start - columns[col].end
    return col > 0 and 0 <= after <= 2 and (col + 1 == len(columns) or columns[col + 1].start - chunk.end > after + 2)


def _divided(chunk: Chunk, columns: list[Chunk]) -> list[str]:
    """Cut a piece that covers several columns, if each has words of its own."""
    cuts = [0]
    for column in columns[1:]:
        cut = chunk.text.rfind(" ", 0, column.start - chunk.start + (len(column.text) > 3)) + 1
        word = chunk.text[cut:].split()[0]
        covers = cut + len(word) >= column.end - chunk.start
        if cut <= cuts[-1] or not (cut == column.start - chunk.start or covers):
            return []
        cuts.append(cut)
    return [chunk.text[left:right].strip() for left, right in zip(cuts, [*cuts[1:], len(chunk.text)], strict=True)]
