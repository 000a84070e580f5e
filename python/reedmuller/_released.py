# SPDX-License-Identifier: GPL-3.0-or-later
"""Names and import paths of earlier releases, which go on working beside their present homes."""
import importlib
import sys

from ._core import Allocation as Allocation, CpaArchitecture as CpaArchitecture
from .hardware import (
    HardwareTiming, SolvedAllocation, allocate, allocation_lp, hardware_sweep, hardware_timing,
    load_allocation, pareto_front, plot_allocation, plot_hardware_sweep, preset, presets,
    pus_lower_bound, redundancy_matrix, solve_allocation, write_vectors)
from .link import (
    LinkStatistics, PacketReceiver, PacketTransmitter, Radio, Reassembly, ReceivedPacket,
    burst_receiver, burst_transmitter, file_packets, file_receiver, file_transmitter, radio_sink,
    radio_source)
from .link.channels import bursts
from .rtl import (
    RtlCheck, RtlDecoder, RtlSynthesis, check_rtl, rtl_decoder_fb, synthesise_rtl, write_rtl)
from .simulation import (
    Channel, ErrorCounts, FailedFrames, SimulationPoint, SimulationResult, Simulator,
    confidence_interval, plot_error_rates)

#: These stood at the top of the package.
__all__ = [
    "Allocation", "Channel", "CpaArchitecture", "ErrorCounts", "FailedFrames", "HardwareTiming",
    "LinkStatistics", "PacketReceiver", "PacketTransmitter", "Radio", "Reassembly",
    "ReceivedPacket", "RtlCheck", "RtlDecoder", "RtlSynthesis", "SimulationPoint",
    "SimulationResult", "Simulator", "SolvedAllocation", "allocate", "allocation_lp",
    "burst_receiver", "burst_transmitter", "check_rtl", "confidence_interval", "file_packets",
    "file_receiver", "file_transmitter", "hardware_sweep", "hardware_timing", "load_allocation",
    "pareto_front", "plot_allocation", "plot_error_rates", "plot_hardware_sweep", "preset",
    "presets", "pus_lower_bound", "radio_sink", "radio_source", "redundancy_matrix",
    "rtl_decoder_fb", "solve_allocation", "synthesise_rtl", "write_rtl", "write_vectors"]

#: Modules that have moved, from their released path to their present one.
MOVED = {
    **{name: f"common.{name}" for name in ("atomic", "canvas", "discovery", "optional", "text")},
    **{f"link.{name}": f"link.recordings.{name}"
       for name in ("gnuradio_meta", "sample_input", "sigmf", "wav")},
    "link.recording": "link.recordings.opening", "link.samples": "link.recordings.formats",
    "link.channel": "link.channels.bursts", "link.impairments": "link.channels.impairments",
    "link.survival": "link.channels.survival", "link.file_blocks": "link.transfer.blocks",
    "link.radio_blocks": "link.radio", "link.tuning": "link.radio",
    "link.monitor": "link.listening.monitor", "link.reception": "link.listening.reception",
}

for _old, _new in MOVED.items():
    _parent, _, _name = f"{__package__}.{_old}".rpartition(".")
    sys.modules[f"{_parent}.{_name}"] = _module = importlib.import_module(f".{_new}", __package__)
    setattr(sys.modules[_parent], _name, _module)
setattr(bursts, "Channel", bursts.BurstChannel)
