# SPDX-License-Identifier: GPL-3.0-or-later
"""A design among other people's Verilog."""
import re

import pytest
from gnuradio import reedmuller as rm
from rtl_chips import bench, decoder, ensemble, needs, run, small_iupa

CHIPS = {"ensemble": ensemble(rm.Code(4, 2)), "iupa": small_iupa(iterations=1),
         "cpa": decoder("cpa", rm.hardware.CpaArchitecture(5), iterations=1)}


@needs("iverilog")
def test_named_designs_share_a_project_and_each_still_works(tmp_path):
    for name, chip in CHIPS.items():
        rm.rtl.write_rtl(chip, tmp_path / name, name=name)
        for path in (tmp_path / name).rglob("*.v"):
            assert re.findall(r"^module (\w+)", path.read_text(), re.M) == [path.stem]
            assert path.stem.startswith(f"{name}_rm_")
    for name in CHIPS:
        status, output = bench(tmp_path / name, f"{name}_rm_decoder_bench", project=tmp_path)
        assert status == 0 and output.startswith("PASS"), output


@pytest.mark.parametrize("name", ["", "2fast", "a b", "a__b", "a_", "../a", "a\n", "é", "a" * 41,
                                  "a(); `include", r"\1"])
def test_a_name_that_verilog_would_misread_is_refused(tmp_path, name):
    with pytest.raises(ValueError, match="name must be up to 40 letters and digits"):
        rm.rtl.write_rtl(CHIPS["ensemble"], tmp_path, name=name)
    assert not list(tmp_path.iterdir())


@needs("verilator")
@pytest.mark.parametrize("name", ["verilator", "rm", "module"])
def test_a_name_that_means_something_to_a_tool_is_only_a_name(tmp_path, name):
    files = rm.rtl.write_rtl(CHIPS["ensemble"], tmp_path, name=name)["files"]
    status, output = run(tmp_path, "verilator", "--lint-only", "-Wall", *files)
    assert status == 0 and "%" not in output, output


@needs("verilator")
@pytest.mark.parametrize("chip", ["ensemble", "cpa"])
def test_the_files_keep_their_directives_to_themselves(tmp_path, chip):
    files = rm.rtl.write_rtl(CHIPS[chip], tmp_path)["files"]
    for path in tmp_path.rglob("*.v"):
        assert re.search(r"`timescale 1ns / 1ps\n`default_nettype none\n.*\n`resetall\n$",
                         path.read_text(), re.S)
    # Its net `b` is implicit, which our default_nettype would refuse.
    (tmp_path / "mine.v").write_text("`timescale 1ps/1ps\nmodule mine(input a); "
                                     "/* verilator lint_off IMPLICIT */ assign b = a; endmodule\n")
    for order in ([*files, "mine.v"], ["mine.v", *files]):
        status, output = run(tmp_path, "verilator", "--lint-only", "--top-module",
                             "rm_decoder_axis", *order)
        assert status == 0, output


@needs("verilator")
def test_an_instance_with_the_ports_of_release_1_1_has_no_warning(tmp_path):
    files = rm.rtl.write_rtl(CHIPS["iupa"], tmp_path)["files"]
    (tmp_path / "mine.v").write_text("""`timescale 1ns/1ps
        module mine(input [4:0] in, input [31:0] data, output [3:0] out, output [31:0] message);
        rm_decoder_axis #(4) ours (in[0], in[1], in[2], out[0], data, in[3], out[1], in[4], message,
                                   out[2], out[3]);
        endmodule\n""")
    status, output = run(tmp_path, "verilator", "--lint-only", "-Wall", "mine.v", *files)
    assert status == 0 and "%" not in output, output


ELABORATE = {
    "iverilog": "iverilog -t null -s {top} -P{top}.{name}={value}".split(),
    "verilator": "verilator --lint-only --top-module {top} -G{name}={value}".split(),
    "yosys": ["yosys", "-q", "-f", "verilog -defer", "-p",
              "hierarchy -check -top {top} -chparam {name} {value}"],
}


@pytest.mark.parametrize("tool, top, name, value", [
    pytest.param(tool, *case, marks=needs(tool)) for tool in ELABORATE for case in [
        ("rm_decoder_axis", "WORDS_PER_BEAT", 3), ("rm_decoder_axis", "WORDS_PER_BEAT", 32),
        ("rm_decoder_dma", "POSITIVE_BIT", 2), ("rm_decoder_dma", "SHIFT", 8),
        ("rm_ensemble_decoder", "MEMBERS", 0), ("rm_field_permutation", "M", 8),
        ("rm_recursive_decoder", "R", 3)]])
def test_a_parameter_that_cannot_be_honoured_is_refused_by_name(tmp_path, tool, top, name, value):
    files = rm.rtl.write_rtl(ensemble(rm.Code(4, 1)), tmp_path)["files"]
    command = [word.format(top=top, name=name, value=value) for word in ELABORATE[tool]]
    status, output = run(tmp_path, *command, *files)
    assert status != 0 and f"{name}_must_" in output, output
