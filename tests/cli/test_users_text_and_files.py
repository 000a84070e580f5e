# SPDX-License-Identifier: GPL-3.0-or-later
"""A user's text is shown as it was typed, and a user's files are not replaced."""
import csv
from pathlib import Path

import pytest
from support import command_json, refusal

from gnuradio import reedmuller as rm
from gnuradio.reedmuller.cli.common.table import format_table
from gnuradio.reedmuller.common.canvas import new_figure, save_figure

TEXTS = ["$5 or $6", r"$\nothing{$", "_first", "50% a_b ^c {d}", 'a, "b" | c']


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def study(name, label):
    code = rm.layered_code(3, 1, positions=range(7), name=name)
    return rm.simulate({label: rm.Decoder(code)}, [0, 1], errors=5)


def shown(text):
    """The characters that Matplotlib draws for one of its texts."""
    prepared, is_mathematics = text._preprocess_math(text.get_text())
    if not is_mathematics:
        return prepared
    from matplotlib.mathtext import MathTextParser
    return "".join(chr(glyph[2]) for glyph in MathTextParser("path").parse(prepared).glyphs)


@pytest.mark.parametrize("text", TEXTS)
def test_a_plot_shows_labels_names_and_titles_as_they_are(text):
    result = study(text, text)
    (axes,) = rm.simulation.plot_error_rates(result, "one.png", title=text).axes
    assert [shown(each) for each in (axes.title, *axes.get_legend().texts)] == [text, text]
    (axes,) = rm.simulation.plot_error_rates(result).axes
    assert shown(axes.title).startswith(text)
    (axes,) = rm.simulation.plot_error_rates([result, study("other", "fht")], "two.png",
                                             uncoded=True).axes
    assert [shown(each).startswith(text) for each in axes.get_legend().texts] == [True, False] * 2


@pytest.mark.parametrize("text, cell", [
    *((text, text) for text in TEXTS if text[0] in "_5"), ("#1 {", r"\#1 \{"),
    ('a, "b" | c', 'a "b" | c'), ("a;=1", "a =1"),
    ("=1+1", "'=1+1"), ("+3 dB", "'+3 dB"), (" -3 dB", "'-3 dB"), (",@home", "'@home")])
def test_in_an_export_a_label_or_name_is_one_cell_of_text(text, cell):
    study(text, text).save_csv("run.csv")
    lines = Path("run.csv").read_text().splitlines()
    assert len({line.count(",") for line in lines}) == 1
    for row in csv.DictReader(lines):
        assert (row["decoder"], row["complete"]) == (cell, "1")
        assert row["code"].startswith(cell.replace("%", r"\%"))


def test_a_cell_stays_one_cell():
    assert format_table(["a|b"], [["c\nd"]]).splitlines() == [r"| a\|b |", "| ---- |", "| c d  |"]


def test_plot_replaces_only_its_own_picture_unless_told_to():
    study("mine", "fht").save("run.json")
    save_figure(new_figure(4, 3), "run.png")
    theirs = Path("run.png").read_bytes()
    assert "run.png is not a plot that gr_reedmuller drew" in refusal("plot", "run.json")
    assert Path("run.png").read_bytes() == theirs
    command_json("plot", "run.json", "--out", "run.png")
    ours = Path("run.png").read_bytes()
    command_json("plot", "run.json", "--uncoded")
    assert theirs != ours != Path("run.png").read_bytes()


@pytest.mark.parametrize("name, is_after_a_run", [
    ("ratios.md", False), ("paper-latency.png", False), ("paper-latency.png", True)])
def test_reproduce_leaves_a_users_file(name, is_after_a_run):
    arguments = ("reproduce", "latency", "--overwrite", "--out", ".")
    if is_after_a_run:
        command_json(*arguments)
    Path(name).write_text("mine")
    assert f"{name} is not a file that gr_reedmuller wrote" in refusal(*arguments)
    assert Path(name).read_text() == "mine"
