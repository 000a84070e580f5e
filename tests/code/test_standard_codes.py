"""The standards' codes, against words and generators from other programs."""
import copy
import itertools
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from gnuradio import reedmuller as rm
from support import all_messages

DATA = json.loads((Path(__file__).parent / "data/standards.json").read_text())
SIZES = [(name, int(k)) for name, facts in DATA["codes"].items() for k in facts["distances"]]
#: Cut, repeated, and repeated with a remainder.
RESIZED = [("nr", 11, 17), ("nr", 3, 3), ("nr", 7, 64), ("nr", 11, 75), ("lte-32", 1, 1),
           ("lte-32", 9, 48), ("lte-20", 13, 45), ("umts-tfci", 10, 30), ("umts-tfci", 4, 120)]
OWN = {
    "punctured": rm.layered_code(4, 1, positions=range(1, 16)),
    "shortened twice": rm.layered_code(4, 2, shortened=[3, 9], scrambling=[1, 0] * 7),
    "no constant row": rm.layered_code(3, 1, message_rows=[3, 1, 2]),
    "a position twice": rm.layered_code(3, 1, [0, 1, 2, 3, 4, 5, 6, 7, 2], ["000100011"]),
    "long": rm.layered_code(8, 1, cosets=[rm.Code(8, 2).generator[-1]]),
}
CODES = {**{f"{name} {k}": rm.standard_code(name, k) for name, k in SIZES},
         **{"{} {} {}".format(*size): rm.standard_code(*size) for size in RESIZED}, **OWN}


def bits(text):
    return [int(bit) for bit in text]


def test_the_data_has_every_standard():
    assert list(DATA["codes"]) == rm.standard_codes()
    assert {words["code"] for words in DATA["words"]} == set(rm.standard_codes())


@pytest.mark.parametrize("words", DATA["words"], ids=lambda words: words["program"])
def test_other_programs_words_encode_and_decode(words):
    for message, word in words["pairs"]:
        if (len(message), len(word)) == (11, 16):
            # srsRAN sends this cut, but two messages share each of its words, so it is refused.
            assert rm.standard_code("nr").encode(bits(message))[:16].tolist() == bits(word)
            continue
        code = rm.standard_code(words["code"], len(message), len(word))
        assert code.encode(bits(message)).tolist() == bits(word)
        assert rm.Decoder(code).decode(2.0 * np.array(bits(word)) - 1).tolist() == bits(message)


@pytest.mark.parametrize("name, k", SIZES)
def test_generator_scrambling_and_distance(name, k):
    code, facts = rm.standard_code(name, k), DATA["codes"][name]
    assert code.generator.tolist() == [bits(row) for row in facts["generator"][:k]]
    assert code.encode([0] * k).tolist() == bits(facts["scrambling"] or "0" * code.n)
    assert (code.k, code.d) == (k, facts["distances"][str(k)])


@pytest.mark.parametrize("k", DATA["nr_distances_by_k_and_n"])
def test_a_cut_has_its_distance_or_names_the_shortest_that_works(k):
    distances = DATA["nr_distances_by_k_and_n"][k]
    shortest = distances.count(0) + 1
    for n, distance in enumerate(distances, 1):
        if distance:
            assert rm.standard_code("nr", int(k), n).d == distance
        else:
            with pytest.raises(ValueError, match=f"shortest n that works is {shortest}$"):
                rm.standard_code("nr", int(k), n)


@pytest.mark.parametrize("name", CODES)
def test_decisions_equal_a_search_over_all_codewords(name):
    code, random = CODES[name], np.random.default_rng(1)
    messages = all_messages(code)
    words = 2.0 * code.encode(messages) - 1
    soft = (words[random.integers(len(words), size=45)] +
            random.normal(0, 1.2 * code.d**0.5 / 2, (45, code.n))).astype(np.float32)
    best = messages[(soft @ words.T).argmax(axis=1)]
    for backend in rm.backends():
        decoder = rm.Decoder(code, backend=backend)
        assert np.array_equal(decoder.decode(soft), best), backend
        assert np.array_equal([decoder.decode(frame) for frame in soft[:5]], best[:5]), backend
    found = rm.Decoder(code, positive_bit=0).decode_detailed(-soft)
    assert np.array_equal(found.codewords, code.encode(best)) and found.valid.all()


@pytest.mark.parametrize("name", ["tetra-aach 14", "nr 11 75", "dvbs2x-pls 8"])
def test_ties_fall_alike_on_every_back_end_batch_and_thread_count(name):
    code = CODES[name]
    hard = np.random.default_rng(2).choice(np.float32([-1, 1]), (40, code.n))
    expected = rm.Decoder(code, backend="reference").decode(hard)
    for backend, threads in itertools.product(rm.backends()[:-1], (1, 2)):
        decoder = rm.Decoder(code, backend=backend, threads=threads)
        assert np.array_equal(decoder.decode(np.tile(hard, (60, 1)))[-40:], expected)
        assert np.array_equal([decoder.decode(frame) for frame in hard], expected)


@pytest.mark.parametrize("name", ["tetra-aach 14", "nr 11 75"])
def test_erasures_certainty_and_any_scale(name):
    code = CODES[name]
    message = np.random.default_rng(3).integers(0, 2, code.k)
    word = 2.0 * code.encode(message) - 1
    erased, certain = word.copy(), word * np.inf
    erased[:code.d - 1] = np.nan
    certain[:code.d - 1] = -word[:code.d - 1]
    frames = np.float32([erased, certain, word * 3e38, word * 1e-38])
    assert (rm.Decoder(code).decode(frames) == message).all()


@pytest.mark.parametrize("name", ["nr 7 64", "tetra-aach 14", "shortened twice"])
def test_a_code_and_its_decoder_can_be_copied_and_pickled(name):
    code = CODES[name]
    for each in (code, rm.Decoder(code, threads=2)):
        assert pickle.loads(pickle.dumps(each)) == copy.deepcopy(each) == each
    assert eval(repr(code), vars(rm)) == rm.layered_code(**code.layer) == code
    assert len({code, copy.copy(code), rm.Code(5, 2), CODES["nr 7"]}) == 3


def test_is_codeword_knows_scrambling_and_repeats():
    for code in (CODES["dvbs2-pls 7"], CODES["nr 11 75"]):
        words = code.encode(all_messages(code)[:9])
        words[1:, -1] ^= 1
        assert code.is_codeword(words).tolist() == [True] + [False] * 8


NR = rm.standard_code("nr")


@pytest.mark.parametrize("make, cause", [
    (lambda: rm.standard_code("5g"), "use one of dvbs2-pls"),
    (lambda: rm.standard_code("nr", 2), "k for nr must be from 3 to 11"),
    (lambda: rm.standard_code("nr", 5, 0), "n must be from 6 to 65536"),
    (lambda: rm.standard_code("tetra-aach", n=32), "only k = 14 and n = 30"),
    (lambda: rm.layered_code(6, 3, message_rows=range(21)), "k must be from 1 to 20"),
    (lambda: rm.layered_code(6, 3, cosets=["0" * 63 + "1"]), "k must be from 1 to 20"),
    (lambda: rm.layered_code(3, 1, cosets=["00000001"], systematic=True), "cannot be systematic"),
    (lambda: rm.layered_code(3, 1, positions=[8]), "position must be from 0 to 7"),
    (lambda: rm.layered_code(3, 1, cosets=["0101"]), "each of the 8 positions"),
    (lambda: rm.layered_code(3, 1, cosets=["01010101"]), "only 4 are independent"),
    (lambda: rm.layered_code(3, 1, scrambling=[2] * 8), "only the characters 0 and 1"),
    (lambda: rm.layered_code(3, 0, shortened=[0]), "k must be from 1"),
    (lambda: rm.Decoder(NR, "ensemble"), "use auto or fht"),
    (lambda: rm.Decoder(NR, fixed_point=rm.FixedPoint()).quantise([1] * 32), "only a plain RM"),
    (lambda: rm.Decoder(NR, iterations=2), "fht does not iterate"),
    (lambda: rm.link.PacketTransmitter(NR), "the link cannot use nr"),
    (lambda: rm.link.PacketReceiver(rm.Decoder(NR)), "the link cannot use nr"),
    (lambda: rm.link.burst_transmitter(NR), "the link cannot use nr"),
    (lambda: rm.hardware.hardware_timing(NR, "cpa", pus=7), "only a plain RM"),
    (lambda: rm.preset("ipa-6-3", NR), "only a plain RM"),
    (lambda: rm.rtl.write_rtl(rm.Decoder(NR), "unwritten"), "only a plain RM"),
])
def test_refusals(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
