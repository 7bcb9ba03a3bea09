"""The paper's stream solver, for equations that a program makes one by one."""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from gmpy2 import mpq

from lsss_bridge.errors import UsageError, listed
from lsss_bridge.model import expr
from lsss_bridge.model._forms import add_multiple
from lsss_bridge.model._rules import Rules
from lsss_bridge.model.domain import Value
from lsss_bridge.model.fields import field
from lsss_bridge.model.name import Name
from lsss_bridge.model.names import Names
from lsss_bridge.model.solution import Solution
from lsss_bridge.model.system import System
from lsss_bridge.reading.block import Block
from lsss_bridge.reading.linear import Evaluator
from lsss_bridge.reading.resolve import prepared
from lsss_bridge.reading.rewriting import meaning
from lsss_bridge.reading.unknowns import require_linear
from lsss_bridge.syntax.dialect import NOTATION
from lsss_bridge.syntax.fragments import parse_item
from lsss_bridge.syntax.scope import Scope, is_row
from lsss_bridge.syntax.source import Source

Equation: TypeAlias = str | Mapping[Any, Any]


def _names(names: str | Iterable[str]) -> list[Name]:
    if isinstance(names, str):
        raise UsageError("a list of names is expected, not one text", "Such as ['a', 'b'].")
    return list(dict.fromkeys(map(Name.parse, names)))


class IncrementalSolver:
    """Holds the solution of the equations so far, and not the equations.

    An equation is a text such as `x + 2*c[7] = a`, or a mapping from names to coefficients whose
    sum is zero, with any constant under the key 1. Every name but `parameters` is an unknown;
    `unknowns` lists those that count even if they never occur.
    """

    def __init__(
        self,
        *,
        unknowns: Iterable[str] = (),
        parameters: Iterable[str] = (),
        modulus: int | None = None,
    ) -> None:
        self._parameters = list(Names.of(_names(parameters)).distinct()[0])
        self._domain = field(self._parameters, modulus=modulus)
        self._exact = field() if modulus else self._domain
        self._rules = Rules(self._domain)
        self._conditions: dict[Value, None] = {}
        self._parsed: dict[str, Name] = {}
        self._columns = {self._unknown(name): k for k, name in enumerate(_names(unknowns))}

    def _unknown(self, name: object) -> Name:
        if isinstance(name, str):
            name = self._parsed.get(name) or self._parsed.setdefault(name, Name.parse(name))
        if not isinstance(name, Name) or name in self._parameters:
            raise UsageError(
                f"{name} is not the name of an unknown", "The key 1 is for a constant."
            )
        return name

    def _text(self, text: str, conditions: list[Value]) -> tuple[dict[Name, Value], Value]:
        source = Source.from_text(text, "<equation>")
        node = Scope(source, NOTATION).evaluate(parse_item(NOTATION, source, 0, source.read()))
        if not is_row(node):
            raise node.error("this is not an equation", "Give one at a time.")
        node = meaning(NOTATION.constants, {})(node)
        unknowns = [name for name in expr.names_in([node]) if name not in self._parameters]
        block, names = Block.of(source, [node]), Names.of(unknowns)
        require_linear([block], names, "If one of these is a parameter, list it in `parameters`.")
        (block,), own = prepared([block], names, names)
        if strange := [*own.opaques, *["I"] * own.imaginary]:
            raise node.error(f"{listed(strange)} is not rational", "Use a parameter in its place.")
        evaluator = Evaluator(names, self._exact)
        terms, constant = evaluator(block.pool[0])
        conditions += evaluator.conditions()
        return {name: terms.get(k, mpq(0)) for k, name in enumerate(unknowns)}, constant

    def _value(self, value: object, conditions: list[Value]) -> Value:
        if isinstance(value, numbers.Rational):
            return mpq(int(value.numerator), int(value.denominator))
        if not isinstance(value, str):
            cause = f"a coefficient must be exact, and {type(value).__name__} is not known to be"
            raise UsageError(cause, "Give an integer, a fraction or a text.")
        terms, constant = self._text(value, conditions)
        if terms or "=" in value:
            raise UsageError(f"the coefficient `{value}` holds more than numbers and parameters")
        return constant

    def _in_domain(self, value: Value) -> Value:
        modulus = self._domain.modulus
        if modulus and value.denominator % modulus == 0:
            raise UsageError(f"the modulus {modulus} divides a denominator", "Use another prime.")
        return self._domain.number(value) if modulus else value

    def add(self, equation: Equation) -> bool:
        """Whether it does not follow from those before. One that is refused changes nothing."""
        conditions: list[Value] = []
        if isinstance(equation, str):
            named, constant = self._text(equation, conditions)
            pairs = list(named.items())
        elif isinstance(equation, Mapping):
            items = ((k, self._value(v, conditions)) for k, v in equation.items() if k != 1)
            pairs = [(self._unknown(key), value) for key, value in items]
            constant = self._value(equation.get(1, 0), conditions)
        else:
            raise UsageError(f"an equation is a text or a mapping, not {type(equation).__name__}")
        pairs, constant = [(k, self._in_domain(v)) for k, v in pairs], self._in_domain(constant)
        terms: dict[int, Value] = {}
        for name, value in pairs:
            column = self._columns.setdefault(name, len(self._columns))
            add_multiple(terms, {column: value} if value else {}, self._domain.number(1))
        self._conditions.update(dict.fromkeys(conditions))
        return self._rules.add(terms, constant)

    def update(self, equations: Iterable[Equation]) -> int:
        """Add all of any iterable. Returns how many did not follow from those before."""
        if isinstance(equations, str | Mapping):
            raise UsageError("`update` takes many equations", "Use `add` for one.")
        return sum(map(self.add, equations))

    @property
    def consistent(self) -> bool:
        return not self._rules.obstacles

    def solution(self) -> Solution:
        """Of the equations so far, in the unknowns as they first came. More can be added after."""
        rules = self._rules
        header = System.from_rows(Names.of(self._columns), [], self._domain)
        solution = Solution.from_elimination(header, rules.rows(), rules.pivots, rules.obstacles)
        return solution.assuming(self._conditions)
