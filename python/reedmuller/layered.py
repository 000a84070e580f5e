# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes that are a layer over a Reed-Muller code, as the standards' are."""
from collections.abc import Iterable
from typing import Any

from ._core import Code, code_from_layer, standard_code, standard_codes

Word = str | Iterable[int]


def _text(word: Word) -> str:
    if isinstance(word, str):
        return word
    # The core refuses a word with any other character, and says so.
    return "".join({0: "0", 1: "1"}.get(bit, "?") for bit in word)


def layered_code(m: int, r: int, positions: Iterable[int] = (), cosets: Iterable[Word] = (),
                 shortened: Iterable[int] = (), message_rows: Iterable[int] = (),
                 scrambling: Word = "", n: int | None = None, name: str = "layered") -> Code:
    """A code of up to 20 message bits, which Decoder(code) decodes by exact maximum likelihood.

    m, r          the mother code RM(m, r), whose generator gives the first rows
    positions     the mother's position that each sent bit has; by default all but the shortened
    cosets        further rows, each a word: text such as '0110', or bits, one for each position
    shortened     keep only the mother's words that are 0 here; its rows then become systematic
    message_rows  the row that each message bit multiplies; by default all, in order
    scrambling    a word that is XORed onto every codeword
    n             repeat or cut the word to this length
    name          what messages and plots call it
    """
    return code_from_layer(m, r, list(positions), [_text(coset) for coset in cosets],
                           list(shortened), list(message_rows), _text(scrambling), n, name)


def code_from_stored_layer(layer: Any) -> Code:
    """The code whose `layer` was read from JSON, which may be damaged."""
    try:
        return layered_code(**layer)
    except TypeError:
        raise ValueError("a layer must be an object with m and r, and with only the arguments of "
                         "layered_code(), each of its type") from None


def standard_name(code: Code) -> str | None:
    """The name under which standard_code() makes `code`, if it does."""
    if code.layer is None or code.layer["name"] not in standard_codes():
        return None
    name: str = code.layer["name"]
    try:
        return name if standard_code(name, code.k, code.n) == code else None
    except ValueError:
        return None


def code_columns(code: Code) -> dict[str, Any]:
    """What reports say of `code`. A layered one has no m or r, and gives its name instead."""
    if code.layer is None:
        return {"m": code.m, "r": code.r, "systematic": code.systematic, "order": code.order}
    return {"m": None, "r": None, "systematic": None, "order": None, "code": code.name}
