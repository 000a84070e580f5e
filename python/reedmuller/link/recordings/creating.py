# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the kind of recording that a name asks for."""
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from ...common.atomic import atomic_output
from . import sigmf, sound_files, wav
from .formats import SampleOutput
from .names import format_for

#: Other programs would take raw samples under these names for something else.
_NOT_WRITTEN = (".gz", ".xz", ".bz2", ".zst", ".zip", ".tar", ".m4a", ".opus", ".npy", ".ziq",
                ".sdriq")


def needs_rate(path: str) -> bool:
    """Whether a recording of that name must state its sample rate."""
    return path.lower().endswith((".wav", *sound_files.KINDS))


@contextmanager
def create_recording(path: str, format_name: str | None = None, rate: float | None = None,
                     frequency: float | None = None, description: str = "",
                     real: bool = False) -> Iterator[SampleOutput]:
    """A raw, sound or SigMF recording, which appears once the block ends without an exception.

    Args:
        path: Its name, whose ending chooses the kind; or - for standard output.
        format_name: Such as cf32, cs16, cs8 or cu8, where the name's extension does not give it.
        rate: Samples a second, which a sound file needs.
        frequency: In hertz.
        description: For SigMF's metadata.
        real: Keep only the real part of each sample. That makes sound of one channel, as WAV
            unless the name asks for another kind, or it or `format_name` gives a real format.
    """
    form, is_sigmf = format_for(path, format_name), sigmf.is_sigmf(path)
    if form.is_real and not real:
        raise ValueError(f"{form.sigmf_name} holds a real signal; give --carrier")
    if path.lower().endswith(_NOT_WRITTEN) and not is_sigmf:
        raise ValueError(f"{path} names a kind of file that cannot be written; use .wav, .flac, "
                         ".sigmf, .sigmf.gz or a raw format such as .cf32")
    is_sound = needs_rate(path) or real and not (form.is_real or is_sigmf)
    if is_sound:
        form = format_for("", format_name or "cs16")
        if not rate:
            raise ValueError("a sound file needs a sample rate")
        if rate != round(rate) or not 1 <= rate < 2**31:
            raise ValueError(f"a sound file's rate is a whole number below 2^31, not {rate:.10g}")
    if real:
        form = form.as_real()
    if is_sigmf:
        with sigmf.write_sigmf(path, form, rate, frequency, description) as output:
            yield output
        return
    with ExitStack() as stack:
        enter = stack.enter_context
        stream = enter(open(os.dup(sys.stdout.fileno()), "wb")) if path == "-" else enter(
            atomic_output(path))
        if not (is_sound and rate):
            yield SampleOutput(stream, form)
        elif sound_files.kind_of(path):
            yield enter(sound_files.write_sound(stream, path, form, round(rate), bool(format_name)))
        else:
            is_rewindable = path != "-" and stream.seekable()
            yield enter(wav.write_wav(stream, form, round(rate), frequency, is_rewindable))
