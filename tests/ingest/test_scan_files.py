"""Pictures that are odd, damaged or too large."""

import io

import numpy as np
import pytest
from ingest.reading import read
from PIL import Image

from runcard.errors import RuncardError
from runcard.ingest import read_data, scan
from runcard.ingest.options import ReadOptions
from runcard.ingest.scan import files


def grain(kind: str, pages: int = 1) -> bytes:
    image = Image.fromarray(np.random.default_rng(0).integers(230, 256, (120, 160), np.uint8))
    file = io.BytesIO()
    image.save(file, kind, **({"save_all": True, "append_images": [image] * (pages - 1)} if pages > 1 else {}))
    return file.getvalue()


@pytest.mark.parametrize(("kind", "pages"), [("PNG", 1), ("JPEG", 1), ("TIFF", 1), ("TIFF", 3)])
@pytest.mark.parametrize("share", [0.01, 0.5])
def test_a_picture_cut_short_is_refused(kind: str, pages: int, share: float) -> None:
    data = grain(kind, pages)
    with pytest.raises(RuncardError, match=r"card\.img: the picture is damaged or cut short"):
        read(data[: int(share * len(data))], "card.img")


@pytest.mark.parametrize(
    ("mode", "size", "colour"),
    [
        ("L", (1, 1), 0),
        ("1", (900, 2), 1),
        ("RGBA", (2, 900), (0, 0, 0, 0)),
        ("I;16", (300, 200), 60_000),
        ("CMYK", (300, 200), (0, 0, 0, 255)),
        ("P", (300, 200), 0),
    ],
)
def test_a_blank_picture_has_no_text(mode: str, size: tuple[int, int], colour: int | tuple[int, ...]) -> None:
    file = io.BytesIO()
    Image.new(mode, size, colour).save(file, "TIFF")
    with pytest.raises(RuncardError, match=r"blank\.tif: there is no text"):
        read(file.getvalue(), "blank.tif")


@pytest.mark.parametrize(
    ("limit", "message"), [("MAX_PIXELS", "has more than .* pixels"), ("MAX_PAGES", "has 3 pages")]
)
def test_limits(monkeypatch: pytest.MonkeyPatch, limit: str, message: str) -> None:
    monkeypatch.setattr(files, limit, 2)
    with pytest.raises(RuncardError, match=message):
        read(grain("TIFF", 3), "card.tif")


def test_a_fax_gets_square_pixels() -> None:
    file = io.BytesIO()
    Image.new("1", (1728, 1078)).save(file, "TIFF", dpi=(204, 98))
    [picture] = files.pictures(file.getvalue())
    assert (picture.image.size, picture.dpi) == ((1728, 2244), 204)


def test_ocr_never_refuses_a_picture() -> None:
    with pytest.raises(RuncardError, match="only OCR can read"):
        read_data(grain("PNG"), "card.png", ReadOptions(ocr="never"))


def test_without_the_extra_a_picture_gets_the_install_command(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(scan, "find_spec", lambda name: None)
    with pytest.raises(RuncardError, match=r"card\.png: this is a scan.*pip install.*\[ocr\]"):
        read(grain("PNG"), "card.png")
