# SPDX-License-Identifier: GPL-3.0-or-later
"""What the plots show."""
import pytest
from support import command, command_json

from gnuradio import reedmuller as rm
from gnuradio.reedmuller.simulation import (confidence_interval, limit_ebn0, limit_error_rate,
                                            plot_error_rates)

CODE = rm.Code(6, 3)


@pytest.fixture(scope="module")
def result():
    return rm.simulate([rm.Decoder(CODE, "iupa", 2), rm.Decoder(CODE, "ensemble")], [2, 3, 12],
                       frames=2000)


def lines(figure):
    return {line.get_label(): line.get_xydata().tolist() for line in figure.axes[0].lines}


def test_curves_intervals_and_overlays_have_the_right_values(result):
    figure = plot_error_rates(result, published=True, uncoded=True, ml_bound=True)
    drawn, iupa = lines(figure), result.curve("iupa, 2 iterations")
    assert drawn["iupa, 2 iterations"] == [[point.ebn0_db, point.cer] for point in iupa[:2]]
    assert [4.0, 0.002818] in drawn["iupa, 2 iterations (paper)"]
    assert "ensemble, 16 members (paper)" not in drawn
    assert drawn["maximum-likelihood lower bound"] == [
        [point.ebn0_db, point.ml_bound] for point in result.curve("ensemble, 16 members")[:2]]
    assert drawn["uncoded"][0] == pytest.approx([2, 1 - (1 - 0.037506) ** 42], rel=1e-4)
    bar = figure.axes[0].collections[0].get_segments()[0][:, 1]
    assert tuple(bar) == confidence_interval(iupa[0].codeword_errors, iupa[0].frames)
    marks = [line.get_xydata().tolist() for line in figure.axes[0].lines]
    assert [[12, iupa[2].fer_interval[1]]] in marks


@pytest.mark.parametrize("decoder, curves", [
    (rm.preset("iupa-6-3-g2-l4"), ["RM(6,3) IUPA Q(3:2), 2 it."]),
    (rm.preset("iupa-7-3-g2-l16"), ["RM(7,3) IUPA Q(3:2), 3 it."]),
    (rm.Decoder(CODE, "cpa", 1, fixed_point=rm.FixedPoint()), ["RM(6,3) CPA, 1 it."]),
    (rm.Decoder(CODE, "reed").decode,
     [f"RM(6,3) {name}, 3 it." for name in ("CPA", "IPA", "IUPA")]),
], ids=["preset", "long preset", "one iteration", "own"])
def test_a_decoder_that_the_paper_lacks_gets_the_nearest_curves_by_their_names(decoder, curves):
    drawn = lines(plot_error_rates(rm.simulate({"it": decoder}, 0, errors=5), published=True))
    assert list(drawn) == ["it", *(f"the paper's {name}" for name in curves)]


@pytest.mark.parametrize("n, k, ebn0_db", [(64, 32, 3.15), (128, 80, 2.86), (256, 64, 1.62)])
def test_the_limit_has_the_values_of_a_separate_calculation(n, k, ebn0_db):
    assert limit_ebn0(n, k) == pytest.approx(ebn0_db, abs=0.005)
    assert limit_error_rate(n, k, ebn0_db) == pytest.approx(1e-3, rel=0.03)


def test_the_limit_is_drawn_for_the_gaussian_channel_alone(result):
    faded = rm.simulate({"a": rm.Decoder(CODE)}, 3, channel="rayleigh")
    drawn = lines(plot_error_rates([result, faded], limit=True))
    (curve,) = (points for label, points in drawn.items() if "the limit" in label)
    assert curve[0][0] == 1 and 1e-4 < curve[-1][1] < 5e-4
    assert all(rate == limit_error_rate(64, 42, level) for level, rate in curve)


def test_results_for_several_links_are_told_apart(result):
    other = rm.simulate({"a": rm.Decoder(rm.Code(4, 1))}, 3, channel="rayleigh")
    drawn = lines(plot_error_rates([result, other], metric="ber"))
    assert drawn["RM(4,1) on rayleigh: a"] == [[3, pytest.approx(other.points[0].ber)]]


@pytest.mark.parametrize("name, start", [("a.SVG", b"<?xml"), ("a.pdf", b"%PDF"),
                                         ("a.jpg", b"\xff\xd8")])
def test_formats_with_no_errors_to_draw(tmp_path, name, start):
    clean = rm.simulate({"$_$": rm.Decoder(CODE)}, probability=0, channel="bec", frames=10)
    plot_error_rates(clean, tmp_path / name, uncoded=True, ml_bound=True)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_the_command_writes_a_png_beside_the_result(result, tmp_path):
    result.save(tmp_path / "run.json")
    done = command("plot", tmp_path / "run.json", "--published", "--uncoded", "--ml-bound")
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")
    assert command_json("plot", tmp_path / "run.json")["out"] == str(tmp_path / "run.png")


def test_a_sweep_has_a_clear_view_and_a_readable_axis(tmp_path):
    sweep = rm.simulate({f"decoder {i}": rm.Decoder(CODE) for i in range(18)}, [1, 3], errors=20)
    sweep.save(tmp_path / "run.json")
    figure = plot_error_rates(sweep, tmp_path / "run.png")
    figure.draw_without_rendering()
    (axes,) = figure.axes
    assert 0 <= axes.get_legend().get_window_extent().y0
    assert axes.get_legend().get_window_extent().y1 < axes.xaxis.label.get_window_extent().y0
    assert axes.bbox.height / figure.dpi > 4
    assert any(label.get_text() for label in axes.get_yticklabels(minor=True))
    # The taller picture is still known as ours, and may be replaced.
    assert command("plot", tmp_path / "run.json").returncode == 0


def test_bad_input(result):
    erasures = rm.simulate(rm.Decoder(CODE, "reed"), probability=0.5, channel="bec")
    for results, settings, cause in [
        ([], {}, "no points"),
        (result, {"out": "a.doc"}, "must end in one of"),
        (result, {"metric": "bler"}, "unknown metric"),
        (result, {"metric": "ber", "ml_bound": True}, "count frames"),
        (result, {"metric": "ber", "limit": True}, "count frames"),
        (erasures, {"limit": True}, "no result is on awgn"),
        ([result, erasures], {}, "cannot share"),
        (erasures, {"published": True}, "no curve"),
    ]:
        with pytest.raises(ValueError, match=cause):
            plot_error_rates(results, **settings)
