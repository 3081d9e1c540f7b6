"""Turns "read this cell as ..." into a profile entry that changes that cell and no other."""

from collections.abc import Callable, Iterator

from runcard.errors import RuncardError
from runcard.ingest.document import Cell, Document, Passage, Table
from runcard.profile import parse_profile
from runcard.profile.edit import add_reading, change_reading
from runcard.schema.finding import Finding
from runcard.schema.names import fold
from runcard.schema.plan import Plan
from runcard.schema.profile import ReadingEntry
from runcard.schema.source import Source
from runcard.web.bodies import Correction
from runcard.web.passages import passages, place_key, source_of

PLAIN_WORDS = "plain words"
"""In the advice of a question whose answer is read in place of its cell."""

_MOST_TIERS = 3
_MOST_LABEL_CELLS = 2
_MOST_CARDS_TRIED = 8


def corrected_profile(
    correction: Correction, text: str, plan: Plan, documents: list[Document], plan_with: Callable[[str], Plan]
) -> str:
    """An entry names its cell by words, not by position. So each candidate is tried, to see what it really changes."""
    document, passage = _find(correction.source, documents)
    source, read_as = source_of(document, passage), correction.read_as.strip()
    key, before = place_key(source), _readings(plan)
    entries = parse_profile(text, "the profile").cell
    present = [index for index, entry in enumerate(entries) if _same_words(entry.text, source.text)]
    if before.get(key, "") == read_as and not correction.everywhere:
        return text
    broadest = text
    for index in reversed(present):
        broadest = change_reading(broadest, index, "")
    if read_as:
        broadest = add_reading(broadest, ReadingEntry(text=source.text, read_as=read_as))
        if _readings(plan_with(broadest)).get(key) != read_as:
            raise RuncardError(f"{source}: no units are looked for here, so a correction would change nothing.")
    if correction.everywhere:
        return broadest

    def candidates() -> Iterator[str]:
        yield from (change_reading(text, index, read_as) for index in present)
        for card, row, column in _scopes(plan, document, passage) if read_as else ():
            yield add_reading(text, ReadingEntry(text=source.text, read_as=read_as, card=card, row=row, column=column))

    wanted = {place: reading for place, reading in {**before, key: read_as}.items() if reading}
    for candidate in candidates():
        if _readings(plan_with(candidate)) == wanted:
            return candidate
    raise RuncardError(
        "A profile cannot single out this one from others with the same words, so nothing was changed. "
        "Apply it to all of them, or mend the document."
    )


def wording_of(source: Source, plan: Plan) -> str | None:
    """The words that the profile gives in place of a passage."""
    return _readings(plan).get(place_key(source))


def is_about(finding: Finding, source: Source) -> bool:
    return any(each and place_key(each) == place_key(source) for each in (finding.source, *finding.related))


def _same_words(one: str, other: str) -> bool:
    return one.casefold().split() == other.casefold().split()


def _readings(plan: Plan) -> dict[object, str]:
    return {place_key(account.source): account.read_as for account in plan.accounts if account.read_as}


def _find(source: Source, documents: list[Document]) -> tuple[Document, Passage]:
    for document in documents:
        for passage in passages(document):
            if place_key(source_of(document, passage)) == place_key(source):
                return document, passage
    raise RuncardError(f"{source}: there is no such cell or paragraph in this review.")


def _scopes(plan: Plan, document: Document, passage: Passage) -> Iterator[tuple[str | None, str | None, str | None]]:
    """Cards, rows and columns that may pick out the passage, likeliest first."""
    uses = list(_uses(plan, source_of(document, passage)))
    labels, headers = _labels_and_headers(plan, document, passage)
    nearby = [(card.id, label) for card in plan.cards for label in labels if card.source.file == document.name]
    places = [*uses, *((None, label) for label in labels), (None, None), *nearby[:_MOST_CARDS_TRIED]]
    for card, row in dict.fromkeys(places):
        for column in (*headers, None):
            yield card, row, column


def _uses(plan: Plan, source: Source) -> Iterator[tuple[str | None, str | None]]:
    """The card and row of each level that the passage feeds. A matrix's row is named by its incident."""
    for card in plan.cards:
        for level in card.all_levels:
            fed = [each.source for each in level.requirements] + [each.source for each in level.actions]
            if place_key(source) in map(place_key, fed):
                yield from ((card.id, level.label), (card.id, card.incident), (card.id, None))


def _labels_and_headers(plan: Plan, document: Document, passage: Passage) -> tuple[list[str], list[str]]:
    """The words at the start of a cell's row, and those of the headers above it, nearest first."""
    if not isinstance(passage, Cell):
        return [], []
    table = next(block for block in document.blocks if isinstance(block, Table) and passage in block.cells)
    cells = [cell for cell in table.cells if fold(cell.text)]
    headings = {place_key(account.source) for account in plan.accounts if "header" in account.reason}
    beside = [cell.text for cell in cells if cell.col < passage.col and 0 <= passage.row - cell.row < cell.rowspan]
    labels = [" ".join(beside[:count]) for count in range(1, min(len(beside), _MOST_LABEL_CELLS) + 1)]
    above = [cell for cell in cells if cell.row < passage.row and 0 <= passage.col - cell.col < cell.colspan]
    headers = [cell.text for cell in reversed(above) if place_key(source_of(document, cell)) in headings]
    return labels, list(dict.fromkeys(headers))[:_MOST_TIERS]
