"""The second reading, with no help from the parser, passes right plans and catches any one wrong unit."""

import os
import random
from pathlib import Path
from typing import get_args

import pytest

from runcard.ingest import read
from runcard.ingest.options import ReadOptions
from runcard.normalize import normalize
from runcard.schema.card import UnitType
from runcard.schema.profile import Profile
from runcard.verify.reading import check_against

DOCUMENTS = sorted(Path(__file__).parents[2].glob("fixtures/departments/*/*.md"))
if shared := os.environ.get("RUNCARD_SHARED"):
    DOCUMENTS += sorted(Path(shared).glob("corpus/core/*/*.txt")) + sorted(Path(shared).glob("corpus/cards/*/*.pdf"))
    DOCUMENTS += sorted(path for path in Path(shared).glob("corpus/layouts/*/*") if path.suffix != ".json")
ROUNDS = int(os.environ.get("RUNCARD_MUTATION_ROUNDS", "3"))


def drop(chance, unit, home, other):
    home.requirements.remove(unit)


def add_again(chance, unit, home, other):
    home.requirements.append(unit.model_copy())


def add_elsewhere(chance, unit, home, other):
    other.requirements.append(unit.model_copy())


def add_invented(chance, unit, home, other):
    invented = chance.choice(get_args(UnitType))
    home.requirements.append(unit.model_copy(update={"type": invented, "any_of": None, "printed": f"9 {invented}"}))


def recount(chance, unit, home, other):
    unit.count = chance.choice([count for count in range(1, 7) if count != (unit.count or 1)])


def retype(chance, unit, home, other):
    unit.type = chance.choice([name for name in get_args(UnitType) if name not in (unit.any_of or [unit.type])])
    unit.any_of = None


def move_to_another_level(chance, unit, home, other):
    home.requirements.remove(unit)
    other.requirements.append(unit)


def move_between_scene_and_cover(chance, unit, home, other):
    unit.destination, unit.covers = "cover" if unit.destination == "scene" else "scene", None


MUTATIONS = (
    drop,
    add_again,
    add_elsewhere,
    add_invented,
    recount,
    retype,
    move_to_another_level,
    move_between_scene_and_cover,
)


def mutants(plan, rounds):
    """Each is the plan itself, changed until the next is asked for."""
    chance = random.Random(1)
    parts = [*(level for card in plan.cards for level in card.all_levels), *plan.packages]
    places = [(part, index) for part in parts for index in range(len(part.requirements))]
    for mutate in MUTATIONS * rounds if places else ():
        home, index = chance.choice(places)
        others = [part for part in parts if part is not home]
        if not others and mutate in (add_elsewhere, move_to_another_level):
            continue
        other = chance.choice(others or parts)
        kept = home.requirements, other.requirements
        other.requirements = list(other.requirements)
        home.requirements = [unit.model_copy() for unit in home.requirements]
        unit = home.requirements[index]
        mutate(chance, unit, home, other)
        yield f'{mutate.__name__}: "{unit.printed}" ({unit.source}) as {unit.count} {unit.type}; {other.source}'
        home.requirements, other.requirements = kept


@pytest.mark.parametrize("path", DOCUMENTS, ids=lambda path: path.name)
def test_the_plan_passes_and_every_mutant_fails(path):
    documents = [read(path, ReadOptions())]
    plan = normalize(documents, Profile())
    assert check_against(plan, documents, Profile()).problems == []
    assert [name for name in mutants(plan, ROUNDS) if check_against(plan, documents, Profile()).passed] == []
