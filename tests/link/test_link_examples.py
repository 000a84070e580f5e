# SPDX-License-Identifier: GPL-3.0-or-later
"""The link's examples. Each flowgraph starts through its main(), and shows what its note says."""
import re

import pytest

from flowgraphs import compile_grc, drive_with_console, run_python
from radios import packaged
from support import ROOT, command

EXAMPLES = ROOT / "examples" / "link"
WITHOUT_A_USRP = "import usrp_stand_in; usrp_stand_in.install()"
#: The spectrum is drawn, and the constellation has points.
PLOTS = """
wait_until(lambda: drawn(top, "blue", 0)[0] > 0.7)
wait_until(lambda: drawn(top, "blue", 1)[0] > 0.02)
"""


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    compiled = compile_grc(tmp_path_factory.mktemp("link"), *sorted(EXAMPLES.glob("*.grc")))
    return {program.stem: program for program in compiled}


def test_every_flowgraph_is_started_here(programs):
    """test_sound.py starts sound_link, beside its sound card."""
    assert set(programs) == {"simulated_link", "soapy_transmit", "soapy_receive", "usrp_transmit",
                             "usrp_receive", "sound_link"}


def test_the_simulated_link_counts_its_packets_and_repairs_the_lost(programs):
    _, printed = drive_with_console(programs["simulated_link"], """
def shown(name):
    texts = [label.text() for label in top.findChildren(Qt.QLabel)]
    return next(float(re.match(r"[\\d.]+", text)[0]) for label, text in zip(texts, texts[1:])
                if label.startswith(name))

wait_until(lambda: top.whole_files.files() and shown("Packets received") >= 10)
assert shown("Packet error rate") == 0
""" + PLOTS + """
top.set_esn0_db(-1)
wait_until(lambda: shown("Packet error rate") > 0)
files = top.whole_files.files()
wait_until(lambda: top.whole_files.files() > files)
""")
    assert "hash_matched . #t" in printed


def test_the_soapy_receiver_prints_what_the_transmitter_sends(programs):
    with packaged("hackrf"):
        drive_with_console(programs["soapy_transmit"], """
wait_until(lambda: top.transmitter.packets() >= 12)
sent = top.radio.nitems_read(0)
wait_until(lambda: top.radio.nitems_read(0) > sent + 600_000)
""")
    with packaged("rtlsdr"):
        _, printed = drive_with_console(programs["soapy_receive"],
                                        "wait_until(top.files.files)" + PLOTS)
    programs["soapy_receive"].with_name("air").unlink()
    assert re.search(r"hash_matched \. #t.*pdu length = +200", printed, re.S)


def test_the_usrp_receiver_prints_what_the_transmitter_sends(programs):
    drive_with_console(programs["usrp_transmit"],
                       "wait_until(lambda: top.transmitter.packets() >= 3)", before=WITHOUT_A_USRP)
    _, printed = drive_with_console(
        programs["usrp_receive"],
        "wait_until(lambda: top.receiver.statistics().packets > 2)" + PLOTS, before=WITHOUT_A_USRP)
    assert "(sequence . 1)" in printed and "(snr_db . " in printed


def test_the_example_scripts(tmp_path):
    run_python(tmp_path, EXAMPLES / "make_recording.py", "new.sigmf-meta")
    assert "Hello" in command("rx", "--in", tmp_path / "new.sigmf-meta", "--out", "-").stdout
    printed = run_python(tmp_path, EXAMPLES / "packet_loss.py", "--packets", 5, "--algorithms",
                         "ensemble")
    assert "synchronisation: 1% loss at 9.03 dB, which is an Eb/N0 of 10.0 dB" in printed
    assert (tmp_path / "loss.png").stat().st_size > 0
