# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that name a code, and others that mean the same in every subcommand."""
import argparse

from ..._core import Code, message_orders, standard_code, standard_codes
from ...hardware.configurations import Datapath, preset_datapath
from ...layered import code_for
from .values import integer

RADIO_GROUP = "more settings of a radio"
TIMING_GROUP = "timing the decoder"
CHIP_GROUP = "fixed point and chips"
#: Few users need these groups of flags, so every --help ends with them.
LAST_GROUPS = (RADIO_GROUP, TIMING_GROUP, CHIP_GROUP, "architecture")


def add_code_arguments(parser: argparse.ArgumentParser, m: int = 6, r: int = 3,
                       only_plain: str | None = None) -> None:
    """Give `parser` the flags of code_from(), with `m` and `r` as defaults.

    `only_plain` names a part that takes no layered code. Their flags are then hidden and refused.
    """
    group = parser.add_argument_group("code")
    group.add_argument("-m", type=integer, help=f"length 2^M (default {m})")
    group.add_argument("-r", type=integer, help=f"the highest degree (default {r})")
    group.add_argument("--systematic", action="store_true",
                       help="carry the message bits in the codeword")
    group.add_argument("--order", type=str.lower, choices=message_orders(),
                       help="of the message bits, to match another tool (default paper)")

    def shown(words: str) -> str:
        return argparse.SUPPRESS if only_plain else words

    group.add_argument("-n", type=integer,
                       help=shown("instead, with -k, a code of any size: the bits sent, 8 to 256; "
                                  "with --code, the length to repeat or cut its word to"))
    group.add_argument("-k", type=integer,
                       help=shown("the message bits (with --code, by default the most)"))
    group.add_argument("--code", dest="standard", type=str.lower, metavar="NAME",
                       help=shown(f"instead, a standard's code: {', '.join(standard_codes())}"))
    parser.set_defaults(only_plain=only_plain, usual_code=(m, r))


def add_json_argument(parser: argparse.ArgumentParser) -> None:
    """Give `parser` --json."""
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def preset_from(args: argparse.Namespace) -> Datapath | None:
    """The chip that --preset names, if `args` have that flag."""
    names = vars(args).get("preset") or []
    if len(names) > 1:
        raise ValueError("give --preset once")
    return preset_datapath(names[0]) if names else None


def names_a_code(args: argparse.Namespace) -> bool:
    """Whether `args` hold any flag that chooses a code."""
    flags = (args.m, args.r, args.order, args.standard, args.k, args.n, preset_from(args))
    return args.systematic or any(value is not None for value in flags)


def code_from(args: argparse.Namespace) -> Code:
    """The code that `args` name."""
    if (args.standard, args.n, args.k) != (None, None, None):
        code = _whole_code(args)
        if args.only_plain and code.layer is not None:
            raise ValueError(f"{args.only_plain} takes only a plain RM(m, r), from -m and -r, "
                             f"not {code.name}")
        return code
    preset = preset_from(args)
    m, r = (preset.m, preset.r) if preset else args.usual_code
    return Code(m if args.m is None else args.m, r if args.r is None else args.r, args.systematic,
                args.order or "paper")


def _whole_code(args: argparse.Namespace) -> Code:
    """A standard's code, or one of any size."""
    names_a_plain_code = (args.m, args.r) != (None, None) or args.order not in (None, "paper")
    if args.standard is not None:
        code = standard_code(args.standard, args.k, args.n)
        if names_a_plain_code or args.systematic:
            raise ValueError("--code names the whole code; leave out -m, -r, --systematic and "
                             "--order")
        return code
    if args.n is None or args.k is None:
        raise ValueError("a code of any size needs both -n and -k, and n = 2k is a good start; "
                         "for a standard's code, give --code too")
    if names_a_plain_code:
        raise ValueError("-n and -k name the whole code; leave out -m, -r and --order")
    return code_for(args.n, args.k)
