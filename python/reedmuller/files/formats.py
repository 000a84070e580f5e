# SPDX-License-Identifier: GPL-3.0-or-later
"""Which format an input or output has when no flag names one."""
import json
import os
from pathlib import Path

from . import container, npy
from .dialect import number, words
from .lines import COMMENT
from .streams import STANDARD, Source

#: Formats that hold frames of numbers.
NUMERIC = ("text", "npy", "f32", "i8", "u8", "packed")
#: Any bytes, kept exactly. It is a format of messages, as "rm" is one of codewords.
FILE = "file"
CONTAINER = "rm"

EXTENSIONS = {
    ".csv": "text", ".tsv": "text", ".tab": "text", ".txt": "text",
    ".npy": "npy",
    ".f32": "f32", ".float": "f32", ".float32": "f32",
    ".i8": "i8", ".s8": "i8", ".int8": "i8",
    ".u8": "u8", ".uint8": "u8", ".bits": "u8",
    ".packed": "packed",
}
#: Names that promise nothing of their content.
PLAIN_EXTENSIONS = ("", ".bin", ".dat", ".raw", ".out")
COMPLEX_EXTENSIONS = (".cf32", ".fc32", ".c64", ".cfile", ".iq")


def extension(path: str) -> str:
    """The suffix of `path`, in lower case."""
    return Path(path).suffix.lower()


def by_name(path: str) -> str | None:
    """The numeric format that the extension of `path` promises, if any."""
    return EXTENSIONS.get(extension(path))


def delimiter_for(path: str) -> str:
    """What goes between the values of a text written to `path`."""
    return {".csv": ",", ".tsv": "\t", ".tab": "\t"}.get(extension(path), " ")


def by_content(start: bytes) -> str | None:
    """npy or text, by the first bytes `start`. Raw values show nothing of their type."""
    if start.startswith(npy.MAGIC):
        return "npy"
    text = start.decode(json.detect_encoding(start), "replace")
    numeric = total = 0
    for line in text.splitlines():
        cells = [] if COMMENT.match(line) else words(line)
        total += len(cells)
        if 2 * sum(number(cell) is not None for cell in cells) > len(cells):
            numeric += len(cells)
    return "text" if 4 * numeric > total and "\0" not in text else None


def is_prose(path: str, start: bytes) -> bool:
    """Whether `path` is a .txt file whose first bytes, `start`, are not mostly numbers."""
    return extension(path) == ".txt" and by_content(start) is None


def refuse_samples(path: str, command: str) -> None:
    """Raise if `path` names complex samples, which are for the subcommand `command`."""
    if extension(path) in COMPLEX_EXTENSIONS:
        raise ValueError(f"{path} names complex samples, which `gr_reedmuller {command}` handles; "
                         "real symbols are .f32")


def for_encoding(source: Source, path: str, in_format: str | None, out_path: str,
                 out_format: str | None) -> tuple[str, str]:
    """The formats of the messages and of the codewords.

    `source` was opened from `path`, and the output goes to `out_path`. `in_format` and
    `out_format` are the flags, or None.
    """
    if out_format is None:
        refuse_samples(out_path, "tx")
        out_format = CONTAINER if extension(out_path) == ".rm" else by_name(out_path)
    if in_format is None:
        wants_numbers = out_format in NUMERIC or out_format is None and out_path == STANDARD
        in_format = by_name(path) if wants_numbers and not is_prose(path, source.start) else None
    if in_format is None:
        is_shown = out_format is None and out_path == STANDARD and os.isatty(1)
        is_nameless = path == STANDARD or extension(path) == ".dat" or not os.path.isfile(path)
        if is_nameless and (out_format in NUMERIC or is_shown):
            in_format = by_content(source.start)
    in_format = in_format or FILE
    if out_format is None:
        out_format = (CONTAINER if in_format == FILE else
                      "text" if out_path == STANDARD else "packed")
    if out_format == CONTAINER and in_format != FILE:
        raise ValueError("a .rm file holds a whole file; leave out --in-format, or choose "
                         "another output")
    return in_format, out_format


def for_decoding(source: Source, path: str) -> str:
    """The format of `source`, opened from `path`. A header counts for more than a name."""
    if source.start.startswith(npy.MAGIC):
        return "npy"
    if extension(path) == ".rm" or container.is_container(source.start):
        return CONTAINER
    refuse_samples(path, "rx")
    found = by_name(path) or by_content(source.start)
    if found is None:
        raise source.error("neither its name nor its content tells its format; give --in-format "
                           "f32, i8, u8, packed or text" if source.start else "holds no values")
    return found
