# SPDX-License-Identifier: GPL-3.0-or-later
"""What GNU Radio Companion uses to check an RM Decoder Definition and to write its code.

`fields` maps a field's ID to its value, or while code is written, to its text.
"""
from collections.abc import Mapping
from typing import Any

from .._core import Code, CpaArchitecture, Decoder, EnsembleArchitecture, FixedPoint, algorithm_info
from ..hardware import allocate, load_allocation, preset
from ..hardware.configurations import Architecture

COMMON_FIELDS = ("positive_bit", "threads", "backend", "shortcut")


def option_fields(fields: Mapping[str, Any]) -> list[str]:
    """Those of `fields` that go to the chosen algorithm as arguments of the same name."""
    if fields["preset"] != "none":
        return []
    algorithm = algorithm_info(str(fields["algorithm"]))
    names = [name for name in algorithm["options"] if name in fields]
    return [*names, "early_stop"] if algorithm["stops_early"] else names


def is_fixed_point(fields: Mapping[str, Any]) -> bool:
    """Whether `fields` describe a fixed-point decoder."""
    return bool(fields["preset"] != "none" or fields["arithmetic"] == "fixed"
                and not algorithm_info(str(fields["algorithm"]))["hard_input"])


def architecture_source(fields: Mapping[str, Any]) -> str:
    """Where `fields` take an architecture from: "search", "file", "adders", "maps" or "none"."""
    kind = algorithm_info(str(fields["algorithm"]))["architecture"]
    if kind == "Allocation":
        return str(fields["allocation"])
    if kind == "CpaArchitecture" and is_fixed_point(fields) and fields["cpa_adders"] == "hardware":
        return "adders"
    if kind == "EnsembleArchitecture" and is_fixed_point(fields) and fields["maps"] == "chip":
        return "maps"
    return "none"


def defined_decoder(fields: Mapping[str, Any]) -> Decoder:
    """The decoder that `fields` define. Those that the dialog hides play no part."""
    code = fields["code"]
    if not isinstance(code, Code):
        raise ValueError("Code must be the ID of an RM Code Definition")
    options = {name: fields[name] for name in (*COMMON_FIELDS, *option_fields(fields))}
    if fields["preset"] != "none":
        return preset(fields["preset"], code, fields["gain"], **options)
    if is_fixed_point(fields):
        options["fixed_point"] = FixedPoint(fields["integer_bits"], fields["fraction_bits"],
                                            fields["gain"])
    return Decoder(code, fields["algorithm"], architecture=_architecture(fields), **options)


def _architecture(fields: Mapping[str, Any]) -> Architecture | None:
    source = architecture_source(fields)
    if source == "search":
        return allocate(fields["code"].m, fields["groups"], fields["cycles"])
    if source == "file":
        if not fields["allocation_file"]:
            raise ValueError("choose an Allocation File")
        return load_allocation(fields["allocation_file"])
    if source == "adders":
        return CpaArchitecture(fields["pus"], fields["adder_tree"], fields["accumulator"],
                               fields["output_shift"])
    return EnsembleArchitecture() if source == "maps" else None
