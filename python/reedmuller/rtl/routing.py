# SPDX-License-Identifier: GPL-3.0-or-later
"""Placing and routing a design on a Lattice iCE40 HX8K, with Yosys and nextpnr."""
import json
import re
from dataclasses import dataclass
from pathlib import Path

from ..common.optional import require_program
from ..hardware.chip import Chip
from ..hardware.tools import run_tool, scratch_folder
from .design import Design, read_design
from .sources import template

DEVICE = "iCE40 HX8K"
DEFAULT_CLOCK_MHZ = 100.0
LOGIC_CELLS = 7680

# No board is known, so nextpnr chooses the pins. A missed clock is a result, not an error.
NEXTPNR_FLAGS = ["--hx8k", "--package", "ct256", "--json", "netlist.json", "--seed", "1",
                 "--pcf-allow-unconstrained", "--timing-allow-fail", "--report", "report.json",
                 "--log", "nextpnr.log", "--quiet"]


@dataclass(frozen=True)
class RtlRouting:
    """What route_rtl() found for rm_decoder_axis."""

    #: Such as "ensemble-5-2-m4".
    chip: str
    #: The FPGA.
    device: str
    #: Logic cells in use, of the device's 7680. Each is a four-input LUT and a flip-flop.
    logic_cells: int
    #: Block RAMs in use, of its 32.
    block_rams: int
    #: The fastest clock for the paths between its registers.
    clock_mhz: float
    #: The clock that was asked for.
    target_mhz: float

    @property
    def passed(self) -> bool:
        """Whether it runs at the clock that was asked for."""
        return self.clock_mhz >= self.target_mhz


def check_request(chip: Chip, clock_mhz: float) -> None:
    if not 1 <= clock_mhz <= 1000:
        raise ValueError(f"the clock to route for must be from 1 to 1000 MHz, not {clock_mhz:g}")
    # Said at once, as Yosys would take many minutes over a chip that is many times too large.
    if chip.code.m > 5 and chip.code.r > 1:
        raise ValueError(f"{chip.name} does not fit the {LOGIC_CELLS} logic cells of an "
                         f"{DEVICE}; the ensemble on RM(5,2) does")


def route_design(design: Design, clock_mhz: float = DEFAULT_CLOCK_MHZ) -> RtlRouting:
    check_request(design.chip, clock_mhz)
    yosys = require_program("yosys", "yosys", "routing")
    nextpnr = require_program("nextpnr-ice40", "nextpnr-ice40", "routing")
    script = template("ice40.ys", files=" ".join(design.sources), prefix=design.prefix)
    with scratch_folder({**design.sources, "synthesis.ys": script, "nextpnr.log": ""}) as folder:
        run_tool([yosys, "-q", "-s", "synthesis.ys"], folder)
        try:
            run_tool([nextpnr, *NEXTPNR_FLAGS, "--freq", str(clock_mhz)], folder)
        except ValueError:
            log = (folder / "nextpnr.log").read_text(encoding="utf-8", errors="replace")
            for kind, used, available in re.findall(r"(\w+): +(\d+)/ *(\d+)", log):
                if int(used) > int(available):
                    raise ValueError(f"{design.chip.name} does not fit an {DEVICE}: it needs "
                                     f"{used} {kind} cells, of {available}") from None
            raise
        report = json.loads((folder / "report.json").read_bytes())
    used = {kind: count["used"] for kind, count in report["utilization"].items()}
    reached = min(clock["achieved"] for clock in report["fmax"].values())
    return RtlRouting(design.chip.name, DEVICE, used["ICESTORM_LC"], used["ICESTORM_RAM"],
                      round(reached, 1), float(clock_mhz))


def route_rtl(folder: str | Path, clock_mhz: float = DEFAULT_CLOCK_MHZ) -> RtlRouting:
    """Place and route a design's rm_decoder_axis on an iCE40 HX8K, and report its size and clock.

    folder     one that write_rtl() wrote; its files are taken as they are now, with any edits
    clock_mhz  the clock to aim for
    """
    return route_design(read_design(folder), clock_mhz)
