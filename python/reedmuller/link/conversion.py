# SPDX-License-Identifier: GPL-3.0-or-later
"""Between the rate and centre of a radio or a recording, and those of the packet classes."""
from collections.abc import Callable

import numpy as np

from .channel import Samples
from .resampler import Mixer, Resampler
from .samples import silence


class Downconverter:
    """Brings received samples to the receiver's rate, with the signal at their centre.

    Args:
        rate: Samples a second that come in.
        link_rate: Samples a second that go out.
    """

    #: Larger than any real sample. The receiver treats NaN and the like as erasures too.
    _HUGE = 1e15

    def __init__(self, rate: float, link_rate: float) -> None:
        self._rate = rate
        self._filters = rate != link_rate
        self._mixer = Mixer()
        self._resampler = Resampler(link_rate / rate)
        #: Samples that came in.
        self.samples = 0
        #: Of those, the ones that conversion hides from the receiver's own counts.
        self.invalid = self.clipped = 0

    def push(self, samples: Samples, signal_offset: float) -> Samples:
        """Take samples whose signal is so many hertz above their centre."""
        self.samples += len(samples)
        if self._filters or signal_offset:
            samples = self._inspected(samples)
        return self._resampler.push(self._mixer.shift(samples, -signal_offset / self._rate))

    def close(self) -> Samples:
        """Stop, and return the samples that were still inside."""
        return self._resampler.close()

    def _inspected(self, samples: Samples) -> Samples:
        parts = samples.view(np.float32)
        peak = np.maximum(parts.max(initial=0), -parts.min(initial=0))
        if 0.99 <= peak <= 1.01:
            self.clipped += int(np.count_nonzero((abs(parts) >= 0.99).view(np.uint16)))
        if peak < self._HUGE:
            return samples
        # A filter would spread each bad sample over its neighbours.
        with np.errstate(over="ignore", invalid="ignore"):
            sound = abs(samples) < self._HUGE
        self.invalid += int(np.count_nonzero(~sound))
        return np.where(sound, samples, np.complex64(0))


class Upconverter:
    """Brings bursts to the rate of a radio or a recording, and hands them to `write`.

    Args:
        write: Takes the converted samples.
        link_rate: Samples a second that come in.
        rate: Samples a second that go out.
        signal_offset: How far above the centre the signal is put, in hertz.
    """

    #: Longer input is cut up, so that what comes out stays about this long.
    _PIECE_SAMPLES = 1 << 16

    def __init__(self, write: Callable[[Samples], None], link_rate: float, rate: float,
                 signal_offset: float = 0) -> None:
        self._write = write
        self._shift = signal_offset / rate
        self._step = max(1, int(self._PIECE_SAMPLES * min(1, link_rate / rate)))
        self._mixer = Mixer()
        self._resampler = Resampler(rate / link_rate)
        #: Samples that went out.
        self.samples = 0

    def write(self, samples: Samples) -> None:
        """Take samples, and hand on those that are ready."""
        for first in range(0, len(samples), self._step):
            self._hand_on(self._resampler.push(samples[first:first + self._step]))

    def write_silence(self, count: int) -> None:
        """Take that many zeros."""
        for zeros in silence(count):
            self.write(zeros)

    def finish(self) -> None:
        """Hand on the rest."""
        self._hand_on(self._resampler.close())

    def close(self) -> None:
        """Stop. Unless `finish` came first, the last samples are dropped."""
        self._resampler.close()

    def _hand_on(self, samples: Samples) -> None:
        if len(samples):
            self.samples += len(samples)
            self._write(self._mixer.shift(samples, self._shift))
