# SPDX-License-Identifier: GPL-3.0-or-later
"""Flags that mean the same in every subcommand."""
import argparse

from ..._core import (Code, Decoder, FixedPoint, algorithm_info, algorithms, message_orders,
                     standard_code, standard_codes)
from ...layered import code_for, standard_name
from .architecture import add_architecture_arguments, architecture_from
from .preset import Explicit, add_preset_argument, check_preset
from .values import finite, integer, word_format


#: Where the flags of add_code_arguments() go.
CODE_FLAGS = ("m", "r", "systematic", "order", "standard", "k", "n", "stored_code")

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
    group.add_argument("-m", action=Explicit, type=integer, default=m,
                       help="length 2^M (default %(default)s)")
    group.add_argument("-r", action=Explicit, type=integer, default=r,
                       help="the highest degree (default %(default)s)")
    group.add_argument("--systematic", action="store_true",
                       help="carry the message bits in the codeword")
    group.add_argument("--order", type=str.lower, choices=message_orders(), default="paper",
                       help="of the message bits, to match another tool (default %(default)s)")

    def shown(words: str) -> str:
        return argparse.SUPPRESS if only_plain else words

    group.add_argument("-n", type=integer,
                       help=shown("instead, with -k, a code of any size: the bits sent, 8 to 256; "
                                  "with --code, the length to repeat or cut its word to"))
    group.add_argument("-k", type=integer,
                       help=shown("the message bits (with --code, by default the most)"))
    group.add_argument("--code", dest="standard", type=str.lower, metavar="NAME",
                       help=shown(f"instead, a standard's code: {', '.join(standard_codes())}"))
    parser.set_defaults(only_plain=only_plain, stored_code=None)


def code_flags(code: Code) -> str:
    """The flags that name `code`."""
    if code.layer is None:
        return (f"-m {code.m} -r {code.r}" + " --systematic" * code.systematic
                + f" --order {code.order}" * (code.order != "paper"))
    if code.by_size:
        return f"-n {code.n} -k {code.k}"
    if name := standard_name(code):
        return f"--code {name} -k {code.k} -n {code.n}"
    raise ValueError(f"{code.name} is a user's own code, which no flags name; use it from Python")


def own_options() -> dict[str, list[str]]:
    """Each option in the table of algorithms, with the algorithms that take it."""
    takers: dict[str, list[str]] = {}
    for name in algorithms():
        for option in algorithm_info(name)["options"]:
            takers.setdefault(option, []).append(name)
    return takers


def add_decoder_arguments(parser: argparse.ArgumentParser, algorithm: str = "iupa") -> None:
    """Give `parser` the flags of decoder_from(), with `algorithm` as default."""
    group = parser.add_argument_group("decoder")
    group.add_argument("--algorithm", action=Explicit, default=algorithm, metavar="NAME",
                       help=f"{', '.join(algorithms())}; auto is the best for the code "
                            "(default %(default)s; auto with -n and -k)")
    for option, takers in own_options().items():
        description = algorithm_info(takers[0])["options"][option]["description"]
        group.add_argument(f"--{option.replace('_', '-')}", type=integer, metavar="N",
                           help=f"{', '.join(takers)}: {description}".replace("%", "%%"))
    group.add_argument("--threads", type=integer, default=1, metavar="N", help="default: 1")

    group = parser.add_argument_group(TIMING_GROUP)
    group.add_argument("--no-early-stop", dest="early_stop", action="store_false",
                       help="run every iteration or member")
    group.add_argument("--no-shortcut", dest="shortcut", action="store_false",
                       help="decode even the projections whose results are certain")
    group.add_argument("--backend", default="auto", metavar="NAME",
                       help="one that `gr_reedmuller info` lists (default: the fastest)")

    group = parser.add_argument_group(CHIP_GROUP)
    add_preset_argument(group)
    group.add_argument("--fixed-point", type=word_format, metavar="I:F",
                       help="integer and fraction bits, such as 3:2 (default: floating point)")
    group.add_argument("--input-gain", type=finite, metavar="G",
                       help="scale before quantising (default: automatic for each frame)")
    add_architecture_arguments(parser)


def add_json_argument(parser: argparse.ArgumentParser) -> None:
    """Give `parser` --json."""
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def names_a_code(args: argparse.Namespace) -> bool:
    """Whether `args` hold any flag that chooses a code."""
    return bool({"m", "r"} & getattr(args, "explicit", set()) or args.systematic
                or args.order != "paper" or getattr(args, "preset", None)
                or (args.standard, args.k, args.n) != (None, None, None))


def code_from(args: argparse.Namespace) -> Code:
    """The code that `args` name. A file's own code, in `args.stored_code`, overrules the flags."""
    code: Code = args.stored_code or _flagged_code(args)
    if code.layer is None:
        check_preset(args, code)
    elif part := getattr(args, "only_plain", None) or getattr(args, "preset", None) and "a preset":
        raise ValueError(f"{part} takes only a plain RM(m, r), from -m and -r, not {code.name}")
    return code


def _flagged_code(args: argparse.Namespace) -> Code:
    if (args.standard, args.n, args.k) == (None, None, None):
        return Code(args.m, args.r, args.systematic, args.order)
    names_a_plain_code = {"m", "r"} & getattr(args, "explicit", set()) or args.order != "paper"
    if args.standard is not None:
        code = standard_code(args.standard, args.k, args.n)
        if names_a_plain_code or args.systematic:
            raise ValueError("--code names the whole code; leave out -m, -r, --systematic and "
                             "--order")
        return code
    if args.n is None or args.k is None:
        raise ValueError("a code of any size needs both -n and -k; for a standard's code, give "
                         "--code too")
    if names_a_plain_code:
        raise ValueError("-n and -k name the whole code; leave out -m, -r and --order")
    return code_for(args.n, args.k)


def fixed_point_from(args: argparse.Namespace) -> FixedPoint | None:
    """The word format that `args` name; None is floating point."""
    if args.fixed_point is None:
        if args.input_gain is not None:
            raise ValueError("--input-gain scales fixed-point input; give --fixed-point too")
        return None
    integer_bits, fraction_bits = args.fixed_point
    return FixedPoint(integer_bits, fraction_bits, args.input_gain)


def _algorithm_from(args: argparse.Namespace) -> str:
    """Where no flag implies iupa, the default is the code's own."""
    is_implied = ("algorithm" in getattr(args, "explicit", ()) or args.preset or args.allocation
                  or args.groups or getattr(args, "only_plain", None))
    return "default" if args.algorithm == "iupa" and not is_implied else str(args.algorithm)


def decoder_from(args: argparse.Namespace, positive_bit: int = 1) -> Decoder:
    """The decoder that `args` name, for which a positive value means `positive_bit`."""
    code = code_from(args)
    return Decoder(code, _algorithm_from(args), fixed_point=fixed_point_from(args),
                   architecture=architecture_from(args, code), early_stop=args.early_stop,
                   positive_bit=positive_bit, threads=args.threads, backend=args.backend,
                   shortcut=args.shortcut,
                   **{option: getattr(args, option) for option in own_options()})
