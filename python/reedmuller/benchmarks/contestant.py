# SPDX-License-Identifier: GPL-3.0-or-later
"""One side of `bench builds`: times the build whose Python runs this file.

It answers each line of standard input, a case in JSON, with a line of JSON. It runs against
release 1.0.0 too, so it uses only what that release has.
"""
import functools
import importlib
import json
import sys
import time
import zlib
from collections.abc import Callable
from typing import Any


@functools.lru_cache(maxsize=1)
def prepare(line: str) -> tuple[Callable[[], float], int]:
    """A function that gives the case's frames per CPU second, and a checksum of its bits."""
    rm, benchmarks, flowgraphs, core = (
        importlib.import_module(f"gnuradio.reedmuller{part}")
        for part in ("", ".benchmarks", ".benchmarks.suites.blocks", "._core"))
    case: dict[str, Any] = json.loads(line)
    code, seconds = rm.Code(case["m"], case["r"]), case["seconds"]
    fixed_point = rm.FixedPoint(*case["format"]) if case["format"] else None
    decoder = rm.Decoder(code, fixed_point=fixed_point, **case["options"])
    soft = benchmarks.noisy_frames(code, case["ebn0_db"], case["frames"])[1]
    start = time.process_time()
    checksum = zlib.crc32(decoder.decode(soft).tobytes())
    batches = max(1, round(seconds / max(time.process_time() - start, 1e-4)))
    ways = {
        "array": lambda: benchmarks.decoding_rate(decoder, soft, seconds),
        "flowgraph": lambda: flowgraphs.flowgraph_rate(decoder, soft, batches * len(soft)),
        "alone": lambda: benchmarks.rate(lambda: core.time_calls(decoder, soft, 1), len(soft),
                                         seconds),
    }
    return ways[case["way"]], checksum


def serve() -> None:
    """Answer cases until standard input ends."""
    folder = importlib.import_module("gnuradio.reedmuller").__path__[0]
    for line in sys.stdin:
        measure, checksum = prepare(line)
        print(json.dumps({"frames_per_s": measure(), "checksum": checksum, "folder": folder}),
              flush=True)


if __name__ == "__main__":
    serve()
