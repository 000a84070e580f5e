# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulated hardware as a GNU Radio block."""
from pathlib import Path
from typing import Any

import numpy as np

from .._blocks import decoder_fb
from .._core import Decoder
from ..common.python_block import keep_alive
from .decoder import RtlDecoder

# After our own blocks, whose absence has the better message.
from gnuradio import gr

#: Simulation is slow, and a flowgraph stops only between calls.
MOST_FRAMES_A_CALL = 32


class SimulatedChip(gr.sync_block):
    """Replaces each frame's soft values by the codeword of the hardware's message, as +-1."""

    def __init__(self, hardware: RtlDecoder) -> None:
        gr.sync_block.__init__(self, "rtl_chip", [np.float32], [np.float32])
        self._hardware = hardware
        self.set_output_multiple(hardware.code.n)
        keep_alive(self)

    def work(self, inputs: Any, outputs: Any) -> int:
        hardware = self._hardware
        count = min(len(outputs[0]), MOST_FRAMES_A_CALL * hardware.code.n)
        outputs[0][:count] = 2.0 * hardware.code.encode(hardware.decode(inputs[0][:count])) - 1
        return count


class rtl_decoder_fb(gr.hier_block2):
    """Decodes a stream through the generated Verilog: every n floats become k message bits.

    decoder        as for RtlDecoder: a fixed-point Decoder, or a folder that write_rtl() wrote
    pus            processing units, as for write_rtl()
    packed_output  eight bits in each byte, the highest first, instead of one
    repair         as for RtlDecoder

    Its bits and tags are those of decoder_fb with that Decoder, no early stop and this `repair`.
    """

    def __init__(self, decoder: Decoder | str | Path, pus: int | None = None,
                 packed_output: bool = False, repair: bool = False) -> None:
        hardware = RtlDecoder(decoder, pus, repair)
        gr.hier_block2.__init__(self, "rtl_decoder_fb", gr.io_signature(1, 1, gr.sizeof_float),
                                gr.io_signature(1, 1, gr.sizeof_char))
        self._chip = SimulatedChip(hardware)
        # It reads the messages back, and sees to the tags and the packing.
        self._reader = decoder_fb(Decoder(hardware.code, "recursive"), packed_output)
        self.connect(self, self._chip, self._reader, self)
