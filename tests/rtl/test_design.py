# SPDX-License-Identifier: GPL-3.0-or-later
"""What write_rtl() and the command write and refuse. None of this needs a hardware tool."""
import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller import cli
from gnuradio.reedmuller.rtl import paper, tables
from gnuradio.reedmuller.hardware.chip import chip_of
from gnuradio.reedmuller.rtl.design import read_design
from rtl_chips import CODE, decoder, ensemble, small_iupa
from support import command_json, refusal

SAMPLE = Path(__file__).parent / "data/manifest_v1.json"


def test_the_manifest_lists_one_module_a_file(tmp_path):
    manifest = rm.rtl.write_rtl(small_iupa(), tmp_path)
    assert manifest == json.loads((tmp_path / "manifest.json").read_text())
    assert manifest["files"] == sorted(path.name for path in tmp_path.glob("*.v"))
    for name in manifest["files"] + manifest["encoder"] + manifest["benches"]:
        path = tmp_path / name
        assert re.findall(r"^module (\w+)", path.read_text(), re.M) == [path.stem]
    assert read_design(tmp_path).chip == chip_of(small_iupa())


def test_a_version_1_manifest_opens(tmp_path):
    shutil.copy(SAMPLE, tmp_path / "manifest.json")
    for name in json.loads(SAMPLE.read_text())["files"]:
        (tmp_path / name).touch()
    assert read_design(tmp_path).chip == chip_of(
        decoder("cpa", rm.hardware.CpaArchitecture(5, "full", "full", 5)))


def test_a_version_2_manifest_opens(tmp_path):
    shutil.copy(SAMPLE.with_name("manifest_v2.json"), tmp_path / "manifest.json")
    for name in json.loads((tmp_path / "manifest.json").read_text())["files"]:
        (tmp_path / name).touch()
    design = read_design(tmp_path)
    assert (design.chip, design.prefix) == (chip_of(ensemble(rm.Code(4, 2), 3)), "header_")


def test_a_version_3_manifest_opens_with_its_sign(tmp_path):
    shutil.copy(SAMPLE.with_name("manifest_v3.json"), tmp_path / "manifest.json")
    for name in json.loads((tmp_path / "manifest.json").read_text())["files"]:
        (tmp_path / name).touch()
    assert read_design(tmp_path).chip == chip_of(ensemble(rm.Code(4, 1), 1, positive_bit=0))


def test_a_subclass_is_refused_if_the_chip_would_not_run_its_decode(tmp_path):
    class Named(rm.Decoder):
        pass

    class Own(rm.Decoder):
        def decode(self, soft):
            return 1 - super().decode(soft)

    assert chip_of(Named(CODE, "ipa", 2, fixed_point=rm.FixedPoint())) == chip_of(decoder("ipa"))
    with pytest.raises(TypeError, match=r"Own's own decode\(\)"):
        rm.rtl.write_rtl(Own(CODE, "ipa", fixed_point=rm.FixedPoint()), tmp_path)


@pytest.mark.parametrize("change, cause", [
    ({"version": 4}, "has version 4"),
    ({"format": "other"}, "not the manifest of a generated design"),
    ({"files": ["../rm_decoder.v"]}, "names of files beside it"),
    ({"settings": {}}, "lacks 'algorithm'"),
    ({"version": "1"}, "has version '1'"),
    ({"settings": []}, "bad settings: a value is of the wrong kind"),
])
def test_a_bad_manifest_is_refused(tmp_path, change, cause):
    manifest = {**json.loads(SAMPLE.read_text()), **change}
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(ValueError, match=cause):
        rm.rtl.check_rtl(tmp_path)


def test_a_manifest_that_is_no_json_is_refused_with_the_place(tmp_path):
    (tmp_path / "manifest.json").write_text('{"version": 1,}')
    with pytest.raises(ValueError, match="not JSON: .*line 1"):
        rm.rtl.check_rtl(tmp_path)


def test_a_new_design_replaces_the_old_and_nothing_else(tmp_path):
    rm.rtl.write_rtl(decoder("cpa", rm.hardware.CpaArchitecture(5), iterations=3), tmp_path)
    (tmp_path / "board.v").write_text("mine")
    manifest = rm.rtl.write_rtl(small_iupa(), tmp_path)
    assert {path.name for path in tmp_path.glob("*.v")} == {"board.v", *manifest["files"]}
    assert not (tmp_path / "bench/iteration_3.hex").exists()


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("earlier", [False, True])
@pytest.mark.parametrize("name", [
    "manifest.json", "rm_decoder.v", "rm_table.v", "bench/manifest.json", "bench/stimulus.hex",
    "bench/iteration_2.hex", "bench/vectors.vh", "bench/design.vh", "bench/rm_decoder_bench.v"])
def test_a_users_file_or_edit_is_not_overwritten(tmp_path, name, earlier):
    if earlier:
        rm.rtl.write_rtl(decoder("cpa", rm.hardware.CpaArchitecture(5), iterations=1), tmp_path)
    (tmp_path / "bench").mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(ValueError, match=f"{name} .*choose another folder"):
        rm.rtl.write_rtl(small_iupa(), tmp_path)
    assert contents(tmp_path) == before


def test_an_edited_module_that_the_new_design_lacks_stays(tmp_path):
    rm.rtl.write_rtl(decoder("cpa", rm.hardware.CpaArchitecture(5)), tmp_path)
    (tmp_path / "rm_cpa_decoder.v").write_text("mine")
    rm.rtl.write_rtl(small_iupa(), tmp_path)
    assert [path.read_text() for path in tmp_path.glob("rm_cpa*")] == ["mine"]


def test_a_version_1_design_is_replaced_but_for_what_the_user_added(tmp_path):
    old = json.loads(SAMPLE.read_text())
    old["files"].append("board.v")
    (tmp_path / "manifest.json").write_text(json.dumps(old))
    (tmp_path / "bench").mkdir()
    for name in [*old["files"], *old["benches"], "bench/design.vh", "bench/messages.mem"]:
        (tmp_path / name).write_text("old")
    manifest = rm.rtl.write_rtl(small_iupa(), tmp_path)
    assert [path.name for path, text in contents(tmp_path).items() if text == b"old"] == ["board.v"]
    assert {path.name for path in tmp_path.glob("*.v")} == {"board.v", *manifest["files"]}


@pytest.mark.parametrize("given, options, cause", [
    (rm.Decoder(CODE, "ipa"), {}, "fixed-point"),
    (decoder("iupa"), {}, "needs an allocation"),
    (decoder("cpa"), {}, "needs pus"),
    (decoder("rpa"), {}, "use ensemble, ipa, iupa or cpa"),
    (decoder("ipa", code=rm.Code(8, 3)), {}, "m from 5 to 7"),
    (decoder("ipa", projections=0.5), {}, "runs every projection"),
    (decoder("ipa"), {"pus": 3}, "power of two"),
    (rm.Decoder(CODE, "ensemble", fixed_point=rm.FixedPoint()), {}, "EnsembleArchitecture"),
    (ensemble(CODE), {"pus": 2}, "leave out pus"),
    (small_iupa(), {"pus": 64}, "leave out pus"),
    (small_iupa(), {"words_per_beat": 64}, "from 1 to 32"),
])
def test_what_cannot_be_built_is_refused(tmp_path, given, options, cause):
    with pytest.raises(ValueError, match=cause):
        rm.rtl.write_rtl(given, tmp_path, **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("flags, cause", [
    ("--preset ipa-6-3", "give --out FOLDER, --check, --synthesise or --route"),
    ("-m 8 --algorithm ipa --pus 4 --check", "m from 5 to 7"),
    ("-m 7 --algorithm ipa --pus 8192 --iterations 3 --out design", "limit of 16384"),
    ("-m 7 --algorithm ipa --pus 8192 --out design --check", "limit of 1024 for simulating"),
    ("--algorithm ipa --pus 4 --accumulator full --check", "is for --algorithm cpa"),
    ("--algorithm cpa --check", "needs --pus"),
    ("--preset ipa-6-3 --out design --liberty cells.lib", "is for --synthesise"),
    ("--paper --pus 7 --check", "leave out --pus"),
    ("--algorithm ensemble -m 8 --out design", "m from 4 to 7 and r from 1 to m - 2"),
    ("--algorithm ensemble -m 5 -r 4 --out design", "not for RM(5,4)"),
    ("--preset ensemble-6-3 --iterations 2 --out design", "does not iterate"),
    ("--preset ensemble-6-3 --members 0 --out design", "members must be from 1"),
    ("--preset ipa-6-3 --members 4 --out design", "ipa has no members"),
    ("--preset ensemble-6-3 --name rx --check", "--name is for --out"),
    ("--preset ensemble-7-3 --out design --route", "does not fit"),
    ("--paper -m 5 --check", "not RM(5,3)"),
])
def test_the_command_refuses_before_it_writes(tmp_path, flags, cause):
    assert cause in refusal("rtl", *flags.split(), cwd=tmp_path)
    assert not list(tmp_path.iterdir())


def test_the_command_takes_a_preset_and_adjusts_it(tmp_path):
    written = command_json("rtl", "--preset", "ipa-7-3", "--pus", 64, "--fixed-point", "4:2",
                           "--iterations", 3, "--words-per-beat", 2, "--out", tmp_path)
    wanted = {"m": 7, "pus": 64, "word_bits": 6, "iterations": 3, "words_per_beat": 2}
    assert wanted.items() <= written["manifest"]["settings"].items()


@pytest.mark.parametrize("flags, members", [
    ("--preset ensemble-7-3", 16), ("--preset ensemble-6-3 --members 5", 5),
    ("--algorithm auto -m 5 -r 2", 4), ("--algorithm ensemble -r 1", 1)])
def test_the_command_sizes_an_ensemble(tmp_path, flags, members):
    written = command_json("rtl", *flags.split(), "--name", "rx", "--out", tmp_path)["manifest"]
    assert read_design(tmp_path).chip.members == members and "rx_rm_decoder.v" in written["files"]


@pytest.mark.parametrize("work, program", [
    (rm.rtl.check_rtl, "verilator"), (rm.rtl.synthesise_rtl, "yosys"), (rm.rtl.route_rtl, "yosys")])
def test_a_missing_tool_is_named(tmp_path, monkeypatch, work, program):
    monkeypatch.setenv("PATH", str(tmp_path))
    rm.rtl.write_rtl(small_iupa(), tmp_path)
    with pytest.raises(RuntimeError, match=f"needs {program}; install"):
        work(tmp_path)


@pytest.mark.parametrize("algorithm, pus, architecture", [
    *(("ipa", 2**power, None) for power in range(10)),
    *(("iupa", None, rm.hardware.allocate(5, groups, cycles))
      for groups, cycles in [(2, 8), (16, 1)]),
])
def test_a_design_has_the_models_units_and_pace(algorithm, pus, architecture):
    chip = chip_of(decoder(algorithm, architecture), pus)
    groups, timing = tables.groups_of(chip), chip.timing()
    assert len(groups) == timing.second_order_decoders
    assert sum(len(group.units) for group in groups) == timing.pus
    assert {len(group.rows) * len(unit) for group in groups for unit in group.units} == {
        timing.cycles_per_frame}


@pytest.mark.parametrize("order, systematic", [
    ("paper", True), *((order, False) for order in rm.message_orders())])
def test_the_masks_read_the_softwares_message_and_find_any_single_error(order, systematic):
    code = rm.Code(6, 3, systematic, order)
    software = decoder("ipa", iterations=1, code=code, repair=False)
    result = software.decode_detailed(np.random.default_rng(1).normal(size=(50, code.n)))
    messages, no_codeword = tables.read_messages(code, -result.codewords.astype(np.int8))
    assert no_codeword.any() and (no_codeword != result.valid).all()
    assert (messages == result.bits).all()
    assert tables.message_masks(code)[code.k:].any(axis=0).all()


def test_the_papers_chips_are_the_seventeen_of_its_tables():
    chips = paper.paper_chips()
    assert len({chip.name for chip in chips}) == 17
    assert all(chip.timing().published for chip in chips)
    assert [(name, chip.pus, chip.architecture.pus) for base in paper.paper_chips(6)
            for name, chip in paper.variants(base).items()] == [
        ("iupa-6-3-g4-l8, 12 units", 12, 12), ("cpa-6-3-p7, full accumulator, shift 0", 7, 7),
        ("cpa-6-3-p7, full accumulator, shift 7", 7, 7)]


def test_areas_are_relative_to_ipa_at_the_same_pace():
    chips = paper.paper_chips(6)
    # With an area in proportion to the pace, every chip is as large as its IPA.
    sizes = [rm.rtl.RtlSynthesis(chip.name, "", {}, area=1 / chip.timing().cycles_per_frame)
             for chip in chips]
    areas = {area.chip: area for area in paper.relative_areas(chips, sizes)}
    assert [area.ours for area in areas.values()] == pytest.approx([1] * 9, rel=0.04)
    assert areas["iupa-6-3-g2-l2"].papers == pytest.approx(0.47 / 1.21)
    assert areas["cpa-6-3-p7"].papers == pytest.approx(0.51 / (0.38 + 0.23 * 35 / 93))


def test_the_papers_chips_are_reported_with_their_variants(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(paper, "synthesise_designs", lambda designs, liberty: [
        rm.rtl.RtlSynthesis(one.chip.name, liberty.name, {}, area=one.chip.pus) for one in designs])
    line = f"rtl --paper -m 6 --synthesise --liberty cells.lib --plot {tmp_path}/a.svg"
    assert cli.main(line.split()) == 0
    report = capsys.readouterr().out
    assert re.search(r"\| iupa-6-3-g4-l8 +\| 11 +\| +\| 0\.34 +\| 0\.70", report)
    assert re.search(r"\| iupa-6-3-g4-l8, 12 units +\| 12 ", report)
    assert "cells.lib" in (tmp_path / "a.svg").read_text()
