"""Scanned pages. The libraries of the `ocr` extra are imported only when a page is read."""

from __future__ import annotations

from importlib.util import find_spec
from typing import TYPE_CHECKING

from runcard.errors import RuncardError

if TYPE_CHECKING:
    from PIL.Image import Image

    from runcard.ingest.document import Content
    from runcard.ingest.options import ReadOptions
    from runcard.ingest.pages.geometry import Page

__all__ = ["INSTALL_HINT", "available", "read_image", "scan_page", "upright"]

INSTALL_HINT = 'To read scans, run pip install ".[ocr]" in the runcard folder.'


def available() -> bool:
    """Whether the `ocr` extra is installed."""
    return all(find_spec(name) for name in ("cv2", "numpy", "onnxruntime", "rapidocr"))


def scan_page(image: Image, number: int, dpi: float) -> Page:
    """The words and rules of a page, in points of the picture that `upright` gives."""
    _require_extra()
    from runcard.ingest.scan.page import read_page

    return read_page(image, number, dpi)


def upright(image: Image) -> Image:
    """The page turned the right way up and straightened. Its size in pixels may differ from the original's."""
    _require_extra()
    from PIL.Image import fromarray

    from runcard.ingest.scan.straighten import straighten

    return fromarray(straighten(image).pixels)


def read_image(data: bytes, options: ReadOptions) -> Content:
    """Read a PNG, a JPEG or every page of a TIFF."""
    if options.ocr == "never":
        raise RuncardError("this is a picture, which only OCR can read. Leave out --ocr never.")
    _require_extra()
    from runcard.ingest.pages import build_blocks
    from runcard.ingest.scan.files import pictures

    pages = []
    for picture in pictures(data):
        pages.append(scan_page(picture.image, picture.number, picture.dpi))
        if options.progress:
            options.progress(picture.number, picture.total)
    return build_blocks(pages)


def _require_extra() -> None:
    if not available():
        raise RuncardError(f"this is a scan, and OCR is not installed. {INSTALL_HINT}")
