# SPDX-License-Identifier: GPL-3.0-or-later
"""--preset, which stands for the flags of a chip."""
import argparse
import dataclasses
from typing import Any

from ... import Code
from ...hardware import presets
from ...hardware.configurations import WORD_FORMAT, preset_datapath


class Explicit(argparse.Action):
    """Stores a value and notes that it is no default, so that a later --preset leaves it."""

    def __call__(self, parser: argparse.ArgumentParser, args: argparse.Namespace, value: Any,
                 flag: str | None = None) -> None:
        setattr(args, self.dest, value)
        args.explicit = {self.dest, *getattr(args, "explicit", ())}


class FillFromPreset(argparse.Action):
    """Sets the preset's flags, except those that the command line gives."""

    def __call__(self, parser: argparse.ArgumentParser, args: argparse.Namespace, name: Any,
                 flag: str | None = None) -> None:
        if args.preset is not None:
            parser.error("give --preset once")
        try:
            datapath = preset_datapath(name)
        except ValueError as error:
            parser.error(str(error))
        args.preset = name
        args.early_stop = False
        flags = {**dataclasses.asdict(datapath), "iterations": datapath.iterations,
                 "fixed_point": WORD_FORMAT, "chip_maps": datapath.members and True}
        for dest, value in flags.items():
            has_default = dest in ("m", "r", "algorithm")
            given = (dest in getattr(args, "explicit", ()) if has_default
                     else getattr(args, dest, None) is not None)
            if not given:
                setattr(args, dest, value)


def add_preset_argument(group: argparse._ArgumentGroup) -> None:
    """Give `group` --preset."""
    group.add_argument("--preset", action=FillFromPreset, metavar="NAME",
                       help="a chip, with its code, Q(3:2) and no early stop; other flags adjust "
                            f"it: {', '.join(presets())}")


def check_preset(args: argparse.Namespace, code: Code) -> None:
    """Refuses `args` that ask for another `code` or algorithm than the preset's."""
    if getattr(args, "preset", None) is not None:
        algorithm = preset_datapath(args.preset, code).algorithm
        if args.algorithm != algorithm:
            raise ValueError(f"preset {args.preset} is for {algorithm}, not {args.algorithm}")
