# SPDX-License-Identifier: GPL-3.0-or-later
"""Commands, blocks and examples on the stand-ins in soapy_device.cc. No real driver is loaded."""
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from flowgraphs import compile_grc, drive_program, environment, run_python
from live_blocks import wait_until
from support import ROOT, command, refusal

EXAMPLES = ROOT / "examples" / "link"
DATA = np.random.default_rng(1).bytes(2000)
#: Each driver transmits once if it can, and receives once.
PAIRS = [("hackrf", "rtlsdr"), ("plutosdr", "hackrf"), ("lime", "uhd"), ("uhd", "lime"),
         ("plutosdr", "plutosdr")]
#: Of the receiving radio, in ppm.
CRYSTAL = 50
LIST_MODULES = """
import ctypes
from gnuradio import reedmuller
# The library that the module has loaded, which in a conda environment is not the system's.
library = next(line.split()[-1] for line in open("/proc/self/maps") if "libSoapySDR" in line)
count, names = ctypes.c_size_t(), ctypes.CDLL(library).SoapySDR_listModules
names.restype = ctypes.POINTER(ctypes.c_char_p)
print(*(name.decode() for name in names(ctypes.byref(count))[:count.value]))
"""


@pytest.fixture(scope="module", autouse=True)
def stand_ins(tmp_path_factory):
    """They have the real drivers' names, so nothing runs unless they are the only module."""
    folder = tmp_path_factory.mktemp("drivers")
    subprocess.run(["c++", "-std=c++17", "-O1", "-shared", "-fPIC",
                    Path(__file__).with_name("soapy_device.cc"), "-lSoapySDR",
                    "-o", folder / "stand_ins.so"], check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SOAPY_SDR_ROOT", str(folder))
        patch.setenv("SOAPY_SDR_PLUGIN_PATH", str(folder))
        assert run_python(folder, "-c", LIST_MODULES).split() == [str(folder / "stand_ins.so")]
        yield


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("photo.jpg").write_bytes(DATA)
    yield
    Path("air").unlink(missing_ok=True)


def radio(device):
    return ["--device", f"driver={device}", "--freq", "433.92e6"]


def settings():
    """What was set on the device since this was last called."""
    lines = Path("settings").read_text().splitlines()
    os.remove("settings")
    return dict(line.split() for line in lines)


def manual_command(name, device):
    line = re.search(rf"^gr_reedmuller ({name} --device .*)$", (ROOT / "docs/link.md").read_text(),
                     re.M)[1]
    return re.sub(r"driver=\w+", f"driver={device}", line).replace("--gui", "").split()


@pytest.mark.parametrize("sender, listener", PAIRS)
def test_the_manuals_commands(sender, listener):
    sent = command(*manual_command("tx", f"{sender},ppm=-10"), "--json")
    assert sent.returncode == 0, sent.stderr
    chosen = settings()
    assert chosen.keys() == {"rate", "frequency", "gain"} and chosen["frequency"] == "433920000"
    assert float(chosen["rate"]) == {"hackrf": 8e6, "lime": 4e6}.get(sender, 1e6)
    # Repair would hide the loss of the last packets, so see that all of them left.
    air = np.memmap("air", np.int16, "r", 16)
    first, last = (np.argmax(parts != 0) // 2 for parts in (air, air[::-1]))
    assert len(air) // 2 - first - last > 0.998 * json.loads(sent.stdout)["samples"]

    os.remove("photo.jpg")
    got = command(*manual_command("rx", f"{listener},ppm={CRYSTAL}"), "--json", "--timeout", 60)
    assert (got.returncode, Path("photo.jpg").read_bytes()) == (0, DATA), got.stderr
    assert json.loads(got.stdout)["frequency_offset_ppm"] == pytest.approx(-10 - CRYSTAL, abs=0.2)
    chosen = settings()
    assert chosen.keys() - {"agc"} == {"rate", "frequency", "gain"}
    assert float(chosen["frequency"]) >= 433.92e6 + 500e3


def test_ppm_and_tune_offset_keep_the_signal_on_frequency():
    sent = command("tx", "--in", "photo.jpg", *radio("uhd,ppm=-300"), "--ppm", -300, "--rate", 3e6,
                   "--symbol-rate", 100e3, "--tune-offset", -400e3)
    assert sent.returncode == 0, sent.stderr
    assert settings().keys() == {"rate", "frequency"}
    got = command("rx", *radio("rtlsdr,ppm=400"), "--ppm", 400, "--rate", 2.4e6, "--symbol-rate",
                  100e3, "--out", "-", "--json", "--timeout", 60, text=False)
    assert (got.returncode, got.stdout) == (0, DATA), got.stderr
    assert abs(json.loads(got.stderr.splitlines()[-1])["frequency_offset_hz"]) < 300


def test_a_packet_leaves_while_its_pipe_is_still_open():
    with subprocess.Popen(["gr_reedmuller", "tx", "--in", "-", *radio("hackrf")],
                          stdin=subprocess.PIPE) as tx:
        tx.stdin.write(DATA[:40])
        tx.stdin.flush()
        wait_until(lambda: Path("air").exists() and np.fromfile("air", np.int16)[8:].any())
    assert tx.returncode == 0


@pytest.mark.parametrize("driver", ["rtlsdr", "lime"])
def test_overflows_are_counted_and_a_silent_radio_times_out(driver):
    done = command("rx", *radio(f"{driver},fault=overflow"), "--rate", 1e6, "--timeout", 1,
                   "--json")
    report = json.loads(done.stdout)
    assert (done.returncode, report["packets"]) == (1, 0)
    assert report["overflows"] >= 1 and "overflow" in done.stderr


@pytest.mark.parametrize("name, device, cause", [
    ("rx", "rtlsdr,fault=absent", "cannot open driver=rtlsdr,fault=absent: No RTL-SDR devices"),
    ("rx", "plutosdr,fault=busy", "cannot start driver=plutosdr,fault=busy: Unable to create"),
    ("tx", "hackrf,fault=busy", "cannot start driver=hackrf,fault=busy: STREAM_ERROR"),
    ("tx", "hackrf,fault=stalled", "has taken no samples for 1 s (TIMEOUT)"),
    ("tx", "lime,fault=stalled", "has taken no samples"),
    ("tx", "plutosdr,fault=unplugged", "has taken no samples for 1 s (STREAM_ERROR)"),
    ("rx", "uhd,fault=stalled", "has given no samples"),
    ("rx", "lime,fault=frozen_open", "the driver does not answer"),
    ("tx", "plutosdr,fault=frozen", "has taken no samples"),
])
def test_a_failed_radio_ends_the_command_with_the_cause(name, device, cause):
    content = ["--in", "photo.jpg"] * (name == "tx")
    assert cause in refusal(name, *content, *radio(device), "--patience", 1)


def test_what_came_before_a_radio_failed_is_kept():
    Path("photo.jpg").write_bytes(DATA * 3)
    command("tx", "--in", "photo.jpg", *radio("uhd")).check_returncode()
    done = command("rx", "--out", "copy", *radio("rtlsdr,fault=unplugged"), "--patience", 1)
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
    ("rtlsdr", "", "cannot transmit"),
    ("lime", "--rate 1e9", "lacks --rate 1000000000; it offers 100000 to 61440000"),
    ("uhd", "--rate 3e6", "its nearest is 3030303.03"),
    ("plutosdr", "--freq 433", "lacks --freq 433"),
    ("hackrf", "--gain 62", "lacks --gain 62"),
    ("lime", "--antenna TX", "it offers NONE, BAND1, BAND2"),
    ("hackrf", "--rate 2e6 --tune-offset 1e6", "needs at least"),
    ("absent", "", "no driver 'absent'"),
    ("hackrf", "--device serial=1", "must name its driver"),
])
def test_what_the_device_lacks_gets_one_line(device, flags, cause):
    assert cause in refusal("tx", "--test-pattern", *radio(device), *flags.split())
    assert not Path("air").exists()


def test_the_window_shows_a_recording(tmp_path):
    done = command("rx", "--in", EXAMPLES / "hello.sigmf-meta", "--gui", env=environment())
    assert done.returncode == 0, done.stderr
    assert "complete" in done.stdout


def test_the_radio_blocks_finish_a_file_and_report_failures(tmp_path):
    done = subprocess.run([sys.executable, "-c", """
from gnuradio import blocks, gr, reedmuller as rm

def run(*chain):
    top = gr.top_block()
    top.connect(*chain)
    top.run()

def sink(device):
    return rm.radio_sink(rm.Radio(f"driver={device}", 433.92e6, patience=1))

run(rm.file_transmitter(rm.Code(7, 3), "photo.jpg", continuous=True), sink("uhd,fault=stalled"))
run(rm.radio_source(rm.Radio("driver=rtlsdr,fault=stalled", 1e9, patience=1)), blocks.null_sink(8))
run(rm.file_transmitter(rm.Code(7, 3), "photo.jpg", repair=0), sink("hackrf"))
busy = sink("plutosdr,fault=busy")
run(blocks.null_source(8), busy)
assert "Unable to create buffer" in busy.failure
"""], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    for cause in ("has taken no samples", "has given no samples", "Unable to create buffer"):
        assert cause in done.stdout + done.stderr
    assert command("rx", *radio("rtlsdr"), "--out", "-", "--timeout", 60, text=False).stdout == DATA


def test_the_radio_blocks_open_their_radio_again_after_a_restart(tmp_path):
    run_python(tmp_path, "-c", """
import time
from gnuradio import blocks, gr, reedmuller as rm

source = rm.radio_source(rm.Radio("driver=rtlsdr", 433.92e6))
sink = rm.radio_sink(rm.Radio("driver=plutosdr", 433.92e6))
sender = rm.file_transmitter(rm.Code(7, 3), "photo.jpg", continuous=True)
for first, last, moved in ((sender, sink, sink.nitems_read),
                           (source, blocks.null_sink(8), source.nitems_written)):
    top = gr.top_block()
    top.connect(first, last)
    top.start()
    for steps in ([top.lock, top.unlock], [top.stop, top.wait, top.start], [top.stop, top.wait]):
        before = moved(0)
        while moved(0) == before:
            time.sleep(0.01)
        for step in steps:
            step()
assert source.failure is sink.failure is None
""", timeout=60)


def test_the_example_flowgraphs(tmp_path):
    """All compile. Those with the stock USRP blocks are not run."""
    sources = sorted(EXAMPLES.glob("*.grc"))
    programs = {program.stem: program for program in compile_grc(tmp_path, *sources)}
    assert len(programs) == 5
    assert all("\n  id: note\n" in source.read_text() for source in sources)
    drive_program(programs["simulated_link"], "top.set_offset(-4); top.set_level_db(-30)\n"
                  "wait_until(lambda: top.whole_files.files())")
    run_python(tmp_path, "-c", f"""
import time
from PyQt5 import Qt
from soapy_receive import soapy_receive
from soapy_transmit import soapy_transmit

def run_until(top, condition):
    top.start()
    while not condition():
        time.sleep(0.02)
    top.stop()
    top.wait()

app = Qt.QApplication([])
for sending, listening in {PAIRS}:
    sender = soapy_transmit(driver=sending)
    marks = []
    def sent():
        if sender.transmitter.packets() >= 13:
            marks.append(sender.radio.nitems_read(0))
        return marks and marks[-1] - marks[0] > 200000
    run_until(sender, sent)
    listener = soapy_receive(driver=listening)
    run_until(listener, listener.files.files)
""")
    assert settings().keys() == {"rate", "frequency", "gain", "agc"}


def test_the_example_scripts(tmp_path):
    run_python(tmp_path, EXAMPLES / "make_recording.py", "new.sigmf-meta")
    assert "Hello" in command("rx", "--in", tmp_path / "new.sigmf-meta", "--out", "-").stdout
    printed = run_python(tmp_path, EXAMPLES / "packet_loss.py", "--packets", 5, "--algorithms",
                         "ensemble")
    assert "uncoded, perfect synchronisation: 1% loss at 9.03 dB" in printed
    assert (tmp_path / "loss.png").stat().st_size > 0
