# SPDX-License-Identifier: GPL-3.0-or-later
"""The lines of a text input that hold something."""
import codecs
import io
import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from .streams import Source

#: A longer line is passed on in pieces.
PIECE_CHARACTERS = 2**19
# A spreadsheet's #N/A or #DIV/0! is a failed value, and must not pass for a comment.
COMMENT = re.compile(r'#(?!N/A|[A-Z/0]+[!?]|(?<=\d\.#))|(?<![\d.])%|//|```')
MAY_COMMENT = re.compile("[#%/`]")
SUBSTITUTES = {"\ufeff": "", "\u200b": "", "\x1a": "", "\xa0": " ",
               "\u2212": "-", "\uff0d": "-", "\uff0e": "."}
#: What an empty row is made of: delimiters, and all that str.split() takes for space.
FILLER = ",;|" + "".join(filter(str.isspace, map(chr, range(0x3001))))


class Line(NamedTuple):
    """A line's text, and its number from 1."""

    number: int
    text: str
    #: Whether this is only a part of a long line.
    is_piece: bool = False


def decoded_chunks(source: Source) -> Iterator[str]:
    """The text of `source`, with LF line endings and one at the end."""
    # Only titles and comments go beyond ASCII, so a legacy code page does no harm.
    characters = codecs.getincrementaldecoder(json.detect_encoding(source.start))("replace")
    decoder = io.IncrementalNewlineDecoder(characters, translate=True)
    for data in source.chunks(2**16):
        yield decoder.decode(data)
    yield decoder.decode(b"", final=True) + "\n"


def split_long(text: str) -> tuple[str, str]:
    """Cut `text` at its last delimiter. A comma counts last, since it may be a decimal one."""
    for delimiter in ";|\t ,":
        cut = text.rfind(delimiter, len(text) // 2)
        if cut >= 0:
            return text[:cut], text[cut + 1:]
    return text, ""


def all_lines(source: Source) -> Iterator[Line]:
    """Every line of `source`, long ones in pieces."""
    number, rest, is_piece = 1, "", False
    for chunk in decoded_chunks(source):
        if "\0" in chunk:
            number += chunk.count("\n", 0, chunk.index("\0"))
            raise source.error("binary data, not text; save it as CSV, or name its format with "
                               "--in-format", f"line {number}")
        for odd, plain in SUBSTITUTES.items():
            chunk = chunk.replace(odd, plain)
        *complete, rest = (rest + chunk).split("\n")
        for text in complete:
            yield Line(number, text, is_piece)
            number, is_piece = number + 1, False
        if len(rest) > PIECE_CHARACTERS:
            piece, rest = split_long(rest)
            is_piece = True
            yield Line(number, piece, is_piece)


def content_lines(source: Source, skip: int = 0) -> Iterator[Line]:
    """The lines of `source` after the first `skip`, less comments and empty rows."""
    commented = 0
    for line in all_lines(source):
        if line.number <= skip or line.number == commented:
            continue
        text = line.text
        if MAY_COMMENT.search(text) and (comment := COMMENT.search(text)):
            commented = line.number
            text = text[:comment.start()]
            if text.count('"') % 2:
                text = text[:text.rindex('"')]
            line = line._replace(text=text)
        # A lone "" is how pandas writes a missing value, not an empty row.
        if text.strip(FILLER + '"') or text == '""':
            yield line
