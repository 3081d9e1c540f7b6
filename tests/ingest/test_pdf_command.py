"""runcard tables"""

import json
import subprocess
import sys

from pdf_builder import CARD, Pdf
from PIL import Image


def run(*arguments):
    command = [sys.executable, "-m", "runcard", "tables", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def saved_card(folder, **settings):
    pdf = Pdf(**settings)
    pdf.table(CARD)
    path = folder / "north side.pdf"
    path.write_bytes(pdf.data())
    return path


def test_json_and_password(tmp_path):
    path = saved_card(tmp_path, encrypt="hydrant")
    refused = run(path, "--json")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "north side.pdf" in refused.stderr
    (table,) = json.loads(run(path, "--json", "--password", "hydrant").stdout)["tables"]
    assert table["cells"][4] == {"row": 1, "col": 1, "rowspan": 1, "colspan": 1, "text": "Avon", "page": 1}


def test_listing_and_drawing(tmp_path):
    done = run(saved_card(tmp_path), "--draw", tmp_path / "drawn")
    assert "row 2, column 2 Avon" in " ".join(done.stdout.split())
    with Image.open(tmp_path / "drawn" / "north side-page-1.png") as picture:
        scale = picture.width / 612
        red, green, _ = picture.getpixel((int(270 * scale), int(150 * scale)))
        assert red > green
        assert picture.getpixel((int(270 * scale), int(400 * scale))) == (255, 255, 255)


def test_drawing_needs_pages(tmp_path):
    path = tmp_path / "card.csv"
    path.write_text("\n".join(map(",".join, CARD)))
    done = run(path, "--draw", tmp_path / "drawn")
    assert done.returncode == 2
    assert "--draw needs a PDF or a scan" in done.stderr
