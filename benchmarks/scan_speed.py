"""Time the scan reader beside RapidOCR alone, on the same pages in the same run.

    python benchmarks/scan_speed.py [--runs 3] SCAN...

Both have their models loaded before the clock starts. runcard's time includes building the tables.
"""

import argparse
import os
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pypdfium2
from PIL import Image

from runcard.ingest.pages import build_blocks
from runcard.ingest.pdf import render
from runcard.ingest.scan import scan_page
from runcard.ingest.scan.files import pictures


def pages_of(path: Path) -> Iterator[tuple[Image.Image, float]]:
    if path.suffix.lower() == ".pdf":
        document = pypdfium2.PdfDocument(path)
        yield from (render(document, index) for index in range(len(document)))
    else:
        yield from ((picture.image, picture.dpi) for picture in pictures(path.read_bytes()))


def read_tables(image: Image.Image, dpi: float) -> None:
    build_blocks([scan_page(image, 1, dpi)])


def seconds(work: Callable[[], object]) -> tuple[float, float]:
    """On the processors, and on the clock."""
    cpu, clock = time.process_time(), time.perf_counter()
    work()
    return time.process_time() - cpu, time.perf_counter() - clock


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scans", nargs="+", type=Path)
    parser.add_argument("--runs", type=int, default=3, help="the best of this many is shown")
    arguments = parser.parse_args()
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    from rapidocr import RapidOCR

    peer = RapidOCR(params={"Global.use_cls": False, "Global.log_level": "error"})
    image, dpi = next(pages_of(arguments.scans[0]))
    peer(image)
    read_tables(image, dpi)
    print(
        f"{'page':24}{'CPU: runcard':>14}{'RapidOCR':>10}{'ratio':>7}{'clock: runcard':>17}{'RapidOCR':>10}{'ratio':>7}"
    )
    for path in arguments.scans:
        for number, (image, dpi) in enumerate(pages_of(path), 1):
            works = partial(read_tables, image, dpi), partial(peer, image)
            cpu, clock = np.min([[seconds(work) for work in works] for _ in range(arguments.runs)], axis=0).T
            print(
                f"{f'{path.name} {number}':24}{cpu[0]:14.1f}{cpu[1]:10.1f}{cpu[0] / cpu[1]:7.2f}"
                f"{clock[0]:17.1f}{clock[1]:10.1f}{clock[0] / clock[1]:7.2f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
