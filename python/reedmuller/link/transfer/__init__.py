# SPDX-License-Identifier: GPL-3.0-or-later
"""From a file or a test pattern to packets, and back. docs/formats.md has the format."""
from .format import Packet, holds_data, is_manifest
from .output import Gap
from .reassembly import Reassembly
from .sending import file_packets, packets_or_pauses, pattern, pattern_packets

__all__ = ["Gap", "Packet", "Reassembly", "file_packets", "holds_data", "is_manifest",
           "packets_or_pauses", "pattern", "pattern_packets"]
