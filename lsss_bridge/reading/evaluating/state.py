"""The state of a file's evaluation, on which its expressions and statements work."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Self

from lsss_bridge.files.source import Source
from lsss_bridge.model import Expr, Name, Names, expr
from lsss_bridge.reading.drafts import structure
from lsss_bridge.reading.evaluating import arithmetic
from lsss_bridge.reading.evaluating.bindings import Bindings, stem
from lsss_bridge.reading.evaluating.goal import Goal
from lsss_bridge.reading.evaluating.parts import Parts
from lsss_bridge.reading.evaluating.values import (
    LISTS,
    Budget,
    is_decimal,
    spliced,
)
from lsss_bridge.reading.parsing import nodes
from lsss_bridge.reading.parsing.dialect import Dialect

BYTES_A_STEP = 128
"""What the evaluation of one node in a loop draws from the budget."""


class State(ABC):
    def __init__(self, source: Source, dialect: Dialect, budget: Budget | None = None) -> None:
        self.source, self.dialect = source, dialect
        self.bindings = Bindings()
        self.budget = budget or Budget()
        self.arithmetic = arithmetic.Arithmetic(dialect, self.budget)
        self.parts = Parts(dialect)
        self.goal: Goal | None = None
        self.ditto: Expr | None = None
        """The value of the statement before, if this one uses it."""
        self.warnings: list[str] = []
        self.used: dict[Name, None] = {}
        """The assigned names that have been looked up since."""
        self.brackets: dict[str, str] = {}
        """For each head, what opens its indices."""
        self.facts: dict[str, set[str]] = {}
        """What the file declares of each head: the names that it depends on, `OPERATOR`, or any
        words of the dialect's."""
        self.unset: set[Name] = set()
        """The entries of arrays that stand for themselves."""
        self.in_comment = False
        """Whether it evaluates one of our comments, before the file has imported anything."""
        self.has_packages = False
        """Whether the file loads functions that we do not know."""
        self.notable: set[str] = set()
        """The names that the dialect warns of, as far as they have occurred without a value."""
        self.decisions = 0
        """How many conditions have been decided."""
        self._notable = dialect.words.valued | dialect.words.doubtful_constants
        self._is_late = dialect.evaluation.late_binding
        self._is_substituting = False
        self._repeating = 0  # how many loops and calls are running
        self._found = 0  # how many values have been put in
        self._open: set[Name] = set()

    @abstractmethod
    def combine(self, node: Expr, args: list[Expr]) -> Expr:
        """The value of a node whose children have these."""

    @abstractmethod
    def frozen(self) -> Self:
        """One that keeps today's values."""

    @property
    def values(self) -> dict[Name, Expr]:
        return self.bindings.values

    @property
    def is_repeating(self) -> bool:
        """Whether a loop or call is running."""
        return self._repeating > 0

    def warn(self, node: Expr, text: str) -> None:
        """Warn of something at this node's place."""
        if (message := f"{node.locate() or self.source.name}: {text}") not in self.warnings:
            self.warnings.append(message)

    def evaluate(self, root: Expr) -> Expr:
        if not root.args:
            return self.combine(root, [])
        memo: dict[Expr, Expr] = {}
        value = expr.fold(root, self.combine, memo)
        if self._repeating:
            self.budget.spend(root, BYTES_A_STEP * len(memo))
        return value

    def arguments_apart(self, args: Iterable[Expr]) -> list[Expr]:
        return list(map(self.evaluate, args))

    def arguments(self, args: Iterable[Expr]) -> list[Expr]:
        """Their values, with sequences spliced in. The words of the grammar are left out."""
        return self._in_order(self.arguments_apart(a for a in args if a.op != nodes.WORD))

    def _in_order(self, values: list[Expr]) -> list[Expr]:
        for value in values:
            if value.op == nodes.SEQUENCE and value.value:
                self.parts.items(value)  # which refuses those of a set
        return spliced(values)

    def current(self, value: Expr) -> Expr:
        """A value that was computed earlier, with what has been assigned since, if the language
        puts that in."""
        if not (self._is_late and self.bindings.is_stale(value)):
            return value
        frame, self.bindings.frame = self.bindings.frame, None
        try:
            return self.evaluate(value)
        finally:
            self.bindings.frame = frame

    @contextmanager
    def repeating(self, count: int = 1) -> Iterator[None]:
        """Around a loop or call, in which every step draws on the budget."""
        outer, self.budget.repeats = self.budget.repeats, self.budget.repeats * max(count, 1)
        self._repeating += 1
        try:
            yield
        finally:
            self._repeating -= 1
            self.budget.repeats = outer

    def note_bracket(self, head: str, bracket: str, node: Expr) -> None:
        if self.brackets.setdefault(head, bracket) != bracket:
            what = "has indices in two spellings, which would be read as one name"
            cause = f"{head.removesuffix(structure.bracket_key(''))} {what}"
            raise node.error(cause, "Rename one of them, or use one kind of bracket.")

    def noted(self, name: Name, bracket: str, node: Expr) -> Name:
        """A name that has been written with this bracket."""
        naming = self.dialect.naming
        is_call = bracket == naming.call_bracket
        name = structure.as_call(name) if is_call else name
        if len(naming.index_brackets) == 1 or not structure.is_call(name):
            self.note_bracket(name.head, bracket, node)
        if len(naming.index_brackets) > 1 and not all(isinstance(i, int) for i in name.indices):
            self.note_bracket(structure.bracket_key(name.head), bracket, node)
        return name

    def bracket_of(self, name: Name) -> str:
        """What has opened a name's indices."""
        naming = self.dialect.naming
        if structure.is_call(name):
            return naming.call_bracket
        return self.brackets.get(name.head, naming.index_brackets[0])

    def note_free(self, names: Names) -> None:
        """These names of the scanner's occur, and so far stand for themselves."""
        for family in names.families:
            if not self.bindings.owner(family.stem.head):
                self._note_free(family.stem, is_plain=not family.arity)

    def _note_free(self, name: Name, *, is_plain: bool) -> None:
        self.bindings.free.add(stem(name.head))
        if not all(isinstance(index, int) for index in name.indices):
            self.bindings.free.update(stem(inner.head) for inner in structure.mentions(name))
        elif (
            is_plain and not name.indices and name.head in self._notable and name not in self.values
        ):
            self.notable.add(name.head)

    def name(self, node: Expr, head: str, args: Sequence[Expr]) -> Name | None:
        """The name that has these evaluated indices."""
        if all(arg.op == expr.NUMBER and arg.value.denominator == 1 for arg in args):
            indices = tuple(int(arg.value) for arg in args)
            name = Name(head, indices) if indices and max(map(abs, indices)) < 10**18 else None
        else:
            name = None
        if any(map(is_decimal, args)):
            raise node.error("an index must be an integer", "Leave out the point.")
        return name or structure.named(head, args)

    def is_part(self, whole: Expr, bracket: str, indices: Sequence[Expr]) -> bool:
        """Whether the brackets pick a part of this value."""
        if bracket == nodes.PART:
            return True
        if self.dialect.lists.indexed_from is None or not indices:
            return False
        if whole.op == nodes.MATRIX:
            return bracket == "[" or len(indices) == 2 - whole.value.is_vector
        return whole.op in LISTS and bracket == "["
