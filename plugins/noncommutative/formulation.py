"""The complete linear system for the symmetries, made part by part in constant memory."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import count

from lsss_bridge.plugin import Names, Stream, System, UsageError
from lsss_bridge.plugin.computing import Row, map_in_order, report, spans

from . import _splitting
from .ansatz import Ansatz
from .identities import Coefficients, Identity, commutator, conditions_apart
from .ode import Ode
from .search import integrals_for
from .shortcuts.known_integrals import KnownIntegral

_UNKNOWNS_A_PART = 1 << 13


class Formulation:
    """The ansatz's coefficients are the first unknowns. Each further one is the factor of a
    known first integral in the derivative of a declared one."""

    def __init__(self, ode: Ode, degree: int, *, with_integrals: bool) -> None:
        self.ansatz = ansatz = Ansatz(ode, degree, len(ode.variables))
        if ansatz.count >> 30:
            cause = f"degree {degree} has {ansatz.count:,} unknowns, and a file can hold 2^30"
            raise UsageError(cause, "`lsss symmetries` needs no file.")
        self._ode, coefficients = ode, Coefficients(ode.domain)
        self._identities = commutator(ode, ansatz, coefficients)
        known = integrals_for(ode, ansatz, coefficients) if with_integrals else []
        conditions, others = conditions_apart(text for k in known for text in k.identity.assumes)
        self.assumes = others + [f"{text} is not 0" for text in conditions]
        self._identities += [one.identity for one in known]
        self._count = ansatz.count
        self._coupled = [row for one in known for row in self._coupled_rows(one)]
        taken = {name.lower() for name in (*ode.variables, *map(str, ode.domain.parameters))}
        heads = (letter * k for k in count(1) for letter in "ckpqw")
        self.names = Names.numbered(next(h for h in heads if h not in taken), self._count)
        self.integral_sizes = {"equations": 0, "terms": 0}
        """What the integrals add, without the further unknowns; set once all parts are made."""

    def _coupled_rows(self, known: KnownIntegral) -> list[Row]:
        """The equations of the monomials that the allowed integrals hold."""
        identity, rows = known.identity, dict[str, Row]()
        holders = Counter(word for integral in known.allowed for word in integral)
        for word in holders:
            columns, codes = _splitting.row_of(identity.reach, *self.ansatz.packed(word))
            values = map(identity.coefficients.value, codes.tolist())
            rows[word] = dict(zip(columns.tolist(), values, strict=True)), 0
        for integral in known.allowed:
            if all(rows[word][0] or holders[word] > 1 for word in integral):  # else it cannot occur
                for word, value in integral.items():
                    rows[word][0][self._count] = -value
                self._count += 1
        return [row for row in rows.values() if row[0]]

    def _part(self, identity: Identity, span: slice) -> System:
        rows = _splitting.rows_owned(identity.reach, span.start, span.stop, identity.sources)
        return identity.system(self.names, rows)

    def _parts(self) -> Iterator[System]:
        tasks = spans(self.ansatz.count, _UNKNOWNS_A_PART)
        equations = len(self._coupled)
        terms = sum(k < self.ansatz.count for row in self._coupled for k in row[0])
        for k, identity in enumerate(self._identities):
            for done, part in enumerate(map_in_order(partial(self._part, identity), tasks)):
                if k >= self.ansatz.components:
                    equations, terms = equations + len(part), terms + len(part.columns)
                report("formulating", k * len(tasks) + done, len(self._identities) * len(tasks))
                yield part
        yield System.from_rows(self.names, self._coupled, self._ode.domain)
        self.integral_sizes = {"equations": equations, "terms": terms}

    def stream(self) -> Stream:
        header = System.from_rows(self.names, [], self._ode.domain)
        header = header.replace(conditions=self._ode.conditions)
        return Stream(header, self._parts, is_homogeneous=True)
