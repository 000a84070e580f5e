# SPDX-License-Identifier: GPL-3.0-or-later
"""The frames that a decoder got wrong, kept for another look."""
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.npyio import NpzFile
from numpy.typing import NDArray

from .._core import Code, Decoder
from .._simulation import ErrorCounts, Simulator
from ..common.atomic import atomic_output
from ..files.versions import refuse_newer
from .decoder_settings import code_from_dict, version_of
from .fields import Fields, whole
from .result import SimulationResult

FORMAT_VERSION = 3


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
        rows = []
        for point in result.points:
            simulator = Simulator(study.decoders[point.decoder], point.channel, study.seed)
            for frame in point.failed_frames:
                bits, soft = simulator.generate(frame, 1)
                rows.append({"soft": soft, "bits": bits, "decoder": point.decoder,
                             "level": point.level, "frame": frame})
        arrays = {name: np.array([row[name] for row in rows], kind).reshape(len(rows), *shape)
                  for name, (kind, shape) in _layout(study.code).items()}
        return FailedFrames(study.code, study.to_dict(), **arrays)

    def replay(self, decoder: Decoder) -> ErrorCounts:
        """How `decoder` does on these frames. `.failed_frames` are rows of this object."""
        if decoder.code != self.code:
            raise ValueError(f"the frames are of {self.code.full_name}, but the decoder is for "
                             f"{decoder.code.full_name}")
        return Simulator.replay(decoder, self.bits, self.soft)

    def save(self, path: str | Path) -> None:
        """Write a .npz file at `path`: these arrays, `version`, and `settings` as JSON."""
        with atomic_output(path) as file:
            np.savez(file, version=version_of(self.code, self.settings),
                     settings=json.dumps(self.settings),
                     **{name: getattr(self, name) for name in _layout(self.code)})

    @staticmethod
    def load(path: str | Path) -> "FailedFrames":
        """Read what save() wrote to `path`."""
        with open(path, "rb") as file:
            try:
                with NpzFile(file) as archive:  # type: ignore[arg-type]
                    version = whole("version", archive["version"].item(), 1)
                    if version <= FORMAT_VERSION:
                        failures = _from_archive(archive)
            # A damaged archive raises whatever zipfile, zlib or NumPy's parser happens to.
            except Exception as error:
                raise ValueError(f"{path} is damaged or holds no failed frames: {error}") from None
        refuse_newer(path, version, FORMAT_VERSION)
        return failures


def _from_archive(archive: Any) -> FailedFrames:
    settings = json.loads(archive["settings"].item())
    code = code_from_dict(Fields("settings", settings)["code"])
    arrays = {name: archive[name] for name in _layout(code)}
    for name, (kind, shape) in _layout(code).items():
        if (arrays[name].shape != (len(arrays["frame"]), *shape)
                or arrays[name].dtype.kind != np.dtype(kind).kind):
            raise ValueError(f"'{name}' has the wrong shape or type")
    return FailedFrames(code, settings, **arrays)
