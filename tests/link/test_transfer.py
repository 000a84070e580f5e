# SPDX-License-Identifier: GPL-3.0-or-later
"""The transfer layer alone, with no samples."""
import hashlib
import io
import itertools
import os
import pickle
import tracemalloc

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.link.transfer import (Packet, erasure, holds_data, is_manifest,
                                               packets_or_pauses)
from gnuradio.reedmuller.link.transfer.format import LIVE_FORM, Address, address_of


def file_of(size, seed=1):
    return np.random.default_rng(seed).bytes(size)


def packets_of(data, repair=0, **options):
    return list(rm.link.file_packets(data, repair=repair, **options))


def piped(data, **options):
    ours, theirs = os.pipe()
    os.write(theirs, data)
    os.close(theirs)
    with open(ours, "rb") as pipe:
        return packets_of(pipe, **options)


def receive(packets, **options):
    output = io.BytesIO()
    file = rm.link.Reassembly(output, **options)
    for packet in packets:
        file.add(packet)
    file.finish()
    return file, output.getvalue()


def arrives(data, packets):
    file, copy = receive(packets)
    return file.complete and copy == data


def with_tag_of(model, packets):
    """The packets as they would be if their transfer's tag clashed with another's."""
    tag = address_of(model[0]).tag
    return [address_of(packet)._replace(tag=tag).packet(packet.payload) for packet in packets]


def test_the_format_is_as_the_manual_says():
    data, manifest, again = packets_of(b"hello")
    fields = b"\3" + (5).to_bytes(5, "big") + b"\x40\x20\0\0\0\1"
    fields += hashlib.sha256(b"hello").digest()[:12]
    assert (data.payload, manifest.payload, again) == (b"hello", fields, manifest)
    address = int.from_bytes(hashlib.sha256(fields).digest()[:4], "big") % 2**19 << 7
    assert data[1:] == (1 << 23 | address % 2**19, address >> 19, True)
    assert manifest.sequence == data.sequence + (1 << 19) + 1
    assert pickle.loads(pickle.dumps(data)) == data
    assert receive([data, manifest])[0].transfer.version == 3


@pytest.mark.parametrize("count, repair", [(1, 1), (10, 1), (127, 1), (200, 0.275)])
def test_a_short_files_repair_packets_complete_a_reed_solomon_word(count, repair):
    values = [packet.payload[0] for packet in packets_of(file_of(count), payload_bytes=1,
                                                         repair=repair) if not is_manifest(packet)]
    word = values[:count] + [0] * (255 - len(values)) + values[count:]

    def doubled(x):
        return x << 1 ^ 0x11d * (x >> 7)

    # The manual's rule: as a polynomial, it is 0 at 2, 4, 8 and so on in the field.
    for power in range(1, len(values) - count + 1):
        total = 0
        for byte in word:
            for _ in range(power):
                total = doubled(total)
            total ^= byte
        assert total == 0
    assert any(values[count:])


@pytest.mark.parametrize("count", [*range(1, 41), 64, 126, 127, 128, 199, 200])
def test_each_repair_packet_of_a_short_file_stands_in_for_any_loss(count):
    data, random = file_of(3 * count - 1), np.random.default_rng(count)
    packets = packets_of(data, payload_bytes=3, repair=0.2)
    repairs = sum(not holds_data(packet) and not is_manifest(packet) for packet in packets)
    assert repairs == -(-count // 5)
    of_data = [index for index, packet in enumerate(packets) if holds_data(packet)]
    for among in (of_data, len(packets)) * 3:
        lost = set(random.choice(among, repairs, replace=False))
        assert arrives(data, [packet for index, packet in enumerate(packets) if index not in lost])
    one_more = random.choice(of_data, min(count, repairs + 1), replace=False)
    file, _ = receive(packet for index, packet in enumerate(packets) if index not in one_more)
    assert file.complete == (count == 1)


@pytest.mark.parametrize("count, repair", [(200, 0.5), (128, 1), (201, 0.2)])
def test_more_repair_than_a_reed_solomon_word_holds_is_still_sent(count, repair):
    data = file_of(count)
    packets = packets_of(data, payload_bytes=1, repair=repair)
    lost = int(count * repair) - 12
    assert arrives(data, [packet for packet in packets
                          if not (holds_data(packet) and address_of(packet).number < lost)])


def test_a_file_gets_a_fifth_of_repair_and_a_live_pipe_none():
    data = file_of(3200)
    assert packets_of(data, repair=None) == packets_of(data, repair=0.2) != packets_of(data)
    assert all(holds_data(packet) or is_manifest(packet) for packet in piped(data, repair=None))
    assert piped(data, repair=None, repeat=2) == packets_of(data, repair=0.2, repeat=2)


def test_repair_packets_complete_a_codeword_of_rm_11_5():
    packets = packets_of(file_of(1024), payload_bytes=1, repair=1)
    values = [packet.payload[0] for packet in packets if len(packet.payload) == 1]
    # The manual's rule: a point joins the information set if it is independent of those before it.
    code = rm.Code(11, 5)
    columns = code.encode(np.eye(code.k, dtype=np.uint8)).reshape(code.k, code.n).T
    basis, information, others = {}, [], []
    for point in sorted(range(2048), key=lambda x: hashlib.sha256(x.to_bytes(2, "big")).digest()):
        vector = int.from_bytes(np.packbits(columns[point]).tobytes(), "big")
        while vector.bit_length() in basis:
            vector ^= basis[vector.bit_length()]
        (information if vector else others).append(point)
        if vector:
            basis[vector.bit_length()] = vector
    word = np.zeros(2048, np.uint8)
    word[information + others] = values
    # RM(11,5) is its own dual, so its generator checks it.
    assert word.any() and not any(np.bitwise_xor.reduce(word[row == 1]) for row in columns.T)


@pytest.mark.parametrize("size, payload", [(0, 32), (1, 32), (32, 32), (33, 32), (126, 1), (127, 1),
                                           (5000, 2047), (2050, 2), (4099, 2)])
def test_any_size_arrives_with_its_ends_lost(size, payload):
    data = file_of(size)
    assert arrives(data, packets_of(data, payload_bytes=payload))
    assert arrives(data, piped(data, payload_bytes=payload))
    packets = piped(data, payload_bytes=payload, repair=1)
    last = max(index for index, packet in enumerate(packets) if holds_data(packet))
    del packets[last]
    assert arrives(data, packets[1:] if last > 3 else packets)


@pytest.mark.parametrize("lost", [
    lambda count: np.random.default_rng(2).random(count) < 0.1,
    lambda count: np.arange(count) % 10 == 0,
    lambda count: np.arange(count) < 0.15 * count,
    lambda count: np.arange(count) > 0.85 * count,
    lambda count: np.arange(count) % (count // 3) < count // 25,
], ids=["scattered", "every tenth", "the start", "the end", "three outages"])
def test_a_fifth_of_repair_bridges_loss_in_one_pass(lost):
    data = file_of(40000)
    packets = packets_of(data, payload_bytes=4, repair=0.2)
    assert len(packets) < 1.21 * 10000
    assert arrives(data, itertools.compress(packets, ~lost(len(packets))))


def test_the_erasure_code_needs_few_packets_to_spare():
    """A random code needs 1.6 on average."""
    data, random, spare = file_of(1024), np.random.default_rng(1), []
    packets = [packet for packet in packets_of(data, payload_bytes=1, repair=0.2)
               if len(packet.payload) == 1]
    for _ in range(20):
        lost = random.choice(1024, 100, replace=False)
        known = [None if index in lost else packets[index].payload for index in range(1024)]
        repairs = enumerate(packet.payload for packet in packets[1024:])
        assert erasure.recover(known, repairs, 1) == {i: data[i:i + 1] for i in lost}
        spare.append(next(repairs)[0] - 101)
    assert np.mean(spare) < 2.5


def test_too_much_loss_leaves_the_rest_in_place():
    data = file_of(3210)
    packets = [packet for packet in packets_of(data, repair=0.1)
               if not (holds_data(packet) and address_of(packet).number >= 70)]
    file, copy = receive(packets)
    assert (file.complete, file.lost, copy) == (False, 31, data[:2240] + bytes(970))


def test_each_pass_has_repair_packets_of_its_own():
    data = file_of(3200)
    packets = packets_of(data, repair=0.2, repeat=3)
    assert arrives(data, [packet for packet in packets
                          if not (holds_data(packet) and address_of(packet).number < 45)])


def test_a_reassembly_can_be_pickled_part_way():
    packets, file = packets_of(list(range(200)) * 16, repair=0.3), rm.link.Reassembly(None)
    for packet in packets[5:60]:
        file.add(packet)
    twin = pickle.loads(pickle.dumps(file))
    for packet in packets[60:]:
        twin.add(packet)
    assert (twin.complete, file.complete) == (True, False)


def test_without_its_manifest_a_file_is_not_complete():
    data = file_of(320)
    file, copy = receive(packets_of(data)[:-2])
    assert (file.complete, copy) == (False, data)


def test_strays_block_nothing():
    data = file_of(3200)
    strays = [packets_of(file_of(3200, seed))[seed % 102] for seed in range(2, 206)]
    strays[0] = Packet(b"a whole file in format 1", 0, 0, True)
    mixed = [packet for three in zip(strays[::2], strays[1::2], packets_of(data))
             for packet in three]
    for rewrite in (True, False):
        file, copy = receive(mixed, rewrite=rewrite)
        assert (file.complete, file.foreign, copy) == (True, 204, data)


def test_where_tags_clash_the_later_packets_count_and_the_hash_tells():
    data = file_of(3200)
    ours = packets_of(data, repair=0.3)
    theirs = with_tag_of(ours, packets_of(file_of(3200, 2), repair=0.3))
    plain = [packet for packet in ours if holds_data(packet)] + ours[-2:]
    assert arrives(data, theirs[:60] + plain)
    assert arrives(data, theirs[40:41] + plain)
    assert arrives(data, plain[:70] + theirs[40:41] + plain[70:] + plain)
    assert arrives(data, plain[:70] + theirs[-1:] + plain[70:])

    file, _ = receive(plain[:40] + theirs[41:42] + plain[41:])
    assert (file.complete, file.lost) == (False, 0)
    assert "hash does not match" in file.transfer.problem


def test_a_pipe_is_written_as_it_comes():
    data, output = file_of(320), io.BytesIO()
    packets, file = piped(data), rm.link.Reassembly(output, rewrite=False)
    for packet in packets[:3] + packets[4:6]:
        file.add(packet)
    assert output.getvalue() == data[:96] + bytes(32) + data[128:192]


def typed(lines):
    """The packets of a pipe that gets each line once the one before has made it wait."""
    ours, theirs = os.pipe()
    waiting, waits, packets = list(lines), itertools.count(1), []
    with open(ours, "rb", 0) as pipe:
        for packet in packets_or_pauses(pipe, 32, None, 1):
            if packet:
                packets.append(packet)
            elif next(waits) % 3 == 0 and waiting:
                os.write(theirs, waiting.pop(0))
                if not waiting:
                    os.close(theirs)
    return packets


@pytest.mark.parametrize("closed", [False, True])
def test_a_live_output_goes_on_when_the_sender_starts_again(closed):
    output = io.BytesIO()
    file = rm.link.Reassembly(output, rewrite=False)
    first = typed([b"one\n", b"two\n"])
    strangers = [*rm.link.pattern_packets(3, 8), *packets_of(b"another file")]
    for packets, expected in ((first if closed else first[:-2], b"one\ntwo\n"),
                              (typed([b"three\n"]), b"three\n"),
                              (packets_of(b"a file\n", repeat=2), b"a file\n"),
                              (strangers, b""), (typed([b"four\n"]), b"four\n")):
        before = output.getvalue()
        for packet in packets:
            file.add(packet)
        assert output.getvalue() == before + expected
    file.finish()
    assert (file.complete, file.foreign, file.size) == (closed, len(strangers), output.tell())


def test_each_typed_line_is_sent_and_written_without_the_next():
    lines = [b"CQ\n", b"x" * 32, b"y" * 40, b"73\n"]
    packets, output = typed(lines), io.BytesIO()
    assert [len(packet.payload) for packet in packets[:-2]] == [3, 32, 32, 8, 3]
    file = rm.link.Reassembly(output, rewrite=False)
    for count, packet in enumerate(packets[:-2], 1):
        file.add(packet)
        assert output.getvalue() == b"".join(sent.payload for sent in packets[:count])
    assert arrives(b"".join(lines), packets)


@pytest.mark.parametrize("lost", range(3))
def test_a_lost_line_is_named_and_holds_up_no_other(lost):
    lines = [b"one\n", b"two\n", b"three\n"]
    packets, output = typed(lines), io.BytesIO()
    del packets[lost], lines[lost]
    file = rm.link.Reassembly(output, rewrite=False)
    for packet in packets[:2]:
        file.add(packet)
    assert output.getvalue().replace(b"\0", b"") == b"".join(lines)
    file, copy = receive(packets)
    assert (file.complete, [(gap.first, gap.last) for gap in file.gaps]) == (False, [(lost, lost)])
    assert copy.replace(b"\0", b"") == b"".join(lines)


def test_a_pipes_index_wraps():
    file = rm.link.Reassembly(None)
    for index in (2**17, 2**18 - 1, 2**18, 2**18 + 2):
        file.add(Address(LIVE_FORM, 5, False, index).packet(b"x"))
    file.finish()
    assert (file.placed, file.gaps[-1].first) == (4, 2**18 + 1)


def test_format_1_may_pass_the_mark_of_format_2():
    numbers = range(2**23 - 20, 2**23 + 1)
    file, _ = receive(Packet(b"x", number, 3, number == numbers[-1]) for number in numbers)
    assert (file.placed, file.foreign, file.transfer.ended) == (21, 0, True)


def test_a_later_format_is_named():
    *data, manifest, _ = packets_of(b"hello")
    file, _ = receive([*data, manifest._replace(payload=b"\4" + manifest.payload[1:])])
    assert not file.complete and "transfer format 4" in file.transfer.problem


@pytest.mark.parametrize("rewrite", [True, False])
def test_no_packet_costs_much_more_than_it_holds(rewrite):
    huge = b"\2" + bytes([255] * 5) + b"\0\1" + bytes(16)
    for packets in ([Packet(bytes(2047), 2**24 - back, 0, False) for back in (3, 2)],
                    [Address(6, 0, True, 0).packet(huge),
                     *(Address(6, 0, extra, 2**24 - 1).packet(b"x") for extra in (False, True))]):
        tracemalloc.start()
        file, copy = receive(packets, rewrite=rewrite)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert len(copy) < 5000 and peak < 1e5 and file.left_out and not file.complete


def test_a_file_that_changes_is_not_passed_off_as_sent():
    file = io.BytesIO(file_of(100))
    packets = rm.link.file_packets(file)
    file.getbuffer()[50] ^= 1
    with pytest.raises(ValueError, match="changed while"):
        list(packets)
