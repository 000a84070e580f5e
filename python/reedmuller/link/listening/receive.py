# SPDX-License-Identifier: GPL-3.0-or-later
"""The receive path: each input in turn, through a burst receiver for each decoder."""
import math
import os
from collections.abc import Callable
from contextlib import ExitStack, closing

from ...files.streams import refuse_overwriting
from ..flowgraph import chain, running
from ..recordings import open_recording
from ..settings import Air, Recording, RxSettings, is_stream
from ..transfer.blocks import file_receiver
from .comparing import Comparison
from .ending import Ending
from .inputs import Input, device_input, recording_input
from .monitor import Monitor
from .received_file import ReceivedFile
from .reception import Reception
from .soft_values import SoftValues
from .stereo import sound_channel

#: A recording waits while so many of its packets do, as they will if the output is slow.
_MOST_WAITING = 1000

Result = Reception | Comparison


def receive(settings: RxSettings, on_progress: Callable[[Result], None] = lambda result: None, *,
            ending: Ending | None = None, monitor: Monitor | None = None) -> Result:
    """Do what `gr_reedmuller rx` does. What has arrived is written, whatever ends the call.

    If an input fails, its error is raised unless something had arrived. It is then the result's
    `failure`.

    Args:
        settings: What to receive, and where to put it.
        on_progress: Called with the result so far, about twenty times a second.
        ending: Its `request()` ends the call from another thread.
        monitor: The window of `rx --gui`, for one input and one decoder.

    Returns:
        A `Comparison` if `settings.compares`, or else a `Reception`.
    """
    with ExitStack() as stack:
        result = _Listener(settings, ending or Ending(), monitor, stack).run(on_progress)
    return result


class _Listener:
    """Opens every file first, so that a mistake in a name wastes no reception."""

    def __init__(self, settings: RxSettings, ending: Ending, monitor: Monitor | None,
                 stack: ExitStack) -> None:
        self._settings, self._ending, self._monitor, self._stack = settings, ending, monitor, stack
        ending.timeout = settings.timeout or math.inf
        self._soft = self._output = None
        self._sinks: list[file_receiver | SoftValues] = []
        if settings.save_soft:
            self._soft = stack.enter_context(closing(SoftValues(os.fspath(settings.save_soft))))
            self._sinks.append(self._soft)
        if settings.output is not None:
            self._output = stack.enter_context(closing(ReceivedFile(settings.output, ending)))
        self._inputs = [self._open(air) for air in settings.sources]
        ending.is_heeded = True

    def _open(self, air: Air) -> Input:
        if not isinstance(air, Recording):
            return device_input(air, self._settings)
        ending = self._ending
        ending.is_heeded = is_stream(air.path)
        ending.renew()
        try:
            recording = self._stack.enter_context(open_recording(
                os.fspath(air.path), air.format, on_file=self._spare, gives_up=ending.is_due))
        except ValueError:
            # A header that Ctrl-C has cut short is not the user's mistake.
            if ending.requests:
                raise KeyboardInterrupt from None
            raise
        channel = sound_channel(air, recording, self._settings, ending.is_due)
        # An archive comes down a pipe whole, and what has come is decoded only now.
        if recording.cut.is_set():
            ending.answer()
        return recording_input(air, recording, self._settings, self._is_behind, channel)

    def _is_behind(self) -> bool:
        return any(sink.backlog() > _MOST_WAITING for sink in self._sinks)

    def _spare(self, input_path: str) -> None:
        for output in (self._settings.output, self._settings.save_soft):
            if output is not None:
                refuse_overwriting(input_path, os.fspath(output))

    def run(self, on_progress: Callable[[Result], None]) -> Result:
        settings = self._settings
        is_awaited = (settings.output is not None and is_stream(settings.output) and
                      [source.live for source in self._inputs] == [True])
        result: Result = (Comparison(settings.decoders, self._output) if settings.compares else
                          Reception(self._output, settings.test_pattern, rewrite=not is_awaited))
        try:
            for source in self._inputs:
                self._listen(source, result, on_progress)
                result.failure = result.failure or source.failure()
                if self._ending.requests:
                    break
        finally:
            # When a flowgraph is stopped, the last packets come after the sinks have ended.
            for sink in self._sinks:
                sink.stop()
            result.finish()
            if self._soft and (result.has_data or not result.failure):
                result.notes += self._soft.keep()
        if result.failure and not result.has_data:
            raise result.failure
        return result

    def _listen(self, source: Input, result: Result, on_progress: Callable[[Result], None]) -> None:
        settings, ending, monitor = self._settings, self._ending, self._monitor
        receivers = [source.receiver(decoder, settings, watched=monitor is not None)
                     for decoder in settings.decoders]
        receptions = result.follow(source, receivers)
        blocks = monitor.paced(source) if monitor else source.blocks
        top = chain(*blocks, receivers[0])
        for receiver, reception in zip(receivers, receptions):
            if receiver is not receivers[0]:
                top.connect(blocks[-1], receiver)
            self._sinks.append(file_receiver(on_packet=reception.add))
            top.msg_connect(receiver, "out", self._sinks[-1], "in")
        if self._soft:
            top.msg_connect(receivers[0], "soft", self._soft, "in")
        if monitor:
            monitor.open(top, source, receivers[0], settings.decoders[0])

        progress = None
        with running(top) as ends_within:
            while not ends_within(0.05) and ending.requests < 2:
                # The time that a radio takes to open does not shorten the wait for a packet.
                heard = source.samples() > 0, sum(each.packets for each in receptions)
                if progress != (progress := heard):
                    ending.renew()
                if (ending.is_due(min(each.patience() for each in receptions)) or
                        monitor and not monitor.is_open):
                    source.blocks[0].finish()
                    if monitor:
                        monitor.hurry()
                if monitor:
                    monitor.show(result.status())
                on_progress(result)
