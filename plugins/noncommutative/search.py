"""Finding the symmetries and first integrals of an ODE up to a degree.

Selective splitting finds most of the ansatz's coefficients to be zero, the equations of the others
are formulated and solved, and each result is checked by differentiating it directly.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from lsss_bridge.plugin import Live, Round, Selection, Solution, System, ZeroTest, commands, select
from lsss_bridge.plugin.computing import CheckError, Int64s, map_in_order, report, runtime
from lsss_bridge.sweeps import workers

from . import algebra
from .algebra import Polynomial
from .ansatz import Ansatz
from .basis import Basis, vectors_of
from .identities import (
    BYTES_A_TERM,
    Coefficients,
    Identity,
    commutator,
    conditions_apart,
    conservation,
    equations,
)
from .ode import Ode
from .shortcuts.ends import by_ends, end_length
from .shortcuts.known_integrals import KnownIntegral, known_integrals
from .shortcuts.mirrors import Orbits, mirrors_of

STRATEGIES = {"E": "at-once", "F": "two-stages", "G": "integral-first", "H": "iteration"}
"""By their columns in the paper's Table 3."""
_WORK_A_TERM = 40  # what formulating and solving cost, in the operations that the kernels count
_BYTES_AN_UNKNOWN = 1 / 6


class Search(NamedTuple):
    """How to search in one ODE."""

    ode: Ode
    strategy: str = "H"
    on_round: Callable[[Round], object] | None = None
    solve: Callable[[System], Solution] = commands.solve

    def symmetries(self, degree: int, *, use_integrals: bool) -> Basis:
        """The flows that commute with the ODE's; `use_integrals` is faster, but may assume more."""
        ode, ansatz = self.ode, self._ansatz(degree, len(self.ode.variables))
        identities = commutator(ode, ansatz, coefficients := Coefficients(ode.domain))
        if self.strategy == "E":
            each = BYTES_A_TERM * sum(identity.terms_each for identity in identities)
            ansatz.require_memory(each, "formulating all equations", "Or leave out --strategy.")
        is_used = use_integrals and self.strategy in "GH"
        known = integrals_for(ode, ansatz, coefficients) if is_used else []

        def fails(*symmetry: Polynomial) -> bool:
            return not algebra.commute(symmetry, ode.flow, ode.domain)

        return _checked(self._solved(identities, *self._selected(identities, known)), fails)

    def integrals(self, degree: int, *, trace: bool = False) -> Basis:
        """The first integrals; with `trace` modulo cyclic permutations."""
        ode, ansatz = self.ode, self._ansatz(degree, 1)
        identities = [conservation(ode, ansatz, Coefficients(ode.domain))]
        identities[0].is_trace = trace
        left, rounds = self._selected(identities, [])
        basis = self._solved(identities, left, rounds)
        basis = basis._replace(unknowns=rounds[0].left) if trace else basis
        return _checked(
            basis, lambda p: not algebra.is_conserved(p, ode.flow, ode.domain, as_trace=trace)
        )

    def _ansatz(self, degree: int, components: int) -> Ansatz:
        ansatz = Ansatz(self.ode, degree, components)
        ansatz.require_memory(_BYTES_AN_UNKNOWN, "selective splitting")
        return ansatz

    def _selected(self, identities: list[Identity], known: list[KnownIntegral]) -> Selection:
        """The unknowns that the strategy's rounds of selective splitting do not find to be zero."""
        cheap, is_numeric = [k.identity for k in known], self.ode.domain.is_numeric
        worth = int(sum(identity.terms_each for identity in identities) * _WORK_A_TERM) + 1
        if self.strategy == "H":
            return self._iterated(identities, cheap, worth)
        once = [*cheap, identities[0]] if self.strategy != "E" else []
        first = [one.zero_tests(with_pool=is_numeric)[-1] for one in once]
        return select(identities[0].ansatz.count, [], worth, first=first, log=self.on_round)

    def _iterated(self, identities: list[Identity], cheap: list[Identity], worth: int) -> Selection:
        """Each zero is followed through the `cheap` identities, those of the declared integrals,
        and to its mirror images; so it is worth more than its own equations."""
        ansatz, is_trace = identities[0].ansatz, identities[0].is_trace
        mirrors = mirrors_of(self.ode)
        orbits = Orbits(ansatz, mirrors, cyclic=is_trace) if mirrors else None

        def tests(*, with_pool: bool) -> list[ZeroTest]:
            lopsided, even = (
                [test for one in some for test in one.zero_tests(with_pool=with_pool)]
                for some in (cheap, identities)
            )
            return orbits.zero_tests(lopsided, even) if orbits else lopsided + even

        first = by_ends(cheap, end_length(ansatz))
        first += [ZeroTest("cyclic permutations", ansatz.repeated)] * is_trace
        left, rounds = select(
            ansatz.count,
            tests(with_pool=(is_numeric := self.ode.domain.is_numeric)),
            worth * (len(mirrors) + 1) * (2 if cheap else 1),
            first=first,
            last_resort=[] if is_numeric else tests(with_pool=True),
            log=self.on_round,
            follow=partial(_followers, cheap, orbits) if cheap or orbits else None,
        )
        followed = {text for one in cheap for text in one.assumes}
        return Selection(left, [one._replace(assumes=one.assumes | followed) for one in rounds])

    def _solved(self, identities: list[Identity], left: Int64s, rounds: list[Round]) -> Basis:
        """Formulate and solve the equations of the unknowns that these rounds have left."""
        ansatz = identities[0].ansatz
        system = equations(identities, left).replace(conditions=self.ode.conditions)
        solution = self.solve(system)
        vectors, values = vectors_of(solution, ansatz, left)
        conditions, others = conditions_apart(text for one in rounds for text in one.assumes)
        conditions = sorted({*conditions, *map(self.ode.domain.text, values)}, key=algebra.order)
        return Basis(vectors, ansatz.count, len(solution.bound), conditions, sorted(others))


def _followers(cheap: list[Identity], orbits: Orbits | None, live: Live, zeros: Int64s) -> Int64s:
    every = zeros
    for identity in cheap:
        every = identity.followers(live, every)
    further = every[len(zeros) :]
    return np.concatenate([further, orbits.images(every)]) if orbits else further


def integrals_for(ode: Ode, ansatz: Ansatz, coefficients: Coefficients) -> list[KnownIntegral]:
    """`known_integrals`, whose short search takes neither the checkpoint nor the cluster."""
    with runtime.changed(checkpoint=None), workers.working(workers.Workers()):
        return known_integrals(ode, ansatz, coefficients, Search(ode).integrals)


def _checked(basis: Basis, fails: Callable[..., object]) -> Basis:
    for done, has_failed in enumerate(map_in_order(lambda v: bool(fails(*v)), basis.vectors)):
        if has_failed:
            hint = "This is a fault of the program, not of the input. Please report it."
            raise CheckError(f"result {done + 1} fails the direct check, so none is written", hint)
        report("checking", done, len(basis.vectors))
    return basis
