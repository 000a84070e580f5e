#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Send random data through a noisy flowgraph, and set each decoder's errors beside the paper's."""
import argparse
import textwrap
import time

import numpy as np
from gnuradio import analog, blocks, digital, gr
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.simulation import published

CODE = rm.Code(m=6, r=3)
Q32 = rm.FixedPoint(integer_bits=3, fraction_bits=2, gain=2)

#: Each decoder, with the figure and the arithmetic of the paper's curve for it.
CASES = [
    (rm.Decoder(CODE, "ipa", 3), "decoders", "float"),
    (rm.Decoder(CODE, "ipa", 3, fixed_point=Q32), None, None),
    (rm.Decoder(CODE, "iupa", 2), "quantisation", "float"),
    (rm.Decoder(CODE, "iupa", 2, fixed_point=Q32), "quantisation", "q3.2"),
    (rm.Decoder(CODE, "cpa", 2), "quantisation", "float"),
    (rm.Decoder(CODE, "cpa", 2, fixed_point=Q32, architecture=rm.hardware.CpaArchitecture(),
                repair=True), "quantisation", "q3.2-full-sat"),
]

ROW = "| {:7} | {:10} | {:10} | {:15} | {:8} | {:12} | {:9} |"
HEADER = ("Decoder", "Arithmetic", "Iterations", "Codeword errors", "Paper", "Frame errors",
          "Frames/s")
NOTES = (
    "Codeword errors are what the paper counts: the share of frames whose raw decision is not the "
    "word that was sent. Frame errors count wrong messages, after the last step has repaired what "
    "it can. Fixed point uses gain 2 on +-1 symbols, and CPA's has the ASIC's saturating "
    "accumulator. Speed is that of the whole flowgraph, by the clock, with one decoder thread.",
    f"The paper: {published.CITATION}.",
)


def measure(decoder: rm.Decoder, ebn0_db: float, frames: int) -> tuple[float, float, float]:
    """The codeword error rate, the frame error rate, and frames per second."""
    top = gr.top_block()
    source = blocks.head(gr.sizeof_char, frames * CODE.k)
    decode = rm.decoder_fb(decoder)
    errors = rm.error_rate_bf(CODE.k)
    sent, received, valid = (blocks.vector_sink_b() for _ in range(3))
    top.connect(analog.random_uniform_source_b(0, 2, 1), source, rm.encoder_bb(CODE),
                digital.chunks_to_symbols_bf([-1, 1]), rm.awgn_ff(CODE, ebn0_db), decode,
                (errors, 1))
    top.connect(source, (errors, 0))
    top.connect(source, sent)
    top.connect(decode, received)
    top.connect((decode, 1), valid)

    start = time.perf_counter()
    top.run()
    seconds = time.perf_counter() - start

    wrong_bits = np.not_equal(bytearray(sent.data()), bytearray(received.data()))
    wrong_words = wrong_bits.reshape(frames, CODE.k).any(axis=1) | np.equal(valid.data(), 0)
    return float(wrong_words.mean()), errors.counts().fer, frames / seconds


def main() -> None:
    paper = {(point.decoder, point.iterations, point.figure, point.arithmetic, point.ebn0_db):
             point.fer for point in published.error_rates() if point.m == CODE.m}
    parser = argparse.ArgumentParser(description=__doc__,
                                     epilog="example: %(prog)s --ebn0 4 --frames 200000")
    parser.add_argument("--ebn0", type=float, default=3.5, metavar="DB",
                        choices=sorted({key[-1] for key in paper}),
                        help="one of the paper's points: %(choices)s (default %(default)s)")
    parser.add_argument("--frames", type=int, default=100000,
                        help="for each decoder, up to a million (default %(default)s)")
    args = parser.parse_args()
    if not 1 <= args.frames <= 10**6:
        parser.error("--frames must be from 1 to 1000000; for more, use gr_reedmuller simulate")

    print(f"{CODE.name}, BPSK, Eb/N0 = {args.ebn0} dB, {args.frames:,} frames for each decoder, "
          f"back end {CASES[0][0].backend}\n", flush=True)
    print(ROW.format(*HEADER))
    print(ROW.replace(":", ":-<").format(*("-" for _ in HEADER)))
    for decoder, figure, arithmetic in CASES:
        codeword_rate, frame_rate, speed = measure(decoder, args.ebn0, args.frames)
        expected = paper.get((decoder.algorithm, decoder.iterations, figure, arithmetic, args.ebn0))
        print(ROW.format(decoder.algorithm.upper(), Q32.name if decoder.fixed_point else "float",
                         str(decoder.iterations), f"{codeword_rate:.2e}",
                         f"{expected:.2e}" if expected else "none", f"{frame_rate:.2e}",
                         f"{speed:,.0f}"), flush=True)
    for note in NOTES:
        print("\n" + textwrap.fill(note, 92))


if __name__ == "__main__":
    main()
