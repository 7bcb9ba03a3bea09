"""The functions of Macaulay2 that make ideals and matrices, and its solvers."""

from collections.abc import Callable

from lsss_bridge.plugin import Name, languages
from lsss_bridge.plugin.languages import (
    Args,
    Expr,
    Scope,
    commands,
    expr,
    items_of,
    matrices,
    nodes,
    values,
)

from . import operators, rings
from .operators import listed, moved, unsupported
from .rings import FREE, RING, WRITE_OUT, ZZ, common, is_ideal, items, ring_of, typed, whole

Function = Callable[[Scope, Expr, list[Expr]], Expr]


def _spliced(value: Expr) -> list[Expr]:
    """The items of a list, with those of the sequences in it."""
    return [e for item in items(value) for e in (items(item) if item.value == "(" else [item])]


def _rows(call: Expr, value: Expr, ring: rings.Ring | None = None) -> Expr:
    rows = [row.like(nodes.LIST, _spliced(row)) for row in _spliced(value)]
    made = typed(matrices.matrix_of_rows(call, rows), ring_of(value))
    return made if ring is None else moved(call, made, ring)


def _matrix(scope: Scope, call: Expr, given: list[Expr]) -> Expr:
    values.expect(call, given, 1, 2)
    ring = rings.given_ring(given[0]) if given[1:] else None
    if ring is None and given[0].op == nodes.MATRIX:
        return given[0]
    return _rows(call, given[-1], ring)


def _map(scope: Scope, call: Expr, given: list[Expr]) -> Expr:
    """`map(R^m, R^n, ...)` with rows, a matrix, 0 or a function of the row and column."""
    if [value.op for value in given[:2]] != [FREE, FREE] or len(given) != 3:
        raise values.unsupported(call)
    size, ring, source = (given[0].value, given[1].value), ring_of(given[0]), given[2]
    if source.op == nodes.PROCEDURE:
        scope.budget.foresee(call, size[0] * size[1])
        numbers = [[values.number(call, k) for k in range(count)] for count in size]
        rows = ([scope.apply(call, source, [i, j]) for j in numbers[1]] for i in numbers[0])
        source = listed(scope, call, [listed(scope, call, row) for row in rows])
    if rings.is_integer(source) and not source.value:
        return typed(matrices.matrix(call, size[0], size[1], {}), ring)
    made = moved(call, source, ring) if source.op == nodes.MATRIX else _rows(call, source, ring)
    if made.value[:2] != size:
        raise call.error(f"this is no {size[0]} x {size[1]} matrix", "Correct its size.")
    return made


def _ideal(scope: Scope, call: Expr, given: list[Expr]) -> Expr:
    """A matrix gives its entries by columns."""
    found: list[Expr] = []
    waiting = given[::-1]
    while waiting:
        if (value := waiting.pop()).op == nodes.LIST:
            waiting += value.args[::-1]
        elif value.op == nodes.MATRIX:
            found += (e for row in items_of(matrices.transposed(call, value)) for e in row.args)
        elif value.op in expr.SCALARS or value.op == nodes.BULK:
            found.append(value)
        else:
            raise unsupported(call, value)
    return typed(listed(scope, call, found), common(call, map(ring_of, given)))


def _moved(scope: Scope, call: Expr, given: list[Expr]) -> Expr:
    values.expect(call, given, 2, 2)
    if call.value[0] == "mod":
        given[1] = rings.prime_field(call, given[1])
    return moved(call, given[0], rings.given_ring(given[1]))


def _range(call: Expr, value: Expr) -> list[Expr]:
    """The items of a list, or the integers from 0 that are less than a number."""
    if not rings.is_integer(value):
        return items(value)
    languages.check_size(call, 256 * whole(value))
    return [values.number(call, k) for k in range(whole(value))]


def _apply(scope: Scope, call: Expr, given: list[Expr]) -> Expr:
    """`apply`, and `sum` with or without a function."""
    values.expect(call, given, 1 + (call.value[0] == "apply"), 2)
    found = _range(call, given[0])
    if given[1:]:
        if given[1].op != nodes.PROCEDURE or is_ideal(given[0]):
            raise unsupported(call, *given)
        with scope.repeating(len(found)):
            found = [scope.apply(call, given[1], [item]) for item in found]
    if call.value[0] == "apply":
        return listed(scope, call, found, "(" if given[0].value == "(" else "{")
    return operators.computed(scope, call, expr.SUM, found or [expr.number(0)])


def _of_one(scope: Scope, call: Expr, given: list[Expr]) -> Expr:
    name = call.value[0]
    value = given[0] if len(given) == 1 else listed(scope, call, given, "(")
    if name == "GF":
        return rings.prime_field(call, value)
    if value.op == RING:
        ring = rings.given_ring(value)
        if name in ("frac", "use"):
            made = rings.QQ if ring is ZZ else ring.fractions
            return call.like(RING, (), made) if name == "frac" else rings.use(scope, call, ring)
        found: list[Expr] = [typed(call.like(expr.SYMBOL, (), n), ring) for n in ring.variables]
        if name in ("gens", "numgens"):
            return listed(scope, call, found) if name == "gens" else values.number(call, len(found))
        if name == "vars":
            return _rows(call, listed(scope, call, [listed(scope, call, found)]))
    elif name == "ring" and isinstance(value, rings.Typed):
        return call.like(RING, (), value.ring)
    elif value.op == nodes.MATRIX:
        if name == "transpose":
            return typed(matrices.transposed(call, value), ring_of(value))
        if name in ("numRows", "numrows", "numColumns", "numcols"):
            return values.number(call, value.value["ow" not in name])
        if name == "entries":
            rows = ([typed(e, ring_of(value)) for e in row.args] for row in items_of(value))
            return listed(scope, call, [listed(scope, call, row) for row in rows])
    elif is_ideal(value):
        if name == "gens":
            return _rows(call, listed(scope, call, [listed(scope, call, items(value))]))
    elif name in ("toList", "flatten") and value.op == nodes.LIST:
        inner = (
            items(e) if name == "flatten" and e.value == "{" and not is_ideal(e) else [e]
            for e in items(value)
        )
        return listed(
            scope,
            call,
            [e for some in inner for e in some],
            "{" if name == "toList" else value.value,
        )
    raise unsupported(call, value)


def _given(scope: Scope, argument: Expr) -> list[Expr]:
    value = scope.evaluate(argument)
    is_sequence = value.op == nodes.LIST and value.value == "(" and not is_ideal(value)
    return list(value.args) if is_sequence else [value]


def _system(scope: Scope, call: Expr, args: Args) -> Expr:
    name, given = call.value[0], _given(scope, args[0])
    values.expect(call, given, *[1 + (name == "solve")] * 2)
    if name in ("gb", "groebnerBasis"):
        if not is_ideal(given[0]) and (given[0].op != nodes.MATRIX or given[0].value.rows != 1):
            raise call.error(f"`{name}` is read only for an ideal", "For a null space, write ker.")
        return call.like(nodes.SOLVE, [_ideal(scope, call, given)])
    if any(value.op != nodes.MATRIX for value in given):
        raise unsupported(call, *given)
    ring = common(call, map(ring_of, given))
    if name == "solve" and ring is ZZ:
        cause = "over ZZ, `solve` looks for integers, and not for fractions"
        raise call.error(cause, "Write matrix(QQ, ...).")
    if name == "solve" and given[1].value.columns != 1:
        raise call.error("there are several right-hand sides", "Give one column.")
    if name == "solve" and given[1].value.rows != given[0].value.rows:
        raise call.error("the two sides differ in their number of rows", "Correct their sizes.")
    return call.like(nodes.SOLVE, (typed(value, ring) for value in given))


_FUNCTIONS: dict[str, Function] = {
    **dict.fromkeys(
        languages.words("""GF frac use gens numgens vars ring transpose numRows numrows numColumns
        numcols entries toList flatten"""),
        _of_one,
    ),
    **dict.fromkeys(["sub", "substitute", "promote", "mod"], _moved),
    **{"matrix": _matrix, "map": _map, "ideal": _ideal, "apply": _apply, "sum": _apply},
}
SOLVERS = {
    **dict.fromkeys(
        languages.words("gb groebnerBasis ker kernel syz solve"), languages.Solver(_system)
    ),
    **dict.fromkeys(["rank", "reducedRowEchelonForm"], languages.Solver(_system, is_weak=True)),
}


def application(scope: Scope, call: Expr, args: Args) -> Expr:
    """`f x` and `f(x, y)`"""
    name = rings.word(args[0])
    node = call.like(nodes.APPLY, (), (name, args[1:]))
    if name in SOLVERS:
        return SOLVERS[name](scope, node, args[1:])
    if name in ("print", "needsPackage", "loadPackage"):
        return commands.nothing(scope, node, args[1:])
    given = _given(scope, args[1])
    if name in _FUNCTIONS:
        return _FUNCTIONS[name](scope, node, given)
    if name and rings.stored(scope, Name(name)) is None and rings.is_built_in(scope, name):
        raise call.error(f"the function `{name}` is not supported", WRITE_OUT)
    if (function := scope.evaluate(args[0])).op != nodes.PROCEDURE:
        raise call.error("this is not a function", "Write * for a product.")
    return scope.apply(call, function, given)
