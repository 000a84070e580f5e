# SPDX-License-Identifier: GPL-3.0-or-later
"""The tables that `gr_reedmuller reproduce` prints."""
from collections.abc import Sequence

from ...simulation.paper.comparison import Comparison, LatencyComparison, by_curve, pooled_ratio
from ..common.table import format_table

FEW_ERRORS = 100
KEY = f"""\
Each cell is our codeword error rate over the paper's, at that Eb/N0 in dB. A star marks a ratio
whose 95% interval excludes 1, and brackets one that rests on under {FEW_ERRORS} of our errors.
"Pooled" is all our errors over those that the paper's rates predict."""


def _cell(point: Comparison) -> str:
    errors = point.ours.codeword_errors
    text = f"{point.ratio:.2f}" if errors else f"<{point.ratio_interval[1]:.2f}"
    return (text if errors >= FEW_ERRORS else f"({text})") + "*" * point.outside_sampling_error


def ratio_tables(points: Sequence[Comparison]) -> str:
    """A table of `points` for each figure and code, in Markdown."""
    sections = [KEY]
    for figure, m in dict.fromkeys((point.figure, point.curve.m) for point in points):
        curves = by_curve(points, figure, m)
        levels = sorted({point.ours.level for row in curves.values() for point in row})
        rows = []
        for curve, row in curves.items():
            cells = {point.ours.level: _cell(point) for point in row}
            rows.append([curve.label(), *(cells.get(level, "") for level in levels),
                         f"{pooled_ratio(row):.2f}"])
        sections += [f"### {figure.capitalize()}, {next(iter(curves)).code.name}",
                     format_table(["Decoder", *(f"{level:g}" for level in levels), "Pooled"], rows)]
    distinct = {(point.curve, point.ours.level) for point in points}
    outside = {(point.curve, point.ours.level) for point in points if point.outside_sampling_error}
    sections.append(f"{len(outside)} of {len(distinct)} points lie outside sampling error; chance "
                    "alone puts about 1 in 20 there. A point in several figures counts once.")
    return "\n\n".join(sections)


def latency_table(points: Sequence[LatencyComparison]) -> str:
    """A table of `points`, in Markdown."""
    rows = [[str(cell) for cell in (
        f"RM({point.m},3)", point.decoder.upper(), point.groups or "", point.cycles or "",
        point.pus, point.published_pus, point.latency_cycles, point.published_latency_cycles,
        f"{point.latency_cycles / point.published_latency_cycles:.3f}")] for point in points]
    header = ["Code", "Decoder", "G", "λ", "Units", "Paper", "Cycles", "Paper", "Ratio"]
    return f"### Latency of one iteration\n\n{format_table(header, rows)}"
