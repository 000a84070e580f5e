# SPDX-License-Identifier: GPL-3.0-or-later
"""Our error rates against the paper's, and gr_reedmuller reproduce."""
import dataclasses

import pytest
from flowgraphs import EXAMPLES, run_python
from support import command_json, refusal

from gnuradio import reedmuller as rm
from gnuradio.reedmuller.simulation import Channel, SimulationPoint
from gnuradio.reedmuller import published
from gnuradio.reedmuller.cli.studies.paper_tables import ratio_tables
from gnuradio.reedmuller.simulation.paper.comparison import Comparison, published_frames
from gnuradio.reedmuller.simulation.paper.curves import (FIGURES, Curve, curves_for, curves_of,
                                                         nearest_curve)


@pytest.mark.parametrize("m, algorithm, iterations, ebn0_db", [
    (6, "iupa", 1, 4.0), (6, "iupa", 2, 3.5), (6, "iupa", 3, 3.25), (6, "ipa", 3, 3.25),
    (6, "cpa", 1, 3.5), (6, "cpa", 2, 3.25), (7, "iupa", 1, 2.5), (7, "iupa", 2, 2.0),
    (7, "iupa", 3, 2.0), (7, "cpa", 2, 2.0),
])
def test_floating_point_is_within_15_percent_of_the_paper(m, algorithm, iterations, ebn0_db):
    decoder = rm.Decoder(rm.Code(m, 3), algorithm, iterations)
    rate = curves_for(decoder.code)[Curve(m, 3, algorithm, "float", iterations)][ebn0_db]
    (point,) = rm.simulate(decoder, ebn0_db, errors=0, frames=round(700 / rate)).points
    assert point.codeword_errors >= 500
    assert point.cer == pytest.approx(rate, rel=0.15)


def test_the_example_shows_more_errors_with_fewer_projections(tmp_path):
    printed = run_python(tmp_path, EXAMPLES / "fewer_projections.py", "--ebn0", 2, "--errors", 30)
    rates = [float(line.split()[-1]) for line in printed.splitlines() if line.startswith("iupa")]
    assert len(rates) == 6 and rates[0] > 2 * rates[-1]
    assert (tmp_path / "fewer-projections.png").read_bytes().startswith(b"\x89PNG")


def test_every_published_point_has_a_decoder_that_leads_back_to_it():
    curves = [item for figure in FIGURES for item in curves_of(figure).items()]
    assert sum(len(rates) for _, rates in curves) == len(published.error_rates())
    for curve in {curve for curve, _ in curves if "-g4-" not in curve.decoder_name}:
        assert nearest_curve(curve.decoder()) == (curve, True)


def test_every_published_rate_is_a_whole_number_of_errors():
    for point in published.error_rates():
        frames = published_frames(point.m, point.fer)
        assert round(point.fer * frames) / frames == pytest.approx(point.fer, abs=6e-9)


def test_the_table_marks_ratios_outside_both_sides_sampling_error():
    def compared(level, rate, errors):
        ours = SimulationPoint("", Channel("awgn", level), 42, frames=10**6)
        return Comparison("decoders", Curve(6, 3, "cpa", "float", 3), rate,
                          dataclasses.replace(ours, codeword_errors=errors))

    # 1080 is outside our own interval around 1000, but the paper's count is a sample too.
    table = ratio_tables([compared(1, 1e-3, 1080), compared(2, 1e-3, 1150), compared(3, 1e-3, 880),
                          compared(4, 7e-6, 14), compared(5, 2e-6, 0)])
    (row,) = [line for line in table.splitlines() if "CPA" in line]
    assert row.replace("|", "").split()[3:] == ["1.08", "1.15*", "0.88*", "(2.00)", "(<5.32)",
                                                "1.04"]
    assert "2 of 5 points" in table
    again = dataclasses.replace(compared(2, 1e-3, 1150), figure="iterations")
    assert "1 of 1 points" in ratio_tables([compared(2, 1e-3, 1150), again])


def test_reproduce_covers_every_point_and_goes_on_from_its_folder(tmp_path):
    arguments = ["reproduce", "quantisation", "--full", "--out", tmp_path, "--format", "svg"]
    command_json(*arguments, "--frames", 16)
    found = command_json("reproduce", "latency", *arguments[1:], "--frames", 32)
    expected = [point for point in published.error_rates() if point.figure == "quantisation"]
    assert (sorted((point["m"], point["ebn0_db"], point["published"]) for point in found["points"])
            == sorted((point.m, point.ebn0_db, point.fer) for point in expected))
    assert {point["frames"] for point in found["points"]} == {32}
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "paper-latency.svg", "paper-quantisation.svg", "ratios.md", "results"]
    assert len(found["latency"]) == 30
    for point in found["latency"]:
        if (point["m"], point["groups"]) != (6, 16):
            assert point["pus"] <= point["published_pus"]
            assert point["latency_cycles"] == pytest.approx(point["published_latency_cycles"],
                                                            rel=0.03)
    assert "other settings (seed 1, not 2)" in refusal(*arguments, "--seed", 2)
