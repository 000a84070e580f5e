# SPDX-License-Identifier: GPL-3.0-or-later
"""The packet link: its blocks, the same without a flowgraph, and what `tx` and `rx` are made of.

radio       radios and their settings
recordings  reading and writing files and pipes of samples
transfer    files as packets, with repair and a hash
channels    simulated channels, for tests and measurements
listening   the input, the report and the window of `rx`
"""
from .._link import (
    LinkStatistics,
    PacketReceiver,
    PacketTransmitter,
    ReceivedPacket,
    burst_receiver,
    burst_transmitter,
    rate_converter,
)
from .radio import Radio, radio_sink, radio_source
from .recordings import create_recording, open_recording, recording_sink, recording_source
from .transfer import Reassembly, file_packets
from .transfer.blocks import file_receiver, file_transmitter

__all__ = ["LinkStatistics", "PacketReceiver", "PacketTransmitter", "Radio", "Reassembly",
           "ReceivedPacket", "burst_receiver", "burst_transmitter", "create_recording",
           "file_packets", "file_receiver", "file_transmitter", "open_recording", "radio_sink",
           "radio_source", "rate_converter", "recording_sink", "recording_source"]
