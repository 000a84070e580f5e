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
    framer_b, deframer_f                  blocks for packets through a modem of your own
    Framer, Deframer                      the same for arrays
    soft_demapper_cf                      a block from symbols to soft values
    Framer, Deframer                      packets through a modem of your own

The specialised names have these homes, each with a help() of its own:

    rm.link        packets, files, radios and recordings
    rm.simulation  channels, results and plots
    rm.hardware    chips' architectures, presets, timing and test vectors
    rm.rtl         decoders and encoders as Verilog
"""
from . import hardware as hardware, link as link, rtl as rtl, simulation as simulation  # noqa: F401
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
from .blocks import *  # noqa: F401,F403
from .kernels import *  # noqa: F401,F403
from .layered import code_for as code_for, layered_code as layered_code  # noqa: F401
from .simulation import simulate as simulate  # noqa: F401
from . import _released
from ._released import *  # noqa: F401,F403


def __dir__() -> list[str]:
    """Completion offers each name at its present home alone."""
    return sorted(set(globals()) - set(_released.__all__) - set(_released.MOVED))
