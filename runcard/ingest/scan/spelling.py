"""Characters that look alike. The model is sure of itself here even when it is wrong."""

import re

import numpy as np

from runcard.ingest.scan.ink import INK_LEVEL
from runcard.ingest.scan.raster import Array, above, blobs

PLAIN_BAR = 1.25
"""A bare stroke nowhere has this many times its usual ink. A 1 has a flag, and a serif I has serifs."""

_ONES = re.compile(r"[A-Z]?[Iil]{1,2}")
_NOUGHT_OR_ONE_IN_NUMBER = re.compile(r"[A-Z]?[Oo]|\d+[OoIl]+\d*|[A-Z]?[Ool]+\d+")
_WORDS = frozenset({"HI", "Hi", "Ill", "All", "TO", "To", "NO", "No", "CO", "Co", "DO", "Do", "GO", "Go", "SO", "So"})


def spelling(word: str, line: str) -> str:
    """The word, with the letters that look alike in both cases put in the case of their neighbours."""
    word = re.sub(r"(?<=[A-Z]{2})l(?![a-z])|(?<![a-z])l(?=[A-Z]{2})|^l(?=-\d|$)", "I", word)
    word = re.sub(r"(?<=[a-z])I(?=[a-z]|$)", "l", word)
    word = re.sub(r"\b[Il]{2}\b", "II", word)
    if line.count('"') == 1:  # A small star passes for a quotation mark, but those come in pairs.
        word = re.sub(r'(?<=[A-Za-z*])"(?!\w)|(?<!\w)"(?=\*)', "*", word)
    word = re.sub(r"(?<=2N|3R)[O0]\b", "D", word)
    return re.sub(r"(?<=\d)sT", "ST", word)


def could_be_number(word: str, ink: Array) -> bool:
    """Whether letters were read where a 1 or a 0 is as likely, as in El for E1, or a 1 from a bare stroke."""
    if word == "1":
        return _ends_in_plain_bar(ink)
    for part in re.findall(r"(?<![\w'.])[A-Za-z0-9]+(?![\w'.]|-\d)", word):
        if part not in _WORDS and _NOUGHT_OR_ONE_IN_NUMBER.fullmatch(part):
            return True
        if part not in _WORDS and _ONES.fullmatch(part) and not _ends_in_plain_bar(ink):
            return True
    return False


def _ends_in_plain_bar(ink: Array) -> bool:
    pieces = blobs(above(ink, INK_LEVEL / 2))
    tall = np.flatnonzero(pieces.height > 0.7 * pieces.height.max(initial=0))
    if not tall.size:
        return False
    last = int(tall[pieces.left[tall].argmax()])
    rows = (ink[pieces.window(last)] * (pieces.labels[pieces.window(last)] == last + 1)).sum(axis=1)
    return bool(rows.max() <= PLAIN_BAR * np.median(rows))
