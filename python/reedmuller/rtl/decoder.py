# SPDX-License-Identifier: GPL-3.0-or-later
"""Decoding arrays through the simulated hardware."""
import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core import Code, Decoder, FixedPoint
from ..hardware.chip import chip_of
from ..hardware.vectors import as_array
from . import tables
from .design import design_of, read_design
from .verilator import Model, Run


class RtlDecoder:
    """A decoder that runs the generated Verilog under Verilator, clock cycle by clock cycle.

    decoder  a Decoder that write_rtl() takes, or the folder that it wrote, with any edits
    pus      processing units, as for write_rtl(); not for a folder
    repair   where IPA, IUPA or CPA ends on no codeword, mend the message in software, instead of
             giving the chip's own bits

    The results are those of the Decoder with early_stop=False and this `repair`. The first use of
    a design compiles it, which takes up to a minute.
    """

    def __init__(self, decoder: Decoder | str | Path, pus: int | None = None,
                 repair: bool = False) -> None:
        if isinstance(decoder, (str, os.PathLike)):
            if pus is not None:
                raise ValueError("a written design has its number of units; leave out pus")
            design = read_design(decoder)
        else:
            design = design_of(chip_of(decoder, pus))
        self._chip, self._repair = design.chip, bool(repair)
        self._software, self._model = design.chip.decoder(), Model(design)

    def __repr__(self) -> str:
        return f"<RtlDecoder {self._chip.name}>"

    @property
    def code(self) -> Code:
        """The code that it decodes."""
        return self._chip.code

    @property
    def positive_bit(self) -> int:
        """The bit that a positive soft value means."""
        return self._chip.positive_bit

    def quantise(self, soft: ArrayLike) -> NDArray[np.int8]:
        """The hardware's input words for `soft` values, as Decoder.quantise() makes them."""
        return self._software.quantise(soft)

    def decode_words(self, words: ArrayLike) -> NDArray[np.int8]:
        """What out_words holds for each frame of `words`, flat or one frame a row."""
        given = as_array(words)
        return self._run(given).words.reshape(given.shape)

    def metrics(self, words: ArrayLike) -> NDArray[np.int64]:
        """What the ensemble's out_metric holds for each frame of `words`."""
        if not self._chip.members:
            raise ValueError(f"only the ensemble gives a metric, and this is {self._chip.name}")
        return self._run(as_array(words)).metrics.copy()

    def decode(self, soft: ArrayLike) -> NDArray[np.uint8]:
        """The message bits for `soft` values, flat or one frame a row.

        Quantising, and any repair, are done in software.
        """
        code, given = self.code, self.quantise(soft)
        words = self._run(given).words
        messages, no_codeword = tables.read_messages(code, words)
        if self._repair:
            mender = Decoder(code, "recursive", fixed_point=FixedPoint(8, 0, 1), positive_bit=0)
            messages[no_codeword] = mender.decode(words[no_codeword].astype(np.float32))
        return messages.ravel() if given.ndim == 1 else messages.reshape(*given.shape[:-1], code.k)

    def _run(self, words: NDArray[Any]) -> Run:
        # The software judges the words' values and shape, in a thousandth of the time.
        self._software.decode_words(words)
        return self._model.run(words.astype(np.int8).reshape(-1, self.code.n))
