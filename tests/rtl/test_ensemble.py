# SPDX-License-Identifier: GPL-3.0-or-later
"""The ensemble chip under Verilator, against the software."""
import re

import numpy as np
import pytest
from flowgraphs import run_stream, symbols
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.rtl.check import check_design
from gnuradio.reedmuller.hardware.chip import chip_of
from gnuradio.reedmuller.rtl.design import design_of
from gnuradio.reedmuller.rtl.verilator import Model
from rtl_chips import SIMULATES, ensemble, plant
from support import command_json

pytestmark = SIMULATES

#: The members and the word width for each code that is no preset's.
SIZES = {(4, 1): (1, 3), (4, 2): (20, 4), (5, 1): (2, 8), (5, 2): (4, 5), (5, 3): (3, 7),
         (6, 1): (1, 5), (6, 2): (7, 6), (6, 4): (2, 3), (7, 1): (3, 4), (7, 2): (5, 3),
         (7, 4): (6, 4), (7, 5): (2, 8)}


def noisy(code, frames):
    random = np.random.default_rng(1)
    soft = symbols(code.encode(random.integers(0, 2, (frames, code.k))))
    return (soft + random.normal(0, 0.7, soft.shape)).astype(np.float32)


@pytest.mark.parametrize("name, interval", [("ensemble-6-3", 8), ("ensemble-7-3", 16)])
def test_a_preset_gives_the_softwares_decisions_and_metrics(name, interval):
    [check] = command_json("rtl", "--preset", name, "--check", "--frames", 20_000)["checks"]
    assert (check["frames"], check["wrong_frames"], check["passed"]) == (20_000, 0, True)
    assert check["cycles_per_frame"] == interval
    assert check["latency_cycles"] == check["expected"]["latency_cycles"]


@pytest.mark.parametrize("m, r", SIZES)
def test_so_does_every_other_code(m, r):
    members, bits = SIZES[m, r]
    check = check_design(design_of(chip_of(ensemble(rm.Code(m, r), members, bits))))
    assert (check.frames, check.fault) == (1000, None)
    assert (check.cycles_per_frame, check.latency_cycles) == (members,
                                                              check.expected.latency_cycles)


@pytest.mark.parametrize("name", ["ensemble-6-3", "ensemble-7-3"])
def test_a_pause_or_a_reset_of_any_length_spoils_no_other_frame(name):
    chip = rm.preset(name)
    pauses = np.repeat(np.arange(chip_of(chip).timing().latency_cycles + 20), 3)
    resets = np.arange(len(pauses)) % 3 == 0
    words = chip.quantise(noisy(chip.code, len(pauses)))
    run = Model(design_of(chip_of(chip))).run(words, pauses, resets)
    kept = run.finished >= 0
    assert 80 < kept.sum() < len(kept) - 80
    assert (run.words == chip.decode_words(words))[kept].all()


def test_the_most_negative_word_is_read_as_the_next():
    chip = rm.preset("ensemble-6-3")
    words = np.where(noisy(chip.code, 50) < 0, -16, 9).astype(np.int8)
    assert (Model(design_of(chip_of(chip))).run(words).words
            == chip.decode_words(np.maximum(words, -15))).all()


@pytest.mark.parametrize("file, right, wrong, fault", [
    ("rm_knock_out.v", "] < low", "] <= low", r"position \d+: the hardware gave"),
    ("rm_ensemble_decoder.v", "metric > best", "metric >= best", r"position \d+: the hardware"),
    ("rm_ensemble_decoder.v", "<= best_metric", "<= word_metric", "the hardware's metric is"),
])
def test_the_check_catches_a_planted_fault(tmp_path, file, right, wrong, fault):
    rm.rtl.write_rtl(ensemble(rm.Code(4, 2), 4), tmp_path, name="faulty")
    plant(tmp_path / f"faulty_{file}", right, wrong)
    check = rm.rtl.check_rtl(tmp_path)
    assert 0 < check.wrong_frames < check.frames and re.search(fault, check.fault)


def test_the_decoder_and_the_block_give_the_softwares_bits():
    software = rm.preset("ensemble-6-3")
    soft = noisy(software.code, 200)
    bits = software.decode(soft)
    for repair in (True, False):
        assert np.array_equal(rm.rtl.RtlDecoder(software, repair=repair).decode(soft), bits)
    assert list(run_stream(soft, rm.rtl.rtl_decoder_fb(software)).data()) == bits.ravel().tolist()


def test_the_metric_is_the_sum_of_the_magnitudes_less_twice_those_corrected():
    hardware = rm.rtl.RtlDecoder(rm.preset("ensemble-6-3"))
    words = np.array([[0] * 64, [15] * 64, [-15] * 64, [-3, -4] + [10] * 62])
    assert hardware.metrics(words).tolist() == [0, 960, 960, 627 - 2 * 7]
