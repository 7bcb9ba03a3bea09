"""What an elimination at a random point tells the solvers for parameters."""

from random import Random

import numpy as np

from lsss_bridge.domains.specialise import at_one_random_point, at_random_point, images_modulo
from lsss_bridge.linalg.ordered import Run, eliminated, finished, image_rows, laporta
from lsss_bridge.plugin import Goal, System
from lsss_bridge.plugin.computing import occurring

from . import blocks

_MOST_TERMS = 20_000


def first_run(system: System, goal: Goal | None, random: Random) -> Run:
    """The independent equations and the pivots, at a random point."""
    image = at_random_point(system, random, 62)
    assert image.domain.modulus
    priority = goal.priority if goal else laporta(system)
    return eliminated(image_rows(image), image.domain.modulus, priority, keeps_free=bool(goal))


def sparsest(system: System, run: Run, random: Random) -> Run:
    """This run, or one with the free unknowns that the solver `modular` would leave, if that makes
    the solution sparser. Unknowns with several indices are likely recurrences, and keep theirs."""
    pivots = np.flatnonzero(run.is_pivot)
    if system.unknowns.width > 1 or len(pivots) == run.width or len(system.columns) > _MOST_TERMS:
        return run
    image = at_random_point(system.take(run.independent).homogeneous(), random, 62)
    rows, prime = image_rows(image), image.domain.modulus
    assert prime
    others, forms = blocks.solution(rows, np.ones(run.width + 1, np.bool_), prime, 0)
    if len(forms.columns) >= np.count_nonzero(run.values(pivots).columns < run.width):
        return run
    priority = run.priority + 2 * run.width * ~occurring(others, run.width)
    return first_run(system, Goal(priority), random)


def has_constant_minor(system: System, rank: int, random: Random) -> bool:
    """Whether the terms without parameters have this rank by themselves, and the others leave the
    determinant of a basis as it is: so where parameters come only with terms of lower order."""
    domain = system.domain
    numbers = (v if domain.size(v) == 1 else domain.number(0) for v in system.pool)
    both = [system.homogeneous(), system.homogeneous().revalued(numbers, domain)]
    whole, bare = at_one_random_point(both, random, 62)
    prime, priority = whole.domain.modulus, laporta(system)
    assert prime
    plain = eliminated(image_rows(bare), prime, priority, keeps_free=False)
    if plain.kernel.rank < rank:
        return False
    square = whole.take(plain.independent).keep_unknowns(plain.is_pivot)
    run = finished(square, plain.priority[plain.is_pivot])
    return run.kernel.rank == rank and run.kernel.minor in (
        plain.kernel.minor,
        prime - plain.kernel.minor,
    )


def has_constant_solution(system: System, run: Run, random: Random) -> bool:
    """Whether the values are those of this run at another point too."""
    (image,) = images_modulo([system], random, run.prime)
    again = finished(image, run.priority)
    if (again.is_pivot != run.is_pivot).any():
        return False
    ours, theirs = (one.values(np.flatnonzero(run.is_pivot)).codes for one in (run, again))
    return np.array_equal(np.sort(ours), np.sort(theirs))
