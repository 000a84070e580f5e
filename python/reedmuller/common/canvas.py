# SPDX-License-Identifier: GPL-3.0-or-later
"""What the plots share."""
import struct
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .atomic import atomic_output
from .optional import require

#: Matplotlib writes its name into these.
SIGNED_FORMATS = (".png", ".svg", ".pdf", ".eps", ".ps", ".pgf")
DOTS_PER_INCH = 110
PNG_SIZE_OFFSET = 16
MARKERS = "os^DPXh*<>p"
#: For markers that are the paper's.
HOLLOW = {"markerfacecolor": "none", "markersize": 8, "markeredgewidth": 0.9}

#: A noise level, the rate there, and the two ends of its interval.
Estimate = tuple[float, float, float, float]


def new_figure(width: float, height: float) -> Any:
    """A figure that needs no display and leaves pyplot's state alone."""
    module = require("matplotlib.figure", "python3-matplotlib", "plotting")
    return module.Figure(figsize=(width, height), layout="constrained")


def format_of(path: str | Path) -> str:
    """The picture format that the name `path` asks for, which Matplotlib must know."""
    formats = new_figure(1, 1).canvas.get_supported_filetypes()
    suffix = Path(path).suffix.lower()[1:]
    if suffix not in formats:
        raise ValueError(f"{path}: a plot's name must end in one of .{', .'.join(formats)}")
    return suffix


@contextmanager
def figure_output(path: str | Path) -> Iterator[Callable[[Any], object]]:
    """A function that saves a figure. The path is checked before the work that draws it."""
    kind = format_of(path)

    def save(figure: Any) -> None:
        try:
            figure.savefig(file, format=kind, dpi=DOTS_PER_INCH)
        except RuntimeError as error:  # As when .pgf finds no LaTeX.
            raise OSError(f"cannot draw {path}: {error}") from error

    with atomic_output(path) as file:
        yield save


def save_figure(figure: Any, path: str | Path) -> None:
    with figure_output(path) as save:
        save(figure)


def is_drawn(path: Path, inches: tuple[float, float] | None = None) -> bool:
    """Whether Matplotlib may have drawn `path`, and with `inches` as our PNG of that size.

    A long legend makes our picture taller.
    """
    if path.is_file() and path.suffix not in SIGNED_FORMATS:
        return True
    content = path.read_bytes() if path.is_file() else b""
    if b"Matplotlib" not in content or not inches:
        return b"Matplotlib" in content
    width, height = (struct.pack(">I", round(DOTS_PER_INCH * side)) for side in inches)
    size = content[PNG_SIZE_OFFSET:PNG_SIZE_OFFSET + 8]
    return size[:4] == width and size[4:] >= height


def literal(text: str) -> str:
    """A user's `text`, as Matplotlib must be given it to show it unchanged.

    It reads what is between dollar signs as mathematics, and leaves a label that begins with an
    underscore out of the legend. Braces around nothing are mathematics that takes no room.
    """
    return "${}$" * text.startswith("_") + text.replace("$", r"\$")


def style_of(index: int) -> dict[str, Any]:
    return {"color": f"C{index % 10}", "marker": MARKERS[index % len(MARKERS)]}


def draw_grid(axes: Any) -> None:
    axes.grid(which="major", alpha=0.4)
    axes.grid(which="minor", alpha=0.12)


def draw_estimates(axes: Any, estimates: Sequence[Estimate], label: str, style: dict[str, Any],
                   **line: Any) -> Any:
    """A curve with error bars. A rate of 0 is an arrow down from its upper bound."""
    seen = sorted(estimate for estimate in estimates if estimate[1] > 0)
    levels, rates, lows, highs = ([estimate[i] for estimate in seen] for i in range(4))
    line = {"markersize": 4, "linewidth": 1.2, **style, **line}
    (drawn,) = axes.plot(levels, rates, label=label, **line)
    axes.vlines(levels, lows, highs, color=style["color"], linewidth=1)
    for level, rate, _, high in estimates:
        if rate == 0:
            axes.errorbar(level, high, yerr=0.3 * high, uplims=True, marker="_",
                          color=style["color"], linewidth=1)
    return drawn
