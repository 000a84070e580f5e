# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands on the stand-ins in soapy_device.cc. No real driver is loaded."""
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from gnuradio import reedmuller as rm

from live_blocks import wait_until
from radios import manual_command, put_on_the_air, radio, settings
from support import command, refusal

DATA = np.random.default_rng(1).bytes(2000)
#: Each driver transmits if it can, and receives once.
PAIRS = [("lime", "uhd"), ("uhd", "lime"), ("bladerf", "plutosdr"), ("uhd,type=b200", "sdrplay"),
         ("plutosdr", "bladerf")]
#: Of the receiving radio, in ppm.
CRYSTAL = 50


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, stand_in_radios):
    monkeypatch.chdir(tmp_path)
    Path("photo.jpg").write_bytes(DATA)
    yield
    Path("air").unlink(missing_ok=True)


def filter_of(driver):
    """The others' filters suit the signal as they are."""
    return {"bandwidth"} if driver in ("plutosdr", "bladerf") else set()


@pytest.mark.parametrize("sender, listener", PAIRS)
def test_the_manuals_commands(sender, listener):
    sent = command(*manual_command("tx"), *radio(f"{sender},ppm=-10"), "--json")
    assert sent.returncode == 0, sent.stderr
    chosen = settings()
    assert chosen.keys() == {"rate", "frequency", "gain"} | filter_of(sender)
    assert chosen["frequency"] == "433920000"
    assert float(chosen["rate"]) == {"lime": 4e6, "bladerf": 4e6}.get(sender, 1e6)
    # Repair would hide the loss of the last packets, so see that all of them left.
    air = np.memmap("air", np.int16, "r", 16)
    first, last = (np.argmax(parts != 0) // 2 for parts in (air, air[::-1]))
    assert len(air) // 2 - first - last > 0.998 * json.loads(sent.stdout)["samples"]

    os.remove("photo.jpg")
    got = command(*manual_command("rx"), *radio(f"{listener},ppm={CRYSTAL}"), "--json",
                  "--timeout", 60)
    assert (got.returncode, Path("photo.jpg").read_bytes()) == (0, DATA), got.stderr
    assert json.loads(got.stdout)["frequency_offset_ppm"] == pytest.approx(-10 - CRYSTAL, abs=0.2)
    chosen = settings()
    assert chosen.keys() - {"agc"} == {"rate", "frequency", "gain"} | filter_of(listener)
    assert float(chosen["frequency"]) >= 433.92e6 + 500e3


def test_ppm_and_tune_offset_keep_the_signal_on_frequency():
    sent = command("tx", "--in", "photo.jpg", *radio("uhd,ppm=-300"), "--ppm", -300, "--rate", 3e6,
                   "--symbol-rate", 100e3, "--tune-offset", -400e3)
    assert sent.returncode == 0, sent.stderr
    assert settings().keys() == {"rate", "frequency", "gain"}
    got = command("rx", *radio("uhd,ppm=400"), "--ppm", 400, "--rate", 2.5e6, "--symbol-rate",
                  100e3, "--out", "-", "--json", "--timeout", 60, text=False)
    assert (got.returncode, got.stdout) == (0, DATA), got.stderr
    assert abs(json.loads(got.stderr.splitlines()[-1])["frequency_offset_hz"]) < 300


def test_a_packet_leaves_while_its_pipe_is_still_open():
    with subprocess.Popen(["gr_reedmuller", "tx", "--in", "-", *radio("plutosdr")],
                          stdin=subprocess.PIPE) as tx:
        tx.stdin.write(DATA[:40])
        tx.stdin.flush()
        wait_until(lambda: Path("air").exists() and np.fromfile("air", np.int16)[8:].any())
    assert tx.returncode == 0


@pytest.mark.parametrize("driver", ["sdrplay", "lime"])
def test_overflows_are_counted_and_a_silent_radio_times_out(driver):
    done = command("rx", *radio(f"{driver},fault=overflow"), "--rate", 1e6, "--timeout", 1,
                   "--json")
    report = json.loads(done.stdout)
    assert (done.returncode, report["packets"]) == (1, 0)
    assert report["overflows"] >= 1 and "overflow" in done.stderr


@pytest.mark.parametrize("name, device, cause", [
    ("rx", "plutosdr,fault=busy", "cannot start driver=plutosdr,fault=busy: Unable to create"),
    ("tx", "lime,fault=stalled", "has taken no samples for 2 s (TIMEOUT)"),
    ("tx", "bladerf,fault=unplugged", "has taken no samples for 2 s (STREAM_ERROR)"),
    ("tx", "plutosdr,fault=unplugged", "takes samples faster than it can send them"),
    ("tx", "plutosdr,fault=hung", "has taken samples at under a quarter of its rate"),
    ("rx", "uhd,fault=stalled", "has given no samples"),
    ("rx", "lime,fault=frozen_open", "the driver does not answer"),
    ("tx", "plutosdr,fault=frozen", "has taken no samples"),
])
def test_a_failed_radio_ends_the_command_with_the_cause(name, device, cause):
    content = ["--in", "photo.jpg", "--gain", 20] * (name == "tx")
    assert cause in refusal(name, *content, *radio(device), "--patience", 2)


def test_what_came_before_a_radio_failed_is_kept():
    Path("photo.jpg").write_bytes(DATA * 3)
    command("tx", "--in", "photo.jpg", *radio("uhd")).check_returncode()
    done = command("rx", "--out", "copy", *radio("sdrplay,fault=unplugged"), "--patience", 1)
    assert done.returncode == 2 and "has given no samples" in done.stderr
    assert Path("copy").read_bytes().startswith(DATA)


@pytest.mark.parametrize("words", ["tx --test-pattern", "rx"])
def test_ctrl_c_works_on_a_frozen_driver(words):
    with subprocess.Popen(["gr_reedmuller", *words.split(), *radio("plutosdr,fault=frozen"),
                           "--patience", "1000"]) as process:
        wait_until(Path("settings").exists)
        process.send_signal(signal.SIGINT)
        try:
            assert process.wait(120) == 130
        finally:
            process.kill()


@pytest.mark.parametrize("device, flags, cause", [
    ("lime", "--rate 1e9", "lacks --rate 1000000000: it runs at 61440000 samples/s instead; it"),
    ("uhd", "--rate 3e6", "it runs at 3030303.03"),
    ("plutosdr", "--rate 5e4 --symbol-rate 1200", "it runs at 30720000"),
    ("plutosdr", "--freq 144.8e6", "lacks --freq 144800000: it reads back 2450000000 Hz instead"),
    ("uhd", "--freq 433", "it reads back 50000000 Hz instead; it offers 50000000 to"),
    ("lime", "--antenna TX", "it offers NONE, BAND1, BAND2"),
    ("lime", "--rate 2e6 --tune-offset 1e6", "needs at least"),
    ("absent", "", "no driver 'absent'"),
    ("bladerf", "--channel 1", "lacks --channel 1; it offers only 0"),
    ("bladerf", "--bandwidth 1e6", "lacks --bandwidth 1000000; it offers 1500000 to 28000000"),
    ("plutosdr", "--bandwidth 200e3", "needs a --bandwidth of at least 337500"),
    ("lime", "--setting CALIBRATE", "must be KEY=VALUE"),
    ("lime", "--device serial=1", "must name its driver"),
])
def test_what_the_device_lacks_gets_one_line(device, flags, cause):
    assert cause in refusal("tx", "--test-pattern", *radio(device), *flags.split())
    assert not Path("air").exists()


def test_the_radio_blocks_finish_a_file_and_report_failures(tmp_path):
    done = subprocess.run([sys.executable, "-c", """
from gnuradio import blocks, gr, reedmuller as rm

def run(*chain):
    top = gr.top_block()
    top.connect(*chain)
    top.run()

def sink(device):
    return rm.link.radio_sink(rm.link.Radio(f"driver={device}", 433.92e6, patience=1))

run(rm.link.file_transmitter(rm.Code(7, 3), "photo.jpg", continuous=True),
    sink("uhd,fault=stalled"))
run(rm.link.radio_source(rm.link.Radio("driver=sdrplay,fault=stalled", 1e9, patience=1)),
    blocks.null_sink(8))
run(rm.link.file_transmitter(rm.Code(7, 3), "photo.jpg", repair=0), sink("bladerf"))
busy = sink("plutosdr,fault=busy")
run(blocks.null_source(8), busy)
assert "Unable to create buffer" in busy.failure
"""], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    for cause in ("has taken no samples", "has given no samples", "Unable to create buffer"):
        assert cause in done.stdout + done.stderr
    assert command("rx", *radio("uhd"), "--out", "-", "--timeout", 60, text=False).stdout == DATA


def test_the_flags_reach_the_driver():
    done = command("tx", "--test-pattern", 1, *radio("lime"), "--channel", 1, "--bandwidth", 6e6,
                   "--setting", "CALIBRATE=5e6", "--setting", "UNLISTED=1", "--stream-arg", "a=1",
                   "--stream-arg", "b=2")
    assert done.returncode == 0, done.stderr
    assert settings().items() >= {"channel": "1", "bandwidth": "6000000", "CALIBRATE@1": "5e6",
                                  "UNLISTED": "1", "stream:a": "1", "stream:b": "2"}.items()
    assert "may ignore --setting UNLISTED, since it lists only CALIBRATE" in done.stderr


def test_a_timeout_does_not_cancel_the_early_stop():
    """The file ends with a gap in it, and is followed by silence for longer than rx should wait."""
    transmitter = rm.link.PacketTransmitter(rm.Code(7, 3), sps=8)
    bursts = [transmitter.modulate(*packet)
              for packet in rm.link.file_packets(DATA[:200], repair=0)]
    put_on_the_air(np.pad(np.concatenate(bursts[1:]), (0, 3_000_000)), 100e3)
    done = command("rx", *radio("uhd"), "--symbol-rate", 12.5e3, "--timeout", 1000, "--json",
                   timeout=100)
    assert (done.returncode, json.loads(done.stdout)["packets"]) == (1, 6)
