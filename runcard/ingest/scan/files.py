"""The pages of a PNG, JPEG or TIFF file."""

import io
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from PIL import Image, ImageOps

from runcard.errors import RuncardError
from runcard.limits import MAX_PAGES, MAX_PIXELS

LETTER_INCHES = 11
PAPER_INCHES = (7, 18)
"""The long side of real paper. A resolution that gives another size is a camera's or a screen's default."""

_TOO_LARGE = f"the picture has more than {MAX_PIXELS:,} pixels. Scan it at 200 to 300 dpi."


@dataclass(frozen=True, slots=True)
class Picture:
    image: Image.Image
    dpi: float
    number: int
    total: int


def pictures(data: bytes) -> Iterator[Picture]:
    """Each page in turn, so that only one is in memory."""
    with _decoding():
        file = Image.open(io.BytesIO(data), formats=["PNG", "JPEG", "TIFF"])
        # The further frames of a JPEG or a PNG are previews or animation.
        total = getattr(file, "n_frames", 1) if file.format == "TIFF" else 1
    if total > MAX_PAGES:
        raise RuncardError(f"the file has {total:,} pages, and the limit is {MAX_PAGES:,}. Split it.")
    for index in range(total):
        with _decoding():
            file.seek(index)
            image, dpi = _as_shown(file)
        yield Picture(image, dpi, index + 1, total)


def _as_shown(frame: Image.Image) -> tuple[Image.Image, float]:
    """The frame with square pixels, turned as its EXIF tag says, and its resolution."""
    if frame.width * frame.height > MAX_PIXELS:
        raise RuncardError(_TOO_LARGE)
    across, down = (float(value) for value in frame.info.get("dpi", (0, 0)))
    frame.load()
    image = frame
    if 0 < down < across <= 3 * down:  # A fax has half as many rows to the inch as columns.
        image = frame.resize((frame.width, round(frame.height * across / down)))
    image = ImageOps.exif_transpose(image)
    believable = across > 0 and PAPER_INCHES[0] <= max(image.size) / across <= PAPER_INCHES[1]
    return image, across if believable else max(image.size) / LETTER_INCHES


@contextmanager
def _decoding() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            # Pillow only warns when a TIFF's list of pages is cut short, and would drop the rest.
            warnings.filterwarnings("error", category=UserWarning, module="PIL.TiffImagePlugin")
            yield
    except Image.DecompressionBombError as error:
        raise RuncardError(_TOO_LARGE) from error
    except (OSError, ValueError, SyntaxError, EOFError, TypeError, KeyError, struct.error, UserWarning) as error:
        raise RuncardError("the picture is damaged or cut short. Scan or save it again.") from error
