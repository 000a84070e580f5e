# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests of the generated Verilog share."""
import shutil

import pytest
from gnuradio import reedmuller as rm

CODE = rm.Code(5, 3)


def needs(*programs):
    missing = [program for program in programs if not shutil.which(program)]
    return pytest.mark.skipif(bool(missing), reason=f"needs {', '.join(missing)}")


SIMULATES = needs("verilator", "make", "g++")


def decoder(algorithm, architecture=None, bits=5, iterations=2, code=CODE, **options):
    return rm.Decoder(code, algorithm, iterations, fixed_point=rm.FixedPoint(bits - 2, 2),
                      architecture=architecture, early_stop=False, **options)


def small_iupa(**options):
    """Quick to compile. Tests that use it share one model."""
    return decoder("iupa", rm.allocate(5, 2, 8), **options)


def plant(path, right, wrong):
    text = path.read_text()
    assert text.count(right) == 1
    path.write_text(text.replace(right, wrong))
