#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure the error rate of IPA, IUPA and CPA on RM(7,3) against the share of projections kept."""
import argparse
from fractions import Fraction

from gnuradio import reedmuller as rm
from matplotlib.figure import Figure

CODE = rm.Code(7, 3)
SHARES = [1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1.0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ebn0", type=float, default=2.5, help="in dB (default %(default)s)")
    parser.add_argument("--errors", type=int, default=400, help="at each point")
    parser.add_argument("--out", default="fewer-projections.png", help="default: %(default)s")
    args = parser.parse_args()

    figure = Figure(figsize=(6.5, 4.5), layout="constrained")
    axes = figure.subplots()
    for algorithm, marker in (("ipa", "o"), ("iupa", "s"), ("cpa", "^")):
        decoders = [rm.Decoder(CODE, algorithm, projections=share) for share in SHARES]
        points = rm.simulate(decoders, args.ebn0, errors=args.errors).points
        for point in points:
            print(f"{point.decoder}: {point.fer:.2e}")
        (line,) = axes.plot(SHARES, [point.fer for point in points], marker=marker,
                            label=algorithm.upper())
        axes.vlines(SHARES, *zip(*(point.fer_interval for point in points)), line.get_color())
    axes.set(xscale="log", yscale="log", xlabel="Share of the projections kept",
             ylabel="Frame error rate", title=f"{CODE.name} at {args.ebn0:g} dB")
    axes.set_xticks(SHARES, [str(Fraction(share)) for share in SHARES])
    axes.set_xticks([], minor=True)
    axes.grid(which="both", alpha=0.3)
    axes.legend()
    figure.savefig(args.out)


if __name__ == "__main__":
    main()
