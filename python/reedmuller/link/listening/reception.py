# SPDX-License-Identifier: GPL-3.0-or-later
"""What one decoder has received so far: a status line while it runs, and a report at the end."""
import math
import threading
from collections import Counter
from pathlib import Path
from typing import Any

from ..._core import Code
from ..._link import LinkStatistics, ReceivedPacket, burst_receiver
from ..settings import Recording
from ..transfer import Gap, Reassembly, is_manifest
from .diagnosis import ANY_CODE, diagnose
from .inputs import Input
from .pattern_count import PatternCount
from .received_file import ReceivedFile

_GAPS_NAMED = 20
#: Seconds that a radio listens for a repeat, once the last packet has come with gaps before it.
_REPEAT_WAIT = 3.0


def _named(gap: Gap) -> str:
    return str(gap.first) if gap.packets == 1 else f"{gap.first}-{gap.last}"


def _signed(value: float, decimals: int) -> str:
    """What rounds to zero gets no minus sign."""
    return f"{round(value, decimals) + 0.0:+.{decimals}f}"


class _Summed:
    """The statistics of several `receivers`. Counts are added, and the rest is the latest known."""

    def __init__(self, receivers: list[burst_receiver]) -> None:
        self._each = [receiver.statistics() for receiver in reversed(receivers)]

    def __getattr__(self, name: str) -> Any:
        values = [getattr(each, name) for each in self._each]
        return sum(values) if isinstance(values[0], int) else next(filter(None, values), values[0])


class Reception:
    """Puts packets into an output, or checks them against the test pattern, and keeps count.

    With `rewrite` off, a transfer that is sent from a pipe is written as it comes.
    """

    def __init__(self, output: ReceivedFile | None, test_pattern: bool,
                 rewrite: bool = True) -> None:
        self._output, self._is_test = output, test_pattern
        self._receivers: list[burst_receiver] = []
        self._sources: list[Input] = []
        self._codes: Counter[tuple[int, int, bool]] = Counter()
        self._sums = {"frequency_offset": 0.0, "corrected_bits": 0, "iterations": 0}
        self._swapped = self._manifests = 0
        self._write_error: OSError | None = None
        # add() runs on a block's thread, and may wait there for the output's reader.
        self._lock = threading.Lock()
        self.file = Reassembly(output.stream if output else None, rewrite)
        self.pattern = PatternCount()
        #: Those that passed their CRC.
        self.packets = 0
        #: Where a file that is not whole went, if it spared an existing one.
        self.partial: Path | None = None
        self.notes: list[str] = []
        #: Why an input ended early.
        self.failure: Exception | None = None

    def follow(self, source: Input, receivers: list[burst_receiver]) -> list["Reception"]:
        """The next packets are from the one of `receivers`, on `source`. Returns their taker."""
        self._receivers += receivers
        self._sources.append(source)
        return [self]

    @property
    def _source(self) -> Input:
        return self._sources[-1]

    def statistics(self) -> LinkStatistics:
        """The receiver's counts, for the latest input."""
        return self._receivers[-1].statistics()

    def add(self, packet: ReceivedPacket) -> None:
        """Take a packet that passed its CRC."""
        with self._lock:
            self.packets += 1
            self._swapped += packet.swapped_iq
            self._manifests += is_manifest(packet)
            for name in self._sums:
                self._sums[name] += getattr(packet, name)
            self._codes[packet.m, packet.r, packet.systematic] += 1
            if self._is_test:
                self.pattern.add(packet)
            try:
                self.file.add(packet)
            except OSError as error:
                self._write_error = error

    def patience(self) -> float:
        """The seconds to wait for another packet."""
        with self._lock:
            transfer = self.file.transfer
            if self._write_error:
                return -math.inf
            # A device's samples never end, so the transfer's end has to end them.
            if isinstance(self._source.air, Recording):
                return math.inf
            # With no hash, a whole file of one packet cannot be told from a stray.
            if self.pattern.ended or transfer.complete and (transfer.manifest or transfer.held > 1):
                return -math.inf
            # The tail of somebody else's transfer is no reason to stop.
            has_most = 2 * transfer.held >= (transfer.packets or 0)
            return _REPEAT_WAIT if transfer.ended and has_most else math.inf

    def finish(self) -> None:
        """End the input, and write the rest of the file."""
        with self._lock:
            if self._write_error:
                raise self._write_error
            self.file.finish()
        if self._output and self.has_data:
            self.partial = self._output.keep(self.file.complete)
        if self.partial:
            self.notes.append(f"an existing file is spared; the incomplete file is {self.partial}")

    @property
    def has_data(self) -> bool:
        """Whether any of the file was written."""
        return self.file.placed > 0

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

    def _pattern_counts(self) -> tuple[int, int]:
        """Lost and sent."""
        sent = self.pattern.sent(self.statistics())
        return sent - self.pattern.arrived, sent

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
        if self._is_test:
            return self.pattern.arrived > 0 and self.pattern.errors == 0
        return self.file.complete

    def status(self) -> str:
        """One line of statistics."""
        with self._lock:
            return self._status()

    def _status(self) -> str:
        transfer = self.file.transfer
        missing, sent = self._pattern_counts() if self._is_test else (
            max(self.file.lost, transfer.highest + 1 - transfer.data_held - transfer.repaired), 0)
        packets = self.packets - self._manifests
        parts = [f"{packets} packet{'s' * (packets != 1)}", f"{missing} lost",
                 f"{_Summed(self._receivers).crc_failures} bad CRC"]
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
            offset = (f"{_signed(cycles, 5)} cycles/sample" if hertz is None else
                      f"{_signed(hertz, 0)} Hz")
            parts += [f"{'carrier' if self._source.band else 'offset'} {offset}" +
                      ("" if ppm is None else f" ({_signed(ppm, 1)} ppm)"),
                      f"{self._sums['corrected_bits']} bits corrected"]
        if self._source.overflows():
            parts.append(f"{self._source.overflows()} overflows")
        return ", ".join(parts)

    def verdict(self) -> str:
        """One line that says whether everything came, and names what did not."""
        file = self.file
        if self.packets and not file.placed:
            return f"INCOMPLETE: {file.transfer.problem or 'no packet of the data arrived'}"
        if not file.placed:
            return diagnose(self.statistics(), self._source).sentence
        if self._is_test:
            lost, sent = self._pattern_counts()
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
        reasons = [missing and f"lost packets {', '.join(missing)}", file.transfer.problem,
                   len(file.written) > 1 and f"{sum(not each.complete for each in file.written)} "
                   f"of the {len(file.written)} transfers were not whole"]
        return f"INCOMPLETE: {'; '.join(str(reason) for reason in reasons if reason)}"

    def warnings(self) -> list[str]:
        """What was wrong with the input."""
        counts = _Summed(self._receivers)
        found = (
            (self._invalid_samples(),
             "samples were NaN, infinite or huge, and count as erasures"),
            (self._source.overflows(), "overflow(s): the device's samples were not read in time"),
            (counts.truncated, "burst(s) truncated by the end of the input"),
            (counts.wrong_code, f"burst(s) were sent with {counts.wrong_code_name}; {ANY_CODE}"),
            (counts.other_format, "burst(s) were sent with the other setting of --weak-signal"),
            (self._swapped, "packet(s) had I and Q swapped, which reverses the sign of the offset"),
            (counts.shed_bursts + counts.shed_searches,
             "retries and searches were left out to keep up with the radio"),
            (counts.newer_format, "burst(s) are in a newer packet format; update gr-reedmuller"),
            (len(self.file.written[1:]), "more transfer(s) were written after the first"),
            (self.file.foreign, "packet(s) of another transfer were left out"),
            (self.file.transfer.conflicts,
             "packet(s) conflict with earlier ones of the same number"),
            (self.file.left_out, "bytes of gaps are far more than arrived, so no zeros stand for "
                                 "them and what follows is not at its place in the file"),
            (self.pattern.errors, "packet(s) were not the test pattern"),
        )
        named = len(self._sources) > 1
        each = zip((receiver.statistics() for receiver in self._receivers), self._sources)
        return [*(f"{source.name}: " * named + text
                  for source in self._sources for text in source.warnings()),
                *(f"{source.name}: {diagnose(heard, source).sentence}"
                  for heard, source in each if named and not heard.packets),
                *(f"{count} {text}" for count, text in found if count), *self.notes]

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
            "cause": diagnose(self.statistics(), self._source).cause or None,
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
            "last_packet_seen": transfer.ended,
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
        if self._is_test:
            lost, sent = self._pattern_counts()
            report |= {"lost_packets": lost, "sent_packets": sent,
                       "packet_error_rate": lost / sent if sent else 1.0,
                       "pattern_errors": self.pattern.errors}
        return report | ({"partial_output": str(self.partial)} if self.partial else {})
