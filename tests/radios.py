# SPDX-License-Identifier: GPL-3.0-or-later
"""Radios that are not there, and the files in which they leave traces.

The stand-ins in link/soapy_device.cc are whole drivers. The drivers for the HackRF and the RTL-SDR
are the system's own, over link/fake_*.cc.
"""
import ctypes
import os
import re
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

from flowgraphs import run_python
from support import ROOT

FREQUENCY = 433.92e6
TRANSMITTERS = ["plutosdr", "lime", "uhd", "uhd,type=b200", "bladerf"]
RECEIVERS = [*TRANSMITTERS, "sdrplay"]
#: These can hold a burst until a time, and end one.
WITH_CLOCK = ["lime", "uhd", "uhd,type=b200", "bladerf"]
LIST_MODULES = """
import ctypes
from gnuradio import reedmuller
# The library that the module has loaded, which in a conda environment is not the system's.
library = next(line.split()[-1] for line in open("/proc/self/maps") if "libSoapySDR" in line)
count, names = ctypes.c_size_t(), ctypes.CDLL(library).SoapySDR_listModules
names.restype = ctypes.POINTER(ctypes.c_char_p)
print(*(name.decode() for name in names(ctypes.byref(count))[:count.value]))
"""


def built(source, name, *flags):
    """A shared library in the folder that all workers share, made if it is not there yet."""
    library = Path(os.environ["SOAPY_SDR_ROOT"]) / name
    if not library.exists():
        library.parent.mkdir(exist_ok=True)
        own = library.with_name(f"{os.getpid()}.built")
        subprocess.run(["c++", "-std=c++17", "-O2", "-shared", "-fPIC", "-o", own,
                        ROOT / "tests/link" / source, *flags], check=True)
        # Another worker may have been quicker, and have loaded its copy.
        with suppress(FileExistsError):
            os.link(own, library)
        own.unlink()
    return library


def install_stand_ins():
    """They have the real drivers' names, so nothing runs unless they are the only module."""
    module = built("soapy_device.cc", "stand_ins.so", "-lSoapySDR")
    assert run_python(module.parent, "-c", LIST_MODULES).split() == [str(module)]
    # SoapySDR looks for modules only once, which may have been before this one was built.
    ctypes.CDLL(str(module))


@contextmanager
def packaged(driver, fault="", ppm=0):
    """Programs that start inside this see only the system's driver, over a fake of its library."""
    if "CONDA_PREFIX" in os.environ:
        pytest.skip("the packaged drivers are tested with the system's SoapySDR, not with conda's")
    name = {"hackrf": "libHackRFSupport.so", "rtlsdr": "librtlsdrSupport.so"}[driver]
    modules = [path for folder in ("lib*", "lib/*")
               for path in Path("/usr").glob(f"{folder}/SoapySDR/modules0.8/{name}")]
    assert modules, f"install SoapySDR's module for {driver}; tools/packages.txt names it"
    needed = re.search(rf"lib{driver}\.so[.\d]*", _output("objdump", "-p", modules[0]))[0]
    fake = built(f"fake_{driver}.cc", f"lib{driver}/{needed}", "-pthread")
    with mock.patch.dict(os.environ, SOAPY_SDR_PLUGIN_PATH=str(modules[0]), RADIO_FAULT=fault,
                         LD_LIBRARY_PATH=str(fake.parent), RADIO_PPM=str(ppm)):
        loaded = _output("ldd", modules[0])
        assert str(fake) in loaded and "libusb" not in loaded
        yield


def _output(*words):
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


def radio(device):
    """The flags for a radio."""
    return ["--device", f"driver={device}", "--freq", "433.92e6"]


def manual_command(name, page="link.md"):
    """The words of a page's first `tx` or `rx` with a radio."""
    line = re.search(rf"^gr_reedmuller ({name} --device .*)$", (ROOT / "docs" / page).read_text(),
                     re.M)[1]
    return line.replace("--gui", "").split()


def settings():
    """What was set on the device since this was last called."""
    lines = Path("settings").read_text().splitlines()
    os.remove("settings")
    return dict(line.split() for line in lines)


def on_the_air():
    """The sample rate, and the samples that have left the antenna."""
    data = Path("air").read_bytes() if Path("air").exists() else b""
    if len(data) < 16:
        return 1, np.zeros(0, np.complex64)
    parts = np.frombuffer(data, np.int16, (len(data) - 16) // 4 * 2, 16)
    return np.frombuffer(data, float, 1)[0], (parts / np.float32(16384)).view(np.complex64)


def put_on_the_air(samples, rate=1e6, frequency=FREQUENCY):
    parts = (16384 * np.asarray(samples, np.complex64).view(np.float32)).astype(np.int16)
    Path("air").write_bytes(np.array([rate, frequency]).tobytes() + parts.tobytes())
