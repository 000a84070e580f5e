# SPDX-License-Identifier: GPL-3.0-or-later
"""When no packet comes, every figure that rx states is true, and its advice is taken and helps."""
import re
from dataclasses import dataclass

import numpy as np
import pytest
from gnuradio import reedmuller as rm

from radios import FREQUENCY, put_on_the_air, radio
from support import command

CASES = 206


@dataclass
class Case:
    is_sound: bool
    rate: float
    baud: float
    frequency: float
    flags: dict
    samples: np.ndarray


def signal(random, rate, baud):
    """A few packets, brought to `rate` by Fourier interpolation, and not by our resampler."""
    transmitter = rm.link.PacketTransmitter(rm.Code(7, 3), 2, random.choice(["bpsk", "qpsk"]), 1)
    content = random.bytes(random.integers(20, 130)) if random.random() < 0.8 else bytes(128)
    gap = 2 * random.choice([0, 0, 40, 700])
    bursts = np.concatenate([np.pad(transmitter.modulate(*packet), (0, gap))
                             for packet in rm.link.file_packets(content, repair=0)])
    # Lengths that both rates divide, and that are quick to transform.
    step = 0.02 if baud < 1e4 else 0.002
    seconds = step * np.ceil(len(bursts) / (2 * baud) / step)
    spectrum = np.fft.fft(bursts, round(2 * baud * seconds))
    wide = np.zeros(round(rate * seconds), complex)
    half = min(len(spectrum), len(wide)) // 2
    wide[:half], wide[-half:] = spectrum[:half], spectrum[-half:]
    return np.fft.ifft(wide) * len(wide) / len(spectrum)


def failing_case(seed):
    """The symbol rate is not the one expected, or the signal is outside the search."""
    random, is_sound = np.random.default_rng(seed), seed % 2 == 0
    if is_sound:
        rate, expected = random.choice([8000, 16000, 44100, 48000]), 1200
        bauds = [baud for baud in (300, 600, 1000, 1250, 2000, 2400, 4800, 9600)
                 if rate / 100 < baud < rate / 3]
    else:
        rate, expected = random.choice([1e6, 2.048e6, 2.4e6]), 250e3
        bauds = [50e3, 100e3, 125e3, 200e3, 240e3, 400e3, 500e3]
    is_outside = random.random() < 0.25
    baud = expected if is_outside else random.choice(bauds)
    half = 0.675 * baud
    flags = {"--rate": rate} | ({} if is_sound else {"--symbol-rate": expected})
    if is_sound:
        frequency = random.choice([max(1500, half), half, random.uniform(half, rate / 2 - half)])
        if is_outside:
            frequency = random.uniform(2300, rate / 2 - half)
        if is_outside or random.random() < 0.2:
            flags["--carrier"] = 1500
    else:
        frequency = random.choice([-1, 1]) * random.uniform(is_outside * 60e3, rate / 2 - half)
        if is_outside or random.random() < 0.2:
            flags["--search"] = 10e3
    samples = signal(random, rate, baud)
    samples = samples * np.exp(2j * np.pi * frequency / rate * np.arange(len(samples)))
    for _ in range(random.choice([0, 0, 1, 3])):
        late = round(random.uniform(0.2, 6) * rate / baud)
        samples = samples + random.uniform(-0.6, 0.6) * np.roll(samples, late)
    esn0_db = random.choice([3, 10, 15, 25, 200])
    hiss = rm.link.channels.noise(random, len(samples), rate / baud / 10 ** (esn0_db / 10))
    if is_sound and random.random() < 0.3:
        hiss = np.convolve(hiss, np.full(6, 6 ** -0.5), "same")
    samples = samples + hiss
    samples *= random.choice([1.5, 0.9, 0.9, 0.3, 0.03]) / abs(samples).max()
    parts = samples.real if is_sound else samples.view(float)
    return Case(is_sound, rate, baud, frequency, flags, np.int16(32767 * parts.clip(-1, 1)))


def rx(run, case, flags, samples=None):
    name = "air.rs16" if case.is_sound else "air.cs16"
    case.samples[:samples].tofile(name)
    return run(f"rx --in {name} " + " ".join(f"{flag} {value}" for flag, value in flags.items()))


def test_every_figure_is_true_and_every_flag_is_taken(run):
    failed = named = 0
    for seed in range(CASES):
        case = failing_case(seed)
        status, out, _ = rx(run, case, case.flags)
        said = out.splitlines()[-1]
        if not said.startswith("no packets arrived"):
            continue
        failed += 1
        finding, _, advice = said.partition(";")
        bauds = re.findall(r"([\d.]+) Bd", finding)
        places = re.findall(r"([-+\d.]+) Hz", finding)
        assert len(re.findall(r"[\d.]+", finding)) == len(bauds + places), said
        for baud in bauds:
            assert float(baud) == pytest.approx(case.baud, rel=0.01), (seed, said)
        for place in places:
            assert float(place) == pytest.approx(case.frequency, abs=case.baud / 2), (seed, said)
        # A flag with no value is one to check, which the truth then stands in for.
        truth = {"--symbol-rate": case.baud, "--rate": case.rate, "--carrier": case.frequency}
        advised = {flag: value or truth[flag]
                   for flag, value in re.findall(r"(--[a-z-]+) ?([\d.]*)", advice)}
        # Receiving is slow, so the rest of the advice is only tried on a few samples.
        is_followed = bool(bauds) and seed % 3 == 0
        status, out, err = rx(run, case, case.flags | advised, None if is_followed else 100)
        assert status != 2, (seed, said, err)
        assert not is_followed or "no packets arrived" not in out, (seed, said)
        named += bool(bauds)
    assert failed >= 200 and named >= 100


def test_a_radio_is_told_the_signals_own_frequency(run, stand_in_radios):
    samples = np.tile(signal(np.random.default_rng(1), 1e6, 100e3), 8)
    put_on_the_air(0.3 * samples * np.exp(2j * np.pi * 0.12 * np.arange(len(samples))))
    said = command("rx", *radio("uhd"), "--timeout", 2).stdout.splitlines()[-1]
    advice = re.search(r"give --symbol-rate (\S+) --freq (\S+)$", said)
    baud, frequency = map(float, advice.groups())
    assert baud == pytest.approx(100e3, rel=1e-3)
    assert frequency == pytest.approx(FREQUENCY + 120e3, abs=10e3)


@pytest.mark.parametrize("mistake, advice", [
    ("--symbol-rate 1200", "check --symbol-rate"),
    ("--symbol-rate 9600", "check --symbol-rate"),
    ("--carrier 1500", "give no --carrier"),
])
def test_a_signal_wider_than_the_band_that_was_read_names_the_flag_at_fault(run, mistake, advice):
    run("tx --in data.bin --out air.wav")
    status, out, _ = run(f"rx --in air.wav {mistake}")
    assert status == 1 and advice in out
