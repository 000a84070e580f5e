# SPDX-License-Identifier: GPL-3.0-or-later
"""The controls of `rx --gui`: frequency, gain and decoder."""
from collections.abc import Callable
from typing import Any

from ..._core import Decoder, algorithms
from ..._link import burst_receiver, radio_source
from ...simulation.decoder_settings import label_of
from .inputs import Input


class Controls:
    """A row of Qt widgets. A setting that is refused leaves the old one, and its reason is shown.

    Args:
        widgets: The module PyQt5.QtWidgets.
        source: Only a radio has a frequency and a gain to set.
        receiver: Gets each decoder that is chosen.
        decoder: The one that it starts with.
        decoder_named: Makes a decoder from an algorithm's name and flags.
    """

    def __init__(self, widgets: Any, source: Input, receiver: burst_receiver, decoder: Decoder,
                 decoder_named: Callable[[str], Decoder]) -> None:
        self._widgets, self._source, self._receiver = widgets, source, receiver
        self._decoder_named = decoder_named
        self.row = widgets.QHBoxLayout()
        self._message = widgets.QLabel(objectName="message", wordWrap=True)
        # Plain text, since it quotes what was typed.
        self._message.setTextFormat(0)
        if source.is_radio:
            self._add_radio_controls(source.blocks[0])
        self._add_decoder_control(decoder)
        self.row.addWidget(self._message, 1)

    def _add(self, name: str, widget: Any) -> None:
        widget.setObjectName(name.lower())
        self.row.addWidget(self._widgets.QLabel(name))
        self.row.addWidget(widget)

    def _add_radio_controls(self, radio: radio_source) -> None:
        def tune(megahertz: float) -> None:
            radio.set_frequency(round(1e6 * megahertz))
            self._source.frequency = radio.frequency()

        # A step is a tenth of the symbol rate, which moves the signal visibly.
        step = (self._source.link_rate or 0) / self._source.sps / 10
        frequency = self._widgets.QDoubleSpinBox(decimals=6, maximum=1e5, suffix=" MHz",
                                                 singleStep=max(step, 1) / 1e6)
        self._add_number("Frequency", frequency, tune, lambda: radio.frequency() / 1e6)

        # The lowest value stands for a gain that has not been set, and a step from it goes to 0.
        gain = self._widgets.QDoubleSpinBox(decimals=1, minimum=-200, maximum=200, suffix=" dB",
                                            specialValueText="driver's")

        def shown_gain() -> float:
            return float(gain.minimum()) if (db := radio.gain()) is None else db

        def set_gain(db: float) -> None:
            stepped = radio.gain() is None and db == gain.minimum() + gain.singleStep()
            radio.set_gain(0 if stepped else db)

        self._add_number("Gain", gain, set_gain, shown_gain)

    def _add_number(self, name: str, box: Any, change: Callable[[float], None],
                    present: Callable[[], float]) -> None:
        def show_present() -> None:
            box.blockSignals(True)
            box.setValue(present())
            box.blockSignals(False)

        def changed(value: float) -> None:
            self._try(lambda: change(value))
            show_present()

        # Otherwise each digit would retune the radio as it is typed.
        box.setKeyboardTracking(False)
        show_present()
        box.valueChanged.connect(changed)
        self._add(name, box)

    def _add_decoder_control(self, decoder: Decoder) -> None:
        box = self._widgets.QComboBox(editable=True, minimumContentsLength=26)
        box.setToolTip("Choose one, or type its name and flags: iupa --fixed-point 3:2")
        box.setCompleter(None)
        box.addItems(algorithms())
        box.setCurrentText(decoder.algorithm)
        self._message.setText(f"Decoding with {label_of(decoder)}")
        in_use = decoder.algorithm

        def choose(text: str) -> str:
            nonlocal in_use
            chosen = self._decoder_named(text)
            self._receiver.set_decoder(chosen)
            in_use = text
            return f"Decoding with {label_of(chosen)}"

        def chosen(index: int) -> None:
            text = box.itemText(index)
            # Qt reports one press of Enter twice, which must not wipe a refusal away.
            if text != in_use:
                self._try(lambda: choose(text))
            if text != in_use and text not in algorithms():
                box.removeItem(index)
            box.setCurrentIndex(box.findText(in_use))

        box.activated.connect(chosen)
        self._add("Decoder", box)

    def _try(self, change: Callable[[], str | None]) -> None:
        """An exception that left a slot would make Qt abort the program."""
        try:
            self._message.setText(change() or "")
        except (ValueError, OSError) as error:
            self._message.setText(f"Refused: {error}")
