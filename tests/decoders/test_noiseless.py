# SPDX-License-Identifier: GPL-3.0-or-later
"""What is accepted decodes noiseless frames. test_random_codes.py has that rule on random codes."""
import numpy as np
import pytest
from gnuradio import reedmuller as rm

Q32 = rm.FixedPoint(3, 2)


def wrong_frames(decoder, sigma=0.0, frames=100):
    random = np.random.default_rng(1)
    code = decoder.code
    bits = random.integers(0, 2, (frames, code.k))
    soft = 2.0 * code.encode(bits) - 1 + random.normal(0, sigma, (frames, code.n))
    return (decoder.decode(soft) != bits).any(axis=1).sum()


@pytest.mark.parametrize("size, name", [((19, 11), "iupa"), ((19, 11), "cpa"), ((64, 32), "reed"),
                                        ((250, 228), "recursive")], ids=str)
def test_an_algorithm_that_the_punctures_defeat_is_refused(size, name):
    with pytest.raises(ValueError, match=f"{name} cannot make up for .* use auto"):
        rm.Decoder(rm.code_for(*size), name)
    assert wrong_frames(rm.Decoder(rm.code_for(*size), "auto")) == 0


def test_the_ensemble_searches_a_small_punctured_code_in_full():
    code = rm.code_for(40, 10)
    assert rm.algorithm_info("ensemble", code)["name"] == "fht"
    exact = wrong_frames(rm.Decoder(code, "fht"), 1.0)
    assert wrong_frames(rm.Decoder(code, "ensemble"), 1.0) == exact > 0


@pytest.mark.parametrize("positive_bit", [0, 1])
def test_a_frame_whose_signs_are_a_codeword_keeps_it(positive_bit):
    """One member cannot fill in these positions."""
    random = np.random.default_rng(2)
    code = rm.layered_code(6, 3, positions=random.permutation(64)[:50], n=70,
                           scrambling=random.integers(0, 2, 50))
    bits = random.integers(0, 2, (100, code.k))
    soft = (2.0 * (code.encode(bits) == positive_bit) - 1) * random.uniform(0.1, 2, (100, code.n))
    found = rm.Decoder(code, members=1, positive_bit=positive_bit).decode_detailed(soft)
    np.testing.assert_array_equal(found.bits, bits)
    np.testing.assert_array_equal(found.codewords, code.encode(bits))


@pytest.mark.parametrize("code, sigma", [
    (rm.layered_code(6, 3, n=4096), 5.6), (rm.layered_code(6, 3, n=65536), 22.4),
    (rm.layered_code(6, 3, shortened=[0, 1], positions=np.resize(range(2, 64), 2000)), 4.0)],
    ids=str)
def test_fixed_point_keeps_what_the_repeats_add_up_to(code, sigma):
    exact, fixed = (wrong_frames(rm.Decoder(code, fixed_point=words), sigma)
                    for words in (None, Q32))
    assert 0 < exact and fixed <= exact + 6


@pytest.mark.parametrize("name, most", [("ipa", 2), ("iupa", 2), ("rpa", 1)])
def test_iterations_in_which_the_words_fade_are_refused(name, most):
    options = {"fixed_point": rm.FixedPoint(2, 1), "early_stop": False}
    decoder = rm.Decoder(rm.Code(5, 3), name, most, **options)
    assert wrong_frames(decoder) == 0
    with pytest.raises(ValueError, match="words can fade to zero.*use more bits"):
        decoder.set_iterations(most + 1)
    # The same words by a given gain show that the refusal is needed.
    options["fixed_point"] = rm.FixedPoint(2, 1, gain=1)
    assert wrong_frames(rm.Decoder(rm.Code(5, 3), name, most + 1, **options)) > 0


@pytest.mark.parametrize("accumulator, most", [("full", 12), ("saturate", 6)])
def test_a_shift_that_leaves_nothing_of_the_votes_is_refused(accumulator, most):
    def chip(shift, words=Q32):
        return rm.Decoder(rm.Code(6, 3), "cpa", 2, fixed_point=words, early_stop=False,
                          architecture=rm.hardware.CpaArchitecture(7, "full", accumulator, shift))

    assert wrong_frames(chip(most)) == 0 < wrong_frames(chip(most + 1, rm.FixedPoint(3, 2, gain=2)))
    with pytest.raises(ValueError, match="use a smaller output_shift"):
        chip(most + 1)
