# SPDX-License-Identifier: GPL-3.0-or-later
"""Stimulus and expected words for a test bench, as $readmemh files."""
import copy
import hashlib
import json
import math
from collections.abc import Iterator, Mapping, ValuesView
from contextlib import ExitStack
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core import Decoder, __version__
from ..common.atomic import atomic_output
from ..common.manifest import FolderFormat, Listing, digest
from .chip import datapath_settings, metric_bits, word_format_of

HEADER = "vectors.vh"
MAX_WORDS = 10**8

HEX_DIGITS = np.frombuffer(b"0123456789abcdef", dtype=np.uint8)

#: A file's name, the bits in its words, and one frame's words or all frames'.
Block = tuple[str, int, NDArray[Any]]


class MemoryFile:
    """One word a line in two's complement, and the manifest's entry for them."""

    def __init__(self, file: BinaryIO, width: int, shape: tuple[int, ...]) -> None:
        self._file = file
        self._width = width
        self._shape = shape
        self._depth = 0
        self._digest = hashlib.sha256()

    def append(self, words: NDArray[Any]) -> None:
        unsigned = words.astype(np.int32).ravel() & ((1 << self._width) - 1)
        digits = math.ceil(self._width / 4)
        lines = np.full((len(unsigned), digits + 1), ord("\n"), dtype=np.uint8)
        for digit in range(digits):
            lines[:, digit] = HEX_DIGITS[(unsigned >> 4 * (digits - 1 - digit)) & 15]
        self._file.write(lines.data)
        self._digest.update(lines.data)
        self._depth += len(unsigned)

    def entry(self) -> dict[str, Any]:
        return {"width": self._width, "depth": self._depth,
                "shape": [self._depth // math.prod(self._shape), *self._shape],
                "sha256": self._digest.hexdigest()}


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


def iteration_blocks(decoder: Decoder, stimulus: NDArray[np.int8], bits: int) -> Iterator[Block]:
    once = copy.copy(decoder)
    once.iterations = decoder.iterations and 1
    words = stimulus
    yield "stimulus", bits, words
    for iteration in range(1, (decoder.iterations or 1) + 1):
        words = once.decode_words(words)
        yield f"iteration_{iteration}", bits, words
    yield "decisions", 1, words < 0
    if decoder.members:
        yield "metrics", metric_bits(decoder), winning_metrics(stimulus, words)


def projection_blocks(decoder: Decoder, stimulus: NDArray[np.int8], bits: int) -> Iterator[Block]:
    for index, frame in enumerate(stimulus):
        traces = decoder.trace_words(frame)
        for iteration in range(1, (decoder.iterations or 0) + 1):
            steps = [trace for trace in traces if trace.iteration == iteration]
            if (index, iteration) == (0, 1):
                order = np.array([step.projection for step in steps])
                yield "projections", int(order.max()).bit_length(), order
            for field, width in (("projected", bits), ("decoded", 1), ("votes", bits)):
                words = [np.array(getattr(step, field), dtype=np.int8) for step in steps]
                yield f"{field}_{iteration}", width, np.array([words])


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
    sources = [iteration_blocks(decoder, words, fixed.bits)]
    if sent is not None:
        sent = as_array(sent)
        if sent.size != words.size or not np.all(code.is_codeword(sent)):
            raise ValueError("sent must hold one codeword for each frame of the stimulus")
        sources.append(iter([("sent", 1, np.reshape(sent, words.shape))]))
    if projections:
        sources.append(projection_blocks(decoder, words, fixed.bits))

    earlier = VECTORS.claim(folder, [HEADER])
    fields = {"release": __version__, **datapath_settings(decoder), "frames": len(words),
              "origin": origin and dict(origin)}
    try:
        json.dumps(fields)
    except TypeError as error:
        raise TypeError(f"origin must hold only what JSON can: {error}") from None
    folder.mkdir(parents=True, exist_ok=True)
    files: dict[str, MemoryFile] = {}
    with ExitStack() as outputs:
        for stem, width, block in (block for source in sources for block in source):
            if (name := f"{stem}.hex") not in files:
                if name not in earlier:
                    VECTORS.claim(folder, [name])
                file = outputs.enter_context(atomic_output(folder / name))
                files[name] = MemoryFile(file, width, block.shape[1:])
            files[name].append(block)
        fields["files"] = {name: file.entry() for name, file in files.items()}
        outputs.enter_context(atomic_output(folder / HEADER)).write(verilog_header(fields).encode())
    return VECTORS.finish(folder, fields, stale=earlier - {HEADER, *files})
