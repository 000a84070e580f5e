# SPDX-License-Identifier: GPL-3.0-or-later
"""Every way into the module, as work that can be timed.

A way prepares to pass `soft` through so many `rounds`, with any files in `folder`, and returns the
work. It uses only public names, so that it runs on an earlier build too.
"""
import contextlib
import io
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, digital, fec, gr
from numpy.typing import NDArray

from .. import Decoder, blocks as ours, simulate
from ..cli import main

Work = Callable[[], object]


@dataclass(frozen=True)
class Load:
    decoder: Decoder
    ebn0_db: float
    bits: NDArray[np.uint8]
    soft: NDArray[np.float32]
    rounds: int
    folder: Path

    def calls(self, function: Callable[[Any], object], given: Any, frames: int = 0) -> Work:
        """`function` on all that is `given`, or on so many `frames` of it at a time."""
        pieces = np.split(given, len(given) // frames) if frames else [given]

        def work() -> None:
            for piece in pieces * self.rounds:
                function(piece)

        return work

    def flowgraph(self, items: NDArray[Any], results: NDArray[Any], *chain: Any) -> Work:
        """From a file of `items` through `chain`, until as many have come out as `results` has."""
        items.tofile(self.folder / "items")
        top, size = gr.top_block(), results.itemsize
        top.connect(blocks.file_source(items.itemsize, str(self.folder / "items"), True), *chain,
                    blocks.head(size, results.size * self.rounds), blocks.null_sink(size))
        return partial(top.run)

    def decoding(self, *chain: Any) -> Work:
        return self.flowgraph(self.soft, self.bits, *chain)


def command(name: str, source: str, target: str, load: Load) -> Work:
    """`encode` or `decode` from one file to another, without Python's start."""
    path, code = load.folder / source, load.decoder.code
    savers: dict[str, Any] = {".csv": partial(np.savetxt, fmt="%.4g", delimiter=","),
                              ".npy": np.save}
    given: Any = load.soft if name == "decode" else load.bits
    save = savers.get(path.suffix, lambda file, rows: rows.tofile(file))
    save(path, np.tile(given, (load.rounds, 1)))
    flags = [name, "-m", code.m, "-r", code.r, "--in", path, "--out", load.folder / target]
    flags += ["--algorithm", load.decoder.algorithm] if name == "decode" else []

    def work() -> None:
        with contextlib.redirect_stdout(io.StringIO()):
            main(list(map(str, flags)))

    return work


def as_bytes(soft: NDArray[np.float32]) -> NDArray[np.int8]:
    return np.asarray(np.clip(np.rint(soft * 32 / np.abs(soft).mean()), -127, 127), np.int8)


def tagged(load: Load, codewords: int) -> Work:
    tagger = blocks.stream_to_tagged_stream(4, 1, codewords * load.decoder.code.n, "packet_len")
    # Its buffers hold the longest packet, so an endless source would let it run far ahead.
    head = blocks.head(4, load.soft.size * load.rounds)
    return load.decoding(head, tagger, ours.decoder_tagged_fb(load.decoder))


def pdus(load: Load, codewords: int) -> Work:
    top, block = gr.top_block(), ours.decoder_pdu(load.decoder)
    top.msg_connect(block, "out", blocks.message_debug(), "store")
    packets = [pmt.cons(pmt.PMT_NIL, pmt.init_f32vector(packet.size, packet))
               for packet in load.soft.reshape(len(load.soft) // codewords, -1)]
    for packet in packets * load.rounds:
        block._post(pmt.intern("in"), packet)
    block._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
    return partial(top.run)


def fec_block(load: Load) -> Work:
    decoder = ours.fec_decoder.make(load.decoder, 64 * load.decoder.code.k)
    return load.decoding(fec.decoder(decoder, 4, 1))


def demapper(load: Load, name: str) -> Work:
    """As many soft values come out as `soft` has."""
    constellation = getattr(digital, f"constellation_{name}")().base()
    random = np.random.default_rng(1)
    points = np.array(constellation.points())
    symbols = random.choice(points, load.soft.size // constellation.bits_per_symbol())
    symbols += 0.1 * random.standard_normal(2 * symbols.size).view(complex)
    block = ours.soft_demapper_cf(constellation)
    return load.flowgraph(symbols.astype(np.complex64), load.soft, block)


def simulation(load: Load, decoder: Any, **settings: Any) -> Work:
    frames = len(load.soft) * load.rounds
    return partial(simulate, decoder, load.ebn0_db, errors=0, frames=frames, **settings)


#: All others are compared with "array".
WAYS: dict[str, Callable[[Load], Work]] = {
    "array": lambda load: load.calls(load.decoder.decode, load.soft),
    "float64": lambda load: load.calls(load.decoder.decode, load.soft.astype(np.float64)),
    "int8": lambda load: load.calls(load.decoder.decode, as_bytes(load.soft)),
    "frames in columns": lambda load: load.calls(load.decoder.decode, np.asfortranarray(load.soft)),
    "1 frame a call": lambda load: load.calls(load.decoder.decode, load.soft, 1),
    "16 frames a call": lambda load: load.calls(load.decoder.decode, load.soft, 16),
    "decode_detailed": lambda load: load.calls(load.decoder.decode_detailed, load.soft),
    "false_alarm": lambda load: load.calls(
        lambda soft: load.decoder.decode_detailed(soft).false_alarm, load.soft),
    "decode_soft": lambda load: load.calls(load.decoder.decode_soft, load.soft),
    "encode": lambda load: load.calls(load.decoder.code.encode, load.bits),
    "encode int64": lambda load: load.calls(load.decoder.code.encode, load.bits.astype(np.int64)),
    "is_codeword": lambda load: load.calls(load.decoder.code.is_codeword, load.soft > 0),
    "simulate": lambda load: simulation(load, load.decoder),
    "simulate a function": lambda load: simulation(load, load.decoder.decode,
                                                   code=load.decoder.code),
    "encoder_bb": lambda load: load.flowgraph(load.bits, load.soft > 0,
                                              ours.encoder_bb(load.decoder.code)),
    "awgn_ff": lambda load: load.flowgraph(load.soft, load.soft,
                                           ours.awgn_ff(load.decoder.code, 3)),
    "decoder_fb": lambda load: load.decoding(ours.decoder_fb(load.decoder)),
    "decoder_bb": lambda load: load.flowgraph(as_bytes(load.soft), load.bits,
                                              ours.decoder_bb(load.decoder)),
    "decoder_fb, max_false_alarm": lambda load: load.decoding(
        ours.decoder_fb(load.decoder, max_false_alarm=1e-3)),
    "soft_decoder_ff": lambda load: load.flowgraph(load.soft, load.soft,
                                                   ours.soft_decoder_ff(load.decoder)),
    "fec_decoder": fec_block,
    **{f"tagged packets of {size}": partial(tagged, codewords=size) for size in (1, 4, 32)},
    **{f"PDUs of {size}": partial(pdus, codewords=size) for size in (1, 32)},
    **{f"demapper, {name}": partial(demapper, name=name) for name in ("bpsk", "8psk", "16qam")},
    **{f"decode command, {kind}": partial(command, "decode", f"in.{kind}", "out.u8")
       for kind in ("f32", "npy", "csv")},
    **{f"encode command, {kind}": partial(command, "encode", "in.u8", f"out.{kind}")
       for kind in ("f32", "csv")},
}
