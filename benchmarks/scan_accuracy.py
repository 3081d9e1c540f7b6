"""Turn text PDFs into imitation scans, and count the words that the scan reader gets wrong.

    python benchmarks/scan_accuracy.py -o FOLDER [--words] [--scanner NAME] CARD.pdf...

Each PDF becomes FOLDER/NAME/NAME.pdf: pictures only, with skew, blur and noise. A cases.json beside the PDF is
copied too, so that the scan can be asked the same questions. --words compares each word with the PDF's own text.
"""

import argparse
import re
import shutil
from collections import Counter
from pathlib import Path

import pdfplumber
import pypdfium2
from scan_imitation import SCANNERS, Scanner, imitate_scan

from runcard.ingest.pdf import render
from runcard.ingest.scan import scan_page

DOUBT = 0.9
OUTCOMES = {(True, True): "right", (True, False): "doubted", (False, False): "flagged", (False, True): "silent"}


def outcome(right: bool, confidence: float) -> str:
    return OUTCOMES[right, confidence >= DOUBT]


def summary(counts: Counter[str]) -> str:
    return ", ".join(f"{counts[kind]} {kind}" for kind in OUTCOMES.values())


def tokens(text: str) -> list[str]:
    """Runs of letters and of digits, and each star. Case and other punctuation do not count."""
    return re.findall(r"[a-z]+|\d+|\*", text.lower())


def write_scan(source: Path, folder: Path, scanner: Scanner, seed: int) -> Path:
    target = folder / source.stem / source.name
    if target.resolve() == source.resolve():
        raise SystemExit(f"{source}: the scan would replace it. Choose another folder.")
    pages = [imitate_scan(page, scanner, seed + index) for index, page in enumerate(pypdfium2.PdfDocument(source))]
    target.parent.mkdir(parents=True, exist_ok=True)
    pages[0].save(target, save_all=True, append_images=pages[1:], resolution=scanner.dpi)
    if (cases := source.with_name("cases.json")).exists():
        shutil.copyfile(cases, target.with_name(cases.name))
    return target


def count_words(source: Path, scan: Path, most_pages: int | None) -> Counter[str]:
    """A word is right if the page's text has it, and no other word has used it up."""
    counts: Counter[str] = Counter()
    pictures = pypdfium2.PdfDocument(scan)
    with pdfplumber.open(source) as pdf:
        for index, printed in enumerate(pdf.pages[:most_pages]):
            words = printed.dedupe_chars().extract_words(x_tolerance=1.2)
            left = Counter(tokens(" ".join(word["text"] for word in words)))
            image, dpi = render(pictures, index)
            page = scan_page(image, index + 1, dpi)
            print(f"{source.name} page {index + 1}: {len(page.unread_ink)} unread marks", flush=True)
            kinds: dict[str, list[str]] = {kind: [] for kind in OUTCOMES.values()}
            for word in sorted(page.words, key=lambda word: -word.confidence):
                parts = Counter(tokens(word.text))
                kinds[outcome(parts <= left, word.confidence)].append(word.text)
                left -= parts
            kinds["not found"] = list(left.elements())
            for kind, texts in kinds.items():
                counts[kind] += len(texts)
                if texts and kind != "right":
                    print(f"  {kind}: {' '.join(texts)}")
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("pdfs", nargs="+", type=Path)
    parser.add_argument("-o", "--output", required=True, type=Path)
    parser.add_argument("--scanner", choices=SCANNERS, default="plain")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--words", action="store_true", help="read the scans and compare their words")
    parser.add_argument("--pages", type=int, help="compare only this many pages of each")
    arguments = parser.parse_args()
    total: Counter[str] = Counter()
    for source in arguments.pdfs:
        scan = write_scan(source, arguments.output, SCANNERS[arguments.scanner], arguments.seed)
        if arguments.words:
            total += count_words(source, scan, arguments.pages)
    if arguments.words:
        print(f"words: {summary(total)}, {total['not found']} not found")


if __name__ == "__main__":
    main()
