"""Page numbers and running headers that were copied into the text along with everything else."""

import re
from collections import Counter

from runcard.ingest.document import Paragraph, Table
from runcard.ingest.flow.wording import NUMBER_WORDS, has_marker
from runcard.patterns import compiled

LONGEST_HEADER = 6
LONGEST_LINE = 120

_PAGE_NUMBER = compiled(r"[-–— ]*(?:page|pg\.?) ?\d{1,4}(?: ?(?:of|/) ?\d{1,4})?[-–— ]*|[-–—] ?\d{1,4} ?[-–—]", re.I)
_COUNTER = compiled(r"(?:^page \d{1,4} of \d{1,4}\b|(?<!see )(?<!on )\bpage \d{1,4}(?: of \d{1,4})?$)", re.I)
_ABOUT_THE_DOCUMENT = compiled(
    r"\b(?:19|20)\d\d\b|\d/\d+/\d|\b(?:department|manual|policy|bulletin|guidelines?|procedures?|rev(?:ised|ision)?)\b",
    re.I,
)
_ENTRY = compiled(rf"\(?(?:\d{{1,2}}|{NUMBER_WORDS}|an?)\)?[\s–—-]|[*\[]|.*(?:[.:]$|=)", re.I)


def mark_furniture(blocks: list[Paragraph | Table], page_starts: frozenset[int]) -> None:
    """Label page numbers, and the lines that stand next to them on page after page."""
    texts = [block.text if isinstance(block, Paragraph) and len(block.text) <= LONGEST_LINE else "" for block in blocks]
    counters = Counter(_COUNTER.sub("", text) for text in set(texts) if _COUNTER.search(text))
    numbers = {
        index
        for index, text in enumerate(texts)
        if _PAGE_NUMBER.fullmatch(text) or (_COUNTER.search(text) and counters[_COUNTER.sub("", text)] > 1)
    }
    above = {index - 1 for index in numbers | page_starts}
    below = {index + 1 for index in numbers} | page_starts
    for index in numbers | _repeated(texts, above, -1) | _repeated(texts, below, 1):
        if isinstance(block := blocks[index], Paragraph):
            block.kind, block.depth = "furniture", 0


def _repeated(texts: list[str], indexes: set[int], step: int) -> set[int]:
    """Walk away from the page breaks for as long as most pages have the same line."""
    found: set[int] = set()
    least = max(2, len(indexes) // 2)
    for _ in range(LONGEST_HEADER):
        indexes = {index for index in indexes if 0 <= index < len(texts) and _could_be_header(texts[index])}
        counts = Counter(texts[index] for index in indexes)
        indexes = {index for index in indexes if counts[texts[index]] >= least}
        found |= indexes
        indexes = {index + step for index in indexes}
    return found


def _could_be_header(text: str) -> bool:
    """Pages of one kind also share their first heading and their last entry, which must stay in force."""
    if has_marker(text) or _ENTRY.match(text):
        return False
    return bool(_ABOUT_THE_DOCUMENT.search(text)) or (text.count(" ") >= 4 and not re.search(r"[\d,:]", text))
