# SPDX-License-Identifier: GPL-3.0-or-later
"""A long burst that breaks off does not hold up the burst receiver."""
import copy

import numpy as np
import pytest
from gnuradio import reedmuller as rm

CODE = rm.Code(7, 3)
TRANSMITTER = rm.link.PacketTransmitter(CODE)
LONG = np.random.default_rng(1).bytes(1400)
SPS, PIECE = 4, 1000


def heard(receiver, samples, sigma=0.2):
    """Each packet's payload, and the samples that had been given when it came."""
    noisy = samples + np.random.default_rng(2).normal(0, sigma, (len(samples), 2)) @ [1, 1j]
    return [(packet.payload, start + PIECE) for start in range(0, noisy.size, PIECE)
            for packet in receiver.push(noisy[start:start + PIECE])]


def new_receiver():
    return rm.link.PacketReceiver(rm.Decoder(CODE, "auto"))


@pytest.mark.parametrize("gap, offset, cuts, sigma", [
    (0, 0, 1, 0.6), (2000, 0.06, 1, 0.2), (300, -0.2, 1, 0.4), (0, 0, 3, 0.2)])
def test_the_next_packets_come_soon_and_once(gap, offset, cuts, sigma):
    broken = np.tile(np.r_[TRANSMITTER.modulate(LONG, 0)[:8001], np.zeros(gap)], cuts)
    short = [TRANSMITTER.modulate(payload, 1) for payload in (b"one", b"two")]
    short = np.concatenate(short) * np.exp(2j * np.pi * offset * np.arange(2 * short[0].size))
    packets = heard(new_receiver(), np.r_[broken, short, np.zeros(150_000)], sigma)
    assert [payload for payload, _ in packets] == [b"one", b"two"]
    assert packets[1][1] < broken.size + short.size + 1500 * SPS


def test_a_long_burst_outlives_a_short_one_that_strikes_it():
    air, short = np.pad(TRANSMITTER.modulate(LONG, 0), 4000), TRANSMITTER.modulate(b"short", 1)
    air[20_000:20_000 + short.size] += 1.2j * short
    assert [payload for payload, _ in heard(new_receiver(), air, 0.05)] == [b"short", LONG]


def test_a_copy_of_the_receiver_does_not_deliver_such_a_packet_again():
    receiver = new_receiver()
    air = np.r_[TRANSMITTER.modulate(LONG, 0)[:8000], TRANSMITTER.modulate(b"one", 1)]
    assert len(heard(receiver, np.pad(air, (0, 8000)))) == 1
    assert heard(copy.copy(receiver), np.zeros(100_000)) == []
