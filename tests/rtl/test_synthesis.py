# SPDX-License-Identifier: GPL-3.0-or-later
"""Yosys and OpenSTA on the smallest design."""
import pickle
from pathlib import Path

import pytest
from gnuradio import reedmuller as rm
from rtl_chips import decoder, needs
from support import command_json

pytestmark = needs("yosys")
LIBERTY = Path("/usr/share/qflow/tech/osu018/osu018_stdcells.lib")

# Counted by hand for one CPA unit on 32 words of 3 bits. The frame, five stages of the register
# array, the votes, their sum and the accumulator; the projection and the subspace; the transform
# and the peak search, less the index bits that are constant; the control and its flags.
FLIP_FLOPS = 9 * 96 + (24 + 5 * 8) + (8 * 5 + 8 * 6) + (4 * 7 + 4) + (9 + 7 + 8)


@pytest.fixture
def folder(tmp_path):
    rm.write_rtl(decoder("cpa", rm.CpaArchitecture(1), bits=3, iterations=1), tmp_path)
    return tmp_path


def test_xilinx_cells_are_counted_through_the_hierarchy(folder):
    [size] = command_json("rtl", "--design", folder, "--synthesise")["syntheses"]
    assert size["flip_flops"] == FLIP_FLOPS
    assert size["luts"] > 2 * 96 and size["area"] is None
    assert all(cell.startswith(("LUT", "INV", "FD", "CARRY")) for cell in size["cells"])


@needs("sta")
@pytest.mark.skipif(not LIBERTY.exists(), reason="needs qflow-tech-osu018")
def test_a_liberty_file_gives_area_and_critical_path(folder):
    size = rm.synthesise_rtl(folder, LIBERTY)
    assert size.cells["DFFPOSX1"] == FLIP_FLOPS
    # The library's flip-flop has area 96, and its gates from 16 to 56.
    gates = sum(size.cells.values()) - FLIP_FLOPS
    assert 16 * gates < size.area - 96 * FLIP_FLOPS < 56 * gates
    assert 1 < size.critical_path_ns < 10
    assert pickle.loads(pickle.dumps(size)) == size


def test_a_file_that_is_no_library_is_refused(folder):
    with pytest.raises(ValueError, match="not a Liberty file"):
        rm.synthesise_rtl(folder, folder / "manifest.json")
