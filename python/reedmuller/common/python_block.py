# SPDX-License-Identifier: GPL-3.0-or-later
"""What the blocks that are written in Python share."""
from typing import Any

import pmt
from gnuradio import gr

from .._link import tie

#: What work() returns at the end of its stream.
WORK_DONE = -1
#: A flowgraph cannot stop while a block takes messages.
_MOST_AT_ONCE = 256


def keep_alive(block: gr.basic_block) -> None:
    """Keep a Python block for as long as a flowgraph has it, which holds only its C++ half."""
    block._tie = tie(block, block.gateway)


def logger(block: gr.basic_block) -> gr.logger:
    """GNU Radio's log, under the block's name and at its level."""
    log = gr.logger(block.alias())
    log.set_level(block.log_level())
    return log


class PduSink(gr.basic_block):
    """A block called `name` that takes every message at its port "in", the last ones too."""

    def __init__(self, name: str) -> None:
        super().__init__(name, None, None)
        self._port = pmt.intern("in")
        self.message_port_register_in(self._port)
        self.set_msg_handler(self._port, self._accept_several)
        keep_alive(self)

    def _accept(self, message: Any) -> None:
        raise NotImplementedError

    def _accept_several(self, message: Any) -> None:
        """Each call from the scheduler costs as much as a message, so take those that wait too."""
        self._accept(message)
        for _ in range(min(self.backlog(), _MOST_AT_ONCE)):
            self._accept(self.delete_head_nowait(self._port))

    def backlog(self) -> int:
        """The messages that wait."""
        return int(self.nmsgs(self._port))

    def stop(self) -> bool:
        """For the scheduler, which can end a block that still has messages queued."""
        while (message := self.delete_head_nowait(self._port)) is not None:
            self._accept(message)
        return True


class WaitingSource(gr.sync_block):
    """A source called `name`, of the types in `outputs`, whose work() does its own waiting."""

    def __init__(self, name: str, outputs: list[type]) -> None:
        super().__init__(name, None, outputs)
        self._wake = pmt.intern("wake")
        self.message_port_register_in(self._wake)
        keep_alive(self)

    def nothing_yet(self) -> int:
        """What work() returns when it has waited in vain, and wants to be called again at once."""
        # The scheduler would sleep for a quarter of a second, unless a message came.
        self._post(self._wake, pmt.PMT_NIL)
        self.delete_head_nowait(self._wake)
        return 0
