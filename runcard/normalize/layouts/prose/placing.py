"""The card and level that a sentence is about, given those in force before it."""

from runcard.ingest.document import Passage
from runcard.normalize.layouts.prose.lists import Lists
from runcard.normalize.phrases.levels import LevelName
from runcard.normalize.phrases.subject_matter import THE_SAME, Matter
from runcard.normalize.phrases.titles import Title
from runcard.normalize.vocabulary import opens_with, says
from runcard.schema.card import Note
from runcard.schema.names import words

_PLAIN_WORDS = frozenset({"reported", "confirmed", "call", "incident", "type", "these", "such", "thi", ""})
_RECENT = 200
"""How many statements back a sentence may mean a card that it names."""


class Placing:
    def __init__(self, lists: Lists) -> None:
        self._lists, self._outline, self._reading = lists, lists.outline, lists.reading

    def enter(self, passage: Passage, matter: Matter, *, adds: bool) -> str | None:
        """Moves to the card and level that the sentence names. Returns its condition, if it has one."""
        present, spent = self._outline.title, self._outline.is_spent
        matter = _without_present_incident(matter, present)
        title, conditions = matter.title, list(matter.conditions)
        if adds and not matter.reference and (spent or any(each.sends for each in self._reading.statements[-3:])):
            title, waits = self._as_addition(passage, matter)
            conditions += waits
        elif spent and not (title.incident or title.conditions or title.level):
            conditions += [each for each in matter.circumstances if says("circumstance", each)]
        if present.level and not spent and not title.level and _is_later(present.level):
            conditions = [each for each in conditions if not _strikes_level(each)]
        inherits = title.level and not spent and present.standing != "restating"
        level = _level_under(title.level, present.level, spent=spent)
        title = title._replace(
            level=level, stated_as=None, standing=title.standing or (present.standing if inherits else None)
        )
        if title.facets:
            self._outline.enter(title, passage)
        return " ".join(conditions) or None

    def _as_addition(self, passage: Passage, matter: Matter) -> tuple[Title, list[str]]:
        """ "At a high-rise, add a squad" is a condition on the present card. "A high-rise adds a squad" is a card."""
        title, name = matter.title, matter.title.incident or ""
        earlier = (each.scope.incident or "" for each in self._reading.statements[-_RECENT:])
        known = bool(name) and any(_key_words(each) == _key_words(name) for each in earlier)
        if not matter.is_subject and not (title.level and name):
            waits = [
                each
                for each in matter.circumstances
                if title.conditions or not (known and name.casefold() in each.casefold())
            ]
            area = None if matter.circumstances else title.area
            return title._replace(incident=name if known else None, conditions=(), area=area), waits
        if title.conditions:
            return title._replace(conditions=()), [title.conditions[0]]
        if not known and not title.level:
            self._lists.builds_on = Note(text=THE_SAME, source=self._reading.source(passage))
        return title, []


def _is_later(level: LevelName) -> bool:
    return level.numbers > (1,) or says("steps_up", level.label)


def _strikes_level(condition: str) -> bool:
    """Under "Working Fire", "when a fire is confirmed" says when the level is reached, and holds no unit back."""
    return says("reaches_level", condition) and not says("circumstance", condition)


def _key_words(incident: str) -> set[str]:
    return {word.removesuffix("s") for word in words(incident)} - _PLAIN_WORDS


def _without_present_incident(matter: Matter, present: Title) -> Matter:
    """A sentence that names its own heading's incident starts no new card."""
    name = matter.title.incident
    if not (name and present.incident and _key_words(name) <= _key_words(present.incident)):
        return matter
    narrows = _key_words(name) < _key_words(present.incident)  # "When illness is reported", under "... no illness".
    others = tuple(
        each
        for each in matter.circumstances
        if name.casefold() not in each.casefold() or (narrows and opens_with(each, "if_word"))
    )
    return matter._replace(title=matter.title._replace(incident=None), circumstances=others, is_subject=False)


def _level_under(level: LevelName | None, heading: LevelName | None, *, spent: bool) -> LevelName | None:
    """A sentence's level may be its heading's, by another name."""
    if not (level and heading):
        return level
    if level.onward and len(heading.numbers) > 1:
        return heading._replace(onward=True)
    if heading.numbers == (1,) and not spent and says("first_level", level.label):
        return heading._replace(aliases=(*heading.aliases, level.label))
    return None if level.label in heading.aliases else level
