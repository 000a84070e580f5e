# SPDX-License-Identifier: GPL-3.0-or-later
"""Starts a compiled flowgraph through its own main(), and looks at it as its user would.

flowgraphs.drive_program() runs this in a process of its own. Its scripts see all of these names.
"""
import builtins
import collections
import importlib
import json
import math
import re
import sys
import time
import traceback

import numpy as np
from PyQt5 import Qt

PATIENCE_SECONDS = 120


def wait_until(condition):
    """Returns the first true value of `condition`, while the window stays alive."""
    end = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < end, "the flowgraph never got there"
        if Qt.QApplication.instance():
            Qt.QApplication.processEvents(Qt.QEventLoop.AllEvents, 20)
        time.sleep(0.02)
    return value


def widgets(window, name):
    """Those of the C++ class `name`, most of which PyQt does not wrap."""
    return [widget for widget in window.findChildren(Qt.QWidget) if widget.inherits(name)]


def numbers(window):
    """What the Number Sinks show, by label. One that shows nothing yet is NaN."""
    shown = {}
    for display in widgets(window, "NumberDisplayForm"):
        # Each label is made just before its number.
        texts = [label.text() for label in display.findChildren(Qt.QLabel)]
        for label, text in zip(texts, texts[1:]):
            if re.match(r"-?\d+\.\d", text):
                shown[label] = float(text.split()[0])
    return collections.defaultdict(lambda: math.nan, shown)


def drawn(window, colour, plot=0):
    """The shares of a plot's width and height that its line of this colour passes through."""
    image = widgets(window, "QwtPlotCanvas")[plot].grab().toImage()
    image = image.convertToFormat(Qt.QImage.Format_RGB32)
    pixels = np.frombuffer(image.bits().asstring(image.byteCount()), np.uint32)
    marked = pixels.reshape(image.height(), -1) == Qt.QColor(colour).rgb()
    return marked.any(axis=0).mean(), marked.any(axis=1).mean()


def assert_shown_whole(top):
    if isinstance(top, Qt.QWidget):
        Qt.QApplication.processEvents()
        bars = top.top_scroll.horizontalScrollBar(), top.top_scroll.verticalScrollBar()
        assert [bar.maximum() for bar in bars] == [0, 0], "the window hides some of its content"


def main(name, setup, script, result_file, *flags):
    sys.argv[1:] = flags
    program = importlib.import_module(name)
    names = {**globals(), "result": None}
    failures = []

    def run_script(*_prompt):
        try:
            exec(script, names)
            assert_shown_whole(names["top"])
        except BaseException:
            failures.append(traceback.format_exc())
        if isinstance(names["top"], Qt.QWidget):
            names["top"].close()

    def flowgraph(**parameters):
        top = names["top"] = getattr(program, name)(**parameters)
        exec(setup, names)
        if isinstance(top, Qt.QWidget):
            Qt.QTimer.singleShot(0, run_script)
        return top

    # A program with no window waits here for its user.
    builtins.input = run_script
    program.main(flowgraph)
    if failures:
        sys.exit(failures[0])
    with open(result_file, "w") as file:
        json.dump(names["result"], file)
