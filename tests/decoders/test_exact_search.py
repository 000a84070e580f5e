# SPDX-License-Identifier: GPL-3.0-or-later
"""The exact decoder's guess and its search in 16 bits must never cost it the best word."""
import numpy as np
import pytest
from gnuradio import reedmuller as rm

from support import VECTOR_BACKENDS, all_messages

RANDOM = np.random.default_rng(1)
CODES = [
    *(rm.code_for(n, k) for n, k in ((17, 16), (40, 16), (32, 14), (63, 15), (129, 14), (255, 13),
                                     (64, 12), (24, 18))),
    rm.standard_code("tetra-aach"),
    rm.standard_code("lte-20", 13, 50),
    rm.layered_code(6, 1, cosets=RANDOM.integers(0, 2, (7, 64)),
                    scrambling=RANDOM.integers(0, 2, 64)),
    rm.layered_code(9, 2, positions=RANDOM.permutation(512)[:400], message_rows=range(1, 15)),
]


def frames_of_every_kind(code):
    """From clean to pure noise, with near ties, erasures and known bits."""
    random = np.random.default_rng(code.n)
    words = 2.0 * code.encode(random.integers(0, 2, (120, code.k))) - 1
    levels = np.geomspace(0.2, 3, len(words))[:, None] * code.rate**-0.5 / 2
    soft = words + levels * random.normal(size=words.shape)
    # Midway between two words, but for far less than 16 bits can tell.
    soft[0::6] = words[0::6] + words[1::6] + 3e-4 * random.normal(size=words[0::6].shape)
    soft[2::12, ::3] = 0
    soft[3::12, 0] = 1e3 * words[3::12, 0]
    return np.float32(soft)


@pytest.mark.parametrize("code", CODES, ids=str)
def test_no_word_fits_better(code):
    soft = frames_of_every_kind(code)
    symbols = np.float32(2) * code.encode(all_messages(code)) - np.float32(1)
    rough = soft @ symbols.T
    best = [(symbols[fits >= fits.max() - 0.01] @ frame.astype(float)).max()
            for fits, frame in zip(rough, soft)]
    for backend in VECTOR_BACKENDS:
        decoder = rm.Decoder(code, "fht", backend=backend)
        found = decoder.decode(soft)
        fits = ((2.0 * code.encode(found) - 1) * soft).sum(axis=1)
        assert (fits >= best - 2e-7 * np.abs(soft).sum(axis=1)).all(), backend
        np.testing.assert_array_equal([decoder.decode(frame) for frame in soft[:24]], found[:24])


@pytest.mark.parametrize("code", CODES[1:4] + CODES[-4:-1], ids=str)
def test_ties_are_settled_as_the_reference_does(code):
    soft = np.round(frames_of_every_kind(code)[::5])
    soft[0], soft[-8:] = 0, np.sign(soft[-8:])
    expected = rm.Decoder(code, "fht", backend="reference").decode(soft)
    for backend in VECTOR_BACKENDS:
        np.testing.assert_array_equal(rm.Decoder(code, "fht", backend=backend).decode(soft),
                                      expected, backend)
