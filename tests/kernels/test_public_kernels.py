# SPDX-License-Identifier: GPL-3.0-or-later
"""rm.Kernels against NumPy, and the blocks and the example that are built on it."""
import copy
import pickle
import runpy

import numpy as np
import pytest
from flowgraphs import finish, run_stream, stream_sink, stream_source
from gnuradio import blocks, gr
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.benchmarks import noisy_frames

from support import ROOT, VECTOR_BACKENDS

EVERY_BACKEND = pytest.mark.parametrize("backend", rm.backends())
SIZES = pytest.mark.parametrize("m, frames", [(1, 5), (2, 5), (3, 131), (6, 37), (10, 3)])


def whole_numbers(*shape):
    """They add exactly, and tie often."""
    return np.random.default_rng(shape).integers(-4, 5, shape).astype(np.float32)


def hadamard_matrix(m):
    matrix = np.ones((1, 1))
    for _ in range(m):
        matrix = np.kron([[1, 1], [1, -1]], matrix)
    return matrix


def leaders(n, b):
    return np.array([z for z in range(n) if z < z ^ b])


@EVERY_BACKEND
@pytest.mark.parametrize("positive_bit, sign", [(0, 1), (1, -1)])
@SIZES
def test_each_kernel_equals_its_definition(m, frames, positive_bit, sign, backend):
    kernels, n = rm.Kernels(backend, positive_bit), 2**m
    x, y = whole_numbers(2, frames, n)
    np.testing.assert_array_equal(kernels.min_sum(x, y),
                                  sign * np.sign(x * y) * np.minimum(abs(x), abs(y)))
    matrix = hadamard_matrix(m)
    np.testing.assert_array_equal(kernels.hadamard(x), x @ matrix)

    spectrum = sign * x @ matrix
    peak = abs(spectrum).argmax(axis=1)
    negative = spectrum[np.arange(frames), peak] < 0
    np.testing.assert_array_equal(kernels.decode_first_order(x),
                                  (matrix[peak] < 0) ^ negative[:, None])

    projections = [1, n - 1, n // 2, max(1, n // 3)]
    words = (whole_numbers(len(projections), frames, n // 2) > 0).astype(np.uint8)
    sums = np.zeros_like(x)
    for b, word in zip(projections, words):
        z = leaders(n, b)
        np.testing.assert_array_equal(kernels.project(x, b), kernels.min_sum(x[:, z], x[:, z ^ b]))
        sums[:, z] += (1 - 2.0 * word) * x[:, z ^ b]
        sums[:, z ^ b] += (1 - 2.0 * word) * x[:, z]
    np.testing.assert_array_equal(kernels.aggregate(x, projections, words), sums)


@EVERY_BACKEND
@pytest.mark.parametrize("m, r", [(4, 2), (5, 3), (6, 4)])
@pytest.mark.parametrize("positive_bit", [0, 1])
def test_chains_of_projections_make_cpa(m, r, positive_bit, backend):
    kernels, x = rm.Kernels(backend, positive_bit), whole_numbers(21, 2**m)
    decoder = rm.Decoder(rm.Code(m, r), "cpa", 1, early_stop=False, positive_bit=positive_bit,
                         projections=0.3)
    chains = kernels.subspaces(m, r)[decoder.projections]
    words = [kernels.decode_first_order(kernels.project(x, chain)) for chain in chains]
    np.testing.assert_allclose(kernels.aggregate(x, chains, words) / len(chains),
                               decoder.decode_detailed(x).soft, atol=1e-6)


@EVERY_BACKEND
@pytest.mark.parametrize("chains", [[3, 9], [[3, 5], [9, 2]], [[3, 5, 1, 1], [9, 2, 3, 1]]],
                         ids=str)
def test_weights_multiply_the_votes(chains, backend):
    kernels, x, weights = rm.Kernels(backend), whole_numbers(3, 7, 16), whole_numbers(2, 3, 7)
    words = [kernels.project(x, chain) > 0 for chain in chains]
    votes = np.array([kernels.aggregate(x, [chain], [word]) for chain, word in zip(chains, words)])
    np.testing.assert_array_equal(kernels.aggregate(x, chains, words, weights),
                                  (votes * weights[..., None]).sum(axis=0))
    np.testing.assert_array_equal(kernels.aggregate(x, chains, words, [0.5, 3]),
                                  0.5 * votes[0] + 3 * votes[1])
    # A coset that decodes to its own hard decision votes for every sign that it has.
    assert (votes * x >= 0).all() and votes.any()


@EVERY_BACKEND
def test_a_projected_codeword_is_a_codeword_of_one_order_less(backend):
    code = rm.Code(6, 3)
    soft = 2.0 * code.encode(noisy_frames(code, 0, 20)[0]) - 1
    assert rm.Code(5, 2).is_codeword(rm.Kernels(backend).project(soft, 45) > 0).all()


@EVERY_BACKEND
def test_nan_is_an_erasure_and_infinity_stays_finite(backend):
    kernels, largest = rm.Kernels(backend), 2.0**100
    assert kernels.min_sum([np.nan, np.inf, np.inf], [3, -2, np.inf]).tolist() == [0, 2, -largest]
    assert kernels.hadamard(np.full(4096, -np.inf)).tolist() == [-4096 * largest] + [0] * 4095
    assert kernels.decode_first_order([np.inf, np.nan] * 2 + [np.inf] * 4).tolist() == [1] * 8


def test_vector_back_ends_round_alike():
    soft = noisy_frames(rm.Code(7, 3), 0, 20)[1]
    first, *others = (rm.Kernels(backend).hadamard(soft) for backend in VECTOR_BACKENDS)
    assert all(np.array_equal(other, first) for other in others)
    np.testing.assert_allclose(first, soft @ hadamard_matrix(7), atol=1e-4)


def test_any_container_and_any_leading_axes():
    kernels, x = rm.Kernels(), whole_numbers(2, 3, 8)
    assert kernels.project(x, 3).shape == (2, 3, 4)
    assert kernels.hadamard(x[:0]).shape == (0, 3, 8)
    assert kernels.hadamard((1, 2)).tolist() == kernels.hadamard(iter([1, 2])).tolist() == [3, -1]
    np.testing.assert_array_equal(kernels.hadamard(x[..., ::2]), x[..., ::2] @ hadamard_matrix(2))


def test_kernels_copy_and_pickle():
    kernels = rm.Kernels("volk", 0)
    assert pickle.loads(pickle.dumps(kernels)) == copy.deepcopy(kernels) == kernels != rm.Kernels()


@pytest.mark.parametrize("call, cause", [
    (lambda k: rm.Kernels("gpu"), "no back end 'gpu'"),
    (lambda k: rm.Kernels(positive_bit=2), "positive_bit"),
    (lambda k: k.hadamard([1.0] * 6), "power of two from 2 to 4096, not 6"),
    (lambda k: k.hadamard([1.0] * 8192), "not 8192"),
    (lambda k: k.hadamard([]), "not 0"),
    (lambda k: k.project([1.0] * 8, 8), "b must be from 1 to 7"),
    (lambda k: k.min_sum([1.0], [1.0, 2.0]), "one shape"),
    (lambda k: k.decode_first_order(np.ones(8, np.uint8)), "need a sign"),
    (lambda k: k.aggregate([1.0] * 4, [], []), "at least one"),
    (lambda k: k.aggregate([1.0] * 4, [0], [[0, 1]]), "from 1 to n - 1"),
    (lambda k: k.aggregate([1.0] * 4, [1], [0, 1]), r"shape \(1, 2\)"),
    (lambda k: k.aggregate([1.0] * 4, [1], np.uint8([[0, 2]])), "item 1 is 2"),
    (lambda k: k.aggregate([1.0] * 4, [1], [[0, 1]], [1, 2]), r"weights must .* shape \(1,\)"),
    (lambda k: k.aggregate([1.0] * 4, [1], [[0, 1]], [np.nan]), "weights must be finite"),
    (lambda k: k.aggregate([1.0] * 8, [[1, 4]], [[0, 1]]), "b must be from 1 to 3"),
    (lambda k: k.project([1.0] * 8, [1, 4]), "b must be from 1 to 3"),
    (lambda k: k.project([1.0] * 4, [1, 1, 1]), "a chain of 1 to m"),
    (lambda k: k.subspaces(12, 6), "number of subspaces"),
    (lambda k: rm.projection_ff(3, 8), "b must be from 1 to 7"),
    (lambda k: rm.hadamard_ff(13), "m must be from 1 to 12"),
    (lambda k: rm.min_sum_ff(0), "vlen"),
])
def test_bad_arguments_name_their_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call(rm.Kernels())


@pytest.mark.parametrize("m, r", [(5, 2), (6, 3)])
def test_the_ipa_example_gets_the_decoders_decisions(m, r):
    code = rm.Code(m, r)
    bits, soft = noisy_frames(code, 2.0, 200)
    decisions = runpy.run_path(ROOT / "examples/ipa_from_kernels.py")["ipa"](soft, r, 3)
    expected = rm.Decoder(code, "ipa", 3, early_stop=False).decode_detailed(soft).codewords
    np.testing.assert_array_equal(decisions, expected)
    assert 0 < (decisions != code.encode(bits)).any(axis=1).mean() < 0.3


@pytest.mark.parametrize("m", [3, 12])
def test_a_projection_block_feeds_a_hadamard_block(m):
    x, kernels = whole_numbers(50, 2**m), rm.Kernels(positive_bit=0)
    projection = rm.projection_ff(m, 1, positive_bit=0)
    projection.set_b(5)
    sink = run_stream(x, blocks.stream_to_vector(gr.sizeof_float, 2**m), projection,
                      rm.hadamard_ff(m - 1), blocks.vector_to_stream(gr.sizeof_float, 2**(m - 1)),
                      dtype=np.float32)
    np.testing.assert_array_equal(sink.data(), kernels.hadamard(kernels.project(x, 5)).ravel())


def test_the_min_sum_block_joins_two_streams():
    inputs = whole_numbers(2, 3000)
    top, block, sink = gr.top_block(), rm.min_sum_ff(3), stream_sink(np.float32)
    for port, values in enumerate(inputs):
        top.connect(stream_source(values), blocks.stream_to_vector(gr.sizeof_float, 3),
                    (block, port))
    top.connect(block, blocks.vector_to_stream(gr.sizeof_float, 3), sink)
    top.start()
    finish(top)
    np.testing.assert_array_equal(sink.data(), rm.Kernels().min_sum(*inputs))
