"""Macaulay2's operators, which depend on the types and rings of their operands."""

import operator
from collections.abc import Sequence

from lsss_bridge.plugin import Name
from lsss_bridge.plugin.languages import (
    Args,
    Expr,
    Scope,
    check_size,
    expr,
    lists,
    matrices,
    nodes,
    values,
)

from . import rings
from .rings import FREE, QQ, RING, WRITE_OUT, ZZ, common, is_ideal, ring_of, rule, typed, whole

_COMPARISONS = {
    **{"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le},
    **{">": operator.gt, ">=": operator.ge},
}


def unsupported(place: Expr, *operands: Expr) -> Exception:
    kinds = " and ".join("an ideal" if is_ideal(e) else values.kind_of(e) for e in operands)
    return place.error(f"this is not supported for {kinds}", WRITE_OUT)


def listed(scope: Scope, call: Expr, items: Sequence[Expr], bracket: str = "{") -> Expr:
    """A list; or with `(`, a sequence."""
    return call.like(nodes.LIST, lists.of(scope, call, items).args, bracket)


def enclosed(scope: Scope, call: Expr, args: Args) -> Expr:
    parts, bracket = rule(call)[1], args[0].value
    if parts and parts[0].op == nodes.BULK:
        return call.like(nodes.LIST, rings.scanned(scope, parts[0]), bracket)
    found = scope.arguments_apart(parts)
    return found[0] if len(found) == 1 and bracket == "(" else listed(scope, call, found, bracket)


def moved(call: Expr, value: Expr, ring: rings.Ring) -> Expr:
    """An element, matrix or ideal, as one of a ring that holds its own."""
    is_held = value.op in expr.SCALARS or value.op == nodes.MATRIX or is_ideal(value)
    if not (is_held and ring.takes(ring_of(value))):
        raise call.error("this change of rings is not supported", WRITE_OUT)
    return typed(value, ring)


def computed(scope: Scope, call: Expr, op: str, operands: Sequence[Expr]) -> Expr:
    if not all(e.op in expr.SCALARS or e.op == nodes.MATRIX for e in operands):
        raise unsupported(call, *operands[:2])
    ring = common(call, map(ring_of, operands))
    return typed(scope.arithmetic.apply(call.like(op), operands), ring)


def _negated(scope: Scope, value: Expr) -> Expr:
    return computed(scope, value, expr.PRODUCT, [expr.MINUS_ONE, value])


def _inverse(scope: Scope, value: Expr) -> Expr:
    ring = QQ if ring_of(value) is ZZ else ring_of(value)
    inverse = computed(scope, value, expr.INVERSE, [value])
    return typed(inverse, ring.fractions if expr.names_in([value]) else ring)


def sign(scope: Scope, call: Expr, args: Args) -> Expr:
    value = scope.evaluate(args[1])
    return _negated(scope, value) if args[0].value == "-" else value


def operation(scope: Scope, call: Expr, args: Args) -> Expr:
    """Operators of one precedence, from left to right."""
    left, *others = scope.arguments_apart(args[::2])
    steps = [(sign.value, e) for sign, e in zip(args[1::2], others, strict=True)]
    if steps[0][0] in "+-" and not is_ideal(left):
        terms = (e if sign == "+" else _negated(scope, e) for sign, e in steps)
        return computed(scope, call, expr.SUM, [left, *terms])
    for sign, right in steps:
        left = _binary(scope, call, left, sign, right)
    return left


def _binary(scope: Scope, call: Expr, left: Expr, sign: str, right: Expr) -> Expr:
    kinds = left.op, right.op
    if sign == "/" and left.op == RING:
        return rings.quotient(scope, call, left.value, right)
    if sign in ("*", "/"):
        factor = right if sign == "*" else _inverse(scope, right)
        return computed(scope, call, expr.PRODUCT, [left, factor])
    if sign == "**" and RING in kinds:
        ring, value = (left, right) if left.op == RING else (right, left)
        if value.op == nodes.MATRIX:
            return moved(call, value, rings.given_ring(ring))
    if sign in ("|", "||") and kinds == (nodes.MATRIX, nodes.MATRIX):
        whole_matrix = matrices.stacked(call, [left, right], int(sign == "|"))
        return typed(whole_matrix, common(call, map(ring_of, [left, right])))
    if kinds == (nodes.LIST, nodes.LIST) and sign == ("+" if is_ideal(left) else "|"):
        joined = listed(scope, call, [*left.args, *right.args], left.value)
        if is_ideal(left) == is_ideal(right):
            return (
                typed(joined, common(call, map(ring_of, [left, right]))) if sign == "+" else joined
            )
    if rings.is_integer(left) and rings.is_integer(right):
        a, b = whole(left), whole(right)
        if sign in _COMPARISONS:
            return values.truth(call, _COMPARISONS[sign](a, b))
        if sign in ("//", "%") and b > 0:
            return values.number(call, divmod(a, b)[sign == "%"])
    raise unsupported(call, left, right)


def interval(scope: Scope, call: Expr, args: Args) -> Expr:
    first, last = scope.arguments_apart(args[::2])
    if first.op == last.op == expr.SYMBOL:
        found = [rings.lookup(scope, call, name) for name in rings.named(scope, call)]
        return listed(scope, call, found, "(")
    check_size(call, 256 * (whole(last) - whole(first)))
    numbers = range(whole(first), whole(last) + 1)
    return listed(scope, call, [values.number(call, k) for k in numbers], "(")


def indexing(scope: Scope, call: Expr, args: Args) -> Expr:
    """`^`, `_` and `#`, from left to right. A name without a value takes its index first."""
    signs = [sign.value.replace("\f", "_") for sign in args[1::2]]
    steps, head = (
        list(zip(signs, scope.arguments_apart(args[2::2]), strict=True)),
        rings.word(args[0]),
    )
    if head and signs[0] == "_" and rings.stored(scope, Name(head)) is None:
        index = steps.pop(0)[1]
        if head == "id" and index.op == FREE:
            ones = {(k, k): expr.number(1) for k in range(index.value)}
            left: Expr = typed(
                matrices.matrix(call, index.value, index.value, ones), ring_of(index)
            )
        elif index.op == RING or rings.is_built_in(scope, head):
            left = _indexed(scope, call, scope.evaluate(args[0]), "_", index)
        else:
            left = rings.lookup(scope, call, rings.indexed(head, index))
    else:
        left = scope.evaluate(args[0])
    for sign, right in steps:
        left = _indexed(scope, call, left, sign, right)
    return left


def _position(index: Expr, size: int) -> int:
    if not 0 <= (k := whole(index)) < size:
        if -size <= k < 0:
            raise index.error("a negative index is read only in a list", "Count from 0.")
        cause = f"there is no part {k} among {size}, counted from 0"
        raise index.error(cause, "Correct the index.")
    return k


def _indexed(scope: Scope, call: Expr, left: Expr, sign: str, right: Expr) -> Expr:
    if sign == "_" and right.op == RING and left.op in expr.SCALARS:
        return moved(call, left, rings.given_ring(right))
    if sign == "^" and left.op == RING:
        scope.budget.foresee(call, whole(right))
        return typed(call.like(FREE, (), whole(right)), rings.given_ring(left))
    if sign == "_" and left.op == RING:
        names = rings.given_ring(left).variables
        return typed(call.like(expr.SYMBOL, (), names[_position(right, len(names))]), left.value)
    if sign != "^" and left.op == nodes.LIST:
        items = rings.items(left)
        is_from_end = not is_ideal(left) and -len(items) <= whole(right) < 0
        return items[whole(right) if is_from_end else _position(right, len(items))]
    if sign == "^" and rings.is_integer(right):
        if right.value < 0 and left.op in expr.SCALARS:
            left, right = _inverse(scope, left), values.number(right, -right.value)
        if left.op == nodes.MATRIX:
            return typed(scope.arithmetic.power(call, left, right), ring_of(left))
        return computed(scope, call, expr.POWER, [left, right])
    if sign == "#" or left.op != nodes.MATRIX or right.op != nodes.LIST:
        raise unsupported(call, left, right)
    given, size = rings.items(right), left.value[:2]
    if (sign, right.value, len(given)) == ("_", "(", 2):
        picked = [expr.number(_position(*pair) + 1) for pair in zip(given, size, strict=True)]
    elif right.value == "{":
        chosen = [expr.number(_position(k, size[sign == "_"]) + 1) for k in given]
        picked = [call.like(nodes.LIST, chosen), call.like(nodes.RANGE)][
            :: 1 if sign == "^" else -1
        ]
    else:
        raise unsupported(call, left, right)
    return typed(scope.parts.taken(call, left, picked), ring_of(left))
