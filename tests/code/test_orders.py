# SPDX-License-Identifier: GPL-3.0-or-later
"""Other tools' messages come back as they were. data/ holds words that those tools made."""
import copy
import pickle
from pathlib import Path

import numpy as np
import pytest
from gnuradio import reedmuller as rm

each_tool = pytest.mark.parametrize("order", rm.message_orders()[1:])


def words_of(order):
    for line in (Path(__file__).parent / "data" / f"{order}.txt").read_text().splitlines():
        if not line.startswith("#"):
            m, r, message, word = line.split()
            yield rm.Code(int(m), int(r), order=order), [*map(int, message)], [*map(int, word)]


@each_tool
def test_messages_encode_to_the_tools_own_words(order):
    words = list(words_of(order))
    assert len(words) >= 32
    for code, message, word in words:
        assert code.encode(message).tolist() == word


@each_tool
@pytest.mark.parametrize("backend", rm.backends())
def test_the_tools_words_decode_to_their_messages_through_an_error(order, backend):
    for code, message, word in words_of(order):
        soft = 2.0 * np.array(word) - 1
        soft[1] *= -1 if code.d > 2 else 1
        for algorithm in ("reed", "ensemble", "iupa")[:2 if code.m > 6 else 3]:
            assert rm.Decoder(code, algorithm, backend=backend).decode(soft).tolist() == message


@each_tool
def test_every_code_keeps_its_codewords_and_round_trips(order):
    random = np.random.default_rng(1)
    for m in range(1, 13):
        for r in range(m + 1):
            code = rm.Code(m, r, order=order)
            bits = random.integers(0, 2, (3, code.k))
            words = code.encode(bits)
            assert rm.Code(m, r).is_codeword(words).all()
            np.testing.assert_array_equal(rm.Decoder(code, "recursive").decode(2.0 * words - 1),
                                          bits)


@each_tool
def test_the_order_is_part_of_a_codes_value(order):
    code = rm.Code(6, 3, order=order)
    assert pickle.loads(pickle.dumps(code)) == copy.copy(code) == code != rm.Code(6, 3)
    assert len({code, rm.Code(6, 3, False, order), rm.Code(6, 3, order="paper")}) == 2
    assert repr(code) == f"Code(m=6, r=3, systematic=False, order='{order}')"
    assert code.full_name == f"RM(6,3) in {order} order"
    assert pickle.loads(pickle.dumps(rm.Decoder(code))).code.order == order


@pytest.mark.parametrize("arguments, message", [
    ({"order": "matlab"}, "unknown order 'matlab'.*paper, octave, komm, sionna"),
    ({"order": "komm", "systematic": True}, "leave out systematic or the order"),
])
def test_bad_orders_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        rm.Code(6, 3, **arguments)
