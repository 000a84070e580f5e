# SPDX-License-Identifier: GPL-3.0-or-later
"""The settings that decide a simulation's counts."""
import copy
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import Code, Decoder
from .._simulation import Channel, Simulator
from .decoder_settings import (StoredDecoder, code_from_dict, code_to_dict, decoder_to_dict,
                               label_of, stored_decoder)
from .fields import number, whole
from .point import SimulationPoint, level_name

MAX_LEVELS = 1000


@dataclass
class Study:
    """Every decoder at every noise level. It takes and checks the arguments of simulate()."""

    #: By label: a Decoder, a user's own, or in a loaded study a StoredDecoder.
    decoders: Mapping[str, Any]
    code: Code
    channel: str
    modulation: str
    levels: tuple[float, ...]
    seed: int
    errors: int
    frames: int
    seconds: float | None

    def __post_init__(self) -> None:
        self.decoders = labelled(self.decoders)
        self.code = _shared_code(self.decoders, self.code)
        self.levels = tuple(dict.fromkeys(Channel(self.channel, level, self.modulation).level
                                          for level in _numbers(self.channel, self.levels)))
        self.seed = whole("seed", self.seed, 0, 2**64 - 1)
        self.errors = whole("errors", self.errors, 0, Simulator.max_frames)
        self.frames = whole("frames", self.frames, 1, Simulator.max_frames)
        self.seconds = None if self.seconds is None else number("seconds", self.seconds)
        if self.seconds is not None and self.seconds <= 0:
            raise ValueError(f"seconds must be above 0, not {self.seconds:g}")

    def empty_point(self, label: str, level: float) -> SimulationPoint:
        """The point of decoder `label` at `level`, before its first frame."""
        return SimulationPoint(label, Channel(self.channel, level, self.modulation), self.code.k)

    def frames_at(self, point: SimulationPoint,
                  numbers: Sequence[int]) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
        """The messages and the soft values of the frames of `point` with these `numbers`."""
        # Frames are the same for every decoder, so the plainest one serves.
        source = Simulator(lambda soft: soft > 0, point.channel, self.seed, self.code)
        bits = np.empty((len(numbers), self.code.k), np.uint8)
        soft = np.empty((len(numbers), self.code.n), np.float32)
        for row, frame in enumerate(numbers):
            bits[row:row + 1], soft[row:row + 1] = source.generate(frame, 1)
        return bits, soft

    def progress(self, point: SimulationPoint) -> float:
        """How near a point is to its first limit, from 0 to 1."""
        shares = [point.frames / self.frames]
        if self.errors:
            shares.append(point.frame_errors / self.errors)
        if self.seconds:
            shares.append(point.seconds / self.seconds)
        return min(max(shares), 1.0)

    def is_complete(self, point: SimulationPoint) -> bool:
        """Whether `point` has reached a limit."""
        return self.progress(point) == 1

    def to_dict(self) -> dict[str, Any]:
        """The settings as a result file holds them."""
        return {
            "code": code_to_dict(self.code), "channel": self.channel,
            "modulation": self.modulation, level_name(self.channel): list(self.levels),
            "seed": self.seed, "errors": self.errors, "frames": self.frames,
            "seconds": self.seconds,
            "decoders": [{"label": label, **decoder_to_dict(decoder)}
                         for label, decoder in self.decoders.items()],
        }

    @staticmethod
    def from_dict(stored: dict[str, Any]) -> "Study":
        """The study in `stored`, as to_dict() wrote it."""
        code, channel = code_from_dict(stored["code"]), stored["channel"]
        decoders = {one["label"]: stored_decoder(code, one) for one in stored["decoders"]}
        return Study(decoders, code, channel, stored["modulation"], stored[level_name(channel)],
                     stored["seed"], stored["errors"], stored["frames"], stored["seconds"])


def _numbers(channel: str, given: Any) -> list[float]:
    name = level_name(channel)
    if isinstance(given, np.ndarray):
        given = given.tolist()
    several = isinstance(given, Iterable) and not isinstance(given, str)
    values = list(islice(given, MAX_LEVELS + 1)) if several else [given]
    if not 1 <= len(values) <= MAX_LEVELS:
        raise ValueError(f"{name} must have from 1 to {MAX_LEVELS} values")
    # A level chooses its noise, so 0.1 + 0.2 has to be the same level as 0.3.
    return [float(f"{round(number(name, value), 14):.12g}") for value in values]


def labelled(decoders: Any) -> dict[str, Any]:
    """The `decoders`, given as for simulate(), each under a label of its own."""
    if isinstance(decoders, Mapping):
        given = [(str(label), decoder) for label, decoder in decoders.items()]
    else:
        is_list = isinstance(decoders, Iterable) and not _is_decoder(decoders)
        given = [(label_of(one), one) for one in (decoders if is_list else [decoders])]
    if not given or not all(_is_decoder(decoder) for _, decoder in given):
        raise ValueError("give a Decoder, a function or an object with decode(), a list of "
                         "them, or a dict from labels to them")
    by_label: dict[str, Any] = {}
    for stem, decoder in given:
        if not stem.isprintable():
            raise ValueError(f"a label must be printable text, not {stem!r}")
        label, copies = stem, 1
        while label in by_label:
            copies += 1
            label = f"{stem} ({copies})"
        # A later set_iterations() must not change what a result says of its counts.
        by_label[label] = copy.copy(decoder) if type(decoder) is Decoder else decoder
    return by_label


def _is_decoder(given: Any) -> bool:
    decodes = callable(getattr(given, "decode", given)) and not isinstance(given, (type, bytes))
    return decodes or isinstance(given, StoredDecoder)


def _shared_code(decoders: Mapping[str, Any], named: Code | None) -> Code:
    if named is not None and not isinstance(named, Code):
        raise ValueError(f"code must be a Code, not {named!r:.40}")
    # A method has the code of its object.
    found = (getattr(getattr(one, "__self__", one), "code", None) for one in decoders.values())
    codes = [code for code in (named, *found) if isinstance(code, Code)]
    if not codes:
        raise ValueError("no decoder names its code; give code=")
    for code in codes:
        if code != codes[0]:
            raise ValueError(f"decoders in one run must share a code, but {codes[0].full_name} "
                             f"is not {code.full_name}")
    return codes[0]
