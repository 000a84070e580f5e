# SPDX-License-Identifier: GPL-3.0-or-later
"""Raw and .npy files, and what their numbers mean."""
import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_frames
from gnuradio.reedmuller.files.streams import BLOCK_VALUES

CODE = rm.Code(4, 2)
BITS, SOFT = noisy_frames(CODE, 3.0, 12)
SOFT = np.round(20 * SOFT)
WORDS = CODE.encode(BITS)
EXPECTED = rm.Decoder(CODE).decode(SOFT).tolist()
DECODE = "decode -m 4 -r 2 --out bits.npy --in "
#: More frames than a block holds.
MANY = BLOCK_VALUES // 16 + 5


@pytest.mark.parametrize("dtype", ["f2", "<f4", ">f4", ">f8", "g", "i1", ">i2", "<i4", ">i8",
                                   "c8", ">c16", "U8", "S8"])
@pytest.mark.parametrize("order", "CF")
def test_npy_types(decoded, dtype, order):
    np.save("soft.npy", SOFT.astype(dtype, order=order))
    assert decoded("soft.npy") == EXPECTED


@pytest.mark.parametrize("shape", [(192,), (192, 1), (1, 192), (3, 4, 16), (12, 16, 1)])
@pytest.mark.parametrize("order", "CF")
def test_npy_shapes(decoded, shape, order):
    np.save("soft.npy", SOFT.reshape(shape).copy(order))
    assert decoded("soft.npy") == EXPECTED


def test_npy_opens_where_numpy_has_no_header_limit(decoded, monkeypatch):
    np.save("soft.npy", SOFT)
    expected, parse = decoded("soft.npy"), np.lib.format.read_array_header_2_0
    # NumPy 1.21's signature.
    monkeypatch.setattr(np.lib.format, "read_array_header_2_0", lambda fp: parse(fp))
    assert decoded("soft.npy") == expected


@pytest.mark.filterwarnings("error")
def test_zeros_and_ones_that_are_called_soft_cause_no_warning(decoded):
    np.save("erased.npy", [0] + [1] * 15)
    assert decoded("erased.npy", "-m 4 -r 2 --values soft") == [[1] + [0] * 10]


@pytest.mark.parametrize("version", [(1, 0), (2, 0), (3, 0)])
def test_npy_versions_and_records_under_any_name(decoded, version):
    with open("SOFT.F32", "wb") as file:
        np.lib.format.write_array(file, np.rec.fromarrays(SOFT.T), version)
    assert decoded("SOFT.F32") == EXPECTED


@pytest.mark.parametrize("order", "CF")
def test_frames_keep_their_order_across_blocks(decoded, order):
    code = rm.Code(4, 1)
    bits, soft = noisy_frames(code, 30.0, MANY)
    np.save("soft.npy", soft.copy(order))
    assert decoded("soft.npy", "-m 4 -r 1") == bits.tolist()


@pytest.mark.parametrize("array, cause", [
    (SOFT.T, "transpose it"),
    (SOFT.reshape(6, 32), "its shape is (6, 32)"),
    (SOFT.ravel()[:-1], "element [190]: the last frame ends after 15"),
    (SOFT[:0], "holds no values"),
    (SOFT + 1j, "element [0, 0]: a complex value"),
    (SOFT.astype(object), "pickled objects"),
    (SOFT.astype("i8").astype("M8[s]"), "not numbers"),
    (np.full(16, "x"), "not numbers"),
    (np.arange(16, dtype="u1"), "element [2]: 2 is not a bit; soft values need a signed type"),
], ids=range(9))
def test_npy_contents_refused(refused, array, cause):
    np.save("soft.npy", array)
    assert cause in refused(DECODE + "soft.npy")


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("change, cause", [
    (lambda data: data[:-64], "cut short"),
    (lambda data: data[:40], "header is damaged or cut short"),
    (lambda data: data + data, "more follows the array"),
    (lambda data: data[:6] + b"\x09" + data[7:], "version 9"),
    (lambda data: data[1:], "not a .npy file"),
])
def test_damaged_npy_refused(refused, change, cause, order):
    np.save("soft.npy", SOFT.copy(order))
    Path("soft.npy").write_bytes(change(Path("soft.npy").read_bytes()))
    assert cause in refused(DECODE + "soft.npy")


@pytest.mark.parametrize("name, source, size, values", [
    ("soft.f32", blocks.vector_source_f, 4, SOFT),
    ("SOFT.I8", blocks.vector_source_b, 1, SOFT.astype("i1").view("u1")),
])
def test_what_a_file_sink_wrote(decoded, name, source, size, values):
    graph, sink = gr.top_block(), blocks.file_sink(size, name)
    sink.set_unbuffered(True)
    graph.connect(source(values.ravel().tolist()), sink)
    graph.run()
    assert decoded(name) == EXPECTED


def test_raw_faults(refused, decoded):
    Path("soft.f32").write_bytes(SOFT.tobytes()[:-1])
    assert "767 bytes are no whole number of float32" in refused(DECODE + "soft.f32")
    SOFT.ravel()[:-1].tofile("soft.f32")
    assert "value 191: the last frame ends after 15" in refused(DECODE + "soft.f32")
    SOFT.tofile("air.cf32")
    assert "gr_reedmuller rx" in refused(DECODE + "air.cf32")
    SOFT.tofile("soft.bin")
    assert "give --in-format" in refused(DECODE + "soft.bin")
    assert decoded("soft.bin", "-m 4 -r 2 --in-format f32") == EXPECTED


READ_BACK = {
    "csv": lambda name: np.loadtxt(name, delimiter=","),
    "TSV": lambda name: np.loadtxt(name, delimiter="\t"),
    "txt": np.loadtxt,
    "NPY": np.load,
    "f32": lambda name: np.fromfile(name, "f4"),
    "i8": lambda name: np.fromfile(name, "i1"),
    "u8": lambda name: np.fromfile(name, "u1"),
    "packed": lambda name: np.unpackbits(np.fromfile(name, "u1")),
}


@pytest.mark.parametrize("kind", READ_BACK)
def test_each_format_is_written_and_read(run, decoded, kind):
    np.save("sent.npy", BITS.astype(bool))
    run(f"encode -m 4 -r 2 --in sent.npy --out words.{kind}")
    written = 2.0 * WORDS - 1 if kind in ("f32", "i8") else WORDS
    assert READ_BACK[kind](f"words.{kind}").ravel().tolist() == written.ravel().tolist()
    assert decoded(f"words.{kind}") == BITS.tolist()

    run(f"decode -m 4 -r 2 --in words.{kind} --out bits.{kind}")
    filling = [0] * 4 if kind == "packed" else []
    assert READ_BACK[kind](f"bits.{kind}").ravel().tolist() == BITS.ravel().tolist() + filling
    run(f"encode -m 4 -r 2 --in bits.{kind} --out again.npy")
    assert np.load("again.npy").tolist() == WORDS.tolist()


@pytest.mark.parametrize("kind", ["csv", "NPY", "f32"])
def test_textbook_signs(run, decoded, kind):
    flags = "-m 4 -r 2 --systematic --positive-bit 0"
    np.save("bits.npy", BITS)
    run(f"encode {flags} --in bits.npy --out symbols.{kind} --symbols")
    words = rm.Code(4, 2, True).encode(BITS)
    assert READ_BACK[kind](f"symbols.{kind}").ravel().tolist() == (1.0 - 2 * words.ravel()).tolist()
    assert decoded(f"symbols.{kind}", flags) == BITS.tolist()
    np.save("words.npy", words)
    assert decoded("words.npy", flags) == BITS.tolist()
    np.save("zero.npy", np.ones(16))
    assert decoded("zero.npy", flags) == [[0] * 11]


def test_hard_bits_are_corrected_and_may_be_erased(decoded):
    received = WORDS.astype(float)
    received[:6, 3] = 1 - received[:6, 3]
    received[6:, :3] = np.nan
    np.save("hard.npy", received)
    assert decoded("hard.npy", "-m 4 -r 2 --algorithm ensemble") == BITS.tolist()


def test_silence_before_soft_values_is_not_taken_for_bits(decoded):
    code = rm.Code(4, 1)
    bits, soft = noisy_frames(code, 30.0, 5)
    np.concatenate([np.zeros((MANY, 16), "f4"), soft]).tofile("soft.f32")
    found = decoded("soft.f32", "-m 4 -r 1")
    assert len(found) == MANY + 5 and found[MANY:] == bits.tolist()


def test_bits_that_turn_soft_need_a_flag(refused, decoded):
    np.concatenate([np.resize(WORDS, (MANY, 16)), SOFT]).astype("f4").tofile("mixed.f32")
    assert f"value {16 * MANY + 1}: " in refused("decode -m 4 -r 1 --in mixed.f32 --out bits.npy")
    assert len(decoded("mixed.f32", "-m 4 -r 1 --values soft")) == MANY + 12


def test_values_without_a_sign_draw_a_warning(run):
    np.save("probabilities.npy", 1 / (1 + np.exp(-SOFT / 20)))
    assert "no negative value" in run(DECODE + "probabilities.npy").err
    np.save("soft.npy", SOFT)
    assert run(DECODE + "soft.npy").err == ""


def test_decoder_flags_and_json(run):
    np.save("soft.npy", SOFT)
    report = json.loads(run(DECODE + "soft.npy --algorithm reed --json").out)
    assert np.load("bits.npy").tolist() == rm.Decoder(CODE, "reed").decode(SOFT).tolist()
    assert np.load("bits.npy").tolist() != EXPECTED
    assert (report["frames"], report["in_format"], report["file_bytes"]) == (12, "npy", None)


def test_only_bits_are_encoded(refused):
    np.save("soft.npy", np.where(np.arange(22) == 13, 0.5, 1).reshape(2, 11))
    message = refused("encode -m 4 -r 2 --in soft.npy --out words.u8")
    assert "element [1, 2]: 0.5 is not a bit" in message
