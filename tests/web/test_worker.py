from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from web import mishaps
from web.cards import CARD

from runcard.errors import RuncardError
from runcard.web import tasks, worker


@pytest.mark.parametrize(
    ("mishap", "cause"), [(mishaps.crash, "the reader crashed"), (mishaps.slip, "a fault in runcard")]
)
def test_a_failed_reading_is_named_and_the_server_goes_on(site, monkeypatch, mishap, cause):
    with monkeypatch.context() as patch:
        patch.setattr(tasks, "read_document", mishap)
        error = site.add(CARD).json()["error"]
    assert error.startswith("larkfield.pdf: ") and cause in error
    assert site.get("review").json()["documents"] == []
    assert len(site.add(CARD).json()["cards"]) == 1


def test_a_slow_reading_shows_its_progress_and_can_be_stopped(site, monkeypatch):
    before = site.add(CARD).json()
    monkeypatch.setattr(tasks, "read_document", mishaps.hang)
    with ThreadPoolExecutor() as pool:
        adding = pool.submit(site.add, b"slow", "slow.pdf")
        while site.get("activity").json() != {"reading": "slow.pdf", "pages_done": 1, "pages": 4}:
            assert not adding.done()
        assert site.post("dispatch").json()["dispatch"]["level"] == "1st Alarm"
        assert site.get(f"documents/{before['documents'][0]['id']}/pages/1").status_code == 200
        site.post("stop")
        assert adding.result().json()["error"] == "slow.pdf: not read, because you stopped it."
    assert site.get("review").json() == before


def test_a_reading_that_makes_no_progress_is_given_up(monkeypatch):
    with closing(worker.Worker()) as reader:
        with monkeypatch.context() as patch, pytest.raises(RuncardError, match=r"card\.pdf: .* took too long"):
            patch.setattr(worker, "PATIENCE_SECONDS", 0.2)
            reader.run("card.pdf", mishaps.hang)
        assert reader.run("card.pdf", mishaps.succeed) == "read"
