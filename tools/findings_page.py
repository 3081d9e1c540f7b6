"""Writes docs/findings.md from runcard/normalize/catalog.toml. Run it after a change to the catalog."""

from pathlib import Path

from runcard.normalize.catalog import RULES

PAGE = Path(__file__).parents[1] / "docs" / "findings.md"

_OPENING = """\
<!-- Made by tools/findings_page.py from runcard/normalize/catalog.toml. Edit those, not this page. -->

# Findings

A finding is a doubt about a reading, or a mistake in a document. `runcard convert` prints findings to standard error,
and the plan lists them under `findings`. Each has a `code` from the tables below, a `message` that quotes the words
involved, and their `source`. Its `id` is made from its content, so it stays the same when a revision moves the cell.
"""
_SECTIONS = {
    "question": """\
## Questions

The units sent might differ. While a question is open, each answer that it could change has `needs_review`, and
`convert --strict` exits 1. `runcard profile init` writes the open questions into [the profile](profile.md). An answered
question stays in the plan as a note.
""",
    "warning": """\
## Warnings

The document or the profile looks mistaken. A warning does not mark any answer for review.
""",
    "note": """\
## Notes

A note records something that runcard decided.
""",
}
_SAID_ONCE = ' ("runcard profile init" writes one)'


def page() -> str:
    parts = [_OPENING]
    for severity, opening in _SECTIONS.items():
        rows = [
            f"| `{code}` | {rule.meaning} | {rule.advice.replace(_SAID_ONCE, '') or 'Nothing.'} |\n"
            for code, rule in RULES.items()
            if rule.severity == severity
        ]
        parts += [opening, "".join(["| Code | Meaning | What to do |\n|---|---|---|\n", *rows])]
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
