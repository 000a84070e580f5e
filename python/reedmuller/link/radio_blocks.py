# SPDX-License-Identifier: GPL-3.0-or-later
"""The radios of `tx` and `rx`, as blocks.

Unlike the stock Soapy blocks they set nothing that was not asked for, choose a sample rate and
resample, end if the radio fails, and send what is queued before they stop. A radio is open only
while its flowgraph runs.
"""
from contextlib import ExitStack, closing

import numpy as np
from gnuradio import gr

from ..common.optional import MissingDependency
from ..common.python_block import WORK_DONE, keep_alive, logger
from .channel import Samples
from .conversion import Upconverter
from .feed import RadioFeed
from .radio import RadioOutput, prompt_threads
from .resampler import no_samples
from .tuning import Radio, require_sps

_FAILURES = (ValueError, MissingDependency)


def _logged(block: gr.sync_block, error: Exception) -> str:
    logger(block).error(str(error))
    return str(error)


class radio_source(gr.sync_block):
    """Samples from a SoapySDR radio, at `symbol_rate * sps` a second, with the signal centred.

    If the radio fails to open or to go on, the block logs why, keeps that in `failure`, and ends.

    Args:
        radio: The device and its settings.
        symbol_rate: In baud.
        sps: Samples per symbol at the output.
    """

    def __init__(self, radio: Radio, symbol_rate: float = 250e3, sps: int = 4) -> None:
        super().__init__("radio_source", None, [np.complex64])
        require_sps(sps)
        self._settings = radio, symbol_rate, sps
        self._feed: RadioFeed | None = None
        self._overflows = 0
        self.failure: str | None = None
        keep_alive(self)
        self._rest = no_samples()
        self.set_min_output_buffer(0, 1 << 16)

    def overflows(self) -> int:
        """Times that the radio has dropped samples."""
        feed = self._feed
        return self._overflows + (feed.overflows if feed else 0)

    def work(self, _inputs: object, outputs: list[Samples]) -> int:
        """For the scheduler: fill `outputs`. There are no `_inputs`."""
        try:
            self._feed = self._feed or RadioFeed(*self._settings)
            if not len(self._rest):
                self._rest = self._feed.read(0.2)
        except _FAILURES as error:
            self.failure = _logged(self, error)
            return WORK_DONE
        count = min(len(self._rest), len(outputs[0]))
        outputs[0][:count], self._rest = self._rest[:count], self._rest[count:]
        return count

    def stop(self) -> bool:
        """For the scheduler: close the radio."""
        feed, self._feed = self._feed, None
        if feed:
            feed.close()
            self._overflows += feed.overflows
        return True


class radio_sink(gr.sync_block):
    """Sends samples that come at `symbol_rate * sps` a second from a SoapySDR radio.

    If the radio fails to open or to go on, the block logs why, keeps that in `failure`, and ends.

    Args:
        radio: The device and its settings.
        symbol_rate: In baud.
        sps: Samples per symbol at the input.
    """

    def __init__(self, radio: Radio, symbol_rate: float = 250e3, sps: int = 4) -> None:
        super().__init__("radio_sink", [np.complex64], None)
        require_sps(sps)
        self._radio, self._symbol_rate, self._link_rate = radio, symbol_rate, symbol_rate * sps
        self._opened: ExitStack | None = None
        self.failure: str | None = None
        keep_alive(self)

    def _open(self) -> None:
        with ExitStack() as stack:
            stack.enter_context(prompt_threads())
            self._output = output = stack.enter_context(
                closing(RadioOutput(self._radio, self._link_rate, self._symbol_rate)))
            self._converter = stack.enter_context(closing(
                Upconverter(output.write, self._link_rate, output.rate, -output.tuning.offset)))
            self._opened = stack.pop_all()

    def _close(self, error: Exception | None) -> None:
        if error:
            self.failure = _logged(self, error)
        if self._opened:
            self._opened.close()
        self._opened = None

    def work(self, inputs: list[Samples], _outputs: object) -> int:
        """For the scheduler: send `inputs`. There are no `_outputs`."""
        try:
            if not self._opened:
                self._open()
            self._converter.write(inputs[0].copy())
        except _FAILURES as error:
            self._close(error)
            return WORK_DONE
        return len(inputs[0])

    def stop(self) -> bool:
        """For the scheduler: let what is queued leave, and close the radio."""
        failure = None
        try:
            if self._opened:
                self._converter.finish()
                self._output.drain()
        except _FAILURES as error:
            failure = error
        self._close(failure)
        return True
