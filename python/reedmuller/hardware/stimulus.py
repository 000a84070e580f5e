# SPDX-License-Identifier: GPL-3.0-or-later
"""Frames of words that exercise a chip."""
import numpy as np
from numpy.typing import NDArray

from .._core import Decoder
from .._simulation import Channel, Simulator
from .chip import word_format_of

#: Low enough that many frames end wrong or on no codeword.
MIXED_EBN0_DB = 2.0
BENCH_FRAMES, BENCH_CANDIDATES = 8, 256


def channel_words(decoder: Decoder, frames: int, ebn0_db: float, seed: int
                  ) -> tuple[NDArray[np.int8], NDArray[np.uint8]]:
    """The frames that a simulation draws, and the codewords that were sent."""
    bits, soft = Simulator(decoder, Channel("awgn", ebn0_db), seed).generate(0, frames)
    return decoder.quantise(soft), decoder.code.encode(bits)


def stress_words(decoder: Decoder, frames: int, seed: int) -> NDArray[np.int8]:
    """Frames that reach the ties and clamps which a channel seldom does."""
    limit = word_format_of(decoder).limit
    # Unlike its newer generators, NumPy keeps this one's stream the same in every release.
    random = np.random.RandomState(divmod(seed, 2**32))
    words = random.randint(-limit, limit + 1, (frames, decoder.code.n), dtype=np.int8)
    for frame, word in zip(words, (0, limit, -limit)):
        frame[:] = word
    return words


def mixed_words(decoder: Decoder, frames: int, seed: int) -> NDArray[np.int8]:
    """Noisy codewords, taking turns with stress frames."""
    limit = word_format_of(decoder).limit
    words, sent = channel_words(decoder, frames, MIXED_EBN0_DB, seed)
    stress = stress_words(decoder, frames // 2, seed)
    # After the three constant frames, three in four become a harder kind.
    stress[3::4] = np.where(sent[3:len(stress):4], -limit, limit)
    stress[4::4] = np.where(stress[4::4] < 0, -limit, limit)
    stress[5::4] = stress[5::4] % 3 - 1
    words[1::2] = stress
    return words


def bench_words(decoder: Decoder) -> NDArray[np.int8]:
    """The benches' few frames. Frame 1 is zeros, and the last ends on no codeword if one does."""
    words = mixed_words(decoder, BENCH_CANDIDATES, seed=1)
    valid = decoder.code.is_codeword(decoder.decode_words(words) < 0)
    words[BENCH_FRAMES - 1] = words[np.argmin(valid)]
    return words[:BENCH_FRAMES]
