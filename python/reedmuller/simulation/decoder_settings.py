# SPDX-License-Identifier: GPL-3.0-or-later
"""A decoder as a label and as JSON."""
import json
from collections.abc import Mapping
from typing import Any

from .._core import (Allocation, Code, CpaArchitecture, Decoder, EnsembleArchitecture, FixedPoint,
                     algorithm_info, backends)
from ..files.versions import version_for
from ..hardware.configurations import Architecture
from ..layered import code_for, code_from_stored_layer
from .fields import Fields, number, whole


def _option_label(name: str, value: int) -> str:
    """'2 iterations', '1 iteration', or for a name that is no plural 'depth 2'."""
    words = name.replace("_", " ")
    if not words.endswith("s"):
        return f"{words} {value}"
    return f"{value} {words[:-1] if value == 1 else words}"


def label_of(decoder: Decoder) -> str:
    """A name for `decoder`, such as 'iupa, 2 iterations, Q(3:2)'."""
    parts = [decoder.algorithm, *(_option_label(*option) for option in decoder.options.items())]
    if fixed := decoder.fixed_point:
        parts.append(fixed.name + ("" if fixed.gain is None else f" at gain {fixed.gain:g}"))
    chip = decoder.architecture
    if isinstance(chip, Allocation):
        parts.append(f"{len(chip.groups)} groups, {chip.cycles} cycles")
    elif isinstance(chip, EnsembleArchitecture):
        parts.append("chip maps")
    elif chip:
        parts.append(f"{chip.pus} units {chip.adder_tree}/{chip.accumulator}")
        if chip.output_shift:
            parts.append(f"shift {chip.output_shift}")
    if not decoder.early_stop:
        parts.append("no early stop")
    return ", ".join(parts)


def _attributes(value: object, *names: str) -> dict[str, Any]:
    return {name: getattr(value, name) for name in names}


def code_to_dict(code: Code) -> dict[str, Any]:
    """The arguments that make `code`."""
    if code.by_size:
        return _attributes(code, "n", "k")
    if code.layer:
        return {"layer": code.layer}
    return _attributes(code, "m", "r", "systematic", "order")


def code_from_dict(value: Any) -> Code:
    """The code in `value`, as code_to_dict() wrote it. Version 1 may have no order."""
    fields = Fields("the code", value)
    if fields.get("n") is not None:
        return code_for(fields.whole("n"), fields.whole("k"))
    if fields.get("layer") is not None:
        return code_from_stored_layer(fields["layer"])
    return Code(fields.whole("m"), fields.whole("r"), fields.typed("systematic", bool),
                "paper" if fields.get("order") is None else fields.text("order"))


def decoder_to_dict(decoder: Decoder) -> dict[str, Any]:
    """All that a simulation takes from a decoder, but for its code."""
    fixed, chip = decoder.fixed_point, decoder.architecture
    return {
        # Version 1 promises the first two options, as null where the algorithm lacks them.
        "algorithm": decoder.algorithm, "iterations": None, "members": None, **decoder.options,
        **_attributes(decoder, "early_stop", "backend", "shortcut"),
        "fixed_point": fixed and _attributes(fixed, "integer_bits", "fraction_bits", "gain"),
        "allocation": json.loads(chip.to_json()) if isinstance(chip, Allocation) else None,
        "cpa_architecture": _attributes(chip, "pus", "adder_tree", "accumulator", "output_shift")
        if isinstance(chip, CpaArchitecture) else None,
        **({"chip_maps": True} if isinstance(chip, EnsembleArchitecture) else {}),
    }


def version_of(code: Code, settings: Mapping[str, Any]) -> int:
    """The oldest format of results and failures that holds a study's `settings`."""
    if any(decoder.get("chip_maps") for decoder in settings["decoders"]):
        return 3
    return version_for(code)


def decoder_from_dict(code: Code, value: Any) -> Decoder:
    """The decoder of `code` in `value`, on the fastest back end if its own is missing."""
    fields = Fields("a decoder", value)
    algorithm, backend = fields.text("algorithm"), fields.text("backend")
    # An option that is newer than the file takes its default.
    options: dict[str, Any] = {
        name: whole(name, fields[name], info["minimum"], info["maximum"])
        for name, info in algorithm_info(algorithm)["options"].items()
        if fields.get(name) is not None}
    if fields.get("shortcut") is not None:
        options["shortcut"] = fields.typed("shortcut", bool)
    return Decoder(code, algorithm, fixed_point=_fixed_point(fields),
                   architecture=_architecture(fields), early_stop=fields.typed("early_stop", bool),
                   backend=backend if backend in backends() else "auto", **options)


def _fixed_point(decoder: Fields) -> FixedPoint | None:
    if decoder["fixed_point"] is None:
        return None
    fields = Fields("fixed_point", decoder["fixed_point"])
    gain = None if fields["gain"] is None else number("gain", fields["gain"])
    return FixedPoint(fields.whole("integer_bits"), fields.whole("fraction_bits"), gain)


def _architecture(decoder: Fields) -> Architecture | None:
    if decoder.get("chip_maps") is not None and decoder.typed("chip_maps", bool):
        return EnsembleArchitecture()
    if decoder["allocation"] is not None:
        return Allocation.from_json(json.dumps(decoder["allocation"]))
    if decoder["cpa_architecture"] is None:
        return None
    fields = Fields("cpa_architecture", decoder["cpa_architecture"])
    return CpaArchitecture(fields.whole("pus"), fields.text("adder_tree"),
                           fields.text("accumulator"), fields.whole("output_shift"))
