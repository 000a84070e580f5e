# SPDX-License-Identifier: GPL-3.0-or-later
"""The .pyi files describe the extension modules as they are."""
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio import reedmuller as rm

#: Every class of pybind11 has its metaclass, and an __init__ even if it has no constructor.
OF_PYBIND11 = ("metaclass differs", "__init__ is inconsistent, stub does not have *args")


@pytest.mark.skipif("CONDA_PREFIX" in os.environ, reason="the conda environment has no mypy")
def test_stubtest_finds_no_difference(tmp_path):
    # GNU Radio has no type information, so the stubs stand in a package that has every name.
    package = tmp_path / "stubs/gnuradio/reedmuller"
    package.mkdir(parents=True)
    (package / "__init__.pyi").touch()
    (package.parent / "__init__.pyi").write_text(
        "from typing import Any\ndef __getattr__(name: str) -> Any: ...\n")
    (tmp_path / "mypy.ini").write_text("[mypy]\nignore_missing_imports = True\n")
    stubs = [Path(shutil.copy(stub, package)) for stub in Path(rm.__path__[0]).glob("*.pyi")]
    assert len(stubs) == len(list(Path(rm.__path__[0]).glob("*.so")))
    done = subprocess.run(
        [sys.executable, "-m", "mypy.stubtest", "--concise", "--mypy-config-file", "mypy.ini",
         *(f"gnuradio.reedmuller.{stub.stem}" for stub in stubs)],
        cwd=tmp_path, env={**os.environ, "MYPYPATH": "stubs"}, capture_output=True, text=True)
    lines = done.stdout.splitlines()
    assert any(OF_PYBIND11[0] in line for line in lines), done.stdout + done.stderr
    assert [line for line in lines if not any(known in line for known in OF_PYBIND11)] == []
