"""Reading what `matker`, `matsolve` and `matinverseimage` print."""

from dataclasses import replace
from functools import cached_property

from lsss_bridge.plugin import Name, languages
from lsss_bridge.plugin.languages import Args, Expr, Scope, expr, items_of, matrices, nodes

from .dialect import GP, is_column

SUFFIX = b".answer"
"""Put after the printed value, it calls `_answer`."""


def _answer(scope: Scope, call: Expr, args: Args) -> Expr:
    """A kernel as a matrix with a vector in each row. Else the list of the unknowns' values, which
    for a pair `[x, K]` is `x + K t`."""
    value = scope.evaluate(args[0])
    if value.op == nodes.MATRIX and not value.value.is_vector:
        return matrices.transposed(call, value)
    kinds = [item.op for item in value.args] if value.op == nodes.LIST else []
    if kinds != [nodes.MATRIX] * 2:
        return call.like(nodes.LIST, items_of(value), "[")
    point, kernel = value.args
    terms = [[entry] for entry in items_of(point)]
    if not is_column(point) or (terms and kernel.args and kernel.value.rows != len(terms)):
        raise value.error("this is not a solution with a kernel", "Print [x, K].")
    for (row, column), entry in matrices.entries(kernel).items() if terms else ():
        weight = expr.symbol(Name("weight of column", (column + 1,)))
        terms[row].append(entry.like(expr.PRODUCT, (entry, weight)))
    return call.like(nodes.LIST, (value.like(expr.SUM, row) for row in terms), "[")


class Printed(languages.Language):
    """Reads a respelt answer that has the `SUFFIX`."""

    @cached_property
    def dialect(self) -> languages.Dialect:  # type: ignore[override]
        commands = {**GP.evaluation.commands, ":field": _answer}
        return replace(GP, evaluation=replace(GP.evaluation, commands=commands, finish=None))
