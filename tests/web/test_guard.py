import pytest
from web.cards import CARD

from runcard.web import guard


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "cards.example"},
        {"Host": "localhost.example"},
        {"Origin": "https://cards.example"},
        {"Origin": "http://127.0.0.1"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(site, headers):
    assert site.http.get("/api/review", headers=headers).status_code == 403
    assert site.add(CARD, headers=headers).status_code == 403
    assert not site.folder.exists()


def test_the_pages_own_origin_is_accepted_by_either_name(site):
    for host in (f"127.0.0.1:{site.port}", f"localhost:{site.port}"):
        answer = site.http.get("/", headers={"Host": host, "Origin": f"http://{host}"})
        assert answer.status_code == 200
        assert "default-src 'self'" in answer.headers["Content-Security-Policy"]


@pytest.mark.parametrize("chunked", [False, True])
def test_an_upload_over_the_limit_is_refused(site, monkeypatch, chunked):
    monkeypatch.setattr(guard, "MAX_FILE_BYTES", len(CARD) - 1)
    answer = site.add(iter([CARD[:100], CARD[100:]]) if chunked else CARD)
    assert (answer.status_code, "limit" in answer.json()["error"]) == (413, True)
    assert not site.folder.exists()


def test_other_calls_have_a_limit_too(site, monkeypatch):
    monkeypatch.setattr(guard, "MAX_JSON_BYTES", 10)
    assert site.http.put("/api/profile", content=iter([b'{"text": ', b'"# a comment"}'])).status_code == 413


@pytest.mark.parametrize("name", ["../../card.pdf", "..\\..\\card.pdf", "C:\\Cards\\card.pdf"])
def test_a_files_name_does_not_decide_where_it_is_written(site, tmp_path, name):
    assert [each["name"] for each in site.add(CARD, name).json()["documents"]] == ["card.pdf"]
    written = {path.parent for path in tmp_path.rglob("*") if path.is_file()}
    assert written == {site.folder, site.folder / "documents"}


def test_only_the_reviews_own_documents_are_served(site):
    site.add(CARD)
    (site.folder / "documents" / "other.txt").write_text("Engine 1")
    for path in ("/api/documents/other.txt", "/api/documents/..%2Freview.json", "/static/..%2Fapp.py"):
        assert site.http.get(path).status_code == 404
