# SPDX-License-Identifier: GPL-3.0-or-later
"""A decoder block that is given bits in place of soft values says so."""
import numpy as np
import pytest
from flowgraphs import pdu, run_pdus, run_stream, symbols
from gnuradio import fec
from gnuradio import reedmuller as rm

CODE = rm.Code(6, 3)
DECODER = rm.Decoder(CODE)
WORDS = CODE.encode(np.random.default_rng(1).integers(0, 2, 4 * CODE.k, np.uint8)).ravel()
TAGS = [(start, "packet_len", CODE.n) for start in range(0, WORDS.size, CODE.n)]
DECODERS = {
    "decoder_fb": lambda values: run_stream(np.float32(values), rm.decoder_fb(DECODER), chunk=64),
    "decoder_bb": lambda values: run_stream(np.int8(values), rm.decoder_bb(DECODER), chunk=64),
    "decoder_tagged_bb": lambda values: run_stream(np.int8(values), rm.decoder_tagged_bb(DECODER),
                                                   tags=TAGS),
    "decoder_pdu": lambda values: run_pdus(map(pdu, np.int8(values).reshape(4, -1)),
                                           rm.decoder_pdu(DECODER)),
    "fec_decoder": lambda values: run_stream(
        np.float32(values), fec.decoder(rm.fec_decoder.make(DECODER, CODE.k), 4, 1)),
}


@pytest.mark.parametrize("name", DECODERS)
@pytest.mark.parametrize("values, warnings", [
    (WORDS, 1), (symbols(WORDS), 0), (np.zeros(WORDS.size), 0), (np.ones(WORDS.size), 0),
    (np.concatenate([[-1], WORDS[1:]]), 0),
], ids=["bits", "symbols", "silence", "all ones", "soft with erasures"])
def test_hard_bits_are_logged_once_with_the_cure(name, values, warnings, capfd):
    DECODERS[name](values)
    assert "".join(capfd.readouterr()).count("map bits to -1 and 1 first") == warnings
