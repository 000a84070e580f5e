# SPDX-License-Identifier: GPL-3.0-or-later
"""The file of `rx --save-soft`, in a format that `decode` reads."""
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import numpy as np
from numpy.typing import NDArray

from ..common.atomic import atomic_output
from ..files import formats
from ..files.npy import write_npy
from .air import warn


class _NoBursts(Exception):
    """Leaves the file as it was."""


@contextmanager
def saving_soft_values(path: str, n: int) -> Iterator[Callable[[NDArray[np.float32]], object]]:
    """A function that takes each burst's values. The file has a row for each codeword of `n`."""
    kind = formats.by_name(path) or "f32"
    if kind not in ("f32", "npy", "text"):
        raise ValueError("--save-soft writes floats; end its name in .f32, .npy or .csv")
    with suppress(_NoBursts), atomic_output(path) as stream, tempfile.TemporaryFile() as spool:
        yield lambda soft: spool.write(soft.astype("<f4").tobytes())
        if not spool.tell():
            warn(f"no burst came, so {path} was not written")
            raise _NoBursts
        spool.seek(0)
        batches = (np.frombuffer(data, "<f4").reshape(-1, n)
                   for data in iter(lambda: spool.read(4 * n * 256), b""))
        if kind == "npy":
            write_npy(stream, batches, stream.seekable())
        elif kind == "text":
            for batch in batches:
                np.savetxt(stream, batch, "%.9g", formats.delimiter_for(path))
        else:
            shutil.copyfileobj(spool, stream)
