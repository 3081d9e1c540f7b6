"""Saves one document, a list of blocks, in each file format."""

import csv
import io
from dataclasses import dataclass
from html import escape

import docx
import openpyxl
from openpyxl.styles import Font
from reportlab import platypus
from reportlab.lib.pagesizes import landscape, letter
from reportlab.lib.styles import getSampleStyleSheet


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Bullets:
    items: list[str]


@dataclass(frozen=True)
class Grid:
    rows: list[list[str]]


Block = Heading | Bullets | Grid | str
PAGE_BREAK = "\f"
"""A block for PDF only."""


def _rows(block: Block) -> list[list[str]]:
    match block:
        case Grid(rows):
            return rows
        case Bullets(items):
            return [[f"• {item}"] for item in items]
        case Heading(text) | text:
            return [[text]]


def _txt(blocks: list[Block]) -> bytes:
    return "\n".join("".join("\t".join(row) + "\n" for row in _rows(block)) for block in blocks).encode()


def _csv(blocks: list[Block]) -> bytes:
    file = io.StringIO()
    csv.writer(file).writerows(row for block in blocks for row in [*_rows(block), []])
    return file.getvalue().encode("utf-8-sig")


def _md(blocks: list[Block]) -> bytes:
    def written(block: Block) -> str:
        match block:
            case Grid([header, *rows]):
                return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])
            case Bullets(items):
                return "\n".join(f"- {item}" for item in items)
            case Heading(text):
                return f"## {text}"
        return block

    return "\n\n".join(map(written, blocks)).encode()


def _html(blocks: list[Block]) -> bytes:
    def each(tag: str, texts: list[str]) -> str:
        return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)

    def written(block: Block) -> str:
        match block:
            case Grid([header, *rows]):
                body = "".join(f"<tr>{each('td', row)}</tr>" for row in rows)
                return f"<table><tr>{each('th', header)}</tr>{body}</table>"
            case Bullets(items):
                return f"<ul>{each('li', items)}</ul>"
            case Heading(text):
                return each("h2", [text])
        return each("p", [block])

    return f"<!doctype html><html><body>{''.join(map(written, blocks))}</body></html>".encode()


def _docx(blocks: list[Block]) -> bytes:
    document, file = docx.Document(), io.BytesIO()
    for block in blocks:
        match block:
            case Grid(rows):
                for texts, row in zip(rows, document.add_table(len(rows), len(rows[0])).rows, strict=True):
                    for text, cell in zip(texts, row.cells, strict=True):
                        cell.text = text
            case Bullets(items):
                for item in items:
                    document.add_paragraph(item, "List Bullet")
            case Heading(text):
                document.add_heading(text, 2)
            case text:
                document.add_paragraph(text)
    document.save(file)
    return file.getvalue()


def _xlsx(blocks: list[Block]) -> bytes:
    workbook, file = openpyxl.Workbook(), io.BytesIO()
    sheet = workbook.active
    for block in blocks:
        for row in _rows(block):
            sheet.append([int(text) if text.isdigit() else text or None for text in row])
        if isinstance(block, Heading):
            sheet.cell(sheet.max_row, 1).font = Font(bold=True)
        sheet.append([])
    workbook.save(file)
    return file.getvalue()


def _pdf(blocks: list[Block]) -> bytes:
    styles, file = getSampleStyleSheet(), io.BytesIO()

    def paragraph(text: str, style: str = "BodyText", bullet: str | None = None) -> platypus.Paragraph:
        return platypus.Paragraph(escape(text), styles[style], bulletText=bullet)

    def drawn(block: Block) -> list[platypus.Flowable]:
        match block:
            case Grid(rows):
                cells = [[paragraph(text) for text in row] for row in rows]
                return [platypus.Table(cells, style=[("GRID", (0, 0), (-1, -1), 0.5, "black")], repeatRows=1)]
            case Bullets(items):
                return [paragraph(item, "Bullet", "•") for item in items]
            case Heading(text):
                return [paragraph(text, "Heading2")]
        return [platypus.PageBreak() if block == PAGE_BREAK else paragraph(block)]

    story = [each for block in blocks for each in [*drawn(block), platypus.Spacer(0, 6)]]
    platypus.SimpleDocTemplate(file, pagesize=landscape(letter)).build(story)
    return file.getvalue()


FORMATS = {"txt": _txt, "md": _md, "html": _html, "csv": _csv, "docx": _docx, "xlsx": _xlsx, "pdf": _pdf}
