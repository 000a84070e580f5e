# SPDX-License-Identifier: GPL-3.0-or-later
"""The C++ that GNU Radio Companion writes for our definitions.

GRC gives a variable block one of its own C++ types only. So a definition with the ID `code` is an
int `code`, which orders the declarations and callbacks, beside the real `code_object`.
"""
import ast
import re
from collections.abc import Iterable, Mapping
from typing import Any

from .companion import FIELD_FOR, algorithm_of, architecture_source, is_fixed_point, option_fields

CONSTANTS = {"True": "true", "False": "false", "None": "std::nullopt"}
#: Strings come first, so that nothing inside one is taken for code.
PYTHON_ONLY = re.compile(r"""
    (?P<string> (?:\b[rRuU])? (?P<quote>'{3}|"{3}|['"]) (?:\\.|[^\\])*? (?P=quote))
  | \b(?P<constant>True|False|None)\b
  | \bdigital\.(?P<constellation>constellation_\w+)\(\)(?:\.base\(\))?
  | \b(?P<code>[A-Za-z_]\w*) \. (?P<size>m|r|n|k|d|rate)\b (?!\()
""", re.VERBOSE | re.DOTALL)


def expression(python: object) -> str:
    """A field's text, `python`, as C++: strings, constants, constellations, a code's sizes."""
    def translated(found: re.Match[str]) -> str:
        if found["string"]:
            return _string_literal(ast.literal_eval(found["string"]))
        if found["constant"]:
            return CONSTANTS[found["constant"]]
        if found["constellation"]:
            return f"gr::digital::{found['constellation']}::make()"
        return f"{found['code']}_object.{found['size']}()"

    return PYTHON_ONLY.sub(translated, str(python))


def _string_literal(text: str) -> str:
    def escaped(found: re.Match[str]) -> str:
        if found[0] in '"\\':
            return "\\" + found[0]
        return "".join(f"\\{byte:03o}" for byte in found[0].encode())

    # GRC itself rewrites gr.sizeof_ wherever it stands. Its newer releases also rewrite True,
    # False and a pair of apostrophes.
    special = r"""["\\]|[^ -~]|\.(?=sizeof_)|T(?=rue)|F(?=alse)|'(?=.*')"""
    return '"' + re.sub(special, escaped, text, flags=re.DOTALL) + '"'


def decoder_options(fields: Mapping[str, Any]) -> list[str]:
    """Statements that fill in `options` as the `fields` of an RM Decoder Definition say."""
    fields = _without_preset(fields)
    own = [name for name in option_fields(fields) if name not in FIELD_FOR.values()]
    values = {name: expression(fields[name])
              for name in ("positive_bit", "threads", "shortcut", *option_fields(fields))
              if name not in own}
    values["algorithm"] = _string_literal(algorithm_of(fields) or "")
    values["backend"] = _string_literal(str(fields["backend"]))
    if "projections" in values:
        values["projections"] = _projections(fields["projections"]())
    if is_fixed_point(fields):
        values["fixed_point"] = _call("FixedPoint", fields["integer_bits"],
                                      fields["fraction_bits"], fields["gain"])
    if architecture := _architecture(fields):
        values["architecture"] = architecture
    return [*(f"options.{name} = {value};" for name, value in values.items()),
            *(f'options.set("{name}", {expression(fields[name])});' for name in own)]


def _call(name: str, *arguments: object) -> str:
    return f"gr::reedmuller::{name}({', '.join(map(expression, arguments))})"


def _projections(chosen: Iterable[int] | float | None) -> str:
    """From the field's value, as C++ has no form for most ways to write a list."""
    if isinstance(chosen, Iterable):
        return f"std::vector<int>{{{', '.join(str(int(each)) for each in chosen)}}}"
    return expression(chosen and float(chosen))


def _architecture(fields: Mapping[str, Any]) -> str | None:
    source = architecture_source(fields)
    if source == "search":
        return _call("allocate", f"{fields['code']}.m", fields["groups"], fields["cycles"])
    if source == "file":
        from ..hardware import load_allocation

        # The program takes the allocation with it, whatever the file's encoding.
        text = load_allocation(fields["allocation_file"]()).to_json().strip()
        return f'gr::reedmuller::Allocation::from_json(R"({text})")'
    if source == "adders":
        return _call("CpaArchitecture", fields["pus"], f"'{fields['adder_tree']}'",
                     f"'{fields['accumulator']}'", fields["output_shift"])
    return _call("EnsembleArchitecture") if source == "maps" else None


def _without_preset(fields: Mapping[str, Any]) -> Mapping[str, Any]:
    """The same decoder spelt out, as the C++ library has no presets."""
    if fields["preset"] == "none":
        return fields
    from ..hardware import configurations

    chip = configurations.preset_datapath(str(fields["preset"]))
    integer_bits, fraction_bits = configurations.WORD_FORMAT
    return {**fields, "preset": "none", "algorithm": chip.algorithm, "early_stop": False,
            "repair": bool(fields["repair"]()), "projections": lambda: None,
            "iterations": chip.iterations, "members": chip.members, "arithmetic": "fixed",
            "integer_bits": integer_bits, "fraction_bits": fraction_bits,
            "allocation": "search", "groups": chip.groups, "cycles": chip.cycles,
            "cpa_adders": "hardware", "pus": chip.pus, "adder_tree": "full",
            "accumulator": "saturate", "output_shift": 0, "maps": "chip"}
