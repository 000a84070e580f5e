# SPDX-License-Identifier: GPL-3.0-or-later
"""Reed-Muller codes for GNU Radio: an encoder, soft-input decoders, blocks and tools.

    >>> from gnuradio import reedmuller as rm
    >>> code = rm.Code(m=3, r=1)
    >>> rm.Decoder(code).decode(2.0 * code.encode([1, 0, 1, 1]) - 1).tolist()
    [1, 0, 1, 1]

A positive soft value means 1, as everywhere in GNU Radio. Bits are one per uint8.

Most programs need only these:

    Code, code_for, standard_code         a code, which encodes
    Decoder, algorithms                   a decoder, and the names of its algorithms
    simulate                              error rates against noise
    encoder_bb, decoder_fb                blocks for streams
    encoder_tagged_bb, decoder_tagged_fb  blocks for tagged streams
    encoder_pdu, decoder_pdu              blocks for PDUs
    framer_b, deframer_c, deframer_f      blocks for packets through a modem of your own
    Framer, Deframer                      the same for arrays
    soft_demapper_cf                      a block from symbols to soft values

The specialised names have these homes, each with a help() of its own:

    rm.link        packets, files, radios and recordings
    rm.simulation  channels, results and plots
    rm.hardware    chips' architectures, presets, timing and test vectors
    rm.rtl         decoders and encoders as Verilog
"""
import importlib
from typing import TYPE_CHECKING, Any

from ._core import (  # noqa: F401
    Code as Code,
    Decoder as Decoder,
    DecodeResult as DecodeResult,
    FixedPoint as FixedPoint,
    HardBitsWarning as HardBitsWarning,
    ProjectionTrace as ProjectionTrace,
    SoftResult as SoftResult,
    __version__ as __version__,
    algorithm_info as algorithm_info,
    algorithms as algorithms,
    backends as backends,
    message_orders as message_orders,
    standard_code as standard_code,
    standard_codes as standard_codes,
)
from .layered import code_for as code_for, layered_code as layered_code  # noqa: F401

#: These load on first use, so that a program pays only for what it calls. Each comes with the names
#: that it lends to the top of the package.
_ON_FIRST_USE = {
    "_kernels": "Kernels",
    "blocks": """BlockCounters DeframedPacket Deframer DeframerCounters ErrorTotals Framer awgn_cc
        awgn_ff codec_block decoder_bb decoder_block decoder_fb decoder_pdu decoder_tagged_bb
        decoder_tagged_fb deframer_c deframer_f encoder_bb encoder_pdu encoder_tagged_bb
        error_rate_bf fec_decoder fec_encoder framer_b soft_decoder_ff soft_demapper_cf
        hadamard_ff min_sum_ff projection_ff""",
    "hardware": "preset",
    "link": "",
    "rtl": "",
    "simulation": "simulate",
}
_HOMES = {name: home for home, names in _ON_FIRST_USE.items() for name in (home, *names.split())}

if TYPE_CHECKING:
    from . import blocks as blocks, hardware as hardware, link as link  # noqa: F401
    from . import rtl as rtl, simulation as simulation  # noqa: F401
    from ._kernels import Kernels as Kernels  # noqa: F401
    from .blocks import *  # noqa: F401,F403
    from .hardware import preset as preset  # noqa: F401
    from .simulation import simulate as simulate  # noqa: F401
else:
    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = importlib.import_module(f".{_HOMES[name]}", __name__)
        globals()[name] = home if name in _ON_FIRST_USE else getattr(home, name)
        return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
