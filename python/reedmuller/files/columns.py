# SPDX-License-Identifier: GPL-3.0-or-later
"""Which columns of a text table hold the values."""
import re
from collections import defaultdict
from collections.abc import Sequence

from .dialect import counts_up, number

Row = Sequence[str]

NUMBERED_NAME = re.compile(r"(\D*)([0-9]{1,4})(\D?)")
INDEX_NAME = re.compile(r"(frame|index|idx|id|row|unnamed)\b", re.IGNORECASE)


def by_names(header: Row, length: int) -> list[int] | None:
    """The columns of `header` that have `length` names such as llr0, llr1..., in that order."""
    families: dict[tuple[str, str], list[tuple[int, int]]] = defaultdict(list)
    for column, name in enumerate(header):
        if match := NUMBERED_NAME.fullmatch(name.strip()):
            families[match[1], match[3]].append((int(match[2]), column))
    whole = [sorted(family) for family in families.values() if len(family) == length > 1]
    if len(whole) == 1 and counts_up([str(label) for label, _ in whole[0]]):
        return [column for _, column in whole[0]]
    return None


def holds_value(cell: str) -> bool:
    """Whether `cell` is a number, with either decimal mark."""
    return number(cell.replace(",", ".")) is not None


def is_index(column: int, header: Row, rows: Sequence[Row]) -> bool:
    """Whether `column` counts the `rows` under `header`, as the index of pandas and R does."""
    labels = ["".join(row[column:column + 1]) for row in rows[:3]]
    name = header[column].strip() if len(header) == len(rows[0]) > column else None
    # Two rows of bits may begin with 0 and 1 by chance.
    return (len(rows) > 2 or bool(name and INDEX_NAME.match(name))) and counts_up(labels)


def by_contents(header: Row, rows: Sequence[Row], length: int) -> tuple[list[int], int | None]:
    """The columns that hold frames of `length` in `rows` under `header`, and any index."""
    filled = sorted({i for row in rows for i, cell in enumerate(row) if cell.strip()})
    in_first = [i for i in filled if i < len(rows[0])]
    numeric = [i for i in in_first if any(holds_value(row[i]) for row in rows if i < len(row))]
    if not numeric:
        return list(range(len(rows[0]))), None
    first, index = numeric[0], None
    # An empty name above a full column is the mark of pandas and R.
    is_unnamed = (len(header) == len(rows[0]) and not header[first].strip()
                  and all(header[i].strip() for i in numeric[1:]))
    may_be_index = len(numeric) in (2, length + 1) and len(numeric) != length
    if len(numeric) > 1 and (is_unnamed or may_be_index and is_index(first, header, rows)):
        index = numeric.pop(0)
    if len(numeric) == length or len(numeric) == 1 and len(rows) > 1:
        return numeric, index
    # Nothing fits, so keep every cell for the reader to find fault with.
    return list(range(in_first[0] if index is None else index + 1, in_first[-1] + 1)), index
