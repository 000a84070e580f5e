# SPDX-License-Identifier: GPL-3.0-or-later
"""Output files that appear whole or not at all."""
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_unfinished: set[Path] = set()


def remove_unfinished() -> None:
    """Remove the hidden file of every output in progress, before an exit that cannot unwind."""
    for partial in _unfinished.copy():
        with suppress(OSError):
            partial.unlink()


@contextmanager
def atomic_output(path: str | Path) -> Iterator[BinaryIO]:
    """A file that replaces `path` once the block ends without an exception."""
    if not os.path.basename(path) or os.path.exists(path) and not os.path.isfile(path):
        # A device or a named pipe cannot be replaced, and open() refuses a folder's name.
        with open(path, "wb") as stream:
            yield stream
        return
    target = Path(path).resolve()
    partial = target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.part")
    _unfinished.add(partial)
    try:
        with partial.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    except OSError as error:
        if error.filename == str(partial):
            error.filename = str(path)
        raise
    finally:
        with suppress(OSError):
            partial.unlink()
        _unfinished.discard(partial)
