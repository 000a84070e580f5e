# SPDX-License-Identifier: GPL-3.0-or-later
"""Files of how sure the decoder is, written beside the decoded bits."""
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import Decoder
from .formats import by_name, delimiter_for
from .npy import npy_rows
from .streams import STANDARD, open_target

#: The fields of decode_soft()'s result that a file can take.
POSTERIORS = ("llr", "message_llr", "confidence")
FALSE_ALARM = "false_alarm"

#: From a batch of frames to their message bits.
Decode = Callable[[NDArray[Any]], NDArray[np.uint8]]


def format_for(path: str) -> str:
    """The format of real numbers that `path` promises."""
    found = "text" if path == STANDARD else by_name(path)
    if found not in ("text", "npy", "f32"):
        raise ValueError(f"{path} must hold real numbers; end its name in .csv, .tsv, .txt, "
                         ".npy or .f32")
    return found


@contextmanager
def _real_rows(path: str) -> Iterator[Callable[[NDArray[Any]], object]]:
    """A function that adds a batch of frames' values to the file at `path`."""
    kind = format_for(path)
    with open_target(path) as stream:
        if kind == "npy":
            with npy_rows(stream, stream.seekable()) as add:
                yield add
        elif kind == "f32":
            yield lambda batch: stream.write(batch.astype("<f4").tobytes())
        else:
            # These many digits give back each value exactly.
            yield lambda batch: np.savetxt(stream, batch, "%.9g" if batch.itemsize == 4
                                           else "%.17g", delimiter_for(path))


@contextmanager
def measuring(decoder: Decoder, paths: Mapping[str, str], gain: float = 1) -> Iterator[Decode]:
    """A function that decodes, and writes each measure in `paths` to its file.

    `gain` turns the input into the log-likelihood ratios that the posteriors need.
    """
    if not paths:
        yield decoder.decode
        return
    with ExitStack() as files:
        writers = {name: files.enter_context(_real_rows(path)) for name, path in paths.items()}
        posteriors = [name for name in POSTERIORS if name in writers]

        def decode(frames: NDArray[Any]) -> NDArray[np.uint8]:
            if FALSE_ALARM in writers:
                detailed = decoder.decode_detailed(frames)
                writers[FALSE_ALARM](detailed.false_alarm)
                if not posteriors:
                    return detailed.bits
            result = decoder.decode_soft(frames * np.float64(gain))
            for name in posteriors:
                writers[name](getattr(result, name))
            return result.bits

        yield decode
