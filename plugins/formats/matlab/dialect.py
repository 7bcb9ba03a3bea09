"""The dialect of MATLAB and Octave, and what its statements do."""

import re

from lsss_bridge.plugin import Name, languages
from lsss_bridge.plugin.languages import (
    Args,
    Expr,
    Scope,
    commands,
    control,
    expr,
    nodes,
    values,
    words,
)

from . import arrays, functions, operators, respelling, variables
from .variables import heads, value

_ASSUMPTIONS = words(
    """algebraic antihermitian clear commutative complex composite even extended_negative
    extended_nonnegative extended_nonpositive extended_nonzero extended_positive extended_real
    finite hermitian imaginary infinite integer irrational negative noninteger nonnegative
    nonpositive nonzero odd polar positive prime rational real transcendental zero"""
)
_LISTS = re.compile(r"(?i)eq(n|uation)?s?|vars|unknowns|variables|sol")
_BEGIN, _FINISH = (w.decode().replace(" ", "|") for w in (respelling.OPENING, respelling.CLOSING))
_KEYWORDS = words(
    f"""{respelling.OPENING.decode()} {respelling.CLOSING.decode()} break case catch classdef
    continue else elseif endarguments endclassdef endenumeration endevents endfunction endmethods
    endproperties endspmd function global otherwise persistent return spmd unwind_protect_cleanup"""
)
_STEP = r"\+\+|--"


def _assign(scope: Scope, target: Expr, new: Expr, *, is_rounded: bool) -> None:
    head = control.head_of(target)
    if "$" in head:
        raise variables.undefined(target, head)
    is_line = new.op == expr.SYMBOL or (new.op == nodes.MATRIX and min(arrays.size(new)) <= 1)
    if is_line and _LISTS.fullmatch(head) and (expr.names_in([new]) or 0 in arrays.size(new)):
        is_kept = new.op == nodes.MATRIX and new.args and head[0] not in "eE"
        new = new if is_kept else new.like(nodes.LIST, arrays.elements(scope, new), "[")
    rounded = heads(scope, variables.ROUNDED)
    rounded.add(head) if is_rounded else rounded.discard(head)
    if new.op == expr.SYMBOL and new.value == target.value:
        _make_symbols(scope, target, [head])
    else:
        scope.statements.assign(target, target.value, new)


def _several(scope: Scope, call: Expr, targets: list[Expr], written: Expr) -> None:
    """`[m, n] = size(A)` and `[A, b] = equationsToMatrix(...)`"""
    new, word = value(scope, written), re.match(r"\w*", scope.statements.code(written))
    is_call = word and written.op == nodes.APPLY and written.value[0] == ":index"
    if is_call and word and word[0] == "size" and arrays.size(new) == (1, 2):
        parts = arrays.elements(scope, new)
    elif new.op == nodes.SOLVE and new.value is None:
        parts = [new.like(nodes.SOLVE, new.args, k) for k in (0, 1)]
    else:
        parts = [new]
    if len(parts) != len(targets):
        raise call.error("these several results are not computed here", values.WRITE_OUT)
    for target, part in zip(targets, parts, strict=True):
        _assign(scope, target, part, is_rounded=False)


def _store(scope: Scope, call: Expr, args: Args) -> Expr:
    target, sign, written = args
    kind, parts = target.value if target.op == nodes.APPLY else ("", (target,))
    used, is_symbolic = dict(scope.used), False
    if kind == ":rows" and sign.value == "=":
        _several(scope, call, control.operands(parts), written)
    else:
        name = parts[0] if kind in ("", ":index") else target
        with variables.watching(scope) as rounded:
            new = value(scope, written)
            if sign.value != "=":
                operator = sign.like(nodes.WORD, (), sign.value[:-1])
                new = operators.binary(scope, call, value(scope, target), operator, new)
                variables.noted(scope, new)
            if kind == ":index":
                derived = scope.arithmetic.has_derived
                old = variables.stored(scope, control.head_of(name)) or arrays.made(call, 0, 0, {})
                scope.arithmetic.has_derived = derived
                is_deleted = re.fullmatch(r"\[\s*\]", scope.statements.code(written))
                indices = operators.indices(scope, call, old, parts[2:-1])
                new = arrays.replaced(scope, call, old, indices, None if is_deleted else new)
        _assign(scope, name, new, is_rounded=bool(rounded))
        is_symbolic = new.op == nodes.LIST or (new.op != nodes.SOLVE and bool(expr.names_in([new])))
        is_symbolic = is_symbolic or (new.op == nodes.MATRIX and not new.value.is_vector)
    if not is_symbolic:  # a matrix can still be the system when a number is computed from it
        for other in scope.used.keys() - used.keys():
            del scope.used[other]
    return call.like(nodes.NOTHING)


def _make_symbols(scope: Scope, place: Expr, names: list[str]) -> None:
    for head in names:
        if head == "pi":
            raise place.error("a symbol named pi would be taken for the number", "Rename it.")
        scope.statements.assign(place, Name(head), None)
    heads(scope, variables.SYMBOLS).update(names)
    scope.bindings.cleared.update(names)


def _words(scope: Scope, call: Expr, args: Args) -> Expr:
    """`syms` and `clear`. The respelling makes `syms ~` of a function's parameters."""
    command, *names = args[0].value.split()
    if names[:1] == ["~"]:
        for head in names[1:]:
            cause = f"the parameter `{head}` has no value here"
            scope.statements.set_mark(head, call.error(cause, "Assign it inside the function."))
    elif command != "syms" and set(names) <= {"all", "-all", "-a", "classes", "variables"}:
        commands.restart(scope, call)
    elif not all(re.fullmatch(r"\w+|@", name) for name in names):
        raise call.error(f"only plain names are supported after `{command}`", values.WRITE_OUT)
    elif command == "syms":
        symbols = [name for name in names if name not in _ASSUMPTIONS]
        _make_symbols(scope, call, symbols)
        functions.declare(scope, call, symbols, set(names) - set(symbols))
    else:
        commands.forget(scope, call, tuple(expr.symbol(Name(head)) for head in names))
        heads(scope, variables.SYMBOLS).difference_update(names)
    return call.like(nodes.NOTHING)


def _body(scope: Scope, call: Expr, args: Args) -> Expr:
    return commands.nothing(scope, call, tuple(control.operands(args)))


def _loop(scope: Scope, call: Expr, args: Args) -> Expr:
    """The variable goes through the columns, and keeps the last."""
    variable, written, body = control.operands(args)
    with variables.watching(scope) as rounded:
        whole = arrays.numeric(value(scope, written))
    (m, n), items = arrays.size(whole), arrays.elements(scope, whole)
    columns = (arrays.row(call, items[k * m : (k + 1) * m]) for k in range(n if m else 0))
    _assign(scope, variable, arrays.made(call, 0, 0, {}), is_rounded=bool(rounded))
    rounds = [arrays.transposed(call, column) for column in columns]
    return control.repeat(scope, call, body, variable, rounds, is_local=False)


def _while(scope: Scope, call: Expr, args: Args) -> Expr:
    test, body = control.operands(args)
    return control.repeat(scope, call, body, condition=test)


def _jump(scope: Scope, call: Expr, args: Args) -> Expr:
    return control.jump(scope, call, (), "break" if args[0].value == "break" else "next")


MATLAB = languages.Dialect(
    title="MATLAB",
    grammar="matlab.lark",
    statements=languages.Statements(
        blocks=(rf"(?<![\w$])(?:{_BEGIN})\b", rf"(?<![\w$])(?:{_FINISH})\b"),
        inside_brackets=True,
        line_based=True,
        unfinished="(?!)",
        assignment=":=",  # none is left to the scanner, which does not know how matrices grow
    ),
    comments=languages.Comments(line=("%",)),
    naming=languages.Naming(rest="_$", index_brackets="("),
    words=languages.Words(
        keywords=_KEYWORDS,
        showing=words("figure mesh plot pretty semilogy spy stem surf title xlabel ylabel"),
        taken=words("I Inf J NaN ans clear clearvars e eps false i inf j known nan syms true")
        | _ASSUMPTIONS
        | words("NA catalan eulergamma oo zoo"),
        taken_pattern=r".*\$.*",
        constants={"pi": "pi", "1i": "I"},
        functions={word: word for word in functions.ELEMENTARY},
    ),
    lists=languages.Lists(brackets="{"),
    arithmetic=languages.Arithmetic(
        equals=("==",),
        rule="==",
        powers=("^",),
        power_chain="left",
        decimal=lambda text: text.lower().replace("d", "e"),
    ),
    evaluation=languages.Evaluation(
        commands={
            **operators.COMMANDS,
            **functions.COMMANDS,
            ":body": _body,
            ":branch": control.branch,
            ":jump": _jump,
            ":loop": _loop,
            ":repeat": _while,
            ":store": _store,
            ":words": _words,
        },
        late_binding=False,
    ),
    effects=languages.Effects(
        signs=r"[=~!<>]=|(?P<sign>(?:\.?[-+*/\\^|&])?=)",
        assigned=r"(?<=\bsyms)\b[^;]*",
        wild_words=words("assignin clear clearvars eval evalc evalin load return run source"),
        wild=rf"\?|{_STEP}|\bsyms @|\A\s*assume(Also)?\(",
        jumps=r"\b(break|continue|return)\b",
        control=r"\b(if|for|while)\b|@",
        ending="return|quit|exit",
    ),
    traps=(
        (r"\?", "this may assign any variable, and is not read", "Put what it does in this file."),
        ("`", "this character, or an open quote, is not MATLAB", "Retype it."),
        (_STEP, "Octave and MATLAB read this pair of signs differently", "Write it out."),
    ),
)
