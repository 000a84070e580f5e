# SPDX-License-Identifier: GPL-3.0-or-later
"""The installed block definitions, as GNU Radio Companion checks them and generates from them."""
import pytest
from gnuradio import reedmuller as rm
from gnuradio.grc.core import Constants
from grc_canvas import ANY_SIZE, CODE, DECODER, DEFINITIONS, STANDARD, generated, problems
from rtl_chips import SIMULATES


def shown(block):
    return {key for key, field in block.params.items() if field.hide != "all"}


@pytest.mark.parametrize("key", [pytest.param(key, marks=[SIMULATES] * ("rtl" in key))
                                 for key in DEFINITIONS])
def test_a_block_works_as_dropped(add, key):
    block = add(key)
    assert block.category[0] == "Reed-Muller" and len(block.documentation[""]) > 100
    assert problems(block) == ""
    assert generated(block).subject is not None


@pytest.mark.parametrize("key, fields, made", [
    ("reedmuller_decoder_xb", {"type": "byte", "status": "3"}, rm.decoder_bb),
    ("reedmuller_decoder_xb", {"packed_output": "True"}, rm.decoder_fb),
    ("reedmuller_decoder_tagged_xb", {"type": "byte", "byte_mode": "True"}, rm.decoder_tagged_bb),
    ("reedmuller_awgn_xx", {"type": "float", "code": "None"}, rm.awgn_ff),
    ("reedmuller_error_rate_bf", {"outputs": "1", "label": "Coded"}, rm.error_rate_bf),
])
def test_ports_match_the_block_that_is_made(add, key, fields, made):
    block = add(key, **fields)
    instance = generated(block).subject
    assert type(instance) is made
    for ports, signature in ((block.active_sinks, instance.input_signature()),
                             (block.active_sources, instance.output_signature())):
        assert [Constants.TYPE_TO_SIZEOF[port.dtype] for port in ports] == [
            signature.sizeof_stream_item(i) for i in range(len(ports))]


RM63 = rm.Code(6, 3)
ALWAYS = {"id", "comment", "code", "preset", "positive_bit", "threads", "backend", "shortcut"}
ITERATING = {"algorithm", "iterations", "projections", "repair", "early_stop", "arithmetic"}
ENSEMBLE = {"algorithm", "members", "early_stop", "arithmetic"}
FIXED = {"integer_bits", "fraction_bits", "gain"}
#: Values for every optional field, so that one which leaks from behind its hiding shows.
FILLED = {"iterations": "4", "members": "5", "early_stop": "False", "arithmetic": "fixed",
          "integer_bits": "4", "gain": "1.5", "allocation": "search", "cycles": "8",
          "cpa_adders": "hardware", "pus": "21", "adder_tree": "saturate", "output_shift": "2",
          "maps": "chip"}
WORDS = rm.FixedPoint(4, 2, 1.5)
FOUR = {"iterations": 4, "early_stop": False}


@pytest.mark.parametrize("fields, visible, options", [
    ({"algorithm": "ipa", "repair": "False"}, ITERATING | FIXED,
     {**FOUR, "fixed_point": WORDS, "repair": False}),
    ({"algorithm": None, "iterations": "None", "members": "None", "allocation": "none"},
     ITERATING | FIXED | {"members", "allocation"}, {"early_stop": False, "fixed_point": WORDS}),
    ({"algorithm": "iupa", "arithmetic": "float"}, ITERATING | {"allocation", "groups", "cycles"},
     {**FOUR, "architecture": rm.hardware.allocate(6, 2, 8)}),
    ({"algorithm": "cpa", "arithmetic": "float", "projections": "[1, 5]"}, ITERATING,
     {**FOUR, "projections": [1, 5]}),
    ({"algorithm": "cpa"},
     ITERATING | FIXED | {"cpa_adders", "pus", "adder_tree", "accumulator", "output_shift"},
     {**FOUR, "fixed_point": WORDS,
      "architecture": rm.hardware.CpaArchitecture(21, "saturate", "saturate", 2)}),
    ({"algorithm": "ensemble", "maps": "software"}, ENSEMBLE | FIXED | {"maps"},
     {"members": 5, "early_stop": False, "fixed_point": WORDS}),
    ({"algorithm": "ensemble"}, ENSEMBLE | FIXED | {"maps"},
     {"members": 5, "early_stop": False, "fixed_point": WORDS,
      "architecture": rm.hardware.EnsembleArchitecture()}),
    ({"algorithm": "ensemble", "arithmetic": "float"}, ENSEMBLE,
     {"members": 5, "early_stop": False}),
    ({"algorithm": "recursive"}, {"algorithm", "arithmetic"} | FIXED, {"fixed_point": WORDS}),
    ({"algorithm": "reed", "positive_bit": "0", "threads": "2", "backend": "volk",
      "shortcut": "False"}, {"algorithm"},
     {"positive_bit": 0, "threads": 2, "backend": "volk", "shortcut": False}),
])
def test_only_the_visible_fields_make_the_decoder(add, fields, visible, options):
    block = add(DECODER, **{name: str(value) for name, value in {**FILLED, **fields}.items()})
    expected = rm.Decoder(RM63, fields["algorithm"], **options)
    assert shown(block) == ALWAYS | visible
    assert repr(generated(block).subject) == repr(expected)
    assert block.parent_flowgraph.namespace["subject"] == expected


def test_the_drop_downs_offer_every_algorithm_and_preset(add):
    block = add(DECODER, **FILLED, preset="cpa-6-3-p21")
    assert list(block.params["algorithm"].options) == ["None", *rm.algorithms()]
    assert list(add(CODE, "code").params["order"].options) == rm.message_orders()
    assert list(block.params["preset"].options) == ["none", *rm.hardware.presets()]
    assert set(rm.backends()) <= set(block.params["backend"].options)
    assert shown(block) == ALWAYS | {"gain", "repair"}
    assert generated(block).subject == rm.preset("cpa-6-3-p21", gain=1.5)


def test_an_ensemble_preset_ignores_the_members_field(add):
    block = add(DECODER, **FILLED, algorithm="ensemble", preset="ensemble-6-3")
    assert shown(block) == ALWAYS | {"gain", "repair"}
    assert generated(block).subject == rm.preset("ensemble-6-3", gain=1.5)


@pytest.mark.parametrize("name", rm.algorithms())
def test_the_dialog_shows_what_the_table_of_algorithms_lists(add, name):
    algorithm = rm.algorithm_info(name)
    fields = shown(add(DECODER, algorithm=name, arithmetic="fixed")) - ALWAYS - {"algorithm"}
    architecture = {"": set(), "Allocation": {"allocation"}, "CpaArchitecture": {"cpa_adders"},
                    "EnsembleArchitecture": {"maps"}}
    assert fields == {*algorithm["options"], *architecture[algorithm["architecture"]],
                      *(["early_stop"] if algorithm["stops_early"] else []),
                      *(["repair"] if algorithm["needs_repair"] else []),
                      *(["projections"] if algorithm["takes_projections"] else []),
                      *([] if algorithm["hard_input"] else ["arithmetic", *FIXED])}


def test_a_code_takes_another_tools_order(add):
    assert generated(add(CODE, order="komm")).subject == rm.Code(6, 3, order="komm")


def test_a_standard_code_ignores_the_sizes_that_its_dialog_hides(add):
    assert list(add(STANDARD, "first").params["standard"].options) == rm.standard_codes()
    add(STANDARD, "tetra", standard="tetra-aach", k="5")
    add(STANDARD, "sized", standard="lte-20", k="5", n="44")
    top = generated(add(DECODER, code="sized"))
    assert top.tetra == rm.standard_code("tetra-aach")
    assert top.subject == rm.Decoder(rm.standard_code("lte-20", 5, 44))


def test_a_code_of_any_size_gets_the_best_decoder(add):
    add(ANY_SIZE, "sized", n="200", k="100")
    assert generated(add(DECODER, code="sized")).subject == rm.Decoder(rm.code_for(200, 100))


def test_a_confidence_threshold_reaches_the_block_and_follows_a_variable(add):
    add("variable", "least", value="0.5")
    add(DECODER, "ensemble", algorithm="ensemble")
    top = generated(add("reedmuller_decoder_xb", decoder="ensemble", min_confidence="least",
                        status="4"))
    top.set_least(0.75)
    assert top.subject.min_confidence() == 0.75


@pytest.mark.parametrize("key", [key for key in DEFINITIONS if key.startswith(
    ("reedmuller_decoder", "reedmuller_soft_decoder"))])
def test_a_false_alarm_threshold_reaches_the_block_and_follows_a_variable(add, key):
    add("variable", "most", value="1e-3")
    top = generated(add(key, max_false_alarm="most", drop="True"))
    assert top.subject.max_false_alarm() == 1e-3
    top.set_most(1e-6)
    assert top.subject.max_false_alarm() == 1e-6


def test_the_demapper_takes_a_constellation_and_follows_a_variable(add):
    add("variable", "noise", value="0.1")
    block = add("reedmuller_soft_demapper_cf", bits_per_symbol="0", noise_power="noise",
                constellation="digital.constellation_16qam()")
    assert problems(block) == ""
    top = generated(block)
    top.set_noise(0.5)
    assert (top.subject.relative_rate(), top.subject.noise_power()) == (4, 0.5)


def test_the_everyday_blocks_are_on_top_and_no_two_share_a_label(platform):
    ours = [platform.blocks[key] for key in DEFINITIONS]
    assert len({block.label for block in ours}) == len(ours)
    assert {block.label for block in ours if block.category == ["Reed-Muller"]} >= {
        "RM Code Definition", "RM Decoder Definition", "RM Encoder", "RM Decoder", "RM Framer",
        "RM Deframer", "RM Soft Demapper"}
    # GRC sorts folders and blocks together, by name.
    assert all(folder > "RN" for block in ours for folder in block.category[1:])


def test_the_canvas_names_the_code_and_the_decoder(add):
    values = add(DECODER, algorithm="iupa", arithmetic="fixed").parent_flowgraph.namespace
    assert (str(values[CODE + "_0"]), str(values["subject"])) == ("RM(6,3)", "RM(6,3) iupa Q(3:2)")
    assert values["subject"].code == values[CODE + "_0"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_allocation_comes_from_a_file(add, tmp_path, encoding):
    allocation, path = rm.hardware.allocate(6, 2, 8), tmp_path / "my allocation.json"
    path.write_text(allocation.to_json(), encoding)
    block = add(DECODER, algorithm="iupa", allocation="file", allocation_file=path)
    assert problems(block) == ""
    assert generated(block).subject.architecture == allocation


@pytest.mark.parametrize("key, fields, cause", [
    (CODE, {"m": "3", "r": "6"}, "RM(r, m)"),
    (DECODER, {"code": "6"}, "ID of an RM Code Definition"),
    (DECODER, {"algorithm": "fht"}, "fht decodes first-order codes"),
    (DECODER, {"algorithm": "ipa", "iterations": "0"}, "iterations must be from 1"),
    (DECODER, {"preset": "ipa-7-3"}, "RM(7,3)"),
    (DECODER, {"algorithm": "iupa", "allocation": "search", "groups": "3"}, "power of two"),
    (DECODER, {"algorithm": "iupa", "allocation": "file"}, "choose an Allocation File"),
    (DECODER, {"algorithm": "iupa", "allocation": "file", "allocation_file": "missing.json"},
     "missing.json"),
    (DECODER, {**FILLED, "algorithm": "cpa", "pus": "5"}, "217"),
    ("variable_reedmuller_fec_encoder", {"codewords": "0"}, "codewords >= 1"),
    ("reedmuller_encoder_bb", {"code": DECODER + "_0"}, "reedmuller.Code"),
    ("reedmuller_decoder_xb", {"decoder": CODE + "_0"}, "reedmuller.Decoder"),
    (ANY_SIZE, {"n": "300"}, "n from 8 to 256"),
    (STANDARD, {"n": "16"}, "the shortest n that works is 17"),
    ("reedmuller_decoder_xb", {"status": "4"}, "min_confidence is not None"),
    ("reedmuller_decoder_pdu", {"max_bytes": "70000"}, "65535"),
    ("reedmuller_encoder_tagged_bb", {"length_tag_key": ""}, "length_tag_key"),
    ("reedmuller_decoder_xb", {"codeword_tag": "start", "codewords_per_tag": "-1"}, "per_tag >= 0"),
    ("reedmuller_soft_demapper_cf", {"bits_per_symbol": "0", "constellation": "8"}, "points"),
    ("reedmuller_awgn_xx", {"symbol_energy": "0"}, "symbol_energy"),
])
def test_mistakes_turn_red_before_running(add, key, fields, cause):
    assert cause in problems(add(key, **fields))


@pytest.mark.parametrize("key", ["reedmuller_decoder_pdu", "reedmuller_soft_decoder_ff"])
def test_confidence_from_a_decoder_that_has_none_turns_red(add, key):
    add(DECODER, "iupa", algorithm="iupa")
    assert "gives_posteriors" in problems(add(key, decoder="iupa", min_confidence="0.5"))


def test_a_new_definition_is_the_best_decoder_and_opens_on_no_chip_setting(add):
    block = add(DECODER)
    assert generated(block).subject == rm.Decoder(RM63, "ensemble")
    general = {key for key, field in block.params.items() if field.category == "General"}
    assert general == {"id", "code", "algorithm", "iterations", "projections", "members",
                       "early_stop", "value"}


@pytest.mark.parametrize("role", ["encoder", "decoder"])
def test_fec_parallelism_makes_separate_objects(add, role):
    blocks = [add(f"variable_reedmuller_fec_{role}", f"level{ndim}", ndim=ndim, dim1=2, dim2=3,
                  codewords="2 + 3") for ndim in range(3)]
    top = generated(blocks[0])
    assert (len(top.level1), [len(row) for row in top.level2]) == (2, [3, 3])
    objects = [top.level0, *top.level1, *top.level2[0], *top.level2[1]]
    assert len(set(map(id, objects))) == 9
    assert {min(each.get_input_size(), each.get_output_size()) for each in objects} == {5 * 42}
