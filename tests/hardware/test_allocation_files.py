# SPDX-License-Identifier: GPL-3.0-or-later
import json
import re
from pathlib import Path

import pytest
from gnuradio import reedmuller as rm

from support import refusal

SAMPLE = Path(__file__).parent / "data/allocation_v1.json"
TEXT = SAMPLE.read_text()
FIELDS = json.loads(TEXT)


def changed(**fields):
    return json.dumps({**FIELDS, **fields})


def with_group_0(**fields):
    return changed(groups=[{**FIELDS["groups"][0], **fields}, FIELDS["groups"][1]])


def test_version_1_loads():
    allocation = rm.hardware.load_allocation(SAMPLE)
    assert (allocation.m, allocation.cycles, allocation.pus) == (5, 2, 12)
    assert allocation.groups[0].columns == [3, 4, 6, 7]
    assert json.loads(allocation.to_json()) == FIELDS


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_files_saved_on_windows_load(encoding, tmp_path):
    text = json.dumps({**FIELDS, "note": "λ = 2"}, indent="\t", ensure_ascii=False)
    (tmp_path / "A.JSON").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert rm.hardware.load_allocation(tmp_path / "A.JSON") == rm.hardware.load_allocation(SAMPLE)


@pytest.mark.parametrize("text", [
    "\ufeff" + TEXT, changed(m=5.0), with_group_0(columns=[7, 6, 4, 3]), changed(optimal=True),
], ids=["mark", "whole-float", "unsorted", "unknown-field"])
def test_harmless_edits(text):
    assert rm.hardware.Allocation.from_json(text) == rm.hardware.load_allocation(SAMPLE)


DAMAGE = {
    "its JSON ends early": TEXT[:60],
    "not JSON at line 2, column 3": '{\n  m: 5}',
    "not JSON at line 1, column 3": "{}\0",
    "its JSON must be an object, not an array": "[]",
    "version is missing": "{}",
    "has version 2, but this release reads version 1": '{"version": 2}',
    "version must be a whole number, not true": changed(version=True),
    "m must be a whole number, not a string": changed(m="5"),
    "m must be a whole number, not 5.5": changed(m=5.5),
    "m is out of range: 4294967301": changed(m=2**32 + 5),
    "m must be from 5 to 8, not 40": changed(m=40),
    "a number is out of range": '{"version": 1e999}',
    "cycles must be a power of two": changed(cycles=3),
    "pus is 11, but its groups need 12": changed(pus=11),
    "groups must be an array, not an object": changed(groups={}),
    "groups must be a power of two from 2 to 16, not 0": changed(groups=[]),
    "groups[0] must be an object, not null": changed(groups=[None, None]),
    "groups[0].columns is missing": changed(groups=[{"rows": []}]),
    "groups[0].rows[1] must be a whole number, not an array": with_group_0(rows=[1, [3]]),
    "group 0 has 2 rows, but needs 7": with_group_0(rows=[1, 3]),
    "row 2 is allocated twice": with_group_0(rows=[2, 3, 4, 9, 10, 12, 13]),
    "a row must be from 1 to 15, not 0": with_group_0(rows=[0, 3, 4, 9, 10, 12, 13]),
    "a left column must be from 1 to 7, not 8": with_group_0(columns=[3, 4, 6, 8]),
    "group 0 lists column 3 twice": with_group_0(columns=[3, 3, 6, 7]),
    "no group runs the subspace {": with_group_0(columns=[3, 4, 6]),
    "at most 1048576 bytes": TEXT + " " * 2**20,
}


@pytest.mark.parametrize("message", DAMAGE)
def test_damage_is_named(message):
    with pytest.raises(ValueError, match=re.escape(message)):
        rm.hardware.Allocation.from_json(DAMAGE[message])


def test_a_large_file_is_refused_unread(tmp_path):
    with (tmp_path / "capture.cf32").open("wb") as file:
        file.truncate(5 << 20)
    with pytest.raises(ValueError, match="too large"):
        rm.hardware.load_allocation(tmp_path / "capture.cf32")


def test_the_command_line_names_the_file(tmp_path):
    (tmp_path / "cut.json").write_text(TEXT[:60])
    assert "cut.json: the allocation is incomplete" in refusal(
        "simulate", "-m", 5, "--allocation", tmp_path / "cut.json")
