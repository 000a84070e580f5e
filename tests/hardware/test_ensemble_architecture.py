# SPDX-License-Identifier: GPL-3.0-or-later
"""The software that computes the ensemble chip's decisions."""
import pickle

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from rtl_chips import ensemble

from support import command, command_json, refusal

POLYNOMIALS = {4: 0b10011, 5: 0b100101, 6: 0b1000011, 7: 0b10000011}


def plain_ensemble(code, members, words):
    """From the manual's words: the best recursive decoding with the places times a^(11 j)."""
    recursive = rm.Decoder(code, "recursive", fixed_point=rm.FixedPoint(), backend="reference")
    places, candidates = np.arange(code.n), []
    for _ in range(members):
        candidates.append(recursive.decode_words(words[:, np.argsort(places)])[:, places])
        for _ in range(11):
            places = np.where(places < code.n // 2, 2 * places, 2 * places ^ POLYNOMIALS[code.m])
    metrics = (np.sign(candidates) * words).sum(axis=2)
    return np.array(candidates)[metrics.argmax(axis=0), np.arange(len(words))]


@pytest.mark.parametrize("backend", rm.backends())
@pytest.mark.parametrize("m, r, members", [(4, 1, 2), (4, 2, 20), (5, 2, 4), (6, 3, 8), (7, 4, 70)])
def test_every_back_end_uses_the_chips_maps(backend, m, r, members):
    code = rm.Code(m, r)
    words = np.random.default_rng(1).integers(-15, 16, (70, code.n), dtype=np.int8)
    chip = ensemble(code, members, backend=backend)
    expected = plain_ensemble(code, members, words)
    assert np.array_equal(chip.decode_words(words), expected)
    assert np.array_equal([chip.decode_words(frame) for frame in words[:5]], expected[:5])


@pytest.mark.parametrize("name, ebn0_db, most", [("ensemble-6-3", 4, 1.7e-3),
                                                 ("ensemble-7-3", 3, 1.2e-3)])
def test_a_preset_has_the_manuals_error_rate(name, ebn0_db, most):
    [point] = command_json("simulate", "--preset", name, "--ebn0", ebn0_db, "--errors", 0,
                           "--frames", "1e6")["points"]
    assert most / 1.5 < point["fer"] <= most


@pytest.mark.parametrize("code, algorithm, fixed_point, cause", [
    (rm.Code(6, 3), "ensemble", None, "give fixed_point too"),
    (rm.Code(6, 3), "iupa", rm.FixedPoint(), "is an architecture for ensemble, not iupa"),
    *((rm.Code(m, r), "ensemble", rm.FixedPoint(), "m from 4 to 7 and r from 1 to m - 2")
      for m, r in [(3, 1), (8, 3), (5, 0), (5, 4)]),
])
def test_what_has_no_chip_is_refused(code, algorithm, fixed_point, cause):
    with pytest.raises(ValueError, match=cause):
        rm.Decoder(code, algorithm, fixed_point=fixed_point,
                   architecture=rm.hardware.EnsembleArchitecture())


def test_it_has_pythons_habits():
    chip = rm.preset("ensemble-6-3")
    assert pickle.loads(pickle.dumps(chip)) == eval(repr(chip), {**vars(rm), **vars(rm.hardware)})
    assert chip != rm.Decoder(chip.code, "ensemble", None, 8, chip.fixed_point, early_stop=False)


def test_a_result_keeps_the_maps(tmp_path):
    assert command("simulate", "--preset", "ensemble-6-3", "--ebn0", 2, "--errors", 5, "--out",
                   tmp_path / "result.json").returncode == 0
    assert command("plot", tmp_path / "result.json", "--out", tmp_path / "plot.png").returncode == 0
    result = rm.simulation.SimulationResult.load(tmp_path / "result.json")
    assert result.study.decoders == {
        "ensemble, 8 members, Q(3:2), chip maps, no early stop": rm.preset("ensemble-6-3")}


def test_the_timing():
    timing = command_json("hardware", "--preset", "ensemble-7-3", "--clock-mhz", 100)
    assert (timing["members"], timing["cycles_per_frame"], timing["latency_cycles"],
            timing["throughput_mbps"]) == (16, 16, 122, 800)
    assert "members                3\n" in command(
        "hardware", "--algorithm", "auto", "-m", 5, "-r", 2, "--members", 3).stdout


@pytest.mark.parametrize("flags, cause", [
    ("hardware --preset ensemble-6-3 --iterations 2", "does not iterate"),
    ("hardware --preset ensemble-6-3 --pus 2", "not ensemble"),
    ("hardware --algorithm ensemble -m 8", "m from 4 to 7"),
    ("hardware --algorithm ensemble --sweep", "has no sweep"),
    ("hardware --preset ipa-6-3 --members 2", "ipa has no members"),
    ("vectors --preset ensemble-6-3 --projections --out out", "no projections"),
])
def test_bad_flags(tmp_path, flags, cause):
    assert cause in refusal(*flags.split(), cwd=tmp_path)


def test_the_vectors_hold_the_decisions_and_the_metrics(tmp_path):
    def read(stem):
        return np.array([int(word, 16) for word in (tmp_path / f"{stem}.hex").read_text().split()])

    command_json("vectors", "--algorithm", "ensemble", "-m", 5, "-r", 2, "--stimulus", "stress",
                 "--out", tmp_path)
    words = ((read("stimulus") ^ 16) - 16).reshape(16, 32)
    decided = plain_ensemble(rm.Code(5, 2), 4, words) < 0
    assert np.array_equal(read("decisions"), decided.ravel())
    assert np.array_equal(read("metrics"), ((1 - 2 * decided) * words).sum(axis=1))
