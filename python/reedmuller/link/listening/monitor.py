# SPDX-License-Identifier: GPL-3.0-or-later
"""The window of `rx --gui`: spectrum, constellation, statistics and controls."""
import math
import os
import sys
import time
from collections.abc import Callable

from gnuradio import blocks, gr

from ..._core import Decoder
from ..._link import burst_receiver
from ...common.optional import require
from ..recordings.formats import HIGHEST_RATE
from ..settings import USUAL_RATE
from .controls import Controls
from .inputs import Input

_FFT_SIZE = 1024
#: A short recording would be over in a blink, so its start is played at no more than this many
#: symbols a second, for so many symbols. The rest goes at the pace at which it was made.
_SLOW_RATE, _SLOW_SYMBOLS = 1200, 6000


class Monitor:
    """A window for `receive`. `decoder_named` makes a decoder from what the user types."""

    def __init__(self, decoder_named: Callable[[str], Decoder]) -> None:
        if sys.platform == "linux" and not any(
                os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")):
            raise ValueError("--gui needs a display, and DISPLAY is not set")
        self._widgets = widgets = require("PyQt5.QtWidgets", "python3-pyqt5", "--gui")
        self._app = widgets.QApplication.instance() or widgets.QApplication(["gr_reedmuller"])
        self._window = widgets.QWidget(windowTitle="gr_reedmuller rx")
        self._label = widgets.QLabel(wordWrap=True)
        self._decoder_named = decoder_named
        self._throttle: gr.basic_block | None = None
        #: The sample from which the throttle is to have its next rate, and that rate.
        self._next_pace = (math.inf, 0.0)

    def paced(self, source: Input) -> list[gr.basic_block]:
        """The blocks of `source`, and for a stored recording one that slows it down."""
        if source.live:
            return source.blocks
        rate = source.link_rate or USUAL_RATE
        self._throttle = blocks.throttle(gr.sizeof_gr_complex, min(rate, _SLOW_RATE * source.sps),
                                         True)
        self._throttle.set_max_noutput_items(_FFT_SIZE)
        self._next_pace = _SLOW_SYMBOLS * source.sps, rate
        return [*source.blocks, self._throttle]

    def hurry(self) -> None:
        """Let the samples that have been read through at once."""
        self._next_pace = 0, HIGHEST_RATE

    def open(self, top: gr.top_block, source: Input, receiver: burst_receiver,
             decoder: Decoder) -> None:
        """Add GNU Radio's plots to `top`, for what a `receiver` with that `decoder` gets."""
        widgets = self._widgets
        sip = require("PyQt5.sip", "python3-pyqt5", "--gui")
        qtgui = require("gnuradio.qtgui", "gnuradio", "--gui")
        windows = require("gnuradio.fft", "gnuradio", "--gui").window
        self._spectrum = qtgui.freq_sink_c(_FFT_SIZE, windows.WIN_BLACKMAN_hARRIS, 0,
                                           source.link_rate or 1, "Spectrum", 1, None)
        self._spectrum.set_y_axis(-120, 0)
        self._constellation = qtgui.const_sink_c(1024, "Latest packet", 0, None)
        self._constellation.set_x_axis(-3, 3)
        self._constellation.set_y_axis(-3, 3)

        layout = widgets.QGridLayout(self._window)
        # The stock plot waits for its longest transform, which a short recording never fills. Its
        # menu can still choose that length, so the buffer before it must hold as much.
        tap = blocks.copy(gr.sizeof_gr_complex)
        tap.set_min_output_buffer(0, 2 * self._spectrum.output_multiple())
        self._spectrum.set_output_multiple(_FFT_SIZE)
        top.connect(self._throttle or source.blocks[-1], tap, self._spectrum)
        top.msg_connect(receiver, "symbols", self._constellation, "in")
        for column, plot in enumerate((self._spectrum, self._constellation)):
            plot.disable_legend()
            plot.set_update_time(0.1)
            layout.addWidget(sip.wrapinstance(plot.qwidget(), widgets.QWidget), 0, column)
        layout.addWidget(self._label, 1, 0, 1, 2)
        self._controls = Controls(widgets, source, receiver, decoder, self._decoder_named)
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
        if self._throttle and self._throttle.nitems_written(0) >= self._next_pace[0]:
            self._throttle.set_sample_rate(self._next_pace[1])
            self._next_pace = (math.inf, 0.0)
        self._label.setText(status)
        self._app.processEvents()

    def linger(self, status: str, is_over: Callable[[], bool]) -> None:
        """Stay on screen, with `status`, until the window is closed."""
        while self.is_open and not is_over():
            self.show(status)
            time.sleep(0.03)

    def close(self) -> None:
        """Take the window away."""
        self._window.close()
