"""Each file in cases/ is a small document, a line of =====, and model-labelled expectations for it."""

from pathlib import Path

import pytest

import runcard

CASES = sorted(Path(__file__).with_name("cases").iterdir())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_the_document_gives_what_was_read_from_it(case, tmp_path):
    text, expected = case.read_text(encoding="utf-8").rsplit("\n=====\n", 1)
    document, expectations = tmp_path / case.name, tmp_path / "expectations.toml"
    document.write_text(text + "\n", encoding="utf-8")
    expectations.write_text("expectations_version = 1\n" + expected, encoding="utf-8")
    report = runcard.verify(runcard.convert(document), document, expect=expectations)
    assert report.passed, report
