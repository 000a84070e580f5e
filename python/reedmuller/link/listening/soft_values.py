# SPDX-License-Identifier: GPL-3.0-or-later
"""The file of `rx --save-soft`, in a format that `decode` reads."""
import os
from collections import Counter
from typing import IO, Any

import numpy as np
import pmt

from ..._core import Code
from ...common.python_block import PduSink
from ...files.writers import float_format, open_rows
from .received_file import spool_for


class SoftValues(PduSink):
    """Takes the burst receiver's port "soft". The file has a row for each codeword.

    It holds one code, so of several it keeps the one that most bursts came in.
    """

    def __init__(self, path: str) -> None:
        self._path = path
        self._kind = float_format(path, default="f32")
        if os.path.isdir(path):
            raise ValueError(f"--save-soft {path} is a directory")
        spool_for(self._path).close()
        self._spools: dict[tuple[int, int, bool], IO[bytes]] = {}
        self._bursts: Counter[tuple[int, int, bool]] = Counter()
        super().__init__("soft_values")
        #: Why no more could be stored, if that happened.
        self.failure: OSError | None = None

    def _accept(self, message: Any) -> None:
        m, r, systematic = (pmt.to_python(pmt.dict_ref(pmt.car(message), pmt.intern(name),
                                                       pmt.PMT_NIL))
                            for name in ("m", "r", "systematic"))
        code = m, r, systematic
        try:
            if code not in self._spools:
                self._spools[code] = spool_for(self._path)
            values = np.array(pmt.f32vector_elements(pmt.cdr(message)), "<f4")
            self._spools[code].write(values.tobytes())
            self._bursts[code] += 1
        except OSError as error:
            self.failure = error

    def close(self) -> None:
        for spool in self._spools.values():
            spool.close()

    def keep(self) -> list[str]:
        """Write the file, unless no burst came, and return any warning."""
        if self.failure:
            raise self.failure
        if not self._bursts:
            return [f"no burst came, so {self._path} was not written"]
        (kept, bursts), = self._bursts.most_common(1)
        code, others = Code(*kept), self._bursts.total() - bursts
        spool = self._spools[kept]
        spool.seek(0)
        with open_rows(self._path, self._kind) as write:
            while data := spool.read(4 * code.n * 256):
                write(np.frombuffer(data, "<f4").reshape(-1, code.n))
        mixed = f"{self._path} holds {code.name}, and leaves out {others} burst(s) in other codes"
        return [mixed] if others else []
