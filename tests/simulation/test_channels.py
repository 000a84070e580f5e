# SPDX-License-Identifier: GPL-3.0-or-later
"""The frames that the simulator makes, against theory."""
import math

import numpy as np
import pytest

from gnuradio import analog, blocks, digital, gr
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.simulation import Channel, Simulator, confidence_interval
from gnuradio.reedmuller.simulation.uncoded import uncoded_error_rate

CHANNELS = [Channel("awgn", 2), Channel("awgn", 2, "qpsk"), Channel("rayleigh", 6),
            Channel("rayleigh", 6, "qpsk"), Channel("bsc", 0.03), Channel("bec", 0.2),
            *(Channel(name, 7, modulation) for name in ("awgn", "rayleigh")
              for modulation in ("8psk", "16qam", "64qam"))]
CONSTELLATIONS = {"8psk": digital.constellation_8psk(),
                  "16qam": digital.qam_constellation(16, False, "gray"),
                  "64qam": digital.qam_constellation(64, False, "gray")}


def frames(code, channel, count, first=0, seed=1):
    return Simulator(rm.Decoder(code, "recursive"), channel, seed).generate(first, count)


def symbols(code, bits):
    return 2.0 * code.encode(bits) - 1


@pytest.mark.parametrize("channel", CHANNELS[:6], ids=repr)
@pytest.mark.parametrize("m", [1, 3])
def test_a_code_of_rate_one_follows_the_closed_form(channel, m):
    decoder = rm.Decoder(rm.Code(m, m, systematic=True), "recursive")
    counts = Simulator(decoder, channel).run(0, 200_000)
    low, high = confidence_interval(counts.frame_errors, counts.frames, 0.9999)
    assert low < uncoded_error_rate(channel, 2**m) < high
    assert counts.bit_errors / 2**m / counts.frames == pytest.approx(uncoded_error_rate(channel),
                                                                     rel=0.03)


def test_the_closed_forms_give_textbook_values():
    assert uncoded_error_rate(Channel("awgn", 9.6)) == pytest.approx(1e-5, rel=0.03)
    assert uncoded_error_rate(Channel("rayleigh", 10)) == pytest.approx(0.02327, rel=1e-3)


@pytest.mark.parametrize("m, r", [(2, 1), (5, 2), (6, 3), (7, 3), (12, 2)])
@pytest.mark.parametrize("systematic", [False, True])
def test_awgn_adds_white_noise_of_the_right_power_to_the_codeword(m, r, systematic):
    code = rm.Code(m, r, systematic)
    bits, soft = frames(code, Channel("awgn", -1.5), 2**19 // code.n)
    noise = (soft - symbols(code, bits)).ravel() / math.sqrt(0.5 / (code.rate * 10**-0.15))
    margin = 4.5 / math.sqrt(noise.size)
    assert abs(noise.mean()) < margin
    assert abs(noise.std() - 1) < margin
    for lag in (1, 64, 128, 256):
        assert abs(np.mean(noise[lag:] * noise[:-lag])) < margin
        assert abs(np.mean(noise[lag:]**2 * noise[:-lag]**2) - 1) < 4 * margin


def test_messages_are_uniform_and_do_not_repeat():
    bits, _ = frames(rm.Code(6, 3), Channel("awgn", 3), 40_000)
    signs = 2.0 * bits - 1
    assert np.abs(signs.mean(axis=0)).max() < 0.025
    assert np.abs(signs.T @ signs / len(bits) - np.eye(42)).max() < 0.025
    assert len(np.unique(np.packbits(bits, axis=1), axis=0)) == len(bits)


@pytest.mark.parametrize("modulation, shared", [("bpsk", 0), ("qpsk", 1)])
def test_the_bits_of_a_symbol_share_a_fade(modulation, shared):
    _, soft = frames(rm.Code(5, 2), Channel("rayleigh", 100, modulation), 5000)
    power = np.abs(soft).ravel()
    assert power.mean() == pytest.approx(1, abs=0.02)
    assert np.corrcoef(power[0::2], power[1::2])[0, 1] == pytest.approx(shared, abs=0.02)
    assert abs(np.corrcoef(power[1:-1:2], power[2::2])[0, 1]) < 0.02


@pytest.mark.parametrize("name", ["awgn", "rayleigh"])
@pytest.mark.parametrize("modulation", CONSTELLATIONS)
def test_higher_modulations_give_true_ratios_and_the_errors_of_theory(name, modulation):
    code = rm.code_for(35, 20)
    bits, llr = frames(code, Channel(name, 4, modulation), 6000)
    wrong, doubt = llr * symbols(code, bits) < 0, (1 - np.tanh(abs(llr) / 2)) / 2
    for chosen in (doubt < 0.1, doubt >= 0.1):
        assert wrong[chosen].mean() == pytest.approx(doubt[chosen].mean(), rel=0.06)
    uncoded = Channel(name, 4 + 10 * math.log10(code.rate), modulation)
    assert wrong.mean() == pytest.approx(uncoded_error_rate(uncoded), rel=0.03)
    for size in (2, 7, 12):
        assert wrong.reshape(-1, 12)[:, :size].any(axis=1).mean() == pytest.approx(
            uncoded_error_rate(uncoded, size), rel=0.05)


@pytest.mark.parametrize("modulation, ebn0_db", [("8psk", 4), ("16qam", 5), ("64qam", 8)])
def test_a_flowgraph_of_the_stock_mapping_has_the_same_error_rate(modulation, ebn0_db):
    code, constellation, count = rm.Code(6, 3), CONSTELLATIONS[modulation], 24_000
    decoder, width = rm.Decoder(code, "ensemble"), constellation.bits_per_symbol()
    points = constellation.points()
    noise_power = np.mean(np.abs(points)**2) / (width * code.rate * 10**(ebn0_db / 10))
    top, errors, channel = gr.top_block(), rm.error_rate_bf(code.k), blocks.add_cc()
    source = blocks.head(gr.sizeof_char, count * code.k)
    top.connect(analog.random_uniform_source_b(0, 2, 1), source, rm.encoder_bb(code),
                blocks.pack_k_bits_bb(width), digital.chunks_to_symbols_bc(points), channel,
                rm.soft_demapper_cf(constellation, level=1, noise_power=noise_power),
                rm.decoder_fb(decoder), (errors, 1))
    top.connect(analog.noise_source_c(analog.GR_GAUSSIAN, noise_power**0.5, 1), (channel, 1))
    top.connect(source, (errors, 0))
    top.run()
    (point,) = rm.simulate(decoder, ebn0_db, modulation=modulation, errors=0, frames=count).points
    assert point.frame_errors > 1000
    assert abs(errors.counts().fer - point.fer) < 4 * math.sqrt(2 * point.fer / count)


def test_certain_channels_are_exact_and_an_erasure_has_no_sign():
    code = rm.Code(4, 2)
    bits, soft = frames(code, Channel("bsc", 0), 100)
    assert np.array_equal(soft, symbols(code, bits))
    assert not frames(code, Channel("bec", 1), 100)[1].view(np.uint32).any()


@pytest.mark.parametrize("channel", CHANNELS, ids=repr)
@pytest.mark.parametrize("m, r", [(1, 0), (4, 2), (7, 3)])
def test_a_frame_depends_on_its_number_alone(channel, m, r):
    code, far = rm.Code(m, r), 10**14
    bits, soft = frames(code, channel, 5000, far)
    for first, count in ((0, 1), (3, 2500), (4097, 903)):
        some_bits, some_soft = frames(code, channel, count, far + first)
        assert np.array_equal(some_bits, bits[first:first + count])
        assert np.array_equal(some_soft, soft[first:first + count])


def test_seeds_and_levels_have_their_own_frames():
    def messages(level, seed):
        return frames(rm.Code(6, 3), Channel("awgn", level), 4, seed=seed)[0].tobytes()

    assert len({messages(0.0, 1), messages(0.0, 2), messages(0.25, 1)}) == 3
    assert messages(0.0, 1) == messages(-0.0, 1)
