# SPDX-License-Identifier: GPL-3.0-or-later
"""A variable in any field takes effect while a flowgraph runs, or logs once that it cannot."""
import subprocess
import sys

import numpy as np
import pytest
from flowgraphs import run_stream
from gnuradio import fec
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_frames
from grc_canvas import CODE, DECODER, DEFINITIONS, generated, new_canvas

#: Fields that GRC gives every block, and the one that only sets a C++ type.
NOT_OURS = {"id", "alias", "affinity", "minoutbuf", "maxoutbuf", "comment", "value"}
DECODING_BLOCKS = ["reedmuller_decoder_xb", "reedmuller_decoder_tagged_xb",
                   "reedmuller_decoder_pdu"]


@pytest.mark.parametrize("key", DEFINITIONS)
def test_no_field_ignores_a_variable(platform, key):
    fields = {name: field for name, field in new_canvas(platform)(key).params.items()
              if name not in NOT_OURS and not field.is_enum() and field.hide != "all"}
    assert fields
    for name, field in fields.items():
        add = new_canvas(platform)
        add("variable", "knob", value=field.to_code())
        callbacks = add(key, **{name: "knob"}).get_callbacks()
        assert any("knob" in callback for callback in callbacks), name


@pytest.mark.parametrize("key, field, first, label", [
    (CODE, "m", "6", "m (length 2^m)"),
    (DECODER, "threads", "1", "Threads"),
    ("reedmuller_encoder_pdu", "max_bytes", "100", "Max Bytes"),
    ("reedmuller_burst_transmitter", "gap", "3", "Gap (symbols)"),
    ("variable_reedmuller_fec_encoder", "codewords", "4", "Codewords per Frame"),
])
def test_what_cannot_change_is_logged_once(add, key, field, first, label, capfd):
    add("variable", "knob", value=first)
    top = generated(add(key, **{field: "knob"}))
    before = top.subject
    top.set_knob(7)
    top.set_knob(8)
    assert top.subject is before
    assert "".join(capfd.readouterr()).count(f"subject :warning: {label} cannot change") == 1


@pytest.mark.parametrize("field, first, then, fields, options", [
    ("iterations", 1, 3, {"algorithm": "iupa", "early_stop": "False"},
     lambda value: {"iterations": value, "early_stop": False}),
    ("members", 1, 16, {"algorithm": "ensemble"},
     lambda value: {"algorithm": "ensemble", "members": value}),
    ("gain", 0.25, 2.0, {"algorithm": "iupa", "arithmetic": "fixed"},
     lambda value: {"fixed_point": rm.FixedPoint(gain=value)}),
])
def test_a_decoder_follows_a_variable_into_its_blocks(add, field, first, then, fields, options,
                                                      capfd):
    # Named as the field is, which must not confuse GRC's rewriting of the callbacks.
    add("variable", field, value=str(first))
    add(DECODER, "decoder", **fields, **{field: field})
    add("variable_reedmuller_fec_decoder", "wrapped", decoder="decoder", ndim="2", dim2="2")
    top = generated(add("reedmuller_decoder_xb", decoder="decoder"))
    _, soft = noisy_frames(rm.Code(6, 3), 1, 64)
    results = []
    for value in (first, then):
        getattr(top, f"set_{field}")(value)
        results.append(rm.Decoder(rm.Code(6, 3), **options(value)).decode(soft).ravel().tolist())
        for block in (top.subject, fec.decoder(top.wrapped[0][1], 4, 1)):
            assert run_stream(soft, block).data() == results[-1]
    assert results[0] != results[1]
    assert ":warning:" not in "".join(capfd.readouterr())


def test_iterations_reach_every_block(add):
    add("variable", "iterations", value="1")
    add(DECODER, "decoder", algorithm="iupa", iterations="iterations")
    top = generated([add(key, key, decoder="decoder") for key in DECODING_BLOCKS][0])
    top.set_iterations(4)
    assert [getattr(top, key).iterations() for key in DECODING_BLOCKS] == [4, 4, 4]


def test_a_refused_value_is_logged_and_changes_nothing(add, capfd):
    add("variable", "rounds", value="2")
    add("variable", "level", value="3.0")
    add(DECODER, "decoder", algorithm="iupa", iterations="rounds")
    add("reedmuller_awgn_xx", "channel", ebn0_db="level")
    top = generated(add("reedmuller_decoder_xb", decoder="decoder"))
    top.set_rounds(0)
    top.set_level(np.nan)
    top.set_decoder(rm.Decoder(rm.Code(5, 2)))
    assert (top.subject.iterations(), top.channel.ebn0_db()) == (2, 3.0)
    log = "".join(capfd.readouterr())
    for cause in ("Iterations did not change: iterations must be from 1",
                  "Eb/N0 (dB) did not change", "another code needs a new block"):
        assert log.count(cause) == 1


@pytest.mark.parametrize("key", ["reedmuller_radio_source", "reedmuller_radio_sink"])
def test_a_radios_frequency_and_gain_follow_variables(add, key):
    add("variable", "freq", value="433e6")
    add("variable", "level", value="10")
    top = generated(add(key, frequency="freq", gain="level"))
    top.set_freq(915e6)
    top.set_level(20)
    assert (top.subject.frequency(), top.subject.gain()) == (915e6, 20)


def test_only_a_chip_loads_the_hardware_package():
    program = """
import sys
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.blocks import companion, cpp_output, live
fields = dict(code=rm.Code(6, 3), algorithm="iupa", preset="none", iterations=2, early_stop=True,
              repair=None, projections=None, arithmetic="float", allocation="none", groups=2,
              cycles=8, positive_bit=1, threads=1, backend="auto", shortcut=True)
for allocation, loads in (("none", False), ("search", True)):
    companion.defined_decoder({**fields, "allocation": allocation})
    assert ("gnuradio.reedmuller.hardware" in sys.modules) == loads
"""
    subprocess.run([sys.executable, "-c", program], check=True, timeout=120)
