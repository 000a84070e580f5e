# SPDX-License-Identifier: GPL-3.0-or-later
"""Which package has a SoapySDR driver."""
import difflib

from ...common import optional

#: For each driver: the project that makes it, and what follows soapysdr-module- in the names of
#: Debian 12's package and of conda-forge's. None means that there is no package.
_DRIVERS = {
    "airspy": ("SoapyAirspy", "airspy", "airspy"),
    "airspyhf": ("SoapyAirspyHF", None, "airspyhf"),
    "audio": ("SoapyAudio", "audio", "audio"),
    "bladerf": ("SoapyBladeRF", "bladerf", "bladerf"),
    "hackrf": ("SoapyHackRF", "hackrf", "hackrf"),
    "lime": ("LimeSuite", "lms7", "lms7"),
    "miri": ("SoapyOsmo", "mirisdr", None),
    "netsdr": ("SoapyNetSDR", None, "netsdr"),
    "plutosdr": ("SoapyPlutoSDR", None, "plutosdr"),
    "redpitaya": ("SoapyRedPitaya", "redpitaya", "redpitaya"),
    "remote": ("SoapyRemote", "remote", "remote"),
    "rtlsdr": ("SoapyRTLSDR", "rtlsdr", "rtlsdr"),
    "sdrplay": ("SoapySDRPlay3", None, None),
    "uhd": ("SoapyUHD", "uhd", "uhd"),
}


def driver_advice(name: str) -> str:
    """How to get the driver called `name`, on the system that this runs on."""
    if name not in _DRIVERS:
        near = difflib.get_close_matches(name.lower(), _DRIVERS, 1)
        return (f"did you mean driver={near[0]}?" if near else
                "check the name, or install its SoapySDR module; no package is known to have it")
    project, debian, conda = _DRIVERS[name]
    if optional.in_conda():
        return (f"install it with: conda install -c conda-forge soapysdr-module-{conda}" if conda
                else f"conda-forge has no package for it, so build {project} from source")
    if not optional.DEBIAN_MARK.exists():
        return f"install your system's package of {project}, or build that from source"
    return (optional.install_advice(f"soapysdr-module-{debian}") if debian
            else f"Debian 12 has no package for it, so build {project} from source")
