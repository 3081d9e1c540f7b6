import signal
import socket
import subprocess
import sys
from contextlib import contextmanager

import httpx
import pytest
from web.cards import CARD, REVISED

from runcard.errors import RuncardError
from runcard.web import server

SERVE = [sys.executable, "-m", "runcard", "serve", "--no-browser", "--port", "0"]


@contextmanager
def serving(folder, *arguments):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*SERVE, *arguments], cwd=folder, text=True, **pipes) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:"), process.stderr.read()
            with httpx.Client(base_url=f"{address}api", trust_env=False, timeout=60) as client:
                yield client
            process.send_signal(signal.SIGINT)
            assert process.wait(20) == 0
            assert "Traceback" not in process.stderr.read()
        finally:
            process.kill()


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl+C cannot be sent to one process.")
def test_a_source_that_changed_between_two_runs_is_the_next_revision(tmp_path):
    (tmp_path / "card.pdf").write_bytes(CARD)
    with serving(tmp_path, "card.pdf", "--profile", "own.toml") as client:
        client.post("answers", json={"finding": client.get("review").json()["findings"][0]["id"], "answer": "ignore"})
    (tmp_path / "card.pdf").write_bytes(REVISED)
    with serving(tmp_path, "card.pdf", "--profile", "own.toml") as client:
        assert [each["new_source"]["text"] for each in client.get("changes").json()["changes"]] == ["Thornbury"]
        assert [each["answer"] for each in client.get("review").json()["findings"] if each["answer"]] == ["ignore"]
    assert {path.name for path in tmp_path.iterdir()} == {"card.pdf", "own.toml", "runcard-review"}


def test_a_missing_source_stops_the_command(tmp_path):
    done = subprocess.run([*SERVE, "gone.pdf"], cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stderr) == (2, "error: gone.pdf: there is no such file.\n")


def test_a_taken_port_is_an_error_only_if_it_was_asked_for(monkeypatch):
    with socket.create_server((server.HOST, 0)) as taken:
        port = taken.getsockname()[1]
        monkeypatch.setattr(server, "USUAL_PORT", port)
        with server.listen(None) as other:
            assert other.getsockname()[0] == "127.0.0.1" and other.getsockname()[1] != port
        with pytest.raises(RuncardError, match=f"Port {port} cannot be used"):
            server.listen(port)
