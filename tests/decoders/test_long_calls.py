# SPDX-License-Identifier: GPL-3.0-or-later
"""What the rest of a program can do during a call that would take hours."""
import subprocess
import sys

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_frames

PRELUDE = """
import copy, os, signal, threading, time
import numpy as np
from gnuradio import reedmuller as rm


def wait_until_busy(thread):
    clock = time.pthread_getcpuclockid(thread.ident)
    start = time.clock_gettime(clock)
    while time.clock_gettime(clock) < start + 0.1:
        os.sched_yield()


def start(work, *arguments):
    thread = threading.Thread(target=work, args=arguments, daemon=True)
    thread.start()
    return thread
"""


def output_of(script):
    return subprocess.run([sys.executable, "-uc", PRELUDE + script], text=True, timeout=120,
                          stdout=subprocess.PIPE, check=True).stdout


def test_a_busy_decoder_holds_up_no_other_thread():
    assert output_of("""
decoder = rm.Decoder(rm.Code(8, 4), "ipa", 64, early_stop=False, backend="reference")
soft = np.ones((100, 256), np.float32)
wait_until_busy(start(decoder.decode, soft))
start(decoder.decode, soft)
start(setattr, decoder, "iterations", 2)
print(decoder.iterations, copy.copy(decoder).algorithm)
os._exit(0)
""") == "64 ipa\n"


@pytest.mark.parametrize("method, dtype, frames", [("decode", "float32", 1_000_000),
                                                   ("decode_words", "int8", 300_000)])
def test_ctrl_c_ends_a_long_call(method, dtype, frames):
    assert output_of(f"""
def interrupt():
    wait_until_busy(threading.main_thread())
    os.kill(os.getpid(), signal.SIGINT)


signal.signal(signal.SIGINT, signal.default_int_handler)
decoder = rm.Decoder(rm.Code(7, 3), "ipa", 64, fixed_point=rm.FixedPoint(3, 5), early_stop=False)
# Untouched zeros take no memory.
soft = np.zeros(({frames}, 128), np.{dtype})
try:
    start(interrupt)
    decoder.{method}(soft)
except KeyboardInterrupt:
    print("interrupted")
""") == "interrupted\n"


def test_a_call_of_several_slices_equals_short_ones():
    # With so many iterations allowed, a slice is 256 frames.
    decoder = rm.Decoder(rm.Code(7, 3), "ipa", 64)
    soft = noisy_frames(decoder.code, 6.0, 600)[1]
    whole = decoder.decode_detailed(soft)
    parts = [decoder.decode_detailed(part) for part in np.split(soft, 6)]
    for field in ("bits", "codewords", "soft", "valid", "iterations"):
        np.testing.assert_array_equal(getattr(whole, field),
                                      np.concatenate([getattr(part, field) for part in parts]))


def test_words_in_several_slices_equal_short_calls_and_are_checked_whole():
    decoder = rm.Decoder(rm.Code(5, 3), "ipa", 64, fixed_point=rm.FixedPoint())
    # A slice is 18,048 frames.
    words = np.resize(decoder.quantise(noisy_frames(decoder.code, 0.0, 7)[1]), (18_060, 32))
    np.testing.assert_array_equal(decoder.decode_words(words),
                                  np.resize(decoder.decode_words(words[:7]), words.shape))
    words[-1, -1] = 16
    with pytest.raises(ValueError, match=f"item {words.size - 1} is 16"):
        decoder.decode_words(words)
