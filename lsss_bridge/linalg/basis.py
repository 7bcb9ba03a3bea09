"""Bringing a solution set into explicit form, and changing which of its unknowns are free."""

from typing import Any

import numpy as np
from gmpy2 import lcm, mpq

from lsss_bridge.base import memory
from lsss_bridge.base.arrays import Int32s, Mask, Positions
from lsss_bridge.base.errors import CheckError
from lsss_bridge.base.runtime import report
from lsss_bridge.linalg._substitution import Rules
from lsss_bridge.linalg.check import first_right
from lsss_bridge.model import RATIONALS, Names, Row, Solution, System
from lsss_bridge.model._forms import substituted

_MANY_TERMS = 5000


def back_substituted(steps: list[tuple[int, Row]]) -> dict[int, Row]:
    """Each pivot in the free unknowns, from steps that give it in those and in later pivots."""
    rules: dict[int, Row] = {}
    for column, (terms, constant) in reversed(steps):
        rules[column] = substituted(terms, constant, rules)
        memory.spend(0, "the solution so far")
        report("substituting back", len(rules), len(steps))
    return rules


def explicit(unknowns: Names, columns: Int32s, values: System, priority: Positions) -> Solution:
    """The set in which unknown `columns[k]` is row `k` of `values`, whose own unknowns are
    arbitrary constants, and all others are zero.

    The free unknowns are taken in the order of falling `priority`, each if it can be. With the
    directions in reduced echelon form by that order, their leading entries are those unknowns.
    """
    domain, zero = values.domain, values.domain.number(0)
    directions = Rules(domain, priority[columns].tolist())
    for terms, _ in values.transposed().rows():
        directions.add(terms, zero)
    leading = directions.rows()
    given, decoder = np.flatnonzero(values.constants), values.decoder()
    start = {k: decoder[int(values.constants[k])] for k in given.tolist()}
    point, _ = substituted(start, zero, leading)
    places = columns.tolist()
    rules: dict[int, Row] = {
        k: ({}, point.get(k, zero)) for k in range(len(values)) if k not in leading
    }
    for free in sorted(leading, key=places.__getitem__):
        for k, value in leading[free][0].items():
            rules[k][0][places[free]] = -value
    is_zero: Mask = np.ones(len(unknowns), np.bool_)
    is_zero[columns] = False
    forms = System.from_rows(unknowns, rules.values(), domain)
    solution = Solution.from_forms(columns[np.array(list(rules), np.int64)], forms, is_zero)
    return solution.assuming(domain.conditions([], forms.pool))


def _reduced(matrix: Any) -> Any:
    """The reduced echelon form of independent rows of integers.

    The time of FLINT's `rref` grows with the length of the minors, that of its Dixon solver only
    with the length of the result. So the pivots are found modulo a prime, and then solved for.
    """
    from flint import fmpq_mat, nmod_mat

    prime, height = (1 << 62) + 135, matrix.nrows()
    image, rank = nmod_mat(matrix, prime).rref()
    pivots = [next(j for j, entry in enumerate(row) if entry) for row in image.tolist()[:rank]]
    if rank == height:
        square = fmpq_mat([[matrix[i, j] for j in pivots] for i in range(height)])
        result = square.solve(fmpq_mat(matrix), algorithm="dixon")
        if not any(result[i, j] for i, pivot in enumerate(pivots) for j in range(pivot)):
            return result
    return fmpq_mat(matrix).rref()[0]  # the prime was unlucky


def _by_dense_elimination(solution: Solution, priority: Positions) -> Solution:
    """The unknowns that are not free are the first that can be, in the order of rising priority."""
    from flint import fmpz_mat

    alive = np.flatnonzero(~solution.is_zero)
    order = alive[np.argsort(priority[alive], kind="stable")].tolist()
    places = {column: j for j, column in enumerate([*order, -1])}
    matrix = fmpz_mat(len(solution.bound), len(places))
    for i, (terms, constant) in enumerate(solution.bound_equations().rows()):
        scale = lcm(constant.denominator, *{value.denominator for value in terms.values()})
        for column, value in [*terms.items(), (-1, constant)]:
            matrix[i, places[column]] = int(value * scale)
    reduced, bound = _reduced(matrix), []

    def rule(i: int) -> Row:
        entries = ((k, reduced[i, j]) for k, j in places.items())
        terms = {k: -mpq(int(entry.p), int(entry.q)) for k, entry in entries if entry}
        bound.append(pivot := next(iter(terms)))
        del terms[pivot]
        constant = terms.pop(-1, mpq(0))
        return dict(sorted(terms.items())), constant

    forms = System.from_rows(solution.unknowns, map(rule, range(len(solution.bound))))
    return Solution.from_forms(np.array(bound, np.int32), forms, solution.is_zero)


def _by_sparse_elimination(solution: Solution, priority: Positions) -> Solution:
    columns = np.flatnonzero(~solution.is_zero).astype(np.int32)
    result = explicit(solution.unknowns, columns, solution.values(columns), priority)
    return result.assuming(solution.conditions)


def with_priority(solution: Solution, priority: Positions) -> Solution:
    """The same set, in which the unknowns of highest `priority` are free as far as they can be.

    It is checked to lie in the old set and to have its dimension, which makes the two equal.
    """
    forms = solution.forms
    if (np.repeat(priority[solution.bound], forms.lengths) < priority[forms.columns]).all():
        return solution
    size = len(forms) * (len(forms) + int(np.count_nonzero(solution.is_free)))
    is_dense = solution.domain == RATIONALS and len(forms.columns) > max(_MANY_TERMS, size // 8)
    result = (_by_dense_elimination if is_dense else _by_sparse_elimination)(solution, priority)
    if result.rank != solution.rank or (result.is_zero != solution.is_zero).any():
        raise CheckError("choosing the free unknowns changed the solution", "Please report it.")
    return first_right(solution.bound_equations(), [result])
