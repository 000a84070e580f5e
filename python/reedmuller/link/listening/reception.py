# SPDX-License-Identifier: GPL-3.0-or-later
"""What `rx` has received so far: a status line while it runs, and a report at the end."""
import math
import threading
from collections import Counter
from typing import IO, Any

from ..._core import Code
from ..._link import LinkStatistics, ReceivedPacket, burst_receiver
from ..sound import SAMPLE_RATE
from ..transfer import Gap, Reassembly, is_manifest
from .inputs import Input
from .pattern_count import PatternCount

_GAPS_NAMED = 20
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


def _named(gap: Gap) -> str:
    return str(gap.first) if gap.packets == 1 else f"{gap.first}-{gap.last}"


def why_no_packet(counts: LinkStatistics, source: Input) -> tuple[str, str]:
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
    return cause, "; ".join(filter(None, (f"no packets arrived: {sentence}", advice)))


class _Summed:
    """The statistics of several `receivers`. Counts are added, and the rest is the latest known."""

    def __init__(self, receivers: list[burst_receiver]) -> None:
        self._each = [receiver.statistics() for receiver in reversed(receivers)]

    def __getattr__(self, name: str) -> Any:
        values = [getattr(each, name) for each in self._each]
        return sum(values) if isinstance(values[0], int) else next(filter(None, values), values[0])


class Reception:
    """Puts packets into an output, or checks them against the test pattern, and keeps count.

    `add` runs on a block's thread. Until `finish`, others hold `lock` while they look.
    """

    def __init__(self, output: IO[bytes] | None, test_pattern: bool, rewrite: bool) -> None:
        self._receivers: list[burst_receiver] = []
        self._sources: list[Input] = []
        self._pipe = None if rewrite else output
        self._pattern = PatternCount() if test_pattern else None
        self._codes: Counter[tuple[int, int, bool]] = Counter()
        self._sums = {"frequency_offset": 0.0, "corrected_bits": 0, "iterations": 0}
        self._swapped = self._manifests = 0
        self.file = Reassembly(output, rewrite)
        self.lock = threading.Lock()
        #: Those that passed their CRC.
        self.packets = 0
        #: Why the output took no more, if it did not.
        self.failure: OSError | None = None

    def follow(self, receiver: burst_receiver, source: Input) -> None:
        """The packets that come next are from this `receiver`, which reads `source`."""
        self._receivers.append(receiver)
        self._sources.append(source)

    @property
    def _source(self) -> Input:
        return self._sources[-1]

    def add(self, packet: ReceivedPacket) -> None:
        """Take a packet that passed its CRC."""
        with self.lock:
            self.packets += 1
            self._swapped += packet.swapped_iq
            self._manifests += is_manifest(packet)
            for name in self._sums:
                self._sums[name] += getattr(packet, name)
            self._codes[packet.m, packet.r, packet.systematic] += 1
            if self._pattern:
                self._pattern.add(packet)
            try:
                self.file.add(packet)
                if self._pipe:
                    self._pipe.flush()
            except OSError as error:
                self.failure = error

    def finish(self) -> None:
        """End the input, and write the rest of the file."""
        with self.lock:
            self.file.finish()

    def _mean(self, name: str) -> float | None:
        return self._sums[name] / self.packets if self.packets else None

    def _invalid_samples(self) -> int:
        return int(_Summed(self._receivers).invalid_samples + sum(
            hidden.invalid for source in self._sources if (hidden := source.hidden())))

    def _snr_db(self) -> float | None:
        """The mean over every burst whose header was read, so the decoder has no say in it."""
        each = [(seen.mean_snr_db, seen.packets + seen.crc_failures)
                for receiver in self._receivers
                if (seen := receiver.statistics()).mean_snr_db is not None]
        bursts = sum(count for _, count in each)
        return sum(mean * (count / bursts) for mean, count in each) if bursts else None

    def _pattern_counts(self, pattern: PatternCount) -> tuple[int, int]:
        """Lost and sent."""
        sent = pattern.sent(self._receivers[-1].statistics())
        return sent - pattern.arrived, sent

    def _offsets(self) -> tuple[float | None, float | None, float | None]:
        """The signal's offset in cycles per sample of the input, in hertz and in ppm."""
        # With no rate the receiver gives cycles per sample.
        offset, rate = self._mean("frequency_offset"), self._source.rate()
        if offset is None or not rate:
            return offset, None, None
        frequency = self._source.frequency
        offset += self._source.band.centre if self._source.band else 0
        return offset / rate, offset, 1e6 * offset / frequency if frequency else None

    @property
    def succeeded(self) -> bool:
        """Whether the file is whole, or the test pattern arrived at least in part."""
        if self._pattern:
            return self._pattern.arrived > 0 and self._pattern.errors == 0
        return self.file.complete

    def status(self) -> str:
        """One line of statistics."""
        counts = _Summed(self._receivers)
        transfer = self.file.transfer
        missing, sent = self._pattern_counts(self._pattern) if self._pattern else (
            max(self.file.lost, transfer.highest + 1 - transfer.data_held - transfer.repaired), 0)
        parts = [f"{self.packets - self._manifests} packets", f"{missing} lost",
                 f"{counts.crc_failures} bad CRC"]
        if transfer.repaired:
            parts.insert(2, f"{transfer.repaired} repaired")
        if sent:
            parts.append(f"PER {missing / sent:.3g}")
        if self._codes:
            parts.append(" and ".join(Code(*code).name for code, _ in self._codes.most_common(3)))
        if (snr := self._snr_db()) is not None:
            parts.append(f"Es/N0 {snr:.1f} dB")
        cycles, hertz, ppm = self._offsets()
        if cycles is not None:
            offset = f"{cycles:+.5f} cycles/sample" if hertz is None else f"{hertz:+.0f} Hz"
            parts += [f"{'carrier' if self._source.band else 'offset'} {offset}" +
                      ("" if ppm is None else f" ({ppm:+.1f} ppm)"),
                      f"{self._sums['corrected_bits']} bits corrected"]
        if self._source.overflows():
            parts.append(f"{self._source.overflows()} overflows")
        return ", ".join(parts)

    def _why_no_packet(self) -> tuple[str, str]:
        return why_no_packet(self._receivers[-1].statistics(), self._source)

    def verdict(self) -> str:
        """One line that says whether everything came, and names what did not."""
        file = self.file
        counts = _Summed(self._receivers)
        if counts.packets and not file.placed:
            return f"INCOMPLETE: {file.transfer.problem or 'no packet of the data arrived'}"
        if not file.placed:
            return self._why_no_packet()[1]
        if self._pattern:
            lost, sent = self._pattern_counts(self._pattern)
            return f"test pattern: {lost} of {sent} packets lost, from the first burst to the last"
        if file.complete:
            return f"complete: {file.size} bytes" + (
                ", and the hash matches" if file.transfer.manifest else "")
        missing = [_named(gap) for gap in file.gaps[:_GAPS_NAMED]]
        if len(file.gaps) > _GAPS_NAMED:
            missing.append(f"{len(file.gaps) - _GAPS_NAMED} more gaps (--json lists all)")
        if file.transfer.packets is None:
            absent = "last packet" if file.transfer.version == 1 else "length and hash"
            missing.append(f"{file.placed + file.lost} to the end (the {absent} never came)")
        reasons = [missing and f"lost packets {', '.join(missing)}", file.transfer.problem]
        return f"INCOMPLETE: {'; '.join(str(reason) for reason in reasons if reason)}"

    def warnings(self) -> list[str]:
        """What was wrong with the input."""
        counts = _Summed(self._receivers)
        found = (
            (self._invalid_samples(),
             "samples were NaN, infinite or huge, and count as erasures"),
            (self._source.overflows(), "overflow(s): the radio's samples were not read in time"),
            (counts.truncated, "burst(s) truncated by the end of the input"),
            (counts.wrong_code, f"burst(s) were sent with {counts.wrong_code_name}; "
                                "set -m, -r and --systematic to match"),
            (counts.other_format, "burst(s) were sent with the other setting of --weak-signal"),
            (self._swapped, "packet(s) had I and Q swapped, which reverses the sign of the offset"),
            (counts.shed_bursts + counts.shed_searches,
             "retries and searches were left out to keep up with the radio"),
            (counts.newer_format, "burst(s) are in a newer packet format; update gr-reedmuller"),
            (self.file.foreign, "packet(s) of another transfer were left out"),
            (self.file.transfer.conflicts,
             "packet(s) conflict with earlier ones of the same number"),
            (self.file.left_out, "bytes of gaps are far more than arrived, so no zeros stand for "
                                 "them and what follows is not at its place in the file"),
            (self._pattern and self._pattern.errors, "packet(s) were not the test pattern"),
        )
        named = len(self._sources) > 1
        each = zip((receiver.statistics() for receiver in self._receivers), self._sources)
        return [*(f"{source.name}: " * named + text
                  for source in self._sources for text in source.warnings()),
                *(f"{source.name}: {why_no_packet(heard, source)[1]}"
                  for heard, source in each if named and not heard.packets),
                *(f"{count} {text}" for count, text in found if count)]

    def report(self) -> dict[str, Any]:
        """Everything, for JSON."""
        counts = _Summed(self._receivers)
        cycles, hertz, ppm = self._offsets()
        source, transfer = self._source, self.file.transfer
        report = {
            "version": 1,
            "packets": self.packets - self._manifests,
            "manifests": self._manifests,
            **{name: getattr(counts, name) for name in (
                "crc_failures", "header_failures", "truncated", "wrong_code",
                "newer_format", "other_format", "shed_bursts", "shed_searches")},
            "cause": self._why_no_packet()[0] or None,
            "swapped_iq_packets": self._swapped,
            "samples": sum(each.samples() for each in self._sources),
            "invalid_samples": self._invalid_samples(),
            "overflows": source.overflows(),
            "sample_rate": source.rate(),
            "symbol_rate": source.link_rate and source.link_rate / source.sps,
            "transfer_format": transfer.version if transfer.heard else None,
            "hash_matched": self.file.complete and transfer.manifest is not None,
            "repaired_packets": transfer.repaired,
            "conflicting_packets": transfer.conflicts,
            "complete": self.file.complete,
            "last_packet_seen": self.file.ended,
            "bytes": self.file.size,
            "lost_packets": self.file.lost,
            "gaps": [{"first": gap.first, "last": gap.last, "offset": gap.offset,
                      "bytes": gap.size} for gap in self.file.gaps],
            "foreign_packets": self.file.foreign,
            "codes": [Code(*code).name for code, _ in self._codes.most_common()],
            "snr_db": self._snr_db(),
            "frequency_offset": cycles,
            "frequency_offset_hz": hertz,
            "frequency_offset_ppm": ppm,
            "corrected_bits": self._sums["corrected_bits"],
            "mean_iterations": self._mean("iterations"),
        }
        if self._pattern:
            lost, sent = self._pattern_counts(self._pattern)
            report |= {"lost_packets": lost, "sent_packets": sent,
                       "packet_error_rate": lost / sent if sent else 1.0,
                       "pattern_errors": self._pattern.errors}
        return report
