"""The headings in force, which say what card and level the next units belong to."""

from dataclasses import dataclass

from runcard.ingest.document import Passage
from runcard.normalize.phrases.titles import Title, names_incident
from runcard.normalize.reading import Reading
from runcard.normalize.statements import Scope, Statement
from runcard.normalize.vocabulary import is_just, says
from runcard.patterns import compiled
from runcard.schema.source import Source


@dataclass(slots=True)
class _Frame:
    title: Title
    depth: int
    source: Source
    has_units: bool = False
    """Whether units were read anywhere under it, if only under a later heading."""
    spent: bool = False
    """Whether units stood directly under it. If none did, the next heading of its kind is its child."""


class Outline:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._frames: list[_Frame] = []
        self._hints: tuple[str, ...] = ()
        self.block = next(reading.blocks)
        self.follows_table = False
        """Whether the last units read stood in a table."""
        self.fresh = False
        """Whether a heading has named a card since units were last read."""

    def enter(self, title: Title, passage: Passage, depth: int = 0, *, closes: bool = True) -> None:
        """`closes` says whether a heading that names no card ends the section before it."""
        reading, frames, before = self._reading, self._frames, self._position()
        source = reading.source(passage)
        if title.department:
            reading.departments.append(title.department)
        if title.owner:
            reading.owners.append(title.owner)
        self._hints = (*title.hints, *self._hints)[:4]
        while depth and frames and (frames[-1].depth >= depth or (not frames[-1].depth and frames[-1].spent)):
            frames.pop()
        if title.facets:
            self._make_room(title, depth)
            frames.append(_Frame(title, depth, source))
            self.fresh |= bool(title.facets & {"incident", "area", "conditions"})
        elif closes:
            while frames and not (depth and frames[-1].depth) and (frames[-1].spent or _is_passing(frames[-1])):
                frames.pop()
        if self._position() != before:
            self.block = next(reading.blocks)

    def _make_room(self, title: Title, depth: int) -> None:
        frames = self._frames
        if frames and frames[-1].title.standing in ("current", "former") and frames[-1].spent:
            frames.pop()
        for index in reversed(range(len(frames))):
            frame = frames[index]
            if not frame.title.facets & title.facets:
                continue
            outranks = bool(depth and frame.depth and frame.depth < depth)
            untouched = not any(each.spent for each in frames[index:]) and "level" not in title.facets
            is_next_box = frame.has_units and all(is_just("area", each.area or "") for each in (frame.title, title))
            if not (outranks or (untouched and not is_next_box)):
                del frames[index:]
            break
        while frames and frames[-1].spent and not (depth and frames[-1].depth):
            names_card = title.facets & {"incident", "area", "standing"} or title.package
            inner = (
                "level" in frames[-1].title.facets
                or "incident" in title.facets
                or "conditions" in frames[-1].title.facets
            )
            if not (names_card and inner):
                break
            frames.pop()

    def with_box(self, title: Title) -> Title:
        """A place that is described just under a box's number is that box."""
        box = self.title
        is_described = title.area and not any(compiled(r"[\w-]*\d\w*").fullmatch(key) for key in title.area_keys)
        if is_described and box.area and self.fresh and not self.is_spent:
            return title._replace(area=box.area, area_keys=(*box.area_keys, *title.area_keys))
        return title

    def leave_area(self) -> None:
        while self.title.area:
            self._frames.pop()

    def drop_levels(self) -> None:
        """A table that labels its own levels has no use for a heading's."""
        for frame in self._frames:
            frame.title = frame.title._replace(level=None)
        self._frames = [frame for frame in self._frames if frame.title.facets]

    def end_superseded(self, text: str) -> None:
        """ "New assignment:" ends the old one, and stays with its card and level."""
        frame = self._frames[-1] if self.is_spent else None
        if frame and frame.title.standing in ("current", "former") and says("from_now", text):
            frame.title, frame.spent = frame.title._replace(standing=None), False
            self.block = next(self._reading.blocks)

    def drop_spent(self) -> None:
        while self._frames and self._frames[-1].spent:
            self._frames.pop()

    def _position(self) -> tuple[object, ...]:
        title = self.title
        return (self.scope.key, title.level and title.level.key, title.package, title.standing)

    @property
    def title(self) -> Title:
        merged = Title()
        for frame in self._frames:
            merged = frame.title.over(merged)
        return merged

    @property
    def scope(self) -> Scope:
        title = self.title
        named = [frame for frame in self._frames if frame.title.facets & {"incident", "area", "conditions"}]
        incidents = [frame.title.incident for frame in self._frames if frame.title.incident]
        incident, category = title.incident, incidents[-2] if len(incidents) > 1 else None
        aliases = title.aliases
        if incident and category and says("circumstance", incident) and not names_incident(incident):
            incident, aliases = f"{incident} {category}", (*aliases, incident)
        areas = [frame.title for frame in self._frames if frame.title.area]
        keys = tuple(dict.fromkeys(key for each in areas[-1:] for key in each.area_keys))
        source = named[-1].source if named else None
        return Scope(incident, aliases, category, title.area, keys, title.conditions, self._hints + title.hints, source)

    def spend(self, *, by_table: bool = False) -> None:
        """Units have been read under the present headings."""
        if self._frames:
            self._frames[-1].spent = True
        for frame in self._frames:
            frame.has_units = True
        self.fresh, self._hints, self.follows_table = False, (), by_table

    @property
    def is_spent(self) -> bool:
        return bool(self._frames) and self._frames[-1].spent

    def statement(self, passage: Passage) -> Statement:
        """An empty statement for the present card and level."""
        title = self.title
        named = [frame.source for frame in self._frames if "level" in frame.title.facets]
        source = named[-1] if named else self._reading.source(passage)
        return Statement(
            self.scope,
            title.level,
            source,
            self.block,
            package=title.package,
            standing=title.standing,
            stated_as=title.stated_as,
        )


def _is_passing(frame: _Frame) -> bool:
    return frame.title.facets <= {"level", "standing"} and frame.title.standing != "restating"
