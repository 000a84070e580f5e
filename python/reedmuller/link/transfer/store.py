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
    """Its size follows what was put in, whatever the numbers are.

    Where a number comes again with another payload, the first and the latest are both kept.
    """

    def __init__(self) -> None:
        self._open_log()
        # An entry is a payload's place in the log and its length, so later entries are greater.
        self._pages: dict[int, array[int]] = {}
        self._first: dict[int, int] = {}
        self._end = 1
        self._first_conflict = 0
        #: Different numbers.
        self.count = 0
        #: Payloads that differed from the one before under the same number.
        self.conflicts = 0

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

    def _read(self, entry: int) -> bytes | None:
        if not entry:
            return None
        self._log.seek(entry >> _LENGTH_BITS)
        return self._log.read(entry % 2**_LENGTH_BITS)

    def __contains__(self, number: int) -> bool:
        return self._entry(number) != 0

    def __iter__(self) -> Iterator[int]:
        """The numbers, rising."""
        for key in sorted(self._pages):
            yield from (key * _PAGE + slot for slot, entry in enumerate(self._pages[key]) if entry)

    def put(self, number: int, payload: bytes) -> bool:
        """Keep a payload. False if it is there already."""
        held = self._entry(number)
        if self._read(held) == payload:
            return False
        entry = self._end << _LENGTH_BITS | len(payload)
        self._log.seek(self._end)
        self._end += self._log.write(payload)
        if number // _PAGE not in self._pages:
            self._pages[number // _PAGE] = array("Q", [0]) * _PAGE
        self._pages[number // _PAGE][number % _PAGE] = entry
        if held:
            self.conflicts += 1
            self._first.setdefault(number, held)
            self._first_conflict = self._first_conflict or entry
        else:
            self.count += 1
        return True

    def latest(self, number: int) -> bytes | None:
        """The payload that came last."""
        return self._read(self._entry(number))

    def earliest(self, number: int) -> bytes | None:
        """The payload that came first."""
        return self._read(self._first.get(number) or self._entry(number))

    def since_conflict(self, number: int) -> bytes | None:
        """The latest payload, unless it came before the first conflict."""
        entry = self._entry(number)
        return self._read(entry if entry >= self._first_conflict else 0)
