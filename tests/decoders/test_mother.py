# SPDX-License-Identifier: GPL-3.0-or-later
"""Layered codes under their mothers' decoders."""
import numpy as np
import pytest
from gnuradio import reedmuller as rm

from support import all_messages

RANDOM = np.random.default_rng(1)
#: Few enough words for the exact decoder to be the standard.
SHORT = {
    "shortened": rm.standard_code("tetra-aach"),
    "repeated": rm.layered_code(5, 2, shortened=[1, 2, 4, 8, 16], n=70,
                                scrambling=RANDOM.integers(0, 2, 27)),
    "punctured": rm.layered_code(4, 2, positions=range(1, 16), message_rows=RANDOM.permutation(11)),
    "some rows": rm.layered_code(5, 2, systematic=True, message_rows=[9, 0, 3, 12, 15, 7, 1, 2]),
    "one check": rm.layered_code(4, 3, shortened=[0, 5, 6], n=17),
    "first order": rm.layered_code(5, 1, positions=range(3, 30), shortened=[1]),
}
LONG = [rm.code_for(64, 32), rm.code_for(150, 60), rm.layered_code(6, 3, positions=range(1, 64))]


def noisy_ratios(code, ebn0_db, frames):
    channel = rm.simulation.Channel("awgn", ebn0_db)
    bits, soft = rm.simulation.Simulator(rm.Decoder(code), channel).generate(0, frames)
    return bits, soft * (4 * code.rate * 10 ** (ebn0_db / 10))


def errors(decoded, bits):
    return (decoded != bits).any(axis=1).sum()


@pytest.mark.parametrize("name", SHORT)
def test_the_ensemble_agrees_with_the_exact_decoder(name):
    code = SHORT[name]
    _, llr = noisy_ratios(code, 2, 500)
    exact, found = (rm.Decoder(code, name).decode_soft(llr) for name in ("fht", "ensemble"))
    assert errors(rm.Decoder(code, "ensemble").decode(llr), exact.bits) <= 3
    assert errors(found.bits, exact.bits) <= 1
    # The estimate for a plain RM(4,2) is itself 0.03 away.
    assert np.abs(found.confidence - exact.confidence).mean() < 0.05
    for field in ("llr", "message_llr"):
        chances = [np.tanh(getattr(result, field) / 2) for result in (found, exact)]
        assert np.abs(chances[0] - chances[1]).mean() < 0.05


@pytest.mark.parametrize("name", SHORT)
def test_the_distance_of_a_short_code_is_exact(name):
    code = SHORT[name]
    assert code.d == (all_messages(code)[1:] @ code.generator % 2).sum(axis=1).min()


def test_the_distance_of_a_long_code_is_what_its_mother_guarantees():
    assert [rm.layered_code(6, 3, **layer).d for layer in (
        {}, {"shortened": [0]}, {"n": 61}, {"n": 128}, {"n": 125})] == [8, 8, 5, 16, 13]


@pytest.mark.parametrize("algorithm", ["ensemble", "recursive", "reed", "ipa", "iupa", "cpa"])
@pytest.mark.parametrize("fixed_point", [None, rm.FixedPoint(3, 2)], ids=str)
def test_no_word_breaks_a_shortened_position(algorithm, fixed_point):
    """On noise, and on certain values that no word of the code has."""
    code = rm.code_for(96, 32) if algorithm == "reed" else rm.code_for(64, 32)
    decoder = rm.Decoder(code, algorithm, fixed_point=None if algorithm == "reed" else fixed_point)
    soft = np.random.default_rng(2).normal(size=(60, code.n))
    soft[40:] *= np.inf
    soft[:20] += 4.0 * code.encode(soft[20:40, :code.k] > 0) - 2
    found = decoder.decode_detailed(soft)
    assert np.array_equal(found.valid, code.is_codeword(found.codewords))
    assert np.array_equal(found.codewords[found.valid], code.encode(found.bits[found.valid]))
    assert found.valid.all() or rm.algorithm_info(algorithm)["needs_repair"]
    assert np.array_equal((found.soft > 0)[found.soft != 0], found.codewords[found.soft != 0])


@pytest.mark.parametrize("algorithm", ["ipa", "iupa", "cpa"])
def test_the_projection_decoders_run_on_the_mother(algorithm):
    code = rm.code_for(96, 48)
    bits, llr = noisy_ratios(code, 3.5, 300)
    decoder, mother = (rm.Decoder(each, algorithm) for each in (code, rm.Code(7, 3)))
    assert decoder.first_order_decodings == mother.first_order_decodings
    one_pass = rm.Decoder(code, "recursive")
    assert errors(decoder.decode(llr), bits) <= 6 < errors(one_pass.decode(llr), bits)


@pytest.mark.parametrize("size, ebn0_db", [((64, 32), 3), ((100, 30), 2), ((60, 10), 2.5)], ids=str)
def test_eight_bits_lose_nothing_under_heavy_shortening(size, ebn0_db):
    code = rm.code_for(*size)
    bits, llr = noisy_ratios(code, ebn0_db, 6000)
    exact, fixed = (errors(rm.Decoder(code, fixed_point=words).decode(llr), bits)
                    for words in (None, rm.FixedPoint(3, 5)))
    assert 20 < exact and fixed <= 1.15 * exact


@pytest.mark.parametrize("code", LONG, ids=str)
def test_erasures_certainty_and_any_scale(code):
    message = np.random.default_rng(3).integers(0, 2, code.k)
    word = 2.0 * code.encode(message) - 1
    erased, certain, known = word.copy(), word * np.inf, word * 1e9
    erased[:3] = np.nan
    certain[:3] = known[:3] = -word[:3]
    frames = np.float32([erased, certain, known, word * 3e38, word * 1e-38])
    assert (rm.Decoder(code).decode(frames) == message).all()
    assert (rm.Decoder(code, positive_bit=0).decode_soft(-frames[:4]).bits == message).all()


@pytest.mark.parametrize("code, least", list(zip(LONG, (0.7, 0.3, 0.7))), ids=str)
def test_confidence_foretells_the_errors(code, least):
    """Over a mother of 256 bits it errs towards doubt."""
    bits, llr = noisy_ratios(code, 1, 500)
    found = rm.Decoder(code).decode_soft(llr)
    assert least < errors(found.bits, bits) / (1 - found.confidence).sum() < 1.4
    if code.systematic:
        assert np.array_equal(found.message_llr, found.llr[:, :code.k])


def test_false_alarm_tells_words_from_noise():
    code = rm.code_for(96, 48)
    decoder = rm.Decoder(code)
    noise = np.random.default_rng(4).normal(size=(3000, code.n))
    assert (decoder.decode_detailed(noise).false_alarm < 0.01).sum() <= 45
    assert (decoder.decode_detailed(noisy_ratios(code, 4, 500)[1]).false_alarm < 0.01).mean() > 0.98
