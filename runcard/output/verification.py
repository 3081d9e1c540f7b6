"""What `verify` and `check` found, for a person and for a build server."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from runcard.output.changes import quoted
from runcard.output.findings import counted
from runcard.output.wording import one_line
from runcard.verify.report import DepartmentResult, Remark, Report


def report_text(report: Report, strict: bool) -> str:
    lines = [*_remarks("not confirmed", report.unchecked), *_remarks("stated twice", report.restatements)]
    lines += [*_doubts(report), *_failures(report), *(f"note: {one_line(note)}" for note in report.notes)]
    return "\n".join([*lines, *([""] if lines else []), *_figures(report), verdict(report, strict)])


def verdict(report: Report, strict: bool) -> str:
    causes = [
        (len(report.problems), "disagreement"),
        (len(report.expectations) - report.expectations_met, "unmet expectation"),
        (len(report.questions), "open question"),
        (len(report.unread), "unread passage"),
        (len(report.conflicts), "conflicting statement"),
    ]
    listed = ", ".join(counted(number, noun) for number, noun in causes if number)
    if not report.passes(strict):
        return f"FAILED: {listed}"
    return f"Passed, with {listed}" if listed else "Passed"


def failure_lines(result: DepartmentResult, strict: bool) -> list[str]:
    """Why a department did not pass."""
    if result.report is None:
        return [f"error: {one_line(result.error or '')}"]
    return [*_failures(result.report), *(_doubts(result.report) if strict else ())]


def junit_xml(results: list[DepartmentResult], strict: bool) -> str:
    """A suite for each department: one test for its documents, and one for each expectation."""
    root = Element("testsuites", name="runcard")
    for result in results:
        name = one_line(result.name)
        suite = SubElement(root, "testsuite", name=name, time=f"{result.seconds:.3f}")
        outcomes = result.report.expectations if result.report else []
        bare = result.model_copy(
            update={"report": result.report and result.report.model_copy(update={"expectations": []})}
        )
        tests = [("the plan agrees with its documents", failure_lines(bare, strict))]
        tests += [(one_line(outcome.name), [*map(one_line, outcome.faults)]) for outcome in outcomes]
        for title, faults in tests:
            case = SubElement(suite, "testcase", classname=name, name=title)
            if faults:
                SubElement(case, "failure" if result.report else "error", message=faults[0]).text = "\n".join(faults)
    for element in (root, *root):
        for attribute, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            element.set(attribute, str(len([*element.iter(tag)])))
    indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + tostring(root, encoding="unicode") + "\n"


def _remarks(label: str, remarks: list[Remark]) -> Iterator[str]:
    for remark in remarks:
        yield f"{label}: {one_line(remark.message)}"
        if remark.source:
            yield f"  --> {one_line(quoted(remark.source))}"


def _failures(report: Report) -> Iterator[str]:
    yield from _remarks("DISAGREES", report.problems)
    for outcome in report.expectations:
        if outcome.faults:
            yield f"NOT AS EXPECTED: {one_line(outcome.name)}"
            yield from (f"  {one_line(fault)}" for fault in outcome.faults)


def _doubts(report: Report) -> Iterator[str]:
    yield from _remarks("the document contradicts itself", report.conflicts)
    yield from (f"unread: {one_line(quoted(source))}" for source in report.unread)
    yield from _remarks(
        "open question", [Remark(message=each.message, source=each.source) for each in report.questions]
    )


def _figures(report: Report) -> Iterator[str]:
    if report.entries:
        yield f"Entries: {report.confirmed} of {report.entries} confirmed, over {counted(report.levels, 'level')}."
        reasons = ", ".join(f"{number} {one_line(reason)}" for reason, number in report.set_aside.items())
        set_aside = f"{sum(report.set_aside.values())} set aside" + (f" ({reasons})" if reasons else "")
        yield f"Passages: {report.used} used, {set_aside}, {len(report.unread)} unread."
    if report.expectations:
        yield f"Expectations: {report.expectations_met} of {len(report.expectations)} met."
