# SPDX-License-Identifier: GPL-3.0-or-later
"""Sound files, through libsndfile. Two channels are I and Q, and one is a real signal."""
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np
import soundfile

from ..types import Samples
from .formats import FORMATS, SampleFormat, SampleOutput
from .names import stated_in
from .sample_input import ByteSource, SampleInput, Segment

#: libsndfile's own test would take raw samples that start with -1 for MP3.
_MARKS = (b"fLaC", b"OggS", b"ID3", b"FORM", b".snd", b"caff", b"riff", b"RIFX")
#: libsndfile's name for the kind of file that each extension promises.
KINDS = {".flac": "FLAC", ".ogg": "OGG", ".mp3": "MP3", ".aiff": "AIFF", ".aif": "AIFF",
         ".au": "AU", ".caf": "CAF", ".w64": "W64"}
#: libsndfile's name for each type of number that --format can name.
SUBTYPES = {"u1": "PCM_U8", "i1": "PCM_S8", "<i2": "PCM_16", "<i4": "PCM_32", "<f4": "FLOAT",
            "<f8": "DOUBLE"}
#: Damage loses the samples of one read, and the Vorbis encoder keeps one write on the stack.
_PIECE_SAMPLES = 1 << 12


class Sound(soundfile.SoundFile):
    """A sound file of one or two channels, which is read or written from front to back."""

    def __init__(self, file: int | IO[bytes], name: str, mode: str = "r", **settings: Any) -> None:
        try:
            # libsndfile closes a descriptor that it refuses, so it gets one of its own.
            super().__init__(os.dup(file) if isinstance(file, int) else file, mode, **settings)
        except (RuntimeError, ValueError, OverflowError) as error:
            cause = getattr(error, "error_string", error)
            raise ValueError(f"{name} cannot be opened as a sound file: {cause}") from error
        if self.channels > 2:
            raise ValueError(f"{name} has {self.channels} channels; keep one or two")

    def seekable(self) -> bool:
        """Otherwise soundfile seeks after each read, which compressed sound makes costly."""
        return False

    def floats(self, samples: int) -> bytes:
        """The next `samples`, or as many as are left, as 32-bit floats."""
        try:
            return bytes(self.read(samples, "float32"))
        except RuntimeError as error:
            raise EOFError(getattr(error, "error_string", error)) from error

    def float_format(self) -> SampleFormat:
        """That of floats()."""
        return FORMATS["rf32" if self.channels == 1 else "cf32"]


class _Floats(ByteSource):
    def __init__(self, sound: Sound) -> None:
        super().__init__(sound)
        self._sound = sound

    def _fetch(self, wanted: int) -> bytes:
        return self._sound.floats(_PIECE_SAMPLES)


def kind_of(path: str) -> str | None:
    """The kind of sound file, other than WAV, that a name promises."""
    return KINDS.get(Path(path).suffix.lower())


def is_sound(start: bytes, name: str) -> bool:
    """Whether a file that starts so is sound. MP3 may show that only in its name."""
    return start.startswith(_MARKS) or kind_of(name) is not None


def read_sound(sound: Sound, name: str) -> SampleInput:
    """The samples in `sound`, which is called `name`."""
    frequency = stated_in(name).frequency if sound.channels == 2 else None
    return SampleInput(_Floats(sound), [Segment(sound.float_format(), sound.samplerate, frequency)],
                       is_sound_file=True)


@dataclass(frozen=True)
class _SoundOutput(SampleOutput):
    sound: Sound

    def write(self, samples: Samples) -> None:
        parts = samples.view(np.float32).reshape(-1, 2)[:, :self.format.parts]
        try:
            for first in range(0, len(parts), _PIECE_SAMPLES):
                self.sound.write(parts[first:first + _PIECE_SAMPLES])
        except (RuntimeError, AssertionError) as error:
            raise OSError(f"the sound file could not be written: {error}") from error


@contextmanager
def write_sound(stream: IO[bytes], name: str, form: SampleFormat, rate: int,
                names_format: bool) -> Iterator[SampleOutput]:
    """Writes the kind that `name` promises, with its usual numbers unless it `names_format`."""
    subtype = SUBTYPES.get(form.dtype, form.sigmf_name) if names_format else None
    with Sound(stream.fileno(), name, mode="w", samplerate=rate, channels=form.parts,
               format=kind_of(name), subtype=subtype) as sound:
        yield _SoundOutput(stream, form, sound)
