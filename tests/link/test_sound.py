# SPDX-License-Identifier: GPL-3.0-or-later
"""The link as sound: through channels for voice, and through the real ALSA library."""
import json
import os
import pty
import re
import select
import subprocess
import wave
from pathlib import Path

import numpy as np
import pytest
from gnuradio import analog, blocks, filter, gr
from gnuradio import reedmuller as rm
from gnuradio.filter import firdes, pfb
from gnuradio.reedmuller.link.listening import stereo

from flowgraphs import EXAMPLES, compile_grc, drive_program, run_python, run_stream
from radios import built
from support import command

DATA = np.random.default_rng(2).bytes(1000)


def read_sound(name):
    with wave.open(name) as file:
        assert (file.getnchannels(), file.getframerate()) == (1, 48000)
        return np.frombuffer(file.readframes(10**8), "<i2") / 32767


def write_sound(name, sound, rate):
    """`sound` has a column for each channel, if it has several."""
    with wave.open(name, "wb") as file:
        file.setparams((sound.size // len(sound), 2, rate, 0, "NONE", ""))
        file.writeframes(np.int16(25000 * sound / abs(sound).max()).tobytes())


def through(sound, *stages):
    top, sink = gr.top_block(), blocks.vector_sink_f()
    top.connect(blocks.vector_source_f(np.pad(sound, 9600)), *stages, sink)
    top.run()
    return np.array(sink.data())


def voice_filter(sound):
    """With noise for an Es/N0 of 3 dB."""
    noise = np.random.default_rng(1).normal(0, np.std(sound) * (20 / 2) ** 0.5, len(sound))
    return through(sound + noise, filter.fft_filter_fff(
        1, firdes.band_pass(1, 48000, 300, 2700, 100)))


def reverberation(seconds, db):
    """It falls by 60 dB in so many `seconds`, and has `db` more energy than the direct sound."""
    time = np.arange(round(48000 * seconds)) / 48000
    response = np.random.default_rng(1).normal(size=len(time)) * 10 ** (-3 * time / seconds)
    response *= time > 0.005
    return response * 10 ** (db / 20) / np.linalg.norm(response)


def room(sound):
    """Five early echoes, and a little reverberation."""
    response = reverberation(0.3, -6)
    for delay_ms, size in ((0, 1), (1.4, 0.5), (3.1, -0.4), (5.7, 0.3), (8.2, 0.25), (11, -0.2)):
        response[round(48 * delay_ms)] += size
    return through(sound, filter.fft_filter_fff(1, response))


def narrowband_fm(sound):
    return through(sound, analog.nbfm_tx(48000, 96000), analog.nbfm_rx(48000, 96000))


@pytest.fixture(scope="module")
def sent(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    (folder / "data").write_bytes(DATA)
    line = "tx --in data --carrier 1500 --out air.wav --repair 0"
    assert command(*line.split(), cwd=folder).returncode == 0
    return read_sound(str(folder / "air.wav"))


@pytest.mark.parametrize("channel", [voice_filter, room, narrowband_fm])
def test_a_file_arrives_between_sound_cards_of_other_rates(run, sent, channel):
    clock = pfb.arb_resampler_fff(44100 / 48000 * (1 + 100e-6))
    write_sound("heard.wav", through(channel(sent), clock), 44100)
    status, out, _ = run("rx --in heard.wav --out copy --json")
    assert (status, Path("copy").read_bytes()) == (0, DATA)
    assert json.loads(out.splitlines()[-1])["frequency_offset_hz"] == pytest.approx(1500, abs=2)


@pytest.mark.parametrize("seconds, db, both, sending", [
    (1, 6, "--weak-signal -m 7 -r 2", ""), (1, 3, "--symbol-rate 600", ""), (0.6, 0, "", ""),
    (0.3, -6, "", "--modulation qpsk"), (0, 0, "--symbol-rate 12000", "--modulation qpsk")])
def test_each_setting_of_the_manual_gets_through_its_room(run, seconds, db, both, sending):
    Path("data.bin").write_bytes(DATA[:96])
    run(f"tx --in data.bin --out x.wav --carrier {1500 if seconds else 9000} --repair 0 {both} "
        f"{sending}")
    response = reverberation(seconds, db) if seconds else np.zeros(1)
    response[0] = 1
    heard = through(read_sound("x.wav"), filter.fft_filter_fff(1, response))
    noise = np.random.default_rng(1).normal(0, abs(heard).max() / 80, len(heard))
    write_sound("heard.wav", heard + noise, 48000)
    assert run(f"rx --in heard.wav {both}")[0] == 0


def test_the_default_signal_fits_a_voice_channel(sent):
    power = abs(np.fft.rfft(sent))**2
    hertz = np.fft.rfftfreq(len(sent), 1 / 48000)
    assert power[(hertz > 650) & (hertz < 2350)].sum() > 0.999 * power.sum()


@pytest.mark.parametrize("name, carrier, sending, both", [
    ("x.wav", 810, "", ""), ("x.wav", 19000, "--format cf32", ""),
    ("x.wav", 1000, "--rate 8000", "--symbol-rate 300"),
    ("x.sigmf", 3000, "", "--symbol-rate 2400"),
    ("x.rs16", 12000, "--modulation qpsk", "--rate 44100 --symbol-rate 9600")])
def test_rx_finds_the_carrier(run, name, carrier, sending, both):
    Path("data.bin").write_bytes(DATA[:60])
    assert run(f"tx --in data.bin --out {name} --carrier {carrier} {sending} {both}")[0] == 0
    status, out, _ = run(f"rx --in {name} --out copy --json {both}")
    assert (status, Path("copy").read_bytes(), json.loads(out)["packets"]) == (0, DATA[:60], 3)
    assert json.loads(out)["frequency_offset_hz"] == pytest.approx(carrier, abs=3)


@pytest.mark.parametrize("left, right, silence, flags", [
    (1, 1, 0, ""), (1, 0, 0, ""), (0, 1, 0, ""), (1, -1, 0, ""), ("noise", 1, 0, ""),
    (1, "noise", 12, ""), (1, 1, 0, "--symbol-rate 600"), (0, 1, 0, "--carrier 1500")])
def test_either_channel_of_stereo_is_received(run, left, right, silence, flags, monkeypatch):
    # So that the longest trial of the beginning is shorter than the silence.
    monkeypatch.setattr(stereo, "_LONGEST", 2**18)
    Path("data.bin").write_bytes(DATA[:60])
    run(f"tx --in data.bin --out x.wav --carrier 1500 {flags}")
    sound = np.pad(read_sound("x.wav"), (48000 * silence, 0))
    noise = np.random.default_rng(1).normal(0, 5, len(sound))
    write_sound("stereo.wav", np.transpose([noise if share == "noise" else share * sound
                                            for share in (left, right)]), 48000)
    status, out, _ = run(f"rx --in stereo.wav --out copy {flags}")
    assert (status, Path("copy").read_bytes()) == (0, DATA[:60]) and "carrier +1500 Hz" in out


@pytest.mark.parametrize("flags", ["", "--symbol-rate 1200", "--symbol-rate 2400"])
def test_i_and_q_at_a_sound_cards_rate_stay_i_and_q(run, flags):
    run(f"tx --in data.bin --out x.cf32 --rate 48000 {flags}")
    samples = np.fromfile("x.cf32", np.complex64)
    offset = -3000 * ("2400" in flags)
    samples = samples * np.exp(2j * np.pi * offset / 48000 * np.arange(len(samples)))
    write_sound("iq.wav", np.transpose([samples.real, samples.imag]), 48000)
    status, out, _ = run(f"rx --in iq.wav --json {flags}")
    assert status == 0 and json.loads(out)["frequency_offset_hz"] == pytest.approx(offset, abs=3)


def test_stereo_sound_comes_down_a_pipe(run):
    run("tx --in data.bin --out x.wav --carrier 1500")
    write_sound("stereo.wav", np.outer(np.pad(read_sound("x.wav"), 200_000), [0, 1]), 48000)
    done = command(*"rx --in - --out -".split(), input=Path("stereo.wav").read_bytes(), text=False)
    assert (done.returncode, done.stdout) == (0, Path("data.bin").read_bytes())


def test_the_timeout_holds_while_a_stereo_pipe_is_being_tried(run):
    write_sound("stereo.wav", np.random.default_rng(1).normal(size=(200_000, 2)), 48000)
    with subprocess.Popen("gr_reedmuller rx --in - --timeout 1".split(),
                          stdin=subprocess.PIPE) as rx:
        rx.stdin.write(Path("stereo.wav").read_bytes()[:40_000])
        rx.stdin.flush()
        assert rx.wait(120) == 1


@pytest.mark.parametrize("line, cause", [
    ("tx --in data.bin --out x.wav --carrier 500", "from 810 to 23190 Hz"),
    ("tx --in data.bin --out x.wav --carrier 1500 --rate 3000", "at least 3240 samples/s"),
    ("tx --in data.bin --out x.wav --carrier 1500 --freq 1e8", "are for IQ"),
    ("tx --in data.bin --out x.rf32", "give --carrier"),
    ("tx --in data.bin --out x.wav --audio", "give one of"),
    ("tx --in data.bin --device driver=absent --freq 1e8 --carrier 1500", "is for sound"),
    ("rx --in data.bin --format rs16", "give --rate"),
])
def test_refusals(run, line, cause):
    status, _, err = run(line)
    assert status == 2 and cause in err and os.listdir() == ["data.bin"]


@pytest.fixture
def card(run, monkeypatch):
    """ALSA knows only this device, which plays into played.raw and records from room.raw.

    It takes any format, and GNU Radio chooses 32 bits.
    """
    def device(files):
        return f"{{ type file; format raw; slave.pcm {{ type null }}; {files} }}"

    playback = device(f'file "{Path("played.raw").resolve()}"')
    capture = device(f'file "{os.devnull}"; infile "{Path("room.raw").resolve()}"')
    Path("alsa.conf").write_text(
        f"pcm.default {{ type asym; playback.pcm {playback}; capture.pcm {capture} }}")
    Path("room.raw").touch()
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(Path("alsa.conf").resolve()))
    monkeypatch.setenv("GR_CONF_AUDIO_AUDIO_MODULE", "alsa")


def test_a_speaker_reaches_a_microphone(card):
    assert command("tx", "--in", "data.bin", "--audio").returncode == 0
    played = np.fromfile("played.raw", "<i4")
    assert not played[:20000].any() and not played[-20000:].any()
    os.rename("played.raw", "room.raw")
    done = command("rx", "--audio", "default", "--out", "copy")
    assert done.returncode == 0 and "carrier +1500 Hz" in done.stdout
    assert Path("copy").read_bytes() == Path("data.bin").read_bytes()


def on_a_card(*words, **habits):
    """A command on the card in fake_sound_card.cc."""
    preload = built("fake_sound_card.cc", "sound/card.so", "-ldl")
    variables = {f"CARD_{name.upper()}": str(value) for name, value in habits.items()}
    return command(*words, "--audio", env={**os.environ, **variables, "LD_PRELOAD": str(preload)})


@pytest.mark.parametrize("habits", [{"queue": 50000}, {"queue": 150000},
                                    {"rate": 44100, "admits": 1}], ids=str)
def test_all_of_a_file_is_played_at_the_cards_own_rate(card, run, habits):
    Path("data.bin").write_bytes(DATA[:40])
    done = on_a_card("tx", "--in", "data.bin", "--repair", 0, "--json", **habits)
    rate = habits.get("rate", 48000)
    assert (done.returncode, json.loads(done.stdout)["sample_rate"]) == (0, rate), done.stderr
    played = np.fromfile("played.raw", "<i4") / 2**31
    assert not played[-rate // 4:].any()
    write_sound("played.wav", played, rate)
    assert run("rx --in played.wav --out copy")[0] == 0 and Path("copy").read_bytes() == DATA[:40]


@pytest.mark.parametrize("words", [("tx", "--test-pattern", 100), ("rx", "--timeout", 100)])
@pytest.mark.parametrize("habits, cause", [
    ({"rate": 44100}, r"runs at about 4[34]\d00 samples/s and not 48000"),
    ({"rate": 96000}, r"runs at about 9[4-8]\d00 samples/s and not 48000"),
    ({"rate": 16000, "admits": 1}, "lacks --rate 48000: it runs at 16000"),
    ({"stalls": 0.3}, "no samples for 2 s")], ids=str)
def test_a_card_at_another_rate_or_one_that_stalls_ends_the_command(card, words, habits, cause):
    done = on_a_card(*words, "--patience", 2, **habits)
    assert done.returncode == 2 and re.search(cause, done.stderr), done.stderr


def test_the_radio_sink_takes_a_sound_card(card, run):
    run_python(".", "-c", """
from gnuradio import gr, reedmuller as rm
top = gr.top_block()
top.connect(rm.link.file_transmitter(rm.Code(7, 3), "data.bin"),
            rm.link.radio_sink(rm.link.Radio("default", 2000, sound=True), 1200))
top.run()
""")
    write_sound("played.wav", np.fromfile("played.raw", "<i4") / 2**31, 48000)
    status, out, _ = run("rx --in played.wav")
    assert status == 0 and "carrier +2000 Hz" in out


def test_the_timeout_holds_while_a_microphone_has_stalled(card):
    assert on_a_card("rx", "--timeout", 1, "--patience", 1000, stalls=0.1).returncode == 1


@pytest.mark.parametrize("shares", [(1, 1), (0, 1), (1, -1)], ids=str)
def test_a_microphone_that_has_only_stereo_is_heard_at_full_scale(card, run, shares):
    Path("alsa.conf").write_text(f"""pcm.default {{
        type file; format raw; file "{os.devnull}"; infile "{Path("room.raw").resolve()}"
        slave.pcm {{ type multi; slaves.a {{ pcm {{ type null }}; channels 2 }}
                    bindings.0 {{ slave a; channel 0 }}; bindings.1 {{ slave a; channel 1 }} }}
    }}""")
    run("tx --in data.bin --out x.wav --carrier 1500 --modulation qpsk --repair 0")
    sound = np.pad(read_sound("x.wav"), 48000)
    np.int32(np.outer(sound / abs(sound).max(), shares) * 0.95 * 2**31).tofile("room.raw")
    done = command("rx", "--audio", "--out", "copy", "--timeout", 60)
    assert done.returncode == 0 and Path("copy").read_bytes() == Path("data.bin").read_bytes()


def test_the_example_hears_tx_and_is_heard_by_rx(card, run, tmp_path):
    assert run("tx --in data.bin --out room.wav --carrier 1500 --repair 0")[0] == 0
    np.int32(np.pad(read_sound("room.wav"), 48000) * 2**31).tofile("room.raw")
    [program] = compile_grc(tmp_path, EXAMPLES / "link/sound_link.grc")
    drive_program(program, """
wait_until(lambda: top.receiver.statistics().packets == 12)
wait_until(lambda: top.speaker.nitems_read(0) > 24000)
wait_until(lambda: drawn(top, "blue", 1)[0] > 0.01)
""", setup="""
from gnuradio import blocks
# This microphone has no pace of its own, so it is cut off after what it holds.
top.heard = blocks.head(4, 520_000)
for block in (top.tuner, top.spectrum):
    top.disconnect(top.microphone, block)
    top.connect(top.heard, block)
top.connect(top.microphone, top.heard)
""")
    write_sound("played.wav", np.fromfile("played.raw", "<i4") / 2**31, 48000)
    assert json.loads(run("rx --in played.wav --json")[1])["packets"] > 0


@pytest.mark.parametrize("words", [("tx", "--in", "data.bin"), ("rx",)])
def test_a_sound_device_that_is_not_there_is_named(card, words):
    done = command(*words, "--audio", "absent")
    assert done.returncode == 2
    assert "cannot open the sound device 'absent': No such file" in done.stderr.splitlines()[-1]


def test_a_silent_microphone_ends_at_the_timeout(card):
    assert command("rx", "--audio", "--timeout", "0.3").returncode == 1


def test_no_statistics_come_between_the_lines_on_a_terminal():
    samples = command("tx", "--in", "-", "--out", "-", input=b"hello\n", text=False).stdout
    ours, theirs = pty.openpty()
    subprocess.run("gr_reedmuller rx --in - --out -".split(), input=samples, stdout=theirs,
                   stderr=theirs, check=True, timeout=300)
    shown = os.read(ours, 1000)
    os.close(ours), os.close(theirs)
    assert shown.startswith(b"hello\r\n") and b"\033" not in shown


@pytest.mark.parametrize("flags", ["", "--carrier 1500", "--weak-signal -m 8 -r 2"])
def test_a_typed_line_comes_out_while_the_pipe_stays_open(flags):
    receiving = flags.replace("--carrier 1500", "")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "bufsize": 0}
    with subprocess.Popen(f"gr_reedmuller tx --in - --out - {flags}".split(),
                          stdin=subprocess.PIPE, **pipes) as tx, \
            subprocess.Popen(f"gr_reedmuller rx --in - --out - {receiving}".split(),
                             stdin=tx.stdout, **pipes) as rx:
        try:
            for line in (b"CQ de N0CALL\n", b"73\n"):
                tx.stdin.write(line)
                assert select.select([rx.stdout], [], [], 120)[0]
                assert rx.stdout.read(100) == line
        finally:
            tx.stdin.close()
        assert (tx.wait(120), rx.wait(120)) == (0, 0)


def test_a_faint_image_is_never_taken_for_a_clean_signal_wherever_the_samples_are_cut(run):
    """A microphone's samples come in pieces of any size, and a search ends where a piece does."""
    run("tx --test-pattern 1 --payload 8 --out x.rf32 --carrier 1500 --modulation qpsk")
    sound = np.pad(np.fromfile("x.rf32", np.float32), 12000).astype(np.complex64)
    samples = np.complex64(run_stream(sound, rm.link.rate_converter(48000, 19200, 6000),
                                      dtype=np.complex64).data())
    decoder, carriers = rm.Decoder(rm.Code(7, 3)), set()
    # The burst begins near symbol 300, and the search stays 160 symbols behind the input.
    for cut in range(16 * 450, 16 * 485, 8):
        receiver = rm.link.PacketReceiver(decoder, 16, sample_rate=19200, search=5000)
        packets = receiver.push(samples[:cut]) + receiver.push(samples[cut:]) + receiver.flush()
        carriers.add(round(6000 + packets[0].frequency_offset))
    assert carriers == {1500}
