"""Which solver suits a system with parameters."""

from collections.abc import Iterator

from lsss_bridge.plugin import Goal, Solution, System

from . import markowitz


def sampled(system: System, goal: Goal | None = None) -> Iterator[Solution]:
    if system.domain.imaginary or not system.domain.symbols():
        return markowitz.solve(system)
    from .sampling import solver

    return solver.solve(system, goal)


def sampling_fitness(system: System) -> int:
    return 3 if 0 < len(system.domain.symbols()) <= 6 and len(system.columns) > 200 else 0


def fraction_free(system: System, goal: Goal | None = None) -> Iterator[Solution]:
    from . import bareiss

    return bareiss.solve(system, goal)


def fraction_free_fitness(system: System) -> int:
    return 0
