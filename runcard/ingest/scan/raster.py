"""Small operations on grey pictures and masks. In both, 0 is paper and 255 is ink."""

from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass(frozen=True, slots=True)
class Blobs:
    """The connected pieces of a mask. Piece i has label i + 1, and `right` and `bottom` lie just outside it."""

    labels: Array
    left: Array
    top: Array
    width: Array
    height: Array
    area: Array

    @property
    def right(self) -> Array:
        return np.add(self.left, self.width)

    @property
    def bottom(self) -> Array:
        return np.add(self.top, self.height)

    def window(self, index: int) -> tuple[slice, slice]:
        top, left = self.top[index], self.left[index]
        return slice(top, top + self.height[index]), slice(left, left + self.width[index])

    def count(self, mask: Array) -> Array:
        """For each piece, how many of its pixels are in the mask."""
        return np.bincount(self.labels[mask > 0], minlength=len(self.area) + 1)[1:]

    def touching(self, mask: Array) -> Array:
        return self.count(mask) > 0

    def mask(self, chosen: Array) -> Array:
        return np.take(np.concatenate([[0], chosen * 255]).astype(np.uint8), self.labels)


def blobs(mask: Array) -> Blobs:
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask, connectivity=8)
    return Blobs(labels, *stats[1:].T)


def above(grey: Array, level: float) -> Array:
    return cv2.threshold(grey, level, 255, cv2.THRESH_BINARY)[1]


def opened(picture: Array, width: float, height: float) -> Array:
    """Only what a rectangle of this size fits inside."""
    return cv2.morphologyEx(picture, cv2.MORPH_OPEN, _rectangle(width, height))


def closed(picture: Array, width: float, height: float) -> Array:
    """With every gap filled that a rectangle of this size does not fit inside."""
    return cv2.morphologyEx(picture, cv2.MORPH_CLOSE, _rectangle(width, height))


def grown(picture: Array, width: float, height: float) -> Array:
    return cv2.dilate(picture, _rectangle(width, height))


def scaled(picture: Array, across: float, down: float) -> Array:
    size = max(1, round(picture.shape[1] * across)), max(1, round(picture.shape[0] * down))
    return cv2.resize(picture, size, interpolation=cv2.INTER_AREA if down < 1 else cv2.INTER_CUBIC)


def runs(flags: Array) -> Array:
    """The start and the end of each stretch of true values, as rows."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def _rectangle(width: float, height: float) -> Array:
    # Odd sides, because an even one shifts the picture.
    return np.ones((int(height) | 1, int(width) | 1), np.uint8)
