"""Reads strips of print with the recognition model that RapidOCR ships.

The model is run directly, because RapidOCR reports only a line's mean confidence and can fetch models from the network.
"""

import os
import re
import string
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from runcard.errors import RuncardError
from runcard.ingest.scan import INSTALL_HINT
from runcard.ingest.scan.raster import Array, runs, scaled

MODEL_FILE = "models/PP-OCRv6_rec_small.onnx"
STRIP_HEIGHT = 48
STEP_WIDTH = 8
"""The model names a character, or none, for each step of this many pixels."""
NARROWEST_STRIP = 48
MOST_THREADS = 8
ALPHABET = ["", " ", *string.ascii_letters, *string.digits, *string.punctuation, *"•†‡§°½≤≥✓"]
LOOKALIKES = dict(zip("–—−‘’“”″·●▪■×√∗", '---\'\'"""••••x✓*', strict=True))


@dataclass(frozen=True, slots=True)
class Mark:
    """One character, or a space."""

    text: str
    x: float
    certainty: float


@dataclass(frozen=True, slots=True)
class _Model:
    session: Any
    classes: Array
    """The model's outputs that stand for something in the alphabet. The rest are other scripts."""
    folding: Array
    """Adds those outputs up into the alphabet."""


def recognise(strips: list[Array], stretch: float = 1.0) -> list[list[Mark]]:
    """The characters of each strip of ink. Strips are read one by one, so that none affects another's result."""
    if not strips:
        return []
    model = _model()
    with ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_THREADS)) as pool:
        return list(pool.map(lambda strip: _read(model, strip, stretch), strips))


def _read(model: _Model, strip: Array, stretch: float) -> list[Mark]:
    scale = STRIP_HEIGHT / len(strip)
    picture = scaled(np.ascontiguousarray(strip), scale * stretch, scale)
    width = max(NARROWEST_STRIP, -(-picture.shape[1] // STEP_WIDTH) * STEP_WIDTH)
    batch = np.ones((1, 3, STRIP_HEIGHT, width), np.float32)
    batch[..., : picture.shape[1]] = 1 - picture / 127.5
    odds = model.session.run(None, {"x": batch})[0][0]
    return _decode(odds[:, model.classes] @ model.folding, STEP_WIDTH / (scale * stretch))


def _decode(odds: Array, step: float) -> list[Mark]:
    """The likeliest character of each step, with repeats merged. Doubt over case, or over I and l, is no doubt."""
    best = odds.argmax(axis=1)
    marks = []
    for index in np.unique(best[best > 0]):
        text = ALPHABET[index]
        alike = "Il" if text in "Il" else sorted({text, text.swapcase()})
        either_case = odds[:, [ALPHABET.index(other) for other in alike]].sum(axis=1)
        for start, end in runs(best == index):
            marks.append(Mark(text, float(start + end) / 2 * step, min(1.0, float(either_case[start:end].max()))))
    marks.sort(key=lambda mark: mark.x)
    # The model often counts a double l as three, which no word has.
    return [mark for index, mark in enumerate(marks) if not _is_third_l(marks[max(0, index - 3) : index + 1])]


def _is_third_l(marks: list[Mark]) -> bool:
    return re.fullmatch("[a-z]lll", "".join(mark.text for mark in marks)) is not None


@cache
def _model() -> _Model:
    # ONNX Runtime reports its use over the network unless this is set before it loads.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    spec = find_spec("rapidocr")
    path = Path(spec.origin).parent / MODEL_FILE if spec and spec.origin else None
    if not path or not path.is_file():
        raise RuncardError(f"the installed RapidOCR lacks the model that runcard uses. {INSTALL_HINT}")
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    options.log_severity_level = 3
    session = onnxruntime.InferenceSession(str(path), options, providers=["CPUExecutionProvider"])
    characters = ["", *session.get_modelmeta().custom_metadata_map["character"].splitlines(), " "]
    places = {text: place for place, text in enumerate(ALPHABET)}
    known = {index: places[plain] for index, text in enumerate(characters) if (plain := _plain(text)) in places}
    return _Model(session, np.array(list(known)), np.eye(len(ALPHABET), dtype=np.float32)[list(known.values())])


def _plain(character: str) -> str:
    """Without accent, full width or superscript form."""
    if character in ALPHABET:
        return character
    parts = unicodedata.normalize("NFKD", LOOKALIKES.get(character, character))
    return "".join(part for part in parts if not unicodedata.combining(part)) or character
