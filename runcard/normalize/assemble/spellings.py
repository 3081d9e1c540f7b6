"""Which printed names are one agency. Likeness proposes a pair; only evidence merges it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from rapidfuzz.distance import OSA

from runcard.normalize.vocabulary import ORGANISATION_WORDS, PLACE_ENDINGS, PLACE_SUFFIXES, SPELT_OUT
from runcard.patterns import compiled
from runcard.schema.names import in_order, words
from runcard.schema.source import Source

_DEPARTMENT_LETTERS = compiled(r"(?:v?fd|vfc|fpd|frs?|fs|vfr|fa|fb)$")
_SHORTEST_TYPO = 5
_SHORTEST_PREFIX = 3
_MOST_RIVALS = 12
_VOWELS = frozenset("aeiouy")


@lru_cache(maxsize=65536)
def name_words(name: str) -> tuple[str, ...]:
    """The words that tell one agency from another, spelt out."""
    said = list(
        words(
            compiled(r"(?<=\b\w)\.(?=\w\b)").sub(
                "",
                compiled(r"(?i)^(?:the )?(?:city|town|village|township|borough) of ").sub("", name),
            )
        )
    )
    if "fire" in said[1:]:
        said = said[: said.index("fire", 1)] + [word for word in said[said.index("fire", 1) :] if word.isdigit()]
    kept = [word for word in said if word not in ORGANISATION_WORDS and not word.endswith("fd")] or said
    spelt = [
        SPELT_OUT.get(word, word) if len(kept) > 1 and (index < len(kept) - 1 or len(word) > 2) else word
        for index, word in enumerate(kept)
    ]
    return tuple(compiled(r"boro$").sub("borough", word) for word in spelt)


@lru_cache(maxsize=65536)
def name_key(name: str) -> str:
    return "".join(name_words(name))


@dataclass(slots=True, eq=False)
class Spelling:
    """All the printings of one name that differ only in case, spacing and usual abbreviations."""

    key: str
    printed: Counter[str] = field(default_factory=Counter)
    source: Source | None = None
    phones: set[str] = field(default_factory=set)
    covers_at: set[tuple[str, int]] = field(default_factory=set)
    """Card and step."""
    scene_at: set[tuple[str, int]] = field(default_factory=set)
    own: bool = False

    @property
    def uses(self) -> int:
        return self.printed.total()

    @property
    def words(self) -> tuple[str, ...]:
        return max(map(name_words, self.printed), key=len)


def short_forms(spellings: list[Spelling]) -> Iterator[tuple[Spelling, Spelling, str]]:
    """Initials and cut-off names, each with the one full name that it can stand for."""
    by_initials: dict[str, list[Spelling]] = defaultdict(list)
    by_start: dict[str, list[Spelling]] = defaultdict(list)
    for each in spellings:
        if not is_initials(each):
            by_start[each.key[:2]].append(each)
            for letters in {
                "".join(word[0] for word in said)
                for name in each.printed
                for said in (name_words(name), [word for word in words(name) if word not in ("of", "and", "the")])
            }:
                by_initials[letters].append(each)
    for short in spellings:
        if is_initials(short):
            letters = _DEPARTMENT_LETTERS.sub("", short.key)
            fitting = by_initials.get(short.key, []) or by_initials.get(letters, []) * (
                letters != short.key or len(letters) > 1
            )
            fitting = _fullest_of(fitting)
            fitting = (
                [each for each in fitting if each.own]
                or [each for each in fitting if each.phones & short.phones]
                or fitting
            )
            if len(fitting) == 1 and (len(letters) > 1 or fitting[0].own or fitting[0].phones & short.phones):
                yield short, fitting[0], "its initials"
                continue
        fitting = _fullest_of([each for each in by_start[short.key[:2]] if _is_cut_from(short, each)])
        fitting = [each for each in fitting if each.phones & short.phones] or fitting
        if len(fitting) == 1 and (why := _why_shortened(short, fitting[0])):
            yield short, fitting[0], why


def _fullest_of(spellings: list[Spelling]) -> list[Spelling]:
    return [
        each
        for each in spellings[:_MOST_RIVALS]
        if not any(_is_cut_from(each, other) for other in spellings[:_MOST_RIVALS])
    ]


def is_initials(spelling: Spelling) -> bool:
    return (
        len(spelling.words) == 1
        and len(spelling.key) <= 6
        and all(name.isupper() for name in spelling.printed)
        and (
            len(spelling.key) <= 2
            or bool(_DEPARTMENT_LETTERS.search(spelling.key))
            or not _VOWELS & set(spelling.key[1:])
        )
    )


def _is_cut_from(short: Spelling, full: Spelling) -> bool:
    one, other = short.words, full.words
    return (
        short is not full
        and len(one) == len(other)
        and len(short.key) >= _SHORTEST_PREFIX
        and all(b.startswith(a) or _is_contraction(a, b) for a, b in zip(one, other, strict=True))
        and not short.key[-1].isdigit()
    )


def _is_contraction(short: str, full: str) -> bool:
    """ "Brdg" for "Bridge": its consonants, in order."""
    return (
        short[0] == full[0]
        and in_order(short, full)
        and short.isalpha()
        and len(short) > 1
        and not _VOWELS & set(short)
    )


def _why_shortened(short: Spelling, full: Spelling) -> str | None:
    if short.phones and full.phones:
        return "the same phone number" if short.phones & full.phones else None
    if any(compiled(r"\w{3}\.(?:\s|$)|\w\w\. \w").search(name) for name in short.printed):
        return "its full stop"
    if any("/" in name for name in short.printed):
        return "the name's first part"
    if any(not b.startswith(a) for a, b in zip(short.words, full.words, strict=True)):
        return "its consonants"
    rest = full.words[-1].removeprefix(short.words[-1])
    if _moves_up(short, full) or (full.own and len(short.key) <= 4):
        return "where it stands on the card"
    return "its first letters" if rest not in PLACE_ENDINGS and len(rest) > 2 and short.uses <= full.uses else None


def near_pairs(spellings: list[Spelling]) -> Iterator[tuple[Spelling, Spelling]]:
    """Pairs one slip apart, the rarer first. An index of each name less one letter finds them in linear time."""
    index: dict[str, list[Spelling]] = defaultdict(list)
    for each in spellings:
        if len(each.key) >= _SHORTEST_TYPO and each.key.isalpha():
            variants = sorted({each.key, *(each.key[:at] + each.key[at + 1 :] for at in range(len(each.key)))})
            for other in dict.fromkeys(other for variant in variants for other in index[variant][-8:]):
                if OSA.distance(each.key, other.key) == 1 and each.key[0] == other.key[0]:
                    rarer, commoner = sorted(
                        (each, other), key=lambda one: (one.own, one.uses + bool(one.phones), len(one.key))
                    )
                    doubled = _differs_by_doubling(rarer.key, commoner.key) and len(rarer.key) > len(commoner.key)
                    # A narrow cell cuts a name short each time that it is printed.
                    is_cut = rarer.key[:-1] == commoner.key and not doubled and not rarer.key.endswith("s")
                    yield (
                        (commoner, rarer)
                        if (is_cut or (doubled and commoner.uses <= rarer.uses + 1)) and not commoner.own
                        else (rarer, commoner)
                    )
            for variant in variants:
                index[variant].append(each)


def why_mistyped(slip: Spelling, right: Spelling) -> str | None:
    if slip.phones and right.phones and not slip.phones & right.phones:
        return None
    if _moves_up(slip, right):
        return "its move from cover to the scene"
    if _differs_by_doubling(slip.key, right.key):
        return "a doubled letter"
    if sorted(slip.key) == sorted(right.key):
        return "two swapped letters"
    if right.key[:-1] == slip.key and len(slip.key) >= 7 and not right.key.endswith("s"):
        return "its lost last letter"
    if _lost_letter_of_suffix(slip, right):
        return "a letter lost from its last word"
    changed = set((Counter(slip.key) - Counter(right.key)) + (Counter(right.key) - Counter(slip.key)))
    slight = len(slip.key) != len(right.key) or changed <= _VOWELS
    if slight and len(right.key) >= 7 and ((slip.uses == 1 and right.uses > 1) or right.own):
        return f"being printed once against {right.uses} times"
    return "the same phone number" if slip.phones & right.phones and slight else None


def _lost_letter_of_suffix(slip: Spelling, right: Spelling) -> bool:
    """ "Elm Hights" is no place beside "Elm Heights", although "Elm Hill" may be one beside "Elm Hills"."""
    (*start, short), (*same, full) = (words(next(iter(each.printed))) for each in (slip, right))
    is_suffix = len(full) > 4 and full in PLACE_SUFFIXES and short not in PLACE_SUFFIXES and f"{short}s" != full
    return bool(start) and start == same and is_suffix and len(short) < len(full)


def _differs_by_doubling(one: str, other: str) -> bool:
    return compiled(r"(.)\1").sub(r"\1", one) == compiled(r"(.)\1").sub(r"\1", other)


def _moves_up(one: Spelling, other: Spelling) -> bool:
    """One covers, and is never seen again; the other comes to the scene at the next level."""
    return any(
        (card, step + 1) in later.scene_at and (card, step + 1) not in earlier.scene_at
        for earlier, later in ((one, other), (other, one))
        for card, step in earlier.covers_at - later.covers_at
    )
