# SPDX-License-Identifier: GPL-3.0-or-later
"""The packet link: its blocks, the same without a flowgraph, and what `tx` and `rx` are made of."""
from .._link import (
    LinkStatistics,
    PacketReceiver,
    PacketTransmitter,
    ReceivedPacket,
    burst_receiver,
    burst_transmitter,
)
from .file_blocks import file_receiver, file_transmitter
from .radio_blocks import radio_sink, radio_source
from .transfer import Reassembly, file_packets
from .tuning import Radio

__all__ = ["LinkStatistics", "PacketReceiver", "PacketTransmitter", "Radio", "Reassembly",
           "ReceivedPacket", "burst_receiver", "burst_transmitter", "file_packets", "file_receiver",
           "file_transmitter", "radio_sink", "radio_source"]
