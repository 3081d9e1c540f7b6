"""The xlsx export: the build sheet. A sheet for each card, ready to print, then the lists, questions and sources."""

import io
import re
import textwrap

from openpyxl import Workbook
from openpyxl.cell.cell import Cell, MergedCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from runcard.output import layout
from runcard.output.exports.result import Export, Settings
from runcard.output.findings import plan_summary
from runcard.output.layout import Entry, Sheet
from runcard.output.wording import one_line
from runcard.schema.plan import Plan

_LONGEST_TAB_NAME = 31
_PAGE_WIDTH = 128
_NARROWEST_COLUMN = 12
_WIDEST_CLAIM = 45
_LINE_POINTS = 13.5
_TALLEST_ROW_POINTS = 409
_LONGEST_CELL = 32767

_RULE = Side(style="thin", color="666666")
_TEXT = Font(name="Arial", size=9)
_BOLD = Font(name="Arial", size=9, bold=True)
_TITLE = Font(name="Arial", size=14, bold=True)
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_HEADER = PatternFill("solid", fgColor="D9DEE4")
_DOUBT = PatternFill("solid", fgColor="FFE699")


def render(plan: Plan, settings: Settings) -> Export:
    cards = [layout.card_sheet(plan, card, by_type=True, totals=settings.totals) for card in plan.cards]
    cited = [*cards, *layout.reference_sheets(plan), layout.roster_sheet(plan), layout.agency_sheet(plan)]
    remarks = [finding for finding in plan.findings if finding.severity != "question"]
    sheets = [
        *cited,
        layout.finding_sheet("Open questions", plan.open_questions),
        layout.finding_sheet("Warnings and notes", remarks),
        _sources(cited),
        layout.document_sheet(plan),
    ]
    tabs = _tab_names(["Contents", *(sheet.title for sheet in sheets)])
    book = Workbook()
    book.remove(book.worksheets[0])
    for tab, sheet in zip(tabs, [_contents(plan, sheets, tabs[1:]), *sheets], strict=True):
        _Page(book.create_sheet(tab), sheet).write(plan)
    _link_contents(book.worksheets[0], tabs[1:])
    data = io.BytesIO()
    book.save(data)
    long = [entry for sheet in sheets for entry in sheet.entries() if len(entry.text) > _LONGEST_CELL]
    lost = [f'The end of "{entry.text[:40]} ...", which is too long for a cell.' for entry in long]
    return Export({"run-cards.xlsx": data.getvalue()}, lost)


def _contents(plan: Plan, sheets: list[Sheet], tabs: list[str]) -> Sheet:
    rows = [
        [[Entry(tab)], [Entry(sheet.title, None, sheet.questions)]] for tab, sheet in zip(tabs, sheets, strict=True)
    ]
    facts = [Entry(plan_summary(plan), None, [finding.id for finding in plan.open_questions])]
    return Sheet(one_line(plan.department or "Run cards"), ["Sheet", "Holds"], rows, facts)


def _link_contents(page: Worksheet, tabs: list[str]) -> None:
    for row, tab in enumerate(tabs, page.max_row - len(tabs) + 1):
        cell = page.cell(row, 1)
        cell.hyperlink = Hyperlink(cell.coordinate, location=f"'{tab}'!A1")
        cell.font = Font(name="Arial", size=9, underline="single", color="1F4E99")


def _sources(sheets: list[Sheet]) -> Sheet:
    rows = []
    for sheet in sheets:
        for row in [[sheet.facts], *sheet.rows, [sheet.notes]]:
            entries = [entry for cell in row for entry in cell]
            place = f"{sheet.title}: {entries[0].text}" if len(row) > 1 and entries else sheet.title
            for source in dict.fromkeys(entry.source for entry in entries if entry.source):
                read = [Entry(entry.text) for entry in entries if entry.source == source]
                rows.append([[Entry(place)], read, [Entry(one_line(str(source)))], [Entry(one_line(source.text))]])
    return Sheet("Sources", ["On", "Read as", "From", "As printed"], rows)


def _tab_names(titles: list[str]) -> list[str]:
    """Excel bans some characters, long names, "History", and names that differ only in case."""
    taken, names = {"history"}, []
    for title in titles:
        name = base = " ".join(re.sub(r"[\[\]:*?/\\']", " ", title).split()) or "Card"
        if len(name) > _LONGEST_TAB_NAME:
            name = base = f"{base[:15].strip()}…{base[-15:].strip()}"
        copy = 1
        while name.casefold() in taken:
            copy += 1
            name = f"{base[: _LONGEST_TAB_NAME - len(str(copy)) - 3]} ({copy})"
        taken.add(name.casefold())
        names.append(name)
    return names


def _text(entry: Entry) -> str:
    return entry.text + "".join(f" [? {one_line(question)}]" for question in entry.questions)


def _widths(sheet: Sheet) -> list[float]:
    """The page's width, shared out by the length of each column's text."""
    claims = []
    for index, header in enumerate(sheet.headers):
        longest = max((len(_text(entry)) for row in sheet.rows for entry in row[index]), default=0)
        claims.append(min(max(longest + 2, len(header) + 2, _NARROWEST_COLUMN), _WIDEST_CLAIM))
    return [max(claim * _PAGE_WIDTH / sum(claims), _NARROWEST_COLUMN) for claim in claims]


class _Page:
    """Writes one sheet. Each entry has a cell of its own, and a level's entries are boxed together."""

    def __init__(self, page: Worksheet, sheet: Sheet) -> None:
        self._page, self._sheet, self._widths = page, sheet, _widths(sheet)
        self._row = 0

    def write(self, plan: Plan) -> None:
        sheet = self._sheet
        self._across(Entry(sheet.title), _TITLE)
        if sheet.facts:
            self._across(Entry("; ".join(map(_text, sheet.facts))), doubted=any(e.questions for e in sheet.facts))
        self._block([[Entry(header)] for header in sheet.headers], is_header=True)
        self._set_up(one_line(plan.department or ""))
        for row in sheet.rows:
            self._block(row)
        if not sheet.rows:
            self._across(Entry("None."))
        for note in sheet.notes:
            self._across(note)
        if sheet.facts and sheet.facts[0].source:
            self._across(Entry(one_line(f"From {sheet.facts[0].source}")))
            for finding in plan.open_questions:
                if finding.id in sheet.questions:
                    self._across(Entry(one_line(f"Open question {finding.id}: {finding.message}")), doubted=True)

    def _set_up(self, department: str) -> None:
        page = self._page
        for index, width in enumerate(self._widths, 1):
            page.column_dimensions[get_column_letter(index)].width = width
        page.freeze_panes = f"A{self._row + 1}"
        page.print_title_rows = f"1:{self._row}"
        page.sheet_view.showGridLines = False
        page.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        page.page_setup.orientation, page.page_setup.fitToHeight = "landscape", 0
        page.page_margins.left = page.page_margins.right = page.page_margins.top = 0.5
        if footer := page.oddFooter:
            footer.left.text = department[:100].replace("&", "&&")  # A single & would start a code.
            footer.right.text = "Page &P of &N"

    def _across(self, entry: Entry, font: Font = _TEXT, *, doubted: bool = False) -> None:
        self._row += 1
        cell = self._put(1, entry, font)
        if doubted:
            cell.fill = _DOUBT
        self._page.merge_cells(start_row=self._row, end_row=self._row, start_column=1, end_column=len(self._widths))
        scale = (font.size or 1) / (_TEXT.size or 1)
        self._fit(scale * _lines(_text(entry), sum(self._widths) / scale))

    def _block(self, cells: list[list[Entry]], *, is_header: bool = False) -> None:
        depth = max(1, *map(len, cells))
        for line in range(depth):
            self._row += 1
            entries = [cell[line] if line < len(cell) else Entry("") for cell in cells]
            top, bottom = (_RULE if at_edge else None for at_edge in (line == 0, line == depth - 1))
            for column, entry in enumerate(entries, 1):
                cell = self._put(column, entry, _BOLD if is_header or (column == 1 and not line) else _TEXT)
                cell.border = Border(left=_RULE, right=_RULE, top=top, bottom=bottom)
                if is_header:
                    cell.fill = _HEADER
            self._fit(max(map(_lines, map(_text, entries), self._widths)))

    def _put(self, column: int, entry: Entry, font: Font) -> Cell | MergedCell:
        cell = self._page.cell(self._row, column)
        if entry.text and isinstance(cell, Cell):
            cell.value = _text(entry)
            # Text, whatever it starts with, and still so when someone edits the cell.
            cell.data_type, cell.quotePrefix = "s", True
        cell.font, cell.alignment = font, _WRAPPED
        if entry.questions:
            cell.fill = _DOUBT
        return cell

    def _fit(self, lines: float) -> None:
        """Spreadsheets do not fit a row to merged cells, and not all fit one when a file is opened."""
        self._page.row_dimensions[self._row].height = min(lines * _LINE_POINTS + 1, _TALLEST_ROW_POINTS)


def _lines(text: str, width: float) -> int:
    return 1 if len(text) <= width else len(textwrap.wrap(text, int(width)))
