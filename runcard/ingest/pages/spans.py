"""From the rules of a grid to its cells and their spans. pdfplumber finds the cells, once every space is closed."""

import sys
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from importlib import import_module
from importlib.util import find_spec
from itertools import groupby, pairwise
from types import ModuleType

from runcard.ingest.pages.grid import Slot

Drawn = Sequence[Sequence[bool]]
"""For each line of division, whether it is drawn between each pair of crossing lines."""


def slots_between(walls: Drawn, floors: Drawn) -> Iterator[Slot]:
    """A missing outer border is taken as drawn."""
    rows, cols = len(floors) - 1, len(walls) - 1
    by_row = [(True, *drawn[1:-1], True) for drawn in zip(*walls, strict=True)]
    border = (True,) * cols
    closed = [border, *(_closed(floors[row], by_row[row - 1], by_row[row]) for row in range(1, rows)), border]
    # pdfplumber's time grows with the square of the crossings, so it gets one band of rows at a time.
    for top, bottom in pairwise(row for row, floor in enumerate(closed) if floor == border):
        if bottom - top == 1:
            sides = [col for col, drawn in enumerate(by_row[top]) if drawn]
            yield from [Slot(top, left, 1, right - left) for left, right in pairwise(sides)]
            continue
        band = _cells(tuple(zip(*by_row[top:bottom], strict=True)), tuple(closed[top : bottom + 1]))
        for row, col, below, right in band:
            yield Slot(top + row, col, below - row, right - col)


def _closed(floor: Sequence[bool], above: Sequence[bool], below: Sequence[bool]) -> tuple[bool, ...]:
    """Where any rule starts or stops, carry the floor on to the walls that pass through. An L gives two cells."""
    if all(floor):
        return tuple(floor)
    through = [col for col, drawn in enumerate(above) if drawn and below[col]]
    closed: list[bool] = []
    for left, right in pairwise(through):
        closed += [any(floor[left:right]) or above[left:right] != below[left:right]] * (right - left)
    return tuple(closed)


@lru_cache(maxsize=256)
def _cells(walls: Drawn, floors: Drawn) -> list[tuple[int, int, int, int]]:
    """Each cell's top, left, bottom and right, as numbers of lines."""
    table = _pdfplumber_table()
    edges = [{"orientation": "v", "x0": x, "x1": x, "top": a, "bottom": b} for x, a, b in _stretches(walls)]
    edges += [{"orientation": "h", "x0": a, "x1": b, "top": y, "bottom": y} for y, a, b in _stretches(floors)]
    cells = table.intersections_to_cells(table.edges_to_intersections(edges, 0, 0))
    return sorted((int(top), int(left), int(bottom), int(right)) for left, top, right, bottom in cells)


@cache
def _pdfplumber_table() -> ModuleType:
    """`pdfplumber.table` alone. Importing it by that name would also load a PDF parser and its ciphers."""
    package, spec = ModuleType("_pdfplumber_parts"), find_spec("pdfplumber")
    package.__path__ = list((spec and spec.submodule_search_locations) or ())
    sys.modules[package.__name__] = package
    return import_module(f"{package.__name__}.table")


def _stretches(lines: Drawn) -> Iterator[tuple[int, int, int]]:
    for position, line in enumerate(lines):
        start = 0
        for drawn, parts in groupby(line):
            end = start + len(list(parts))
            if drawn:
                yield position, start, end
            start = end
