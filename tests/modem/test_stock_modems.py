# SPDX-License-Identifier: GPL-3.0-or-later
"""Our frames through stock modulators, the stock Channel Model and stock synchronisers."""
import re
import wave

import numpy as np
from flowgraphs import EXAMPLES, run_python
from gnuradio import reedmuller as rm

from support import ROOT


def test_the_stock_modems_deliver_what_the_manual_says(tmp_path):
    printed = run_python(tmp_path, EXAMPLES / "modems/delivery.py", "--packets", 200)
    rows = re.findall(r"(.+): (\d+) coded and (\d+) uncoded of 200", printed)
    assert len(rows) == 10
    for name, coded, uncoded in rows:
        assert int(coded) >= 200 * (0.7 if "OFDM" in name else 0.98), printed
        assert int(uncoded) < (180 if "fading" in name else 10), printed


def test_the_manuals_recipe_reads_the_headers_of_an_fsk_recording(tmp_path):
    random, code, headers = np.random.default_rng(1), rm.standard_code("dvbs2-pls"), [1, 0, 85]
    sync = list(map(int, f"{0x5072F64B2D90B1F5:064b}"))
    bits = np.concatenate([np.r_[random.integers(0, 2, 900), sync,
                                 code.encode(np.unpackbits(np.uint8(header))[1:])]
                           for header in headers] + [random.integers(0, 2, 900)])
    signal = np.exp(2j * np.pi * np.cumsum(500 + 2400 * np.repeat(2.0 * bits - 1, 5)) / 48000)
    with wave.open(str(tmp_path / "usp.wav"), "wb") as file:
        file.setparams((2, 2, 48000, 0, "NONE", ""))
        noisy = signal.view(float) + random.normal(0, 0.2, 2 * signal.size)
        file.writeframes((8000 * noisy).astype("<i2").tobytes())
    page = re.findall(r"```python\n(.*?)```", (ROOT / "docs/modem.md").read_text(), re.S)
    run_python(tmp_path, "-c", "\n".join([*page, f"assert usp_headers('usp.wav') == {headers}"]))
