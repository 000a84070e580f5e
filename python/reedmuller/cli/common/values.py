# SPDX-License-Identifier: GPL-3.0-or-later
"""Types for command-line values."""
import argparse
import math
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import TypeVar

from ...files.streams import STANDARD

T = TypeVar("T")


def flag(name: str) -> str:
    """The flag of the setting `name`."""
    return f"-{name}" if len(name) == 1 else "--" + name.replace("_", "-")


def list_of(parse: Callable[[str], T], none: str | None = None
            ) -> Callable[[str], tuple[T | None, ...]]:
    """The type of values between commas, each read by `parse`. The word `none` gives None."""
    return lambda text: tuple(None if item == none else parse(item)
                              for item in map(str.strip, text.split(",")))


def whole_number(text: str, limit: int) -> int:
    """`text` as a whole number within +-`limit`."""
    try:
        value = Decimal(text)
    except InvalidOperation:
        value = Decimal("nan")
    if not value.is_finite() or value != value.to_integral_value():
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number")
    if not -limit <= value <= limit:
        raise argparse.ArgumentTypeError(f"{text} is out of range")
    return int(value)


def integer(text: str) -> int:
    """`text` as a whole number that fits a C++ int."""
    return whole_number(text, 2**31 - 1)


def count(text: str) -> int:
    """`text` as a whole number from 0, which may be written as 1e7."""
    value = whole_number(text, 2**63 - 1)
    if value < 0:
        raise argparse.ArgumentTypeError(f"{text} is negative")
    return value


def finite(text: str) -> float:
    """`text` as a finite number."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"'{text}' is not a finite number, such as 1.5 or 250e3")
    return value


def word_format(text: str) -> tuple[int, int]:
    """The integer and fraction bits in `text`, written 3:2."""
    parts = text.split(":")
    if len(parts) != 2:
        raise argparse.ArgumentTypeError(f"'{text}' is not INTEGER:FRACTION bits, such as 3:2")
    return integer(parts[0]), integer(parts[1])


def projections(text: str) -> tuple[list[int] | float | None, ...]:
    """One chosen set, if `text` has only whole numbers, or else shares. "all" gives None."""
    if all(item.strip().isdecimal() for item in text.split(",")):
        return ([integer(item) for item in text.split(",")],)
    return list_of(finite, none="all")(text)


def path_or_standard(text: str) -> str:
    """`text` as a file's name, or - for every name of standard input or output."""
    if not text:
        raise argparse.ArgumentTypeError("the name is empty")
    return STANDARD if text in ("/dev/stdin", "/dev/stdout") else text


def named_path(text: str) -> Path:
    """`text` as the name of an output that cannot go down a pipe."""
    if path_or_standard(text) == STANDARD:
        raise argparse.ArgumentTypeError("give a name; standard output carries the report")
    return Path(text)
