"""The solver `sampling`, for few parameters: no polynomial is computed before the answer's own.

One elimination at a random point finds the rank and the pivots. A second, of the independent
equations alone, is recorded on a tape. The tape is replayed at many points modulo primes, and the
rational functions are interpolated from those samples. The approach is that of Peraro's FiniteFlow
(arXiv:1905.08019) and Magerya's Ratracer (arXiv:2211.03572).

The answer does not depend on the random choices, unless one is unlucky; then all start again.

On the tape equal values are one node, and a parameter is set to 1 for each way in which the tape is
homogeneous. The conditions are the factors of the determinant: where that is not interpolated
itself, they are found as the poles of its logarithmic derivative.
"""

from collections import Counter
from random import Random

import numpy as np

from lsss_bridge.domains.function_field import FunctionField
from lsss_bridge.linalg.ordered import Run, with_constants
from lsss_bridge.plugin import Goal, Solution, System
from lsss_bridge.plugin.computing import POOL, Encoder, Rows

from ..chinese_remainder import with_last_as_constants
from ..planning import first_run, sparsest
from ..retrying import UnluckyError
from .functions import Functions
from .recording import Recording
from .sampler import Space


def attempt(system: System, goal: Goal | None, random: Random) -> Solution:
    domain, first = system.domain, first_run(system, goal, random)
    assert isinstance(domain, FunctionField)
    first = first if goal else sparsest(system, first, random)
    chosen = with_constants(system.take(first.independent))
    recording = Recording(domain, random)
    codes = recording.coefficients(chosen.codes, chosen.pool)
    run = Run(
        chosen.replace(codes=codes), recording.tape.prime, first.priority, tape=recording.tape
    )
    run.advance()
    if run.kernel.rank < len(chosen) or (run.is_pivot != first.is_pivot).any():
        raise UnluckyError
    wanted = goal.wanted if goal else None
    pivots = np.flatnonzero(run.is_pivot if wanted is None else run.is_pivot & wanted)
    forms, divided = run.values(pivots), run.pivot_nodes()
    obstacle = [] if run.is_consistent else [divided.pop(run.width)]
    nodes, places = np.unique(
        np.append(forms.codes, np.array(obstacle, np.int32)), return_inverse=True
    )
    determinant = Counter(divided.values()) + _denominators(recording, chosen)
    functions = Functions(Space(recording, random), nodes.tolist(), determinant)
    encoder = Encoder(domain.small)
    codes = np.fromiter(map(encoder, functions.values), np.int32)[places[: len(forms.codes)]]
    rows = Rows(forms.indptr, forms.columns, codes).sorted_terms()
    values = with_last_as_constants(
        System.of(chosen.unknowns, rows, tuple(encoder.pool), domain), system
    )
    solution = Solution.from_forms(pivots.astype(np.int32), values)
    obstacles = tuple(functions.values[k] for k in places[len(forms.codes) :])
    conditions = functions.conditions() + domain.conditions(obstacles) if wanted is None else []
    return solution.replace(obstacles=obstacles).assuming(conditions)


def _denominators(recording: Recording, system: System) -> Counter[int]:
    """A product of nodes that makes each row polynomial: the different denominators of each."""
    bottoms = {
        POOL + k: recording.polynomial(bottom)
        for k in np.flatnonzero(system.used_pool()).tolist()
        if not (bottom := recording.domain.fraction(system.pool[k])[1]).is_constant()
    }
    terms = np.flatnonzero(np.isin(system.codes, list(bottoms)))
    pairs = zip(
        system.row_of(terms).tolist(), map(bottoms.get, system.codes[terms].tolist()), strict=True
    )
    return Counter(node or 0 for _, node in dict.fromkeys(pairs))
