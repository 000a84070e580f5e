# SPDX-License-Identifier: GPL-3.0-or-later
"""The window of `rx --gui`: spectrum, constellation, statistics and controls."""
import os
import sys
import time
from collections.abc import Callable

from gnuradio import gr

from ..._core import Decoder
from ..._link import burst_receiver
from ...common.optional import require
from .controls import Controls
from .inputs import Input

_FFT_SIZE = 1024


class Monitor:
    """Adds GNU Radio's plots to `top`, for what a `receiver` gets from `source`.

    `decoder` and `decoder_named` are as for `Controls`.
    """

    def __init__(self, top: gr.top_block, source: Input, receiver: burst_receiver,
                 decoder: Decoder, decoder_named: Callable[[str], Decoder]) -> None:
        if sys.platform == "linux" and not any(
                os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")):
            raise ValueError("--gui needs a display, and DISPLAY is not set")
        widgets = require("PyQt5.QtWidgets", "python3-pyqt5", "--gui")
        sip = require("PyQt5.sip", "python3-pyqt5", "--gui")
        qtgui = require("gnuradio.qtgui", "gnuradio", "--gui")
        windows = require("gnuradio.fft", "gnuradio", "--gui").window
        self._app = widgets.QApplication.instance() or widgets.QApplication(["gr_reedmuller"])
        self._spectrum = qtgui.freq_sink_c(_FFT_SIZE, windows.WIN_BLACKMAN_hARRIS, 0,
                                           source.link_rate or 1, "Spectrum", 1, None)
        self._spectrum.set_y_axis(-120, 0)
        self._constellation = qtgui.const_sink_c(1024, "Latest packet", 0, None)
        self._constellation.set_x_axis(-3, 3)
        self._constellation.set_y_axis(-3, 3)

        self._window = widgets.QWidget()
        self._window.setWindowTitle("gr_reedmuller rx")
        self._label = widgets.QLabel(wordWrap=True)
        layout = widgets.QGridLayout(self._window)
        top.connect(source.blocks[-1], self._spectrum)
        top.msg_connect(receiver, "symbols", self._constellation, "in")
        for column, plot in enumerate((self._spectrum, self._constellation)):
            plot.disable_legend()
            plot.set_update_time(0.1)
            layout.addWidget(sip.wrapinstance(plot.qwidget(), widgets.QWidget), 0, column)
        layout.addWidget(self._label, 1, 0, 1, 2)
        self._controls = Controls(widgets, source, receiver, decoder, decoder_named)
        layout.addLayout(self._controls.row, 2, 0, 1, 2)
        layout.setRowStretch(0, 1)
        self._window.resize(1000, 520)
        self._window.show()

    @property
    def is_open(self) -> bool:
        """False once the user has closed the window."""
        return bool(self._window.isVisible())

    def show(self, status: str) -> None:
        """Redraw, with `status` under the plots."""
        self._label.setText(status)
        self._app.processEvents()

    def linger(self, interrupted: Callable[[], bool]) -> None:
        """Stay on screen until the window is closed."""
        while self.is_open and not interrupted():
            self._app.processEvents()
            time.sleep(0.03)

    def close(self) -> None:
        """Take the window away."""
        self._window.close()
