# SPDX-License-Identifier: GPL-3.0-or-later
"""Decoding arrays through the simulated hardware."""
import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core import Code, Decoder, FixedPoint
from ..hardware.vectors import as_array
from . import tables
from .chip import chip_of
from .design import design_of, read_design
from .verilator import Model, Run


def message_reader(code: Code) -> Decoder:
    """Reads the messages from readable_words(), as the software decoders do from their own."""
    return Decoder(code, "recursive", fixed_point=FixedPoint(8, 0, gain=1), positive_bit=0)


def readable_words(code: Code, words: NDArray[np.int8], repair: bool) -> NDArray[np.float32]:
    """Final words, as the codeword of the message that the AXI wrapper reads from them.

    With `repair`, those that decide no codeword stay as they are, for message_reader() to mend.
    """
    frames = words.reshape(-1, code.n)
    messages, checks = np.hsplit(tables.parities(code, frames), [code.k])
    readable = np.where(repair & checks.any(axis=1, keepdims=True), frames,
                        np.where(code.encode(messages), -1, 1))
    return readable.astype(np.float32).reshape(words.shape)


class RtlDecoder:
    """A decoder that runs the generated Verilog under Verilator, clock cycle by clock cycle.

    decoder  a Decoder that write_rtl() takes, or the folder that it wrote, with any edits
    pus      processing units, as for write_rtl(); not for a folder
    repair   IPA, IUPA and CPA can end on no codeword. The software then repairs the message, and
             the chip does not. With False, decode() gives the chip's own bits

    The first use of a design compiles it, which takes up to a minute. With `repair`, the results
    are those of the Decoder with early_stop=False.
    """

    def __init__(self, decoder: Decoder | str | Path, pus: int | None = None,
                 repair: bool = True) -> None:
        if isinstance(decoder, (str, os.PathLike)):
            if pus is not None:
                raise ValueError("a written design has its number of units; leave out pus")
            design, positive_bit = read_design(decoder), 1
        else:
            design, positive_bit = design_of(chip_of(decoder, pus)), decoder.positive_bit
        self._chip, self._repair = design.chip, bool(repair)
        self._software = design.chip.decoder(positive_bit)
        self._reader = message_reader(design.chip.code)
        self._model = Model(design)

    def __repr__(self) -> str:
        return f"<RtlDecoder {self._chip.name}>"

    @property
    def code(self) -> Code:
        """The code that it decodes."""
        return self._chip.code

    def quantise(self, soft: ArrayLike) -> NDArray[np.int8]:
        """The hardware's input words for `soft` values, as Decoder.quantise() makes them."""
        return self._software.quantise(soft)

    def decode_words(self, words: ArrayLike) -> NDArray[np.int8]:
        """What out_words holds for each frame of `words`, flat or one frame a row."""
        given = as_array(words)
        return self._run(given).words.reshape(given.shape)

    def metrics(self, words: ArrayLike) -> NDArray[np.int64]:
        """What the ensemble's out_metric holds for each frame of `words`."""
        if not self._chip.metric_bits:
            raise ValueError(f"only the ensemble gives a metric, and this is {self._chip.name}")
        return self._run(as_array(words)).metrics.copy()

    def decode(self, soft: ArrayLike) -> NDArray[np.uint8]:
        """The message bits for `soft` values, flat or one frame a row.

        Quantising, and any repair, are done in software.
        """
        words = self.decode_words(self.quantise(soft))
        return self._reader.decode(readable_words(self.code, words, self._repair))

    def _run(self, words: NDArray[Any]) -> Run:
        # The software judges the words' values and shape, in a thousandth of the time.
        self._software.decode_words(words)
        return self._model.run(words.astype(np.int8).reshape(-1, self.code.n))
