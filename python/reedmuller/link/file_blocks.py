# SPDX-License-Identifier: GPL-3.0-or-later
"""The file transfer of `tx` and `rx`, as blocks."""
import io
import os
import queue
import threading
import weakref
from collections.abc import Iterator
from contextlib import ExitStack, nullcontext
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from .._core import Code
from .._link import MAX_SEQUENCE, MAX_STREAM, PacketTransmitter
from ..common.atomic import atomic_output
from ..common.python_block import WORK_DONE, keep_alive, logger
from .channel import Samples
from .resampler import no_samples
from .transfer import Packet, file_packets
from .transfer.incoming import Incoming
from .transfer.output import OrderedOutput
from .transfer.reassembly import Transfers


def _bytes_of(message: Any) -> bytes:
    if not (pmt.is_pair(message) and pmt.is_u8vector(pmt.cdr(message))):
        raise ValueError("it must be a pair of metadata and a vector of bytes")
    return bytes(pmt.u8vector_elements(pmt.cdr(message)))


def _packet_of(message: Any) -> Packet:
    payload = _bytes_of(message)
    fields = pmt.car(message) if pmt.is_dict(pmt.car(message)) else pmt.make_dict()
    sequence, stream, last = (pmt.to_python(pmt.dict_ref(fields, pmt.intern(key), pmt.PMT_NIL))
                              for key in ("sequence", "stream", "last"))
    if not (isinstance(sequence, int) and 0 <= sequence <= MAX_SEQUENCE and
            isinstance(stream, int) and 0 <= stream <= MAX_STREAM and len(payload) < 2**11):
        raise ValueError("it is not a packet from the burst receiver, with a sequence and a stream")
    return Packet(payload, sequence, stream, last is True)


def _packets_in(path: str | os.PathLike[str], settings: tuple[int, float, int]) -> Iterator[Packet]:
    """The file is opened and checked at once, and closed after its last packet."""
    def then_close(file: ExitStack, packets: Iterator[Packet]) -> Iterator[Packet]:
        with file:
            yield from packets

    with ExitStack() as stack:
        packets = file_packets(stack.enter_context(open(path, "rb")), *settings)
        opened = stack.pop_all()
    return then_close(opened, packets)


class file_transmitter(gr.sync_block):
    """Sends a file as bursts, as `gr_reedmuller tx` does, at the pace of the block after it.

    Each PDU of bytes at the port "in" is sent as a further file.

    Args:
        code: The packets' code.
        path: The first file, or "" for none.
        sps: Samples per symbol.
        payload: The file's bytes in each packet.
        repair: Repair packets to add, as a share of the packets of data, from 0 to 1.
        repeat: How many times to send each file.
        modulation: "bpsk" or "qpsk".
        amplitude: The RMS level.
        continuous: Send zeros while idle. Otherwise the stream ends after the file at `path`.
        weak_signal: Send the longer preamble and stronger header, which the receiver must expect.
    """

    def __init__(self, code: Code, path: str | os.PathLike[str] = "", sps: int = 4,
                 payload: int = 32, repair: float = 0.2, repeat: int = 1, modulation: str = "bpsk",
                 amplitude: float = 0.5, continuous: bool = False,
                 weak_signal: bool = False) -> None:
        super().__init__("file_transmitter", None, [np.complex64])
        self._transmitter = PacketTransmitter(code, sps, modulation, amplitude, weak_signal)
        if not 1 <= payload <= self._transmitter.max_payload:
            raise ValueError(f"payload must be from 1 to {self._transmitter.max_payload} bytes "
                             f"with {code.name}, not {payload}")
        self._settings = payload, repair, repeat
        # Refuses bad settings now, even with no file.
        file_packets(b"", *self._settings)
        self._current: Iterator[Packet] = iter(())
        if path:
            self._current = _packets_in(path, self._settings)
        self._waiting: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._continuous, self._ends = continuous, bool(path) and not continuous
        self._path, self._ended = path, False
        self._burst = self._rest = no_samples()
        self._packets = 0
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self._accept)
        keep_alive(self)
        self.set_min_output_buffer(0, 1 << 16)

    def packets(self) -> int:
        """The packets that it has begun to send."""
        return self._packets

    def _accept(self, message: Any) -> None:
        try:
            self._waiting.put(_bytes_of(message))
        except ValueError as error:
            logger(self).warn(f"dropped a PDU: {error}")

    def start(self) -> bool:
        """For the scheduler: send a cut burst again, or the whole file if that had ended."""
        if len(self._rest):
            self._rest = self._burst
        if self._ended:
            self._ended, self._current = False, self._file_again()
        return True

    def _file_again(self) -> Iterator[Packet]:
        # A generator, so that a file which has gone is logged like any other failure.
        yield from _packets_in(self._path, self._settings)

    def _next_burst(self) -> bool:
        while True:
            try:
                if packet := next(self._current, None):
                    self._burst = self._rest = self._transmitter.modulate(*packet)
                    self._packets += 1
                    return True
                if self._waiting.empty():
                    return False
                self._current = file_packets(self._waiting.get(), *self._settings)
            except (OSError, ValueError) as error:
                logger(self).error(f"gave up on a file: {error}")
                self._current = iter(())

    def work(self, _inputs: object, outputs: list[Samples]) -> int:
        """For the scheduler: fill `outputs`. There are no `_inputs`."""
        out, written = outputs[0], 0
        while written < len(out) and (len(self._rest) or self._next_burst()):
            count = min(len(self._rest), len(out) - written)
            out[written:written + count], self._rest = self._rest[:count], self._rest[count:]
            written += count
        if written:
            return written
        if self._continuous:
            out[:] = 0
            return len(out)
        self._ended = self._ends
        return WORK_DONE if self._ends else 0


class file_receiver(gr.basic_block):
    """Puts files together from the PDUs of `burst_receiver`, as `gr_reedmuller rx` does.

    Each whole file gives one PDU at the port "out", with `bytes`, `hash_matched` and
    `repaired_packets` as its metadata. A file that is not whole gives nothing.

    Args:
        path: Where to write each whole file, in place of the last. With "", the PDU holds it.
    """

    def __init__(self, path: str | os.PathLike[str] = "") -> None:
        super().__init__("file_receiver", None, None)
        self._path = os.fspath(path)
        if self._path and (os.path.isdir(self._path) or
                           not os.access(os.path.dirname(self._path) or ".", os.W_OK)):
            raise ValueError(f"cannot write to {self._path}")
        self._transfers = Transfers()
        self._delivered: weakref.WeakSet[Incoming] = weakref.WeakSet()
        self._files = 0
        self._lock = threading.Lock()
        self.message_port_register_in(pmt.intern("in"))
        self.message_port_register_out(pmt.intern("out"))
        self.set_msg_handler(pmt.intern("in"), self._accept)
        keep_alive(self)

    def files(self) -> int:
        """The files that have arrived whole."""
        return self._files

    def _accept(self, message: Any) -> None:
        try:
            packet = _packet_of(message)
        except ValueError as error:
            logger(self).warn(f"dropped a PDU: {error}")
            return
        with self._lock:
            self._deliver(self._transfers.add(packet))

    def _deliver(self, transfer: Incoming) -> None:
        if not transfer.complete or transfer in self._delivered:
            return
        content = io.BytesIO()
        try:
            with atomic_output(self._path) if self._path else nullcontext(content) as stream:
                output = OrderedOutput(transfer, stream)
                output.finish()
        except OSError as error:
            logger(self).error(f"cannot write {self._path}: {error}")
            return
        self._delivered.add(transfer)
        self._files += 1
        metadata = {"bytes": output.size, "hash_matched": transfer.manifest is not None,
                    "repaired_packets": transfer.repaired}
        self.message_port_pub(pmt.intern("out"), pmt.cons(
            pmt.to_pmt(metadata), pmt.init_u8vector(content.tell(), list(content.getbuffer()))))

    def start(self) -> bool:
        """For the scheduler: a file that was delivered before may come again."""
        with self._lock:
            self._transfers.forget(self._delivered)
        return True

    def stop(self) -> bool:
        """For the scheduler: deliver what the last packets complete."""
        # The scheduler can end a block that still has messages queued.
        while (message := self.delete_head_nowait(pmt.intern("in"))) is not None:
            self._accept(message)
        with self._lock:
            for transfer in self._transfers.finish():
                self._deliver(transfer)
        return True
