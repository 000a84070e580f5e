# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings that other programs made: sox, GNU Radio and the standard library."""
import bz2
import gzip
import json
import lzma
import os
import shutil
import struct
import subprocess
import sys
import tarfile
import wave
import zipfile
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.link.recordings import wav
from gnuradio.reedmuller.link.recordings import create_recording, open_recording
from gnuradio.reedmuller.link.recordings.formats import FORMATS

from flowgraphs import stream_source
from support import command

SAMPLES = np.random.default_rng(1).uniform(-0.9, 0.9, 6000).astype("f4").view("c8")
SHORTS = np.rint(SAMPLES.view("f4") * 32767).astype("<i2").tobytes()
NO_FLOATS = "does not look like 32-bit floats; if it holds raw samples give --format"
needs_sox = pytest.mark.skipif(not shutil.which("sox"), reason="needs sox")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(path, format_name=None):
    with open_recording(path, format_name) as recording:
        pieces = [SAMPLES[:0]]
        while (piece := recording.read()) is not None:
            pieces.append(piece)
        return np.concatenate(pieces), recording


def assert_holds(path, rate=None, frequency=None, tolerance=1e-4):
    samples, recording = read(path)
    np.testing.assert_allclose(samples, SAMPLES, atol=tolerance)
    assert (recording.rate, recording.frequency, recording.warnings) == (rate, frequency, [])


def write_wave(name, frames=SHORTS, channels=2, rate=2048000):
    with wave.open(name, "wb") as file:
        file.setparams((channels, 2, rate, 0, "NONE", ""))
        file.writeframes(frames)
    return Path(name).read_bytes()


def write_sigmf(data=SAMPLES.tobytes(), captures=({"core:sample_start": 0},), **fields):
    fields = {"datatype": "cf32_le", "version": "1.2.0", "sample_rate": 1e6, **fields}
    Path(fields.get("dataset", "a.sigmf-data")).write_bytes(data)
    Path("a.sigmf-meta").write_text(json.dumps({
        "global": {f"core:{key}": value for key, value in fields.items()}, "captures": captures}))


def sox(*flags):
    return subprocess.run(["sox", "-D", "-t", "f32", "-c", "2", "-r", "2400000", "-", *flags],
                          input=SAMPLES.tobytes(), check=True, capture_output=True).stdout


@needs_sox
@pytest.mark.parametrize("encoding, bits", [("unsigned", 8), ("signed", 16), ("signed", 24),
                                            ("signed", 32), ("float", 32), ("float", 64)])
def test_wav_from_sox_under_any_name(encoding, bits):
    sox("-e", encoding, "-b", str(bits), "-t", "wav", "capture.cf32")
    assert_holds("capture.cf32", 2400000, tolerance=0.02 if bits == 8 else 1e-4)


@needs_sox
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("name", ["x.flac", "x.aiff", "x.au", "x.w64", "x.caf"])
def test_other_sound_files_from_sox_under_any_name(name, pack):
    subprocess.run(["sox", "-t", "s16", "-c", "2", "-r", "48000", "-", name], input=SHORTS,
                   check=True)
    Path("capture").write_bytes(pack(Path(name).read_bytes()))
    assert_holds("capture", 48000)


@needs_sox
@pytest.mark.parametrize("encoding", ["u-law", "a-law", "ima-adpcm", "ms-adpcm"])
def test_a_compressed_wav_is_read_as_sox_reads_it(encoding):
    sox("-e", encoding, "x.wav")
    expected = subprocess.run("sox x.wav -t f32 -".split(), capture_output=True).stdout
    np.testing.assert_allclose(read("x.wav")[0][:3000], np.frombuffer(expected, "c8")[:3000],
                               atol=0.01)


@pytest.mark.parametrize("name", ["x.flac", "x.ogg", "x.MP3"])
def test_a_file_gets_through_compressed_sound(run, name):
    assert run(f"tx --in data.bin --out {name} --carrier 1500")[0] == 0
    assert run(f"rx --in {name} --out copy")[0] == 0
    assert Path("copy").read_bytes() == Path("data.bin").read_bytes()


def test_raw_samples_that_start_as_mp3_does_are_not_taken_for_it():
    Path("x.cs16").write_bytes(b"\xff\xfb\x90\x00" + SHORTS)
    np.testing.assert_allclose(read("x.cs16")[0][1:], SAMPLES, atol=1e-4)


@pytest.mark.parametrize("name", ["x.wav", "x.flac"])
def test_a_preview_consumes_nothing(name):
    with create_recording(name, None, 48000) as output:
        output.write(SAMPLES)
    with open_recording(name) as recording:
        assert recording.may_be_sound
        np.testing.assert_allclose(recording.preview(2000), SAMPLES[:2000], atol=1e-4)
        np.testing.assert_allclose(recording.read()[:2000], SAMPLES[:2000], atol=1e-4)


def test_a_preview_starts_with_a_sample_that_two_runs_share():
    Path("x").write_bytes(write_wave("x")[:36] + chunk(b"data", SHORTS[:402]) +
                          chunk(b"data", SHORTS[402:]))
    with open_recording("x") as recording:
        done = 0
        while done < 100:
            done += len(recording.read())
        np.testing.assert_allclose(recording.preview(50), SAMPLES[100:150], atol=1e-4)


@pytest.mark.parametrize("make, cause", [
    (lambda: np.save("x.npy", SAMPLES), "NumPy"),
    (lambda: Path("x").write_bytes(b"\0\0\0\x18ftypM4A " + SHORTS), "M4A"),
    (lambda: Path("x.flac").write_bytes(SHORTS), "cannot be opened as a sound file"),
    (lambda: np.savetxt("x.csv", SAMPLES), NO_FLOATS),
    (lambda: Path("x").write_bytes(b"\x28\xb5\x2f\xfd" + SHORTS), NO_FLOATS),
    (lambda: Path("x.sigmf-data.gz").write_bytes(gzip.compress(SHORTS)), "without its metadata"),
    (lambda: write_wave("x", channels=3), "3 channels"),
    (lambda: Path("x").write_bytes(write_wave("x")[:30]), "ends before its samples"),
    (lambda: Path("x").write_bytes(gzip.compress(SHORTS)[:20]), "cut short"),
    (lambda: Path("x").write_bytes(b"PK\3\4" + SHORTS), "not a whole zip"),
])
def test_what_cannot_be_read_is_named(make, cause):
    make()
    with pytest.raises(ValueError, match=cause):
        read(*os.listdir())


@pytest.mark.parametrize("name", ["x", "x.cf32", "x.raw"])
@pytest.mark.parametrize("form", ["cs16", "cs8", "cu8", "cs32", "cf64"])
@pytest.mark.parametrize("modulation, level", [("bpsk", 1), ("qpsk", 1), ("qpsk", 0.05)])
def test_only_floats_are_taken_for_floats(name, form, modulation, level):
    burst = level * rm.link.PacketTransmitter(rm.Code(7, 3), 4, modulation).modulate(SHORTS[:200])
    silence = np.zeros(200_000, "c8")
    Path(name).write_bytes(FORMATS[form].encode(np.concatenate([silence, burst * np.exp(0.8j)],
                                                               dtype="c8")))
    with pytest.raises(ValueError, match=NO_FLOATS):
        read(name)
    assert len(read(name, form)[0]) == len(silence) + len(burst)
    assert len(read(name, "cf32")[0]) > 0


@pytest.mark.parametrize("scale", [1e-9, 1, 32767])
def test_floats_of_any_usual_size_pass_with_silence_and_nan(scale):
    samples = np.concatenate([np.zeros(10**6), np.full(5000, np.nan), scale * SAMPLES], dtype="c8")
    samples.tofile("capture")
    np.testing.assert_array_equal(read("capture")[0], samples)


@pytest.mark.parametrize("name, form, rate, frequency", [
    ("gqrx_20240101_120000_433920000_1800000_fc.raw", "cf32", 1.8e6, 433.92e6),
    ("g001_433.92M_250k.cu8", "cu8", 250e3, 433.92e6),
    ("2024-01-01_12-00-00_6000000SPS_1701300000Hz.s16", "cs16", 6e6, 1701.3e6),
    ("2024-01-01_12-00-00_6000000SPS_1701300000Hz.S8", "cs8", 6e6, 1701.3e6),
    ("HackRF-20240101_120000-433_92MHz-2MSps-1_5MHz.complex16s", "cs8", 2e6, 433.92e6),
    ("RTL-SDR-20240101_120000-868MHz-1_024MSps.complex16u", "cu8", 1.024e6, 868e6),
    ("USRP-20240101_120000-2_4GHz-500kSps.complex32s", "cs16", 500e3, 2.4e9),
    ("pass_12_145.8MHZ_48KSPS.complex32u", "cu16", 48e3, 145.8e6),
    ("take_2_100k.fc64", "cf64", None, None),
])
@pytest.mark.parametrize("case", [str, str.upper, str.lower])
def test_a_recorders_name_gives_the_format_the_rate_and_the_frequency(name, form, rate, frequency,
                                                                      case):
    Path(case(name)).write_bytes(FORMATS[form].encode(SAMPLES))
    assert_holds(case(name), rate, frequency, tolerance=0.01)


def test_a_portapack_states_its_rate_beside_the_samples():
    Path("BBD_0001.C16").write_bytes(SHORTS)
    Path("BBD_0001.TXT").write_bytes(b"center_frequency=433920000\r\nsample_rate=500000\r\n")
    assert_holds("BBD_0001.C16", 500e3, 433.92e6)


def chunk(kind, body):
    return kind + struct.pack("<I", len(body)) + body


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_wav_is_read_to_its_end_whatever_its_sizes_say(pack):
    start = write_wave("x")[:36]
    halves = SHORTS[:4000], SHORTS[4000:]
    for content in (
            start + b"".join(chunk(b"kiwi", bytes(10)) + chunk(b"data", SHORTS[at:at + 2048])
                             for at in range(0, len(SHORTS), 2048)),
            start + b"data----" + SHORTS,
            start + chunk(b"data", halves[0]) + halves[1],
            b"".join(write_wave("x", half) for half in halves)):
        Path("x").write_bytes(pack(content))
        assert_holds("x", 2048000)
    Path("x").write_bytes(pack(write_wave("x") + write_wave("x", rate=8000)))
    samples, recording = read("x")
    assert len(samples) == len(SAMPLES) and "the rest was not read" in recording.warnings[0]


@needs_sox
@pytest.mark.parametrize("bits", [8, 16, 24])
def test_a_wav_of_one_channel_is_a_real_signal(bits):
    sox("-b", str(bits), "x_1500Hz.wav", "remix", "1", "trim", "0", "2999s")
    samples, recording = read("x_1500Hz.wav")
    np.testing.assert_allclose(samples, SAMPLES.real[:-1], atol=0.02)
    assert (recording.format.is_real, recording.frequency, recording.warnings) == (True, None, [])


def test_wav_variants():
    plain = write_wave("SDRSharp_20240101_120000Z_433920kHz_IQ.wav")
    assert_holds("SDRSharp_20240101_120000Z_433920kHz_IQ.wav", 2048000, 433.92e6)
    start, data = plain[:36], plain[44:]
    auxi = b"auxi" + struct.pack("<I32xI29x", 65, 868_000_000) + b"\0"
    xml = '<?xml version="1.0"?><Definition RadioCenterFreq="868000000"/>'.encode("utf-16-le")
    ds64 = b"ds64" + struct.pack("<IQQQI", 28, 0, len(data), len(SAMPLES), 0)
    for content, frequency in (
            (plain + b"LIST\4\0\0\0INFO", None),
            (start + b"data\0\0\0\0" + data, None),
            (start + auxi + plain[36:], 868e6),
            (start + b"auxi" + struct.pack("<I", len(xml)) + xml + plain[36:], 868e6),
            (b"RF64\xff\xff\xff\xffWAVE" + ds64 + start[12:] + b"data\xff\xff\xff\xff" + data +
             b"LIST\0\0\0\0", None)):
        Path("x").write_bytes(content)
        assert_holds("x", 2048000, frequency)
    Path("x").write_bytes(plain[:-400])
    assert "400 of the bytes" in read("x")[1].warnings[0]


def test_others_read_our_wav():
    with create_recording("x.wav", None, 2.4e6, 433.92e6) as output:
        output.write(SAMPLES)
    with wave.open("x.wav") as file:
        assert (file.getframerate(), file.readframes(10**6)) == (2400000, SHORTS)
    assert_holds("x.wav", 2400000, 433.92e6)


@needs_sox
def test_sox_reads_our_float_wav_and_rf64():
    with create_recording("x.wav", "cf32", 1e6) as output:
        output.write(SAMPLES)
    done = subprocess.run("sox x.wav -t f32 -".split(), capture_output=True, check=True)
    np.testing.assert_allclose(np.frombuffer(done.stdout, "c8"), SAMPLES, atol=1e-6)
    assert done.stderr == b""
    # Only the header of a long file.
    Path("x.wav").write_bytes(wav.header(FORMATS["cs16"], 10**6, None, 2**33) + SHORTS)
    done = subprocess.run("sox x.wav -t s16 -".split(), capture_output=True, check=True)
    assert Path("x.wav").read_bytes()[:4] == b"RF64" and done.stdout == SHORTS


@pytest.mark.parametrize("mode", ["w", "w:gz", "w:xz", "w:bz2", "zip"])
def test_packed_sigmf(mode):
    write_sigmf(captures=[{"core:sample_start": 0, "core:frequency": 1e9}])
    Path("._a.sigmf-meta").write_bytes(b"\0\5\26\7")
    with (zipfile.ZipFile("x", "w", zipfile.ZIP_DEFLATED) if mode == "zip"
          else tarfile.open("x", mode)) as archive:
        for name in ("._a.sigmf-meta", "a.sigmf-data", "a.sigmf-meta"):
            (archive.write if mode == "zip" else archive.add)(name, f"a/{name}")
    assert_holds("x", 1e6, 1e9)


def test_an_archive_of_many_files_is_not_listed_to_its_end():
    with tarfile.open("x", "w:gz") as archive:
        for number in range(200):
            archive.addfile(tarfile.TarInfo(str(number)))
    with pytest.raises(ValueError, match="over 100 files"):
        read("x")


@pytest.mark.parametrize("module, extension", [(gzip, "gz"), (lzma, "xz"), (bz2, "bz2")])
def test_compressed_samples(module, extension):
    Path(f"x.cs16.{extension}").write_bytes(module.compress(SHORTS))
    assert_holds(f"x.cs16.{extension}")
    Path("x").write_bytes(module.compress(write_wave("x")))
    assert_holds("x", 2048000)


def test_a_cut_compressed_file_gives_what_it_holds():
    Path("x.cs16.gz").write_bytes(gzip.compress(SHORTS)[:8000])
    samples, recording = read("x.cs16.gz")
    np.testing.assert_allclose(samples[:1900], SAMPLES[:1900], atol=1e-4)
    assert "cut short" in recording.warnings[0]


def test_a_sigmf_dataset_with_headers_and_a_trailer():
    data = SAMPLES.astype(">c16").tobytes()
    write_sigmf(b"abc" + data[:1600] + b"defgh" + data[1600:] + b"the end",
                [{"core:sample_start": 50, "core:header_bytes": 3, "core:frequency": 1e9},
                 {"core:sample_start": 150, "core:header_bytes": 5, "core:frequency": 2e9}],
                dataset="capture.bin", trailing_bytes=7, datatype="cf64_be", offset=50)
    assert_holds("a.sigmf-meta", 1e6, 2e9)
    os.rename("a.sigmf-meta", "a.json")
    assert_holds("a.json", 1e6, 2e9)


def write_meta(detached, tags=((0, "rx_freq", 915e6),)):
    top = gr.top_block()
    sink = blocks.file_meta_sink(8, "x.dat", 2.4e6, 1, blocks.GR_FILE_FLOAT, True, 700,
                                 detached_header=detached)
    top.connect(stream_source(SAMPLES, tags), sink)
    top.run()
    sink.close()


@pytest.mark.parametrize("detached, name", [(False, "x.dat"), (True, "x.dat"), (True, "x.dat.hdr")])
def test_gnu_radio_metadata_in_segments(detached, name):
    write_meta(detached, [(0, "rx_freq", 915e6), (1000, "burst", True), (1000, "label", "x")])
    assert_holds(name, 2.4e6, 915e6)


def test_gnu_radio_metadata_that_changes_rate_is_read_up_to_there():
    write_meta(False, [(1000, "rx_rate", 1e6)])
    samples, recording = read("x.dat")
    assert (samples == SAMPLES[:1000]).all() and "changes its sample rate" in recording.warnings[0]


def test_freq_and_ppm_retune_a_recording(run):
    run("tx --in data.bin --out x.cf32 --sps 8")
    sent = np.fromfile("x.cf32", "c8")
    # The recorder hops half way, and its crystal is 50 ppm fast.
    half = 6 * 7600
    centres = np.where(np.arange(len(sent)) < half, 434.3e6, 433.5e6) * (1 + 50e-6)
    sent *= np.exp(2j * np.pi * np.cumsum(433.92e6 - centres) / 2e6)
    write_sigmf(sent.tobytes(),
                [{"core:sample_start": 0, "core:frequency": 434.3e6},
                 {"core:sample_start": half, "core:frequency": 433.5e6}], sample_rate=2e6)
    status, out, _ = run("rx --in a.sigmf-meta --symbol-rate 250e3 --freq 433.92e6 --ppm 50 --json")
    assert (status, json.loads(out)["frequency_offset_hz"]) == (0, pytest.approx(0, abs=40))

    write_sigmf(captures=[{"core:frequency": 433.92e6}])
    status, _, err = run("rx --in a.sigmf-meta --freq 868e6")
    assert status == 2 and "outside the recording" in err


def test_a_dataset_is_not_overwritten(run):
    write_sigmf(dataset="capture.bin")
    status, _, err = run("rx --in a.sigmf-meta --out capture.bin")
    assert (status, Path("capture.bin").read_bytes()) == (2, SAMPLES.tobytes())
    assert "also an input" in err


@pytest.mark.parametrize("name", ["x.wav", "x.sigmf.xz"])
def test_containers_come_down_a_pipe(run, name):
    run(f"tx --in data.bin --out {name}")
    done = command("rx", "--in", "-", "--out", "-", input=Path(name).read_bytes(), text=False)
    assert (done.returncode, done.stdout) == (0, Path("data.bin").read_bytes())


ON_A_THREAD = """
import threading
from gnuradio import blocks, gr, reedmuller as rm
link = rm.link

def listen():
    with link.open_recording("-", "cs16") as recording:
        top, source = gr.top_block(), link.recording_source(recording)
        top.connect(source, blocks.null_sink(8))
        threading.main_thread().join()
        top.run()
        print(source.samples(), source.failure)

threading.Thread(target=listen).start()
"""


def test_a_pipe_is_read_after_the_main_thread_has_ended():
    done = subprocess.run([sys.executable, "-c", ON_A_THREAD], input=SHORTS, capture_output=True)
    assert done.stdout.split()[-2:] == [b"3000", b"None"]
