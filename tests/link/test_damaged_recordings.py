# SPDX-License-Identifier: GPL-3.0-or-later
"""Cut and damaged copies of our own recordings give samples, or a refusal in one line."""
import gzip
import zipfile
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio.reedmuller.link import (create_recording, open_recording, recording_sink,
                                      recording_source)

SAMPLES = np.random.default_rng(1).uniform(-0.9, 0.9, 40000).astype("f4").view("c8")
NAMES = ["x.cf32", "x.wav", "x.sigmf-meta", "x.sigmf", "x.sigmf.gz", "x.sigmf.xz", "x.sigmf.bz2",
         "x.sigmf.zip", "x.wav.gz", "x.meta"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def recorded(name, samples=SAMPLES, rate=1e6):
    if name == "x.meta":
        top = gr.top_block()
        sink = blocks.file_meta_sink(8, name, 1e6, 1, blocks.GR_FILE_FLOAT, True, 200)
        top.connect(blocks.vector_source_c(samples), sink)
        top.run()
        sink.close()
    elif name == "x.wav.gz":
        Path(name).write_bytes(gzip.compress(recorded("x.wav", samples), mtime=0))
    else:
        with create_recording(name, None, rate, 433.92e6) as output:
            output.write(samples)
    return Path(name).read_bytes()


def read(name):
    with open_recording(name) as recording:
        return np.concatenate([SAMPLES[:0], *pieces(recording)]), recording.warnings


def pieces(recording):
    while (piece := recording.read()) is not None:
        yield piece


@pytest.mark.parametrize("name", NAMES)
def test_damage_is_read_around_or_refused(name):
    whole, random = recorded(name, SAMPLES[:600]), np.random.default_rng(1)
    for _ in range(150):
        copy = bytearray(whole)
        for _ in range(random.integers(1, 4)):
            # Headers and indices lie at the two ends.
            at = int(random.integers(-150, random.choice([60, 600, 2000]))) % len(copy)
            copy[at:at + random.choice([1, 1, 4, 0, 50])] = random.choice(
                [random.bytes(1), random.bytes(4), b"\xff" * 4, bytes(4), b"9"])
        Path(name).write_bytes(copy[:random.integers(len(copy))] if random.random() < 0.2 else copy)
        try:
            read(name)
        except ValueError as error:
            assert name in str(error) and "\n" not in str(error)


@pytest.mark.parametrize("name", [name for name in NAMES
                                  if not name.endswith(("-meta", ".bz2"))])
def test_a_cut_recording_gives_what_it_holds_and_says_so(name):
    whole = recorded(name)
    Path(name).write_bytes(whole[:len(whole) * 7 // 10 | 1])
    samples, warnings = read(name)
    assert 0.6 < len(samples) / len(SAMPLES) < 0.8 and warnings
    np.testing.assert_allclose(samples, SAMPLES[:len(samples)], atol=1e-4)


def test_a_cut_file_that_holds_a_zip_archive_is_refused():
    Path("x.gz").write_bytes(gzip.compress(recorded("x.sigmf.zip"))[:50000])
    with pytest.raises(ValueError, match="x.gz is packed twice and cut short"):
        read("x.gz")


def test_a_cut_flac_file_gives_what_it_holds_and_says_so():
    whole = recorded("x.flac", rate=48000)
    Path("x.flac").write_bytes(whole[:len(whole) * 7 // 10])
    samples, warnings = read("x.flac")
    assert 0.4 < len(samples) / len(SAMPLES) < 0.8 and warnings
    np.testing.assert_allclose(samples, SAMPLES[:len(samples)], atol=1e-4)


def test_the_blocks_refuse_a_recording_that_was_not_opened_by_with():
    for block, maker in ((recording_sink, create_recording), (recording_source, open_recording)):
        with pytest.raises(TypeError, match=f"with {maker.__name__}"):
            block(maker("x.cf32"))


def test_others_open_our_sigmf_zip():
    recorded("x.sigmf.zip")
    with zipfile.ZipFile("x.sigmf.zip") as archive:
        assert archive.namelist() == ["x/x.sigmf-meta", "x/x.sigmf-data"]
        assert archive.read("x/x.sigmf-data") == SAMPLES.tobytes()


@pytest.mark.parametrize("name", ["x.cf32.gz", "x.ZIP", "x.m4a", "x.npy"])
def test_raw_samples_are_not_written_under_the_name_of_a_container(name):
    with pytest.raises(ValueError, match="cannot be written"):
        recorded(name)
