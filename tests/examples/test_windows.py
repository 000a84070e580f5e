# SPDX-License-Identifier: GPL-3.0-or-later
"""Every shipped flowgraph starts through its own main(), and shows what its note promises."""
import re
import socket

import pytest
import yaml
from flowgraphs import EXAMPLES, compile_grc, drive_with_console
from rtl_chips import SIMULATES

SOURCES = {path.stem: path for path in sorted(EXAMPLES.rglob("*.grc"))
           if path.parent.name != "link"}

#: Nearly every packet arrives at first, and few once the slider is turned down.
PSK_ARRIVES = "wait_until(lambda: top.totals.packets > max(20, 0.85 * top.sent))"
PSK_MODEM = PSK_ARRIVES + """
top.set_esn0_db(-4)
sent, received = top.framer.packets(), top.deframer.counters().packets
wait_until(lambda: top.framer.packets() > sent + 15)
assert top.deframer.counters().packets < received + 10
"""

#: Only coded packets arrive at first, and uncoded ones too once the slider is at `easy`.
MODEM = """
def count(start):
    texts = [label.text() for label in widgets(top, "QLabel")]
    return next(int(after) for text, after in zip(texts, texts[1:]) if text.startswith(start))

wait_until(lambda: count("Coded") > max(20, {share} * count("Sent")))
assert count("Uncoded") < count("Coded") / 10
top.set_{slider}({easy})
wait_until(lambda: count("Uncoded") > 10)
"""

#: For each flowgraph, a script that ends once its window shows what the note on its canvas says.
WINDOWS = {
    "psk_modem": PSK_MODEM,
    "gmsk_modem": MODEM.format(share=0.85, slider="esn0_db", easy=15),
    "ofdm_modem": MODEM.format(share=0.7, slider="snr_db", easy=14),
    "rm_tutorial": """
wait_until(lambda: top.errors.counts().frames > 50_000)
wait_until(lambda: 0.001 < numbers(top)["FER"] < 0.002 and 0 < numbers(top)["BER"] < 0.001)
""",
    "rm_coding_gain": """
wait_until(lambda: top.coded_errors.counts().frames > 4000)
wait_until(lambda: numbers(top)["Coded"] < 0.003 and 0.7 < numbers(top)["Uncoded"] < 0.85)
wait_until(lambda: drawn(top, "blue")[0] > 0.9 and drawn(top, "red")[0] > 0.9)
top.set_ebn0_db(0)
wait_until(lambda: numbers(top)["Coded"] > 0.2)
""",
    "rm_three_decoders": """
alike = lambda: [0.5 < percent < 2 for percent in numbers(top).values()] == [True] * 6
wait_until(alike)
top.set_iterations(1)
frames = top.errors_cpa_fixed.counts().frames
wait_until(lambda: top.errors_cpa_fixed.counts().frames > frames + 10_000)
assert alike()
top.set_ebn0_db(2)
wait_until(lambda: min(numbers(top).values()) > 3)
""",
    "rm_ber_curves": """
wait_until(lambda: drawn(top, "blue")[1] > 0.3 and drawn(top, "red")[1] > 0.25)
assert drawn(top, "blue")[0] > 0.7 and drawn(top, "red")[0] > 0.7
""",
    "dvbs2_header": """
fields = lambda: [numbers(top)[name] for name in ("MODCOD", "Short frames", "Pilots")]
wait_until(lambda: fields() == [12, 1, 1] and numbers(top)["Confidence"] > 0.99)
top.set_esn0_db(-12)
wait_until(lambda: numbers(top)["Confidence"] < 0.9)
""",
    "tetra_curves": """
wait_until(lambda: drawn(top, "blue")[1] > 0.55 and 0.25 < drawn(top, "red")[1] < 0.5)
""",
}

#: For each that has no window: when its user would read the console, and what must stand there.
CONSOLES = {
    "rm_loopback": ("top.wait()", r"Decoded: [3-9]\d of 20000 frames wrong"),
    "rm_packets": ("wait_until(lambda: top.decode.counters().packets > 1)",
                   r"rm_corrected_bits \. [1-9]"),
    "rtl_side_by_side": ("top.wait()", r": 0 of [1-9]\d* frames wrong"),
}


@pytest.fixture
def program(name, tmp_path):
    return compile_grc(tmp_path, SOURCES[name])[0]


def test_every_flowgraph_has_a_note_and_is_listed_here():
    """tests/link starts those of the link in the same way, beside its stand-ins for radios."""
    assert set(SOURCES) == {*WINDOWS, *CONSOLES, "udp_link"}
    for path in EXAMPLES.rglob("*.grc"):
        flowgraph = yaml.safe_load(path.read_text())
        assert any(block["id"] == "note" and block["parameters"]["comment"]
                   for block in flowgraph["blocks"]), path
        # GRC runs one with no window in a terminal, which closes as soon as it ends.
        assert flowgraph["options"]["parameters"].get("run_options") != "run", path


@pytest.mark.parametrize("name", WINDOWS)
def test_the_window_shows_what_the_note_promises(program, name):
    drive_with_console(program, "assert top.isVisible()\n" + WINDOWS[name])


@pytest.mark.parametrize("name", [pytest.param(name, marks=[SIMULATES] * ("rtl" in name))
                                  for name in CONSOLES])
def test_the_console_shows_what_the_note_promises(program, name):
    script, promised = CONSOLES[name]
    assert re.search(promised, drive_with_console(program, script)[1])


@pytest.mark.parametrize("name", ["psk_modem"])
def test_the_psk_modem_works_with_each_choice(program):
    for flags in ("--modulation bpsk --fading 1", "--modulation 8psk --differential 0 --bursts 1",
                  "--modulation 16qam"):
        drive_with_console(program, PSK_ARRIVES, flags=flags.split())


@pytest.mark.parametrize("name", ["udp_link"])
def test_datagrams_pass_both_ways(program):
    with socket.socket(type=socket.SOCK_DGRAM) as a, socket.socket(type=socket.SOCK_DGRAM) as b:
        for end in (a, b):
            end.bind(("127.0.0.1", 0))
        ports = [end.getsockname()[1] for end in (a, b)]
    drive_with_console(program, f"""
import socket
a, b = ends = [socket.socket(type=socket.SOCK_DGRAM) for _ in range(2)]
for end, port in zip(ends, {ports}):
    end.connect(("127.0.0.1", port))
    end.settimeout(PATIENCE_SECONDS)
b.send(b"here")
wait_until(lambda: top.deframer_a.counters().packets == 1)
a.send(bytes(range(250)) * 4)
assert b.recv(5000) == bytes(range(250)) * 4
b.send(b"thanks")
while a.recv(5000) != b"thanks":
    pass
""", flags=["--port-a", str(ports[0]), "--port-b", str(ports[1])])
