# SPDX-License-Identifier: GPL-3.0-or-later
from collections.abc import Sequence
from typing import overload

import numpy as np
from gnuradio import gr
from numpy.typing import ArrayLike, NDArray

from ._core import Code, Decoder
from .link.radio import Radio

MAX_SEQUENCE: int
MAX_STREAM: int
MAX_GAP: int
SIGNAL_WIDTH: float
FLAT_SHARE: float


class ReceivedPacket:
    payload: bytes
    sequence: int
    stream: int
    last: bool
    offset: int
    snr_db: float
    frequency_offset: float
    corrected_bits: int
    iterations: int
    symbols: NDArray[np.complex64]
    soft: NDArray[np.float32]
    crc_ok: bool
    swapped_iq: bool
    burst: int
    m: int
    r: int
    systematic: bool


class LinkStatistics:
    samples: int
    invalid_samples: int
    packets: int
    crc_failures: int
    header_failures: int
    truncated: int
    newer_format: int
    wrong_code: int
    wrong_code_name: str
    other_format: int
    shed_bursts: int
    shed_searches: int
    symbol_rate: float
    search: float
    level_db: float
    clipped_share: float
    seen_snr_db: float | None
    seen_frequency: float
    seen_symbol_rate: float
    mean_snr_db: float | None
    cause: str
    def diagnosis(self, sample_rate: float | None = None) -> str: ...


class PacketTransmitter:
    code: Code
    sps: int
    modulation: str
    amplitude: float
    weak_signal: bool

    def __init__(self, code: Code, sps: int = 4, modulation: str = "bpsk",
                 amplitude: float = 0.5, weak_signal: bool = False) -> None: ...

    @property
    def max_payload(self) -> int: ...
    def burst_length(self, payload_bytes: int) -> int: ...

    def modulate(self, payload: bytes | bytearray | memoryview | Sequence[int] | NDArray[np.uint8],
                 sequence: int = 0, stream: int = 0,
                 last: bool = False) -> NDArray[np.complex64]: ...


class PacketReceiver:
    def __init__(self, decoder: Decoder, sps: int = 4, **options: float | None) -> None: ...
    def push(self, samples: ArrayLike) -> list[ReceivedPacket]: ...
    def flush(self) -> list[ReceivedPacket]: ...
    @property
    def statistics(self) -> LinkStatistics: ...


class burst_transmitter(gr.basic_block):
    @overload
    def __init__(self, *, source: object, transmitter: PacketTransmitter, gap: int,
                 continuous: bool, name: str, pause: int, lead_in: int) -> None: ...

    @overload
    def __init__(self, code: Code, sps: int = 4, modulation: str = "bpsk", amplitude: float = 0.5,
                 gap: int = 0, continuous: bool = False,
                 length_tag_key: str = "packet_len", weak_signal: bool = False) -> None: ...

    def packets(self) -> int: ...
    def dropped(self) -> int: ...
    def waiting(self) -> int: ...


class burst_receiver(gr.basic_block):
    def __init__(self, decoder: Decoder, sps: int = 4, **options: float | None) -> None: ...
    def set_decoder(self, decoder: Decoder) -> None: ...
    def statistics(self) -> LinkStatistics: ...


class SampleCounts:
    samples: int
    invalid: int
    clipped: int


class _RadioBlock(gr.basic_block):
    def __init__(self, radio: Radio, symbol_rate: float = 250e3, sps: int = 4) -> None: ...
    def set_frequency(self, hz: float) -> None: ...
    def set_gain(self, db: float | None) -> None: ...
    def frequency(self) -> float: ...
    def gain(self) -> float | None: ...
    def device_rate(self) -> float | None: ...
    def warnings(self) -> list[str]: ...
    @property
    def failure(self) -> str | None: ...


class radio_source(_RadioBlock):
    def finish(self) -> None: ...
    def overflows(self) -> int: ...
    def counts(self) -> SampleCounts: ...


class radio_sink(_RadioBlock):
    def abort(self) -> None: ...
    def underflows(self) -> int: ...


class rate_converter(gr.basic_block):
    def __init__(self, input_rate: float, output_rate: float, carrier: float = 0) -> None: ...
    def counts(self) -> SampleCounts: ...


def check_radio(radio: Radio) -> None: ...
def driver_name(radio: Radio) -> str: ...
def crystal_factor(ppm: float) -> float: ...
def require_room(rate: float, symbol_rate: float, offset: float = 0) -> None: ...
def packet_in(pdu: object) -> ReceivedPacket: ...
def fill_erasures(words: NDArray[np.uint8], parity: int, erased: list[int]) -> bool: ...
def tie(owner: object, block: gr.basic_block) -> object: ...
