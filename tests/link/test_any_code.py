# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver decodes the code that a burst's header names."""
import json
import pickle

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.link.channels.bursts import noise

OWN = rm.Code(7, 3)


def air_in(*codes):
    return np.concatenate([rm.link.PacketTransmitter(code, 2, "qpsk").modulate(b"x", number)
                           for number, code in enumerate(codes)])


def receive(samples, decoder):
    receiver = pickle.loads(pickle.dumps(rm.link.PacketReceiver(decoder, 2)))
    return receiver.push(samples) + receiver.flush(), receiver.statistics


def test_the_ensemble_decodes_every_code():
    codes = [rm.Code(m, r, (m + r) % 3 == 0) for m in range(1, 13) for r in range(m + 1)]
    packets, _ = receive(air_in(*codes, *codes[:3]), rm.Decoder(OWN, "ensemble"))
    assert [rm.Code(each.m, each.r, each.systematic) for each in packets] == codes + codes[:3]


def test_settings_carry_over_and_defaults_follow_the_code():
    air = air_in(*[rm.Code(8, 3)] * 4)
    air += noise(np.random.default_rng(1), len(air), 0.1)
    for options, members in (({"members": 3}, 3), ({}, 4096)):
        decoder = rm.Decoder(OWN, "ensemble", early_stop=False, positive_bit=0, **options)
        taken = [packet.iterations for packet in receive(air, decoder)[0]]
        # A slow processor may halve the default.
        assert taken in ([members] * 4, [members // 2] * 4)


def test_an_ensemble_shrinks_to_the_limit_on_effort():
    decoder = rm.Decoder(OWN, "ensemble", members=65536, early_stop=False)
    (packet,), _ = receive(air_in(rm.Code(6, 3)), decoder)
    assert 256 <= packet.iterations < 65536


@pytest.mark.parametrize("decoder, code", [
    (rm.Decoder(OWN, "ipa"), rm.Code(8, 4)), (rm.Decoder(OWN, "rpa"), rm.Code(12, 6)),
    (rm.Decoder(rm.Code(5, 1), "fht"), OWN)], ids=["slow", "too large", "unsuited"])
def test_a_code_that_the_decoder_cannot_take_is_skipped_and_named(decoder, code):
    packets, counts = receive(air_in(code, rm.Code(6, 1)), decoder)
    assert ([packet.sequence for packet in packets], counts.wrong_code_name) == ([1], code.name)


@pytest.mark.parametrize("flags, name", [("-m 6 -r 3", "RM(6,3)"),
                                         ("--systematic", rm.Code(7, 3, True).name)])
def test_rx_needs_no_code_but_keeps_to_one_that_is_given(run, flags, name):
    run(f"tx --in data.bin --out air.cf32 {flags}")
    status, out, _ = run("rx --in air.cf32 --json")
    assert (status, json.loads(out)["codes"]) == (0, [name])
    status, out, _ = run("rx --in air.cf32 -m 7 --json")
    assert (status, json.loads(out)["cause"]) == (1, "wrong_code")


def test_saved_soft_values_are_in_the_commonest_code(run):
    air_in(OWN, rm.Code(6, 3), rm.Code(6, 3)).tofile("air.cf32")
    _, _, err = run("rx --in air.cf32 --sps 2 --save-soft soft.npy")
    assert np.load("soft.npy").shape == (4, 64)
    assert "holds RM(6,3), and leaves out 1 burst(s)" in err
