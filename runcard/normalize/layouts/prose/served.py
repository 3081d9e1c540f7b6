"""A response that comes first, and then lists the incidents that get it."""

from runcard.ingest.document import Passage
from runcard.normalize.layouts.prose.lists import Lists
from runcard.normalize.phrases.levels import find_level
from runcard.normalize.phrases.mentions import mentions
from runcard.normalize.phrases.titles import names_incident, water_supply
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.statements import Scope, Statement
from runcard.normalize.vocabulary import pattern, says
from runcard.patterns import compiled
from runcard.schema.names import words

_LONGEST_INCIDENT = 10
_BETWEEN_INCIDENTS = compiled(r"\s*[,;](?![^(]*\))\s*(?:(?:and|or)\s+)?")


class Served:
    def __init__(self, lists: Lists) -> None:
        self._lists, self._outline, self._reading = lists, lists.outline, lists.reading
        self._response: Statement | None = None
        """That whose incidents are being listed."""

    def read(self, passage: Passage, text: str, *, is_item: bool) -> bool:
        """Takes an item of the list, or words such as "Used for: car fires, grass fires"."""
        lead = pattern(r"{used_for}\b[ :]*(?:the following[^:]*)?:?").match(text)
        names = text[lead.end() :].strip(" .") if lead else text.strip(" .,;")
        if not (lead or is_item) or not self._may_be_incidents(names, many=bool(lead)):
            self._response = None
            return False
        if not self._response and (not names or names_incident(names)):
            self._response = self._last_response(announced=bool(lead))
        if self._response is None:
            return False
        for name in filter(words, _BETWEEN_INCIDENTS.split(names) if lead else [names]):
            self._add_card(self._response, passage, flat(name))
        self._reading.use(passage, "incident")
        return True

    def _may_be_incidents(self, text: str, *, many: bool) -> bool:
        is_short = many or len(words(text)) <= _LONGEST_INCIDENT
        level = find_level(text, in_sentence=True)[0]
        is_other = says("modal", text) or says("notify", text) or text.endswith(":") or (level and level.numbers)
        return is_short and not is_other and not mentions(text, self._lists.lexicon)

    def _last_response(self, *, announced: bool) -> Statement | None:
        """The units just read, if they are for no incident of their own. They are then no level of any card."""
        statements = self._reading.statements
        last = next((each for each in statements[-1:-4:-1] if each.block), None)
        if not last or not last.sends or last.tabular or last.package or last.block != self._outline.block:
            return None
        name = last.scope.incident or ""
        is_label = says("the_following", name) or not names_incident(name) or says("units_header", name)
        if last.level and (last.level.numbers or not (announced or not name)):
            return None
        if not (is_label or (announced and last.level)):
            return None
        if says("the_following", name) or not (name or last.level):
            statements.remove(last)
        elif last.level:
            last.scope, last.level = last.scope._replace(incident=last.level.label), None
        self._outline.drop_spent()
        self._outline.block = next(self._reading.blocks)
        return last

    def _add_card(self, response: Statement, passage: Passage, printed: str) -> None:
        source, (conditions, name) = self._reading.source(passage), water_supply(printed)
        scope = Scope(name[:1].upper() + name[1:], conditions=conditions, source=source)
        self._reading.statements.append(
            response.copy(
                scope=scope._replace(area=response.scope.area, area_keys=response.scope.area_keys),
                source=source,
                block=next(self._reading.blocks),
                references=list(response.references),
            )
        )
