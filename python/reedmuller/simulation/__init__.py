# SPDX-License-Identifier: GPL-3.0-or-later
"""Error-rate studies."""
from .. import published
from .._simulation import Channel, ErrorCounts, Simulator, confidence_interval
from .failures import FailedFrames
from .limit import limit_ebn0, limit_error_rate
from .plot import plot_error_rates
from .point import SimulationPoint
from .result import SimulationResult
from .runner import simulate

__all__ = ["Channel", "ErrorCounts", "FailedFrames", "SimulationPoint", "SimulationResult",
           "Simulator", "confidence_interval", "limit_ebn0", "limit_error_rate",
           "plot_error_rates", "published", "simulate"]
