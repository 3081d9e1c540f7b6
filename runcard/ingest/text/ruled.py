"""Grids drawn with characters: Markdown's pipe tables, and boxes of +---+ or line-drawing characters."""

import re
from itertools import pairwise

from runcard.ingest.budget import Budget
from runcard.ingest.document import Notice
from runcard.ingest.flow.notices import uncertain
from runcard.ingest.flow.wording import is_count, is_unfinished, starts_lower
from runcard.ingest.text.rows import Grid, Row, fold_wrapped, looks_like_header, to_table

_AS_ASCII = {
    **dict.fromkeys(range(0x250C, 0x254C), "+"),
    **dict.fromkeys(range(0x2552, 0x2571), "+"),
    **dict.fromkeys(map(ord, "│┃║¦"), "|"),
    **dict.fromkeys(map(ord, "─━═"), "-"),
}
_RULE = re.compile(r"[-=+|:_ ]*")
_BAR = re.compile(r"(?<!\\)\|")
_DASHES = re.compile(r"\+[-=:]{2,}\+")


def ruled_grid(lines: list[str], start: int, budget: Budget) -> Grid | None:
    drawn: list[str] = []
    for index in range(start, len(lines)):
        line = lines[index].rstrip() if lines[index].isascii() else lines[index].translate(_AS_ASCII).rstrip()
        if "\t" in line.strip() and not line.lstrip().startswith("|"):
            break
        if not (_BAR.search(line) or (_is_rule(line) and (drawn or "+" in line)) or _is_gap(lines, index, drawn)):
            break
        drawn.append(line)
    if not drawn:
        return None
    end = start + len(drawn)
    content = [line for line in drawn if line and not _is_rule(line)]
    if len(content) < 2 and not (content and len(drawn) > 1):
        return Grid(start, end, [])
    if all(len(_fields(line)) == 1 for line in content):
        # A box around a title or a notice. Its words are read as prose.
        lines[start:end] = ["" if _is_rule(line) else line.strip("| ") for line in drawn]
        return Grid(start, end, [])
    edges = _edges(drawn)
    if edges:
        return Grid(start, end, to_table(_boxed_rows(drawn, start, edges), budget, spans_known=True))
    rows, notices = _piped_rows(drawn, start)
    return Grid(start, end, to_table(rows, budget), notices)


def _is_rule(line: str) -> bool:
    """A row of cells that each hold one dash is no rule."""
    return bool(_RULE.fullmatch(line) and re.search(r"[-=_]{3}|:-|-:|[|+]-+[|+]", line))


def _is_gap(lines: list[str], index: int, drawn: list[str]) -> bool:
    """An empty line between two rows of one table, as opposed to one before the next table's header."""
    following = lines[index + 1 : index + 5]
    if lines[index].strip() or not drawn or not following or not _BAR.search(following[0]):
        return False
    if len(drawn) == 1 or _is_rule(following[0]):
        return _is_rule(following[0]) and "+" not in following[0]
    next_header = any(map(_is_rule, [line for line in following[1:3] if line.strip()][:1]))
    return not next_header and following[0].count("|") == drawn[-1].count("|")


def _fields(line: str) -> list[str]:
    inner = line.strip().removeprefix("|")
    return [text.strip() for text in _BAR.split(inner if inner.endswith("\\|") else inner.removesuffix("|"))]


def _edges(drawn: list[str]) -> list[int]:
    """Where the upright rules stand, if the box is closed and every line keeps to them."""
    rules = [line for line in drawn if _DASHES.search(line)]
    edges = sorted({found.start() for line in rules for found in re.finditer(r"(?<=[-=])\+|\+(?=[-=:])", line)})
    known = set(edges)
    for line in drawn:
        bars = {found.start() for found in _BAR.finditer(line)}
        if not edges or len(line) != edges[-1] + 1 or line[edges[0]] not in "|+" or not bars <= known:
            return []
    return edges


def _boxed_rows(drawn: list[str], start: int, edges: list[int]) -> list[Row]:
    bands: list[list[Row]] = [[]]
    open_below: list[set[int]] = [set()]
    for index, line in enumerate(drawn, start):
        row = _cut(line, index, edges)
        if not _DASHES.search(line):
            bands[-1].append(row)
        elif bands[-1]:
            ruled = {col for col, (left, right) in enumerate(pairwise(edges)) if _is_dashes(line[left + 1 : right])}
            open_below[-1] = set(range(len(edges) - 1)) - ruled
            if open_below[-1]:
                bands[-1][-1].absorb(["" if col in ruled else text for col, text in enumerate(row.texts)])
            bands.append([])
            open_below.append(set())
    rows: list[Row] = []
    owners: dict[int, Row] = {}
    for band, still_open in zip(_band_rows([band for band in bands if band]), open_below, strict=False):
        for col, owner in owners.items():
            owner.absorb([""] * col + [band[0].texts[col]])
            down, across = owner.spans.get(col, (1, 1))
            owner.spans[col] = (down + 1, across)
            band[0].texts[col] = ""
            band[0].spans.pop(col, None)
        rows += band
        inside = {col + n for col, (_, across) in band[-1].spans.items() for n in range(1, across)}
        inside |= {col + n for col, owner in owners.items() for n in range(1, owner.spans[col][1])}
        owners = {col: owners.get(col, band[-1]) for col in still_open - inside}
    return rows


def _is_dashes(text: str) -> bool:
    return not text.strip("-=:")


def _cut(line: str, index: int, edges: list[int]) -> Row:
    row = Row(index, [""] * (len(edges) - 1))
    corner = "|+" if _DASHES.search(line) else "|"
    bars = [col for col, edge in enumerate(edges) if line[edge] in corner]
    for left, right in pairwise(bars):
        row.texts[left] = line[edges[left] + 1 : edges[right]].strip()
        if right - left > 1:
            row.spans[left] = (1, right - left)
    return row


def _band_rows(bands: list[list[Row]]) -> list[list[Row]]:
    """The lines between two rules are one row, unless the rules only mark off the header or sections."""
    result = []
    for number, band in enumerate(bands):
        is_header = number == 0 and len(bands) > 1 and len({len(row.spans) for row in band}) == 1
        if (is_header and not _has_records(band)) or (len(bands) > 2 and not _has_records(band)):
            for row in band[1:]:
                band[0].absorb(row.texts)
            result.append(band[:1])
        else:
            result.append(fold_wrapped(band))
    return result


def _has_records(band: list[Row]) -> bool:
    """Whether several lines each have a label and values of their own."""
    labelled = [
        row
        for above, row in pairwise(band)
        if row.texts[0]
        and row.filled[1:]
        and not starts_lower(row.texts[0])
        and not any(map(is_unfinished, above.texts))
    ]
    counted = any(is_count(text) for row in labelled for text in row.texts[1:])
    return (
        (counted and any(map(is_count, band[0].texts[1:])))
        or len(labelled) > 1
        or any(row.spans != band[0].spans for row in band)
    )


def _piped_rows(drawn: list[str], start: int) -> tuple[list[Row], list[Notice]]:
    bands: list[list[Row]] = [[]]
    bordered = sum(line.lstrip().startswith("|") for line in drawn) * 2 > sum("|" in line for line in drawn)
    for index, line in enumerate(drawn, start):
        if _is_rule(line):
            bands.append([])
        elif line:
            texts = _fields(line) if bordered else [text.strip() for text in _BAR.split(line)]
            bands[-1].append(Row(index, texts))
    bands = [band for band in bands if band]
    is_markdown = len(bands) <= 2 and not any("+" in line for line in drawn if _is_rule(line))
    rows = [row for band in (bands if is_markdown else _band_rows(bands)) for row in band]
    header = next((row for row in rows if len(row.texts) > 1), rows[0])
    if not looks_like_header(header.texts) and not is_markdown:
        return rows, []
    width = len(header.texts)
    # A short row in Markdown lacks its last cells. In a box, there is no telling which it lacks.
    odd = [
        row
        for row in rows
        if row.filled[1:] and (row.filled[-1] >= width or (len(row.texts) < width and not is_markdown))
    ]
    return rows, [uncertain("does not have as many cells as the header", " | ".join(r.texts), r.index + 1) for r in odd]
