"""The page in a real browser, used as a fire officer would."""

import csv
import io
import json
import re
import tomllib
import zipfile

import pytest
from playwright.sync_api import expect
from web import mishaps
from web.cards import CARD, COLUMN_POINTS, DISTRICTS, REVISED, UNCLEAR, WIDTH, card_pdf, with_cell

from runcard.web import tasks

LIT = re.compile(r"\blit\b")
_DRAGGED = """files => {
  const dragged = new DataTransfer();
  for (const [name, bytes] of files) dragged.items.add(new File([new Uint8Array(bytes)], name));
  return dragged;
}"""


def drop(page, files, zone="#drop-add"):
    expect(page.locator("#welcome:visible, main:visible")).to_be_visible()
    dragged = {"dataTransfer": page.evaluate_handle(_DRAGGED, [[name, list(data)] for name, data in files.items()])}
    page.dispatch_event("body", "dragover", dragged)
    expect(page.locator(zone)).to_be_visible()
    page.dispatch_event(zone, "drop", dragged)


def button(within, name):
    return within.get_by_role("button", name=name, exact=True)


def tab(page, name):
    page.get_by_role("tab", name=name).click()
    return page.get_by_role("tabpanel")


def cell(page, text):
    return button(page.locator("#paper"), text)


def answer(page, words):
    panel = tab(page, "Questions")
    panel.get_by_label("Answer in your own words").fill(words)
    button(panel, "Save").click()


def download(page, title):
    with page.expect_download() as started:
        button(page, f"Download {title}").click()
    return started.value.path().read_bytes()


@pytest.fixture
def page(site, open_tab):
    site.add(CARD)
    opened = open_tab()
    expect(opened.locator(".page:not(.waiting)")).to_be_visible()
    return opened


def test_the_whole_job_from_a_dropped_pdf_to_the_downloads(site, open_tab):
    site.folder.mkdir()
    site.profile.write_text("# Kept by the deputy chief.\n")
    page = open_tab()
    cards = page.locator("#cards")

    # 1. Drop in a document.
    drop(page, {"larkfield.pdf": CARD})
    expect(page.get_by_role("heading", level=1)).to_contain_text("Larkfield")

    # 2. The source beside the cards. The table is five equal columns in the middle of the page.
    button(cards, "1 ladder from Ashgill").click()
    lit = page.locator("#paper .lit")
    expect(lit).to_have_accessible_name("Ashgill")
    expect(page.locator(".page:not(.waiting)")).to_be_visible()
    picture, box = page.get_by_alt_text("Page 1").bounding_box(), lit.bounding_box()
    assert (box["x"] - picture["x"]) / picture["width"] == pytest.approx(0.5 + COLUMN_POINTS / 2 / WIDTH, abs=0.01)
    cell(page, "Engine 2").click()
    expect(cards.locator(".lit")).to_have_text(["Engine 2"])
    expect(cell(page, "Engine 2")).to_have_attribute("data-status", "used")
    assert cell(page, UNCLEAR).evaluate("node => getComputedStyle(node, '::after').content") == '"!"'

    # 3. Answer the question, undo that, and answer again.
    expect(tab(page, "Questions").locator(".question q").first).to_have_text(UNCLEAR)
    answer(page, "Ostrey ladder")
    expect(cards).to_contain_text("1 ladder from Ostrey")
    button(page, "Undo").click()
    expect(page.locator("#standing")).to_have_text("1 open question")
    assert site.profile.read_text() == "# Kept by the deputy chief.\n"
    answer(page, "Quarrendon ladder")
    expect(page.locator("#standing")).to_contain_text("No open questions")

    # 4. Step through a dispatch.
    panel = tab(page, "Dispatch")
    panel.get_by_label("Incident").select_option("Structure Fire")
    sent, covering = (panel.get_by_label(f"Send to {place}").locator(".entry") for place in ("the scene", "cover"))
    expect(sent).to_have_text(["Engine 1", "Engine 2", "Ladder 1"])
    expect(covering).to_have_text(["1 engine from Wexcombe"])
    button(panel, "2nd Alarm").click()
    expect(sent).to_have_text(["1 engine from Dunmarrow", "1 ladder from Ashgill"])
    expect(panel.get_by_label("Move up").locator(".entry")).to_have_text([re.compile("Wexcombe")])
    expect(covering).to_have_text(["1 engine from Pellham"])
    button(panel, "3rd Alarm").click()
    expect(sent).to_have_text(["1 engine from Dunmarrow", "1 ladder from Quarrendon"])

    # 5. The next revision. The answer carries over.
    drop(page, {"larkfield-2.pdf": REVISED}, "#drop-revision")
    changes = page.locator("#changes")
    expect(changes.get_by_role("heading", level=2)).to_have_text("1 change in dispatch")
    expect(changes.locator("q")).to_have_text(["Ashgill", "Thornbury"])
    for side, words in (("Before", "Ashgill"), ("Now", "Thornbury")):
        changes.get_by_role("button", name=side).click()
        expect(lit).to_have_accessible_name(words)
    expect(page.locator("#standing")).to_contain_text("No open questions")

    # 6. Download.
    tab(page, "Download")
    agencies = {agency["name"] for agency in json.loads(download(page, "Plan"))["agencies"]}
    assert {"Thornbury", "Quarrendon"} <= agencies
    profile = download(page, "Profile").decode()
    assert profile.startswith("# Kept by the deputy chief.\n")
    assert [entry["answer"] for entry in tomllib.loads(profile)["answer"]] == ["Quarrendon ladder"]
    assert b"Thornbury" in download(page, "Run card book")
    with zipfile.ZipFile(io.BytesIO(download(page, "CSV tables"))) as tables:
        rows = csv.reader(tables.read("requirements.csv").decode("utf-8-sig").splitlines())
    assert any("Thornbury" in row for row in rows)


def test_a_correction_changes_one_of_two_like_cells_and_can_be_restored(page):
    units = page.locator("#cards .entry").filter(has_text=re.compile("engine from (Dunmarrow|Ostrey)"))
    cell(page, "Dunmarrow").last.click()
    page.get_by_label("Read as").fill("Ostrey")
    page.keyboard.press("Enter")
    expect(units).to_have_text([re.compile("Dunmarrow"), re.compile("Ostrey")])
    expect(cell(page, "Dunmarrow").last).to_have_class(re.compile("corrected"))
    button(page, "Restore").click()
    expect(units).to_have_text([re.compile("Dunmarrow")] * 2)


def test_a_dispatch_follows_the_area_the_conditions_and_the_code(site, open_tab):
    site.add(DISTRICTS.encode(), "districts.md")
    panel = tab(open_tab(), "Dispatch")
    sent = panel.get_by_label("Send to the scene").locator(".entry")
    expect(panel).to_contain_text("Pick an incident or an area")
    panel.get_by_label("Area").select_option(label="Box 12")
    expect(sent).to_have_text(["3 engines"])
    expect(panel.get_by_label("Only on a condition")).to_contain_text("1 ambulance")
    panel.get_by_role("checkbox", name="trapped").check()
    expect(sent).to_have_text(["3 engines", re.compile("1 ambulance")])
    panel.get_by_label("Code").fill("Bravo")
    panel.get_by_label("Code").press("Enter")
    expect(panel).to_contain_text("First due hot, all others cold")


def test_cells_tabs_and_levels_are_reached_by_keyboard(page):
    cell(page, "Engine 1").focus()
    for key in ("ArrowDown", "ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#cards td .lit")).to_have_text(["1 ladder from Ashgill"])
    page.keyboard.press("Escape")
    expect(page.locator(".lit")).to_have_count(0)
    for key in ("Tab", "ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    expect(page.get_by_role("tab", name="Dispatch")).to_be_focused()
    button(page.locator(".steps"), "1st Alarm").focus()
    page.keyboard.press("ArrowRight")
    expect(page.locator(".outcome h2")).to_contain_text("2nd Alarm")
    expect(button(page.locator(".steps"), "2nd Alarm")).to_be_focused()


def test_a_second_tab_cannot_overwrite_the_first_ones_answer(site, page):
    tab(page, "Questions")
    question = site.get("review").json()["findings"][0]["id"]
    site.post("answers", finding=question, answer="Ostrey ladder")
    answer(page, "Quarrendon ladder")
    expect(page.locator("#error")).to_contain_text("another tab")
    expect(page.locator("#questions")).to_contain_text("Answer: Ostrey ladder")
    assert "Quarrendon" not in site.profile.read_text()


def test_markup_in_a_document_or_its_name_stays_text(site, open_tab):
    markup = "<b id=planted>Ostrey"
    page = open_tab()
    drop(page, {"<u id=planted>.pdf": card_pdf(with_cell(3, 3, markup))})
    cell(page, markup).click()
    expect(tab(page, "Questions").locator("q").first).to_have_text(markup)
    expect(page.locator("#planted")).to_have_count(0)


def test_a_bad_file_among_several_is_named_and_the_others_are_read(open_tab):
    page = open_tab()
    drop(page, {"house.pdf": CARD, "torn.pdf": CARD[:300], "barn.pdf": card_pdf(incident="Barn Fire")})
    expect(page.locator("#error")).to_contain_text("torn.pdf")
    expect(page.get_by_label("Document", exact=True).locator("option")).to_have_text(["house.pdf", "barn.pdf"])
    panel = tab(page, "Dispatch")
    panel.get_by_label("Incident").select_option("Barn Fire")
    expect(panel.get_by_role("heading", level=2)).to_contain_text("Barn Fire")
    button(panel, "Ladder 1").click()
    expect(page.locator("#documents option:checked")).to_have_text("barn.pdf")
    expect(cell(page, "Ladder 1")).to_have_class(LIT)


def test_a_protected_pdf_asks_for_its_password(site, open_tab):
    page = open_tab()
    drop(page, {"locked.pdf": card_pdf(password="hose & reel")})
    page.get_by_label("Password").fill("hose & reel")
    page.keyboard.press("Enter")
    expect(page.locator(".page:not(.waiting)")).to_be_visible()
    assert "reel" not in (site.folder / "review.json").read_text()


def test_a_slow_reading_shows_as_busy_and_can_be_stopped(page, monkeypatch):
    monkeypatch.setattr(tasks, "read_document", mishaps.hang)
    drop(page, {"slow.pdf": b"slow"})
    expect(page.locator("#busy")).to_contain_text("Reading slow.pdf: 1 of 4 pages")
    button(page, "Stop").click()
    expect(page.locator("#error")).to_contain_text("you stopped it")
    expect(page.locator("#busy")).to_be_hidden()


def test_a_mistake_in_the_profile_is_shown_and_not_saved(site, page):
    panel = tab(page, "Profile")
    panel.get_by_role("textbox").fill('[department]\nnmae = "Larkfield Rural"\n')
    button(panel, "Save the profile").click()
    expect(panel.get_by_role("alert")).to_contain_text('line 2: "nmae"')
    assert not site.profile.exists()
    panel.get_by_role("textbox").fill('[department]\nname = "Larkfield Rural"\n')
    button(panel, "Save the profile").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Larkfield Rural")


def test_resgrid_waits_for_answers_and_then_for_ids(page):
    panel = tab(page, "Download")
    button(panel, "Download Resgrid").click()
    expect(panel).to_contain_text("would dispatch on a guess")
    panel.get_by_label("Export although").check()
    button(panel, "Download Resgrid").click()
    button(panel, "Put these lines in the profile").click()
    editor = page.get_by_role("textbox", name="Profile")
    first, *rest = editor.input_value().split("= 0")
    editor.fill(first + "".join(f"= {number}{text}" for number, text in enumerate(rest, 701)))
    button(page, "Save the profile").click()
    expect(page.locator("#toast")).to_have_text("Profile saved.")
    tab(page, "Download").get_by_label("Export although").check()
    assert b"701" in download(page, "Resgrid")
    expect(panel).to_contain_text("This format leaves out")
