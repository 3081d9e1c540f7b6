"""Running text, in which each sentence may be a list of units, a list of incidents or a true sentence."""

from runcard.ingest.document import Passage
from runcard.normalize.layouts.prose.assigning import Sentences
from runcard.normalize.layouts.prose.kinds import as_list
from runcard.normalize.layouts.prose.lists import Lists
from runcard.normalize.layouts.prose.remarks import Remarks
from runcard.normalize.layouts.prose.served import Served
from runcard.normalize.phrases.entry import Parsed


class Running:
    def __init__(self, lists: Lists, remarks: Remarks) -> None:
        self.lists, self.remarks, self.served = lists, remarks, Served(lists)
        self._outline, self._lexicon, self._sentences = lists.outline, lists.lexicon, Sentences(lists, remarks)

    def as_list(self, text: str, *, stands_out: bool = False) -> Parsed | None:
        lists = self.lists
        parsed = as_list(text, lists.slot, self._lexicon, in_list=lists.in_list, stands_out=stands_out)
        under_heading = lists.in_list or lists.pending or self._outline.title.facets
        return parsed if parsed and (under_heading or not parsed.doubts) else None

    def read(self, passage: Passage, parts: list[str], *, may_be_lists: bool) -> None:
        for part in parts:
            if len(parts) > 1 and self.served.read(passage, part, is_item=False):
                continue
            if may_be_lists and (parsed := self.as_list(part)):
                self.lists.units(passage, parsed)
            else:
                self._sentences.read(passage, part)
