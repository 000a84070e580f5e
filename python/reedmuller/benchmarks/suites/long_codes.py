# SPDX-License-Identifier: GPL-3.0-or-later
"""What more members buy the ensemble on RM(9,3) at 1 dB, and what they cost."""
import time
from collections.abc import Iterator

from ... import Code, Decoder
from .. import Measurement, Settings, noisy_frames

CODE, EBN0_DB = Code(9, 3), 1.0
MEMBERS = (4096, 32768)
#: The sizes take turns, each on the same frames.
FRAMES_PER_TURN, TURNS = 512, 40


def run(settings: Settings) -> Iterator[Measurement]:
    """With `settings.quick`, too few frames for an error rate."""
    frames, turns = (8, 1) if settings.quick else (FRAMES_PER_TURN, TURNS)
    decoders = {members: Decoder(CODE, "ensemble", members=members) for members in MEMBERS}
    errors, seconds = dict.fromkeys(MEMBERS, 0), dict.fromkeys(MEMBERS, 0.0)
    for seed in range(turns):
        bits, soft = noisy_frames(CODE, EBN0_DB, frames, seed)
        for members, decoder in decoders.items():
            start = time.process_time()
            errors[members] += int((decoder.decode(soft) != bits).any(axis=1).sum())
            seconds[members] += time.process_time() - start
    total = frames * turns
    for members in MEMBERS:
        label = f"{CODE.name} {EBN0_DB:g} dB, {members} members"
        yield Measurement(f"{label}, wrong", errors[members], f"of {total} frames")
        yield Measurement(label, total / seconds[members], "frames/s")
    yield Measurement(f"time of {MEMBERS[1]} / {MEMBERS[0]} members",
                      seconds[MEMBERS[1]] / seconds[MEMBERS[0]], "times")
