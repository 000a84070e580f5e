# SPDX-License-Identifier: GPL-3.0-or-later
"""Decoding arrays through the simulated hardware."""
import os
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core import Code, Decoder, FixedPoint
from ..hardware.vectors import as_array
from .chip import chip_of
from .design import design_of, read_design
from .verilator import Model


def message_reader(code: Code) -> Decoder:
    """Reads the messages from readable_words(), as the software decoders do from their own."""
    return Decoder(code, "recursive", fixed_point=FixedPoint(8, 0, gain=1), positive_bit=0)


def readable_words(code: Code, words: NDArray[np.int8]) -> NDArray[np.float32]:
    """Final words, made hard where they decide a codeword. message_reader() repairs the rest."""
    frames = words.reshape(-1, code.n)
    valid = code.is_codeword(frames < 0)
    readable = np.where(valid[:, None], np.where(frames < 0, -1, 1), frames)
    return readable.astype(np.float32).reshape(words.shape)


class RtlDecoder:
    """A decoder that runs the generated Verilog under Verilator, clock cycle by clock cycle.

    decoder  a Decoder that write_rtl() takes, or the folder that it wrote, with any edits
    pus      processing units, as for write_rtl(); not for a folder

    The first use of a design compiles it, which takes from ten seconds to a minute. The results
    are those of the Decoder with early_stop=False.
    """

    def __init__(self, decoder: Decoder | str | Path, pus: int | None = None) -> None:
        if isinstance(decoder, (str, os.PathLike)):
            if pus is not None:
                raise ValueError("a written design has its number of units; leave out pus")
            design, positive_bit = read_design(decoder), 1
        else:
            design, positive_bit = design_of(chip_of(decoder, pus)), decoder.positive_bit
        self._chip = design.chip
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
        # The software judges the words' values and shape, in a thousandth of the time.
        shape = self._software.decode_words(given).shape
        results, _, _ = self._model.run(given.astype(np.int8).reshape(-1, self.code.n))
        return results.reshape(shape)

    def decode(self, soft: ArrayLike) -> NDArray[np.uint8]:
        """The message bits for `soft` values, flat or one frame a row.

        Quantising, and repairing a frame that ends on no codeword, are done in software.
        """
        words = self.decode_words(self.quantise(soft))
        return self._reader.decode(readable_words(self.code, words))
