"""What one document teaches about its own words: its key, its names and how it wraps them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from runcard.ingest.document import Cell, Passage
from runcard.normalize.phrases.tokens import WRAP, Token, Tokenizer
from runcard.normalize.vocabulary import PLACE_PREFIXES, PLACE_SUFFIXES, UNITS, Kind, says
from runcard.schema.card import UnitType
from runcard.schema.names import fold, words

_KEY_ENTRY = re.compile(
    r"(?<![\w/-])([A-Z](?:[a-z]?[A-Z]){0,5})\s*(?:=|:|\s[-–—]\s|\bmeans\b|\bis an?\b)\s*(?=[^\W\d])"
)
_KEY_IN_BRACKETS = re.compile(r"\s*\(([A-Z]{1,6})\)")
_STARTS_COUNTED = re.compile(r"(?i)\s*(?:\d{1,2}|one|two|three|four|five|six)(?![\w-]|\s*[-–]\s*\d)")
_TICK_LEGEND = re.compile(
    r"(?<!\S)(?P<tick>[○◯◦□☐◐△◇]|(?:\(?[A-Z✓]\)?)(?=\s*=))\s*[=:–-]?\s*(?P<meaning>(?:(?!\s\S{1,3}\s*=)[^,;.●○■□✓\n])+)"
)
_COMPANY_LIST = re.compile(r"[^\W\d]+s\s*:\s*\d+\s*[,&]\s*\d+(?!\s*[^\W\d])")
_BARE_KEY_ENTRY = re.compile(r"(?:^|[,;:]\s+)([A-Z]{1,4})\s+(?=[^\W\d][^\W\dA-Z])")
_LEAST_BARE_KEY = 3
_LONGEST_NAME_CELL = 160
_LONGEST_FRAGMENT = 3


class Lexicon:
    def __init__(self, passages: list[Passage], profile_words: dict[str, UnitType], names: Iterable[str]) -> None:
        local = {words(word): Kind(unit_type) for word, unit_type in profile_words.items()}
        self.key_passages: set[Passage] = set()
        self.key_cells: set[Passage] = set()
        """Those of a key laid out as a table."""
        self.tokenize = Tokenizer(local)
        self._texts: dict[Passage, str] = {}
        self._words = {word for passage in passages for word in words(passage.text)}
        key = dict(self._key(passages))
        if key:
            self.tokenize = Tokenizer({**key, **local})
        self.local_words = {*key, *local}
        self.names = Counter(fold(name) for name in names)
        self.signals: set[str] = set()
        """Radio codes that look like vehicles, such as "P5"."""
        self.marks: set[str] = set()
        """The marks that the document's notes define."""
        self.waiting_ticks = {
            found["tick"]: found["meaning"].strip()
            for passage in passages
            for found in _TICK_LEGEND.finditer(f"{getattr(passage, 'marker', '')} {passage.text[:300]}")
            if says("firm_condition", found["meaning"])
        }
        """Marks that its legend gives a condition, as in "O = on request"."""
        self.lists_companies = any(_COMPANY_LIST.match(passage.text) for passage in passages)
        """Whether it has lines such as "Engines: 4, 11", so that "Medic: 4" is a company too."""
        self.stacks_names = False
        """Whether its cells hold several names, one under another."""
        self.capitalises = any(
            not passage.text.islower() and passage.text.lower() != passage.text for passage in passages
        )
        self._responses = set(self._labels_of_lists(passages))
        self._learn_names([p for p in passages if isinstance(p, Cell) and len(p.text) < _LONGEST_NAME_CELL])

    def text_of(self, passage: Passage) -> str:
        """The passage with its broken words mended and its wraps marked."""
        if passage not in self._texts:
            self._texts[passage] = self._joined(passage)
        return self._texts[passage]

    def _joined(self, passage: Passage) -> str:
        text = passage.lines[0].text if passage.lines else ""
        for line in passage.lines[1:]:
            mended = line.follows != "hard" and self._is_one_word(text, line.text, line.follows == "word")
            text += ("" if mended else "\n" if line.follows == "hard" else WRAP) + line.text
        return text

    def mentions(self, unit_type: UnitType) -> bool:
        return any(kind.type == unit_type and len(w) == 1 and self._has(w[0]) for w, kind in UNITS.words.items())

    def response_in(self, text: str) -> str | None:
        """The opening words of the text, if they are the name of a response that the document spells out."""
        name = re.split(r"(?i)\s*(?:[,+(;\n]|\b(?:plus|with|and)\b)", text[:80])[0] if self._responses else ""
        return name if _response_key(name) in self._responses and not says("people_or_measure", name) else None

    def _labels_of_lists(self, passages: list[Passage]) -> Iterator[str]:
        for before, passage in pairwise([None, *passages]):
            label, body = re.split(r"[:=]|\s[-–—]\s|$", passage.text[:200] + " ", maxsplit=1)
            if (
                before
                and _STARTS_COUNTED.match(passage.text)
                and (not isinstance(passage, Cell) or before.place.col == 1)
            ):
                label, body = before.text, passage.text
            is_list = _STARTS_COUNTED.match(body) and len(words(label)) < 6 and _response_key(label)
            tokens = self.tokenize(label) if is_list and not label.strip().isdigit() else []
            if any(token.kind in ("word", "filler") or token.text.istitle() for token in tokens) and not any(
                token.kind in ("unit", "role", "cover") for token in tokens[-1:]
            ):
                typed = isinstance(passage, Cell) and before is not None and label == before.text
                if (
                    typed
                    or (not isinstance(passage, Cell) and not self.is_name(label))
                    or says("units_header", label)
                    or says("level_name", label)
                    or says("package", label)
                ):
                    yield _response_key(label)

    def knows(self, name: str) -> bool:
        return fold(name) in self.names

    def is_name(self, text: str) -> bool:
        """Whether the words could be an agency's name, and not an instruction or a label."""
        if says("not_a_name", re.sub(r"(?i)^no\.? ", "", text)) or len(words(text)) > 5:
            return False
        lower_case = any(word.islower() and len(word) > 3 for word in text.split()) or text.islower()
        return not (lower_case and self.capitalises) or self.names[fold(text)] > 1

    def split_names(self, text: str) -> tuple[list[str], bool]:
        """The names in a run of words that may cross lines, and whether the reading is a guess."""
        pieces = re.split(rf"(\s*[\n{WRAP}]\s*)", text)
        names, guessed = [pieces[0]], False
        for index in range(1, len(pieces), 2):
            gap, piece, after = pieces[index], pieces[index + 1], pieces[index + 3 : index + 4]
            joins, sure = self._continues(names[-1], piece, "\n" not in gap, after[0] if after else None)
            guessed |= not sure and (joins or len(pieces) < 5)
            if joins:
                names[-1] += gap + piece
            else:
                names.append(piece)
        return [part for name in names for part in self._run_together(name)], guessed

    def _has(self, word: str) -> bool:
        return word in self._words or word + "s" in self._words

    def _is_one_word(self, before: str, after: str, ran_out: bool) -> bool:
        head, tail = re.search(r"[^\W\d_]*$", before[-40:]), re.match(r"[^\W\d_]*", after)
        if not (head and tail and head[0] and tail[0]):
            return ran_out and before[-1:] in "-/"
        if fold(head[0] + tail[0]) in self._words:
            return True
        fragment = len(tail[0]) <= _LONGEST_FRAGMENT and self.tokenize(after)[0].kind == "word"
        return ran_out and (tail[0].islower() or (fragment and tail[0].isupper() and head[0].isupper()))

    def _continues(self, name: str, piece: str, wrapped: bool, following: str | None) -> tuple[bool, bool]:
        """Whether `piece` is the rest of `name`, and whether that is certain."""
        if self.knows(f"{name} {piece}") or name.endswith(("-", "/")):
            return True, True
        known_before, known_after = self.knows(name), self.knows(piece)
        if not known_before and set(words(name)) <= PLACE_PREFIXES and (len(words(name)) == 1 or name.endswith(" of")):
            return True, True
        if not known_after and fold(piece) in PLACE_SUFFIXES:
            leads = following and set(words(piece)) <= PLACE_PREFIXES
            starts_next = leads and following and (self.knows(f"{piece} {following}") or not self.knows(following))
            return not starts_next, True
        if not wrapped or (known_before and known_after):
            return False, True
        if self.stacks_names:
            return False, known_before or known_after or len(words(name) + words(piece)) > 2 or following is not None
        return not (known_before or known_after), False

    def _run_together(self, name: str) -> list[str]:
        """Pasted text loses the breaks between names. They come apart if each is known on its own."""
        parts = name.split(" ")
        if 1 < len(parts) <= 12 and self.names[fold(name)] <= 1:
            for cut in range(1, len(parts)):
                head, rest = " ".join(parts[:cut]), self._run_together(" ".join(parts[cut:]))
                plain = not set(words(head)) <= PLACE_PREFIXES and not set(words(rest[0])) <= PLACE_SUFFIXES
                if plain and self.knows(head) and all(map(self.knows, rest)):
                    return [head, *rest]
        return [name]

    def _learn_names(self, cells: list[Passage]) -> None:
        stacked = []
        for cell in cells:
            text = self.text_of(cell)
            for run in _word_runs(self.tokenize(text), text):
                lines = run.split("\n")
                self.names.update(fold(line) for line in lines if WRAP not in line and not _is_part(line, lines))
                stacked.append(re.split(f"[\n{WRAP}]", run))
        self.stacks_names = any(self.knows(a) and self.knows(b) for lines in stacked for a, b in pairwise(lines))

    def _key(self, passages: list[Passage]) -> Iterator[tuple[tuple[str, ...], Kind]]:
        """Entries such as "T = truck" or "truck (T)", and rows such as "T | Truck"."""
        for before, passage in pairwise([None, *passages]):
            text = passage.text
            if len(text) < 4:
                continue
            entries = [
                (found[1], self._meaning(text[found.end() :]))
                for found in _KEY_ENTRY.finditer(text)
                if "=" in found[0]
                or found[1][0] in [word[0].upper() for word in words(text[found.end() :][:40])[:3]]
                or len(found[1]) == 1
            ]
            bare = [(found[1], self._meaning(text[found.end() :])) for found in _BARE_KEY_ENTRY.finditer(text)]
            if sum(len(letters) < 3 and kind is not None for letters, kind in bare) >= _LEAST_BARE_KEY:
                entries += bare
            if _KEY_IN_BRACKETS.search(text):
                for token in self.tokenize(text):
                    found = _KEY_IN_BRACKETS.match(text, token.end)
                    if found and token.meanings and found[1][0] == token.text[0].upper():
                        entries.append((found[1], token.meanings[0]))
            in_row = isinstance(before, Cell) and isinstance(passage, Cell) and before.row == passage.row
            if (
                in_row
                and before
                and re.fullmatch(r"[A-Z](?:[a-z]?[A-Z]){0,4}", before.text)
                and before.text[0] in [word[0].upper() for word in words(text)]
            ):
                if len(words(text)) < 8 and not before.text.endswith("FD") and words(before.text) not in UNITS.words:
                    entries.append((before.text, self._meaning(text)))
                    self.key_cells.update([before, passage] if entries[-1][1] else [])
            for letters, kind in entries:
                if kind and not says("role", letters) and not (letters.endswith("FD") and len(letters) > 2):
                    self.key_passages.add(passage)
                    yield words(letters), kind

    def _meaning(self, text: str) -> Kind | None:
        """The unit that a definition ends in, if the definition is just a unit's name."""
        tokens = self.tokenize(re.split(r"[,;.(\n]|\s+[A-Z]{1,6}\s*[=:]", text[:80])[0])
        units = [token for token in tokens if token.meanings]
        plain = all(token.kind in ("unit", "filler", "slash", "either", "word", "joiner") for token in tokens)
        return (
            units[0 if tokens[0].meanings else -1].meanings[0]
            if units and plain and len(tokens) <= 3 and not _names_call(tokens[-1])
            else None
        )


def _names_call(last: Token) -> bool:
    """ "BF: Brush fire" is a call's code, not a unit's."""
    return not last.meanings and says("incident_word", last.text)


def _response_key(name: str) -> str:
    return " ".join(
        word for word in words(name) if word not in ("response", "assignment", "package", "plan", "alarm", "a", "the")
    )


def _word_runs(tokens: list[Token], text: str) -> Iterator[str]:
    index = 0
    while index < len(tokens):
        end = run_end(tokens, index) if tokens[index].kind == "word" else index + 1
        if tokens[index].kind == "word":
            yield text[tokens[index].start : tokens[end - 1].end]
        index = end


def run_end(tokens: list[Token], start: int) -> int:
    """Where the run of plain words that begins at `start` ends. It crosses lines, hyphens and "of"."""
    end = index = start + 1
    while index < len(tokens):
        token, before = tokens[index], tokens[index - 1]
        if token.kind == "word":
            end = index + 1
        elif not (
            token.kind in ("line", "wrap")
            or (token.kind in ("dash", "slash") and token.start == before.end and len(token.text) == 1)
            or (token.text.casefold() in ("of", "the") and before.kind != "line")
        ):
            break
        index += 1
    return end


def _is_part(line: str, lines: list[str]) -> bool:
    return len(lines) > 1 and (fold(line) in PLACE_PREFIXES or fold(line) in PLACE_SUFFIXES)
