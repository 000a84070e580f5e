# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rate against speed, for every decoder of a code."""
from dataclasses import dataclass
from typing import Any

from .. import Code, Decoder, FixedPoint, algorithms, simulate
from ..simulation import SimulationPoint
from ..common.canvas import literal, draw_grid, style_of
from . import Settings, decoding_rates

#: Beyond this many samples transformed in an iteration, a few frames take too long to be a trial.
LARGEST_WORK = 2e8


@dataclass(frozen=True)
class Tradeoff:
    algorithm: str
    point: SimulationPoint
    frames_per_s: float


def accepted_decoders(code: Code) -> dict[str, Decoder]:
    """Each algorithm that accepts the code, with its defaults."""
    accepted = {}
    for name in algorithms():
        try:
            decoder = Decoder(code, name)
        except ValueError:
            continue
        accepted[decoder.algorithm] = decoder
    return accepted


def candidates(code: Code) -> dict[str, Decoder]:
    """The defaults, and the settings that trade some errors for speed."""
    accepted = accepted_decoders(code)
    if "ensemble" not in accepted:
        return accepted
    m, r = (code.layer["m"], code.layer["r"]) if code.layer else (code.m, code.r)
    found = {name: decoder for name, decoder in accepted.items()
             if decoder.first_order_decodings * 2 ** (m - max(r - 1, 0)) <= LARGEST_WORK}
    if "iupa" in found:
        found["iupa Q(3:2)"] = Decoder(code, "iupa", fixed_point=FixedPoint(3, 2))
    found["ensemble of 4"] = Decoder(code, "ensemble", members=4)
    found["ensemble Q(3:5)"] = Decoder(code, "ensemble", fixed_point=FixedPoint(3, 5))
    return found


def measure_tradeoffs(code: Code, ebn0_db: float, errors: int, seconds: float,
                      seed: int) -> list[Tradeoff]:
    """All see the same noise, each until `errors` or `seconds`. Fewest errors first."""
    decoders = candidates(code)
    speeds = decoding_rates(decoders, ebn0_db, Settings(min(seconds, 0.2), 3), 2**17 // code.n)
    found = []
    for label, decoder in decoders.items():
        (point,) = simulate({label: decoder}, ebn0_db, errors=errors, seconds=seconds,
                            seed=seed).points
        found.append(Tradeoff(decoder.algorithm, point, speeds[label]))
    return sorted(found, key=lambda one: one.point.fer)


def draw_tradeoffs(axes: Any, tradeoffs: list[Tradeoff], title: str) -> None:
    for index, one in enumerate(sorted(tradeoffs, key=lambda one: one.point.decoder)):
        low, high = one.point.fer_interval
        # With no errors, all that is known is the interval's top.
        rate = one.point.fer or high
        colour = style_of(algorithms().index(one.algorithm))["color"]
        axes.errorbar(one.frames_per_s, rate, [[rate - (low or rate / 2)], [high - rate]],
                      uplims=one.point.fer == 0, linestyle="none", label=one.point.decoder,
                      **{**style_of(index), "color": colour})
    if bound := tradeoffs[0].point.ml_bound:
        axes.axhline(bound, color="0.3", linestyle=":", label="maximum-likelihood bound")
    axes.set(xscale="log", yscale="log", xlabel="frames per second on one thread",
             ylabel="frame error rate", title=literal(title))
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    draw_grid(axes)
