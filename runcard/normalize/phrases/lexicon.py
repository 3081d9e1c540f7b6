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

_KEY_ENTRY = re.compile(r"(?<![\w/-])([A-Z]{1,6})\s*(?:=|:|\s[-–—]\s|\bmeans\b|\bis an?\b)\s*(?=[^\W\d])")
_KEY_IN_BRACKETS = re.compile(r"\s*\(([A-Z]{1,6})\)")
_LONGEST_NAME_CELL = 160
_LONGEST_FRAGMENT = 3


class Lexicon:
    def __init__(self, passages: list[Passage], profile_words: dict[str, UnitType], names: Iterable[str]) -> None:
        local = {words(word): Kind(unit_type) for word, unit_type in profile_words.items()}
        self.key_passages: set[Passage] = set()
        self.tokenize = Tokenizer(local)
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
        self.stacks_names = False
        """Whether its cells hold several names, one under another."""
        self.capitalises = any(
            not passage.text.islower() and passage.text.lower() != passage.text for passage in passages
        )
        self._learn_names([p for p in passages if isinstance(p, Cell) and len(p.text) < _LONGEST_NAME_CELL])

    def text_of(self, passage: Passage) -> str:
        """The passage with its broken words mended and its wraps marked."""
        text = passage.lines[0].text if passage.lines else ""
        for line in passage.lines[1:]:
            mended = line.follows != "hard" and self._is_one_word(text, line.text, line.follows == "word")
            text += ("" if mended else "\n" if line.follows == "hard" else WRAP) + line.text
        return text

    def mentions(self, unit_type: UnitType) -> bool:
        return any(kind.type == unit_type and len(w) == 1 and self._has(w[0]) for w, kind in UNITS.words.items())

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
            entries = [(found[1], self._meaning(text[found.end() :])) for found in _KEY_ENTRY.finditer(text)]
            if _KEY_IN_BRACKETS.search(text):
                for token in self.tokenize(text):
                    found = _KEY_IN_BRACKETS.match(text, token.end)
                    if found and token.meanings and found[1][0] == token.text[0].upper():
                        entries.append((found[1], token.meanings[0]))
            in_row = isinstance(before, Cell) and isinstance(passage, Cell) and before.row == passage.row
            if in_row and before and re.fullmatch(r"[A-Z]{1,3}", before.text) and before.text[0] == text[:1].upper():
                if (
                    len(self.tokenize(text)) == 1
                    and not before.text.endswith("FD")
                    and words(before.text) not in UNITS.words
                ):
                    entries.append((before.text, self._meaning(text)))
                    self.key_passages.update([before] if entries[-1][1] else [])
            for letters, kind in entries:
                if kind and not says("role", letters) and not (letters.endswith("FD") and len(letters) > 2):
                    self.key_passages.add(passage)
                    yield words(letters), kind

    def _meaning(self, text: str) -> Kind | None:
        """The unit that a definition ends in, if the definition is just a unit's name."""
        tokens = self.tokenize(re.split(r"[,;.(\n]|\s+[A-Z]{1,6}\s*[=:]", text[:80])[0])
        units = [token for token in tokens if token.meanings]
        plain = all(token.kind in ("unit", "filler", "slash", "either") or token.text.islower() for token in tokens)
        return units[0].meanings[0] if units and plain and len(tokens) <= 3 else None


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
