# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's error-rate curves, and the decoders that they stand for."""
import re
from dataclasses import dataclass
from typing import Any

from ... import published
from ..._core import Allocation, Code, CpaArchitecture, Decoder, FixedPoint
from ..._simulation import is_built_in
from ...hardware import allocate

FIGURES = ("decoders", "iterations", "quantisation")
#: The paper gives no input scale. This one, on +-1 symbols, comes nearest to its curves.
INPUT_GAIN = 2.0
CPA_UNITS = 7
_ADDERS = {"full": "full", "sat": "saturate"}


@dataclass(frozen=True)
class Curve:
    """A decoder in the words of published_fer.csv. Several figures may show the same one."""

    m: int
    r: int
    #: Such as "cpa", or "iupa-g2-l4" for an allocation.
    decoder_name: str
    #: "float", "q3.2", or such as "q3.2-full-sat" for CPA's adder tree and accumulator.
    arithmetic: str
    iterations: int

    @property
    def code(self) -> Code:
        """The code that it decodes."""
        return Code(self.m, self.r)

    @property
    def file_name(self) -> str:
        """The name of its result file."""
        return f"rm{self.m}{self.r}-{self.decoder_name}-{self.arithmetic}-{self.iterations}.json"

    def label(self, with_iterations: bool = True) -> str:
        """Its name in a legend, with the count of iterations if `with_iterations`."""
        parts = [re.sub(r"-G(\d+)-L(\d+)", r" G=\1 λ=\2", self.decoder_name.upper())]
        if self.arithmetic != "float":
            parts.append(f"Q(3:2) {'/'.join(self.arithmetic.split('-')[1:])}".strip())
        return " ".join(parts) + (f", {self.iterations} it." if with_iterations else "")

    def decoder(self) -> Decoder:
        """Our decoder for it. Repair changes no raw decision, only where a point ends."""
        algorithm, *shape = self.decoder_name.split("-")
        word, *adders = self.arithmetic.split("-")
        architecture: Allocation | CpaArchitecture | None = None
        if shape:
            architecture = allocate(self.m, groups=int(shape[0][1:]), cycles=int(shape[1][1:]))
        if adders:
            architecture = CpaArchitecture(CPA_UNITS, _ADDERS[adders[0]], _ADDERS[adders[1]])
        return Decoder(self.code, algorithm, self.iterations, architecture=architecture,
                       repair=True,
                       fixed_point=None if word == "float" else FixedPoint(3, 2, INPUT_GAIN))


def curves_of(figure: str) -> dict[Curve, dict[float, float]]:
    """A figure's curves, each with its error rate at each Eb/N0."""
    curves: dict[Curve, dict[float, float]] = {}
    for point in published.error_rates():
        if point.figure == figure:
            curve = Curve(point.m, point.r, point.decoder, point.arithmetic, point.iterations)
            curves.setdefault(curve, {})[point.ebn0_db] = point.fer
    return dict(sorted(curves.items(), key=lambda item: (
        item[0].m, item[0].decoder_name, item[0].arithmetic, item[0].iterations)))


def curves_for(code: Code, figures: tuple[str, ...] = FIGURES) -> dict[Curve, dict[float, float]]:
    """The curves of `code` in those `figures`. One that several show is as in the first."""
    curves: dict[Curve, dict[float, float]] = {}
    for figure in () if code.layer else figures:
        for curve, rates in curves_of(figure).items():
            if (curve.m, curve.r) == (code.m, code.r):
                curves.setdefault(curve, rates)
    return curves


def nearest_curve(decoder: Any) -> tuple[Curve, bool] | None:
    """The paper's curve that is most like a `decoder`'s, and whether it is of that very decoder.

    The input gain plays no part. It is None if the paper lacks the algorithm or the code.
    """
    if not is_built_in(decoder):
        return None
    name, arithmetic, iterations = decoder.algorithm, "float", decoder.iterations or 0
    fixed, chip = decoder.fixed_point, decoder.architecture
    is_exact = decoder.projections is None
    if fixed:
        arithmetic = f"q{fixed.integer_bits}.{fixed.fraction_bits}"
    if isinstance(chip, Allocation):
        name += f"-g{len(chip.groups)}-l{chip.cycles}"
    elif isinstance(chip, CpaArchitecture):
        arithmetic += f"-{chip.adder_tree}-{chip.accumulator}".replace("saturate", "sat")
        is_exact &= chip.pus == CPA_UNITS and not chip.output_shift

    def differences(curve: Curve) -> tuple[int, ...]:
        """In the order of their effect on the error rate."""
        return ((curve.iterations == 1) != (iterations == 1),
                (curve.arithmetic == "float") != (fixed is None),
                abs(curve.iterations - iterations), curve.arithmetic != arithmetic,
                curve.decoder_name != name, len(curve.decoder_name))

    alike = [curve for curve in curves_for(decoder.code)
             if curve.decoder_name.split("-")[0] == decoder.algorithm]
    if not alike:
        return None
    nearest = min(alike, key=differences)
    return nearest, is_exact and not any(differences(nearest)[:-1])
