# SPDX-License-Identifier: GPL-3.0-or-later
"""One decoder's counts at one noise level."""
from dataclasses import dataclass, field, replace
from typing import Any

from .._simulation import Channel, ErrorCounts, Simulator, confidence_interval
from .fields import number, whole

COUNTS = ("frames", "frame_errors", "codeword_errors", "bit_errors", "ml_errors", "iterations")


def level_name(channel: str) -> str:
    """What a channel's noise level is called in arguments and files."""
    return "probability" if channel in ("bsc", "bec") else "ebn0_db"


@dataclass(frozen=True)
class SimulationPoint:
    """One decoder's counts at one noise level, over the frames numbered 0 .. frames - 1."""

    #: The decoder's label.
    decoder: str
    #: The channel, at this point's level.
    channel: Channel
    #: The code's k.
    message_bits: int
    #: Frames run.
    frames: int = 0
    #: Frames with a wrong message bit.
    frame_errors: int = 0
    #: Frames whose raw decision is not the codeword sent, which is what the paper counts.
    codeword_errors: int = 0
    #: Wrong message bits.
    bit_errors: int = 0
    #: Frame errors that a maximum-likelihood decoder makes too.
    ml_errors: int = 0
    #: Iterations, or ensemble members, over all frames.
    iterations: int = 0
    #: The time that the frames took.
    seconds: float = field(default=0.0, compare=False)
    #: The numbers of the first thousand frames with a wrong message bit.
    failed_frames: tuple[int, ...] = field(default=(), repr=False)

    @property
    def level(self) -> float:
        """Eb/N0 in dB; for bsc and bec the probability of a flip or an erasure."""
        return self.channel.level

    @property
    def ebn0_db(self) -> float | None:
        """The level, on the channels that have an Eb/N0."""
        return self.level if level_name(self.channel.name) == "ebn0_db" else None

    @property
    def fer(self) -> float:
        """The frame error rate."""
        return self._per_frame(self.frame_errors)

    @property
    def fer_interval(self) -> tuple[float, float]:
        """Its exact 95% confidence interval."""
        return confidence_interval(self.frame_errors, self.frames)

    @property
    def cer(self) -> float:
        """The codeword error rate."""
        return self._per_frame(self.codeword_errors)

    @property
    def ber(self) -> float:
        """The error rate of the message bits."""
        return self._per_frame(self.bit_errors) / self.message_bits

    @property
    def ml_bound(self) -> float:
        """An estimate of a lower bound on every decoder's frame error rate."""
        return self._per_frame(self.ml_errors)

    def _per_frame(self, count: int) -> float:
        return count / max(self.frames, 1)

    def plus(self, later: "SimulationPoint") -> "SimulationPoint":
        """This point with the counts of `later`, whose frames follow its own."""
        failed = (self.failed_frames + later.failed_frames)[:ErrorCounts.max_failed_frames]
        sums = {name: getattr(self, name) + getattr(later, name) for name in COUNTS}
        return replace(self, **sums, failed_frames=failed)

    def with_counts(self, counts: ErrorCounts, seconds: float) -> "SimulationPoint":
        """The same decoder and level, with these `counts` and `seconds` instead."""
        return replace(self, **{name: getattr(counts, name) for name in COUNTS}, seconds=seconds,
                       failed_frames=tuple(counts.failed_frames))

    def to_dict(self) -> dict[str, Any]:
        """The counts and the rates that follow from them."""
        low, high = self.fer_interval
        return {"decoder": self.decoder, level_name(self.channel.name): self.level,
                **{name: getattr(self, name) for name in COUNTS},
                "fer": self.fer, "fer_low": low, "fer_high": high, "cer": self.cer,
                "ber": self.ber, "ml_bound": self.ml_bound, "seconds": round(self.seconds, 6)}


def read_counts(empty: SimulationPoint, stored: dict[str, Any]) -> SimulationPoint:
    """`empty` with the counts in `stored`, which must agree with each other."""
    failed = stored.get("failed_frames", [])
    counts: dict[str, Any] = {name: whole(name, stored[name], 0, 2**64 - 1) for name in COUNTS}
    point = replace(empty, **counts, seconds=number("seconds", stored["seconds"]),
                    failed_frames=tuple(whole("a failed frame", frame, 0, counts["frames"] - 1)
                                        for frame in failed))
    errors = point.frame_errors
    if not (point.ml_errors <= errors <= point.codeword_errors <= point.frames
            and 0 < point.frames <= Simulator.max_frames
            and len(failed) <= errors <= point.bit_errors <= errors * point.message_bits
            and abs(number("fer", stored["fer"]) - point.fer) <= 1e-3 * point.fer
            and point.seconds >= 0):
        raise ValueError(f"the counts of {point.decoder} at {point.level:g} contradict each other")
    return point
