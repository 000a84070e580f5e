# SPDX-License-Identifier: GPL-3.0-or-later
"""What the common recorders say in the name of a file, in any letter case."""
import os
import re
from pathlib import Path
from typing import NamedTuple

from .formats import FORMATS, HIGHEST_RATE, SampleFormat

#: The extensions of UHD, SigMF, SatDump, PortaPack and Universal Radio Hacker.
_OTHER_EXTENSIONS = {
    "cs16": ("sc16", "ci16", "s16", "c16", "complex32s"),
    "cs8": ("sc8", "ci8", "s8", "c8", "complex16s"),
    "cu8": ("u8", "complex16u"),
    "cu16": ("complex32u",),
    "cs32": ("ci32",),
    "cf64": ("fc64",),
}
_PREFIXES = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}
_NUMBER = r"(?<![a-z\d.])(\d{1,12}(?:\.\d{1,9})?)"


class Stated(NamedTuple):
    """In hertz. What is None is not stated."""

    rate: float | None = None
    frequency: float | None = None


def format_for(path: str, name: str | None) -> SampleFormat:
    """The named format, or else the one that the file's extension names, or else cf32."""
    extension = os.path.splitext(path)[1][1:].lower()
    implied = next((form for form, others in _OTHER_EXTENSIONS.items() if extension in others),
                   extension)
    return FORMATS.get(name or implied, FORMATS["cf32"])


def _hertz(number: str, prefix: str = "") -> float | None:
    value = round(float(number) * _PREFIXES[prefix], 6)
    return value if 1 <= value <= HIGHEST_RATE else None


def _found(pattern: str, text: str) -> float | None:
    match = re.search(pattern, text)
    return _hertz(*match.groups()) if match else None


def stated_in(path: str) -> Stated:
    """The rate and the frequency in the name of a file."""
    name = Path(path).name.lower()
    if gqrx := re.match(r"gqrx_\d{8}_\d{6}_(\d{1,12})_(\d{1,12})_fc", name):
        return Stated(_hertz(gqrx[2]), _hertz(gqrx[1]))
    if rtl_433 := re.search(rf"{_NUMBER}m_{_NUMBER}k(?![a-z\d])", name):
        return Stated(_hertz(rtl_433[2], "k"), _hertz(rtl_433[1], "m"))
    # Universal Radio Hacker writes -433_92MHz-2MSps, and may add the bandwidth after them.
    if re.search(r"hz-[\d_]+[kmg]?sps", name):
        name = re.sub(r"(?<=-)(\d{1,3})_(\d{1,3})(?=[kmg](hz|sps))", r"\1.\2", name)
    return Stated(*(_found(rf"{_NUMBER}([kmg]?){unit}(?![a-z\d])", name) for unit in ("sps", "hz")))


def stated_beside(path: str) -> Stated:
    """What a PortaPack wrote into the .TXT file beside its .C8 or .C16 file."""
    given = Path(path)
    if given.suffix.lower() in (".c8", ".c16"):
        for note in (given.with_suffix(".TXT"), given.with_suffix(".txt")):
            if note.is_file():
                with note.open(errors="replace") as file:
                    text = file.read(1000)
                return Stated(*(_found(rf"(?m)^{key}=(\d{{1,12}})\s*$", text)
                                for key in ("sample_rate", "center_frequency")))
    return Stated()
