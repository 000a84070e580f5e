# SPDX-License-Identifier: GPL-3.0-or-later
"""Where `receive` puts the bytes that arrive."""
import io
import itertools
import os
import select
import shutil
import sys
import tempfile
from pathlib import Path
from typing import IO, Any, cast

from ...common.atomic import atomic_output
from ..settings import Name, is_stream
from .ending import Ending


def spool_for(path: Name) -> IO[bytes]:
    """A file that nothing can leave behind. Making it shows that `path` can be written."""
    try:
        return tempfile.TemporaryFile(dir=None if is_stream(path) else Path(path).resolve().parent)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


class _Pipe(io.FileIO):
    """Hands on each write at once. A reader that has stalled cannot hold up the `ending`."""

    def __init__(self, path: Name, ending: Ending) -> None:
        # The copy stays in place while logs are being turned away from standard output.
        super().__init__(os.dup(sys.stdout.fileno()) if path == "-" else path, "w")
        self._ending, self._has_stalled = ending, False

    def write(self, data: Any) -> int:
        done = 0
        while done < len(data) and not self._has_stalled:
            if select.select([], [self], [], 1)[1]:
                done += super().write(data[done:done + select.PIPE_BUF])
            else:
                self._has_stalled = self._ending.requests > 0
        if self._has_stalled:
            raise InterruptedError("the output's reader took no more before the interrupt")
        return done


class ReceivedFile:
    """The `stream` for `path`. A file has no name until `keep` is called. It must be closed."""

    def __init__(self, path: Name, ending: Ending) -> None:
        self._path = None if is_stream(path) else Path(path)
        self.stream = spool_for(path) if self._path else cast(IO[bytes], _Pipe(path, ending))

    def close(self) -> None:
        self.stream.close()

    def keep(self, complete: bool) -> Path | None:
        """Write the file. One that is not `complete` spares another, and its path is returned."""
        if self._path is None:
            return None
        spares = not complete and self._path.is_file() and self._path.stat().st_size > 0
        path = _unused_name_beside(self._path) if spares else self._path
        self.stream.seek(0)
        with atomic_output(path) as file:
            shutil.copyfileobj(self.stream, file)
        return path if spares else None


def _unused_name_beside(existing: Path) -> Path:
    # Leaves room for the ending within the longest name.
    stem = os.fsdecode(os.fsencode(existing.name)[:230])
    endings = itertools.chain([""], (f".{number}" for number in itertools.count(2)))
    names = (existing.with_name(f"{stem}.partial{ending}") for ending in endings)
    return next(name for name in names if not os.path.lexists(name))
