# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether a run may go on from the result that its output file already holds."""
from collections.abc import Iterator
from pathlib import Path

from .decoder_settings import decoder_to_dict
from .result import SimulationResult
from .study import Study


def starting_point(study: Study, out: Path | None, extend: bool = False,
                   overwrite: bool = False) -> SimulationResult:
    """The work on `study` that `out` holds, if any. Raises rather than lose some.

    `extend` accepts a smaller study there, and `overwrite` ignores the file.
    """
    if extend and overwrite:
        raise ValueError("extend keeps the saved counts and overwrite drops them; choose one")
    if out is None:
        if extend or overwrite:
            raise ValueError("extend and overwrite act on the result file; give out too")
        return SimulationResult(study)
    if out.exists() and not out.is_file():
        raise ValueError(f"{out} is not a regular file, so it cannot keep a result")
    if out.suffix.lower() == ".csv":
        raise ValueError(f"{out}: a result is kept as JSON; CSV is a separate export")
    if overwrite or not out.exists() or out.stat().st_size == 0:
        return SimulationResult(study)

    saved = SimulationResult.load(out)
    if conflict := next(_conflicts(saved, study), None):
        raise ValueError(f"{out} holds a run with other settings ({conflict}); "
                         "name another file, or ask to --overwrite it")
    if not extend and (growth := next(_growth(saved.study, study), None)):
        raise ValueError(f"{out} holds a run with other settings ({growth}); "
                         "name another file, or ask to --extend or --overwrite it")
    return SimulationResult(study, saved.points)


def _changes(old: Study, new: Study, *names: str) -> Iterator[str]:
    for name in names:
        if getattr(old, name) != getattr(new, name):
            yield f"{name} {getattr(old, name)}, not {getattr(new, name)}"


def _conflicts(saved: SimulationResult, study: Study) -> Iterator[str]:
    """Why the saved counts are not a start of the study's."""
    if saved.study.code != study.code:
        yield f"code {saved.study.code.full_name}, not {study.code.full_name}"
    yield from _changes(saved.study, study, "channel", "modulation", "seed")
    for label, decoder in saved.study.decoders.items():
        if label not in study.decoders:
            yield f"the decoder '{label}', which must be named again to keep it"
            continue
        old, new = decoder_to_dict(decoder), decoder_to_dict(study.decoders[label])
        # Back ends differ by rounding at most, and a run may move to another machine.
        yield from (f"another {name} for '{label}'" for name in old
                    if name not in ("backend", "shortcut") and old[name] != new.get(name))
    for point in saved.points:
        if point.level not in study.levels:
            yield f"a point at {point.level:g}"
        if point.frames > study.frames:
            yield from _changes(saved.study, study, "frames")
        # A point that ran past its last error has frames which the new limit would cut off.
        if study.errors and point.frame_errors >= study.errors:
            yield from _changes(saved.study, study, "errors")


def _growth(old: Study, new: Study) -> Iterator[str]:
    yield from _changes(old, new, "errors", "frames", "seconds")
    if set(old.levels) != set(new.levels):
        yield f"the levels {', '.join(f'{level:g}' for level in old.levels)}"
    yield from (f"no decoder '{label}'" for label in new.decoders if label not in old.decoders)
