# SPDX-License-Identifier: GPL-3.0-or-later
"""From the flags that describe decoders to their settings, and on to the decoders.

A flag that a study may sweep holds a tuple of values, and each combination is one decoder.
"""
import argparse
import dataclasses
import itertools
import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NoReturn

from ..._core import Code, Decoder, FixedPoint, algorithm_info, algorithms
from ...hardware.configurations import WORD_FORMAT, Datapath, preset_datapath, presets
from .architecture import ArchitectureSettings, add_architecture_arguments
from .options import CHIP_GROUP, TIMING_GROUP, code_from, preset_from
from .values import finite, flag, integer, list_of, projections, word_format


@dataclass(frozen=True)
class DecoderSettings:
    """One decoder, but for its code. None leaves a setting to Decoder."""

    preset: str | None
    algorithm: str | None
    #: The algorithm's own, such as iterations.
    options: Mapping[str, Any]
    #: The integer and fraction bits.
    fixed_point: tuple[int, int] | None
    input_gain: float | None
    architecture: ArchitectureSettings
    #: The arguments of Decoder that are passed on as they are, such as threads.
    plain: Mapping[str, Any]

    def decoder(self, code: Code, positive_bit: int = 1) -> Decoder:
        """The decoder of `code`, for which a positive value means `positive_bit`."""
        if self.preset and (own := preset_datapath(self.preset, code).algorithm) != self.algorithm:
            raise ValueError(f"preset {self.preset} is for {own}, not {self.algorithm}")
        taker = self.architecture.taker(self.algorithm)
        fixed_only = [] if taker == "iupa" else list(self.architecture.given())
        fixed_only += ["input_gain"] * (self.input_gain is not None)
        if fixed_only and self.fixed_point is None:
            raise ValueError(f"{flag(fixed_only[0])} is for fixed point; give --fixed-point too")
        fixed = FixedPoint(*self.fixed_point, self.input_gain) if self.fixed_point else None
        return Decoder(code, self.algorithm, fixed_point=fixed, positive_bit=positive_bit,
                       architecture=self.architecture.architecture(code, self.algorithm),
                       **self.options, **self.plain)


def own_options() -> dict[str, list[str]]:
    """Each option in the table of algorithms, with the algorithms that take it."""
    takers: dict[str, list[str]] = {}
    for name in algorithms():
        for option in algorithm_info(name)["options"]:
            takers.setdefault(option, []).append(name)
    return takers


def _swept_options() -> dict[str, list[str]]:
    choosers = [name for name in algorithms() if algorithm_info(name)["takes_projections"]]
    return {**own_options(), "projections": choosers}


def add_word_arguments(group: argparse._ArgumentGroup, usual_format: str) -> None:
    """Give `group` --preset, and the flags of the word format."""
    group.add_argument("--preset", action="append", metavar="NAME",
                       help="a chip, with its code, Q(3:2) and no early stop; other flags adjust "
                            f"it: {', '.join(presets())}")
    group.add_argument("--fixed-point", type=list_of(word_format, none="float"), metavar="I:F",
                       help=f"integer and fraction bits, such as 3:2 (default: {usual_format})")
    group.add_argument("--input-gain", type=list_of(finite, none="auto"), metavar="G",
                       help="scale before quantising (default: auto, which is for each frame)")


def add_decoder_arguments(parser: argparse.ArgumentParser, several: bool = False) -> None:
    """Give `parser` the flags of decoder_from(), or for `several` those of decoders_from()."""
    group = parser.add_argument_group("decoder", None if not several else (
        "--algorithm, its options, --fixed-point and --input-gain take lists, such as iupa,cpa\n"
        "or float,3:2, and --projections several shares, or is repeated for several sets.\n"
        "Each combination is one decoder."))
    group.add_argument("--algorithm", type=list_of(str), metavar="NAME",
                       help=f"{', '.join(algorithms())} (default: auto, the best for the code; "
                            "the paper's with --iterations, --fixed-point or an architecture)")
    for option, takers in own_options().items():
        description = algorithm_info(takers[0])["options"][option]["description"]
        group.add_argument(flag(option), type=list_of(integer), metavar="N",
                           help=f"{', '.join(takers)}: {description}".replace("%", "%%"))
    group.add_argument("--projections", type=projections, action="extend", metavar="WHICH",
                       help=f"{', '.join(_swept_options()['projections'])}: vote with only these, "
                            "such as 1,5,9,22, or with a share of them, such as 0.25 (default all)")
    if several:
        group.add_argument("--compare", action="append", default=[], metavar="'NAME FLAGS'",
                           help="add a decoder with flags of its own; may be repeated")
    group.add_argument("--threads", type=integer, default=1, metavar="N", help="default: 1")

    group = parser.add_argument_group(TIMING_GROUP)
    group.add_argument("--no-early-stop", dest="early_stop", action="store_const", const=False,
                       help="run every iteration or member")
    group.add_argument("--no-shortcut", dest="shortcut", action="store_const", const=False,
                       help="decode even the projections whose results are certain")
    group.add_argument("--backend", metavar="NAME",
                       help="one that `gr_reedmuller info` lists (default: the fastest)")

    group = parser.add_argument_group(CHIP_GROUP)
    add_word_arguments(group, "float")
    group.add_argument("--repair", dest="repair_message", action=argparse.BooleanOptionalAction,
                       help="mend the message of a frame that ends on no codeword, which a chip "
                            "does not (default: unless there is a preset or an architecture)")
    add_architecture_arguments(parser)


def _given(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _preset_flags(chip: Datapath) -> dict[str, Any]:
    swept = {"algorithm": chip.algorithm, "fixed_point": WORD_FORMAT,
             "iterations": chip.iterations, "members": chip.members}
    return {**dataclasses.asdict(chip), "early_stop": False, "repair_message": False,
            "chip_maps": chip.members and True,
            **{name: value and (value,) for name, value in swept.items()}}


def _combinations(flags: Mapping[str, Any], algorithm: str | None) -> list[dict[str, Any]]:
    """The values of the swept flags, for each decoder that runs `algorithm`.

    A flag is left to those decoders that take it. If none does, they get it and say so.
    """
    names, formats = flags.get("algorithm") or (), flags.get("fixed_point") or (None,)
    options = {option: flags[option] for option, takers in _swept_options().items()
               if flags.get(option) and (algorithm in takers or not set(names) & set(takers))}
    gains = flags.get("input_gain") or (None,)
    return [{"fixed_point": word, "input_gain": gain, "options": dict(zip(options, values))}
            for word in formats for gain in (gains if word or not any(formats) else (None,))
            for values in itertools.product(*options.values())]


def settings_from(args: argparse.Namespace) -> list[DecoderSettings]:
    """The settings of each decoder that `args` name. Flags that are given overrule a preset's."""
    preset = preset_from(args)
    flags = {**(_preset_flags(preset) if preset else {}), **_given(vars(args))}
    plain = {name: flags.get(name) for name in ("early_stop", "shortcut", "backend", "threads")}
    plain["repair"] = flags.get("repair_message")
    return [DecoderSettings(preset.name if preset else None, algorithm, plain=_given(plain),
                            architecture=ArchitectureSettings.of(flags), **swept)
            for algorithm in flags.get("algorithm") or (None,)
            for swept in _combinations(flags, algorithm)]


def single_settings_from(args: argparse.Namespace) -> DecoderSettings:
    """The settings of the one decoder that `args` name."""
    for name in ("algorithm", "fixed_point", "input_gain", *_swept_options()):
        if len(vars(args).get(name) or ()) > 1:
            raise ValueError(f"{flag(name)} takes one value here, not a list")
    return settings_from(args)[0]


def decoder_from(args: argparse.Namespace, code: Code | None = None,
                 positive_bit: int = 1) -> Decoder:
    """The decoder that `args` name. `code`, such as a file's own, takes the place of the flags'."""
    return single_settings_from(args).decoder(code or code_from(args), positive_bit)


def decoders_from(args: argparse.Namespace, code: Code | None = None) -> list[Decoder]:
    """A decoder for each combination that `args` name, then one for each --compare."""
    code, every = code or code_from(args), settings_from(args)
    # A sweep of word formats is of one algorithm, in floating point too.
    if fixed := next((one for one in every if one.fixed_point and not one.algorithm), None):
        algorithm = fixed.decoder(code).algorithm
        every = [one if one.fixed_point else dataclasses.replace(one, algorithm=algorithm)
                 for one in every]
    decoders = [one.decoder(code) for one in every]
    for text in args.compare:
        try:
            decoders.append(decoder_named(args, text, code))
        except ValueError as error:
            raise ValueError(f"--compare '{text}': {error}") from None
    return decoders


class _RaisingParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(message)


def decoder_named(args: argparse.Namespace, text: str, code: Code | None = None) -> Decoder:
    """The decoder of `text`, an algorithm's name and flags, on the code and back end of `args`."""
    parser = _RaisingParser(add_help=False, allow_abbrev=False)
    add_decoder_arguments(parser)
    parser.set_defaults(backend=args.backend, shortcut=args.shortcut)
    words = shlex.split(text)
    if not words or not words[0].startswith("-"):
        words.insert(0, "--algorithm")
    return decoder_from(parser.parse_args(words), code or code_from(args))
