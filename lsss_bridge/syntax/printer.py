"""Writing the rows of a system or solution by a template, on threads."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from string import Formatter
from typing import NamedTuple

import numpy as np

from lsss_bridge import runtime
from lsss_bridge.model._fractions import Decimals
from lsss_bridge.model.arrays import Int32s, Mask, offsets
from lsss_bridge.model.domain import Notation
from lsss_bridge.model.fractions import Fractions
from lsss_bridge.model.solution import Solution
from lsss_bridge.model.system import System
from lsss_bridge.syntax import _printer

_WORK_A_TASK = 1 << 17  # terms and rows


class Layout(NamedTuple):
    """Format strings. A row has the fields `label`, `row`, `sum`, `left`, `right`, `constant`
    and `terms`; a term has `name`, `column` and `value`; `wrap` is a space or a line break."""

    row: str
    between_rows: str = ""
    term: str = ""
    between_terms: str = ""
    width: int = 0
    """Lines are broken once they are this long; 0 for never."""


TRIPLES = Layout("{terms}", term="{row} {column} {value}\n")


def texts(strings: Iterable[str]) -> _printer.Texts:
    encoded = [string.encode() for string in strings]
    return _printer.Texts(b"".join(encoded), offsets(np.array(list(map(len, encoded)), np.int64)))


class Printer:
    """Prints rows over the unknowns of one system, whose names it spells once."""

    def __init__(
        self, system: System, notation: Notation, write: Callable[[bytes], object]
    ) -> None:
        self._system = system
        self._notation = notation
        self._write = write
        self._names: _printer.Texts | None = None

    def _spelt_names(self) -> _printer.Texts:
        if self._names is None:
            names = self._system.unknowns
            used = set(names.used_families())
            parts = (self._notation.affixes(f) if f in used else ("", "") for f in names.families)
            arities = np.array([family.arity for family in names.families], np.int32)
            affixes = texts(part for pair in parts for part in pair)
            self._names = _printer.spell_names(
                affixes, arities, np.ascontiguousarray(names.family), names.numbers
            )
        return self._names

    def _spelt_pool(self, rows: System) -> tuple[_printer.Texts | Decimals, np.ndarray]:
        if isinstance(rows.pool, Fractions):
            return rows.pool.spelling(), rows.pool.negative.view(np.uint8)
        printed = [rows.domain.printed(value, self._notation) for value in rows.pool]
        flags = np.array([value.negative + 2 * value.is_sum for value in printed], np.uint8)
        return texts(self._notation.escaped(value.text) for value in printed), flags

    def rows(
        self, rows: System, layout: Layout, labels: Int32s | None = None, first_row: int = 0
    ) -> None:
        """`labels` gives each row the unknown that it belongs to."""
        literals: list[str] = []
        templates = [_compiled(text, literals) for text in layout[:4]]
        needs_names = any(
            f"{{{f}}}" in "".join(layout[:4]) for f in ("label", "name", "sum", "left")
        )
        printer = _printer.Printer(
            (rows.indptr, rows.columns, rows.codes, rows.constants),
            np.zeros(len(rows), np.int32) if labels is None else labels,
            self._spelt_names() if needs_names else texts([]),
            *self._spelt_pool(rows),
            templates,
            texts(literals),
            layout.width,
            first_row,
        )
        # The pieces do not depend on the number of threads, so neither do the line breaks.
        by_terms = np.searchsorted(rows.indptr, np.arange(0, len(rows.columns), _WORK_A_TASK))
        cuts = sorted({*range(0, len(rows), _WORK_A_TASK), *by_terms.tolist(), len(rows)})
        pieces = list(pairwise(cuts))
        results = runtime.map_in_order(lambda piece: printer.text(*piece), pieces)
        for (_, stop), text in zip(pieces, results, strict=True):
            self._write(text)
            runtime.report("writing", stop, len(rows))

    def names(self, which: Mask | None, layout: Layout) -> None:
        """Some or all of the unknowns, each as the label of an empty row."""
        count = len(self._system.unknowns)
        labels = (np.arange(count) if which is None else np.flatnonzero(which)).astype(np.int32)
        none = np.zeros(0, np.int32)
        indptr, constants = np.zeros(len(labels) + 1, np.int64), np.zeros(len(labels), np.int32)
        self.rows(System(self._system.unknowns, indptr, none, none, constants), layout, labels)

    def values(self, solution: Solution, which: Mask, layout: Layout) -> None:
        """A row for each of these unknowns, in order; a free one is its own value."""
        labels = np.flatnonzero(which).astype(np.int32)
        self.rows(solution.values(labels), layout, labels)


def _compiled(template: str, literals: list[str]) -> Int32s:
    steps = []
    for literal, name, _, _ in Formatter().parse(template):
        if literal:
            steps.append(_printer.Field.LITERAL + len(literals))
            literals.append(literal)
        if name:
            steps.append(_printer.Field[name.upper()])
    return np.array(steps, np.int32)
