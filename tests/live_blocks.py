# SPDX-License-Identifier: GPL-3.0-or-later
"""A source and a sink that a test drives while a flowgraph runs."""
import threading
import time

import numpy as np
import pmt
from flowgraphs import STALL_SECONDS
from gnuradio import gr

#: A flowgraph does not keep a Python block alive, and crashes if one goes while it runs.
KEPT = []


def wait_until(condition):
    deadline = time.monotonic() + STALL_SECONDS
    while not condition():
        assert time.monotonic() < deadline, "the flowgraph stalled"
        time.sleep(0.002)


class Feed(gr.sync_block):
    """Gives only what it is fed, and ends when told to."""

    def __init__(self, dtype):
        gr.sync_block.__init__(self, "feed", None, [dtype])
        KEPT.append(self)
        self.changed = threading.Condition()
        self.waiting, self.tags, self.ending = np.empty(0, dtype), [], False

    def feed(self, items, tags=(), end=False):
        """Tags are (position in the items, key, PMT)."""
        with self.changed:
            self.tags += [(self.waiting.size + at, key, value) for at, key, value in tags]
            self.waiting = np.concatenate([self.waiting, np.ravel(items)])
            self.ending = end
            self.changed.notify()

    def work(self, _, outputs):
        with self.changed:
            self.changed.wait_for(lambda: self.waiting.size or self.ending, timeout=0.01)
            if self.ending and not self.waiting.size:
                self.ending = False
                return -1
            count = min(self.waiting.size, len(outputs[0]))
            outputs[0][:count], self.waiting = self.waiting[:count], self.waiting[count:]
            for at, key, value in self.tags:
                if at < count:
                    self.add_item_tag(0, self.nitems_written(0) + at, pmt.intern(key), value)
            self.tags = [(at - count, *rest) for at, *rest in self.tags if at >= count]
        return count


class Catch(gr.basic_block):
    """Keeps items and tags, up to `allowance` items: the rest stays in the buffer before it."""

    def __init__(self, dtype, allowance=np.inf):
        gr.basic_block.__init__(self, "catch", [dtype], None)
        KEPT.append(self)
        self.lock = threading.Lock()
        self.allowance, self.items, self.tags, self.offered = allowance, [], [], 0

    def forecast(self, _, inputs):
        return [1] * inputs

    def general_work(self, inputs, _):
        with self.lock:
            count = int(min(len(inputs[0]), self.allowance))
            start = len(self.items) - self.nitems_read(0)
            self.tags += [(start + tag.offset, str(tag.key), pmt.write_string(tag.value))
                          for tag in self.get_tags_in_window(0, 0, count)]
            self.items += inputs[0][:count].tolist()
            self.allowance -= count
            self.offered = len(inputs[0]) - count
        self.consume(0, count)
        if count == 0:
            time.sleep(0.002)
        return 0

    def take(self, count):
        """The items and tags since the last call, once there are `count` items."""
        wait_until(lambda: len(self.items) >= count)
        with self.lock:
            taken, self.items, self.tags = (self.items, sorted(self.tags)), [], []
        return taken
