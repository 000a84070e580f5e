# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes of any size."""
import copy
import hashlib
import pickle

import numpy as np
import pytest
from gnuradio import reedmuller as rm

from support import command, command_json

PLAIN = {(2**m, code.k): code for m in range(3, 9) for r in range(m)
         if (code := rm.Code(m, r, systematic=True))}
#: Of every generator. People have put these words on the air, so it must never change.
DIGEST = "820962bb9004f2cedb7f0809cf82e4fa215d1e6df22c497bc2e98ea42a207cf8"


def test_every_size_is_systematic_and_keeps_its_generator():
    digest = hashlib.sha256()
    for n in range(8, 257):
        for k in range(1, n):
            code = rm.code_for(n, k)
            generator = code.generator
            assert generator.shape == (k, n) and code.systematic
            if (n, k) in PLAIN:
                assert code == PLAIN[n, k]
            else:
                assert np.array_equal(generator[:, :k], np.eye(k, dtype=np.uint8))
            digest.update(np.packbits(generator).tobytes())
    assert digest.hexdigest() == DIGEST


def test_a_generator_follows_the_manual():
    """Worked out again in NumPy, for (96,48)."""
    powers = [1]
    while len(powers) < 127:
        powers.append(powers[-1] << 1 ^ (powers[-1] >> 6) * 0xF7)
    code = rm.code_for(96, 48)
    assert code.layer["shortened"] + code.layer["positions"] == [*powers, 0]
    # A word of the mother that is 0 at the first 16 is decided by its next 48 bits.
    words = rm.Code(7, 3).generator[:, powers]
    for column in range(64):
        row = column + np.flatnonzero(words[column:, column])[0]
        words[[column, row]] = words[[row, column]]
        words[(words[:, column] == 1) & (np.arange(64) != column)] ^= words[column]
    assert np.array_equal(code.generator, words[16:, 16:112])


@pytest.mark.parametrize("n", [8, 9, 23, 64, 100, 128, 177, 255, 256])
def test_every_k_comes_back(n):
    random = np.random.default_rng(n)
    for k in range(1, n):
        code = rm.code_for(n, k)
        bits = random.integers(0, 2, (3, k))
        soft = 2.0 * code.encode(bits) - 1
        # Any d - 1 erasures leave one word, and an exact decoder finds it.
        soft[0, :code.d - 1 if k <= 16 else 0] = np.nan
        assert np.array_equal(rm.Decoder(code).decode(soft), bits), k


@pytest.mark.parametrize("n, k, ebn0_db", [
    (64, 32, 3.0), (96, 48, 2.5), (128, 64, 2.25), (128, 72, 2.25),
    (200, 100, 1.9), (60, 18, 2.5)])
def test_the_default_decoder_is_near_maximum_likelihood_and_the_limit(n, k, ebn0_db):
    (point,) = rm.simulate(rm.Decoder(rm.code_for(n, k)), ebn0_db, errors=100).points
    assert point.ml_errors >= 70
    assert ebn0_db - rm.simulation.limit_ebn0(n, k, point.fer) < 0.7


@pytest.mark.parametrize("size, algorithm", [
    ((40, 16), "fht"), ((40, 17), "ensemble"), ((128, 64), "ensemble"), ((32, 6), "fht"),
    ((100, 99), "recursive")])
def test_the_default_decoder_is_the_best(size, algorithm):
    code = rm.code_for(*size)
    assert rm.Decoder(code).algorithm == rm.Decoder(code, "auto").algorithm == algorithm
    assert rm.Decoder(code, members=7).members == (7 if algorithm == "ensemble" else None)
    assert rm.Decoder(code, fixed_point=rm.FixedPoint()).algorithm == algorithm


@pytest.mark.parametrize("size", [(96, 48), (128, 64), (20, 3)], ids=str)
def test_a_code_and_its_decoder_can_be_copied_and_pickled(size):
    code = rm.code_for(*size)
    assert repr(code) == "code_for(n={}, k={})".format(*size)
    for each in (code, rm.Decoder(code, "cpa"), rm.Decoder(code, fixed_point=rm.FixedPoint())):
        assert pickle.loads(pickle.dumps(each)) == copy.deepcopy(each) == each
    assert pickle.loads(pickle.dumps(code)).by_size
    same = rm.layered_code(**code.layer) if code.layer else PLAIN[size]
    assert len({code, same, pickle.loads(pickle.dumps(same))}) == 1 and not same.by_size
    assert np.array_equal(same.generator, code.generator)


CODE = rm.code_for(96, 48)
LIMITS = "n from 8 to 256 and k from 1 to n - 1"


@pytest.mark.parametrize("make, cause", [
    (lambda: rm.code_for(7, 4), LIMITS),
    (lambda: rm.code_for(257, 100), LIMITS),
    (lambda: rm.code_for(64, 64), LIMITS),
    (lambda: rm.code_for(64, 0), LIMITS),
    (lambda: rm.code_for(48, 96), "not n = 48 and k = 96"),
    (lambda: rm.Decoder(CODE, "fht"), "up to 20 message bits"),
    (lambda: rm.Decoder(CODE, "iupa", architecture=rm.hardware.allocate(7, 2, 8)),
     "only a plain RM"),
    (lambda: rm.Decoder(CODE, fixed_point=rm.FixedPoint()).decode_words([0] * 96),
     "only a plain RM"),
    (lambda: rm.Decoder(CODE, "iupa").decode_soft([1.0] * 96), r"\(96,48\); use ensemble"),
    (lambda: rm.link.PacketTransmitter(CODE), "the link cannot use"),
    (lambda: rm.link.PacketReceiver(rm.Decoder(CODE)), "the link cannot use"),
    (lambda: rm.hardware.hardware_timing(CODE, "cpa", pus=7), "only a plain RM"),
    (lambda: rm.rtl.write_rtl(rm.Decoder(CODE, fixed_point=rm.FixedPoint()), "unwritten"),
     "only a plain RM"),
])
def test_refusals(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


@pytest.mark.parametrize("n, k, bare", [(55, 51, 1), (256, 252, 14), (242, 236, 1), (54, 50, 0)])
def test_info_says_which_sizes_leave_bits_unprotected(n, k, bare):
    assert command_json("info", "-n", n, "-k", k)["unprotected_bits"] == bare
    assert (f"shorter ({k + 1},{k})" in command("info", "-n", n, "-k", k).stdout) == (bare > 0)
    assert rm.code_for(k + 1, k).d == 2
