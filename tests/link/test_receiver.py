# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.link.channels.bursts import (
    BurstChannel, ideal_packet_loss, noise, packet_loss, resampled)

CODE = rm.Code(7, 3)
ENSEMBLE = rm.Decoder(CODE, "ensemble")
TRANSMITTER = rm.link.PacketTransmitter(CODE, amplitude=1)


def receive(samples, decoder=ENSEMBLE, sps=4):
    receiver = rm.link.PacketReceiver(decoder, sps, any_code=False)
    return receiver.push(samples) + receiver.flush(), receiver.statistics


def bursts(count):
    return [TRANSMITTER.modulate(bytes([number]) * 32, number) for number in range(count)]


def sequences(packets):
    return [packet.sequence for packet in packets]


def test_loss_is_within_half_a_decibel_of_perfect_synchronisation():
    ideal = ideal_packet_loss(ENSEMBLE, -0.7, 3000)
    assert 0.02 < ideal < 0.06
    assert packet_loss(ENSEMBLE, BurstChannel(-0.2, dc_offset=1j), 1000) < ideal


@pytest.mark.parametrize("algorithm", ["ensemble", "iupa"])
def test_98_percent_arrive_at_the_operating_point(algorithm):
    assert packet_loss(rm.Decoder(CODE, algorithm), BurstChannel(1.2, dc_offset=2), 300) <= 0.02


def test_the_channel_is_as_noisy_as_it_says():
    assert packet_loss(ENSEMBLE, BurstChannel(-2), 100) > 0.3


@pytest.mark.parametrize("channel, modulation, payload, packets", [
    (BurstChannel(4.2), "qpsk", 32, 100),
    (BurstChannel(1.5, sps=2), "bpsk", 32, 100),
    (BurstChannel(1.5, sps=5, dc_offset=3), "bpsk", 32, 100),
    (BurstChannel(2, phase_noise=0.05), "bpsk", 32, 100),
    (BurstChannel(2, frequency_offset=0.06), "bpsk", 32, 100),
    (BurstChannel(2, clock_ppm=100), "bpsk", 2047, 5),
    (BurstChannel(5, clock_ppm=100), "qpsk", 2047, 5),
    (BurstChannel(60, gap=0), "qpsk", 32, 100),
])
def test_other_channels(channel, modulation, payload, packets):
    assert packet_loss(ENSEMBLE, channel, packets, payload, modulation) <= 0.01


@pytest.mark.parametrize("decoder", [
    rm.Decoder(rm.Code(6, 3), "iupa", fixed_point=rm.FixedPoint(3, 2)),
    rm.Decoder(rm.Code(6, 3), "cpa", fixed_point=rm.FixedPoint(3, 2, gain=2)),
    rm.Decoder(rm.Code(5, 2, systematic=True), "rpa", positive_bit=0),
    rm.Decoder(rm.Code(6, 1), "fht"),
    rm.Decoder(rm.Code(7, 2), "reed"),
    rm.Decoder(rm.Code(10, 3), "recursive"),
])
def test_any_decoder(decoder):
    assert packet_loss(decoder, BurstChannel(5), 10, 12) == 0


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
@pytest.mark.parametrize("m, r, lengths", [(7, 3, [*range(18), 2047]), (1, 0, [0, 1]),
                                           (1, 1, [0, 3]), (12, 11, [0, 600])])
def test_noiseless_bursts_come_out_with_no_further_samples(m, r, lengths, modulation):
    code = rm.Code(m, r)
    transmitter = rm.link.PacketTransmitter(code, modulation=modulation)
    receiver = rm.link.PacketReceiver(rm.Decoder(code, "recursive"))
    for length in lengths:
        payload = np.random.default_rng(length).bytes(length)
        start = receiver.statistics.samples
        burst = transmitter.modulate(payload, 2**24 - 1, 127, True)
        assert len(burst) == transmitter.burst_length(length)
        (packet,) = receiver.push(burst)
        assert (packet.payload, packet.sequence, packet.stream, packet.last) == (
            payload, 2**24 - 1, 127, True)
        assert (packet.offset, packet.corrected_bits) == (start, 0)


def test_the_measurements_are_right():
    random = np.random.default_rng(1)
    samples = resampled(np.concatenate(bursts(40)), 1000.3, 0)
    samples *= np.exp(2j * np.pi * -0.011 * np.arange(len(samples)))
    packets, _ = receive(0.01 * (samples + noise(random, len(samples), 4 / 10**0.3)))
    starts = 1000 + 3800 * np.arange(40)
    assert [packet.offset for packet in packets] == pytest.approx(starts, abs=1)
    assert [packet.frequency_offset for packet in packets] == pytest.approx([-0.011] * 40, abs=2e-5)
    assert np.mean([packet.snr_db for packet in packets]) == pytest.approx(3, abs=0.15)
    # BPSK at 3 dB gets 2.29% of 640 bits wrong.
    assert np.mean([packet.corrected_bits for packet in packets]) == pytest.approx(14.6, abs=2)
    assert min(packet.iterations for packet in packets) >= 1
    assert packets[0].symbols.shape == (640,)
    assert np.mean(abs(packets[0].symbols) ** 2) == pytest.approx(1.5, abs=0.15)


@pytest.mark.parametrize("piece", [1, 777, 50000])
def test_how_the_input_is_cut_does_not_matter(piece):
    random = np.random.default_rng(piece)
    count = 2 if piece == 1 else 30
    samples = np.concatenate([BurstChannel(3, gap=700)(burst, random) for burst in bursts(count)])
    receiver = rm.link.PacketReceiver(ENSEMBLE)
    packets = [packet for first in range(0, len(samples), piece)
               for packet in receiver.push(samples[first:first + piece])]
    assert sequences(packets + receiver.flush()) == list(range(count))


@pytest.mark.parametrize("scale, offset", [(1e-9, 0), (1e9, 0), (1e-3, 1 + 1j)])
def test_any_level_with_silence_between_bursts(scale, offset):
    parts = [np.pad(burst * 100.0 ** -(i % 2), (i * 501, 0)) for i, burst in enumerate(bursts(8))]
    packets, counts = receive(np.concatenate(parts) * scale + offset)
    assert sequences(packets) == list(range(8))
    assert counts.crc_failures == counts.header_failures == counts.truncated == 0


@pytest.mark.parametrize("samples", [
    noise(np.random.default_rng(1), 3 * 10**6), np.zeros(10**5, complex), np.full(10**5, 1 - 2j),
    np.exp(0.01j * np.arange(10**5)), np.full(10**5, np.nan, complex), []])
def test_no_signal_gives_no_packet(samples):
    packets, counts = receive(samples)
    assert (packets, counts.samples) == ([], len(samples))
    assert counts.crc_failures == counts.wrong_code == counts.newer_format == 0


def test_invalid_samples_are_erasures():
    samples = np.concatenate(bursts(3)) + 5
    samples[5000:5300] = np.nan
    samples[[100, 9000, 9500]] = np.inf, 1e30j, -np.inf
    packets, counts = receive(samples)
    assert (sequences(packets), counts.invalid_samples) == ([0, 1, 2], 303)


@pytest.mark.parametrize("kept", [600, 1200, 2000])
def test_a_cut_burst_counts_as_truncated(kept):
    packets, counts = receive(np.concatenate(bursts(2))[:3800 + kept])
    assert (sequences(packets), counts.truncated, counts.crc_failures) == ([0], 1, 0)


@pytest.mark.parametrize("dropped", [100, 200, 330])
def test_dropped_samples_do_not_cost_the_next_packet(dropped):
    first, second = bursts(2)
    assert sequences(receive(np.concatenate([first[:-dropped], second]))[0]) == [0, 1]


@pytest.mark.parametrize("noise_power", [0.01, 1])
def test_a_burst_that_breaks_off_anywhere_does_not_hide_the_next(noise_power):
    first, second = bursts(2)
    samples = np.concatenate([np.r_[first[:cut], second] for cut in range(1100, 3800, 27)])
    packets, _ = receive(samples + noise(np.random.default_rng(1), len(samples), noise_power))
    assert sequences(packets).count(1) >= 99


def test_another_code_is_named():
    burst = rm.link.PacketTransmitter(rm.Code(7, 3, systematic=True)).modulate(b"x")
    packets, counts = receive(burst)
    assert (packets, counts.wrong_code, counts.wrong_code_name) == ([], 1, "systematic RM(7,3)")


def test_the_lowest_rate_works_up_to_its_limit():
    code = rm.Code(12, 0)
    transmitter = rm.link.PacketTransmitter(code, 2, "qpsk")
    assert transmitter.max_payload == 24
    (packet,), _ = receive(transmitter.modulate(b"x" * 24), rm.Decoder(code, "recursive"), 2)
    assert packet.payload == b"x" * 24
    with pytest.raises(ValueError, match=r"at most 24 bytes with RM\(12,0\), not 25"):
        transmitter.modulate(bytes(25))


@pytest.mark.parametrize("call, cause", [
    # A terabyte that takes no memory, unless it is copied.
    (lambda: TRANSMITTER.modulate(np.broadcast_to(np.uint8(0), 2**40)), "at most 2047 bytes"),
    (lambda: TRANSMITTER.modulate(bytes(2048)), "at most 2047 bytes"),
    (lambda: TRANSMITTER.modulate(np.zeros(3)), "must be bytes"),
    (lambda: TRANSMITTER.modulate(b"", 2**24), "sequence must be"),
    (lambda: TRANSMITTER.modulate(b"", stream=128), "stream must be"),
    (lambda: TRANSMITTER.modulate([1, 256]), "item 1 is 256"),
    (lambda: TRANSMITTER.modulate("text"), "payload must be"),
    (lambda: rm.link.PacketTransmitter(rm.Code(7, 3, order="komm")), "only 'paper', not .* komm"),
    (lambda: rm.link.PacketReceiver(rm.Decoder(rm.Code(7, 3, order="octave"))), "only 'paper'"),
    (lambda: rm.link.burst_transmitter(rm.Code(7, 3, order="sionna")), "only 'paper'"),
    (lambda: rm.link.PacketReceiver(ENSEMBLE, search=5000), "cycles per sample"),
    (lambda: rm.link.PacketReceiver(ENSEMBLE, real_time=True), "needs the radio's sample_rate"),
    (lambda: rm.link.PacketReceiver(ENSEMBLE, spur_threshold=np.nan), "spur_threshold"),
    (lambda: rm.link.PacketReceiver(ENSEMBLE, echo_span=33), "from 0 to 32"),
    (lambda: rm.link.PacketReceiver(ENSEMBLE).statistics.diagnosis(0), "sample_rate"),
    (lambda: rm.link.burst_receiver(ENSEMBLE, sample_rate=1e6, search=6e5), "half the sample_rate"),
    (lambda: rm.link.burst_receiver(ENSEMBLE, real_time=True), "needs the radio's sample_rate"),
    (lambda: rm.link.PacketTransmitter(CODE, sps=1), "from 2 to 32"),
    (lambda: rm.link.PacketReceiver(ENSEMBLE, sps=33), "from 2 to 32"),
    (lambda: rm.link.PacketTransmitter(CODE, modulation="8psk"), "bpsk or qpsk"),
    (lambda: rm.link.PacketTransmitter(CODE, amplitude=np.nan), "amplitude"),
    (lambda: rm.link.PacketReceiver(ENSEMBLE).push(np.zeros(9)), "complex"),
    (lambda: rm.link.burst_transmitter(CODE, gap=-1), "gap must be"),
    (lambda: rm.link.burst_receiver(ENSEMBLE, sample_rate=0), "sample_rate"),
    (lambda: rm.link.burst_receiver(ENSEMBLE).set_decoder(rm.Decoder(rm.Code(6, 3))),
     "keeps its code"),
])
def test_refusals(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
