# SPDX-License-Identifier: GPL-3.0-or-later
"""The transmit path: a file's packets, through the file transmitter, to an output."""
import os
import sys
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from ..._link import MAX_GAP
from ...files.streams import refuse_overwriting
from .. import transfer
from ..flowgraph import chain, running
from ..recordings import sigmf
from ..recordings.pipe import open_at_once
from ..settings import Recording, TxSettings
from ..transfer.blocks import Paced, file_transmitter, require_payload
from .outputs import Output, open_output


class Transmission:
    """What has been sent to `output` so far."""

    def __init__(self, output: Output) -> None:
        self._output = output
        #: Packets of data and repair, packets of length and hash, and the bytes of data.
        self.packets = self.manifests = self.size = 0
        self._stream = 0
        #: The signal's length, at the symbol rate that is assumed where none is known.
        self.seconds = 0.0
        #: Why the content ended early.
        self.failure: Exception | None = None

    def counted(self, packets: Paced) -> Paced:
        """The same `packets`, counted on their way."""
        try:
            for packet in packets:
                if packet is not None:
                    self._stream = self._stream if self.packets else packet.stream
                    self.manifests += transfer.is_manifest(packet)
                    self.packets += not transfer.is_manifest(packet)
                    self.size += len(packet.payload) * transfer.holds_data(packet)
                yield packet
        except Exception as error:
            self.failure = error

    def status(self) -> str:
        """One line of counts."""
        return (f"sent {self.size} bytes in {self.packets} packet{'s' * (self.packets != 1)}, "
                f"{self._output.samples(self.seconds)} samples" +
                f", {self.seconds:.3g} s" * bool(self._output.rate()))

    def warnings(self) -> list[str]:
        """What is wrong with the settings, or with the output."""
        late = "samples came too late and may have broken packets; try a lower --symbol-rate"
        return self._output.warnings() + ([late] if self._output.underflows() else [])

    def report(self) -> dict[str, Any]:
        """Everything, for JSON."""
        output, rate = self._output, self._output.rate()
        return {"version": 1, "packets": self.packets, "manifests": self.manifests,
                "bytes": self.size, "samples": output.samples(self.seconds),
                "seconds": rate and self.seconds, "stream": self._stream, "sample_rate": rate,
                "symbol_rate": rate and output.symbol_rate, "underflows": output.underflows()}


def _packets(settings: TxSettings, stack: ExitStack) -> Paced:
    if settings.content is None:
        return transfer.pattern_packets(settings.test_pattern or 0, settings.payload)
    path = os.fspath(settings.content)
    if isinstance(settings.air, Recording):
        name = os.fspath(settings.air.path)
        for written in map(str, sigmf.files_of(name)) if sigmf.is_sigmf(name) else [name]:
            refuse_overwriting(path, written)
    file = stack.enter_context(
        open(os.dup(sys.stdin.fileno()), "rb", 0) if path == "-" else open_at_once(path))
    return transfer.packets_or_pauses(file, settings.payload, settings.repair, settings.repeat)


def transmit(settings: TxSettings,
             on_progress: Callable[[Transmission], None] = lambda sent: None) -> Transmission:
    """Do what `gr_reedmuller tx` does. A recording appears only if all of it was written.

    Args:
        settings: What to send, and where to.
        on_progress: Called with the result so far, about ten times a second.
    """
    require_payload(settings.code, settings.payload)
    with ExitStack() as stack:
        packets = _packets(settings, stack)
        output = open_output(settings, stack)
        if not 0 <= settings.lead_in * output.symbol_rate <= MAX_GAP:
            raise ValueError(f"--lead-in must be from 0 to {MAX_GAP / output.symbol_rate:.4g} "
                             f"seconds at this symbol rate, not {settings.lead_in:g}")
        sent = Transmission(output)
        bursts = file_transmitter(
            settings.code, sps=settings.sps, payload=settings.payload,
            modulation=settings.modulation, amplitude=settings.amplitude,
            weak_signal=settings.weak_signal, gap=settings.gap, pause=output.pause,
            lead_in=round(settings.lead_in * output.symbol_rate), content=sent.counted(packets))
        with running(chain(bursts, *output.blocks)) as ends_within:
            try:
                while not output.failure():
                    has_ended = ends_within(0.1)
                    sent.seconds = bursts.nitems_written(0) / settings.sps / output.symbol_rate
                    if has_ended:
                        break
                    on_progress(sent)
            finally:
                # After Ctrl-C nothing more goes on the air.
                output.abort()
        if failure := output.failure() or sent.failure:
            raise failure
    return sent
