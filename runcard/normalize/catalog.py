"""The kinds of finding, as catalog.toml lists them."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

from runcard.schema.finding import Severity


@dataclass(frozen=True, slots=True)
class Rule:
    severity: Severity
    meaning: str
    advice: str = ""

    def takes(self, answer: str, candidates: list[str]) -> bool:
        """Whether the answer is one that the advice offers. Any other would close the question and change nothing."""
        said = answer.casefold()
        return "plain words" in self.advice or f'"{said}"' in self.advice or said in map(str.casefold, candidates)


_LISTED = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
RULES = {code: Rule(**rule) for code, rule in _LISTED.items()}
