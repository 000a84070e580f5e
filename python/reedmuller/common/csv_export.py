# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables with text in them, as CSV that spreadsheets, pandas, Octave and pgfplots all read."""
import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from .atomic import atomic_output

#: A spreadsheet runs a cell that starts with one of these.
FORMULA_STARTS = ("=", "+", "-", "@")


def _cell(value: object, is_last: bool) -> object:
    if isinstance(value, bool):
        return int(value)  # Octave reads every word as 0, even True.
    if not isinstance(value, str):
        return value
    # Octave and pgfplots know no quotes, so no cell may hold what any program splits at.
    text = re.sub(r"[\s,;]+", " ", value).strip()
    # TeX stops at a # or a lone brace, and drops what follows a %, which spares the last cell.
    specials = "#" + "%" * (not is_last) + "{}" * (text.count("{") != text.count("}"))
    text = re.sub(f"[{specials}]", r"\\\g<0>", text)
    return f"'{text}" if text.startswith(FORMULA_STARTS) else text


def csv_text(columns: Sequence[str], rows: Iterable[Mapping[str, object]]) -> str:
    """A header of `columns`, then the `rows`. None or a missing value is an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_cell(name, False) for name in columns)
    writer.writerows([_cell(row.get(name), name == columns[-1]) for name in columns]
                     for row in rows)
    return text.getvalue()


def write_csv(path: str | Path, columns: Sequence[str],
              rows: Iterable[Mapping[str, object]]) -> None:
    """Write csv_text() of `columns` and `rows` to `path`, whole or not at all."""
    with atomic_output(path) as file:
        file.write(csv_text(columns, rows).encode())
