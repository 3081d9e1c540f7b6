import io

import docx as python_docx
from docx.shared import RGBColor
from ingest.reading import cell_at, docx, doubts, grids, paragraphs, read, spans, texts


def run(text, style=""):
    return f'<w:r><w:rPr>{style}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def p(content, settings=""):
    return f"<w:p><w:pPr>{settings}</w:pPr>{content if content.startswith('<') else run(content)}</w:p>"


def row(*cells, settings=""):
    return f"<w:tr><w:trPr>{settings}</w:trPr>{''.join(f'<w:tc>{p(cell)}</w:tc>' for cell in cells)}</w:tr>"


def test_a_document_that_another_library_wrote():
    written = python_docx.Document()
    written.sections[0].header.paragraphs[0].text = "SOG 12"
    written.add_heading("Fires", 2)
    written.add_paragraph("Lay in", style="List Number")
    written.add_paragraph("Pump", style="List Bullet")
    table = written.add_table(3, 3)
    table.cell(0, 0).merge(table.cell(1, 0)).text = "Call"
    table.cell(0, 1).merge(table.cell(0, 2)).text = "Units"
    table.cell(2, 0).text = "House\nfire"
    cell = table.cell(2, 1).paragraphs[0]
    cell.add_run("2").font.strike = True
    cell.add_run("3").font.color.rgb = RGBColor(255, 0, 0)
    cell.add_run("a").font.superscript = True
    inner = table.cell(2, 2).add_table(1, 2)
    inner.cell(0, 0).text, inner.cell(0, 1).text = "1", "Ladder"
    saved = io.BytesIO()
    written.save(saved)
    document = read(saved.getvalue(), "cards.pdf")
    assert document.format == "docx"
    assert [(found.kind, found.depth, found.marker, found.text) for found in paragraphs(document)] == [
        ("furniture", 0, "", "SOG 12"),
        ("heading", 2, "", "Fires"),
        ("item", 1, "1.", "Lay in"),
        ("item", 1, "•", "Pump"),
    ]
    assert grids(document) == [["Call|Units", "House\nfire|3[^a]|1 Ladder"]]
    assert spans(document) == {"Call": (2, 1), "Units": (1, 2)}
    assert (cell_at(document, 2, 1).struck, cell_at(document, 2, 1).lines[0].color) == ("2", "#ff0000")


def test_numbering_counts_restarts_and_words():
    def level(number, kind, text):
        return f'<w:lvl w:ilvl="{number}"><w:numFmt w:val="{kind}"/><w:lvlText w:val="{text}"/></w:lvl>'

    def item(text, list_id, depth):
        return p(text, f'<w:numPr><w:ilvl w:val="{depth}"/><w:numId w:val="{list_id}"/></w:numPr>')

    levels = level(0, "upperRoman", "%1.") + level(1, "lowerLetter", "%1.%2)") + level(2, "ordinal", "%3 Alarm")
    restart = '<w:lvlOverride w:ilvl="0"><w:startOverride w:val="9"/></w:lvlOverride>'
    numbering = f'<w:abstractNum w:abstractNumId="0">{levels}</w:abstractNum>' + "".join(
        f'<w:num w:numId="{key}"><w:abstractNumId w:val="0"/>{more}</w:num>' for key, more in ((1, ""), (2, restart))
    )
    items = [(1, 0), (1, 1), (1, 1), (1, 0), (1, 1), (2, 0), (1, 2), (0, 0)]
    found = paragraphs(read(docx("".join(item("Go", *where) for where in items), numbering=numbering)))
    assert [paragraph.marker for paragraph in found] == ["I.", "I.a)", "I.b)", "II.", "II.a)", "IX.", "", ""]
    assert found[6].text == "1st Alarm Go"


def test_tracked_changes_are_accepted_and_reported():
    change = f"{run('Send ')}<w:del><w:r><w:delText>2</w:delText></w:r></w:del><w:ins>{run('3')}</w:ins>"
    table = f"<w:tbl>{row('Call', 'Engine')}{row('Barn', '9', settings='<w:del/>')}{row('Car', '1')}</w:tbl>"
    document = read(docx(p(change, "<w:rPr><w:del/></w:rPr>") + p(" engines") + table))
    assert [(found.text, found.struck) for found in paragraphs(document)] == [("Send 3 engines", "2")]
    assert (grids(document), cell_at(document, 1, 0).struck) == ([["Call|Engine", "|", "Car|1"]], "Barn")
    assert [(notice.code, 'insert "3"' in notice.message) for notice in document.notices] == [("tracked-changes", True)]


def test_a_text_box_is_read_once():
    box = f"<w:txbxContent>{p('Box 7')}</w:txbxContent>"
    both = f"<Choice><w:drawing>{box}</w:drawing></Choice><Fallback><w:pict>{box}</w:pict></Fallback>"
    assert texts(read(docx(p(f"{run('Guide')}<w:r><AlternateContent>{both}</AlternateContent></w:r>")))) == [
        "Guide",
        "Box 7",
    ]


def test_fields_symbols_controls_and_footnotes():
    content = (
        f'<w:r><w:instrText>HYPERLINK "x"</w:instrText><w:sym w:font="Wingdings" w:char="F0FC"/></w:r>'
        f"<w:sdt><w:sdtContent><w:hyperlink>{run(' E')}</w:hyperlink></w:sdtContent></w:sdt>"
        f"<w:sdt><w:sdtPr><w:showingPlcHdr/></w:sdtPr><w:sdtContent>{run('Click here')}</w:sdtContent></w:sdt>"
        f'<w:r><w:noBreakHyphen/><w:t>1</w:t><w:footnoteReference w:id="5"/></w:r>'
    )
    note = f'<w:footnote w:id="5">{p("<w:r><w:footnoteRef/></w:r>" + run("If staffed"))}</w:footnote>'
    assert texts(read(docx(p(content), footnotes=note))) == ["✓ E-1[^1]", "[^1] If staffed"]


def test_what_is_not_read_is_reported():
    embedded = '<w:r><w:object><OLEObject ProgID="Excel.Sheet.12"/></w:object></w:r>'
    document = read(docx(p(run("Engine 1") + run(" and 2", "<w:vanish/>") + embedded)))
    assert texts(document) == ["Engine 1"]
    assert {code for code, _ in doubts(document)} == {"hidden-content", "unreadable-text"}


def test_paragraphs_lined_up_with_tabs_are_a_table():
    lines = ("Guide", "Call\tEngine\tChief", "House\t3\t1", "Wires\t\t1", "End")
    document = read(docx("".join(p(line).replace("\t", "</w:t><w:tab/><w:t>") for line in lines)))
    assert (texts(document), grids(document)) == (["Guide", "End"], [["Call|Engine|Chief", "House|3|1", "Wires||1"]])


def test_a_header_that_changes_with_the_section_is_its_title():
    first, second = (f'<w:sectPr><w:headerReference w:id="header{n}"/></w:sectPr>' for n in (1, 2))
    data = docx(p("E1", first) + p("E2") + second, header1=p("Elm") + p("Box 1"), header2=p("Elm") + p("Box 2"))
    shown = [(found.kind, found.text) for found in paragraphs(read(data)) if found.kind != "furniture"]
    assert shown == [("heading", "Box 1"), ("text", "E1"), ("heading", "Box 2"), ("text", "E2")]
