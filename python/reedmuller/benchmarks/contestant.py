# SPDX-License-Identifier: GPL-3.0-or-later
"""One side of `bench builds`: times the build whose Python runs this file.

It answers each line of standard input, a case in JSON, with a line of JSON. It runs against
release 1.1.0 too, so it uses only what that release has.
"""
import functools
import importlib
import json
import sys
import time
import zlib
from collections.abc import Callable
from typing import Any


def module(name: str = "") -> Any:
    return importlib.import_module(f"gnuradio.reedmuller{name}")


def decoder_for(case: dict[str, Any]) -> Any:
    rm, options = module(), dict(case["options"])
    if not hasattr(rm.Decoder, "shortcut"):
        options.pop("shortcut", None)
    if case["algorithm"] in rm.hardware.presets():
        return rm.preset(case["algorithm"], **options)
    code = rm.standard_code(*case["code"]) if case["standard"] else rm.Code(*case["code"])
    fixed_point = rm.FixedPoint(*case["format"]) if case["format"] else None
    return rm.Decoder(code, case["algorithm"], fixed_point=fixed_point, **options)


@functools.lru_cache(maxsize=1)
def prepare(line: str) -> tuple[Callable[[], float], int]:
    """A function that gives the case's frames per CPU second, and a checksum of its bits."""
    benchmarks, case = module(".benchmarks"), json.loads(line)
    decoder, seconds, ebn0_db = decoder_for(case), case["seconds"], case["ebn0_db"]
    draw = benchmarks.noisy_ratios if case["way"] == "soft" else benchmarks.noisy_frames
    soft = draw(decoder.code, ebn0_db, case["frames"])[1]
    start = time.process_time()
    checksum = zlib.crc32(decoder.decode(soft).tobytes())
    frames = len(soft) * max(1, round(seconds / max(time.process_time() - start, 1e-4)))
    ways = {
        "array": lambda: benchmarks.decoding_rate(decoder, soft, seconds),
        "flowgraph": lambda: module(".benchmarks.suites.blocks").flowgraph_rate(
            decoder, soft, frames),
        "simulate": lambda: module(".benchmarks.suites.simulation").loop_rate(
            decoder, ebn0_db, frames),
        "alone": lambda: benchmarks.rate(lambda: module("._core").time_calls(decoder, soft, 1),
                                         len(soft), seconds),
        "soft": lambda: benchmarks.rate(lambda: decoder.decode_soft(soft), len(soft), seconds),
    }
    return ways[case["way"]], checksum


def serve() -> None:
    """Answer cases until standard input ends."""
    folder = module().__path__[0]
    for line in sys.stdin:
        measure, checksum = prepare(line)
        print(json.dumps({"frames_per_s": measure(), "checksum": checksum, "folder": folder}),
              flush=True)


if __name__ == "__main__":
    serve()
