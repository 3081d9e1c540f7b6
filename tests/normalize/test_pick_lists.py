import runcard

CARD = """
<h1>Oakdale Fire Department</h1>
<table>
<tr><th>Alarm<th>Engine<th>Ladder
<tr><td>1<td>Oakdale<td>Pell
<tr><td>2<td>Marlow<td>Rusk
{rows}
</table>
{after}
"""


def listed(tmp_path, rows="", after=""):
    document = tmp_path / "card.html"
    document.write_text(CARD.format(rows=rows, after=after), encoding="utf-8")
    return [(each.agency, each.subtype) for one in runcard.convert(document).pick_lists for each in one.entries]


def test_a_service_before_its_agency_is_no_agency(tmp_path):
    after = "<h2>Special Calls</h2><p>Foam - Marlow</p><p>Air van - Pell</p><h2>WATER</h2><p>School cistern</p>"
    rows = "<tr><td>3<td>Pell<td>Marlow"
    assert listed(tmp_path, rows, after) == [("Marlow", "foam"), ("Pell", "air")]


def test_an_instruction_after_the_heading_is_no_entry(tmp_path):
    rows = "<tr><td colspan=3>Additional Ladders: Selby<tr><td colspan=3>Additional Resources: Requested Via County"
    assert listed(tmp_path, rows) == [("Selby", None)]


def test_a_list_ends_at_the_next_label(tmp_path):
    rows = "<tr><td>Additional Tankers<td colspan=2>Selby<br>Tarn<tr><td>Utilities<td colspan=2>Valley Grid"
    assert listed(tmp_path, rows) == [("Selby", None), ("Tarn", None)]


def test_a_table_of_services_has_its_agencies_in_the_second_column(tmp_path):
    after = """<h2>Available by special request</h2><table><tr><th>Resource<th>From<th>Phone
    <tr><td>Cascade<td>Marlow<td>555-0144<tr><td>Ice / water rescue boat<td>Pell<td>555-0171</table>"""
    assert listed(tmp_path, after=after) == [("Marlow", "air"), ("Pell", None)]
