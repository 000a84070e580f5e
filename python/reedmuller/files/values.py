# SPDX-License-Identifier: GPL-3.0-or-later
"""What an input's numbers mean, and which frame each belongs to."""
import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .streams import BLOCK_VALUES, Block, Frame, Source


def symbols(bits: NDArray[Any], positive_bit: int) -> NDArray[np.float32]:
    """1 where `bits` equal `positive_bit`, and -1 elsewhere."""
    sign = 1 if positive_bit else -1
    return bits.astype(np.float32) * (2 * sign) - sign


def are_bits(values: NDArray[Any]) -> NDArray[np.bool_]:
    """Which of `values` are 0 or 1."""
    return np.asarray((values == 0) | (values == 1))


def require(source: Source, block: Block, allowed: NDArray[np.bool_], cause: str) -> None:
    """Refuse the first value of `block` in `source` that is not `allowed`, for that `cause`."""
    if not allowed.all():
        index = int(np.argmin(allowed))
        raise source.error(f"{block.values[index]:g} {cause}", block.place(index))


def message_bits(source: Source, blocks: Iterable[Block]) -> Iterator[Block]:
    """The `blocks` of `source` as bytes, refusing any value but 0 and 1."""
    for block in blocks:
        require(source, block, are_bits(block.values),
                "is not a bit; to encode the file's bytes give --in-format file")
        yield Block(block.values.astype(np.uint8), block.place)


def look_ahead(blocks: Iterator[Block]) -> tuple[Block | None, Iterator[Block]]:
    """The first block that is not all 0 or all 1, or else the last; and all blocks again.

    A recording may begin with any amount of silence, of which only the length is kept.
    """
    level: NDArray[Any] | None = None
    run = 0
    found = None
    for block in blocks:
        if found is not None:
            run += len(found.values)
        found = block
        level = block.values[:1].copy() if level is None else level
        if not (are_bits(level).all() and (block.values == level).all()):
            break
    if found is None or level is None:
        return None, iter(())
    passed = (Block(np.repeat(level, min(BLOCK_VALUES, run - done)), lambda index: "its start")
              for done in range(0, run, BLOCK_VALUES))
    return found, itertools.chain(passed, [found], blocks)


def holds_hard_bits(source: Source, block: Block, positive_bit: int) -> bool:
    """Whether `source` is bits, by one telling `block` and the decoder's `positive_bit`."""
    values = block.values
    if values.dtype.kind in "bu":
        return True
    if (values < 0).any():
        return False
    # With textbook signs, nothing but +1 is the all-zero word that simulations send.
    if positive_bit == 0 and (values == 1).all():
        return False
    bits = are_bits(values) | np.isnan(values)
    if 2 * np.count_nonzero(bits) > len(values) and (values == 1).any() and (values == 0).any():
        require(source, block, bits,
                "stands among bits; correct it, or give --values soft if 0 is an erasure")
    return bool(bits.all())


def soft_values(source: Source, blocks: Iterator[Block], meaning: str, positive_bit: int,
                notify: Callable[[str], None]) -> Iterator[Block]:
    """The `blocks` of `source`: soft values as they are, and hard bits as +-1.

    `meaning` is auto, soft or hard. `positive_bit` is the bit that becomes +1, and `notify`
    hears of soft values that look wrong.
    """
    telling, blocks = look_ahead(blocks)
    if telling is None:
        return
    is_unsigned = telling.values.dtype.kind in "bu"
    if meaning == "soft" and is_unsigned:
        raise source.error("soft values need a sign, which this type lacks")
    if meaning == "hard" or meaning == "auto" and holds_hard_bits(source, telling, positive_bit):
        cause = "is not a bit" + ("; soft values need a signed type" if is_unsigned else
                                  ", as those before it are; for soft values give --values soft"
                                  if meaning == "auto" else "")
        for block in blocks:
            require(source, block, are_bits(block.values) | np.isnan(block.values), cause)
            yield Block(symbols(block.values, positive_bit), block.place)
        return
    has_negative = False
    for block in blocks:
        has_negative = has_negative or bool((block.values < 0).any())
        yield block
    if meaning == "auto" and not has_negative:
        notify(f"{source.name} has no negative value; the sign carries the bit, so subtract "
               "the midpoint from probabilities or offset values")


def in_frames(source: Source, blocks: Iterable[Block], frame: Frame,
              batch_frames: int) -> Iterator[NDArray[Any]]:
    """The `blocks` of `source` as batches of `batch_frames` rows of one `frame`, or fewer last."""
    batch_values = batch_frames * frame.length
    waiting: list[NDArray[Any]] = []
    count, last = 0, None
    for block in blocks:
        waiting.append(block.values)
        count += len(block.values)
        last = block if len(block.values) else last
        if count >= batch_values:
            values = np.concatenate(waiting)
            count %= batch_values
            yield from values[:len(values) - count].reshape(-1, batch_frames, frame.length)
            waiting = [values[len(values) - count:]]
    if last is None:
        raise source.error("holds no values")
    if count % frame.length:
        raise source.error(f"the last frame ends after {count % frame.length} of its values, but "
                           f"{frame}; the input is cut short, or -m and -r are not its code",
                           last.place(len(last.values) - 1))
    if count:
        yield np.concatenate(waiting).reshape(-1, frame.length)
