# SPDX-License-Identifier: GPL-3.0-or-later
"""The .rm file: a header that names the code, then packed codewords."""
import struct

import numpy as np

from .._core import Code, Decoder, message_orders
from .raw import unpack
from .streams import Source
from .values import symbols
from .versions import refuse_newer, version_for

VERSION = 2
MAGIC = b"GRRM"
#: The magic, the version, m, r and whether the code is systematic.
#: From version 2 one more byte follows: the order's place in message_orders().
FIELDS = struct.Struct(">4sBBBB")
#: Each byte of the header is a codeword that survives any 31 wrong bits in its 128.
HEADER_CODE = Code(7, 1)
WORD_BYTES = HEADER_CODE.n // 8
HEADER_BYTES = FIELDS.size * WORD_BYTES


def header(code: Code) -> bytes:
    """The bytes that start a .rm file of `code`."""
    version = version_for(code)
    fields = FIELDS.pack(MAGIC, version, code.m, code.r, code.systematic)
    if version > 1:
        fields += bytes([message_orders().index(code.order)])
    return np.packbits(HEADER_CODE.encode(unpack(fields))).tobytes()


def decoded_fields(start: bytes) -> bytes:
    """As many of the header's bytes as `start` holds."""
    whole = min(HEADER_BYTES, len(start) - len(start) % WORD_BYTES)
    decoder = Decoder(HEADER_CODE, "fht")
    return np.packbits(decoder.decode(symbols(unpack(start[:whole]), 1))).tobytes()


def is_container(start: bytes) -> bool:
    """Whether a file whose first bytes are `start` is a .rm file."""
    return decoded_fields(start).startswith(MAGIC)


def read_order(source: Source) -> str:
    """Consumes version 2's last field from `source`."""
    field = decoded_fields(source.read(WORD_BYTES))
    if not field:
        raise source.error("it is cut short inside its header")
    if field[0] >= len(message_orders()):
        raise source.error(f"its header is damaged, or its order of message bits ({field[0]}) "
                           "needs a newer gr-reedmuller")
    return message_orders()[field[0]]


def read_code(source: Source) -> Code:
    """Consumes the header of `source`, and returns the code that it names."""
    fields = decoded_fields(source.read(HEADER_BYTES))
    if not fields.startswith(MAGIC):
        raise source.error("not a .rm file; name its format with --in-format")
    if len(fields) < FIELDS.size:
        raise source.error("it is cut short inside its header")
    _, version, m, r, systematic = FIELDS.unpack(fields)
    refuse_newer(source.name, version, VERSION)
    order = read_order(source) if version > 1 else "paper"
    try:
        return Code(m, r, bool(systematic), order)
    except ValueError as error:
        raise source.error(f"its header is damaged ({error})") from None
