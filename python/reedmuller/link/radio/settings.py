# SPDX-License-Identifier: GPL-3.0-or-later
"""Which radio to use, and how."""
from dataclasses import dataclass

from ..._link import check_radio, driver_name
from .packages import driver_advice


class RadioError(ValueError):
    """A radio failed to open, to start or to keep going."""


@dataclass(frozen=True)
class Radio:
    """A SoapySDR device or a sound card, and its settings.

    Attributes:
        device: Its arguments, such as "driver=hackrf".
        frequency: The signal's frequency in hertz.
        rate: The device's samples a second, or None for a rate that it is specified for.
        gain: In dB, on the driver's scale. With None a transmitter gets its lowest, and a receiver
            keeps its own.
        antenna: The driver's name for it, or None to leave it as it is.
        ppm: How fast its crystal runs, in parts per million.
        tune_offset: How far above the signal to tune, in hertz. With None, a receiver that has
            band to spare moves its DC spike out of the way, and a transmitter stays on centre.
        patience: Seconds without progress after which the device has failed.
        bandwidth: The analogue filter's width in hertz. With None it is set only if it would
            otherwise cut the signal or pass its images.
        channel: Which of the device's receivers or transmitters to use, from 0.
        settings: The driver's own, such as "biastee=true,offset_tune=true".
        stream_args: The driver's stream arguments, such as "buffers=32".
        sound: The device is a sound card, such as "default", and the frequency is the carrier.
    """

    device: str
    frequency: float
    rate: float | None = None
    gain: float | None = None
    antenna: str | None = None
    ppm: float = 0
    tune_offset: float | None = None
    patience: float = 6
    bandwidth: float | None = None
    channel: int = 0
    settings: str = ""
    stream_args: str = ""
    sound: bool = False

    def __post_init__(self) -> None:
        check_radio(self)

    def _driver_advice(self) -> str:
        """For the blocks' message if SoapySDR lacks the driver."""
        return driver_advice(driver_name(self))
