"""Findings as plain text: the cause, the source line and what to do."""

from collections import Counter

from runcard.schema.finding import Finding
from runcard.schema.plan import Plan

_LONGEST_QUOTE = 200


def finding_text(finding: Finding) -> str:
    lines = [f"{finding.severity} [{finding.id}]: {finding.message}"]
    for source in [*filter(None, [finding.source]), *finding.related[:3]]:
        lines.append(f"  --> {source}")
        quote = " / ".join(source.text.splitlines())
        if quote:
            lines.append("   |  " + (quote if len(quote) <= _LONGEST_QUOTE else quote[:_LONGEST_QUOTE] + " ..."))
    if finding.answer:
        lines.append(f"  answered: {finding.answer}")
        return "\n".join(lines)
    if finding.candidates:
        lines.append("  candidates: " + " | ".join(finding.candidates))
    if finding.advice:
        lines.append(f"  to do: {finding.advice}")
    return "\n".join(lines)


def plan_summary(plan: Plan) -> str:
    severities = Counter(finding.severity for finding in plan.findings)
    parts = [counted(len(plan.cards), "card")]
    if plan.policy.modes:
        parts.append(counted(len(plan.policy.modes), "response mode"))
    parts += [counted(severities["question"], "open question"), counted(severities["warning"], "warning")]
    return ", ".join([*parts, counted(severities["note"], "note")])


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
