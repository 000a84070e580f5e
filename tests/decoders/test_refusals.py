# SPDX-License-Identifier: GPL-3.0-or-later
"""Bad settings and input say what to change."""
import numpy as np
import pytest
from gnuradio import reedmuller as rm

CODE = rm.Code(6, 3)
FIXED = rm.FixedPoint()


@pytest.mark.parametrize("options, message", [
    ({"algorithm": "viterbi"}, "unknown algorithm 'viterbi'; use one of ipa, iupa"),
    ({"backend": "gpu"}, "no back end 'gpu'.*reference"),
    ({"iterations": 0}, "iterations must be from 1 to 64"),
    ({"iterations": 65}, "iterations must be from 1 to 64"),
    ({"threads": 0}, "threads must be from 1 to 256"),
    ({"threads": 257}, "threads must be from 1 to 256"),
    ({"positive_bit": 2}, "positive_bit must be from 0 to 1"),
    ({"algorithm": "iupa", "members": 4}, "iupa has no members"),
    ({"algorithm": "ensemble", "members": 0}, "members must be from 1 to 65536"),
    ({"algorithm": "ensemble", "members": 65537}, "members must be from 1 to 65536"),
    ({"algorithm": "ensemble", "iterations": 2}, "ensemble does not iterate"),
    ({"algorithm": "reed", "fixed_point": FIXED}, "leave out fixed_point"),
    ({"algorithm": "fht"}, r"first-order codes, not RM\(6,3\); use ensemble"),
    ({"architecture": "asic"}, "an Allocation, a CpaArchitecture or an EnsembleArchitecture"),
    ({"algorithm": "iupa", "architecture": rm.hardware.CpaArchitecture(), "fixed_point": FIXED},
     "for cpa, not iupa"),
    ({"algorithm": "cpa", "architecture": rm.hardware.CpaArchitecture()}, "give fixed_point too"),
    ({"algorithm": "cpa", "architecture": rm.hardware.CpaArchitecture(8), "fixed_point": FIXED},
     "1, 3, 7, 21, 31, 93, 217, 651"),
])
def test_bad_settings(options, message):
    with pytest.raises(ValueError, match=message):
        rm.Decoder(CODE, **options)


@pytest.mark.parametrize("algorithm, m, r, alternatives", [
    ("ipa", 9, 4, "use iupa, ensemble"), ("iupa", 12, 6, "use ensemble"),
    ("cpa", 10, 5, "use ensemble"), ("rpa", 8, 4, "use iupa, ensemble"),
])
def test_too_large_a_decoder_names_one_that_works(algorithm, m, r, alternatives):
    with pytest.raises(ValueError, match=f"first-order decodings.*1e7; {alternatives}"):
        rm.Decoder(rm.Code(m, r), algorithm)


@pytest.mark.parametrize("soft, message", [
    (np.ones(65), "no multiple of n = 64"),
    (np.ones((64, 128)), "n = 64 values, not 128; transpose"),
    (np.ones(64, complex), "real part"),
    (np.ones(64, np.uint8), r"2.0 \* bits - 1"),
    (None, "array or a list"),
])
def test_bad_soft_values(soft, message):
    with pytest.raises(ValueError, match=message):
        rm.Decoder(CODE).decode(soft)


@pytest.mark.parametrize("word, message", [(-16, "from -15 to 15, but item 0 is -16"),
                                           (257, "item 0 is 257"), (0.5, "whole numbers")])
def test_bad_words(word, message):
    with pytest.raises(ValueError, match=message):
        rm.Decoder(CODE, fixed_point=FIXED).decode_words([word] * 64)


def test_words_need_fixed_point():
    with pytest.raises(ValueError, match="give it fixed_point"):
        rm.Decoder(CODE).decode_words([0] * 64)


@pytest.mark.parametrize("arguments, message", [
    ((1, 1), "from 3 to 8, not 2"), ((5, 4), "from 3 to 8, not 9"), ((0, 4), "counts the sign"),
    ((4, -1), "fraction_bits"), ((3, 2, 0), "gain"), ((3, 2, -1), "gain"),
    ((3, 2, np.nan), "gain"), ((3, 2, np.inf), "gain"),
])
def test_bad_word_formats(arguments, message):
    with pytest.raises(ValueError, match=message):
        rm.FixedPoint(*arguments)


@pytest.mark.parametrize("value, message", [(10**30, "out of range"), (np.nan, "out of range"),
                                            (np.float32(6.5), "not a whole number")])
@pytest.mark.parametrize("make", [
    lambda value: rm.Code(value, 1), rm.FixedPoint, rm.hardware.CpaArchitecture,
    lambda value: rm.Decoder(CODE, iterations=value), lambda value: rm.Decoder(CODE, threads=value),
    lambda value: setattr(rm.Decoder(CODE), "iterations", value),
])
def test_whole_numbers_are_never_truncated(make, value, message):
    with pytest.raises(ValueError, match=message):
        make(value)


def test_any_type_of_whole_number_serves():
    assert rm.Code(np.log2(64), np.int8(3)) == CODE
