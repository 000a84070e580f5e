# SPDX-License-Identifier: GPL-3.0-or-later
"""Print how many packets cross each simulated channel, at an Es/N0 of 10 dB unless stated.

    python3 survival.py --packets 1000
"""
import argparse

from gnuradio.reedmuller.link.channels.survival import CONDITIONS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--packets", type=int, default=100, help="sent through each channel")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    if args.packets < 1 or args.seed < 0:
        parser.error("--packets must be 1 or more, and --seed 0 or more")
    for condition in CONDITIONS:
        arrived = condition.delivered(args.packets, args.seed)
        print(f"{condition.name:<40}{arrived:>6} of {args.packets}", flush=True)


if __name__ == "__main__":
    main()
