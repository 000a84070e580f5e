# SPDX-License-Identifier: GPL-3.0-or-later
"""GRC writes C++ for our blocks, which builds and gives what the Python program gives."""
import subprocess

import numpy as np
import yaml
from flowgraphs import environment
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_frames
from grc_canvas import ANY_SIZE, CODE, DECODER, STANDARD
from live_blocks import wait_until

RM63 = rm.Code(6, 3, order="octave")
TEXT = b"Thirty-two bytes make a packet.\n" * 4
#: It has everything that the translation to C++ rewrites outside a string.
LABEL = """Bob's "True" link.n at 5 µs \\n gr.sizeof_float {0} 100%"""
#: Each definition, and the decoder that it stands for.
DECODERS = {
    "many": ({"algorithm": "ensemble", "members": "size", "early_stop": "False"},
             rm.Decoder(RM63, "ensemble", members=2, early_stop=False)),
    "chip": ({"preset": "iupa-6-3-g2-l4", "gain": "2.0"}, rm.preset("iupa-6-3-g2-l4", RM63, 2.0)),
    "adders": ({"preset": "cpa-6-3-p21"}, rm.preset("cpa-6-3-p21", RM63)),
    "maps": ({"preset": "ensemble-6-3"}, rm.preset("ensemble-6-3", RM63)),
    "share": ({"projections": "1 / 4", "repair": "False"},
              rm.Decoder(RM63, "iupa", projections=0.25, repair=False)),
    "listed": ({"algorithm": "cpa", "projections": "range(0, 651, 9)"},
               rm.Decoder(RM63, "cpa", projections=range(0, 651, 9))),
    "stored": ({"algorithm": "iupa", "iterations": "1", "shortcut": "False",
                "allocation": "file", "allocation_file": "allocation.json"},
               rm.Decoder(RM63, iterations=1, architecture=rm.hardware.allocate(6, 2, 8))),
}


def stand_in(name, component, block, arguments, takes, gives):
    """A definition for a stock block whose own gives no working C++ in GNU Radio 3.10.5."""
    def port(kind):
        return {"domain": "message", "id": kind} if kind == "pdus" else {"dtype": kind}

    return {"id": name, "label": name, "flags": ["cpp"], "file_format": 1,
            "inputs": [port(takes)], "outputs": [port(gives)], "cpp_templates": {
                "includes": [f"#include <gnuradio/{component}/{block}.h>"],
                "declarations": f"{component}::{block}::sptr ${{id}};",
                "make": f"this->${{id}} = {component}::{block}::make({arguments});",
                "link": [f"gnuradio::gnuradio-{component}"]}}


STAND_INS = [
    *(stand_in(f"{kind}_pdus", "pdu", "tagged_stream_to_pdu", f'types::{kind}_t, "packet_len"',
               kind, "pdus") for kind in ("byte", "float")),
    stand_in("to_stream", "pdu", "pdu_to_tagged_stream", "types::byte_t", "pdus", "byte"),
    stand_in("centre", "blocks", "add_const_ff", "-0.5", "float", "float"),
]


class Canvas:
    def __init__(self):
        self.blocks, self.connections = [], []

    def add(self, kind, name=None, **fields):
        name = name or f"block_{len(self.blocks)}"
        self.blocks.append({"name": name, "id": kind, "states": {"state": "enabled"},
                            "parameters": {key: str(value) for key, value in fields.items()}})
        return name

    def chain(self, *names):
        self.connections += [[a, "0", b, "0"] for a, b in zip(names, names[1:])]

    def source(self, path, kind="byte"):
        return self.add("blocks_file_source", file=f'"{path}"', type=kind, repeat=False)

    def sink(self, path):
        return self.add("blocks_file_sink", file=f'"{path}"', type="byte", unbuffered=True)

    def save(self, path):
        options = {"id": "graph", "generate_options": "no_gui", "output_language": "cpp",
                   "run_options": "prompt"}
        path.write_text(yaml.safe_dump({
            "options": {"parameters": options, "states": {"state": "enabled"}},
            "blocks": self.blocks, "connections": self.connections,
            "metadata": {"file_format": 1}}, sort_keys=False))


def every_block():
    canvas = Canvas()
    add, code, decoder = canvas.add, {"code": "code"}, {"decoder": "many"}
    add("variable", "size", value=2)
    add("variable", "length", value=6)
    add(CODE, "code", m="length", order="octave")
    add(CODE, "air")
    add(DECODER, "listener", code="air")
    for name, (fields, _) in DECODERS.items():
        add(DECODER, name, **code, **fields)
        canvas.chain(canvas.source("soft.f32", "float"),
                     add("reedmuller_decoder_xb", decoder=name), canvas.sink(f"{name}.out"))
    add(ANY_SIZE, "resized", n=64, k="5 * length")
    add(DECODER, "near", code="resized")
    canvas.chain(canvas.source("soft.f32", "float"), add("reedmuller_decoder_xb", decoder="near"),
                 canvas.sink("near.out"))
    add(STANDARD, "control", standard="nr", k="length", n=64)
    add(DECODER, "exact", code="control")
    canvas.chain(canvas.source("soft.f32", "float"),
                 add("reedmuller_soft_decoder_ff", decoder="exact"),
                 add("reedmuller_decoder_xb", decoder="exact", min_confidence="size / 4.0",
                     max_false_alarm="size / 2.0", drop=True), canvas.sink("sure.out"))

    def channel():
        return (add("blocks_char_to_float"), add("centre"),
                add("reedmuller_awgn_xx", type="float", ebn0_db=20, **code))

    def packets():
        return add("blocks_stream_to_tagged_stream", type="byte", packet_len=32,
                   len_tag_key='"packet_len"')

    canvas.chain(canvas.source("text"), add("reedmuller_encoder_bb", packed_input=True, **code),
                 *channel(), add("reedmuller_decoder_xb", packed_output=True, **decoder),
                 canvas.sink("stream.out"))
    canvas.chain(canvas.source("text"), packets(),
                 add("reedmuller_encoder_tagged_bb", byte_mode=True, **code), *channel(),
                 add("reedmuller_decoder_tagged_xb", byte_mode=True, **decoder),
                 canvas.sink("tagged.out"))

    # Bytes through the burst blocks, the framing blocks and then the PDU blocks.
    first, coded, soft, last = map(add, ["byte_pdus", "to_stream", "float_pdus", "to_stream"])
    transmitter = add("reedmuller_burst_transmitter", code="air", gap=2000, modulation="qpsk")
    receiver = add("reedmuller_burst_receiver", decoder="listener", sample_rate=1e6)
    framer = add("reedmuller_framer", packed_output=False, **code)
    deframer = add("reedmuller_deframer", bits_per_symbol=2, **decoder)
    encoder = add("reedmuller_encoder_pdu", byte_mode=True, **code)
    pdu_decoder = add("reedmuller_decoder_pdu", byte_mode=True, **decoder)
    # A source that never ends, as its end would race the PDUs to the stock blocks.
    endless = add("blocks_file_source", file='"text"', type="byte", repeat=True)
    canvas.chain(endless, add("reedmuller_throttle", type="byte", samples_per_second=1e4),
                 packets(), first)
    canvas.chain(transmitter, receiver)
    canvas.chain(framer, *channel(), deframer)
    reframer = add("reedmuller_framer", packed_output=False, lead_in="4 * size", **code)
    symbol_deframer = add("reedmuller_deframer", type="complex", differential=False, **decoder)
    canvas.chain(reframer, *channel(), add("blocks_float_to_complex"), symbol_deframer)
    canvas.chain(coded, *channel(), soft)
    canvas.chain(last, canvas.sink("pdus.out"))
    canvas.connections += [
        [first, "pdus", transmitter, "in"], [receiver, "out", framer, "in"],
        [deframer, "out", reframer, "in"], [symbol_deframer, "out", encoder, "in"],
        [encoder, "out", coded, "pdus"], [soft, "pdus", pdu_decoder, "in"],
        [pdu_decoder, "out", last, "pdus"]]

    bits = canvas.source("text")
    errors = add("reedmuller_error_rate_bf", frame_bits="code.k", outputs=0, label=LABEL)
    canvas.connections += [[bits, "0", errors, "0"], [bits, "0", errors, "1"]]
    canvas.chain(canvas.source("soft.f32", "complex"), add("reedmuller_soft_demapper_cf"),
                 add("blocks_null_sink", type="float"))
    canvas.chain(canvas.source("soft.f32", "complex"),
                 add("reedmuller_soft_demapper_cf", bits_per_symbol=0, level="size",
                     constellation="digital.constellation_16qam()"),
                 add("reedmuller_decoder_xb", codeword_tag="start", **decoder),
                 add("blocks_null_sink", type="byte"))
    add("variable", "knob", value=20)
    canvas.chain(add("reedmuller_radio_source", device="driver=uhd", gain="knob", antenna="RX2"),
                 add("reedmuller_radio_sink", device="driver=lime", channel=1))
    return canvas


def test_a_generated_cpp_flowgraph_builds_and_decodes(tmp_path, monkeypatch, stand_in_radios):
    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, env=environment(), text=True,
                              capture_output=True, timeout=900)
        assert done.returncode == 0, done.stdout + done.stderr

    _, soft = noisy_frames(RM63, 1, 200)
    soft.astype(np.float32).tofile(tmp_path / "soft.f32")
    (tmp_path / "text").write_bytes(TEXT)
    (tmp_path / "allocation.json").write_text(rm.hardware.allocate(6, 2, 8).to_json(), "utf-16")
    (tmp_path / "definitions").mkdir()
    for block in STAND_INS:
        (tmp_path / f"definitions/{block['id']}.block.yml").write_text(yaml.safe_dump(block))
    monkeypatch.setenv("GRC_BLOCKS_PATH", str(tmp_path / "definitions"), prepend=":")
    every_block().save(tmp_path / "graph.grc")
    run("grcc", "-o", ".", "graph.grc")
    run("cmake", "-S", "graph", "-B", "build", "-G", "Ninja", "-DCMAKE_CXX_FLAGS=-O0")
    run("cmake", "--build", "build")

    expected = {name: decoder.decode(soft).tobytes() for name, (_, decoder) in DECODERS.items()}
    assert len(set(expected.values())) == len(DECODERS)
    expected["near"] = rm.Decoder(rm.code_for(64, 30)).decode(soft).tobytes()
    exact = rm.Decoder(rm.standard_code("nr", 6, 64))
    twice = exact.decode_soft(exact.decode_soft(soft).llr)
    expected["sure"] = twice.bits[twice.confidence >= 0.5].tobytes()
    expected.update(stream=TEXT[:126], tagged=TEXT, pdus=TEXT)

    def written():
        paths = {name: tmp_path / f"{name}.out" for name in expected}
        return {name: path.read_bytes()[:len(expected[name])] if path.exists() else b""
                for name, path in paths.items()}

    with subprocess.Popen([tmp_path / "build/graph"], cwd=tmp_path, text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as program:
        try:
            wait_until(lambda: program.poll() is not None or all(
                len(data) == len(expected[name]) for name, data in written().items()))
            wait_until(lambda: (tmp_path / "air").exists() and
                       "gain 20" in (tmp_path / "settings").read_text())
        finally:
            printed, _ = program.communicate("\n", timeout=120)
    assert written() == expected
    assert {"antenna RX2", "channel 1"} <= set((tmp_path / "settings").read_text().splitlines())
    assert f"{LABEL}: 0 of 3 frames wrong" in printed
