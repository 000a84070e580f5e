# SPDX-License-Identifier: GPL-3.0-or-later
"""Flags that take lists, and so name several decoders."""
import argparse
import shlex

import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.cli.common import decoders, options

CODE = rm.Code(6, 3)


def decoders_from(flags):
    parser = argparse.ArgumentParser()
    options.add_code_arguments(parser)
    decoders.add_decoder_arguments(parser, several=True)
    args = parser.parse_args(shlex.split(flags))
    before = dict(vars(args))
    found = decoders.decoders_from(args)
    assert vars(args) == before
    return found


def test_each_combination_is_a_decoder_and_a_flag_goes_to_those_that_take_it():
    formats = [None, rm.FixedPoint(3, 2, 2), rm.FixedPoint(3, 2)]
    assert decoders_from("--algorithm cpa,ensemble --iterations 1,2 --fixed-point float,3:2 "
                         "--input-gain 2,auto --compare reed") == [
        *(rm.Decoder(CODE, "cpa", count, fixed_point=word) for word in formats for count in (1, 2)),
        *(rm.Decoder(CODE, "ensemble", fixed_point=word) for word in formats),
        rm.Decoder(CODE, "reed")]


def test_a_sweep_of_word_formats_is_of_one_algorithm():
    assert decoders_from("--fixed-point float,4:1") == [
        rm.Decoder(CODE, "iupa"), rm.Decoder(CODE, "iupa", fixed_point=rm.FixedPoint(4, 1))]


def test_a_list_sweeps_a_preset():
    assert decoders_from("--preset cpa-7-3-p7 --input-gain 1,2") == [
        rm.preset("cpa-7-3-p7", gain=gain) for gain in (1, 2)]


def test_projections_are_one_set_or_several_shares():
    found = decoders_from("--algorithm ipa,reed --projections 1,5,9 --projections 0.25,all")
    assert found == [*(rm.Decoder(CODE, "ipa", projections=chosen)
                       for chosen in ([1, 5, 9], 0.25, None)),
                     rm.Decoder(CODE, "reed")]


@pytest.mark.parametrize("flags, cause", [
    ("--algorithm reed,recursive --iterations 1,2", "iterat"),
    ("--input-gain 1,2", "give --fixed-point"),
    ("--compare 'iupa --iterations 1,2'", "takes one value"),
])
def test_a_flag_that_no_decoder_takes_is_refused(flags, cause):
    with pytest.raises(ValueError, match=cause):
        decoders_from(flags)
