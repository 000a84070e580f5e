# SPDX-License-Identifier: GPL-3.0-or-later
"""Radios: their settings, the blocks that stream to and from them, and the band of a signal."""
from ..._link import SIGNAL_WIDTH, crystal_factor, radio_sink, radio_source, require_room
from .band import MAX_SPS, require_sps, sps_to_search
from .settings import Radio, RadioError

__all__ = ["MAX_SPS", "Radio", "RadioError", "SIGNAL_WIDTH", "crystal_factor", "radio_sink",
           "radio_source", "require_room", "require_sps", "sps_to_search"]
