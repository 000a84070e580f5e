# SPDX-License-Identifier: GPL-3.0-or-later
"""The deframer, with no flowgraph."""
import pickle

import numpy as np
import pytest
from flowgraphs import symbols
from gnuradio import reedmuller as rm

CODE = rm.Code(7, 3)
DECODER = rm.Decoder(CODE, "ensemble")
FRAMER = rm.Framer(CODE)
BODY_START = 256
RM63 = rm.Code(6, 3)


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def stream(rng, payloads, framer=FRAMER, sigma=0.0):
    """Frames with random bits between them, and where each starts."""
    parts = []
    for payload in payloads:
        parts += [rng.integers(0, 2, rng.integers(0, 99)), framer.frame(payload)]
    soft = symbols(np.concatenate(parts))
    return (soft + sigma * rng.standard_normal(soft.size, np.float32),
            np.cumsum([part.size for part in parts])[::2].tolist())


def received(soft, decoder=DECODER, bits_per_symbol=1):
    return [packet.payload for packet in rm.Deframer(decoder, bits_per_symbol).push(soft)]


def outcomes(deframer):
    counters = deframer.counters()
    assert counters.syncs == counters.bad_headers + counters.bad_crcs + counters.packets
    return counters.bad_headers, counters.bad_crcs, counters.packets


@pytest.mark.parametrize("decoder", [
    *(rm.Decoder(RM63, name) for name in ("ipa", "iupa", "cpa", "ensemble", "recursive", "reed")),
    rm.Decoder(RM63, "ipa", fixed_point=rm.FixedPoint(3, 2)), rm.preset("cpa-6-3-p21"),
    rm.Decoder(RM63, positive_bit=0), rm.Decoder(rm.Code(6, 2, order="komm")),
    *(rm.Decoder(code, "auto") for code in (
        rm.Code(1, 0), rm.Code(3, 3), rm.Code(9, 1), rm.Code(5, 2, systematic=True),
        rm.standard_code("dvbs2-pls"), rm.standard_code("nr", 11, 45),
        rm.code_for(75, 33), rm.code_for(200, 100), rm.code_for(9, 8),
        rm.layered_code(3, 1, positions=range(1, 8))))], ids=str)
def test_any_code_and_decoder_returns_each_length_exactly(decoder, rng):
    payloads = [rng.bytes(length) for length in (0, 1, 2, 7, 32, 33, 200)]
    soft, starts = stream(rng, payloads, rm.Framer(decoder.code), 0.2)
    deframer = rm.Deframer(decoder)
    assert [(packet.payload, packet.offset, packet.corrected_bits, packet.inverted)
            for packet in deframer.push(soft)] == [
        (payload, start, 0, False) for payload, start in zip(payloads, starts)]
    assert outcomes(deframer) == (0, 0, len(payloads))


@pytest.mark.parametrize("code", [CODE, rm.Code(12, 0)], ids=str)
def test_the_longest_payload_comes_back(code, rng):
    framer = rm.Framer(code)
    payload = rng.bytes(framer.max_payload)
    assert received(symbols(framer.frame(payload)), rm.Decoder(code, "auto")) == [payload]


@pytest.mark.parametrize("convert", [
    lambda x: x * np.float32(1e-36), lambda x: x * np.float32(1e37), lambda x: -x, np.sign,
    lambda x: x.astype(float) * 1e-200, lambda x: x.astype(float) * 1e200,
    lambda x: (20 * x).astype(np.int8), lambda x: x.tolist(), lambda x: x * np.inf])
def test_values_of_any_scale_and_type_serve(convert, rng):
    assert received(convert(stream(rng, [b"one", b"two"], sigma=0.45)[0])) == [b"one", b"two"]


@pytest.mark.parametrize("junk", [0, np.nan, np.inf, -3e38, 1e-44])
def test_anything_may_lie_between_frames(junk):
    frame, gap = symbols(FRAMER.frame(b"hello")), np.full(301, junk, np.float32)
    assert received(np.r_[gap, frame, gap, 1e-6 * frame, 1e6 * frame, gap]) == [b"hello"] * 3


def test_erasures_are_filled_in_and_only_wrong_signs_count_as_corrected():
    soft = symbols(FRAMER.frame(bytes(32)))
    soft[::10], soft[1::10] = np.nan, 0
    soft[[3, 135, 302, 403, 504]] *= -1
    (packet,) = rm.Deframer(DECODER).push(soft)
    assert (packet.payload, packet.corrected_bits) == (bytes(32), 3)
    assert repr(pickle.loads(pickle.dumps(packet))) == repr(packet)


@pytest.mark.parametrize("turns", range(4))
@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("lead", [0, 1])
def test_every_lock_of_qpsk_is_resolved(turns, mirrored, lead, rng):
    payloads = [rng.bytes(20) for _ in range(5)]
    points = symbols(np.concatenate([FRAMER.frame(each) for each in payloads])).view(np.complex64)
    points = (points.conj() if mirrored else points) * np.complex64(1j**turns)
    soft = np.r_[np.ones(lead), points.view(np.float32)]
    deframer = rm.Deframer(DECODER, bits_per_symbol=2)
    packets = deframer.push(soft + 0.5 * rng.standard_normal(soft.size))
    assert [(packet.payload, packet.swapped) for packet in packets] == [
        (payload, turns % 2 == 1) for payload in payloads]
    assert outcomes(deframer) == (0, 0, 5)


@pytest.mark.parametrize("code", [CODE, rm.Code(8, 1)], ids=str)
def test_a_clean_qpsk_frame_is_not_found_again_one_value_off(code, rng):
    payloads = [rng.bytes(length) for length in range(40)]
    deframer = rm.Deframer(rm.Decoder(code, "auto"), bits_per_symbol=2)
    packets = deframer.push(stream(rng, payloads, rm.Framer(code))[0]) + deframer.flush()
    assert [packet.payload for packet in packets] == payloads
    # A million scrambled bits hold about one sync word by chance.
    assert outcomes(deframer)[0] <= 2 and outcomes(deframer)[1:] == (0, 40)


@pytest.mark.parametrize("bits_per_symbol", [1, 2])
def test_pieces_of_any_size_give_the_same_as_soon_as_a_frame_ends(bits_per_symbol, rng):
    soft, _ = stream(rng, [rng.bytes(rng.integers(60)) for _ in range(60)], sigma=0.86)
    whole, pieces = (rm.Deframer(DECODER, bits_per_symbol) for _ in range(2))
    expected = whole.push(soft)
    assert 10 < len(expected) < 60
    ends = [packet.offset + FRAMER.frame_length(len(packet.payload)) for packet in expected]
    cuts = np.sort(np.r_[0, rng.integers(0, soft.size, 500), ends, np.subtract(ends, 1), soft.size])
    assert [(repr(packet), end) for start, end in zip(cuts, cuts[1:])
            for packet in pieces.push(soft[start:end])] == list(zip(map(repr, expected), ends))
    assert pieces.counters() == whole.counters()


@pytest.mark.parametrize("kept", [100, 128, 200, BODY_START, 700])
@pytest.mark.parametrize("repeats", [1, 9])
def test_false_starts_neither_hide_nor_delay_the_frame_that_follows(kept, repeats):
    false = 100 * symbols(FRAMER.frame(bytes(4000))[:kept])
    deframer = rm.Deframer(DECODER)
    packets = deframer.push(np.r_[np.tile(false, repeats), symbols(FRAMER.frame(b"true"))])
    assert [packet.payload for packet in packets] == [b"true"]
    assert deframer.flush() == []
    if kept >= BODY_START:
        assert outcomes(deframer) == (0, repeats, 1)


def test_a_false_start_inside_a_frame_does_not_end_it(rng):
    payload = rng.bytes(1000)
    soft = symbols(FRAMER.frame(payload))
    soft[5000:5000 + BODY_START] = soft[:BODY_START]
    assert received(soft) == [payload]


def test_flush_decodes_a_frame_that_lacks_its_end_and_starts_afresh():
    frame, deframer = symbols(FRAMER.frame(bytes(32))), rm.Deframer(DECODER)
    assert deframer.push(frame[:-26]) == []
    assert [packet.payload for packet in deframer.flush()] == [bytes(32)]
    assert deframer.push(frame[:200]) + deframer.flush() + deframer.push(frame[200:]) == []
    assert deframer.push(frame)[0].offset == 2 * frame.size - 26
    assert outcomes(deframer) == (1, 0, 2)


@pytest.mark.parametrize("filling", [0, 1, -1])
def test_a_missing_body_gives_no_payload(filling):
    deframer = rm.Deframer(DECODER)
    for length in range(9):
        soft = symbols(FRAMER.frame(b"x" * length))
        soft[BODY_START:] = filling
        deframer.push(soft)
    assert outcomes(deframer) == (0, 9, 0)


@pytest.mark.parametrize("bits_per_symbol", [1, 2])
def test_noise_and_random_bits_give_few_syncs_and_no_packet(bits_per_symbol, rng):
    deframer = rm.Deframer(DECODER, bits_per_symbol)
    for _ in range(100):
        deframer.push(rng.standard_normal(10**6, np.float32) if bits_per_symbol == 1
                      else symbols(rng.integers(0, 2, 10**6, np.uint8)))
    deframer.flush()
    bad_headers, bad_crcs, packets = outcomes(deframer)
    assert bad_headers < 200 and bad_crcs == packets == 0


@pytest.mark.parametrize("code, esn0_db", [
    (CODE, -1.0), (rm.Code(7, 2), -4.0), (rm.Code(8, 1), -11.0), (rm.Code(6, 0), -11.0)], ids=str)
def test_frames_are_lost_to_their_body_and_hardly_ever_to_sync_or_header(code, esn0_db, rng):
    payloads = [rng.bytes(16) for _ in range(300)]
    soft, _ = stream(rng, payloads, rm.Framer(code), np.sqrt(0.5 / 10**(esn0_db / 10)))
    deframer = rm.Deframer(rm.Decoder(code, "auto"))
    assert {packet.payload for packet in deframer.push(soft)} <= set(payloads)
    _, bad_crcs, packets = outcomes(deframer)
    assert packets > 200 and 300 - packets - bad_crcs <= bad_crcs / 4


def test_hard_bits_need_about_2_db_more(rng):
    payloads = [rng.bytes(32) for _ in range(400)]

    def lost(esn0_db, slicer):
        soft, _ = stream(rng, payloads, sigma=np.sqrt(0.5 / 10**(esn0_db / 10)))
        return 400 - len(received(slicer(soft)))

    assert lost(1.5, np.sign) < lost(-1, np.positive) < lost(0.5, np.sign)


def test_mistakes_are_named():
    with pytest.raises(ValueError, match="bits_per_symbol must be 1 or 2"):
        rm.Deframer(DECODER, 3)
    deframer = rm.Deframer(DECODER)
    with pytest.raises(ValueError, match="keeps its code"):
        deframer.set_decoder(rm.Decoder(RM63))
    with pytest.raises(ValueError, match="need a sign"):
        deframer.push(FRAMER.frame(b""))
    with pytest.raises(ValueError, match="must be real"):
        deframer.push(np.ones(4, complex))
    with pytest.warns(rm.HardBitsWarning):
        deframer.push(FRAMER.frame(b"").astype(float))
