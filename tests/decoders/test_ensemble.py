# SPDX-License-Identifier: GPL-3.0-or-later
"""The ensemble's pulled members, and the maps that it chooses for a layer."""
import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_frames

from support import VECTOR_BACKENDS

PUNCTURED_LONG = rm.layered_code(9, 3, positions=range(40, 512), shortened=range(8),
                                 systematic=True)


def wrong(decoder, bits, soft):
    return (decoder.decode(soft) != bits).any(axis=1).sum()


@pytest.mark.parametrize("code, ebn0_db, options", [
    (rm.Code(9, 3), 1.5, {}),
    (rm.Code(9, 2), 0.0, {"fixed_point": rm.FixedPoint(2, 1)}),
    (rm.Code(9, 5), 3.3, {"fixed_point": rm.FixedPoint(3, 2)}),
    (rm.Code(9, 4), 2.5, {"members": 75, "early_stop": False}),
    (rm.Code(10, 2), 0.5, {"fixed_point": rm.FixedPoint(4, 4)}),
    (rm.Code(11, 9), 6.0, {"members": 70}),
    (rm.Code(12, 2), 1.0, {"members": 50, "fixed_point": rm.FixedPoint(8, 0)}),
    (PUNCTURED_LONG, 1.5, {}),
    (rm.code_for(250, 200), 3.0, {"fixed_point": rm.FixedPoint(3, 5)}),
    (rm.code_for(128, 48), 2.0, {}),
    (rm.code_for(150, 80), 1.5, {"fixed_point": rm.FixedPoint(3, 2)}),
], ids=str)
def test_later_members_equal_the_reference_in_any_batch(code, ebn0_db, options):
    # On a grid, single precision adds as exactly as the reference's double.
    soft = np.round(noisy_frames(code, ebn0_db, 18)[1] * 16) / 16
    soft[0] = 0
    soft[1, ::7] = np.nan
    soft[2] = np.sign(soft[2])
    options = {"members": 300, **options}
    expected = rm.Decoder(code, "ensemble", backend="reference", **options).decode_detailed(soft)
    assert expected.iterations.max() > 48
    for backend in VECTOR_BACKENDS:
        decoder = rm.Decoder(code, "ensemble", backend=backend, threads=2, **options)
        for frames in (slice(None), slice(3, 4), slice(4, 6)):
            found = decoder.decode_detailed(soft[frames])
            np.testing.assert_array_equal(found.iterations, expected.iterations[frames], backend)
            np.testing.assert_array_equal(found.bits, expected.bits[frames], backend)


@pytest.mark.parametrize("code, ebn0_db", [(rm.Code(9, 4), 2.0), (rm.code_for(160, 80), 1.5)],
                         ids=str)
def test_rounding_does_not_depend_on_the_batch(code, ebn0_db):
    soft = noisy_frames(code, ebn0_db, 60)[1]
    decoder = rm.Decoder(code, "ensemble", members=1000)
    together = decoder.decode_detailed(soft)
    alone = [decoder.decode_detailed(frame[None]) for frame in soft]
    assert [one.iterations[0] for one in alone] == together.iterations.tolist()
    np.testing.assert_array_equal([one.bits[0] for one in alone], together.bits)


@pytest.mark.parametrize("code, ebn0_db, most", [
    (rm.Code(9, 3), 1.0, 6), (rm.Code(9, 4), 1.9, 4), (PUNCTURED_LONG, 1.1, 8)], ids=str)
def test_the_pull_brings_a_long_code_near_its_bound(code, ebn0_db, most):
    """With no pull, 4096 members get over 1% of the plain codes' frames wrong."""
    assert wrong(rm.Decoder(code), *noisy_frames(code, ebn0_db, 1000)) <= most


def test_a_word_is_not_trusted_for_being_the_anchor():
    """Order 2 has many near rivals, at which a climb would then stop too soon."""
    code = rm.Code(10, 2)
    bits, soft = noisy_frames(code, 0.25, 1500)
    found = rm.Decoder(code).decode(soft)
    advantage = ((code.encode(found) - code.encode(bits).astype(float)) * soft).sum(axis=1)
    assert (advantage < 0).sum() <= 0.25 * (advantage > 0).sum()


@pytest.mark.parametrize("known", [np.inf, 1e9])
def test_certain_values_do_not_set_the_strength_of_the_pull(known):
    code = rm.Code(9, 3)
    bits, soft = noisy_frames(code, 0.8, 300)
    soft[:, :12] = known * (2.0 * code.encode(bits)[:, :12] - 1)
    assert wrong(rm.Decoder(code), bits, soft) <= 2


@pytest.mark.parametrize("size, ebn0_db", [((128, 48), 2.5), ((160, 80), 2.5), ((118, 102), 4.0)],
                         ids=str)
def test_chosen_maps_need_fewer_members_than_random_ones(size, ebn0_db):
    code = rm.code_for(*size)
    layer = code.layer
    bits, soft = noisy_frames(code, ebn0_db, 3000)
    chosen = rm.Decoder(code, "ensemble", members=1024).decode_detailed(soft)
    # As frames of the plain mother, the same values get random maps.
    sent = layer["positions"][:code.n]
    embedded = np.zeros((len(soft), 2**layer["m"]), np.float32)
    embedded[:, layer["shortened"]], embedded[:, sent] = -np.inf, soft
    mother = rm.Code(layer["m"], layer["r"])
    random = rm.Decoder(mother, "ensemble", members=1024).decode_detailed(embedded)
    assert chosen.iterations.mean() < 0.75 * random.iterations.mean()
    errors = [(words != code.encode(bits)).any(axis=1).sum()
              for words in (chosen.codewords, random.codewords[:, sent])]
    assert errors[0] <= errors[1] + 3


def test_the_later_maps_are_the_same_on_every_machine():
    found = []
    for code in (rm.Code(9, 2), rm.code_for(118, 102)):
        words = np.arange(4 * code.n).reshape(4, -1) ** 3 % 1009 % 31 - 15
        decoder = rm.Decoder(code, "ensemble", members=8192, fixed_point=rm.FixedPoint(5, 0, 1))
        found.append(decoder.decode_detailed(words).iterations.tolist())
    assert found == [[1792, 1184, 1792, 1280], [384, 1568, 2375, 403]]
