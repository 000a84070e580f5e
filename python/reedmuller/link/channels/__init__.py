# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulated channels for the link's bursts, and how many packets cross them."""
from .bursts import (BODY_OVERHEAD_BITS, BurstChannel, ideal_packet_loss, noise, packet_loss,
                     resampled)
from .survival import CONDITIONS, DRIFT_CONDITIONS, drift_limit

__all__ = ["BODY_OVERHEAD_BITS", "BurstChannel", "CONDITIONS", "DRIFT_CONDITIONS", "drift_limit",
           "ideal_packet_loss", "noise", "packet_loss", "resampled"]
