"""The dialect of Macaulay2, and its statements."""

import re

from lsss_bridge.plugin import Name, languages
from lsss_bridge.plugin.languages import Args, Expr, Scope, control, expr, nodes, values, words

from . import functions, operators, rings
from .rings import WRITE_OUT, rule, whole, word
from .words import OTHERS, PATTERN


def _shown(scope: Scope, call: Expr, args: Args) -> Expr:
    """What is only printed is not evaluated, unless it may be the system."""
    is_item = getattr(call.text, "in_list", False)  # as the scanner hands it over
    is_object = is_item or re.match(r"(matrix|ideal)\b", scope.statements.code(call))
    if is_object or (scope.goal and scope.goal.lies_in(call)) or scope.statements.acts(call):
        value = scope.evaluate(args[0])
        return value if is_object else call.like(nodes.NOTHING)
    return call.like(nodes.NOTHING)


def _assigned(scope: Scope, call: Expr, args: Args) -> Expr:
    target, sign, written = args
    if rule(target)[0] not in (":word", ":indexing") or (sign.value == ":=" and scope.is_repeating):
        raise call.error("this kind of assignment is not supported", WRITE_OUT)
    name = rings.named(scope, target)[0]
    if name.indices and rings.stored(scope, Name(name.head)) is not None:
        raise call.error(f"a part of {name.head} cannot be assigned", WRITE_OUT)
    if list(map(word, rule(written)[1])) == ["symbol", name.head]:
        scope.bindings.forget(lambda old: old.head == name.head)
        return call.like(nodes.NOTHING)
    value = scope.evaluate(written)
    if value.op == rings.RING and not value.value.is_named:
        value.value.is_named = value.value.base is not None
        rings.use(scope, call, value.value)
    scope.statements.assign(call, name, value)
    return value


def _variable(node: Expr) -> Expr:
    return node.like(expr.SYMBOL, (), Name(word(node))) if word(node) else node


def _function(scope: Scope, call: Expr, args: Args) -> Expr:
    key, inside = rule(args[0])
    parameters = map(_variable, inside if key == ":enclosed" else args[:1])
    return control.function(scope, call, parameters, args[2])


def _loop(scope: Scope, call: Expr, args: Args) -> Expr:
    given = control.clauses(args)
    over: control.Values
    if "in" in given:
        over = rings.items(scope.evaluate(given["in"]))
    else:
        bounds = scope.arguments_apart([given.get("from", values.ZERO), given["to"]])
        over = control.counting(scope, *(values.number(e, whole(e)) for e in bounds))
    if "do" in given:
        return control.repeat(scope, call, given["do"], _variable(given["for"]), over)
    found = control.loop(scope, call, given["list"], _variable(given["for"]), over)
    return operators.listed(scope, call, found.args)


_COMMANDS: dict[str, languages.Command] = {
    **functions.SOLVERS,
    ":application": functions.application,
    ":assigned": _assigned,
    ":choice": control.branch,
    ":enclosed": operators.enclosed,
    ":function": _function,
    ":indexing": operators.indexing,
    ":interval": operators.interval,
    ":length": lambda s, call, args: values.number(call, len(rings.items(s.evaluate(args[1])))),
    ":loop": _loop,
    ":operation": operators.operation,
    ":polynomials": rings.polynomials,
    ":shown": _shown,
    ":sign": operators.sign,
    ":word": lambda scope, call, args: rings.lookup(scope, call, Name(args[0].value)),
}
MACAULAY2 = languages.Dialect(
    title="Macaulay2",
    grammar="macaulay2.lark",
    # No statement has this `assignment`, so the scanner takes nothing but lists.
    statements=languages.Statements(
        line_based=True,
        inside_brackets=True,
        assignment="::=",
        unfinished=r"(?<!\f)[-+*/^=<>|%#@,]|\.\.|\b(and|or|not|do|list|then|else|in|from|to|if|for|while|when)",
    ),
    comments=languages.Comments(line=("--",), block=("-*", "*-")),
    quotes=languages.Quotes(backslash_escapes=True),
    naming=languages.Naming(rest="'_", index_brackets="(", bare_index=True),
    words=languages.Words(showing=words("print"), taken=OTHERS, taken_pattern=PATTERN),
    lists=languages.Lists(brackets="{", calls=words("ideal")),
    arithmetic=languages.Arithmetic(
        equals=("==",), powers=("^",), power_chain="left", e_notation=False
    ),
    evaluation=languages.Evaluation(
        commands=_COMMANDS,
        late_binding=False,
        local_loops=True,
        star_multiplies=True,
        finish=rings.finish,
    ),
    effects=languages.Effects(
        signs=r"[=!<>]==?|=>|=!=|(?P<sign>[-+*/|^:]*=)",
        assigned=r"\w+\f\w+\s*:?=(?![=>])",
        wild_words=words("use frac GF toField load needs input value clearAll restart erase"),
        # To make or name a ring gives its variables new values.
        wild=r"\[|<-|=\s*\(?\s*[A-Za-z]\w*\s*\)?\s*(/\s*[(A-Za-z]|\*\*)|=\s*(ring|quotient|ambient)\b"
        r"|[a-z](Ring|Algebra)\b",
        jumps=r"\b(break|continue|return)\b",
        control=r"\b(for|while|if|try)\b|->|\s[\^\f_#@]",
        procedure="->",
        definition=r"\s*(?P<name>\w+)\s*:?=\s*(\w+|\([\w\s,]*\))\s*->",
        ending=r"(end|exit|quit)\b\s*\d*",
    ),
    traps=(
        (
            r"(?<![\w'])[0-9]+(?![ep]-?[0-9])[A-Za-z]",
            "a product needs its sign in Macaulay2",
            "Write 2x as 2*x.",
        ),
        (
            r"[0-9]\?|\?[0-9]|(?<![\w'])[0-9]+[ep]-?[0-9]",
            "this is a floating-point number in Macaulay2, which is not exact",
            "Write a fraction.",
        ),
    ),
)
