# SPDX-License-Identifier: GPL-3.0-or-later
"""The generated modules: the templates in templates/, filled in for a chip."""
import math

from .. import _hardware
from .._core import CpaArchitecture
from ..hardware.chip import Chip, metric_bits
from . import tables
from .sources import template

#: DMA engines take streams of a power of two of bytes, and seldom fewer than this.
FEWEST_DMA_BYTES = 4


def filled(file: str, chip: Chip, **values: object) -> str:
    """A template that may name the settings and sizes of `chip` as well as these `values`."""
    timing, fixed = chip.timing(), chip.fixed_point
    return template(file, **chip.settings(), name=chip.name, code=chip.code.name, format=fixed.name,
                    q=fixed.bits, members=chip.members, interval=timing.cycles_per_frame,
                    latency=timing.latency_cycles, **values)


def cpa_iteration(chip: Chip, adders: CpaArchitecture) -> tuple[str, dict[str, str]]:
    """The instances of one iteration, and the module that tells their units the subspaces."""
    schedule, q = _hardware.cpa_schedule(chip.code, chip.pus), chip.fixed_point.bits
    if saturates := adders.accumulator == "saturate":
        bits = _hardware.accumulator_bits(adders, q)
    else:
        terms = len(schedule) * (1 if adders.adder_tree == "saturate" else chip.pus)
        bits = q + (terms - 1).bit_length()
    table, step_bits = f"rm_subspaces_m{chip.code.m}_p{chip.pus}", tables.step_bits(len(schedule))
    iteration = filled("cpa_iteration.v", chip, table=table, step_bits=step_bits, bits=bits,
                       tree=int(adders.adder_tree == "saturate"), accumulator=int(saturates),
                       shift=adders.output_shift)
    return iteration, {table: filled(
        "rm_subspaces.v", chip, table=table, step_bits=step_bits, pair_bits=2 * (chip.code.m - 1),
        cases=tables.subspace_cases(schedule, chip.code.m - 1))}


def decoder_modules(chip: Chip) -> dict[str, str]:
    """rm_decoder and any table that it needs, by name."""
    if chip.members:
        port = (",\n    // With out_valid: the sum of the input words, each negated where the "
                f"decision is 1.\n    output wire [{metric_bits(chip.decoder())}-1:0] out_metric")
        return {"rm_decoder": filled("rm_decoder.v", chip, effort=f"members: {chip.members}",
                                     metric_port=port, body=filled("ensemble.v", chip))}
    if isinstance(chip.architecture, CpaArchitecture):
        constants, (iteration, modules) = "", cpa_iteration(chip, chip.architecture)
    else:
        groups = tables.groups_of(chip)
        constants, modules = tables.group_tables(groups, chip.code.n), {}
        iteration = filled("third_order_iteration.v", chip, iupa=int(chip.algorithm == "iupa"),
                           groups=len(groups), cycles=len(groups[0].units[0]))
    decoder = filled("rm_decoder.v", chip, effort=f"iterations: {chip.iterations}", metric_port="",
                     body=filled("iterations.v", chip, tables=constants, iteration=iteration))
    return {**modules, "rm_decoder": decoder + filled("verilator_hints.v", chip)}


def dma_bytes(bits: int) -> int:
    """The narrowest beat that holds the bits and that a DMA engine takes."""
    return max(FEWEST_DMA_BYTES, 1 << (math.ceil(bits / 8) - 1).bit_length())


def wrapper_modules(chip: Chip, words_per_beat: int) -> dict[str, str]:
    """rm_decoder_dma, and rm_decoder_axis around it."""
    code, timing, bits = chip.code, chip.timing(), metric_bits(chip.decoder())

    def if_metric(text: str) -> str:
        return text if bits else ""

    both = {"words_per_beat": words_per_beat, "shift": chip.shift, "metric_port": if_metric(
        f",\n    output wire [{bits}-1:0] m_axis_metric  // the frame's out_metric, with each of "
        "its beats")}
    # The ensemble ends on a codeword, so nothing need check that.
    checks = 0 if chip.members else code.n - code.k
    # A place in the queue is free again two cycles after its result comes.
    places = math.ceil((timing.latency_cycles + 2) / timing.cycles_per_frame)
    dma = filled("rm_decoder_dma.v", chip, **both, out_bytes=dma_bytes(code.k), checks=checks,
                 masks=tables.mask_table(tables.message_masks(code)[:code.k + checks]),
                 metric_wire=if_metric(f"    wire [{bits}-1:0] metric;\n"),
                 metric_link=if_metric(", .out_metric(metric)"), user_bits=1 + bits,
                 user="{metric, no_codeword}" if bits else "no_codeword",
                 tuser="{m_axis_metric, m_axis_tuser}" if bits else "m_axis_tuser",
                 places=tables.step_bits(places))
    axis = filled("rm_decoder_axis.v", chip, **both, out_bytes=math.ceil(code.k / 8),
                  metric_link=if_metric(",\n        .m_axis_metric(m_axis_metric)"))
    return {"rm_decoder_dma": dma, "rm_decoder_axis": axis}


def encoder_modules(chip: Chip) -> dict[str, str]:
    """rm_encoder, and rm_encoder_axis around it."""
    code = chip.code
    return {"rm_encoder": filled("rm_encoder.v", chip, masks=tables.mask_table(code.generator.T)),
            "rm_encoder_axis": filled("rm_encoder_axis.v", chip, in_bytes=dma_bytes(code.k),
                                      out_bytes=dma_bytes(code.n))}
