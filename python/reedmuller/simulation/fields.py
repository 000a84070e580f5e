# SPDX-License-Identifier: GPL-3.0-or-later
"""Checked reading of settings and counts, from a caller or from a result file."""
import math
from collections.abc import Mapping
from numbers import Real
from typing import Any, TypeVar

T = TypeVar("T")

_KIND_NAMES = {str: "text", bool: "true or false", list: "a list", dict: "an object"}


def number(name: str, value: Any) -> float:
    """`value` as a finite float. An error calls it `name`."""
    if isinstance(value, Real) and not isinstance(value, bool):
        try:
            if math.isfinite(value):
                return float(value)
        except OverflowError:
            pass
    raise ValueError(f"{name} must be a finite number, not {value!r:.40}")


def whole(name: str, value: Any, low: int = 0, high: int = 2**31 - 1) -> int:
    """`value` as an int from `low` to `high`; 1e7 will do. An error calls it `name`."""
    if not number(name, value).is_integer() or not low <= int(value) <= high:
        raise ValueError(f"{name} must be a whole number from {low} to {high}, not {value}")
    return int(value)


def typed(name: str, value: Any, kind: type[T]) -> T:
    """`value`, which must be of that `kind`. An error calls it `name`."""
    if not isinstance(value, kind):
        raise ValueError(f"{name} must be {_KIND_NAMES[kind]}, not {value!r:.40}")
    return value


class Fields:
    """A JSON object whose fields are checked as they are read."""

    def __init__(self, name: str, value: Any) -> None:
        self._name = name
        self._values: Mapping[str, Any] = typed(name, value, dict)

    def __getitem__(self, key: str) -> Any:
        if key not in self._values:
            raise ValueError(f"{self._name} has no '{key}'")
        return self._values[key]

    def get(self, key: str, default: Any = None) -> Any:
        """The field `key`, or `default` if there is none."""
        return self._values.get(key, default)

    def whole(self, key: str, high: int = 2**31 - 1) -> int:
        """The field `key`, a whole number from 0 to `high`."""
        return whole(key, self[key], 0, high)

    def typed(self, key: str, kind: type[T]) -> T:
        """The field `key`, which must be of that `kind`."""
        return typed(key, self[key], kind)

    def flag(self, key: str, default: bool) -> bool:
        """The field `key`, true or false, or `default` if it is missing or null."""
        return default if self.get(key) is None else self.typed(key, bool)

    def text(self, key: str) -> str:
        """The field `key`, which must be printable text."""
        text = self.typed(key, str)
        if not text.isprintable():
            raise ValueError(f"{key} must be printable text, not {text!r:.40}")
        return text
