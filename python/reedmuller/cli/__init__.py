# SPDX-License-Identifier: GPL-3.0-or-later
"""The gr_reedmuller command.

Each subcommand is a module with a docstring, EXAMPLES, add_arguments(parser) and run(args).
Only the one that runs is imported, so most of them work without GNU Radio.
Raising ValueError, OSError or MissingDependency gives one line on standard error and exit status 2.
"""
import argparse
import ast
import importlib
import os
import re
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from .. import __version__
from ..common.optional import MissingDependency
from .common.options import LAST_GROUPS
from .signals import Stopped, stopping_on_signals

#: Each subcommand, and the folder that its module is in.
COMMANDS = {
    "encode": "files", "decode": "files",
    "simulate": "studies", "plot": "studies", "reproduce": "studies",
    "tx": "link", "rx": "link", "compare": "about",
    "hardware": "chips", "allocate": "chips", "vectors": "chips", "rtl": "chips",
    "info": "about", "bench": "about",
}

BAD_INPUT = 2
#: As a shell reports death by SIGPIPE, a signal that Windows lacks.
CLOSED_PIPE = 141
_NEEDS_GNURADIO = "this needs GNU Radio and the full installation: {}"


class Parser(argparse.ArgumentParser):
    """An argument parser that refuses in one line."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter,
                         allow_abbrev=False, **settings)
        # Otherwise a value such as -1,0,2.5 is taken for a flag.
        self._negative_number_matcher = re.compile(r"^-\.?\d")

    def format_help(self) -> str:
        """The help, with the everyday flags first."""
        self._action_groups.sort(key=lambda group: group.title in LAST_GROUPS)
        return super().format_help()

    def error(self, message: str) -> NoReturn:
        """Print `message` on one line, and exit."""
        self.exit(BAD_INPUT, f"{self.prog}: {' '.join(message.splitlines())}\n")


def _short_usage(parser: argparse.ArgumentParser) -> str:
    """What must be given. The usual list of every flag would bury that."""
    formatter = argparse.HelpFormatter(parser.prog)
    needed = [action for action in parser._actions if action.required or not action.option_strings]
    formatter.add_usage(None, needed, [], prefix="")
    return formatter.format_help().strip().replace("%", "%%") + " [FLAG ...]"


def _overview() -> Parser:
    """The parser for a command line that names no subcommand."""
    parser = Parser(prog="gr_reedmuller", description="Reed-Muller codes for GNU Radio.",
                    epilog="Each command's --help has examples.")
    parser.add_argument("--version", action="version", version=f"gr-reedmuller {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, folder in COMMANDS.items():
        source = Path(__file__).parent.joinpath(folder, f"{name}.py").read_bytes()
        description = ast.get_docstring(ast.parse(source)) or ""
        subparsers.add_parser(name, help=description.splitlines()[0].replace("%", "%%"))
    return parser


def make_parser(name: str) -> Parser:
    """The parser of the subcommand `name`."""
    parser = Parser(prog=f"gr_reedmuller {name}")
    try:
        command = importlib.import_module(f".{COMMANDS[name]}.{name}", __name__)
    except ImportError as error:
        parser.error(_NEEDS_GNURADIO.format(error))
    parser.description, parser.epilog = command.__doc__, f"examples:{command.EXAMPLES}"
    command.add_arguments(parser)
    parser.usage = _short_usage(parser)
    parser.set_defaults(run=command.run)
    return parser


def replace_closed_streams() -> None:
    """Python leaves None for a standard stream that is closed, as a service's may be."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))


def _run(parser: Parser, arguments: Sequence[str]) -> int:
    args = parser.parse_args(arguments)
    try:
        try:
            return int(args.run(args) or 0)
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        # Keeps the interpreter's last flush from reporting the closed pipe again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return CLOSED_PIPE
    except OSError as error:
        parser.error(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except ImportError as error:
        parser.error(_NEEDS_GNURADIO.format(error))
    except (ValueError, MissingDependency) as error:
        parser.error(str(error))


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv`, or that of the process, and return the exit status."""
    replace_closed_streams()
    # GNU Radio logs to standard output, where our results go. It reads this setting on import.
    os.environ.setdefault("GR_CONF_LOG_LOG_FILE", "stderr")
    name, *arguments = (sys.argv[1:] if argv is None else argv) or ["--help"]
    try:
        with stopping_on_signals():
            if name not in COMMANDS:
                _overview().parse_args([name])
            return _run(make_parser(name), arguments)
    except Stopped as stopped:
        return stopped.status
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
