#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""The IPA decoder, written from the kernels. Start here to try a decoder of your own."""
import numpy as np
from gnuradio import reedmuller as rm
from numpy.typing import NDArray

kernels = rm.Kernels()


def ipa(soft: NDArray[np.float32], r: int, iterations: int = 1) -> NDArray[np.uint8]:
    """Decide the code bits of each frame of `soft`, for a code of order `r`."""
    if r == 1:
        return kernels.decode_first_order(soft)
    n = soft.shape[-1]
    projections = range(1, n)
    for _ in range(iterations):
        words = [ipa(kernels.project(soft, b), r - 1) for b in projections]
        soft = kernels.aggregate(soft, projections, words) / np.float32(n)
    return (soft > 0).astype(np.uint8)


if __name__ == "__main__":
    code, random = rm.Code(6, 3), np.random.default_rng(1)
    sent = code.encode(random.integers(0, 2, (500, code.k)))
    received = (2.0 * sent - 1 + random.normal(0, 0.6, sent.shape)).astype(np.float32)
    for name, bits in (("before", received > 0), ("after", ipa(received, code.r, iterations=3))):
        print(f"wrong frames {name} decoding: {(bits != sent).any(axis=1).sum()} of {len(sent)}")
