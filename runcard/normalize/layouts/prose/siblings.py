"""A line that is set like the incident before it names an incident too, whatever its words could mean elsewhere."""

from typing import NamedTuple

from runcard.ingest.document import Paragraph, Passage
from runcard.normalize.layouts.prose.lists import Lists
from runcard.normalize.phrases.headers import read_header
from runcard.normalize.phrases.levels import level_label
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.titles import read_title
from runcard.normalize.vocabulary import is_just, opens_with, says
from runcard.patterns import compiled
from runcard.schema.names import words

_LONGEST_NAME = 5


class _Form(NamedTuple):
    kind: str
    depth: int
    bold: bool
    capitals: bool
    colon: bool
    with_units: bool
    over_levels: bool


class Siblings:
    def __init__(self, lists: Lists) -> None:
        self._lists, self._lexicon = lists, lists.lexicon
        self._form: _Form | None = None
        self._run = 0
        """How many incidents in a row have had that form."""

    def read(self, passage: Passage, name: str, units: str, *, with_units: bool) -> bool:
        """Takes `name` as the next incident, if it is one. `units` stand after it, or on the next line."""
        is_name = len(words(name)) <= _LONGEST_NAME and not name[0].isdigit()
        first = mentions(units, self._lexicon)[:1] if is_name else []
        before = units[: first[0][0]] if first else ""
        over_levels = not with_units and level_label(before)[0] is not None
        if not first or (words(before) and not over_levels) or mentions(name, self._lexicon):
            return False
        kind, depth = (passage.kind, passage.depth) if isinstance(passage, Paragraph) else ("cell", 0)
        capitals = name.isupper() and not (with_units or units.isupper())
        form = _Form(
            kind, depth, passage.lines[0].bold and not with_units, capitals, name.endswith(":"), with_units, over_levels
        )
        title, outline = read_title(name, self._lexicon), self._lists.outline
        is_next = form == self._form and outline.is_spent and bool(outline.title.incident)
        is_next &= over_levels or not outline.title.level
        if title.facets - {"incident"} or not (
            title.incident or (is_next and self._may_be_incident(name, units, form))
        ):
            return False
        self._form, self._run = form, self._run + 1 if is_next else 1
        if is_next:
            self._lists.incident(passage, name, depth if kind == "heading" else 0)
        return is_next

    def _may_be_incident(self, name: str, units: str, form: _Form) -> bool:
        """Words such as "Rescue" and "Standby" more often belong to the list above, and need more evidence."""
        lexicon, header = self._lexicon, read_header(name.rstrip(": "), self._lexicon)
        if any(is_just(each, name) for each in ("sub_label", "section_label", "packages_heading")):
            return False
        if any(says(each, name) for each in ("off_topic", "role", "list_heading", "says_additional", "firm_condition")):
            return False
        if opens_with(name, "opening_word", "notify") or self._lists.is_of_packages or self._lists.is_outside_cards:
            return False
        is_set_apart = form.kind == "heading" or form.bold or form.capitals or form.with_units
        if not header.plain:
            return is_set_apart
        is_counted = compiled(r"\W*\d").match(units) and all(each.kind != "word" for each in lexicon.tokenize(units))
        is_type = header.slot.kinds and not lexicon.tokenize(name)[0].plural
        is_errand = self._run > 1 and is_counted and (header.slot.outside or says("errand", name))
        return is_set_apart and bool(is_errand or (is_type and not header.directs))
