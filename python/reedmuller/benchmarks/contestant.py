# SPDX-License-Identifier: GPL-3.0-or-later
"""One side of `bench builds`: times this file's cases on the build whose Python runs it.

Each line of standard input is a case's name, its frames and its seconds, as JSON.
"""
import functools
import json
import sys
from pathlib import Path

from gnuradio.reedmuller import benchmarks


def serve() -> None:
    """Answer each line with one of JSON, until standard input ends."""
    build = benchmarks.__path__[0]
    benchmarks.__path__[:] = [str(Path(__file__).parent)]
    from gnuradio.reedmuller.benchmarks.cases import Timer, all_cases
    benchmarks.__path__[:] = [build]

    timer_for = functools.lru_cache(maxsize=1)(Timer)
    for line in sys.stdin:
        name, frames, seconds = json.loads(line)
        try:
            timer = timer_for(all_cases()[name], frames, seconds)
        except TypeError:
            # An earlier build lacks one of the arguments.
            print(json.dumps({"frames_per_s": None}), flush=True)
            continue
        print(json.dumps({"frames_per_s": timer.frames_per_second(), "checksum": timer.checksum,
                          "folder": str(Path(build).parent)}), flush=True)


if __name__ == "__main__":
    serve()
