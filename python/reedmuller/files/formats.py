# SPDX-License-Identifier: GPL-3.0-or-later
"""Which format an input or output has when no flag names one."""
import json
import re
from pathlib import Path

from .layout import COMMENT, number, words

#: The formats that hold frames of numbers, and their extensions.
NUMERIC = {
    "text": (".csv", ".tsv", ".tab", ".txt"), "npy": (".npy",), "npz": (".npz",), "mat": (".mat",),
    "f32": (".f32", ".float", ".float32"), "f64": (".f64", ".double", ".float64"),
    "i8": (".i8", ".s8", ".int8"), "u8": (".u8", ".uint8", ".bits"), "packed": (".packed",),
}
#: Any bytes, kept exactly. It is a format of messages, as "rm" is one of codewords.
FILE = "file"
CONTAINER = "rm"
#: How those formats start that have a header.
MARKS = {"npy": rb"\x93NUMPY", "npz": rb"PK\x03\x04.{26}[^\0]{1,200}\.npy", "mat": rb"MATLAB \d\."}


def extension(path: str) -> str:
    """The suffix of `path`, in lower case."""
    return Path(path).suffix.lower()


def by_name(path: str) -> str | None:
    """The numeric format that the extension of `path` promises, if any."""
    return next((kind for kind, names in NUMERIC.items() if extension(path) in names), None)


def by_mark(start: bytes) -> str | None:
    """The format whose header the bytes `start` with, if any."""
    return next((kind for kind, mark in MARKS.items() if re.match(mark, start, re.DOTALL)), None)


def by_content(start: bytes) -> str | None:
    """As by_mark(), or text if `start` is largely rows of numbers. Raw values show no type."""
    text = start.decode(json.detect_encoding(start), "replace")
    rows = [[number(cell) is not None for cell in words(line)]
            for line in text.splitlines() if not COMMENT.match(line)]
    numeric = sum(len(row) for row in rows if 2 * sum(row) > len(row))
    is_text = 4 * numeric > sum(map(len, rows)) and "\0" not in text
    return by_mark(start) or ("text" if is_text else None)


def of_numbers(path: str, start: bytes) -> str | None:
    """The format of a file of numbers. Octave saves text as .mat, so a name counts least there."""
    named = by_mark(start) or by_name(path)
    return by_content(start) or named if named in (None, "mat") else named


def refuse_samples(path: str, command: str) -> None:
    """Raise if `path` names complex samples, which are for the subcommand `command`."""
    if extension(path) in (".cf32", ".fc32", ".c64", ".cfile", ".iq"):
        raise ValueError(f"{path} names complex samples, which `gr_reedmuller {command}` handles; "
                         "real symbols are .f32")
