# SPDX-License-Identifier: GPL-3.0-or-later
"""One channel of a SoapySDR device, through the library's C interface.

gr-soapy cannot tell its caller that a stream failed or overflowed, and waits for ever if one does
not start. SoapySDR's own Python module is a further package, while the library comes with gr-soapy.
"""
import ctypes
import functools
import sys
from ctypes import POINTER, byref, c_bool, c_char_p, c_double, c_int, c_long, c_longlong, c_size_t
from ctypes import c_void_p
from ctypes.util import find_library
from pathlib import Path
from typing import Any, NamedTuple

from ..common.optional import MissingDependency, install_advice
from .channel import Samples

TRANSMIT, RECEIVE = 0, 1
TIMEOUT, OVERFLOW, UNDERFLOW = -1, -4, -7
_HAS_TIME = 1 << 2
_WAIT_MICROSECONDS = 100_000
#: The calls below are those of this ABI, which is in the names of the library's files.
_ABI = "0.8"


class DriverError(ValueError):
    """What the driver threw or returned."""


class Span(NamedTuple):
    """Values that a setting can take, with both ends included."""

    lowest: float
    highest: float


class _Range(ctypes.Structure):
    _fields_ = [("minimum", c_double), ("maximum", c_double), ("step", c_double)]


@functools.cache
def _library() -> ctypes.CDLL:
    name = {"win32": "SoapySDR.dll", "darwin": f"libSoapySDR.{_ABI}.dylib"}.get(
        sys.platform, f"libSoapySDR.so.{_ABI}")
    # An environment such as conda's has its own copy, and its own drivers beside that.
    own = Path(sys.prefix, "Library/bin" if sys.platform == "win32" else "lib", name)
    for path in (own, name, None):
        try:
            library = ctypes.CDLL(str(path or find_library("SoapySDR") or name))
        except OSError:
            continue
        library.SoapySDR_getABIVersion.restype = c_char_p
        library.SoapySDR_errToStr.restype = library.SoapySDRDevice_lastError.restype = c_char_p
        if not library.SoapySDR_getABIVersion().startswith((b"0.6", b"0.7")):
            return library
    raise MissingDependency(f"a radio needs SoapySDR {_ABI} and its driver; "
                            f"{install_advice('soapysdr-module-all')}")


def _call(name: str, result: Any, *arguments: Any) -> Any:
    """Call SoapySDRDevice_<name>. Every argument but a plain int must be of a ctypes type."""
    library = _library()
    function = getattr(library, f"SoapySDRDevice_{name}")
    function.restype = result
    value = function(*arguments)
    if thrown := library.SoapySDRDevice_lastError():
        raise DriverError(" ".join(thrown.decode(errors="replace").split()))
    return value


def error_name(code: int) -> str:
    """SoapySDR's name for a stream's error code."""
    return str(_library().SoapySDR_errToStr(code).decode())


class Device:
    """Channel 0 of the device that `arguments` name, in one `direction`."""

    def __init__(self, arguments: str, direction: int) -> None:
        self._device = c_void_p(_call("makeStrArgs", c_void_p, arguments.encode()))
        self._direction = direction
        self._stream: c_void_p | None = None

    def _ask(self, name: str, result: Any, *arguments: Any) -> Any:
        return _call(name, result, self._device, self._direction, c_size_t(0), *arguments)

    def _spans(self, name: str) -> list[Span]:
        count = c_size_t()
        ranges = self._ask(name, POINTER(_Range), byref(count))
        spans = [Span(each.minimum, each.maximum) for each in ranges[:count.value]]
        _library().SoapySDR_free(ranges)
        return spans

    def has_channel(self) -> bool:
        return bool(_call("getNumChannels", c_size_t, self._device, self._direction))

    def rates(self) -> list[Span]:
        return self._spans("getSampleRateRange")

    def frequencies(self) -> list[Span]:
        return self._spans("getFrequencyRange")

    def gains(self) -> list[Span]:
        gains = self._ask("getGainRange", _Range)
        return [Span(gains.minimum, gains.maximum)]

    def antennas(self) -> list[str]:
        count = c_size_t()
        names = self._ask("listAntennas", POINTER(c_char_p), byref(count))
        listed = [name.decode(errors="replace") for name in names[:count.value]]
        _library().SoapySDRStrings_clear(byref(names), count)
        return listed

    def set_rate(self, rate: float) -> float:
        """Ask for a sample rate, and return the one that was granted."""
        self._ask("setSampleRate", c_int, c_double(rate))
        return float(self._ask("getSampleRate", c_double))

    def set_frequency(self, frequency: float) -> None:
        self._ask("setFrequency", c_int, c_double(frequency), None)

    def set_antenna(self, name: str) -> None:
        self._ask("setAntenna", c_int, name.encode())

    def set_gain(self, gain: float) -> None:
        """Set a gain, which automatic gain control would otherwise override."""
        if self._ask("hasGainMode", c_bool):
            self._ask("setGainMode", c_int, c_bool(False))
        self._ask("setGain", c_int, c_double(gain))

    def start(self) -> int:
        """Start streaming, and return the samples in one of the driver's buffers."""
        self._stream = c_void_p(_call("setupStream", c_void_p, self._device, self._direction,
                                      b"CF32", byref(c_size_t(0)), c_size_t(1), None))
        code = _call("activateStream", c_int, self._device, self._stream, 0, c_longlong(0),
                     c_size_t(0))
        if code < 0:
            raise DriverError(error_name(code))
        return int(_call("getStreamMTU", c_size_t, self._device, self._stream))

    def write(self, samples: Samples) -> int:
        """How many of the samples the driver took, or a negative code."""
        return int(_call("writeStream", c_int, self._device, self._stream,
                         byref(c_void_p(samples.ctypes.data)), c_size_t(len(samples)),
                         byref(c_int(0)), c_longlong(0), c_long(_WAIT_MICROSECONDS)))

    def read(self, into: Samples) -> tuple[int, float | None]:
        """How many samples came, or a negative code; and the first one's time, if it has one."""
        flags, nanoseconds = c_int(0), c_longlong(0)
        count = _call("readStream", c_int, self._device, self._stream,
                      byref(c_void_p(into.ctypes.data)), c_size_t(len(into)), byref(flags),
                      byref(nanoseconds), c_long(_WAIT_MICROSECONDS))
        return count, nanoseconds.value * 1e-9 if flags.value & _HAS_TIME else None

    def close(self) -> None:
        """Stop at once. What the driver still has queued is lost."""
        try:
            if self._stream:
                _call("deactivateStream", c_int, self._device, self._stream, 0, c_longlong(0))
                _call("closeStream", c_int, self._device, self._stream)
        finally:
            _call("unmake", c_int, self._device)
