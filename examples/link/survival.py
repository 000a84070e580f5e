# SPDX-License-Identifier: GPL-3.0-or-later
"""Print how many packets cross each simulated channel, at an Es/N0 of 10 dB unless stated.

    python3 survival.py --packets 1000
    python3 survival.py --drift
"""
import argparse

from gnuradio.reedmuller.link.channels import CONDITIONS, DRIFT_CONDITIONS, drift_limit

SYMBOL_RATES = (300, 1200, 2400, 4800, 9600, 250000)


def print_drift_limits(packets: int, seed: int) -> None:
    print(f"{'Hz/s at':<30}" + "".join(f"{f'{baud} Bd':>11}" for baud in SYMBOL_RATES))
    for condition in DRIFT_CONDITIONS:
        limit = drift_limit(condition, packets, seed)
        print(f"{condition.name:<30}" + "".join(f"{limit * baud**2:>11.3g}"
                                                for baud in SYMBOL_RATES), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--packets", type=int, default=100, help="sent through each channel")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--drift", action="store_true",
                        help="instead, print the fastest drift that 95%% of packets cross")
    args = parser.parse_args()
    if args.packets < 1 or args.seed < 0:
        parser.error("--packets must be 1 or more, and --seed 0 or more")
    if args.drift:
        print_drift_limits(args.packets, args.seed)
        return
    for condition in CONDITIONS:
        arrived = condition.delivered(args.packets, args.seed)
        print(f"{condition.name:<40}{arrived:>6} of {args.packets}", flush=True)


if __name__ == "__main__":
    main()
