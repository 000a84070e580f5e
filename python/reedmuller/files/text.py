# SPDX-License-Identifier: GPL-3.0-or-later
"""Text with a frame in each row or each column, one value a line, or everything in one row."""
import io
import itertools
import json
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import IO, Any, NamedTuple, NoReturn, cast

import numpy as np
from numpy.typing import NDArray

from . import layout
from .arrays import in_blocks
from .streams import Arrays, Frame, Source

STRETCH_CHARACTERS = 2**19
#: The layout is learnt from this many rows, which must begin within so many lines.
SAMPLE_ROWS, MAX_HEADING_LINES = 200, 10_000
#: What word processors and joined files leave among the numbers.
SUBSTITUTES = {"\ufeff": "", "\u200b": "", "\x1a": "", "\xa0": " ",
               "\u2212": "-", "\uff0d": "-", "\uff0e": "."}


class Line(NamedTuple):
    """A line, or a piece of a long one, and its number from 1."""

    number: int
    text: str


class Stretch(NamedTuple):
    """The lines that are in memory together, joined and apart, and the number of the first."""

    number: int
    text: str
    lines: list[str]


def _stretches(source: Source) -> Iterator[Stretch]:
    """The text, cut between lines, or else between the values of a long one."""
    # Only titles and comments go beyond ASCII, so a legacy code page does no harm.
    encoding = json.detect_encoding(source.start)
    stream = io.TextIOWrapper(cast(IO[bytes], source), encoding, "replace")
    number, rest = 1, ""
    while True:
        chunk = stream.read(STRETCH_CHARACTERS)
        if "\0" in chunk:
            raise source.error("binary data, not text; save it as CSV, or name its format with "
                               "--in-format")
        text, rest = rest + chunk, ""
        for odd, plain in SUBSTITUTES.items():
            text = text.replace(odd, plain) if odd in text else text
        if len(chunk) < STRETCH_CHARACTERS:
            yield Stretch(number, text, text.split("\n"))
            return
        # A comma comes last, since it may be a decimal one.
        delimiter = next((mark for mark in "\n;|\t ," if mark in text), None)
        if delimiter is None and text.strip("01"):
            raise source.error(f"{text[:20]!r}... is too long for a number", f"line {number}")
        if delimiter:
            cut = text.rindex(delimiter)
            if delimiter == "," and text.count('"', 0, cut) % 2:
                cut = text.rfind(delimiter, 0, cut)
            text, rest = text[:cut], text[cut + 1:]
        yield Stretch(number, text, lines := text.split("\n"))
        number += len(lines) if delimiter == "\n" else 0


def _lines(stretch: Stretch) -> Iterator[Line]:
    """The lines of `stretch`, less comments and empty rows."""
    for number, text in enumerate(stretch.lines, stretch.number):
        if any(mark in text for mark in "#%/`"):
            text = layout.COMMENT.split(text, 1)[0]
        # A lone "" is how pandas writes a missing value, not an empty row.
        if text.strip().strip(layout.FILLER + '"') or text == '""':
            yield Line(number, text)


class _Table:
    """Reads the lines above the numbers, and learns the layout from the first rows."""

    def __init__(self, source: Source, frame: Frame) -> None:
        self.source, self.frame, self.stretches = source, frame, _stretches(source)
        self.heading: list[Line] = []
        self.opening = self._pass_heading()
        self.first = self.opening[0]
        # Files joined end to end repeat their headers.
        self.repeats = {line.text for line in self.heading} - {'""', self.first.text}
        self.header = self.heading[-1].text if self.heading else ""
        sample = [text for _, text in self.opening[:SAMPLE_ROWS] if text not in self.repeats]
        has_pairs = self.header == ",0" or source.settings.frames_in == "columns"
        self.delimiter = layout.delimiter_of(sample, 2 if has_pairs else frame.length)
        rows = [layout.split(text, self.delimiter) for text in sample]
        self.columns, others = layout.columns_of(layout.split(self.header, self.delimiter), rows,
                                                 frame.length)
        #: A number in any other column is a fault in its row.
        self.expected = others.union(self.columns)
        #: The decimal marks seen so far.
        self.marks: set[str] = set()
        if layout.may_group_thousands([row[i] for row in rows for i in self.columns
                                       if i < len(row)]):
            self.refuse(self.first, "a comma before three digits may mark decimals or thousands; "
                                    "save the numbers with a decimal point and no grouping")

    def refuse(self, line: Line, cause: str) -> NoReturn:
        advice = f"; if it is a title or header, give --skip-lines {line.number}"
        raise self.source.error(cause + advice * (line is self.first), f"line {line.number}")

    def _pass_heading(self) -> list[Line]:
        """Returns the lines that follow the heading in its stretch."""
        for stretch in self.stretches:
            lines = [line for line in _lines(stretch)
                     if line.number > self.source.settings.skip_lines]
            for at, (line, following) in enumerate(zip(lines, [*lines[1:], Line(0, "")])):
                if not layout.is_heading(line.text, following.text, self.frame.length):
                    return lines[at:]
                self.heading.append(line)
            if len(self.heading) > MAX_HEADING_LINES:
                break
        raise self.source.error("holds no values" if not self.heading else
                                f"no row of numbers follows {self.heading[0].text[:40]!r}")

    def numbers(self, line: Line, cells: list[str]) -> list[Any]:
        """The values in the `cells` of `line`."""
        joined = "".join(cells)
        self.marks.update(mark for mark in ".," if mark in joined)
        if self.marks <= {"."} and "_" not in joined:
            with suppress(ValueError):
                return list(map(float, cells))
        values = list(map(layout.number, cells))
        if None in values:
            cell = cells[values.index(None)].strip()
            self.refuse(line, f"{cell[:40]!r} is not a number" if cell else
                        "a cell is empty; write NaN for a soft value that is unknown")
        if len(self.marks) > 1:
            self.refuse(line, "the numbers have both points and commas; use one decimal mark, and "
                              "no grouping of digits")
        return values

    def by_line(self, lines: Iterable[Line]) -> NDArray[Any]:
        """The values in `lines`. It is slower than at_once(), takes more, and names any fault."""
        values = []
        for line in lines:
            if line.text not in self.repeats:
                cells = layout.split(line.text, self.delimiter)
                row = self.numbers(line, [cells[i] for i in self.columns if i < len(cells)])
                strays = [i for i in set(range(len(cells))) - self.expected
                          if layout.number(cells[i]) is not None]
                if strays or len(row) < len(self.columns):
                    self.refuse(line, f"{len(row) + len(strays)} values in the row, unlike line "
                                      f"{self.first.number}; {self.frame}")
                values += row
        return np.array(values, float)

    def at_once(self, text: str, lines: list[str]) -> NDArray[Any] | None:
        """All columns of the `lines` of `text`, if they are plain numbers like those before."""
        if (self.delimiter == "" or "." in text and "." not in self.marks or not text.strip()
                or self.header and self.header in text):
            return None
        if "," in self.marks and self.delimiter != ",":
            lines = text.replace(",", ".").split("\n")
        elif '"' in text and self.marks == {"."} and len(self.columns) > 1:
            lines = text.replace('"', " ").split("\n")
        with suppress(ValueError):
            return np.loadtxt(lines, delimiter=self.delimiter, comments=None, ndmin=2)
        return None

    def rows(self) -> Arrays:
        """The values, where each line holds one frame or one value."""
        # The first line shows the decimal mark, which at_once() needs.
        yield self.by_line(self.opening[:1])
        lines = [line.text for line in self.opening[1:]]
        yield self._picked(self.at_once("\n".join(lines), lines), self.opening[1:])
        for stretch in self.stretches:
            yield self._picked(self.at_once(stretch.text, stretch.lines), _lines(stretch))

    def _picked(self, table: NDArray[Any] | None, lines: Iterable[Line]) -> NDArray[Any]:
        """The values in `table`, or if its columns are not as expected those in `lines`."""
        columns = [] if table is None else list(range(table.shape[1]))
        if table is None or not set(self.columns) <= set(columns) <= self.expected:
            return self.by_line(lines)
        return (table if columns == self.columns else table.take(self.columns, 1)).ravel()

    def matrix(self, widths: Counter[int]) -> Arrays:
        """The values, where lines have any length. `widths` counts them by line number."""
        most = 1 if self.source.settings.frames_in == "rows" else self.frame.length
        later = itertools.chain.from_iterable(map(_lines, self.stretches))
        for line in itertools.chain(self.opening, later):
            text = line.text.rstrip(layout.FILLER)
            start = 0 if line.number in widths else self.columns[0]
            table = self.at_once(text, [text])
            values: Any = (table[0, start:] if table is not None else
                           self.numbers(line, layout.split(text, self.delimiter)[start:]))
            widths[line.number] += len(values)
            if len(widths) > most:
                break
            yield np.array(values, float)
        width, length = widths[self.first.number], self.frame.length
        misfit = f"{width} values in the row, but {self.frame}"
        no_way = f"{misfit}, and the columns do not fit either; check -m and -r"
        if len(set(widths.values())) > 1:
            self.refuse(self.first, no_way)
        if len(widths) not in (1, most):
            # The first row is like the rest, so skipping it is no cure.
            raise self.source.error(no_way, f"line {self.first.number}")
        # A further column, or decimal commas between commas, would give such rows too.
        could_be_rows = width == length + 1 or width % length == 0
        if len(widths) > 1 and could_be_rows and not self.source.settings.frames_in:
            self.refuse(self.first, f"{misfit}; if frames are columns, give --frames-in columns")


def read_text(source: Source, frame: Frame) -> Arrays:
    """The values in the text `source`, one `frame` after another."""
    table, widths = _Table(source, frame), Counter[int]()
    is_column = len(table.columns) == 1 < len(table.opening)
    is_rows = is_column or (len(table.columns) == frame.length
                            and source.settings.frames_in != "columns")
    # pandas heads a single column with 0. Only the count tells that from a value.
    may_have_label = is_column and not table.heading and layout.words(table.first.text) == ["0"]
    if is_rows and not may_have_label:
        yield from table.rows()
        return
    with tempfile.TemporaryFile() as spool:
        spool.writelines(part.tobytes() for part in (table.rows() if is_rows else
                                                     table.matrix(widths)))
        values: NDArray[Any] = np.memmap(spool, float, "r")
        if may_have_label and len(values) % frame.length == 1:
            if np.isin(values[:STRETCH_CHARACTERS], (0, 1)).all():
                table.refuse(table.first, f"there is one bit too many, as {frame}")
            values = np.memmap(spool, float, "r", values.itemsize)
        yield from in_blocks(values.reshape(len(widths) or 1, -1).T)
