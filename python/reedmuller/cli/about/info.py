# SPDX-License-Identifier: GPL-3.0-or-later
"""Show the version, this CPU's back ends, and a code's parameters and decoders."""
import argparse
import json
from pathlib import Path
from typing import Any

from ..._core import Code, Decoder, __version__, algorithm_info, backends
from ...benchmarks.tradeoff import accepted_decoders
from ...layered import MOST_EXACT_BITS, construction, unprotected_bits
from ...simulation.limit import limit_ebn0
from ..common.options import add_code_arguments, add_json_argument, code_from
from ..common.table import format_table

EXAMPLES = """
  gr_reedmuller info
  gr_reedmuller info -n 200 -k 100
  gr_reedmuller info --code lte-20 -k 9
  gr_reedmuller info -m 8 -r 4 --json
"""

LIMIT_FER = 1e-3
#: Up to this k, real codes can beat the normal approximation.
FEW_BITS = 16

ABILITIES = {"iterates": "iterates", "gives_final_values": "final values",
             "gives_posteriors": "soft output",
             "needs_repair": "valid flag", "stops_early": "early stop"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_code_arguments(parser)
    add_json_argument(parser)


def describe(name: str, decoder: Decoder) -> dict[str, Any]:
    """The options of algorithm `name` with their defaults, and what its `decoder` can do."""
    named, chosen = algorithm_info(name), algorithm_info(decoder.algorithm)
    running: dict[str, Any] = {**algorithm_info(decoder.algorithm, decoder.code)}
    return {"name": named["name"], "description": named["description"], "runs": running["name"],
            "options": {option: {**chosen["options"][option], "default": default}
                        for option, default in decoder.options.items()},
            **{ability: running[ability] for ability in ABILITIES}}


def cells(row: dict[str, Any]) -> list[str]:
    """The table's cells for a `row` from describe()."""
    instead = "" if row["runs"] == row["name"] else f" (runs {row['runs']})"
    return [row["name"] + instead, row["description"],
            ", ".join(f"{name} {option['default']}" for name, option in row["options"].items()),
            ", ".join(words for ability, words in ABILITIES.items() if row[ability])]


def in_words(code: Code, made: dict[str, Any] | None, limit: float | None) -> dict[str, str]:
    """The lines that say how `code` is `made`, and what Eb/N0 its size's `limit` asks for."""
    lines = {}
    if made:
        steps = [f"{made[step]} {step}" for step in ("shortened", "punctured", "repeated")
                 if made[step]]
        lines["made from"] = (made["mother"] + f", with positions: {', '.join(steps)}" * bool(steps)
                              + f"; further rows: {made['cosets']}" * bool(made["cosets"]))
        if code.k > MOST_EXACT_BITS:
            lines["d"] = f"at least {code.d}"
    if bare := unprotected_bits(code):
        lines["d"] = "1"
        lines["weak size"] = (f"no check protects {bare} of the message bits. The shorter "
                              f"({code.k + 1},{code.k}) protects them all, and does better at low "
                              f"error rates")
    if code.systematic:
        lines["order"] = "systematic: " + (f"the first {code.k} bits sent are the message" if made
                                           else f"the message is at the positions with at most "
                                                f"{code.r} bits set")
    if limit is not None:
        lines["limit"] = (f"the best code of this size needs an Eb/N0 of about {limit:.2f} dB for "
                          f"a frame error rate of {LIMIT_FER:g}"
                          + "; with so few bits, a real code can need less" * (code.k <= FEW_BITS))
    return lines


def gnuradio_version() -> str | None:
    """None where there is no GNU Radio, which an installation by pip does not need."""
    try:
        from gnuradio import gr
    except ImportError:
        return None
    return str(gr.version())


def run(args: argparse.Namespace) -> None:
    code = code_from(args)
    accepted = accepted_decoders(code)
    decoders = [describe(name, decoder)
                for name, decoder in {**accepted, "auto": Decoder(code, "auto")}.items()]
    facts: dict[str, Any] = {
        "release": __version__,
        "gnuradio": gnuradio_version(),
        "module": str(Path(__file__).parents[2]),
        "backends": backends(),
        "backend": Decoder(Code(1, 1)).backend,
        "code": code.name,
        "order": code.order,
        "n": code.n,
        "k": code.k,
        "d": code.d,
        "rate": code.rate,
        "algorithms": list(accepted),
    }
    made, limit = construction(code), limit_ebn0(code.n, code.k, LIMIT_FER)
    if args.json:
        print(json.dumps({"version": 1, **facts, "construction": made, "limit_ebn0_db": limit,
                          "unprotected_bits": unprotected_bits(code), "decoders": decoders}))
        return
    for name, value in {**facts, **in_words(code, made, limit)}.items():
        print(f"{name:<11}{', '.join(value) if isinstance(value, list) else value}")
    print()
    print(format_table(["Algorithm", "What it is", "Defaults", "Abilities"],
                       [cells(row) for row in decoders]))
