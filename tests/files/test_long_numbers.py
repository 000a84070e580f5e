# SPDX-License-Identifier: GPL-3.0-or-later
"""A number has a greatest length, so text with no end is refused at once."""
import io
from pathlib import Path

import numpy as np
import pytest
from gnuradio.reedmuller.files.streams import Frame, Source
from gnuradio.reedmuller.files.table import read_table

FRAME = Frame("n", 2, "RM(1,1)")


class Endless(io.RawIOBase):
    """`start`, then `filling` for ever. Reading a few megabytes of it fails the test."""

    def __init__(self, start, filling):
        self.start, self.filling, self.count = start, filling, 0

    def read(self, size):
        self.count += size
        assert self.count < 3_000_000
        data, self.start = self.start[:size], self.start[size:]
        return data.ljust(size, self.filling)


def values_in(text):
    blocks = read_table(Source(io.BytesIO(text.encode()), "text"), FRAME)
    return np.concatenate([block.values for block in blocks]).tolist()


@pytest.mark.parametrize("start, filling, line", [
    (b"", b"7", 1), (b"", b"x", 1), (b"0.", b"0", 1), (b"1.5,-2.5,", b"7", 1),
    (b"1.5\n-2.5\n", b"7", 3), (b"a,b\n1.5,-2.5\n1.5,", b"7", 3), (b'"1.5","', b"7", 1),
])
def test_an_endless_number_is_refused_at_once(start, filling, line):
    with pytest.raises(ValueError, match=f"line {line}: .* at most 1100 characters"):
        list(read_table(Source(Endless(start, filling), "text"), FRAME))


@pytest.mark.parametrize("layout", ["{}\n-1\n", "{},-1\n", "-1 -1\n{} -1\n", "-1;-1;{};-1"])
def test_the_limit_is_exact(layout):
    longest = "0.5".ljust(1100, "0")
    assert values_in(layout.format(longest))[-2:] == [0.5, -1]
    with pytest.raises(ValueError, match="at most 1100 characters"):
        values_in(layout.format(longest + "0"))


def test_the_command_refuses_megabytes_of_digits(refused):
    Path("digits.txt").write_text("7" * 3_000_000)
    assert "too long for a number" in refused("decode -m 1 -r 1 --in digits.txt --out bits.npy")


def test_bits_and_notes_may_be_longer():
    assert values_in("01" * 400_000) == [0, 1] * 400_000
    assert values_in(f"1.5,-2.5,{'note ' * 500}\n" * 3) == [1.5, -2.5] * 3


@pytest.mark.parametrize("delimiter", ",;|\t ")
def test_a_long_row_is_cut_between_numbers(delimiter):
    assert values_in(delimiter.join(["-1.2345678"] * 60_000)) == [-1.2345678] * 60_000
