# SPDX-License-Identifier: GPL-3.0-or-later
"""Which of a text's first lines are titles and headers."""
import re

from .dialect import counts_up, is_numeric, number, words

#: From this many, labels out of order are unlikely to be a frame of small whole numbers.
SHUFFLED_LABELS = 8
STARTS_AS_NUMBER = re.compile(r"[\[(]*[+-]?\.?\d|#")
VALUE_AND_NOTE = re.compile(r"[+-]?\d+([.,]\d+)?[,;\t]\D")
DATE = re.compile(r"\d+([-/.])\d+\1\d+|\d+:\d\d")


def labels_columns(line: str) -> bool:
    """Whether a line is the 0,1,2... that pandas puts above unnamed columns, in any order."""
    labels = [word for word in words(line) if number(word) is not None]
    if len(labels) >= SHUFFLED_LABELS:
        labels.sort(key=lambda label: (len(label), label))
    return len(labels) > 2 and counts_up(labels)


def heads_index(line: str, following: str) -> bool:
    """Whether a `line` such as ",0" or ",0.0,1.0" stands above an index in `following`."""
    labels = [number(word) for word in words(line)]
    return line[0] in ",;\t" and following[0] != line[0] and labels == list(range(len(labels)))


def resembles_number(word: str) -> bool:
    """Whether `word` is a number, or a slip for one."""
    return number(word) is not None or bool(STARTS_AS_NUMBER.match(word) and not DATE.match(word))


def is_heading(line: str, length: int) -> bool:
    """Whether `line` is a title or header, not a frame of `length` values with a slip in it."""
    if not words(line) or labels_columns(line):
        return True
    if is_numeric(line):
        return False
    cells = words(line)
    numeric = sum(map(resembles_number, cells))
    is_wide = 2 * numeric >= max(length, len(cells))
    return not (is_wide or numeric == len(cells) or VALUE_AND_NOTE.match(line))
