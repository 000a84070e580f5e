# SPDX-License-Identifier: GPL-3.0-or-later
"""tx and rx as functions, the lead-in, and the window on a recording."""
import gc
import io
import json
import os
import threading
import weakref
from pathlib import Path

import numpy as np
import pytest
from gnuradio import gr
from gnuradio import reedmuller as rm

from flowgraphs import EXAMPLES, run_python
from live_blocks import wait_until

link = rm.link


def test_the_functions_and_the_commands_agree(run):
    sent = link.transmit(link.TxSettings(Path("data.bin"), Path("air.wav")))
    assert sent.report() == json.loads(run("tx --in data.bin --out same.wav --json")[1])
    assert Path("air.wav").read_bytes() == Path("same.wav").read_bytes()
    assert sent.packets == 12
    heard = link.receive(link.RxSettings(Path("air.wav"), Path("copy")))
    assert heard.report() == json.loads(run("rx --in air.wav --json")[1])
    assert heard.succeeded and Path("copy").read_bytes() == Path("data.bin").read_bytes()


def test_several_decoders_give_a_comparison(run):
    link.transmit(link.TxSettings(None, "air.cs8", test_pattern=3))
    decoders = [rm.Decoder(rm.Code(7, 3), name) for name in ("reed", "recursive")]
    result = link.receive(link.RxSettings("air.cs8", decoders=decoders, test_pattern=True))
    assert [(each.sent, each.lost) for each in result.captures()] == [
        (3, {"reed": 0, "recursive": 0})]


def test_another_thread_can_end_a_reception(run):
    os.mkfifo("air")
    ending, results = link.Ending(), []
    settings = link.RxSettings("air")
    thread = threading.Thread(target=lambda: results.append(link.receive(settings, ending=ending)))
    thread.start()
    ending.request()
    thread.join(120)
    assert results[0].report()["cause"] == "no_samples"


@pytest.mark.parametrize("make, error, cause", [
    (lambda: link.RxSettings([]), ValueError, "at least one source"),
    (lambda: link.RxSettings("x", timeout=float("nan")), ValueError, "timeout"),
    (lambda: link.TxSettings(None, "x"), ValueError, "either a file"),
    (lambda: link.Recording("x", format="cs12"), ValueError, "cs12"),
    (lambda: link.PacketReceiver(rm.Decoder(rm.Code(7, 3)), serch=1), TypeError, "'serch'"),
    (lambda: link.burst_receiver(rm.Decoder(rm.Code(7, 3)), echo_span="a"), TypeError, "echo_span"),
])
def test_settings_that_cannot_work_are_refused(make, error, cause):
    with pytest.raises(error, match=cause):
        make()


@pytest.mark.parametrize("lead_in, survives", [(0.3, True), (0, False)])
def test_with_a_lead_in_each_typed_line_survives_the_loss_of_its_start(run, lead_in, survives):
    """A handheld that is keyed by sound cuts 250 ms from the start of each spell."""
    lines, seen = [b"CQ de N0CALL\n", b"73\n"], []
    os.mkfifo("typed")
    os.mkfifo("air.rf32")

    def type_lines():
        with open("typed", "wb", 0) as keyboard:
            for count, line in enumerate(lines, 1):
                keyboard.write(line)
                wait_until(lambda: seen and seen[-1] == count)
                # The transmitter has since had to wait, which ends the spell.
                calls = len(seen)
                wait_until(lambda: len(seen) > calls + 3)

    played = io.BytesIO()
    threads = [threading.Thread(target=type_lines),
               threading.Thread(target=lambda: played.write(Path("air.rf32").read_bytes()))]
    for thread in threads:
        thread.start()
    link.transmit(link.TxSettings("typed", link.Recording("air.rf32", carrier=1500),
                                  lead_in=lead_in), lambda sent: seen.append(sent.packets))
    for thread in threads:
        thread.join(120)
    sound = np.frombuffer(played.getvalue(), np.float32).copy()
    loud = np.flatnonzero(abs(sound) > 0.05)
    starts = loud[np.diff(loud, prepend=-48000) > 24000]
    assert len(starts) == 3
    for start in starts:
        sound[:start + 12000][start - 100 * (start > 100):] = 0
    sound.tofile("heard.rf32")
    status, _, _ = run("rx --in heard.rf32 --rate 48000 --out copy")
    assert (status == 0 and Path("copy").read_bytes() == b"".join(lines)) == survives


def test_a_file_is_one_spell_and_its_lead_in_is_as_loud_as_its_packets(run):
    run("tx --in data.bin --out plain.cf32")
    run("tx --in data.bin --out led.cf32 --lead-in 0.01")
    plain, led = (np.fromfile(name, "c8") for name in ("plain.cf32", "led.cf32"))
    assert np.array_equal(led[-len(plain):], plain)
    assert len(led) - len(plain) == pytest.approx(10000, abs=50)
    assert np.std(led[:10000]) == pytest.approx(0.5, rel=0.02)


def test_a_python_block_lives_as_long_as_its_flowgraph_with_no_hook():
    top, block = gr.top_block(), link.file_receiver()
    top.msg_connect(link.burst_receiver(rm.Decoder(rm.Code(7, 3))), "out", block, "in")
    block = weakref.ref(block)
    gc.collect()
    assert block() is not None
    del top
    gc.collect()
    assert block() is None
    assert not [hook for hook in gc.callbacks if "reedmuller" in hook.__module__]


WATCHER = """
import sys, time
from PyQt5 import QtCore, QtWidgets
from gnuradio.reedmuller import cli

app, shown = QtWidgets.QApplication([]), {}


def look():
    for window in filter(QtWidgets.QWidget.isVisible, app.topLevelWidgets()):
        for label in window.findChildren(QtWidgets.QLabel):
            shown.setdefault(label.text().split(" packet")[0], time.monotonic())
            if "complete" in label.text():
                print("seconds:", time.monotonic() - min(shown.values()))
                picture = window.grab()
                picture.save("window.png")
                left = picture.toImage()
                print("trace:", sum(left.pixelColor(x, y).name() == "#0000ff"
                                    for x in range(100, 400) for y in range(60, 360)))
                window.close()


timer = QtCore.QTimer(interval=10, timeout=look)
timer.start()
sys.exit(cli.main(sys.argv[1:]))
"""


def test_the_window_plays_a_short_recording_slowly_and_then_shows_the_result(tmp_path):
    out = run_python(tmp_path, "-c", WATCHER, "rx", "--in", EXAMPLES / "link/hello.sigmf-meta",
                     "--out", "-", "--gui")
    assert out.startswith("Hello from")
    seen = dict(line.split(":") for line in out.splitlines()[-2:])
    assert float(seen["seconds"]) > 3 and int(seen["trace"]) > 300
