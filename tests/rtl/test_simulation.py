# SPDX-License-Identifier: GPL-3.0-or-later
"""The check, the decoder and the block, which run a design under Verilator."""
import copy
import pickle
import re
from collections import deque

import numpy as np
import pytest
from flowgraphs import compile_grc, drive_with_console, run_stream, symbols, tags_of
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.rtl.check import timing_fault
from gnuradio.reedmuller.rtl.design import read_design
from gnuradio.reedmuller.rtl.verilator import Model
from rtl_chips import CODE, SIMULATES, decoder, plant, small_iupa
from support import ROOT, command, command_json

pytestmark = SIMULATES


def noisy(frames):
    random = np.random.default_rng(1)
    soft = symbols(CODE.encode(random.integers(0, 2, (frames, CODE.k))))
    return (soft + random.normal(0, 0.8, soft.shape)).astype(np.float32)


@pytest.mark.parametrize("flags, interval", [
    ("--groups 2 --cycles 8", 64),
    ("--algorithm ipa --pus 4", 128),
    ("--algorithm cpa --pus 5", 31),
])
def test_each_architecture_passes_the_check(flags, interval):
    [check] = command_json("rtl", "-m", 5, *flags.split(), "--check")["checks"]
    assert (check["frames"], check["wrong_frames"], check["passed"]) == (1000, 0, True)
    assert check["cycles_per_frame"] == interval
    assert interval < check["latency_cycles"] / 2 <= check["expected"]["latency_cycles"] / 2


def test_the_check_names_the_frame_and_position_of_a_planted_fault(tmp_path):
    rm.rtl.write_rtl(small_iupa(), tmp_path)
    # Only ties in the first-order decoder change.
    plant(tmp_path / "rm_peak_search.v", "high[Q-2:0] > low", "high[Q-2:0] >= low")
    done = command("rtl", "--design", tmp_path, "--check", "--frames", 50)
    assert done.returncode == 1
    assert re.search(r"frame \d+, position \d+: the hardware gave -?\d+, the software", done.stdout)


def test_the_check_catches_a_frame_that_outlives_a_reset(tmp_path):
    rm.rtl.write_rtl(small_iupa(), tmp_path)
    # After the first reset, the chip hears of no other.
    plant(tmp_path / "rm_decoder.v", ".rst(rst)", ".rst(rst && !was_reset)")
    plant(tmp_path / "rm_decoder.v", "    genvar i;",
          "reg was_reset = 0; always @(posedge clk) was_reset <= 1; genvar i;")
    check = rm.rtl.check_rtl(tmp_path, frames=8)
    assert not check.passed and "no frame in flight" in check.fault
    assert pickle.loads(pickle.dumps(check)) == check


def test_the_timing_must_be_the_papers():
    timing = rm.hardware.hardware_timing(rm.Code(6, 3), "cpa", pus=21)
    assert timing_fault(31, 80, timing) is None
    assert "interval is 32" in timing_fault(32, 78, timing)
    assert "3% above 78" in timing_fault(31, 81, timing)


def test_verilators_complaint_is_passed_on(tmp_path):
    rm.rtl.write_rtl(small_iupa(), tmp_path)
    plant(tmp_path / "rm_min_sum.v", "integer t;", "integer t")
    with pytest.raises(ValueError, match=r"verilator failed: .*rm_min_sum\.v:\d+"):
        rm.rtl.RtlDecoder(tmp_path)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("design")
    rm.rtl.write_rtl(small_iupa(), folder)
    return Model(read_design(folder))


def test_a_pause_or_a_reset_of_any_length_spoils_no_other_frame(model):
    chip = small_iupa()
    pauses = np.repeat(np.arange(180), 3)
    resets = np.arange(len(pauses)) % 3 == 0
    words = chip.quantise(noisy(len(pauses)))
    results, _, finished, _ = model.run(words, pauses, resets)
    kept = finished >= 0
    assert 100 < kept.sum() < len(kept) - 100
    assert (results == chip.decode_words(words))[kept].all()


def test_the_most_negative_word_is_read_as_the_next(model):
    words = np.where(noisy(20) < 0, -16, 3).astype(np.int8)
    assert (model.run(words)[0] == small_iupa().decode_words(np.maximum(words, -15))).all()


@pytest.mark.parametrize("options", [
    {}, {"positive_bit": 0}, {"code": rm.Code(5, 3, systematic=True)}])
def test_the_decoder_gives_the_softwares_bits_and_words(options):
    software, soft = small_iupa(**options), noisy(500)
    hardware, words = rm.rtl.RtlDecoder(software), software.quantise(soft)
    assert not software.decode_detailed(soft).valid.all()
    assert np.array_equal(hardware.decode(soft), software.decode(soft))
    assert np.array_equal(hardware.decode_words(words), software.decode_words(words))


def test_repair_is_the_option():
    software, soft = small_iupa(repair=True), noisy(500)
    result, own = software.decode_detailed(soft), rm.rtl.RtlDecoder(small_iupa()).decode(soft)
    differs = (own != result.bits).any(axis=1)
    assert differs.any() and not differs[result.valid].any()
    assert np.array_equal(rm.rtl.RtlDecoder(software, repair=True).decode(soft), result.bits)
    block = rm.rtl.rtl_decoder_fb(software, repair=True)
    assert list(run_stream(soft, block).data()) == result.bits.ravel().tolist()


def test_the_simulator_counts_the_same_errors_for_the_verilog_as_for_the_software():
    software = small_iupa(positive_bit=0)
    ours, verilogs = rm.simulate({"software": software, "Verilog": rm.rtl.RtlDecoder(software)}, 2,
                                 frames=300, errors=0).points
    assert 0 < ours.bit_errors == verilogs.bit_errors


def test_the_decoder_has_pythons_habits():
    software = small_iupa()
    hardware, words = rm.rtl.RtlDecoder(software), software.quantise(noisy(2)).ravel()
    expected = software.decode_words(words)
    for container in (list, tuple, deque, iter):
        assert np.array_equal(hardware.decode_words(container(words.tolist())), expected)
    for twin in (copy.deepcopy(hardware), pickle.loads(pickle.dumps(hardware))):
        assert np.array_equal(twin.decode_words(words), expected)
    assert hardware.decode(np.empty((0, CODE.n))).shape == (0, CODE.k)
    with pytest.raises(ValueError, match="16"):
        hardware.decode_words([16] * CODE.n)
    with pytest.raises(ValueError, match="only the ensemble gives a metric"):
        hardware.metrics(words)


@pytest.mark.parametrize("packed", [False, True])
def test_the_block_gives_the_software_blocks_bits_and_tags(packed):
    soft, tags = noisy(100), [(0, "first", 1), (40 * CODE.n + 5, "later", 2)]
    blocks = rm.rtl.rtl_decoder_fb(small_iupa(), None, packed), rm.decoder_fb(small_iupa(), packed)
    hardware, software = (run_stream(soft, block, tags=tags, chunk=1000) for block in blocks)
    assert len(hardware.data()) == 100 * CODE.k // (8 if packed else 1)
    assert hardware.data() == software.data() and tags_of(hardware) == tags_of(software)


def test_a_design_too_large_to_simulate_is_refused():
    with pytest.raises(ValueError, match="limit of 4096 for simulating"):
        rm.rtl.RtlDecoder(decoder("ipa", bits=6, iterations=9), pus=512)


def test_the_example_finds_errors_but_no_difference(tmp_path):
    [program] = compile_grc(tmp_path, ROOT / "examples/rtl/rtl_side_by_side.grc")
    output = drive_with_console(program, "top.wait()")[1]
    assert "Hardware against software: 0 of 500 frames wrong" in output
    assert 7 <= int(re.search(r"what was sent: (\d+) of 500", output)[1]) <= 26
