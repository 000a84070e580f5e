# SPDX-License-Identifier: GPL-3.0-or-later
"""What several decoders made of captures of the test pattern, and its file."""
import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._core import Code, __version__
from .._simulation import confidence_interval
from ..files.versions import refuse_newer
from .decoder_settings import code_from_dict, code_to_dict
from .fields import Fields, number, whole

FORMAT_VERSION = 1
_MOST_PACKETS = 2**53


@dataclass(frozen=True)
class Capture:
    """One recording, or one run of a radio.

    Attributes:
        name: The recording's, or the radio's.
        code: The pattern's code.
        payload_bytes: The length of its packets, or None if none arrived.
        snr_db: The mean Es/N0 of the bursts whose headers were read, or None if none was.
        sent: The packets that every decoder is measured against.
        lost: How many of them each decoder lost, by its label.
    """

    name: str
    code: Code
    payload_bytes: int | None
    snr_db: float | None
    sent: int
    lost: dict[str, int]

    def error_rate(self, label: str) -> tuple[float, float, float]:
        """The packet error rate of the decoder with that `label`, and its 95% interval."""
        if not self.sent:
            return 1.0, 0.0, 1.0
        return self.lost[label] / self.sent, *confidence_interval(self.lost[label], self.sent)


def _capture_to_dict(capture: Capture) -> dict[str, Any]:
    def outcome(label: str) -> dict[str, Any]:
        rate, *interval = capture.error_rate(label)
        return {"decoder": label, "lost_packets": capture.lost[label], "packet_error_rate": rate,
                "interval": interval}

    return {"name": capture.name, "code": code_to_dict(capture.code),
            "payload_bytes": capture.payload_bytes, "snr_db": capture.snr_db,
            "sent_packets": capture.sent, "decoders": list(map(outcome, capture.lost))}


def comparison_to_dict(captures: Iterable[Capture]) -> dict[str, Any]:
    """The `captures` as their file holds them."""
    return {"version": FORMAT_VERSION, "release": __version__,
            "captures": list(map(_capture_to_dict, captures))}


def _capture_from_dict(value: Any) -> Capture:
    fields = Fields("a capture", value)
    sent = fields.whole("sent_packets", _MOST_PACKETS)
    outcomes = [Fields("a decoder", each) for each in fields.typed("decoders", list)]
    lost = {each.text("decoder"): each.whole("lost_packets", sent) for each in outcomes}
    if len(lost) < len(outcomes):
        raise ValueError("a capture has a decoder twice")
    return Capture(fields.typed("name", str), code_from_dict(fields["code"]),
                   None if fields["payload_bytes"] is None else fields.whole("payload_bytes"),
                   None if fields["snr_db"] is None else _level(fields["snr_db"]), sent, lost)


def _level(value: Any) -> float:
    level = number("snr_db", value)
    if abs(level) > 100:
        raise ValueError(f"snr_db must be from -100 to 100, not {level:g}")
    return level


def comparison_from_text(text: str, path: str | Path) -> list[Capture] | None:
    """The captures in `text`, read from `path`, or None if that is another kind of file."""
    try:
        document = json.loads(text)
    except (ValueError, RecursionError):
        return None
    if not isinstance(document, dict):
        return None
    if "pattern_errors" in document:
        raise ValueError(f"{path} is the report of one run of rx; for a result that can be "
                         "plotted, give rx --test-pattern --out FILE")
    if "captures" not in document:
        return None
    try:
        fields = Fields("the file", document)
        version = whole("version", fields["version"], 1)
        if version <= FORMAT_VERSION:
            captures = list(map(_capture_from_dict, fields.typed("captures", list)))
    except ValueError as error:
        raise ValueError(f"{path} is a damaged comparison: {error}") from None
    refuse_newer(path, version, FORMAT_VERSION)
    return captures
