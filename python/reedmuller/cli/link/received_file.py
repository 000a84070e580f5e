# SPDX-License-Identifier: GPL-3.0-or-later
"""Where `rx` puts the bytes that arrive."""
import itertools
import os
import shutil
import tempfile
from pathlib import Path
from typing import IO

from ...common.atomic import atomic_output
from .air import open_output


def unnamed_file_beside(path: str) -> IO[bytes]:
    """A file that nothing can leave behind. Making it shows that `path` can be written."""
    try:
        return tempfile.TemporaryFile(dir=Path(path).resolve().parent)
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None


def is_stream(path: str) -> bool:
    """Whether `path` is a pipe, a device or a mistake, and not a file that can be replaced."""
    return path == "-" or not os.path.basename(path) or (os.path.exists(path) and
                                                         not os.path.isfile(path))


class ReceivedFile:
    """The `stream` for `path`. A file has no name until `keep` is called. It must be closed."""

    def __init__(self, path: str) -> None:
        self._path = None if is_stream(path) else path
        self.stream = unnamed_file_beside(path) if self._path else open_output(path)

    def close(self) -> None:
        self.stream.close()

    def keep(self, complete: bool) -> Path | None:
        """Write the file. One that is not `complete` spares another, and its path is returned."""
        if self._path is None:
            self.stream.flush()
            return None
        self.stream.seek(0)
        if not complete and os.path.isfile(self._path) and os.path.getsize(self._path):
            return self._keep_beside(Path(self._path))
        with atomic_output(self._path) as file:
            shutil.copyfileobj(self.stream, file)
        return None

    def _keep_beside(self, existing: Path) -> Path:
        # Leaves room for the ending within the longest name.
        stem = os.fsdecode(os.fsencode(existing.name)[:230])
        for number in itertools.count(1):
            path = existing.with_name(f"{stem}.partial{f'.{number}' if number > 1 else ''}")
            try:
                file = path.open("xb")
            except FileExistsError:
                continue
            with file:
                shutil.copyfileobj(self.stream, file)
            break
        return path
