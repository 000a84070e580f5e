# SPDX-License-Identifier: GPL-3.0-or-later
"""Comparing a design with the software datapath."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..hardware.chip import Chip
from ..hardware.stimulus import mixed_words
from ..hardware.timing import HardwareTiming
from ..hardware.vectors import winning_metrics
from .design import Design, read_design
from .verilator import LARGEST_SIMULATED, Model, ProtocolError

DEFAULT_FRAMES = 1000
FEWEST_FRAMES, MOST_FRAMES = 8, 10**6
MOST_PAUSES = 12
#: How far the latency may be above the paper's, or else above the timing model's.
LATENCY_MARGIN = 1.03


@dataclass(frozen=True)
class RtlCheck:
    """What check_rtl() found."""

    #: Such as "iupa-6-3-g2-l4".
    chip: str
    #: Frames compared, word for word.
    frames: int
    #: Those with a word or a metric that differs.
    wrong_frames: int
    #: Measured between frames offered without a pause. This and the next are None after a stall.
    cycles_per_frame: int | None
    #: Measured from the clock edge that takes a frame to the edge that sees its out_valid.
    latency_cycles: int | None
    #: What hardware_timing() gives for this chip.
    expected: HardwareTiming
    #: The first thing found wrong, or None.
    fault: str | None

    @property
    def passed(self) -> bool:
        """Whether the words, the frame interval and the latency were all right."""
        return self.fault is None


def disturbances(frames: int, timing: HardwareTiming, seed: int
                 ) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
    """The pause and the reset before each of `frames` frames, and of two more that get dropped.

    Most frames come at full rate. A few then come after pauses. Last, one reset strikes a frame
    early on its way, and another late.
    """
    interval, latency = timing.cycles_per_frame, timing.latency_cycles
    random = np.random.RandomState(divmod(seed, 2**32))
    paused = random.randint(interval, 2 * interval + 16, min(MOST_PAUSES, frames // 2 - 1))
    paused[:2] = interval, interval + 1
    late = latency - 2 if timing.members else timing.iterations * interval
    ending = [latency, interval // 2, latency, late]
    pauses = np.concatenate([np.zeros(frames - 2 - len(paused), dtype=int), paused, ending])
    resets = np.zeros(len(pauses), dtype=bool)
    resets[[-3, -1]] = True
    return pauses, resets


def timing_fault(interval: int, latency: int, expected: HardwareTiming) -> str | None:
    if interval != expected.cycles_per_frame:
        return f"the frame interval is {interval} cycles, not {expected.cycles_per_frame}"
    allowed = (expected.published or expected).latency_cycles
    if latency > LATENCY_MARGIN * allowed:
        return f"the latency is {latency} cycles, more than 3% above {allowed}"
    return None


def check_request(chip: Chip, frames: int, seed: int = 1) -> None:
    chip.require_size(LARGEST_SIMULATED, "simulating")
    if frames not in range(FEWEST_FRAMES, MOST_FRAMES + 1):
        raise ValueError(f"frames must be from {FEWEST_FRAMES} to {MOST_FRAMES}, not {frames}")
    if not 0 <= seed < 2**64:
        raise ValueError(f"seed must be from 0 to 2**64 - 1, not {seed}")


def check_design(design: Design, frames: int = DEFAULT_FRAMES, seed: int = 1) -> RtlCheck:
    check_request(design.chip, frames, seed)
    chip, expected = design.chip, design.chip.timing()
    pauses, resets = disturbances(int(frames), expected, seed)
    words = mixed_words(chip.decoder(), len(pauses), seed)
    try:
        results, taken, finished, metrics = Model(design).run(words, pauses, resets)
    except ProtocolError as error:
        return RtlCheck(chip.name, 0, 0, None, None, expected, str(error))

    kept = finished >= 0
    interval = int(np.diff(taken)[(pauses[1:] == 0) & ~resets[1:]].max())
    latency = int((finished - taken)[kept].max())
    software = chip.decoder().decode_words(words)
    differs = (results != software) & kept[:, None]
    fault = timing_fault(interval, latency, expected)
    wrong = differs.any(axis=1)
    if chip.members:
        true_metrics = winning_metrics(words, software)
        wrong |= (metrics != true_metrics) & kept
    if differs.any():
        frame, position = np.argwhere(differs)[0]
        fault = (f"frame {frame}, position {position}: the hardware gave "
                 f"{results[frame, position]}, the software {software[frame, position]}")
    elif wrong.any():
        frame = np.argmax(wrong)
        fault = (f"frame {frame}: the hardware's metric is {metrics[frame]}, the software's "
                 f"{true_metrics[frame]}")
    return RtlCheck(chip.name, int(kept.sum()), int(wrong.sum()), interval, latency, expected,
                    fault)


def check_rtl(folder: str | Path, frames: int = DEFAULT_FRAMES, seed: int = 1) -> RtlCheck:
    """Build a design with Verilator, and compare its words and timing with the software's.

    folder  one that write_rtl() wrote; its files are taken as they are now, with any edits
    frames  how many to compare: noisy and stress frames in turn, some after a pause or a reset
    seed    chooses the frames and the pauses
    """
    return check_design(read_design(folder), frames, seed)
