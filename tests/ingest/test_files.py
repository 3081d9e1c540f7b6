import os

import pytest

from runcard.errors import RuncardError
from runcard.files import decode_text, read_bytes, write_atomic


def test_mixed_encodings_and_line_ends():
    assert decode_text("é\r\n".encode() + "–\r".encode("cp1252")) == "é\n–\n"


def test_missing_files_folders_and_large_files(tmp_path, monkeypatch):
    monkeypatch.setattr("runcard.files.MAX_FILE_BYTES", 3)
    (tmp_path / "large").write_text("four")
    for name, cause in (("absent", "no such file"), (".", "folder"), ("large", "larger than the limit")):
        with pytest.raises(RuncardError, match=cause):
            read_bytes(tmp_path / name)


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    plan = tmp_path / "new folder" / "plan.json"
    write_atomic(plan, "old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(RuncardError, match="no space left"):
        write_atomic(plan, "new")
    assert [(path.name, path.read_text()) for path in plan.parent.iterdir()] == [("plan.json", "old")]


def test_a_source_is_not_overwritten_under_another_name(tmp_path):
    source = tmp_path / "cards.txt"
    source.write_text("cards")
    os.link(source, tmp_path / "plan.json")
    with pytest.raises(RuncardError, match="one of the input files"):
        write_atomic(tmp_path / "plan.json", "plan", keep=[source])
    assert source.read_text() == "cards"
