# SPDX-License-Identifier: GPL-3.0-or-later
"""The controls of `rx --gui`, worked as a user would, on a stand-in for a radio."""
import json

import numpy as np
from gnuradio import reedmuller as rm

from flowgraphs import run_python
from radios import put_on_the_air, radio

USER = """
import json, sys
from pathlib import Path
from PyQt5 import QtCore, QtTest, QtWidgets
from gnuradio.reedmuller import cli

app = QtWidgets.QApplication([])
shown = []


def user():
    window, = (each for each in app.topLevelWidgets() if each.isVisible())

    def enter(name, text):
        box = window.findChild(QtWidgets.QWidget, name)
        field = box.findChild(QtWidgets.QLineEdit)
        (box if name != "decoder" else field).selectAll()
        QtTest.QTest.keyClicks(box, text + "\\r")
        shown.append([field.text(), window.findChild(QtWidgets.QLabel, "message").text()])

    def until(path_has=None, label_has=None):
        while not (path_has and Path("settings").exists() and
                   path_has in Path("settings").read_text() or
                   label_has and any(label_has in label.text()
                                     for label in window.findChildren(QtWidgets.QLabel))):
            yield

    # The radio is open by the time that it has given a burst.
    yield from until(label_has="Es/N0")
    enter("gain", "150")
    enter("gain", "21")
    yield from until(path_has="gain 21")
    enter("decoder", "iupa --members 3")
    enter("decoder", "iupa --fixed-point 3:2")
    enter("frequency", "5")
    enter("frequency", "434.92")
    yield from until(path_has="frequency 434920000")
    Path("shown.json").write_text(json.dumps(shown))
    window.grab().save("window.png")
    window.close()


steps = user()
timer = QtCore.QTimer(interval=10, timeout=lambda: next(steps, None))
timer.start()
cli.main(sys.argv[1:])
"""


def test_frequency_gain_and_decoder_change_and_bad_ones_are_refused(tmp_path, monkeypatch,
                                                                    stand_in_radios):
    monkeypatch.chdir(tmp_path)
    put_on_the_air(np.pad(rm.link.PacketTransmitter(rm.Code(7, 3)).modulate(b"x" * 32, 5), 20000))
    run_python(tmp_path, "-c", USER, "rx", "--gui", *radio("uhd"), "--tune-offset", 0)
    fields, messages = zip(*json.loads((tmp_path / "shown.json").read_text()))
    assert fields == ("driver's", "21.0 dB", "ensemble", "iupa --fixed-point 3:2",
                      "433.920000 MHz", "434.920000 MHz")
    assert [message.startswith("Refused: ") for message in messages] == [True, False] * 3
    assert messages[3] == "Decoding with iupa, 4 iterations, Q(3:2)"
