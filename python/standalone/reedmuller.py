# SPDX-License-Identifier: GPL-3.0-or-later
"""What `gnuradio.reedmuller` finds after `pip install`. It puts the real package in its place.

The wheel has no gnuradio/__init__.py, so a GNU Radio anywhere on the path still provides that
package, and adds this folder to its own. A full installation of this module wins over the wheel's
copy wherever it is on the path, since flowgraphs would otherwise lose their blocks.
"""
import importlib.util
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import TYPE_CHECKING

import gnuradio

if TYPE_CHECKING:
    from ._reedmuller import *  # noqa: F401,F403


def _load() -> None:
    own = Path(__file__).with_name("_reedmuller")
    copies = (Path(folder, "reedmuller") for folder in gnuradio.__path__)
    full = (copy for copy in copies if (copy / f"_blocks{EXTENSION_SUFFIXES[0]}").exists())
    folder = next(full, own)
    spec = importlib.util.spec_from_file_location(__name__, folder / "__init__.py")
    assert spec and spec.loader
    package = sys.modules[__name__] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(package)
    if folder == own:
        # help() and completion fetch every name that dir() lists.
        names = [name for name in dir(package)
                 if package._HOMES.get(name) not in ("blocks", "link")]
        vars(package)["__dir__"] = lambda: names


_load()
