# SPDX-License-Identifier: GPL-3.0-or-later
import io
import itertools

from gnuradio.reedmuller.link.transfer import Packet, Reassembly

PAYLOADS = [b"aa", b"bb", b"cc", b"d"]


def reassemble(order, **options):
    output = io.BytesIO()
    file = Reassembly(output, **options)
    for item in order:
        sequence, stream = item if isinstance(item, tuple) else (item, 0)
        file.add(Packet(PAYLOADS[sequence], sequence, stream, last=sequence == 3))
    file.finish()
    return file, output.getvalue()


def test_in_every_order_it_is_complete_only_with_every_packet():
    for length in range(6):
        for order in itertools.product(range(4), repeat=length):
            file, data = reassemble(order)
            assert file.complete == (len(set(order)) == 4), order
            missing = [i for i in range(max(order, default=0)) if i not in order]
            assert [i for gap in file.gaps for i in range(gap.first, gap.last + 1)] == missing
            assert (file.lost, file.foreign) == (len(missing), 0)
            if set(order) - {3}:
                assert data == b"".join(PAYLOADS[i] if i in order else b"\0\0"
                                        for i in range(max(order) + 1)), order


def test_a_pipe_cannot_take_a_late_packet():
    file, data = reassemble([0, 2, 3, 1], rewrite=False)
    assert (file.complete, data) == (False, b"aa\0\0ccd")


def test_another_stream_fills_no_gap():
    file, data = reassemble([0, (1, 5), 2, 3])
    assert (file.complete, file.foreign, data) == (False, 1, b"aa\0\0ccd")
