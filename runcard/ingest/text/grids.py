"""Find the grids among lines of text. A kind of grid is one function and an entry in `_FINDERS`."""

import re
from collections.abc import Callable, Iterator
from itertools import groupby

from runcard.ingest.budget import Budget
from runcard.ingest.document import Notice, Paragraph, Place, Table
from runcard.ingest.flow.runs import Spaced
from runcard.ingest.text.aligned import aligned_grid
from runcard.ingest.text.delimited import delimited_grid
from runcard.ingest.text.rows import Grid
from runcard.ingest.text.ruled import ruled_grid
from runcard.ingest.text.stacked import stacked_grid


def _html_table(lines: list[str], start: int, budget: Budget) -> Grid | None:
    """Markdown has no merged cells, so converters write such tables as HTML."""
    if not re.match(r"\s*<table\b", lines[start], re.IGNORECASE):
        return None
    from runcard.ingest.html import html_blocks

    end, depth = start, 0
    while end < len(lines) and (depth > 0 or end == start):
        depth += lines[end].lower().count("<table") - lines[end].lower().count("</table")
        end += 1
    notices: list[Notice] = []
    return Grid(start, end, html_blocks("\n".join(lines[start:end]), budget, notices), notices)


_FINDERS: list[Callable[[list[str], int, Budget], Grid | None]] = [
    _html_table,
    ruled_grid,
    delimited_grid,
    aligned_grid,
    stacked_grid,
]


def find_grids(lines: list[str], budget: Budget) -> Iterator[Grid]:
    # A finder that turned some lines down is not asked about them again, which keeps the time linear.
    resume = [0] * len(_FINDERS)
    end = 0
    for index, line in enumerate(lines):
        if index < end or not line.strip():
            continue
        for number, finder in enumerate(_FINDERS):
            grid = finder(lines, index, budget) if index >= resume[number] else None
            if grid and grid.blocks:
                yield grid
                end = grid.end
                break
            if grid:
                resume[number] = grid.end


def with_typed_grids(blocks: list[Paragraph | Table], budget: Budget, notices: list[Notice]) -> list[Paragraph | Table]:
    """Turn the paragraphs of a Word file or a web page that were lined up with tabs or spaces into Tables."""
    result: list[Paragraph | Table] = []
    for is_prose, group in groupby(blocks, key=lambda block: isinstance(block, Paragraph) and not block.marker):
        run = list(group)
        position = 0
        if is_prose and sum(isinstance(block, Spaced) for block in run) > 1:
            lines = [_as_typed(block) for block in run if isinstance(block, Paragraph)]
            for grid in find_grids(lines, budget):
                result += run[position : grid.start] + without_lines(grid.blocks)
                notices += (notice._replace(place=Place()) for notice in grid.notices)
                position = grid.end
        result += run[position:]
    return result


def _as_typed(paragraph: Paragraph) -> str:
    if isinstance(paragraph, Spaced):
        return paragraph.typed
    heading = "# " if paragraph.kind == "heading" and paragraph.depth else ""
    return heading + paragraph.text + (f"<s>{paragraph.struck}</s>" if paragraph.struck else "")


def without_lines(blocks: list[Paragraph | Table]) -> list[Paragraph | Table]:
    """Drop line numbers that count from the start of an excerpt, and would mislead."""
    for block in blocks:
        for passage in block.cells if isinstance(block, Table) else [block]:
            passage.place = Place()
    return blocks
