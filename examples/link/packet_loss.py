# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure the link's packet loss, beside perfect synchronisation and no code at all.

    python3 packet_loss.py --out loss.png
"""
import argparse
import math

import numpy as np
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.link.channels import (
    BODY_OVERHEAD_BITS, BurstChannel, ideal_packet_loss, packet_loss)
from matplotlib.figure import Figure

PAYLOAD = 32
LEVELS_DB = (-2, -1.5, -1, -0.5, 0, 0.5, 1.2)


def uncoded_loss(esn0_db: float) -> float:
    """For the same bits in plain BPSK, with perfect synchronisation."""
    return 1 - (1 - math.erfc(10 ** (esn0_db / 20)) / 2) ** (8 * PAYLOAD + BODY_OVERHEAD_BITS)


def one_percent_at(levels: list[float], losses: list[float]) -> float:
    """Where a falling curve crosses 1%, or NaN if its points do not show that."""
    for i in range(len(levels) - 1):
        if losses[i] >= 0.01 > losses[i + 1] > 0:
            share = math.log(losses[i] / 0.01) / math.log(losses[i] / losses[i + 1])
            return levels[i] + share * (levels[i + 1] - levels[i])
    return math.nan


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--algorithms", nargs="+", default=["ensemble", "iupa"])
    parser.add_argument("--packets", type=int, default=10000, help="at each level")
    parser.add_argument("--out", default="loss.png")
    args = parser.parse_args()

    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.subplots()

    def show(label: str, levels: list[float], losses: list[float], symbols: float,
             **style: object) -> None:
        level = one_percent_at(levels, losses)
        print(f"{label}: 1% loss at {level:.2f} dB, which is an Eb/N0 of "
              f"{level + 10 * math.log10(symbols / (8 * PAYLOAD)):.1f} dB for each bit of payload",
              flush=True)
        axes.semilogy(levels, [loss or math.nan for loss in losses], label=label, **style)

    # A burst's energy, in symbols, includes its preamble, its header and its pilots.
    burst = rm.link.PacketTransmitter(rm.Code(7, 3), sps=4, amplitude=1).modulate(bytes(PAYLOAD))
    energy = float(np.sum(abs(burst) ** 2)) / 4
    for index, algorithm in enumerate(args.algorithms):
        decoder = rm.Decoder(rm.Code(7, 3), algorithm)
        link, ideal = [], []
        for seed, level in enumerate(LEVELS_DB):
            channel = BurstChannel(level, dc_offset=0.5 - 0.5j)
            link.append(packet_loss(decoder, channel, args.packets, PAYLOAD, seed=seed))
            ideal.append(ideal_packet_loss(decoder, level, args.packets, PAYLOAD, seed))
            print(f"{algorithm} at {level:4.1f} dB: link {link[-1]:.4f}, ideal {ideal[-1]:.4f}")
        show(f"{algorithm}, link", list(LEVELS_DB), link, energy, color=f"C{index}", marker="o",
             markersize=4, linewidth=1.2)
        show(f"{algorithm}, perfect synchronisation", list(LEVELS_DB), ideal, energy,
             color=f"C{index}", linestyle="--", linewidth=1.2)
    levels = np.arange(-2, 11, 0.1).tolist()
    show("uncoded, perfect synchronisation", levels, list(map(uncoded_loss, levels)),
         8 * PAYLOAD + BODY_OVERHEAD_BITS, color="gray")

    axes.set(xlabel="Es/N0 (dB)", ylabel="Packet loss", ylim=(1e-4, 1.3), xlim=(-2.2, 11),
             title=f"RM(7,3), BPSK, {PAYLOAD}-byte packets")
    axes.grid(which="both", alpha=0.3)
    axes.legend(loc="lower center", bbox_to_anchor=(0.55, 0))
    figure.savefig(args.out, dpi=150)


if __name__ == "__main__":
    main()
