# SPDX-License-Identifier: GPL-3.0-or-later
"""A decoder as a label and as JSON."""
import json
from dataclasses import dataclass
from typing import Any

from .._core import (Allocation, Code, CpaArchitecture, Decoder, EnsembleArchitecture, FixedPoint,
                     algorithm_info, backends)
from .._simulation import is_built_in
from ..hardware.configurations import Architecture
from ..layered import code_for, code_from_stored_layer, construction
from .fields import Fields, number, whole


@dataclass(frozen=True)
class StoredDecoder:
    """A decoder that a file describes and that cannot be made: a user's own, or a former one."""

    settings: dict[str, Any]


def _option_label(name: str, value: int) -> str:
    """'2 iterations', '1 iteration', or for a name that is no plural 'depth 2'."""
    words = name.replace("_", " ")
    if not words.endswith("s"):
        return f"{words} {value}"
    return f"{value} {words[:-1] if value == 1 else words}"


def label_of(decoder: Any) -> str:
    """A name for `decoder`, such as 'iupa, 2 iterations, Q(3:2)', or that of a function."""
    if not is_built_in(decoder):
        return str(getattr(decoder, "__name__", type(decoder).__name__))
    parts = [decoder.algorithm, *(_option_label(*option) for option in decoder.options.items())]
    if decoder.projections:
        parts.append(_option_label("projections", len(decoder.projections)))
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
    if _repair(decoder) is (chip is not None):
        parts.append("repaired" if decoder.repair else "unrepaired")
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


def _repair(decoder: Decoder) -> bool | None:
    """None for a decoder that always ends on a codeword."""
    needs_repair = algorithm_info(decoder.algorithm, decoder.code)["needs_repair"]
    return decoder.repair if needs_repair else None


def _revision(decoder: Decoder) -> int:
    """Goes up when a release changes the words that `decoder` finds for noisy frames."""
    code, fixed = decoder.code, decoder.fixed_point
    layer = construction(code) or {"punctured": 0, "repeated": 0}
    m, r = (code.layer["m"], code.layer["r"]) if code.layer else (code.m, code.r)
    has_new_members = decoder.algorithm == "ensemble" and (
        m >= 9 or layer["punctured"] or (code.layer and m >= 7 and r >= 3))
    has_new_gain = fixed and fixed.gain is None and layer["repeated"]
    return 2 if has_new_members or has_new_gain else 1


def decoder_to_dict(decoder: Any) -> dict[str, Any]:
    """All that a simulation takes from a `decoder`, but for its code."""
    if isinstance(decoder, StoredDecoder):
        return decoder.settings
    if not is_built_in(decoder):
        return {"algorithm": None}
    fixed, chip = decoder.fixed_point, decoder.architecture
    return {
        # The format promises the first two options, as null where the algorithm lacks them.
        "algorithm": decoder.algorithm, "iterations": None, "members": None, **decoder.options,
        **_attributes(decoder, "early_stop", "backend", "shortcut", "projections"),
        "fixed_point": fixed and _attributes(fixed, "integer_bits", "fraction_bits", "gain"),
        "allocation": json.loads(chip.to_json()) if isinstance(chip, Allocation) else None,
        "cpa_architecture": _attributes(chip, "pus", "adder_tree", "accumulator", "output_shift")
        if isinstance(chip, CpaArchitecture) else None,
        "chip_maps": isinstance(chip, EnsembleArchitecture), "repair": _repair(decoder),
        "revision": _revision(decoder),
    }


def decoder_from_dict(code: Code, value: Any) -> Decoder:
    """The decoder of `code` in `value`, on the fastest back end if its own is missing."""
    return Decoder(code, **_arguments(Fields("a decoder", value)))


def stored_decoder(code: Code, value: Any) -> Decoder | StoredDecoder:
    """The decoder of `code` in `value`, if this release makes one that gives the same words."""
    fields = Fields("a decoder", value)
    if fields["algorithm"] is None:
        return StoredDecoder({"algorithm": None})
    arguments = _arguments(fields)
    revision = whole("revision", fields.get("revision", 1))
    stored = StoredDecoder({name: value[name] for name in value if name != "label"})
    try:
        decoder = Decoder(code, **arguments)
    except ValueError:
        # Before format 4 and its revisions, some decoders ran that are now refused.
        if "revision" in value:
            raise
        return stored
    return decoder if revision == _revision(decoder) else stored


def _arguments(fields: Fields) -> dict[str, Any]:
    algorithm, backend = fields.text("algorithm"), fields.text("backend")
    info = algorithm_info(algorithm)
    # An option that is newer than the file takes its default.
    options = {name: whole(name, fields[name], limits["minimum"], limits["maximum"])
               for name, limits in info["options"].items() if fields.get(name) is not None}
    projections = None if fields.get("projections") is None else [
        whole("a projection", one) for one in fields.typed("projections", list)]
    return {"algorithm": algorithm, **options, "projections": projections,
            "fixed_point": _fixed_point(fields), "architecture": _architecture(fields),
            "early_stop": fields.typed("early_stop", bool),
            "backend": backend if backend in backends() else "auto",
            # Before format 4, every decoder repaired its messages.
            "repair": fields.flag("repair", True) if info["needs_repair"] else None,
            "shortcut": fields.flag("shortcut", True)}


def _fixed_point(decoder: Fields) -> FixedPoint | None:
    if decoder["fixed_point"] is None:
        return None
    fields = Fields("fixed_point", decoder["fixed_point"])
    gain = None if fields["gain"] is None else number("gain", fields["gain"])
    return FixedPoint(fields.whole("integer_bits"), fields.whole("fraction_bits"), gain)


def _architecture(decoder: Fields) -> Architecture | None:
    if decoder.flag("chip_maps", False):
        return EnsembleArchitecture()
    if decoder["allocation"] is not None:
        return Allocation.from_json(json.dumps(decoder["allocation"]))
    if decoder["cpa_architecture"] is None:
        return None
    fields = Fields("cpa_architecture", decoder["cpa_architecture"])
    return CpaArchitecture(fields.whole("pus"), fields.text("adder_tree"),
                           fields.text("accumulator"), fields.whole("output_shift"))
