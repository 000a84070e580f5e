# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes that are a layer over a Reed-Muller code, as the standards' are."""
from collections.abc import Iterable
from typing import Any

from ._core import Code, code_from_layer, code_of_size, standard_code, standard_codes

Word = str | Iterable[int]

#: Up to this k, every word of a layered code can be tried, and its `d` is exact.
MOST_EXACT_BITS = 20


def _text(word: Word) -> str:
    if isinstance(word, str):
        return word
    # The core refuses a word with any other character, and says so.
    return "".join({0: "0", 1: "1"}.get(bit, "?") for bit in word)


def code_for(n: int, k: int) -> Code:
    """A systematic code that carries k bits in n, for n from 8 to 256 and k from 1 to n - 1.

    Where a plain RM(m, r) has that size, it is that code. Any other is a layer over one, and its
    codewords start with the message. A size has the same codewords in every release.
    Decoder(code) decodes it near maximum likelihood, and exactly up to k = 16.
    """
    return code_of_size(n, k)


def layered_code(m: int, r: int, positions: Iterable[int] = (), cosets: Iterable[Word] = (),
                 shortened: Iterable[int] = (), message_rows: Iterable[int] = (),
                 scrambling: Word = "", n: int | None = None, name: str = "layered",
                 systematic: bool = False) -> Code:
    """A code that is made from a Reed-Muller code by shortening, puncturing and so on.

    Up to 20 message bits, Decoder(code) decodes it by exact maximum likelihood. Beyond that it
    runs the mother's decoders, which take no cosets, and message_rows that leave rows out only if
    the rows are systematic.

    m, r          the mother code RM(m, r), whose generator gives the first rows
    positions     the mother's position that each sent bit has; by default all but the shortened
    cosets        further rows, each a word: text such as '0110', or bits, one for each position
    shortened     keep only the mother's words that are 0 here; its rows then become systematic
    message_rows  the row that each message bit multiplies; by default all, in order
    scrambling    a word that is XORed onto every codeword
    n             repeat or cut the word to this length
    name          what messages and plots call it
    systematic    make the rows systematic even if nothing is shortened
    """
    return code_from_layer(m, r, list(positions), [_text(coset) for coset in cosets],
                           list(shortened), list(message_rows), _text(scrambling), n, name,
                           systematic)


def code_from_stored_layer(layer: Any) -> Code:
    """The code whose `layer` was read from JSON, which may be damaged."""
    try:
        return layered_code(**layer)
    except TypeError as error:
        raise ValueError("a layer must be an object with m and r, and with only the arguments of "
                         "layered_code(), each of its type") from error


def standard_name(code: Code) -> str | None:
    """The name under which standard_code() makes `code`, if it does."""
    if code.layer is None or code.layer["name"] not in standard_codes():
        return None
    name: str = code.layer["name"]
    try:
        return name if standard_code(name, code.k, code.n) == code else None
    except ValueError:
        return None


def construction(code: Code) -> dict[str, Any] | None:
    """How a layered `code` is made from its mother, in counts of positions."""
    if (layer := code.layer) is None:
        return None
    mother = Code(layer["m"], layer["r"])
    sent = set(layer["positions"][:code.n])
    return {"mother": mother.name, "shortened": len(layer["shortened"]),
            "punctured": mother.n - len(sent.union(layer["shortened"])),
            "repeated": code.n - len(sent), "cosets": sum(
                row >= mother.k - len(layer["shortened"]) for row in layer["message_rows"])}


def unprotected_bits(code: Code) -> int:
    """How many message bits of a code from code_for() are in no check, and are sent only once."""
    return int((code.generator.sum(axis=1) == 1).sum()) if code.by_size else 0


def code_columns(code: Code) -> dict[str, Any]:
    """What reports say of `code`. A layered one has no m or r, and gives its name instead."""
    if code.layer is None:
        return {"m": code.m, "r": code.r, "systematic": code.systematic, "order": code.order}
    return {"m": None, "r": None, "systematic": None, "order": None, "code": code.name}
