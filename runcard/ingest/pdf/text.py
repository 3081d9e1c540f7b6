"""A PDF page's characters as words with their place and style."""

import math
import unicodedata
from collections import Counter
from ctypes import c_double, c_float, c_ushort
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import pypdfium2.raw as raw

from runcard.ingest.pages.geometry import Word
from runcard.ingest.pdf import native
from runcard.ingest.pdf.native import Buffer, Handle, Matrix
from runcard.ingest.pdf.styles import SLANT_DEGREES, Style, Styles
from runcard.patterns import compiled

# Distances are in ems.
ASCENT, DESCENT = 0.8, 0.2
LETTER_GAP = 0.14
TOUCHING = 0.01
LETTER_OVERLAP = 0.3
WORD_GAP = 0.75
SAME_BASELINE = 0.12
WIDE_LETTER = 0.74
OVERPRINT = 0.12
SIDE_BEARING = 0.2

DIRECTION_SAMPLES = 24
UNREADABLE = "\ufffd"

# PDFium writes a hyphen that ends a line as U+0002 or U+FFFE, and runs the next line on.
_TOKEN = compiled(r"[^ \t\r\n\xa0\u2000-\u200b\u202f\u3000\x02\ufffe]+[\x02\ufffe]?|[\x02\ufffe]")
# In Calibri these five are as wide as a ligature, so they are taken at their word.
_ODD_IN_A_WORD = compiled(r"[^a-z\sDGHM@](?:(?<=[a-z].)|(?=[a-z])(?:(?<=[A-Z].)|(?<![A-Z])))")
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}
_PLAIN = _LIGATURES | dict.fromkeys((0x02, 0xAD, 0xFFFE), "-")


@dataclass(slots=True)
class PageText:
    words: list[Word]
    watermarks: list[Word]
    invisible: int
    """How many of the words are not painted, as in the text that a copier lays over its scan."""


def upright_rotation(textpage: Any, rotation: int) -> int:
    """The page rotation at which most of its text reads from left to right."""
    handle, count, matrix = native.handle_of(textpage.raw), textpage.count_chars(), Buffer(c_float, 6)
    votes: Counter[int] = Counter()
    for index in range(0, count, count // DIRECTION_SAMPLES + 1):
        if not native.char_is_generated(handle, index) and native.char_matrix(handle, index, matrix.start):
            angle = math.degrees(math.atan2(matrix.values[1], matrix.values[0]))
            if abs(angle - round(angle / 90) * 90) < SLANT_DEGREES:
                votes[round(angle / 90) * 90 % 360] += 1
    # Vertical column heads can outnumber the rest of a small table, so the stated rotation needs only a share.
    return rotation if votes[rotation] * 6 >= votes.total() else votes.most_common(1)[0][0]


def read_text(textpage: Any, view: Matrix, frames: dict[int | None, Matrix]) -> PageText:
    """`frames` gives the matrix of each text object that stands inside a form."""
    return _Reader(textpage, view, frames).read()


def _characters(textpage: Any) -> str:
    """One character for each of PDFium's indexes."""
    count = textpage.count_chars()
    units = (c_ushort * (2 * count + 1))()
    if count and raw.FPDFText_GetText(textpage.raw, 0, count, units) == count + 1:
        text = bytes(units)[: 2 * count].decode("utf-16-le", "replace")
        if len(text) == count:
            return text
    handle = native.handle_of(textpage.raw)
    return "".join(chr(min(native.char_code(handle, index), 0x10FFFF)) for index in range(count))


def _printable(text: str) -> str:
    text = text.translate(_PLAIN).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    if text.isprintable():
        return text
    # Office draws bullets with private codes from its symbol fonts, whose names a printer driver may hide.
    unknown = "•" if len(text) == 1 and "\uf000" <= text <= "\uf0ff" else UNREADABLE
    return "".join(c if c.isprintable() else unknown for c in text if unicodedata.category(c) != "Cf")


def _symbol(letter: str, symbols: dict[int, str], unmapped: bool) -> str:
    code = ord(letter)
    if code == 0xF020:
        return ""
    known = symbols.get(code & 0xFF) if code >> 8 in (0, 0xF0) else None
    return known or (letter if letter.isprintable() and not unmapped else "•")


class _Reader:
    def __init__(self, textpage: Any, view: Matrix, frames: dict[int | None, Matrix]) -> None:
        self.handle = native.handle_of(textpage.raw)
        self.text = _characters(textpage)
        self.view = view
        self.styles = Styles(self.handle, view, frames)
        self.floats = Buffer(c_float, 6)
        self.origin = Buffer(c_double, 2)
        self.ligatures: dict[int, str] = {}
        self.found = PageText([], [], 0)
        self.last_end = 0
        self.last_style: Style | None = None

    def read(self) -> PageText:
        for odd in _ODD_IN_A_WORD.finditer(self.text):
            self._name_ligature(odd.start())
        handle = self.handle
        for token in _TOKEN.finditer(self.text):
            start, end = token.span()
            first = native.char_object(handle, start)
            if end - start == 1 or first == native.char_object(handle, end - 1):
                self._piece(start, end, first)
                continue
            for index in range(start + 1, end):
                owner = native.char_object(handle, index)
                if owner != first:
                    self._piece(start, index, first)
                    start, first = index, owner
            self._piece(start, end, first)
        self.found.words = _without_overprints(self.found.words)
        return self.found

    def _name_ligature(self, index: int) -> None:
        owner = native.char_object(self.handle, index)
        if not owner or not (font := self.styles.font(Handle(owner))).ligatures:
            return
        style = self.styles.of(owner, index)
        letter, following = self._word(index, index + 1, style), self._word(index + 1, index + 2, style)
        # An italic letter's box leans over the next, and kerning moves the next.
        for right in (letter.right, following.left):
            if letters := font.ligature((right - letter.left) / style.size):
                self.ligatures[index] = letters
                return

    def _piece(self, start: int, end: int, owner: int | None) -> None:
        """Read characters that one text object drew."""
        if not owner:
            return
        style, text, length = self.styles.of(owner, start), self.text, end - start
        word = self._word(start, end, style)
        # Letter spacing can carry one string across several cells, or print each letter twice.
        spread = length > 1 and word.right - word.left > WIDE_LETTER * style.size * length
        doubled = length > 3 and text[start] == text[start + 1] and text[start + 2] == text[start + 3]
        if (spread or doubled) and not (style.turn or style.slanted):
            letters = [self._word(index, index + 1, style) for index in range(start, end)]
            if spread and max(b.left - a.right for a, b in pairwise(letters)) < WORD_GAP * style.size / 2:
                self._add(word, start, end, style)
                return
            for index, letter in enumerate(letters, start):
                self._add(letter, index, index + 1, style)
        else:
            self._add(word, start, end, style)

    def _word(self, start: int, end: int, style: Style) -> Word:
        size, turn, _, bold, symbols, color, _, _, clip = style
        handle, text = self.handle, self.text[start:end]
        unmapped = native.char_is_unmapped(handle, start)
        if unmapped or self.ligatures or symbols is not None or not (text.isascii() and text.isprintable()):
            text = self._spelt(text, start, symbols, bool(unmapped) and start not in self.ligatures)
        across, down = self.origin.slots
        native.char_origin(handle, start, across, down)
        native.char_loose_box(handle, end - 1, self.floats.start)
        # This runs for every word, so the view is applied here, and only to the sides that are needed.
        a, b, c, d, e, f = self.view
        x, y = self.origin.values[:]
        x, y = a * x + c * y + e, b * x + d * y + f
        above, below = ASCENT * size, DESCENT * size
        left, top, right, bottom = self.floats.values[:4]
        if turn == 0:
            edge = e + (a * right + c * top if a + c > 0 else a * left + c * bottom)
            left, top, right, bottom = x, y - above, edge if edge > x else x, y + below
        elif turn == 1:
            left, top, right, bottom = x - above, self.view.rect(left, top, right, bottom).top, x + below, y
        elif turn == 2:
            left, top, right, bottom = self.view.rect(left, top, right, bottom).left, y - below, x, y + above
        else:
            left, top, right, bottom = x - below, y, x + above, self.view.rect(left, top, right, bottom).bottom
        return Word(text, left, top, right, bottom, bold, color, 1.0, False, 0, turn, clip)

    def _spelt(self, text: str, start: int, symbols: dict[int, str] | None, unmapped: bool) -> str:
        if not self.ligatures.keys().isdisjoint(range(start, start + len(text))):
            text = "".join(self.ligatures.get(index, letter) for index, letter in enumerate(text, start))
        if symbols is not None:
            return "".join(_symbol(letter, symbols, unmapped) for letter in text)
        if unmapped:
            return UNREADABLE * len(text)
        return text if text.isascii() and text.isprintable() else _printable(text)

    def _add(self, word: Word, start: int, end: int, style: Style) -> None:
        """Append a word, or join it to the one before."""
        if not word.text:
            return
        words = self.found.watermarks if style.watermark else self.found.words
        between, before_style = self.text[self.last_end : start], self.last_style
        self.last_end, self.last_style = end, style
        word.run = start + 1
        if words and before_style and (before_style is style or _same_layer(before_style, style)):
            before = words[-1]
            gap, drop = _offset(before, word, style.size)
            if style.slanted and before_style.slanted and self._drawn_together(start, between):
                before.text += between + word.text
                return
            if len(word.text) == 1 and gap < 0 and _overprints(before, word, style.size):
                before.bold = True
                return
            if -LETTER_OVERLAP < gap < WORD_GAP and drop < ASCENT:
                typed_space = between and not native.char_is_generated(self.handle, start - len(between))
                if typed_space:
                    word.run = before.run
                elif gap < LETTER_GAP and (abs(gap) < TOUCHING or _same_window(before, word)):
                    same = (before.bold, before.color) == (word.bold, word.color)
                    if same and drop < SAME_BASELINE and abs(before_style.size - style.size) < SAME_BASELINE:
                        _extend(before, word)
                        return
                    word.run, word.attached = before.run, True
        words.append(word)
        self.found.invisible += style.invisible

    def _drawn_together(self, start: int, between: str) -> bool:
        owners = {native.char_object(self.handle, index) for index in (start - len(between) - 1, start)}
        return not between or (len(between) == 1 and len(owners) == 1)


def _same_layer(first: Style, second: Style) -> bool:
    return first.turn == second.turn and first.watermark == second.watermark


def _offset(before: Word, word: Word, size: float) -> tuple[float, float]:
    """The gap along the line between two words, and how far the second is off that line."""
    if word.turn == 0:
        return (word.left - before.right) / size, abs(word.bottom - before.bottom) / size
    if word.turn == 2:
        return (before.left - word.right) / size, abs(word.top - before.top) / size
    gap = before.top - word.bottom if word.turn == 1 else word.top - before.bottom
    return gap / size, abs(word.left - before.left) / size


def _same_window(before: Word, word: Word) -> bool:
    """Text that is cut off at its cell's edge does not run on into the next cell's."""
    if before.clip == word.clip:
        return True
    if before.clip and word.left > before.clip.right and before.text[-1].islower() and word.text[0].isupper():
        return False
    # Some programs draw the window tight round the ink.
    slack = SIDE_BEARING * (word.bottom - word.top)
    cut_before = before.clip and before.right > before.clip.right + slack
    return not (cut_before or (word.clip and word.left < word.clip.left - slack))


def _extend(word: Word, more: Word) -> None:
    word.text += more.text
    word.left, word.right = min(word.left, more.left), max(word.right, more.right)
    word.top, word.bottom = min(word.top, more.top), max(word.bottom, more.bottom)


def _overprints(first: Word, second: Word, size: float) -> bool:
    """Whether the end of a word is printed again in almost the same place, as fake bold and shadows are."""
    return (
        first.text.endswith(second.text)
        and not second.turn
        and abs(first.right - second.right) < OVERPRINT * size
        and abs(first.bottom - second.bottom) < OVERPRINT * size
        # The letters of a ligature share one box.
        and not (second.text == "f" and first.right == second.right)
    )


def _without_overprints(words: list[Word]) -> list[Word]:
    kept = []
    seen: dict[tuple[str, int], list[Word]] = {}
    for word in words:
        twins = seen.setdefault((word.text, int(word.right) >> 3), [])
        size = word.bottom - word.top
        for twin in twins:
            if -size < twin.bottom - word.bottom < size and _overprints(twin, word, size):
                twin.bold = True
                break
        else:
            twins.append(word)
            seen.setdefault((word.text, (int(word.right) >> 3) + (1 if int(word.right) & 4 else -1)), []).append(word)
            kept.append(word)
    return kept
