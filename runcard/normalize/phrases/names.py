"""The agency names that a document's cells hold, and where one ends and the next begins."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from runcard.normalize.phrases.tokens import WRAP, Token, Tokenizer
from runcard.normalize.vocabulary import ORGANISATION_WORDS, PLACE_PREFIXES, PLACE_SUFFIXES
from runcard.patterns import compiled
from runcard.schema.names import fold, words

_BREAK = compiled(rf"(\s*[\n{WRAP}]\s*)")
_PARTS = PLACE_PREFIXES | PLACE_SUFFIXES
_MOST_RUN_TOGETHER = 12
_LONG_WORD = 7
"""The second word of a place's name is nearly always shorter than this, or else among the suffixes."""


class Names:
    def __init__(self, cells: Iterable[str], tokenize: Tokenizer, given: Iterable[str]) -> None:
        """`given` are the profile's names, which count as well attested."""
        self.counts = Counter({fold(name): 2 for name in given})
        runs = Counter(run for text in cells for run in _word_runs(tokenize(text), text))
        for run, times in runs.items():
            lines = run.split("\n")
            for line in lines:
                if WRAP not in line and (len(lines) == 1 or fold(line) not in _PARTS):
                    self.counts[fold(line)] += times
        pairs = {pair for run in runs for pair in pairwise(_BREAK.split(run)[::2])}
        known = [sum(map(self.knows, pair)) for pair in pairs if _PARTS.isdisjoint(map(fold, pair))]
        self._stacks = sum(known) > 1
        """Whether its cells hold several names, one under another."""

    def knows(self, name: str) -> bool:
        return fold(name) in self.counts

    def is_repeated(self, name: str) -> bool:
        return self.counts[fold(name)] > 1

    def split(self, text: str, *, in_list: bool) -> tuple[list[str], bool]:
        """The names in a run of words that may cross lines, and whether the reading is a guess.

        `in_list` says that commas part the cell's names, so that a wrap alone does not.
        """
        if text.isalpha():
            return [text], False
        first, *rest = _BREAK.split(text)
        gaps, lines = rest[::2], rest[1::2]
        names, guessed = [first], False
        for gap, line, following in zip(gaps, lines, [*lines[1:], None], strict=False):
            joins, sure = self._continues(names[-1], line, following, wrapped="\n" not in gap)
            if in_list and not sure:
                joins = sure = True
            guessed |= not sure and (joins or len(lines) == 1)
            names[-1:] = [names[-1] + gap + line] if joins else [names[-1], line]
        return [part for name in names for part in self._run_together(name)], guessed

    def may_be_several(self, name: str) -> bool:
        """Whether a name that is printed once holds another, beside words that are no part of a place's name."""
        parts = words(name)
        is_plain = 1 < len(parts) == name.count(" ") + 1 and all(len(part) > 3 for part in parts)
        if (
            not is_plain
            or self.is_repeated(name)
            or any(part in _PARTS or part in ORGANISATION_WORDS for part in parts)
        ):
            return False
        return len(parts) > 2 and any(map(self.knows, parts))

    def _continues(self, name: str, line: str, following: str | None, *, wrapped: bool) -> tuple[bool, bool]:
        """Whether `line` is the rest of `name`, and whether that is certain."""
        if (
            self.knows(f"{name} {line}")
            or name.endswith(("-", "/"))
            or (wrapped and line.islower() and not name.islower())
        ):
            return True, True
        known_before, known_after = self.knows(name), self.knows(line)
        if not known_before and (fold(name) in PLACE_PREFIXES or name.endswith(" of")):
            return True, True
        if not known_after and fold(line) in PLACE_SUFFIXES:
            may_lead = following is not None and fold(line) in PLACE_PREFIXES
            return not (may_lead and (self.knows(f"{line} {following}") or not self.knows(following or ""))), True
        if not wrapped or (known_before and known_after):
            return False, True
        if self._stacks:
            return False, known_before or known_after or len(words(name) + words(line)) > 2 or len(line) >= _LONG_WORD
        return not (known_before or known_after), False

    def _run_together(self, name: str) -> list[str]:
        """Pasted text loses the breaks between names. They come apart if each is known on its own."""
        parts = name.split(" ")
        if len(parts) > _MOST_RUN_TOGETHER or self.is_repeated(name):
            return [name]
        for cut in range(1, len(parts)):
            head = " ".join(parts[:cut])
            if self.knows(head) and not set(words(head)) <= PLACE_PREFIXES:
                rest = self._run_together(" ".join(parts[cut:]))
                if all(map(self.knows, rest)) and not set(words(rest[0])) <= PLACE_SUFFIXES:
                    return [head, *rest]
        return [name]


def _word_runs(tokens: list[Token], text: str) -> Iterator[str]:
    end = 0
    for index, token in enumerate(tokens):
        if index >= end and token.kind == "word":
            end = run_end(tokens, index)
            yield text[token.start : tokens[end - 1].end]


def run_end(tokens: list[Token], start: int) -> int:
    """Where the run of plain words that begins at `start` ends. It crosses lines, hyphens and "of"."""
    end = start + 1
    for index in range(start + 1, len(tokens)):
        token, before = tokens[index], tokens[index - 1]
        joins = token.kind in ("dash", "slash") and token.start == before.end and len(token.text) == 1
        links = token.text.casefold() in ("of", "the") and before.kind != "line"
        if token.kind == "word":
            end = index + 1
        elif not (joins or links or token.kind in ("line", "wrap")):
            break
    return end
