# SPDX-License-Identifier: GPL-3.0-or-later
"""An array decodes alike whatever its type and wherever its values lie."""
import tracemalloc

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_frames

LAYOUTS = {
    "rows": lambda soft: soft,
    "columns": np.asfortranarray,
    "backwards": lambda soft: soft[::-1, ::-1].copy()[::-1, ::-1],
    "part of a table": lambda soft: np.pad(soft, ((0, 0), (3, 2)))[:, 3:-2],
    "every second value": lambda soft: np.repeat(soft, 2, axis=1)[:, ::2],
    "other byte order": lambda soft: soft.astype(soft.dtype.newbyteorder()),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.int8, np.int16])
@pytest.mark.parametrize("code, algorithm, threads", [
    (rm.Code(6, 3), "iupa", 2), (rm.code_for(45, 24), "auto", 1)], ids=str)
def test_every_layout_gives_what_floats_in_rows_do(code, algorithm, threads, dtype, layout):
    decoder = rm.Decoder(code, algorithm, threads=threads)
    floats = np.rint(20 * noisy_frames(code, 4, 5003)[1])
    wanted = decoder.decode_detailed(floats)
    found = decoder.decode_detailed(LAYOUTS[layout](floats.astype(dtype)))
    for field in ("bits", "codewords", "soft", "valid", "iterations", "false_alarm"):
        np.testing.assert_array_equal(getattr(found, field), getattr(wanted, field), field)


def test_doubles_beyond_a_floats_range_are_scaled_in_any_piece():
    decoder = rm.Decoder(rm.Code(6, 3), "iupa")
    soft = noisy_frames(decoder.code, 4, 5000)[1]
    exponents = np.random.default_rng(1).choice([0, 0, 0, -500, 500], (len(soft), 1))
    scaled = np.asfortranarray(np.ldexp(soft.astype(float), exponents))
    np.testing.assert_array_equal(decoder.decode(scaled), decoder.decode(soft))


@pytest.mark.parametrize("layout", ["rows", "columns"])
def test_doubles_are_not_copied_whole(layout):
    decoder = rm.Decoder(rm.Code(6, 3))
    soft = LAYOUTS[layout](noisy_frames(decoder.code, 4, 20_000)[1].astype(float))
    tracemalloc.start()
    decoder.decode(soft)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < soft.size


def test_hard_bits_in_columns_are_noticed():
    code = rm.Code(4, 2)
    words = code.encode(noisy_frames(code, 4, 10)[0])
    with pytest.warns(rm.HardBitsWarning):
        rm.Decoder(code).decode(np.asfortranarray(words, float))


def test_blocks_refuse_a_subclass_whose_decode_they_would_drop():
    class Named(rm.Decoder):
        pass

    class Inverting(rm.Decoder):
        def decode(self, soft):
            return 1 - super().decode(soft)

    code = rm.Code(6, 3)
    for take in (rm.decoder_fb, rm.decoder_pdu, rm.Deframer, rm.link.PacketReceiver,
                 rm.decoder_fb(rm.Decoder(code)).set_decoder):
        take(Named(code))
        with pytest.raises(TypeError, match="subclass's own decode"):
            take(Inverting(code))
