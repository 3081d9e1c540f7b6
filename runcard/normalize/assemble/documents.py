"""What a document says of itself: its title, number, dates and revision history."""

import re
from datetime import date

from runcard.ingest.document import Cell, Paragraph, Passage, Table
from runcard.normalize.layouts.grid import Grid
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.reading import Reading
from runcard.normalize.vocabulary import pattern
from runcard.patterns import compiled
from runcard.schema.source import Revision, SourceDocument

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?"
_DATE = compiled(
    rf"(?<![\d.-])(?:(?P<y1>\d{{4}})[-/.](?P<m1>\d\d?)[-/.](?P<d1>\d\d?)|(?P<m2>\d\d?)[-/.](?P<d2>\d\d?)[-/.](?P<y2>\d{{4}}|\d\d)"
    rf"|(?P<m3>{_MONTH})\s+(?P<d3>\d\d?)(?:st|nd|rd|th)?,?\s+(?P<y3>\d{{4}})"
    rf"|(?P<d4>\d\d?)(?:st|nd|rd|th)?[\s-]+(?P<m4>{_MONTH}),?[\s-]+(?P<y4>\d{{4}}|\d\d)|(?P<m5>{_MONTH})\s+(?P<y5>\d{{4}}))(?!\d)",
    re.I,
)
_FIGURE = compiled(r"\d")
_MAY_BE_DATE = compiled(r"\d(?:\d{3}|[-/.]\d|.*[\s-]\d\d)")
"""A quick test that every match of _DATE passes."""
_NUMBER = (
    r"\W*(?P<kind>(?:[a-z]+ ){0,2}{document_kind}|[a-z]{0,3}go|no)"
    r"(?: (?:number|no))?[ .:#]+(?P<number>[a-z]{0,3}-?\d[\d.-]*)"
)
_OPENING_PASSAGES = 25
_LONGEST_LABELLED = 120


def dates_in(text: str) -> list[str]:
    """As YYYY-MM-DD. Month comes first, unless the first number cannot be one."""
    found = []
    for match in _DATE.finditer(text):
        parts = {name[0]: value for name, value in match.groupdict().items() if value}
        month = int(parts["m"]) if parts["m"].isdigit() else _MONTHS.index(parts["m"][:3].casefold()) + 1
        day, year = int(parts.get("d", 1)), int(parts["y"])
        month, day = (day, month) if month > len(_MONTHS) else (month, day)
        try:
            found.append(date(year + (0 if year > 99 else 2000 if year < 70 else 1900), month, day).isoformat())
        except ValueError:
            continue
    return found


def describe(reading: Reading) -> SourceDocument:
    document, passages = reading.document, reading.passages
    lines = [
        (_with_value(passage, after), passage)
        for passage, after in zip(passages, [*passages[1:], None], strict=False)
        if 0 < len(passage.text) < _LONGEST_LABELLED
    ]
    with_figures = [(text, passage) for text, passage in lines if _FIGURE.search(text)]
    dated = [text for text, _ in with_figures if _MAY_BE_DATE.search(text)]
    effective = _labelled_dates(dated, r"\b(?:effective|issued?|adopted|in force|date\W*(?=\d))")
    revised = _labelled_dates(dated, r"\b(?:revi\w{1,2}ed|rev|updated|amended)\b")
    standalone = [
        each
        for text, _ in lines[:_OPENING_PASSAGES]
        if _MAY_BE_DATE.search(text) and len(_DATE.sub("", text).strip(" ,.:")) < 12
        for each in dates_in(text)
    ]
    revisions = [each for block in document.blocks if isinstance(block, Table) for each in _revisions(block, reading)]
    subject = next(
        (
            found[1]
            for text, _ in lines[:_OPENING_PASSAGES]
            if (found := pattern(r"(?:subject|re|title)[: ]+(.+)").fullmatch(text))
        ),
        None,
    )
    heading = next(
        (text for text, passage in lines[:5] if isinstance(passage, Paragraph) and passage.kind == "heading"), None
    )
    _report_notices(reading)
    return SourceDocument(
        file=document.name,
        format=document.format,
        sha256=document.sha256,
        title=subject or heading,
        number=_number(with_figures, reading),
        effective=next(iter(effective + [each for each in standalone if each not in revised]), None),
        revised=max([*revised, *(each.date for each in revisions)], default=None),
        revisions=revisions,
        scanned_pages=document.scanned_pages,
    )


def _with_value(passage: Passage, after: Passage | None) -> str:
    """A label in a cell of its own is read with the cell beside it."""
    text = flat(passage.text)
    beside = isinstance(passage, Cell) and isinstance(after, Cell) and after.row == passage.row
    return (
        f"{text} {flat(after.text)}"
        if beside and after and 0 < len(text) < 20 and not any(map(str.isdecimal, text))
        else text
    )


def _labelled_dates(lines: list[str], label: str) -> list[str]:
    return [
        each
        for text in lines
        if (found := pattern(label).search(text))
        for each in dates_in(text[found.end() : found.end() + 40])[:1]
    ]


def _number(lines: list[tuple[str, Passage]], reading: Reading) -> str | None:
    found = [
        (match, passage)
        for text, passage in lines
        if (match := pattern(_NUMBER).match(text)) and len(text) - match.end() < 60
    ]
    if not found:
        return None
    first, passage = found[0]
    for other, place in found[1:]:
        alone = all(pattern(r"\W*(?:page .*)?").fullmatch(each.string, each.end()) for each in (first, other))
        if alone and other["kind"].casefold() == first["kind"].casefold() and other["number"] != first["number"]:
            message = f'The document is numbered "{first["number"]}" in one place and "{other["number"]}" in another.'
            reading.findings.add(
                "two-document-numbers", message, reading.source(place), related=[reading.source(passage)]
            )
    return str(first["number"]).rstrip(".-")


def _revisions(table: Table, reading: Reading) -> list[Revision]:
    if not any(pattern(r"\b(?:revision|amendment|change|version)").search(cell.text) for cell in table.cells[:4]):
        return []
    grid, found = Grid.of(table), []
    for row in range(len(grid.rows)):
        cells = [cell for _, cell in grid.beginning_in(row)]
        dated = next((cell for cell in cells[:2] if _DATE.fullmatch(cell.text) and dates_in(cell.text)), None)
        if dated and len(cells) > 1:
            summary = max((cell for cell in cells if cell is not dated), key=lambda cell: len(cell.text))
            found.append(
                Revision(date=dates_in(dated.text)[0], summary=flat(summary.text), source=reading.source(dated))
            )
    return found


def _report_notices(reading: Reading) -> None:
    document = reading.document
    defining = [each for each in reading.lexicon.legends.passages if "=" in each.text]
    keys = {each.place.line + step for each in defining for step in range(len(each.lines)) if each.place.line}
    for notice in document.notices:
        # It does not matter which column the entries of a key stand in.
        matters = notice.could_change_units and not (notice.code == "uncertain-layout" and notice.place.line in keys)
        code = "unread-content" if matters else "reader-warning"
        reading.findings.add(code, notice.message, reading.source_at(notice.place), affects_all=matters)
    if document.scanned_pages:
        pages = ", ".join(map(str, document.scanned_pages))
        reading.findings.add("from-scan", f"{document.name} was read from a scan (page {pages}).", None)
