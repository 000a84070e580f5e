# SPDX-License-Identifier: GPL-3.0-or-later
"""The version that every stored format carries."""
from pathlib import Path

from .._core import Code


def version_for(code: Code) -> int:
    """The version to write a format in, if it names `code`.

    Version 2 adds the order of the message bits, and layered codes. A code that needs neither
    stays in version 1, which older releases read too.
    """
    return 1 if code.order == "paper" and code.layer is None else 2


def refuse_newer(name: str | Path, version: int, newest: int) -> None:
    """Raise if the file `name` has a `version` beyond the `newest` that this release reads."""
    if version > newest:
        raise ValueError(f"{name}: its format is version {version}, and this release reads up to "
                         f"version {newest}; upgrade gr-reedmuller")
