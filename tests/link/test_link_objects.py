# SPDX-License-Identifier: GPL-3.0-or-later
"""The link's plain classes keep Python's habits."""
import array
import collections
import copy
import pickle

import numpy as np
import pytest
from gnuradio import reedmuller as rm

CODE = rm.Code(6, 2, systematic=True)
TRANSMITTER = rm.link.PacketTransmitter(CODE, 3, "qpsk", 0.25, weak_signal=True)
BURSTS = np.concatenate([TRANSMITTER.modulate(b"\xff\x00ab", i, 9, True) for i in range(3)])

copiers = pytest.mark.parametrize("copier", [
    copy.copy, copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing, 0)),
    lambda thing: pickle.loads(pickle.dumps(thing))])


def new_receiver(**options):
    return rm.link.PacketReceiver(rm.Decoder(CODE, "recursive"), 3, weak_signal=True, **options)


def attributes(thing):
    return {name: value for name in dir(thing)
            if not name.startswith("_") and not callable(value := getattr(thing, name))}


@copiers
def test_results_and_transmitters_are_copied_whole(copier):
    receiver = new_receiver()
    packet = receiver.push(BURSTS)[1]
    for thing in (packet, receiver.statistics, TRANSMITTER):
        np.testing.assert_equal(attributes(copier(thing)), attributes(thing))
    assert copier(packet).payload == b"\xff\x00ab"
    np.testing.assert_array_equal(copier(TRANSMITTER).modulate(b"x"), TRANSMITTER.modulate(b"x"))


@copiers
@pytest.mark.parametrize("cut", [0, 900, 2500, 3500, 5000])
def test_a_receivers_copy_goes_on_from_inside_a_burst(copier, cut):
    original = new_receiver()
    early = original.push(BURSTS[:cut])
    for receiver in (copier(original), original):
        packets = early + receiver.push(BURSTS[cut:])
        assert [packet.offset for packet in packets] == [len(BURSTS) // 3 * i for i in range(3)]
        assert (receiver.statistics.samples, receiver.statistics.packets) == (len(BURSTS), 3)


@copiers
def test_a_receivers_copy_keeps_its_options(copier):
    far = BURSTS * np.exp(2j * np.pi * 0.1 * np.arange(len(BURSTS)))
    assert [len(copier(new_receiver(search=search)).push(far)) for search in (0.05, 0.15)] == [0, 3]


@pytest.mark.parametrize("payload", [b"", b"\x01\xff"])
@pytest.mark.parametrize("container", [list, tuple, bytearray, memoryview, collections.deque,
                                       lambda data: array.array("B", data)])
def test_a_payload_may_be_any_container(container, payload):
    np.testing.assert_array_equal(TRANSMITTER.modulate(container(payload)),
                                  TRANSMITTER.modulate(payload))


@pytest.mark.parametrize("container", [list, tuple, collections.deque])
def test_samples_may_be_any_container(container):
    assert len(new_receiver().push(container(BURSTS.tolist()))) == 3
