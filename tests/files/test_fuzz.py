# SPDX-License-Identifier: GPL-3.0-or-later
"""Seeded mutation of valid inputs. REEDMULLER_FUZZ_CASES sets the number for each reader."""
import io
import os
import random
import re
import tempfile
from pathlib import Path

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_frames
from gnuradio.reedmuller.files import container
from gnuradio.reedmuller.files.decoding import DecodeSettings, Decoding, format_of
from gnuradio.reedmuller.files.streams import FileSettings, Frame, Source
from gnuradio.reedmuller.files.text import read_text
from gnuradio.reedmuller.files.values import in_frames

pytestmark = pytest.mark.filterwarnings("error")

CASES = int(os.environ.get("REEDMULLER_FUZZ_CASES", 1500))
CODE = rm.Code(3, 1)
SOFT = noisy_frames(CODE, 5.0, 5)[1].astype(float).round(2)
ROWS = [",".join(map(str, row)) for row in SOFT]
TOKENS = [token.encode() for token in [
    *',;\t "\'|#%.-+e01\n\r\0_()[]{}:\\L', '""', ",,", "nan", "inf", "1e999", "9" * 30, "#N/A",
    "//", "\ufeff", "\u2028", "\x85", "\x0b", "²", "٣", "True", "-1", "'O'", "'V0'", "'U0'"]]


def mutated(data, dice):
    data = bytearray(data)
    for _ in range(dice.choice([1, 1, 1, 2, 3, 8])):
        start = dice.randrange(len(data) + 1)
        stop = start + dice.choice([0, 0, 1, 1, 2, 9, 60, len(data)])
        other = dice.randrange(len(data) + 1)
        token = dice.choice(TOKENS)
        data[start:stop] = dice.choice([b"", token, token, dice.randbytes(1),
                                        dice.randbytes(len(data[start:stop])),
                                        data[other:other + dice.randrange(40)]])
    return bytes(data)


def cases(seeds):
    for number in range(CASES):
        dice = random.Random(number)
        yield mutated(dice.choice(seeds), dice)


def outcome(read, data):
    """What `read` returns, or None after a refusal of one line that names the input."""
    try:
        with tempfile.TemporaryFile() as file:
            file.write(data)
            file.seek(0)
            return read(Source(file, FileSettings("input", "out.u8")))
    except ValueError as error:
        assert re.fullmatch(r"input[:,] [^\n\r]+", str(error)), (data, error)
        return None
    except Exception as error:
        raise AssertionError(data) from error


def text_values(source, length=8):
    frame = Frame("n", length, "the code")
    return np.concatenate(list(in_frames(source, read_text(source, frame), frame, 64)))


def decode(source):
    code = container.read_code(source) if format_of(source) == "rm" else CODE
    Decoding(source, rm.Decoder(code, "recursive"), DecodeSettings(), print).run()
    return Path("out.u8").read_bytes()


@pytest.fixture
def in_memory(run, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)


def test_text_is_read_or_refused():
    plain = "\n".join(ROWS) + "\n"
    texts = [
        plain, plain.replace(",", " "), plain.replace(",", ";").replace(".", ","), ",".join(ROWS),
        "0\n" + plain.replace(",", "\n"), plain.replace(",", "\n").replace(".", ","),
        "Title\n# note\n,0,1,2,3,4,5,6,7\n" + "".join(f"{i},{r}\n" for i, r in enumerate(ROWS)),
        ",0\n" + "".join(f"{i},{x}\n" for i, x in enumerate(SOFT.ravel())),
        re.sub(r"[^,\n]+", r'"\g<0>"', plain),
    ]
    seeds = [text.encode() for text in texts] + [plain.encode("utf-16")]
    assert all(np.array_equal(outcome(text_values, seed), SOFT) for seed in seeds)
    read = 0
    for data in cases(seeds):
        read += outcome(text_values, data) is not None
        outcome(lambda source: text_values(source, 1 + len(data) % 2), data)
    assert CASES / 20 < read < CASES


@pytest.mark.parametrize("space", "\x0b\x1c\x85\u2028")
def test_found_a_line_of_rare_white_space_is_blank(space):
    assert outcome(text_values, ("-0,5\n" * 8 + space).encode()).tolist() == [[-0.5] * 8]


def test_found_a_first_row_with_two_cells_run_together_is_no_title():
    text = "\n".join(["1.23,-2.02,2..-0.74,0.69,-0.44,0.73,-1.13", *ROWS])
    with pytest.raises(ValueError, match="line 1: '2..-0.74' is not a number"):
        text_values(Source(io.BytesIO(text.encode()), FileSettings("input", "out.u8")))


@pytest.mark.parametrize("delimiter", ",; \t")
def test_one_slip_never_drops_a_frame_or_changes_another(delimiter):
    rows = [row.replace(",", delimiter) for row in ROWS]
    slips = ["", *"x,;. \t\"'-+e0|_()", "NA", '""', "#N/A"]
    for number in range(CASES // 4):
        dice = random.Random(number)
        hit = dice.choice([0, 0, 1, 4])
        at = dice.randrange(len(rows[hit]) + 1)
        row = rows[hit][:at] + dice.choice(slips) + rows[hit][at + dice.randrange(4):]
        text = "\n".join([*rows[:hit], row, *rows[hit + 1:]])
        found = outcome(text_values, text.encode())
        if found is not None:
            assert found.shape == SOFT.shape, text
            assert np.array_equal(np.delete(found, hit, 0), np.delete(SOFT, hit, 0)), text


def test_a_container_gives_its_file_or_nothing(in_memory):
    seed = (Path(__file__).parent / "data" / "version1.rm").read_bytes()
    found = {outcome(decode, data) for data in cases([seed]) if container.is_container(data)}
    assert found == {b"Reed-Muller\n", None}


def test_any_header_and_envelope_is_read_or_refused(in_memory):
    """Mutates under the code, which would otherwise correct most changes."""
    def encoded(code, data):
        bits = np.unpackbits(np.frombuffer(data, "u1"))
        return np.packbits(code.encode(bits[:len(bits) - len(bits) % code.k])).tobytes()

    message = b"\x89RMfile\n\1\xfeab" + bytes(7) + b"\2\x9e\x83\x48\x6d\x8aRM-end\n"
    found = {outcome(decode, encoded(rm.Code(7, 1), data[:8]) + encoded(CODE, data[8:]))
             for data in cases([b"GRRM\1\3\1\0" + message]) if data.startswith(b"GRRM")}
    assert found == {b"ab", None}


def test_npy_is_read_or_refused(in_memory):
    seeds = []
    for array in (SOFT[:1].astype(">f2"), SOFT[:2].astype("i1", order="F"), SOFT[0].astype("U5"),
                  np.rec.fromarrays(SOFT[:1].T.astype("f2"))):
        np.save(saved := io.BytesIO(), array)
        seeds.append(saved.getvalue())
    found = [outcome(decode, data) for data in cases(seeds)]
    assert CASES / 50 < sum(bits is not None for bits in found) < CASES
