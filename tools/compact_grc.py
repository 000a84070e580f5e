# SPDX-License-Identifier: GPL-3.0-or-later
"""Rewrites flowgraphs without the defaults that GNU Radio Companion saves, so that a diff is short.

    tools/run python tools/compact_grc.py examples/rm_loopback.grc
"""
import inspect
import sys
from pathlib import Path
from typing import Any

import yaml
from gnuradio import gr
from gnuradio.grc.core.platform import Platform

#: What an example is about, which stays as it is even if the default changes.
ALWAYS_KEPT = {"algorithm", "m", "r", "value", "generate_options"}


def compact(entry: dict[str, Any], fresh: Any) -> None:
    """`fresh` is a block of the same kind, just dropped on a canvas."""
    defaults = {key: str(field.value) for key, field in fresh.params.items()}
    defaults = {"alias": "", "affinity": "", "minoutbuf": "0", "maxoutbuf": "0", **defaults}
    entry["parameters"] = {key: value for key, value in entry["parameters"].items()
                           if key in ALWAYS_KEPT or str(value) != defaults.get(key)}
    entry["states"] = {key: value for key, value in entry["states"].items()
                       if value or not key.startswith("bus_")}


class Dumper(yaml.SafeDumper):
    """Writes a table of one-line values in braces, and longer text as it will be shown."""

    def represent_text(self, text: str) -> yaml.Node:
        return self.represent_scalar("tag:yaml.org,2002:str", text, "|" if "\n" in text else None)

    def represent_table(self, table: dict[str, Any]) -> yaml.Node:
        nested = any(isinstance(value, dict) or "\n" in str(value) for value in table.values())
        return self.represent_mapping("tag:yaml.org,2002:map", table, flow_style=not nested)


Dumper.add_representer(str, Dumper.represent_text)
Dumper.add_representer(dict, Dumper.represent_table)


def main(paths: list[Path]) -> None:
    # Only newer releases ask for the prefix.
    wants_prefix = "install_prefix" in inspect.signature(Platform.Config).parameters
    platform = Platform(name="compact", prefs=gr.prefs(), version=gr.version(),
                        **({"install_prefix": gr.prefix()} if wants_prefix else {}))
    platform.build_library()
    canvas = platform.make_flow_graph()
    for path in paths:
        flowgraph = yaml.safe_load(path.read_text())
        compact(flowgraph["options"], platform.make_block(canvas, "options"))
        for block in flowgraph["blocks"]:
            compact(block, platform.make_block(canvas, block["id"]))
        flowgraph["metadata"] = {"file_format": 1}
        text = yaml.dump(flowgraph, Dumper=Dumper, default_flow_style=None, sort_keys=False,
                         width=88)
        path.write_text("# SPDX-License-Identifier: GPL-3.0-or-later\n" + text)


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
