#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Time the work of the paper's smallest chips against Eb/N0, with the shortcut and without."""
import argparse
import statistics
import time

from gnuradio import reedmuller as rm
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

CHIPS = ("iupa-6-3-g2-l8", "iupa-7-3-g2-l16")
LEVELS_DB = range(8)


def calls_per_second(decoder: rm.Decoder, soft: ArrayLike, seconds: float) -> float:
    """In CPU time, over at least that many `seconds`."""
    start, calls = time.process_time(), 0
    while not calls or time.process_time() < start + seconds:
        decoder.decode(soft)
        calls += 1
    return calls / (time.process_time() - start)


def speeds_of(chip: str, ebn0_db: float, frames: int, seconds: float,
              repeats: int) -> dict[str, float]:
    """Coded Mbit/s on one thread. The decoders take turns, so that drift touches both alike."""
    decoders = {"shortcut": rm.preset(chip), "no shortcut": rm.preset(chip, shortcut=False)}
    channel = rm.simulation.Channel("awgn", ebn0_db)
    _, soft = rm.simulation.Simulator(decoders["shortcut"], channel).generate(0, frames)
    rounds = [{name: calls_per_second(decoder, soft, seconds) for name, decoder in decoders.items()}
              for _ in range(repeats)]
    return {name: statistics.median(rates[name] for rates in rounds) * soft.size / 1e6
            for name in decoders}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=4096, help="default: %(default)s")
    parser.add_argument("--seconds", type=float, default=0.03,
                        help="the length of one timed run (default: %(default)s)")
    parser.add_argument("--repeats", type=int, default=15, help="default: %(default)s")
    parser.add_argument("--out", help="draw it to this file")
    args = parser.parse_args()
    curves: dict[str, list[dict[str, float]]] = {}
    for chip in CHIPS:
        for ebn0_db in LEVELS_DB:
            speeds = speeds_of(chip, ebn0_db, args.frames, args.seconds, args.repeats)
            curves.setdefault(chip, []).append(speeds)
            print(f"{chip} at {ebn0_db} dB, coded Mbit/s:",
                  *(f"{name} {speed:.1f}" for name, speed in speeds.items()), sep="  ")
    if not args.out:
        return
    axes = Figure(figsize=(6, 4.5), layout="constrained").subplots()
    for index, (chip, curve) in enumerate(curves.items()):
        axes.plot(LEVELS_DB, [speeds["shortcut"] for speeds in curve], f"C{index}o-", label=chip)
        axes.plot(LEVELS_DB, [speeds["no shortcut"] for speeds in curve], f"C{index}--",
                  label="the same with no shortcut")
    axes.set(yscale="log", xlabel="Eb/N0 (dB)", ylabel="coded Mbit/s on one thread")
    axes.legend()
    axes.grid(which="both", alpha=0.3)
    axes.figure.savefig(args.out)


if __name__ == "__main__":
    main()
