"""Rules and the outlines of shading as straight edges, grouped into the frames that they form."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from operator import attrgetter

from runcard.ingest.pages.geometry import Page, Rect, bounds

# Distances are in points.
SNAP = 3.0
"""Parallel rules this close are one rule, drawn double or a little off."""
DOT_GAP = 4.0
DOT = 3.6
SHORTEST = 5.0
REACH = 3.0
"""A rule that stops this short of another still meets it."""

_AT = attrgetter("at")


@dataclass(slots=True, eq=False)
class Edge:
    at: float
    start: float
    end: float


@dataclass(slots=True)
class Frame:
    """Edges that meet."""

    level: list[Edge]
    upright: list[Edge]

    @property
    def box(self) -> Rect:
        return bounds(
            [Rect(edge.start, edge.at, edge.end, edge.at) for edge in self.level]
            + [Rect(edge.at, edge.start, edge.at, edge.end) for edge in self.upright]
        )


def page_edges(page: Page) -> Frame:
    level, upright = [], []
    for rule in page.rules:
        width, height = rule.right - rule.left, rule.bottom - rule.top
        if width >= height or height <= DOT:
            level.append(Edge((rule.top + rule.bottom) / 2, rule.left, rule.right))
        if width < height or width <= DOT:
            upright.append(Edge((rule.left + rule.right) / 2, rule.top, rule.bottom))
    ruled = Frame(_joined(level), _joined(upright))
    shades = [shade for shade in page.shades if _shades_cells(shade, ruled, page)]
    if not shades:
        return ruled
    level = [Edge(at, shade.left, shade.right) for shade in shades for at in (shade.top, shade.bottom)]
    upright = [Edge(at, shade.top, shade.bottom) for shade in shades for at in (shade.left, shade.right)]
    return Frame(_joined(ruled.level + level), _joined(ruled.upright + upright))


def _shades_cells(shade: Rect, ruled: Frame, page: Page) -> bool:
    """Among ruled columns, shading runs from rule to rule; anything else there is a highlight."""
    if shade.width * shade.height > 0.8 * page.width * page.height:
        return False
    y = shade.y
    beside = [edge.at for edge in ruled.upright if edge.start < y < edge.end]
    if not beside:
        return True
    return all(
        not beside[0] < side < beside[-1] or any(abs(side - edge.at) <= SNAP for edge in ruled.upright)
        for side in (shade.left, shade.right)
    )


def _joined(edges: list[Edge]) -> list[Edge]:
    """Make one edge of the pieces, dots and doubles that lie along one line. The result is in order of position."""
    edges.sort(key=_AT)
    # Dots go first, along their exact line, or those of a crossing rule would drag this one sideways.
    return _along([edge for edge in _along(edges, SNAP / 6) if edge.end - edge.start >= SHORTEST], SNAP)


def _along(edges: list[Edge], snap: float) -> list[Edge]:
    lanes: list[list[Edge]] = []
    for edge in edges:
        if lanes and edge.at - lanes[-1][-1].at <= snap and edge.at - lanes[-1][0].at <= 2 * snap:
            lanes[-1].append(edge)
        else:
            lanes.append([edge])
    joined: list[Edge] = []
    for lane in lanes:
        lane.sort(key=attrgetter("start"))
        current, longest = Edge(lane[0].at, lane[0].start, lane[0].end), 0.0
        joined.append(current)
        for edge in lane:
            if edge.start > current.end + DOT_GAP:
                current, longest = Edge(edge.at, edge.start, edge.end), 0.0
                joined.append(current)
            if edge.end > current.end:
                current.end = edge.end
            if edge.end - edge.start > longest:
                current.at, longest = edge.at, edge.end - edge.start
    return sorted(joined, key=_AT)


def frames(edges: Frame) -> list[Frame]:
    """Group the edges that meet, directly or through others."""
    xs = [edge.at for edge in edges.upright]
    meets: dict[Edge, list[Edge]] = {edge: [] for edge in edges.level + edges.upright}
    for edge in edges.level:
        for other in edges.upright[bisect_left(xs, edge.start - REACH) : bisect_right(xs, edge.end + REACH)]:
            if other.start - REACH <= edge.at <= other.end + REACH:
                meets[edge].append(other)
                meets[other].append(edge)
    level = set(edges.level)
    seen: set[Edge] = set()
    found = []
    for first in edges.level:
        if first in seen or not meets[first]:
            continue
        group = [first]
        seen.add(first)
        for edge in group:
            fresh = [other for other in meets[edge] if other not in seen]
            seen.update(fresh)
            group += fresh
        found.append(Frame([edge for edge in group if edge in level], [edge for edge in group if edge not in level]))
    return found
