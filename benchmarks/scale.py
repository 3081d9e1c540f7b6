"""Measure how the time and memory of `runcard convert` grow with a document, beside a peer that only parses it.

    python benchmarks/scale.py [--rounds N] [--times 1 10 100] [--verify] [SHAPE...]

Each contender is a whole process, start-up included, and its best round counts. The peer is Beautiful Soup for HTML
and pdfplumber's extract_tables for the manual, a PDF that has three pages of assignments at every size. "growth" is
the CPU time, less start-up, for each unit of size, against the size before: 1 or less is linear. A plan that lacks
some of the document's units stops the run. Needs Linux or macOS, and the test extra.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from pdf_speed import PLUMBER

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from document_writers import FORMATS, PAGE_BREAK, Block, Grid, Heading

SOUP = "import sys, bs4; bs4.BeautifulSoup(open(sys.argv[1], 'rb'), 'lxml').get_text()"
LEVELS = ["1st Alarm", "2nd Alarm", "3rd Alarm", "4th Alarm", "5th Alarm"]
HEADER = ["Alarm", "Engine", "Engine", "Ladder", "Tanker"]
UNITS_ON_A_CARD = len(LEVELS) * len(HEADER[1:])
TOWNS = [
    f"{start}{middle}{end}"
    for start, middle, end in product(
        ["Ash", "Bram", "Cor", "Dun", "Elm", "Fal", "Gran", "Hol", "Kirk", "Lyn", "Mor", "Nor", "Pem", "Ros", "Stan"],
        ["", "ber", "cas", "del", "fen", "ging", "hal", "lis", "mar", "nock", "pol", "ring", "sel", "tur", "wen"],
        ["bury", "by", "combe", "dale", "field", "ford", "gate", "ham", "hurst", "ley", "mouth", "ton", "wick", "wood"],
    )
]
random.Random(0).shuffle(TOWNS)
POLICY = [
    "Members shall inspect their protective clothing at the start of each shift and report any damage in writing.",
    "The officer of the first engine gives a size-up by radio and keeps command until it is formally passed on.",
    "Hose is tested every 12 months, and the results are kept on file for 5 years.",
    "Drivers come to a full stop at red lights, and use a spotter whenever the apparatus is backed.",
    "Ground ladders are washed, dried and checked for heat damage after each use.",
]


@dataclass(frozen=True)
class Sample:
    size: str
    blocks: list[Block]
    units: int
    ending: str = "html"


def box_card(number: int, towns: list[str]) -> list[Block]:
    names = iter(towns)
    rows = [[level, *(next(names) for _ in HEADER[1:])] for level in LEVELS]
    return [Heading(f"Box {number + 1}: Structure Fire"), Grid([HEADER, *rows])]


def policy(number: int, paragraphs: int) -> list[Block]:
    choose = random.Random(number).sample
    return [Heading(f"Section {number + 1}: Station duties"), *(" ".join(choose(POLICY, 3)) for _ in range(paragraphs))]


def cards(times: int) -> Sample:
    count = 10 * times
    blocks = [block for n in range(count) for block in box_card(n, random.Random(n).sample(TOWNS[:40], 20))]
    return Sample(f"{count} cards", blocks, count * UNITS_ON_A_CARD)


def agencies(times: int) -> Sample:
    """No name is printed twice, and each has dozens of look-alikes."""
    blocks = [block for n in range(times) for block in box_card(n, TOWNS[n * UNITS_ON_A_CARD :])]
    return Sample(f"{times * UNITS_ON_A_CARD} names", blocks, times * UNITS_ON_A_CARD)


def matrix(times: int) -> Sample:
    places = ["House", "Barn", "Garage", "School", "Hospital", "Warehouse", "Store", "Hotel", "Factory", "Church"]
    calls = product(TOWNS[:times], places, ["Fire", "Collapse", "Gas Leak", "Explosion", "Smoke Odor"])
    rows = [[" ".join(call), str(1 + n % 4), "1", "", "1"] for n, call in enumerate(calls)]
    table = Grid([["Incident Type", "Engine", "Ladder", "Tanker", "Chief"], *rows])
    return Sample(f"{len(rows)} rows", [table], sum(int(row[1]) + 2 for row in rows))


def prose(times: int) -> Sample:
    blocks: list[Block] = []
    for n in range(5 * times):
        first = "The first alarm shall consist of three engines, one ladder and one battalion chief."
        blocks += [Heading(f"Box {n + 1}: Structure Fire"), first, "A second alarm adds two engines.", *policy(n, 4)]
    return Sample(f"{5 * times} sections", blocks, 5 * times * 7)


def manual(times: int) -> Sample:
    pages = [policy(n, 10) for n in range(3 * times - 3)]
    pages[len(pages) // 2 : len(pages) // 2] = [box_card(n, TOWNS[n:]) for n in range(3)]
    blocks = [block for page in pages for block in [*page, PAGE_BREAK]]
    return Sample(f"{len(pages)} pages", blocks[:-1], 3 * UNITS_ON_A_CARD, "pdf")


SHAPES: dict[str, Callable[[int], Sample]] = {each.__name__: each for each in (cards, agencies, matrix, prose, manual)}


def measure(name: str, arguments: list[str]) -> tuple[float, float]:
    """Goes through a small process, because a child's peak memory starts at that of its parent."""
    program = "import sys, pdf_speed; print(*pdf_speed.measure(sys.argv[1], sys.argv[2:]))"
    call = [sys.executable, "-c", program, name, *arguments]
    seconds, _, megabytes = map(float, subprocess.check_output(call, cwd=Path(__file__).parent).split())
    return seconds, megabytes


def compare(sample: Sample, folder: str, rounds: int, verify: bool) -> list[tuple[float, float]]:
    """CPU seconds and peak megabytes of convert, the peer and, if asked for, verify."""
    source, plan = Path(folder, f"sample.{sample.ending}"), Path(folder, "plan.json")
    source.write_bytes(FORMATS[sample.ending](sample.blocks))
    calls = {
        "convert": ["-m", "runcard", "convert", str(source), "-o", str(plan)],
        "peer": ["-c", PLUMBER if sample.ending == "pdf" else SOUP, str(source)],
        **({"verify": ["-m", "runcard", "verify", str(plan), str(source)]} if verify else {}),
    }
    results = [[measure(name, call) for name, call in calls.items()] for _ in range(rounds)]
    levels = [level for card in json.loads(plan.read_bytes())["cards"] for level in card["levels"]]
    units = sum(each["count"] for level in levels for each in level["requirements"])
    if units != sample.units:
        sys.exit(f"{sample.size}: the plan has {units} units, and the document has {sample.units}.")
    return [min(each) for each in zip(*results, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("shapes", nargs="*", default=list(SHAPES), help=", ".join(SHAPES))
    parser.add_argument("--times", type=int, nargs="+", default=[1, 10, 100])
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--verify", action="store_true", help="Measure runcard verify too.")
    options = parser.parse_args()
    if not set(options.shapes) <= set(SHAPES):
        parser.error(f"the shapes are {', '.join(SHAPES)}")
    titles = ["CPU s", "peak MB", "peer s", "peer MB", *(["verify s", "verify MB"] if options.verify else []), "growth"]
    print(f"{'':24}" + "".join(f"{title:>10}" for title in titles))
    with tempfile.TemporaryDirectory() as folder:
        for shape in options.shapes:
            least = Sample("one card", box_card(0, TOWNS), UNITS_ON_A_CARD, SHAPES[shape](1).ending)
            start_up, before = compare(least, folder, options.rounds, verify=False)[0][0], 0.0
            for times in options.times:
                sample = SHAPES[shape](times)
                results = compare(sample, folder, options.rounds, options.verify)
                work = results[0][0] - start_up
                growth = f"{work / times / before:.1f}" if before else "-"
                # Work that is small beside start-up is mostly noise, and no base for a ratio.
                before = work / times if work > start_up / 4 else 0.0
                figures = "".join(f"{seconds:10.2f}{megabytes:10.0f}" for seconds, megabytes in results)
                print(f"{shape:10}{sample.size:14}{figures}{growth:>10}", flush=True)


if __name__ == "__main__":
    main()
