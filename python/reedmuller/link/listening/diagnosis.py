# SPDX-License-Identifier: GPL-3.0-or-later
"""Why no packet came. It states only what was measured, and advises only what the input takes."""
import math
from typing import NamedTuple

from ..._link import LinkStatistics
from ..radio import MAX_SPS, SIGNAL_WIDTH
from .inputs import Input

#: The default decoder takes every code.
ANY_CODE = "leave out the flags that choose a code or a decoder"
#: The share of clipped samples from which the receiver, too, names clipping as the cause.
_HARMFUL_CLIPPING = 0.1
#: A resampler lets a signal outside its band through 70 dB down, and at another frequency. So below
#: this level, against full scale, a signal may not be where it seems.
_LEAKAGE_DB = -55


class Diagnosis(NamedTuple):
    """A word for programs, and a sentence for people."""

    cause: str
    sentence: str


def diagnose(seen: LinkStatistics, source: Input) -> Diagnosis:
    """Why a receiver that has `seen` this had nothing from `source`."""
    cause, hidden, is_radio = seen.cause, source.hidden(), source.is_radio
    is_unexplained = cause in ("other_symbol_rate", "damaged", "unknown_signal", "no_energy")
    if is_unexplained and hidden and hidden.clipped > _HARMFUL_CLIPPING * hidden.samples:
        cause = "clipping"
    if cause == "clipping":
        text = "the input is clipping; lower " + ("--gain" if is_radio else "its level")
    elif cause in ("other_symbol_rate", "unknown_signal", "no_energy"):
        text = _signal_found(seen, source) or _nothing_found(seen, source)
    else:
        # A preamble still shows at a symbol rate that is too far off for the header.
        remedy = ("try " + "another --gain, or " * is_radio + "a lower-rate code"
                  if seen.crc_failures else f"check {_pace_flag(source)}, or raise the signal")
        advice = {"wrong_code": ANY_CODE,
                  "other_format": "give --weak-signal to both ends or to neither",
                  "damaged": remedy}
        text = "; ".join(filter(None, (seen.diagnosis(), advice.get(cause))))
    return Diagnosis(cause, f"no packets arrived: {text}")


def _nothing_found(seen: LinkStatistics, source: Input) -> str:
    """Without a symbol rate, what was heard may be noise with a shape, so it gets no figures."""
    if seen.cause == "no_energy":
        finding = "no energy stands out from the noise in the band that was read"
        # A signal that is wider than that band fills it evenly, as noise does.
        suspects = ["--symbol-rate"] * ((source.link_rate or 0) < (source.rate() or 0))
        suspects += (["--carrier"] if source.band else ["--freq", "--gain"] if source.is_radio else
                     ["the frequency", "the gain that it was recorded with"])
    else:
        finding, suspects = "no preamble was found in what was heard", [_pace_flag(source)]
        suspects += ["--carrier"] if source.band else ["--freq"] * source.is_radio
    listed = " and ".join(filter(None, (", ".join(suspects[:-1]), suspects[-1])))
    return (f"{finding}; check {listed}" +
            ", or give no --carrier if the two channels are I and Q" * source.may_be_iq)


def _pace_flag(source: Input) -> str:
    return "--symbol-rate" if source.rate() else "--sps"


def _signal_found(seen: LinkStatistics, source: Input) -> str | None:
    """The signal whose symbol rate was measured, if there is one, and the flags that suit it."""
    rate, link_rate = source.rate(), source.link_rate
    is_other = seen.cause == "other_symbol_rate"
    if not seen.seen_symbol_rate or source.hidden() and seen.level_db < _LEAKAGE_DB:
        return None
    if not (rate and link_rate):
        sps = 1 / seen.seen_symbol_rate
        is_whole = abs(sps / round(sps) - 1) < 1e-3 and sps < MAX_SPS + 0.5
        flags = f"--sps {round(sps)}" if is_whole else "--rate and --symbol-rate"
        text = f"there is a signal of about {sps:.4g} samples a symbol; give {flags}"
        return text if is_other else None
    baud = float(f"{seen.seen_symbol_rate * link_rate:.4g}")
    offset, half = seen.seen_frequency * link_rate, SIGNAL_WIDTH * baud / 2
    advice = [f"--symbol-rate {baud:.10g}"] * is_other
    is_outside = abs(seen.seen_frequency) + 0.1 * seen.seen_symbol_rate > seen.search
    if source.band:
        # Sound has a mirror image below 0 Hz, and another above half the sample rate.
        carrier = abs(math.remainder(source.band.centre + offset, rate))
        lowest, highest = math.ceil(half), math.floor(rate / 2 - half)
        if lowest > highest or not 0.8 * half < carrier < rate / 2 - 0.8 * half:
            return None
        place = f" near {_rounded(carrier, baud):.10g} Hz"
        advice.append(f"--carrier {min(max(_rounded(carrier, baud), lowest), highest):.10g}")
        advice += [f"--search {baud / 2:.10g}"] * (seen.search * link_rate < baud / 20)
    elif source.is_radio:
        frequency = _rounded((source.frequency or 0) + offset, baud)
        place = f" near {frequency:.12g} Hz"
        advice += [f"--freq {frequency:.12g}"] * (abs(offset) > 0.1 * baud)
    else:
        centre = "expected frequency" if source.frequency else "centre"
        place = f" {_rounded(offset, baud):+.10g} Hz from the {centre}" * (not source.may_be_sound)
        advice += [f"--search {_rounded(abs(offset) + 0.2 * baud, baud):.10g}"] * is_outside
    if not is_other and not is_outside:
        advice = []
    ending = f"; give {' '.join(advice)}" if advice else ", but no preamble was found in it"
    return f"there is a signal of about {baud:.10g} Bd{place}{ending}"


def _rounded(hertz: float, symbol_rate: float) -> float:
    """A signal's centre is known to a few hundredths of its symbol rate."""
    return round(hertz, 2 - math.ceil(math.log10(symbol_rate))) + 0.0
