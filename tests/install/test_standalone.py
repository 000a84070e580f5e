# SPDX-License-Identifier: GPL-3.0-or-later
"""The layout that pip installs, alone and beside GNU Radio.

The staged modules stand in for those of a wheel, which .ci/pip builds and runs.
"""
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio import reedmuller as rm
from support import ROOT

FULL = Path(rm.__file__).parent
STANDALONE = ROOT / "python/standalone"
#: Leaves `gnuradio` as the mere folder that it is where GNU Radio is not installed.
WITHOUT_GNURADIO = """
import sys, types
sys.modules["gnuradio"] = types.ModuleType("gnuradio")
sys.modules["gnuradio"].__path__ = [sys.argv[1] + "/gnuradio"]
sys.modules["pmt"] = None
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    lib = tmp_path_factory.mktemp("lib")
    for library in FULL.parents[2].glob("lib*"):
        (lib / library.name).symlink_to(library)
    package = shutil.copytree(FULL, lib / "python/gnuradio/_reedmuller",
                              ignore=shutil.ignore_patterns("_blocks.*so", "_link.*so"))
    shutil.copy(STANDALONE / "reedmuller.py", package.parent)
    for name in ("_blocks.py", "_link.py"):
        shutil.copy(STANDALONE / "needs_gnuradio.py", package / name)
    return lib / "python"


def python(script, *path):
    done = subprocess.run([sys.executable, "-c", script, path[0]], capture_output=True, text=True,
                          env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, path))})
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def test_all_but_tx_and_rx_loads_without_gnu_radio(site):
    assert python(WITHOUT_GNURADIO + """
import contextlib, io, pydoc
from gnuradio import reedmuller as rm
from gnuradio.reedmuller import cli
rm.Kernels, rm.hardware.preset, rm.rtl.write_rtl, rm.simulate, pydoc.render_doc(rm)
with contextlib.redirect_stdout(io.StringIO()):
    assert cli.main(["info"]) == cli.main(["bench", "--list"]) == 0
for name in cli.COMMANDS:
    try:
        cli.make_parser(name)
    except SystemExit:
        print(name)
""", site) == ["tx", "rx"]


@pytest.mark.parametrize("start", [WITHOUT_GNURADIO, "from gnuradio import gr"],
                         ids=["alone", "beside"])
def test_asking_for_a_block_says_in_one_line_what_to_install(site, start):
    lines = python(start + """
from gnuradio import reedmuller as rm
for name in "decoder_fb", "min_sum_ff", "link", "rtl.rtl_decoder_fb":
    try:
        eval("rm." + name)
    except ImportError as error:
        print(error)
""", site)
    assert len(lines) == 4 and all("install GNU Radio" in line for line in lines)


def test_a_full_installation_wins_though_it_is_later_on_the_path(site):
    assert python("from gnuradio.reedmuller import decoder_fb, __file__; print(__file__)",
                  site, FULL.parents[1]) == [rm.__file__]
