"""The calls that make symbols, lists and matrices, and those that solve a system."""

import re
import string
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from typing import NamedTuple

from gmpy2 import is_prime, mpq

from lsss_bridge.plugin import Draft, InputError, Name
from lsss_bridge.plugin.languages import (
    Expr,
    Scope,
    Solver,
    calculus,
    commands,
    expr,
    matrices,
    nodes,
    values,
)

from . import objects, operators
from .objects import EXACT, FLOATS, INTEGERS, SAGE, SYMPY, bare, listing, session, typed

UNCLEAR = "the script computes with its lists or matrices, but calls no solver that is known"
_SPAN = re.compile(r"([0-9]*:[0-9]+|[a-zA-Z]?:[a-zA-Z])")
_INNOCENT = {"real", "complex", "finite", "commutative"}
_FLOAT_TYPES = re.compile(r"float(64|_)?|double|d|f8|complex(128)?|object|O")


@dataclass
class Call:
    """With its evaluated arguments. Of a method, the first is the object."""

    scope: Scope
    place: Expr
    args: list[Expr]
    options: dict[str, Expr]
    apply: Callable[["Call", Expr], Expr]

    def refusal(self) -> InputError:
        return self.place.error(
            f"this form of `{self.place.value[0]}` is not supported", objects.HINT
        )

    def given(self, least: int, most: int = 0, options: str = "") -> list[Expr]:
        """The arguments, which must be so many, and come with no other options than these."""
        if not least <= len(self.args) <= max(least, most) or self.options.keys() - options.split():
            raise self.refusal()
        return list(map(objects.known, self.args))

    def of(self, *args: Expr) -> "Call":
        return replace(self, args=list(args), options={})

    def items(self, value: Expr) -> Sequence[Expr]:
        return objects.items(self.scope, self.place, value)

    def whole(self, value: Expr) -> int:
        return objects.whole(self.place, value)

    def matrix(self, value: Expr) -> Expr:
        if objects.known(value).op != nodes.MATRIX:
            raise self.refusal()
        return value

    def binary(self, left: Expr, sign: str, right: Expr) -> Expr:
        return operators.binary(self.scope, self.place, left, sign, right)


Function = Callable[[Call], Expr]


class Ring(NamedTuple):
    characteristic: int = 0
    generators: tuple[str, ...] = ()


def bind(scope: Scope, head: str, value: Expr) -> None:
    """A symbol under its own name stays without a value, which the scanner reads fastest."""
    name, bindings = Name(head), scope.bindings
    is_own = value.op == expr.SYMBOL and value.value == name and not bindings.owner(head)
    bindings.set(name, None if is_own else value)
    scope.used.pop(name, None)
    if is_own:
        bindings.cleared.add(head)


def _expanded(call: Call, word: str) -> Iterable[str]:
    """The names that SymPy makes of `x:3` or `a:c`."""
    if ":" not in word:
        return [word]
    choices: list[Sequence[object]] = []
    for k, piece in enumerate(_SPAN.split(re.sub(rf"\({_SPAN.pattern}\)", "\0\\1\0", word))):
        first, _, last = piece.partition(":")
        if k % 2 == 0 and last + _:
            raise call.refusal()
        if k % 2 == 0:
            choices.append([piece.replace("\0", "")])
        elif last.isdigit():
            choices.append(range(int(first[:12] or 0), int(last[:12])))
        else:
            letters = string.ascii_letters
            choices.append(letters[letters.index(first or "a") : letters.index(last) + 1])
    call.scope.budget.foresee(call.place, prod(map(len, choices)))
    return ("".join(map(str, pieces)) for pieces in product(*choices))


def _declared(call: Call, heads: Sequence[str]) -> list[Expr]:
    """Symbols, whose assumptions are noted."""
    state, options = session(call.scope), dict(call.options)
    kind = options.pop("cls", None)
    if kind and kind.value == "sympy.Function":
        return [call.place.like(objects.UNDEFINED, (), head) for head in heads]
    if kind and kind.value not in ("sympy.Symbol", "sympy.IndexedBase"):
        raise call.refusal()
    options = {k: v for k, v in options.items() if k not in ("latex_name", "shape", "seq")}
    if (domain := options.pop("domain", None)) is not None:
        options[operators.text(call.place, domain)] = values.truth(domain, holds=True)
    said = {k: operators.holds(call.scope, call.place, v) for k, v in options.items()}
    if said.get("zero") or not said.pop("commutative", True):
        raise objects.refusal(call.place, "a symbol that is zero or does not commute")
    text = ", ".join(k if v else f"not {k}" for k, v in sorted(said.items()))
    if not all(heads) or not "".join(heads).isprintable():
        raise call.refusal()
    for head in sorted(state.assumptions.keys() & heads):
        if state.assumptions[head] != text and not objects.is_sage(call.scope):
            cause = f"{head} is declared again with other assumptions, and so is another symbol"
            raise call.place.error(cause, "Give it another name.")
    state.assumptions.update(dict.fromkeys(heads, text))
    for head in state.characteristics.keys() & heads:
        del state.characteristics[head]
    return [call.place.like(expr.SYMBOL, (), Name(head)) for head in heads]


def symbol(call: Call) -> Expr:
    if len(call.args) != 1 or call.args[0].op not in (nodes.STRING, expr.SYMBOL):
        raise call.refusal()
    return _declared(call, [operators.text(call.place, call.args[0])])[0]


def symbols(call: Call, *, binds: bool = False) -> Expr:
    is_sage = objects.is_sage(call.scope)
    given = call.args if is_sage else call.args[:1]
    if len(given) != len(call.args) or not given:
        raise call.refusal()
    if given[1:] or given[0].op == nodes.LIST:
        some = given if given[1:] else call.items(given[0])
        if any(one.op != nodes.STRING for one in some):
            raise call.refusal()
        made = [symbols(replace(call, args=[one]), binds=binds) for one in some]
        return listing(call.place, made, "[" if given[0].value == "[" and not is_sage else "(")
    if given[0].op != nodes.STRING or re.search(r"\\[ ,:]", text := given[0].value):
        raise call.refusal()
    words = text.replace(",", " ").split()
    heads = [head for word in words for head in _expanded(call, word)] if ":" in text else words
    if is_sage and call.options.keys() - {"n", "domain", "latex_name"}:
        raise call.refusal()
    if is_counted := is_sage and "n" in call.options:
        call.scope.budget.foresee(call.place, count := call.whole(call.options["n"]))
        if len(heads) != 1 or count < 1:
            raise call.refusal()
        heads = [f"{heads[0]}{k}" for k in range(count)]
        call = replace(call, options={k: v for k, v in call.options.items() if k != "n"})
    call.scope.budget.spend(call.place, 16 * len(heads))
    made = _declared(call, heads)
    if binds and "cls" in call.options:
        raise call.refusal()
    bindings = call.scope.bindings
    frame, bindings.frame = bindings.frame, None
    for head in {name.head for name in bindings.values}.intersection(heads if binds else ()):
        bindings.set(Name(head), None)
    bindings.cleared.update(heads if binds else ())
    bindings.frame = frame
    is_one = len(heads) == 1 and not re.search(r":|,\s*\Z", text) and "seq" not in call.options
    return made[0] if is_one and not is_counted else listing(call.place, made, "(")


def exact(call: Call) -> Expr:
    """`S`, `sympify`, `Integer`, and Sage's `QQ(...)`. A float stays one."""
    (value,) = call.given(1)
    if value.op == nodes.STRING:
        return rational(call)
    if value.op not in expr.SCALARS:
        raise call.refusal()
    return value if typed(value)[1] == objects.FLOAT else objects.retyped(value, EXACT)


def rational(call: Call) -> Expr:
    given = call.given(1, 2)
    for k, one in enumerate(given):
        found = one.op == nodes.STRING and re.fullmatch(r" *-?\d+(\.\d+|/[1-9]\d*)? *", one.value)
        number, kind = (mpq(found[0].strip()), EXACT) if found else typed(one)
        if not kind:
            raise call.refusal()
        if kind == objects.FLOAT and (2**30 % number.denominator or abs(number) > 2**20):
            cause = "this is a float, whose exact value is not the fraction that it looks like"
            raise call.place.error(cause, "Write Rational(1, 3) or Rational('0.1').")
        given[k] = objects.number(call.place, number, EXACT)
    return call.binary(given[0], "/", given[1]) if given[1:] else given[0]


def equation(call: Call) -> Expr:
    left, right = (*call.given(1, 2, "evaluate"), values.ZERO)[:2]
    if not {left.op, right.op} <= expr.SCALARS and {left.op, right.op} != {nodes.MATRIX}:
        raise call.refusal()
    sides = (same(call.of(s)) if s.op == nodes.MATRIX else bare(s) for s in (left, right))
    return call.place.like(expr.EQUATION, sides, "=")


def same(call: Call) -> Expr:
    """A copy, perhaps in another form."""
    (value,) = call.given(1)
    if value.op == nodes.LIST and call.place.value[0] == "deepcopy":
        return listing(value, [same(call.of(item)) for item in value.args], value.value)
    return value.like(value.op, value.args, value.value)


def substituted(call: Call) -> Expr:
    """SymPy replaces one name after the other, so no new value may hold an old name."""
    value, *rest = call.given(1, 3, " ".join(call.options) if objects.is_sage(call.scope) else "")
    found = [(expr.symbol(Name(k)), v) for k, v in call.options.items()]
    if len(rest) == 2 and rest[0].op == expr.SYMBOL:
        rest = [listing(call.place, [listing(call.place, rest)])]
    for one in rest:
        if one.op == objects.DICTIONARY:
            found += objects.pairs(one)
            continue
        for rule in [one] if one.op == expr.EQUATION else call.items(one):
            if rule.op not in (expr.EQUATION, nodes.LIST) or len(rule.args) != 2:
                raise call.refusal()
            found.append((rule.args[0], rule.args[1]))
    if any(old.op != expr.SYMBOL or new.op not in expr.SCALARS for old, new in found):
        raise call.refusal()
    rules = {old.value: bare(new) for old, new in reversed(found)}
    is_chain = not rules.keys().isdisjoint(expr.names_in(rules.values())) and len(rules) > 1
    if is_chain or value.op == nodes.LIST:
        raise call.refusal()
    made = call.scope.substituted(value, rules)
    if made.op == nodes.MATRIX:
        objects.note_floats(call.scope, made.value.kind, (new for _, new in found))
    made = made if made.op != nodes.MATRIX else same(call.of(made))
    return in_field(call, made, [value, *(new for _, new in found)])


def in_field(call: Call, made: Expr, sources: Sequence[Expr]) -> Expr:
    """The exact result of a computation, which lies in the finite field of what it is made of."""
    if not (primes := objects.characteristics(call.scope, sources)):
        return objects.retyped(made, EXACT)
    kind = f"{SAGE}{max(primes)}"
    is_sages = made.op == nodes.MATRIX and made.value.kind.startswith(SAGE)
    made = matrices.of_kind(made, kind) if is_sages else objects.retyped(made, kind)
    if len(primes) > 1 or objects.characteristics(call.scope, [made]) != primes:
        raise objects.refusal(call.place, "this computation in a finite field")
    return made


def derivative(call: Call) -> Expr:
    value, *by = call.given(2, 20)
    names = calculus.variables(call.scope, call.place, list(map(bare, by)))
    return in_field(call, calculus.derivative(call.scope, call.place, bare(value), names), [value])


def sympy_matrix(call: Call) -> Expr:
    given = call.given(1, 3)
    if given[2:]:
        return _filled(call, call.whole(given[0]), call.whole(given[1]), given[2], SYMPY)
    if given[1:]:
        raise call.refusal()
    made = operators.array(call.scope, call.place, given[0], SYMPY)
    is_empty = made.value.is_vector and not made.value.rows
    return (
        objects.matrix(made, (0, 0), {}, SYMPY)
        if is_empty
        else matrices.shaped(made, is_vector=False)
    )


def _filled(call: Call, rows: int, columns: int, source: Expr, kind: str) -> Expr:
    """From a function of the row and column, a dictionary, or a list, which may be flat."""
    if source.op == objects.DICTIONARY:
        places = [tuple(map(call.whole, call.items(k))) for k in source.args[::2]]
        if any(len(place) != 2 for place in places):
            raise call.refusal()
        entries = {(p[0], p[1]): v for p, v in zip(places, source.args[1::2], strict=True)}
        size = matrices.extent(entries) if rows < 0 else (rows, columns)
        return objects.matrix(call.place, size, entries, kind)
    call.scope.budget.foresee(call.place, rows * columns)
    every = list(product(range(rows), range(columns)))
    if source.op == objects.FUNCTION:
        numbers = ([objects.number(call.place, k, EXACT) for k in at] for at in every)
        found: Sequence[Expr] = [call.apply(call.of(*pair), source) for pair in numbers]
    else:
        found = call.items(operators.array(call.scope, call.place, source, SYMPY))
    objects.note_floats(call.scope, kind, found)
    if len(found) != len(every):
        raise call.place.error("these entries do not fit the size", "Correct either.")
    return objects.matrix(call.place, (rows, columns), dict(zip(every, found, strict=True)), kind)


def _sage_arguments(call: Call) -> tuple[str, list[Expr]]:
    """The kind of matrix, by the ring that may come first; and the other arguments."""
    given = call.given(1, 4, "sparse immutable")
    if given[0].op == objects.RING and given[1:]:
        return f"{SAGE}{use(call.scope, given[0].value.characteristic)}", given[1:]
    return SAGE, given


def use(scope: Scope, characteristic: int) -> int:
    """Note that the file computes in this characteristic."""
    session(scope).moduli.add(characteristic)
    return characteristic


def sage_matrix(call: Call) -> Expr:
    made = _sage_matrix(call)
    return in_field(call, made, [made])


def _sage_matrix(call: Call) -> Expr:
    kind, given = _sage_arguments(call)
    source = given.pop() if not typed(given[-1])[1] else call.place.like(objects.DICTIONARY)
    size = list(map(call.whole, given))
    if size[2:] or source.op in expr.SCALARS:
        raise call.refusal()
    if source.op in (objects.DICTIONARY, objects.FUNCTION):
        return _filled(call, (size or [-1])[0], (size or [-1])[-1], source, kind)
    made = operators.array(call.scope, call.place, source, kind)
    kind = made.value.kind
    if not size:
        is_row = made.value.is_vector
        made = matrices.transposed(call.place, made) if is_row else made
        return matrices.of_kind(matrices.shaped(made, is_vector=False), kind)
    count = made.value.rows * made.value.columns
    return _filled(call, size[0], size[1] if size[1:] else count // max(size[0], 1), made, kind)


def sage_vector(call: Call) -> Expr:
    kind, given = _sage_arguments(call)
    made = operators.array(call.scope, call.place, given[-1], kind)
    if not made.value.is_vector or given[1:]:
        raise call.refusal()
    if given[0].op == nodes.MATRIX and given[0].value.kind == made.value.kind:
        # Sage copies a vector only for another ring, and ZZ is not told from QQ here.
        return given[0] if kind == SAGE else objects.shared(call.scope, given[0], made)
    return in_field(call, made, [made])


def _numpy_kind(call: Call, dtype: Expr | None) -> str:
    dtype = call.options.get("dtype", dtype)
    name = str(dtype.value).split(".")[-1] if dtype else ""
    if name and not (name in ("int", "int64") or _FLOAT_TYPES.fullmatch(name)):
        raise objects.refusal(call.place, f"the type {name}, which holds fewer digits,")
    return name and (INTEGERS if name[0] == "i" else FLOATS if name[0] in "fd" else objects.COMPLEX)


def numpy_array(call: Call, kind: str = "") -> Expr:
    value, *rest = call.given(1, 2, "dtype")
    wanted = _numpy_kind(call, next(iter(rest), None))
    made = operators.array(call.scope, call.place, value, wanted)
    if wanted == FLOATS:
        objects.require_real(call.place, made.args)
    if kind:
        made = matrices.transposed(call.place, made) if made.value.is_vector else made
        made = matrices.of_kind(matrices.shaped(made, is_vector=False), kind)
    is_copy = call.place.value[0] in ("array", "astype", "matrix") or value.op != nodes.MATRIX
    return made if is_copy else objects.view(call.scope, value, made)


def constant_matrix(family: str, entry: int, *, is_diagonal: bool = False) -> Function:
    """`zeros`, `ones` or `eye`"""

    def function(call: Call) -> Expr:
        if family == "numpy":
            first, *rest = call.given(1, 2, "dtype")
            given = (
                [first, *rest] if is_diagonal else first.args if first.op == nodes.LIST else [first]
            )
            kind = _numpy_kind(call, rest[0] if rest and not is_diagonal else None) or FLOATS
        else:
            kind, given = _sage_arguments(call) if family == "sage" else (SYMPY, call.given(1, 2))
        size = list(map(call.whole, given))
        if not 1 <= len(size) <= 2:
            raise call.refusal()
        size = [size[0], size[-1]] if is_diagonal or family != "numpy" else size
        call.scope.budget.foresee(call.place, entry * (min(size) if is_diagonal else prod(size)))
        places: Iterable[tuple[int, int]] = ()
        if entry:
            every = product(range(size[0]), range(1 if is_diagonal else (*size, 1)[1]))
            places = ((k, k) for k in range(min(size))) if is_diagonal else every
        return objects.matrix(call.place, size, dict.fromkeys(places, values.ONE), kind)

    return function


def numpy_diagonal(call: Call) -> Expr:
    value, *rest = call.given(1, 2, "k")
    made = operators.array(call.scope, call.place, value)
    k = call.whole(call.options.get("k", (*rest, values.ZERO)[0]))
    if not made.value.is_vector:
        raise call.refusal()
    entries = {(i + max(-k, 0), i + max(k, 0)): e for (i, _), e in matrices.entries(made).items()}
    return objects.matrix(call.place, [made.value.rows + abs(k)] * 2, entries, made.value.kind)


def reshaped(call: Call) -> Expr:
    value, *given = call.given(2, 3)
    size = list(map(call.whole, given[0].args if given[0].op == nodes.LIST else given))
    rows, columns, _, _, kind = call.matrix(value).value
    size = [rows * columns // max(-prod(size), 1) if k == -1 else k for k in size]
    if prod(size) != rows * columns or not 1 <= len(size) <= 1 + (len(size) == 2):
        raise call.refusal()
    if len(size) == 1 and kind not in objects.ARRAYS:
        raise call.refusal()
    found = matrices.entries(value).items()
    entries = {divmod(i * columns + j, (*size, 1)[1]): entry for (i, j), entry in found}
    return objects.view(call.scope, value, objects.matrix(call.place, size, entries, kind))


def stacked(axis: int) -> Function:
    """SymPy's and Sage's methods that join two matrices."""

    def function(call: Call) -> Expr:
        first, second = map(call.matrix, call.given(2, 2, "subdivide"))
        if first.value.kind != second.value.kind or first.value.is_vector:
            raise call.refusal()
        is_row = second.value.is_vector and axis == 0
        both = [first, matrices.transposed(call.place, second) if is_row else second]
        call.scope.arithmetic.has_derived = True
        return matrices.of_kind(matrices.stacked(call.place, both, axis), first.value.kind)

    return function


def dot(call: Call) -> Expr:
    left, right = call.given(2)
    left, right = (v if v.op == nodes.MATRIX else numpy_array(call.of(v)) for v in (left, right))
    if left.value.kind == SYMPY and right.value.kind == SYMPY:
        if 1 not in left.value[:2] or 1 not in right.value[:2]:
            raise call.refusal()
        left, right = (objects.vector(call.place, call.items(v), SYMPY) for v in (left, right))
    return call.binary(left, "@", right)


def finite_field(call: Call) -> Expr:
    size = call.whole(call.given(1)[0])
    if not 1 < size < 2**64 or not is_prime(size):
        raise call.place.error("only the finite fields of prime order are supported", objects.HINT)
    return call.place.like(objects.RING, (), Ring(size))


def _solver(function: Function, *, is_weak: bool = False) -> Function:
    """Makes a function that gives a `SOLVE` node the end of the evaluation."""

    def solve(call: Call) -> Expr:
        return Solver(lambda *_: function(call), is_weak)(call.scope, call.place, ())

    return solve


def _flat(call: Call, value: Expr) -> list[Expr]:
    """The equations or unknowns in a list, tuple, set, matrix or equation of matrices."""
    found, waiting = list[Expr](), [value]
    while waiting:
        call.scope.budget.spend(call.place, 16)
        one = objects.known(waiting.pop())
        if one.op in (nodes.LIST, objects.ITERATOR):
            waiting += reversed(one.args)
        elif one.op == nodes.MATRIX:
            waiting += reversed(call.items(matrices.of_kind(one, SYMPY)))
        elif one.op == expr.EQUATION and one.args[0].op == nodes.MATRIX:
            waiting.append(call.binary(one.args[0], "-", one.args[1]))
        else:
            found.append(bare(one))
    return found


def _system(call: Call, equations: Sequence[Expr], unknowns: Sequence[Expr]) -> Expr:
    """Without unknowns, all the names are."""
    scope, place, state = call.scope, call.place, session(call.scope)
    if unknowns:
        declared = listing(place, [one for some in unknowns for one in _flat(call, some)])
    else:
        declared = listing(
            place, commands.name_set(scope, place, commands.names_in(equations)).args
        )
    limited = {h: text for h, text in state.assumptions.items() if text and text not in _INNOCENT}
    if limited and (names := commands.names_in([declared])):
        for head in [head for head in limited if Name(head) in names][:1]:
            scope.warn(place, f"{head} is declared {limited[head]}; the solution need not be so")
    return place.like(nodes.SOLVE, [listing(place, equations), declared])


@_solver
def solve(call: Call) -> Expr:
    first, *unknowns = call.given(1, 10**6, "dict set simplify rational check solution_dict")
    equations = _flat(call, first)
    system = _system(call, equations, unknowns)
    if first.op in (*expr.SCALARS, expr.EQUATION) and len(equations) == 1 and unknowns:
        names = commands.names_in([system.args[1]])
        if len(names) > 1 and len(commands.names_in(equations).without(names)):
            cause = "for one equation in several unknowns, the solver may compare coefficients"
            raise call.place.error(cause, "Put the equation in a list, or list the coefficients.")
    if unknowns and not objects.is_sage(call.scope):
        wanted = set(expr.names_in(values.items_of(system.args[1])))
        for one in (one for one in equations if one.op != nodes.BULK):
            if (inside := expr.names_in([one])) and wanted.isdisjoint(inside):
                text = "SymPy may pass over an equation without unknowns; here it must hold"
                objects.warn_once(call.scope, one, text)
    return system


def _rows(call: Call, matrix: Expr, right: Expr | None, unknowns: Sequence[Expr]) -> Expr:
    """`A x = b` in these unknowns. Without a right side, that is the last column."""
    rows, columns = call.matrix(matrix).value[:2]
    entries = matrices.entries(matrix)
    if right is None:
        columns -= 1
        constants = [entries.pop((i, columns), values.ZERO) for i in range(rows)]
    else:
        constants = _flat(call, right)
    names = [one for some in unknowns for one in _flat(call, some)]
    names = values.items_of(listing(call.place, names))
    if len(constants) != rows or len(names) not in (0, columns):
        raise call.place.error("the sizes in this call do not fit together", "Correct them.")
    if not names:
        left = objects.matrix(matrix, (rows, columns), entries, SYMPY)
        return call.place.like(nodes.SOLVE, [left, objects.vector(call.place, constants, SYMPY)])
    terms: list[list[Expr]] = [[expr.negated(constant)] for constant in constants]
    for (i, j), entry in entries.items():
        terms[i].append(matrix.like(expr.PRODUCT, [entry, names[j]]))
    return _system(call, [matrix.like(expr.SUM, row) for row in terms], names)


@_solver
def linsolve(call: Call) -> Expr:
    first, *unknowns = call.given(1, 10**6)
    if first.op == nodes.MATRIX:
        return _rows(call, first, None, unknowns)
    if first.op == nodes.LIST and len(first.args) == 2 and first.args[0].op == nodes.MATRIX:
        return _rows(call, first.args[0], first.args[1], unknowns)
    return _system(call, _flat(call, first), unknowns)


def matrix_solver(count: int, *, is_left: bool = False, is_weak: bool = False) -> Function:
    """For `A x = 0`, or with two arguments `A x = b`. On the left, `x A`."""

    def function(call: Call) -> Expr:
        options = "basis simplify pivots check check_finite algorithm"
        kind = SAGE if objects.is_sage(call.scope) else ""
        given = [
            one if one.op == nodes.MATRIX else operators.array(call.scope, call.place, one, kind)
            for one in call.given(count, count, options)
        ]
        if given[0].value.is_vector:
            raise call.refusal()
        if is_left:
            given = [operators.transposed(call.scope, call.place, one) for one in given]
        if given[1:] and given[1].value.columns != 1:
            raise objects.refusal(call.place, "a right-hand side with several columns")
        session(call.scope).modulus = _characteristic(given[-1])
        return call.place.like(nodes.SOLVE, [matrices.shaped(m, is_vector=False) for m in given])

    return _solver(function, is_weak=is_weak)


@_solver
def least_squares(call: Call) -> Expr:
    raise call.place.error("least squares solve no system exactly", "Use a solver of A x = b.")


@_solver
def groebner(call: Call) -> Expr:
    first, *unknowns = call.given(1, 10**6, "order modulus")
    equations = _flat(call, first)
    if objects.is_sage(call.scope):
        if values.holds_equation(listing(call.place, equations)):
            raise operators.ring_test(call.place)
        if len(rings := session(call.scope).rings) != 1:
            raise objects.refusal(call.place, "an ideal in a file without just one ring")
        unknowns = [expr.symbol(Name(head)) for head in next(iter(rings))]
    system = _system(call, equations, unknowns)
    if modulus := call.options.get("modulus"):
        session(call.scope).modulus = finite_field(call.of(modulus)).value.characteristic
    return system


def _characteristic(value: Expr) -> int:
    return objects.characteristic(value.value.kind) if value.op == nodes.MATRIX else 0


def finish(scope: Scope, system: Expr, draft: Draft) -> None:
    """The field is that of the matrices, or of the rings whose generators occur."""
    state = session(scope)
    found = {state.modulus}
    draft.notes += [UNCLEAR] if state.computes and not scope.goal else []
    if any(state.moduli):
        found.add(_characteristic(system))
        names = commands.names_in([system])
        found.update(p for head, p in state.characteristics.items() if Name(head) in names)
    if len(found := found - {0}) > 1:
        raise objects.refusal(system, "a system over two fields")
    draft.modulus = max(found, default=None)
