# SPDX-License-Identifier: GPL-3.0-or-later
import os
from pathlib import Path

import numpy as np
import pytest
from gnuradio.reedmuller.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command line in this process and an empty folder. Returns what it printed."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        assert main(line.split()) == 0
        return capsys.readouterr()

    return run


@pytest.fixture
def refused(run, capsys):
    """The one line with which a command is refused, having changed nothing in the folder."""
    def folder():
        return {name: Path(name).read_bytes() for name in os.listdir()}

    def refused(line, status=2):
        before = folder()
        with pytest.raises(SystemExit) as stop:
            raise SystemExit(main(line.split()))
        message = capsys.readouterr().err
        assert stop.value.code == status and len(message.splitlines()) == 1, message
        assert folder() == before
        return message

    return refused


@pytest.fixture
def decoded(run):
    """The bits that a file decodes to."""
    def decoded(name, flags="-m 4 -r 2"):
        run(f"decode {flags} --in {name} --out decoded.npy")
        return np.load("decoded.npy").tolist()

    return decoded
