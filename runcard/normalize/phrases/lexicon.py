"""What one document teaches about its own words."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from runcard.ingest.document import Cell, Passage
from runcard.normalize.phrases.legends import Legends
from runcard.normalize.phrases.levels import find_level
from runcard.normalize.phrases.names import Names
from runcard.normalize.phrases.tokens import WRAP, Tokenizer
from runcard.normalize.vocabulary import UNITS, Kind, says
from runcard.patterns import compiled
from runcard.schema.card import UnitType
from runcard.schema.names import fold, words

_COMPANY_LIST = compiled(r"[^\W\d]+s\s*:\s*\d+\s*[,&]\s*\d+(?!\s*[^\W\d])")
_STARTS_COUNTED = compiled(r"(?i)\s*(?:\d{1,2}|one|two|three|four|five|six)(?![\w-]|\s*[-–]\s*\d)")
_MAY_BE_LABELLED = compiled(r"[-–:=→—.]")
_LABELLED = compiled(r"(.{1,60}?)(?:[:=→—]|\s[-–]\s|\.{3,})(.*)", re.S)
_END_OF_NAME = compiled(r"(?i)\s*(?:[,+(;\n]|\b(?:plus|with|and)\b)")
_IN_A_PLACE_NAME = compiled(
    r"^N[Oo]\.? |(?<=[A-Za-z]{3})(?<!one|ext|ame)\s(?:Level|Line|Place|LEVEL|LINE|PLACE)$"
    r"|(?<=[A-Za-z]{3})-(?i:by|on|upon|in|under|at)(?i:-the)?(?=-[A-Z])"
)
_CALL_CODE = compiled(r"[A-Z]{3}[A-Z\d_]{0,7}")
_RESPONSE_NOUNS = frozenset({"response", "assignment", "package", "plan", "alarm", "a", "the"})
_LONGEST_NAME_CELL = 160
_LONGEST_NAME = 5
_LONGEST_FRAGMENT = 3


class Lexicon:
    def __init__(self, passages: list[Passage], profile_words: dict[str, UnitType], agencies: Iterable[str]) -> None:
        local = {words(word): Kind(unit_type) for word, unit_type in profile_words.items()}
        self.tokenize = Tokenizer(local)
        passages = [passage for passage in passages if passage.lines]
        self.legends = Legends(passages, self.tokenize)
        if self.legends.units or self.legends.agencies:
            self.tokenize = Tokenizer({**self.legends.units, **local}, self.legends.agencies)
        self.signals: set[str] = set()
        """Radio codes that look like vehicles, such as "P5"."""
        self.marks: set[str] = set()
        """The marks of its notes that could be taken for something else, such as "(a)"."""
        texts = {passage.text for passage in passages}
        self.lists_companies = any(map(_COMPANY_LIST.match, texts))
        """Whether it has lines such as "Engines: 4, 11", so that "Medic: 4" is a company too."""
        self._capitalises = any(text.lower() != text for text in texts)
        self._words = {word for text in texts for word in words(text)}
        self._whole_lines = {fold(line.text) for passage in passages for line in passage.lines}
        self._texts: dict[Passage, str] = {}
        self._is_name: dict[str, bool] = {}
        cells = (
            self.text_of(each) for each in passages if isinstance(each, Cell) and len(each.text) < _LONGEST_NAME_CELL
        )
        self.names = Names(cells, self.tokenize, agencies)
        self._labels: set[str] = set()
        self.cited_responses: set[str] = set()
        """The names of responses that prose spells out and that cells refer to."""
        self._responses = set(map(_response_key, self._names_of_responses(passages))) - {""}
        self._codes = {each.text for each in passages if each.place.col == 1 and _CALL_CODE.fullmatch(each.text)}

    def text_of(self, passage: Passage) -> str:
        """The passage with its broken words mended and its wraps marked."""
        if len(passage.lines) == 1:
            return passage.lines[0].text
        if passage not in self._texts:
            parts = [line.text for line in passage.lines[:1]]
            for before, line in pairwise(passage.lines):
                mended = line.follows != "hard" and self._is_one_word(before.text, line.text, line.follows == "word")
                parts += ["" if mended else "\n" if line.follows == "hard" else WRAP, line.text]
            self._texts[passage] = "".join(parts)
        return self._texts[passage]

    def mentions(self, unit_type: UnitType) -> bool:
        said = (name[0] for name, kind in UNITS.words.items() if kind.type == unit_type and len(name) == 1)
        return any(word in self._words or word + "s" in self._words for word in said)

    def is_name(self, text: str) -> bool:
        """Whether the words could be an agency's name, and not an instruction or a label."""
        if text not in self._is_name:
            self._is_name[text] = self._could_be_name(text)
        return self._is_name[text]

    def _could_be_name(self, text: str) -> bool:
        if says("not_a_name", _IN_A_PLACE_NAME.sub("", text)) or len(words(text)) > _LONGEST_NAME:
            return False
        lower_case = text.islower() or any(word.islower() and len(word) > 3 for word in text.split())
        return not (lower_case and self._capitalises) or (
            self.names.is_repeated(text) and fold(text) in self._whole_lines
        )

    def response_in(self, text: str) -> str | None:
        """The opening words of the text, if they are the name of a response that the document spells out."""
        names = _openings(text) if self._responses else []
        known = (name for name in names if _response_key(name) in self._responses)
        return next((name for name in known if not says("people_or_measure", name)), None)

    def pointer_in(self, text: str) -> str | None:
        """The text as a reference, if it opens by pointing at a labelled list: "see House Fire, plus a ladder"."""
        rest = compiled(r"(?i)^(?:see|as(?: for| per)?|per|use|refer to)\s+(?:the\s+)?").sub("", text).rstrip(". ")
        return f"same as {rest}" if _response_key(_END_OF_NAME.split(rest[:80])[0]) in self._labels else None

    def is_response(self, name: str) -> bool:
        """Whether the words are just a response's name, or the code that starts another row."""
        return name in self._codes or self.response_in(name) == name

    def _names_of_responses(self, passages: list[Passage]) -> list[str]:
        """A plain word such as "Reduced" names a response only if cells cite it, and others like it."""
        labels = list(self._labels_of_lists(passages))
        self._labels = {_response_key(label) for label, _ in labels} - {""}
        cells = (each.text[:80] for each in passages if labels and (each.place.col or 0) > 1)
        cited = {fold(name) for text in cells for name in _openings(text)}
        plain = {label for label, _ in labels if fold(label) in cited and not label.isdigit()}
        plain = plain if sum(map(self._may_name_response, plain)) > 1 else set()
        if not all(find_level(label)[0] for label in plain):
            self.cited_responses = set(map(fold, plain))
        return [
            label
            for label, in_table in labels
            if label in plain
            or (self._may_name_response(label) and (in_table or not self.is_name(label) or _says_response(label)))
        ]

    def _labels_of_lists(self, passages: list[Passage]) -> Iterator[tuple[str, bool]]:
        """Each label before counted units, and whether it is a cell."""
        for before, passage in zip([None, *passages], passages, strict=False):
            in_table, text = isinstance(passage, Cell), passage.text
            if before and (not in_table or before.place.col == 1) and self._is_counted(text):
                yield before.text, in_table
            elif _MAY_BE_LABELLED.search(text) and (found := _LABELLED.match(text)) and self._is_counted(found[2]):
                yield found[1], False

    def _is_counted(self, text: str) -> bool:
        return bool(_STARTS_COUNTED.match(text)) and any(token.kind == "unit" for token in self.tokenize(text))

    def _may_name_response(self, label: str) -> bool:
        if len(words(label)) > _LONGEST_NAME or label.strip().isdigit():
            return False
        tokens = self.tokenize(label)
        has_name = any(token.kind in ("word", "filler") or token.text.istitle() for token in tokens)
        return has_name and tokens[-1].kind not in ("unit", "role", "cover")

    def _is_one_word(self, before: str, after: str, ran_out: bool) -> bool:
        head, tail = compiled(r"[^\W\d_]+$").search(before[-40:]), compiled(r"[^\W\d_]+").match(after)
        if not (head and tail):
            return ran_out and before.endswith(("-", "/"))
        if fold(head[0] + tail[0]) in self._words:
            return True
        is_fragment = len(tail[0]) <= _LONGEST_FRAGMENT and (head[0] + tail[0]).isupper()
        return ran_out and (tail[0].islower() or (is_fragment and self.tokenize(after)[0].kind == "word"))


def _openings(text: str) -> list[str]:
    """The ways in which its first words might be a name, longest first. A name may hold an "and"."""
    start = text[:80]
    ends = [*(found.start() for found in _END_OF_NAME.finditer(start)), len(start)]
    return [start[:end] for end in ends[1::-1]]


def _says_response(label: str) -> bool:
    return any(says(name, label) for name in ("units_header", "level_name", "package"))


def _response_key(name: str) -> str:
    return " ".join(word for word in words(name) if word not in _RESPONSE_NOUNS)
