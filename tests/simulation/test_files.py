# SPDX-License-Identifier: GPL-3.0-or-later
"""Result files and saved failures."""
import csv
import json
import random
from pathlib import Path

import numpy as np
import pytest

from gnuradio import reedmuller as rm

from support import refusal

RESULT = Path(__file__).parent / "data" / "result-v1.json"
FAILURES = RESULT.with_name("failures-v1.npz")


@pytest.mark.parametrize("version, order", [(1, "paper"), (2, "octave"), (3, "paper")])
def test_a_kept_result_holds_the_counts_that_its_settings_give_today(version, order):
    saved = rm.simulation.SimulationResult.load(RESULT.with_name(f"result-v{version}.json"))
    study = saved.study
    assert (study.code.order, saved.to_dict()["version"]) == (order, version)
    assert saved.complete and len(saved.points) == 6
    again = rm.simulate(study.decoders, study.levels, errors=study.errors, seed=study.seed)
    assert again.points == saved.points


@pytest.mark.parametrize("version", [1, 2, 3])
def test_kept_failures_are_made_again_bit_for_bit(tmp_path, version):
    saved = rm.simulation.FailedFrames.load(FAILURES.with_name(f"failures-v{version}.npz"))
    again = rm.simulation.FailedFrames.of(rm.simulation.SimulationResult.load(
        RESULT.with_name(f"result-v{version}.json")))
    again.save(tmp_path / "again.npz")
    assert np.load(tmp_path / "again.npz")["version"] == version
    assert len(saved) == 24 and saved.code == again.code
    for name in ("soft", "bits", "decoder", "level", "frame"):
        assert getattr(saved, name).tobytes() == getattr(again, name).tobytes()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_result_saved_on_windows_loads(tmp_path, encoding):
    # PowerShell also indents it, and writes 1.0 as 1.
    text = json.dumps(json.loads(RESULT.read_text()), indent=4).replace(".0,", ",")
    path = tmp_path / "RUN.JSON"
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert rm.simulation.SimulationResult.load(path).points == rm.simulation.SimulationResult.load(RESULT).points


@pytest.mark.parametrize("damage, cause", [
    (lambda file: file.update(version=4, settings=None), "version 4.*upgrade"),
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
            json.dumps(rm.simulation.SimulationResult.load(path).to_dict(), allow_nan=False)
        except ValueError as error:
            assert str(error).startswith(str(path)) and "\n" not in str(error)
            refused += 1
    assert refused > 500


@pytest.mark.parametrize("sample, load", [(RESULT, rm.simulation.SimulationResult.load),
                                          (FAILURES, rm.simulation.FailedFrames.load)])
def test_cut_and_foreign_files_are_refused(tmp_path, sample, load):
    whole, path = sample.read_bytes(), tmp_path / "file"
    for data in (b"", b"[" * 10**5, b"[1]", *(whole[:end] for end in range(1, len(whole) - 2, 97))):
        path.write_bytes(data)
        with pytest.raises(ValueError, match=str(path)):
            load(path)


@pytest.mark.parametrize("change, cause", [({"version": 4}, "version 4.*upgrade"),
                                           ({"soft": np.zeros((24, 31))}, "'soft' has the wrong")])
def test_other_archives_are_refused(tmp_path, change, cause):
    np.savez(tmp_path / "other.npz", **{**np.load(FAILURES), **change})
    with pytest.raises(ValueError, match=cause):
        rm.simulation.FailedFrames.load(tmp_path / "other.npz")


def test_saved_failures_fail_again(tmp_path):
    code = rm.Code(5, 2)
    weak = rm.Decoder(code, "reed")
    result = rm.simulate(weak, [4, 30], channel="rayleigh", errors=1100, frames=20_000, threads=2)
    rm.simulation.FailedFrames.of(result).save(tmp_path / "failed.npz")
    failures = rm.simulation.FailedFrames.load(tmp_path / "failed.npz")
    assert len(failures) == failures.replay(weak).frame_errors == 1000
    assert failures.replay(rm.Decoder(code, "ensemble")).frame_errors < 500
    with pytest.raises(ValueError, match="the frames are of"):
        failures.replay(rm.Decoder(rm.Code(5, 2, systematic=True)))

    rm.simulation.FailedFrames.of(rm.simulate(weak, 30, frames=10)).save(tmp_path / "none.npz")
    assert rm.simulation.FailedFrames.load(tmp_path / "none.npz").replay(weak).frames == 0


def test_a_run_in_one_order_does_not_serve_another(tmp_path):
    rm.simulate(rm.Decoder(rm.Code(4, 2, order="komm")), 1, out=tmp_path / "run.json")
    with pytest.raises(ValueError, match=r"code RM\(4,2\) in komm order, not RM\(4,2\)"):
        rm.simulate(rm.Decoder(rm.Code(4, 2)), 1, out=tmp_path / "run.json")
    assert "RM(5,3) in octave order, not RM(5,3); leave out the flags" in refusal(
        "simulate", "-m", 5, "--replay", FAILURES.with_name("failures-v2.npz"))


def test_csv_has_a_row_for_each_point(tmp_path):
    result = rm.simulation.SimulationResult.load(RESULT)
    result.save_csv(tmp_path / "run.csv")
    rows = csv.DictReader((tmp_path / "run.csv").read_text().splitlines())
    assert ([(row["m"], row["decoder"], float(row["ebn0_db"]), float(row["fer"])) for row in rows]
            == [("5", point.decoder, point.ebn0_db, point.fer) for point in result.points])
