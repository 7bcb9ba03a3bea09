"""A plugin with one of each: the format `table`, the pass `fix-values` and the solver `dense`."""

import re

import numpy as np
from flint import fmpq, fmpq_mat
from gmpy2 import mpq

from lsss_bridge.plugin import (
    Draft,
    Format,
    InputError,
    Likelihood,
    Output,
    OutputError,
    Pass,
    Reduction,
    Request,
    Sample,
    Solution,
    Solver,
    Source,
    System,
    UsageError,
    draft_of,
    hookimpl,
)


class Table(Format):
    """The unknowns and a 1, then each equation's coefficients and constant; tabs between."""

    name = "table"
    description = "a spreadsheet's table, with a column for each unknown"
    extensions = (".tsv",)
    solution_format = "text"

    def sniff(self, sample: Sample) -> Likelihood:
        is_ours = re.match(r"([^\n]*\t)?1\r?\n", sample.head)
        return Likelihood.POSSIBLE if is_ours else Likelihood.NO

    def read(self, source: Source, request: Request) -> Draft:
        lines = [
            (line.start(), line[0].decode(errors="replace").split("\t"))
            for line in re.finditer(rb"[^\r\n]+", source.read())
        ]
        if not lines or lines[0][1][-1] != "1":
            raise InputError("this is no table", "End the first line with a 1.", source.locate(0))
        names = lines[0][1][:-1]
        for offset, cells in lines:
            if len(cells) != len(names) + 1 or len(set(names)) < len(names):
                hint = "Give each unknown one column, and each line one cell for each column."
                raise InputError("the cells do not fit the columns", hint, source.locate(offset))
        equations = ((at, dict(zip([*names, 1], cells, strict=True))) for at, cells in lines[1:])
        return draft_of(source, equations, names)

    def write_system(self, system: System, out: Output) -> None:
        out.record.modulus = system.domain.modulus  # the file cannot hold it
        if system.conditions:
            raise OutputError("a table cannot hold conditions", "Use another format.")
        text, zero = system.domain.text, system.domain.number(0)
        out.write("\t".join([*map(str, system.unknowns), "1"]) + "\n")
        for terms, constant in system.rows():
            cells = [terms.get(column, zero) for column in range(len(system.unknowns))]
            out.write("\t".join(map(text, [*cells, constant])) + "\n")


def fix_values(system: System) -> Reduction:
    """Use each equation `a*x + b = 0` to remove its unknown."""
    rules, pivots = {}, []
    for terms, constant in system.take(np.flatnonzero(system.lengths == 1)).rows():
        ((column, value),) = terms.items()
        if column not in rules:
            rules[column] = {}, -constant / value
            pivots.append(value)
    substitution = Solution.from_elimination(system, rules, pivots)
    return Reduction(substitution.apply(system).keep_unknowns(substitution.is_free), substitution)


def dense(system: System) -> Solution:
    """By FLINT's reduced echelon form of the matrix with the constants as its last column."""
    if system.domain.modulus or not system.domain.is_numeric:
        raise UsageError("the solver dense works over Q only", "Use another solver.")
    width = len(system.unknowns)
    matrix = fmpq_mat(len(system), width + 1)
    for i, (terms, constant) in enumerate(system.rows()):
        for j, value in [*terms.items(), (width, constant)]:
            matrix[i, j] = fmpq(int(value.numerator), int(value.denominator))
    echelon, rank = matrix.rref()
    rules, obstacles = {}, []
    for row in echelon.tolist()[:rank]:
        terms = {j: -mpq(int(entry.p), int(entry.q)) for j, entry in enumerate(row) if entry}
        constant = terms.pop(width, mpq(0))
        if terms:
            del terms[pivot := min(terms)]
            rules[pivot] = terms, constant
        else:
            obstacles.append(constant)
    return Solution.from_elimination(system, rules, obstacles=obstacles)


TABLE = Table()
FIX_VALUES = Pass("fix-values", fix_values, "apply the equations that hold one unknown")
DENSE = Solver("dense", dense, "FLINT's dense echelon form")


@hookimpl
def lsss_formats() -> list[Format]:
    return [TABLE]


@hookimpl
def lsss_passes() -> list[Pass]:
    return [FIX_VALUES]


@hookimpl
def lsss_solvers() -> list[Solver]:
    return [DENSE]
