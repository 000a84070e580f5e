# SPDX-License-Identifier: GPL-3.0-or-later
"""Reed-Muller codes for GNU Radio: an encoder, soft-input decoders, blocks and tools.

    >>> from gnuradio import reedmuller as rm
    >>> code = rm.Code(m=3, r=1)
    >>> rm.Decoder(code).decode(2.0 * code.encode([1, 0, 1, 1]) - 1).tolist()
    [1, 0, 1, 1]

A positive soft value means 1, as everywhere in GNU Radio. Bits are one per uint8.
"""
import importlib as _importlib
import sys as _sys

from ._core import (  # noqa: F401
    Allocation as Allocation,
    Code as Code,
    CpaArchitecture as CpaArchitecture,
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
from .hardware import *  # noqa: F401,F403
from .kernels import *  # noqa: F401,F403
from .layered import layered_code as layered_code  # noqa: F401
from .link import *  # noqa: F401,F403
from .rtl import *  # noqa: F401,F403
from .simulation import *  # noqa: F401,F403

# Programs written for release 1.0.0 import these helpers from the top of the package.
for _name in ("atomic", "canvas", "discovery", "optional", "text"):
    globals()[_name] = _sys.modules[f"{__name__}.{_name}"] = _importlib.import_module(
        f".common.{_name}", __name__)
