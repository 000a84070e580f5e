# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether a file's two channels are I and Q or stereo sound. Only the packets in them can tell."""
import io
import os
from collections.abc import Callable, Iterator

import numpy as np

from ..flowgraph import chain, running
from ..recordings import open_recording
from ..recordings.formats import FORMATS
from ..recordings.sample_input import ByteSource, SampleInput, Segment
from ..settings import Recording, RxSettings
from ..types import Samples
from .inputs import HIGHEST_SOUND_RATE, recording_input

#: The samples in the first trial, and in the longest.
_SHORTEST, _LONGEST = 2**16, 2**22
_TIE_DB = 6


def _spans(air: Recording, recording: SampleInput) -> Iterator[Samples]:
    """Ever more of the beginning, and then, unless it is a pipe, overlapping parts of the rest."""
    count = _SHORTEST
    while count <= _LONGEST:
        yield (span := recording.preview(count))
        if len(span) < count:
            return
        # Somebody may be waiting for a pipe's first packet.
        count = count * 5 // 4 if recording.live else count * 4
    if not recording.live:
        with open_recording(os.fspath(air.path), air.format) as again:
            pieces: list[Samples] = []
            while (piece := again.read()) is not None:
                pieces.append(piece)
                if sum(map(len, pieces)) >= _LONGEST:
                    yield (span := np.concatenate(pieces))
                    pieces = [span[-_LONGEST // 4:]]
            yield np.concatenate(pieces)


def _heard(span: Samples, rate: float, channel: int | None, air: Recording,
           settings: RxSettings) -> tuple[int, float]:
    """The packets that one reading of `span` gives, and their signal-to-noise ratio."""
    samples = SampleInput(ByteSource(io.BytesIO(span.tobytes())), [Segment(FORMATS["cf32"], rate)])
    try:
        source = recording_input(air, samples, settings, lambda: False, channel)
    except ValueError:
        # The settings rule this reading out.
        return 0, 0
    receiver = source.receiver(settings.decoders[0], settings, watched=False)
    with running(chain(*source.blocks, receiver)) as ends_within:
        while not ends_within(0.1):
            pass
    counts = receiver.statistics()
    return counts.packets, counts.mean_snr_db or 0


def sound_channel(air: Recording, recording: SampleInput, settings: RxSettings,
                  gives_up: Callable[[], bool]) -> int | None:
    """The channel of `recording` that gives the most packets as sound, or None to use both."""
    rate = air.rate or recording.rate or np.inf
    if (not recording.may_be_sound or rate > HIGHEST_SOUND_RATE or air.frequency or air.ppm or
            air.carrier and recording.live):
        return None
    for span in filter(len, _spans(air, recording)):
        heard = {channel: _heard(span, rate, channel, air, settings) for channel in (None, 0, 1)}
        # A signal may show in several readings. I and Q are equally strong and unrelated, and the
        # channels of sound seldom are, so that settles a near tie.
        is_balanced = abs(np.mean(span**2)) < np.mean(abs(span)**2) / 2
        heard[None] = heard[None][0], heard[None][1] + (_TIE_DB if is_balanced else -_TIE_DB)
        best = max(heard, key=heard.__getitem__)
        if heard[best][0]:
            return best
        if gives_up():
            break
    return None
