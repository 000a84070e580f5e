# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio blocks, gr-fec objects, and the framing for a modem of your own."""
from typing import TYPE_CHECKING

from .. import _blocks
from .._blocks import *  # noqa: F401,F403
from . import companion as companion, live as live  # noqa: F401

if not TYPE_CHECKING:
    # For help(), which otherwise shows only what is defined in this file.
    __all__ = [name for name in dir(_blocks) if not name.startswith("_")]
