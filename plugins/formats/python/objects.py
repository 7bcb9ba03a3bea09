"""Python's values as nodes.

A list, dictionary or matrix is one node, which is changed in place, so two names share it just
when they would in Python. If a statement that may have changed it cannot be followed, the node
becomes a `MARK`. A number has a type: `int`, `float`, or the exact numbers of SymPy and Sage.
The type of an element of a prime field is the kind of a matrix over that field.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from lsss_bridge.plugin.languages import Expr, Scope, expr, items_of, matrices, nodes, values

INT, EXACT, FLOAT = "int", "exact", "float"
LIBRARY = "library's function"  # value: its dotted name
FUNCTION = "function of the file"  # value: a `Function`
DICTIONARY = "dictionary"  # the children are keys and values in turn
ITERATOR = "generator"  # the children are its items; value: a `Lazy`
RING = "ring"  # value: a `Ring`
SLICE = "slice"  # value: a `slice`
INVERSE = "matrix's inverse"  # the child is the matrix
UNDEFINED = "function without a definition"  # value: its name
# The kinds of matrices. Sage's is followed by the characteristic, unless the entries are to tell.
SYMPY, FLOATS, INTEGERS, OLD_ARRAY, SAGE = "sympy", "floats", "integers", "numpy.matrix", "sage "
COMPLEX = "complex numbers or objects"
ARRAYS = FLOATS, INTEGERS, COMPLEX
HINT = "Let the script print its equations, or hand them to lsss_bridge.solve."


class Lazy(NamedTuple):
    """Python makes an iterator's items one by one, of what its sources then hold."""

    stamp: Callable[[], list[object]]
    again: Callable[[], Sequence[Expr]]
    """All the items, as they would be made now."""


@dataclass
class Session:
    """What a file has done besides assigning names."""

    stars: list[str] = field(default_factory=list)
    """The libraries all of whose names are imported, the latest first."""
    assumptions: dict[str, str] = field(default_factory=dict)
    """Of the symbols that have any."""
    characteristics: dict[str, int] = field(default_factory=dict)
    """Of the rings' generators."""
    views: dict[Expr, list[Expr]] = field(default_factory=dict)
    """For an array, all that may share its memory."""
    slices: dict[Expr, tuple[Expr, Callable[[], Expr]]] = field(default_factory=dict)
    """For a slice of an array, that array and what takes the slice anew."""
    borrowed: dict[str, set[Expr]] = field(default_factory=dict)
    """For a name whose value is not known, the values that it may share parts with."""
    foreign: set[str] = field(default_factory=set)
    """Such names that may hold objects whose methods change their arguments."""
    undefined: dict[str, list[Any]] = field(default_factory=dict)
    """For such names, the summaries of the classes and functions that they may hold."""
    computes: bool = False
    """Whether the file works on its lists and matrices, so that none is plainly its system."""
    failures: list[Exception] = field(default_factory=list)
    """Those of the inner statements of the file's current one."""
    told: set[str] = field(default_factory=set)
    moduli: set[int] = field(default_factory=set)
    rings: set[tuple[str, ...]] = field(default_factory=set)
    """The generators of each polynomial ring, but for those that have become parameters."""
    modulus: int = 0
    """That which the solver is given."""
    has_begun: bool = False
    has_int64: bool = False
    """Whether an entry has been taken of an array of integers, so that an `int` may be NumPy's."""
    has_floats: bool = False
    """Whether a float has got into a matrix of SymPy's, so that an entry may be one."""
    is_old: bool = False
    """Whether the file is in Python 2, and divides as that does."""
    is_strict: bool = False
    """Whether a failure must end the whole statement, as inside `try`."""


_sessions: WeakKeyDictionary[object, Session] = WeakKeyDictionary()


def session(scope: Scope) -> Session:
    return _sessions.get(scope.budget) or _sessions.setdefault(scope.budget, Session())


def is_sage(scope: Scope) -> bool:
    return scope.dialect.title == "Sage"


def is_answer(scope: Scope) -> bool:
    """Whether the file is a printed answer, in which any word may be a name."""
    return "solve" not in scope.dialect.evaluation.commands


def is_exact(scope: Scope) -> bool:
    """Whether `1/2` is a fraction and `==` an equation: in Sage, and in any printed answer."""
    return "^" in scope.dialect.arithmetic.powers


def warn_once(scope: Scope, node: Expr, text: str) -> None:
    if text not in (told := session(scope).told):
        told.add(text)
        scope.warn(node, text)


def refusal(node: Expr, what: str) -> Exception:
    return node.error(f"{what} is not supported", HINT)


def known(value: Expr) -> Expr:
    if value.op == nodes.MARK:
        raise value.value
    return value


def number(place: Expr, value: Any, kind: str = INT) -> Expr:
    """A bare `NUMBER` is an `int` or, if it is not whole, a `float`. Any other has its type on a
    product of one factor."""
    made = values.number(place, value)
    if p := characteristic(kind):
        if not made.value.denominator % p:
            raise place.error(f"this divides by 0 in GF({p})", "Correct it.")
        made = values.number(place, made.value.numerator * pow(made.value.denominator, -1, p) % p)
    is_bare = kind == INT or (kind == FLOAT and made.value.denominator > 1)
    return made if is_bare else place.like(expr.PRODUCT, [made], kind)


def typed(value: Expr) -> tuple[Any, str]:
    """A number with its type; else None and ""."""
    if value.op == expr.NUMBER:
        return value.value, INT if value.value.denominator == 1 else FLOAT
    if value.op == expr.PRODUCT and value.value and not value.args[0].args:
        is_type = value.value in (EXACT, FLOAT) or characteristic(value.value)
        return (value.args[0].value, value.value) if is_type else (None, "")
    return None, ""


def characteristic(kind: object) -> int:
    """That of a kind of matrix or a type of number."""
    is_sages = isinstance(kind, str) and kind.startswith(SAGE)
    return int(str(kind).removeprefix(SAGE) or 0) if is_sages else 0


def is_residue(value: Expr) -> bool:
    return value.op == expr.PRODUCT and characteristic(typed(value)[1]) > 0


def characteristics(scope: Scope, found: Sequence[Expr]) -> set[int]:
    """The primes modulo which these numbers, polynomials and matrices are taken."""
    if not any((state := session(scope)).moduli):
        return set()
    kinds = (one.value.kind if one.op == nodes.MATRIX else typed(one)[1] for one in found)
    names = expr.names_in(found) if any(state.characteristics.values()) else ()
    primes = {state.characteristics.get(name.head, 0) for name in names}
    return primes.union(map(characteristic, kinds)) - {0}


def bare(value: Expr) -> Expr:
    """Without its type, if it is a number."""
    return value.args[0] if value.op == expr.PRODUCT and typed(value)[1] else value


def retyped(value: Expr, kind: str) -> Expr:
    return value if (k := typed(value)[0]) is None else number(value, k, kind)


def whole(place: Expr, value: Expr) -> int:
    k, kind = typed(value)
    if k is None or kind == FLOAT or k.denominator > 1:
        raise place.error("an integer is expected here", "Write it out, or assign it earlier.")
    return int(k)


def listing(place: Expr, items: Iterable[Expr], bracket: str = "[") -> Expr:
    return place.like(nodes.LIST, items, bracket)


def items(scope: Scope, place: Expr, value: Expr) -> Sequence[Expr]:
    """What a loop over the value goes through."""
    if value.op == nodes.MATRIX:
        rows, columns, _, is_vector, kind = value.value
        scope.budget.spend(place, 16 * rows * columns)
        table = items_of(matrices.shaped(value, is_vector=False))
        if is_vector or kind == SYMPY:
            return [taken(scope, value, entry) for row in table for entry in row.args]
        if kind != OLD_ARRAY:
            return [view(scope, value, vector(place, row.args, kind)) for row in table]
    if value.op == nodes.LIST and (value.value != "{" or len(value.args) < 2):
        if any(item.op == nodes.BULK for item in value.args):
            value.args = tuple(items_of(value))
        return value.args
    if value.op == ITERATOR:
        found, value.args = value.args, ()
        return found
    if value.op == DICTIONARY:
        return value.args[::2]
    if value.op == nodes.STRING and "\\" not in value.value:
        return [place.like(nodes.STRING, (), letter) for letter in value.value]
    is_set = known(value).op == nodes.LIST
    raise refusal(place, f"going through {'a set' if is_set else values.kind_of(value)}")


def stamp(value: Expr) -> list[object]:
    """Objects of which one is replaced when the value's items change."""
    if value.op == ITERATOR:
        return list(value.value.stamp())
    return [value.op, value.args, value.value]


def iterator(
    scope: Scope,
    place: Expr,
    sources: Sequence[Expr],
    make: Callable[..., Iterable[Expr]],
    take: Callable[[Scope, Expr, Expr], Sequence[Expr]] = items,
) -> Expr:
    """Of what `make` gives for the items of each source."""

    slices = session(scope).slices
    bases = [slices[source][0] if source in slices else source for source in sources]

    def now(source: Expr) -> Sequence[Expr]:
        source = slices[source][1]() if source in slices else source
        if source.op == nodes.MATRIX and source.value.kind.startswith(SAGE):
            raise changing_loop(place)
        return source.value.again() if source.op == ITERATOR else take(scope, place, source)

    lazy = Lazy(
        lambda: [mark for base in bases for mark in stamp(base)],
        lambda: list(make(*map(now, sources))),
    )
    return place.like(ITERATOR, make(*(take(scope, place, one) for one in sources)), lazy)


def changing_loop(place: Expr) -> Exception:
    return refusal(place, "a loop that changes what it goes through")


def key(place: Expr, value: Expr) -> object:
    """What is equal for just the same keys of a dictionary."""
    if (found := typed(value))[1] in (INT, EXACT):
        return found[0]
    if value.op in (expr.SYMBOL, nodes.STRING):
        return value.op, value.value
    if value.op == nodes.LIST and value.value == "(":
        return tuple(key(place, item) for item in value.args)
    raise refusal(place, f"{values.kind_of(value)} as a key")


def pairs(value: Expr) -> list[tuple[Expr, Expr]]:
    return list(zip(value.args[::2], value.args[1::2], strict=True))


def dictionary(place: Expr, found: Iterable[Sequence[Expr]]) -> Expr:
    table = {key(place, k): (k, v) for k, v in found}
    return place.like(DICTIONARY, (part for pair in table.values() for part in pair))


def matrix(
    place: Expr, size: Sequence[int], entries: dict[tuple[int, int], Expr], kind: str
) -> Expr:
    """One size makes a vector, which is held as a column."""
    if kind == SAGE:
        fields = {entry.value for entry in entries.values() if is_residue(entry)}
        if len(fields) > 1:
            raise refusal(place, "a matrix over two fields")
        kind = max(fields, default=f"{SAGE}0")
    entries = {at: bare(known(entry)) for at, entry in entries.items()}
    if kind == INTEGERS:
        for entry in entries.values():
            require_small(place, entry)
    rows, columns = (*size, 1)[:2]
    made = matrices.matrix(place, rows, columns, entries, is_vector=len(size) == 1)
    return matrices.of_kind(made, kind)


def require_small(place: Expr, entry: Expr) -> None:
    if entry.op != expr.NUMBER or entry.value.denominator > 1 or abs(entry.value) >= 2**63:
        cause = "NumPy would cut this off to fit an array of integers"
        raise place.error(cause, "Make the array with dtype=float or dtype=object.")


def vector(place: Expr, found: Sequence[Expr], kind: str) -> Expr:
    return matrix(place, [len(found)], {(k, 0): entry for k, entry in enumerate(found)}, kind)


def shape(value: Expr) -> tuple[int, ...]:
    return tuple(value.value[: 2 - value.value.is_vector])


def entry_of(value: Expr, entry: Expr) -> Expr:
    """An entry with the type that it has in this matrix."""
    if characteristic(kind := value.value.kind):
        if entry.op != expr.NUMBER and not expr.names_in([entry]):
            raise refusal(entry, "this element of a finite field")
        return retyped(entry, kind)
    is_float = kind in (FLOATS, COMPLEX, OLD_ARRAY)
    return retyped(entry, INT if kind == INTEGERS else FLOAT if is_float else EXACT)


def taken(scope: Scope, value: Expr, entry: Expr) -> Expr:
    """As `entry_of`, for an entry that the file gets hold of."""
    state, kind = session(scope), value.value.kind
    state.has_int64 |= kind == INTEGERS
    return retyped(entry, FLOAT) if kind == SYMPY and state.has_floats else entry_of(value, entry)


def note_floats(scope: Scope, kind: str, found: Iterable[Expr]) -> None:
    """These values go into a matrix of this kind."""
    if kind == SYMPY and any(typed(one)[1] == FLOAT or values.is_decimal(one) for one in found):
        session(scope).has_floats = True


def is_complex(found: Iterable[Expr]) -> bool:
    """Whether the imaginary unit occurs."""
    waiting, seen = [one for one in found if one.op != expr.NUMBER], set[Expr]()
    while waiting:
        if (one := waiting.pop()).op == expr.CONSTANT and one.value == "I":
            return True
        waiting += (new := set(one.args) - seen)
        seen |= new
    return False


def require_real(place: Expr, found: Iterable[Expr]) -> None:
    if is_complex(found):
        cause = "NumPy would drop the imaginary part of this to fit a real array"
        raise place.error(cause, "Make the array with dtype=complex.")


def view(scope: Scope, base: Expr, part: Expr) -> Expr:
    """Note that NumPy does not copy this part of an array."""
    return shared(scope, base, part) if base.value.kind in (*ARRAYS, OLD_ARRAY) else part


def shared(scope: Scope, base: Expr, part: Expr) -> Expr:
    """Note that a change of either matrix may change the other."""
    views = session(scope).views
    views[part] = views.setdefault(base, [base])
    views[part].append(part)
    return part


def change(scope: Scope, place: Expr, old: Expr, new: Expr) -> None:
    """Give a node new contents. The arrays that share its memory are no longer known."""
    scope.budget.spend(place, len(new.args) // 8)
    views = session(scope).views
    session(scope).computes |= old.op == nodes.MATRIX
    for other in views.get(old, ()):
        if views.pop(other, None) and other is not old:
            cause = "this changes an array that shares its entries with another, which is then used"
            spoil(other, place.error(cause, "Work on a copy."))
    old.args, old.value = new.args, new.value


def spoil(value: Expr, error: Exception) -> None:
    value.op, value.args, value.value = nodes.MARK, (), error


def spoil_all(scope: Scope, found: Iterable[Expr], error: Exception) -> None:
    """Whatever can be changed through these values is no longer known."""
    state, waiting, seen = session(scope), list(found), set[Expr]()
    while waiting:
        if (value := waiting.pop()) in seen:
            continue
        seen.add(value)
        if value.op in (nodes.LIST, nodes.MATRIX, DICTIONARY, ITERATOR):
            waiting += state.views.pop(value, ()) if value.op == nodes.MATRIX else value.args
            if value.value != "(":
                spoil(value, error)
