# SPDX-License-Identifier: GPL-3.0-or-later
"""The stand-ins for radios in link/soapy_device.cc, and the files in which they leave traces."""
import ctypes
import os
import subprocess
from contextlib import suppress
from pathlib import Path

import numpy as np

from flowgraphs import run_python

FREQUENCY = 433.92e6
TRANSMITTERS = ["hackrf", "plutosdr", "lime", "uhd", "uhd,type=b200", "bladerf"]
RECEIVERS = [*TRANSMITTERS, "rtlsdr", "sdrplay"]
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


def install_stand_ins():
    """They have the real drivers' names, so nothing runs unless they are the only module."""
    folder = Path(os.environ["SOAPY_SDR_PLUGIN_PATH"])
    module, built = folder / "stand_ins.so", folder / f"{os.getpid()}.built"
    if not module.exists():
        subprocess.run(["c++", "-std=c++17", "-O1", "-shared", "-fPIC", "-o", built,
                        Path(__file__).parent / "link/soapy_device.cc", "-lSoapySDR"], check=True)
        # Another worker may have been quicker, and have loaded its copy.
        with suppress(FileExistsError):
            os.link(built, module)
    assert run_python(folder, "-c", LIST_MODULES).split() == [str(module)]
    # SoapySDR looks for modules only once, which may have been before this one was built.
    ctypes.CDLL(str(module))


def radio(device):
    """The flags for a stand-in."""
    return ["--device", f"driver={device}", "--freq", "433.92e6"]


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


def put_on_the_air(samples, rate=1e6):
    parts = (16384 * np.asarray(samples, np.complex64).view(np.float32)).astype(np.int16)
    Path("air").write_bytes(np.array([rate, FREQUENCY]).tobytes() + parts.tobytes())
