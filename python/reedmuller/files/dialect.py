# SPDX-License-Identifier: GPL-3.0-or-later
"""How a text table spells its numbers and separates them."""
import csv
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from .lines import FILLER

SEPARATORS = re.compile(r"""[\s,;|"']+""")
TRUTH = {"true": 1.0, "false": 0.0}
DECIMAL_COMMA = re.compile(r"[+-]?\d+(,\d+)?([eE][+-]?\d+)?|[+-]?[a-zA-Z]+")
DIGITS = re.compile(r"\s*[+-]?[\d.,]+([eE][+-]?\d+)?\s*")
THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+")


def number(text: str) -> float | None:
    """The value of `text`, which has a decimal point; None if it is no number."""
    try:
        return None if "_" in text else float(text)
    except ValueError:
        return TRUTH.get(text.strip().lower())


def numbers(fields: list[str]) -> list[float | None]:
    """number() of each of `fields`, faster when all are plain."""
    if "_" not in "".join(fields):
        with suppress(ValueError):
            return list(map(float, fields))
    return list(map(number, fields))


def words(line: str) -> list[str]:
    """What any delimiter would separate in `line`."""
    return [word for word in SEPARATORS.split(line) if word]


def is_numeric(line: str) -> bool:
    """Whether `line` holds nothing but numbers."""
    return all(number(word) is not None for word in words(line))


def counts_up(fields: Sequence[str]) -> bool:
    """Whether the fields are 0, 1, 2... or 1, 2, 3..., as row and column labels are."""
    return any(all(field.strip() == str(start + i) for i, field in enumerate(fields))
               for start in (0, 1))


def decimal_mark_is_comma(fields: Sequence[str]) -> bool | None:
    """Whether `fields` have more commas than points; None if they have neither."""
    text = "".join(fields)
    commas, points = text.count(","), text.count(".")
    return commas > points if commas or points else None


@dataclass
class Dialect:
    """A table's delimiter and decimal mark."""

    #: None is any white space, and "" is nothing, as in 0110.
    delimiter: str | None
    #: None while no number has shown a fraction.
    decimal_comma: bool | None = None

    def fields(self, line: str) -> list[str]:
        """The cells of `line`, unquoted."""
        if self.delimiter is None:
            return line.strip(FILLER).replace('"', " ").split() or [""]
        if not self.delimiter:
            return list(line.strip(FILLER + '"'))
        if '"' not in line:
            return line.split(self.delimiter)
        try:
            return next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))
        except csv.Error:
            return [line]

    def with_points(self, fields: list[str]) -> list[str]:
        """`fields` with decimal points.

        Among decimal commas a point would group thousands, so it is made unreadable.
        """
        if self.decimal_comma is None:
            self.decimal_comma = decimal_mark_is_comma(fields)
        if not self.decimal_comma:
            return fields
        return [field.replace(".", "?").replace(",", ".") for field in fields]


def has_decimal_commas(lines: Sequence[str], width: int) -> bool:
    """Whether the commas in `lines`, frames of `width`, stand inside the numbers.

    It is for rows with no semicolon or tab.
    """
    rows = [line.strip(FILLER).split() for line in lines]
    if not all(DECIMAL_COMMA.fullmatch(word) for word in rows[0]):
        return False
    if len(rows[0]) > 1 or "," not in rows[0][0]:
        return True
    # "0,5" is one value, a frame of two, or a row's label and one value.
    labels = [row[0].split(",")[0] for row in rows]
    return width != 2 and not (len(rows) > 2 and counts_up(labels))


def detect(lines: Sequence[str], width: int) -> Dialect:
    """The dialect of `lines`, the first rows of numbers, for frames of `width` values."""
    first = lines[0].strip(FILLER)
    bit_strings = [line.strip(FILLER + '"') for line in lines]
    if width > 1 and len(bit_strings[0]) >= width and not "".join(bit_strings).strip("01"):
        return Dialect("")
    delimiter: str | None
    if ";" in first or "|" in first:
        delimiter = ";" if ";" in first else "|"
    elif "\t" in first and not re.search(r"\d +[-+\d]|,\t", first):
        delimiter = "\t"
    elif "," in first and '"' in first and len(Dialect(",").fields(first)) > 1:
        delimiter = ","
    elif "," in first and '"' not in first and not has_decimal_commas(lines, width):
        delimiter = ","
    else:
        delimiter = None
    fields = [field for line in lines for field in Dialect(delimiter).fields(line)]
    return Dialect(delimiter, decimal_mark_is_comma(list(filter(DIGITS.fullmatch, fields))))


def may_group_thousands(fields: Sequence[str]) -> bool:
    """Whether 1,234 could as well be over a thousand, beside `fields` with no comma."""
    marked = [field.strip() for field in fields if "," in field]
    plain = any(number(field) for field in fields if "," not in field)
    return bool(marked) and plain and all(THOUSANDS.fullmatch(field) for field in marked)
