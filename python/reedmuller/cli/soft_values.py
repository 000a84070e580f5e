# SPDX-License-Identifier: GPL-3.0-or-later
"""The file of `rx --save-soft`, in a format that `decode` reads."""
import os
import shutil
import tempfile
from typing import Any, BinaryIO

import numpy as np
import pmt

from ..common.atomic import atomic_output
from ..common.python_block import PduSink
from ..files import formats
from ..files.npy import write_npy
from .air import warn
from .received_file import is_stream, unnamed_file_beside


class SoftValues(PduSink):
    """Takes the burst receiver's port "soft". The file has a row for each codeword of `n`."""

    def __init__(self, path: str, n: int) -> None:
        self._path, self._n = path, n
        self._kind = formats.by_name(path) or "f32"
        if self._kind not in ("f32", "npy", "text"):
            raise ValueError("--save-soft writes floats; end its name in .f32, .npy or .csv")
        if os.path.isdir(path):
            raise ValueError(f"--save-soft {path} is a directory")
        self._spool = tempfile.TemporaryFile() if is_stream(path) else unnamed_file_beside(path)
        super().__init__("soft_values")
        #: Why no more could be stored, if that happened.
        self.failure: OSError | None = None

    def _accept(self, message: Any) -> None:
        try:
            self._spool.write(np.array(pmt.f32vector_elements(pmt.cdr(message)), "<f4").tobytes())
        except OSError as error:
            self.failure = error

    def close(self) -> None:
        self._spool.close()

    def keep(self) -> None:
        """Write the file, unless no burst came."""
        if self.failure:
            raise self.failure
        if not self._spool.tell():
            warn(f"no burst came, so {self._path} was not written")
            return
        self._spool.seek(0)
        with atomic_output(self._path) as stream:
            self._write(stream)

    def _write(self, stream: BinaryIO) -> None:
        batches = (np.frombuffer(data, "<f4").reshape(-1, self._n)
                   for data in iter(lambda: self._spool.read(4 * self._n * 256), b""))
        if self._kind == "npy":
            write_npy(stream, batches, stream.seekable())
        elif self._kind == "text":
            for batch in batches:
                np.savetxt(stream, batch, "%.9g", formats.delimiter_for(self._path))
        else:
            shutil.copyfileobj(self._spool, stream)
