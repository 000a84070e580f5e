# SPDX-License-Identifier: GPL-3.0-or-later
"""Raw and .npy files, and what their numbers mean."""
import json
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.io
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


SAVE = {"npy": lambda name, llr: np.save(name, llr), "npz": np.savez_compressed,
        "mat": lambda name, **arrays: scipy.io.savemat(name, arrays)}


@pytest.mark.parametrize("kind", SAVE)
@pytest.mark.parametrize("array", [SOFT, SOFT.T, SOFT.T.copy(), SOFT.ravel(),
                                   SOFT.reshape(3, 4, 16).T], ids=range(5))
def test_frames_lie_along_the_axis_that_fits(decoded, kind, array):
    SAVE[kind](f"soft.{kind}", llr=array)
    assert decoded(f"soft.{kind}") == EXPECTED
    assert decoded(Path(f"soft.{kind}").rename("nameless")) == EXPECTED


@pytest.mark.parametrize("kind", ["npz", "mat"])
def test_one_of_several_arrays_is_found_or_named(decoded, refused, kind):
    SAVE[kind](f"run.{kind}", snr=3.0, sent=BITS, llr=SOFT, note="first try")
    assert decoded(f"run.{kind}") == EXPECTED
    SAVE[kind](f"run.{kind}", words=WORDS, llr=SOFT)
    assert "--variable" in refused(DECODE + f"run.{kind}")
    assert "'llr' (12, 16)" in refused(DECODE + f"run.{kind} --variable LLR")
    assert decoded(f"run.{kind}", "-m 4 -r 2 --variable words") == BITS.tolist()


@pytest.mark.parametrize("kind", ["npz", "mat"])
def test_the_messages_of_a_longer_code_are_not_taken_for_codewords(run, refused, kind):
    bits, soft = noisy_frames(rm.Code(5, 2), 3.0, 12)
    SAVE[kind](f"run.{kind}", sent=bits, llr=soft)
    assert "'llr' (12, 32)" in refused(DECODE + f"run.{kind}")
    run(DECODE + f"run.{kind} --variable sent")
    run(f"encode -m 5 -r 2 --in run.{kind} --out words.npy")
    assert np.load("words.npy").tolist() == rm.Code(5, 2).encode(bits).tolist()


@pytest.mark.parametrize("kind", SAVE)
@pytest.mark.parametrize("named", ["f32", "f64", "i8", "text"])
def test_a_header_is_not_read_as_values(refused, kind, named):
    SAVE[kind](f"soft.{kind}", llr=SOFT)
    assert f"is a .{kind} file" in refused(DECODE + f"soft.{kind} --in-format {named}")


def test_an_unknown_output_is_told_the_formats_of_bits(refused):
    np.save("soft.npy", SOFT)
    message = refused("decode -m 4 -r 2 --in soft.npy --out bits.xlsx", 1)
    assert "bits.xlsx" in message and ".csv" in message


def test_a_square_matlab_array_needs_its_way_named(decoded, refused):
    square = np.resize(SOFT, (16, 16))
    scipy.io.savemat("soft.mat", {"llr": square.T})
    assert "--frames-in" in refused(DECODE + "soft.mat")
    assert decoded("soft.mat", "-m 4 -r 2 --frames-in columns")[:12] == EXPECTED


def test_other_kinds_of_mat_file(decoded, refused, monkeypatch):
    np.savetxt("octave.mat", SOFT.T, header="Created by Octave")
    scipy.io.savemat("version4.mat", {"llr": SOFT.T}, format="4")
    assert decoded("octave.mat") == decoded("version4.mat") == EXPECTED
    Path("hdf5.mat").write_bytes(b"MATLAB 7.3 MAT-file".ljust(512, b"\0"))
    assert "-v7" in refused(DECODE + "hdf5.mat")
    monkeypatch.setitem(sys.modules, "scipy.io", None)
    assert "needs scipy.io" in refused(DECODE + "version4.mat")


@pytest.mark.parametrize("frames", range(1, 9))
@pytest.mark.parametrize("m, r", [(1, 0), (1, 1), (2, 1), (3, 1)])
def test_a_packed_file_never_gains_frames(run, refused, decoded, m, r, frames):
    code, flags = rm.Code(m, r), f"-m {m} -r {r}"
    np.save("bits.npy", bits := np.ones((frames, code.k), "u1"))
    np.save("words.npy", code.encode(bits))
    for line, length in ((f"encode {flags} --in bits.npy --out words.packed", code.n),
                         (f"decode {flags} --in words.npy --out bits.packed", code.k)):
        if -frames * length % 8 >= length:
            assert "--out-format" in refused(line)
        elif run(line) and line.startswith("encode"):
            assert decoded("words.packed", flags) == bits.tolist()
        else:
            run(f"encode {flags} --in bits.packed --out again.npy")
            assert len(np.load("again.npy")) == frames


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
    (SOFT.reshape(6, 32), "its shape is (6, 32)"),
    (SOFT.ravel()[:-1], "frame 12: the last frame ends after 15"),
    (SOFT[:0], "holds no values"),
    (SOFT + 1j, "complex values"),
    (SOFT.astype(object), "not numbers"),
    (SOFT.astype("i8").astype("M8[s]"), "not numbers"),
    (np.full(16, "x"), "could not convert"),
    (np.arange(16, dtype="u1"), "value 3: 2 is not a bit; soft values need a signed type"),
], ids=range(8))
def test_npy_contents_refused(refused, array, cause):
    np.save("soft.npy", array)
    assert cause in refused(DECODE + "soft.npy")


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("change, cause", [
    (lambda data: data[:-64], "cut short"),
    (lambda data: data[:40], "EOF"),
    (lambda data: data + data, "more follows the array"),
    (lambda data: data[1:], "cannot be read as a .npy file"),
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
    assert "ends inside a float32" in refused(DECODE + "soft.f32")
    SOFT.ravel()[:-1].tofile("soft.f32")
    assert "frame 12: the last frame ends after 15" in refused(DECODE + "soft.f32")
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
    "f64": np.fromfile,
    "npz": lambda name: np.load(name)["frames"],
    "mat": lambda name: scipy.io.loadmat(name)["frames"].T,
    "i8": lambda name: np.fromfile(name, "i1"),
    "u8": lambda name: np.fromfile(name, "u1"),
    "packed": lambda name: np.unpackbits(np.fromfile(name, "u1")),
}


@pytest.mark.parametrize("kind", READ_BACK)
def test_each_format_is_written_and_read(run, decoded, kind):
    np.save("sent.npy", BITS.astype(bool))
    run(f"encode -m 4 -r 2 --in sent.npy --out words.{kind}")
    written = 2.0 * WORDS - 1 if kind in ("f32", "f64", "i8") else WORDS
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
    assert f"frame {MANY + 1}, value 1: " in refused(DECODE + "mixed.f32")
    assert len(decoded("mixed.f32", "-m 4 -r 2 --values soft --keep-damaged")) == MANY + 12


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
    assert "frame 2, value 3: 0.5 is not a bit" in message
