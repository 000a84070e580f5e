# SPDX-License-Identifier: GPL-3.0-or-later
"""Text with one frame a row, one value a line, or everything in one row."""
import itertools
import tempfile
from collections import deque
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, BinaryIO, NoReturn

import numpy as np
from numpy.typing import NDArray

from .columns import by_contents, by_names, holds_value
from .dialect import DIGITS, detect, may_group_thousands, numbers, words
from .heading import heads_index, is_heading
from .lines import Line, content_lines
from .streams import BLOCK_VALUES, Block, Frame, Source

#: Fewer than in a binary block, since each is a string at first.
BLOCK_FIELDS = BLOCK_VALUES // 8
BLOCK_CHARACTERS = 2**22
#: Room for any double written out in full.
MAX_NUMBER_CHARACTERS = 1100
SAMPLE_LINES = 200
SAMPLE_CHARACTERS = 2**18
#: How many of the lines above the numbers are remembered.
HEADING_LINES = 32
RECORD = np.dtype([("value", np.float64), ("line", np.int64)])
SKIP_ADVICE = "if it is a title or header, give --skip-lines"


def place_of(records: NDArray[np.void], index: int) -> str:
    """The line that item `index` of `records` came from."""
    return f"line {records['line'][index]}"


class Table:
    """Reads the lines above the numbers, and learns the layout from the first rows."""

    def __init__(self, source: Source, frame: Frame, skip_lines: int) -> None:
        self.source = source
        self.frame = frame
        lines = content_lines(source, skip_lines)
        self.heading: deque[Line] = deque(maxlen=HEADING_LINES)
        sample = self.read_sample(lines)
        self.first = sample[0]
        # Files joined end to end repeat their headers.
        self.repeats = {line.text for line in self.heading} - {'""', self.first.text}
        sample = [line for line in sample if line.text not in self.repeats]
        self.lines = itertools.chain(sample, lines)
        header = self.heading[-1].text if self.heading else ""
        self.dialect = detect([line.text for line in sample],
                              2 if header == ",0" else frame.length)
        rows = [self.dialect.fields(line.text) for line in sample]
        self.choose_columns(self.dialect.fields(header) if header else [], rows)
        self.is_one_row = self.first.is_piece or len(self.columns) not in (1, frame.length)
        cells = [[row[i] for i in self.columns if i < len(row)] for row in rows]
        if may_group_thousands(list(itertools.chain(*cells))):
            self.refuse(next(line for line, row in zip(sample, cells) if "," in "".join(row)),
                        "a comma before three digits may mark decimals or thousands; save the "
                        "numbers with a decimal point and no grouping")

    def refuse(self, line: Line, cause: str) -> NoReturn:
        """Raise an error that names `line` and `cause`."""
        raise self.source.error(cause, f"line {line.number}")

    def read_sample(self, lines: Iterator[Line]) -> list[Line]:
        """Takes the heading from `lines`, and returns the first rows of numbers."""
        sample: list[Line] = []
        characters = 0
        for line in lines:
            if not sample and not line.is_piece and is_heading(line.text, self.frame.length):
                self.heading.append(line)
                continue
            sample.append(line)
            characters += len(line.text)
            if len(sample) == SAMPLE_LINES or characters > SAMPLE_CHARACTERS:
                break
        if not sample and self.heading:
            last = self.heading[-1]
            self.refuse(last, f"no row of numbers comes before or after {last.text[:40]!r}")
        if not sample:
            raise self.source.error("holds no values")
        if len(sample) > 1 and heads_index(sample[0].text, sample[1].text):
            self.heading.append(sample.pop(0))
        return sample

    def choose_columns(self, header: list[str], rows: list[list[str]]) -> None:
        """Finds the columns of values from the `header` and the first `rows`."""
        named = by_names(header, self.frame.length) if len(header) == len(rows[0]) else None
        if named:
            self.columns = named
            others = {0, *(i for i, name in enumerate(header) if name.strip())}
        else:
            self.columns, index = by_contents(header, rows, self.frame.length)
            others = set() if index is None else {index}
        #: A number in any other column is a fault in its row.
        self.expected = others.union(self.columns)
        self.needed = max(self.columns) + 1
        self.is_plain = self.columns == list(range(self.needed))

    def check_lengths(self, line: Line, fields: list[str]) -> None:
        """Refuse `line` if one of its `fields` is longer than any number."""
        if len(line.text) > MAX_NUMBER_CHARACTERS and self.dialect.delimiter != "":
            longest = max(map(str.strip, fields), key=len, default="")
            if len(longest) > MAX_NUMBER_CHARACTERS:
                self.refuse(line, f"{longest[:20]!r}... is too long for a number, which has at "
                                  f"most {MAX_NUMBER_CHARACTERS} characters; put a delimiter "
                                  "between values")

    def refuse_row(self, line: Line) -> NoReturn:
        """Refuse a `line` that does not fit the columns, with the likeliest cause."""
        fields = [field for field in self.dialect.fields(line.text) if field.strip()]
        self.check_lengths(line, fields[:self.needed])
        for field in fields[:self.needed]:
            if not holds_value(field):
                self.refuse(line, self.why_unreadable(field, line.number))
        count = max(0, sum(map(holds_value, fields)) - len(self.expected) + len(self.columns))
        values = f"{'over ' * line.is_piece}{count} value{'s' * (count != 1)} in the row"
        if line.number == self.first.number and count != self.frame.length:
            self.refuse(line, f"{values}, but {self.frame}; check -m and -r, and that frames are "
                              f"rows, not columns; {SKIP_ADVICE} {line.number}")
        if count == self.frame.length:
            self.refuse(line, "the row does not line up with the others")
        self.refuse(line, f"{values}, unlike line {self.first.number}; {self.frame}")

    def cells(self, line: Line) -> list[str]:
        """The fields of `line` that hold values."""
        fields = self.dialect.fields(line.text)
        if self.is_one_row:
            if line.number != self.first.number:
                self.refuse_row(self.first)
            while fields and not fields[-1].strip():
                fields.pop()
            return fields[self.columns[0] if line is self.first else 0:]
        if line.is_piece or len(fields) < self.needed:
            self.refuse_row(line)
        if self.is_plain and len(fields) == self.needed:
            return fields
        if any(holds_value(field) for i, field in enumerate(fields) if i not in self.expected):
            self.refuse_row(line)
        return [fields[i] for i in self.columns]

    def why_unreadable(self, field: str, line_number: int) -> str:
        """The cause to give for a `field` in line `line_number` that is no number."""
        field = field.strip()
        if not field:
            return "a cell is empty; write NaN for a soft value that is unknown"
        if DIGITS.fullmatch(field) and ("," in field or self.dialect.decimal_comma):
            return (f"{field[:40]!r} does not fit the decimal mark of the other numbers; "
                    "use one mark and no grouping of digits")
        advice = f"; {SKIP_ADVICE} {line_number}" if line_number == self.first.number else ""
        return f"{field[:40]!r} is not a number{advice}"

    def parse(self, fields: list[str], line_numbers: list[int]) -> NDArray[np.void]:
        """The values of `fields`, each with its item of `line_numbers`."""
        records = np.empty(len(fields), RECORD)
        records["line"] = line_numbers
        values = numbers(self.dialect.with_points(fields))
        if None in values:
            index = values.index(None)
            raise self.source.error(self.why_unreadable(fields[index], line_numbers[index]),
                                    place_of(records, index))
        records["value"] = values
        return records

    def records(self) -> Iterator[NDArray[np.void]]:
        """Every value with its line, a block at a time."""
        fields: list[str] = []
        line_numbers: list[int] = []
        characters = 0
        for line in self.lines:
            if line.text in self.repeats:
                continue
            cells = self.cells(line)
            self.check_lengths(line, cells)
            characters += len(line.text)
            fields += cells
            line_numbers += [line.number] * len(cells)
            if len(fields) >= BLOCK_FIELDS or fields and characters > BLOCK_CHARACTERS:
                yield self.parse(fields, line_numbers)
                fields, line_numbers, characters = [], [], 0
        if fields:
            yield self.parse(fields, line_numbers)

    def may_begin_with_column_label(self) -> bool:
        """pandas heads a single column with 0, which could as well be a value."""
        return (len(self.columns) == 1 < self.frame.length and not self.heading
                and words(self.first.text) == ["0"])


def without_column_label(table: Table) -> Iterator[NDArray[np.void]]:
    """The records of `table`, less a first 0 that is a label.

    Only the count tells whether it is, so the values wait on disk.
    """
    count, only_bits = 0, True
    with tempfile.TemporaryFile() as spool:
        for records in table.records():
            spool.write(records.tobytes())
            count += len(records)
            only_bits &= bool(np.isin(records["value"], (0, 1)).all())
        is_label = count % table.frame.length == 1
        if is_label and only_bits:
            table.refuse(table.first, f"there is one bit too many, as {table.frame}; "
                                      f"{SKIP_ADVICE} {table.first.number}")
        spool.seek(is_label * RECORD.itemsize)
        while data := spool.read(BLOCK_FIELDS * RECORD.itemsize):
            yield np.frombuffer(data, RECORD)


def read_table(source: Source, frame: Frame, skip_lines: int = 0) -> Iterator[Block]:
    """The values in the text `source` after `skip_lines`, laid out by `frame`."""
    table = Table(source, frame, skip_lines)
    is_unsure = table.may_begin_with_column_label()
    count = 0
    for records in without_column_label(table) if is_unsure else table.records():
        count += len(records)
        yield Block(records["value"], partial(place_of, records))
    if table.heading and len(table.columns) == 1 and count % frame.length == frame.length - 1 > 0:
        header = table.heading[-1]
        table.refuse(header, f"{header.text[:40]!r} was taken for a header, and the values after "
                             f"it are one short of whole frames; {frame}")


def write_table(stream: BinaryIO, batches: Iterable[NDArray[Any]], delimiter: str) -> None:
    """Write `batches` of 0 and 1, or -1 and 1, to `stream` with `delimiter` between."""
    for batch in batches:
        characters = np.zeros((*batch.shape, 3), np.uint8)
        characters[batch < 0, 0] = ord("-")
        characters[..., 1] = np.abs(batch) + ord("0")
        characters[..., 2] = ord(delimiter)
        characters[:, -1, 2] = ord("\n")
        stream.write(characters[characters != 0].tobytes())
