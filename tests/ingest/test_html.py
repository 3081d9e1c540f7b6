from email.message import EmailMessage

import pytest
from ingest.reading import cell_at, doubts, grids, paragraphs, read, spans, texts

from runcard.errors import RuncardError

TABLE = "<table><tr><th>Call<th>Engine<th>Chief<tr><td>House<td>3<td>1</table>"
ROWS = ["Call|Engine|Chief", "House|3|1"]


def page(body, head=""):
    return read(f"<html><head>{head}</head><body>{body}</body></html>", "cards.html")


def test_paragraphs_lists_and_navigation():
    document = page(
        "<nav>Engine 1</nav><script>x</script><h2>Fires</h2><p><u>House</u><br>Send\n <i>two</i> engines</p>"
        "<ol type=A start=3><li><p>First<ul><li>Inner</ul><li>Second</ol><!-- Engine 9 -->"
    )
    assert [(p.kind, p.depth, p.marker, p.text) for p in paragraphs(document)] == [
        ("furniture", 0, "", "Engine 1"),
        ("heading", 2, "", "Fires"),
        ("heading", 0, "", "House"),
        ("text", 0, "", "Send two engines"),
        ("item", 1, "C.", "First"),
        ("item", 2, "•", "Inner"),
        ("item", 1, "D.", "Second"),
    ]


def test_spans_captions_and_footers():
    document = page(
        "<table><caption>Box 1</caption><tfoot><tr><td colspan=3>Note</tfoot>"
        "<tbody><tr><td rowspan=2>Call<td colspan=2>Units<tr><td>E<td>L<tr><td>House<td colspan=x>3.0<td>&nbsp;</table>"
    )
    assert texts(document) == ["Box 1"]
    assert grids(document) == [["Call|Units", "|E|L", "House|3", "Note"]]
    assert spans(document) == {"Call": (2, 1), "Units": (1, 2), "Note": (1, 3)}


def test_layout_tables_are_unwrapped():
    document = page(f"<table><tr><td colspan=2>Banner<tr><td>Menu<td><h1>Guide</h1>{TABLE}</table>")
    assert (texts(document), grids(document), document.notices) == (["Banner", "Menu", "Guide"], [ROWS], [])


def test_tables_side_by_side_keep_their_titles():
    document = page(f"<table><tr><td>Box 1<td>Box 2<tr><td>{TABLE}<td>{TABLE}</table>")
    assert [getattr(block, "text", "table") for block in document.blocks] == ["Box 1", "table", "Box 2", "table"]


def test_tables_inside_a_data_table():
    listed = "<table><tr><td>2<td>Engines<tr><td>1<td>Ladder</table>"
    document = page(f"<table><tr><td>Alarm<td>Units<tr><td>1st<td>{listed}<tr><td>2nd<td>{TABLE}</table>")
    assert grids(document) == [["Alarm|Units", "1st|2 Engines\n1 Ladder", "2nd"], ROWS]
    assert doubts(document) == [("uncertain-layout", None)]


def test_styles_from_the_page_s_own_sheet():
    head = (
        "<style><!-- .x{color:red;font-weight:700} td>i{text-decoration:line-through}"
        " @media print{.x{display:none}} --></style>"
    )
    document = page("<table><tr><td class=x>E1<td><i>E2</i> E3<td><font face=Wingdings>ü</font></table>", head)
    line = cell_at(document, 0, 0).lines[0]
    assert (line.color, line.bold, cell_at(document, 0, 1).struck) == ("#ff0000", True, "E2")
    assert grids(document) == [["E1|E3|✓"]]


def test_hidden_rows_are_reported_and_closed_tabs_are_read():
    hidden = TABLE.replace("</table>", "<tr style='display:none'><td>Barn<td>9</table>")
    document = page(f"<div class=tab-pane hidden>{hidden}</div>")
    assert (grids(document), doubts(document)) == ([ROWS], [("hidden-content", None)])
    assert "Barn 9" in document.notices[0].message


def test_pictures_and_tick_boxes_in_cells():
    document = page(
        TABLE.replace(">3", "><img alt=check>").replace(">1", "><img src=a.gif><td><input type=checkbox checked>")
    )
    assert grids(document)[0][1] == "House|✓||✓"
    assert cell_at(document, 1, 2).illegible


def test_preformatted_grids_and_text_after_the_end():
    document = read("<html><body><pre>Call    Engine   Chief\nHouse     3        1</pre></body></html><p>Late", "a.htm")
    assert (grids(document), texts(document)) == ([ROWS], ["Late"])


WORD_PAGE = """<html xmlns:o="urn:schemas-microsoft-com:office:office"><head>
<meta http-equiv=Content-Type content="text/html; charset=windows-1252">
<!--[if gte mso 9]><xml><o:Author>Someone</o:Author></xml><![endif]--></head><body>
<p class=MsoNormal><b>2<sup>nd</sup>
Alarm – Café<o:p></o:p></b></p><p class=MsoNormal><o:p>&nbsp;</o:p></p>
<p style='mso-list:l0 level2 lfo1'><![if !supportLists]><span style='font-family:Symbol'><span
style='mso-list:Ignore'>·<span>&nbsp;&nbsp;&nbsp; </span></span></span><![endif]>2 <span class=SpellE>en</span>gines</p>
<p><span style='font-family:Symbol'>·<span>&nbsp;&nbsp;&nbsp;&nbsp;</span></span>1 ladder</p>
<p>Call<span style='mso-tab-count:1'>&nbsp;&nbsp; </span>Engine</p>
<p>House<span style='mso-tab-count:1'>&nbsp; </span><s>2</s>3</p></body></html>""".encode("cp1252")


def archive():
    message = EmailMessage()
    message.set_content(WORD_PAGE, "text", "html", cte="quoted-printable")
    message.add_related(b"\x89PNG", "image", "png", disposition="inline")
    return message.as_bytes()


@pytest.mark.parametrize(("data", "kind"), [(WORD_PAGE, "html"), (archive(), "mht")])
def test_pages_saved_by_word(data, kind):
    document = read(data, "cards.doc")
    assert [(p.kind, p.depth, p.text) for p in paragraphs(document)] == [
        ("heading", 0, "2nd Alarm – Café"),
        ("item", 2, "2 engines"),
        ("item", 1, "1 ladder"),
    ]
    assert (document.format, grids(document), document.notices) == (kind, [["Call|Engine", "House|3"]], [])
    assert cell_at(document, 1, 1).struck == "2"


@pytest.mark.parametrize("data", [f"<html><body>{TABLE[:-12]}", archive()[:-60]])
def test_a_page_that_is_cut_short_is_refused(data):
    with pytest.raises(RuncardError, match="cut short"):
        read(data)


def test_a_declared_encoding_is_used():
    assert texts(read("<meta charset=iso-8859-2><p>Łódź".encode("iso-8859-2"))) == ["Łódź"]
