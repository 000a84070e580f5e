"""The examples of the standards' codes and of soft output."""
import re

import numpy as np
import pytest
from flowgraphs import EXAMPLES, compile_grc, drive_program, run_python
from gnuradio import reedmuller as rm
from support import command_json


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    sources = sorted((EXAMPLES / "standards").glob("*.grc"))
    return {path.stem: path for path in compile_grc(tmp_path_factory.mktemp("grc"), *sources)}


def test_the_header_of_gnu_radios_dvbs2_transmitter_is_read(programs):
    modcod, short, pilots, confidence, corrected = drive_program(programs["dvbs2_header"], setup="""
from gnuradio import blocks
sinks = [blocks.vector_sink_f() for _ in range(4)] + [blocks.vector_sink_i()]
for port, sink in zip([top.modcod, top.short, top.pilots, (top.decode, 4), (top.decode, 3)], sinks):
    top.connect(port, sink)
""", script="""
wait_until(lambda: min(sink.nitems_read(0) for sink in sinks) > 20)
result = [sink.data()[:20] for sink in sinks]
""")
    # 8PSK at rate 3/5 is MODCOD 12. At -3 dB the noise turns 16% of the 64 symbols.
    assert (modcod, short, pilots) == ([12] * 20, [1] * 20, [1] * 20)
    assert min(confidence) > 0.99 and 8 < np.mean(corrected) < 12


def test_tetras_curves_are_those_of_the_simulator(programs):
    soft, hard = 10**np.array(drive_program(programs["tetra_curves"], setup="""
from gnuradio import blocks
sinks = [blocks.vector_sink_f(top.levels) for _ in range(2)]
for port, sink in zip([top.soft_log, top.hard_log], sinks):
    top.connect(port, sink)
""", script="""
wait_until(lambda: min(sink.nitems_read(0) for sink in sinks) > 0)
result = [sink.data()[:top.levels] for sink in sinks]
"""))
    simulated = rm.simulate(rm.Decoder(rm.standard_code("tetra-aach")), range(4), errors=400)
    assert soft[:4] == pytest.approx([point.fer for point in simulated.points], rel=0.25)
    # Hard decisions cost about 2 dB.
    assert (hard[2:] > soft[1:-1] / 1.5).all() and (hard[3:] < soft[:-3]).all()


def test_the_product_code_gains_from_each_round_and_beats_hard_decisions(tmp_path):
    output = run_python(tmp_path, EXAMPLES / "product_code.py", "--blocks", 100, "--rounds", 4)
    _, soft_bits, soft_blocks, hard_bits, hard_blocks = np.loadtxt(output.splitlines()[2:]).T
    assert len(soft_bits) == 4 and (np.diff(soft_bits) < 0).all()
    assert soft_bits[-1] < hard_bits.min() / 10 and soft_blocks[-1] < hard_blocks.min() / 5


def test_the_calibration_example_prints_and_draws(tmp_path):
    output = run_python(tmp_path, EXAMPLES / "soft_calibration.py", "--frames", 2000, "--out",
                        "plot.png")
    decades = np.array(re.findall(r"from 0.1: (\d+) / ([\d.]+)", output), float)
    assert len(decades) == 4 and decades[:, 0].sum() == pytest.approx(decades[:, 1].sum(), rel=0.3)
    assert output.count("Brier") == 2 and (tmp_path / "plot.png").stat().st_size > 10000


def test_the_benchmark_covers_every_standard():
    found = command_json("bench", "soft", "--quick", "--seconds", 0.001, "--repeats", 1)
    assert len(found["measurements"]) == 3 * (2 + len(rm.standard_codes()))
    assert all(each["value"] > 0 for each in found["measurements"])


def test_the_gap_to_the_limit_is_measured_and_drawn(tmp_path):
    output = run_python(tmp_path, EXAMPLES / "gap_to_limit.py", "24,6", "--plot", "gap.png",
                        "--lengths", 10, "--errors", 30)
    gaps = np.array(re.findall(r"the gap (\S+)", output), float)
    assert len(gaps) == 7 and -1 < gaps[0] < 0 and (tmp_path / "gap.png").stat().st_size > 10000
