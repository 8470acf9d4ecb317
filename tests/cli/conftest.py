import sys
from types import SimpleNamespace

import pytest

from hybridroute.cli.app import main


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    """A function that runs a command through its entry point, in this process and `tmp_path`."""

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["hybridroute", *map(str, words)])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(status=ended.value.code, out=out, err=err)

    monkeypatch.chdir(tmp_path)
    return run
