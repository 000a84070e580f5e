# SPDX-License-Identifier: GPL-3.0-or-later
"""Yosys, OpenSTA and nextpnr on the smallest designs."""
import json
import pickle
from pathlib import Path

import pytest
from gnuradio import reedmuller as rm
from rtl_chips import decoder, ensemble, needs
from support import command, command_json

pytestmark = needs("yosys")
LIBERTY = Path("/usr/share/qflow/tech/osu018/osu018_stdcells.lib")

# Counted by hand for one CPA unit on 32 words of 3 bits. The frame, five stages of the register
# array, the votes, their sum and the accumulator; the projection and the subspace; the transform
# and the peak search, less the index bits that are constant; the control and its flags.
FLIP_FLOPS = 9 * 96 + (24 + 5 * 8) + (8 * 5 + 8 * 6) + (4 * 7 + 4) + (9 + 7 + 8)


@pytest.fixture
def folder(tmp_path):
    rm.rtl.write_rtl(decoder("cpa", rm.hardware.CpaArchitecture(1), bits=3, iterations=1), tmp_path)
    return tmp_path


def test_xilinx_cells_are_counted_through_the_hierarchy(folder):
    [size] = command_json("rtl", "--design", folder, "--synthesise")["syntheses"]
    # The five stages of the register array and of the subspace become shift registers.
    assert size["shift_registers"] == 96 + 8
    assert size["flip_flops"] == FLIP_FLOPS - 5 * size["shift_registers"]
    # The wrapper holds a frame, and has two places in its queue.
    assert size["axis_flip_flops"] > size["flip_flops"] + 96 + 2 * 26
    assert size["axis_luts"] > size["luts"] + 26
    assert size["luts"] > 2 * 96 and size["area"] is None
    assert all(cell.startswith(("LUT", "INV", "SRL", "FD", "CARRY")) for cell in size["cells"])


@needs("sta")
@pytest.mark.skipif(not LIBERTY.exists(), reason="needs qflow-tech-osu018")
def test_a_liberty_file_gives_area_and_critical_path(folder):
    size = rm.rtl.synthesise_rtl(folder, LIBERTY)
    assert size.cells["DFFPOSX1"] == FLIP_FLOPS
    # The library's flip-flop has area 96, and its gates from 16 to 56.
    gates = sum(size.cells.values()) - FLIP_FLOPS
    assert 16 * gates < size.area - 96 * FLIP_FLOPS < 56 * gates
    assert 1 < size.critical_path_ns < 10
    assert pickle.loads(pickle.dumps(size)) == size


def test_a_named_ensemble_is_counted(tmp_path):
    rm.rtl.write_rtl(ensemble(rm.Code(4, 2), bits=3), tmp_path, name="rx")
    size = rm.rtl.synthesise_rtl(tmp_path)
    # Every bit of the frame waits in a shift register while v is decoded.
    assert 16 * 3 <= size.shift_registers < size.luts / 3 and size.luts < size.axis_luts < 1000


@needs("nextpnr-ice40")
def test_routing_reports_the_clock_and_fails_if_it_is_too_slow(tmp_path):
    rm.rtl.write_rtl(ensemble(rm.Code(4, 1), bits=3), tmp_path, name="rx")
    done = command("rtl", "--design", tmp_path, "--route", "--clock-mhz", 900, "--json")
    routed = json.loads(done.stdout)["routing"]
    assert (done.returncode, routed["passed"], routed["target_mhz"]) == (1, False, 900)
    assert routed["clock_mhz"] > 100 and 16 * 3 * 2 < routed["logic_cells"] < 1500


def test_a_file_that_is_no_library_is_refused(folder):
    with pytest.raises(ValueError, match="not a Liberty file"):
        rm.rtl.synthesise_rtl(folder, folder / "manifest.json")
