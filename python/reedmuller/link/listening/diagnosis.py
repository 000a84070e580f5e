# SPDX-License-Identifier: GPL-3.0-or-later
"""Why no packet came."""
import math
from typing import NamedTuple

from ..._link import LinkStatistics
from ..sound import SAMPLE_RATE
from .inputs import Input

#: The share of clipped samples from which the receiver, too, names clipping as the cause.
_HARMFUL_CLIPPING = 0.1
#: The flags that answer each of the receiver's reasons for having no packet.
_ADVICE = {
    "wrong_code": "set -m, -r and --systematic to match",
    "other_format": "give --weak-signal to both ends or to neither",
    "other_symbol_rate": "check --symbol-rate, or --rate and --sps",
    "damaged": "try another --gain, or a lower-rate code with --weak-signal",
    "unknown_signal": "check --freq, --search, --symbol-rate, --sps and --format",
}


class Diagnosis(NamedTuple):
    """A word for programs, and a sentence for people."""

    cause: str
    sentence: str


def diagnose(counts: LinkStatistics, source: Input) -> Diagnosis:
    """Why a receiver with those `counts` had nothing from `source`, as a word and as a sentence."""
    cause, sentence, hidden = counts.cause, counts.diagnosis(source.link_rate), source.hidden()
    clipped = hidden.clipped / max(1, hidden.samples) if hidden else 0
    if clipped > _HARMFUL_CLIPPING and cause in ("other_symbol_rate", "damaged", "unknown_signal",
                                                 "no_energy"):
        cause = "clipping"
        sentence = f"the input is clipping, in {clipped:.0%} of its samples; lower the gain"
    advice = _ADVICE.get(cause)
    if cause in ("other_symbol_rate", "unknown_signal", "no_energy"):
        if source.band:
            advice = "it was read as sound, so check --symbol-rate and --carrier"
        elif advice and (source.rate() or math.inf) <= SAMPLE_RATE:
            advice = f"if this is sound in two channels, give --carrier 1500; otherwise {advice}"
    return Diagnosis(cause, "; ".join(filter(None, (f"no packets arrived: {sentence}", advice))))
