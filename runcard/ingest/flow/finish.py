"""The last steps for text, HTML and Word alike: typed lists, page furniture and sentences split in two."""

from runcard.ingest.document import Paragraph, Table
from runcard.ingest.flow.furniture import mark_furniture
from runcard.ingest.flow.wording import BULLETS, NUMBERING, is_unfinished, starts_lower
from runcard.patterns import compiled

LONG_SENTENCE = 60

_BULLET = compiled(rf"([{BULLETS}]) ?(?=\S)|([–—-]|o(?= [A-Z0-9])|§(?= \D)) (?=\S)")
_NUMBERED = compiled(rf"{NUMBERING} \S")


def finish(blocks: list[Paragraph | Table], page_starts: frozenset[int] = frozenset()) -> list[Paragraph | Table]:
    """`page_starts` has the indexes of the blocks that are known to start a page."""
    mark_furniture(blocks, page_starts)
    finished: list[Paragraph | Table] = []
    for block in blocks:
        if isinstance(block, Paragraph) and block.lines and block.kind != "furniture":
            _mark_item(block)
            if finished and isinstance(before := finished[-1], Paragraph) and _continues(before, block):
                before.lines += [block.lines[0]._replace(follows="soft"), *block.lines[1:]]
                continue
        finished.append(block)
    return finished


def _mark_item(paragraph: Paragraph) -> None:
    """A typed bullet becomes the marker. A typed number stays in the text, because it may be a count."""
    first = paragraph.lines[0]
    if paragraph.marker or (paragraph.kind == "heading" and paragraph.depth):
        return
    if bullet := _BULLET.match(first.text):
        paragraph.lines[0] = first._replace(text=first.text[bullet.end() :])
        paragraph.kind, paragraph.marker = "item", bullet[0].strip()
    elif paragraph.kind == "text" and _NUMBERED.match(first.text):
        paragraph.kind = "item"
    if paragraph.kind == "item":
        paragraph.depth = paragraph.depth or 1


def _continues(before: Paragraph, paragraph: Paragraph) -> bool:
    """A sentence that a page break once cut."""
    if paragraph.kind != "text" or before.kind not in ("text", "item") or paragraph.struck or not before.lines:
        return False
    last = before.lines[-1].text
    return starts_lower(paragraph.text) and len(last) > LONG_SENTENCE and not last.islower() and is_unfinished(last)
