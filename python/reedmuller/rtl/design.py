# SPDX-License-Identifier: GPL-3.0-or-later
"""A folder of Verilog: writing one, and reading its manifest."""
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import Decoder, __version__
from ..common.manifest import MANIFEST, FolderFormat, Listing, digest
from ..hardware.chip import Chip, chip_from_settings, chip_of
from ..hardware.stimulus import bench_words
from ..hardware.vectors import write_vectors
from . import modules, tables
from .sources import LIBRARY, as_files, prefix_of, with_library

BENCH = "bench"
ENCODER = "encoder"
DEFAULT_WORDS_PER_BEAT = 8
SMALLEST_M, LARGEST_M = 5, 7
#: A design's size is n times its units in all iterations. This admits every size that the timing
#: model has, at the paper's two iterations.
LARGEST_WRITTEN = 2**21


@dataclass(frozen=True)
class Design:
    """A chip, and the text of its Verilog files by name."""

    chip: Chip
    sources: dict[str, str]
    #: What stands before each module's name.
    prefix: str = ""


def design_of(chip: Chip, words_per_beat: int = DEFAULT_WORDS_PER_BEAT, name: str | None = None
              ) -> Design:
    """The decoder and its wrappers."""
    # The ensemble's architecture knows its own limits.
    if not chip.members and (chip.code.r != 3 or not SMALLEST_M <= chip.code.m <= LARGEST_M):
        raise ValueError(f"{chip.algorithm} has RTL for RM(m,3) with m from {SMALLEST_M} to "
                         f"{LARGEST_M}, not for {chip.code.name}; ensemble has it for more codes")
    chip.require_size(LARGEST_WRITTEN, "a design of")
    if words_per_beat not in [2**power for power in range(chip.code.m + 1)]:
        raise ValueError(f"words_per_beat must be a power of two from 1 to {chip.code.n}, "
                         f"not {words_per_beat}")
    prefix = prefix_of(name)
    tops = {**modules.decoder_modules(chip), **modules.wrapper_modules(chip, int(words_per_beat))}
    return Design(chip, as_files(with_library(tops), prefix), prefix)


def listing(manifest: Mapping[str, Any]) -> Listing:
    if "sha256" in manifest:
        return dict(manifest["sha256"])
    # Version 1 has no digests. A file that the user added to its list is not ours.
    sources = [name for name in manifest["files"] if (LIBRARY / name).exists()
               or re.fullmatch(r"rm_(decoder|decoder_axis|subspaces_m\d_p\d+)\.v", name)]
    return dict.fromkeys([*sources, *(f"{BENCH}/{name}" for name in (
        "rm_decoder_bench.v", "rm_decoder_axis_bench.v", "messages.mem", "design.vh"))])


DESIGN = FolderFormat("gr-reedmuller rtl", 3, "the manifest of a generated design", listing)


def read_design(folder: str | Path) -> Design:
    """The design in a folder as it is now, with any edits."""
    folder = Path(folder)
    manifest = DESIGN.load(folder)
    files = manifest.get("files")
    if not isinstance(files, list) or not all(
            isinstance(name, str) and re.fullmatch(r"\w[\w.-]*", name) for name in files):
        raise ValueError(f"{folder / MANIFEST}: files must be a list of the names of files "
                         "beside it")
    try:
        chip = chip_from_settings(manifest["settings"])
        prefix = prefix_of(manifest["settings"].get("name"))
    except KeyError as error:
        raise ValueError(f"{folder / MANIFEST} lacks {error}") from None
    except TypeError as error:
        raise ValueError(f"{folder / MANIFEST} has bad settings: a value is of the wrong kind, "
                         "such as text, null or a fraction for a whole number") from error
    except ValueError as error:
        raise ValueError(f"{folder / MANIFEST} has bad settings: {error}") from None
    return Design(chip, {name: (folder / name).read_text(encoding="utf-8", errors="replace")
                         for name in files}, prefix)


def bit_lines(rows: NDArray[Any]) -> str:
    """For $readmemb: a row on each line, with its first bit rightmost."""
    return "".join("".join(map(str, row[::-1])) + "\n" for row in rows)


def bench_files(design: Design, results: NDArray[np.int8]) -> dict[str, str]:
    """The benches, and what they need beyond write_vectors(), for the frames' final words."""
    chip = design.chip
    messages, no_codeword = tables.read_messages(chip.code, results)
    benches = {path.stem: path.read_text(encoding="ascii")
               for path in sorted((LIBRARY / BENCH).glob("*.v"))}
    return {
        **as_files(benches, design.prefix, f"{BENCH}/"),
        f"{BENCH}/messages.mem": bit_lines(np.column_stack([messages, no_codeword])),
        f"{BENCH}/codewords.mem": bit_lines(chip.code.encode(messages)),
        f"{BENCH}/design.vh": (modules.filled("design.vh", chip)
                               + "`define RM_HAS_METRIC\n" * bool(chip.members)),
    }


def write_rtl(decoder: Decoder, folder: str | Path, pus: int | None = None,
              words_per_beat: int = DEFAULT_WORDS_PER_BEAT, name: str | None = None
              ) -> dict[str, Any]:
    """Write Verilog that computes what decoder.decode_words() does, and return its manifest.

    decoder         a fixed-point one: ensemble with an EnsembleArchitecture; or on RM(5,3) to
                    RM(7,3), ipa, cpa, or iupa with an allocation
    folder          it gets the decoder's sources, manifest.json, encoder/ and bench/; an earlier
                    design there is replaced, unless that would lose an edit
    pus             processing units, where the decoder has no architecture; ipa's default is 16
    words_per_beat  the width of rm_decoder_axis's input, a power of two up to n
    name            a prefix for every module and its file: with "rx", rm_decoder is rx_rm_decoder

    The wrappers take bytes in the decoder's sign, and shift them as its gain says, if a shift can.
    """
    chip, folder = chip_of(decoder, pus), Path(folder)
    design = design_of(chip, words_per_beat, name)
    encoder = as_files(modules.encoder_modules(chip), design.prefix, f"{ENCODER}/")
    stimulus = bench_words(decoder)
    bench = bench_files(design, decoder.decode_words(stimulus))
    files = {path: text.encode() for path, text in {**design.sources, **encoder, **bench}.items()}
    # The vectors have a manifest of their own, and must not be written if the rest is refused.
    DESIGN.claim(folder, files)
    write_vectors(chip.decoder(), stimulus, folder / BENCH)
    return DESIGN.write(folder, files, {
        "release": __version__,
        "settings": {**chip.settings(), "words_per_beat": int(words_per_beat), "name": name},
        "files": list(design.sources), "encoder": list(encoder),
        "benches": [path for path in bench if path.endswith(".v")],
        "sha256": {path: digest(content) for path, content in files.items()}})
