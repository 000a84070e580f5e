# SPDX-License-Identifier: GPL-3.0-or-later
import copy
import math
import pickle

import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller import _hardware, published

CHIPS = published.table("asic")


def timing_of(row, **changes):
    m = int(row["m"])
    size = ({"allocation": rm.hardware.allocate(m, int(row["second_order_decoders"]),
                                                int(row["lambda"]))}
            if row["decoder"] == "iupa" else {"pus": int(row["pus"])})
    return rm.hardware.hardware_timing(rm.Code(m, 3), row["decoder"],
                                       **{"iterations": 2, **size, **changes})


def test_every_chip_is_listed():
    assert len(CHIPS) == 17


@pytest.mark.parametrize("row", CHIPS, ids=lambda row: "-".join(list(row.values())[:6]))
def test_within_three_percent_of_the_paper(row):
    timing = timing_of(row)
    assert timing.clock_mhz == float(row["clock_mhz"])
    assert timing.latency_cycles == pytest.approx(int(row["latency_cycles"]), rel=0.03)
    assert timing.throughput_mbps == pytest.approx(float(row["throughput_mbps"]), rel=0.03)
    assert timing.pus <= int(row["pus"])
    assert timing.second_order_decoders == int(row["second_order_decoders"] or 0)
    assert timing.published.area_mm2 == float(row["area_mm2"])


def test_iterations_add_latency_only():
    one, three = (timing_of(CHIPS[4], iterations=count) for count in (1, 3))
    assert (one.latency_cycles, three.latency_cycles) == (81, 243)
    assert (one.throughput_mbps, one.pus) == (three.throughput_mbps, three.pus)


def test_rates_follow_the_clock():
    timing = timing_of(CHIPS[4], clock_mhz=100)
    assert (timing.throughput_mbps, timing.latency_us) == (100, 1.62)
    assert timing.message_throughput_mbps == 100 * 42 / 64


def test_area_and_power_only_for_the_papers_own_chips():
    assert timing_of(CHIPS[4], iterations=3).published is None
    assert rm.hardware.hardware_timing(rm.Code(6, 3), "ipa", pus=8).published is None
    assert rm.hardware.hardware_timing(rm.Code(6, 3), "cpa", pus=31).published is None


def test_no_rates_without_a_clock():
    timing = rm.hardware.hardware_timing(rm.Code(6, 4), "cpa", pus=5)
    assert timing.cycles_per_frame == 1395 // 5
    assert (timing.clock_mhz, timing.throughput_mbps, timing.latency_us) == (None, None, None)


@pytest.mark.parametrize("groups, cycles, second, third",
                         [(2, 8, 2, 2), (2, 4, 3, 2), (2, 1, 6, 3), (16, 8, 2, 3)])
def test_iupa_register_arrays(groups, cycles, second, third):
    timing = rm.hardware.hardware_timing(rm.Code(5, 3), "iupa",
                                         allocation=rm.hardware.allocate(5, groups, cycles))
    assert timing.register_array_depths == {"second_order": second, "third_order": third}


def test_ipa_and_cpa_register_arrays():
    assert timing_of(CHIPS[0]).register_array_depths == {"second_order": 4, "third_order": 2}
    assert timing_of(CHIPS[7]).register_array_depths == {"pre_aggregation": 4}


@pytest.mark.parametrize("m, r, algorithm, settings, message", [
    (6, 3, "rpa", {"pus": 4}, "use ensemble, ipa, iupa or cpa"),
    (6, 3, "ipa", {}, "needs pus"),
    (6, 3, "ipa", {"pus": 12}, "power of two from 1 to 2048"),
    (6, 3, "ipa", {"pus": 4096}, "power of two from 1 to 2048"),
    (6, 2, "ipa", {"pus": 4}, r"not RM\(6,2\)"),
    (6, 3, "cpa", {"pus": 8}, "use one of 1, 3, 7, 21, 31, 93, 217, 651$"),
    (6, 3, "cpa", {"pus": 0}, "pus must be from 1"),
    (6, 1, "cpa", {"pus": 1}, "r from 2 to m - 2"),
    (6, 3, "iupa", {}, "needs an allocation"),
    (7, 3, "iupa", {"allocation": rm.hardware.allocate(6, 2, 4)}, r"for RM\(6,3\), not RM\(7,3\)"),
    (6, 3, "iupa", {"allocation": rm.hardware.allocate(6, 2, 4), "pus": 7}, "has 12 units"),
    (6, 3, "cpa", {"allocation": rm.hardware.allocate(6, 2, 4), "pus": 7}, "for iupa, not cpa"),
    (6, 3, "cpa", {"pus": 7, "iterations": 0}, "iterations must be"),
    (6, 3, "cpa", {"pus": 7, "clock_mhz": 0}, "clock_mhz must be"),
    (6, 3, "cpa", {"pus": 7, "clock_mhz": math.nan}, "clock_mhz must be"),
])
def test_bad_settings(m, r, algorithm, settings, message):
    with pytest.raises(ValueError, match=message):
        rm.hardware.hardware_timing(rm.Code(m, r), algorithm, **settings)


def test_a_sweep_takes_one_name():
    points = rm.hardware.hardware_sweep(rm.Code(5, 3), "cpa")
    assert [point.pus for point in points] == [1, 5, 31, 155]


def test_results_can_be_copied_and_pickled():
    code, allocation = rm.Code(6, 3), rm.hardware.allocate(6, 2, 4)
    for result in (rm.hardware.hardware_timing(code, "iupa", allocation=allocation),
                   rm.hardware.SolvedAllocation(allocation, 12, "Optimal")):
        assert copy.deepcopy(result) == pickle.loads(pickle.dumps(result)) == result
    assert copy.copy(_hardware.cpa_timing(code, 7)).cycles_per_frame == 93
