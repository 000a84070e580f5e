# SPDX-License-Identifier: GPL-3.0-or-later
"""Flags of the subcommands that run simulations."""
import argparse
import logging
import shlex
from decimal import Decimal
from typing import NoReturn

from ... import Decoder
from ...simulation.runner import open_workers
from ...simulation.study import MAX_LEVELS
from ...simulation.workers import Workers
from ..common.options import CODE_FLAGS, add_decoder_arguments, decoder_from, own_options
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
    group.add_argument("--scheduler", metavar="ADDRESS",
                       help="run on this Dask scheduler's workers, such as tcp://head:8786")


def workers_from(args: argparse.Namespace) -> Workers:
    """The threads or the cluster that `args` name."""
    # Dask logs tracebacks for the failures that we report in one line.
    logging.disable(logging.CRITICAL)
    return open_workers(args.threads, args.scheduler)


class _ComparisonParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(message)


def decoders_from(args: argparse.Namespace) -> list[Decoder]:
    """From `args`, one decoder for each name in --algorithm, then one for each --compare."""
    names = [name.strip() for name in args.algorithm.split(",")]
    own_flags: dict[str, dict[str, str | None]] = {name: {"algorithm": name} for name in names}
    for option, takers in own_options().items():
        # It is left to those that take it. If none does, the first one says so.
        if any(name in takers for name in names):
            for name in set(names) - set(takers):
                own_flags[name][option] = None
    decoders = [decoder_from(argparse.Namespace(**{**vars(args), **own_flags[name]}))
                for name in names]
    return decoders + [_compared(args, text) for text in args.compare]


def decoder_named(args: argparse.Namespace, text: str) -> Decoder:
    """The decoder of `text`, which is an algorithm's name and flags, for the code of `args`."""
    parser = _ComparisonParser(add_help=False, allow_abbrev=False)
    add_decoder_arguments(parser)
    inherited = (*CODE_FLAGS, "backend", "shortcut")
    parser.set_defaults(**{name: getattr(args, name) for name in inherited})
    words = shlex.split(text)
    if not words or not words[0].startswith("-"):
        words.insert(0, "--algorithm")
    return decoder_from(parser.parse_args(words))


def _compared(args: argparse.Namespace, text: str) -> Decoder:
    try:
        return decoder_named(args, text)
    except ValueError as error:
        raise ValueError(f"--compare '{text}': {error}") from None
