"""Small drawn cards, read as scans. Reading is slow, so most faults share a picture."""

import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from ingest.reading import cell_at, grids, read, tables, texts
from PIL import Image, ImageDraw, ImageFont, ImageOps
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from runcard.ingest import read_data, scan
from runcard.ingest.document import Document
from runcard.ingest.options import ReadOptions
from runcard.ingest.scan.spelling import could_be_number, spelling

ROWS = ["LEVEL|ENGINES|TRUCKS", "STILL|ELM HILL 6|9", "BOX|1|", "EXTRA|OAK BAY*|T12"]
XS = [60, 240, 500, 700]
YS = [60, 130, 200, 270, 340]
FONT = ImageFont.load_default(28)
EXIF_ORIENTATION = 0x0112


def card(*, dark_head: bool = False, broken: bool = False) -> Image.Image:
    image = Image.new("L", (760, 400), "white")
    draw = ImageDraw.Draw(image)
    for x in XS:
        draw.line((x, YS[0], x, YS[-1]), width=2, fill=0)
    for y in YS:
        draw.line((XS[0], y, XS[-1], y), width=2, fill=0)
    if broken:
        for y in (150, 225, 300):
            draw.rectangle((XS[2] - 3, y, XS[2] + 3, y + 20), fill="white")
        draw.rectangle((330, YS[2] - 3, 365, YS[2] + 3), fill="white")
    if dark_head:
        draw.rectangle((XS[0], YS[0], XS[-1], YS[1]), fill=30)
    for row, line in enumerate(ROWS):
        for col, text in enumerate(line.split("|")):
            middle = (XS[col] + XS[col + 1]) / 2, (YS[row] + YS[row + 1]) / 2
            draw.text(middle, text, "white" if dark_head and not row else "black", FONT, anchor="mm")
    return image


def note(text: str) -> Image.Image:
    image = Image.new("L", (600, 200), "white")
    ImageDraw.Draw(image).text((40, 80), text, "black", FONT)
    return image


def saved(image: Image.Image, kind: str = "PNG", **options: object) -> bytes:
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def doubted(document: Document) -> list[tuple[int, int]]:
    cells = tables(document)[0].cells
    return [(c.row, c.col) for c in cells if c.illegible or any(line.confidence < 0.9 for line in c.lines)]


@pytest.mark.parametrize("degrees", [3, 88, 184, 268])
def test_a_turned_noisy_card_is_read_without_doubt(degrees: int) -> None:
    pixels = np.asarray(card().rotate(degrees, Image.Resampling.BICUBIC, expand=True, fillcolor="white"))
    noisy = pixels + np.random.default_rng(0).normal(0, 8, pixels.shape)
    document = read(saved(Image.fromarray(noisy.clip(0, 255).astype(np.uint8))), "card.png")
    assert grids(document) == [ROWS]
    assert doubted(document) == []
    assert document.scanned_pages == [1]


def test_a_dark_head_broken_rules_and_the_lids_shadow_add_no_text() -> None:
    image = card(dark_head=True, broken=True).rotate(2, Image.Resampling.BICUBIC, expand=True, fillcolor=20)
    document = read(saved(ImageOps.expand(image, 15, 20)), "card.png")
    assert grids(document) == [ROWS]
    assert doubted(document) == []
    assert texts(document) == []


def test_a_scrawl_and_a_struck_word_are_doubted_and_specks_are_not() -> None:
    image = card()
    draw = ImageDraw.Draw(image)
    scrawl = np.random.default_rng(1).uniform((540, 218), (660, 252), (30, 2))
    draw.line(scrawl.ravel().tolist(), width=3, fill=0)
    draw.line((290, 166, 450, 166), width=2, fill=0)
    for x, y in ((270, 220), (460, 250), (90, 290), (670, 320)):
        draw.ellipse((x, y, x + 3, y + 3), fill=0)
    assert doubted(read(saved(image), "card.png")) == [(1, 1), (2, 2)]


def test_slashed_blotted_and_pale_entries_are_doubted() -> None:
    image = card()
    draw = ImageDraw.Draw(image)
    draw.line((285, 172, 455, 158), width=2, fill=0)
    draw.rectangle((540, 148, 660, 182), fill=0)
    draw.text((530, 220), "FERN 12", 210, FONT)
    document = read(saved(image), "card.png")
    assert doubted(document) == [(1, 1), (1, 2), (2, 2)]
    assert cell_at(document, 2, 2).text == "FERN 12"


def test_a_feeders_streak_is_no_rule() -> None:
    image = card()
    ImageDraw.Draw(image).line((372, 0, 372, image.height), width=2, fill=90)
    assert grids(read(saved(image), "card.png")) == [ROWS]


def test_an_empty_line_parts_two_entries_of_a_cell() -> None:
    image = Image.new("L", (500, 260), "white")
    draw = ImageDraw.Draw(image)
    for box in ((40, 30, 240, 160), (240, 30, 420, 160), (40, 160, 240, 220), (240, 160, 420, 220)):
        draw.rectangle(box, outline=0, width=2)
    for at, text in {(140, 62): "ELM HILL", (140, 126): "OAK BAY", (330, 95): "BOX", (140, 190): "FERN"}.items():
        draw.text(at, text, "black", FONT, anchor="mm")
    lines = cell_at(read(saved(image), "card.png"), 0, 0).lines
    assert [(line.text, line.follows) for line in lines] == [("ELM HILL", "hard"), ("OAK BAY", "hard")]


def test_a_box_is_measured_on_the_upright_picture() -> None:
    image = card().rotate(92, Image.Resampling.BICUBIC, expand=True, fillcolor="white")
    left, top, right, bottom = cell_at(read(saved(image), "card.png"), 1, 1).place.box
    picture = scan.upright(image)
    width, height = picture.size
    cut = picture.crop((left * width + 6, top * height + 6, right * width - 6, bottom * height - 6))
    assert texts(read(saved(ImageOps.expand(cut, 40, "white")), "cut.png")) == ["ELM HILL 6"]


def test_a_jpeg_is_shown_as_its_exif_tag_says() -> None:
    exif = Image.Exif()
    exif[EXIF_ORIENTATION] = 2  # Mirrored, which no turning would put right.
    assert texts(read(saved(ImageOps.mirror(note("Send Engine 6")), "JPEG", exif=exif), "a.jpg")) == ["Send Engine 6"]


def test_every_page_of_a_tiff_is_read_with_progress() -> None:
    first, *rest = [note(text).point(lambda v: 255 * (v > 128), "1") for text in ("Send Engine 6", "", "Call Truck 9")]
    progress = []
    options = ReadOptions(progress=lambda done, total: progress.append((done, total)))
    document = read_data(
        saved(first, "TIFF", save_all=True, append_images=rest, compression="group4"), "a.tif", options
    )
    assert [(block.text, block.place.page) for block in document.blocks] == [("Send Engine 6", 1), ("Call Truck 9", 3)]
    assert progress == [(1, 3), (2, 3), (3, 3)]


def test_only_the_scanned_page_of_a_pdf_is_read_as_a_scan() -> None:
    file = io.BytesIO()
    canvas = Canvas(file, pagesize=(274, 144))
    canvas.drawString(20, 70, "Box cards follow.")
    canvas.showPage()
    canvas.drawImage(ImageReader(card()), 0, 0, 274, 144)
    canvas.save()
    document = read(file.getvalue(), "mixed.pdf")
    assert (texts(document), grids(document), document.scanned_pages) == (["Box cards follow."], [ROWS], [2])


def test_reading_opens_no_connection_and_loads_no_display_library(tmp_path: Path) -> None:
    (tmp_path / "note.png").write_bytes(saved(note("Send Engine 6")))
    program = """
import sys
from pathlib import Path
sys.addaudithook(lambda event, _: event in ("socket.connect", "socket.getaddrinfo") and sys.exit(event))
from runcard.ingest import read
print(read(Path(sys.argv[1])).blocks[0].text)
maps = Path("/proc/self/maps")
assert not maps.exists() or not any(name in maps.read_text() for name in ("libGL.", "libX11.", "libQt"))
"""
    result = subprocess.run([sys.executable, "-c", program, tmp_path / "note.png"], capture_output=True, text=True)
    assert (result.returncode, result.stdout, result.stderr) == (0, "Send Engine 6\n", "")


@pytest.mark.parametrize(
    ("word", "spelt"), [("Il", "II"), ("MlLLS", "MILLS"), ("HiIl", "Hill"), ("l-95", "I-95"), ('Elm"', "Elm*")]
)
def test_lookalikes_follow_their_neighbours(word: str, spelt: str) -> None:
    assert spelling(word, word) == spelt


@pytest.mark.parametrize(
    ("word", "could"), [("El", True), ("O)", True), ("1O", True), ("E1", False), ("TO", False), ("I-95", False)]
)
def test_letters_that_could_be_digits(word: str, could: bool) -> None:
    flagged_stroke = np.zeros((20, 10), np.uint8)
    flagged_stroke[:, 6:9] = flagged_stroke[2:5, 1:6] = 255
    assert could_be_number(word, flagged_stroke) is could
