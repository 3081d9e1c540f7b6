import os
from pathlib import Path

import pytest

import runcard

SHARED = os.environ.get("RUNCARD_SHARED")
DOCUMENTS = sorted(Path(__file__).parents[2].glob("fixtures/departments/*/*.md"))
if SHARED:
    DOCUMENTS += sorted(Path(SHARED).glob("corpus/core/*/*.txt"))
    DOCUMENTS += sorted(path for path in Path(SHARED).glob("corpus/layouts/*/*") if path.suffix != ".json")
    DOCUMENTS += sorted(Path(SHARED).glob("corpus/cards/*/*.pdf")) + sorted(Path(SHARED).glob("corpus/unlabelled/*"))


@pytest.fixture(scope="session", params=DOCUMENTS, ids=lambda path: path.name)
def converted(request):
    """The plan of each example document, and of each corpus document that has text. Tests must not change it."""
    return runcard.convert(request.param)
