# SPDX-License-Identifier: GPL-3.0-or-later
"""Words from an independent model of the datapath."""
import json

import pytest
from gnuradio import reedmuller as rm

from support import ROOT

CASES = json.loads((ROOT / "tests/data/datapath_vectors.json").read_text())


def architecture_of(case):
    given = case["architecture"]
    if given is None:
        return None
    if case["algorithm"] == "iupa":
        return rm.hardware.Allocation.from_json(json.dumps(given))
    return rm.hardware.CpaArchitecture(**given)


@pytest.mark.parametrize("backend", rm.backends())
@pytest.mark.parametrize("case", CASES, ids=lambda c: f"{c['algorithm']}-{c['m']}-{c['r']}")
def test_words_match_bit_for_bit(case, backend):
    for iterations, key in ((1, "after_1_iteration"), (2, "after_2_iterations")):
        decoder = rm.Decoder(rm.Code(case["m"], case["r"]), case["algorithm"], iterations,
                             fixed_point=rm.FixedPoint(3, 2), architecture=architecture_of(case),
                             backend=backend)
        assert decoder.decode_words(case["input"][0]).tolist() == case[key][0]
        copies = 1 if backend == "reference" else 9
        assert decoder.decode_words(case["input"] * copies).tolist() == case[key] * copies
