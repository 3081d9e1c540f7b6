import sys
from subprocess import CompletedProcess

import pytest

from runcard.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a runcard command in the test's own folder."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["runcard", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return CompletedProcess(arguments, stopped.value.code, *capsys.readouterr())

    return command
