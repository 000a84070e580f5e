# SPDX-License-Identifier: GPL-3.0-or-later
"""Subcommands and benchmark suites are one module each, found by their folder."""
import importlib
import pkgutil
from types import ModuleType


def modules_in(package: ModuleType) -> dict[str, ModuleType]:
    return {
        found.name: importlib.import_module(f"{package.__name__}.{found.name}")
        for found in pkgutil.iter_modules(package.__path__)
    }
