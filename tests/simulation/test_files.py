# SPDX-License-Identifier: GPL-3.0-or-later
"""Result files and saved failures."""
import csv
import json
import random
import shutil
from pathlib import Path

import numpy as np
import pytest

from gnuradio import reedmuller as rm
from gnuradio.reedmuller.simulation import FailedFrames, SimulationResult, Simulator

from support import refusal

RESULT = Path(__file__).parent / "data" / "result-v1.json"
FAILURES = RESULT.with_name("failures-v1.npz")


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_a_kept_result_holds_the_counts_that_its_settings_give_today(tmp_path, version):
    out = Path(shutil.copy(RESULT.with_name(f"result-v{version}.json"), tmp_path))
    saved = SimulationResult.load(out)
    study = saved.study
    assert saved.complete and len(saved.points) == 6
    settings = {"errors": study.errors, "seed": study.seed, "modulation": study.modulation}
    assert rm.simulate(study.decoders, study.levels, **settings).points == saved.points
    assert rm.simulate(study.decoders, study.levels, **settings, out=out).points == saved.points
    assert json.loads(out.read_text())["version"] == 4


def test_an_earlier_chips_counts_are_of_repaired_messages(tmp_path):
    out = Path(shutil.copy(RESULT, tmp_path))
    iupa, cpa, reed = SimulationResult.load(out).study.decoders.values()
    settings = {"ebn0_db": [1, 2.5], "errors": 4, "seed": 7, "out": out}
    unrepaired = rm.Decoder(iupa.code, fixed_point=iupa.fixed_point, architecture=iupa.architecture)
    with pytest.raises(ValueError, match="repair True, not False"):
        rm.simulate([unrepaired, cpa, reed], **settings)
    assert [(point.decoder.endswith(", repaired"), point.frames)
            for point in rm.simulate([iupa, cpa, reed], **settings).points] == [
        (True, 7), (True, 25), (True, 7), (True, 25), (False, 7), (False, 8)]


@pytest.mark.parametrize("code, settings", [
    (rm.Code(9, 2), {"algorithm": "ensemble", "members": 2}),
    (rm.layered_code(6, 3, positions=range(62)), {"algorithm": "ensemble", "members": 2}),
    (rm.layered_code(4, 2, n=40), {"algorithm": "recursive", "fixed_point": rm.FixedPoint()}),
], ids=["long", "punctured", "repeated"])
def test_a_decoder_that_has_changed_since_keeps_its_counts_apart(tmp_path, code, settings):
    out, decoders = tmp_path / "run.json", {"a": rm.Decoder(code, **settings)}
    document = rm.simulate(decoders, 0, frames=20).to_dict()
    del document["settings"]["decoders"][0]["revision"]
    out.write_text(json.dumps({**document, "version": 3, "release": "1.2.0"}))
    for _ in ("as it was", "saved again"):
        with pytest.raises(ValueError, match="'a' of release 1.2.0, which decoded otherwise"):
            rm.simulate(decoders, 0, frames=40, out=out, extend=True)
        assert SimulationResult.load(out).to_dict()["points"] == document["points"]
        SimulationResult.load(out).save(out)


def test_a_result_of_a_decoder_that_is_now_refused_opens(tmp_path):
    document = json.loads(RESULT.with_name("result-v3-size.json").read_text())
    document["settings"]["code"] = {"n": 40, "k": 10}
    document["settings"]["decoders"][0].update(algorithm="reed", members=None)
    (tmp_path / "run.json").write_text(json.dumps(document))
    assert len(FailedFrames.of(SimulationResult.load(tmp_path / "run.json"))) == 10


@pytest.mark.parametrize("algorithm", ["ipa", "iupa", "cpa"])
def test_chosen_projections_are_run_stored_and_kept_apart(tmp_path, algorithm):
    out = tmp_path / "run.json"
    first, other = (rm.Decoder(rm.Code(5, 3), algorithm, projections=chosen)
                    for chosen in ([1, 5, 9], [1, 5, 10]))
    (point,) = rm.simulate(first, 3, out=out).points
    assert point.decoder == f"{algorithm}, 3 iterations, 3 projections"
    assert point == point.with_counts(Simulator(first, point.channel).run(0, point.frames), 0)
    assert SimulationResult.load(out).study.decoders == {point.decoder: first}
    with pytest.raises(ValueError, match=r"projections \[1, 5, 9\], not \[1, 5, 10\]"):
        rm.simulate(other, 3, out=out)


def test_another_releases_counts_go_on_only_if_the_decoder_repeats_them(tmp_path):
    out = tmp_path / "run.json"
    rm.simulate({"a": rm.Decoder(rm.Code(5, 2), "reed")}, 1, out=out)
    out.write_text(out.read_text().replace('"reed"', '"recursive"').replace(rm.__version__, "0.1"))
    with pytest.raises(ValueError, match="'a' decoded the frames at 1 differently"):
        rm.simulate({"a": rm.Decoder(rm.Code(5, 2), "recursive")}, 1, out=out)


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_kept_failures_are_made_again_bit_for_bit(tmp_path, version):
    saved = FailedFrames.load(FAILURES.with_name(f"failures-v{version}.npz"))
    again = FailedFrames.of(SimulationResult.load(
        RESULT.with_name(f"result-v{version}.json")))
    again.save(tmp_path / "again.npz")
    assert np.load(tmp_path / "again.npz")["version"] == 4
    assert len(saved) == 24 and saved.code == again.code
    for name in ("soft", "bits", "decoder", "level", "frame"):
        assert getattr(saved, name).tobytes() == getattr(again, name).tobytes()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_result_saved_on_windows_loads(tmp_path, encoding):
    # PowerShell also indents it, and writes 1.0 as 1.
    text = json.dumps(json.loads(RESULT.read_text()), indent=4).replace(".0,", ",")
    path = tmp_path / "RUN.JSON"
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert SimulationResult.load(path).points == SimulationResult.load(RESULT).points


@pytest.mark.parametrize("damage, cause", [
    (lambda file: file.update(version=5, settings=None), "version 5.*upgrade"),
    (lambda file: file.pop("version"), "no 'version'"),
    (lambda file: file["settings"].pop("seed"), "no 'seed'"),
    (lambda file: file["settings"]["code"].update(m="5"), "m must be"),
    (lambda file: file["settings"]["decoders"][0].update(algorithm="x"), "unknown algorithm"),
    (lambda file: file["points"][0].update(frames=10**6), "contradict"),
    (lambda file: file["points"][0].update(ml_errors=5), "contradict"),
    (lambda file: file["points"][0].update(bit_errors=-1), "bit_errors must be"),
    (lambda file: file["points"][0].update(failed_frames=[10**9]), "failed frame"),
    (lambda file: file["points"][0].update(ebn0_db=9), "no point"),
    (lambda file: file["points"].append(file["points"][0]), "twice"),
])
def test_a_damaged_result_is_refused_and_left_alone(tmp_path, damage, cause):
    document = json.loads(RESULT.read_text())
    damage(document)
    path = tmp_path / "run.json"
    path.write_text(json.dumps(document))
    with pytest.raises(ValueError, match=f"run.json.*{cause}"):
        rm.simulate(rm.Decoder(rm.Code(5, 3)), 1, out=path)
    assert json.loads(path.read_text()) == document


def places(value):
    """Every container in a document, with each of its keys."""
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], (dict, list)):
            yield from places(value[key])


def test_any_value_anywhere_loads_or_is_refused_in_one_line(tmp_path):
    chance = random.Random(1)
    values = [None, True, -1, 0, 1.5, 2**31, 10**400, float("nan"), "", "a\nb", "\ud800", [], {}]
    path, refused = tmp_path / "run.json", 0
    for _ in range(1000):
        document = json.loads(RESULT.read_text())
        container, key = chance.choice(list(places(document)))
        container[key] = chance.choice(values)
        path.write_text(json.dumps(document))
        try:
            json.dumps(SimulationResult.load(path).to_dict(), allow_nan=False)
        except ValueError as error:
            assert str(error).startswith(str(path)) and "\n" not in str(error)
            refused += 1
    assert refused > 500


@pytest.mark.parametrize("sample, load", [(RESULT, SimulationResult.load),
                                          (FAILURES, FailedFrames.load)])
def test_cut_and_foreign_files_are_refused(tmp_path, sample, load):
    whole, path = sample.read_bytes(), tmp_path / "file"
    for data in (b"", b"[" * 10**5, b"[1]", *(whole[:end] for end in range(1, len(whole) - 2, 97))):
        path.write_bytes(data)
        with pytest.raises(ValueError, match=str(path)):
            load(path)


@pytest.mark.parametrize("change, cause", [({"version": 5}, "version 5.*upgrade"),
                                           ({"soft": np.zeros((24, 31))}, "'soft' has the wrong")])
def test_other_archives_are_refused(tmp_path, change, cause):
    np.savez(tmp_path / "other.npz", **{**np.load(FAILURES), **change})
    with pytest.raises(ValueError, match=cause):
        FailedFrames.load(tmp_path / "other.npz")


def test_saved_failures_fail_again(tmp_path):
    code = rm.Code(5, 2)
    weak = rm.Decoder(code, "reed")
    result = rm.simulate(weak, [4, 30], channel="rayleigh", errors=1100, frames=20_000, threads=2)
    FailedFrames.of(result).save(tmp_path / "failed.npz")
    failures = FailedFrames.load(tmp_path / "failed.npz")
    assert len(failures) == failures.replay(weak).frame_errors == 1000
    assert failures.replay(rm.Decoder(code, "ensemble")).frame_errors < 500
    with pytest.raises(ValueError, match="the frames are of"):
        failures.replay(rm.Decoder(rm.Code(5, 2, systematic=True)))

    FailedFrames.of(rm.simulate(weak, 30, frames=10)).save(tmp_path / "none.npz")
    assert FailedFrames.load(tmp_path / "none.npz").replay(weak).frames == 0


def test_a_replay_counts_once_a_frame_that_several_decoders_got_wrong():
    code = rm.Code(5, 2)
    reed = rm.Decoder(code, "reed")
    result = rm.simulate([reed, reed, rm.Decoder(code, "recursive")], [1, 2], errors=0, frames=200)
    failures = FailedFrames.of(result)
    counts = failures.replay(reed)
    assert counts.frames == len({*zip(failures.level, failures.frame)}) < len(failures)
    assert counts.frame_errors == sum(point.frame_errors for point in result.curve("reed"))
    rows = failures.replay(rm.Decoder(code, "recursive")).failed_frames
    assert {*zip(failures.level[rows], failures.frame[rows])} == {
        (point.level, frame) for point in result.curve("recursive")
        for frame in point.failed_frames}


def test_a_run_in_one_order_does_not_serve_another(tmp_path):
    rm.simulate(rm.Decoder(rm.Code(4, 2, order="komm")), 1, out=tmp_path / "run.json")
    with pytest.raises(ValueError, match=r"code RM\(4,2\) in komm order, not RM\(4,2\)"):
        rm.simulate(rm.Decoder(rm.Code(4, 2)), 1, out=tmp_path / "run.json")
    assert "RM(5,3) in octave order, not RM(5,3); leave out the flags" in refusal(
        "simulate", "-m", 5, "--replay", FAILURES.with_name("failures-v2.npz"))


def test_csv_has_a_row_for_each_point(tmp_path):
    result = SimulationResult.load(RESULT)
    result.save_csv(tmp_path / "run.csv")
    rows = csv.DictReader((tmp_path / "run.csv").read_text().splitlines())
    assert ([(row["m"], row["decoder"], float(row["ebn0_db"]), float(row["fer"])) for row in rows]
            == [("5", point.decoder.replace(",", ""), point.ebn0_db, point.fer)
                for point in result.points])
