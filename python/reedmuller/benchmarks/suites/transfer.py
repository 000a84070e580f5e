# SPDX-License-Identifier: GPL-3.0-or-later
"""Files through `tx` and `rx`: other sample rates, repair of lost packets, and memory."""
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import Code
from ...link import PacketTransmitter
from ...link.channels.bursts import noise
from .. import Measurement, Settings

COMMAND = [sys.executable, "-c", "from gnuradio.reedmuller.cli import main; exit(main())"]
PAYLOAD, SYMBOL_RATE, ESN0_DB, LOSS = 32, 250e3, 1.5, 0.1
#: The fewest bytes for a burst, since only whole bursts are lost here.
THRIFTY = ["--sps", "2", "--format", "cs8"]

#: From the numbers of some packets, and how many there are in all, to which of them are lost.
Loss = Callable[[NDArray[np.int64], int], NDArray[np.bool_]]


def delivered_at(rate: float, packets: int, folder: Path) -> float:
    """The share of packets sent at 1 MS/s that arrive from a recording at another rate."""
    air = folder / "air.cf32"
    subprocess.run([*COMMAND, "tx", "--test-pattern", str(packets), "--amplitude", "1", "--out",
                    air], check=True, capture_output=True)
    sent = np.fromfile(air, np.complex64)
    # Fourier interpolation shares nothing with the resampler in `rx`.
    spectrum = np.fft.fft(sent, (len(sent) // 1000 + 2) * 1000)
    count, half = round(len(spectrum) * rate / 1e6), len(spectrum) // 2
    samples = np.fft.ifft(np.insert(spectrum, half, np.zeros(count - 2 * half))) * rate / 1e6
    samples += noise(np.random.default_rng(1), count, rate / SYMBOL_RATE / 10 ** (ESN0_DB / 10))
    samples.astype(np.complex64).tofile(air)
    done = subprocess.run([*COMMAND, "rx", "--test-pattern", "--in", air, "--rate", str(rate),
                           "--symbol-rate", str(SYMBOL_RATE), "--json"], capture_output=True)
    return float(json.loads(done.stdout)["packets"] / packets)


def _peak_mib(process: "subprocess.Popen[bytes]") -> float:
    # Linux counts in KiB, and macOS in bytes.
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return float(os.wait4(process.pid, 0)[2].ru_maxrss / unit)


def one_pass(size: int, lose: Loss, folder: Path) -> dict[str, Any]:
    """Whether a file sent with --repair 0.2 arrives, and the peak memory of each command."""
    original, copy = folder / "file", folder / "copy"
    original.write_bytes(np.random.default_rng(size).bytes(size))
    copy.write_bytes(b"")
    burst = 2 * PacketTransmitter(Code(7, 3), 2).burst_length(PAYLOAD)
    pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
    with subprocess.Popen([*COMMAND, "tx", "--in", original, "--out", "-", "--repair", "0.2",
                           *THRIFTY], stdout=pipe, stderr=nowhere) as tx, \
            subprocess.Popen([*COMMAND, "rx", "--in", "-", "--out", copy, *THRIFTY],
                             stdin=pipe, stdout=nowhere, stderr=nowhere) as rx:
        assert tx.stdout and rx.stdin
        sent = lost = 0
        while data := tx.stdout.read(64 * burst):
            bursts = np.frombuffer(data, np.int8).reshape(-1, burst)
            gone = lose(sent + np.arange(len(bursts)), int(1.2 * size / PAYLOAD))
            sent, lost = sent + len(bursts), lost + int(gone.sum())
            rx.stdin.write(bursts[~gone].tobytes())
        rx.stdin.close()
        memory = {"tx": _peak_mib(tx), "rx": _peak_mib(rx)}
    return {"whole": copy.read_bytes() == original.read_bytes(), "lost": lost / sent, **memory}


def run(settings: Settings) -> Iterator[Measurement]:
    random = np.random.default_rng(1)
    losses: dict[str, Loss] = {
        "scattered": lambda numbers, _: random.random(len(numbers)) < LOSS,
        "in two outages": lambda numbers, total: numbers % (total // 2) < LOSS * total / 2,
    }
    kilobytes, packets = (32, 20) if settings.quick else (1000, 500)
    with tempfile.TemporaryDirectory() as name:
        # Memory comes first, since a child's peak starts from its parent's.
        results = {how: one_pass(1000 * kilobytes, lose, Path(name))
                   for how, lose in losses.items()}
        for how, result in results.items():
            yield Measurement(f"transfer, {kilobytes} kB whole with {result['lost']:.1%} lost, "
                              f"{how}", result["whole"], "of 1")
        small = results["scattered"]
        large = one_pass(10_000 * kilobytes, losses["scattered"], Path(name))
        yield Measurement(f"transfer, {10 * kilobytes} kB whole with {large['lost']:.1%} lost",
                          large["whole"], "of 1")
        for end in ("tx", "rx"):
            yield Measurement(f"transfer, {end} memory at {kilobytes} kB", small[end], "MiB")
            yield Measurement(f"transfer, {end} memory at ten times that", large[end] / small[end],
                              "times")
        for rate in (2.048e6, 2.4e6):
            yield Measurement(f"transfer, packets at {rate / 1e6:g} MS/s against 1, "
                              f"Es/N0 {ESN0_DB} dB", 100 * delivered_at(rate, packets, Path(name)),
                              "%")
