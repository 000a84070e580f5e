# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests share."""
import json
import subprocess
from pathlib import Path

import numpy as np
from gnuradio import reedmuller as rm

ROOT = Path(__file__).resolve().parents[1]
VECTOR_BACKENDS = [name for name in rm.backends() if name != "reference"]


def command(*arguments, **options):
    """Run gr_reedmuller to its end."""
    options = {"text": True, "timeout": 300, **options}
    return subprocess.run(["gr_reedmuller", *map(str, arguments)], capture_output=True, **options)


def command_json(*arguments, **options):
    done = command(*arguments, "--json", **options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def refusal(*arguments, **options):
    """The one line with which gr_reedmuller refuses the arguments."""
    done = command(*arguments, **options)
    assert done.returncode == 2, done.stderr
    assert len(done.stderr.splitlines()) == 1, done.stderr
    return done.stderr


def all_messages(code):
    """The 2^k messages of a code, one a row."""
    return (np.arange(2**code.k)[:, None] >> np.arange(code.k) & 1).astype(np.uint8)


def split_mix(seed, count):
    """The first outputs of SplitMix64, which the formats' scramblers use."""
    x = np.uint64(seed) + np.arange(1, count + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        x = (x ^ x >> np.uint64(shift)) * np.uint64(factor)
    return x ^ x >> np.uint64(31)
