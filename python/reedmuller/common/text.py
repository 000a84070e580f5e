# SPDX-License-Identifier: GPL-3.0-or-later
"""Text files as editors, shells and spreadsheets save them."""
import codecs
from pathlib import Path


def encoding_of(start: bytes) -> str:
    """The codec for text that begins with `start`. It consumes any byte-order mark."""
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # With no mark, UTF-16 shows in the zero byte beside each ASCII character.
    even_zeros, odd_zeros = start[0:256:2].count(0), start[1:256:2].count(0)
    if odd_zeros > 4 * even_zeros:
        return "utf-16-le"
    if even_zeros > 4 * odd_zeros:
        return "utf-16-be"
    return "utf-8-sig"


def read_text(path: str | Path) -> str:
    """A file in UTF-8 or UTF-16, without its byte-order mark and with LF line endings.

    Anything else raises a ValueError that names the file and the line.
    """
    data = Path(path).read_bytes()
    encoding = encoding_of(data)
    try:
        text = unix_newlines(data.decode(encoding))
    except UnicodeDecodeError as error:
        # A zero marks the bad place for the check below.
        text = unix_newlines(error.object[:error.start].decode(encoding, "replace")) + "\0"
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ValueError(f"{path}, line {line}: not UTF-8 or UTF-16 text")
    return text


def unix_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
