# SPDX-License-Identifier: GPL-3.0-or-later
"""The window of `rx --gui`: spectrum, constellation and statistics."""
import os
import sys
import time
from collections.abc import Callable

import numpy as np
import pmt
from gnuradio import gr

from ..common.optional import require
from .channel import Samples

_FFT_SIZE = 1024


class Monitor:
    """GNU Radio's plots, fed by message so that they never hold the receiver back."""

    def __init__(self, rate: float | None) -> None:
        if sys.platform == "linux" and not any(
                os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")):
            raise ValueError("--gui needs a display, and DISPLAY is not set")
        widgets = require("PyQt5.QtWidgets", "python3-pyqt5", "--gui")
        sip = require("PyQt5.sip", "python3-pyqt5", "--gui")
        qtgui = require("gnuradio.qtgui", "gnuradio", "--gui")
        windows = require("gnuradio.fft", "gnuradio", "--gui").window
        self._app = widgets.QApplication.instance() or widgets.QApplication(["gr_reedmuller"])
        self._spectrum = qtgui.freq_sink_c(_FFT_SIZE, windows.WIN_BLACKMAN_hARRIS, 0, rate or 1,
                                           "Spectrum", 0, None)
        self._spectrum.set_y_axis(-120, 0)
        self._constellation = qtgui.const_sink_c(1024, "Latest packet", 0, None)
        self._constellation.set_x_axis(-3, 3)
        self._constellation.set_y_axis(-3, 3)

        self._window = widgets.QWidget()
        self._window.setWindowTitle("gr_reedmuller rx")
        self._label = widgets.QLabel()
        layout = widgets.QGridLayout(self._window)
        self._top = gr.top_block()
        self._feed = gr.basic_block("feed", None, None)
        for column, plot in enumerate((self._spectrum, self._constellation)):
            plot.disable_legend()
            plot.set_update_time(0.001)
            layout.addWidget(sip.wrapinstance(plot.qwidget(), widgets.QWidget), 0, column)
            self._feed.message_port_register_out(pmt.intern(plot.name()))
            self._top.msg_connect(self._feed, plot.name(), plot, "in")
        layout.addWidget(self._label, 1, 0, 1, 2)
        layout.setRowStretch(0, 1)
        self._window.resize(1000, 480)
        self._window.show()
        self._top.start()

    @property
    def is_open(self) -> bool:
        """False once the user has closed the window."""
        return bool(self._window.isVisible())

    def show(self, samples: Samples, symbols: Samples, status: str) -> None:
        """Redraw. An empty array leaves its plot as it is."""
        recent = samples[:min(len(samples) // _FFT_SIZE, 8) * _FFT_SIZE]
        for plot, values in ((self._spectrum, recent), (self._constellation, symbols[:2048])):
            if len(values) and np.isfinite(values).all():
                vector = pmt.init_c32vector(len(values), values.tolist())
                self._feed.message_port_pub(pmt.intern(plot.name()),
                                            pmt.cons(pmt.make_dict(), vector))
        self._label.setText(status)
        self._app.processEvents()

    def linger(self, interrupted: Callable[[], bool]) -> None:
        """Stay on screen until the window is closed."""
        while self.is_open and not interrupted():
            self._app.processEvents()
            time.sleep(0.03)

    def close(self) -> None:
        """Stop the plots."""
        self._top.stop()
        self._top.wait()
        self._window.close()
