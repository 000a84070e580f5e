# SPDX-License-Identifier: GPL-3.0-or-later
"""Small text files, such as results and manifests."""
import json
from pathlib import Path

MAX_BYTES = 2**26


def read_text(path: str | Path, max_bytes: int = MAX_BYTES) -> str:
    """A file in UTF-8 or UTF-16. One of over `max_bytes` is refused without being read whole."""
    with open(path, "rb") as file:
        data = file.read(max_bytes + 1)
    if len(data) > max_bytes:
        raise ValueError(f"{path}: too large for this kind of file, which has at most {max_bytes} "
                         "bytes")
    try:
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        raise ValueError(f"{path}: not UTF-8 or UTF-16 text: {error}") from error
