# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's decoders as Verilog: writing, checking, running and synthesising them."""
from .block import rtl_decoder_fb
from .check import RtlCheck, check_rtl
from .decoder import RtlDecoder
from .design import write_rtl
from .synthesis import RtlSynthesis, synthesise_rtl

__all__ = [
    "RtlCheck",
    "RtlDecoder",
    "RtlSynthesis",
    "check_rtl",
    "rtl_decoder_fb",
    "synthesise_rtl",
    "write_rtl",
]
