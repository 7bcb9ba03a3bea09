"""Selective splitting: finding the unknowns that vanish without formulating their equations."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lsss_bridge import memory, runtime
from lsss_bridge.errors import CheckError
from lsss_bridge.model import _bitset
from lsss_bridge.model.arrays import Int64s, Mask, Words, offsets

_BLOCK = 16  # words whose live unknowns are counted together
_SAMPLE = 2048  # unknowns on which each condition is tried before a round
_WORK_A_TRIAL = 1 << 17
_TASKS_A_WAVE = 16
_MOST_WORK_A_TASK = 1 << 23
_FEWEST_A_TASK = 256
_MANY = 1 << 19  # live unknowns; above this, formulating is also dear in memory


class Live:
    """The unknowns that are not known to vanish: `k` is bit `k % 64` of `bits[k // 64]`."""

    def __init__(self, count: int) -> None:
        memory.require(count // 6, f"a bit for each of {count:,} unknowns")
        self.bits: Words = np.zeros((count // (64 * _BLOCK) + 1) * _BLOCK, np.uint64)
        self.bits[: count // 64] = ~np.uint64(0)
        self.bits[count // 64] = (1 << count % 64) - 1

    def __getitem__(self, unknowns: Int64s) -> Mask:
        words = self.bits[unknowns >> 6] >> (unknowns & 63).astype(np.uint64)
        return np.asarray(words & np.uint64(1), np.bool_)


class Finding(NamedTuple):
    vanish: Mask
    """For each candidate, whether it must be zero."""
    work: int
    """A count of operations, in the unit of the other conditions and of `worth`."""
    assumes: frozenset[str] = frozenset()
    """What must hold for these zeros to follow."""


class Condition(NamedTuple):
    """`find(live, candidates)` looks for equations in which a candidate is the only live unknown.

    It runs on several threads at once, changes nothing, and may overlook any zero.
    """

    name: str
    find: Callable[[Live, Int64s], Finding]


class Round(NamedTuple):
    condition: str
    zeros: int
    work: int
    left: int
    assumes: frozenset[str]


class Selection(NamedTuple):
    survivors: Int64s
    rounds: list[Round]


def _found(condition: Condition, live: Live, candidates: Int64s) -> Finding:
    finding = condition.find(live, candidates)
    if finding.vanish.dtype != np.bool_ or finding.vanish.shape != candidates.shape:
        raise CheckError(f"the condition {condition.name} must give one truth value a candidate")
    return finding


def _sweep_span(condition: Condition, live: Live, span: slice) -> tuple[Words, Finding]:
    """The new zeros among these words."""
    words = live.bits[span]
    finding = _found(condition, live, _bitset.members(words, 64 * span.start))
    zeros = _bitset.chosen(words, np.ascontiguousarray(finding.vanish).view(np.uint8))
    return zeros, finding._replace(vanish=np.zeros(0, np.bool_))


class _Search:
    def __init__(self, live: Live) -> None:
        self.live = live
        self._recount()

    def _recount(self) -> None:
        counts = np.bitwise_count(self.live.bits).reshape(-1, _BLOCK).sum(axis=1, dtype=np.int32)
        self._before = offsets(counts)
        self.left = int(self._before[-1])

    def sample(self) -> Int64s:
        """Live unknowns at even steps; all of them if they are few."""
        count = min(self.left, _SAMPLE)
        wanted = np.arange(count) * self.left // max(count, 1)
        blocks, places = np.unique(
            self._before.searchsorted(wanted, "right") - 1, return_inverse=True
        )
        found = _bitset.members(self.live.bits.reshape(-1, _BLOCK)[blocks].ravel(), 0)
        starts = offsets(self._before[blocks + 1] - self._before[blocks])
        within = found[starts[places] + wanted - self._before[blocks][places]] % (64 * _BLOCK)
        return np.asarray(blocks[places] * 64 * _BLOCK + within)

    def sweep(self, condition: Condition, work_each: int) -> Round:
        """From the last unknown to the first, in waves of tasks.

        A wave sees the zeros of those before it and none of its own, and the tasks depend only on
        the counts. So a round finds the same zeros on any number of threads.
        """
        size = max(min(self.left >> 8, _MOST_WORK_A_TASK // work_each), _FEWEST_A_TASK)
        blocks = self._before.searchsorted(np.arange(0, self.left, size), "right") - 1
        cuts = sorted({*(blocks * _BLOCK).tolist(), len(self.live.bits)})
        tasks = [slice(*pair) for pair in pairwise(cuts)][::-1]
        before, work, assumes = self.left, 0, frozenset[str]()
        for wave in runtime.spans(len(tasks), _TASKS_A_WAVE):
            results = runtime.map_in_order(
                lambda span: _sweep_span(condition, self.live, span), tasks[wave]
            )
            for span, (zeros, finding) in zip(tasks[wave], list(results), strict=True):
                self.live.bits[span] ^= zeros
                work += finding.work
                assumes |= finding.assumes if zeros.any() else frozenset()
            runtime.report(f"{condition.name}, {before:,} unknowns", wave.stop, len(tasks))
        self._recount()
        return Round(condition.name, before - self.left, work, self.left, assumes)


def _trial(condition: Condition, live: Live, sample: Int64s) -> tuple[int, int, int]:
    """The zeros, the work and the candidates. A dear condition is tried on fewer."""
    few = np.ascontiguousarray(sample[:: len(sample) // 32 + 1])
    work = _found(condition, live, few).work * len(sample) // len(few)
    chosen = np.ascontiguousarray(sample[:: min(work // _WORK_A_TRIAL + 1, 31)])
    finding = _found(condition, live, chosen)
    return int(finding.vanish.sum()), max(finding.work, 1), len(chosen)


def _choices(
    search: _Search, tiers: Sequence[Sequence[Condition]], worth: int
) -> Iterator[tuple[Condition, int]]:
    """The condition with most zeros for its work on a sample, for as long as that pays."""
    while search.left:
        trial = partial(_trial, live=search.live, sample=search.sample())
        price = worth * (16 if search.left > _MANY else 1)
        for tier in filter(None, tiers):
            trials = list(runtime.map_in_order(trial, list(tier)))
            rates = [(zeros << 64) // work for zeros, work, _ in trials]
            zeros, work, count = trials[best := rates.index(max(rates))]
            if zeros * price > work:
                yield tier[best], work // count + 1
                break
        else:
            return


def select(
    count: int,
    conditions: Sequence[Condition],
    worth: int,
    *,
    first: Iterable[Condition] = (),
    last_resort: Sequence[Condition] = (),
    log: Callable[[Round], object] | None = None,
) -> Selection:
    """Of the unknowns `range(count)`, those that these conditions do not show to vanish.

    Each of `first` sweeps once. Then, round after round, the condition with most zeros for its
    work does, until a zero costs more than `worth`: what formulating and solving take for one
    unknown. Those of `last_resort` are tried only while many unknowns resist the others.
    """
    search, rounds = _Search(Live(count)), list[Round]()

    def play(choices: Iterable[tuple[Condition, int]]) -> None:
        for choice in choices:
            rounds.append(search.sweep(*choice))
            if log:
                log(rounds[-1])
            if not rounds[-1].zeros and choice[0] in (*conditions, *last_resort):
                return

    play((condition, worth) for condition in first)
    play(_choices(search, [conditions], worth))
    if search.left > _MANY // 16:
        play(_choices(search, [conditions, last_resort], worth))
    memory.require(8 * search.left, f"the list of {search.left:,} unknowns that are left")
    return Selection(_bitset.members(search.live.bits, 0), rounds)
