# SPDX-License-Identifier: GPL-3.0-or-later
"""Flags of the subcommands that run simulations."""
import argparse
import logging
from decimal import Decimal

from ...simulation.study import MAX_LEVELS
from ..common.values import finite


def levels(text: str) -> list[float]:
    """The values and ranges in `text`, between commas. A range is START:STEP:STOP or START:STOP."""
    if not text.strip():
        raise argparse.ArgumentTypeError("no values given; write 3, or -1,0,2.5, or 3:0.25:5")
    return [value for item in text.split(",") for value in _range(item)]


def _range(text: str) -> list[float]:
    # In decimal, 0:0.1:0.3 reaches its end.
    parts = [Decimal(repr(finite(part))) for part in text.split(":")]
    if len(parts) > 3:
        raise argparse.ArgumentTypeError(f"'{text}' is not START:STEP:STOP")
    start, stop = parts[0], parts[-1]
    step = parts[1] if len(parts) == 3 else Decimal(1)
    if stop < start or step <= 0:
        raise argparse.ArgumentTypeError(
            f"the range {text} is empty or backward; write START:STEP:STOP with START up to STOP "
            "and STEP above 0")
    steps = int((stop - start) / step)
    if steps >= MAX_LEVELS:
        raise argparse.ArgumentTypeError(f"the range {text} has over {MAX_LEVELS} values")
    return [float(start + index * step) for index in range(steps + 1)]


def add_scheduler_argument(group: argparse._ActionsContainer) -> None:
    """Give `group` --scheduler."""
    group.add_argument("--scheduler", type=_scheduler, metavar="ADDRESS",
                       help="run on this Dask scheduler's workers, such as tcp://head:8786")


def _scheduler(address: str) -> str:
    # Dask logs tracebacks for the failures that we report in one line.
    logging.disable(logging.CRITICAL)
    return address
