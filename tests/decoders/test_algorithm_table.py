# SPDX-License-Identifier: GPL-3.0-or-later
"""The table tells the truth about each algorithm, and every interface follows it."""
import pickle

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_frames

from support import command_json

Q32 = rm.FixedPoint()
OPTIONS = [(name, option) for name in rm.algorithms()
           for option in rm.algorithm_info(name)["options"]]
each_option = pytest.mark.parametrize("name, option", OPTIONS)


def code_for(name):
    return rm.Code(5, 1 if rm.algorithm_info(name)["first_order_only"] else 3)


@pytest.mark.parametrize("name", rm.algorithms())
@pytest.mark.parametrize("r", [0, 1, 3, 5])
def test_abilities_are_as_stated(name, r):
    code = rm.Code(6, r)
    info = rm.algorithm_info(name, code)
    if info["first_order_only"]:
        with pytest.raises(ValueError, match="first-order codes"):
            rm.Decoder(code, name)
        return
    soft = noisy_frames(code, 0.0, 200)[1]
    result = rm.Decoder(code, name).decode_detailed(soft)
    unstopped = rm.Decoder(code, name, early_stop=False).decode_detailed(soft)
    least = {option: limits["minimum"] for option, limits in info["options"].items()}
    hasty = rm.Decoder(code, name, **least).decode_detailed(soft)
    assert info["gives_final_values"] == (np.abs(result.soft) != 1).any()
    if info["gives_posteriors"]:
        assert len(rm.Decoder(code, name).decode_soft(soft).confidence) == len(soft)
    else:
        with pytest.raises(ValueError, match="gives no likelihoods"):
            rm.Decoder(code, name).decode_soft(soft)
    assert info["needs_repair"] == (not hasty.valid.all())
    assert info["stops_early"] == (unstopped.iterations != result.iterations).any()
    assert info["iterates"] == ("iterations" in info["options"])


@each_option
def test_an_option_has_its_range_and_can_change(name, option):
    limits = rm.algorithm_info(name)["options"][option]
    low, high = limits["minimum"], limits["maximum"]
    code = code_for(name)
    soft = noisy_frames(code, 0.0, 100)[1]
    decoder = rm.Decoder(code, name)
    default = getattr(decoder, option)
    decoder.decode(soft)
    getattr(decoder, f"set_{option}")(low)
    for outside in (low - 1, high + 1):
        with pytest.raises(ValueError, match=f"{option} must be from {low} to {high}"):
            setattr(decoder, option, outside)
    fresh = rm.Decoder(code, name, **{option: low})
    assert decoder == fresh == pickle.loads(pickle.dumps(decoder))
    assert decoder.options[option] == low
    np.testing.assert_array_equal(decoder.decode(soft), fresh.decode(soft))
    setattr(decoder, option, None)
    assert getattr(decoder, option) == default


@pytest.mark.parametrize("option", sorted({option for _, option in OPTIONS}))
def test_other_algorithms_refuse_an_option(option):
    for name in rm.algorithms():
        if (name, option) not in OPTIONS:
            assert getattr(rm.Decoder(code_for(name), name), option) is None
            with pytest.raises(ValueError, match=f"leave out {option}, or use"):
                rm.Decoder(code_for(name), name, **{option: 1})


def test_an_option_that_no_algorithm_has_is_a_type_error():
    with pytest.raises(TypeError, match="no argument 'iteratons'"):
        rm.Decoder(rm.Code(5, 3), iteratons=2)


@pytest.mark.parametrize("option, name", {option: name for name, option in OPTIONS}.items())
def test_an_option_is_a_flag_and_is_stored(tmp_path, name, option):
    code, value = code_for(name), rm.algorithm_info(name)["options"][option]["minimum"]
    command_json("simulate", "-m", code.m, "-r", code.r, "--algorithm", f"{name},reed", "--ebn0", 1,
                 f"--{option.replace('_', '-')}", value, "--out", tmp_path / "run.json")
    stored = rm.simulation.SimulationResult.load(tmp_path / "run.json").study.decoders
    assert list(stored.values()) == [rm.Decoder(code, name, **{option: value}),
                                     rm.Decoder(code, "reed")]


@pytest.mark.parametrize("code, chosen", [
    (rm.Code(6, 3), "ensemble"), (rm.Code(9, 2), "ensemble"), (rm.Code(6, 1), "fht"),
    (rm.Code(1, 1), "fht"), (rm.Code(6, 0), "recursive"), (rm.Code(6, 5), "recursive"),
    (rm.Code(12, 2), "iupa"), (rm.standard_code("nr"), "fht")], ids=str)
def test_auto_is_the_best_decoder_for_the_code(code, chosen):
    assert rm.Decoder(code, "auto") == rm.Decoder(code, chosen)
    assert rm.Decoder(code, "auto", members=3).members == (3 if chosen == "ensemble" else None)
    assert rm.algorithm_info("auto", code) == rm.algorithm_info(chosen, code)
    assert rm.Decoder(code) == rm.Decoder(code, chosen)


@pytest.mark.parametrize("code, options, chosen", [
    (rm.Code(6, 3), {"early_stop": False}, "ensemble"),
    (rm.Code(6, 3), {"iterations": 2}, "iupa"),
    (rm.Code(6, 3), {"fixed_point": Q32}, "iupa"),
    (rm.Code(6, 3), {"fixed_point": Q32, "members": 4}, "ensemble"),
    (rm.Code(6, 3), {"architecture": rm.hardware.allocate(6, 2, 8)}, "iupa"),
    (rm.Code(6, 3), {"fixed_point": Q32, "architecture": rm.hardware.CpaArchitecture(7)}, "cpa"),
    (rm.Code(6, 3), {"fixed_point": Q32, "architecture": rm.hardware.EnsembleArchitecture()},
     "ensemble"),
    (rm.code_for(128, 64), {"fixed_point": Q32}, "ensemble"),
    (rm.layered_code(6, 3, shortened=[0]), {"fixed_point": Q32}, "ensemble"),
    (rm.standard_code("nr"), {"fixed_point": Q32}, "fht")], ids=str)
def test_the_options_decide_an_unnamed_algorithm(code, options, chosen):
    assert rm.Decoder(code, **options) == rm.Decoder(code, chosen, **options)


def test_no_plain_code_refuses_the_unnamed_algorithm():
    for m in range(1, 13):
        for r in range(m + 1):
            assert rm.Decoder(rm.Code(m, r)) == rm.Decoder(rm.Code(m, r), "auto")


def test_a_name_stands_for_no_other_algorithm():
    assert rm.Decoder(rm.layered_code(5, 2, shortened=[0, 1]), "iupa").algorithm == "iupa"
    with pytest.raises(ValueError, match="use auto or fht"):
        rm.Decoder(rm.standard_code("nr"), "iupa")
    with pytest.raises(ValueError, match="unknown algorithm 'default'"):
        rm.Decoder(rm.Code(6, 3), "default")


@pytest.mark.parametrize("backend", rm.backends())
@pytest.mark.parametrize("systematic", [False, True])
def test_a_chip_reads_its_message_from_the_word_as_it_stands(backend, systematic):
    code = rm.Code(6, 3, systematic)
    bits, soft = noisy_frames(code, 1.0, 150)
    chip, mended = (rm.Decoder(code, iterations=1, architecture=rm.hardware.allocate(6, 2, 8),
                               backend=backend, repair=repair) for repair in (None, True))
    own = chip.decode_detailed(soft)
    # The codeword of those bits is the one that agrees with the decision at these positions.
    places = [z for z in range(code.n) if z.bit_count() <= code.r]
    np.testing.assert_array_equal(code.encode(own.bits)[:, places], own.codewords[:, places])
    assert (mended.decode(soft) != bits).any(axis=1).sum() < (own.bits != bits).any(axis=1).sum()
    assert (chip.repair, mended.repair, rm.Decoder(code, "iupa").repair) == (False, True, True)
    assert chip != mended == pickle.loads(pickle.dumps(mended))


def test_the_shortcut_is_a_setting_that_travels_with_the_decoder(tmp_path):
    decoder = rm.Decoder(rm.Code(5, 3), shortcut=False)
    assert rm.Decoder(rm.Code(5, 3)).shortcut and not pickle.loads(pickle.dumps(decoder)).shortcut
    command_json("simulate", "-m", 5, "--no-shortcut", "--ebn0", 1, "--out", tmp_path / "run.json")
    stored = rm.simulation.SimulationResult.load(tmp_path / "run.json").study.decoders
    assert list(stored.values()) == [decoder]


def test_info_shows_defaults_and_what_runs():
    rows = {row["name"]: row for row in command_json("info", "-m", 8, "-r", 1)["decoders"]}
    assert list(rows) == rm.algorithms()
    assert rows["ensemble"]["options"]["members"]["default"] == 4096
    assert (rows["iupa"]["runs"], rows["iupa"]["gives_final_values"]) == ("recursive", False)
    assert rows["reed"]["runs"] == "reed"
