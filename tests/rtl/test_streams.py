# SPDX-License-Identifier: GPL-3.0-or-later
"""The AXI4-Stream wrappers, driven as a DMA engine drives them."""
import zlib
from pathlib import Path

import numpy as np
import pytest
from flowgraphs import symbols
from gnuradio import reedmuller as rm
from rtl_chips import ensemble, needs, run, small_iupa

from support import split_mix

pytestmark = needs("iverilog")
DRIVER = Path(__file__).parent / "stream_driver.v"
#: What the lanes without tkeep hold, which must not count.
LITTER = b"\x81"


def beats_of(packet, width):
    """A packet's (tdata, tkeep, tlast), with null bytes at the end of the last beat."""
    parts = [packet[start:start + width] for start in range(0, len(packet), width)]
    return [(part.ljust(width, LITTER), 2**len(part) - 1, index == len(parts) - 1)
            for index, part in enumerate(parts)]


def stream(folder, module, beats, out_bytes, **parameters):
    """The packets that come out of a wrapper, as the bytes that have tkeep."""
    width = len(beats[0][0])
    (folder / "in.mem").write_text("".join(
        f"{(last << width | keep) << 8 * width | int.from_bytes(data, 'little'):x}\n"
        for data, keep, last in beats))
    parameters.update({"IN_BYTES" if "encoder" in module else "WORDS_PER_BEAT": width,
                       "OUT_BYTES": out_bytes})
    settings = ", ".join(f".{name}({value})" for name, value in parameters.items())
    sizes = {"IN_BYTES": width, "OUT_BYTES": out_bytes, "BEATS": len(beats), "QUIET_CYCLES": 200}
    assert run(folder, "iverilog", "-g2005", "-s", "stream_driver", "-o", "run",
               f"-DWRAPPER={module} #({settings})",
               *(f"-Pstream_driver.{name}={size}" for name, size in sizes.items()),
               DRIVER, *folder.glob("*.v"), *folder.glob("encoder/*.v")) == (0, "")
    packets, packet = [], b""
    for last, keep, data in map(str.split, run(folder, "vvp", "-n", "run")[1].splitlines()):
        assert keep in ("0" * out_bytes, "1" * out_bytes)
        packet += bytes.fromhex(data)[::-1][:keep.count("1")]
        if last == "1":
            packets, packet = [*packets, packet], b""
    assert packet == b""
    return packets


def packed(frames, width):
    """Each row of bits in whole beats, bit 0 lowest."""
    padded = np.pad(frames, [(0, 0), (0, -frames.shape[1] % (8 * width))])
    return np.packbits(padded, bitorder="little").tobytes()


def unpacked(packet, bits, width):
    frames = np.unpackbits(np.frombuffer(packet, np.uint8), bitorder="little")
    return frames.reshape(-1, bits + -bits % (8 * width))[:, :bits]


def body_layout(code, frame):
    """Each codeword's places in a frame, and their scrambling, by docs/formats.md."""
    start = 256  # The sync word and the header, for RM(6,3).
    count = (len(frame) - start) // code.n
    places = np.empty((count, code.n), int)
    for turn, draw in enumerate(split_mix(891, code.n)):
        order = np.roll(np.arange(count), -((int(draw) >> 48) * count // 65536))
        places[order, turn * (turn + 1) // 2 % code.n] = start + turn * count + np.arange(count)
    scrambler = np.unpackbits(split_mix(890, len(frame) // 64).astype("<u8").view(np.uint8),
                              bitorder="little")
    return places, scrambler[places]


def test_the_framers_packets_come_back_through_the_encoder_noise_and_the_decoder(tmp_path):
    chip, random = rm.preset("ensemble-6-3", gain=1 / 16), np.random.default_rng(1)
    code = chip.code
    rm.rtl.write_rtl(chip, tmp_path, name="link")
    payloads = [random.bytes(size) for size in (0, 1, 17, 32, 61)]
    frames = [rm.Framer(code).frame(payload) for payload in payloads]
    layouts = [body_layout(code, frame) for frame in frames]

    # The framer's messages go to the Verilog, whose codewords take the place of the framer's own.
    beats = []
    for frame, (places, scrambling) in zip(frames, layouts):
        beats += beats_of(packed(chip.decode(symbols(frame[places] ^ scrambling) * 32), 8), 8)
    encoded = stream(tmp_path, "link_rm_encoder_axis", beats, 4)
    for frame, (places, scrambling), packet in zip(frames, layouts, encoded, strict=True):
        frame[places] = unpacked(packet, code.n, 4) ^ scrambling

    # As Float To Char gives GNU Radio's soft values, with a scale of 32.
    noisy = [np.clip(np.rint(32 * random.normal(symbols(frame), 0.45)), -127, 127)
             for frame in frames]
    assert sum(((soft > 0) != frame)[256:].sum() for soft, frame in zip(noisy, frames)) > 10
    deframer = rm.Deframer(chip)
    packets = deframer.push(np.concatenate(noisy)) + deframer.flush()
    assert [packet.payload for packet in packets] == payloads

    beats = []
    for soft, (places, scrambling) in zip(noisy, layouts):
        beats += beats_of((soft[places] * -symbols(scrambling)).astype(np.int8).tobytes(), 8)
    decoded = stream(tmp_path, "link_rm_decoder_dma", beats, 8)
    for payload, packet in zip(payloads, decoded, strict=True):
        body = payload + zlib.crc32(len(payload).to_bytes(2, "big") + payload).to_bytes(4, "big")
        assert np.packbits(unpacked(packet, code.k, 8)).tobytes()[:len(body)] == body


@pytest.mark.parametrize("code, in_bytes, out_bytes", [
    (rm.Code(4, 1), 4, 4), (rm.Code(5, 3, systematic=True), 1, 3),
    (rm.Code(7, 3, order="sionna"), 4, 16)])
def test_the_encoder_gives_the_softwares_codewords(tmp_path, code, in_bytes, out_bytes):
    rm.rtl.write_rtl(ensemble(code), tmp_path)
    messages = np.random.default_rng(1).integers(0, 2, (50, code.k), dtype=np.uint8)
    beats = beats_of(packed(messages, in_bytes), in_bytes)
    assert stream(tmp_path, "rm_encoder_axis", beats, out_bytes) == [
        packed(code.encode(messages), out_bytes)]


@pytest.mark.parametrize("systematic", [False, True])
def test_the_default_sign_is_gnu_radios_and_the_other_flips_bits(tmp_path, systematic):
    code = rm.Code(4, 2, systematic=systematic)
    rm.rtl.write_rtl(ensemble(code), tmp_path)
    messages = np.random.default_rng(1).integers(0, 2, (5, code.k), dtype=np.uint8)
    beats = beats_of((8 * symbols(code.encode(messages))).astype(np.int8).tobytes(), 8)
    flipped = messages ^ (systematic | (np.arange(code.k) == 0))
    assert stream(tmp_path, "rm_decoder_dma", beats, 4) == [packed(messages, 4)]
    assert stream(tmp_path, "rm_decoder_dma", beats, 4, POSITIVE_BIT=0) == [packed(flipped, 4)]


@pytest.mark.parametrize("positive_bit, shift", [(0, 0), (1, 0), (0, 1), (1, 3), (1, 7)])
def test_every_byte_becomes_the_word_that_the_software_makes(tmp_path, positive_bit, shift):
    rm.rtl.write_rtl(small_iupa(), tmp_path)
    (tmp_path / "all.v").write_text(f"""
        module all; reg [7:0] value; wire signed [4:0] word; integer i;
        rm_byte_words #(1, 5, {positive_bit}, {shift}) scale (value, word);
        initial for (i = -128; i < 128; i = i + 1) begin value = i; #1 $display("%0d", word); end
        endmodule""")
    assert run(tmp_path, "iverilog", "-s", "all", "-o", "run", *tmp_path.glob("*.v")) == (0, "")
    software = rm.Decoder(rm.Code(8, 1), fixed_point=rm.FixedPoint(3, 2, gain=2.0**-(2 + shift)),
                          positive_bit=positive_bit)
    assert list(map(int, run(tmp_path, "vvp", "run")[1].split())) == software.quantise(
        np.arange(-128.0, 128)).tolist()


@pytest.mark.parametrize("positive_bit, gain, shift", [
    (1, None, 0), (1, 2, 0), (0, 1 / 4, 0), (1, 1 / 32, 3), (0, 1 / 512, 7), (1, 0.1, 0)])
def test_the_wrappers_sign_and_shift_are_the_decoders(tmp_path, positive_bit, gain, shift):
    chip = ensemble(rm.Code(4, 2), positive_bit=positive_bit)
    chip.set_gain(gain)
    rm.rtl.write_rtl(chip, tmp_path)
    soft = np.random.default_rng(1).integers(-128, 128, (20, 16), dtype=np.int8)
    chip.set_gain(2.0**-(2 + shift))
    assert stream(tmp_path, "rm_decoder_dma", beats_of(soft.tobytes(), 8), 8) == [
        packed(chip.decode(soft.astype(float)), 8)]


@pytest.mark.parametrize("width, out_bytes", [(4, 1), (16, 4)])
def test_a_short_packet_ends_in_erasures_whatever_its_null_bytes_hold(tmp_path, width, out_bytes):
    chip, random = ensemble(rm.Code(4, 2), positive_bit=0), np.random.default_rng(1)
    rm.rtl.write_rtl(chip, tmp_path)
    packets = [random.integers(-15, 16, size, dtype=np.int8) for size in range(1, 40)]
    beats = [beat for words in packets for beat in beats_of(words.tobytes(), width)]
    decisions = [chip.decode_words(np.pad(words, (0, -len(words) % 16)).reshape(-1, 16)) < 0
                 for words in packets]
    assert stream(tmp_path, "rm_decoder_dma", beats, out_bytes) == [
        packed(rm.Decoder(chip.code).decode(2.0 * codewords - 1), out_bytes)
        for codewords in decisions]


def test_a_null_beat_takes_no_place_but_keeps_its_tlast(tmp_path):
    code = rm.Code(4, 2)
    rm.rtl.write_rtl(ensemble(code), tmp_path)
    messages = np.random.default_rng(1).integers(0, 2, (3, code.k), dtype=np.uint8)
    words = (18 * code.encode(messages).astype(np.int8) - 9).tobytes()
    null, null_last = (LITTER * 8, 0, False), (LITTER * 8, 0, True)
    beats = [beat for data, keep, _ in beats_of(words, 8) for beat in (null, (data, keep, False))]
    assert stream(tmp_path, "rm_decoder_dma", [*beats, null_last, null_last], 1) == [
        packed(messages, 1), b""]
