# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes the place of gr-uhd's two blocks, so that a flowgraph of them runs with no USRP.

The sink writes the file "usrp_air" at its sample rate, and the source plays that over and over,
with noise. Their frequency, antenna and gain do nothing.
"""
from gnuradio import analog, blocks, gr, uhd


def _stand_in(real, inputs, connect):
    class StandIn(gr.hier_block2):
        def __init__(self, _address, stream_args, _length_tag=""):
            assert stream_args.cpu_format == "fc32"
            super().__init__(real.__name__, gr.io_signature(inputs, inputs, 8),
                             gr.io_signature(1 - inputs, 1 - inputs, 8))
            self._pace = blocks.throttle(8, 1)
            connect(self, self._pace)

        def set_samp_rate(self, rate):
            self._pace.set_sample_rate(rate)

        def __getattr__(self, name):
            if name in ("set_center_freq", "set_antenna", "set_gain", "set_time_now"):
                return lambda *_: None
            return super().__getattr__(name)

    return StandIn


def _send(block, pace):
    air = blocks.file_sink(8, "usrp_air")
    air.set_unbuffered(True)
    block.connect(block, pace, air)


def _hear(block, pace):
    both = blocks.add_cc()
    block.connect(blocks.file_source(8, "usrp_air", True), both, pace, block)
    block.connect(analog.fastnoise_source_c(analog.GR_GAUSSIAN, 0.05, 1), (both, 1))


def install():
    uhd.usrp_sink = _stand_in(uhd.usrp_sink, 1, _send)
    uhd.usrp_source = _stand_in(uhd.usrp_source, 0, _hear)
