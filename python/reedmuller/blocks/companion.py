# SPDX-License-Identifier: GPL-3.0-or-later
"""What GNU Radio Companion uses to check an RM Decoder Definition and to write its code.

`fields` maps a field's ID to its value, or while code is written, to its text. Only a definition
that describes a chip loads the hardware package.
"""
from collections.abc import Mapping
from typing import Any

from .._core import (Allocation, Code, CpaArchitecture, Decoder, EnsembleArchitecture, FixedPoint,
                     algorithm_info)

COMMON_FIELDS = ("positive_bit", "threads", "backend", "shortcut")
#: The field that an algorithm has if it has this ability.
FIELD_FOR = {"stops_early": "early_stop", "needs_repair": "repair",
             "takes_projections": "projections"}


def algorithm_of(fields: Mapping[str, Any]) -> str | None:
    """The algorithm that `fields` name. None leaves the choice to Decoder."""
    name = str(fields["algorithm"])
    return None if name == "None" else name


def _abilities(fields: Mapping[str, Any]) -> Mapping[str, Any]:
    """An unnamed algorithm offers IUPA's fields, and the members of "auto"."""
    if name := algorithm_of(fields):
        return algorithm_info(name)
    iupa = algorithm_info("iupa")
    return {**iupa, "options": {**iupa["options"], **algorithm_info("auto")["options"]}}


def option_fields(fields: Mapping[str, Any]) -> list[str]:
    """Those of `fields` that go to the chosen algorithm as arguments of the same name."""
    if fields["preset"] != "none":
        return ["repair"]
    algorithm = _abilities(fields)
    return [*(name for name in algorithm["options"] if name in fields),
            *(name for ability, name in FIELD_FOR.items() if algorithm[ability])]


def is_fixed_point(fields: Mapping[str, Any]) -> bool:
    """Whether `fields` describe a fixed-point decoder."""
    return bool(fields["preset"] != "none"
                or fields["arithmetic"] == "fixed" and not _abilities(fields)["hard_input"])


def architecture_source(fields: Mapping[str, Any]) -> str:
    """Where `fields` take an architecture from: "search", "file", "adders", "maps" or "none"."""
    kind = _abilities(fields)["architecture"]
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
        from ..hardware import preset

        return preset(fields["preset"], code, fields["gain"], **options)
    if is_fixed_point(fields):
        options["fixed_point"] = FixedPoint(fields["integer_bits"], fields["fraction_bits"],
                                            fields["gain"])
    return Decoder(code, algorithm_of(fields), architecture=_architecture(fields), **options)


def _architecture(
        fields: Mapping[str, Any]) -> Allocation | CpaArchitecture | EnsembleArchitecture | None:
    source = architecture_source(fields)
    if source == "none":
        return None
    if source == "maps":
        return EnsembleArchitecture()
    if source == "adders":
        return CpaArchitecture(fields["pus"], fields["adder_tree"], fields["accumulator"],
                               fields["output_shift"])
    from ..hardware import allocate, load_allocation

    if source == "search":
        return allocate(fields["code"].m, fields["groups"], fields["cycles"])
    if not fields["allocation_file"]:
        raise ValueError("choose an Allocation File")
    return load_allocation(fields["allocation_file"])
