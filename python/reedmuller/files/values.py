# SPDX-License-Identifier: GPL-3.0-or-later
"""Which frame each of an input's numbers belongs to, and what it means."""
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import arrays, formats
from .streams import Arrays, Frame, Source
from .text import read_text


def read_values(source: Source, kind: str, frame: Frame) -> Arrays:
    """The numbers in `source`, whose format is `kind`, in blocks of any length."""
    for flag, given, takers in (
            ("--skip-lines", source.settings.skip_lines, ("text",)),
            ("--variable", source.settings.variable, ("npz", "mat")),
            ("--frames-in", source.settings.frames_in, ("text", "npy", "npz", "mat"))):
        if given and kind not in takers:
            raise ValueError(f"{flag} is for {', '.join(takers)}, and the input is {kind}")
    # The bytes of any file may be sent as packed bits.
    if kind != "packed" and (marked := formats.by_mark(source.start)) not in (None, kind):
        raise source.error(f"it is a .{marked} file, not {kind}; leave out --in-format")
    if kind in arrays.RAW_TYPES:
        return arrays.read_raw(source, np.dtype(arrays.RAW_TYPES[kind]))
    if kind in ("npz", "mat"):
        return arrays.read_named(source, frame, kind)
    return {"text": read_text, "npy": arrays.read_npy}.get(kind, arrays.read_packed)(source, frame)


def in_frames(source: Source, blocks: Arrays, frame: Frame, batch_frames: int) -> Arrays:
    """The `blocks` of `source` as batches of `batch_frames` rows of one `frame`, or fewer last."""
    waiting: list[NDArray[Any]] = []
    total = count = 0
    for block in blocks:
        waiting.append(block)
        total, count = total + len(block), count + len(block)
        if count >= batch_frames * frame.length:
            count %= batch_frames * frame.length
            values = np.concatenate(waiting)
            yield from values[:len(values) - count].reshape(-1, batch_frames, frame.length)
            waiting = [values[len(values) - count:]]
    if not total:
        raise source.error("holds no values")
    if count % frame.length:
        raise source.error(f"the last frame ends after {count % frame.length} of its values, but "
                           f"{frame}; the input is cut short, has a value that was taken for a "
                           "header, or is not of this code", f"frame {total // frame.length + 1}")
    if count:
        yield np.concatenate(waiting).reshape(-1, frame.length)


def symbols(bits: NDArray[Any], positive_bit: int) -> NDArray[np.float32]:
    """1 where `bits` equal `positive_bit`, and -1 elsewhere."""
    sign = 1 if positive_bit else -1
    return bits.astype(np.float32) * (2 * sign) - sign


def only_bits(source: Source, batches: Arrays, advice: str, may_erase: bool = False) -> Arrays:
    """The `batches` of `source`, refusing any value but 0, 1 and, if they `may_erase`, NaN."""
    done = 0
    for batch in batches:
        allowed = (batch == 0) | (batch == 1)
        if not allowed.all() and not (allowed := allowed | may_erase & np.isnan(batch)).all():
            row, column = np.argwhere(~allowed)[0]
            raise source.error(f"{batch[row, column]:g} is not a bit; {advice}",
                               f"frame {done + row + 1}, value {column + 1}")
        done += len(batch)
        yield batch


def _look_ahead(batches: Arrays) -> tuple[NDArray[Any], Arrays]:
    """The first batch that is not all 0 or all 1, or else the last; and all batches again."""
    telling = first = next(batches)
    repeats = 0
    while first[0, 0] in (0, 1) and (telling == first[0, 0]).all() and (
            following := next(batches, None)) is not None:
        telling, repeats = following, repeats + 1
    return telling, itertools.chain(itertools.repeat(first, repeats), [telling], batches)


def _are_hard_bits(values: NDArray[Any], positive_bit: int) -> bool:
    zeros, ones = np.count_nonzero(values == 0), np.count_nonzero(values == 1)
    # With textbook signs, nothing but +1 is the all-zero word that simulations send.
    if (values < 0).any() or positive_bit == 0 and ones == values.size:
        return False
    # A few other values among bits are slips, which are then refused.
    others = values.size - zeros - ones - np.count_nonzero(np.isnan(values))
    return not others or zeros > 0 < ones and 2 * others < values.size


def soft_values(source: Source, batches: Arrays, meaning: str, positive_bit: int,
                notify: Callable[[str], None]) -> Arrays:
    """The `batches` of `source`: soft values as they are, and hard bits as +-1.

    `meaning` is auto, soft or hard. `notify` hears of soft values that look wrong.
    """
    telling, batches = _look_ahead(batches)
    is_unsigned = telling.dtype.kind in "bu"
    if meaning == "soft" and is_unsigned:
        raise source.error("soft values need a sign, which this type lacks")
    if is_unsigned or meaning == "hard" or (meaning == "auto"
                                            and _are_hard_bits(telling, positive_bit)):
        advice = ("soft values need a signed type" if is_unsigned else
                  "correct it, or give --values soft if 0 is an erasure")
        for batch in only_bits(source, batches, advice, may_erase=True):
            yield symbols(batch, positive_bit)
        return
    has_negative = False
    for batch in batches:
        has_negative = has_negative or bool((batch < 0).any())
        yield batch
    if meaning == "auto" and not has_negative:
        notify(f"{source.name} has no negative value; the sign carries the bit, so subtract "
               "the midpoint from probabilities or offset values")
