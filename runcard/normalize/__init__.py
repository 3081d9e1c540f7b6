"""Documents -> Plan. Knows nothing about file formats.

phrases reads words, layouts finds what each passage is for, assemble makes cards, and checks looks for mistakes.
"""

from runcard.errors import RuncardError
from runcard.ingest.document import Document, Table
from runcard.normalize.assemble.agencies import name_agencies, requirements_of
from runcard.normalize.assemble.cards import build_cards
from runcard.normalize.assemble.documents import describe
from runcard.normalize.assemble.merge import Drafted, cards_in_force
from runcard.normalize.assemble.roster import bind_roster, retype_services, with_profile
from runcard.normalize.calls import Calls
from runcard.normalize.checks import CHECKS
from runcard.normalize.findings import Findings
from runcard.normalize.layouts.header_cells import Headers
from runcard.normalize.layouts.outline import Outline
from runcard.normalize.layouts.prose import Prose
from runcard.normalize.layouts.tables import Tables
from runcard.normalize.phrases.tokens import flat
from runcard.normalize.reading import Reading
from runcard.schema.card import Note
from runcard.schema.names import fold
from runcard.schema.plan import SCHEMA_VERSION, Plan
from runcard.schema.profile import Profile


def normalize(documents: list[Document], profile: Profile) -> Plan:
    """Raises RuncardError if a document has no assignments and no response rules."""
    findings = Findings(profile)
    readings = [_read(document, profile, findings) for document in documents]
    plan = Plan(schema_version=SCHEMA_VERSION, findings=[])
    for reading in readings:
        _gather(plan, reading)
    drafted: list[Drafted] = []
    for reading in readings:
        gives_rules = bool(reading.policy.modes or reading.policy.self_dispatch or reading.pick_lists or reading.roster)
        reading.policy = plan.policy
        cards, packages = build_cards(reading)
        plan.documents.append(describe(reading))
        if not (cards or packages or gives_rules):
            raise RuncardError(_nothing_found(reading))
        drafted += [(card, plan.documents[-1], reading) for card in cards]
        plan.packages += packages
    plan.cards = cards_in_force(drafted, findings)
    ids = {card.id for card in plan.cards}
    for pick_list in plan.pick_lists:
        pick_list.cards = [each for each in pick_list.cards if each in ids]
    plan.roster = with_profile(plan.roster, profile)
    retype_services(plan)
    used = {entry for reading in readings for entry in reading.used_entries}
    name_agencies(plan, readings, profile, findings, used)
    bind_roster(plan)
    for check in CHECKS:
        check(plan, profile, findings)
    _report_idle_entries(profile, readings, used, findings)
    by_file = {id(source): reading for reading in readings for source in reading.sources()}
    for each in requirements_of(plan):
        by_file[id(each.source)].account(each.source, "used", "assignment", final=True)
    plan.findings = findings.in_order()
    plan.accounts = [account for reading in readings for account in reading.accounts()]
    return plan


def _read(document: Document, profile: Profile, findings: Findings) -> Reading:
    reading = Reading(document, profile, findings)
    calls, outline, headers = Calls(reading), Outline(reading), Headers(reading)
    prose = Prose(calls, outline, headers)
    tables = Tables(prose, headers)
    for block, following in zip(document.blocks, [*document.blocks[1:], None], strict=False):
        if isinstance(block, Table):
            tables.read(block)
        else:
            prose.passage(block, None if isinstance(following, Table) else following)
    for note in calls.footnotes.all():
        if note.is_numbered and not note.cited:
            source = reading.source(note.passage)
            reading.notes.append(Note(text=note.text, source=source))
            findings.add("uncited-note", f'Note {note.mark} ("{note.text}") is not cited by any cell.', source)
    return reading


def _gather(plan: Plan, reading: Reading) -> None:
    plan.pick_lists += reading.pick_lists
    plan.roster += reading.roster
    plan.signals += reading.signals
    plan.notes += reading.notes
    plan.staffing = list({crew.type: crew for crew in reversed([*plan.staffing, *reading.crews])}.values())[::-1]
    plan.policy.modes += reading.policy.modes
    plan.policy.authorities += reading.policy.authorities
    plan.policy.self_dispatch += reading.policy.self_dispatch
    plan.policy.unauthorized += reading.policy.unauthorized


def _nothing_found(reading: Reading) -> str:
    causes = [notice.message for notice in reading.document.notices if notice.could_change_units]
    causes += [
        f"{each.message} ({each.source.position})"
        for each in reading.findings.in_order()
        if each.code.startswith("unread-t") and each.source
    ]
    return " ".join([f"{reading.document.name}: no assignments or response rules were found in it.", *causes[:1]])


def _report_idle_entries(profile: Profile, readings: list[Reading], used: set[int], findings: Findings) -> None:
    for answer in profile.answer:
        if answer.answer.strip() and not findings.raised(answer.finding):
            findings.add(
                "stale-answer", f'The answer to {answer.finding} ("{flat(answer.text)}") fits no question.', None
            )
    idle = [f'[[cell]] "{flat(each.text)}"' for each in profile.cell if id(each) not in used]
    idle += [f'[[column]] "{flat(each.header)}"' for each in profile.column if id(each) not in used]
    idle += [f'[[agency]] "{each.name}"' for each in profile.agency if id(each) not in used]
    texts = [f" {fold(passage.text)}" for reading in readings for passage in reading.passages] if profile.words else []
    idle += [
        f'[words] "{word}"'
        for word in profile.words
        if not any(f" {fold(word)}" in text or fold(word) in text.split() for text in texts)
    ]
    for entry in idle:
        findings.add("unused-entry", f"The profile's entry {entry} matches nothing.", None)
