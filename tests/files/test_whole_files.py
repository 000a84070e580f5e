# SPDX-License-Identifier: GPL-3.0-or-later
"""Any file comes back exactly, or decoding says that it did not."""
import json
import os
from pathlib import Path

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.files import container, envelope

DATA = Path(__file__).parent / "data"
PHOTO = np.random.default_rng(1).bytes(500)


@pytest.fixture(autouse=True)
def photo(run):
    Path("photo.jpg").write_bytes(PHOTO)


@pytest.mark.parametrize("code", ["-m 1 -r 0", "-m 1 -r 1", "-m 2 -r 1", "-m 5 -r 2 --systematic",
                                  "-m 8 -r 0", "-m 10 -r 5", "-m 12 -r 12"])
def test_a_container_needs_no_flags(run, code):
    for length in (0, 1, 2, 17, 500):
        Path("sent").write_bytes(PHOTO[:length])
        run(f"encode {code} --in sent --out sent.rm")
        run("decode --in sent.rm --out back")
        assert Path("back").read_bytes() == PHOTO[:length]


def test_every_length_of_padding(run):
    for length in range(24):
        Path("sent").write_bytes(bytes(length))
        run("encode -m 4 -r 2 --in sent --out sent.f32")
        run("decode -m 4 -r 2 --in sent.f32 --out back")
        assert Path("back").read_bytes() == bytes(length)


@pytest.mark.parametrize("kind", ["RM", "bin", "csv", "npy", "f32", "i8", "u8", "packed",
                                  "f64", "npz", "mat"])
@pytest.mark.parametrize("code, length", [("-m 5 -r 2", 500), ("-m 2 -r 1", 70_001)])
def test_every_format_carries_a_file(run, kind, code, length):
    data = np.random.default_rng(length).bytes(length if kind != "csv" else 500)
    Path("photo.jpg").write_bytes(data)
    run(f"encode {code} --in photo.jpg --out coded.{kind}")
    report = json.loads(run(f"decode {code} --in coded.{kind} --out back.jpg --json").out)
    assert Path("back.jpg").read_bytes() == data
    assert (report["file_bytes"], report["damaged"]) == (len(data), False)


@pytest.mark.parametrize("name, data, coded", [
    ("bits.csv", b"\xef\xbb\xbf0, 1\r\n", "coded.rm"),
    ("bits.csv", b"0,1\n", "coded.enc"),
    ("notes.txt", b"Dear all,\nin\n1954\nReed and Muller wrote.\n", "coded.f32"),
    ("empty.txt", b"", "coded.f32"),
    ("nested.rm", (DATA / "version1.rm").read_bytes(), "coded.rm"),
    ("closing.bin", envelope.CLOSING * 9, "coded.npy"),
], ids=range(6))
def test_files_that_look_like_something_else(run, name, data, coded):
    Path(name).write_bytes(data)
    run(f"encode -m 4 -r 1 --in {name} --out {coded}")
    run(f"decode -m 4 -r 1 --in {coded} --out back-{name}")
    assert Path(f"back-{name}").read_bytes() == data


def test_noise_on_every_symbol(run):
    run("encode -m 6 -r 2 --in photo.jpg --out sent.f32")
    sent = np.fromfile("sent.f32", "f4")
    noisy = sent + np.random.default_rng(2).normal(0, 0.5, len(sent)).astype("f4")
    assert np.count_nonzero(noisy * sent < 0) > 200
    noisy.tofile("noisy.f32")
    run("decode -m 6 -r 2 --in noisy.f32 --out back.jpg")
    assert Path("back.jpg").read_bytes() == PHOTO


def test_a_container_survives_seven_wrong_bits_in_every_word_and_its_header(run):
    run("encode -m 6 -r 2 --in photo.jpg --out photo.rm")
    words = np.unpackbits(np.fromfile("photo.rm", "u1")).reshape(-1, 64)
    errors = np.random.default_rng(3).permuted(np.tile(np.arange(64) < 7, (len(words), 1)), axis=1)
    np.packbits(words ^ errors).tofile("worn")
    run("decode --in worn --out back.jpg")
    assert Path("back.jpg").read_bytes() == PHOTO


def spoil(run, frames):
    run("encode -m 5 -r 2 --in photo.jpg --out sent.npy --symbols")
    symbols = np.load("sent.npy")
    symbols[frames] = np.random.default_rng(4).normal(size=symbols[frames].shape)
    np.save("noisy.npy", symbols)
    return "decode -m 5 -r 2 --in noisy.npy --out "


def test_damage_is_refused_unless_wanted(run, refused):
    decode = spoil(run, 100) + "back.jpg"
    assert "fails its check" in refused(decode)
    printed = run(decode + " --keep-damaged --json")
    assert "fails its check" in printed.err and json.loads(printed.out)["damaged"]
    back = Path("back.jpg").read_bytes()
    assert len(back) == 500 and 1 <= sum(a != b for a, b in zip(back, PHOTO)) <= 2


def test_a_damaged_start_is_not_taken_for_plain_bits(run, refused):
    decode = spoil(run, slice(5))
    assert "start is damaged" in refused(decode + "back.jpg", 1)
    assert "start is damaged" in refused(decode + "back.bin")
    run(decode + "back.jpg --out-format file")
    assert Path("back.jpg").read_bytes() == PHOTO


def test_a_damaged_end_keeps_the_data(run, refused):
    decode = spoil(run, slice(-10, None)) + "back.jpg"
    assert "end is missing" in refused(decode)
    run(decode + " --keep-damaged")
    assert Path("back.jpg").read_bytes().startswith(PHOTO)


@pytest.mark.parametrize("size", [0, 20, 100, 128, 140, 400, -4, -1])
def test_a_short_container_is_refused(run, refused, size):
    run("encode -m 5 -r 2 --in photo.jpg --out photo.rm")
    Path("photo.rm").write_bytes(Path("photo.rm").read_bytes()[:size])
    assert "photo.rm" in refused("decode --in photo.rm --out photo.jpg")


@pytest.mark.parametrize("form", ["", "--systematic"])
def test_the_wrong_code_or_sign_is_refused(run, refused, form):
    run(f"encode -m 5 -r 2 {form} --in photo.jpg --out sent.f32")
    decode = f"decode {form} --in sent.f32 --out photo.jpg -m 5 "
    assert "--positive-bit" in refused(decode + "-r 2 --positive-bit 0")
    assert "check -m and -r" in refused(decode + "-r 1", 1)


def test_a_file_is_not_written_under_another_types_name(run, refused):
    run("encode -m 5 -r 2 --in photo.jpg --out photo.rm")
    assert "--out-format npy" in refused("decode --in photo.rm --out bits.npy")
    run("decode --in photo.rm --out bits.npy --out-format npy")
    assert PHOTO in np.packbits(np.load("bits.npy")).tobytes()


@pytest.mark.parametrize("flags", ["-r 1", "-r 2 --systematic"])
@pytest.mark.parametrize("name", ["copy", "copy.bin"])
def test_a_file_that_another_code_hides_replaces_nothing(run, refused, name, flags):
    Path(name).write_bytes(b"short")
    run(f"encode -m 5 -r 2 --in {name} --out sent.f32")
    assert "--out-format packed" in refused(f"decode -m 5 {flags} --in sent.f32 --out {name}", 1)


@pytest.mark.parametrize("name", ["version1.i8", *(path.name for path in DATA.glob("*.rm"))])
def test_every_version_still_opens(run, name):
    Path(name).write_bytes((DATA / name).read_bytes())
    run(f"decode -m 4 -r 2 --in {name} --out hello")
    assert Path("hello").read_bytes() == b"Reed-Muller\n"


@pytest.mark.parametrize("layer, name, value, version", [
    (container, "VERSION", 4, 4), (envelope, "VERSION", 2, 2)])
def test_a_newer_version_is_refused(run, refused, monkeypatch, layer, name, value, version):
    with monkeypatch.context() as future:
        future.setattr(layer, name, value)
        run("encode -m 4 -r 1 --in photo.jpg --out photo.rm")
    assert f"version {version}" in refused("decode --in photo.rm --out back.jpg")


def test_a_header_with_no_such_code_is_refused(refused):
    fields = np.unpackbits(np.frombuffer(b"GRRM\1\x63\3\0", "u1"))
    np.packbits(rm.Code(7, 1).encode(fields)).tofile("odd.rm")
    assert "odd.rm: its header is damaged" in refused("decode --in odd.rm --out back")


@pytest.mark.parametrize("command", ["encode", "decode"])
@pytest.mark.parametrize("name", ["photo.jpg", "./photo.jpg", "symbolic", "hard"])
def test_the_input_is_never_the_output(refused, command, name):
    os.symlink("photo.jpg", "symbolic")
    os.link("photo.jpg", "hard")
    assert "also an input" in refused(f"{command} --in photo.jpg --out {name}")


@pytest.mark.parametrize("flags, cause", [
    ("--in absent --out x.rm", "absent: No such file"),
    ("--in . --out x.rm", "Is a directory"),
    ("--in photo.jpg --out absent/x.rm", "absent/x.rm: No such file"),
    ("--in photo.jpg --out x.rm --symbols", "holds bits"),
    ("--in photo.jpg --out x.rm --in-format packed", "holds a whole file"),
    ("--in photo.jpg --out x.cf32", "gr_reedmuller tx"),
    ("--in photo.jpg --json", "give --out"),
    ("--in photo.jpg --out /dev/full", "No space left"),
])
def test_bad_arguments(refused, flags, cause):
    assert cause in refused(f"encode {flags}")
