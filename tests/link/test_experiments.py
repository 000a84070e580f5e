# SPDX-License-Identifier: GPL-3.0-or-later
"""Decoders compared on captures of the test pattern, and measures that favour none of them."""
import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.link.channels.bursts import noise
from gnuradio.reedmuller.link.channels.impairments import drift, multipath, spur, white_noise
from gnuradio.reedmuller.simulation.captures import comparison_from_text
from gnuradio.reedmuller.simulation.captures_plot import plot_comparison
from gnuradio.reedmuller.link.transfer import pattern_packets

from flowgraphs import EXAMPLES, run_python
from radios import put_on_the_air, radio
from support import command

CODE = rm.Code(7, 3)
KEPT = Path(__file__).with_name("data") / "comparison-v1.json"


def pattern(packets, code=CODE):
    transmitter = rm.link.PacketTransmitter(code, amplitude=1)
    return np.array([transmitter.modulate(*packet) for packet in pattern_packets(packets, 32)])


def capture(name, bursts, esn0_db=30):
    white_noise(esn0_db)(bursts, np.random.default_rng(1)).tofile(name)


def spoiled(bursts, *numbers):
    """Those bursts keep their headers, and fail their CRC."""
    bursts = bursts.copy()
    bursts[list(numbers), 1300:] = 0
    return bursts


@pytest.mark.parametrize("chain", [
    [white_noise(-1.5)], [multipath(1), white_noise(2), spur(10, 3e4)],
    [drift(200, 1200), white_noise(-1)]])
def test_what_is_measured_depends_neither_on_the_decoder_nor_on_the_cuts(chain):
    heard, random = pattern(40), np.random.default_rng(1)
    for impairment in chain:
        heard = impairment(heard, random)
    measures, arrivals = [], []
    for algorithm, pieces in (("ensemble", 1), ("reed", 97)):
        receiver = rm.link.PacketReceiver(rm.Decoder(CODE, algorithm), keep_failed=True,
                                          repeatable=True)
        bursts = [burst for piece in np.array_split(heard.ravel(), pieces)
                  for burst in receiver.push(piece)] + receiver.flush()
        measures.append([(burst.burst, burst.snr_db, burst.soft.tobytes()) for burst in bursts])
        arrivals.append(receiver.statistics.packets)
    assert measures[0] == measures[1] and len(measures[0]) > 30
    assert arrivals[0] > arrivals[1] + 10


@pytest.mark.parametrize("esn0_db", [-4, -2, 10])
def test_the_level_counts_failed_bursts(run, esn0_db):
    capture("air.cf32", pattern(60), esn0_db)
    report = json.loads(run("rx --in air.cf32 --test-pattern --json")[1])
    assert report["snr_db"] == pytest.approx(esn0_db, abs=0.3)


@pytest.mark.parametrize("bursts, lost, sent", [
    (lambda air: spoiled(air, *range(8)), 8, 8),
    (lambda air: spoiled(air, 0, 1, 2, 4, 5, 6, 7), 7, 8),
    (lambda air: spoiled(air, 2, 5)[2:6], 2, 4),
    (lambda air: np.delete(air, [3, 4], 0), 2, 8),
    (lambda air: np.concatenate([spoiled(air, 2), air]), 1, 16),
    (lambda air: np.concatenate([spoiled(air, 7), spoiled(air, 0)]), 2, 16),
    (lambda air: np.concatenate([spoiled(air, 0)[:1], air, spoiled(air, 0)[:1]]), 0, 8),
    (lambda air: 0 * air, 0, 0),
], ids=["all", "all but one", "a part", "unheard", "twice", "between", "strangers", "nothing"])
def test_every_burst_that_is_known_to_be_lost_counts(run, bursts, lost, sent):
    capture("air.cf32", bursts(pattern(8)))
    status, out, _ = run("rx --in air.cf32 --test-pattern --json")
    report = json.loads(out)
    assert (report["lost_packets"], report["sent_packets"], status) == (lost, sent, lost == sent)
    assert report["packet_error_rate"] == (lost / sent if sent else 1)


def test_a_comparison_agrees_with_each_decoder_alone(run):
    capture("a.cf32", pattern(40), -1.5)
    capture("b.cf32", pattern(30), 0)
    status, out, _ = run("rx --test-pattern --algorithm ensemble,iupa --compare reed "
                         "--in a.cf32 b.cf32 --out air.json")
    assert (status, len(out.splitlines())) == (0, 2 + 6)
    captures = json.loads(Path("air.json").read_text())["captures"]
    assert [each["sent_packets"] for each in captures] == [40, 30]
    for each in captures:
        for outcome in each["decoders"]:
            name = outcome["decoder"].split(",")[0]
            alone = json.loads(run(f"rx --test-pattern --in {each['name']} --algorithm {name} "
                                   "--json")[1])
            assert alone["snr_db"] == each["snr_db"]
            assert alone["packets"] == each["sent_packets"] - outcome["lost_packets"]
    assert run("plot air.json")[:2] == (0, "air.png\n")


def test_the_example_makes_captures_at_the_levels_asked_for(run, tmp_path):
    run_python(tmp_path, EXAMPLES / "link/make_captures.py", "x", "--packets", 20, "--esn0", 2, 5)
    out = run("rx --test-pattern --in x/capture1.cs8 x/capture2.cs8 --json")[1]
    levels = [each.snr_db for each in comparison_from_text(out, "")]
    assert levels == pytest.approx([2, 5], abs=0.3)


def test_a_comparison_on_a_radio_ends_with_the_pattern(run, stand_in_radios):
    put_on_the_air(np.pad(0.3 * pattern(5).ravel(), 20000))
    done = command("rx", *radio("uhd"), "--test-pattern", "--compare", "iupa", "--json")
    (heard,) = comparison_from_text(done.stdout, "")
    assert (done.returncode, heard.name, len(heard.lost)) == (0, "driver=uhd", 2)
    # The stand-in repeats the pattern, and may drop samples on a busy machine.
    assert max(heard.lost.values()) < heard.sent


def test_labels_name_the_decoder_of_the_code_that_came(run):
    capture("a.cf32", pattern(3, rm.Code(6, 3)))
    capture("b.cf32", spoiled(pattern(3, rm.Code(6, 3)), 0, 1, 2))
    out = run("rx --test-pattern --compare iupa --in a.cf32 b.cf32 --json")[1]
    for each in comparison_from_text(out, ""):
        assert each.code == rm.Code(6, 3)
        assert list(each.lost) == ["ensemble, 16 members", "iupa, 3 iterations"]


def test_a_decoder_that_skips_the_code_gets_no_error_rate(run):
    capture("a.cf32", pattern(2, rm.Code(8, 4)))
    _, out, err = run("rx --test-pattern --compare ipa --in a.cf32 --json")
    assert comparison_from_text(out, "")[0].lost == {"ensemble, 4096 members": 0}
    assert "did not decode RM(8,4)" in err


def test_a_capture_of_noise_replaces_no_result(run):
    noise(np.random.default_rng(1), 10000).tofile("a.cf32")
    status, _, err = run("rx --test-pattern --in a.cf32 --out data.bin")
    assert (status, len(Path("data.bin").read_bytes())) == (1, 300)
    assert "no energy" in err


def test_the_kept_result_is_drawn_with_its_intervals(tmp_path):
    captures = comparison_from_text(KEPT.read_text(), KEPT)
    (axes,) = plot_comparison(captures[::-1], tmp_path / "x.svg").axes
    line = next(line for line in axes.lines if line.get_label().startswith("iupa"))
    expected = [(each.snr_db, each.lost[line.get_label()] / each.sent) for each in captures]
    assert list(zip(*line.get_data())) == expected
    first = captures[0]
    low, high = rm.simulation.confidence_interval(next(iter(first.lost.values())), first.sent)
    assert axes.collections[0].get_segments()[0].tolist() == [[first.snr_db, low],
                                                              [first.snr_db, high]]
    assert axes.get_title() == "RM(7,3), 32-byte packets"


@pytest.mark.parametrize("old, new, flags, cause", [
    ('"version": 1', '"version": 2', "", "upgrade"),
    ('"lost_packets": ', '"lost_packets": 999', "", "lost_packets must be"),
    ('"snr_db"', '"level"', "", "has no 'snr_db'"),
    ('"captures"', '"pattern_errors"', "", "--test-pattern --out"),
    ("", "", "--uncoded", "results of simulate"),
    ("", "", str(KEPT.parents[2] / "simulation/data/result-v1.json"), "cannot share"),
])
def test_plot_refuses(run, old, new, flags, cause):
    Path("air.json").write_text(KEPT.read_text().replace(old, new))
    status, _, err = run(f"plot air.json {flags}")
    assert (status, len(err.splitlines())) == (2, 1)
    assert cause in err


@pytest.mark.parametrize("flags, cause", [
    ("--compare iupa", "give --test-pattern"),
    ("--test-pattern --compare ensemble", "named 2 times"),
    ("--test-pattern --compare best", "--compare 'best'"),
    ("--test-pattern --compare iupa --gui", "--gui takes"),
    ("--test-pattern --out data.bin", "also an input"),
    ("--test-pattern --out absent/air.json", "No such file"),
    ("--test-pattern --out .", "directory"),
])
def test_rx_refuses(run, flags, cause):
    status, _, err = run(f"rx --in data.bin {flags}")
    assert (status, len(err.splitlines())) == (2, 1)
    assert cause in err
