"""For passes and solvers that work on whole arrays: rows, codes, threads, memory and progress.

A system is `Rows`: the NumPy arrays `indptr`, `columns`, `codes` and `constants`. A code below
`POOL` in size is that integer, and `POOL + k` is `system.pool[k]`. `Encoder(domain.small)` turns
values into codes and collects a `pool`; `Decoder(domain, pool)` turns them back.

`Propagation(system, trusted)` is FindZeros, by those entries of the pool that are trusted not to be
0, such as `plain_numbers(system)`. Its `run()` gives the rows that are left, and `is_zero` the
mask. `sweep(stream)` does the same until the rest fits in memory.

Of `memory`, `require` and `room` are public, and of `runtime`, `limit`.
"""

from typing import TYPE_CHECKING

from lsss_bridge.base import lazy as _lazy
from lsss_bridge.base import memory, runtime
from lsss_bridge.base.arrays import (
    POOL,
    Int32s,
    Int64s,
    Mask,
    Words,
    occurring,
    offsets,
    ranks,
    renumber,
)
from lsss_bridge.base.errors import CheckError, counted, listed, warn
from lsss_bridge.base.rows import Rows
from lsss_bridge.base.runtime import end_if_cancelled, map_in_order, report, spans
from lsss_bridge.linalg.zeros import Propagation, plain_numbers
from lsss_bridge.model import RATIONALS, Domain, Encoder, Row, Value
from lsss_bridge.model.system import Decoder

if TYPE_CHECKING:
    from lsss_bridge.sweeps.find_zeros import sweep
else:
    __getattr__ = _lazy.members(globals(), {"sweep": "sweeps.find_zeros"})

__all__ = [
    "POOL",
    "RATIONALS",
    "CheckError",
    "Decoder",
    "Domain",
    "Encoder",
    "Int32s",
    "Int64s",
    "Mask",
    "Propagation",
    "Row",
    "Rows",
    "Value",
    "Words",
    "counted",
    "end_if_cancelled",
    "listed",
    "map_in_order",
    "memory",
    "occurring",
    "offsets",
    "plain_numbers",
    "ranks",
    "renumber",
    "report",
    "runtime",
    "spans",
    "sweep",
    "warn",
]
