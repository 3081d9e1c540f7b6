"""Walk a page's elements in order, and collect its paragraphs and tables."""

import re
from dataclasses import dataclass, field, replace
from typing import Literal

from bs4 import BeautifulSoup
from bs4.element import NavigableString, Tag

from runcard.ingest.budget import Budget, check_span
from runcard.ingest.document import Notice, Paragraph, Place, Table
from runcard.ingest.flow import notices as wording
from runcard.ingest.flow.characters import clean, in_font
from runcard.ingest.flow.counters import counter_text, to_int
from runcard.ingest.flow.css import declared_by, restyled
from runcard.ingest.flow.nested import Frame, arrange
from runcard.ingest.flow.runs import PLAIN, Run, Style, to_paragraphs
from runcard.ingest.html.stylesheet import Stylesheet
from runcard.ingest.text import text_blocks
from runcard.ingest.text.grids import without_lines

LARGE_PICTURE = 400
"""Pixels each way from which a picture could hold a table."""

_SKIPPED = {"title", "script", "style", "template", "noscript", "noframes", "svg", "xml", "select", "datalist"}
_HEADINGS = {f"h{rank}": rank for rank in range(1, 7)}
_BLOCKS = re.compile(
    "p|div|li|[oud]l|d[td]|h[1-6r]|section|article|main|header|footer|nav|aside|blockquote|center|address|form|"
    "fieldset|legend|figure|(?:fig)?caption|details|summary|t[rdh]"
)
_NUMBERINGS = {"a": "lowerLetter", "A": "upperLetter", "i": "lowerRoman", "I": "upperRoman"}
_OPENS_ON_CLICK = re.compile(r"tab-?(?:pane|content)|accordion|collaps|toggle|panel", re.IGNORECASE)
_SPACE = re.compile(r"[ \t\r\n\f]+")


@dataclass(frozen=True, slots=True)
class _Context:
    style: Style = PLAIN
    kind: Literal["heading", "text", "item", "furniture"] = "text"
    depth: int = 0
    lists: int = 0


@dataclass(slots=True)
class _Flow:
    """The content of the page, or of one cell."""

    blocks: list[Paragraph | Table] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)
    marker: str = ""
    pictured: bool = False


class Walker:
    def __init__(self, soup: BeautifulSoup, budget: Budget, notices: list[Notice]) -> None:
        self._soup = soup
        self._budget = budget
        self._notices = notices
        self._sheet = Stylesheet(soup)
        self._flow = _Flow()
        self._changes: dict[str, list[str]] = {"ins": [], "del": []}

    def read(self) -> list[Paragraph | Table]:
        self._children(self._soup, _Context())
        self._flush(_Context())
        self._notices += wording.tracked_changes(self._changes["ins"], self._changes["del"])
        return self._flow.blocks

    def _children(self, parent: Tag, context: _Context) -> None:
        number = to_int(parent.get("start"), 1) - 1
        for node in parent.children:
            if isinstance(node, Tag):
                if node.name == "li":
                    number = to_int(node.get("value"), number + 1)
                    self._flush(context)
                    kind = _NUMBERINGS.get(str(parent.get("type")), "decimal")
                    self._flow.marker = f"{counter_text(number, kind)}." if parent.name == "ol" else "•"
                self._element(node, context)
            elif type(node) is NavigableString:  # Not a comment or a declaration.
                self._flow.runs.append((_SPACE.sub(" ", node), context.style))

    def _element(self, tag: Tag, outer: _Context) -> None:
        if tag.name in _SKIPPED:
            return
        declared = self._declared(tag)
        context = self._entered(tag, declared, outer)
        if context is None or self._is_leaf(tag, declared, context):
            return
        is_block = _BLOCKS.fullmatch(tag.name) or tag.name in ("table", "pre") or declared.get("display") == "block"
        if is_block:
            self._flush(outer)
        if tag.name == "table":
            self._table(tag, context)
        elif (tag.name == "pre" or declared.get("white-space", "").startswith("pre")) and _is_plain_block(tag):
            self._flush(outer)
            self._flow.blocks += without_lines(text_blocks(clean(tag.get_text()), self._budget, self._notices))
        else:
            self._children(tag, context)
        if is_block:
            self._flush(context)
        if tag.name == "li":
            self._flow.marker = ""

    def _declared(self, tag: Tag) -> dict[str, str]:
        attributes = {name: str(value) for name, value in tag.attrs.items()}
        return declared_by(tag.name, attributes, self._sheet.css_for(tag))

    def _entered(self, tag: Tag, declared: dict[str, str], outer: _Context) -> _Context | None:
        """The context inside an element, or None if the element is hidden."""
        style = restyled(outer.style, declared)
        if style.hidden:
            if not _OPENS_ON_CLICK.search(f"{tag.get('class')} {tag.get('role')}") and tag.name != "body":
                text = clean(tag.get_text(" ")).strip()
                if text and outer.kind != "furniture":
                    matters = tag.name in ("tr", "td", "table", "li") or bool(re.search(r"\d", text))
                    self._notices.append(wording.hidden("Some text", text, Place(), could_change_units=matters))
                return None
            style = replace(style, hidden=False)
        if tag.name in self._changes:
            self._changes[tag.name].append(tag.get_text())
        context = replace(outer, style=style) if style is not outer.style else outer
        if outer.kind == "furniture" or _is_furniture(tag, declared):
            return replace(context, kind="furniture", depth=0)
        if tag.name in _HEADINGS:
            return replace(context, kind="heading", depth=_HEADINGS[tag.name])
        if tag.name in ("caption", "summary", "legend"):
            return replace(context, kind="heading", depth=0)
        if level := re.search(r"level(\d)", declared.get("mso-list", "")):
            return replace(context, kind="item", depth=int(level[1]))
        if tag.name == "li":
            return replace(context, kind="item", depth=outer.lists + 1, lists=outer.lists + 1)
        return context

    def _is_leaf(self, tag: Tag, declared: dict[str, str], context: _Context) -> bool:
        """Handle an element whose children are not ordinary text."""
        runs, style = self._flow.runs, context.style
        if tag.name == "br":
            runs.append(("\n", style))
        elif declared.get("mso-list") == "ignore":
            self._flow.marker = clean(in_font(tag.get_text(), style.font)).strip()
        elif "mso-tab-count" in declared:
            runs.append(("\t" * min(to_int(declared["mso-tab-count"], 1), 20), style))
        elif tag.name == "input":
            box = str(tag.get("type")).lower() in ("checkbox", "radio")
            shown = str(tag.get("type", "text")).lower() in ("text", "number")
            runs.append(("✓" * tag.has_attr("checked") if box else str(tag.get("value", "")) * shown, style))
        elif tag.name == "img":
            self._picture(tag, style)
        elif tag.name in ("iframe", "embed", "object") and context.kind != "furniture":
            source = wording.quoted(str(tag.get("src") or tag.get("data") or ""))
            self._notices.append(wording.not_read(f"The embedded file {source}", Place(), could_change_units=False))
        else:
            return False
        return True

    def _picture(self, tag: Tag, style: Style) -> None:
        label = str(tag.get("alt", "")).strip()
        if re.fullmatch(r"(?:check|tick)(?:ed| ?mark)?|yes|x|[✓✔]", label, re.IGNORECASE):
            self._flow.runs.append(("✓", style))
        elif min(to_int(tag.get("width"), 0), to_int(tag.get("height"), 0)) >= LARGE_PICTURE:
            self._notices.append(wording.not_read("A large picture", Place(), could_change_units=False))
        elif to_int(tag.get("width"), 2) > 1:
            self._flow.pictured = True

    def _flush(self, context: _Context) -> None:
        flow = self._flow
        if not flow.runs:
            return
        paragraphs = to_paragraphs(_single_spaced(flow.runs))
        flow.runs = []
        self._budget.add_passages(len(paragraphs))
        for paragraph in paragraphs:
            if context.kind != "text":
                paragraph.kind, paragraph.depth = context.kind, context.depth
            paragraph.marker, flow.marker = flow.marker, ""
        flow.blocks += paragraphs

    def _table(self, table: Tag, context: _Context) -> None:
        rows: list[tuple[list[Tag], _Context]] = []
        self._collect_rows(table, context, rows)
        self._flush(context)
        page = self._flow
        frames = []
        free_from: dict[int, int] = {}
        for number, (cells, row_context) in enumerate(rows):
            col = 0
            for cell in cells:
                while free_from.get(col, 0) > number:
                    col += 1
                across = check_span(max(1, to_int(cell.get("colspan"), 1)))
                down = check_span(min(to_int(cell.get("rowspan"), 1) or len(rows), len(rows) - number))
                if across * down > 1:
                    self._budget.add_grid(down, across)
                    free_from.update(dict.fromkeys(range(col, col + across), number + down))
                self._flow = _Flow()
                self._element(cell, row_context)
                frames.append(Frame(number, col, down, across, self._flow.blocks, self._flow.pictured))
                col += across
        self._flow = page
        if context.kind == "furniture":
            page.blocks += (block for frame in frames for block in frame.blocks)
        else:
            page.blocks += arrange(frames, self._budget, self._notices)

    def _collect_rows(self, parent: Tag, context: _Context, rows: list[tuple[list[Tag], _Context]]) -> None:
        """Find the cells, through anything wrapped around rows. Other content is read first, as browsers show it."""
        # A footer may be written before the body.
        for node in sorted(parent.children, key=lambda node: isinstance(node, Tag) and node.name == "tfoot"):
            if not isinstance(node, Tag):
                if type(node) is NavigableString:
                    self._flow.runs.append((_SPACE.sub(" ", node), context.style))
            elif node.name in ("td", "th"):
                if not rows:
                    rows.append(([], context))
                rows[-1][0].append(node)
            elif node.name == "tr" or (node.name not in ("table", "caption") and node.find(("tr", "td", "th"))):
                inner = self._entered(node, self._declared(node), context)
                if node.name == "tr":
                    rows.append(([], inner or context))
                if inner:
                    self._collect_rows(node, inner, rows)
            else:
                self._element(node, context)


def _is_plain_block(tag: Tag) -> bool:
    """Whether an element is only lines of text, with no markup that would be lost."""
    return "\n" in tag.get_text().strip() and all(inner.name in ("code", "b", "a") for inner in tag.find_all(True))


def _is_furniture(tag: Tag, declared: dict[str, str]) -> bool:
    if tag.name == "footer":  # That of an article or a table holds its notes.
        return tag.parent is not None and tag.parent.name == "body"
    return (
        tag.name == "nav"
        or tag.get("role") in ("navigation", "contentinfo")
        or declared.get("mso-element") in ("header", "footer")
        or (tag.name in ("div", "ul") and tag.get("id", tag.get("class")) in ("nav", "navbar", "navigation", "menu"))
    )


def _single_spaced(runs: list[Run]) -> list[Run]:
    """Spaces on both sides of a tag show as one."""
    result: list[Run] = []
    for text, style in runs:
        if text := text.removeprefix(" ") if not result or result[-1][0].endswith((" ", "\n")) else text:
            result.append((text, style))
    return result
