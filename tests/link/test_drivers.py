# SPDX-License-Identifier: GPL-3.0-or-later
"""How each driver's stand-in is set up: its rate, its filter and its own settings."""
import pytest
from gnuradio import blocks, gr
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.common import optional
from gnuradio.reedmuller.link.radio.packages import driver_advice

from live_blocks import wait_until
from radios import FREQUENCY, RECEIVERS, TRANSMITTERS, settings

#: Of the signal, at 250 kBd.
WIDTH = 337.5e3


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, stand_in_radios):
    monkeypatch.chdir(tmp_path)


def started(make, device, frequency=FREQUENCY, **options):
    """The block, once it has run, and what it set."""
    block, top = make(rm.link.Radio(f"driver={device}", frequency, **options)), gr.top_block()
    # This source gives nothing, so a sink has no queue to send.
    top.connect(*([block, blocks.null_sink(8)] if make is rm.link.radio_source
                  else [rm.link.burst_transmitter(rm.Code(7, 3)), block]))
    top.start()
    wait_until(lambda: block.device_rate() or block.failure)
    top.stop()
    top.wait()
    assert block.failure is None
    return block, settings()


@pytest.mark.parametrize("make, device", [*((rm.link.radio_sink, name) for name in TRANSMITTERS),
                                          *((rm.link.radio_source, name) for name in RECEIVERS)])
def test_a_radio_on_a_server_is_set_up_as_it_is_here(make, device):
    _, here = started(make, device)
    assert started(make, f"remote,remote:driver={device}")[1] == here
    assert started(make, f"remote,has={device}")[1] == here


@pytest.mark.parametrize("device, options", [
    *(("sdrplay", {"rate": rate}) for rate in (4e6, 4.9e6)),
    ("sdrplay", {"rate": 4e6, "tune_offset": 1e6}), ("plutosdr", {}), ("bladerf", {"rate": 1e6}),
    ("plutosdr", {"rate": 8e6, "tune_offset": -3.2e6}), ("lime", {"bandwidth": 1.5e6}),
], ids=str)
def test_the_signal_lies_inside_the_filter(device, options):
    _, chosen = started(rm.link.radio_source, device, **options)
    offset = float(chosen["frequency"]) - FREQUENCY
    assert 2 * abs(offset) + WIDTH <= float(chosen["bandwidth"])
    assert offset == options.get("tune_offset", offset)


@pytest.mark.parametrize("device, lowest", [("plutosdr", 0), ("lime", -12), ("bladerf", 0)])
def test_a_transmitter_with_no_gain_gets_its_lowest_and_a_receiver_keeps_its_own(device, lowest):
    block, chosen = started(rm.link.radio_sink, device)
    assert float(chosen["gain"]) == block.gain() == lowest
    assert any(f"its lowest, {lowest} dB" in warning for warning in block.warnings())
    assert "gain" not in started(rm.link.radio_source, device)[1]


def test_a_receiver_at_the_top_of_its_true_range_tunes_below_the_signal():
    _, chosen = started(rm.link.radio_source, "plutosdr", frequency=3.8e9)
    assert float(chosen["frequency"]) == 3.8e9 - 500e3


@pytest.mark.parametrize("rate, clean", [(None, True), (1e6, True), (20e6, True), (500e3, False)])
def test_a_bladerf_radiates_no_image_or_the_user_is_told(rate, clean):
    block, chosen = started(rm.link.radio_sink, "bladerf", rate=rate)
    nearest_image = float(chosen["rate"]) - WIDTH / 2
    assert (nearest_image >= float(chosen.get("bandwidth", 28e6)) / 2) == clean
    assert any("may radiate images" in warning for warning in block.warnings()) != clean


def test_a_b200_grants_a_rate_that_it_does_not_list():
    assert started(rm.link.radio_source, "uhd,type=b200", rate=2.048e6)[0].device_rate() == 2.048e6


@pytest.mark.parametrize("system, driver, advice", [
    ("debian", "lime", "apt install soapysdr-module-lms7"),
    ("debian", "plutosdr", "Debian 12 has no package for it, so build SoapyPlutoSDR"),
    ("conda", "lime", "conda install -c conda-forge soapysdr-module-lms7"),
    ("conda", "plutosdr", "conda-forge soapysdr-module-plutosdr"),
    ("conda", "sdrplay", "conda-forge has no package for it, so build SoapySDRPlay3"),
    ("other", "hackrf", "your system's package of SoapyHackRF"),
    ("debian", "RTL-SDR", "did you mean driver=rtlsdr?"),
    ("debian", "unheard_of", "no package is known"),
])
def test_advice_for_a_missing_driver(system, driver, advice, tmp_path, monkeypatch):
    monkeypatch.setattr(optional, "in_conda", lambda: system == "conda")
    monkeypatch.setattr(optional, "DEBIAN_MARK", tmp_path / ("x" if system == "other" else ""))
    assert advice in driver_advice(driver)
