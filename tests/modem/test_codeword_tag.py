# SPDX-License-Identifier: GPL-3.0-or-later
"""The stream decoders, driven by a synchroniser's tags."""
import numpy as np
import pytest
from flowgraphs import run_stream, symbols, tags_of
from gnuradio import digital
from gnuradio import reedmuller as rm

CODE = rm.Code(5, 2)
DECODER = rm.Decoder(CODE, "auto")
BITS = np.random.default_rng(1).integers(0, 2, (8, CODE.k), np.uint8)
WORDS = symbols(CODE.encode(BITS))
GAP = symbols(np.random.default_rng(2).integers(0, 2, 45))
CHUNKS = pytest.mark.parametrize("chunk", [1, 50, None])


def decoded(parts, starts, per_tag, chunk, more_tags=(), **settings):
    block = rm.decoder_fb(DECODER, codeword_tag="start", codewords_per_tag=per_tag, **settings)
    tags = [*((start, "start", True) for start in starts), *more_tags]
    sink = run_stream(np.concatenate(parts, axis=None), block, tags=tags, chunk=chunk)
    return np.reshape(sink.data(), (-1, CODE.k)).tolist(), tags_of(sink), block.counters()


@CHUNKS
def test_only_the_codewords_after_each_tag_come_out_with_their_tags(chunk, capfd):
    bits, tags, counters = decoded(
        [GAP, WORDS[:3], GAP, WORDS[3:7], GAP], [45, 186, 250], 2, chunk,
        [(3, "in a gap", 1), (80, "inside", 2), (313, "rx_eob", True), (314, "just after", 3)])
    assert bits == BITS[[0, 1, 3, 4, 5, 6]].tolist()
    assert tags == [(0, "start", True), (16, "inside", 2), (32, "start", True), (64, "start", True),
                    (95, "rx_eob", True)]
    assert counters.dropped_items == 3 * GAP.size + CODE.n
    assert "ended inside" not in "".join(capfd.readouterr())


@CHUNKS
def test_a_count_of_0_takes_the_whole_codewords_up_to_the_next_tag(chunk):
    bits, _, _ = decoded([GAP, WORDS[:3], GAP[:20], WORDS[3:]], [45, 161], 0, chunk)
    assert bits == BITS.tolist()


@CHUNKS
def test_a_false_tag_spoils_no_codeword_that_it_overlaps(chunk):
    bits, tags, _ = decoded([GAP, WORDS[0], GAP], [30, 45, 60], 1, chunk)
    assert len(bits) == 3 and bits[1] == BITS[0].tolist()
    assert [offset for offset, _, _ in tags] == [0, 16, 32]


@CHUNKS
@pytest.mark.parametrize("per_tag", [3, 700])
def test_false_tags_before_and_inside_a_frame_neither_hide_nor_destroy_it(chunk, per_tag):
    frame = np.resize(WORDS, (per_tag, CODE.n))
    starts = [20, 45, 45 + 2 * CODE.n - 5]
    bits, tags, _ = decoded([GAP, frame, GAP, GAP], starts, per_tag, chunk)
    assert bits[per_tag:2 * per_tag] == np.resize(BITS, (per_tag, CODE.k)).tolist()
    assert len(bits) == 3 * per_tag
    assert tags == [(run * per_tag * CODE.k, "start", True) for run in range(3)]


def test_a_false_tag_can_be_told_by_its_false_alarm_chance():
    noise = np.random.default_rng(1).standard_normal(45, np.float32)
    bits, tags, _ = decoded([noise, WORDS[0]], [5, 45], 1, None, max_false_alarm=1e-3, drop=True)
    assert (bits, tags) == (BITS[:1].tolist(), [(0, "start", True)])


def test_more_tags_than_one_batch_holds():
    starts = range(7, 39 * 5000, 39)
    bits, tags, _ = decoded([GAP[:7], WORDS[0]] * 5000, starts, 1, None)
    assert bits == [BITS[0].tolist()] * 5000 and len(tags) == 5000


def test_the_other_stream_decoders_take_the_tag_too():
    soft, tags = np.r_[GAP, WORDS[0], GAP], [(45, "start", True)]
    packed = run_stream(soft.astype(np.int8), rm.decoder_bb(DECODER, True, codeword_tag="start"),
                        tags=tags)
    assert packed.data() == np.packbits(BITS[0]).tolist()
    ratios = run_stream(4 * soft, rm.soft_decoder_ff(DECODER, "message", codeword_tag="start"),
                        tags=tags, dtype=np.float32)
    assert np.sign(ratios.data()).tolist() == symbols(BITS[0]).tolist()


def test_the_stock_access_code_correlator_drives_a_standards_decoder():
    code, sync = rm.standard_code("dvbs2-pls"), f"{0x5072F64B2D90B1F5:064b}"
    messages = BITS[:, :code.k]
    soft = np.concatenate([np.r_[GAP, symbols(list(map(int, sync))), word, GAP]
                           for word in symbols(code.encode(messages))])
    soft += 0.5 * np.random.default_rng(1).standard_normal(soft.size, np.float32)
    sink = run_stream(soft, digital.correlate_access_code_tag_ff(sync, 8, "header"),
                      rm.decoder_fb(rm.Decoder(code), codeword_tag="header"))
    assert sink.data() == messages.ravel().tolist()


def test_a_negative_count_is_refused():
    with pytest.raises(ValueError, match="codewords_per_tag must be"):
        rm.decoder_fb(DECODER, codeword_tag="start", codewords_per_tag=-1)
