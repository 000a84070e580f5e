# SPDX-License-Identifier: GPL-3.0-or-later
"""Every installed example is compiled and run, and its output checked."""
import shutil
import subprocess

import pytest
import yaml
from flowgraphs import EXAMPLES, PREFIX, compile_grc, drive_program, run_python
from support import command_json

FLOWGRAPHS = sorted(EXAMPLES.glob("*.grc"))
LOOPBACK = "Eight bytes fill a codeword, and this text fills seven. \ncorrected 51 bits\n"


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    return {path.stem: path for path in compile_grc(tmp_path_factory.mktemp("grc"), *FLOWGRAPHS)}


def test_no_example_uses_a_block_that_a_newer_release_deprecates():
    # The list is GNU Radio 3.10.12's; compile_grc() also fails on what this release deprecates.
    deprecated = {"blocks_throttle", "blocks_sigmf_sink_minimal", "blocks_sigmf_source_minimal",
                  "digital_additive_scrambler_bb", "digital_crc16_async_bb",
                  "digital_crc32_async_bb"}
    used = {block["id"] for path in EXAMPLES.rglob("*.grc")
            for block in yaml.safe_load(path.read_text())["blocks"]}
    assert "reedmuller_throttle" in used and not used & deprecated


@pytest.mark.parametrize("path", sorted(EXAMPLES.rglob("*.grc")), ids=lambda path: path.stem)
def test_flowgraphs_are_stored_without_the_defaults_that_grc_saves(path):
    flowgraph = yaml.safe_load(path.read_text())
    defaults = {"alias": "", "affinity": "", "comment": "", "minoutbuf": "0", "maxoutbuf": "0",
                "bus_sink": False, "bus_source": False, "bus_structure": None}
    for block in flowgraph["options"], *flowgraph["blocks"]:
        saved = [key for key, value in {**block["parameters"], **block["states"]}.items()
                 if (key, value) in defaults.items()]
        assert not saved, f"run: tools/run python tools/compact_grc.py examples/.../{path.name}"


def test_rm_coding_gain(programs):
    at_start, coded_after_slider, uncoded_after_slider = drive_program(
        programs["rm_coding_gain"], """
meters = top.coded_errors, top.uncoded_errors
wait_until(lambda: min(meter.counts().frames for meter in meters) > 4000)
rates = [meter.counts().ber for meter in meters]
top.set_ebn0_db(6)
result = [rates, top.channel.sigma(), top.uncoded_channel.sigma()]
""")
    assert at_start[0] < 1e-3 and at_start[1] == pytest.approx(1 / 44, rel=0.1)
    assert coded_after_slider == pytest.approx(10**-0.3)
    assert uncoded_after_slider == pytest.approx(10**-0.3 / 2**0.5)


def test_rm_three_decoders(programs):
    rates, iterations = drive_program(programs["rm_three_decoders"], """
names = [a + b for a in ("ipa", "iupa", "cpa") for b in ("_float", "_fixed")]
meters = [getattr(top, "errors_" + name) for name in names]
wait_until(lambda: min(meter.counts().frames for meter in meters) > 4000)
rates = [meter.counts().fer for meter in meters]
top.set_iterations(1)
result = [rates, [getattr(top, "decode_" + name).iterations() for name in names]]
""")
    assert all(0.005 < rate < 0.02 for rate in rates), rates
    assert iterations == [1] * 6


def test_rm_packets(programs):
    received = drive_program(programs["rm_packets"], """
wait_until(lambda: top.show.num_messages() >= 1)
import pmt
metadata, items = pmt.to_python(top.show.get_message(0))
result = [bytes(items).decode(), metadata["sender"], metadata["rm_valid"],
          metadata["rm_corrected_bits"] > 0]
""", setup="top.msg_connect(top.check_crc, 'ok', top.show, 'store')")
    assert received == ["Hello, Reed-Muller!", "example", True, True]


def test_python_program(tmp_path):
    assert run_python(tmp_path, EXAMPLES / "loopback.py") == LOOPBACK


def test_cpp_program(tmp_path):
    for arguments in (["-S", EXAMPLES / "cpp", "-B", tmp_path, "-G", "Ninja"],
                      ["--build", tmp_path]):
        done = subprocess.run(["cmake", *arguments], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
    assert subprocess.check_output([tmp_path / "loopback"], text=True, timeout=120) == LOOPBACK


def test_demo_lands_beside_the_paper(tmp_path):
    output = run_python(tmp_path, EXAMPLES / "demo.py", "--frames", 10000, "--ebn0", 3.25)
    rows = [[cell.strip() for cell in line.split("|")[1:-1]]
            for line in output.splitlines() if line.startswith("|")][2:]
    assert [row[:2] for row in rows] == [[name, arithmetic] for name in ("IPA", "IUPA", "CPA")
                                         for arithmetic in ("float", "Q(3:2)")]
    assert [row[4] for row in rows].count("none") == 1
    for *_, measured, paper, frame_errors, _ in rows:
        assert 0 < float(frame_errors) <= float(measured)
        assert paper == "none" or 0.75 < float(measured) / float(paper) < 1.4


def test_a_short_soak_loses_nothing():
    found = {each["name"]: each["value"] for each in command_json(
        "bench", "soak", "--quick", "--seconds", 0.001, "--repeats", 1)["measurements"]}
    assert found["stream, lost or wrong"] == found["PDUs, lost or wrong"] == 0


def test_the_blocks_import_first_from_a_moved_prefix(tmp_path, monkeypatch):
    shutil.copytree(PREFIX / "lib", tmp_path / "lib", symlinks=True)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "lib/python"))
    monkeypatch.delenv("LD_LIBRARY_PATH", raising=False)
    output = run_python(tmp_path, "-c", """
from gnuradio import reedmuller as rm
print(rm.fec_encoder.make(rm.Code(3, 1), 4).rate(), rm.encoder_bb(rm.Code(3, 1)).name())
print(open("/proc/self/maps").read())
""")
    assert output.startswith("2.0 reedmuller_encoder\n")
    assert f"{tmp_path}/lib/libgnuradio-reedmuller" in output
