#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Decode a product of two RM codes by passing soft values between its rows and columns.

Each row and each column of a 32 by 32 block is a codeword of RM(5,3), so the block carries 676
message bits in 1024. The same rounds with hard decisions are shown beside it.
"""
import argparse
from collections.abc import Iterator

import numpy as np
from gnuradio import reedmuller as rm
from numpy.typing import NDArray

CODE = rm.Code(5, 3)
#: Rows and columns share bits, so what one learns is partly what it told the other.
TRUST = 0.6

Blocks = NDArray[np.floating]


def turned(blocks: NDArray[np.generic]) -> Blocks:
    """Each of `blocks` with its columns as rows."""
    return blocks.swapaxes(1, 2)


def soft_rounds(decoder: rm.Decoder, llr: Blocks) -> Iterator[Blocks]:
    """The ratios after each round over the rows and the columns of `llr`."""
    learnt = np.zeros_like(llr)
    while True:
        for _ in ("rows", "columns"):
            given = llr + TRUST * learnt
            found = decoder.decode_soft(given).llr
            llr, learnt, found = turned(llr), turned(found - given), turned(found)
        yield found


def hard_rounds(decoder: rm.Decoder, llr: Blocks) -> Iterator[Blocks]:
    """The same, where each pass gets only the last one's decisions."""
    while True:
        for _ in ("rows", "columns"):
            llr = turned(2.0 * decoder.decode_detailed(llr).codewords - 1)
        yield llr


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ebn0", type=float, default=2.25, help="in dB (default %(default)s)")
    parser.add_argument("--blocks", type=int, default=500, help="default: %(default)s")
    parser.add_argument("--rounds", type=int, default=6, help="default: %(default)s")
    args = parser.parse_args()

    random = np.random.default_rng(1)
    messages = random.integers(0, 2, (args.blocks, CODE.k, CODE.k))
    sent = CODE.encode(turned(CODE.encode(messages)))
    variance = 0.5 / (CODE.rate**2 * 10**(args.ebn0 / 10))
    llr = (2.0 * sent - 1 + random.normal(0, variance**0.5, sent.shape)) * 2 / variance

    decoder = rm.Decoder(CODE, "ensemble")
    print(f"Code bit and block error rates at {args.ebn0:g} dB")
    print("round  soft bits  soft blocks  hard bits  hard blocks")
    for number, *results in zip(range(1, args.rounds + 1), soft_rounds(decoder, llr),
                                hard_rounds(decoder, llr)):
        errors = [(found > 0) != sent for found in results]
        print(f"{number:5}", *(f"{wrong.mean():10.1e} {wrong.any(axis=(1, 2)).mean():12.3f}"
                               for wrong in errors))


if __name__ == "__main__":
    main()
