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
from .fields import Fields, number, whole
from .point import SimulationPoint, level_name

DEFAULT_ERRORS = 100
DEFAULT_FRAMES = 10**7
MAX_LEVELS = 1000

Levels = float | Iterable[float]


@dataclass(frozen=True)
class Study:
    """Every decoder at every noise level. make_study() checks the values."""

    code: Code
    #: By label: a Decoder, a user's own, or in a loaded study a StoredDecoder.
    decoders: Mapping[str, Any]
    channel: str
    modulation: str
    levels: tuple[float, ...]
    seed: int
    errors: int
    frames: int
    seconds: float | None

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
    def from_dict(value: Any) -> "Study":
        """The study in `value`, as to_dict() wrote it."""
        fields = Fields("settings", value)
        code = code_from_dict(fields["code"])
        channel = fields.text("channel")
        decoders = {Fields("a decoder", stored).text("label"): stored_decoder(code, stored)
                    for stored in fields.typed("decoders", list)}
        return make_study(decoders, channel=channel, modulation=fields.text("modulation"),
                          seed=fields["seed"], errors=fields["errors"], frames=fields["frames"],
                          seconds=fields["seconds"], code=code,
                          **{level_name(channel): fields.typed(level_name(channel), list)})


def make_study(decoders: Any, ebn0_db: Levels | None = None,
               probability: Levels | None = None, *, channel: str = "awgn",
               modulation: str = "bpsk", seed: int = 1, errors: float = DEFAULT_ERRORS,
               frames: float | None = None, seconds: float | None = None,
               code: Code | None = None) -> Study:
    """A checked Study.

    `decoders`, `ebn0_db`, `probability`, `channel`, `modulation`, `seed`, `errors`, `frames`,
    `seconds` and `code` are as in simulate().
    """
    by_label = labelled(decoders)
    Channel(channel, 0, modulation)
    wanted, unwanted = ebn0_db, probability
    if level_name(channel) == "probability":
        wanted, unwanted = probability, ebn0_db
        if wanted is None or unwanted is not None:
            raise ValueError(f"the {channel} channel takes a probability, and no Eb/N0")
    elif wanted is None or unwanted is not None:
        raise ValueError(f"the {channel} channel takes an Eb/N0; a probability is for bsc and bec")
    levels = [Channel(channel, level, modulation).level
              for level in _numbers(level_name(channel), wanted)]
    if seconds is not None and number("seconds", seconds) <= 0:
        raise ValueError(f"seconds must be above 0, not {seconds:g}")
    if frames is None:
        frames = DEFAULT_FRAMES if seconds is None else Simulator.max_frames
    return Study(_shared_code(by_label, code), by_label, channel, modulation,
                 tuple(dict.fromkeys(levels)), whole("seed", seed, 0, 2**64 - 1),
                 whole("errors", errors, 0, Simulator.max_frames),
                 whole("frames", frames, 1, Simulator.max_frames),
                 None if seconds is None else float(seconds))


def _numbers(name: str, given: Any) -> list[float]:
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
