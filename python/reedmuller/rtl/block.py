# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulated hardware as a GNU Radio block."""
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import gr

from .._blocks import decoder_fb
from .._core import Decoder
from ..common.python_block import keep_alive
from .decoder import RtlDecoder, message_reader, readable_words

#: Simulation is slow, and a flowgraph stops only between calls.
MOST_FRAMES_A_CALL = 32


class SimulatedChip(gr.sync_block):
    """Replaces each frame's soft values by the hardware's final words."""

    def __init__(self, hardware: RtlDecoder, repair: bool) -> None:
        gr.sync_block.__init__(self, "rtl_chip", [np.float32], [np.float32])
        self._hardware, self._repair = hardware, repair
        self.set_output_multiple(hardware.code.n)
        keep_alive(self)

    def work(self, inputs: Any, outputs: Any) -> int:
        hardware = self._hardware
        count = min(len(outputs[0]), MOST_FRAMES_A_CALL * hardware.code.n)
        words = hardware.decode_words(hardware.quantise(inputs[0][:count]))
        outputs[0][:count] = readable_words(hardware.code, words, self._repair)
        return count


class rtl_decoder_fb(gr.hier_block2):
    """Decodes a stream through the generated Verilog: every n floats become k message bits.

    decoder        as for RtlDecoder: a fixed-point Decoder, or a folder that write_rtl() wrote
    pus            processing units, as for write_rtl()
    packed_output  eight bits in each byte, the highest first, instead of one
    repair         as for RtlDecoder; False gives the chip's own bits

    With `repair`, its bits and tags are those of decoder_fb with that Decoder and no early stop.
    """

    def __init__(self, decoder: Decoder | str | Path, pus: int | None = None,
                 packed_output: bool = False, repair: bool = True) -> None:
        hardware = RtlDecoder(decoder, pus)
        gr.hier_block2.__init__(self, "rtl_decoder_fb", gr.io_signature(1, 1, gr.sizeof_float),
                                gr.io_signature(1, 1, gr.sizeof_char))
        self._chip = SimulatedChip(hardware, bool(repair))
        self._reader = decoder_fb(message_reader(hardware.code), packed_output)
        self.connect(self, self._chip, self._reader, self)
