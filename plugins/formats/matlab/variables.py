"""What a name stands for, and whether MATLAB would have rounded its value.

We compute exactly, and MATLAB in doubles. The entries then differ by rounding, which is the point;
but a decision such as `floor(0.3/0.1)` could go another way, and so is refused where it is a tie.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from lsss_bridge.plugin import Name
from lsss_bridge.plugin.languages import Expr, Scope, expr, nodes, values

# The keys under which the scope's facts hold sets of heads.
SYMBOLS, REAL, ROUNDED, _MET = "the symbols", "the real symbols", "the rounded", "met"
ANY = "@"
IMAGINARY_UNIT = Expr(expr.CONSTANT, (), "I")
_BYTES_A_STEP = 128


def heads(scope: Scope, key: str) -> set[str]:
    return scope.facts.setdefault(key, set())


@contextmanager
def watching(scope: Scope, *, passes_on: bool = True) -> Iterator[set[str]]:
    """Gives a set that is not empty once a value is met which no double holds."""
    outer, inner = heads(scope, _MET), set[str]()
    scope.facts[_MET] = inner
    try:
        yield inner
    finally:
        scope.facts[_MET] = outer | inner if passes_on else outer


def note_rounding(scope: Scope) -> None:
    heads(scope, _MET).add(ROUNDED)


def tie(call: Expr) -> Exception:
    cause = "this depends on how MATLAB rounds a number that no double holds"
    return call.error(cause, "Compute it from integers.")


def stored(scope: Scope, head: str) -> Expr | None:
    """The value of a variable; None if there is none of this name."""
    bindings, name = scope.bindings, Name(head)
    found = bindings.get(name)
    if found is None:
        if bindings.lost and head not in bindings.cleared and head not in scope.dialect.calls:
            raise bindings.lost
        return expr.symbol(name) if head in heads(scope, SYMBOLS) else None
    if found.op == nodes.MARK:
        raise found.value
    scope.used[name] = None
    scope.arithmetic.has_derived |= found.op == nodes.MATRIX
    if head in heads(scope, ROUNDED):
        note_rounding(scope)
    return found


def undefined(node: Expr, head: str) -> Exception:
    if "$" in head:
        return node.error("the fields of a structure are not supported", "Use plain variables.")
    cause = f"`{head}` has no value here, and is no function that is supported"
    return node.error(cause, "Assign it, or declare it with syms. Or see `lsss wrapper matlab`.")


def _named(scope: Scope, node: Expr) -> Expr:
    head = node.value.head
    if (found := stored(scope, head)) is not None:
        return found.placed(node) if len(found.args) < 8 else found
    if head in ("i", "j", "I", "J"):
        return IMAGINARY_UNIT.placed(node)
    if head == "pi":
        return node.like(expr.CONSTANT, (), "pi")
    if head in ("true", "false"):
        return values.truth(node, head == "true")
    is_checked_later = getattr(node.text, "in_list", False)  # with all of its long list
    if not (is_checked_later or ANY in heads(scope, SYMBOLS)):
        raise undefined(node, head)
    return node


def value(scope: Scope, node: Expr) -> Expr:
    """That of an expression as it is written."""
    if scope.is_repeating:
        scope.budget.spend(node, _BYTES_A_STEP)
    if node.op == expr.SYMBOL:
        return _named(scope, node)
    return noted(scope, node if node.op == expr.NUMBER else scope.evaluate(node))


def noted(scope: Scope, result: Expr) -> Expr:
    if result.op == expr.NUMBER:
        top, bottom = result.value.numerator, result.value.denominator
        if bottom & (bottom - 1) or top.bit_length() > 53:
            note_rounding(scope)
    elif result.op == nodes.MATRIX and not heads(scope, _MET):
        for entry in result.args:
            noted(scope, entry)
    return result
