"""Choosing and running passes and solvers, and checking the form of what they return."""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, cast

import numpy as np

from lsss_bridge.base import memory
from lsss_bridge.base.errors import UsageError
from lsss_bridge.extension import registry
from lsss_bridge.extension.kinds import Goal, Pass, Reduction, Solver
from lsss_bridge.model import Equations, Names, Solution, Stream, System
from lsss_bridge.solving import faults


class Stage(NamedTuple):
    """What one step did, for a summary."""

    name: str
    seconds: float
    before: dict[str, int]
    left: Equations | None = None
    """What a pass has left; None for other steps."""


MOST_CANDIDATES = 1000
MOST_AIMED = 2
Log = Callable[[Stage], object]


def no_log(stage: Stage) -> None:
    pass


def passes_named(names: str | Iterable[str] | None, *, thorough: bool = False) -> list[Pass]:
    """The passes of these names; for None the default ones, and for `none` no pass."""
    known = sorted(registry.passes().all(), key=lambda p: p.order)
    if thorough:
        if names is not None:
            raise UsageError("--thorough chooses the passes itself", "Leave out --passes.")
        repeated = Pass("thorough", _Repeated([p for p in known if p.thorough]), takes_streams=True)
        return [repeated, *(p for p in known if p.default and not p.thorough)]
    if names is None:
        return [p for p in known if p.default]
    names = [name.strip() for name in names.split(",")] if isinstance(names, str) else list(names)
    return [] if names == ["none"] else [registry.passes()[name] for name in names]


def built_in_passes() -> list[Pass]:
    """The default ones without those of other plugins, for what is not checked in its turn."""
    return list(filter(faults.is_built_in, passes_named(None)))


@dataclass(frozen=True)
class _Repeated:
    """Runs its passes round after round, for as long as the system gets smaller."""

    passes: list[Pass]

    def __call__(self, system: Equations) -> Reduction:
        left, whole = preprocess(system, self.passes)
        while _is_smaller(left, system):
            system, (left, substitution) = left, preprocess(left, self.passes)
            whole = whole.then(substitution)
        return Reduction(left.gathered(), whole)


def _is_smaller(new: Equations, old: Equations) -> bool:
    return tuple(new.sizes().values()) < tuple(old.sizes().values())


def are_built_in(steps: Iterable[faults.Step]) -> bool:
    return all(
        are_built_in(one.run.passes) if isinstance(one.run, _Repeated) else faults.is_built_in(one)
        for one in steps
    )


def preprocess(
    system: Equations, passes: Iterable[Pass], log: Log = no_log
) -> tuple[Equations, Solution]:
    """Run the passes. Returns the system that is left, and the old unknowns in terms of its own."""
    memory.require_free(len(system.unknowns), len(system))
    whole = Solution.from_zeros(system, np.zeros(len(system.unknowns), np.bool_))
    for one in passes:
        start, before = time.perf_counter(), system.sizes()
        system, substitution = _checked(one, system)
        if substitution is not None:
            so_far = whole.conditions
            whole = whole.then(substitution) if whole.rank else substitution.assuming(so_far)
        log(Stage(one.name, time.perf_counter() - start, before, system))
    return system, whole.assuming(system.conditions)


def _as_it_takes(user: Pass | Solver, system: Equations) -> System:
    if user.takes_streams:
        return cast(System, system)
    return system.gathered(f"the system, for {user.name},", "Or let the default passes shrink it.")


def _checked(one: Pass, system: Equations) -> Reduction:
    given = _as_it_takes(one, system)
    if isinstance(one.run, _Repeated):
        left, substitution = one.run(given)
        return Reduction(left.replace(conditions=system.conditions), substitution)
    with faults.blaming(one):
        result = one.run(given)
        is_reduction = isinstance(result, Reduction) and isinstance(result.system, System | Stream)
        is_reduction = is_reduction and isinstance(result.substitution, Solution | None)
        faults.require(one, "return a Reduction of a system", holds=is_reduction)
        left, substitution = result
        kept = system.unknowns
        _require_fit(one, left, left.unknowns, system)
        if substitution is not None:
            _require_fit(one, substitution, kept, system)
            kept = substitution.unknowns.take(substitution.is_free)
        faults.require(
            one, "leave the free unknowns of its substitution", holds=left.unknowns == kept
        )
        return Reduction(left.replace(conditions=system.conditions), substitution)


def _require_fit(
    step: faults.Step, result: Equations | Solution, unknowns: Names, system: Equations
) -> None:
    is_alike = result.unknowns == unknowns and result.domain == system.domain
    faults.require(step, "answer in the unknowns and the domain of its system", holds=is_alike)
    is_sound = faults.is_built_in(step) or faults.is_well_formed(result)
    faults.require(step, "give a well-formed system or solution", holds=is_sound)


def fittest(system: System, solvers: Iterable[Solver]) -> Solver:
    """The one that rates itself highest for the system."""

    def fitness(solver: Solver) -> float:
        with faults.blaming(solver):
            return float(solver.fitness(system)) if solver.fitness else -1

    return max(solvers, key=fitness)


def built_in_solvers() -> list[Solver]:
    return list(filter(faults.is_built_in, registry.solvers().all()))


def solver_for(left: Equations, name: str | None) -> tuple[Solver, System]:
    if name:
        return registry.solvers()[name], _as_it_takes(registry.solvers()[name], left)
    system = left.gathered(hint="Or let the default passes shrink it.")
    return fittest(system, registry.solvers().all()), system


def candidates(solver: Solver, system: System, goal: Goal | None = None) -> Iterator[Solution]:
    """What the solver gives or yields, but no more than `MOST_CANDIDATES`, or `MOST_AIMED` if
    they are to be checked only at random points."""
    most = MOST_CANDIDATES if goal is None or goal.wanted is None else MOST_AIMED
    with faults.blaming(solver):
        found = solver.aimed(system, goal) if goal and solver.aimed else solver.run(system)
        for candidate in islice(found if isinstance(found, Iterable) else [found], most):
            faults.require(solver, "give a Solution", holds=isinstance(candidate, Solution))
            _require_fit(solver, candidate, system.unknowns, system)
            yield candidate


def trail(system: Equations, passes: Iterable[Pass]) -> Iterator[tuple[Pass, Equations, Reduction]]:
    """Each single run of a pass, with the system before it and its result."""
    for one in passes:
        while True:
            before = system
            if isinstance(one.run, _Repeated):
                steps = trail(system, one.run.passes)
            else:
                steps = iter([(one, system, _checked(one, system))])
            for step in steps:
                system = step[2].system
                yield step
            if not (isinstance(one.run, _Repeated) and _is_smaller(system, before)):
                break
