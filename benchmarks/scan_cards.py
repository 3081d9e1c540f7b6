"""Draw made-up box cards in many styles, scan them badly, and count the cells that come back wrong.

    python benchmarks/scan_cards.py [--cards 18] [--seed 0] [--font FILE.ttf]...

A cell is right if it has the printed words in the printed row and column.
Stars count; case and other punctuation do not.
"""

import argparse
import io
import random
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import pypdfium2
from reportlab.lib.utils import simpleSplit
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from scan_accuracy import outcome, summary, tokens
from scan_imitation import SCANNERS, imitate_scan

from runcard.ingest.document import Cell, Content, Table
from runcard.ingest.pages import build_blocks
from runcard.ingest.scan import scan_page

FONTS = ["Helvetica-Bold", "Times-Roman", "Helvetica", "Times-Bold", "Courier-Bold"]
TOWNS = [
    *("Alder Hill", "Illwick", "Quarry Lake", "Mt. Vale", "O'Dell", "Juniper", "Wexmoor", "Fallow", "Ivy Mills"),
    *("North Ashby", "Tri-Oaks", "Kiln Creek", "Lyle", "Zion Gap", "Birchway", "Elm", "Yarrow", "St. Giles"),
]
HEADS = ["ALARM LEVEL", "ENGINES", "TENDERS", "TRUCKS", "SQUADS", "EMS", "CHIEFS", "CHANGE OF QUARTERS"]
XS = [36, 106, 200, 290, 380, 460, 545, 630, 756]
TOP = 570


@dataclass(frozen=True)
class Style:
    font: str
    size: float
    capitals: bool
    centred: bool
    heads: str
    rules: str


def choose_style(number: int, fonts: list[str]) -> Style:
    pick = random.Random(number).choice
    heads = pick(["above", "above", "grey", "black", "blue"])
    rules = pick(["plain", "plain", "heavy", "faint", "broken", "dotted"])
    return Style(pick(fonts), pick([8, 9, 10]), pick([True, False]), pick([True, True, False]), heads, rules)


def draw_card(style: Style, seed: int) -> tuple[bytes, list[list[str]]]:
    """A PDF, and the rows of its two tables of assignments."""
    dice = random.Random(seed)
    file = io.BytesIO()
    canvas = Canvas(file, pagesize=(792, 612))
    header = [
        ["DEPARTMENT:\nAlder Hill", "BOX ALARM TYPE:\nStructure Fire", "EFFECTIVE DATE:\n6/19/2021"],
        [f"BOX ALARM #:\n{dice.randint(1, 999)}", "LOCATION OR AREA:\nEast of Route 9", "AUTHORIZED SIGNATURE:"],
    ]
    y = _table(canvas, header, [36, 220, 560, 756], TOP, style, dice)
    printed = []
    for title, levels in (
        ("LOCAL DISPATCH AREA:", ["Still", "Full Still"]),
        ("MABAS BOX ALARM:", ["Box", "2nd", "3rd", "4th"]),
    ):
        rows = [HEADS] + [[level] + [_entry(dice, head) for head in HEADS[1:]] for level in levels]
        canvas.setFont(style.font, style.size + 2)
        canvas.drawString(XS[0], y - 18, title)
        y = _table(canvas, rows, XS, y - 24, style, dice)
        printed += rows
    canvas.drawString(XS[0], y - 16, "INFORMATION: * Call back all chiefs on the 2nd alarm.")
    canvas.save()
    return file.getvalue(), printed


def _entry(dice: random.Random, head: str) -> str:
    def unit() -> str:
        town, number = dice.choice(TOWNS), dice.choice([1, 1, 6, 9, 10, 11, dice.randint(2, 999)])
        if head == HEADS[-1]:
            return f"{town} Eng (Sta {number % 10})"
        return dice.choice([town, town, town, f"{town} {number}", f"{town}*", f"E{number}", str(number)])

    return "\n".join(unit() for _ in range(dice.choice([0, 0, 1, 1, 2, 3])))


def _table(canvas: Canvas, rows: list[list[str]], xs: list[int], y: float, style: Style, dice: random.Random) -> float:
    """Returns the height of its foot."""
    ruled = []
    for row in rows:
        texts = [text.upper() if style.capitals else text for text in row]
        cells = [simpleSplit(text, style.font, style.size, xs[i + 1] - xs[i] - 4) for i, text in enumerate(texts)]
        height = 1.17 * style.size * max(map(len, cells)) + dice.choice([3, 6, 12])
        heads = style.heads if row is HEADS else None
        if fill := {"grey": "#c4c4c4", "black": "#101010", "blue": "#2f5496"}.get(heads):
            canvas.setFillColor(fill)
            canvas.rect(xs[0], y - height, xs[-1] - xs[0], height, stroke=0, fill=1)
        canvas.setFont(style.font, style.size)
        for lines, left, right in zip(cells, xs, xs[1:], strict=False):
            colour = "black" if heads else dice.choice(["black"] * 9 + ["#e02020", "#0070c0", "#008040"])
            canvas.setFillColor("white" if heads in ("black", "blue") else colour)
            for index, line in enumerate(lines):
                baseline = y - height / 2 + style.size * (1.17 * (len(lines) / 2 - index) - 0.92)
                if style.centred:
                    canvas.drawCentredString((left + right) / 2, baseline, line)
                else:
                    canvas.drawString(left + 2, baseline, line)
        if heads != "above":
            ruled.append(y)
        y -= height
    canvas.setFillColor("black")
    for level in [*ruled, y]:
        _rule(canvas, complex(xs[0], level), complex(xs[-1], level), style, dice)
    for x in xs:
        _rule(canvas, complex(x, ruled[0]), complex(x, y), style, dice)
    return y


def _rule(canvas: Canvas, start: complex, end: complex, style: Style, dice: random.Random) -> None:
    canvas.setLineWidth({"heavy": 1.5, "faint": 0.4}.get(style.rules, 0.6))
    canvas.setStrokeGray(0.5 if style.rules == "faint" else 0)
    worn = [dice.uniform(*span) for _ in range(9) for span in ((4, 40), (1, 8))]
    canvas.setDash({"broken": worn, "dotted": [1, 1.5]}.get(style.rules, []))
    canvas.line(start.real, start.imag, end.real, end.imag)


def count_cells(content: Content, printed: list[list[str]]) -> Counter[str]:
    """A row that comes back with too few or too many cells is misplaced, all of it."""
    found: dict[tuple[int, int], list[Cell]] = {}
    for index, block in enumerate(content.blocks):
        for cell in block.cells if isinstance(block, Table) else []:
            found.setdefault((index, cell.row), []).append(cell)
    rows = [row for row in found.values() if len(row) == len(HEADS)]
    counts: Counter[str] = Counter()

    def matches(row: list[Cell], texts: list[str]) -> list[bool]:
        return [tokens(cell.text) == tokens(text) for cell, text in zip(row, texts, strict=True)]

    for texts in printed:
        row = max(rows, key=lambda row: sum(matches(row, texts)), default=None)
        if not row or sum(matches(row, texts)) < len(texts) / 2:
            counts["misplaced"] += len(texts)
            print(f"  misplaced: the row {texts[0]!r}")
            continue
        rows.remove(row)
        for cell, text, right in zip(row, texts, matches(row, texts), strict=True):
            kind = outcome(right, 0 if cell.illegible else min((line.confidence for line in cell.lines), default=1))
            counts[kind] += 1
            if kind != "right":
                print(f"  {kind}: {text!r} read as {cell.text!r}{' and illegible' * cell.illegible}")
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cards", type=int, default=18)
    parser.add_argument("--seed", type=int, default=0, help="the number of the first card")
    parser.add_argument("--font", type=Path, action="append", default=[], help="a further TrueType font")
    arguments = parser.parse_args()
    for path in arguments.font:
        registerFont(TTFont(path.stem, path))
    total: Counter[str] = Counter()
    for number in range(arguments.seed, arguments.seed + arguments.cards):
        style = choose_style(number, FONTS + [path.stem for path in arguments.font])
        name, scanner = list(SCANNERS.items())[number % len(SCANNERS)]
        print(f"card {number}, {name} scan, {style}", flush=True)
        pdf, printed = draw_card(style, number)
        image = imitate_scan(pypdfium2.PdfDocument(pdf)[0], scanner, number)
        total += count_cells(build_blocks([scan_page(image, 1, scanner.dpi)]), printed)
    print(f"cells: {summary(total)}, {total['misplaced']} misplaced")


if __name__ == "__main__":
    main()
