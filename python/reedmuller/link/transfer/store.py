# SPDX-License-Identifier: GPL-3.0-or-later
"""Payloads by number, on disk, so that memory does not grow with the file."""
import tempfile
import weakref
from array import array
from collections.abc import Iterator
from typing import Any

_PAGE = 64
_IN_MEMORY_BYTES = 1 << 16
_LENGTH_BITS = 16


class PayloadStore:
    """Its size follows what was put in, whatever the numbers are."""

    def __init__(self) -> None:
        self._open_log()
        # An entry is a payload's place in the log and its length.
        self._pages: dict[int, array[int]] = {}
        self._end = 1
        #: Different numbers.
        self.count = 0

    def _open_log(self) -> None:
        self._log = tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES)
        weakref.finalize(self, self._log.close)

    def __getstate__(self) -> dict[str, Any]:
        self._log.seek(0)
        return {**vars(self), "_log": self._log.read()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._open_log()
        self._log.write(state["_log"])

    @property
    def size(self) -> int:
        """The bytes that it holds."""
        return self._end - 1

    def _entry(self, number: int) -> int:
        page = self._pages.get(number // _PAGE)
        return page[number % _PAGE] if page else 0

    def __contains__(self, number: int) -> bool:
        return self._entry(number) != 0

    def __iter__(self) -> Iterator[int]:
        """The numbers, rising."""
        for key in sorted(self._pages):
            yield from (key * _PAGE + slot for slot, entry in enumerate(self._pages[key]) if entry)

    def put(self, number: int, payload: bytes) -> None:
        """Keep a payload, in place of any other with that number."""
        self.count += number not in self
        page = self._pages.setdefault(number // _PAGE, array("Q", [0]) * _PAGE)
        self._log.seek(self._end)
        written = self._log.write(payload)
        page[number % _PAGE] = self._end << _LENGTH_BITS | written
        self._end += written

    def get(self, number: int) -> bytes | None:
        """The payload with that number, if there is one."""
        if not (entry := self._entry(number)):
            return None
        self._log.seek(entry >> _LENGTH_BITS)
        return self._log.read(entry % 2**_LENGTH_BITS)
