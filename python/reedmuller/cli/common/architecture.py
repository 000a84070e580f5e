# SPDX-License-Identifier: GPL-3.0-or-later
"""Flags that describe a chip's datapath."""
import argparse
from pathlib import Path
from typing import Any

from ..._core import Allocation, Code, CpaArchitecture, EnsembleArchitecture
from ...hardware import allocate, load_allocation
from ...hardware.allocation import require_third_order
from ...hardware.configurations import Architecture, chip_members
from ...hardware.timing import chip_algorithm
from .values import integer

ALLOCATION_FLAGS = ("allocation", "groups", "cycles")
CPA_FLAGS = ("pus", "adder_tree", "accumulator", "output_shift")


def add_shape_arguments(group: argparse._ArgumentGroup) -> None:
    """The flags that choose an allocation."""
    group.add_argument("--groups", type=integer, metavar="G",
                       help="iupa: second-order decoders, a power of two")
    group.add_argument("--cycles", type=integer, metavar="L",
                       help="iupa: cycles that each spends on a vector, a power of two")
    group.add_argument("--allocation", type=Path, metavar="FILE",
                       help="iupa: an allocation's JSON, instead of a search")


def add_members_argument(group: argparse._ArgumentGroup) -> None:
    """For the commands that describe only chips."""
    group.add_argument("--members", type=integer, metavar="N",
                       help="ensemble: permuted copies of a frame, which take a cycle each "
                            "(default n/8, or 1 for r = 1)")


def add_architecture_arguments(parser: argparse.ArgumentParser,
                               pus_help: str = "cpa: processing units (default 7)") -> None:
    group = parser.add_argument_group("architecture")
    group.add_argument("--chip-maps", action="store_const", const=True,
                       help="ensemble: permute as its chip does, which rtl and vectors always do")
    add_shape_arguments(group)
    group.add_argument("--pus", type=integer, metavar="P", help=pus_help)
    group.add_argument("--adder-tree", choices=("full", "saturate"), help="cpa (default full)")
    group.add_argument("--accumulator", choices=("full", "saturate"), help="cpa (default saturate)")
    group.add_argument("--output-shift", type=integer, metavar="BITS",
                       help="cpa: shift the sum right before clamping it (default 0)")


def flags_for(args: argparse.Namespace, names: tuple[str, ...], algorithm: str) -> dict[str, Any]:
    """Those of the named flags that were given, which only `algorithm` takes."""
    given = {name: getattr(args, name) for name in names if getattr(args, name) is not None}
    if given and args.algorithm != algorithm:
        flag = next(iter(given)).replace("_", "-")
        raise ValueError(f"--{flag} is for --algorithm {algorithm}, not {args.algorithm}")
    return given


def checked_file(args: argparse.Namespace) -> Allocation:
    """The --allocation file, which must agree with any --groups and --cycles."""
    allocation = load_allocation(args.allocation)
    for name, found in (("groups", len(allocation.groups)), ("cycles", allocation.cycles)):
        if getattr(args, name) not in (None, found):
            raise ValueError(f"{args.allocation} has {found} {name}, not {getattr(args, name)}")
    return allocation


def allocation_from(args: argparse.Namespace, code: Code) -> Allocation | None:
    if not flags_for(args, ALLOCATION_FLAGS, "iupa"):
        return None
    if args.allocation is not None:
        return checked_file(args)
    if args.groups is None or args.cycles is None:
        raise ValueError("give both --groups and --cycles")
    require_third_order(code)
    return allocate(code.m, args.groups, args.cycles)


def describe_chip(args: argparse.Namespace, code: Code) -> None:
    """Makes `args` that name the ensemble mean its chip."""
    args.algorithm = chip_algorithm(args.algorithm)
    if args.algorithm == "ensemble":
        args.chip_maps = True
        args.members = chip_members(code) if args.members is None else args.members


def architecture_from(args: argparse.Namespace, code: Code) -> Architecture | None:
    adders = flags_for(args, CPA_FLAGS, "cpa")
    if adders and args.fixed_point is None:
        raise ValueError("cpa's units and adders shape fixed-point sums; give --fixed-point too")
    allocation = allocation_from(args, code)
    if flags_for(args, ("chip_maps",), "ensemble"):
        if args.fixed_point is None:
            raise ValueError("the ensemble chip works in fixed point; give --fixed-point too")
        return EnsembleArchitecture()
    return CpaArchitecture(**adders) if adders else allocation
