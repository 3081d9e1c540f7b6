"""Random plans, what they should dispatch, and the layouts that a department might print them in."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate

from document_writers import Block, Bullets, Grid, Heading
from hypothesis import strategies as st

WORDS = {
    "engine": ["engine", "pumper"],
    "ladder": ["ladder", "truck", "aerial"],
    "tanker": ["tanker", "water tender"],
    "rescue": ["rescue", "heavy rescue"],
    "ambulance": ["ambulance", "medic unit"],
    "chief": ["battalion chief", "district chief"],
    "brush": ["brush truck"],
}
LETTERS = {"engine": "E", "ladder": "T", "tanker": "W", "rescue": "R", "ambulance": "A", "chief": "BC", "brush": "B"}
INCIDENTS = [
    "Structure Fire", "Vehicle Fire", "Brush Fire", "Gas Leak", "Chimney Fire", "Water Rescue", "Cardiac Arrest",
    "Aircraft Crash", "Dumpster Fire", "Building Collapse", "Wires Down", "Carbon Monoxide Alarm",
]  # fmt: skip
TOWNS = [
    "Alder", "Birchwood", "Cold Spring", "Dunmore", "East Harlow", "West Harlow", "Fenwick", "Glen Ferris", "Hadley",
    "Ironton", "Juniper Falls", "Kessock", "Lorne", "Marlton", "Marlboro", "New Ostrey", "O'Dell", "Port Quill",
    "Rushton", "St. Albans", "Thorne", "Upper Vale", "Wilkes-Avon", "Yarrow", "Cañon Verde",
]  # fmt: skip
LEVELS = [
    ["1st Alarm", "2nd Alarm", "3rd Alarm", "4th Alarm"],
    ["First Alarm", "Second Alarm", "Third Alarm", "Fourth Alarm"],
    ["First Alarm", "Working Fire", "Second Alarm", "Third Alarm"],
]
NUMBERS = ["no", "one", "two", "three", "four", "five", "six"]

Units = Counter[tuple[str, str | None]]
"""How many there are of each type and agency."""


@dataclass(frozen=True)
class Level:
    label: str
    scene: Units
    cover: Units


@dataclass(frozen=True)
class RandomPlan:
    words: dict[str, str]
    """The department's word for each type, in its order of columns."""
    cards: dict[str, list[Level]]

    def pictures(self, incident: str) -> list[Level]:
        """The whole picture at each level. A cover unit that is called to the scene stops covering."""
        return list(
            accumulate(
                self.cards[incident],
                lambda old, new: Level(new.label, old.scene + new.scene, old.cover - new.scene + new.cover),
            )
        )


@st.composite
def _words(draw) -> dict[str, str]:
    others = draw(st.lists(st.sampled_from(list(WORDS)[1:]), min_size=1, max_size=4, unique=True))
    return {kind: draw(st.sampled_from(WORDS[kind])) for kind in draw(st.permutations(["engine", *others]))}


def _incidents(fewest: int, most: int) -> st.SearchStrategy[list[str]]:
    return st.lists(st.sampled_from(INCIDENTS), min_size=fewest, max_size=most, unique=True)


@st.composite
def counted_plans(draw, most_levels: int) -> RandomPlan:
    """The department's own units by count. No level calls more of a type than the first, so none reads as a total."""
    words, labels, cards = draw(_words()), draw(st.sampled_from(LEVELS)), {}
    counts = st.dictionaries(st.sampled_from([(kind, None) for kind in words]), st.integers(1, 5), min_size=1)
    for incident in draw(_incidents(2, 5)):
        first = Counter(draw(counts))
        cards[incident] = [Level(labels[0], first + Counter([("engine", None)]), Counter())]
        for label in labels[1 : draw(st.integers(1, most_levels))]:
            cards[incident].append(
                Level(label, Counter(draw(counts)) & first or Counter([("engine", None)]), Counter())
            )
    return RandomPlan(words, cards)


@st.composite
def mutual_aid_plans(draw) -> RandomPlan:
    """Units by agency. A covering engine may be called to the scene at the next level."""
    words, labels, cards = draw(_words()), draw(st.sampled_from(LEVELS)), {}
    for incident in draw(_incidents(1, 2)):
        towns, cover = iter(draw(st.permutations(TOWNS))), Counter()
        cards[incident] = []
        for label in labels[: draw(st.integers(2, 4))]:
            kinds = ["engine", *draw(st.lists(st.sampled_from(list(words)), max_size=4))]
            scene = Counter((kind, next(towns)) for kind in kinds) + (cover if draw(st.booleans()) else Counter())
            cover = Counter([("engine", next(towns))] if draw(st.booleans()) else [])
            cards[incident].append(Level(label, scene, cover))
    return RandomPlan(words, cards)


def _phrases(plan: RandomPlan, level: Level, number: Callable[[int], str] = str) -> list[str]:
    return [f"{number(count)} {plan.words[kind]}{'s' * (count > 1)}" for (kind, _), count in level.scene.items()]


def _matrix(plan: RandomPlan) -> list[list[str]]:
    rows = [
        [incident, *(str(first.scene[kind, None] or "") for kind in plan.words)]
        for incident, (first,) in plan.cards.items()
    ]
    return [["Incident Type", *map(str.title, plan.words.values())], *rows]


def level_by_type(plan: RandomPlan) -> list[Block]:
    def towns(units: Units, wanted: str) -> str:
        return ", ".join(town for kind, town in units if kind == wanted)

    blocks: list[Block] = []
    header = ["Alarm", *map(str.title, plan.words.values()), f"Cover {plan.words['engine'].title()}"]
    for incident, levels in plan.cards.items():
        rows = [
            [level.label, *(towns(level.scene, kind) for kind in plan.words), towns(level.cover, "engine")]
            for level in levels
        ]
        blocks += [Heading(incident), Grid([header, *rows])]
    return blocks


def incident_by_type(plan: RandomPlan) -> list[Block]:
    return [Grid(_matrix(plan))]


def transposed(plan: RandomPlan) -> list[Block]:
    (_, *incidents), *rows = map(list, zip(*_matrix(plan), strict=True))
    return [Grid([["Apparatus", *incidents], *rows])]


def shorthand(plan: RandomPlan) -> list[Block]:
    rows = [
        [incident, ", ".join(f"{count}{LETTERS[kind]}" for (kind, _), count in first.scene.items())]
        for incident, (first,) in plan.cards.items()
    ]
    key = ", ".join(f"{LETTERS[kind]} = {word}" for kind, word in plan.words.items())
    return [Grid([["Call Type", "Response"], *rows]), f"Key: {key}"]


def headings_with_lists(plan: RandomPlan) -> list[Block]:
    blocks: list[Block] = []
    for incident, levels in plan.cards.items():
        blocks.append(Heading(incident))
        for level in levels:
            blocks += [f"{level.label}:", Bullets([phrase.title() for phrase in _phrases(plan, level)])]
    return blocks


def sentences(plan: RandomPlan) -> list[Block]:
    def listed(level: Level) -> str:
        *most, last = _phrases(plan, level, NUMBERS.__getitem__)
        return f"{', '.join(most)} and {last}" if most else last

    blocks: list[Block] = []
    for incident, (first, *later) in plan.cards.items():
        opening = f"The {first.label.lower()} shall consist of {listed(first)}."
        additions = [f"A {level.label.lower()} adds {listed(level)}." for level in later]
        blocks += [Heading(incident), " ".join([opening, *additions])]
    return blocks


LAYOUTS = {
    level_by_type: mutual_aid_plans(),
    incident_by_type: counted_plans(1),
    transposed: counted_plans(1),
    shorthand: counted_plans(1),
    headings_with_lists: counted_plans(3),
    sentences: counted_plans(3),
}
"""Each layout, and the plans that it can express."""
