# SPDX-License-Identifier: GPL-3.0-or-later
"""Changes the rate and the centre frequency of samples that come a piece at a time."""
import math
import queue
import weakref
from fractions import Fraction
from typing import Any

import numpy as np
from gnuradio import gr

from ..common.python_block import WORK_DONE
from .channel import Samples

#: The share of the lower of the two rates that passes flat. Aliases fall outside it.
FLAT_SHARE = 0.8
#: Beyond this, filters outgrow GNU Radio's buffers.
MAX_RATIO = 2048
_ATTENUATION_DB = 70
_ARMS = 32
_BUFFER_SAMPLES = 1 << 17


def no_samples() -> Samples:
    """An empty array of samples."""
    return np.zeros(0, np.complex64)


class Mixer:
    """Moves a signal in frequency, with no step in phase between pieces."""

    def __init__(self) -> None:
        self._cycles = 0.0
        self._step = 0.0
        self._turns = no_samples()

    def shift(self, samples: Samples, cycles_per_sample: float) -> Samples:
        """The samples, moved up by so much."""
        if cycles_per_sample == 0:
            return samples
        if cycles_per_sample != self._step or len(samples) > len(self._turns):
            self._step = cycles_per_sample
            self._turns = np.exp(2j * np.pi * self._step * np.arange(len(samples))).astype("c8")
        with np.errstate(over="ignore", invalid="ignore"):
            shifted: Samples = samples * self._turns[:len(samples)]
            shifted *= np.complex64(np.exp(2j * np.pi * self._cycles))
        self._cycles = (self._cycles + self._step * len(samples)) % 1
        return shifted


def _stages(ratio: float) -> list[Any]:
    """One rational resampler if that is exact. Otherwise the costly arbitrary one runs slowest."""
    from gnuradio import fft, filter

    def taps(gain: float, rate: float) -> Any:
        """For a filter that runs at `rate` times the lower rate."""
        return filter.firdes.low_pass_2(gain, rate, 0.5, 0.7 * (1 - FLAT_SHARE), _ATTENUATION_DB,
                                        fft.window.WIN_KAISER, 0.1102 * (_ATTENUATION_DB - 8.7))

    def rational(up: int, down: int) -> list[Any]:
        return [] if up == down else [filter.rational_resampler_ccf(up, down,
                                                                    taps(up, max(up, down)))]

    def arbitrary(rest: float) -> list[Any]:
        return [filter.pfb_arb_resampler_ccf(rest, taps(_ARMS, _ARMS / min(rest, 1)), _ARMS)]

    near = Fraction(ratio).limit_denominator(MAX_RATIO)
    if abs(near / ratio - 1) < 1e-9 and near.numerator <= MAX_RATIO:
        return rational(near.numerator, near.denominator)
    if ratio > 1:
        return arbitrary(ratio / math.floor(ratio)) + rational(math.floor(ratio), 1)
    whole = max(1, math.floor(0.5 / ratio))
    return rational(1, whole) + arbitrary(ratio * whole)


class _Feed(gr.sync_block):
    def __init__(self) -> None:
        super().__init__("resampler input", None, [np.complex64])
        self.pieces: queue.Queue[Samples | None] = queue.Queue(2)
        self._rest = no_samples()

    def work(self, _inputs: object, outputs: list[Samples]) -> int:
        if not len(self._rest):
            piece = self.pieces.get()
            if piece is None:
                return WORK_DONE
            self._rest = piece
        count = min(len(self._rest), len(outputs[0]))
        outputs[0][:count], self._rest = self._rest[:count], self._rest[count:]
        return count


class _Drain(gr.sync_block):
    def __init__(self) -> None:
        super().__init__("resampler output", [np.complex64], None)
        self.pieces: queue.SimpleQueue[Samples] = queue.SimpleQueue()

    def work(self, inputs: list[Samples], _outputs: object) -> int:
        self.pieces.put(inputs[0].copy())
        return len(inputs[0])


def _end(top: gr.top_block, feed: _Feed, _drain: _Drain) -> None:
    """The flowgraph's Python blocks must live until this has returned."""
    feed.pieces.put(None)
    top.wait()


class Resampler:
    """GNU Radio's resamplers, in a flowgraph of their own.

    Args:
        ratio: Samples out for each sample in.
    """

    def __init__(self, ratio: float) -> None:
        if not 1 / MAX_RATIO <= ratio <= MAX_RATIO:
            raise ValueError(f"the sample rate and the symbol rate are too far apart: resampling "
                             f"is by at most {MAX_RATIO} times, not {max(ratio, 1 / ratio):.4g}")
        self._ratio = ratio
        self._top: Any = None
        if stages := _stages(ratio) if ratio != 1 else []:
            self._feed, self._drain = _Feed(), _Drain()
            for block in (self._feed, *stages):
                block.set_min_output_buffer(0, _BUFFER_SAMPLES)
            self._top = gr.top_block()
            self._top.connect(self._feed, *stages, self._drain)
            # Otherwise wait() would swallow a Ctrl-C.
            self._top.handle_sigint = False
            # A flowgraph that an interrupt left running would keep the interpreter from exiting.
            self._end = weakref.finalize(self, _end, self._top, self._feed, self._drain)
            self._top.start()

    def push(self, samples: Samples) -> Samples:
        """Take samples, and return those that are ready, which lag a little."""
        if self._top is None:
            return samples
        # Small pieces bound what can pile up at the output.
        step = max(1, int(_BUFFER_SAMPLES / max(1, self._ratio)))
        for first in range(0, len(samples), step):
            self._feed.pieces.put(samples[first:first + step])
        return self._ready()

    def close(self) -> Samples:
        """Stop, and return the samples that were still inside."""
        if self._top is None:
            return no_samples()
        self._top = None
        # Zeros push the last samples through the filters.
        self._feed.pieces.put(np.zeros(math.ceil(64 / min(1, self._ratio)), np.complex64))
        self._end()
        return self._ready()

    def _ready(self) -> Samples:
        pieces = self._drain.pieces
        return np.concatenate([no_samples(), *(pieces.get() for _ in range(pieces.qsize()))])
