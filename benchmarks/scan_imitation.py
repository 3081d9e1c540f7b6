"""Imitation scans: what scanners, copiers and fax machines do to a page."""

import io
from dataclasses import dataclass
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

PRINT_DPI = 300


@dataclass(frozen=True)
class Scanner:
    dpi: int = 200
    skew: float = 2.0
    """The most degrees."""
    blur: float = 0.6
    noise: float = 8
    turns: bool = False
    contrast: float = 1.0
    specks: float = 0.0
    """The share of pixels that are dirt."""
    edges: bool = False
    """The lid's shadow and punched holes show."""
    mode: str = "RGB"
    """As Pillow names it. Mode 1 is black and white."""
    dither: bool = False


SCANNERS = {
    "plain": Scanner(),
    "coarse": Scanner(dpi=150, blur=0.5, noise=5, turns=True, mode="L"),
    "fine": Scanner(dpi=300, skew=5, blur=0.8, turns=True, edges=True),
    "rough": Scanner(blur=1.0, noise=16, turns=True, contrast=0.75, specks=0.001),
    "fax": Scanner(noise=14, turns=True, specks=0.0002, edges=True, mode="1"),
    "copier": Scanner(dpi=300, blur=0.5, noise=4, turns=True, mode="1", dither=True),
}


def imitate_scan(page: Any, scanner: Scanner, seed: int) -> Image.Image:
    """`page` is a page of a pypdfium2 document."""
    random = np.random.default_rng(seed)
    image = page.render(scale=PRINT_DPI / 72).to_pil().convert("RGB")
    if scanner.edges:
        _punch(image)
    skew = random.uniform(0.25, 1) * scanner.skew * random.choice([-1, 1])
    image = image.rotate(skew, Image.Resampling.BICUBIC, expand=True, fillcolor="#222" if scanner.edges else "white")
    image = image.resize([side * scanner.dpi // PRINT_DPI for side in image.size], Image.Resampling.BOX)
    pixels = np.asarray(image.filter(ImageFilter.GaussianBlur(scanner.blur)), np.float32)
    pixels = 160 * (1 - scanner.contrast) + scanner.contrast * pixels
    pixels[random.random(pixels.shape[:2]) < scanner.specks] = 0
    pixels += random.normal(0, scanner.noise, (*pixels.shape[:2], 1))
    pixels = np.rot90(pixels, random.integers(1, 4) if scanner.turns else 0)
    image = Image.fromarray(pixels.clip(0, 255).astype(np.uint8))
    if scanner.mode == "1":
        return image.convert("1") if scanner.dither else image.convert("L").point(lambda v: 255 * (v > 165), "1")
    compressed = io.BytesIO()
    image.convert(scanner.mode).save(compressed, "JPEG", quality=75)
    return Image.open(compressed)


def _punch(image: Image.Image) -> None:
    for share in (0.15, 0.5, 0.85):
        ImageDraw.Draw(image).circle((share * image.width, 0.2 * PRINT_DPI), 0.12 * PRINT_DPI, fill="#222")
