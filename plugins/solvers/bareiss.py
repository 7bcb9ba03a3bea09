"""The solver `fraction-free`, for small dense systems with parameters: Bareiss's elimination.

After k steps every entry is a minor of k + 1 rows, so each step divides exactly by the pivot before
it. No common divisor is computed until the values are brought to lowest terms.
"""

from random import Random

import numpy as np

from lsss_bridge.domains.function_field import FunctionField
from lsss_bridge.domains.rational_function import Polynomial, cancelled, quotient, times
from lsss_bridge.linalg.ordered import with_constants
from lsss_bridge.plugin import Goal, Solution, System
from lsss_bridge.plugin.computing import Row, Value, report

from .planning import first_run

Terms = dict[int, Polynomial]


def _cleared(terms: dict[int, Value], domain: FunctionField) -> Terms:
    """The row times the least common multiple of its denominators."""
    fractions = {column: domain.fraction(value) for column, value in terms.items()}
    common = domain.fraction(1)[0]
    for _, bottom in fractions.values():
        common = times(common, cancelled(bottom, common)[0])
    return {column: times(top, common / bottom) for column, (top, bottom) in fractions.items()}


def _less(row: Terms, scale: Polynomial, other: Terms, factor: Polynomial) -> Terms:
    """`scale * row - factor * other`."""
    result = {column: times(scale, entry) for column, entry in row.items()}
    for column, entry in other.items():
        product = times(factor, entry)
        result[column] = result[column] - product if column in result else -product
    return {column: entry for column, entry in result.items() if not entry.is_zero()}


def attempt(system: System, goal: Goal | None, random: Random) -> Solution:
    domain, first, width = system.domain, first_run(system, goal, random), len(system.unknowns)
    assert isinstance(domain, FunctionField)
    rows = [
        _cleared(terms, domain)
        for terms, _ in with_constants(system.take(first.independent)).rows()
    ]
    left, one = set(np.flatnonzero(first.is_pivot).tolist()), domain.fraction(1)[0]
    wanted = left.copy() if not goal or goal.wanted is None else {k for k in left if goal.wanted[k]}
    steps, minor = list[tuple[int, Polynomial, Terms]](), one
    while left:  # the shortest entry is the pivot, but wanted unknowns come last
        sizes = (
            (k in wanted, len(e), r, k)
            for r, row in enumerate(rows)
            for k, e in row.items()
            if k in left
        )
        *_, r, column = min(sizes)
        pivot = (own := rows.pop(r)).pop(column)
        for r, row in enumerate(rows):
            factor = row.pop(column, None)
            reduced = _less(row, pivot, {} if factor is None else own, factor)
            rows[r] = {k: entry / minor for k, entry in reduced.items()}
        left.remove(column)
        steps.append((column, minor := pivot, own))
        report("eliminating", len(steps), len(steps) + len(left))

    def value(top: Polynomial) -> Value:
        top, bottom = cancelled(top, minor)
        return (
            quotient(-top, -bottom) if bottom.leading_coefficient() < 0 else quotient(top, bottom)
        )

    scaled: dict[int, Terms] = {}  # each value times the minor
    rules: dict[int, Row] = {}
    for column, pivot, own in reversed(steps[len(steps) - len(wanted) :]):
        total = {k: -times(minor, entry) for k, entry in own.items() if k not in scaled}
        for k in own.keys() & scaled.keys():
            total = _less(total, one, scaled[k], own[k])
        scaled[column] = {k: entry / pivot for k, entry in total.items()}
        terms = {k: value(top) for k, top in scaled[column].items()}
        rules[column] = terms, terms.pop(width, domain.number(0))
        report("substituting back", len(rules), len(wanted))
    pivots = [quotient(minor, one)] if not goal or goal.wanted is None else []
    return Solution.from_elimination(system, rules, pivots, [value(row[width]) for row in rows])
