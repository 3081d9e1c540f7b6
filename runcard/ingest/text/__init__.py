"""Read plain text and Markdown. One reader serves both, because pasted and converted text mixes them."""

import re
from bisect import bisect_left
from itertools import islice

from runcard.files import decode_text, text_encoding
from runcard.ingest.budget import Budget, check_length
from runcard.ingest.document import Content, Notice, Paragraph, Table
from runcard.ingest.flow.characters import clean
from runcard.ingest.flow.finish import finish
from runcard.ingest.flow.notices import about_encoding, shortened
from runcard.ingest.options import ReadOptions
from runcard.ingest.text.grids import find_grids
from runcard.ingest.text.prose import Prose
from runcard.limits import MAX_CELLS

_PASSAGE_START = re.compile(r"(?:^ *+|[\t|] *+|;|  |<br>)[^\s|;]", re.MULTILINE)
_COMMENT = re.compile(r"<!--(?:(?!<!--|-->).)*+-->", re.DOTALL)
_QUOTED = re.compile(r"^(?:> ?)+", re.MULTILINE)
_FENCE = re.compile(r"^ *(?:```|~~~)[\w-]* *$", re.MULTILINE)
_TWICE_ENCODED = re.compile("â€[\x9d“”˜™œ¢¦]|Â[\xa0°·½]|Ã[©¨±¡³º\xad¼¶¤§]")


def read_text(data: bytes, options: ReadOptions) -> Content:
    text, notices = decoded(data)
    blocks = text_blocks(text, Budget(), notices)
    breaks = [number for number, line in enumerate(text.split("\n"), 1) if "\f" in line] if "\f" in text else []
    return Content(finish(blocks, _page_starts(blocks, breaks)), shortened(notices))


def decoded(data: bytes) -> tuple[str, list[Notice]]:
    """Clean text, whose line numbers are those that an editor shows."""
    text = decode_text(data)
    notices = about_encoding(text, guessed=text_encoding(data) == "cp1252")
    text = _TWICE_ENCODED.sub(lambda found: found[0].encode("cp1252", "ignore").decode(errors="ignore") or '"', text)
    return clean(re.sub("[\v\u2028]", "<br>", text)), notices


def text_blocks(text: str, budget: Budget, notices: list[Notice]) -> list[Paragraph | Table]:
    # A rough count of cells and paragraphs refuses an oversized file before any slow work.
    Budget(budget.passages).add_passages(sum(1 for _ in islice(_PASSAGE_START.finditer(text), MAX_CELLS + 1)))
    budget.add_grid(text.count("\n") + text.count("\t"), 1)
    text = _COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text.replace("\f", ""))
    if len(_QUOTED.findall(text)) > 1:  # A lone ">" means "more than".
        text = re.sub(r"(?m)^(?:> ?)+(?! ?\d+ ?(?:ft|feet|'|%))", "", text)
    lines = _FENCE.sub("", text).split("\n")
    check_length(max(map(len, lines)))
    prose = Prose(lines, budget)
    blocks: list[Paragraph | Table] = []
    position = 0
    for grid in find_grids(lines, budget):
        blocks += prose.paragraphs(position, grid.start)
        blocks += grid.blocks
        notices += grid.notices
        position = grid.end
    return [*blocks, *prose.paragraphs(position, len(lines))]


def _page_starts(blocks: list[Paragraph | Table], breaks: list[int]) -> frozenset[int]:
    lines = [(block.cells[0] if isinstance(block, Table) else block).place.line or 0 for block in blocks]
    return frozenset(bisect_left(lines, line) for line in breaks)
