# SPDX-License-Identifier: GPL-3.0-or-later
"""Decoders as Verilog: writing, checking, running, synthesising and routing them.

The block rtl_decoder_fb is here too. It alone needs GNU Radio, and so loads on first use.
"""
from typing import Any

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
    "synthesise_rtl",
    "write_rtl",
]


def __getattr__(name: str) -> Any:
    if name != "rtl_decoder_fb":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .block import rtl_decoder_fb
    return rtl_decoder_fb
