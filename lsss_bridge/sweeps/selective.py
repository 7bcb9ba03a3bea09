"""Selective splitting: finding the unknowns that vanish without formulating their equations."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from lsss_bridge.base import _arrays, memory, runtime
from lsss_bridge.base.arrays import Int64s, Mask, offsets
from lsss_bridge.base.errors import CheckError
from lsss_bridge.sweeps import workers
from lsss_bridge.sweeps.live import BLOCK, Live, Zeros

_SAMPLE = 2048  # unknowns on which each test is tried before a round
_WORK_A_TRIAL = 1 << 17
_WORK_A_CHOICE = 1 << 12  # the least that trying one test costs
_TASKS_A_BATCH = 16
_MOST_WORK_A_TASK = 1 << 23
_LEAST_WORK_A_TASK = 1 << 16  # smaller ones are joined, as handing them out costs too much
_FEWEST_A_TASK = 256
_MANY = 1 << 19  # live unknowns; above this, formulating is also dear in memory
_MOST_A_TASK = 1 << 17  # candidates, so that they stay in the cache
_MOST_A_FOLLOWED_TASK = 1 << 13  # as the tasks of a batch follow their zeros to the same others

_Follow = Callable[[Live, Int64s], Int64s] | None


class Finding(NamedTuple):
    vanish: Mask
    """For each candidate, whether it must be zero."""
    work: int
    """A count of operations, in the unit of the other tests and of `worth`."""
    assumes: frozenset[str] = frozenset()
    """What must hold for these zeros to follow."""


class ZeroTest(NamedTuple):
    """`find(live, candidates)` looks for equations in which a candidate is the only live unknown.

    It runs on several threads at once, changes nothing, and may overlook any zero.
    """

    name: str
    find: Callable[[Live, Int64s], Finding]


class Round(NamedTuple):
    """One sweep of a zero test, whose name is `condition`, over all the live unknowns."""

    condition: str
    zeros: int
    work: int
    left: int
    assumes: frozenset[str]


class Selection(NamedTuple):
    survivors: Int64s
    rounds: list[Round]


def _found(test: ZeroTest, live: Live, candidates: Int64s) -> Finding:
    finding = test.find(live, candidates)
    if finding.vanish.dtype != np.bool_ or finding.vanish.shape != candidates.shape:
        raise CheckError(f"the condition {test.name} must give one truth value a candidate")
    return finding


def _sweep_span(
    test: ZeroTest, follow: _Follow, live: Live, task: tuple[slice, int]
) -> tuple[list[Zeros], int, frozenset[str]]:
    """A task is a span of words and a bound on its live bits. Returns its new zeros with those that
    follow, the work, and what they assume."""
    words, first = live.bits[task[0]], task[0].start
    finding = _found(test, live, _arrays.members(words, 64 * first, task[1]))
    places, zeros = _arrays.chosen(words, np.ascontiguousarray(finding.vanish).view(np.uint8))
    if not len(zeros):
        return [], finding.work, frozenset()
    found = [Zeros((places + first).astype(np.uint32), zeros)]
    if follow:
        bits = _arrays.members(zeros, 0)
        further = np.asarray(follow(live, (places + first)[bits >> 6] << 6 | bits & 63))
        if (
            further.dtype != np.int64
            or further.ndim != 1
            or (further.view(np.uint64) >= live.count).any()
        ):
            raise CheckError("`follow` must give a row of unknowns, as 64-bit integers")
        found.append(Zeros.at(further))
    return found, finding.work, finding.assumes


class _Search:
    def __init__(self, live: Live) -> None:
        self.live, self._blocks = live, live.bits.reshape(-1, BLOCK)
        self._counts = np.empty(len(self._blocks), np.int32)
        self._recount(np.ones(len(self._blocks), np.bool_))

    def _recount(self, has_changed: Mask) -> None:
        for span in runtime.spans(len(has_changed), _MOST_A_TASK):
            some = np.flatnonzero(has_changed[span]) + span.start
            self._counts[some] = np.einsum(
                "ij->i", np.bitwise_count(self._blocks.take(some, 0)), dtype=np.int32
            )
        self._before = offsets(self._counts)
        self.left = int(self._before[-1])

    def sample(self) -> Int64s:
        """Live unknowns at even steps; all of them if they are few."""
        count = min(self.left, _SAMPLE)
        wanted = np.arange(count) * self.left // max(count, 1)
        blocks, places = np.unique(
            self._before.searchsorted(wanted, "right") - 1, return_inverse=True
        )
        found = _arrays.members(self._blocks[blocks].ravel(), 0)
        starts = offsets(self._before[blocks + 1] - self._before[blocks])
        within = found[starts[places] + wanted - self._before[blocks][places]] % (64 * BLOCK)
        return np.asarray(blocks[places] * 64 * BLOCK + within)

    def sweep(self, test: ZeroTest, work_each: int, follow: _Follow) -> Round:
        """From the last unknown to the first, in batches of tasks.

        A batch sees the zeros of those before it and none of its own, and the tasks depend only on
        the counts. So a round finds the same zeros on any number of threads.
        """
        most = _MOST_A_FOLLOWED_TASK if follow else _MOST_A_TASK
        size = max(min(self.left >> 8, _MOST_WORK_A_TASK // work_each, most), _FEWEST_A_TASK)
        blocks = self._before.searchsorted(np.arange(0, self.left, size), "right") - 1
        cuts = sorted({*blocks.tolist(), len(self._blocks)}, reverse=True)
        step = next((n for n in (1, 2, 4) if n * size * work_each >= _LEAST_WORK_A_TASK), 8)
        before, work, assumes = self.left, 0, frozenset[str]()
        has_changed, sweep = (
            np.zeros(len(self._blocks), np.bool_),
            partial(_sweep_span, test, follow),
        )
        for batch in runtime.spans(len(cuts) - 1, _TASKS_A_BATCH):
            tasks = [
                (slice(start * BLOCK, stop * BLOCK), int(self._before[stop] - self._before[start]))
                for stop, start in pairwise([*cuts[batch][::step], cuts[batch.stop]])
            ]
            results = workers.current().map_with(self.live, sweep, tasks)
            found = [zeros for result in results for zeros in result[0]]
            workers.current().remove(self.live, found)
            for zeros in found:
                has_changed[zeros.places // BLOCK] = True
            work += sum(result[1] for result in results)
            assumes = assumes.union(*(result[2] for result in results))
            runtime.report(f"{test.name}, {before:,} unknowns", batch.stop, len(cuts) - 1)
        self._recount(has_changed)
        return Round(test.name, before - self.left, work, self.left, assumes)


def _trial(test: ZeroTest, live: Live, sample: Int64s) -> tuple[int, int, int]:
    """The zeros, the work and the candidates. A dear test is tried on fewer."""
    few = np.ascontiguousarray(sample[:: len(sample) // 32 + 1])
    work = _found(test, live, few).work * len(sample) // len(few)
    chosen = np.ascontiguousarray(sample[:: min(work // _WORK_A_TRIAL + 1, 31)])
    finding = _found(test, live, chosen)
    return int(finding.vanish.sum()), max(finding.work, 1), len(chosen)


def _choice(
    search: _Search, tiers: Sequence[Sequence[ZeroTest]], worth: int
) -> tuple[ZeroTest, int] | None:
    """The test with most zeros for its work on a sample, if that pays; and its work each."""
    trial = partial(_trial, live=search.live, sample=search.sample())
    price = worth * (16 if search.left > max(_MANY, search.live.count >> 10) else 1)
    for tier in filter(None, tiers):
        trials = workers.shared_out(trial, tier)
        rates = [(zeros << 64) // work for zeros, work, _ in trials]
        zeros, work, count = trials[best := rates.index(max(rates))]
        if (zeros * price - work) * search.left // count > _WORK_A_CHOICE * len(tier):
            return tier[best], work // count + 1
    return None


def _restored(one: dict[str, Any]) -> Round:
    zeros, work, left = (int(one[key]) for key in ("zeros", "work", "left"))
    return Round(str(one["condition"]), zeros, work, left, frozenset(one["assumes"]))


def select(
    count: int,
    conditions: Sequence[ZeroTest],
    worth: int,
    *,
    first: Sequence[ZeroTest] = (),
    last_resort: Sequence[ZeroTest] = (),
    log: Callable[[Round], object] | None = None,
    follow: Callable[[Live, Int64s], Int64s] | None = None,
) -> Selection:
    """Of the unknowns `range(count)`, those that these tests do not show to vanish.

    Each of `first` sweeps once. Then, round after round, the test with most zeros for its
    work does, until a zero costs more than `worth`: what formulating and solving take for one
    unknown. Those of `last_resort` are tried only while many unknowns resist the others.
    After `first`, `follow(live, zeros)` is given the new zeros of each task, whose bits are still
    set, and returns further unknowns that must vanish with them.
    """
    live, checkpoint = Live(count), runtime.current().checkpoint
    rounds = list(map(_restored, checkpoint.restore(live))) if checkpoint else []
    search = _Search(live)
    for one in rounds if log else ():
        log(one)  # type: ignore[misc]
    # What comes next depends only on the bits and the rounds, so a run can go on from those.
    while search.left and (len(rounds) <= len(first) or rounds[-1].zeros):
        tiers = [conditions, last_resort if search.left > _MANY // 16 else []]
        if len(rounds) < len(first):
            _, work, tried = _trial(test := first[len(rounds)], live, search.sample())
            rounds.append(search.sweep(test, work // tried + 1, None))
        elif choice := _choice(search, tiers, worth):
            rounds.append(search.sweep(*choice, follow))
        else:
            break
        if checkpoint:
            checkpoint.save(
                live, [one._asdict() | {"assumes": sorted(one.assumes)} for one in rounds]
            )
        if log:
            log(rounds[-1])
    memory.require(8 * search.left, f"the list of {search.left:,} unknowns that are left")
    return Selection(_arrays.members(search.live.bits, 0, search.left), rounds)
