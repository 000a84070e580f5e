# SPDX-License-Identifier: GPL-3.0-or-later
"""The system's own SoapyHackRF and SoapyRTLSDR, over fake_hackrf.cc and fake_rtlsdr.cc."""
import json
import os
import re
from pathlib import Path

import numpy as np
import pytest
from gnuradio import reedmuller as rm

from flowgraphs import run_python
from radios import manual_command, on_the_air, packaged, put_on_the_air, radio, settings
from support import ROOT, command, command_json

DATA = np.random.default_rng(1).bytes(2000)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("photo.jpg").write_bytes(DATA)
    yield
    Path("air").unlink(missing_ok=True)


def on(driver, *words, **habits):
    with packaged(driver, **habits):
        return command(words[0], *radio(driver), *words[1:])


def test_the_manuals_commands_pass_a_file():
    with packaged("hackrf", ppm=-10):
        sent = command(*manual_command("tx"))
    assert sent.returncode == 0, sent.stderr
    assert settings().items() >= {"rate": "8000000", "frequency": "433920000",
                                  "gain_on_air": "20"}.items()
    os.remove("photo.jpg")
    with packaged("rtlsdr", ppm=50):
        got = command(*manual_command("rx"), "--json", "--timeout", 60)
    assert (got.returncode, Path("photo.jpg").read_bytes()) == (0, DATA), got.stderr
    assert json.loads(got.stdout)["frequency_offset_ppm"] == pytest.approx(-60, abs=0.2)
    assert settings().items() >= {"rate": "2048000", "gain": "30", "manual_gain": "1"}.items()


def test_the_first_trial_works_as_the_manual_shows():
    with packaged("hackrf"):
        assert command(*manual_command("tx", "radios.md")).returncode == 0
    assert settings()["gain_on_air"] == "0"
    rate, sent = on_the_air()
    # The air repeats itself, so silence keeps a second round away.
    put_on_the_air(np.pad(sent[::4], (500_000, 8_000_000)), rate / 4)
    with packaged("rtlsdr", ppm=30):
        got = command(*manual_command("rx", "radios.md"), "--timeout", 60)
    shown = re.search(r"```text\n(.*?)```", (ROOT / "docs/radios.md").read_text(), re.S)[1]
    assert re.sub(r"[\d.]+", "", got.stdout) == re.sub(r"[\d.]+", "", shown), got.stdout
    assert got.returncode == 0 and "0 of 200 packets lost" in got.stdout


# At the lower rate a buffer outlasts a call's time limit, so a call that spanned two would repeat
# samples. The driver does not list the higher.
@pytest.mark.parametrize("rate", [1e6, 2.048e6])
def test_a_hackrf_sends_every_sample_once_at_any_rate(rate):
    Path("photo.jpg").write_bytes(DATA * 10)
    pace = ["--rate", rate, "--symbol-rate", 250e3]
    sent = on("hackrf", "tx", "--in", "photo.jpg", "--repair", 0, *pace)
    assert sent.returncode == 0 and "transmits at its lowest, 0 dB" in sent.stderr
    assert (settings()["gain_on_air"], on_the_air()[0]) == ("0", rate)
    on_the_air()[1].tofile("air.cf32")
    assert command_json("rx", "--in", "air.cf32", *pace)["crc_failures"] == 0
    got = on("hackrf", "rx", "--out", "copy", *pace, "--timeout", 60)
    assert (got.returncode, Path("copy").read_bytes()) == (0, DATA * 10), got.stderr


def test_direct_sampling_reaches_below_the_listed_frequencies():
    bursts = [rm.link.PacketTransmitter(rm.Code(7, 3)).modulate(*packet)
              for packet in rm.link.file_packets(DATA[:200])]
    put_on_the_air(np.pad(np.concatenate(bursts), 5000), frequency=7.1e6)
    got = on("rtlsdr", "rx", "--freq", 7.1e6, "--setting", "direct_samp=2", "--setting",
             "biastee=True", "--out", "copy", "--timeout", 60)
    assert (got.returncode, Path("copy").read_bytes()) == (0, DATA[:200]), got.stderr
    assert settings()["bias"] == "1"


@pytest.mark.parametrize("fault", ["", "lossy"])
def test_the_clock_shows_what_an_rtl_sdr_loses_and_its_false_time_stamps_do_not(fault):
    done = on("rtlsdr", "rx", "--rate", 1e6, "--timeout", 6, "--json", fault=fault)
    assert (json.loads(done.stdout)["overflows"] > 0) == bool(fault)
    assert ("some are being lost" in done.stderr) == bool(fault)


@pytest.mark.parametrize("driver, words, fault, cause", [
    ("rtlsdr", "rx", "absent", "cannot open driver=rtlsdr: No RTL-SDR devices"),
    ("rtlsdr", "rx", "unplugged", "has given no samples for 2 s"),
    ("rtlsdr", "tx --test-pattern", "", "cannot transmit"),
    ("rtlsdr", "rx --freq 7.1e6", "", "lacks --freq 7100000: setFrequency failed; it offers 2"),
    ("rtlsdr", "rx --freq 5e9", "", "lacks --freq 5000000000"),
    ("rtlsdr", "rx --rate 5e5", "", "sample rate; it offers 225001 to 300000, 900001 to"),
    ("hackrf", "tx --test-pattern", "busy", "cannot start driver=hackrf: STREAM_ERROR"),
    ("hackrf", "tx --test-pattern 50", "unplugged", "has taken no samples for 2 s"),
    ("hackrf", "tx --test-pattern --freq 8e9", "", "it offers 0 to 7250000000 Hz"),
    ("hackrf", "tx --test-pattern --gain 62", "", "lacks --gain 62; it offers 0 to 61"),
    ("hackrf", "tx --test-pattern --setting bias_tx=1", "", "it offers true, false"),
])
def test_a_failure_ends_the_command_with_its_cause(driver, words, fault, cause):
    done = on(driver, *words.split(), "--patience", 2, fault=fault)
    assert done.returncode == 2 and cause in done.stderr.splitlines()[-1], done.stderr


def test_a_hackrf_that_receives_refuses_to_send_as_well(tmp_path):
    with packaged("hackrf"):
        run_python(tmp_path, "-c", """
from gnuradio import blocks, gr, reedmuller as rm

radio, top = rm.link.Radio("driver=hackrf", 433.92e6, 2e6), gr.top_block()
source, sink = rm.link.radio_source(radio), rm.link.radio_sink(radio)
top.connect(source, blocks.head(8, 500_000), blocks.null_sink(8))
top.connect(blocks.null_source(8), sink)
top.run()
assert source.failure is None and "cannot send and receive at once" in sink.failure
""")
    assert not Path("air").exists()
