# SPDX-License-Identifier: GPL-3.0-or-later
from __future__ import annotations

from typing import overload

import numpy as np
from gnuradio import digital, fec, gr
from numpy.typing import ArrayLike, NDArray

from ._core import Code, Decoder


class BlockCounters:
    codewords: int
    invalid_codewords: int
    iterations: int
    corrected_bits: int
    packets: int
    dropped_packets: int
    dropped_items: int
    bad_bits: int
    unsure_codewords: int


class codec_block(gr.block):
    def counters(self) -> BlockCounters: ...
    def reset_counters(self) -> None: ...


class decoder_block(codec_block):
    def iterations(self) -> int | None: ...
    def set_iterations(self, iterations: int) -> None: ...
    def set_decoder(self, decoder: Decoder) -> None: ...
    def min_confidence(self) -> float | None: ...
    def set_min_confidence(self, min_confidence: float) -> None: ...
    def max_false_alarm(self) -> float | None: ...
    def set_max_false_alarm(self, max_false_alarm: float) -> None: ...


class soft_decoder_ff(decoder_block):
    def __init__(self, decoder: Decoder, output: str = "code", min_confidence: float = 0.0,
                 drop: bool = False, max_false_alarm: float | None = None,
                 codeword_tag: str = "", codewords_per_tag: int = 1) -> None: ...


class encoder_bb(codec_block):
    def __init__(self, code: Code, packed_input: bool = False,
                 packed_output: bool = False) -> None: ...


class _StreamDecoder(decoder_block):
    def __init__(self, decoder: Decoder, packed_output: bool = False,
                 min_confidence: float | None = None, drop: bool = False,
                 max_false_alarm: float | None = None, codeword_tag: str = "",
                 codewords_per_tag: int = 1) -> None: ...


class decoder_fb(_StreamDecoder):
    ...


class decoder_bb(_StreamDecoder):
    ...


class encoder_tagged_bb(codec_block):
    def __init__(self, code: Code, length_tag_key: str = "packet_len", byte_mode: bool = False,
                 max_bytes: int = 65535) -> None: ...


class _TaggedDecoder(decoder_block):
    def __init__(self, decoder: Decoder, length_tag_key: str = "packet_len",
                 byte_mode: bool = False, max_bytes: int = 65535,
                 min_confidence: float | None = None, drop: bool = False,
                 max_false_alarm: float | None = None) -> None: ...


class decoder_tagged_fb(_TaggedDecoder):
    ...


class decoder_tagged_bb(_TaggedDecoder):
    ...


class encoder_pdu(codec_block):
    def __init__(self, code: Code, byte_mode: bool = False, max_bytes: int = 65535) -> None: ...


class decoder_pdu(decoder_block):
    def __init__(self, decoder: Decoder, byte_mode: bool = False, max_bytes: int = 65535,
                 min_confidence: float | None = None, drop: bool = False,
                 max_false_alarm: float | None = None) -> None: ...


class fec_encoder(fec.generic_encoder):
    @staticmethod
    def make(code: Code, frame_bits: int) -> fec.generic_encoder: ...


class fec_decoder(fec.generic_decoder):
    @staticmethod
    def make(decoder: Decoder, frame_bits: int) -> fec_decoder: ...
    def set_decoder(self, decoder: Decoder) -> None: ...


class _Awgn(gr.sync_block):
    def __init__(self, code: Code | None, ebn0_db: float, bits_per_symbol: int = 1,
                 symbol_energy: float = 1.0, seed: int = 1) -> None: ...

    def ebn0_db(self) -> float: ...
    def set_ebn0_db(self, ebn0_db: float) -> None: ...
    def sigma(self) -> float: ...


class awgn_ff(_Awgn):
    ...


class awgn_cc(_Awgn):
    ...


class soft_demapper_cf(gr.sync_interpolator):
    @overload
    def __init__(self, bits_per_symbol: int = 1, gain: float = 1.0) -> None: ...

    @overload
    def __init__(self, constellation: digital.constellation, gain: float = 1.0,
                 level: float | None = None, noise_power: float | None = None) -> None: ...

    def gain(self) -> float: ...
    def set_gain(self, gain: float) -> None: ...
    def level(self) -> float | None: ...
    def noise_power(self) -> float | None: ...
    def snr_db(self) -> float | None: ...
    def set_level(self, level: float | None) -> None: ...
    def set_noise_power(self, noise_power: float | None) -> None: ...


class ErrorTotals:
    frames: int
    frame_errors: int
    bits: int
    bit_errors: int
    fer: float
    ber: float


class error_rate_bf(gr.block):
    def __init__(self, frame_bits: int, window: int = 0, label: str = "") -> None: ...
    def counts(self) -> ErrorTotals: ...
    def reset(self) -> None: ...


class Framer:
    code: Code
    max_payload: int
    def __init__(self, code: Code) -> None: ...
    def frame_length(self, payload_bytes: int) -> int: ...
    def frame(self, payload: bytes | ArrayLike) -> NDArray[np.uint8]: ...


class DeframedPacket:
    payload: bytes
    offset: int
    corrected_bits: int
    inverted: bool
    swapped: bool


class DeframerCounters:
    values: int
    syncs: int
    bad_headers: int
    bad_crcs: int
    packets: int
    corrected_bits: int


class Deframer:
    @overload
    def __init__(self, decoder: Decoder, bits_per_symbol: int = 1) -> None: ...

    @overload
    def __init__(self, decoder: Decoder, constellation: digital.constellation,
                 differential: bool = False) -> None: ...

    def push(self, soft: ArrayLike) -> list[DeframedPacket]: ...
    def flush(self) -> list[DeframedPacket]: ...
    def set_decoder(self, decoder: Decoder) -> None: ...
    def counters(self) -> DeframerCounters: ...


class framer_b(gr.block):
    def __init__(self, code: Code, packed_output: bool = False, fill: bool = False,
                 length_tag_key: str = "packet_len", lead_in: int = 512,
                 tail: int = 256) -> None: ...

    def waiting(self) -> int: ...
    def packets(self) -> int: ...
    def dropped(self) -> int: ...


class deframer_f(gr.block):
    def __init__(self, decoder: Decoder, bits_per_symbol: int = 1, bit_rate: float = 0.0,
                 length_tag_key: str = "packet_len") -> None: ...

    def set_decoder(self, decoder: Decoder) -> None: ...
    def counters(self) -> DeframerCounters: ...


class deframer_c(gr.block):
    def __init__(self, decoder: Decoder, constellation: digital.constellation,
                 differential: bool = False, symbol_rate: float = 0.0,
                 length_tag_key: str = "packet_len") -> None: ...

    def set_decoder(self, decoder: Decoder) -> None: ...
    def counters(self) -> DeframerCounters: ...


class min_sum_ff(gr.sync_block):
    def __init__(self, vlen: int = ..., positive_bit: int = ..., backend: str = ...) -> None: ...


class projection_ff(gr.sync_block):
    def __init__(self, m: int, b: int, positive_bit: int = ..., backend: str = ...) -> None: ...
    def b(self) -> int: ...
    def set_b(self, b: int) -> None: ...


class hadamard_ff(gr.sync_block):
    def __init__(self, m: int, backend: str = ...) -> None: ...
