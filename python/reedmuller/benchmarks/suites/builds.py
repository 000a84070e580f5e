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

from ... import backends
from .. import NOISE_DB, OPERATING_POINTS, SMALLEST_CHIPS, Measurement, Settings, contestant

PAPER = (3, 2)


def case(algorithm: str, code: tuple[object, ...], ebn0_db: float,
         word_format: tuple[int, int] | None = None, way: str = "array", frames: int = 4096,
         **options: object) -> tuple[str, dict[str, Any]]:
    """A case's name, and its description for contestant.py.

    `algorithm` may be a preset. `code` is m and r, or a standard's name and k.
    """
    standard = isinstance(code[0], str)
    words = [f"{code[0]} k={code[1]}" if standard else "RM({},{})".format(*code),
             "noise" if ebn0_db == NOISE_DB else f"{ebn0_db:g} dB", algorithm]
    words += ["Q({}:{})".format(*word_format)] if word_format else []
    details = [f"no {name.replace('_', ' ')}" if value is False else str(value)
               for name, value in options.items()]
    if algorithm in ("iupa", "ipa", "cpa"):
        options["iterations"] = 2
    return ", ".join([" ".join(words), *details, *([] if way == "array" else [way])]), {
        "algorithm": algorithm, "code": code, "standard": standard, "ebn0_db": ebn0_db,
        "format": word_format, "way": way, "frames": frames, "options": options}


def cases_at(code: tuple[int, int], ebn0_db: float) -> Iterator[tuple[str, dict[str, Any]]]:
    """The projection decoders at one level."""
    fused = [name for name in backends() if name not in ("volk", "reference")]
    yield case(SMALLEST_CHIPS[code[0]], code, ebn0_db)
    for algorithm in ("iupa", "ipa", "cpa"):
        yield case(algorithm, code, ebn0_db, PAPER, early_stop=False)
    for backend in fused[1:2]:
        yield case("iupa", code, ebn0_db, PAPER, early_stop=False, backend=backend)
    yield case("iupa", code, ebn0_db, PAPER)
    yield case("iupa", code, ebn0_db, PAPER, "alone", 256, early_stop=False)
    yield case("iupa", code, ebn0_db, frames=2048)
    yield case("iupa", code, ebn0_db, frames=1024, backend="volk")


def cases(quick: bool) -> Iterator[tuple[str, dict[str, Any]]]:
    for plain, ebn0_db in OPERATING_POINTS[:1 if quick else None]:
        code = (plain.m, plain.r)
        for level in (ebn0_db,) if quick else (ebn0_db, 0, NOISE_DB):
            yield from cases_at(code, level)
        yield case(SMALLEST_CHIPS[code[0]], code, ebn0_db, shortcut=False)
        yield case(SMALLEST_CHIPS[code[0]], code, 6.5, way="simulate")
        yield case("iupa", code, 5, PAPER)
        for way in ("array", "flowgraph", "alone"):
            yield case("ensemble", code, ebn0_db, way=way)
        yield case("ensemble", code, ebn0_db, way="soft", frames=512)
    yield case("fht", ("nr", 11), 4, way="soft", frames=512)


def python_of(against: str) -> list[str]:
    """The command that starts the Python of `against`, a checkout or such a command."""
    runner = Path(against) / "tools/run"
    return [str(runner.resolve()), "python"] if runner.exists() else shlex.split(against)


def ask(process: "subprocess.Popen[bytes]", errors: IO[str], case: dict[str, Any]) -> Any:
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
        with subprocess.Popen([*python, contestant.__file__], stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, stderr=errors, bufsize=0) as process:
            yield partial(ask, process, errors)


def run(settings: Settings) -> Iterator[Measurement]:
    """Each ratio is the median over pairs of runs, as `settings` asks for."""
    if not settings.against:
        raise ValueError("the builds suite needs --against, the other build's checkout")
    with started([sys.executable]) as ours, started(python_of(settings.against)) as theirs:
        differing = 0
        for number, (name, work) in enumerate(cases(settings.quick)):
            work["seconds"] = settings.seconds
            if settings.quick:
                work["frames"] = 128
            pairs = [(ours(work), theirs(work)) for _ in range(settings.repeats)]
            new, old = pairs[0]
            if number == 0:
                print(f"{new['folder']} against {old['folder']}", file=sys.stderr)
            differing += new["checksum"] != old["checksum"]
            yield Measurement(name, statistics.median(
                new["frames_per_s"] / old["frames_per_s"] for new, old in pairs), "times as fast")
        yield Measurement("cases whose decoded bits differ", differing, "cases")
