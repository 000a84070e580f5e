# SPDX-License-Identifier: GPL-3.0-or-later
"""Ordinary containers stand in for arrays, objects copy and pickle, and hard bits are noticed."""
import array
import collections
import copy
import dataclasses
import inspect
import pickle
import warnings

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from gnuradio.reedmuller import _core, _simulation, simulation

CODE = rm.Code(3, 1)
FIXED = rm.Decoder(rm.Code(4, 2), fixed_point=rm.FixedPoint())
BITS = [1, 0, 1, 1]
WORD = CODE.encode(BITS).tolist()
SOFT = [2 * bit - 1 for bit in WORD]
CONTAINERS = [tuple, collections.deque, collections.UserList, iter,
              lambda values: array.array("b", values),
              lambda values: memoryview(array.array("d", values)),
              lambda values: (value for value in values),
              lambda values: dict(enumerate(values)).values()]


def uses_of_signed_values(decoder):
    return {"decode": decoder.decode, "quantise": decoder.quantise,
            "decode_detailed": lambda values: decoder.decode_detailed(values).soft,
            "decode_words": decoder.decode_words,
            "trace_words": lambda values: decoder.trace_words(values)[0].votes,
            "replay": lambda values: rm.simulation.Simulator.replay(
                decoder, [0] * 11, values).bit_errors}


each_use = pytest.mark.parametrize("use", uses_of_signed_values(FIXED).values(),
                                   ids=uses_of_signed_values(FIXED))


@pytest.mark.parametrize("container", [*CONTAINERS, bytes, bytearray])
def test_bits_come_in_any_container(container):
    assert CODE.encode(container(BITS)).tolist() == WORD
    assert CODE.is_codeword(container(WORD)).tolist() == [True]
    assert rm.simulation.Simulator.replay(rm.Decoder(CODE), container(BITS), SOFT).frame_errors == 0


@each_use
def test_signed_values_come_in_any_container(use):
    values = list(range(-7, 9))
    for given in (range(-7, 9), *(container(values) for container in CONTAINERS)):
        np.testing.assert_array_equal(use(given), use(np.array(values)))


@pytest.mark.parametrize("given", [{0, 1}, dict.fromkeys(range(4)), 1, np.array(1)])
def test_what_has_no_order_or_length_is_refused(given):
    with pytest.raises(ValueError, match="array or a list"):
        CODE.encode(given)


@each_use
@pytest.mark.parametrize("kind", [np.int8, np.int64, np.float32, np.float64, np.ndarray.tolist])
def test_hard_bits_cause_a_warning_that_names_the_cure(use, kind):
    with pytest.warns(rm.HardBitsWarning, match=r"all 0 or 1.*for hard bits pass .*2.* \* bits"):
        use(kind(np.arange(16) % 2))


@pytest.mark.parametrize("positive_bit, cure", [(1, "2.0 * bits - 1"), (0, "1 - 2.0 * bits")])
def test_the_cure_fits_the_decoders_sign(positive_bit, cure):
    with warnings.catch_warnings(), pytest.raises(UserWarning) as raised:
        warnings.simplefilter("error")
        rm.Decoder(CODE, positive_bit=positive_bit).decode(WORD)
    assert str(raised.value).endswith(cure)


@each_use
@pytest.mark.filterwarnings("error")
def test_other_values_cause_no_warning(use):
    for values in ([0] * 16, [1] * 16, [0, 1] * 7 + [1, -1], [0, 1] * 7 + [1, 2]):
        use(values)


def examples():
    result = rm.simulate(FIXED, 0, errors=3)
    simulator = rm.simulation.Simulator(FIXED, rm.simulation.Channel("rayleigh", 2, "qpsk"), 5)
    allocation = rm.hardware.allocate(5, 2, 2)
    return [rm.Code(4, 2, order="komm"), FIXED, FIXED.decode_detailed(range(-7, 9)),
            FIXED.trace_words(range(-7, 9))[1], rm.FixedPoint(4, 1, 0.5),
            rm.hardware.CpaArchitecture(3),
            allocation, allocation.groups[1], rm.simulation.Channel("bsc", 0.1), simulator,
            simulator.run(0, 200), result, result.points[0], rm.simulation.FailedFrames.of(result),
            rm.hardware.EnsembleArchitecture(),
            rm.Decoder(CODE, "ensemble").decode_soft(range(-7, 9)), rm.HardBitsWarning("text")]


def contents(value):
    """All that can be read of a value, in plain Python."""
    if isinstance(value, rm.simulation.Simulator):
        return contents(value.run(3, 100))
    if isinstance(value, rm.hardware.EnsembleArchitecture):
        return repr(value)  # It has no fields.
    if isinstance(value, np.ndarray):
        return value.dtype, value.tolist()
    if isinstance(value, dict):
        return {key: contents(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [contents(item) for item in value]
    if not type(value).__module__.startswith("gnuradio"):
        return value
    return {name: contents(item) for name, item in inspect.getmembers(value)
            if not name.startswith("_") and not callable(item)}


def public_names():
    for module in (_core, _simulation):
        # InputWatch serves the decode command, and the package does not export it.
        yield from (value for name, value in vars(module).items()
                    if not name.startswith("_") and name != "InputWatch")
    yield from (getattr(simulation, name) for name in simulation.__all__)
    yield rm.hardware.Allocation.Group


def test_every_public_class_copies_and_pickles():
    found = examples()
    assert set(map(type, found)) == set(filter(inspect.isclass, public_names()))
    for value in found:
        twins = [copy.copy(value), copy.deepcopy(value)]
        twins += [pickle.loads(pickle.dumps(value, protocol))
                  for protocol in range(pickle.HIGHEST_PROTOCOL + 1)]
        for twin in twins:
            assert type(twin) is type(value) and twin is not value
            assert contents(twin) == contents(value) != {}


def test_every_public_name_is_described():
    for value in public_names():
        members = vars(value) if inspect.isclass(value) else {}
        fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
        assert value.__doc__, value
        for name in set(members) - {field.name for field in fields}:
            if not name.startswith(("_", "max_")):
                # pybind11 puts a function's signature first, described or not.
                lines = (getattr(value, name).__doc__ or "").strip().splitlines()
                assert lines and not lines[-1].startswith(f"{name}("), (value, name)
