"""The bullets and numbers that Word draws before list items, which the file does not store."""

import re
from collections import defaultdict

from runcard.ingest.flow.counters import counter_text, to_int
from runcard.ingest.package import Element, attribute, child, children, value

LEVELS = 9


class Numbering:
    def __init__(self, parts: list[Element]) -> None:
        self._definitions = {
            attribute(definition, "abstractNumId"): definition
            for part in parts
            for definition in children(part, "abstractNum")
        }
        self._by_style = {value(found, "styleLink"): key for key, found in self._definitions.items()}
        self._lists = {attribute(found, "numId"): found for part in parts for found in children(part, "num")}
        self._counts: defaultdict[str, dict[int, int]] = defaultdict(dict)
        self._started: set[tuple[str, int]] = set()

    def next_marker(self, list_id: str, level: int) -> str:
        """Count one more item, and return its marker. It is empty if there is no such list."""
        definition = self._level(list_id, level)
        if definition is None or level >= LEVELS:
            return ""
        # Lists with one definition share their counts, unless one restarts them.
        counts = self._counts[self._definition_id(list_id)]
        restart = value(self._override(list_id, level), "startOverride")
        if restart and (list_id, level) not in self._started:
            counts[level] = to_int(restart, 1)
        else:
            counts[level] = counts[level] + 1 if level in counts else self._start(list_id, level)
        self._started.add((list_id, level))
        for deeper in range(level + 1, LEVELS):
            counts.pop(deeper, None)
        if value(definition, "numFmt") == "bullet":
            return "•"

        def number(found: re.Match[str]) -> str:
            shown = int(found[1]) - 1
            kind = value(self._level(list_id, shown), "numFmt")
            return "" if kind == "none" else counter_text(counts.get(shown, self._start(list_id, shown)), kind)

        return re.sub(r"%([1-9])", number, value(definition, "lvlText")[:100]).strip()

    def _start(self, list_id: str, level: int) -> int:
        return to_int(value(self._level(list_id, level), "start"), 1)

    def _definition_id(self, list_id: str) -> str:
        key = value(self._lists.get(list_id), "abstractNumId")
        style = value(self._definitions.get(key), "numStyleLink")
        return self._by_style.get(style, key) if style else key

    def _override(self, list_id: str, level: int) -> Element | None:
        return _at_level(children(self._lists.get(list_id), "lvlOverride"), level)

    def _level(self, list_id: str, level: int) -> Element | None:
        own = child(self._override(list_id, level), "lvl")
        shared = children(self._definitions.get(self._definition_id(list_id)), "lvl")
        return own if own is not None else _at_level(shared, level)


def _at_level(elements: list[Element], level: int) -> Element | None:
    return next((element for element in elements if attribute(element, "ilvl") == str(level)), None)
