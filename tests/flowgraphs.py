# SPDX-License-Identifier: GPL-3.0-or-later
"""Run blocks in flowgraphs, and compile and run GRC files against the installed blocks."""
import json
import os
import re
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pmt
import yaml
from gnuradio import blocks, gr

PREFIX = Path(shutil.which("gr_reedmuller")).parents[1]
EXAMPLES = PREFIX / "share/gnuradio/examples/reedmuller"
STALL_SECONDS = 120
STREAM_TYPES = {np.uint8: "b", np.int8: "b", np.int32: "i", np.float32: "f", np.complex64: "c"}


def finish(top):
    """Wait for a started flowgraph to end by itself, so that a stall fails instead of hanging."""
    waiter = threading.Thread(target=top.wait, daemon=True)
    waiter.start()
    waiter.join(timeout=STALL_SECONDS)
    if waiter.is_alive():
        top.stop()
        raise AssertionError("the flowgraph stalled")


def stream_source(items, tags=()):
    """A source of an array, with (offset, key, value) tags."""
    make = getattr(blocks, "vector_source_" + STREAM_TYPES[items.dtype.type])
    items = items.view(np.uint8) if items.dtype == np.int8 else items
    return make(items.ravel().tolist(), False, 1, [
        gr.python_to_tag((int(offset), pmt.intern(key), pmt.to_pmt(value), pmt.PMT_F))
        for offset, key, value in tags])


def in_chunks(items, chunk):
    """A block that passes at most `chunk` of an array's items at a time."""
    block = blocks.copy(items.itemsize)
    block.set_max_noutput_items(chunk or 2**20)
    return block


def stream_sink(dtype=np.uint8):
    return getattr(blocks, "vector_sink_" + STREAM_TYPES[dtype])()


def run_stream(items, *chain, tags=(), chunk=None, dtype=np.uint8):
    """Send an array through blocks, at most `chunk` items at a time. Returns the sink."""
    top, sink = gr.top_block(), stream_sink(dtype)
    top.connect(stream_source(items, tags), in_chunks(items, chunk), *chain, sink)
    top.start()
    finish(top)
    return sink


def tags_of(sink):
    return sorted((tag.offset, str(tag.key), pmt.to_python(tag.value)) for tag in sink.tags())


def pdu(items, **metadata):
    items = np.ravel(items)
    # to_pmt() takes int8 for unsigned.
    vector = (pmt.init_s8vector(items.size, items.tolist()) if items.dtype == np.int8
              else pmt.to_pmt(items))
    return pmt.cons(pmt.to_pmt(metadata), vector)


def run_pdus(messages, block):
    """Send messages through a block. Returns the metadata and the items of each that came out."""
    top, sink, store = gr.top_block(), blocks.message_debug(), pmt.intern("store")
    top.msg_connect(block, "out", sink, "store")
    for message in messages:
        block._post(pmt.intern("in"), message)
    block._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
    top.start()
    finish(top)
    received = [sink.get_message(i) for i in range(sink.num_messages())]
    # A stock block can end with its last message still queued.
    received += [sink.delete_head_nowait(store) for _ in range(sink.nmsgs(store))]
    return [(pmt.to_python(pmt.car(message)) or {}, pmt.u8vector_elements(pmt.cdr(message)))
            for message in received]


def symbols(bits):
    return 2 * np.asarray(bits, np.float32) - 1


def environment():
    """No display, no log among the results, and none of the user's GRC settings or caches."""
    home = os.environ["REEDMULLER_TEST_HOME"]
    return {**os.environ, "HOME": home, "XDG_RUNTIME_DIR": home,
            "QT_QPA_PLATFORM": "offscreen", "GR_CONF_LOG_LOG_FILE": "stderr"}


def run_python(folder, *arguments, timeout=300, alarms=True):
    """Run Python in `folder` to a clean end, and return what it printed.

    Without `alarms`, no block may log a warning or an error.
    """
    done = subprocess.run([sys.executable, *map(str, arguments)], cwd=folder, text=True,
                          env=environment(), capture_output=True, timeout=timeout)
    assert done.returncode == 0, done.stdout + done.stderr
    # On a busy machine a receiver does fall behind its radio.
    alarm = re.search(r":(warning|error|critical): (?!fell behind)", done.stderr)
    assert alarms or not alarm, done.stderr
    return done.stdout


def compile_grc(folder, *sources):
    """The programs that grcc makes of the .grc files, in `folder`. One call for many is quicker."""
    done = subprocess.run(["grcc", "-o", str(folder), *map(str, sources)], text=True,
                          env=environment(), capture_output=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "deprecated" not in done.stdout + done.stderr
    names = [yaml.safe_load(Path(source).read_text())["options"]["parameters"]["id"]
             for source in sources]
    return [Path(folder) / f"{name}.py" for name in names]


def run_program(program, *arguments):
    """Run a compiled flowgraph that ends by itself, and return what it printed."""
    return run_python(program.parent, program, *arguments)


def drive_program(program, script, setup=""):
    """Start a compiled flowgraph, Qt or not, run `script` beside it, and return its `result`.

    The script sees the running flowgraph as `top`, and the functions of running_flowgraph.py.
    `setup` runs before the start, to connect probes.
    """
    return drive_with_console(program, script, setup)[0]


def drive_with_console(program, script, setup="", before="", flags=()):
    """The same, and what the flowgraph printed. `before` runs ahead of its imports, and its
    command line has the `flags`.
    """
    # Blocks log to standard output from their own threads, so a printed result gets torn.
    result_file = program.with_suffix(".json")
    arguments = [program.stem, setup, script, str(result_file)]
    printed = run_python(program.parent, "-c", f"""
import sys
sys.path.append({str(Path(__file__).parent)!r})
import running_flowgraph
{before}
running_flowgraph.main(*{arguments!r}, *{flags!r})
""", alarms=False)
    return json.loads(result_file.read_text()), printed
