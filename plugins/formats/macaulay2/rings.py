"""Macaulay2's rings, and the values that belong to one."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

from gmpy2 import is_prime

from lsss_bridge.plugin import Draft, InputError, Name, Names
from lsss_bridge.plugin.languages import (
    Args,
    Expr,
    Scope,
    check_size,
    commands,
    expr,
    items_of,
    lists,
    nodes,
)

RING, FREE = "ring", "free module"  # ops of our own
WRITE_OUT = "Let Macaulay2 compute it, and call lsss from there: see `lsss wrapper macaulay2`."
_IN_USE = Name("rings in use")
_HARMLESS = re.compile(r"\s*(Degrees|DegreeRank|Heft|MonomialSize|MonomialOrder)\s*=>")


@dataclass(eq=False)
class Ring:
    """ZZ, QQ or ZZ/p; or the polynomials in `variables` over a `base`; or else its fractions."""

    modulus: int | None = None
    base: "Ring | None" = None
    variables: Names = field(default_factory=lambda: Names.of([]))
    refusal: InputError | None = None
    """Why nothing in it can be read."""
    is_named: bool = False
    """Whether it has been assigned. The first time gives its variables their values."""

    @cached_property
    def fractions(self) -> "Ring":
        return Ring(self.modulus, self, refusal=self.refusal) if self.variables else self

    @property
    def generators(self) -> Names:
        """Those of a field of fractions are its base's."""
        return self.base.variables if self.base and self.base.fractions is self else self.variables

    def tower(self) -> Iterator["Ring"]:
        yield self
        yield from self.base.tower() if self.base else ()

    def takes(self, other: "Ring") -> bool:
        """Whether it holds the other's elements."""
        is_prime_field = other.modulus and other.modulus == self.modulus and not other.base
        return (
            other is ZZ
            or (other is QQ and self is not ZZ)
            or bool(is_prime_field)
            or other in self.tower()
        )


ZZ, QQ = Ring(), Ring()


class Typed(Expr):
    """A value with its ring."""

    __slots__ = ("ring",)
    ring: Ring


def typed(value: Expr, ring: Ring) -> Typed:
    made = Typed(value.op, value.args, value.value, value.text, value.start, value.end)
    made.ring = ring
    return made


def is_ideal(value: Expr) -> bool:
    return isinstance(value, Typed) and value.op == nodes.LIST


def ring_of(value: Expr) -> Ring:
    if isinstance(value, Typed):
        return value.ring
    if value.op == nodes.LIST:
        return common(value, map(ring_of, value.args))
    return ZZ if value.op == expr.NUMBER and value.value.denominator == 1 else QQ


def common(place: Expr, rings: Iterable[Ring]) -> Ring:
    """The one among them that holds the others."""
    largest = ZZ
    for ring in rings:
        if ring.refusal:
            raise ring.refusal
        if ring is not largest and not largest.takes(ring):
            if not ring.takes(largest):
                raise place.error("these values belong to different rings", "Use one ring.")
            largest = ring
    return largest


def is_integer(value: Expr) -> bool:
    return value.op == expr.NUMBER and ring_of(value) is ZZ


def whole(value: Expr) -> int:
    if not is_integer(value):
        raise value.error("an integer is expected here", "Write it out, or assign it earlier.")
    return int(value.value)


def items(value: Expr) -> list[Expr]:
    """Those of a list, sequence or ideal, each with its ring."""
    if value.op != nodes.LIST:
        raise value.error("a list is expected here", WRITE_OUT)
    if is_ideal(value):
        return [typed(item, ring_of(value)) for item in items_of(value)]
    found: list[Expr] = []
    for part in value.args:
        for item in part.value.items() if part.op == nodes.BULK else [part]:
            is_plain = item is part or item.op in (expr.NUMBER, nodes.LIST)
            found.append(item if is_plain else typed(item, ring_of(part)))
    return found


def stored(scope: Scope, name: Name) -> Expr | None:
    for key in (Name(name.head), name):
        if (value := scope.bindings.get(key)) is not None and value.op == nodes.MARK:
            raise value.value
    if value is None and scope.bindings.lost:
        raise scope.bindings.lost
    return value


def _in_use(scope: Scope) -> tuple[Ring, ...]:
    """The last first."""
    known = stored(scope, _IN_USE)
    return () if known is None else known.value


def use(scope: Scope, place: Expr, ring: Ring) -> Expr:
    """From now on its variables' names stand for them."""
    tower = tuple(ring.tower())
    for one in tower:
        for name in one.variables.take(scope.affected(one.variables)):
            scope.statements.assign(place, name, None)
    before = (old for old in _in_use(scope) if old not in tower)
    scope.bindings.set(_IN_USE, place.like(nodes.NOTHING, (), (*tower, *before)))
    return place.like(RING, (), ring)


def is_built_in(scope: Scope, head: str) -> bool:
    words = scope.dialect.words
    return head in words.taken or bool(re.fullmatch(words.taken_pattern, head))


def lookup(scope: Scope, place: Expr, name: Name) -> Expr:
    """Before any ring, as in the comments that hold conditions, a name stands for itself."""
    if (value := stored(scope, name)) is not None:
        scope.used[name] = None
        return typed(value.placed(place), value.ring) if isinstance(value, Typed) else value
    symbol, rings = place.like(expr.SYMBOL, (), name), _in_use(scope)
    if ring := next((ring for ring in rings if name in ring.generators), None):
        return typed(symbol, common(place, [ring]))
    if name in (Name("ZZ"), Name("QQ")):
        return place.like(RING, (), ZZ if name.head == "ZZ" else QQ)
    if re.fullmatch("(RR|CC)i?", name.head):
        cause = "floating-point numbers are not an exact field"
        raise place.error(cause, "Use QQ, and write fractions.")
    if is_built_in(scope, name.head):
        raise place.error(f"Macaulay2's `{name.head}` is not supported here", WRITE_OUT)
    if rings or not getattr(place.text, "in_list", False):
        raise place.error(f"{name} has no value, and is no ring's variable", "Put it into a ring.")
    return symbol


def _with_indices(node: Expr) -> Expr:
    """The scanner takes `c_7` for the name `c_` with a number, and `u_(1,2)` for `u_` with two."""
    names = node.value.names
    families = [
        f._replace(stem=Name(f.stem.head[:-1]), joined=False)
        if f.arity and not f.stem.indices and re.fullmatch("[^_]+_", f.stem.head)
        else f
        for f in names.families
    ]
    return node.like(nodes.BULK, (), node.value.replace(names=names.with_families(families)))


def scanned(scope: Scope, node: Expr) -> list[Expr]:
    """The values of a long list. The scanner's reading holds only for the rings' own names."""
    node = _with_indices(node)
    names = rest = commands.names_in([node])
    rings: list[Ring] = []
    for ring in _in_use(scope):
        left = rest.without(ring.variables)
        rings, rest = rings + [ring] * (len(left) < len(rest)), left
    written = scope.arguments_apart(e for e in node.value.formulas if e.text)
    if rest or scope.affected(names).any() or any(e.op not in expr.SCALARS for e in written):
        return scope.arguments_apart(node.value.reparsed(0, len(node.value)))
    rings += map(ring_of, [*written, *(e for e in node.value.pool if e.op == expr.NUMBER)])
    return [typed(part, common(node, rings)) for part in scope.arguments([node])]


def rule(node: Expr) -> tuple[str, Args]:
    """The rule of the grammar that a node was written by, and its parts without the signs."""
    if node.op != nodes.APPLY:
        return "", ()
    return node.value[0], tuple(arg for arg in node.value[1] if arg.op != nodes.WORD)


def word(node: Expr) -> str:
    """The name that a node is written as, or "" if it is more."""
    return str(node.value[1][0].value) if rule(node)[0] == ":word" else ""


def indexed(head: str, index: Expr) -> Name:
    is_sequence = index.op == nodes.LIST and index.value == "(" and index.args
    return Name(head, tuple(map(whole, items(index) if is_sequence else [index])))


def named(scope: Scope, node: Expr) -> Names:
    """The names that `x`, `x_1`, `a..d`, `x_(1,1)..x_(2,3)` or a list of them spells."""
    key, parts = rule(node)
    if word(node):
        return Names.of([Name(word(node))])
    if key in (":enclosed", ":shown"):
        return Names.chain([named(scope, part) for part in parts])
    if node.op == nodes.BULK:
        names = lists.names_of(node.like(nodes.LIST, [_with_indices(node)]))
        parsed = () if names else node.value.reparsed(0, len(node.value))
        return names or Names.chain([named(scope, item) for item in parsed])
    if (
        key == ":indexing"
        and len(parts) == 2
        and node.value[1][1].value in "_\f"
        and word(parts[0])
    ):
        return Names.of([indexed(word(parts[0]), scope.evaluate(parts[1]))])
    if key == ":interval" and all(len(named(scope, part)) == 1 for part in parts):
        first, last = (named(scope, part)[0] for part in parts)
        if not first.indices and re.fullmatch("[a-z]{2}|[A-Z]{2}", first.head + last.head):
            return Names.of(map(Name, map(chr, range(ord(first.head), ord(last.head) + 1))))
        if first.head == last.head and len(first.indices) == len(last.indices) > 0:
            spans = [
                range(int(str(a)), int(str(b)) + 1)
                for a, b in zip(first.indices, last.indices, strict=True)
            ]
            size = 1
            for span in spans:
                check_size(node, 256 * (size := size * max(span.stop - span.start, 0)))
            if len(spans) == 1:
                return Names.numbered(first.head, size, spans[0].start)
            return Names.of(Name(first.head, index) for index in product(*spans))
    raise node.error("a name or a range of names is expected here", "Write the names out.")


def polynomials(scope: Scope, call: Expr, args: Args) -> Expr:
    """`K[x, y]`"""
    ground, *parts = rule(call)[1]
    stored(scope, _IN_USE)  # which refuses if no name can be trusted
    options = [part for part in parts if rule(part)[0] == ":option"]
    names = Names.chain([named(scope, part) for part in parts if part not in options])
    heads = Names.of(Name(family.stem.head) for family in names.families if family.is_indexed)
    if scope.affected(names).any() or len(names.distinct()[0]) < len(names) or names.within(heads):
        raise call.error("a variable of this ring has a value, or occurs twice", "Rename it.")
    ring = Ring(variables=names)
    try:
        ring.base = given_ring(scope.evaluate(ground))
        ring.modulus = ring.base.modulus
        if any(names.within(below.variables) for below in ring.base.tower()):
            raise call.error("this ring and its coefficients share a name", "Rename one.")
        for option in options:
            if not _HARMLESS.match(scope.statements.code(option)):
                cause = "this option may make the ring non-commutative, local or of another kind"
                raise option.error(cause, "Use a plain ring of polynomials.")
    except InputError as error:
        ring.refusal = error
    rings = (ring, *_in_use(scope))
    scope.bindings.set(_IN_USE, call.like(nodes.NOTHING, (), rings))
    return call.like(RING, (), ring)


def given_ring(value: Expr) -> Ring:
    if value.op != RING:
        raise value.error("a ring is expected here", WRITE_OUT)
    return common(value, [value.value])


def prime_field(call: Expr, size: Expr) -> Expr:
    if whole(size) < 2 or not is_prime(whole(size)):
        raise call.error(f"{whole(size)} is no prime", "Use QQ, or ZZ/p with a prime.")
    return call.like(RING, (), Ring(whole(size)))


def quotient(scope: Scope, call: Expr, ring: Ring, by: Expr) -> Expr:
    """To name a quotient ring makes the variables its own."""
    if ring is ZZ:
        return prime_field(call, by)
    error = call.error("a quotient ring is not supported", "Add its relations to the ideal.")
    every = Names.union([one.variables for one in ring.tower()])
    return use(scope, call, Ring(variables=every, refusal=error))


def finish(scope: Scope, system: Expr, draft: Draft) -> None:
    """The unknowns of an ideal are its ring's variables."""
    ring = common(system, [ring_of(system)])
    draft.modulus, draft.declared = ring.modulus, None
    if system.op == nodes.MATRIX and isinstance(system, Typed):
        if inside := commands.names_in([system]).within(ring.variables):
            what = f"the variable {inside[0]} is a parameter here: the answer is over the fractions"
            scope.warn(system, f"{what}, and no module over the ring")
        return
    is_flat = system.op == nodes.LIST and all(e.op != nodes.LIST for e in system.args)
    if not (is_flat and ring.base and ring is not ring.base.fractions):
        cause = "this is no matrix, and no ideal of a ring of polynomials"
        raise system.error(cause, "Pick one with --name.")
    if ZZ in ring.tower() and not any(one.base and not one.variables for one in ring.tower()):
        cause = "this ring's coefficients are integers, and not a field"
        raise system.error(cause, "Use QQ, or ZZ/p with a prime.")
    draft.declared = ring.variables
