# SPDX-License-Identifier: GPL-3.0-or-later
"""The packet link: its blocks, the same without a flowgraph, and `tx` and `rx` as functions.

settings      what `transmit` and `receive` are to do
transmitting  `transmit` and its outputs
listening     `receive`, its inputs, its report and its window
radio         radios and their settings
recordings    reading and writing files and pipes of samples
transfer      files as packets, with repair and a hash
channels      simulated channels, for tests and measurements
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
from . import channels
from .listening.comparing import Comparison
from .listening.ending import Ending
from .listening.receive import receive
from .listening.reception import Reception
from .radio import Radio, radio_sink, radio_source
from .recordings import create_recording, open_recording, recording_sink, recording_source
from .settings import Recording, RxSettings, SoundCard, TxSettings
from .transfer import Reassembly, file_packets, pattern_packets
from .transfer.blocks import file_receiver, file_transmitter
from .transmitting.transmit import Transmission, transmit

__all__ = ["Comparison", "Ending", "LinkStatistics", "PacketReceiver", "PacketTransmitter", "Radio",
           "Reassembly", "ReceivedPacket", "Reception", "Recording", "RxSettings", "SoundCard",
           "Transmission", "TxSettings", "burst_receiver", "burst_transmitter", "channels",
           "create_recording", "file_packets", "file_receiver", "file_transmitter",
           "open_recording", "pattern_packets", "radio_sink", "radio_source", "rate_converter",
           "receive", "recording_sink", "recording_source", "transmit"]
