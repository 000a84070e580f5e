# SPDX-License-Identifier: GPL-3.0-or-later
"""Packages and programs that only one feature needs, and how to get them on this system."""
import importlib
import shutil
import sys
from pathlib import Path
from types import ModuleType

#: Debian and the systems made from it have this file.
DEBIAN_MARK = Path("/etc/debian_version")
#: conda-forge's names for Debian's packages. One that is not listed is not offered there.
CONDA_PACKAGES = {
    "coinor-cbc": "coin-or-cbc",
    "g++": "cxx-compiler",
    "gnuradio": "gnuradio",
    "iverilog": "iverilog",
    "make": "make",
    "python3-distributed": "distributed",
    "python3-matplotlib": "matplotlib-base",
    "python3-pyqt5": "pyqt",
    "python3-scipy": "scipy",
    "python3-tqdm": "tqdm",
    "verilator": "verilator",
    "yosys": "yosys",
}


class MissingDependency(RuntimeError):
    """A feature needs something that is not installed. The message says what."""


def in_conda() -> bool:
    """Whether this runs in a conda environment."""
    return Path(sys.prefix, "conda-meta").is_dir()


def install_advice(debian_package: str) -> str:
    """How to get what Debian calls `debian_package`, on the system that this runs on."""
    if in_conda() and debian_package in CONDA_PACKAGES:
        return f"install it with: conda install -c conda-forge {CONDA_PACKAGES[debian_package]}"
    if DEBIAN_MARK.exists():
        return f"install it with: apt install {debian_package}"
    return f"install your system's counterpart of Debian's {debian_package}"


def require(module: str, debian_package: str, feature: str) -> ModuleType:
    """Import `module`, or say that `feature` needs it and how to get `debian_package`."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingDependency(
            f"{feature} needs {module} ({error}); {install_advice(debian_package)}") from error


def require_program(program: str, debian_package: str, feature: str) -> str:
    """The path of `program`, or say that `feature` needs it and how to get `debian_package`."""
    path = shutil.which(program)
    if path is None:
        raise MissingDependency(f"{feature} needs {program}; {install_advice(debian_package)}")
    return path
