# SPDX-License-Identifier: GPL-3.0-or-later
"""Text as other programs save it gives the bits of the clean array, or a cause and a line."""
from pathlib import Path

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_frames

CODE = rm.Code(4, 2)
BITS, SOFT = noisy_frames(CODE, 3.0, 12)
SOFT = SOFT.astype(float).round(4)
EXPECTED = rm.Decoder(CODE).decode(SOFT).tolist()
COLUMN = SOFT.reshape(-1, 1)
LABELS = [str(i) for i in range(16)]
NAMES = ",".join(f"llr{i}" for i in range(16))
BY_SPELLING = sorted(range(16), key=str)


def rows(array=SOFT, delimiter=",", form="{:g}", line="{row}\n", mark="."):
    return "".join(
        line.format(row=delimiter.join(form.format(x).replace(".", mark) for x in values),
                    i=i, j=i + 1, odd=7 * i + 3)
        for i, values in enumerate(array))


def with_line(number, change, text=rows()):
    lines = text.splitlines()
    lines[number - 1] = change(lines[number - 1])
    return "\n".join(lines) + "\n"


def second_cell(text):
    return lambda line: ",".join([line.split(",")[0], text, *line.split(",")[2:]])


ORDINARY = {
    "commas": rows(),
    "commas and spaces": rows(delimiter=", "),
    "tabs": rows(delimiter="\t"),
    "semicolons": rows(delimiter=";"),
    "bars": rows(delimiter="|"),
    "semicolons, decimal commas": rows(delimiter=";", mark=","),
    "tabs, decimal commas": rows(delimiter="\t", mark=","),
    "spaces, decimal commas": rows(delimiter=" ", mark=","),
    "quoted": rows(form='"{:g}"'),
    "quoted decimal commas": rows(form='"{:g}"', mark=","),
    "plus signs": rows(form="{:+g}"),
    "minus signs": rows().replace("-", "\u2212"),
    "matlab -ascii": rows(delimiter="", form="{:16.7e}"),
    "matlab -tabs": rows(delimiter="\t", form="{:15.7e}", line="{row}\t\n"),
    "octave": "# Created by Octave\n# rows: 12\n# columns: 16\n" + rows(delimiter=" ") + "\n\n",
    "column": rows(COLUMN),
    "column, decimal commas": rows(COLUMN, mark=","),
    "column, quoted decimal commas": rows(COLUMN, form='"{:g}"', mark=","),
    "column, title": 'Run 5\n""\n2024-01-05\nllr\n' + rows(COLUMN),
    "column, notes": "llr,note\n" + rows(COLUMN, line="{row},checked\n"),
    "pandas, float labels": "," + rows([range(16)], form="{:.1f}") + rows(line="{i},{row}\n"),
    "pasted": "```\n" + rows().replace("-", "\uff0d") + "```\n",
    "one row": rows(SOFT.reshape(1, -1)),
    "one row, quoted decimal commas": rows(SOFT.reshape(1, -1), form='"{:g}"', mark=","),
    "frames in columns": rows(SOFT.T),
    "columns, matlab -ascii": rows(SOFT.T, "", "{:16.7e}"),
    "columns, pandas": "," + ",".join(LABELS[:12]) + "\n" + rows(SOFT.T, line="{i},{row}\n"),
    "columns, counted": rows(SOFT.T, ";", line="{j};{row};\n", mark=","),
    "no last newline": rows().rstrip(),
    "end-of-file mark": rows() + "\x1a",
    "pandas": "," + ",".join(LABELS) + "\n" + rows(line="{i},{row}\n"),
    "pandas, filtered": "," + ",".join(LABELS) + "\n" + rows(line="{odd},{row}\n"),
    "pandas, no index": ",".join(LABELS) + "\n" + rows(),
    "pandas, no header": rows(line="{i},{row}\n"),
    "pandas, named index": "frame," + ",".join(LABELS) + "\n" + rows(line="{i},{row}\n"),
    "pandas, spaces": " " + " ".join(LABELS) + "\n" + rows(delimiter=" ", line="{i} {row}\n"),
    "pandas, german": ";" + ";".join(LABELS) + "\n" + rows(SOFT, ";", "{}", "{i};{row}\n", ","),
    "pandas series": ",0\n" + rows(COLUMN, line="{i},{row}\n"),
    "pandas series, named": ",llr\n" + rows(COLUMN, line="{i},{row}\n"),
    "pandas series, no index": "0\n" + rows(COLUMN),
    "r": '"",' + ",".join(f'"V{i + 1}"' for i in range(16)) + "\n" + rows(line='"{j}",{row}\n'),
    "sorted names": ",".join(f"x{i}" for i in BY_SPELLING) + "\n" + rows(SOFT[:, BY_SPELLING]),
    "sorted labels": ",".join(map(str, BY_SPELLING)) + "\n" + rows(SOFT[:, BY_SPELLING]),
    "other named columns": f"snr,{NAMES},note\n" + rows(line='3.5,{row},"ok, 2 runs"\n'),
    "row names": rows(line="frame{i},{row}\n"),
    "spreadsheet": f"sep=,\nRM 4 2 at 3 dB,,\n,,\n,{NAMES},\n" + rows(line=",{row},,\n") + ",,,\n",
    "comments": "% run 1\n\n" + rows(line="{row} # frame {i}\n\n// next\n") + '"# end",,\n',
    "joined files": "".join(f"\ufeff{NAMES}\n" + rows(part) for part in (SOFT[:5], SOFT[5:])),
}


@pytest.mark.parametrize("text", ORDINARY.values(), ids=ORDINARY)
def test_layouts(decoded, text):
    Path("soft.csv").write_text(text)
    assert decoded("soft.csv") == EXPECTED


@pytest.mark.parametrize("name", ORDINARY)
def test_layouts_in_many_stretches(decoded, monkeypatch, name):
    monkeypatch.setattr("gnuradio.reedmuller.files.text.STRETCH_CHARACTERS", 560)
    Path("soft.csv").write_text(ORDINARY[name])
    assert decoded("soft.csv") == EXPECTED


def test_a_square_table_has_frames_in_rows_unless_told(decoded):
    square = np.resize(SOFT, (16, 16))
    expected = rm.Decoder(CODE).decode(square).tolist()
    Path("rows.csv").write_text(rows(square))
    Path("columns.csv").write_text(rows(square.T))
    assert decoded("rows.csv") == expected
    assert decoded("columns.csv", "-m 4 -r 2 --frames-in columns") == expected


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_line_endings(decoded, encoding, newline):
    Path("SOFT.CSV").write_bytes(("Meßwerte\n" + rows()).replace("\n", newline).encode(encoding))
    assert decoded("SOFT.CSV") == EXPECTED


@pytest.mark.parametrize("name", ["soft.dat", "soft"])
def test_text_is_known_by_content(decoded, name):
    Path(name).write_text(ORDINARY["spreadsheet"] + "# the end\n")
    assert decoded(name) == EXPECTED


FAULTY = {
    "empty": ("", "holds no values"),
    "only a header": (NAMES, "no row of numbers"),
    "short row": (with_line(3, lambda line: line.rpartition(",")[0]), "line 3: 15 values"),
    "short first row": (with_line(1, lambda line: line.rpartition(",")[0]), "line 1: 15 values"),
    "long row": (with_line(3, lambda line: line + ",1"), "line 3: 17 values"),
    "index, short": ("," + ",".join(LABELS[:15]) + "\n" + rows(SOFT[:, 1:], line="{i},{row}\n"),
                     "line 2: 15 values"),
    "shifted row": (with_line(3, lambda line: "," + line), "line 3: a cell is empty"),
    "cut short": (rows()[:-30], "line 12: 1"),
    "short columns": (rows(SOFT.T[:-1]), "line 1: 12 values in the row, but a frame of RM(4,2)"),
    "columns or rows": (rows(np.resize(SOFT, (16, 17))), "give --frames-in columns"),
    "two frames a row": (rows(SOFT.reshape(6, 32)), "line 1: 32 values"),
    "short column": (rows(COLUMN[:-3]), "frame 12: the last frame ends after 13"),
    "word": (with_line(4, second_cell("x")), "line 4: 'x' is not a number"),
    "word in the first row": (with_line(1, second_cell("O.5")), "line 1: 'O.5' is not a number"),
    "word in the first line": ("n/a\n" + rows(COLUMN[1:]), "taken for a header"),
    "underscore": (with_line(4, second_cell("1_0")), "line 4: '1_0'"),
    "empty cell": (with_line(4, second_cell("")), "line 4: a cell is empty"),
    "empty first cell": (with_line(1, lambda line: line[line.index(","):]), "line 1: a cell is"),
    "failed formula": (with_line(2, lambda line: ",".join(["#N/A"] * 16)), "line 2: '#N/A'"),
    "failed first row": (with_line(1, lambda line: ",".join(["#REF!"] * 16)), "line 1: '#REF!'"),
    "percent": (with_line(2, lambda line: line + "%"), "line 2: '"),
    "two marks": (rows(SOFT[:5], ";", mark=",") + rows(SOFT[5:6], ";"), "line 6: the numbers"),
    "thousands": (rows(SOFT * 1000, "\t", "{:,.0f}"), "line 1: a comma before three digits"),
    "decimal commas and commas": (rows(form="{:.2f}", mark=","), "line 1: 32 values"),
    "footer": (rows() + "Total\n", "line 13: 'Total'"),
    "complex": (rows(form="{:g}+1i"), "line 1: '"),
    "binary": (rows() + "\0\1", "binary data"),
    "slip in bits": (with_line(5, second_cell("2"), rows(CODE.encode(BITS))), "value 2: 2"),
}


@pytest.mark.parametrize("stretch", [250, 2**18])
@pytest.mark.parametrize("text, cause", FAULTY.values(), ids=FAULTY)
def test_faults_are_named(refused, monkeypatch, text, cause, stretch):
    monkeypatch.setattr("gnuradio.reedmuller.files.text.STRETCH_CHARACTERS", stretch)
    Path("soft.csv").write_text(text)
    Path("bits.npy").write_text("an earlier result")
    message = refused("decode -m 4 -r 2 --in soft.csv --out bits.npy")
    assert "soft.csv" in message and cause in message


@pytest.mark.parametrize("text", [
    rows(BITS), rows(BITS, ""), rows(BITS, form="{:.18e}"), rows(BITS.reshape(-1, 1)),
    rows(BITS.astype(bool), form="{}"), rows(BITS, ";", "{:.1f}", mark=","),
    "," + ",".join(LABELS[:11]) + "\n" + rows(BITS, line="{i},{row}\n"),
    ",0\n" + rows(BITS.reshape(-1, 1), line="{i},{row}\n"),
], ids=range(8))
def test_bits(run, text):
    Path("bits.csv").write_text(text)
    run("encode -m 4 -r 2 --in bits.csv --out words.npy")
    assert np.load("words.npy").tolist() == CODE.encode(BITS).tolist()


def test_rows_of_another_code_are_not_called_a_header(refused):
    Path("bits.csv").write_text(rows(BITS))
    message = refused("encode -m 5 -r 3 --in bits.csv --out words.npy")
    assert "-m and -r" in message and "--skip-lines" not in message


def test_a_header_that_could_be_a_bit_needs_skip_lines(run, refused):
    Path("bits.csv").write_text("0\n" + rows(BITS.reshape(-1, 1)))
    line = "encode -m 4 -r 2 --in bits.csv --out words.npy"
    assert "--skip-lines 1" in refused(line)
    run(line + " --skip-lines 1")
    assert np.load("words.npy").tolist() == CODE.encode(BITS).tolist()


def test_a_first_value_of_zero_is_kept(decoded):
    soft = SOFT.copy()
    soft[0, 0] = 0
    Path("soft.txt").write_text(rows(soft.reshape(-1, 1)))
    assert decoded("soft.txt") == rm.Decoder(CODE).decode(soft).tolist()


def test_nan_and_infinity(decoded):
    soft = SOFT.copy()
    soft[0, :3] = np.nan, np.inf, -np.inf
    Path("soft.csv").write_text(rows(soft).replace("nan", "NaN").replace("inf", "Inf"))
    assert decoded("soft.csv") == rm.Decoder(CODE).decode(soft).tolist()


def test_a_long_row_of_bits(decoded):
    Path("words.txt").write_text(rows(CODE.encode(BITS), "", line="{row}") * 3000)
    assert decoded("words.txt") == BITS.tolist() * 3000


@pytest.mark.parametrize("delimiter, mark", [(",", "."), (", ", "."), (";", ","), (" ", ",")])
def test_a_row_longer_than_a_piece(decoded, delimiter, mark):
    row = rows(SOFT.reshape(1, -1), delimiter, "{:.16f}", "{row}", mark)
    Path("soft.csv").write_text(delimiter.join([row] * 320) + "\n")
    assert decoded("soft.csv") == EXPECTED * 320


def test_decimal_commas_may_first_appear_late(decoded):
    Path("soft.csv").write_text("-1\n" * 16 * 2100 + rows(COLUMN, mark=","))
    assert decoded("soft.csv") == [[0] * 11] * 2100 + EXPECTED
