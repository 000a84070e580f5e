# SPDX-License-Identifier: GPL-3.0-or-later
"""The allocation search on the paper's rows, and the speed of allocated decoders."""
import time
from collections.abc import Iterator
from functools import partial

from ... import Decoder, FixedPoint, published
from ...hardware import allocate, preset, presets
from .. import OPERATING_POINTS, Measurement, Settings, decoding_rate, medians, noisy_frames

#: Groups and cycles: the fewest groups, and groups that are unequal or have no left columns.
SHAPES = {6: ((2, 4), (2, 2), (4, 8)), 7: ((2, 16), (2, 4), (4, 16))}


def search(settings: Settings) -> Iterator[Measurement]:
    for row in published.table("allocation")[:4 if settings.quick else None]:
        start = time.process_time()
        found = allocate(int(row["m"]), int(row["groups"]), int(row["lambda"]))
        seconds = time.process_time() - start
        name = f"RM({row['m']},3) G={row['groups']} lambda={row['lambda']}"
        yield Measurement(f"{name} (paper {row['published_pus']}, target {row['pus_to_reach']})",
                          found.pus, "units")
        yield Measurement(f"{name} search", seconds, "s")


def slowest_preset() -> Measurement:
    def seconds(name: str) -> float:
        start = time.process_time()
        preset(name)
        return time.process_time() - start

    return Measurement("slowest preset to construct", 1e3 * max(map(seconds, presets())), "ms")


def allocated_speed(settings: Settings) -> Iterator[Measurement]:
    for code, ebn0_db in OPERATING_POINTS[:1 if settings.quick else None]:
        _, soft = noisy_frames(code, ebn0_db, 64 if settings.quick else 1024)
        for arithmetic, fixed in (("float", None), ("Q(3:2)", FixedPoint())):
            make = partial(Decoder, code, "iupa", 2, fixed_point=fixed, early_stop=False)
            decoders = {f"G={groups} lambda={cycles}":
                        make(architecture=allocate(code.m, groups, cycles))
                        for groups, cycles in SHAPES[code.m]}
            plain = make()
            rates = medians({name: partial(decoding_rate, decoder, soft, settings.seconds)
                             for name, decoder in {"plain": plain, **decoders}.items()},
                            settings.repeats)
            for name, decoder in decoders.items():
                yield Measurement(f"{code.name} {arithmetic} {name}, per first-order decoding",
                                  rates[name] * decoder.first_order_decodings
                                  / (rates["plain"] * plain.first_order_decodings), "x plain iupa")


def run(settings: Settings) -> Iterator[Measurement]:
    yield from search(settings)
    yield slowest_preset()
    yield from allocated_speed(settings)
