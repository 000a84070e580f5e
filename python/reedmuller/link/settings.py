# SPDX-License-Identifier: GPL-3.0-or-later
"""What `transmit` and `receive` are to do. Settings that cannot work are refused when made."""
import math
import os
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field

from .._core import Code, Decoder
from .._link import MAX_GAP
from . import sound
from .radio import Radio, require_sps
from .recordings.formats import FORMATS, HIGHEST_RATE, LOWEST_RATE

Name = str | os.PathLike[str]
USUAL_CODE = Code(7, 3)
#: With neither a sample rate nor a symbol rate, the symbol rate is this over sps.
USUAL_RATE = 1e6


def _require_within(low: float, high: float, **values: float | None) -> None:
    for name, value in values.items():
        if value is not None and not low <= value <= high:
            reach = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
            raise ValueError(f"--{name.replace('_', '-')} must be {reach}, not {value:g}")


def is_stream(path: Name) -> bool:
    """Whether `path` is a pipe, a device or a mistake, and not a file that can be replaced."""
    return path == "-" or not os.path.basename(path) or (os.path.exists(path) and
                                                         not os.path.isfile(path))


@dataclass(frozen=True)
class Recording:
    """A file of samples, or a pipe. What is None is taken from a recording that states it.

    Attributes:
        path: Its name, or - for standard input or output.
        format: That of raw samples, such as "cu8", where the name does not give it.
        rate: Samples a second.
        frequency: The signal's, in hertz.
        ppm: How fast the crystal of the radio that made it ran.
        carrier: Makes it sound, at this pitch in hertz.
    """

    path: Name
    _: KW_ONLY
    format: str | None = None
    rate: float | None = None
    frequency: float | None = None
    ppm: float = 0
    carrier: float | None = None

    def __post_init__(self) -> None:
        _require_within(LOWEST_RATE, HIGHEST_RATE, rate=self.rate, freq=self.frequency,
                        carrier=self.carrier)
        if self.format is not None and self.format not in FORMATS:
            raise ValueError(f"--format must be one of {', '.join(FORMATS)}, not {self.format!r}")
        if self.carrier:
            self.require_no_tuning()

    def require_no_tuning(self) -> None:
        """Refuse the settings that sound does not have."""
        if self.frequency or self.ppm:
            raise ValueError("--freq and --ppm are for IQ samples; a real signal has a --carrier")


@dataclass(frozen=True)
class SoundCard:
    """A speaker or a microphone.

    Attributes:
        device: Its name, or "" for the default.
        rate: Samples a second.
        carrier: The pitch in hertz. With None, the usual one is sent and any is received.
        patience: Seconds without progress after which it has failed.
    """

    device: str = ""
    _: KW_ONLY
    rate: float = sound.SAMPLE_RATE
    carrier: float | None = None
    patience: float = Radio.patience

    def __post_init__(self) -> None:
        _require_within(LOWEST_RATE, HIGHEST_RATE, rate=self.rate, carrier=self.carrier)

    def as_radio(self, carrier: float) -> Radio:
        """What the radio blocks take for this card, with the signal at that `carrier`."""
        return Radio(self.device, carrier, self.rate, patience=self.patience, sound=True)


#: Where samples go, or come from.
Air = Recording | Radio | SoundCard


def _as_air(given: Air | Name) -> Air:
    return given if isinstance(given, (Recording, Radio, SoundCard)) else Recording(given)


@dataclass(frozen=True, kw_only=True)
class _Signal:
    sps: int = 4
    symbol_rate: float | None = None
    weak_signal: bool = False

    def __post_init__(self) -> None:
        require_sps(self.sps)
        _require_within(LOWEST_RATE, HIGHEST_RATE, symbol_rate=self.symbol_rate)

    def symbol_rate_at(self, rate: float | None) -> float:
        """The symbol rate of IQ samples at that sample `rate`."""
        return self.symbol_rate or (rate or USUAL_RATE) / self.sps


@dataclass(frozen=True)
class TxSettings(_Signal):
    """The settings of `transmit`. Each keyword is as the flag of `tx` with the same name.

    Attributes:
        content: A file's name, - for standard input, or None with `test_pattern`.
        destination: A `Recording` or its name, a `Radio` or a `SoundCard`.
        test_pattern: Send so many known packets in place of a file.
        repair: The share of repair packets. None is 0.2 for a file and 0 for a pipe.
        gap: Silent symbols after each burst.
        lead_in: Seconds of filler before each spell of packets.
    """

    content: Name | None
    destination: Air | Name
    _: KW_ONLY
    code: Code = USUAL_CODE
    test_pattern: int | None = None
    repair: float | None = None
    repeat: int = 1
    payload: int = 32
    modulation: str = "bpsk"
    amplitude: float = 0.5
    gap: int = 0
    lead_in: float = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_within(1, math.inf, repeat=self.repeat, test_pattern=self.test_pattern)
        _require_within(0, MAX_GAP, gap=self.gap)
        if (self.content is None) == (self.test_pattern is None):
            raise ValueError("give either a file to send or --test-pattern")
        if self.repeat > 1 and (self.content is None or is_stream(self.content)):
            raise ValueError("--repeat needs --in to be a file, which can be read again")
        if self.repair and self.test_pattern:
            raise ValueError("--repair is for files; the test pattern is there to count the losses")
        if isinstance(self.air, Recording) and self.air.ppm:
            raise ValueError("--ppm corrects a radio; give --device too")

    @property
    def air(self) -> Air:
        """The destination."""
        return _as_air(self.destination)


@dataclass(frozen=True)
class RxSettings(_Signal):
    """The settings of `receive`. Each keyword is as the flag of `rx` with the same name.

    Attributes:
        source: A `Radio`, a `SoundCard`, a `Recording` or its name, or a list of recordings.
        output: Where the file goes, or with `test_pattern` the comparison. - is standard output,
            and with None the bytes are only counted.
        decoders: One, or with `test_pattern` several to compare on the same samples.
        any_code: Also decode bursts in other codes than the decoders'.
        search: The largest frequency offset, in hertz. None is wherever a signal fits.
        timeout: Seconds with no packet after which to stop.
    """

    source: Air | Name | Sequence[Recording | Name]
    output: Name | None = None
    _: KW_ONLY
    decoders: Sequence[Decoder] = field(default_factory=lambda: [Decoder(USUAL_CODE)])
    any_code: bool = True
    test_pattern: bool = False
    search: float | None = None
    timeout: float | None = None
    save_soft: Name | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_within(0, math.inf, search=self.search)
        _require_within(1e-6, math.inf, timeout=self.timeout)
        if not self.sources or not self.decoders:
            raise ValueError("give at least one source and one decoder")
        if len(self.decoders) > 1 and not self.test_pattern:
            raise ValueError("decoders are compared on the test pattern; give --test-pattern too")
        if [each.path for each in self.sources if isinstance(each, Recording)].count("-") > 1:
            raise ValueError("standard input can be read only once; give - once")
        if self.save_soft and self.compares:
            raise ValueError("--save-soft takes one capture and one decoder, and with "
                             "--test-pattern no --out")
        if self.save_soft and self.output and (os.path.realpath(self.save_soft) ==
                                               os.path.realpath(self.output)):
            raise ValueError("--save-soft and --out name the same file")

    @property
    def sources(self) -> list[Air]:
        """Each source, in the order in which they are read."""
        if isinstance(self.source, Sequence) and not isinstance(self.source, str):
            return [_as_air(each) for each in self.source]
        return [_as_air(self.source)]

    @property
    def compares(self) -> bool:
        """Whether the result is more than one error rate, or a file of them."""
        return self.test_pattern and (len(self.decoders) * len(self.sources) > 1 or
                                      self.output is not None)
