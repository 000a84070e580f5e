# SPDX-License-Identifier: GPL-3.0-or-later
"""A folder of Verilog: writing one, and reading its manifest."""
import re
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import Decoder, __version__
from ..common.atomic import atomic_output
from ..common.manifest import MANIFEST, FolderFormat, Listing, digest, holds
from ..hardware.vectors import write_vectors
from . import tables, top_level
from .chip import Chip, chip_from_settings, chip_of
from .stimulus import bench_words

LIBRARY = Path(__file__).parent / "verilog"
BENCH = "bench"
DEFAULT_WORDS_PER_BEAT = 8


@dataclass(frozen=True)
class Design:
    """A chip, and the text of its Verilog files by name."""

    chip: Chip
    sources: dict[str, str]


def with_library(modules: Mapping[str, str]) -> dict[str, str]:
    """The files of `modules` and of every hand-written module beneath them."""
    files = {f"{name}.v": text for name, text in modules.items()}
    unread = list(files.values())
    while unread:
        for name in re.findall(r"^ +(rm_\w+) ", unread.pop(), re.MULTILINE):
            if (file := f"{name}.v") not in files:
                files[file] = (LIBRARY / file).read_text(encoding="ascii")
                unread.append(files[file])
    return dict(sorted(files.items()))


def design_of(chip: Chip) -> Design:
    """rm_decoder alone, with no wrapper."""
    return Design(chip, with_library(top_level.decoder_modules(chip)))


def listing(manifest: Mapping[str, Any]) -> Listing:
    if "sha256" in manifest:
        return dict(manifest["sha256"])
    # Release 1.1.0 kept no digests. A file that the user added to its list is not ours.
    sources = [name for name in manifest["files"] if (LIBRARY / name).exists()
               or re.fullmatch(r"rm_(decoder|decoder_axis|subspaces_m\d_p\d+)\.v", name)]
    return dict.fromkeys([*sources, *(f"{BENCH}/{name}" for name in (
        "rm_decoder_bench.v", "rm_decoder_axis_bench.v", "messages.mem", "design.vh"))])


DESIGN = FolderFormat("gr-reedmuller rtl", 1, "the manifest of a generated design", listing)


def read_manifest(folder: Path) -> dict[str, Any]:
    manifest = DESIGN.load(folder)
    files = manifest.get("files")
    if not isinstance(files, list) or not all(
            isinstance(name, str) and re.fullmatch(r"\w[\w.-]*", name) for name in files):
        raise ValueError(f"{folder / MANIFEST}: files must be a list of the names of files "
                         "beside it")
    return manifest


def read_design(folder: str | Path) -> Design:
    """The design in a folder as it is now, with any edits."""
    folder = Path(folder)
    manifest = read_manifest(folder)
    try:
        chip = chip_from_settings(manifest["settings"])
    except KeyError as error:
        raise ValueError(f"{folder / MANIFEST} lacks {error}") from None
    except TypeError:
        raise ValueError(f"{folder / MANIFEST} has bad settings: a value is of the wrong kind, "
                         "such as text, null or a fraction for a whole number") from None
    except ValueError as error:
        raise ValueError(f"{folder / MANIFEST} has bad settings: {error}") from None
    return Design(chip, {name: (folder / name).read_text(encoding="utf-8", errors="replace")
                         for name in manifest["files"]})


def bench_files(chip: Chip, results: NDArray[np.int8]) -> dict[str, str]:
    """The benches, and what they need beyond write_vectors(), for the frames' final words."""
    code, timing = chip.code, chip.timing()
    parities = (results < 0).astype(int) @ tables.message_masks(code).T % 2
    beats = np.column_stack([parities[:, code.k:].any(axis=1), parities[:, code.k - 1::-1]])
    files = {path.name: path.read_text(encoding="ascii") for path in (LIBRARY / BENCH).glob("*.v")}
    files["messages.mem"] = "".join("".join(map(str, beat)) + "\n" for beat in beats)
    files["design.vh"] = (f"localparam RM_K = {code.k};\n"
                          f"localparam RM_INTERVAL = {timing.cycles_per_frame};\n"
                          f"localparam RM_LATENCY = {timing.latency_cycles};\n"
                          f'localparam RM_RESULTS = "iteration_{chip.iterations}.hex";\n')
    return {f"{BENCH}/{name}": text for name, text in sorted(files.items())}


def write_rtl(decoder: Decoder, folder: str | Path, pus: int | None = None,
              words_per_beat: int = DEFAULT_WORDS_PER_BEAT) -> dict[str, Any]:
    """Write Verilog that computes what decoder.decode_words() does, and return its manifest.

    decoder         a fixed-point ipa, cpa, or iupa with an allocation, on RM(m,3), m from 5 to 7
    folder          it gets the sources, manifest.json, and bench/ with benches and their vectors;
                    an earlier design there is replaced, unless that would lose an edit
    pus             processing units, where the decoder has no architecture; ipa's default is 16
    words_per_beat  the width of rm_decoder_axis's input, a power of two up to n
    """
    chip, folder = chip_of(decoder, pus), Path(folder)
    if words_per_beat not in [2**power for power in range(chip.code.m + 1)]:
        raise ValueError(f"words_per_beat must be a power of two from 1 to {chip.code.n}, "
                         f"not {words_per_beat}")
    words_per_beat = int(words_per_beat)
    sources = with_library({**top_level.decoder_modules(chip),
                            "rm_decoder_axis": top_level.axis_module(chip, words_per_beat)})
    stimulus = bench_words(chip)
    bench = bench_files(chip, decoder.decode_words(stimulus))
    files = {name: text.encode() for name, text in {**sources, **bench}.items()}
    digests = {name: digest(content) for name, content in files.items()}

    unchanged = [name for name, sha256 in digests.items() if holds(folder / name, sha256)]
    earlier = DESIGN.claim(folder, files, also_ours=unchanged)
    write_vectors(chip.decoder(), stimulus, folder / BENCH)
    with ExitStack() as outputs:
        for name, content in files.items():
            outputs.enter_context(atomic_output(folder / name)).write(content)
    return DESIGN.finish(folder, {
        "release": __version__, "settings": {**chip.settings(), "words_per_beat": words_per_beat},
        "files": list(sources), "benches": [name for name in bench if name.endswith(".v")],
        "sha256": digests}, stale=earlier - files.keys())
