# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that name a chip, which `hardware`, `vectors` and `rtl` share."""
import argparse
from dataclasses import replace

from ..._core import Code, Decoder, FixedPoint
from ...hardware.chip import Chip, chip_of
from ...hardware.configurations import ITERATIONS, WORD_FORMAT, chip_members
from ...hardware.timing import ALGORITHMS, CHIP_ALGORITHMS, check_algorithm, chip_algorithm
from ..common.architecture import add_architecture_arguments
from ..common.decoders import DecoderSettings, add_word_arguments, single_settings_from
from ..common.options import add_code_arguments, code_from
from ..common.values import integer, list_of


def add_chip_arguments(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    """Give `parser` the flags of chip_from(), and return their group."""
    group = parser.add_argument_group("chip")
    group.add_argument("--algorithm", type=list_of(str), metavar="NAME",
                       help=f"{', '.join(CHIP_ALGORITHMS)} (default: auto, which is the ensemble; "
                            "the paper's with --iterations, --fixed-point or an architecture)")
    group.add_argument("--members", type=list_of(integer), metavar="N",
                       help="ensemble: permuted copies of a frame, which take a cycle each "
                            "(default n/8, or 1 for r = 1)")
    group.add_argument("--iterations", type=list_of(integer), metavar="N",
                       help=f"ipa, iupa and cpa (default {ITERATIONS}, as in the paper's chips)")
    add_word_arguments(group, "3:2")
    add_code_arguments(parser, only_plain="the hardware")
    add_architecture_arguments(parser, pus_help="ipa and cpa: processing units")
    return group


def _algorithm(settings: DecoderSettings, code: Code) -> str:
    named = settings.algorithm or settings.architecture.taker()
    if named is None and "members" not in settings.options:
        fixed = FixedPoint(*settings.fixed_point) if settings.fixed_point else None
        chosen = Decoder(code, fixed_point=fixed, **settings.options).algorithm
        named = chosen if chosen in ALGORITHMS else None
    algorithm = chip_algorithm(named or "auto")
    check_algorithm(algorithm)
    return algorithm


def datapath_from(args: argparse.Namespace, positive_bit: int = 1) -> Decoder:
    """The decoder that computes the words of the chip that `args` name, whatever its size."""
    code, settings = code_from(args), single_settings_from(args)
    if args.fixed_point == (None,):
        raise ValueError("a chip works in fixed point; give --fixed-point I:F, or leave it out")
    algorithm, architecture = _algorithm(settings, code), settings.architecture
    effort = {"iterations": ITERATIONS}
    if algorithm == "ensemble":
        architecture = replace(architecture, chip_maps=True)
        effort = {"members": chip_members(code)}
    elif algorithm == "ipa":
        # IPA's words do not depend on its number of units.
        architecture = replace(architecture, pus=None)
    return replace(settings, algorithm=algorithm, options={**effort, **settings.options},
                   fixed_point=settings.fixed_point or WORD_FORMAT, architecture=architecture,
                   plain={"early_stop": False, "repair": False}).decoder(code, positive_bit)


def chip_from(args: argparse.Namespace, positive_bit: int = 1) -> Chip:
    """The chip that `args` name."""
    decoder = datapath_from(args, positive_bit)
    if not (decoder.architecture or args.pus is not None or args.preset):
        raise ValueError("iupa needs --groups and --cycles, or --allocation"
                         if decoder.algorithm == "iupa" else f"{decoder.algorithm} needs --pus")
    return chip_of(decoder, args.pus)
