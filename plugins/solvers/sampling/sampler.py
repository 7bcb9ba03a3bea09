"""The values of some nodes at many points: on threads or a cluster, and kept in a checkpoint."""

import hashlib
from collections.abc import Sequence
from functools import partial
from random import Random
from typing import NamedTuple

import numpy as np

from lsss_bridge.domains.specialise import random_prime
from lsss_bridge.plugin.computing import Int32s, Words, memory, report, runtime, spans
from lsss_bridge.sweeps import workers

from ..retrying import UnluckyError
from ._replay import BATCH, PRIME_BITS, compiled, last_uses, replay
from .recording import Recording

_WORK_A_TASK = 1 << 22  # words of the program, times batches of points: a few milliseconds
_TASKS_A_MESSAGE = 64  # for a cluster


class Space:
    """Where the nodes of a recording are sampled: the variables `active` vary, the others are 1."""

    def __init__(self, recording: Recording, random: Random) -> None:
        self.recording, self.random = recording, random
        self.gradings = recording.gradings()
        fixed = {grading.fixed for grading in self.gradings}
        self.active = [k for k in range(len(recording.variables)) if k not in fixed]
        self.samples = 0
        self._primes: set[int] = set()

    def prime(self) -> int:
        """One that has not been used."""
        while (prime := random_prime(self.random, PRIME_BITS)) in self._primes:
            pass
        self._primes.add(prime)
        return prime

    def point(self, prime: int) -> list[int]:
        return [self.random.randrange(1, prime) for _ in self.active]


class _Program(NamedTuple):
    """All that a worker needs to replay a tape modulo a prime."""

    steps: Int32s
    slots: int
    outputs: int
    numbers: Words
    prime: int


def _replayed(program: _Program, tasks: list[Words]) -> list[Words | None]:
    results: list[Words | None] = []
    for points in tasks:
        values = np.empty((len(points), program.outputs), np.uint64)
        steps, slots, _, numbers, prime = program
        results.append(values if replay(steps, slots, numbers, points, values, prime) else None)
    return results


class Sampler:
    """Replays only the steps that these nodes need."""

    def __init__(self, space: Space, nodes: Sequence[int]) -> None:
        self.space, self.count = space, len(nodes)
        recording, tape = space.recording, space.recording.tape
        wanted, self._places = np.unique(np.array(nodes, np.int32), return_inverse=True)
        starts, operands = tape.arrays()
        last = last_uses(starts, operands, wanted)
        active = [recording.variables[k] for k in space.active]
        others = np.flatnonzero((last >= 0) & (starts[1:] == starts[:-1])).tolist()
        others = [node for node in others if node not in active]
        leaves = np.zeros(len(tape), np.int32)
        leaves[active + others] = np.arange(len(active + others))
        self._numbers = [tape.numbers.get(node, 1) for node in others]
        self._steps, self._slots = compiled(starts, operands, wanted, last, leaves)
        self._outputs = len(wanted)

    def _program(self, prime: int) -> _Program:
        try:
            residues = [n.numerator * pow(n.denominator, -1, prime) % prime for n in self._numbers]
        except (ValueError, ZeroDivisionError):
            raise UnluckyError from None
        numbers = np.array(list(map(int, residues)), np.uint64)
        return _Program(self._steps, self._slots, self._outputs, numbers, prime)

    def __call__(self, prime: int, points: Words) -> Words:
        """A row for each point, and a column for each node."""
        what, hint = f"{len(points):,} samples of the solution", "--targets or --at need less."
        memory.require(8 * len(points) * self.count, what, hint)
        program, team = self._program(prime), workers.current()
        parts = spans(len(points), BATCH * (_WORK_A_TASK // len(program.steps) + 1))
        values = np.empty((len(points), self.count), np.uint64)
        keys: dict[int, bytes] = {}
        if checkpoint := runtime.current().checkpoint:
            whole = hashlib.sha256(
                program.steps.tobytes() + program.numbers.tobytes() + b"%d" % prime
            )
            for part in parts:
                key = hashlib.sha256(whole.digest() + points[part].tobytes()).digest()
                if (kept := checkpoint.sample(key)) is None:
                    keys[part.start] = key
                else:
                    rows = np.frombuffer(kept, "<u8").reshape(-1, self._outputs)
                    values[part] = rows[:, self._places]
            parts = [part for part in parts if part.start in keys]
        size = 1 if team.is_local else min(len(parts) // team.width() + 1, _TASKS_A_MESSAGE)
        groups = [parts[span] for span in spans(len(parts), size)]
        tasks = [[points[part] for part in group] for group in groups]
        mapping = team.map if len(tasks) > 1 else map
        for group, results in zip(groups, mapping(partial(_replayed, program), tasks), strict=True):
            for part, result in zip(group, results, strict=True):
                if result is None:
                    raise UnluckyError
                np.take(result, self._places, axis=1, out=values[part], mode="clip")
                if checkpoint:
                    checkpoint.keep_sample(keys[part.start], result.astype("<u8").tobytes())
                self.space.samples += len(result)
                report("sampling", self.space.samples, None)
        return values
