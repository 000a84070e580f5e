# SPDX-License-Identifier: GPL-3.0-or-later
"""The file transfer of `tx` and `rx`, as blocks."""
import io
import os
import weakref
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, nullcontext
from typing import Any

import pmt
from gnuradio import gr

from ..._core import Code
from ..._link import PacketTransmitter, ReceivedPacket, burst_transmitter, packet_in
from ...common.atomic import atomic_output
from ...common.python_block import PduSink, logger
from ..recordings.pipe import open_at_once
from .format import Packet
from .incoming import Incoming
from .output import OrderedOutput
from .reassembly import Transfers
from .sending import packets_or_pauses

#: Packets, with None wherever the next has yet to come.
Paced = Iterator[Packet | None]
_Settings = tuple[int, float | None, int]


def require_payload(code: Code, payload: int) -> None:
    """Refuse a `payload` size that packets in that `code` cannot have."""
    most = PacketTransmitter(code).max_payload
    if not 1 <= payload <= most:
        raise ValueError(f"payload must be from 1 to {most} bytes with {code.name}, not {payload}")


def _packets_in(path: str | os.PathLike[str], settings: _Settings) -> Paced:
    """The file is opened and checked at once, and closed after its last packet."""
    def then_close(file: ExitStack, packets: Paced) -> Paced:
        with file:
            yield None
            yield from packets

    with ExitStack() as stack:
        packets = packets_or_pauses(stack.enter_context(open_at_once(path)), *settings)
        closing = then_close(stack.pop_all(), packets)
    # From its first pause on, a generator that is dropped closes the file.
    next(closing)
    return closing


class _FileSource:
    """The packets of files, one after another, for the burst transmitter to ask for."""

    _BATCH = 32

    def __init__(self, first: Callable[[], Paced], settings: _Settings, ends: bool) -> None:
        self._first, self._settings, self._ends = first, settings, ends
        self._current = first()
        self._waiting: deque[bytes] = deque()

    def accept(self, content: bytes) -> None:
        self._waiting.append(content)

    def rewind(self) -> None:
        def again() -> Paced:
            # A generator, so that a file which has gone is logged like any other failure.
            yield from first()

        first = self._first
        self._current = again()

    def next(self) -> tuple[list[Packet], str]:
        """Gives nothing only while it waits: a block that was told "done" ends at such a pause."""
        batch = []
        while True:
            try:
                for packet in self._current:
                    if packet is not None:
                        batch.append(packet)
                    if packet is None or len(batch) == self._BATCH:
                        return batch, "more"
                if not self._waiting:
                    return batch, "ended" if self._ends else "idle"
                self._current = packets_or_pauses(self._waiting.popleft(), *self._settings)
            except (OSError, ValueError) as error:
                gr.logger("file_transmitter").error(f"gave up on a file: {error}")
                self._current = iter(())


class file_transmitter(burst_transmitter):
    """Sends a file as bursts, as `gr_reedmuller tx` does, at the pace of the block after it.

    It is the burst transmitter, with the file's packets as its source. Each PDU of bytes at the
    port "in" is sent as a further file.

    Args:
        code: The packets' code.
        path: The first file, or "" for none.
        sps: Samples per symbol.
        payload: The file's bytes in each packet.
        repair: Repair packets to add, as a share of the packets of data, from 0 to 1. None is 0.2
            for a file, and 0 for a pipe that is sent as it comes.
        repeat: How many times to send each file.
        modulation: "bpsk" or "qpsk".
        amplitude: The RMS level.
        continuous: Send zeros while idle. Otherwise the stream ends after the file at `path`.
        weak_signal: Send the longer preamble and stronger header, which the receiver must expect.
        gap: Silent symbols after each burst.
        pause: Silent symbols each time that the content begins to wait. A receiver at the end of
            a pipe needs some samples after a burst before it can decode it.
        lead_in: Symbols of filler before the first burst, and before the first after each wait.
        content: Packets to send in place of a first file, as from `file_packets`. One that has to
            wait gives None now and then, so that the flowgraph can stop.
    """

    def __init__(self, code: Code, path: str | os.PathLike[str] = "", sps: int = 4,
                 payload: int = 32, repair: float | None = None, repeat: int = 1,
                 modulation: str = "bpsk", amplitude: float = 0.5, continuous: bool = False,
                 weak_signal: bool = False, *, gap: int = 0, pause: int = 0, lead_in: int = 0,
                 content: Iterable[Packet | None] | None = None) -> None:
        transmitter = PacketTransmitter(code, sps, modulation, amplitude, weak_signal)
        require_payload(code, payload)
        if path and content is not None:
            raise ValueError("give either a path or content")
        settings = payload, repair, repeat
        # Refuses bad settings now, even with no file.
        packets_or_pauses(b"", *settings)

        def first() -> Paced:
            return _packets_in(path, settings) if path else iter(content or ())

        ends = (bool(path) or content is not None) and not continuous
        super().__init__(source=_FileSource(first, settings, ends), transmitter=transmitter,
                         gap=gap, continuous=continuous, name="file_transmitter", pause=pause,
                         lead_in=lead_in)


class _WholeFiles:
    """Picks out the transfers that have become whole, each once."""

    def __init__(self) -> None:
        self._transfers = Transfers()
        self._delivered: weakref.WeakSet[Incoming] = weakref.WeakSet()
        #: The transfers of the latest packet and of the one before.
        self._recent: deque[Incoming] = deque(maxlen=2)

    def add(self, packet: ReceivedPacket) -> list[Incoming]:
        self._recent.append(self._transfers.add(packet))
        return self._new_among([self._recent[-1]])

    def finish(self) -> list[Incoming]:
        return self._new_among(self._transfers.finish())

    def note_delivery(self, transfer: Incoming) -> None:
        """Earlier files may now come again, but for one whose packets are mixed with this one's."""
        mixed = self._recent if transfer.heard > 1 else ()
        self._transfers.forget([other for other in self._delivered if other not in mixed])
        self._delivered.add(transfer)

    def forget_delivered(self) -> None:
        self._transfers.forget(self._delivered)

    def _new_among(self, transfers: list[Incoming]) -> list[Incoming]:
        return [each for each in transfers if each.complete and each not in self._delivered]


class file_receiver(PduSink):
    """Puts files together from the PDUs of `burst_receiver`, as `gr_reedmuller rx` does.

    Each whole file gives one PDU at the port "out", with `bytes`, `hash_matched` and
    `repaired_packets` as its metadata. A file that is not whole gives nothing. The repeats of a
    file give nothing more, until another file has come between them.

    Args:
        path: Where to write each whole file, in place of the last. With "", the PDU holds it.
        on_packet: Takes each packet instead, as `Reassembly.add` does, which also keeps a file
            that is not whole.
    """

    def __init__(self, path: str | os.PathLike[str] = "", *,
                 on_packet: Callable[[ReceivedPacket], object] | None = None) -> None:
        self._path = os.fspath(path)
        if self._path and on_packet:
            raise ValueError("give either a path or on_packet")
        if self._path and (os.path.isdir(self._path) or
                           not os.access(os.path.dirname(self._path) or ".", os.W_OK)):
            raise ValueError(f"cannot write to {self._path}")
        super().__init__("file_receiver")
        self._on_packet = on_packet
        self._whole = _WholeFiles()
        self._files = 0
        self.message_port_register_out(pmt.intern("out"))

    def files(self) -> int:
        """The files that have arrived whole."""
        return self._files

    def _accept(self, message: Any) -> None:
        try:
            packet = packet_in(message)
        except ValueError as error:
            logger(self).warn(f"dropped a PDU: {error}")
            return
        if self._on_packet:
            self._on_packet(packet)
        else:
            self._deliver(self._whole.add(packet))

    def _deliver(self, transfers: list[Incoming]) -> None:
        for transfer in transfers:
            content = io.BytesIO()
            try:
                with atomic_output(self._path) if self._path else nullcontext(content) as stream:
                    output = OrderedOutput(transfer, stream)
                    output.finish()
            except OSError as error:
                logger(self).error(f"cannot write {self._path}: {error}")
                continue
            self._whole.note_delivery(transfer)
            self._files += 1
            metadata = {"bytes": output.size, "hash_matched": transfer.manifest is not None,
                        "repaired_packets": transfer.repaired}
            self.message_port_pub(pmt.intern("out"), pmt.cons(
                pmt.to_pmt(metadata), pmt.init_u8vector(content.tell(), list(content.getbuffer()))))

    def start(self) -> bool:
        """For the scheduler: a file that was delivered before may come again."""
        self._whole.forget_delivered()
        return True

    def stop(self) -> bool:
        """For the scheduler: deliver what the last packets complete."""
        super().stop()
        self._deliver(self._whole.finish())
        return True
