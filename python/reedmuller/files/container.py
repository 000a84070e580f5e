# SPDX-License-Identifier: GPL-3.0-or-later
"""The .rm file: a header that names the code, then packed codewords."""
import struct

import numpy as np
from numpy.typing import NDArray

from .._core import Code, Decoder, message_orders, standard_code, standard_codes
from ..layered import code_for, standard_name
from .arrays import unpack
from .streams import Source
from .values import symbols
from .versions import refuse_newer

VERSION = 3
MAGIC = b"GRRM"
#: The magic, the version, m, r and whether the code is systematic.
#: From version 2 one more byte follows: the order's place in message_orders().
FIELDS = struct.Struct(">4sBBBB")
#: Version 2 names a standard's code by this m, its place in standard_codes() for r, and k for
#: the flag. Then n - 1 follows, in place of the order.
STANDARD_M = 0
LAST_POSITION = struct.Struct(">H")
#: Version 3 names code_for(n, k) by this m, n - 1 for r, and k for the flag. Nothing follows.
ANY_SIZE_M = 255
#: Each byte of the header is a codeword that survives any 31 wrong bits in its 128.
HEADER_CODE = Code(7, 1)
WORD_BYTES = HEADER_CODE.n // 8
HEADER_BYTES = FIELDS.size * WORD_BYTES


def header(code: Code) -> NDArray[np.uint8]:
    """The codewords that start a .rm file of `code`."""
    if code.by_size:
        fields = FIELDS.pack(MAGIC, VERSION, ANY_SIZE_M, code.n - 1, code.k)
    elif code.layer is None:
        fields = FIELDS.pack(MAGIC, VERSION, code.m, code.r, code.systematic)
        fields += bytes([message_orders().index(code.order)])
    elif name := standard_name(code):
        fields = (FIELDS.pack(MAGIC, VERSION, STANDARD_M, standard_codes().index(name), code.k)
                  + LAST_POSITION.pack(code.n - 1))
    else:
        raise ValueError(f"a .rm file cannot name {code.name}, a user's own code")
    return HEADER_CODE.encode(unpack(fields).reshape(-1, 8))


def decoded_fields(start: bytes) -> bytes:
    """As many of the header's bytes as `start` holds."""
    whole = min(HEADER_BYTES, len(start) - len(start) % WORD_BYTES)
    decoder = Decoder(HEADER_CODE, "fht")
    return np.packbits(decoder.decode(symbols(unpack(start[:whole]), 1))).tobytes()


def is_container(start: bytes) -> bool:
    """Whether a file whose first bytes are `start` is a .rm file."""
    return decoded_fields(start).startswith(MAGIC)


def read_code(source: Source) -> Code:
    """Consumes the header of `source`, and returns the code that it names."""
    def take(size: int) -> bytes:
        return decoded_fields(source.read1(size * WORD_BYTES))

    if not is_container(source.start):
        raise source.error("not a .rm file; name its format with --in-format")
    *_, version, m, r, flag = FIELDS.unpack(take(FIELDS.size).ljust(FIELDS.size, b"\0"))
    refuse_newer(source.name, version, VERSION)
    try:
        if version > 2 and m == ANY_SIZE_M:
            return code_for(r + 1, flag)
        if version > 1 and m == STANDARD_M:
            (last,) = LAST_POSITION.unpack(take(LAST_POSITION.size))
            return standard_code(standard_codes()[r], flag, last + 1)
        return Code(m, r, bool(flag), message_orders()[take(1)[0] if version > 1 else 0])
    except (ValueError, IndexError, struct.error) as error:
        raise source.error("its header is damaged, is cut short, or names a code that needs a "
                           f"newer gr-reedmuller ({error})") from error
