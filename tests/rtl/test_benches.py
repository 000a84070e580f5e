# SPDX-License-Identifier: GPL-3.0-or-later
"""The corners of the design space, through the tools' lint and the shipped benches."""
import pytest
from gnuradio import reedmuller as rm
from rtl_chips import bench, decoder, ensemble, needs, plant, run, small_iupa

Cpa = rm.hardware.CpaArchitecture
CORNERS = {
    "ipa, one unit, 3 bits": (decoder("ipa", bits=3, iterations=1), 1),
    "ipa, two groups, 8 bits": (decoder("ipa", bits=8, iterations=1), 32),
    "ipa, three iterations": (decoder("ipa", bits=4, iterations=3), 4),
    "iupa, one cycle, 8 bits": (decoder("iupa", rm.hardware.allocate(5, 2, 1), 8, 1), None),
    "iupa, one row a group, 3 bits": (decoder("iupa", rm.hardware.allocate(5, 16, 8), 3, 1), None),
    "cpa, one unit, 8 bits": (decoder("cpa", Cpa(1, "full", "saturate", 1), 8, 1), None),
    "cpa, all saturating, 3 bits": (decoder("cpa", Cpa(5, "saturate", "saturate"), 3), None),
    "cpa, saturating tree": (decoder("cpa", Cpa(5, "saturate", "full", 30), 5, 1), None),
    "cpa, exact": (decoder("cpa", iterations=1), 31),
    "ensemble, one member, 3 bits": (ensemble(rm.Code(4, 1), 1, 3), None),
    "ensemble, more members than maps, 8 bits": (ensemble(rm.Code(4, 2), 17, 8), None),
    "ensemble-6-3": (rm.preset("ensemble-6-3"), None),
}


@pytest.fixture(params=CORNERS)
def files(request, tmp_path):
    given, pus = CORNERS[request.param]
    return rm.rtl.write_rtl(given, tmp_path, pus)["files"]


@needs("iverilog")
def test_icarus_gives_the_softwares_words(tmp_path, files):
    status, output = bench(tmp_path, "rm_decoder_bench")
    assert status == 0 and output.startswith("PASS: 8 frames")


@needs("verilator")
def test_verilator_has_no_warning(tmp_path, files):
    status, output = run(tmp_path, "verilator", "--lint-only", "-Wall", *files)
    assert status == 0 and "%" not in output, output


@needs("yosys")
def test_yosys_has_no_warning_and_finds_no_latch(tmp_path, files):
    assert run(tmp_path, "yosys", "-q", "-p", f"read_verilog {' '.join(files)}; "
               "hierarchy -check -top rm_decoder_axis; proc; check -assert; "
               "select -assert-none t:*latch*") == (0, "")


@needs("iverilog")
@pytest.mark.parametrize("words_per_beat, code", [
    (1, rm.Code(5, 3)), (32, rm.Code(5, 3, systematic=True))])
def test_the_stream_wrapper_keeps_pace_and_bears_back_pressure(tmp_path, words_per_beat, code):
    rm.rtl.write_rtl(decoder("iupa", rm.hardware.allocate(5, 2, 2), iterations=1, code=code),
                     tmp_path)
    status, output = bench(tmp_path, "rm_decoder_axis_bench", WORDS_PER_BEAT=words_per_beat)
    assert status == 0 and output.startswith("PASS"), output


@needs("iverilog")
@pytest.mark.parametrize("chip, words_per_beat", [
    (ensemble(rm.Code(4, 2), 1), 16), (ensemble(rm.Code(5, 2), 3), 4),
    (ensemble(rm.Code(4, 2), positive_bit=0), 2),
    (rm.preset("ensemble-6-3", gain=1 / 16), 8)], ids=str)
def test_the_ensembles_wrapper_keeps_pace_and_bears_back_pressure(tmp_path, chip, words_per_beat):
    rm.rtl.write_rtl(chip, tmp_path)
    status, output = bench(tmp_path, "rm_decoder_axis_bench", WORDS_PER_BEAT=words_per_beat)
    assert status == 0 and output.startswith("PASS"), output


@pytest.mark.parametrize("tool", [pytest.param(tool, marks=needs(tool))
                                  for tool in ("iverilog", "verilator", "yosys")])
def test_the_encoder_passes_its_bench_and_has_no_warning(tmp_path, tool):
    manifest = rm.rtl.write_rtl(small_iupa(), tmp_path)
    files = manifest["encoder"] + ["rm_axis_input.v", "rm_axis_output.v", "rm_parities.v"]
    if tool == "iverilog":
        assert bench(tmp_path, "rm_encoder_axis_bench")[1].startswith("PASS: 8 frames")
    elif tool == "verilator":
        status, output = run(tmp_path, "verilator", "--lint-only", "-Wall", *files)
        assert status == 0 and "%" not in output, output
    else:
        assert run(tmp_path, "yosys", "-q", "-p", "hierarchy -check -top rm_encoder_axis; proc; "
                   "check -assert", *files) == (0, "")


def test_the_stream_benchs_messages_are_the_softwares(tmp_path):
    chip = small_iupa(iterations=1)
    rm.rtl.write_rtl(chip, tmp_path)
    unsigned = [int(line, 16) for line in (tmp_path / "bench/stimulus.hex").read_text().split()]
    software = rm.Decoder(chip.code, "iupa", 1, fixed_point=rm.FixedPoint(5, 0, gain=1),
                          architecture=chip.architecture, early_stop=False, positive_bit=0)
    result = software.decode_detailed([float((word ^ 16) - 16) for word in unsigned])
    beats = (tmp_path / "bench/messages.mem").read_text().split()
    assert [beat[0] == "0" for beat in beats] == result.valid.tolist()
    assert result.valid.any() and not result.valid.all()
    for beat, bits in zip(beats, result.bits.reshape(len(beats), -1)):
        assert list(map(int, beat[:0:-1])) == bits.tolist()


@needs("iverilog")
@pytest.mark.parametrize("name, file, right, wrong", [
    ("rm_decoder_bench", "rm_min_sum.v", "x_size < y_size", "x_size > y_size"),
    ("rm_decoder_bench", "rm_divider_stage.v", "!rst && has_one != in_valid",
     "has_one === 1'bx ? 0 : has_one != in_valid"),
    ("rm_decoder_axis_bench", "rm_axis_output.v", "room <= rst", "room <= 1 || rst"),
    ("rm_encoder_axis_bench", "encoder/rm_encoder.v", "<= codeword", "<= codeword ^ 1 << 31"),
])
def test_a_bench_catches_a_planted_fault(tmp_path, name, file, right, wrong):
    rm.rtl.write_rtl(small_iupa(iterations=1), tmp_path)
    plant(tmp_path / file, right, wrong)
    status, output = bench(tmp_path, name)
    assert status != 0 and "FAIL" in output
