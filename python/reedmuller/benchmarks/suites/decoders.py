# SPDX-License-Identifier: GPL-3.0-or-later
"""Each decoder's speed on one thread, from float input to message bits, and its worst case."""
import json
import shlex
import subprocess
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from ... import Code, Decoder, FixedPoint
from .. import OPERATING_POINTS, WORST_CASE, Measurement, Settings, medians, noisy_frames, rate

#: The size of the baseline's ensemble that comes near maximum likelihood.
BASELINE_MEMBERS = {6: 16, 7: 32}


def contenders(code: Code, **options: Any) -> dict[str, Decoder]:
    paper = FixedPoint(3, 2)
    return {
        "iupa Q(3:2)": Decoder(code, "iupa", 2, fixed_point=paper, **options),
        "iupa float": Decoder(code, "iupa", 2, **options),
        "cpa Q(3:2)": Decoder(code, "cpa", 2, fixed_point=paper, **options),
        "ipa Q(3:2)": Decoder(code, "ipa", 2, fixed_point=paper, **options),
        "iupa float on volk": Decoder(code, "iupa", 2, backend="volk", **options),
        "ensemble float": Decoder(code, "ensemble", **options),
        "ensemble Q(3:5)": Decoder(code, "ensemble", fixed_point=FixedPoint(3, 5), **options),
    }


def baseline_run(command: str, arguments: list[object], seconds: float) -> Callable[[], float]:
    def frames_per_second(frames: int) -> float:
        done = subprocess.run([*shlex.split(command), *map(str, arguments), str(frames)],
                              capture_output=True, text=True, check=False)
        try:
            return float(json.loads(done.stdout)["frames_per_s"])
        except (ValueError, KeyError, TypeError):
            raise ValueError("the baseline printed no JSON with frames_per_s: "
                             f"{(done.stderr or done.stdout).strip()[:200]}") from None

    return partial(frames_per_second, min(200_000, int(frames_per_second(2048) * seconds) + 64))


def run(settings: Settings) -> Iterator[Measurement]:
    for code, ebn0_db in OPERATING_POINTS:
        soft = noisy_frames(code, ebn0_db, 512 if settings.quick else 4096)[1]
        decoders = contenders(code)
        runs: dict[str, Callable[[], float]] = {
            name: partial(rate, partial(decoder.decode, soft), len(soft), settings.seconds)
            for name, decoder in decoders.items()
        }
        for name, decoder in contenders(code, **WORST_CASE).items():
            runs[f"{name}, worst case"] = partial(rate, partial(decoder.decode, soft[:512]), 512,
                                                  settings.seconds)
        if settings.baseline:
            for kind, effort in (("iupa", 2), ("ensemble", BASELINE_MEMBERS[code.m])):
                runs[f"baseline {kind}"] = baseline_run(
                    settings.baseline, [code.m, kind, effort, ebn0_db], settings.seconds)
        speeds = medians(runs, settings.repeats)

        label = f"{code.name} {ebn0_db:g} dB"
        for name, speed in speeds.items():
            yield Measurement(f"{label} {name}", speed, "frames/s")
        for name, decoder in decoders.items() if settings.baseline else ():
            rival = "baseline ensemble" if decoder.algorithm == "ensemble" else "baseline iupa"
            yield Measurement(f"{label} {name} / {rival}", speeds[name] / speeds[rival], "times")
