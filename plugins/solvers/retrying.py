"""Starting again when a random point or prime was unlucky."""

from collections.abc import Callable, Iterator
from random import Random, SystemRandom

from lsss_bridge.linalg.check import first_failure
from lsss_bridge.plugin import Solution, System
from lsss_bridge.plugin.computing import runtime

_ATTEMPTS = 20  # that all are unlucky is less likely than a fault of the machine


class UnluckyError(ArithmeticError):
    """A random point or prime was special. Others will do."""


def fresh_seed() -> int:
    return SystemRandom().getrandbits(128)


def attempts(
    system: System, attempt: Callable[[Random], Solution], random: Random | None = None
) -> Iterator[Solution]:
    """A candidate from each. Without `random` the choices are fresh ones, or those of the run whose
    checkpoint this one goes on from. That a system is inconsistent says nothing of its rank, so
    then the null space is checked here."""
    if not random:
        checkpoint = runtime.current().checkpoint
        random = Random(checkpoint.seed(fresh_seed()) if checkpoint else fresh_seed())
    for _ in range(_ATTEMPTS):
        try:
            solution = attempt(random)
        except (UnluckyError, ZeroDivisionError):
            continue
        kernel = solution.replace(forms=solution.forms.homogeneous())
        if solution.consistent or first_failure(system.homogeneous(), kernel) is None:
            yield solution
