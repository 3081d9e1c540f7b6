"""The vocabulary is data, and is held to its own examples."""

import re
from collections import Counter
from typing import get_args

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from runcard.normalize.vocabulary import expand, load, lower_case_phrase, says
from runcard.normalize.vocabulary.openings import PhraseIndex
from runcard.schema.card import UnitType
from runcard.schema.names import words

PHRASES = load("phrases") | load("sentences")
UNITS = load("units")
INDEX = PhraseIndex(list(PHRASES))


@pytest.mark.parametrize("name", PHRASES)
def test_a_phrase_matches_its_examples(name):
    examples = PHRASES[name]["examples"]
    assert examples
    assert [example for example in examples if not says(name, example)] == []


def test_the_index_offers_each_phrase_wherever_it_matches():
    texts = {example.lower() for phrase in PHRASES.values() for example in phrase["examples"]}
    rests = {text[word.start() :] for text in texts for word in re.finditer(r"\w+", text)}
    matches = [(name, rest) for rest in rests for name in PHRASES if lower_case_phrase(name).match(rest)]
    assert len(matches) > len(texts)
    assert [(name, rest) for name, rest in matches if name not in INDEX.opened_by(rest)] == []


@pytest.mark.parametrize("name", [name for name in PHRASES if not re.search(r"\(\?<?=", expand(f"{{{name}}}"))])
def test_the_index_offers_a_phrase_for_any_wording_of_it(name):
    @settings(max_examples=15, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
    @given(st.from_regex(expand(f"{{{name}}}"), fullmatch=True))
    def check(text):
        assert name in INDEX.opened_by(text)

    check()


def test_the_index_leaves_out_phrases_that_a_word_cannot_open():
    index = PhraseIndex(["scene", "cover", "utility", "article"])
    assert index.opened_by("to the scene") == ["scene", "cover"]
    assert index.opened_by("a ladder") == ["article"]
    assert index.opened_by("nypd") == ["utility"]
    assert index.opened_by("tower 2") == index.opened_by("ambulance") == []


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
