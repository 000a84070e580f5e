# SPDX-License-Identifier: GPL-3.0-or-later
"""A user's own decoder in rm.simulate."""
import threading
import time
from dataclasses import replace

import numpy as np
import pytest

from gnuradio import reedmuller as rm
from gnuradio.reedmuller.simulation import (Channel, FailedFrames, SimulationResult, Simulator,
                                            chunking)

CODE = rm.Code(5, 2)
IUPA = rm.Decoder(CODE, "iupa", 1)


def points(decoder, **settings):
    return rm.simulate({"it": decoder}, **{"ebn0_db": [1, 3], "code": CODE, **settings}).points


@pytest.mark.parametrize("threads", [1, 3])
def test_a_wrapped_decoder_gets_its_own_counts(threads):
    expected = points(IUPA)
    assert points(lambda soft: IUPA.decode_detailed(soft), threads=threads) == expected
    # Messages and codewords do not tell of raw decisions or iterations.
    plain = [replace(one, codeword_errors=one.frame_errors, iterations=one.frames)
             for one in expected]
    for function in (IUPA.decode, lambda soft: IUPA.decode(soft.ravel()).tolist(),
                     lambda soft: CODE.encode(IUPA.decode(soft)) == 1):
        assert points(function, threads=threads) == plain


def test_raw_decisions_count_as_the_paper_does_and_are_read_as_a_chip_reads_them():
    chip = rm.Decoder(CODE, "iupa", 1, repair=False)
    found = points(lambda soft: IUPA.decode_detailed(soft).codewords)
    assert [replace(one, iterations=0) for one in found] == [
        replace(one, iterations=0) for one in points(chip)]
    assert found[0].codeword_errors > found[0].frame_errors


@pytest.mark.parametrize("code", [rm.Code(4, 2, order="octave"), rm.code_for(45, 22),
                                  rm.standard_code("nr", 7, 45), rm.standard_code("dvbs2-pls")],
                         ids=str)
def test_any_codes_messages_are_read_from_its_codewords(code):
    decoder = rm.Decoder(code)
    assert (points(lambda soft: code.encode(decoder.decode(soft)), code=code, ebn0_db=0)
            == points(decoder.decode, code=None, ebn0_db=0))


def test_it_sees_the_frames_and_the_channel_and_may_spoil_its_input():
    seen = []

    def spoiler(soft, channel):
        seen.append((soft.copy(), channel))
        bits = IUPA.decode(soft)
        soft[:] = 0
        return bits

    (point,) = points(spoiler, ebn0_db=1, errors=0, frames=500)
    assert point.ml_errors == points(IUPA, ebn0_db=1, errors=0, frames=500)[0].ml_errors > 0
    assert {channel for _, channel in seen} == {Channel("awgn", 1)}
    assert np.array_equal(np.concatenate([soft for soft, _ in seen]),
                          Simulator(IUPA, point.channel).generate(0, 500)[1])


class Inverted(rm.Decoder):
    def decode(self, soft):
        return 1 - super().decode(soft)


class Renamed(rm.Decoder):
    pass


@pytest.mark.parametrize("positive_bit", [0, 1])
def test_a_subclass_runs_its_own_decode_everywhere(positive_bit):
    mine = Inverted(CODE, "iupa", positive_bit=positive_bit)
    result = rm.simulate(mine, 30, threads=2)
    (point,) = result.points
    assert (point.decoder, point.ber) == ("Inverted", 1)
    assert Simulator(mine, point.channel).run(0, 9).bit_errors == 9 * CODE.k
    assert FailedFrames.of(result).replay(mine).bit_errors == 100 * CODE.k
    assert points(Renamed(CODE, "iupa", 1, positive_bit=positive_bit)) == points(IUPA)


class KeepsItsInput:
    code = CODE

    def __init__(self, uncopyable=None):
        self.uncopyable = uncopyable

    def decode(self, soft):
        self.soft = soft
        time.sleep(0.001)
        return IUPA.decode(self.soft)


@pytest.mark.parametrize("uncopyable", [None, threading.Lock()], ids=["copied", "in turns"])
def test_threads_do_not_disturb_an_objects_working_values(uncopyable, monkeypatch):
    monkeypatch.setattr(chunking, "_chunk_size", lambda *_: 100)
    assert points(KeepsItsInput(uncopyable), code=None, threads=4) == points(IUPA.decode)


def test_a_random_decoder_ends_at_its_limit(monkeypatch):
    monkeypatch.setattr(chunking, "_chunk_size", lambda *_: 64)
    random = np.random.default_rng(1)
    found = points(lambda soft: IUPA.decode(soft + random.normal(size=soft.shape)),
                   ebn0_db=range(10), errors=30)
    assert [point.frame_errors for point in found] == [30] * 10


def broken(soft):
    raise KeyError("mine")


@pytest.mark.parametrize("fault, kind, cause", [
    (broken, KeyError, "mine"),
    (lambda soft: None, ValueError, "not NoneType"),
    (lambda soft: IUPA.decode(soft).T, ValueError, r"\(100, 16\) or .* not shape \(16, 100\)"),
    (lambda soft: IUPA.decode(soft[1:]), ValueError, r"not shape \(99, 16\)"),
    (lambda soft: soft, ValueError, "must be 0 or 1"),
    (lambda soft: 2 * IUPA.decode(soft), ValueError, "must be 0 or 1"),
])
def test_a_fault_ends_the_run_with_its_cause_and_the_run_resumes(tmp_path, monkeypatch, fault,
                                                                 kind, cause):
    monkeypatch.setattr(chunking, "_chunk_size", lambda *_: 100)
    out, calls = tmp_path / "run.json", iter([IUPA.decode] * 3)
    with pytest.raises(kind, match=cause) as raised:
        points(lambda soft: next(calls, fault)(soft), out=out)
    (kept,) = SimulationResult.load(out).points
    assert kept.frames == 300 and raised.value.result.points == [kept]
    assert points(IUPA.decode, out=out) == points(IUPA.decode)


@pytest.mark.parametrize("changed", [rm.Decoder(CODE, "iupa", 3).decode,
                                     lambda soft: IUPA.decode(np.sign(soft)), IUPA])
@pytest.mark.parametrize("errors", [100, 1100])
def test_a_changed_function_does_not_inherit_the_counts(tmp_path, changed, errors):
    out = tmp_path / "run.json"
    points(IUPA.decode, out=out, errors=errors)
    before = out.read_bytes()
    with pytest.raises(ValueError, match="'it'"):
        points(changed, out=out, errors=errors)
    assert out.read_bytes() == before
    assert points(lambda soft: IUPA.decode(soft), out=out, errors=errors)


def test_its_file_serves_without_the_function(tmp_path):
    result = rm.simulate([IUPA.decode, IUPA], 2, out=tmp_path / "run.json")
    saved = SimulationResult.load(tmp_path / "run.json")
    assert saved.points == result.points
    assert FailedFrames.of(saved).replay(IUPA).frame_errors == 100
    with pytest.raises(ValueError, match="cannot bring back the decoder 'decode'"):
        rm.simulate(saved.study.decoders, 2)


@pytest.mark.parametrize("settings, cause", [
    ({"decoders": broken}, "give code="),
    ({"decoders": broken, "code": (5, 2)}, "must be a Code"),
    ({"decoders": IUPA, "code": rm.Code(5, 3)}, "share a code"),
    ({"decoders": KeepsItsInput}, "give a Decoder"),
])
def test_bad_input(settings, cause):
    with pytest.raises(ValueError, match=cause):
        rm.simulate(ebn0_db=1, **settings)
