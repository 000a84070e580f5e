# SPDX-License-Identifier: GPL-3.0-or-later
"""Write a short message as an 8-bit radio would record it, over a simulated channel.

    python3 make_recording.py hello.sigmf-meta
    gr_reedmuller rx --in hello.sigmf-meta --out -
"""
import argparse

import numpy as np
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.link.channels import noise, resampled

MESSAGE = (b"Hello from gr-reedmuller. These packets came at an Es/N0 of 2 dB, 7.5 kHz off "
           b"frequency, with a clock 50 ppm fast and a DC offset.\n")
RATE, SPS, PAYLOAD = 1e6, 4, 32
AMPLITUDE, ESN0_DB, OFFSET_HZ = 0.1, 2, 7500


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("path", help="a name that ends in .sigmf-meta")
    path = parser.parse_args().path

    transmitter = rm.link.PacketTransmitter(rm.Code(7, 3), SPS, amplitude=AMPLITUDE)
    payloads = [MESSAGE[first:first + PAYLOAD] for first in range(0, len(MESSAGE), PAYLOAD)]
    bursts = [np.pad(transmitter.modulate(payload, number, last=number == len(payloads) - 1), 300)
              for number, payload in enumerate(payloads)]
    samples = resampled(np.concatenate(bursts), delay=0.3, clock_error=50e-6)
    samples *= np.exp(2j * np.pi * OFFSET_HZ / RATE * np.arange(len(samples)))
    samples += noise(np.random.default_rng(1), len(samples),
                     AMPLITUDE**2 * SPS / 10 ** (ESN0_DB / 10))
    samples += 0.05 - 0.03j
    description = "Simulated packets for gr_reedmuller rx -m 7 -r 3 --sps 4"
    with rm.link.create_recording(path, "cu8", RATE, description=description) as recording:
        recording.write(samples)


if __name__ == "__main__":
    main()
