"""Soft output, confidence and false alarms in the blocks."""
import numpy as np
import pytest
from flowgraphs import (finish, in_chunks, pdu, run_pdus, run_stream, stream_sink, stream_source,
                        symbols, tags_of)
from gnuradio import fec, gr
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_ratios

CODE = rm.Code(5, 2)
DECODER = rm.Decoder(CODE, "ensemble")
LLR = noisy_ratios(CODE, 1, 400)[1]
FOUND = DECODER.decode_soft(LLR)
SURE = FOUND.confidence >= 0.9


def outputs_of(block, dtypes, tags=(), chunk=None):
    top, sinks = gr.top_block(), [stream_sink(dtype) for dtype in dtypes]
    top.connect(stream_source(LLR, tags), in_chunks(LLR, chunk), block)
    for port, sink in enumerate(sinks):
        top.connect((block, port), sink)
    top.start()
    finish(top)
    return sinks


@pytest.mark.parametrize("output, expected", [
    ("code", FOUND.llr), ("extrinsic", FOUND.llr - LLR), ("message", FOUND.message_llr)])
@pytest.mark.parametrize("drop", [False, True])
def test_the_soft_block_gives_what_decode_soft_does(output, expected, drop):
    kept = SURE | (not drop)
    block = rm.soft_decoder_ff(DECODER, output, 0.9, drop)
    ratios, confidence, valid = outputs_of(block, [np.float32, np.float32, np.uint8], chunk=999)
    assert 40 < block.counters().unsure_codewords == (~SURE).sum() < 360
    assert np.array_equal(ratios.data(), expected[kept].ravel())
    assert np.array_equal(confidence.data(), FOUND.confidence[kept].astype(np.float32))
    assert np.array_equal(valid.data(), SURE[kept])


def test_the_extrinsic_part_of_an_erased_or_certain_value_is_a_number():
    llr = LLR[0].copy()
    llr[:2] = np.nan, np.inf
    ratios = run_stream(llr, rm.soft_decoder_ff(DECODER, "extrinsic"), dtype=np.float32).data()
    assert ratios[:2] == [DECODER.decode_soft(llr).llr[0], 0]


@pytest.mark.parametrize("drop", [False, True])
@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("chunk", [None, 50])
def test_a_stream_flags_or_drops_unsure_codewords_with_their_tags(drop, packed, chunk):
    kept = SURE | (not drop)
    tags = [(frame * CODE.n + 3, "frame", frame) for frame in range(len(LLR))]
    bits, valid, _, _, confidence = outputs_of(
        rm.decoder_fb(DECODER, packed, 0.9, drop),
        [np.uint8, np.uint8, np.int32, np.int32, np.float32], tags, chunk)
    expected = FOUND.bits[kept].ravel()
    assert np.array_equal(bits.data(), np.packbits(expected) if packed else expected)
    assert np.array_equal(valid.data(), SURE[kept])
    assert np.array_equal(confidence.data(), FOUND.confidence[kept].astype(np.float32))
    for sink, size in ((bits, CODE.k // 8 if packed else CODE.k), (confidence, 1)):
        assert tags_of(sink) == [(place * size, "frame", frame)
                                 for place, frame in enumerate(np.flatnonzero(kept))]


@pytest.mark.parametrize("drop", [False, True])
def test_a_packet_has_the_confidence_of_all_its_codewords(drop, capfd):
    confidence = FOUND.confidence.reshape(-1, 2).prod(axis=1)
    kept = (confidence >= 0.9) | (not drop)
    block = rm.decoder_pdu(DECODER, min_confidence=0.9, drop=drop)
    received = run_pdus([pdu(packet) for packet in LLR.reshape(-1, 2 * CODE.n)], block)
    assert [(metadata["rm_confidence"], metadata["rm_valid"]) for metadata, _ in received] == [
        (value, value >= 0.9) for value in confidence[kept]]

    tagged = rm.decoder_tagged_fb(DECODER, min_confidence=0.9, drop=drop)
    sink = run_stream(LLR, tagged, tags=[(at, "packet_len", 2 * CODE.n)
                                         for at in range(0, LLR.size, 2 * CODE.n)])
    assert [value for _, key, value in tags_of(sink) if key == "rm_confidence"] == list(
        confidence[kept])
    assert sink.data() == [bit for _, bits in received for bit in bits] == list(
        FOUND.bits.reshape(-1, 2 * CODE.k)[kept].ravel())
    assert block.counters().dropped_packets == tagged.counters().dropped_packets == (~kept).sum()
    assert "warning" not in "".join(capfd.readouterr())


def test_the_threshold_can_change_but_the_ability_must_stay():
    block = rm.decoder_pdu(DECODER, min_confidence=0, drop=True)
    block.set_min_confidence(0.9)
    with pytest.raises(ValueError, match="use ensemble"):
        block.set_decoder(rm.Decoder(CODE, "iupa"))
    assert len(run_pdus([pdu(frame) for frame in LLR], block)) == SURE.sum()
    (metadata, _), = run_pdus([pdu(LLR[0])], rm.decoder_pdu(DECODER))
    assert "rm_confidence" not in metadata


@pytest.mark.parametrize("drop", [False, True])
@pytest.mark.parametrize("algorithm", ["auto", "iupa"])
def test_a_stream_flags_or_drops_what_noise_may_have_given(algorithm, drop):
    decoder = rm.Decoder(CODE, algorithm, **{"iterations": 1} if algorithm == "iupa" else {})
    found = decoder.decode_detailed(LLR)
    passes = found.false_alarm <= 0.05
    kept = passes | (not drop)
    block = rm.decoder_fb(decoder, drop=drop, max_false_alarm=1)
    block.set_max_false_alarm(0.05)
    bits, valid = outputs_of(block, [np.uint8, np.uint8], chunk=999)
    assert 40 < block.counters().unsure_codewords == (~passes).sum() < 360
    assert block.counters().invalid_codewords == (~found.valid).sum()
    assert np.array_equal(bits.data(), found.bits[kept].ravel())
    assert np.array_equal(valid.data(), (passes & found.valid)[kept])


def test_a_codeword_must_pass_both_thresholds():
    passes = DECODER.decode_detailed(LLR).false_alarm <= 0.02
    block = rm.soft_decoder_ff(DECODER, "message", 0.9, max_false_alarm=0.02)
    _, _, valid = outputs_of(block, [np.float32, np.float32, np.uint8])
    assert (SURE & ~passes).any() and np.array_equal(valid.data(), SURE & passes)


@pytest.mark.parametrize("positive_bit", [0, 1])
def test_a_packet_is_told_from_noise_as_one_long_word(positive_bit):
    decoder = rm.Decoder(CODE, "auto", positive_bit=positive_bit)
    sent = LLR.reshape(-1, 8 * CODE.n) * (2 * positive_bit - 1)
    empty = np.random.default_rng(2).standard_normal((300, 8 * CODE.n), np.float32)
    packets = np.concatenate([sent, 1e4 * empty])
    received = run_pdus([pdu(packet) for packet in packets],
                        rm.decoder_pdu(decoder, max_false_alarm=1e-3))
    chances = np.array([metadata["rm_false_alarm"] for metadata, _ in received])
    assert [metadata["rm_valid"] for metadata, _ in received] == list(chances <= 1e-3)
    # Alone, most of these codewords could be noise.
    assert (decoder.decode_detailed(sent.ravel()).false_alarm > 1e-3).mean() > 0.5
    assert (chances[:len(sent)] <= 1e-3).mean() > 0.9 and (chances[len(sent):] > 1e-3).all()

    tagged = rm.decoder_tagged_fb(decoder, drop=True, max_false_alarm=1e-3)
    sink = run_stream(packets, tagged, tags=[(at, "packet_len", 8 * CODE.n)
                                             for at in range(0, packets.size, 8 * CODE.n)])
    assert sink.data() == decoder.decode(packets[chances <= 1e-3].ravel()).tolist()


@pytest.mark.parametrize("make, cause", [
    (lambda: rm.decoder_pdu(DECODER, max_false_alarm=2), "max_false_alarm must be from 0 to 1"),
    (lambda: rm.decoder_fb(DECODER).set_max_false_alarm(0.5), "make it with a max_false_alarm"),
    (lambda: rm.soft_decoder_ff(rm.Decoder(CODE, "iupa")), "use ensemble"),
    (lambda: rm.soft_decoder_ff(DECODER, "bits"), "code, extrinsic or message"),
    (lambda: rm.decoder_fb(DECODER, min_confidence=np.nan), "from 0 to 1"),
    (lambda: rm.decoder_pdu(DECODER, drop=True), "give min_confidence"),
    (lambda: rm.decoder_fb(DECODER).set_min_confidence(0.5), "make it with a min_confidence"),
])
def test_refusals(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


@pytest.mark.parametrize("code", [
    rm.standard_code("tetra-aach"), rm.standard_code("nr", 3, 45), rm.standard_code("dvbs2x-pls"),
    rm.code_for(75, 33), rm.code_for(201, 100)], ids=str)
def test_a_layered_code_goes_through_every_kind_of_block(code):
    decoder = rm.Decoder(code)
    bits, llr = noisy_ratios(code, 0, 64)
    words, decided = code.encode(bits).ravel().tolist(), decoder.decode(llr).ravel().tolist()
    for given, expected, stream, tagged, messages, wrapped in (
            (bits, words, rm.encoder_bb(code), rm.encoder_tagged_bb(code), rm.encoder_pdu(code),
             fec.encoder(rm.fec_encoder.make(code, 8 * code.k), 1, 1)),
            (llr, decided, rm.decoder_fb(decoder), rm.decoder_tagged_fb(decoder),
             rm.decoder_pdu(decoder), fec.decoder(rm.fec_decoder.make(decoder, 8 * code.k), 4, 1))):
        for block in (stream, tagged, wrapped):
            assert run_stream(given, block, tags=[(0, "packet_len", given.size)]).data() == expected
        assert run_pdus([pdu(given)], messages)[0][1] == expected
    (_, coded), = run_pdus([pdu(np.uint8([7, 8, 9]))], rm.encoder_pdu(code, True))
    assert run_pdus([pdu(symbols(coded))], rm.decoder_pdu(decoder, True))[0][1] == [7, 8, 9]
