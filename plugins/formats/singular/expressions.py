"""Singular's operators and functions, which depend on the types of their operands."""

import operator
from collections.abc import Callable, Sequence

from lsss_bridge.plugin import Name, Names, languages
from lsss_bridge.plugin.languages import (
    Args,
    Expr,
    Scope,
    calculus,
    commands,
    expr,
    items_of,
    lists,
    matrices,
    nodes,
    values,
)

from . import rings
from .rings import INTEGERS, RECORD, WRITE_OUT, integer, kind_of, rule, typed, whole

SUM = "sum of ideals"
"""The type of an ideal from which Singular may have dropped generators, so they have no numbers."""
_WHOLE = "int", "bigint"
_SIGNS = {"&": "*", "\\": "/", "~": "^", "**": "^", "%": "mod", "&&": "and", "||": "or", "<>": "!="}
_ON_INTEGERS: dict[str, Callable[[int, int], object]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "^": operator.pow},
    **{"/": operator.floordiv, "div": operator.floordiv, "mod": operator.mod},
    **{"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le},
    **{">": operator.gt, ">=": operator.ge},
    **{"and": lambda a, b: bool(a and b), "or": lambda a, b: bool(a or b)},
}


def unsupported(place: Expr, *operands: Expr) -> Exception:
    kinds = " and ".join(f"`{kind_of(e) or e.op}`" for e in operands)
    return place.error(f"this is not supported for {kinds}", WRITE_OUT)


def numeral(scope: Scope, call: Expr, args: Args) -> Expr:
    """`2/3` and `2x` are one token each, which binds more tightly than a power."""
    text = args[0].value.replace("\\", "/")
    if not text.replace("/", "").isdigit():
        return rings.monomial(scope, call, text)
    number = rings.fraction(call, text)
    return number if "/" in text else typed(number, _WHOLE[number.value >= 2**31])


def _on_integers(scope: Scope, call: Expr, left: Expr, sign: str, right: Expr) -> Expr:
    a, b, kinds = int(left.value), int(right.value), {kind_of(left), kind_of(right)}
    if sign in ("/", "div", "mod"):
        if not b:
            raise call.error("division by zero", "Correct this term.")
        if a % b and (min(a, b) < 0 or (sign == "/" and "bigint" in kinds)):
            raise call.error("Singular's versions and types round this differently", WRITE_OUT)
        if a % b and sign == "/":
            scope.warn(call, f"Singular divides integers here: {a} / {b} is {a // b}")
    if sign == "^":
        if b < 0:
            raise call.error("an integer has no negative power in Singular", "Write a fraction.")
        languages.check_size(call, a.bit_length() * b // 8, b)
    result = _ON_INTEGERS[sign](a, b)
    is_int = isinstance(result, bool) or kinds == {"int"}
    return integer(call, int(result), _WHOLE[not is_int])  # type: ignore[call-overload]


def operation(scope: Scope, call: Expr, args: Args) -> Expr:
    """Operators of one precedence, from left to right."""
    left, *others = scope.arguments_apart(args[::2])
    steps = [(_SIGNS.get(s.value, s.value), e) for s, e in zip(args[1::2], others, strict=True)]
    while steps and kind_of(left) in _WHOLE and kind_of(steps[0][1]) in _WHOLE:
        left = _on_integers(scope, call, left, *steps.pop(0))
    if not steps:
        return left
    operands, signs = [left, *(e for _, e in steps)], {sign for sign, _ in steps}
    if signs == {"+"} and any(e.op == nodes.LIST for e in operands):
        if kind_of(left) == "matrix" or any(e.op == nodes.MATRIX for e in operands):
            raise unsupported(call, *operands)
        return typed(ideal(scope, call, operands), SUM, rings.required(scope, call))
    if not all(e.op in expr.SCALARS or kind_of(e) == "matrix" for e in operands):
        raise unsupported(call, *operands[:2])
    if signs <= {"+", "-"}:
        terms = (e if sign == "+" else _negated(scope, e) for sign, e in steps)
        return _computed(scope, call, expr.SUM, [left, *terms])
    if signs <= {"*", "/"}:
        factors = (e if sign == "*" else _inverse(scope, e) for sign, e in steps)
        return _computed(scope, call, expr.PRODUCT, [left, *factors])
    if signs != {"^"} or left.op not in expr.SCALARS:
        raise unsupported(call, *operands[:2])
    for _, power in steps:
        if kind_of(power) != "int":
            raise power.error("this exponent is not an `int`", "Write x^2/3 as (x^2)/3.")
        if power.value < 0:
            _inverse(scope, left)
        left = _computed(scope, call, expr.POWER, [left, power])
    return left


def _computed(scope: Scope, call: Expr, op: str, operands: Sequence[Expr]) -> Expr:
    value = scope.arithmetic.apply(call.like(op), operands)
    return matrix(scope, value) if value.op == nodes.MATRIX else value.placed(value)


def _negated(scope: Scope, value: Expr) -> Expr:
    return _computed(scope, value, expr.PRODUCT, [expr.MINUS_ONE, value])


def _inverse(scope: Scope, value: Expr) -> Expr:
    if value.op not in expr.SCALARS or rings.has_variables(scope, value):
        cause = "to divide by a polynomial drops the remainder in Singular, which is not supported"
        raise value.error(cause, "Make its variables parameters of the ring.")
    return _computed(scope, value, expr.INVERSE, [value])


def sign(scope: Scope, call: Expr, args: Args) -> Expr:
    value = scope.evaluate(args[1])
    if args[0].value == "+":
        raise call.error("Singular has no + before a term", "Leave it out.")
    if kind_of(value) in _WHOLE:
        return integer(call, -value.value, kind_of(value))
    if value.op not in expr.SCALARS and kind_of(value) != "matrix":
        raise unsupported(call, value)
    return _negated(scope, value)


def interval(scope: Scope, call: Expr, args: Args) -> Expr:
    """`3..1` counts down."""
    first, last = map(whole, scope.arguments_apart(args[::2]))
    languages.check_size(call, 256 * abs(last - first))
    step = 1 if first <= last else -1
    return typed(call.like(INTEGERS, (), range(first, last + step, step)), "intvec")


def several(scope: Scope, call: Expr, items: Sequence[Expr]) -> Expr:
    return items[0] if len(items) == 1 else call.like(nodes.SEQUENCE, items)


def long_list(scope: Scope, call: Expr, args: Args) -> Expr:
    """The scanner's reading holds only for the ring's own names."""
    ring, parts = rings.required(scope, call), rule(call)[1]
    if parts[0].op == nodes.BULK:
        names = commands.names_in(parts[:1])
        if names.without(ring.variables).without(ring.parameters) or scope.affected(names).any():
            parts = tuple(parts[0].value.reparsed(0, len(parts[0].value)))
    return call.like(nodes.SEQUENCE, scope.arguments(parts))


def flat(place: Expr, given: Sequence[Expr]) -> list[Expr]:
    """The polynomials in these values; those of a matrix by rows."""
    found: list[Expr] = []
    for value in given:
        if value.op in expr.SCALARS or value.op == nodes.BULK:
            found.append(value)
        elif value.op == nodes.LIST:
            found += value.args
        elif value.op == INTEGERS:
            found += (integer(place, k) for k in value.value)
        elif kind_of(value) in ("matrix", "intmat"):
            found += (entry for row in items_of(value) for entry in row.args)
        else:
            raise unsupported(place, value)
    return found


def ideal(scope: Scope, call: Expr, given: Sequence[Expr]) -> Expr:
    kind = SUM if SUM in map(kind_of, given) else "ideal"
    items = flat(call, given) or [values.number(call, 0)]
    scope.budget.spend(call, 4 * len(items))
    return typed(call.like(nodes.LIST, items, "["), kind, rings.required(scope, call))


def matrix(scope: Scope, value: Expr, kind: str = "matrix") -> Expr:
    ring = None if kind == "intmat" else rings.required(scope, value)
    return typed(matrices.shaped(value, is_vector=False), kind, ring)


def in_order(place: Expr, given: Sequence[Expr]) -> list[Expr]:
    """As `flat`, one by one, for a use that depends on their places."""
    if SUM in map(kind_of, given):
        cause = "Singular may drop generators from a sum of ideals, which changes their numbers"
        raise place.error(cause, "Join the ideals with a comma.")
    return items_of(place.like(nodes.LIST, flat(place, given)))


def by_rows(call: Expr, rows: int, columns: int, items: Sequence[Expr]) -> Expr:
    if len(items) > rows * columns or min(rows, columns) < 1:
        cause = f"{len(items)} entries do not fit a {rows} x {columns} matrix"
        raise call.error(cause, "Correct its size.")
    return matrices.matrix(
        call, rows, columns, {divmod(k, columns): e for k, e in enumerate(items)}
    )


def as_matrix(scope: Scope, call: Expr, value: Expr) -> Expr:
    """An ideal is a row, and a vector a column."""
    if value.op == nodes.MATRIX:
        return matrix(scope, value)
    items = in_order(call, [value])
    size = (len(items), 1) if value.op == INTEGERS else (1, len(items))
    return matrix(scope, by_rows(call, *size, items))


def module(scope: Scope, call: Expr, given: Sequence[Expr]) -> Expr:
    """The matrix that has these vectors as its columns."""
    if len(given) == 1 and kind_of(given[0]) in ("matrix", "module"):
        return matrix(scope, given[0], "module")
    if odd := next((value for value in given if kind_of(value) != "vector"), None):
        raise unsupported(call, odd)
    found = {(i, j): e for j, v in enumerate(given) for (i, _), e in matrices.entries(v).items()}
    rows = max(matrices.extent(found)[0], 1)
    return matrix(scope, matrices.matrix(call, rows, max(len(given), 1), found), "module")


def vector(scope: Scope, call: Expr, args: Args) -> Expr:
    """It ends at its last entry that is not 0."""
    given = enumerate(scope.arguments(args))
    found = {(k, 0): e for k, e in given if e.op != expr.NUMBER or e.value}
    column = matrices.matrix(call, max(matrices.extent(found)[0], 1), 1, found, is_vector=True)
    return typed(column, "vector", rings.required(scope, call))


def position(index: Expr, size: int) -> int:
    if not 1 <= (k := whole(index)) <= size:
        raise index.error(f"there is no part {k} among {size}", "Correct the index.")
    return k - 1


def entry(scope: Scope, call: Expr, args: Args) -> Expr:
    value, *indices = scope.arguments(args)
    kind = kind_of(value)
    if kind in ("matrix", "intmat") and len(indices) == 2:
        for index, size in zip(indices, value.value[:2], strict=True):
            position(index, size)
        found = scope.parts.taken(call, value, indices)
        return integer(call, found.value) if kind == "intmat" else found.placed(call)
    if kind not in ("ideal", SUM, "intvec", "list") or len(indices) != 1:
        raise unsupported(call, value)
    items = value.args if kind == "list" else in_order(call, [value])
    chosen = [items[position(k, len(items))] for k in flat(call, indices)]
    return several(scope, call, [e.placed(call) if kind == "ideal" else e for e in chosen])


def _matrix(scope: Scope, call: Expr, given: list[Expr]) -> Expr:
    if len(given) != 3:
        values.expect(call, given, 1, 1)
        return as_matrix(scope, call, given[0])
    rows, columns = map(whole, given[1:])
    if given[0].op == nodes.LIST:
        return matrix(scope, by_rows(call, rows, columns, in_order(call, given[:1])))
    if kind_of(given[0]) not in ("matrix", "module"):
        raise unsupported(call, given[0])
    kept = {k: e for k, e in matrices.entries(given[0]).items() if k[0] < rows and k[1] < columns}
    return matrix(scope, matrices.matrix(call, rows, columns, kept))


def _of_one(scope: Scope, call: Expr, given: list[Expr]) -> Expr:
    """The functions of one argument."""
    values.expect(call, given, 1, 1)
    (value,), name, kind = given, call.value[0], kind_of(given[0])
    if name in ("number", "poly") and value.op in expr.SCALARS:
        if name == "poly" or not rings.has_variables(scope, value):
            return value.placed(call)
    elif name in _WHOLE and kind in _WHOLE:
        return integer(call, value.value, name)
    elif name == "transpose" and kind in ("matrix", "module", "intmat"):
        return matrix(scope, matrices.transposed(call, value), kind)
    elif name in ("nrows", "ncols") and kind in ("matrix", "intmat"):
        return integer(call, value.value[name == "ncols"])
    elif (name, kind) in (("ncols", "ideal"), ("size", "intvec"), ("size", "list")):
        return integer(call, len(value.args if kind == "list" else in_order(call, given)))
    elif name in ("nvars", "npars") and kind == rings.RING and not value.value.refusal:
        return integer(
            call, len(value.value.variables if name == "nvars" else value.value.parameters)
        )
    elif name in ("var", "par"):
        ring = rings.required(scope, call)
        names = ring.variables if name == "var" else ring.parameters
        return call.like(expr.SYMBOL, (), names[position(value, len(names))])
    elif name == "maxideal" and whole(value) == 1:
        return ideal(scope, call, _symbols(call, rings.required(scope, call).variables))
    elif name == "unitmat":
        scope.budget.foresee(call, size := whole(value))
        ones = {(k, k): expr.number(1) for k in range(size)}
        return matrix(scope, matrices.matrix(call, size, size, ones))
    raise unsupported(call, value)


def _symbols(call: Expr, names: Names) -> list[Expr]:
    return [call.like(expr.SYMBOL, (), name) for name in names]


def _like(scope: Scope, call: Expr, old: Expr, new: Expr) -> Expr:
    is_scalar = old.op in expr.SCALARS
    return new.placed(call) if is_scalar else typed(new, kind_of(old), rings.required(scope, call))


def _subst(scope: Scope, call: Expr, given: list[Expr]) -> Expr:
    """One pair after the other."""
    values.expect(call, given, 3 + (len(given) - 2) // 2 * 2, len(given))
    value = given[0]
    for name, new in zip(given[1::2], given[2::2], strict=True):
        if name.op != expr.SYMBOL or new.op not in expr.SCALARS or value.op in (RECORD, INTEGERS):
            raise unsupported(call, value, name, new)
        value = scope.substituted(value, {name.value: new})
    return _like(scope, call, given[0], value)


def _diff(scope: Scope, call: Expr, given: list[Expr]) -> Expr:
    values.expect(call, given, 2, 2)
    if given[0].op not in expr.SCALARS or given[1].op != expr.SYMBOL:
        raise unsupported(call, *given)
    return calculus.derivative(scope, call, given[0], [given[1].value]).placed(call)


def _decomposed(scope: Scope, call: Expr, given: list[Expr]) -> Expr:
    """The three factors are not computed: each only remembers the matrix, for `lusolve`."""
    values.expect(call, given, 1, 1)
    whole_matrix = as_matrix(scope, call, given[0])
    factors = (typed(call.like("factor", (), (k, whole_matrix)), "factor") for k in range(3))
    return typed(call.like(RECORD, factors), "list", rings.required(scope, call))


def _ideal_system(scope: Scope, call: Expr, args: Args) -> Expr:
    value = lists.given(scope, call, args[:1], 1)[0]
    if value.op == nodes.MATRIX or (args[1:] and call.value[0] == "std"):
        cause = f"`{call.value[0]}` is read only as the solver of one ideal"
        raise call.error(cause, "For a matrix's null space, write syz.")
    return call.like(nodes.SOLVE, [ideal(scope, call, [value])])


def _null_space(scope: Scope, call: Expr, args: Args) -> Expr:
    value = lists.given(scope, call, args[:1], 1)[0]
    is_plain = kind_of(value) == "intmat" and rings.base(scope) is None
    return call.like(nodes.SOLVE, [value if is_plain else as_matrix(scope, call, value)])


def _with_right_side(scope: Scope, call: Expr, args: Args) -> Expr:
    """`lift(A, b)`, and `lusolve(L[1], L[2], L[3], b)` after `list L = ludecomp(A)`."""
    *left, right = lists.given(scope, call, args, 2 if call.value[0] == "lift" else 4)
    if left[1:]:
        source = left[0].value[1] if left[0].op == "factor" else None
        if source is None or [e.value for e in left] != [(k, source) for k in range(3)]:
            raise call.error("these are not the factors that one `ludecomp` gave", WRITE_OUT)
        left = [source]
    system, column = as_matrix(scope, call, left[0]), as_matrix(scope, call, right)
    if column.value.columns != 1:
        raise right.error("there are several right-hand sides", "Give one column.")
    rows = max(system.value.rows, column.value.rows)
    pair = (
        matrices.matrix(e, rows, e.value.columns, matrices.entries(e)) for e in (system, column)
    )
    return call.like(nodes.SOLVE, (matrix(scope, one) for one in pair))


_FUNCTIONS: dict[str, Callable[[Scope, Expr, list[Expr]], Expr]] = {
    **dict.fromkeys(
        languages.words("""number poly int bigint transpose nrows ncols size nvars npars var par
        maxideal unitmat"""),
        _of_one,
    ),
    **{"ideal": ideal, "matrix": _matrix, "module": module, "subst": _subst, "diff": _diff},
    "ludecomp": _decomposed,
}
SOLVERS = {
    **dict.fromkeys(
        languages.words("std groebner slimgb stdfglm interred solve"),
        languages.Solver(_ideal_system),
    ),
    "syz": languages.Solver(_null_space),
    **dict.fromkeys(["lift", "lusolve"], languages.Solver(_with_right_side)),
    **dict.fromkeys(
        languages.words("rank mat_rk gauss_row gauss_nf rowred"),
        languages.Solver(_null_space, is_weak=True),
    ),
}


def called(scope: Scope, call: Expr, args: Args) -> Expr:
    """A function, or names with indices."""
    head, *written = rule(call)[1]
    name, given = rings.word(head), tuple(written)
    node = call.like(nodes.APPLY, (), (name, given))
    is_own = name and rings.stored(scope, Name(name)) is not None
    if name in SOLVERS and not is_own:
        return SOLVERS[name](scope, node, given)
    if name in _FUNCTIONS and not is_own:
        is_use = name != "ludecomp"  # else its matrix may still be the system
        found = scope.arguments(given) if is_use else list(map(scope.peek, given))
        return _FUNCTIONS[name](scope, node, found)
    if name in scope.dialect.words.showing and not is_own:
        return commands.nothing(scope, node, given)
    if name and not is_own:
        kinds = set(map(kind_of, scope.arguments(given)))
        is_own = name not in scope.dialect.words.keywords and kinds in ({"int"}, {"intvec"})
    elif name:
        is_own = False
    if name and not is_own:
        raise call.error(f"the function `{name}` is not supported", WRITE_OUT)
    return several(scope, call, [rings.lookup(scope, call, n) for n in rings.named(scope, call)])
