# SPDX-License-Identifier: GPL-3.0-or-later
"""Decoders as Verilog: writing, checking, running, synthesising and routing them."""
from .block import rtl_decoder_fb
from .check import RtlCheck, check_rtl
from .decoder import RtlDecoder
from .design import write_rtl
from .routing import RtlRouting, route_rtl
from .synthesis import RtlSynthesis, synthesise_rtl

__all__ = [
    "RtlCheck",
    "RtlDecoder",
    "RtlRouting",
    "RtlSynthesis",
    "check_rtl",
    "route_rtl",
    "rtl_decoder_fb",
    "synthesise_rtl",
    "write_rtl",
]
