# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio Companion's own model of a canvas, with our installed definitions on it."""
import inspect
import os
from pathlib import Path

import pytest
from gnuradio import gr
from gnuradio.grc.core import Constants
from gnuradio.grc.core.platform import Platform
from support import ROOT

CODE, DECODER = "variable_reedmuller_code", "variable_reedmuller_decoder"
STANDARD, ANY_SIZE = "variable_reedmuller_standard_code", "variable_reedmuller_code_for"
DEFINITIONS = sorted(path.name.split(".")[0] for path in (ROOT / "grc").glob("*.block.yml"))


def load_platform(folder):
    """With the few stock definitions that tests need, and its cache in `folder`."""
    stock = Path(gr.prefix()) / "share/gnuradio/grc/blocks"
    needed = [*stock.glob("*.domain.yml"), stock / "options.block.yml",
              stock / "variable.block.yml"]
    settings = {"name": "test", "prefs": gr.prefs(), "version": gr.version()}
    with pytest.MonkeyPatch.context() as patch:
        for variable in ("HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_STATE_HOME"):
            patch.setenv(variable, str(folder))
        # Releases differ in where the cache goes, and in whether they ask for the prefix.
        patch.setattr(Constants, "CACHE_FILE", str(folder / "cache.json"), raising=False)
        if "install_prefix" in inspect.signature(Platform.Config).parameters:
            settings["install_prefix"] = gr.prefix()
        platform = Platform(**settings)
        patch.setattr(platform._docstring_extractor, "query", lambda *_: None)
        platform.build_library([*map(str, needed), os.environ["GRC_BLOCKS_PATH"].split(":")[0]])
    return platform


def new_canvas(platform):
    """A function that drops a block on a canvas with a default code and decoder."""
    canvas = platform.make_flow_graph()
    canvas.options_block.params["id"].set_value("test")
    canvas.options_block.params["generate_options"].set_value("no_gui")

    def add(key, name="subject", **fields):
        block = canvas.new_block(key)
        for field, value in {"id": name, **fields}.items():
            block.params[field].set_value(value)
        canvas.rewrite()
        canvas.validate()
        return block

    add("variable", "samp_rate", value="1e6")
    add(CODE, CODE + "_0")
    add(DECODER, DECODER + "_0")
    return add


def problems(block):
    """Why a block is red, its unconnected ports aside."""
    return " ".join(message for element in (block, *block.params.values())
                    for message in element._error_messages)


def generated(block):
    """An instance of the program that GRC writes for the block's canvas."""
    canvas = block.parent_flowgraph
    generator = canvas.parent_platform.Generator(canvas, ".")
    [(_, source)] = generator._build_python_code_from_template()
    program = {"__name__": "generated"}
    exec(source, program)
    return program["test"]()
