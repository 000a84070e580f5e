# SPDX-License-Identifier: GPL-3.0-or-later
"""Types that all of the link's folders use."""
import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.complex64]
