# SPDX-License-Identifier: GPL-3.0-or-later
"""SoapySDR devices through gr-soapy, joined to the caller by a pipe."""
import os
import re
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from gnuradio import gr

from ..common.optional import install_advice, require
from .samples import FORMATS, SampleInput, SampleOutput


@dataclass(frozen=True)
class Radio:
    """A device and its settings. Those that are None stay as the driver has them."""

    device: str
    frequency: float
    rate: float
    gain: float | None = None
    antenna: str | None = None


def _require_within(ranges: list[Any], value: float, flag: str, unit: str) -> None:
    if ranges and not any(span.minimum() <= value <= span.maximum() for span in ranges):
        offered = ", ".join(" to ".join(f"{end:.10g}" for end in sorted({span.minimum(),
                                                                         span.maximum()}))
                            for span in ranges)
        raise ValueError(f"the device lacks {flag} {value:.10g}; it offers {offered} {unit}")


def _tune(block: Any, radio: Radio) -> None:
    _require_within(block.get_sample_rate_range(0), radio.rate, "--rate", "samples/s")
    block.set_sample_rate(0, radio.rate)
    granted = block.get_sample_rate(0)
    if abs(granted - radio.rate) > 50e-6 * radio.rate:
        raise ValueError(f"the device lacks --rate {radio.rate:.10g}; its nearest is "
                         f"{granted:.10g} samples/s")
    _require_within(block.get_frequency_range(0), radio.frequency, "--freq", "Hz")
    block.set_frequency(0, radio.frequency)
    if radio.antenna is not None:
        block.set_antenna(0, radio.antenna)
    if radio.gain is not None:
        _require_within([block.get_gain_range(0)], radio.gain, "--gain", "dB")
        if block.has_gain_mode(0):
            block.set_gain_mode(0, False)
        block.set_gain(0, radio.gain)


def _open(kind: str, radio: Radio) -> Any:
    driver = re.search(r"(?:^|,)\s*driver\s*=\s*([^,\s]+)", radio.device)
    if driver is None:
        # Without it every installed driver searches, and the first radio found is taken.
        raise ValueError(f"--device must name its driver, such as driver=rtlsdr, "
                         f"not '{radio.device}'")
    soapy = require("gnuradio.soapy", "gnuradio", "--device")
    try:
        block = getattr(soapy, kind)(radio.device, "fc32", 1, "", "", [""], [""])
    except (RuntimeError, ValueError) as error:
        cause = str(error)
        if "no match" in cause:
            cause = (f"SoapySDR has no driver '{driver[1]}'; check the name, or if its module "
                     f"is missing, {install_advice('soapysdr-module-all')}")
        raise ValueError(f"cannot open {radio.device} as a {kind}: {cause}") from None
    try:
        _tune(block, radio)
    except RuntimeError as error:
        raise ValueError(f"cannot set up {radio.device}: {error}") from None
    return block


@contextmanager
def _logs_on_stderr() -> Iterator[None]:
    """GNU Radio and some drivers log to standard output, which is for results."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)


def _pipe() -> tuple[int, int]:
    ends = os.pipe()
    # A larger pipe rides out pauses; the default size still works.
    with suppress(ImportError, OSError, AttributeError):
        import fcntl

        fcntl.fcntl(ends[0], fcntl.F_SETPIPE_SZ, 1 << 20)
    return ends


@contextmanager
def receiving(radio: Radio) -> Iterator[SampleInput]:
    """The radio's samples, for as long as the block lasts."""
    from gnuradio import blocks

    with _logs_on_stderr():
        source = _open("source", radio)
        ours, theirs = _pipe()
        top = gr.top_block()
        top.connect(source, blocks.file_descriptor_sink(gr.sizeof_gr_complex, theirs))
        with open(ours, "rb", buffering=0) as stream:
            samples = SampleInput(stream, FORMATS["cf32"], radio.rate)
            top.start()
            try:
                yield samples
            finally:
                top.stop()
                waiter = threading.Thread(target=top.wait)
                waiter.start()
                # The flowgraph cannot stop while it is blocked on a full pipe.
                while waiter.is_alive():
                    samples.read(0.01)


@contextmanager
def transmitting(radio: Radio) -> Iterator[SampleOutput]:
    """Sends what is written, at the radio's pace, and ends once all of it has left."""
    from gnuradio import blocks

    with _logs_on_stderr():
        sink = _open("sink", radio)
        theirs, ours = _pipe()
        top = gr.top_block()
        top.connect(blocks.file_descriptor_source(gr.sizeof_gr_complex, theirs), sink)
        top.start()
        try:
            with open(ours, "wb") as stream:
                output = SampleOutput(stream, FORMATS["cf32"])
                # The amplifier and oscillator settle during this.
                output.write_silence(int(0.05 * radio.rate))
                yield output
                # Devices send only full buffers, and drop those still queued when they close.
                output.write_silence(min(max(int(radio.rate), 1 << 18), 1 << 22))
            top.wait()
        finally:
            top.stop()
            top.wait()
