"""The API as a vendor would call it, and what it keeps on disk."""

import io
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image
from web.cards import CARD, HEIGHT, REVISED, ROWS, UNCLEAR, WIDTH, card_pdf, with_cell

import runcard
from runcard.profile import load_profile
from runcard.schema.store import plan_json


@pytest.fixture
def review(site):
    return site.add(CARD).json()


def questions(review):
    return [finding["id"] for finding in review["findings"] if finding["severity"] == "question"]


def sources(review, text):
    return [account["source"] for account in review["accounts"] if account["source"]["text"] == text]


def agencies(site, level):
    return [unit["agency"] for unit in site.post("dispatch", level=level).json()["dispatch"]["scene"] if unit["new"]]


def test_the_plan_and_the_dispatch_are_the_librarys(site, review, tmp_path):
    site.post("answers", finding=questions(review)[0], answer="Ostrey ladder")
    (tmp_path / "larkfield.pdf").write_bytes(CARD)
    plan = runcard.convert(tmp_path / "larkfield.pdf", profile=site.profile)
    assert site.get("plan").text == plan_json(plan)
    assert site.post("dispatch", level=3).json()["dispatch"] == runcard.resolve(plan, level="3").model_dump(mode="json")
    assert agencies(site, "3") == ["Pellham", "Dunmarrow", "Ostrey"]


def test_a_question_that_fits_no_card_gets_the_choices(site, review):
    refused = site.post("dispatch", incident="Flood")
    assert (refused.status_code, refused.json()["choices"]) == (422, ["Structure Fire"])


def test_answers_and_undo_survive_a_restart(site, review):
    answered = site.post("answers", finding=questions(review)[0], answer="ignore").json()
    site.restart()
    assert site.get("review").json() == answered
    assert questions(answered) == []
    assert questions(site.post("undo").json()) == questions(review)


def test_of_two_changes_to_one_version_only_one_is_saved(site, review):
    def send(town):
        return site.post("answers", review["version"], finding=questions(review)[0], answer=f"{town} ladder")

    with ThreadPoolExecutor() as pool:
        statuses = [answer.status_code for answer in pool.map(send, ["Ostrey", "Quarrendon"])]
    assert sorted(statuses) == [200, 412]
    assert [entry.answer for entry in load_profile(site.profile).answer] == [
        "Ostrey ladder" if statuses[0] == 200 else "Quarrendon ladder"
    ]


def test_an_edit_in_another_program_takes_effect_and_is_not_undone(site, review):
    site.profile.write_text('[department]\nname = "Larkfield Rural"\n')
    assert site.get("review").json()["department"] == "Larkfield Rural"
    assert site.post("answers", review["version"], finding=questions(review)[0], answer="ignore").status_code == 412
    assert site.post("undo").json()["error"] == "There is nothing to undo."


def test_a_broken_profile_gives_no_plan_until_it_is_mended(site, review):
    site.profile.write_text("[department]\nname = Larkfield\n")
    broken = site.get("review").json()
    assert "profile.toml, line 2" in broken["problem"] and broken["cards"] == []
    assert site.get("plan").status_code == 422
    assert len(site.http.put("/api/profile", json={"text": ""}).json()["cards"]) == 1


@pytest.mark.parametrize("given_as", ["answers", "corrections"])
def test_unclear_words_from_the_profile_are_replaced_by_the_next_answer(site, review, given_as):
    first = {
        "answers": {"finding": questions(review)[0], "answer": "1 or 1"},
        "corrections": {"source": sources(review, UNCLEAR)[0], "read_as": "1 or 1"},
    }
    (follow_up,) = questions(site.post(given_as, **first[given_as]).json())
    assert questions(site.post("answers", finding=follow_up, answer="Ostrey ladder").json()) == []
    assert agencies(site, "3") == ["Pellham", "Dunmarrow", "Ostrey"]
    assert "1 or 1" not in site.profile.read_text()


def test_a_question_lists_its_answers_in_place_of_advice_for_a_terminal(review):
    assert (review["findings"][0]["takes"], review["findings"][0]["advice"]) == (
        ["as read", "ignore", "plain words"],
        "",
    )


def test_like_cells_in_one_row_are_corrected_together_or_not_at_all(site):
    review = site.add(card_pdf(with_cell(2, 1, "Dunmarrow", ROWS[:3]))).json()
    source = sources(review, "Dunmarrow")[0]
    assert "cannot single out" in site.post("corrections", source=source, read_as="Ostrey").json()["error"]
    assert not site.profile.exists()
    site.post("corrections", source=source, read_as="Ostrey", everywhere=True)
    assert set(agencies(site, "2")) == {"Ostrey", "Ashgill"}


def test_a_correction_follows_its_cell_into_the_next_revision(site, review):
    site.post("corrections", source=sources(review, "Dunmarrow")[0], read_as="Ostrey")
    site.add(card_pdf([[level, second, first, *rest] for level, first, second, *rest in ROWS]))
    assert agencies(site, "2").count("Ostrey") == 1
    assert "Dunmarrow" in agencies(site, "3")


def test_an_answer_does_not_outlive_the_words_that_it_was_about(site, review):
    site.post("answers", finding=questions(review)[0], answer="Ostrey ladder")
    revised = site.add(card_pdf(with_cell(3, 3, "1 or 1"))).json()
    assert len(questions(revised)) == 1
    assert "Ostrey" not in agencies(site, "3")


def test_a_file_of_the_same_name_is_the_next_revision(site, review):
    assert site.get("changes").status_code == 404
    assert len(site.add(REVISED).json()["documents"]) == 1
    (change,) = site.get("changes").json()["changes"]
    assert (change["old_source"]["text"], change["new_source"]["text"]) == ("Ashgill", "Thornbury")
    assert site.post("undo").json() == review


def test_a_removed_document_comes_back_on_undo(site, review):
    assert site.http.delete(f"/api/documents/{review['documents'][0]['id']}").json()["cards"] == []
    site.restart()
    assert site.post("undo").json() == review


def test_a_refused_document_leaves_no_copy(site, review):
    assert site.add(CARD[:300], "torn.pdf").json()["error"].startswith("torn.pdf: ")
    assert [path.name for path in (site.folder / "documents").iterdir()] == [review["documents"][0]["id"]]


def test_a_sources_box_holds_its_words_on_the_pages_picture(site):
    review = site.add(card_pdf(with_cell(3, 3, "WWWWWWWW", with_cell(3, 4, "I")))).json()
    pages = f"documents/{review['documents'][0]['id']}/pages"
    picture = Image.open(io.BytesIO(site.get(f"{pages}/1").content)).convert("L")
    assert picture.width / picture.height == pytest.approx(WIDTH / HEIGHT, abs=0.01)

    def ink(text):
        box = [side * size for side, size in zip(sources(review, text)[0]["box"], picture.size * 2, strict=True)]
        return sum(
            picture.crop([side + way * 4 for side, way in zip(box, (1, 1, -1, -1), strict=True)]).histogram()[:128]
        )

    assert ink("WWWWWWWW") > 10 * ink("I") > 0
    assert site.get(f"{pages}/2").status_code == 404


@pytest.mark.parametrize(
    ("path", "body", "status", "cause"),
    [
        ("answers", b'{"finding": "nothing", "answer": "x"}', 404, 'no question "nothing"'),
        ("answers", b'{"finding": "nothing"}', 422, "answer"),
        ("answers", b"{", 422, "JSON"),
        ("corrections", b'{"source": {"file": "other.pdf"}, "read_as": "x"}', 422, "no such cell"),
        ("dispatch", b'{"levle": "2"}', 422, "levle"),
        ("documents", b"words", 422, "name"),
        ("documents?name=a.pdf&replaces=nothing", b"words", 404, "no such document"),
    ],
)
def test_a_bad_call_gets_one_line_and_changes_nothing(site, review, path, body, status, cause):
    refused = site.http.post(f"/api/{path}", content=body, headers={"Content-Type": "application/json"})
    assert refused.status_code == status
    assert cause in refused.json()["error"]
    assert site.get("review").json() == review


def test_openapi_describes_every_call_and_its_failure(site):
    described = site.get("openapi.json").json()
    calls = [call for path in described["paths"].values() for call in path.values()]
    assert {"add_document", "answer_question", "dispatch", "get_export"} <= {call["operationId"] for call in calls}
    assert all(call["description"] and "4XX" in call["responses"] and "422" not in call["responses"] for call in calls)
    assert {"Plan", "Dispatch", "Failure"} <= set(described["components"]["schemas"])
