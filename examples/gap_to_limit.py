#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure how far rm.code_for()'s codes are from the limit, at a frame error rate of 1e-3."""
import argparse

from gnuradio import reedmuller as rm
from gnuradio.reedmuller.simulation import limit_ebn0
from matplotlib.figure import Figure

LENGTHS = (24, 40, 56, 66, 80, 104, 120, 136, 152, 168, 184, 208, 224, 240, 256)
RATES = ((1, 4), (1, 3), (1, 2), (2, 3), (4, 5), (9, 10))


def limit(n: int, k: int, fer: float = 1e-3) -> float:
    level = limit_ebn0(n, k, fer)
    assert level is not None
    return level


def gap(n: int, k: int, errors: int) -> float:
    """In dB. Short runs find the level, and the limit's slope corrects for the last one's miss."""
    decoder, found = rm.Decoder(rm.code_for(n, k)), 0.3
    for seed, count in enumerate((errors // 30 + 1, errors // 8 + 1, errors)):
        level = round(limit(n, k) + found, 2)
        (point,) = rm.simulate(decoder, level, errors=count, seed=seed).points
        found = level - limit(n, k, point.fer)
    print(f"{decoder.code.name}: {point.fer:.2e} at {level:.2f} dB, so it needs "
          f"{limit(n, k) + found:.2f} dB; the limit is {limit(n, k):.2f}, and the gap {found:.2f}")
    return found


def draw(path: str, lengths: list[int], errors: int) -> None:
    figure = Figure(figsize=(7.5, 4.5), layout="constrained")
    axes = figure.subplots()
    for (top, bottom), marker in zip(RATES, "os^DPX"):
        axes.plot(lengths, [gap(n, round(n * top / bottom), errors) for n in lengths],
                  label=f"k/n = {top}/{bottom}", markersize=4, marker=marker)
    axes.axhline(0, color="black", linewidth=1)
    axes.set(xlabel="n, the bits sent", ylabel="$E_b/N_0$ above the limit (dB)",
             title="code_for(n, k) with BPSK, at a frame error rate of $10^{-3}$")
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    axes.grid(alpha=0.4)
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", metavar="N,K", help="sizes to measure")
    parser.add_argument("--plot", metavar="FILE", help="measure six rates at each of --lengths")
    parser.add_argument("--lengths", type=int, nargs="+", default=LENGTHS, metavar="N")
    parser.add_argument("--errors", type=int, default=300, help="to collect at each size")
    args = parser.parse_args()
    if not (args.sizes or args.plot):
        parser.error("give sizes such as 96,48, or --plot")
    for size in args.sizes:
        n, k = map(int, size.split(","))
        gap(n, k, args.errors)
    if args.plot:
        draw(args.plot, args.lengths, args.errors)


if __name__ == "__main__":
    main()
