# SPDX-License-Identifier: GPL-3.0-or-later
"""Frames that exercise a design."""
import numpy as np
from numpy.typing import NDArray

from .._simulation import Channel, Simulator
from ..hardware.vectors import stress_words
from .chip import Chip

#: Low enough that many frames end wrong or on no codeword.
EBN0_DB = 2.0
BENCH_FRAMES, BENCH_CANDIDATES = 8, 256


def mixed_words(chip: Chip, frames: int, seed: int) -> NDArray[np.int8]:
    """Noisy codewords, taking turns with frames that reach the ties and clamps."""
    decoder, limit = chip.decoder(), chip.fixed_point.limit
    bits, soft = Simulator(decoder, Channel("awgn", EBN0_DB), seed).generate(0, frames)
    words = decoder.quantise(soft)
    stress = stress_words(decoder, frames // 2, seed)
    # After the three constant frames, three in four become a harder kind.
    stress[3::4] = np.where(chip.code.encode(bits[:len(stress)])[3::4], -limit, limit)
    stress[4::4] = np.where(stress[4::4] < 0, -limit, limit)
    stress[5::4] = stress[5::4] % 3 - 1
    words[1::2] = stress
    return words


def bench_words(chip: Chip) -> NDArray[np.int8]:
    """The benches' few frames. Frame 1 is zeros, and the last ends on no codeword if one does."""
    words = mixed_words(chip, BENCH_CANDIDATES, seed=1)
    valid = chip.code.is_codeword(chip.decoder().decode_words(words) < 0)
    words[BENCH_FRAMES - 1] = words[np.argmin(valid)]
    return words[:BENCH_FRAMES]
