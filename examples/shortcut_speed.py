#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Time the work of the paper's smallest chips against Eb/N0, with the shortcut and without."""
import argparse
from functools import partial

from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import SMALLEST_CHIPS, decoding_rate, medians, noisy_frames
from gnuradio.reedmuller.common.canvas import draw_grid, new_figure, save_figure, style_of

LEVELS_DB = range(8)


def speeds_of(chip: str, ebn0_db: float, frames: int, seconds: float,
              repeats: int) -> dict[str, float]:
    """Coded Mbit/s on one thread, in CPU time."""
    decoders = {"shortcut": rm.preset(chip), "no shortcut": rm.preset(chip, shortcut=False)}
    code = decoders["shortcut"].code
    soft = noisy_frames(code, ebn0_db, frames)[1]
    rates = medians({name: partial(decoding_rate, decoder, soft, seconds)
                     for name, decoder in decoders.items()}, repeats)
    return {name: rate * code.n / 1e6 for name, rate in rates.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=4096, help="default: %(default)s")
    parser.add_argument("--seconds", type=float, default=0.03,
                        help="the length of one timed run (default: %(default)s)")
    parser.add_argument("--repeats", type=int, default=15, help="default: %(default)s")
    parser.add_argument("--out", help="draw it: .png, .svg or .pdf")
    args = parser.parse_args()
    curves: dict[str, list[dict[str, float]]] = {}
    for chip in SMALLEST_CHIPS.values():
        for ebn0_db in LEVELS_DB:
            speeds = speeds_of(chip, ebn0_db, args.frames, args.seconds, args.repeats)
            curves.setdefault(chip, []).append(speeds)
            print(f"{chip} at {ebn0_db} dB, coded Mbit/s:",
                  *(f"{name} {speed:.1f}" for name, speed in speeds.items()), sep="  ")
    if not args.out:
        return
    axes = new_figure(6, 4.5).subplots()
    for index, (chip, curve) in enumerate(curves.items()):
        style = style_of(index)
        axes.plot(LEVELS_DB, [speeds["shortcut"] for speeds in curve], label=chip, **style)
        axes.plot(LEVELS_DB, [speeds["no shortcut"] for speeds in curve], "--",
                  color=style["color"], label="the same with no shortcut")
    axes.set(yscale="log", xlabel="Eb/N0 (dB)", ylabel="coded Mbit/s on one thread")
    axes.legend()
    draw_grid(axes)
    save_figure(axes.figure, args.out)


if __name__ == "__main__":
    main()
