# SPDX-License-Identifier: GPL-3.0-or-later
"""Which lines and columns of a text table hold its values, and what separates them."""
import csv
import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

Row = Sequence[str]

# A spreadsheet's #N/A or #DIV/0! is a failed value, and must not pass for a comment.
COMMENT = re.compile(r'"?(#(?!N/A|[A-Z/0]+[!?]|(?<=\d\.#))|(?<![\d.])%|//|```)')
#: What an empty row is made of.
FILLER = ",;| \t"
#: From this many, labels out of order are unlikely to be a frame of small whole numbers.
SHUFFLED_LABELS = 8


def number(cell: str) -> float | None:
    """The value of `cell`, with either decimal mark; None if it is no number."""
    try:
        return None if "_" in cell else float(cell.replace(",", "."))
    except ValueError:
        return {"true": 1.0, "false": 0.0}.get(cell.strip().lower())


def words(line: str) -> list[str]:
    """What any delimiter would separate in `line`."""
    return re.findall(r"""[^\s,;|"']+""", line)


def split(line: str, delimiter: str | None) -> list[str]:
    """The cells of `line`. A `delimiter` of None is any white space, and "" nothing, as in 0110."""
    if delimiter is None:
        return line.strip(FILLER).replace('"', " ").split() or [""]
    if delimiter:
        with suppress(csv.Error):
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [line] if delimiter else list(line.strip(FILLER + '"'))


def _counts_up(cells: Row) -> bool:
    """Whether the cells are 0, 1, 2... or 1, 2, 3..., as the labels of rows and columns are."""
    return any(all(cell.strip() == str(label) for label, cell in enumerate(cells, start))
               for start in (0, 1))


def is_heading(line: str, following: str, length: int) -> bool:
    """Whether `line` is a title or header, not a frame of `length` values with a slip in it."""
    cells = words(line)
    labels = [cell for cell in cells if number(cell) is not None]
    if len(labels) >= SHUFFLED_LABELS:
        labels.sort(key=lambda label: (len(label), label))
    # pandas numbers the columns that have no names, and leaves a gap above its index.
    heads_index = line[0] in ",;\t" and following[:1] not in ("", line[0])
    if not cells or len(labels) > 2 and _counts_up(labels) or (
            heads_index and list(map(number, cells)) == list(range(len(cells)))):
        return True
    is_date = re.compile(r"\d+([-/.])\d+\1\d+|\d+:\d\d").match
    slips = [cell for cell in cells if number(cell) is None and not is_date(cell)
             and re.match(r"[\[(]*[+-]?\.?\d|#", cell)]
    numeric = len(labels) + len(slips)
    is_value_and_note = re.match(r"[+-]?\d+([.,]\d+)?[,;\t]\D", line)
    return numeric < len(cells) and 2 * numeric < max(length, len(cells)) and not is_value_and_note


def delimiter_of(lines: Sequence[str], width: int) -> str | None:
    """What separates the cells in `lines`, the first rows, which should have `width` values."""
    first, rows = lines[0].strip(FILLER), [line.strip(FILLER + '"') for line in lines]
    if len(rows[0]) >= width > 1 and not "".join(rows).strip("01"):
        return ""
    if ";" in first or "|" in first:
        return ";" if ";" in first else "|"
    if "\t" in first and not re.search(r"\d +[-+\d]|,\t", first):
        return "\t"
    if '"' in first or "," not in first:
        return "," if len(split(first, ",")) > 1 else None
    if not all(re.fullmatch(r"[+-]?(\d+(,\d+)?([eE][+-]?\d+)?|[a-zA-Z]+)", word)
               for word in first.split()):
        return ","
    # "0,5" is one value, a frame of two, or a row's label and one value.
    is_labelled = len(rows) > 2 and _counts_up([row.split(",")[0] for row in rows])
    return "," if len(first.split()) == 1 and (width == 2 or is_labelled) else None


def may_group_thousands(cells: Row) -> bool:
    """Whether 1,234 could as well be over a thousand, beside `cells` with no comma."""
    marked = [cell.strip() for cell in cells if "," in cell]
    return bool(marked) and any(number(cell) for cell in cells if "," not in cell) and all(
        re.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+", cell) for cell in marked)


def columns_of(header: Row, rows: Sequence[Row], length: int) -> tuple[list[int], set[int]]:
    """The columns of values in `rows` under `header`, and the others that may hold numbers."""
    header = [name.strip() for name in header] if len(header) == len(rows[0]) else []
    families = defaultdict(list)
    for column, name in enumerate(header):
        if match := re.fullmatch(r"(\D*)([0-9]{1,4})(\D?)", name):
            families[match[1], match[3]].append((int(match[2]), column))
    # Names such as llr0, llr1... give the columns and their order.
    whole = [sorted(family) for family in families.values() if len(family) == length > 1]
    if len(whole) == 1 and _counts_up([str(label) for label, _ in whole[0]]):
        named = {column for column, name in enumerate(header) if name}
        return [column for _, column in whole[0]], {0, *named}

    numeric = [column for column in range(len(rows[0]))
               if any(number(row[column]) is not None for row in rows if column < len(row))]
    if len(numeric) < 2:
        return numeric or [0], set()
    first, *rest = numeric
    labels = ["".join(row[first:first + 1]) for row in rows]
    # Two rows of bits may begin with 0 and 1 by chance.
    is_sure = len(rows) > 2 or header and re.match(r"(?i)(frame|index|idx|id|row|unnamed)\b",
                                                   header[first])
    counts = is_sure and _counts_up(labels[:3] if len(rest) in (1, length) else labels)
    is_unnamed = header and not header[first] and all(header[column] for column in rest)
    return (rest, {first}) if is_unnamed or counts and len(numeric) != length else (numeric, set())
