"""Which solver suits a system with parameters. The clock has no say, so the choice is repeatable.

`sparse` is the best until its polynomials swell. Then `fraction-free` is, for a small dense system,
and `sampling` for few parameters. Those two are imported only when they run.
"""

from collections.abc import Iterator
from random import Random
from typing import Any
from weakref import WeakKeyDictionary

from lsss_bridge.plugin import Goal, Solution, System

from . import markowitz

_FEW_PARAMETERS = 8
_SMALL, _TINY = 16, 7  # unknowns of a dense system, with many parameters and with few
_LOW_DEGREE = 12
_MANY_TERMS = 500
_verdicts: WeakKeyDictionary[System, bool] = WeakKeyDictionary()


def _has_polynomials(system: System) -> bool:
    """Whether it has parameters, and not the imaginary unit."""
    domain = system.domain
    return not (domain.is_numeric or domain.imaginary)


def _otherwise(system: System, goal: Goal | None) -> Iterator[Solution]:
    """For a system that a solver was named for, but has nothing to offer."""
    from lsss_bridge.linalg.basis import with_priority

    for found in markowitz.solve(system):
        yield with_priority(found, goal.priority) if goal and found.consistent else found


def sampled(system: System, goal: Goal | None = None) -> Iterator[Solution]:
    from .sampling import solver

    return (solver.solve if _has_polynomials(system) else _otherwise)(system, goal)


def fraction_free(system: System, goal: Goal | None = None) -> Iterator[Solution]:
    from . import bareiss

    return (bareiss.solve if _has_polynomials(system) else _otherwise)(system, goal)


def _fractions(system: System) -> list[tuple[Any, Any]]:
    domain: Any = system.domain
    return list(map(domain.fraction, system.compacted().pool))


def _swells(system: System) -> bool:
    """A large system is taken to if its elimination is more than substituting in turn; but none is
    that `sparse` can solve with numbers as its only pivots, and so without conditions."""
    from .planning import first_run, has_constant_minor

    if system not in _verdicts:
        run = first_run(system, None, Random(0))
        run.zeros()  # which substitutes back
        terms = len(system.columns) + int(system.constants.astype(bool).sum())
        is_long = terms > _MANY_TERMS and run.kernel.work > terms + terms // 10
        swells = is_long or markowitz.swells(system.take(run.independent))
        _verdicts[system] = swells and not has_constant_minor(system, run.kernel.rank, Random(0))
    return _verdicts[system]


def _is_tiny(system: System) -> bool:
    return min(len(system), len(system.unknowns)) < 4


def sampling_fitness(system: System) -> int:
    """Interpolation is dense in each parameter, so it is not for the likes of `a^40 + 1`."""
    if (
        not _has_polynomials(system)
        or len(system.domain.symbols()) > _FEW_PARAMETERS
        or _is_tiny(system)
    ):
        return 0
    polynomials = (polynomial for pair in _fractions(system) for polynomial in pair)
    if any(p.total_degree() > _LOW_DEGREE + 2 * len(p) for p in polynomials):
        return 0
    return 3 * (_swells(system) and not fraction_free_fitness(system))


def fraction_free_fitness(system: System) -> int:
    """Minors keep every common factor, of which denominators and high powers bring in many."""
    if not _has_polynomials(system) or _is_tiny(system):
        return 0
    most = _SMALL if len(system.domain.symbols()) > _FEW_PARAMETERS else _TINY
    height, width = len(system), len(system.unknowns)
    if min(height, width) > most or 5 * len(system.columns) < 3 * height * width:
        return 0
    is_plain = all(t.total_degree() <= 2 and b.is_constant() for t, b in _fractions(system))
    return 3 * (is_plain and _swells(system))
