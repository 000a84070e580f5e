# SPDX-License-Identifier: GPL-3.0-or-later
import json
import os
import signal
import subprocess

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.link.channels.bursts import noise

from support import ROOT, command, refusal

DATA = np.random.default_rng(1).bytes(300)
BURST = 3800


def air_without(run, lost, flags=""):
    assert run(f"tx --in data.bin --out air.cf32 --repair 0 {flags}")[0] == 0
    samples = np.fromfile("air.cf32", np.complex64)
    for number in lost:
        samples[number * BURST:(number + 1) * BURST] = 0
    samples.tofile("air.cf32")
    return samples


@pytest.mark.parametrize("name, flags, sample_bytes", [
    ("air.cf32", "--payload 32", 8), ("air.CS16", "--modulation qpsk --gap 999", 4),
    ("air.cu8", "--payload 300", 2), ("air.cs8", "--payload 2047", 2),
    ("air.sigmf-data", "--format cs16 --rate 2e6", 4), ("air.sigmf", "--rate 2e6", None),
    ("air.sigmf.gz", "--rate 2e6", None), ("air.wav", "", None),
    ("air.WAV", "--format cf32", None)])
def test_a_file_survives_each_format(run, tmp_path, name, flags, sample_bytes):
    sent = json.loads(run(f"tx -m 7 -r 3 --sps 4 --in data.bin --out {name} {flags} --json")[1])
    status, out, err = run(f"rx -m 7 -r 3 --sps 4 --in {name} --out got.bin --json")
    report = json.loads(out)
    assert (status, (tmp_path / "got.bin").read_bytes()) == (0, DATA)
    assert "warning" not in err
    assert all(report[name] == sent[name] for name in ("packets", "manifests", "samples"))
    assert (report["crc_failures"], report["complete"], report["gaps"]) == (0, True, [])
    assert (report["frequency_offset_hz"] is not None) == ("sigmf" in name or "wav" in name.lower())
    if sample_bytes:
        assert os.path.getsize(name) == sample_bytes * sent["samples"]


@pytest.mark.parametrize("data", [b"", DATA[:64]], ids=len)
def test_pipes(data):
    sent = command("tx", "--in", "-", "--out", "-", "--format", "cu8", input=data, text=False)
    got = command("rx", "--in", "-", "--out", "-", "--format", "cu8", "--json", input=sent.stdout,
                  text=False)
    assert (got.returncode, got.stdout) == (0, data)
    report = json.loads(got.stderr.splitlines()[-1])
    assert (report["packets"], report["manifests"]) == (max(1, len(data) // 32), 2)


def test_dev_stdout_is_a_pipe_too():
    pipes = ("--in", "/dev/stdin", "--out", "/dev/stdout", "--format", "CU8")
    sent = command("tx", *pipes, input=DATA, text=False)
    assert command("rx", *pipes, input=sent.stdout, text=False).stdout == DATA


def test_the_shipped_recording_of_format_1(run, tmp_path):
    status, out, _ = run(f"rx --in {ROOT}/examples/link/hello.sigmf-meta --out got.txt --json")
    assert status == 0
    assert (tmp_path / "got.txt").read_text().startswith("Hello from gr-reedmuller.")
    assert json.loads(out)["frequency_offset_hz"] == pytest.approx(7500, abs=20)
    assert json.loads(out)["snr_db"] == pytest.approx(2, abs=0.4)


def test_lost_packets_are_named_and_the_rest_is_in_place(run, tmp_path):
    air_without(run, [0, 4, 5])
    status, out, err = run("rx --in air.cf32 --out got.bin --json")
    assert (status, json.loads(out)["complete"]) == (1, False)
    assert "INCOMPLETE: lost packets 0, 4-5\n" in err
    assert json.loads(out)["gaps"] == [{"first": 0, "last": 0, "offset": 0, "bytes": 32},
                                       {"first": 4, "last": 5, "offset": 128, "bytes": 64}]
    assert (tmp_path / "got.bin").read_bytes() == bytes(32) + DATA[32:128] + bytes(64) + DATA[192:]


def test_a_pipe_gets_no_zeros_when_only_the_length_and_hash_came():
    sent = command("tx", "--in", "-", "--out", "-", input=b"a line\n", text=False)
    got = command("rx", "--in", "-", "--out", "-", input=sent.stdout[8 * 500:], text=False)
    assert (got.returncode, got.stdout) == (1, b"")
    assert b"1 lost" in got.stderr


def test_one_packet_is_singular_and_no_offset_is_not_negative(run, tmp_path):
    (tmp_path / "data.bin").write_text("hello")
    assert " 1 packet, " in run("tx --in data.bin --out air.cf32 --repair 0")[1]
    samples = np.fromfile("air.cf32", np.complex64)
    (samples * np.exp(-2e-6j * np.arange(len(samples)))).astype(np.complex64).tofile("air.cf32")
    out = run("rx --in air.cf32")[1]
    assert out.startswith("1 packet, ") and "offset +0.00000 " in out


def test_a_repeat_fills_the_gaps(run, tmp_path):
    air_without(run, [0, 4, 5], "--repeat 2")
    assert run("rx --in air.cf32 --out got.bin")[0] == 0
    assert (tmp_path / "got.bin").read_bytes() == DATA


@pytest.mark.parametrize("names", ["a.cs16 b.wav", "b.wav --in a.cs16"])
def test_recordings_of_different_kinds_add_up_to_one_file(run, tmp_path, names):
    for name in ("a.cs16", "b.wav"):
        assert run(f"tx --in data.bin --out {name} --repair 0")[0] == 0
    first, second = (tmp_path / "a.cs16").read_bytes(), (tmp_path / "b.wav").read_bytes()
    (tmp_path / "a.cs16").write_bytes(first[4 * 5 * BURST:])
    (tmp_path / "b.wav").write_bytes(second[:4 * 6 * BURST + 1000])
    assert run("rx --in a.cs16")[0] == run("rx --in b.wav")[0] == 1
    status, out, err = run(f"rx --in {names} --out got.bin --json")
    assert (status, (tmp_path / "got.bin").read_bytes()) == (0, DATA)
    assert json.loads(out)["packets"] == 11 and json.loads(out)["samples"] > 12 * BURST
    assert "b.wav: the recording is truncated" in err
    (tmp_path / "silent.cs16").write_bytes(bytes(4000))
    assert "silent.cs16: no packets arrived" in run(f"rx --in {names} silent.cs16")[2]
    assert "missing.wav: No such file" in run(f"rx --in {names} missing.wav")[2]


def test_another_file_fills_no_gaps(run, tmp_path):
    first = air_without(run, [4])
    (tmp_path / "data.bin").write_bytes(DATA[::-1])
    np.concatenate([first, air_without(run, [0, 1])]).tofile("air.cf32")
    status, _, err = run("rx --in air.cf32 --out got.bin")
    assert (status, (tmp_path / "got.bin").read_bytes()) == (1, DATA[:128] + bytes(32) + DATA[160:])
    assert "10 packet(s) of another transfer" in err


def test_repair_packets_stand_in_for_lost_ones(run, tmp_path):
    air_without(run, [0, 1, 2], "--repair 0.8")
    status, out, _ = run("rx --in air.cf32 --out got.bin --json")
    assert (status, (tmp_path / "got.bin").read_bytes()) == (0, DATA)
    assert json.loads(out).items() >= {"hash_matched": True, "repaired_packets": 3, "gaps": [],
                                       "transfer_format": 3}.items()


def test_the_kept_recording_of_transfer_format_2(run, tmp_path):
    """Made with `tx --payload 8 --repair 1 --sps 2`, less its first two bursts."""
    status, out, _ = run(f"rx --in {ROOT}/tests/link/data/transfer2.wav --sps 2 --out got --json")
    assert (status, json.loads(out)["repaired_packets"]) == (0, 2)
    assert (tmp_path / "got").read_bytes() == b"Transfer format 2 has a hash, and repair packets."


def test_the_kept_recording_of_transfer_format_3(run, tmp_path):
    """Its first packet is cut off, so only its Reed-Solomon repair can complete it."""
    status, out, _ = run(f"rx --in {ROOT}/tests/link/data/transfer3.wav --sps 2 --out got --json")
    assert (status, (tmp_path / "got").read_text()) == (0, "Version 3 of the transfer format.\n")
    assert json.loads(out).items() >= {"transfer_format": 3, "repaired_packets": 1}.items()


def test_format_1_has_no_hash_and_reports_conflicts(run, tmp_path):
    with rm.link.open_recording(f"{ROOT}/examples/link/hello.sigmf-meta") as recording:
        whole = recording.read()
    whole.tofile("air.cf32")
    report = json.loads(run("rx --in air.cf32 --json")[1])
    assert report.items() >= {"complete": True, "hash_matched": False, "transfer_format": 1}.items()

    rival = rm.link.PacketTransmitter(rm.Code(7, 3)).modulate(bytes(32), 2)
    np.concatenate([rival, whole]).tofile("air.cf32")
    status, out, err = run("rx --in air.cf32 --json")
    assert (status, json.loads(out)["conflicting_packets"]) == (1, 1)
    assert "may be two files" in err


@pytest.mark.parametrize("rate", [2.048e6, 2.4e6, 1234567.8, 400e3])
def test_the_ends_need_not_share_a_sample_rate(run, tmp_path, rate):
    """The other rate is made by Fourier interpolation, not by the resampler under test."""
    sent = np.pad(air_without(run, []), 500)
    spectrum = np.fft.fft(sent, 50000)
    count = round(len(spectrum) * rate / 1e6)
    half = min(count, len(spectrum)) // 2
    kept = np.concatenate([spectrum[:half], np.zeros(count - 2 * half), spectrum[-half:]])
    carrier = np.exp(2j * np.pi * 5e3 / rate * np.arange(count))
    (np.fft.ifft(kept) * carrier).astype("c8").tofile("x")
    status, out, _ = run(f"rx --in x --rate {rate} --symbol-rate 250e3 --freq 5e8 --out got --json")
    report = json.loads(out)
    assert (status, (tmp_path / "got").read_bytes(), report["samples"]) == (0, DATA, count)
    assert report["snr_db"] > 24
    assert report["frequency_offset_hz"] == pytest.approx(5e3, abs=5)
    assert report["frequency_offset_ppm"] == pytest.approx(10, abs=0.01)
    assert report["frequency_offset"] == pytest.approx(5e3 / rate, rel=1e-3)

    sent = json.loads(run(f"tx --in data.bin --out x.sigmf --rate {rate} --symbol-rate 250e3 "
                          "--json")[1])
    assert sent["samples"] == pytest.approx(sent["seconds"] * rate, rel=0.01)
    assert run("rx --in x.sigmf --symbol-rate 250e3")[0] == 0


def test_a_truncated_recording_with_nan(run, tmp_path):
    samples = air_without(run, [])
    samples[2000:2010] = np.nan
    (tmp_path / "air.cf32").write_bytes(samples.tobytes()[:8 * (3 * BURST + 2000) + 5])
    status, out, err = run("rx --in air.cf32 --out got.bin")
    assert (status, (tmp_path / "got.bin").read_bytes()) == (1, DATA[:96])
    assert "lost packets 3 to the end" in out
    for line in ("ends 5 byte(s) into a sample", "1 burst(s) truncated", "10 samples were NaN"):
        assert line in err


@pytest.mark.parametrize("flags, cause",
                         [("-m 6", "sent with RM(7,3)"), ("--sps 7", "give --sps 4")])
def test_with_no_packets_the_output_is_left_alone(run, tmp_path, flags, cause):
    air_without(run, [])
    status, out, err = run(f"rx --in air.cf32 --out data.bin {flags}")
    assert (status, (tmp_path / "data.bin").read_bytes()) == (1, DATA)
    assert cause in out + err


@pytest.mark.parametrize("change, flags, cause, words", [
    (lambda x, noise: 1e-3 * noise, "", "no_energy", "check the frequency"),
    (lambda x, noise: (9 * noise.view("f4")).clip(-1, 1), "--symbol-rate 24e4", "clipping",
     "lower"),
    (lambda x, noise: x + 0.01 * noise, "--symbol-rate 200e3", "other_symbol_rate",
     "--symbol-rate 250000"),
    (lambda x, noise: x, "--weak-signal", "other_format", "--weak-signal"),
])
def test_with_no_packets_it_says_what_it_saw(run, change, flags, cause, words):
    samples = air_without(run, [], "--repeat 4")
    change(samples, noise(np.random.default_rng(1), len(samples))).tofile("air.cf32")
    status, out, err = run(f"rx --in air.cf32 --rate 1e6 {flags} --json")
    assert (status, json.loads(out)["cause"]) == (1, cause)
    assert words in err.splitlines()[-1]


def test_search_narrows_the_band(run):
    run("tx --in data.bin --out air.cf32 --rate 2.4e6 --symbol-rate 250e3")
    samples = np.fromfile("air.cf32", np.complex64)
    samples *= np.exp(2j * np.pi * 750e3 / 2.4e6 * np.arange(len(samples)))
    (samples + noise(np.random.default_rng(1), len(samples), 0.01)).tofile("air.cf32")
    statuses = [run(f"rx --in air.cf32 --rate 2.4e6 --symbol-rate 250e3 {search}")[0]
                for search in ("", "--search 800e3", "--search 600e3", "--search 1e3")]
    assert statuses == [0, 0, 1, 1]


def test_a_weak_signal_arrives(run):
    samples = air_without(run, [], "-m 8 -r 2 --weak-signal --repair 0.5")
    (samples + noise(np.random.default_rng(1), len(samples), 10**0.55)).tofile("air.cf32")
    assert run("rx --in air.cf32 -m 8 -r 2 --weak-signal")[0] == 0


@pytest.mark.parametrize("name", ["soft.f32", "soft.npy", "soft.csv"])
def test_decode_reads_the_saved_soft_values(run, tmp_path, name):
    samples = air_without(run, [])[:3 * BURST]
    samples[BURST + 1500:BURST + 3500] = 0
    samples.tofile("air.cf32")
    report = json.loads(run(f"rx --in air.cf32 --save-soft {name} --json")[1])
    assert (report["packets"], report["crc_failures"]) == (2, 1)
    assert run(f"decode -m 7 -r 3 --in {name} --out bodies.packed")[0] == 0
    bodies = (tmp_path / "bodies.packed").read_bytes()
    assert (len(bodies), bodies[4:36], bodies[84:116]) == (120, DATA[:32], DATA[64:96])


def test_the_test_pattern_gives_an_error_rate(run):
    run("tx --test-pattern 22 --out air.cf32")
    samples = np.fromfile("air.cf32", np.complex64).reshape(22, BURST)
    samples[7, 1500:3500] = 0
    samples[2:].tofile("air.cf32")
    status, out, _ = run("rx --in air.cf32 --test-pattern --json")
    report = json.loads(out)
    assert (status, report["packet_error_rate"], report["crc_failures"]) == (0, 0.05, 1)

    air_without(run, [])
    status, _, err = run("rx --in air.cf32 --test-pattern")
    assert status == 1
    assert "10 packet(s) were not the test pattern" in err


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_flushes_what_was_received(run, tmp_path, number):
    samples = air_without(run, [])[:5 * BURST]
    with subprocess.Popen("gr_reedmuller rx --in - --out got.bin --json".split(),
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as rx:
        # More than a pipe holds, so the write returns only once the packets have been read.
        rx.stdin.write(samples.tobytes() + bytes(1 << 21))
        rx.stdin.flush()
        rx.send_signal(number)
        assert rx.wait(300) == 130
        assert json.load(rx.stdout)["packets"] == 5
    assert (tmp_path / "got.bin").read_bytes() == DATA[:160]


@pytest.mark.parametrize("line, cause", [
    ("tx --in data.bin", "--out FILE"),
    ("tx --in data.bin --device driver=absent", "needs --freq"),
    ("tx --in data.bin --out x --gain 3", "give --device"),
    ("tx --in data.bin --out x --payload 2048", "from 1 to 2047"),
    ("tx --in data.bin --out x --payload 0", "from 1 to 2047"),
    ("tx --in data.bin --out x -m 12 -r 0", "from 1 to 24"),
    ("tx --in data.bin --out x --sps 1", "from 2 to 32"),
    ("tx --in data.bin --out x --gap 1e9", "--gap"),
    ("tx --in data.bin --out x --repair 20", "from 0 to 1"),
    ("tx --in data.bin --out x --lead-in 5", "from 0 to 4.194 seconds"),
    ("tx --in data.bin --out x --lead-in -1", "--lead-in must be"),
    ("rx --in data.bin --timeout 0", "--timeout must be"),
    ("rx --in data.bin --search -1", "--search must be"),
    ("tx --test-pattern --out x --repair 0.2", "--repair is for files"),
    ("tx --in data.bin --out x --symbol-rate 1e6 --rate 1e6", "needs at least 1350000"),
    ("tx --in data.bin --out x --symbol-rate 10 --rate 1e6", "too far apart"),
    ("tx --in data.bin --out x.wav --format cs8", "unsigned"),
    ("tx --in data.bin --out x.wav --rate 1000.5", "whole number"),
    ("rx --in data.bin --out x --symbol-rate 1e3", "give --rate"),
    ("rx --in data.bin --search 1e3", "give --rate"),
    ("rx --in data.bin --save-soft data.bin", "also an input"),
    ("rx --in data.bin --save-soft x --out x", "the same file"),
    ("rx --in data.bin --save-soft x.i8", "must hold real numbers"),
    ("rx --in data.bin --out x --ppm 10", "give --rate"),
    ("rx --in data.bin --out x --ppm 10 --rate 1e6", "give --freq"),
    ("rx --in data.bin --out x --ppm 1e6 --rate 1e6 --freq 1e9", "from -1000 to 1000"),
    ("tx --in - --out x --repeat 2", "--repeat needs"),
    ("tx --test-pattern 2e7 --out x", "at most 16777216 packets"),
    ("tx --in data.bin --out data.bin", "also an input"),
    ("tx --in absent --out x", "No such file"),
    ("rx --in data.bin --out data.bin", "also an input"),
    ("rx --in absent.cf32 --out x", "No such file"),
    ("rx --in . --out x", "directory"),
    ("rx --out x", "--in FILE"),
    ("rx --in data.bin --rate 0", "--rate must be from"),
    ("tx --in data.bin --out x --rate 1e-320 --json", "from 1e-06 to 1e+12"),
])
def test_refusals(run, tmp_path, line, cause):
    status, _, err = run(line)
    assert (status, len(err.splitlines())) == (2, 1)
    assert cause in err
    assert os.listdir() == ["data.bin"]
    assert (tmp_path / "data.bin").read_bytes() == DATA


@pytest.mark.parametrize("change, cause", [
    ({"core:version": "2.0.0"}, "SigMF 2.0.0"), ({"core:datatype": "cf16_le"}, "cf16_le"),
    ({"core:num_channels": 2}, "2 channels"), ({"core:sample_rate": "fast"}, "sample_rate"),
    ({"core:sample_rate": 10**400}, "sample_rate"), ({"core:sample_rate": True}, "sample_rate"),
    ({"core:dataset": "x.wav"}, "non-conforming"), ("[]", "not SigMF"), ("{", "not JSON")])
def test_bad_sigmf_metadata(run, tmp_path, change, cause):
    run("tx --in data.bin --out air.sigmf-meta")
    meta = tmp_path / "air.sigmf-meta"
    if isinstance(change, dict):
        change = json.dumps({"global": json.loads(meta.read_text())["global"] | change})
    meta.write_text(change)
    status, _, err = run("rx --in air.sigmf-data")
    assert status == 2
    assert cause in err


def test_a_missing_home_gets_one_line(tmp_path):
    # Under a file, since GNU Radio 3.10.12 makes a home that is merely absent.
    (tmp_path / "file").touch()
    environment = {**os.environ, "HOME": str(tmp_path / "file" / "home")}
    assert "writable HOME" in refusal("rx", "--in", os.devnull, env=environment)


def test_a_cut_sigmf_archive_gives_what_it_holds(run, tmp_path):
    run("tx --in data.bin --out air.sigmf")
    os.truncate("air.sigmf", 8 * (2 * BURST + 2000))
    assert run("rx --in air.sigmf --out got.bin")[0] == 1
    assert (tmp_path / "got.bin").read_bytes() == DATA[:64]
