# SPDX-License-Identifier: GPL-3.0-or-later
"""The stream decoder in a flowgraph, against the array interface."""
import tempfile
import time
from collections.abc import Iterator
from functools import partial

import numpy as np
from gnuradio import blocks, gr
from numpy.typing import NDArray

from ... import Decoder, FixedPoint, decoder_fb
from .. import OPERATING_POINTS, Measurement, Settings, decoding_rate, medians, noisy_frames

DISTINCT_FRAMES = 4096


def flowgraph_rate(decoder: Decoder, soft: NDArray[np.float32], frames: int) -> float:
    """Frames per CPU second of the whole flowgraph: file source, decoder, sink and scheduler."""
    with tempfile.NamedTemporaryFile() as file:
        soft.tofile(file.name)
        top, block = gr.top_block(), decoder_fb(decoder)
        top.connect(blocks.file_source(gr.sizeof_float, file.name, True), block,
                    blocks.head(gr.sizeof_char, frames * decoder.code.k),
                    blocks.null_sink(gr.sizeof_char))
        start = time.process_time()
        top.run()
        return block.counters().codewords / (time.process_time() - start)


def run(settings: Settings) -> Iterator[Measurement]:
    for code, ebn0_db in OPERATING_POINTS:
        _, soft = noisy_frames(code, ebn0_db, 256 if settings.quick else DISTINCT_FRAMES)
        decoders = {
            "iupa Q(3:2), no early stop":
                Decoder(code, iterations=2, fixed_point=FixedPoint(), early_stop=False),
            "iupa Q(3:2)": Decoder(code, fixed_point=FixedPoint()),
            "iupa float": Decoder(code, "iupa"),
            "ensemble": Decoder(code, "ensemble"),
        }
        for label, decoder in decoders.items():
            array = partial(decoding_rate, decoder, soft, settings.seconds)
            frames = max(len(soft), round(array() * settings.seconds))
            rates = medians({"array": array,
                             "flowgraph": partial(flowgraph_rate, decoder, soft, frames)},
                            settings.repeats)
            name = f"{code.name} {label}, flowgraph"
            yield Measurement(name, rates["flowgraph"], "frames/s")
            yield Measurement(f"{name} / array", rates["flowgraph"] / rates["array"], "times")
