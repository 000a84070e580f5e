# SPDX-License-Identifier: GPL-3.0-or-later
from typing import ClassVar, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import Code, Decoder


class Channel:
    def __init__(self, name: str, level: float, modulation: str = "bpsk") -> None: ...
    @property
    def name(self) -> str: ...
    @property
    def level(self) -> float: ...
    @property
    def modulation(self) -> str: ...
    @property
    def bits_per_symbol(self) -> int: ...


class ErrorCounts:
    max_failed_frames: ClassVar[int]
    @property
    def frames(self) -> int: ...
    @property
    def frame_errors(self) -> int: ...
    @property
    def codeword_errors(self) -> int: ...
    @property
    def bit_errors(self) -> int: ...
    @property
    def ml_errors(self) -> int: ...
    @property
    def iterations(self) -> int: ...
    failed_frames: list[int]


class Simulator:
    max_frames: ClassVar[int]

    def __init__(self, decoder: object, channel: Channel, seed: int = 1,
                 code: Code | None = None) -> None: ...

    def run(self, first: int, frames: int, error_limit: int = 0) -> ErrorCounts: ...

    def generate(self, first: int,
                 frames: int) -> tuple[NDArray[np.uint8], NDArray[np.float32]]: ...

    @staticmethod
    def replay(decoder: object, bits: ArrayLike, soft: ArrayLike, code: Code | None = None,
               channel: Channel | None = None) -> ErrorCounts: ...


def is_built_in(decoder: object) -> TypeGuard[Decoder]: ...


def confidence_interval(errors: int, trials: int,
                        confidence: float = 0.95) -> tuple[float, float]: ...
