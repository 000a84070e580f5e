# SPDX-License-Identifier: GPL-3.0-or-later
"""--order, and the files that record it."""
import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.files import arrays, container

DATA = Path(__file__).parent / "data"
HELLO = b"Reed-Muller\n"


@pytest.mark.parametrize("order", rm.message_orders())
def test_bits_are_encoded_and_decoded_in_the_order(run, decoded, order):
    bits = np.random.default_rng(1).integers(0, 2, (9, 11))
    np.save("bits.npy", bits)
    run(f"encode -m 4 -r 2 --order {order} --in bits.npy --out words.npy")
    np.testing.assert_array_equal(np.load("words.npy"), rm.Code(4, 2, order=order).encode(bits))
    assert decoded("words.npy", f"-m 4 -r 2 --order {order}") == bits.tolist()


@pytest.mark.parametrize("order", rm.message_orders())
def test_a_container_keeps_its_order_and_is_of_the_newest_version(run, order):
    Path("hello").write_bytes(HELLO)
    run(f"encode -m 4 -r 2 --order {order} --in hello --out hello.rm")
    assert container.decoded_fields(Path("hello.rm").read_bytes())[:5] == b"GRRM\3"
    report = json.loads(run("decode --in hello.rm --out back --json").out)
    assert (report["order"], Path("back").read_bytes()) == (order, HELLO)


def test_a_header_with_no_order_or_an_unknown_one_is_refused(refused):
    start = (DATA / "version2-komm.rm").read_bytes()[:container.HEADER_BYTES]
    Path("cut.rm").write_bytes(start)
    assert "cut short" in refused("decode --in cut.rm --out back")
    unknown = np.packbits(container.HEADER_CODE.encode(arrays.unpack(b"\x09"))).tobytes()
    Path("new.rm").write_bytes(start + unknown)
    assert "needs a newer" in refused("decode --in new.rm --out back")


def test_a_whole_file_in_another_order_is_not_passed_off(run, refused):
    Path("hello").write_bytes(HELLO)
    run("encode -m 4 -r 2 --order sionna --in hello --out hello.f32")
    assert "--order" in refused("decode -m 4 -r 2 --in hello.f32 --out back.pdf", 1)
