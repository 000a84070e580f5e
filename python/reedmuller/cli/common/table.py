# SPDX-License-Identifier: GPL-3.0-or-later
"""Aligned text tables."""
from collections.abc import Sequence


def _escaped(cell: object) -> str:
    """A user's label must neither end its cell nor its row."""
    return "" if cell is None else " ".join(str(cell).splitlines()).replace("|", r"\|")


def format_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """`header` and `rows` in Markdown, which reads well on a terminal and pastes into a page."""
    names, *body = ([_escaped(cell) for cell in row] for row in (header, *rows))
    widths = [max(len(cell) for cell in column) for column in zip(names, *body)]
    lines = [names, ["-" * width for width in widths], *body]
    return "\n".join(
        "| " + " | ".join(cell.ljust(width) for cell, width in zip(line, widths)) + " |"
        for line in lines
    )
