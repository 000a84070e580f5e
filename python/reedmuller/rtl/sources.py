# SPDX-License-Identifier: GPL-3.0-or-later
"""Making modules into files that can join someone else's project."""
import re
from collections.abc import Mapping
from pathlib import Path
from string import Template

LIBRARY = Path(__file__).parent / "verilog"
LONGEST_NAME = 40

#: A directive holds for the files that follow too, so each file undoes its own.
OPENING = "`resetall\n`timescale 1ns / 1ps\n`default_nettype none\n\n"
CLOSING = "\n`resetall\n"

#: Only modules have such names. A comment's first word stays as it is, because tools take one
#: that starts with "verilator" or "synthesis" as an order.
MODULE_NAME = re.compile(r"(?<!// )\brm_(?=\w)")


def template(file: str, **values: object) -> str:
    """The text of `file` in templates/, with each ${name} filled from `values`."""
    text = Path(__file__).with_name("templates").joinpath(f"{file}.in").read_text(encoding="ascii")
    return Template(text).substitute(values)


def prefix_of(name: str | None) -> str:
    """What a design's name puts before the name of each module and its file."""
    if name is None:
        return ""
    if not isinstance(name, str):
        raise TypeError(f"name must be text, not {type(name).__name__}")
    if len(name) > LONGEST_NAME or not re.fullmatch(r"[A-Za-z](_?[A-Za-z0-9])*", name):
        raise ValueError(f"name must be up to {LONGEST_NAME} letters and digits that start with a "
                         f"letter, with single underscores between them, not {name!r}")
    return f"{name}_"


def with_library(modules: Mapping[str, str]) -> dict[str, str]:
    """`modules` and every hand-written module beneath them, by name."""
    found = dict(modules)
    unread = list(found.values())
    while unread:
        for name in re.findall(r"^ +(rm_\w+) ", unread.pop(), re.MULTILINE):
            if name not in found:
                found[name] = (LIBRARY / f"{name}.v").read_text(encoding="ascii")
                unread.append(found[name])
    return dict(sorted(found.items()))


def as_files(modules: Mapping[str, str], prefix: str, folder: str = "") -> dict[str, str]:
    """Each module's file by its path, with `prefix` before every module's name."""
    return {f"{folder}{prefix}{name}.v":
            MODULE_NAME.sub(f"{prefix}rm_", text).replace("\nmodule ", f"\n{OPENING}module ", 1)
            + CLOSING for name, text in modules.items()}
