"""How much memory a run may use, and refusing a step before the system would end the process.

A limit on the address space (`ulimit -v` or `-d`) also allows only one thread for each 512M. Below
a budget of 128M, parts are still cut to it, but 64M are allowed for what must fit. A value of the
input counts eight times its estimated size, for working with it and printing it. Equations that the
scanner leaves to the parser are not counted beforehand, nor are the growing numbers of an exact
elimination, which is stopped when it reaches the budget.
"""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from time import monotonic

from lsss_bridge.base import runtime
from lsss_bridge.base.errors import Location, MemoryLimitError

_SHARE = 0.8  # of what is free
_UNKNOWN = 1 << 60
_LEAST_ROOM = 1 << 26
"""What a step may take under a budget that leaves the interpreter itself no room."""
_LEAST_BUDGET = 1 << 27
_TRIFLE = 1 << 22  # not worth asking the system
_BYTES_A_FREE_UNKNOWN = 48
_LARGEST_PART = 1 << 23
_CGROUPS = [
    (r"^0::(.*)", "/sys/fs/cgroup", "memory.max", "anon"),
    (r"^\d+:memory:(.*)", "/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss"),
]
_unasked = 0  # bytes that `spend` has let through since it last asked the system
_due = 0.0  # when it asks again at the latest
_PAUSE = 0.02  # seconds; a few times more where asking is slow


def _field(path: str | Path, pattern: str) -> str:
    """The pattern's group in a file of the operating system; empty if either is missing."""
    with suppress(OSError):
        if match := re.search(pattern, Path(path).read_text(), re.MULTILINE):
            return match[1]
    return ""


def _taken(what: str) -> int:
    return int(_field("/proc/self/status", rf"^{what}:\s*(\d+)") or 0) << 10


def resident() -> int:
    """The bytes that this process holds; 0 where the system does not tell."""
    return _taken("VmRSS")


def _addressable() -> int:
    """The bytes that `ulimit` still allows. It also counts what is only reserved."""
    left = (most - _taken(what) for what, most in runtime.memory_limits().items())
    return int(_SHARE * max(min(left, default=_UNKNOWN), 0))


def _free_amounts() -> Iterator[int]:
    if free := _field("/proc/meminfo", r"^MemAvailable:\s*(\d+)"):
        yield int(free) << 10
    with suppress(AttributeError, ValueError, OSError):
        yield os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    for pattern, root, limit, used in _CGROUPS:
        own = Path(_field("/proc/self/cgroup", pattern).lstrip("/"))
        for folder in (Path(root, part) for part in (own, *own.parents)):
            if most := _field(folder / limit, r"^(\d+)"):
                yield int(most) - int(_field(folder / "memory.stat", rf"^{used} (\d+)") or 0)


def _wanted() -> int:
    """The budget, if there were no limit on the address space."""
    if chosen := runtime.current().memory:
        return chosen
    return resident() + int(_SHARE * max(min(_free_amounts(), default=_UNKNOWN), 0))


def budget() -> int:
    """The bytes that the whole process may hold: as chosen, or a share of what is free; and no
    more than a limit on the address space allows."""
    return min(_wanted(), resident() + _addressable())


def room() -> int:
    """The bytes that may still be taken."""
    whole = _wanted()
    return min(_LEAST_ROOM if whole < _LEAST_BUDGET else max(whole - resident(), 0), _addressable())


def is_short(working: int) -> bool:
    """Whether equations that take this much to work on should rather be on disk. In memory they
    may have half of the budget."""
    chosen = runtime.current().memory
    if chosen and chosen < _LEAST_BUDGET:
        return working > min(chosen, _LEAST_ROOM) // 2
    return working > _TRIFLE and working + resident() > budget() // 2


def part_size() -> int:
    """The bytes of one part of a system on disk. Each thread holds a few."""
    return min(max(budget() // (16 * (runtime.thread_count() + 2)), 1), _LARGEST_PART)


def in_units(size: int) -> str:
    """A number of bytes as `--memory` takes it, such as 1.5G, rounded up."""
    if size >> 60:
        return f"2^{size.bit_length()} bytes"
    for unit, shift in (("T", 40), ("G", 30)):
        if size >> shift:
            tenths = -(-10 * size >> shift)
            return f"{tenths // 10}.{tenths % 10}{unit}"
    return f"{-(-size >> 20)}M"


def refusal(more: int, what: str, hint: str = "", amount: str = "about") -> MemoryLimitError:
    cause = (
        f"{what} needs {amount} {in_units(resident() + more)} of memory, "
        f"and the budget is {in_units(budget())}"
    )
    remedy = "Raise --memory, or use a larger machine."
    if resident() + _addressable() < _wanted():
        remedy = "That is what the limit on the address space leaves: raise it (ulimit -v or -d)."
    return MemoryLimitError(cause, f"{remedy} {hint}".strip())


def require(more: int, what: str, hint: str = "") -> None:
    """Refuse a step that would take this many bytes more than there is room for."""
    if more > _TRIFLE and more > room():
        raise refusal(more, what, hint)


def require_free(unknowns: int, equations: int) -> None:
    """Refuse more unknowns than fit, of those that the equations are too few to remove."""
    require(_BYTES_A_FREE_UNKNOWN * (unknowns - equations), f"a system of {unknowns:,} unknowns")


def spend(
    more: int, what: str, hint: str = "", locate: Callable[[], Location | None] = lambda: None
) -> None:
    """As `require`, for one of many steps that may each be small but add up. The system is asked
    once in a few megabytes, and now and then for steps of unknown size, whose `more` is 0.
    `locate` finds the place in the input that a refusal shows."""
    global _unasked, _due
    _unasked += more
    if _unasked > _TRIFLE or monotonic() > _due:
        start, left = monotonic(), room()
        _unasked, _due = 0, start + min(max(50 * (monotonic() - start), _PAUSE), 5 * _PAUSE)
        if (more := int(more) + _TRIFLE) > left:
            error = refusal(more, what, hint, "about" if more > 2 * _TRIFLE else "more than")
            error.location = locate()
            raise error
