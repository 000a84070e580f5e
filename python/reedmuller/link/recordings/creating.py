# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the kind of recording that a name asks for."""
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ...common.atomic import atomic_output
from . import sigmf, wav
from .formats import SampleOutput, format_for


def needs_rate(path: str) -> bool:
    """Whether a recording of that name must state its sample rate."""
    return path.lower().endswith(".wav")


@contextmanager
def create_recording(path: str, format_name: str | None = None, rate: float | None = None,
                     frequency: float | None = None,
                     description: str = "") -> Iterator[SampleOutput]:
    """A raw, WAV or SigMF recording, which appears once the block ends without an exception.

    Args:
        path: Its name, whose ending chooses the kind; or - for standard output.
        format_name: cf32, cs16, cs8 or cu8, where the name's extension does not give it.
        rate: Samples a second, which a WAV file needs.
        frequency: In hertz.
        description: For SigMF's metadata.
    """
    if sigmf.is_sigmf(path):
        with sigmf.write_sigmf(path, format_for(path, format_name), rate, frequency,
                               description) as output:
            yield output
    elif needs_rate(path):
        if rate is None:
            raise ValueError("a WAV file needs a sample rate")
        with wav.write_wav(path, format_for("", format_name or "cs16"), rate, frequency) as output:
            yield output
    elif path == "-":
        with open(os.dup(sys.stdout.fileno()), "wb") as pipe:
            yield SampleOutput(pipe, format_for(path, format_name))
    else:
        with atomic_output(path) as stream:
            yield SampleOutput(stream, format_for(path, format_name))
