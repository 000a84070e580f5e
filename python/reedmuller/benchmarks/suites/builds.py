# SPDX-License-Identifier: GPL-3.0-or-later
"""This build against the one that --against names, in CPU time, taking turns."""
import json
import shlex
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO, Any

from .. import Measurement, Settings
from ..cases import all_cases

CONTESTANT = Path(__file__).parents[1] / "contestant.py"


def python_of(against: str) -> list[str]:
    """The command that starts the Python of `against`, a checkout or such a command."""
    runner = Path(against) / "tools/run"
    return [str(runner.resolve()), "python"] if runner.exists() else shlex.split(against)


def ask(process: "subprocess.Popen[bytes]", errors: IO[str], case: list[object]) -> Any:
    """Have `process` time `case`. `errors` holds its standard error."""
    assert process.stdin and process.stdout
    with suppress(BrokenPipeError):
        process.stdin.write(json.dumps(case).encode() + b"\n")
    # GNU Radio logs to standard output.
    for line in process.stdout:
        if line.startswith(b'{"frames_per_s"'):
            return json.loads(line)
    errors.seek(0)
    cause = errors.read().strip().splitlines() or ["it printed nothing"]
    raise ValueError(f"the build to compare gave no result: {cause[-1]}")


@contextmanager
def started(python: list[str]) -> Iterator["partial[Any]"]:
    """A function that times a case in the build that the command `python` starts."""
    with tempfile.TemporaryFile("w+", errors="replace") as errors:
        with subprocess.Popen([*python, CONTESTANT], stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, stderr=errors, bufsize=0) as process:
            yield partial(ask, process, errors)


def run(settings: Settings) -> Iterator[Measurement]:
    """Each ratio is the median over pairs of runs, as `settings` asks for."""
    if not settings.against:
        raise ValueError("the builds suite needs --against, the other build's checkout")
    with started([sys.executable]) as ours, started(python_of(settings.against)) as theirs:
        differing = 0
        for number, name in enumerate(name for name in all_cases() if settings.only in name):
            work = [name, settings.frames, settings.seconds]
            pairs = [(ours(work), theirs(work)) for _ in range(settings.repeats)]
            new, old = pairs[0]
            if old["frames_per_s"] is None:
                continue
            if number == 0:
                print(f"{new['folder']} against {old['folder']}", file=sys.stderr)
            differing += new["checksum"] != old["checksum"]
            yield Measurement(name, statistics.median(
                new["frames_per_s"] / old["frames_per_s"] for new, old in pairs), "times as fast")
        yield Measurement("cases whose decoded bits differ", differing, "cases")
