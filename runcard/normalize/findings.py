"""Collects findings, and applies the profile's answers to those that are questions."""

from collections.abc import Iterable

from runcard.normalize.catalog import RULES
from runcard.schema.finding import Finding, finding_id
from runcard.schema.profile import Profile
from runcard.schema.source import Source

IGNORE = "ignore"
_ORDER = ("question", "warning", "note")


class Findings:
    def __init__(self, profile: Profile) -> None:
        self._answers = {entry.finding: entry.answer.strip() for entry in profile.answer if entry.answer.strip()}
        self._found: dict[str, Finding] = {}

    def add(
        self,
        code: str,
        message: str,
        source: Source | None,
        *,
        about: Iterable[str] = (),
        related: Iterable[Source] = (),
        candidates: Iterable[str] = (),
        affects_all: bool = False,
    ) -> Finding:
        """The id comes from `about`, or else the message. A repeat at another place is listed with the first."""
        key = finding_id(code, *(list(about) or [message]))
        if key in self._found:
            finding = self._found[key]
            finding.related += [
                each for each in [source] if each and each != finding.source and each not in finding.related[-20:]
            ]
            return finding
        rule = RULES[code]
        answer = self._answers.get(key) if rule.severity == "question" else None
        choices = list(dict.fromkeys(candidates))
        if answer and not rule.takes(answer, choices):
            message, answer = f'{message} The profile\'s answer, "{answer}", is not one that this question takes.', None
        self._found[key] = Finding(
            id=key,
            code=code,
            severity="note" if answer else rule.severity,
            message=message,
            source=source,
            related=list(related),
            candidates=choices,
            advice="" if answer else rule.advice,
            answer=answer,
            affects_all=affects_all and not answer,
        )
        return self._found[key]

    def answer_to(self, code: str, about: Iterable[str]) -> str | None:
        return self._answers.get(finding_id(code, *about)) if self._answers else None

    def raised(self, key: str) -> bool:
        return key in self._found

    def withdraw(self, keys: Iterable[str]) -> None:
        for key in keys:
            self._found.pop(key, None)

    def in_order(self) -> list[Finding]:
        return sorted(self._found.values(), key=lambda finding: _ORDER.index(finding.severity))


def open_ids(*findings: Finding) -> list[str]:
    return [finding.id for finding in findings if finding.severity == "question"]
