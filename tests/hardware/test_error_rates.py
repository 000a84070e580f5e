# SPDX-License-Identifier: GPL-3.0-or-later
"""Seeded points of the paper's quantisation curves, at gain 2."""
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller import published

#: For each m: Eb/N0, iterations, and frames enough for several hundred errors.
POINTS = {6: (3.25, 2, 40_000), 7: (2.0, 3, 8_000)}
Q32 = rm.FixedPoint(3, 2, gain=2)


def error_rate(m, algorithm, architecture, fixed_point=Q32):
    ebn0_db, iterations, frames = POINTS[m]
    decoder = rm.Decoder(rm.Code(m, 3), algorithm, iterations, fixed_point=fixed_point,
                         architecture=architecture, early_stop=False)
    return rm.simulate(decoder, ebn0_db, errors=0, frames=frames).points[0].cer


def papers(m, algorithm, arithmetic):
    fer, = [point.fer for point in published.error_rates()
            if (point.figure, point.m, point.decoder, point.arithmetic, point.ebn0_db)
            == ("quantisation", m, algorithm, arithmetic, POINTS[m][0])]
    return fer


@pytest.mark.parametrize("m, groups, cycles", [(6, 2, 4), (6, 4, 8), (7, 2, 8)])
def test_iupa(m, groups, cycles):
    allocation = rm.hardware.allocate(m, groups, cycles)
    ratio = error_rate(m, "iupa", allocation) / papers(m, "iupa", "q3.2")
    assert 0.7 < ratio <= 1.15


@pytest.mark.parametrize("m", POINTS)
@pytest.mark.parametrize("curve, adder_tree, accumulator", [
    ("full-full", "full", "full"), ("full-sat", "full", "saturate"),
    ("sat-sat", "saturate", "saturate")])
def test_cpa(m, curve, adder_tree, accumulator):
    measured = error_rate(m, "cpa", rm.hardware.CpaArchitecture(7, adder_tree, accumulator))
    assert 0.7 < measured / papers(m, "cpa", f"q3.2-{curve}") <= 1.4


def test_output_shift_removes_most_of_cpas_loss():
    floating = error_rate(6, "cpa", None, None)
    clamped, shifted = (error_rate(6, "cpa", rm.hardware.CpaArchitecture(7, "full", "full", shift))
                        for shift in (0, 7))
    assert clamped > 1.3 * floating
    assert shifted < 1.1 * floating
