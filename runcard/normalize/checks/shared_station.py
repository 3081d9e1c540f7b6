"""A station that stands under one agency many times, and under another once."""

from collections import defaultdict

from runcard.normalize.assemble.agencies import requirements_of
from runcard.normalize.findings import Findings
from runcard.schema.plan import Plan
from runcard.schema.profile import Profile
from runcard.schema.source import Source


def check(plan: Plan, profile: Profile, findings: Findings) -> None:
    places: dict[str, dict[str, list[Source]]] = defaultdict(lambda: defaultdict(list))
    for each in requirements_of(plan):
        if each.station and each.agency and each.mutual_aid:
            places[each.station][each.agency].append(each.source)
    for station, agencies in places.items():
        usual = max(agencies, key=lambda agency: len(agencies[agency]))
        for agency, sources in agencies.items():
            # Many agencies have a station 1 or 2.
            if len(sources) == 1 and agency != usual and (len(agencies[usual]) > 2 or len(station) > 1):
                message = f"Station {station} is listed under {agency} here, and under {usual} elsewhere."
                findings.add("station-in-two-agencies", message, sources[0], related=agencies[usual][:1])
