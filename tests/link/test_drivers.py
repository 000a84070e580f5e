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


def started(make, device, until=lambda block: block.device_rate(), **options):
    """The block, once it has run, and what it set."""
    block, top = make(rm.link.Radio(f"driver={device}", FREQUENCY, **options)), gr.top_block()
    # This source gives nothing, so a sink has no queue to send.
    top.connect(*([block, blocks.null_sink(8)] if make is rm.link.radio_source
                  else [rm.link.burst_transmitter(rm.Code(7, 3)), block]))
    top.start()
    wait_until(lambda: until(block) or block.failure)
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
    *(("sdrplay", {"rate": rate}) for rate in (500e3, 1e6, 2e6, 4e6, 4.9e6, 6e6)),
    ("sdrplay", {"rate": 4e6, "tune_offset": 1e6}), ("plutosdr", {}), ("bladerf", {"rate": 1e6}),
    ("hackrf", {"rate": 8e6, "tune_offset": -3.2e6}), ("lime", {"bandwidth": 1.5e6}),
], ids=str)
def test_the_signal_lies_inside_the_filter(device, options):
    _, chosen = started(rm.link.radio_source, device, **options)
    offset = float(chosen["frequency"]) - FREQUENCY
    assert 2 * abs(offset) + WIDTH <= float(chosen["bandwidth"])
    assert offset == options.get("tune_offset", offset)


@pytest.mark.parametrize("rate, clean", [(None, True), (1e6, True), (20e6, True), (500e3, False)])
def test_a_bladerf_radiates_no_image_or_the_user_is_told(rate, clean):
    block, chosen = started(rm.link.radio_sink, "bladerf", rate=rate)
    nearest_image = float(chosen["rate"]) - WIDTH / 2
    assert (nearest_image >= float(chosen["bandwidth"]) / 2) == clean
    assert any("may radiate images" in warning for warning in block.warnings()) != clean


def test_a_b200_grants_a_rate_that_it_does_not_list():
    assert started(rm.link.radio_source, "uhd,type=b200", rate=2.048e6)[0].device_rate() == 2.048e6


def test_the_time_stamps_of_an_rtl_sdr_are_no_overflows():
    block, _ = started(rm.link.radio_source, "rtlsdr", rate=1e6,
                       until=lambda block: block.counts().samples > 3 * 131072)
    assert block.overflows() == 0


def test_a_switch_is_spelt_as_drivers_want_it():
    block, chosen = started(rm.link.radio_source, "rtlsdr", settings="biastee=True, iq_swap=false")
    assert (chosen["biastee"], chosen["iq_swap"], block.warnings()) == ("true", "false", [])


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
