"""Tables, rows and paragraphs that a page break cut in two."""

import re
from bisect import bisect_right, insort

from runcard.ingest.document import Cell, Paragraph, Table
from runcard.ingest.pages.cells import Row
from runcard.ingest.pages.furniture import mark_furniture
from runcard.ingest.pages.layout import Block, PageTable
from runcard.ingest.pages.lines import MARKER
from runcard.patterns import compiled

SAME_EDGE = 4.0
"""In points."""
PAGE_FOOT = 0.6
"""A table that ends above this share of the page's height was not stopped by the page's end."""
TITLE_BLOCKS = 3
ROWS_COMPARED = 60
"""At each end of the table so far, so that a table of any length is joined in step with its pages."""

_CONTINUED = compiled(r"\(?\b(?:continued|cont'd|cont’d|cont\.)(?: (?:on|from) (?:the )?\w+ page)?\)?", re.IGNORECASE)


def join_pages(pages: list[list[Block]]) -> list[Paragraph | Table]:
    running = mark_furniture(pages)
    joined: list[Block] = []
    last: Block | None = None
    for blocks in pages:
        body = [block for block in blocks if block not in running.tables and not _is_aside(block, blocks)]
        absorbed = body[0] if body and last and _absorb(last, body[0]) else None
        if not absorbed and any(isinstance(block, PageTable) for block in body[:TITLE_BLOCKS]):
            # Each card of a set may have the same title, and it can be all that says what the card is for.
            for title in running.titles.intersection(blocks):
                title.kind = "heading"
        joined += [block for block in blocks if block is not absorbed]
        if not (absorbed and len(body) == 1):
            last = body[-1] if body else None
    return [_table(block) if isinstance(block, PageTable) else block for block in joined]


def _table(block: PageTable) -> Table:
    return Table([cell for row in block.rows for cell in row], spans_known=block.ruled)


def _is_aside(block: Block, page: list[Block]) -> bool:
    """Furniture, or a short note at either end of the page that something continues."""
    if isinstance(block, PageTable):
        return False
    short = len(block.lines) == 1 and len(block.text) < 80
    return block.kind == "furniture" or (
        short and block in page[:3] + page[-3:] and bool(_CONTINUED.search(block.text))
    )


def _absorb(last: Block, first: Block) -> bool:
    if isinstance(last, PageTable) and isinstance(first, PageTable):
        return _join_tables(last, first)
    if isinstance(last, Paragraph) and isinstance(first, Paragraph) and _runs_on(last, first):
        last.lines += [first.lines[0]._replace(follows="soft"), *first.lines[1:]]
        last.struck = f"{last.struck} {first.struck}".strip()
        return True
    return False


def _runs_on(last: Paragraph, first: Paragraph) -> bool:
    if not (last.lines and first.lines) or last.kind == "heading" or first.kind != "text":
        return False
    return (
        first.text[0].islower() and last.text[-1] not in ".:!?" and not MARKER.fullmatch(first.text.split()[0])
    ) or (last.text[-1] == ",")


def _key(row: Row) -> list[str]:
    return ["".join(_CONTINUED.sub("", cell.text).lower().split()).strip("-–—,") for cell in row if cell.lines]


def _label(row: Row) -> str:
    return "".join(_key([cell for cell in row if cell.col == 0]))


def _column_map(last: PageTable, first: PageTable) -> tuple[list[float], list[int], list[int]] | None:
    """The lines of division of both parts together, and where each part's own fall among them."""
    if not (last.ruled and first.ruled):
        return _map_by_text(last, first)
    shift = last.xs[0] - first.xs[0]
    theirs = [x + shift for x in first.xs]
    extra = [x for x in theirs if all(abs(x - own) > SAME_EDGE for own in last.xs)]
    # One part may lack the lines that only the other's rows draw.
    if abs(theirs[-1] - last.xs[-1]) > SAME_EDGE or (extra and len(theirs) - len(extra) < len(last.xs)):
        return None
    if min(len(theirs), len(last.xs)) < 0.7 * max(len(theirs), len(last.xs)):
        return None
    xs = sorted(last.xs + extra)
    nearest = [min(range(len(xs)), key=lambda index: abs(xs[index] - x)) for x in theirs]
    return xs, [xs.index(x) for x in last.xs], nearest


def _map_by_text(last: PageTable, first: PageTable) -> tuple[list[float], list[int], list[int]] | None:
    """Without rules, a column that is empty on one page leaves no trace there."""
    own = list(range(len(last.xs)))
    under = [bisect_right(last.xs[1:-1], x) for x in first.middles]
    if len(set(under)) < len(under) or len(under) < len(own) / 2 or under[0] > 1:
        return None
    return last.xs, own, [*under, under[-1] + 1]


def _join_tables(last: PageTable, first: PageTable) -> bool:
    above, below = last.rows[:ROWS_COMPARED] + last.rows[ROWS_COMPARED:][-ROWS_COMPARED:], first.rows
    repeated = _repeated_rows(above, below)
    columns = _column_map(last, first)
    if not columns and repeated and len(last.xs) == len(first.xs):
        columns = last.xs, list(range(len(last.xs))), list(range(len(last.xs)))
    body = below[repeated:]
    if not columns or not body or (last.bottom < PAGE_FOOT and not repeated) or _starts_over(above, body, repeated):
        return False
    if len(columns[0]) > len(last.xs):
        _move_columns(last, columns[1])
    last.xs = columns[0]
    _move_columns(first, columns[2])
    count = len(last.rows)
    foot = {_lanes(cell): cell for row in above for cell in row if cell.row + cell.rowspan == count}
    taken = {col for lanes in foot for col in lanes}
    fits = all(_lanes(cell) in foot or taken.isdisjoint(_lanes(cell)) for cell in body[0])
    split = fits and _is_rest_of_row(above, body[0], last.open_bottom and first.open_top)
    last.rows += [[] for _ in body[split:]]
    for index, row in enumerate(body):
        for cell in row:
            upper = foot.get(_lanes(cell)) if index == 0 else None
            if upper and (split or (upper.rowspan > 1 and not cell.lines)):
                _append(upper, cell)
                upper.rowspan += cell.rowspan - split
            else:
                cell.row = count + index - split
                insort(last.rows[cell.row], cell, key=lambda each: each.col)
    last.bottom, last.open_bottom = first.bottom, first.open_bottom
    return True


def _lanes(cell: Cell) -> range:
    return range(cell.col, cell.col + cell.colspan)


def _repeated_rows(above: list[Row], below: list[Row]) -> int:
    """How many rows at the top of the second part repeat the head of the first, with or without its title."""
    titles = next((index for index, row in enumerate(above) if len(_key(row)) > 1), 0)
    for start in range(titles + 1):
        count = 0
        for upper, lower in zip(above[start:], below, strict=False):
            if _key(upper) != _key(lower):
                break
            count += 1
        if any(_key(row) for row in below[:count]):
            return count
    return 0


def _starts_over(above: list[Row], body: list[Row], repeated: int) -> bool:
    """Whether the second part is a table of its own: it has a head, or its labels begin again."""
    heads = [_key(row) for row in above[:4] if len(_key(row)) > 1]
    if any(_key(row) in heads for row in body[:4]):
        return True
    earlier = [label for row in above if (label := _label(row))]
    labels = [label for row in body if (label := _label(row))]
    # A column that repeats its values all the way down is no list of levels.
    if len(set(earlier)) > 0.7 * len(earlier) and any(label in earlier for label in labels[:2]):
        return True
    return (
        not repeated
        and _is_bold(body[0])
        and _is_bold(above[0])
        and not any(map(_is_bold, above[-2:]))
        and len(_key(body[0])) > 1
    )


def _is_bold(row: Row) -> bool:
    return any(cell.lines for cell in row) and all(line.bold for cell in row for line in cell.lines)


def _is_rest_of_row(above: list[Row], row: Row, left_open: bool) -> bool:
    """Whether the first row of the second part is the rest of the last row of the first."""
    label = next((cell.text for cell in row if cell.col == 0), "")
    labels = [next((cell.text for cell in earlier if cell.col == 0), "") for earlier in above[1:]]
    if not labels or not labels[-1] or any(cell.colspan > 1 and cell.col == 0 and cell.lines for cell in row):
        return False
    if not label:
        return left_open or sum(map(bool, labels)) > 0.7 * len(labels)
    if label[0].islower() or label[0] == "(":
        return not labels[-1][0].islower()
    # "2nd" at the foot of one page and "Alarm" at the head of the next.
    ending = label.split()
    return any(
        len(words := other.split()) > len(ending) and words[-len(ending) :] == ending for other in labels[:-1]
    ) and not labels[-1].endswith(ending[-1])


def _move_columns(part: PageTable, positions: list[int]) -> None:
    """A ruled cell stretches over the lines that its part lacks. Text without rules covers only what it stands in."""
    for cell in (cell for row in part.rows for cell in row):
        end = positions[cell.col + cell.colspan] if part.ruled else positions[cell.col + cell.colspan - 1] + 1
        cell.col = positions[cell.col]
        cell.colspan = max(1, end - cell.col)


def _append(upper: Cell, lower: Cell) -> None:
    if not upper.lines and lower.lines:
        upper.place = lower.place
    if upper.lines and lower.lines:
        lower.lines[0] = lower.lines[0]._replace(follows="soft")
    upper.lines += lower.lines
    upper.struck = f"{upper.struck} {lower.struck}".strip()
    upper.illegible |= lower.illegible
