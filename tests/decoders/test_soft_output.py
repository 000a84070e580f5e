"""decode_soft(), against sums over all codewords and against the errors that it foretells."""
import pickle

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_ratios
from support import all_messages

EXACT = [rm.Code(1, 0), rm.Code(4, 0), rm.Code(1, 1), rm.Code(5, 1), rm.Code(4, 1, True),
         rm.Code(4, 1, order="komm"), rm.Code(3, 2), rm.Code(3, 2, True), rm.Code(3, 3),
         *(rm.Code(3, r, order=order) for r in (2, 3) for order in rm.message_orders()[1:]),
         *map(rm.standard_code, rm.standard_codes()), rm.standard_code("nr", 6, 75),
         rm.standard_code("umts-tfci", 1), rm.standard_code("lte-20", 8, 13)]


def posteriors(code, llr):
    """The best message and its probability, and the ratios of code and message bits."""
    messages = all_messages(code)
    words = code.encode(messages)
    logs = llr.astype(float) @ words.T
    logs -= logs.max(axis=1, keepdims=True)

    def ratios(table):
        total = np.logaddexp.reduce
        return np.transpose([total(logs[:, bit == 1], 1, initial=-np.inf) -
                             total(logs[:, bit == 0], 1, initial=-np.inf) for bit in table.T])

    return (messages[logs.argmax(axis=1)], 1 / np.exp(logs).sum(axis=1), ratios(words),
            ratios(messages))


def same(a, b):
    return all(np.array_equal(getattr(a, name), getattr(b, name))
               for name in ("bits", "llr", "message_llr", "confidence"))


@pytest.mark.parametrize("code", EXACT, ids=lambda code: code.full_name)
def test_exact_at_any_strength(code):
    llr = noisy_ratios(code, 0, 18)[1] * np.float32([1e-3, 1, 1, 1, 30, 1e4] * 3)[:, None]
    bits, confidence, code_llr, message_llr = posteriors(code, llr)
    for sign, positive_bit in ((1, 1), (-1, 0)):
        found = rm.Decoder(code, positive_bit=positive_bit).decode_soft(sign * llr)
        assert np.array_equal(found.bits, bits)
        np.testing.assert_allclose(found.confidence, confidence, rtol=1e-8)
        np.testing.assert_allclose(sign * found.llr, code_llr, rtol=1e-6, atol=1e-9)
        np.testing.assert_allclose(sign * found.message_llr, message_llr, rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("systematic", [False, True])
def test_the_ensembles_brier_score_is_near_the_exact_one(systematic):
    code = rm.Code(5, 2, systematic)
    bits, llr = noisy_ratios(code, 1.5, 600)
    estimate = rm.Decoder(code, "ensemble").decode_soft(llr)
    # As a layer, the same words get the exact decoder.
    exact = rm.Decoder(rm.layered_code(5, 2)).decode_soft(llr)

    def brier(ratios, sent):
        return np.mean((0.5 + 0.5 * np.tanh(ratios / 2) - sent)**2)

    words = code.encode(bits)
    assert brier(estimate.llr, words) < 1.05 * brier(exact.llr, words) < 0.1 * brier(0 * llr, words)
    if systematic:
        shown = [z for z in range(code.n) if z.bit_count() <= code.r]
        assert np.array_equal(estimate.message_llr, estimate.llr[:, shown])
    else:
        assert brier(estimate.message_llr, bits) < 1.05 * brier(exact.message_llr, bits)


@pytest.mark.parametrize("code, ebn0_db", [(rm.Code(6, 3), 2.5), (rm.Code(7, 3), 1.5)], ids=str)
def test_the_ensemble_foretells_its_errors(code, ebn0_db):
    bits, llr = noisy_ratios(code, ebn0_db, 30000)
    decoder = rm.Decoder(code, "ensemble")
    found = decoder.decode_soft(llr)
    wrong, doubt = (found.bits != bits).any(axis=1), 1 - found.confidence
    assert 0.01 < wrong.mean() <= (decoder.decode(llr) != bits).any(axis=1).mean() < 0.1
    for low in (1e-3, 1e-2, 1e-1):
        decade = (doubt >= low) & (doubt <= 10 * low)
        assert 0.5 < wrong[decade].sum() / doubt[decade].sum() < 2, low


@pytest.mark.parametrize("code, ebn0_db, members, frames", [
    (rm.Code(8, 4), 1.75, 8, 6000), (rm.Code(8, 5), 3.0, 1, 4000), (rm.Code(9, 3), 1.25, 8, 1500),
    (rm.Code(9, 4), 2.0, 16, 1000), (rm.Code(10, 4), 2.5, 8, 800)], ids=str)
def test_an_ensemble_that_is_too_small_for_its_code_errs_towards_doubt(code, ebn0_db, members,
                                                                       frames):
    bits, llr = noisy_ratios(code, ebn0_db, frames)
    found = rm.Decoder(code, "ensemble", members=members).decode_soft(llr)
    wrong, doubt = (found.bits != bits).any(axis=1), 1 - found.confidence
    assert 0.05 < wrong.mean() < 0.5
    decades = np.digitize(doubt, [1e-4, 1e-3, 1e-2, 1e-1])
    real, foretold = np.bincount(decades, wrong), np.bincount(decades, doubt)
    assert (real <= 2 * foretold + 3 * np.sqrt(2 * foretold)).all()
    # Doubting everything would pass that too.
    assert foretold.sum() < 2 * real.sum() and (doubt < 0.01).mean() > 0.2


def test_a_word_that_held_through_its_climbs_is_trusted_as_it_deserves():
    code = rm.Code(9, 5)
    bits, llr = noisy_ratios(code, 2.4, 800)
    found = rm.Decoder(code, "ensemble", members=8192).decode_soft(llr)
    wrong, doubt = (found.bits != bits).any(axis=1), 1 - found.confidence
    assert 0.4 < wrong.sum() / doubt.sum() < 1.3
    assert wrong[doubt < 0.1].sum() <= 2 * doubt[doubt < 0.1].sum()


@pytest.mark.parametrize("code", [rm.Code(6, 3), rm.Code(8, 2), rm.Code(9, 3)], ids=str)
def test_a_word_that_is_absent_or_out_of_reach_gets_no_trust(code):
    decoder = rm.Decoder(code, "ensemble", members=16)
    assert np.median(decoder.decode_soft(noisy_ratios(code, -6, 40)[1]).confidence) < 0.1
    assert decoder.decode_soft(noisy_ratios(code, 8, 40)[1]).confidence.min() > 0.99


def test_values_too_weak_for_the_code_to_help_come_back_as_they_were():
    llr = noisy_ratios(rm.Code(6, 3), -12, 50)[1]
    found = rm.Decoder(rm.Code(6, 3), "ensemble").decode_soft(llr)
    assert np.abs(found.llr - llr).max() < 0.01 and found.confidence.max() < 1e-4


@pytest.mark.parametrize("code", [rm.Code(5, 2), rm.Code(7, 2), rm.standard_code("nr")], ids=str)
def test_a_frame_does_not_depend_on_its_batch_threads_or_back_end(code):
    name = "fht" if code.layer else "ensemble"
    llr = noisy_ratios(code, 1, 300)[1]
    whole = rm.Decoder(code, name).decode_soft(llr)
    assert same(whole, rm.Decoder(code, name, threads=2).decode_soft(llr))
    assert same(whole, pickle.loads(pickle.dumps(whole)))
    for backend in rm.backends():
        part = rm.Decoder(code, name, backend=backend).decode_soft(llr[5:8].ravel())
        assert np.array_equal(part.bits, whole.bits[5:8].ravel())
        np.testing.assert_allclose(part.llr, whole.llr[5:8].ravel(), rtol=1e-4, atol=1e-4)


@pytest.mark.parametrize("code", [rm.Code(6, 3), rm.Code(5, 1), rm.Code(4, 3),
                                  rm.standard_code("tetra-aach")], ids=str)
def test_erasures_certainty_and_extreme_values(code):
    decoder = rm.Decoder(code, "fht" if code.layer else "ensemble")
    bits, llr = noisy_ratios(code, 9, 1)
    word = 2.0 * code.encode(bits[0]) - 1
    erased, pinned, contradictory = llr[0].copy(), llr[0].copy(), word * np.inf
    erased[0], pinned[0], contradictory[0] = np.nan, word[0] * np.inf, -contradictory[0]
    found = decoder.decode_soft([erased, pinned, word * np.inf, word * 1e300, word * 1e-300,
                                 0 * word, contradictory])
    assert not np.isnan(found.llr).any() and not np.isnan(found.message_llr).any()
    assert (found.bits[:4] == bits).all() and (np.sign(found.llr[:4]) == word).all()
    assert found.llr[1, 0] == pinned[0] and (found.confidence[:4] > 0.99).all()
    assert (found.confidence[4:6] < 0.02).all() and 0 <= found.confidence[6] <= 1
    assert np.abs(found.llr[4:6]).max() < 0.1


def test_empty_input_gives_empty_results():
    found = rm.Decoder(rm.Code(5, 2), "ensemble").decode_soft(np.empty((0, 32)))
    assert (found.llr.shape, found.message_llr.shape, found.confidence.shape) == (
        (0, 32), (0, 16), (0,))


@pytest.mark.parametrize("code, name, options, cause", [
    *((rm.Code(5, 2), name, {}, "use ensemble") for name in ("iupa", "cpa", "recursive", "reed")),
    (rm.Code(5, 1), "reed", {}, "reed gives no likelihoods"),
    (rm.Code(5, 2), "ensemble", {"fixed_point": rm.FixedPoint()}, "leave out fixed_point"),
])
def test_a_decoder_that_cannot_give_it_says_so(code, name, options, cause):
    decoder = rm.Decoder(code, name, **options)
    assert not decoder.gives_posteriors
    with pytest.raises(ValueError, match=cause):
        decoder.decode_soft(np.ones(code.n))
