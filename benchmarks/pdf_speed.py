"""Time runcard on text PDFs, beside pdfplumber's extract_tables and beside the least that pypdfium2 can do.

    python benchmarks/pdf_speed.py [--rounds N] PDF_OR_FOLDER...
    python benchmarks/pdf_speed.py --pages 300 PDF_OR_FOLDER...

Each contender is a whole process, start-up included. The contenders take turns, and each one's best round counts.
Bytecode is compiled first, as pip does when it installs. A "first run" starts with no kept patterns.
--pages first binds the files into one manual of that many pages. Needs Linux or macOS.
"""

import argparse
import compileall
import os
import subprocess
import sys
import tempfile
import time
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple

import pypdfium2

import runcard

PEER = "pdfplumber extract_tables"

PLUMBER = """
import sys, pdfplumber
for path in sys.argv[1:]:
    with pdfplumber.open(path) as pdf:
        for page in pdf.pages:
            page.extract_tables()
            page.close()
"""

FLOOR = """
import sys, pypdfium2
for path in sys.argv[1:]:
    for page in pypdfium2.PdfDocument(path):
        text = page.get_textpage()
        text.get_text_range()
        [text.get_charbox(index) for index in range(text.count_chars())]
        [shape.get_bounds() for shape in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_PATH])]
        page.close()
"""

READER = """
import pathlib, sys
from runcard.ingest.options import ReadOptions
from runcard.ingest.pdf import read_pdf
for path in sys.argv[1:]:
    read_pdf(pathlib.Path(path).read_bytes(), ReadOptions())
"""


class Cost(NamedTuple):
    cpu_seconds: float
    seconds: float
    megabytes: float


def measure(name: str, arguments: list[str], cache: Path | None = None) -> Cost:
    settings = os.environ | {"RUNCARD_CACHE": str(cache)} if cache else None
    with tempfile.TemporaryFile() as messages:
        start = time.perf_counter()
        process = subprocess.Popen([sys.executable, *arguments], stdout=messages, stderr=messages, env=settings)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            messages.seek(0)
            sys.exit(f"{name} failed:\n{messages.read().decode(errors='replace')}")
    megabytes = usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)
    return Cost(usage.ru_utime + usage.ru_stime, seconds, megabytes)


def bind_manual(paths: list[Path], pages: int, target: Path) -> Path:
    sources = [pypdfium2.PdfDocument(path) for path in paths]
    manual = pypdfium2.PdfDocument.new()
    for source, index in islice(cycle((each, index) for each in sources for index in range(len(each))), pages):
        manual.import_pages(source, [index])
    manual.save(target)
    return target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sources", type=Path, nargs="+")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--pages", type=int)
    options = parser.parse_args()
    paths = [path for each in options.sources for path in (sorted(each.rglob("*.pdf")) if each.is_dir() else [each])]
    with tempfile.TemporaryDirectory() as folder:
        if options.pages:
            paths = [bind_manual(paths, options.pages, Path(folder, "manual.pdf"))]
        pages = sum(len(pypdfium2.PdfDocument(path)) for path in paths)
        files = list(map(str, paths))
        convert = ["-m", "runcard", "convert", "--each", "--jobs", "1", "-o", folder, *files]
        contenders = {
            PEER: ["-c", PLUMBER, *files],
            "pypdfium2 characters and paths": ["-c", FLOOR, *files],
            "runcard reader": ["-c", READER, *files],
            "runcard convert, first run": convert,
            "runcard convert": convert,
        }
        compileall.compile_dir(Path(runcard.__file__).parent, quiet=1)
        rounds = [
            {name: measure(name, call, Path(folder, f"cache-{turn}")) for name, call in contenders.items()}
            for turn in range(options.rounds)
        ]
    best = {name: Cost(*map(min, zip(*(costs[name] for costs in rounds), strict=True))) for name in contenders}
    print(f"{len(paths)} files, {pages} pages")
    print(f"{'':32}{'CPU s':>8}{'speed-up':>10}{'clock s':>9}{'speed-up':>10}{'peak MB':>9}")
    for name, cost in best.items():
        by_cpu, by_clock = best[PEER].cpu_seconds / cost.cpu_seconds, best[PEER].seconds / cost.seconds
        print(f"{name:32}{cost.cpu_seconds:8.2f}{by_cpu:10.2f}{cost.seconds:9.2f}{by_clock:10.2f}{cost.megabytes:9.0f}")


if __name__ == "__main__":
    main()
