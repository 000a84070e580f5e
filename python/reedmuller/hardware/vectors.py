# SPDX-License-Identifier: GPL-3.0-or-later
"""Stimulus and expected words for a test bench, as $readmemh files."""
import array
import copy
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, ValuesView
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core import Decoder, __version__
from ..common.manifest import FolderFormat, Listing, digest
from .chip import datapath_settings, metric_bits, word_format_of

HEADER = "vectors.vh"
MAX_WORDS = 10**8

#: For each file's stem, the bits in its words, and the words.
Memories = dict[str, tuple[int, NDArray[Any]]]


def hex_lines(width: int, words: NDArray[Any]) -> bytes:
    """One word a line. A negative index counts from the end, which is its two's complement."""
    lines = np.array([b"%0*x\n" % (math.ceil(width / 4), word) for word in range(2**width)])
    return bytes(lines[words].tobytes())


def as_array(given: Any) -> NDArray[Any]:
    """NumPy alone takes bytes for one string, and an iterator for one object."""
    if isinstance(given, (Iterator, ValuesView)):
        return np.asarray(list(given))
    return np.asarray(memoryview(given) if isinstance(given, bytes) else given)


def winning_metrics(words: NDArray[np.int8], decoded: NDArray[np.int8]) -> NDArray[np.int64]:
    """For each row, the sum of its words, each negated where the decision is 1."""
    sums: NDArray[np.int64] = np.where(decoded < 0, -words, words).sum(axis=1, dtype=np.int64)
    return sums


def check_size(decoder: Decoder, frames: int, projections: bool) -> None:
    if frames < 1:
        raise ValueError("vectors need at least one frame")
    if projections and decoder.members:
        raise ValueError("the ensemble has no projections to write; leave out projections")
    steps = decoder.first_order_decodings if decoder.algorithm == "cpa" else decoder.code.n
    frame_words = 1 + (decoder.iterations or 1) * (1 + 2 * steps * projections)
    words = frames * decoder.code.n * frame_words
    if words > MAX_WORDS:
        raise ValueError(f"these vectors would hold about {words:.2g} words, over the limit of "
                         f"{MAX_WORDS:.0e}; use fewer frames" + " or no projections" * projections)


def iteration_memories(decoder: Decoder, stimulus: NDArray[np.int8], bits: int) -> Memories:
    once = copy.copy(decoder)
    once.iterations = decoder.iterations and 1
    words = stimulus
    memories: Memories = {"stimulus": (bits, words)}
    for iteration in range(1, (decoder.iterations or 1) + 1):
        words = once.decode_words(words)
        memories[f"iteration_{iteration}"] = bits, words
    memories["decisions"] = 1, (words < 0).view(np.uint8)
    if decoder.members:
        memories["metrics"] = metric_bits(decoder), winning_metrics(stimulus, words)
    return memories


def projection_memories(decoder: Decoder, stimulus: NDArray[np.int8], bits: int) -> Memories:
    widths = {"projected": bits, "decoded": 1, "votes": bits}
    steps: dict[tuple[str, int], array.array[int]] = defaultdict(lambda: array.array("b"))
    for frame in stimulus:
        traces = decoder.trace_words(frame)
        for trace, field in itertools.product(traces, widths):
            steps[field, trace.iteration].extend(getattr(trace, field))
    order = np.array([trace.projection for trace in traces if trace.iteration == 1])
    return {"projections": (int(order.max()).bit_length(), order), **{
        f"{field}_{iteration}": (widths[field], np.reshape(rows, (len(stimulus), len(order), -1)))
        for (field, iteration), rows in steps.items()}}


def verilog_header(manifest: Mapping[str, Any]) -> str:
    sizes = {name.upper(): manifest[name]
             for name in ("m", "r", "n", "word_bits", "iterations", "frames")}
    if order := manifest["files"].get("projections.hex"):
        sizes.update(PROJECTIONS=order["depth"], PROJECTION_BITS=order["width"],
                     PROJECTED_N=manifest["files"]["projected_1.hex"]["shape"][-1])
    return "".join(f"localparam RM_{name} = {size};\n" for name, size in sizes.items())


def listing(manifest: Mapping[str, Any]) -> Listing:
    return {HEADER: digest(verilog_header(manifest).encode()),
            **{name: entry["sha256"] for name, entry in manifest["files"].items()}}


VECTORS = FolderFormat("gr-reedmuller vectors", 1, "a manifest of test vectors", listing)


def write_vectors(decoder: Decoder, stimulus: ArrayLike, folder: str | Path,
                  projections: bool = False, sent: ArrayLike | None = None,
                  origin: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """Write what a chip's datapath makes of `stimulus`, and return the manifest.

    decoder      a fixed-point one: ipa, iupa or cpa on an order from 2 to m - 2, or ensemble with
                 an EnsembleArchitecture
    stimulus     datapath words, (frames, n), as from Decoder.quantise()
    folder       where to write; it is made if need be
    projections  also write each top-level projection's words, decisions and votes
    sent         the codewords behind the stimulus, if it has any
    origin       how the stimulus was made, for the manifest

    An earlier set of vectors in the folder is replaced. Any other file in the way is refused.
    """
    fixed, code, folder = word_format_of(decoder), decoder.code, Path(folder)
    stimulus = as_array(stimulus)
    check_size(decoder, math.ceil(stimulus.size / code.n), projections)
    # The decoder judges the words' values and shape before anything is written.
    decoder.decode_words(stimulus)
    words = stimulus.astype(np.int8).reshape(-1, code.n)
    memories = iteration_memories(decoder, words, fixed.bits)
    if sent is not None:
        sent = as_array(sent)
        if sent.size != words.size or not np.all(code.is_codeword(sent)):
            raise ValueError("sent must hold one codeword for each frame of the stimulus")
        memories["sent"] = 1, sent.astype(np.uint8).reshape(words.shape)
    if projections:
        memories |= projection_memories(decoder, words, fixed.bits)

    files = {f"{stem}.hex": hex_lines(*memory) for stem, memory in memories.items()}
    entries = {name: {"width": width, "depth": held.size, "shape": list(held.shape),
                      "sha256": digest(files[name])}
               for name, (width, held) in zip(files, memories.values())}
    fields = {"release": __version__, **datapath_settings(decoder), "frames": len(words),
              "origin": origin and dict(origin), "files": entries}
    return VECTORS.write(folder, {**files, HEADER: verilog_header(fields).encode()}, fields)
