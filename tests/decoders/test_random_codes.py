# SPDX-License-Identifier: GPL-3.0-or-later
"""Random codes of every kind, crossed with the decoders, back ends, batch sizes and threads.

tools/sanitize runs this under AddressSanitizer, which sees the overruns that change no result.
"""
import subprocess
import sys

import numpy as np
import pytest
from gnuradio import reedmuller as rm

from support import VECTOR_BACKENDS

#: Around the lanes of each back end, where a batch changes from one way of decoding to another.
BATCHES = [1, 2, 3, 7, 9, 17, 33, 65, 130]


def plain(random):
    m = int(random.integers(1, 8))
    order = str(random.choice(rm.message_orders()))
    systematic = order == "paper" and random.random() < 0.5
    return rm.Code(m, int(random.integers(0, m + 1)), systematic, order)


def long_plain(random):
    m = int(random.integers(8, 13))
    return rm.Code(m, int(random.choice([0, 1, m - 1, m])))


def standard(random):
    name = str(random.choice(rm.standard_codes()))
    if random.random() < 0.2:
        return rm.standard_code(name)
    return rm.standard_code(name, int(random.integers(1, 12)),
                            int(random.integers(1, random.choice([17, 100]))))


def layered(random):
    """Punctured, repeated, shortened and scrambled, over a mother of any length."""
    m, count = int(random.integers(1, 11)), int(random.integers(1, random.choice([17, 80])))
    r = int(random.integers(0, min(m, 2) + 1))
    shortened = random.choice(2**m, random.integers(0, 2), replace=False)
    cosets = random.integers(0, 2, (random.integers(0, 3), count))
    rows = rm.Code(m, r).k - len(shortened) + len(cosets)
    return rm.layered_code(
        m, r, positions=random.integers(0, 2**m, count) >> random.integers(0, 2), cosets=cosets,
        shortened=shortened, message_rows=random.permutation(rows)[:random.integers(1, 12)],
        scrambling=random.integers(0, 2, count) if random.random() < 0.5 else "",
        n=int(random.integers(1, 3 * count)) if random.random() < 0.5 else None)


def any_size(random):
    n = int(random.integers(8, random.choice([40, 257])))
    return rm.code_for(n, int(random.integers(1, n)))


def long_layered(random):
    """With more words than can be tried, so that the mother's decoders run."""
    m = int(random.integers(5, 8))
    order = random.permutation(2**m)
    shortened, punctured = random.integers(0, 2**m // 4, 2) * random.integers(0, 2, 2)
    positions = np.resize(order[shortened + punctured:], 2**m + random.integers(-20, 20))
    code = rm.layered_code(
        m, int(random.integers(2, m + 1)), positions=positions, shortened=order[:shortened],
        scrambling=random.integers(0, 2, len(positions)), systematic=bool(random.integers(2)),
        n=int(random.integers(30, 400)))
    if code.k <= 20:
        raise ValueError("too short")
    return code


def much_repeated(random):
    """Longer than any mother, by its length or by its list of positions."""
    m = int(random.integers(2, 7))
    positions = random.integers(0, 2**m, random.choice([2 << m, 4096]))
    return rm.layered_code(m, int(random.integers(1, m)), positions=positions,
                           shortened=[0] * int(random.integers(2)),
                           n=int(random.choice([4096, 4097, 8192, 8193])))


def accepted(make, random):
    """The first of the random draws that is not refused."""
    for _ in range(1000):
        try:
            return make(random)
        except ValueError:
            continue
    raise AssertionError("every draw was refused")


def random_options(code, random):
    options = {"algorithm": str(random.choice(rm.algorithms())),
               "early_stop": bool(random.integers(2)), "positive_bit": int(random.integers(2))}
    if random.random() < 0.5:
        options["fixed_point"] = rm.FixedPoint(int(random.integers(2, 4)),
                                               int(random.integers(1, 6)))
    for name in rm.algorithm_info(options["algorithm"])["options"]:
        options[name] = int(random.integers(1, 3 if name == "iterations" else 20))
    decoder = rm.Decoder(code, **options)
    if decoder.first_order_decodings > 700 or decoder.algorithm == "fht" and code.k > 14:
        raise ValueError("too slow for the reference")
    return options


def check_noiseless_frames(decoder, random):
    """They give their messages at any scale, next to frames that say nothing or too much."""
    code = decoder.code
    bits = random.integers(0, 2, (8, code.k))
    bits[0] = np.arange(code.k) == random.integers(code.k)
    soft = np.where(code.encode(bits) == decoder.positive_bit, 1, -1).astype(np.float32)
    soft *= np.float32([[1], [1e-30], [1e30], [np.inf], [0], [np.nan], [1], [1]])
    soft[6, random.integers(code.n)] = np.nan
    soft[7, random.integers(code.n)] = -np.inf
    found = decoder.decode_detailed(soft)
    np.testing.assert_array_equal(found.bits[:4], bits[:4], repr(decoder))
    np.testing.assert_array_equal(found.bits[4], found.bits[5], repr(decoder))
    np.testing.assert_array_equal(decoder.decode(soft), found.bits, repr(decoder))
    assert np.isfinite(found.soft).all() and np.isfinite(found.false_alarm).all()


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("kind", [plain, standard, layered, any_size, long_layered, much_repeated])
def test_an_algorithm_refuses_a_code_or_decodes_its_noiseless_frames(kind, seed):
    random = np.random.default_rng([seed, len(kind.__name__), 1])
    code = accepted(kind, random)
    for name in (None, *rm.algorithms()):
        words = rm.FixedPoint(int(random.integers(2, 4)), int(random.integers(1, 6)))
        options = {"fixed_point": words if random.integers(2) else None,
                   "positive_bit": int(random.integers(2)),
                   "early_stop": name is None or bool(random.integers(2))}
        try:
            decoder = rm.Decoder(code, name, backend=str(random.choice(VECTOR_BACKENDS)), **options)
        except ValueError as refusal:
            assert name not in (None, "auto"), refusal
            assert "use " in str(refusal) or "leave out" in str(refusal)
            continue
        if decoder.first_order_decodings < 3000 and (decoder.early_stop or code.n < 128):
            check_noiseless_frames(decoder, random)


#: A decoder at each limit that docs/limits.md gives.
AT_THE_LIMITS = {
    "m = 1": lambda: (rm.Code(1, 0), {}),
    "m = 12": lambda: (rm.Code(12, 6), {"members": 2}),
    "m = 12, projected": lambda: (rm.Code(12, 2), {"iterations": 1, "projections": [1, 4095]}),
    "subspaces": lambda: (rm.Code(10, 8), {"algorithm": "cpa", "projections": [0, 6347714]}),
    "m = r = 12": lambda: (rm.Code(12, 12), {}),
    "(8,1)": lambda: (rm.code_for(8, 1), {}),
    "(8,7)": lambda: (rm.code_for(8, 7), {}),
    "(256,2)": lambda: (rm.code_for(256, 2), {"algorithm": "ensemble"}),
    "(256,252)": lambda: (rm.code_for(256, 252), {"members": 16}),
    "n = 65536, exact": lambda: (rm.standard_code("nr", n=65536), {}),
    "n = 65536, on the mother": lambda: (rm.layered_code(6, 3, n=65536), {}),
    "n = 65536, projected": lambda: (rm.layered_code(4, 2, n=65536), {"algorithm": "iupa"}),
    "4096 positions": lambda: (rm.layered_code(12, 1, n=65535), {"algorithm": "recursive"}),
    "k = 20": lambda: (rm.layered_code(6, 2, message_rows=range(20)), {}),
    "iterations": lambda: (rm.Code(5, 3), {"algorithm": "cpa", "iterations": 64,
                                           "early_stop": False}),
    "members": lambda: (rm.Code(4, 2), {"members": 65536, "early_stop": False}),
    "threads": lambda: (rm.Code(4, 2), {"threads": 256}),
    "allocation": lambda: (rm.Code(8, 3), {"architecture": rm.hardware.allocate(8, 2, 64),
                                           "iterations": 1}),
}


@pytest.mark.parametrize("limit", AT_THE_LIMITS)
def test_what_is_at_a_limit_works(limit):
    code, options = AT_THE_LIMITS[limit]()
    random = np.random.default_rng(len(limit))
    # The fastest back end and VOLK condition their frames in different code.
    for backend, words in ((VECTOR_BACKENDS[0], rm.FixedPoint(3, 5)), (VECTOR_BACKENDS[-1], None),
                           (VECTOR_BACKENDS[0], rm.FixedPoint(2, 1))):
        decoder = rm.Decoder(code, backend=backend, fixed_point=words, **options)
        check_noiseless_frames(decoder, random)
    decoder = rm.Decoder(code, **options)
    if decoder.gives_posteriors and code.k < 300:
        llr = np.float32([[np.nan], [0], [-np.inf]]) * (1 - 2.0 * code.encode([0] * code.k))
        assert np.isfinite(decoder.decode_soft(llr).confidence).all()


@pytest.mark.parametrize("gain", [1e-30, 1e30])
@pytest.mark.parametrize("code", [rm.Code(6, 3), rm.code_for(64, 32), rm.code_for(40, 10)], ids=str)
def test_a_gain_at_its_limit_suits_input_of_that_scale(code, gain):
    bits = np.random.default_rng(1).integers(0, 2, (20, code.k))
    decoder = rm.Decoder(code, fixed_point=rm.FixedPoint(3, 2, gain))
    np.testing.assert_array_equal(decoder.decode((2.0 * code.encode(bits) - 1) / gain), bits)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("kind", [plain, long_plain, standard, layered, any_size, long_layered])
def test_every_back_end_decodes_as_the_reference_does(kind, seed):
    random = np.random.default_rng([seed, len(kind.__name__)])
    code = accepted(kind, random)
    options = accepted(lambda random: random_options(code, random), random)
    frames = 9 if kind is long_plain else max(BATCHES)
    symbols = 2.0 * code.encode(random.integers(0, 2, (frames, code.k))) - 1
    # Whole numbers add exactly, so even floating point and its ties must agree.
    soft = np.rint(8 * (symbols + random.normal(0, 0.6, symbols.shape))).astype(np.float32)
    soft *= 2 * options["positive_bit"] - 1
    soft[:, 0] -= 2 * (soft.min(axis=1) >= 0)
    reference = rm.Decoder(code, backend="reference", **options)
    expected = reference.decode_detailed(soft)
    for backend in VECTOR_BACKENDS:
        decoder = rm.Decoder(code, backend=backend, threads=int(random.integers(1, 4)), **options)
        for batch in random.choice(BATCHES, 3):
            found = decoder.decode_detailed(soft[:batch])
            for field in ("bits", "codewords", "valid", "iterations", "false_alarm"):
                np.testing.assert_array_equal(getattr(found, field),
                                              getattr(expected, field)[:batch],
                                              f"{field} of {decoder!r} on {batch} frames")
        # Only a long batch is shared between threads.
        copies = 1 + 2**19 // soft.size // (1 + int(decoder.first_order_decodings) // 8)
        np.testing.assert_array_equal(decoder.decode(np.tile(soft, (copies, 1))),
                                      np.tile(expected.bits, (copies, 1)), repr(decoder))
        if decoder.gives_posteriors and code.k < 300:
            np.testing.assert_allclose(decoder.decode_soft(soft[:5] / 4).confidence,
                                       reference.decode_soft(soft[:5] / 4).confidence, atol=0.05)


def test_a_position_that_repeats_takes_no_room_for_the_others():
    """In a process that may not grow by more than a small part of the gigabytes that it took."""
    program = """
import resource, numpy as np
from gnuradio import reedmuller as rm
code = rm.layered_code(12, 1, positions=[0] * 4084 + [1 << bit for bit in range(12)])
bits = np.random.default_rng(1).integers(0, 2, (70, code.k))
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
for backend in rm.backends()[:-1]:
    assert (rm.Decoder(code, backend=backend).decode(2.0 * code.encode(bits) - 1) == bits).all()
assert resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before < 300_000
"""
    subprocess.run([sys.executable, "-c", program], check=True, timeout=120)
