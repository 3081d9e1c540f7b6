"""The catalog of findings, the code that raises them and the page that lists them agree."""

import ast
import re
import runpy
from pathlib import Path

from runcard.normalize.catalog import RULES

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs" / "findings.md"


def raised_codes():
    """The first argument of each `findings.add` and `ask`, and whatever is put in a variable named `code`."""
    for path in (ROOT / "runcard" / "normalize").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and re.search(r"(findings\.add|\.ask)$", ast.unparse(node.func)):
                given = node.args[0]
            elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "code":
                given = node.value
            else:
                continue
            choices = [given.body, given.orelse] if isinstance(given, ast.IfExp) else [given]
            yield from (each.value for each in choices if isinstance(each, ast.Constant))


def test_the_catalog_has_exactly_the_codes_that_are_raised():
    assert set(raised_codes()) == set(RULES)


def test_the_findings_page_is_up_to_date():
    fresh = runpy.run_path(str(ROOT / "tools" / "findings_page.py"))["page"]()
    assert PAGE.read_text(encoding="utf-8") == fresh, "Run: python tools/findings_page.py"


def test_the_findings_page_lists_every_code():
    assert sorted(re.findall(r"^\| `([a-z-]+)` \|", PAGE.read_text(encoding="utf-8"), re.M)) == sorted(RULES)


def test_every_question_and_warning_says_what_to_do():
    assert [code for code, rule in RULES.items() if rule.severity != "note" and not rule.advice] == []
