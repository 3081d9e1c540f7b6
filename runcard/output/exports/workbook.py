"""The xlsx export: the build sheet. A sheet for each card, ready to print, then the lists, questions and sources."""

import io
import re
import textwrap
from itertools import accumulate, chain, product, zip_longest

from openpyxl import Workbook
from openpyxl.cell.cell import Cell, MergedCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.header_footer import HeaderFooterItem
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from runcard.output import layout
from runcard.output.exports.result import Export, Settings
from runcard.output.findings import plan_summary
from runcard.output.layout import Entry, Sheet
from runcard.output.wording import one_line
from runcard.schema.plan import Plan
from runcard.schema.source import Source

_LONGEST_TAB_NAME = 31
# In units of column width. The first prints at full size, and the last at about 70%.
_PAGE_WIDTHS = (128, 145, 162, 180)
_PAGE_POINTS_PER_WIDTH = 3.9
_LETTERS_PER_WIDTH = 1.15
_NARROWEST_COLUMN = 12
_WIDEST_CLAIM = 45
_LINE_POINTS = 12
_PADDING_POINTS = 3
_TALLEST_ROW_POINTS = 409
_LONGEST_CELL = 32767

_RULE = Side(style="thin", color="666666")
_BORDERS = {
    (is_first, is_last): Border(_RULE, _RULE, _RULE if is_first else None, _RULE if is_last else None)
    for is_first, is_last in product((True, False), repeat=2)
}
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
        _Page(book.create_sheet(tab), sheet, plan).write()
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
        cited: set[Source] = set()  # A unit that moves up is on the card twice.
        for row in [[sheet.facts], *sheet.rows, [sheet.notes]]:
            entries = [entry for cell in row for entry in cell]
            place = f"{sheet.title}: {entries[0].text}" if len(row) > 1 and entries else sheet.title
            for source in dict.fromkeys(entry.source for entry in entries if entry.source):
                if source in cited:
                    continue
                cited.add(source)
                read = Entry("\n".join(entry.text for entry in entries if entry.source == source))
                rows.append([[Entry(place)], [read], [Entry(one_line(str(source)))], [Entry(one_line(source.text))]])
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


def _widths(sheet: Sheet, page_width: int) -> list[float]:
    """The page's width, shared out by the length of each column's text."""
    claims = []
    for index, header in enumerate(sheet.headers):
        longest = max((len(_text(entry)) for row in sheet.rows for entry in row[index]), default=0)
        claims.append(min(max(longest + 2, len(header) + 2, _NARROWEST_COLUMN), _WIDEST_CLAIM))
    return [max(claim * page_width / sum(claims), _NARROWEST_COLUMN) for claim in claims]


def _footnotes(sheet: Sheet, plan: Plan) -> list[tuple[Entry, bool]]:
    """What stands under the table, and whether it is a doubt. A card also has its source and its open questions."""
    lines = [(note, False) for note in (sheet.notes if sheet.rows else [Entry("None."), *sheet.notes])]
    if sheet.facts and sheet.facts[0].source:
        lines.append((Entry(one_line(f"From {sheet.facts[0].source}")), False))
        asked = [finding for finding in plan.open_questions if finding.id in sheet.questions]
        lines += [(Entry(one_line(f"Open question {each.id}: {each.message}")), True) for each in asked]
    return lines


def _height(text: str, width: float, font: Font = _TEXT) -> float:
    """Spreadsheets do not fit a row to merged cells, and not all fit one when a file is opened."""
    scale = (font.size or 1) / (_TEXT.size or 1)
    letters = int(width * _LETTERS_PER_WIDTH / scale)
    lines = sum(1 if len(line) <= letters else len(textwrap.wrap(line, letters)) for line in text.split("\n"))
    return min(lines * scale * _LINE_POINTS + _PADDING_POINTS, _TALLEST_ROW_POINTS)


def _lines(cells: list[list[Entry]]) -> list[tuple[Entry, ...]]:
    """A row of the sheet as rows of the worksheet, one entry to a cell."""
    return list(zip_longest(*cells, fillvalue=Entry("")))


def _line_height(entries: tuple[Entry, ...], widths: list[float]) -> float:
    return max(map(_height, map(_text, entries), widths))


class _Page:
    """Writes one sheet. Each entry has a cell of its own, and a level's entries are boxed together."""

    def __init__(self, page: Worksheet, sheet: Sheet, plan: Plan) -> None:
        self._page, self._sheet, self._department = page, sheet, one_line(plan.department or "")
        self._facts = Entry("; ".join(map(_text, sheet.facts)))
        self._footnotes = _footnotes(sheet, plan)
        # Wider columns wrap less and print smaller, which may bring the sheet onto one page.
        fitting = next((width for width in _PAGE_WIDTHS if self._fits_one_page(width)), None)
        self._one_page, self._widths = bool(fitting), _widths(sheet, fitting or _PAGE_WIDTHS[0])
        self._row = 0
        self._points = self._heading_points = 0.0
        """How much of the printed page is filled, and how much of each page the heading fills."""

    def write(self) -> None:
        sheet = self._sheet
        self._across(Entry(sheet.title), _TITLE)
        if sheet.facts:
            self._across(self._facts, doubted=any(fact.questions for fact in sheet.facts))
        self._block([[Entry(header)] for header in sheet.headers], is_header=True)
        self._set_up()
        for row in sheet.rows:
            self._block(row)
        for entry, doubted in self._footnotes:
            self._across(entry, doubted=doubted)

    def _fits_one_page(self, width: int) -> bool:
        sheet, widths = self._sheet, _widths(self._sheet, width)
        across = [Entry(sheet.title), self._facts, *(entry for entry, _ in self._footnotes)]
        heights = chain(
            (_height(_text(entry), width) for entry in across),
            (_line_height(line, widths) for row in sheet.rows for line in _lines(row)),
        )
        return all(total <= width * _PAGE_POINTS_PER_WIDTH for total in accumulate(heights))

    def _set_up(self) -> None:
        page, self._heading_points = self._page, self._points
        for index, width in enumerate(self._widths, 1):
            page.column_dimensions[get_column_letter(index)].width = width
        page.freeze_panes = f"A{self._row + 1}"
        page.print_title_rows = f"1:{self._row}"
        page.sheet_view.showGridLines = False
        page.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        page.page_setup.orientation, page.page_setup.fitToHeight = "landscape", int(self._one_page)
        page.page_margins.left = page.page_margins.right = page.page_margins.top = 0.5
        page.page_margins.bottom, page.page_margins.footer = 0.6, 0.3
        page.oddFooter = footer = HeaderFooterItem()
        footer.left.text = self._department[:100].replace("&", "&&")  # A single & would start a code.
        footer.right.text = "Page &P of &N"

    def _across(self, entry: Entry, font: Font = _TEXT, *, doubted: bool = False) -> None:
        self._next_row(_height(_text(entry), sum(self._widths), font))
        cell = self._put(1, entry, font)
        if doubted:
            cell.fill = _DOUBT
        self._page.merge_cells(start_row=self._row, end_row=self._row, start_column=1, end_column=len(self._widths))

    def _block(self, cells: list[list[Entry]], *, is_header: bool = False) -> None:
        lines = _lines(cells)
        heights = [_line_height(line, self._widths) for line in lines]
        overflows = self._points + sum(heights) > sum(self._widths) * _PAGE_POINTS_PER_WIDTH
        if overflows and not self._one_page and self._points > self._heading_points:
            self._page.row_breaks.append(Break(id=self._row))  # Half a level on a page would read as all of it.
            self._points = self._heading_points
        for index, (entries, height) in enumerate(zip(lines, heights, strict=True)):
            self._next_row(height)
            border = _BORDERS[index == 0, index == len(lines) - 1]
            for column, entry in enumerate(entries, 1):
                cell = self._put(column, entry, _BOLD if is_header or (column == 1 and not index) else _TEXT)
                cell.border = border
                if is_header:
                    cell.fill = _HEADER

    def _next_row(self, height: float) -> None:
        self._row += 1
        self._points += height
        self._page.row_dimensions[self._row].height = height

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
