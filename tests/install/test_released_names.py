# SPDX-License-Identifier: GPL-3.0-or-later
"""What has moved since release 1.1.0 is still found where it was."""
import importlib
import pydoc

import pytest
from gnuradio import reedmuller as rm

NAMES = """
Allocation BlockCounters Channel Code CpaArchitecture DecodeResult Decoder ErrorCounts ErrorTotals
FailedFrames FixedPoint HardBitsWarning HardwareTiming Kernels LinkStatistics PacketReceiver
PacketTransmitter ProjectionTrace Radio Reassembly ReceivedPacket RtlCheck RtlDecoder RtlSynthesis
SimulationPoint SimulationResult Simulator SoftResult SolvedAllocation algorithm_info algorithms
allocate allocation_lp atomic awgn_cc awgn_ff backends blocks burst_receiver burst_transmitter
canvas check_rtl codec_block common confidence_interval decoder_bb decoder_block decoder_fb
decoder_pdu decoder_tagged_bb decoder_tagged_fb discovery encoder_bb encoder_pdu encoder_tagged_bb
error_rate_bf fec_decoder fec_encoder file_packets file_receiver file_transmitter files hadamard_ff
hardware hardware_sweep hardware_timing kernels layered layered_code link load_allocation
message_orders min_sum_ff optional pareto_front plot_allocation plot_error_rates plot_hardware_sweep
preset presets projection_ff published pus_lower_bound radio_sink radio_source redundancy_matrix rtl
rtl_decoder_fb simulate simulation soft_decoder_ff soft_demapper_cf solve_allocation standard_code
standard_codes synthesise_rtl text write_rtl write_vectors
""".split()
MODULES = """
link.channel link.file_blocks link.gnuradio_meta link.impairments link.monitor link.radio
link.radio_blocks link.reception link.recording link.sample_input link.samples link.sigmf
link.survival link.transfer link.transfer.assembly link.transfer.erasure link.transfer.format
link.transfer.incoming link.transfer.output link.transfer.reassembly link.transfer.sending
link.transfer.store link.tuning link.wav
""".split()


def test_every_name_at_the_top_is_still_there():
    assert [name for name in NAMES if not hasattr(rm, name)] == []


@pytest.mark.parametrize("path", MODULES)
def test_the_links_modules_import_by_their_old_paths(path):
    assert importlib.import_module(f"gnuradio.reedmuller.{path}") is eval(f"rm.{path}")


def test_each_specialised_name_has_a_home_and_is_not_offered_at_the_top():
    homes = (rm.link, rm.hardware, rm.rtl, rm.simulation)
    for name in rm._released.__all__:
        assert name not in dir(rm)
        assert any(name in home.__all__ and getattr(home, name) is getattr(rm, name)
                   for home in homes), name


def test_help_opens_on_the_everyday_names():
    opening = "".join(pydoc.render_doc(rm).splitlines()[:40])
    assert all(name in opening for name in ("Decoder", "decoder_fb", "simulate", "rm.link"))
