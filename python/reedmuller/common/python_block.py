# SPDX-License-Identifier: GPL-3.0-or-later
"""What the blocks that are written in Python share."""
from gnuradio import gr

#: What work() returns at the end of its stream.
WORK_DONE = -1

_kept: list[object] = []


def keep_alive(block: object) -> None:
    """A flowgraph holds no reference to a Python block, and crashes once that is collected."""
    _kept.append(block)


def logger(block: gr.basic_block) -> gr.logger:
    """GNU Radio's log, under the block's name."""
    return gr.logger(block.alias())
