# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from flowgraphs import finish, run_stream, stream_sink, stream_source, symbols, tags_of
from gnuradio import blocks, gr
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_frames
from live_blocks import Catch, Feed

CODE = rm.Code(6, 3)
CODES = [rm.Code(1, 0), rm.Code(1, 1), rm.Code(2, 1), rm.Code(5, 1), CODE,
         rm.Code(7, 3, systematic=True), rm.Code(12, 0), rm.Code(12, 12)]


def name(code):
    return code.name


def limited(block, room):
    if room:
        block.set_max_noutput_items(room)
    return block


def run_with_status(block, soft, tags=()):
    top = gr.top_block()
    sinks = [stream_sink(dtype) for dtype in (np.uint8, np.uint8, np.int32, np.int32)]
    top.connect(stream_source(soft, tags), block)
    for port, sink in enumerate(sinks):
        top.connect((block, port), sink)
    top.start()
    finish(top)
    return sinks


@pytest.fixture
def live():
    """A running decoder block, and a function that takes soft values through it."""
    top, feed, catch = gr.top_block(), Feed(np.float32), Catch(np.uint8)
    block = rm.decoder_fb(rm.Decoder(CODE, iterations=1))
    top.connect(feed, block, catch)

    def decode(soft):
        feed.feed(soft)
        return catch.take(soft.size // CODE.n * CODE.k)[0]

    top.start()
    yield top, block, decode
    top.stop()
    top.wait()


@pytest.mark.parametrize("code", CODES, ids=name)
@pytest.mark.parametrize("packed_input", [False, True])
@pytest.mark.parametrize("packed_output", [False, True])
def test_encoder_equals_the_array_interface(code, packed_input, packed_output):
    bits, _ = noisy_frames(code, 3, 24)
    words = code.encode(bits).ravel()
    sink = run_stream(np.packbits(bits) if packed_input else bits,
                      rm.encoder_bb(code, packed_input, packed_output), chunk=61)
    assert sink.data() == (np.packbits(words) if packed_output else words).tolist()


@pytest.mark.parametrize("code", CODES, ids=name)
@pytest.mark.parametrize("packed", [False, True])
def test_decoder_equals_the_array_interface(code, packed):
    decoder = rm.Decoder(code)
    _, soft = noisy_frames(code, 1, 13)
    bits = decoder.decode(soft).ravel()
    sink = run_stream(soft, rm.decoder_fb(decoder, packed))
    assert sink.data() == (np.packbits(bits) if packed else bits).tolist()


@pytest.mark.parametrize("chunk, room", [(1, None), (None, 1), (63, 41), (65, 43), (1000, 7)])
@pytest.mark.parametrize("packed", [False, True])
def test_any_buffer_size_gives_the_same_bits(chunk, room, packed):
    decoder = rm.Decoder(CODE, fixed_point=rm.FixedPoint())
    bits, soft = noisy_frames(CODE, 2, 36)
    form = np.packbits if packed else np.ravel
    encoded = run_stream(form(bits), limited(rm.encoder_bb(CODE, packed, packed), room),
                         chunk=chunk)
    decoded = run_stream(soft, limited(rm.decoder_fb(decoder, packed), room), chunk=chunk)
    assert encoded.data() == form(CODE.encode(bits)).tolist()
    assert decoded.data() == form(decoder.decode(soft)).tolist()


def test_the_longest_code_passes_the_smallest_buffers():
    code = rm.Code(12, 12)
    bits, _ = noisy_frames(code, 3, 3)
    chain = [blocks.copy(1), rm.encoder_bb(code), blocks.char_to_float(), blocks.add_const_ff(-0.5),
             rm.decoder_fb(rm.Decoder(code))]
    for block in chain:
        block.set_max_output_buffer(1024)
    assert run_stream(bits, *chain).data() == bits.ravel().tolist()


@pytest.mark.parametrize("options", [
    {"algorithm": "ipa"}, {"algorithm": "cpa", "fixed_point": rm.FixedPoint()},
    {"algorithm": "ensemble", "threads": 2}, {"algorithm": "reed"}, {"positive_bit": 0},
], ids=str)
def test_status_outputs_and_counters(options):
    decoder = rm.Decoder(CODE, **options)
    sign = 2 * decoder.positive_bit - 1
    soft = noisy_frames(CODE, 1, 100)[1] * sign
    soft[::3, 5], soft[::4, 9] = np.nan, 0
    result = decoder.decode_detailed(soft)
    corrected = (sign * soft * symbols(CODE.encode(result.bits)) < 0).sum(axis=1)

    block = rm.decoder_fb(decoder)
    assert [sink.data() for sink in run_with_status(block, soft)] == [
        result.bits.ravel().tolist(), result.valid.tolist(), result.iterations.tolist(),
        corrected.tolist()]
    counters = block.counters()
    assert (counters.codewords, counters.invalid_codewords) == (100, (~result.valid).sum())
    assert counters.iterations == result.iterations.sum()
    assert counters.corrected_bits == corrected.sum() > 0
    block.reset_counters()
    assert repr(block.counters()).startswith("BlockCounters(codewords=0, invalid_codewords=0, ")


def test_many_batches_keep_outputs_and_tags_in_step():
    code = rm.Code(4, 1)
    decoder = rm.Decoder(code)
    _, soft = noisy_frames(code, 0, 20000)
    marked = range(0, 20000, 997)
    sinks = run_with_status(rm.decoder_fb(decoder), soft, [(16 * i + 15, "at", i) for i in marked])
    assert sinks[0].data() == decoder.decode(soft).ravel().tolist()
    for sink, items in zip(sinks, (code.k, 1, 1, 1)):
        assert len(sink.data()) == 20000 * items
        assert tags_of(sink) == [(i * items, "at", i) for i in marked]


def test_int8_input_covers_its_whole_range():
    decoder = rm.Decoder(CODE)
    soft = np.clip(noisy_frames(CODE, 2, 50)[1] * 80, -128, 127).astype(np.int8)
    assert soft.min() == -128
    assert run_stream(soft, rm.decoder_bb(decoder)).data() == decoder.decode(soft).ravel().tolist()


@pytest.mark.parametrize("code", [rm.Code(2, 1), CODE], ids=name)
@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("chunk", [1, None])
def test_every_tag_comes_out_once_on_its_codeword(code, packed, chunk):
    bits, soft = noisy_frames(code, 3, 8)
    per_item = 8 if packed else 1
    items = np.packbits(bits) if packed else bits.ravel()

    sink = run_stream(items, limited(rm.encoder_bb(code, packed, packed), chunk), chunk=chunk,
                      tags=[(i, "item", i) for i in range(items.size)])
    assert tags_of(sink) == [(i * per_item // code.k * code.n // per_item, "item", i)
                             for i in range(items.size)]

    sink = run_stream(soft, limited(rm.decoder_fb(rm.Decoder(code), packed), chunk), chunk=chunk,
                      tags=[(i, "item", i) for i in range(soft.size)])
    assert tags_of(sink) == [(i // code.n * code.k // per_item, "item", i)
                             for i in range(soft.size)]


@pytest.mark.parametrize("whole", [0, 3])
def test_a_stream_that_ends_inside_a_codeword(whole, capfd):
    bits, _ = noisy_frames(CODE, 3, whole + 1)
    words = CODE.encode(bits)
    encoder, decoder = rm.encoder_bb(CODE), rm.decoder_fb(rm.Decoder(CODE))
    assert run_stream(bits.ravel()[:-2], encoder).data() == words[:whole].ravel().tolist()
    assert run_stream(symbols(words).ravel()[:-1], decoder).data() == bits[:whole].ravel().tolist()
    assert (encoder.counters().dropped_items, decoder.counters().dropped_items) == (40, 63)
    log = "".join(capfd.readouterr())
    assert "dropped the last 40 values" in log and "dropped the last 63 values" in log


def test_a_whole_stream_logs_nothing(capfd):
    run_stream(noisy_frames(CODE, 3, 4)[1], rm.decoder_fb(rm.Decoder(CODE), packed_output=True))
    assert "".join(capfd.readouterr()) == ""


def test_a_block_starts_afresh_in_a_new_run():
    encoder = rm.encoder_bb(CODE, packed_input=True)
    data = np.arange(100, 107, dtype=np.uint8)
    expected = CODE.encode(np.unpackbits(data)[:CODE.k]).tolist()
    assert [run_stream(data, encoder).data() for _ in range(2)] == [expected, expected]


def test_bytes_that_are_no_bits_are_logged_once_and_counted(capfd):
    data = np.arange(4 * CODE.k, dtype=np.uint8)
    encoder = rm.encoder_bb(CODE)
    assert run_stream(data, encoder, chunk=CODE.k).data() == CODE.encode(data & 1).tolist()
    assert encoder.counters().bad_bits == data.size - 2
    assert "".join(capfd.readouterr()).count("choose packed input") == 1


def test_erasures_certainty_and_scale_touch_no_other_frame():
    bits, _ = noisy_frames(CODE, 3, 6)
    soft = symbols(CODE.encode(bits))
    soft[0, :5] = np.nan
    soft[1] *= np.inf
    soft[2] *= 1e37
    soft[3] *= 1e-37
    soft[4] = np.nan
    decoded = np.reshape(run_stream(soft, rm.decoder_fb(rm.Decoder(CODE))).data(), bits.shape)
    assert np.array_equal(np.delete(decoded, 4, 0), np.delete(bits, 4, 0))


def test_a_lone_codeword_comes_out_while_the_stream_stays_open(live):
    _, _, decode = live
    for bits in noisy_frames(CODE, 3, 3)[0]:
        assert decode(symbols(CODE.encode(bits))) == bits.tolist()


def test_the_input_buffer_offers_hundreds_of_codewords():
    code = rm.Code(7, 3)
    top, source = gr.top_block(), stream_source(np.zeros(code.n, np.float32))
    block = rm.decoder_fb(rm.Decoder(code))
    top.connect(source, block, stream_sink())
    top.run()
    assert source.max_noutput_items() >= 1024 * code.n
    assert block.relative_rate() == code.rate


def test_iterations_and_decoder_change_while_running(live):
    _, block, decode = live
    _, soft = noisy_frames(CODE, 1, 60)
    once, thrice, reed = (rm.Decoder(CODE, **options).decode(soft).ravel().tolist() for options in
                          ({"iterations": 1}, {"iterations": 3}, {"algorithm": "reed"}))
    assert once != thrice != reed
    assert decode(soft) == once
    block.set_iterations(3)
    with pytest.raises(ValueError, match="iterations must be from 1"):
        block.set_iterations(0)
    with pytest.raises(ValueError, match=r"decodes RM\(6,3\), not systematic RM\(6,3\)"):
        block.set_decoder(rm.Decoder(rm.Code(6, 3, systematic=True)))
    assert (block.iterations(), decode(soft)) == (3, thrice)
    block.set_decoder(rm.Decoder(CODE, "reed"))
    assert (block.iterations(), decode(soft)) == (None, reed)


def test_decoding_goes_on_after_lock_and_unlock(live):
    top, _, decode = live
    bits, _ = noisy_frames(CODE, 3, 2)
    soft = symbols(CODE.encode(bits))
    assert decode(soft[0]) == bits[0].tolist()
    top.lock()
    top.unlock()
    assert decode(soft[1]) == bits[1].tolist()


def test_a_block_keeps_its_own_decoder():
    decoder = rm.Decoder(CODE, iterations=2)
    first, second = rm.decoder_fb(decoder), rm.decoder_pdu(decoder)
    first.set_iterations(1)
    decoder.iterations = 5
    assert (first.iterations(), second.iterations()) == (1, 2)
