# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests of the generated Verilog share."""
import shutil
import subprocess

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
    return decoder("iupa", rm.hardware.allocate(5, 2, 8), **options)


def ensemble(code, members=2, bits=5, **options):
    return rm.Decoder(code, "ensemble", members=members, fixed_point=rm.FixedPoint(bits - 2, 2),
                      architecture=rm.hardware.EnsembleArchitecture(), early_stop=False, **options)


def run(folder, *command):
    done = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          text=True, timeout=600)
    return done.returncode, done.stdout


def bench(folder, name, project=None, **parameters):
    """Runs a design's bench under Icarus, which must have no warning for any file of `project`."""
    sources = sorted(map(str, (project or folder).rglob("*.v")))
    settings = [f"-P{name}.{key}={value}" for key, value in parameters.items()]
    assert run(folder / "bench", "iverilog", "-Wall", "-g2005", "-s", name, *settings, "-o", "run",
               *sources) == (0, "")
    return run(folder / "bench", "vvp", "run")


def plant(path, right, wrong):
    text = path.read_text()
    assert text.count(right) == 1
    path.write_text(text.replace(right, wrong))
