# SPDX-License-Identifier: GPL-3.0-or-later
"""Presets, and the architecture flags that every decoding command shares."""
import argparse
import re

import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.cli.common import decoders, options

from support import refusal

Q32 = rm.FixedPoint(3, 2)


def decoder_from(flags):
    parser = argparse.ArgumentParser()
    options.add_code_arguments(parser)
    decoders.add_decoder_arguments(parser)
    return decoders.decoder_from(parser.parse_args(flags.split()))


def test_the_names():
    assert rm.hardware.presets() == [
        "ipa-6-3", "ipa-7-3", "iupa-6-3-g2-l8", "iupa-6-3-g2-l4", "iupa-6-3-g4-l8",
        "iupa-6-3-g2-l2", "iupa-7-3-g2-l16", "iupa-7-3-g2-l8", "iupa-7-3-g2-l4", "cpa-6-3-p7",
        "cpa-6-3-p21", "cpa-7-3-p7", "cpa-7-3-p21", "ensemble-6-3", "ensemble-7-3"]


@pytest.mark.parametrize("name", rm.hardware.presets())
def test_a_preset_is_what_its_name_says(name):
    algorithm = name.split("-")[0]
    m, r, *size = map(int, re.findall(r"\d+", name))
    architecture, effort = None, {"iterations": 2}
    if algorithm == "ensemble":
        architecture, effort = rm.hardware.EnsembleArchitecture(), {"members": {6: 8, 7: 16}[m]}
    elif algorithm == "iupa":
        architecture = rm.hardware.allocate(m, *size)
        # Reaching the bound ends the search, which is why presets are quick to build.
        assert architecture.pus == rm.hardware.pus_lower_bound(m, *size)
    elif algorithm == "cpa":
        architecture = rm.hardware.CpaArchitecture(*size, "full", "saturate", 0)
    expected = rm.Decoder(rm.Code(m, r), algorithm, fixed_point=Q32, architecture=architecture,
                          early_stop=False, repair=False, **effort)
    assert rm.preset(name) == decoder_from(f"--preset {name}") == expected


def test_a_presets_settings():
    decoder = rm.preset("ipa-6-3", rm.Code(6, 3, systematic=True), 2, 0, 3, "reference")
    assert decoder.code.systematic and decoder.fixed_point.gain == 2
    assert (decoder.positive_bit, decoder.threads, decoder.backend) == (0, 3, "reference")


@pytest.mark.parametrize("flags, repairs", [
    ("--preset ipa-6-3", False), ("--preset ipa-6-3 --repair", True),
    ("--groups 2 --cycles 8", False),
    ("--algorithm iupa", True), ("--algorithm iupa --no-repair", False)])
def test_only_a_chip_goes_without_repair_unless_told(flags, repairs):
    assert decoder_from(flags).repair == repairs


def test_bad_presets():
    with pytest.raises(ValueError, match=r"is for RM\(6,3\), not RM\(7,3\)"):
        rm.preset("cpa-6-3-p7", rm.Code(7, 3))
    with pytest.raises(ValueError, match="unknown preset 'cpa'; use one of ipa-6-3, "):
        rm.preset("cpa")
    assert "unknown preset" in refusal("simulate", "--preset", "cpa")
    assert "once" in refusal("simulate", "--preset", "ipa-6-3", "--preset", "ipa-7-3")


@pytest.mark.parametrize("order", ["--preset cpa-7-3-p21 {}", "{} --preset cpa-7-3-p21"])
def test_flags_adjust_a_preset_in_either_order(order):
    flags = "-m 7 --iterations 3 --pus 7 --output-shift 2 --fixed-point 4:2 --input-gain 2"
    assert decoder_from(order.format(flags)) == rm.Decoder(
        rm.Code(7, 3), "cpa", 3, fixed_point=rm.FixedPoint(4, 2, 2), early_stop=False,
        architecture=rm.hardware.CpaArchitecture(7, output_shift=2))


def test_architecture_flags(tmp_path):
    assert decoder_from("") == rm.Decoder(rm.Code(6, 3))
    assert decoder_from("--iterations 2").algorithm == "iupa"
    assert decoder_from("--pus 7 --fixed-point 3:2").algorithm == "cpa"
    assert decoder_from("--algorithm cpa --fixed-point 3:2").architecture is None
    assert decoder_from("--groups 4 --cycles 8").architecture == rm.hardware.allocate(6, 4, 8)
    flags = "--algorithm cpa --fixed-point 3:2 --adder-tree saturate --accumulator full"
    assert decoder_from(flags).architecture == rm.hardware.CpaArchitecture(7, "saturate", "full")
    flags = "--algorithm ensemble --fixed-point 3:2"
    assert decoder_from(flags).architecture is None
    assert decoder_from(f"{flags} --chip-maps").architecture == rm.hardware.EnsembleArchitecture()

    own = rm.hardware.allocate(6, 2, 4, seed=5)
    (tmp_path / "a.json").write_text(own.to_json())
    file = f"--allocation {tmp_path / 'a.json'}"
    assert decoder_from(f"{file} --preset iupa-6-3-g2-l4").architecture == own
    with pytest.raises(ValueError, match="has 4 cycles, not 8"):
        decoder_from(f"{file} --cycles 8")
    with pytest.raises(ValueError, match=r"is for RM\(6,3\), not RM\(7,3\)"):
        decoder_from(f"{file} -m 7")


@pytest.mark.parametrize("flags, message", [
    ("-m 6 --preset ipa-7-3", "is for RM(7,3), not RM(6,3)"),
    ("--preset ipa-7-3 -r 2", "is for RM(7,3), not RM(7,2)"),
    ("--algorithm iupa --preset ipa-6-3", "is for ipa, not iupa"),
    ("--groups 2", "both --groups and --cycles"),
    ("--groups 2 --cycles 5", "power of two"),
    ("-r 2 --groups 2 --cycles 4", "third-order codes, not RM(6,2)"),
    ("--algorithm cpa --cycles 4", "--cycles is for --algorithm iupa, not cpa"),
    ("--groups 2 --output-shift 0", "--output-shift is for --algorithm cpa, not iupa"),
    ("--iterations 1,2", "--iterations takes one value"),
    ("--algorithm cpa --pus 7", "give --fixed-point"),
    ("--algorithm ensemble --chip-maps", "give --fixed-point"),
    ("--algorithm iupa --chip-maps", "--chip-maps is for --algorithm ensemble, not iupa"),
    ("--preset cpa-7-3-p7 --pus 8", "use one of 1, 3, 7, 21, 127, 381, 889, 2667"),
])
def test_bad_flags(flags, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        decoder_from(flags)
