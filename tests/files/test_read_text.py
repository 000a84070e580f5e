# SPDX-License-Identifier: GPL-3.0-or-later
import pytest
from gnuradio.reedmuller.common.text import read_text

TEXT = '{"name": "Zoë",\n "m": 6}\n'


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_every_way_of_saving_reads_the_same(tmp_path, encoding, mark, newline):
    path = tmp_path / "saved.json"
    path.write_bytes((mark + TEXT.replace("\n", newline)).encode(encoding))
    assert read_text(path) == TEXT.replace("\n", newline)


@pytest.mark.parametrize("data", [b"a\r\nb\xe9\n", TEXT.encode("utf-16")[:-1]])
def test_other_bytes_are_refused(tmp_path, data):
    path = tmp_path / "odd.json"
    path.write_bytes(data)
    with pytest.raises(ValueError, match="odd.json: not UTF-8"):
        read_text(path)


def test_an_endless_file_is_refused():
    with pytest.raises(ValueError, match="too large"):
        read_text("/dev/zero")
