# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether a run may go on from the result that its output file already holds."""
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from .._core import __version__
from .._simulation import Simulator, is_built_in
from .decoder_settings import decoder_to_dict, label_of
from .point import SimulationPoint
from .result import SimulationResult
from .study import Study

#: So many of a point's first frames are decoded again, beside those that failed.
CHECKED_FRAMES = 256
#: Back ends differ by rounding at most, and a run may move to another machine.
FREE_SETTINGS = ("backend", "shortcut")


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

    saved = _relabelled(SimulationResult.load(out), study)
    if conflict := next(_conflicts(saved, study), None):
        raise ValueError(f"{out} holds a run with other settings ({conflict}); "
                         "name another file, or ask to --overwrite it")
    if not extend and (growth := next(_growth(saved.study, study), None)):
        raise ValueError(f"{out} holds a run with other settings ({growth}); "
                         "name another file, or ask to --extend or --overwrite it")
    return SimulationResult(study, saved.points)


def _relabelled(saved: SimulationResult, study: Study) -> SimulationResult:
    """`saved`, with today's label for a decoder whose label has since come to say more."""
    labels = {old: label_of(decoder) for old, decoder in saved.study.decoders.items()
              if old not in study.decoders and is_built_in(decoder)
              and label_of(decoder).startswith(old)
              and label_of(decoder) in study.decoders.keys() - saved.study.decoders.keys()}
    decoders = {labels.get(old, old): decoder for old, decoder in saved.study.decoders.items()}
    if len(decoders) < len(saved.study.decoders):
        return saved
    points = [replace(one, decoder=labels.get(one.decoder, one.decoder)) for one in saved.points]
    return SimulationResult(replace(saved.study, decoders=decoders), points, saved.release)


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
        if old["algorithm"] and not is_built_in(decoder):
            yield f"'{label}' of release {saved.release}, which decoded otherwise"
        yield from (f"{name} {old.get(name)!s:.40}, not {new[name]!s:.40}, for '{label}'"
                    for name in new if name not in FREE_SETTINGS and old.get(name) != new[name])
    for point in saved.points:
        if point.level not in study.levels:
            yield f"a point at {point.level:g}"
        if point.frames > study.frames:
            yield from _changes(saved.study, study, "frames")
        # A point that ran past its last error has frames which the new limit would cut off.
        if study.errors and point.frame_errors >= study.errors:
            yield from _changes(saved.study, study, "errors")
    for point in saved.points:
        # No settings describe a user's function, nor what changed between releases.
        is_same = is_built_in(study.decoders[point.decoder]) and saved.release == __version__
        if not is_same and not _fails_as_before(study, point):
            yield f"'{point.decoder}' decoded the frames at {point.level:g} differently then"


def _fails_as_before(study: Study, point: SimulationPoint) -> bool:
    """Whether the decoder of `point` repeats its errors, on its failed and its first frames."""
    failed = list(point.failed_frames)
    has_all = len(failed) == point.frame_errors
    known = point.frames if has_all else max(failed, default=0)
    numbers = sorted({*failed, *range(min(known, CHECKED_FRAMES))})
    counts = Simulator.replay(study.decoders[point.decoder], *study.frames_at(point, numbers),
                              study.code, point.channel)
    return ([numbers[row] for row in counts.failed_frames] == failed
            and (not has_all or counts.bit_errors == point.bit_errors))


def _growth(old: Study, new: Study) -> Iterator[str]:
    yield from _changes(old, new, "errors", "frames", "seconds")
    if set(old.levels) != set(new.levels):
        yield f"the levels {', '.join(f'{level:g}' for level in old.levels)}"
    yield from (f"no decoder '{label}'" for label in new.decoders if label not in old.decoders)
