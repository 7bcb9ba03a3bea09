"""What is no longer known after a statement that could not be followed.

That is told from the statement as it is written, and may be too much but never too little: the
names that it binds and, if it may change anything in place, all the lists and matrices it reaches.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from lsss_bridge.plugin import InputError, Name
from lsss_bridge.plugin.languages import Args, Expr, Scope, Solver, control, nodes, words

from . import objects

_CHANGING = re.compile(
    r"append|extend|insert|pop.*|remove|clear|sort|reverse|update|set.*|fill.*|resize|put.*|place"
    r"|itemset|shuffle|copy(to|in.*)|(row|col)_(del|op|swap)|zip_row_op|(swap|rescale|permute)_.*"
    r"|add.*|subtract|multiply|(true_)?divide|negative|at|echelonize|randomize|partition|__.*|next"
)
_CHANGING_OPTION = re.compile("out|overwrite.*|in_?place")
_SHOWING = re.compile(r"format|join|write|plot|scatter|imshow|show|info|debug|assert.*")
_WILD = words(
    "exec eval globals locals setattr load attach reset restore var inject_variables injvar"
    " get_ipython init_session"
)
_HARMLESS = words(
    "builtins numpy scipy sympy sage math cmath fractions matplotlib pylab time pprint"
)
_HARMLESS |= words("IPython pandas copy itertools")


def rule(node: Expr) -> str:
    """That of the grammar, for a node as it is written; "" for a word or a scanned list."""
    return str(node.value[0][1:]) if node.op == nodes.APPLY else ""


def parts(node: Expr) -> Args:
    return tuple(node.value[1]) if node.op == nodes.APPLY else ()


def word(node: Expr) -> str:
    """The first word of a node; for a variable, its name."""
    while node.op == nodes.APPLY:
        node = node.value[1][0]
    return str(node.value)


def walk(node: Expr) -> Iterator[Expr]:
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        waiting += node.value.formulas if node.op == nodes.BULK else parts(node) or node.args


@dataclass(eq=False)
class Summary:
    """Of a statement or a function's body."""

    mentions: set[str] = field(default_factory=set)
    binds: set[str] = field(default_factory=set)
    outer: set[str] = field(default_factory=set)
    """The names that it declares `global` or `nonlocal`."""
    changed: set[str] = field(default_factory=set)
    """The names through which it may change something."""
    calls: list[tuple[Expr, set[str]]] = field(default_factory=list)
    """What is called, and the names in that call."""
    keywords: set[str] = field(default_factory=set)
    is_wild: bool = False


def _names(node: Expr) -> set[str]:
    found = {word(one) for one in walk(node) if rule(one) == "variable"}
    for block in (one.value for one in walk(node) if one.op == nodes.BULK):
        found.update(f.stem.head for f in block.names.families)
        found.update(name.head for name in block.names if not name.indices)
    return found


def bound_by(alias: Expr) -> str:
    """The name that this item of an import binds."""
    module, *rest = parts(alias)
    return str(rest[-1].value) if rest else word(module)


def summary(root: Expr) -> Summary:
    found = Summary(mentions=_names(root))

    def target(node: Expr) -> None:
        if rule(node) == "variable":
            found.binds.add(word(node))
        elif rule(node) in ("subscript", "attribute"):
            found.changed |= _names(parts(node)[0])
        elif rule(node) == "call":  # Sage's `f(x) = ...`
            found.binds |= _names(node)
        else:
            for inner in control.operands(parts(node)):
                target(inner)

    inner_functions = {
        inner
        for node in walk(root)
        if rule(node) == "block" and word(node) == "def"
        for inner in walk(parts(node)[-1])
    }
    for node in walk(root):
        name, given = rule(node), control.operands(parts(node))
        first = word(node) if name in ("header", "keyword") else ""
        targets = given[:-1] if name == "store" else given if first == "del" else []
        if name in ("annotated", "update", "walrus", "generators") or first in (
            "for",
            "def",
            "class",
        ):
            targets = given[:1]
        before = set(found.binds) if node in inner_functions else None
        for one in given[1:] if name == "context" else targets:
            target(one)
        if name == "generators":
            found.binds.update(re.findall(r"\w+", parts(node)[1].value))
        elif name == "alias":
            found.binds.add(bound_by(node))
        elif name == "imports":
            found.is_wild |= parts(node)[-1].value == "*"
        elif name == "update":
            found.changed |= _names(given[0])
        elif name == "attribute" and _CHANGING.fullmatch(parts(node)[-1].value):
            found.changed |= _names(node)
        elif name == "call":
            found.calls.append((given[0], _names(node)))
            options = (word(one) for one in given if rule(one) == "option")
            found.changed |= (
                _names(node) if any(map(_CHANGING_OPTION.fullmatch, options)) else set()
            )
        elif first in ("global", "nonlocal"):
            found.outer |= _names(node)
        if before is None:
            found.keywords.add(first)
        else:
            found.binds = before
    return found


def called(callee: Expr) -> Expr:
    """The word that names what is called."""
    return parts(callee)[-1] if rule(callee) in ("variable", "attribute") else callee


def _may_change(scope: Scope, callee: Expr, own: set[str]) -> bool:
    """Whether this call may change its arguments, unless it is one of the file's functions."""
    name, root = str(called(callee).value), word(callee)
    value = None if root in own else scope.bindings.get(Name(root))
    is_library = value is not None and value.op == objects.LIBRARY
    is_method = rule(callee) == "attribute" and not is_library
    if is_library and value and value.value.split(".")[0] not in _HARMLESS:
        return True
    name = value.value.split(".")[-1] if value and is_library and name == root else name
    if _CHANGING.fullmatch(name):
        return True
    if is_method:  # that of an object which we do not know may do anything
        is_foreign = root in objects.session(scope).foreign
        return is_foreign and not _SHOWING.fullmatch(name)
    is_known = value is None or value.op != nodes.MARK
    return rule(callee) not in ("variable", "attribute") or root in own or not is_known


def reach(scope: Scope, node: Expr) -> list[Summary]:
    """The summary of a statement, and those of the file's functions that it may call."""
    found, seen = [summary(node)], set[Expr]()
    undefined = objects.session(scope).undefined
    for one in found:
        found += [s for head in one.mentions for s in undefined.get(head, ()) if s not in found]
        for value in filter(None, (scope.bindings.get(Name(head)) for head in one.mentions)):
            inside = value.args if value.op in (nodes.LIST, objects.DICTIONARY) else [value]
            for function in (f for f in inside if f.op == objects.FUNCTION and f not in seen):
                seen.add(function)
                found.append(function.value.summary)
    return found


def solver_count(scope: Scope, found: list[Summary]) -> int:
    commands = scope.dialect.evaluation.commands
    known = (commands.get(str(called(c).value)) for one in found for c, _ in one.calls)
    return sum(isinstance(command, Solver) and not command.is_weak for command in known)


def mark(scope: Scope, node: Expr, error: InputError) -> None:
    """Give up what this statement may have changed."""
    bindings, (own, *functions) = scope.bindings, (found := reach(scope, node))
    if "\n" not in error.hint:
        why = "The system depends on what this statement may assign or change."
        error = InputError(error.cause, f"{why}\n{error.hint}", error.location)
    mentions = set[str]().union(*(one.mentions for one in found))
    changed, is_foreign = set[str](), False
    for one in found:
        local = one.binds
        risky = [names for callee, names in one.calls if _may_change(scope, callee, local)]
        through = one.changed.union(*risky)
        is_foreign |= bool(risky) or "class" in one.keywords
        is_indirect = through and (
            one is not own or (through & own.binds and rule(node) == "block")
        )
        changed |= mentions if is_indirect else through
    if rule(node) == "call" and len(control.operands(parts(node))) > 2:
        library = bindings.get(Name(word(node)))  # a further argument may take NumPy's result
        is_numpy = library.value if library else [*objects.session(scope).stars, ""][0]
        changed |= (
            mentions if str(is_numpy).startswith("numpy") and word(node) != "print" else set()
        )
    names = ((c, str(called(c).value)) for one in found for c, _ in one.calls)
    is_wild = any(one.is_wild for one in found) or any(
        name in _WILD and (name != "var" or word(c) not in ("np", "numpy")) for c, name in names
    )
    state = objects.session(scope)
    reached = {
        head: {value, *(state.borrowed.get(head, ()) if value.op == nodes.MARK else ())}
        for head in mentions
        if (value := bindings.get(Name(head)))
    }
    objects.spoil_all(scope, (v for head in changed for v in reached.get(head, ())), error)
    if is_wild or ("class" in own.keywords and own.outer):
        bindings.lose(error)
    shared, marked = set[Expr]().union(*reached.values()), Expr(nodes.MARK, (), error)
    outer_names = own.outer.union(*(one.outer for one in functions))
    for head in own.binds | outer_names:
        state.borrowed[head] = shared
        state.undefined[head] = [one for one in found if one.keywords & {"class", "def"}]
    for head in changed:  # it may have been given some of them
        state.borrowed[head] = shared | state.borrowed.get(head, set())
    if is_foreign or not mentions.isdisjoint(state.foreign):
        state.foreign |= own.binds | outer_names
    is_printed = word(node) == "print" or scope.is_repeating
    state.computes |= not is_printed and any(v.op in (nodes.LIST, nodes.MATRIX) for v in shared)
    for head in own.binds:
        bindings.set(Name(head), marked)
    frame = bindings.frame
    for head in outer_names:
        for outer in [*bindings.frames(), None]:
            bindings.frame = outer
            bindings.set(Name(head), marked)
        bindings.frame = frame
