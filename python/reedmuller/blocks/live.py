# SPDX-License-Identifier: GPL-3.0-or-later
"""What a program written by GNU Radio Companion calls when a variable changes while it runs.

An exception in a slider's handler would end a Qt program, so these log instead.
"""
import functools
from collections.abc import Callable
from typing import Any

from gnuradio import gr

from .._core import Decoder


@functools.cache
def _warn_once(_flowgraph: type, block: str, message: str) -> None:
    gr.logger(block).warn(message)


def keep(flowgraph: type, block: str, field: str, _value: Callable[[], object]) -> None:
    """Log, once, that `field` of the block with the ID `block` in `flowgraph` cannot change.

    `_value` is never called. GRC puts this call in the setter of each variable that it names.
    """
    _warn_once(flowgraph, block,
               f"{field} cannot change while the flowgraph runs, and keeps its first value")


def apply(flowgraph: type, block: str, field: str, change: Callable[[], object]) -> None:
    """Call `change`, or log once why `field` of `block` in `flowgraph` refuses the new value."""
    try:
        change()
    except (TypeError, ValueError, NameError) as error:
        _warn_once(flowgraph, block, f"{field} did not change: {error}")


def set_decoders(fec_decoders: Any, decoder: Decoder) -> None:
    """Give `decoder` to `fec_decoders`: one gr-fec object, or lists of them at any depth."""
    if isinstance(fec_decoders, list):
        for each in fec_decoders:
            set_decoders(each, decoder)
    else:
        fec_decoders.set_decoder(decoder)
