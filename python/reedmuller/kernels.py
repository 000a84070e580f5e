# SPDX-License-Identifier: GPL-3.0-or-later
"""The steps of the projection decoders, on arrays and as vector blocks."""
from ._kernels import Kernels, hadamard_ff, min_sum_ff, projection_ff

__all__ = ["Kernels", "hadamard_ff", "min_sum_ff", "projection_ff"]
