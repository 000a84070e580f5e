# SPDX-License-Identifier: GPL-3.0-or-later
"""Checked reading of settings and counts, from a caller or from a result file."""
import math
from collections.abc import Callable
from numbers import Real
from pathlib import Path
from typing import Any, TypeVar

from ..files.versions import refuse_newer

T = TypeVar("T")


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


def parse_stored(path: str | Path, what: str, newest: int, load: Callable[[], Any],
                 parse: Callable[[Any], T]) -> T:
    """What `parse` makes of the document that `load` gives, if its version is up to `newest`.

    Any error means that the file `path` is damaged or is no `what`. So `parse` need check only
    what no constructor does.
    """
    try:
        document = load()
        version = whole("version", document["version"], 1)
        if version <= newest:
            found = parse(document)
    # Damage raises whatever json, zipfile, zlib, NumPy or a constructor happens to.
    except Exception as error:
        kind = {KeyError: "it has no ", TypeError: "a value is of the wrong kind: "}
        cause = kind.get(type(error), "") + str(error).partition("\n")[0]
        raise ValueError(f"{path} is damaged or is no {what}: {cause}") from error
    refuse_newer(path, version, newest)
    return found
