# SPDX-License-Identifier: GPL-3.0-or-later
"""Write captures of the test pattern as an 8-bit radio would, over a simulated channel.

    python3 make_captures.py captures
    gr_reedmuller rx --test-pattern --compare iupa --in captures/*.cs8 --out air.json
    gr_reedmuller plot air.json
"""
import argparse
from pathlib import Path

import numpy as np
from gnuradio import reedmuller as rm

PAYLOAD = 32
#: Leaves the noise's peaks inside the converter's range.
LEVEL = 0.1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="a new folder for the captures")
    parser.add_argument("--packets", type=int, default=1000, help="in each capture")
    parser.add_argument("--esn0", type=float, nargs="+", metavar="DB",
                        default=[-2, -1.5, -1, -0.5, 0, 0.5], help="a capture for each")
    args = parser.parse_args()
    if args.packets < 1:
        parser.error("--packets must be 1 or more")
    try:
        args.folder.mkdir(parents=True)
    except OSError as error:
        parser.error(str(error))

    transmitter = rm.link.PacketTransmitter(rm.Code(7, 3), amplitude=1)
    for number, esn0_db in enumerate(args.esn0, 1):
        random = np.random.default_rng(number)
        channel = rm.link.channels.BurstChannel(esn0_db, level_range_db=0, dc_offset=0.2 - 0.1j)
        path = args.folder / f"capture{number}.cs8"
        with rm.link.create_recording(str(path)) as recording:
            for packet in rm.link.pattern_packets(args.packets, PAYLOAD):
                recording.write(LEVEL * channel(transmitter.modulate(*packet), random))
        print(f"{path}: {esn0_db:g} dB", flush=True)


if __name__ == "__main__":
    main()
