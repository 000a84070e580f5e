# SPDX-License-Identifier: GPL-3.0-or-later
"""The version that every stored format carries."""
from pathlib import Path


def refuse_newer(name: str | Path, version: int, newest: int) -> None:
    """Raise if the file `name` has a `version` beyond the `newest` that this release reads."""
    if version > newest:
        raise ValueError(f"{name}: its format is version {version}, and this release reads up to "
                         f"version {newest}; upgrade gr-reedmuller")
