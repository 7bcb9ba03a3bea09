"""The commands for the rules of Python's grammar."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from operator import is_not
from typing import NamedTuple

from lsss_bridge.plugin import InputError, Name
from lsss_bridge.plugin.languages import (
    Args,
    Command,
    Expr,
    Reached,
    Scope,
    control,
    expr,
    nodes,
    parse_value,
    values,
)

from . import failures, libraries, objects, operators
from .calls import Call, bind
from .failures import parts, rule, word
from .objects import listing, refusal, session

_BYTES_A_ROUND = 256


class _Jump(Exception):
    """A `break`, `continue` or `return`, with its value."""


class Function(NamedTuple):
    parameters: dict[str, Expr | None]
    """With their default values."""
    body: Expr
    frame: object
    summary: failures.Summary


def _form(place: Expr, name: str, args: Sequence[Expr]) -> Expr:
    return Expr(nodes.APPLY, (), (f":{name}", tuple(args)), place.text, args[0].start, args[-1].end)


def _nested(place: Expr, args: Args) -> Expr:
    """The statement that these lines make up. A `block` holds headers and their bodies in turn."""
    indents = [len(mark.value[1:].expandtabs()) for mark in args[1::2]]
    is_above = rule(args[0]) == "header" and indents and min(indents) == indents[0]
    lines = list(
        zip([-1 if is_above else min(indents, default=0), *indents], args[::2], strict=True)
    )
    lines.reverse()

    def suite() -> Expr:
        level, found = lines[-1][0], list[list[Expr]]()
        while lines and lines[-1][0] >= level:
            indent, line = lines.pop()
            is_empty = rule(line) == "header" and not (lines and lines[-1][0] > level)
            if indent > level or is_empty:
                raise line.error("the indentation does not fit here", "Correct it.")
            clause = [line, suite()] if rule(line) == "header" else [line]
            clause = list(parts(line)) if rule(line) == "inline" else clause
            is_decorated = found and word(found[-1][-1]) == "@" and len(found[-1]) % 2
            if found and (is_decorated or word(line) in ("elif", "else", "except", "finally")):
                found[-1] += clause
            else:
                found.append(clause)
        made = [_form(place, "block", one) if one[1:] else one[0] for one in found]
        return _form(place, "several", made)

    return suite()


def _lines(scope: Scope, call: Expr, args: Args) -> Expr:
    """A whole statement of the file, or an item of a long list."""
    libraries.begin(scope, call)
    if call.text.in_list:  # type: ignore[union-attr]
        return scope.evaluate(args[0])
    state, is_simple = session(scope), len(args) == 1 and rule(args[0]) not in ("header", "inline")
    node = args[0] if is_simple else call
    state.failures.clear()
    if is_simple and rule(node) == "variable":  # which only shows its value
        return call.like(nodes.NOTHING)
    try:
        node = node if is_simple else parts(_nested(call, args))[0]
        value = scope.evaluate(node)
    except (_Jump, RecursionError):
        error = call.error("this statement jumps out, or calls too deeply", objects.HINT)
        failures.mark(scope, node, error)
        raise error from None
    except InputError as error:
        failures.mark(scope, node, error)
        raise
    if state.failures and scope.goal is None and rule(node) == "block":
        raise state.failures[0]  # so that the user hears of it
    is_shown = rule(node) in ("attribute", "subscript") or objects.typed(value)[1]
    is_system = value.op in (*expr.SCALARS, expr.EQUATION, nodes.LIST, nodes.MATRIX)
    is_kept = is_system and not is_shown and value.op != expr.SYMBOL
    return value if is_kept and (value.value != "(" or not value.args) else call.like(nodes.NOTHING)


def _run(scope: Scope, node: Expr) -> None:
    """Execute an inner statement. If that fails, only a use of what it may change is an error."""
    state = session(scope)
    scope.budget.spend(node, _BYTES_A_ROUND)
    try:
        scope.evaluate(node)
    except InputError as error:
        scope.budget.spend(node, 16 * _BYTES_A_ROUND)
        found, goal = failures.reach(scope, node), scope.goal
        solves = goal and (goal.lies_in(node) or failures.solver_count(scope, found))
        if (
            solves
            or state.is_strict
            or found[0].keywords & {"return", "break", "continue", "raise"}
        ):
            raise
        failures.mark(scope, node, error)
        state.failures += [error] if rule(node) != "call" or word(node) != "print" else []


def _several(scope: Scope, call: Expr, args: Args) -> Expr:
    for statement in control.operands(args):
        _run(scope, statement)
    return call.like(nodes.NOTHING)


def _rounds(scope: Scope, place: Expr, target: Expr, over: Expr, body: Callable[[], bool]) -> bool:
    """Run the body for each item, until it gives False. Says whether it never did."""
    found, before = objects.items(scope, place, over), objects.stamp(over)
    try:
        with scope.repeating(len(found)):
            for k in range(len(found)):
                scope.budget.spend(place, _BYTES_A_ROUND)
                _bind(scope, target, found[k])
                if not body():
                    return False
                now = objects.stamp(over)
                if len(now) != len(before) or any(map(is_not, now, before)):
                    size, before = len(found), now
                    found = over.value.again() if over.op == objects.ITERATOR else ()
                    if len(found) != size:
                        raise objects.changing_loop(place)
    except Reached:
        if len(found) > 1:
            raise _in_loop(place) from None
        raise
    return True


def _in_loop(place: Expr) -> InputError:
    cause = "the solver is called in this loop, and so for several systems"
    return place.error(cause, "Let the script print the one that is meant.")


def _holds(scope: Scope, condition: Expr) -> bool:
    return operators.holds(scope, condition, scope.evaluate(condition))


def _block(scope: Scope, call: Expr, args: Args) -> Expr:
    kind, given, state = word(args[0]), control.operands(parts(args[0])), session(scope)
    clauses = list(zip(args[::2], args[1::2], strict=False))

    def body() -> bool:
        try:
            scope.evaluate(args[1])
        except _Jump as jump:
            if jump.args[0] == "return":
                raise
            return bool(jump.args[0] == "continue")
        return True

    rest: list[Expr] = []
    if kind == "if":
        tests = ((control.operands(parts(header)), suite) for header, suite in clauses)
        rest = next(([suite] for test, suite in tests if not test or _holds(scope, test[0])), [])
    elif kind == "for":
        rest = [*args[3:]] if _rounds(scope, call, given[0], scope.evaluate(given[1]), body) else []
    elif kind == "while" and len(clauses) == 1:
        try:
            with scope.repeating():
                while _holds(scope, given[0]) and body():
                    scope.budget.spend(call, 16 * _BYTES_A_ROUND)
        except Reached:
            raise _in_loop(call) from None
    elif kind == "try" and word(args[-2]) != "finally":
        was_strict, state.is_strict = state.is_strict, True
        try:
            scope.evaluate(args[1])
        finally:
            state.is_strict = was_strict
        rest = [suite for header, suite in clauses if word(header) == "else"]
    elif kind == "def":
        parameters = [one for one in given if rule(one) == "parameter"]
        _bind(scope, given[0], _function(scope, call, (*parameters, args[1])))
    else:
        raise refusal(args[0], f"the statement `{kind}`")
    return _several(scope, call, tuple(rest))


def _function(scope: Scope, call: Expr, args: Args) -> Expr:
    *written, body = control.operands(args)
    parameters: dict[str, Expr | None] = {}
    for one in written:
        has_default = len(parts(one)) > 2 and parts(one)[-2].value in ("=", "$")
        parameters[word(one)] = scope.evaluate(parts(one)[-1]) if has_default else None
    found = failures.summary(body)
    found = replace(found, binds=found.binds | parameters.keys())
    return call.like(objects.FUNCTION, (), Function(parameters, body, scope.bindings.frame, found))


def _invoke(scope: Scope, call: Call, function: Function) -> Expr:
    parameters, body, frame, found = function
    if found.keywords & {"yield", "nonlocal"} or parameters.keys() & {"*", "**", "/"}:
        raise refusal(call.place, "a function with `yield`, `nonlocal` or `*` among its parameters")
    passed = parameters | dict(zip(parameters, call.args, strict=False)) | call.options
    given = {name: value for name, value in passed.items() if value}
    if len(call.args) > len(parameters) or given.keys() != parameters.keys():
        raise call.place.error("these arguments do not fit the function", "Correct the call.")
    scope.budget.spend(call.place, 16 * _BYTES_A_ROUND)
    session(scope).computes |= any(v.op in (nodes.LIST, nodes.MATRIX) for v in given.values())
    others = found.binds - found.outer - given.keys()
    with scope.repeating(), scope.statements.local(call.place, given, others, frame):  # type: ignore[arg-type]
        try:
            return scope.evaluate(body)
        except _Jump as jump:
            return jump.args[-1]  # type: ignore[no-any-return]
        except Reached:
            is_picked = scope.goal and scope.goal.start is not None
            if not is_picked and failures.solver_count(scope, [found]) > 1:
                cause = "this function solves several systems"
                raise call.place.error(cause, "Pick the line of one with --name.") from None
            raise


def _keyword(scope: Scope, call: Expr, args: Args) -> Expr:
    kind, given = args[0].value, control.operands(args)
    if kind in ("return", "break", "continue"):
        raise _Jump(kind, scope.evaluate(given[0]) if given else call.like(nodes.NOTHING))
    if kind in ("assert", "yield"):  # the second stands for Python 2's `print`
        _show(scope, given)
    elif kind not in ("pass", "global"):
        raise refusal(call, f"the statement `{kind}`")
    return call.like(nodes.NOTHING)


def _show(scope: Scope, written: Sequence[Expr]) -> None:
    """Evaluate what is only printed, as far as it may call anything."""
    used, failed = dict(scope.used), len(session(scope).failures)
    for one in written:
        if rule(one) in ("tuple", "display", "option"):
            _show(scope, control.operands(parts(one)))
        elif any(rule(inner) in ("call", "walrus") for inner in failures.walk(one)):
            _run(scope, one)
    scope.used = used
    del session(scope).failures[failed:]


def _spread(scope: Scope, written: Sequence[Expr]) -> Iterator[Expr]:
    for one in control.operands(tuple(written)):
        if rule(one) == "starred" and word(one) == "*":
            yield from objects.items(scope, one, scope.evaluate(parts(one)[1]))
        else:
            yield scope.evaluate(one)


def _call(scope: Scope, call: Expr, args: Args) -> Expr:
    callee, *written = control.operands(args)
    name = failures.called(callee)
    is_method = rule(callee) == "attribute"
    if name.value == "assume" and objects.is_sage(scope) and not scope.bindings.get(Name("assume")):
        objects.warn_once(scope, call, "`assume` is not imposed; the solution need not meet it")
        _show(scope, written)
        return call.like(nodes.NOTHING)
    target = scope.evaluate(parts(callee)[0] if is_method else callee)
    if is_method and target.op == objects.LIBRARY:
        target, is_method = libraries.attribute(scope, callee, target, name.value), False
    if target.op == objects.LIBRARY and libraries.shows(target.value):
        _show(scope, written)
        return call.like(nodes.NOTHING)
    given = list(_spread(scope, [one for one in written if rule(one) != "option"]))
    options = {word(o): scope.evaluate(parts(o)[-1]) for o in written if rule(o) == "option"}
    place = name.like(nodes.APPLY, (), (name.value if name.op == nodes.WORD else "it", ()))
    made = Call(scope, place, given, options, _apply)
    return libraries.method(made, target) if is_method else _apply(made, target)


def _apply(call: Call, function: Expr) -> Expr:
    if function.op == objects.FUNCTION:
        return _invoke(call.scope, call, function.value)
    return libraries.function(call, function)


def _name(node: Expr) -> str:
    return unicodedata.normalize("NFKC", word(node))


def _variable(scope: Scope, call: Expr, args: Args) -> Expr:
    return libraries.lookup(scope, call, _name(call))


def _bind(scope: Scope, target: Expr, value: Expr) -> None:
    kind, inner = rule(target), control.operands(parts(target))
    if kind == "variable":
        if value.op == objects.ITERATOR:
            raise refusal(target, "assigning a generator")
        if value.op == objects.INVERSE and scope.goal:
            raise target.error("an inverse is not computed here", "Call a solver of A x = b.")
        bind(scope, _name(target), value)
    elif kind == "bracketed":
        _bind(scope, inner[0], value)
    elif kind in ("tuple", "display"):
        if len(inner) == 1 and inner[0].op == nodes.BULK:
            inner = [_form(target, "variable", [n]) for n in _scanned_targets(target, inner[0])]
        found = objects.items(scope, target, value)
        if len(found) != len(inner):
            raise target.error("the two sides of this assignment do not fit", "Correct them.")
        for one, item in zip(inner, found, strict=True):
            _bind(scope, one, item)
    elif kind == "subscript" and len(inner) == 2:
        is_twice = rule(inner[0]) == "subscript" and len(parts(inner[0])) == 4
        above = control.operands(parts(inner[0])) if is_twice else inner
        whole, index = scope.arguments_apart(above)
        is_entry = whole.op == nodes.MATRIX and whole.value.kind in objects.ARRAYS
        if is_twice and is_entry and objects.typed(index)[1]:  # `A[i][j]` is `A[i, j]`
            index = listing(target, [index, scope.evaluate(inner[1])], "(")
        elif is_twice:
            whole, index = operators.part(scope, target, whole, index), scope.evaluate(inner[1])
        operators.put(scope, target, whole, index, value)
    else:
        raise refusal(target, "this assignment")


def _scanned_targets(target: Expr, bulk: Expr) -> list[Expr]:
    names = bulk.value.as_names()
    if names is None or any(name.indices for name in names):
        raise refusal(target, "this assignment")
    return [target.like(nodes.WORD, (), name.head) for name in names]


def _store(scope: Scope, call: Expr, args: Args) -> Expr:
    *targets, written = control.operands(args)
    if rule(call) == "annotated" and not targets[1:]:
        return call.like(nodes.NOTHING)
    value = scope.evaluate(written)
    for target in targets[:1] if rule(call) == "annotated" else targets:
        _bind(scope, target, value)
    return value


def _update(scope: Scope, call: Expr, args: Args) -> Expr:
    """Lists and NumPy's arrays change in place. A list and an array make a new array."""
    target, sign, written = args
    if any(rule(node) == "call" and word(node) != "len" for node in failures.walk(target)):
        raise refusal(target, "this assignment")
    old, amount = scope.evaluate(target), scope.evaluate(written)
    is_list = old.op == nodes.LIST and old.value == "[" and amount.op != nodes.MATRIX
    if is_list and sign.value == "+=":
        amount = listing(call, objects.items(scope, call, amount))
    new = operators.binary(scope, call, old, sign.value[:-1], amount)
    kind = old.value.kind if old.op == nodes.MATRIX else ""
    if kind == objects.OLD_ARRAY or (kind in objects.ARRAYS and new.value.kind != kind):
        raise refusal(call, "this change of an array")
    if is_list or (kind in objects.ARRAYS and rule(target) == "variable"):
        objects.change(scope, call, old, new)
        new = old
    _bind(scope, target, new)
    return call.like(nodes.NOTHING)


def _imports(scope: Scope, call: Expr, args: Args) -> Expr:
    def path(module: Expr) -> str:
        return "".join(piece.value for piece in parts(module))

    source = path(args[1]) if args[0].value == "from" else ""
    if args[-1].value == "*":
        libraries.import_all(scope, call, source)
    for alias in (one for one in args if rule(one) == "alias"):
        name, full = failures.bound_by(alias), path(parts(alias)[0])
        if source:
            value = libraries.attribute(scope, alias, call.like(objects.LIBRARY, (), source), full)
        else:
            value = alias.like(objects.LIBRARY, (), full if parts(alias)[1:] else name)
        bind(scope, name, value)
    return call.like(nodes.NOTHING)


def _generators(scope: Scope, call: Expr, args: Args) -> Expr:
    """Sage's `R.<x, y> = ...`"""
    names, state = re.findall(r"\w+", args[1].value), session(scope)
    if rule(args[3]) not in ("call", "subscript") or not objects.is_sage(scope):
        raise refusal(call, "this ring")
    callee, *written = control.operands(parts(args[3]))
    made = scope.evaluate(callee)
    if rule(args[3]) == "call":
        given = list(_spread(scope, [one for one in written if rule(one) != "option"]))
        if made.op != objects.LIBRARY or not made.value.endswith(".PolynomialRing") or not given:
            raise refusal(args[3], "this ring")
        made = given[0]
    ring = libraries.polynomial_ring(scope, call, made, names)
    _bind(scope, args[0], ring)
    for name in names:
        state.assumptions.pop(name, None)
        bind(scope, name, call.like(expr.SYMBOL, (), Name(name)))
    return call.like(nodes.NOTHING)


def _display(scope: Scope, call: Expr, args: Args) -> Expr:
    written = control.operands(args)
    if args[0].value == "{" and (not written or rule(written[0]) == "pair"):
        return _dictionary(scope, call, scope.arguments_apart(written))
    found = values.spliced(_spread(scope, written))
    if written and written[0].op == nodes.BULK and not objects.is_exact(scope):
        libraries.check_quotients(scope, call)
    for bulk in (one for one in found if one.op == nodes.BULK and session(scope).characteristics):
        for one in bulk.value.items() if bulk.value.has_equals else ():
            if one.op == expr.EQUATION:
                operators.require_symbolic(scope, call, one)
    return listing(call, found, args[0].value if rule(call) == "display" else "(")


def _dictionary(scope: Scope, call: Expr, found: Sequence[Expr]) -> Expr:
    if any(one.op != nodes.LIST or len(one.args) != 2 for one in found):
        raise refusal(call, "this dictionary")
    return objects.dictionary(call, (one.args for one in found))


def _comprehension(scope: Scope, call: Expr, args: Args) -> Expr:
    element, *clauses = control.operands(args)
    found, first = list[Expr](), scope.evaluate(parts(clauses[0])[-1])

    def loop(k: int) -> bool:
        if k == len(clauses):
            found.append(scope.evaluate(element))
        elif rule(clauses[k]) == "filter":
            return not _holds(scope, parts(clauses[k])[1]) or loop(k + 1)
        else:
            over = scope.evaluate(parts(clauses[k])[3]) if k else first
            _rounds(scope, call, parts(clauses[k])[1], over, lambda: loop(k + 1))
        return True

    targets = (n for c in clauses if rule(c) == "clause" for n in failures.walk(parts(c)[1]))
    local = [_name(node) for node in targets if rule(node) == "variable"]
    with scope.statements.local(call, {}, local, scope.bindings.frame):
        loop(0)
    if rule(element) == "pair":
        return _dictionary(scope, call, found)
    is_list = args[0].op == nodes.WORD and args[0].value != "("
    if is_list:
        return listing(call, found, args[0].value)
    names = [Name(head) for head in failures.summary(call).mentions.difference(local)]

    def stamp() -> list[object]:
        used = [first, *filter(None, map(scope.bindings.get, names))]
        return [mark for value in used for mark in objects.stamp(value)]

    def again() -> Sequence[Expr]:
        raise objects.changing_loop(call)

    return call.like(objects.ITERATOR, found, objects.Lazy(stamp, again))


def _subscript(scope: Scope, call: Expr, args: Args) -> Expr:
    whole, *index = scope.arguments_apart(control.operands(args))
    if whole.op == objects.RING and index:
        names = libraries.symbol_names(scope, call, index[0])
        return libraries.polynomial_ring(scope, call, whole, names)
    if not index:
        raise refusal(call, "an empty index")
    return operators.part(scope, call, whole, index[0])


def _slice(scope: Scope, call: Expr, args: Args) -> Expr:
    bounds: list[int | None] = [None]
    for one in args:
        if one.op == nodes.WORD:
            bounds.append(None)
        else:
            bounds[-1] = objects.whole(one, scope.evaluate(one))
    if bounds[2:] == [0]:
        raise call.error("a slice's step must not be 0", "Correct it.")
    return call.like(objects.SLICE, (), slice(*bounds))


def _numeral(scope: Scope, call: Expr, args: Args) -> Expr:
    text = args[0].value.replace("_", "").lower()
    if text.isdigit() and len(text) < 100:
        return objects.number(call, int(text))
    try:
        is_based = text[:2] in ("0x", "0o", "0b")
        value = int(text, 0) if is_based else parse_value(text.rstrip("j"), "a number").value
    except (ValueError, InputError):
        raise call.error("this number is too large, or is none", "Correct it.") from None
    if text[-1] == "j":
        return call.like(
            expr.PRODUCT, [values.number(call, value), call.like(expr.CONSTANT, (), "I")]
        )
    return objects.number(call, value, objects.INT if is_based or text.isdigit() else objects.FLOAT)


def _text(scope: Scope, call: Expr, args: Args) -> Expr:
    made = ""
    for written in (one.value for one in args):
        prefix = written[: written.index(written[-1])].lower()
        text = written[len(prefix) + 1 : -1]
        if "r" not in prefix:  # what other escapes stand for is part of no name
            text = re.sub(
                r"\\(.)", lambda m: {"\\": "\\", "n": " ", "t": " "}.get(m[1], m[0]), text
            )
        if "f" in prefix:
            pieces, fields = operators.template(call, text)
            text = operators.filled(call, pieces, [_field(scope, call, f) for f in fields]).value
        made += text
    return call.like(nodes.STRING, (), made)


def _field(scope: Scope, place: Expr, text: str) -> Expr:
    """A name in an f-string, perhaps plus or minus a number."""
    if not (found := re.fullmatch(r" *([^\W\d]\w*) *(?:([-+]) *([0-9]{1,9}) *)?", text)):
        raise refusal(place, "this field of an f-string")
    value = libraries.lookup(scope, place, found[1])
    if found[2]:
        return operators.binary(scope, place, value, found[2], expr.number(int(found[3])))
    return value


def _operation(scope: Scope, call: Expr, args: Args) -> Expr:
    signs = [sign.value for sign in args[1::2]]
    return operators.chain(scope, call, scope.arguments_apart(args[::2]), signs)


def _unary(scope: Scope, call: Expr, args: Args) -> Expr:
    if args[0].value == "~":
        raise refusal(call, "`~`")
    factor = expr.number(-1 if args[0].value == "-" else 1)
    made = operators.binary(scope, call, factor, "*", value := scope.evaluate(args[1]))
    may_be_same = args[0].value == "+" and value.op == nodes.MATRIX
    is_copy = not may_be_same or value.value.kind in objects.ARRAYS
    return made if is_copy else objects.shared(scope, value, made)


def _relation(scope: Scope, call: Expr, args: Args) -> Expr:
    left, sign = scope.evaluate(args[0]), list[str]()
    for one in args[1:]:
        if one.op == nodes.WORD:
            sign += one.value.split()
            continue
        right = scope.evaluate(one)
        result = operators.compared(scope, call, left, " ".join(sign), right)
        if one is not args[-1] and not operators.holds(scope, call, result):
            break
        left, sign = right, []
    return result


def _logic(scope: Scope, call: Expr, args: Args) -> Expr:
    for one in args[:-1:2]:
        if operators.holds(scope, one, value := scope.evaluate(one)) == (args[1].value == "or"):
            return value
    return scope.evaluate(args[-1])


def _interval(scope: Scope, call: Expr, args: Args) -> Expr:
    first, last = (objects.whole(one, scope.evaluate(one)) for one in control.operands(args))
    return libraries.counted(scope, call, range(first, last + 1))


def _unsupported(scope: Scope, call: Expr, args: Args) -> Expr:
    raise refusal(call, "this construct")


_FORMS: dict[str, Command] = {
    **dict.fromkeys(["store", "annotated", "walrus"], _store),
    **dict.fromkeys(["display", "tuple", "pair"], _display),
    **dict.fromkeys(["starred", "header", "inline"], _unsupported),
    "attribute": lambda s, c, args: libraries.attribute(s, c, s.evaluate(args[0]), args[2].value),
    "block": _block,
    "bracketed": lambda s, c, args: s.evaluate(args[1]),
    "call": _call,
    "choice": lambda s, c, args: s.evaluate(args[0] if _holds(s, args[2]) else args[4]),
    "comprehension": _comprehension,
    "function": _function,
    "generators": _generators,
    "imports": _imports,
    "interval": _interval,
    "keyword": _keyword,
    "lines": _lines,
    "logic": _logic,
    "negation": lambda s, c, args: values.truth(c, not _holds(s, args[1])),
    "numeral": _numeral,
    "operation": _operation,
    "relation": _relation,
    "several": _several,
    "slice": _slice,
    "subscript": _subscript,
    "text": _text,
    "unary": _unary,
    "update": _update,
    "variable": _variable,
}
FORMS = {f":{name}": command for name, command in _FORMS.items()}
