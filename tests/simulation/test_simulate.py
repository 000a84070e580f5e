# SPDX-License-Identifier: GPL-3.0-or-later
"""rm.simulate: limits, repeatability and resuming."""
import dataclasses
import math

import numpy as np
import pytest

from gnuradio import reedmuller as rm
from gnuradio.reedmuller.simulation import Channel, SimulationResult, Simulator, chunking, runner

CODE = rm.Code(5, 2)
FAST = rm.Decoder(CODE, "recursive")
REED = rm.Decoder(CODE, "reed")


@pytest.mark.parametrize("limits", [{"errors": 300}, {"errors": 0, "frames": 30_001},
                                    {"errors": 1200, "frames": 50_000}])
def test_counts_are_those_of_one_unbroken_loop(limits, monkeypatch):
    def check(threads):
        for point in rm.simulate(FAST, [-1, 4], threads=threads, seed=9, **limits).points:
            counts = Simulator(FAST, point.channel, 9).run(0, limits.get("frames", 10**7),
                                                           limits["errors"])
            assert point == point.with_counts(counts, 0)

    for threads in (1, 2, 7):
        check(threads)
    monkeypatch.setattr(chunking, "_chunk_size", lambda *_: 777)
    check(3)


def test_decoders_see_the_same_noise_whatever_else_is_in_the_run():
    both = rm.simulate([FAST, REED, FAST], np.arange(1, 2.01, 0.1))
    assert list(both.study.decoders) == ["recursive", "reed", "recursive (2)"]
    assert ([point.failed_frames for point in both.curve("recursive")]
            == [point.failed_frames for point in both.curve("recursive (2)")])
    assert rm.simulate(REED, 1.3).points == [both.curve("reed")[3]]


def test_a_time_limit_ends_a_point_that_has_no_other():
    result = rm.simulate({"mine": FAST}, 30, seconds=0.05)
    (point,) = result.points
    assert result.complete and point.seconds >= 0.05 and point.decoder == "mine"
    assert point.fer == 0
    assert point.fer_interval == (0, pytest.approx(1 - 0.025 ** (1 / point.frames)))


def test_an_interrupted_run_resumes_to_the_same_counts(tmp_path, monkeypatch):
    out, settings = tmp_path / "run.json", {"ebn0_db": [2, 4], "errors": 400}
    advance = runner.advance

    def two_chunks(*arguments):
        for _, point in zip(range(2), advance(*arguments)):
            yield point
        if not arguments[0].is_complete(point):
            raise KeyboardInterrupt

    unbroken = rm.simulate(FAST, **settings).points
    monkeypatch.setattr(runner, "advance", two_chunks)
    monkeypatch.setattr(chunking, "_chunk_size", lambda *_: 3000)
    saved = []
    for _ in range(100):
        try:
            result = rm.simulate(FAST, out=out, **settings)
            break
        except KeyboardInterrupt:
            saved.append(sum(point.frames for point in SimulationResult.load(out).points))
    assert len(saved) > 3 and saved == sorted(set(saved))
    assert result.points == SimulationResult.load(out).points == unbroken


@pytest.mark.parametrize("change, cause", [
    ({"seed": 2}, "seed 1, not 2"),
    ({"channel": "rayleigh"}, "channel awgn, not rayleigh"),
    ({"modulation": "qpsk"}, "modulation"),
    ({"decoders": {"a": rm.Decoder(rm.Code(5, 2, systematic=True), "recursive")}}, "code"),
    ({"decoders": {"b": FAST}}, "the decoder 'a'"),
    ({"decoders": {"a": REED}}, "algorithm recursive, not reed"),
    ({"ebn0_db": [1]}, "a point at 2"),
    ({"errors": 10}, "errors 20, not 10"),
    ({"frames": 5}, "frames 10000000, not 5"),
])
def test_other_settings_replace_a_result_only_when_told_to(tmp_path, change, cause):
    out = tmp_path / "run.json"
    settings = {"decoders": {"a": FAST}, "ebn0_db": [1, 2], "errors": 20}
    rm.simulate(**settings, out=out)
    before, changed = out.read_bytes(), {**settings, **change}
    for extend in (False, True):
        with pytest.raises(ValueError, match=cause):
            rm.simulate(**changed, out=out, extend=extend)
    assert out.read_bytes() == before
    rm.simulate(**changed, out=out, overwrite=True)
    assert SimulationResult.load(out).points == rm.simulate(**changed).points


@pytest.mark.parametrize("change", [{"errors": 60}, {"frames": 900}, {"ebn0_db": [0, 5, 1]},
                                    {"decoders": [REED, FAST]}])
def test_extending_gives_the_counts_of_a_fresh_run(tmp_path, change):
    out = tmp_path / "run.json"
    settings = {"decoders": FAST, "ebn0_db": [1, 5], "errors": 20, "frames": 500}
    rm.simulate(**settings, out=out)
    changed = {**settings, **change}
    with pytest.raises(ValueError, match="--extend"):
        rm.simulate(**changed, out=out)
    assert rm.simulate(**changed, out=out, extend=True).points == rm.simulate(**changed).points


def test_a_finished_run_is_not_run_again_on_other_threads_or_back_ends(tmp_path, monkeypatch):
    first = rm.simulate(FAST, 2, out=tmp_path / "run.json")
    monkeypatch.delattr(runner, "advance")
    other = rm.Decoder(CODE, "recursive", threads=2, backend="reference")
    assert rm.simulate(other, 2, out=tmp_path / "run.json").points == first.points


def test_a_result_keeps_the_settings_that_it_was_counted_with():
    decoder = rm.Decoder(CODE, "iupa", 1)
    result = rm.simulate(decoder, 1)
    decoder.set_iterations(2)
    assert result.to_dict()["settings"]["decoders"][0]["iterations"] == 1


@pytest.mark.parametrize("change", [{"decoder": "mine"}, {"channel": Channel("awgn", 2)},
                                    {"channel": Channel("rayleigh", 1)}, {"message_bits": 3}])
def test_a_point_that_is_not_of_the_study_is_refused(change):
    result = rm.simulate(FAST, 1)
    foreign = dataclasses.replace(result.points[0], **change)
    for add in (result.record, lambda point: SimulationResult(result.study, [point])):
        with pytest.raises(ValueError, match="no point for"):
            add(foreign)


@pytest.mark.parametrize("settings, cause", [
    ({"ebn0_db": []}, "from 1 to 1000 values"),
    ({"ebn0_db": range(10**12)}, "from 1 to 1000 values"),
    ({"ebn0_db": None}, "takes an Eb/N0"),
    ({"ebn0_db": math.nan}, "finite number"),
    ({"ebn0_db": "1:3"}, "finite number"),
    ({"ebn0_db": 101}, "from -100 to 100 dB"),
    ({"probability": 0.1}, "a probability is for bsc and bec"),
    ({"channel": "bsc"}, "takes a probability"),
    ({"channel": "bsc", "ebn0_db": None, "probability": 0.6}, "from 0 to 0.5"),
    ({"channel": "bec", "modulation": "qpsk"}, "carries bits"),
    ({"channel": "rician"}, "awgn, rayleigh, bsc, bec"),
    ({"modulation": "32apsk"}, "bpsk, qpsk, 8psk, 16qam, 64qam"),
    ({"frames": 0}, "frames must be"),
    ({"errors": 1.5}, "errors must be"),
    ({"seconds": 0}, "above 0"),
    ({"seed": -1}, "seed must be"),
    ({"threads": 257}, "threads must be"),
    ({"threads": 2, "client": object()}, "leave out threads"),
    ({"decoders": []}, "give a Decoder"),
    ({"decoders": CODE}, "give a Decoder"),
    ({"decoders": [FAST, rm.Decoder(rm.Code(4, 2))]}, "share a code"),
    ({"extend": True}, "give out too"),
    ({"out": "run.csv"}, "kept as JSON"),
    ({"out": "."}, "not a regular file"),
])
def test_bad_input(settings, cause):
    with pytest.raises(ValueError, match=cause):
        rm.simulate(**{"decoders": FAST, "ebn0_db": 1, **settings})
