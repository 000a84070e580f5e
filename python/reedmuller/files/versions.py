# SPDX-License-Identifier: GPL-3.0-or-later
"""The version that every stored format carries."""
from pathlib import Path

from .._core import Code
from ..layered import MOST_EXACT_BITS


def version_for(code: Code) -> int:
    """The version to write a format in, if it names `code`.

    Version 2 adds the order of the message bits, and layered codes. Version 3 adds code_for(), and
    layers that are systematic or have long messages. A code stays in the oldest version that holds
    it, which older releases read too.
    """
    if code.by_size or code.layer is not None and (code.systematic or code.k > MOST_EXACT_BITS):
        return 3
    return 1 if code.order == "paper" and code.layer is None else 2


def refuse_newer(name: str | Path, version: int, newest: int) -> None:
    """Raise if the file `name` has a `version` beyond the `newest` that this release reads."""
    if version > newest:
        raise ValueError(f"{name}: its format is version {version}, and this release reads up to "
                         f"version {newest}; upgrade gr-reedmuller")
