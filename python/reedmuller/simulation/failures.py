# SPDX-License-Identifier: GPL-3.0-or-later
"""The frames that a decoder got wrong, kept for another look."""
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.npyio import NpzFile
from numpy.typing import NDArray

from .._core import Code
from .._simulation import ErrorCounts, Simulator
from ..common.atomic import atomic_output
from .decoder_settings import code_from_dict
from .fields import parse_stored
from .result import FORMAT_VERSION, SimulationResult


def _layout(code: Code) -> dict[str, tuple[str, tuple[int, ...]]]:
    """Each array's type and the shape of one frame's entry."""
    return {"soft": ("f4", (code.n,)), "bits": ("u1", (code.k,)), "decoder": ("U", ()),
            "level": ("f8", ()), "frame": ("u8", ())}


@dataclass(frozen=True, eq=False)
class FailedFrames:
    """Frames with a wrong message bit, one a row."""

    #: The code of the frames.
    code: Code
    #: The settings of the run, as in its result file.
    settings: dict[str, Any]
    #: The decoder's input, positive for a 1.
    soft: NDArray[np.float32]
    #: The message that was sent.
    bits: NDArray[np.uint8]
    #: The label of the decoder that failed.
    decoder: NDArray[np.str_]
    #: The channel's Eb/N0 in dB, or its probability.
    level: NDArray[np.float64]
    #: The frame's number at its level.
    frame: NDArray[np.uint64]

    def __len__(self) -> int:
        return len(self.frame)

    @staticmethod
    def of(result: SimulationResult) -> "FailedFrames":
        """The first thousand failures of each point of `result`, made again by number."""
        study = result.study
        rows = [(soft, bits, point.decoder, point.level, frame) for point in result.points
                for frame, bits, soft in zip(point.failed_frames,
                                             *study.frames_at(point, point.failed_frames))]
        arrays = {name: np.array([row[i] for row in rows], kind).reshape(len(rows), *shape)
                  for i, (name, (kind, shape)) in enumerate(_layout(study.code).items())}
        return FailedFrames(study.code, study.to_dict(), **arrays)

    def replay(self, decoder: Any) -> ErrorCounts:
        """How `decoder`, built in or your own, does on these frames.

        A frame that several decoders got wrong counts once. `.failed_frames` are rows of this
        object.
        """
        first_rows: dict[tuple[float, int], int] = {}
        for row, frame in enumerate(zip(self.level.tolist(), self.frame.tolist())):
            first_rows.setdefault(frame, row)
        rows = list(first_rows.values())
        counts = Simulator.replay(decoder, self.bits[rows], self.soft[rows], self.code)
        counts.failed_frames = [rows[index] for index in counts.failed_frames]
        return counts

    def save(self, path: str | Path) -> None:
        """Write a .npz file at `path`: these arrays, `version`, and `settings` as JSON."""
        with atomic_output(path) as file:
            np.savez(file, version=FORMAT_VERSION, settings=json.dumps(self.settings),
                     **{name: getattr(self, name) for name in _layout(self.code)})

    @staticmethod
    def load(path: str | Path) -> "FailedFrames":
        """Read what save() wrote to `path`."""
        file: Any  # NumPy's annotations ask for a text file.
        with open(path, "rb") as file:
            return parse_stored(path, "archive of failed frames", FORMAT_VERSION,
                                lambda: {name: array[()] for name, array in NpzFile(file).items()},
                                _from_archive)


def _from_archive(archive: dict[str, Any]) -> FailedFrames:
    settings = json.loads(archive["settings"])
    code = code_from_dict(settings["code"])
    arrays = {name: archive[name] for name in _layout(code)}
    for name, (kind, shape) in _layout(code).items():
        if (arrays[name].shape != (len(arrays["frame"]), *shape)
                or arrays[name].dtype.kind != np.dtype(kind).kind):
            raise ValueError(f"'{name}' has the wrong shape or type")
    return FailedFrames(code, settings, **arrays)
