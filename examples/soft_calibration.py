#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Check the ensemble's soft output: the errors that it foretells, and its Brier score."""
import argparse

import numpy as np
from gnuradio import reedmuller as rm
from matplotlib.figure import Figure
from numpy.typing import NDArray

#: For each code, levels where about 10% and 1% of the frames fail.
POINTS = ((6, 2.1), (6, 3.15), (7, 1.25), (7, 2.1))
#: Codes whose ensemble can miss the best word: m, r, members and a level where many frames fail.
LONG_POINTS = ((8, 4, 8, 1.75), (8, 4, None, 1.0), (9, 3, 8, 1.25), (9, 3, None, 0.5),
               (9, 4, 8, 2.0), (9, 5, None, 2.5), (10, 4, 8, 2.5), (10, 2, None, 0.0))
DECADES = (1e-4, 1e-3, 1e-2, 1e-1)


def noisy_ratios(code: rm.Code, ebn0_db: float,
                 frames: int) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
    """Random messages, and the true log-likelihood ratios of their words after Gaussian noise."""
    random = np.random.default_rng(1)
    variance = 0.5 / (code.rate * 10**(ebn0_db / 10))
    bits = random.integers(0, 2, (frames, code.k), dtype=np.uint8)
    soft = random.standard_normal((frames, code.n), dtype=np.float32) * np.float32(variance**0.5)
    soft += 2 * code.encode(bits).astype(np.float32) - 1
    return bits, soft * np.float32(2 / variance)


def errors_by_doubt(code: rm.Code, ebn0_db: float, frames: int,
                    members: int | None = None) -> NDArray[np.float64]:
    """For each decade of 1 - confidence: its frames, their foretold errors and their real ones."""
    bits, llr = noisy_ratios(code, ebn0_db, frames)
    decoder = rm.Decoder(code, "ensemble", members=members)
    found = decoder.decode_soft(llr)
    doubt, wrong = 1 - found.confidence, (found.bits != bits).any(axis=1)
    decade = np.digitize(doubt, DECADES)
    counts = np.array([np.bincount(decade, weights, len(DECADES) + 1)
                       for weights in (None, doubt, wrong)])
    print(f"{code.name}, {decoder.members} members, {ebn0_db:g} dB, {wrong.mean():.1%} wrong;",
          "real / foretold errors:",
          *(f"from {low:g}: {real:.0f} / {foretold:.1f}"
            for low, (_, foretold, real) in zip((0, *DECADES), counts.T)), sep="  ")
    return counts[:, 1:]


def print_brier_scores(frames: int) -> None:
    """On RM(5,2), which as a layered code has an exact decoder."""
    code = rm.Code(5, 2)
    bits, llr = noisy_ratios(code, 1.5, frames)
    for name, decoder in (("ensemble", rm.Decoder(code, "ensemble")),
                          ("exact", rm.Decoder(rm.layered_code(5, 2), "fht"))):
        chance_of_one = 0.5 + 0.5 * np.tanh(decoder.decode_soft(llr).llr / 2)
        score = np.mean((chance_of_one - code.encode(bits))**2)
        print(f"RM(5,2) at 1.5 dB, Brier score of the code bits, {name}: {score:.5f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=200_000, help="default: %(default)s")
    parser.add_argument("--out", help="draw it to this file")
    parser.add_argument("--long", action="store_true",
                        help="instead, check codes that are too long for their ensemble")
    args = parser.parse_args()
    if args.long:
        for m, r, members, ebn0_db in LONG_POINTS:
            errors_by_doubt(rm.Code(m, r), ebn0_db, args.frames >> (m - 6 if members else m - 4),
                            members)
        return
    curves = {f"RM({m},3) at {ebn0_db:g} dB": errors_by_doubt(rm.Code(m, 3), ebn0_db, args.frames)
              for m, ebn0_db in POINTS}
    print_brier_scores(args.frames // 40)
    if not args.out:
        return
    axes = Figure(figsize=(6, 4.5), layout="constrained").subplots()
    ends = np.array([1e-4, 1])
    axes.fill_between(ends, ends / 2, 2 * ends, color="0.9", label="within a factor of 2")
    for (label, (frames, foretold, real)), marker in zip(curves.items(), "os^D"):
        axes.plot(foretold / frames, real / frames, linewidth=1, label=label, marker=marker)
    axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends, ylabel="share of frames wrong",
             xlabel="mean of 1 − confidence, in each decade")
    axes.legend()
    axes.grid(alpha=0.4)
    axes.figure.savefig(args.out)


if __name__ == "__main__":
    main()
