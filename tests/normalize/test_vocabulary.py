"""The vocabulary is data, and is held to its own examples."""

from collections import Counter
from typing import get_args

import pytest

from runcard.normalize.vocabulary import load, says
from runcard.schema.card import UnitType
from runcard.schema.names import words

PHRASES = load("phrases") | load("sentences")
UNITS = load("units")


@pytest.mark.parametrize("name", PHRASES)
def test_a_phrase_matches_its_examples(name):
    examples = PHRASES[name]["examples"]
    assert examples
    assert [example for example in examples if not says(name, example)] == []


def test_no_phrase_is_in_both_files():
    assert not set(load("phrases")) & set(load("sentences"))


def test_a_unit_word_has_one_meaning():
    meanings = {
        (words(word), unit_type, subtype)
        for unit_type, subtypes in UNITS["words"].items()
        for subtype, listed in subtypes.items()
        for word in listed
    }
    assert [word for word, count in Counter(word for word, *_ in meanings).items() if count > 1] == []


def test_unit_words_use_the_types_of_the_schema():
    used = {*UNITS["words"], *UNITS["numbered"].values(), *(each for row in UNITS["letters"].values() for each in row)}
    assert used <= set(get_args(UnitType))
