# SPDX-License-Identifier: GPL-3.0-or-later
"""What several decoders made of captures of the test pattern, and its file."""
import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._core import Code, __version__
from .._simulation import confidence_interval
from .decoder_settings import code_from_dict, code_to_dict
from .fields import number, parse_stored, whole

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


def _capture_from_dict(stored: dict[str, Any]) -> Capture:
    sent = whole("sent_packets", stored["sent_packets"], 0, _MOST_PACKETS)
    lost = {str(each["decoder"]): whole("lost_packets", each["lost_packets"], 0, sent)
            for each in stored["decoders"]}
    if len(lost) < len(stored["decoders"]):
        raise ValueError("a capture has a decoder twice")
    size, snr_db = stored["payload_bytes"], stored["snr_db"]
    if snr_db is not None and abs(number("snr_db", snr_db)) > 100:
        raise ValueError(f"snr_db must be from -100 to 100, not {snr_db:g}")
    return Capture(str(stored["name"]), code_from_dict(stored["code"]),
                   None if size is None else whole("payload_bytes", size), snr_db, sent, lost)


def comparison_from_text(text: str, path: str | Path) -> list[Capture] | None:
    """The captures in `text`, read from `path`, or None if that is another kind of file."""
    # Inside a JSON string these quotes would be escaped, so this is a key.
    if re.search(r'"pattern_errors"\s*:', text):
        raise ValueError(f"{path} is the report of one run of rx; for a result that can be "
                         "plotted, give rx --test-pattern --out FILE")
    if not re.search(r'"captures"\s*:', text):
        return None
    return parse_stored(path, "comparison", FORMAT_VERSION, lambda: json.loads(text),
                        lambda document: list(map(_capture_from_dict, document["captures"])))
