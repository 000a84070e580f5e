# SPDX-License-Identifier: GPL-3.0-or-later
"""The allocation search on the paper's cases."""
import time
from collections.abc import Iterator

from ... import published
from ...hardware import allocate
from .. import Measurement, Settings


def run(settings: Settings) -> Iterator[Measurement]:
    for row in published.table("allocation")[:4 if settings.quick else None]:
        start = time.process_time()
        found = allocate(int(row["m"]), int(row["groups"]), int(row["lambda"]))
        seconds = time.process_time() - start
        name = f"RM({row['m']},3) G={row['groups']} lambda={row['lambda']}"
        yield Measurement(f"{name} (paper {row['published_pus']})", found.pus, "units")
        yield Measurement(f"{name} search", seconds, "s")
