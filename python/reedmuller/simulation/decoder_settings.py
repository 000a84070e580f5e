# SPDX-License-Identifier: GPL-3.0-or-later
"""A decoder as a label and as JSON."""
import json
from dataclasses import dataclass
from typing import Any

from .._core import (Allocation, Code, CpaArchitecture, Decoder, EnsembleArchitecture, FixedPoint,
                     algorithm_info, backends)
from .._simulation import is_built_in
from ..layered import code_for, code_from_stored_layer, construction
from .fields import whole


@dataclass(frozen=True)
class StoredDecoder:
    """A decoder that a file describes and that cannot be made: a user's own, or a former one."""

    settings: dict[str, Any]


def _counted(name: str, count: int) -> str:
    """Such as '2 iterations' or '1 iteration'."""
    return f"{count} {name.removesuffix('s') if count == 1 else name}"


def label_of(decoder: Any) -> str:
    """A name for `decoder`, such as 'iupa, 2 iterations, Q(3:2)', or that of a function."""
    if not is_built_in(decoder):
        return str(getattr(decoder, "__name__", type(decoder).__name__))
    parts = [decoder.algorithm, *(_counted(*option) for option in decoder.options.items())]
    if decoder.projections:
        parts.append(_counted("projections", len(decoder.projections)))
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


def code_from_dict(stored: dict[str, Any]) -> Code:
    """The code in `stored`, as code_to_dict() wrote it. Version 1 may have no order."""
    if stored.get("n") is not None:
        return code_for(stored["n"], stored["k"])
    if stored.get("layer") is not None:
        return code_from_stored_layer(stored["layer"])
    return Code(whole("m", stored["m"]), whole("r", stored["r"]), stored["systematic"],
                stored.get("order") or "paper")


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
        m >= 9 or layer["punctured"] or (code.layer and m >= 8 and r >= 3))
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


def decoder_from_dict(code: Code, stored: dict[str, Any]) -> Decoder:
    """The decoder of `code` in `stored`, on the fastest back end if its own is missing."""
    return Decoder(code, **_arguments(stored))


def stored_decoder(code: Code, stored: dict[str, Any]) -> Decoder | StoredDecoder:
    """The decoder of `code` in `stored`, if this release makes one that gives the same words."""
    described = StoredDecoder({name: stored[name] for name in stored if name != "label"})
    if stored["algorithm"] is None:
        return described
    arguments = _arguments(stored)
    try:
        decoder = Decoder(code, **arguments)
    except ValueError:
        # Before format 4 and its revisions, some decoders ran that are now refused.
        if "revision" in stored:
            raise
        return described
    return decoder if stored.get("revision", 1) == _revision(decoder) else described


def _arguments(stored: dict[str, Any]) -> dict[str, Any]:
    info = algorithm_info(stored["algorithm"])
    # An option that is newer than the file takes its default.
    options = {name: whole(name, stored[name], limits["minimum"], limits["maximum"])
               for name, limits in info["options"].items() if stored.get(name) is not None}
    chip: Any = EnsembleArchitecture() if stored.get("chip_maps") else None
    if stored["allocation"] is not None:
        chip = Allocation.from_json(json.dumps(stored["allocation"]))
    if stored["cpa_architecture"] is not None:
        chip = CpaArchitecture(**stored["cpa_architecture"])
    fixed = None if stored["fixed_point"] is None else FixedPoint(**stored["fixed_point"])
    return {"algorithm": stored["algorithm"], **options, "projections": stored.get("projections"),
            "fixed_point": fixed, "architecture": chip, "early_stop": stored["early_stop"],
            "backend": stored["backend"] if stored["backend"] in backends() else "auto",
            # Before format 4, every decoder repaired its messages.
            "repair": stored.get("repair", True) if info["needs_repair"] else None,
            "shortcut": stored.get("shortcut", True)}
