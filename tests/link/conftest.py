# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio.reedmuller import cli


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command line in this process, in a folder that holds 300 bytes as data.bin."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data.bin").write_bytes(np.random.default_rng(1).bytes(300))

    def run(line):
        try:
            status = cli.main(line.split())
        except SystemExit as stop:
            status = stop.code
        return (status, *capsys.readouterr())

    return run
