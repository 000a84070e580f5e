# SPDX-License-Identifier: GPL-3.0-or-later
"""The AWGN channel, the soft demapper and the error-rate block."""
import math

import copy
import pickle

import numpy as np
import pytest
from flowgraphs import finish, in_chunks, run_stream, stream_sink, stream_source, symbols, tags_of
from gnuradio import blocks, digital, gr
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_frames

CODE = rm.Code(6, 3)
CONSTELLATIONS = [digital.constellation_bpsk, digital.constellation_qpsk]


def modulator(constellation):
    return [blocks.pack_k_bits_bb(constellation.bits_per_symbol()),
            digital.chunks_to_symbols_bc(constellation.points())]


def compare(block, sent, received, outputs=2, chunk=None):
    top, sinks = gr.top_block(), [stream_sink(np.float32) for _ in range(outputs)]
    top.connect(stream_source(sent), in_chunks(sent, chunk), (block, 0))
    top.connect(stream_source(received), (block, 1))
    for port, sink in enumerate(sinks):
        top.connect((block, port), sink)
    top.start()
    finish(top)
    return [sink.data() for sink in sinks]


@pytest.mark.parametrize("make, dtype", [(rm.awgn_ff, np.float32), (rm.awgn_cc, np.complex64)])
def test_noise_has_the_power_of_its_ebn0(make, dtype):
    block = make(CODE, 0, bits_per_symbol=2, symbol_energy=4)
    block.set_ebn0_db(3)
    variance = 4 / (2 * CODE.rate) / 10**0.3 / 2
    noise = np.array(run_stream(np.ones(50000, dtype), block, dtype=dtype).data(), dtype) - 1
    assert (block.ebn0_db(), block.sigma()) == (3, pytest.approx(math.sqrt(variance)))
    for part in (noise.real, noise.imag)[:noise.itemsize // 4]:
        assert abs(part.mean()) < 0.02 and part.var() == pytest.approx(variance, rel=0.02)
    assert abs(np.mean(noise.real * noise.imag)) < 0.02


def test_noise_depends_on_the_seed_and_not_on_buffers():
    def noise(seed, room):
        block = rm.awgn_cc(None, 0, seed=seed)
        block.set_max_noutput_items(room)
        return run_stream(np.zeros(999, np.complex64), block, dtype=np.complex64).data()

    assert noise(1, 7) == noise(1, 999) != noise(2, 999)


def test_infinite_ebn0_adds_no_noise():
    sink = run_stream(np.ones(9, np.float32), rm.awgn_ff(CODE, math.inf), dtype=np.float32)
    assert sink.data() == [1] * 9


@pytest.mark.parametrize("make", CONSTELLATIONS)
def test_uncoded_errors_match_theory(make):
    constellation = make()
    per_symbol, energy = constellation.bits_per_symbol(), abs(constellation.points()[0])**2
    bits = np.random.default_rng(1).integers(0, 2, 200000, dtype=np.uint8)
    sink = run_stream(bits, *modulator(constellation), rm.awgn_cc(None, 2, per_symbol, energy),
                      rm.soft_demapper_cf(per_symbol), digital.binary_slicer_fb())
    assert np.mean(sink.data() != bits) == pytest.approx(math.erfc(10**0.1) / 2, rel=0.04)


@pytest.mark.parametrize("make", CONSTELLATIONS)
def test_demapper_is_proportional_to_the_exact_llr(make):
    constellation = make()
    per_symbol, points = constellation.bits_per_symbol(), np.array(constellation.points())
    received = np.random.default_rng(1).normal(0, 3, 400).astype(np.float32).view(np.complex64)
    likelihood = -np.abs(received[:, None] - points / abs(points[0]))**2
    labels = np.arange(len(points))
    llr = np.stack([np.logaddexp.reduce(likelihood[:, labels >> bit & 1 == 1], axis=1)
                    - np.logaddexp.reduce(likelihood[:, labels >> bit & 1 == 0], axis=1)
                    for bit in reversed(range(per_symbol))], axis=1)
    block = rm.soft_demapper_cf(per_symbol)
    block.set_gain(4 / per_symbol)
    sink = run_stream(received, block, dtype=np.float32, tags=[(7, "at", 7)])
    assert sink.data() == pytest.approx(llr.ravel(), abs=1e-3)
    assert tags_of(sink) == [(7 * per_symbol, "at", 7)]


@pytest.mark.parametrize("make", CONSTELLATIONS)
@pytest.mark.parametrize("stock", [True, False])
def test_demappers_feed_the_decoder_with_no_sign_change(make, stock):
    constellation = make()
    demapper = (digital.constellation_soft_decoder_cf(constellation.base()) if stock
                else rm.soft_demapper_cf(constellation.bits_per_symbol()))
    bits, _ = noisy_frames(CODE, 3, 10)
    sink = run_stream(bits, rm.encoder_bb(CODE), *modulator(constellation), demapper,
                      rm.decoder_fb(rm.Decoder(CODE)))
    assert sink.data() == bits.ravel().tolist()


def test_a_huge_symbol_keeps_its_sign():
    received = (symbols([0, 1]) * 1e30).astype(np.complex64)
    sink = run_stream(received, rm.soft_demapper_cf(), dtype=np.float32)
    assert sink.data() == received.real.tolist()


@pytest.mark.parametrize("window, chunk", [(0, None), (0, 1), (10, 13)])
def test_error_rates(window, chunk):
    random = np.random.default_rng(1)
    sent = random.integers(0, 2, (200, 9), dtype=np.uint8)
    wrong = random.random(sent.shape) < 0.05
    block = rm.error_rate_bf(9, window)
    fer, ber = compare(block, sent, sent ^ wrong, chunk=chunk)
    covered = [wrong[max(0, end - window) if window else 0:end] for end in range(1, 201)]
    assert fer == pytest.approx([part.any(axis=1).mean() for part in covered])
    assert ber == pytest.approx([part.mean() for part in covered])
    counts = block.counts()
    assert (counts.frames, counts.bits, counts.bit_errors) == (200, 1800, wrong.sum())
    assert (counts.fer, counts.ber) == (wrong.any(axis=1).mean(), wrong.mean())
    block.reset()
    assert (block.counts().frames, block.counts().fer) == (0, 0)


def test_with_no_outputs_a_partial_frame_ends_the_run_and_totals_print(capfd):
    received = np.array([0, 0, 0, 0, 1, 1, 0, 0, 1], np.uint8)
    compare(rm.error_rate_bf(4, label="link {0}"), np.zeros(11, np.uint8), received, outputs=0)
    assert capfd.readouterr().out == "link {0}: 1 of 2 frames wrong, FER 0.5, BER 0.25\n"


@pytest.mark.parametrize("make, cause", [
    (lambda: rm.awgn_ff(CODE, math.nan), "ebn0_db"),
    (lambda: rm.awgn_ff(CODE, 3).set_ebn0_db(-math.inf), "ebn0_db"),
    (lambda: rm.awgn_cc(CODE, 3, bits_per_symbol=0), "bits_per_symbol"),
    (lambda: rm.awgn_cc(CODE, 3, symbol_energy=0), "symbol_energy"),
    (lambda: rm.soft_demapper_cf(3), "QPSK"),
    (lambda: rm.soft_demapper_cf(1, 0), "gain"),
    (lambda: rm.error_rate_bf(0), "frame_bits"),
    (lambda: rm.error_rate_bf(8, -1), "window"),
])
def test_bad_settings_are_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


def test_totals_can_be_copied_and_pickled():
    encoder, errors = rm.encoder_bb(rm.Code(3, 1)), rm.error_rate_bf(4)
    run_stream(np.ones(9, np.uint8), encoder)
    top = gr.top_block()
    for port in range(2):
        top.connect(blocks.vector_source_b([0, 0, 0, port] * 3), (errors, port))
    top.run()
    for totals, fresh in ((encoder.counters(), rm.encoder_bb(rm.Code(3, 1)).counters()),
                          (errors.counts(), rm.error_rate_bf(4).counts())):
        copies = [copy.copy(totals), copy.deepcopy(totals),
                  *(pickle.loads(pickle.dumps(totals, protocol)) for protocol in (0, 5))]
        assert [(each == totals, each == fresh, repr(each)) for each in copies] == [
            (True, False, repr(totals))] * 4
