"""Kira's user-defined systems: a term a line, and a blank line between equations."""

import re
from dataclasses import replace
from itertools import count

import numpy as np

from lsss_bridge import plugin
from lsss_bridge.plugin import Equations, Likelihood, Name, Names, Output, System, languages
from lsss_bridge.plugin.computing import Domain, offsets
from lsss_bridge.plugin.languages import NOTATION, Layout, Notation, expr, plain, words
from lsss_bridge.plugin.matrices import as_matrix, require_complete

KIRA = replace(
    NOTATION,
    title="Kira",
    grammar="kira.lark",
    comments=languages.Comments(line=("#",)),
    quotes=languages.Quotes(marks=""),
    naming=languages.Naming(),
)
"""As it is read: with the functions and constants that our early files have."""
_TERM = re.compile(r"\s*(\w+\s*\[[-\d,\s]+\]|\d+)\s*(\*.*)?")
_PLAIN_TERM = re.compile(r"\w+(\[[-\d,]+\])?\*\([^()]*\)")
_OUR_COMMENT = re.compile(r"(?m)^# (lsss: |\S+ stands for |\d+ unknowns were removed)")
_PARTIAL = "# lsss: partial solution"
_MOST_INDICES = 31  # a sector is a word of 32 bits
_LARGEST_INDEX = 2**31 - 1


class Kira(languages.Language):
    name = "kira"
    description = "Kira's user-defined systems"
    extensions = (".kira",)
    says_no_solution = False
    dialect = replace(KIRA, words=languages.Words(taken_heads=words("BASISLC FORMFACTOR")))
    applying = None
    numbered_head = "Tuserweight"

    def sniff(self, sample: plugin.Sample) -> Likelihood:
        """A line with a sum outside brackets is likelier a whole equation of plain text."""
        code = re.sub(r"\r\n?", "\n", plain(self.code(sample)))
        lines = [line for line in code.splitlines() if line.strip()]
        lines = lines if sample.is_whole else lines[:-1] or lines
        if not all(_TERM.fullmatch(line) and not re.search("[=;$:]", line) for line in lines):
            return Likelihood.NO
        if any(_is_open_sum(line) for line in lines if not _PLAIN_TERM.fullmatch(line)):
            return Likelihood.NO
        has_brackets = any(re.search(r"\*\s*\(", line) for line in lines)
        # So is each line of `2*(x + y)` and `3*(x - y)`, unless blank lines group them.
        may_be_text = re.search(r"(?m)^\s*\d+\s*\*.*[^\W\d]|\*.*\[", code)
        is_clear = not may_be_text or re.search(r"\S[ \t]*\n[ \t]*\n", code)
        return Likelihood.CERTAIN if has_brackets and is_clear else Likelihood.POSSIBLE

    def read(self, source: plugin.Source, request: plugin.Request) -> plugin.Draft:
        """Kira has no constants. Our early files had, and a record or our comments show those."""
        draft = languages.read_term_lines(source, request, KIRA)
        if not (request.has_early_record or _OUR_COMMENT.search(source.sample().head)):
            draft.constants = {}
            if any(Name("I") in expr.names_in(block.pool) for block in draft.blocks):
                what = "I is a plain symbol in Kira, and is not read as the imaginary unit"
                draft.warnings.append(f"{source.name}: {what}")
        return draft

    def read_solution(self, source: plugin.Source, request: plugin.Request) -> languages.Answer:
        is_partial = source.sample().head.startswith(_PARTIAL)
        draft = self.read(source, request)
        return languages.Answer(Names.of([]), draft, partial=is_partial, form="equations")

    def write_solution(self, solution: plugin.Solution, out: Output) -> None:
        """As equations, each with the unknown that it gives first."""
        if solution.is_table:
            out.write("".join(f"# {line}\n" for line in languages.caveats(solution)))
            out.notes.append("for Kira itself, remove the comments at the top")
        else:
            require_complete(solution, "a Kira file")
        self.write_system(solution.equations().replace(conditions=solution.conditions), out)

    def write_system(self, system: Equations, out: Output) -> None:
        """Unknowns that Kira cannot name are written as their numbers, which the record names. It
        also takes all that would be a comment."""
        out.record.modulus = system.domain.modulus
        out.record.conditions = list(map(system.domain.text, system.conditions))
        style = out.style if out.style and out.style.format == self.name else None
        has_numbers = style is not None and style.brackets.get("x") == ""
        is_plain = len(system) and system.is_homogeneous and not out.augmented
        if is_plain and _can_name(system.unknowns, has_numbers=has_numbers):
            self.record_unknowns(system, out)
            out.record.counts_columns = not has_numbers
            spelt, term = system, "{name}*({value})\n"
        else:
            out.record.unknowns = system.unknowns
            system, term = as_matrix(system, out, "Kira"), "{column}*({value})\n"
            spelt = System.from_rows(Names.of([]), [], system.domain)
        spelling, _ = self.begin(spelt, (), out, self.answer_spelling(spelt, style))
        notation = _Symbols(spelling, system.domain)
        out.record.symbols = {symbol: text for text, symbol in notation.symbols.items()}
        out.notes += [
            f"to Kira, {s} is a plain symbol; it stands for {t}"
            for t, s in notation.symbols.items()
        ]
        printer = languages.Printer(spelt.unknowns, notation, out.write)
        printer.rows(system.mapped(_without_empty_rows), Layout("{terms}\n", term=term))


class _Symbols(Notation):
    """A spelling in which a plain symbol stands for each thing that a coefficient of Kira's cannot
    hold: the imaginary unit, a constant, a function's value, a parameter with indices."""

    def __init__(self, spelling: languages.Spelling, domain: Domain) -> None:
        self._spelling = spelling
        families = (family.renamed(spelling.renamed) for family in spelling.families)
        heads = {family.stem.head.rstrip("0123456789") for family in families}
        head = next(h for h in ("k" * size for size in count(1)) if h not in heads)
        others = [*(name for name in domain.parameters if name.indices), *domain.opaques]
        self.symbols = {str(other): f"{head}{k}" for k, other in enumerate(others, 1)}
        """By what they stand for."""
        if domain.imaginary:
            self.symbols["I"] = f"{head}0"

    def name(self, name: Name) -> str:
        return self.symbols.get(str(name)) or self._spelling.name(name)

    def opaque(self, value: object) -> str:
        return self.symbols[str(value)]

    def builtin(self, word: str) -> str:
        return self.symbols[word]


def _is_open_sum(line: str) -> bool:
    removed = 1
    while removed:
        line, removed = re.subn(r"\([^()]*\)|\[[^][]*\]", "x", line)
    line = re.split(r"[(\[]", line)[0]  # of a line that is cut off
    return bool(re.search(r"\w\s*[-+]", re.sub(r"(?<=[\d.])[eE][-+](?=\d)", "", line)))


def _can_name(unknowns: Names, *, has_numbers: bool) -> bool:
    """Whether all have the same number of indices, of 32 bits; or were Kira's bare numbers."""
    families = unknowns.used_families()
    arities = {0 if family.joined else family.arity for family in families}
    if any(family.stem.indices for family in families):
        return False
    if len(arities) != 1 or not 0 < min(arities) <= _MOST_INDICES:
        return False
    if has_numbers:
        return len(families) == 1 and bool(unknowns.numbers.min() >= 0)
    ends = unknowns if unknowns.first is None else unknowns.take(np.array([0, -1]))
    return bool(np.abs(ends.numbers).max() <= _LARGEST_INDEX)


def _without_empty_rows(system: System) -> System:
    """A blank line is no equation, so each gets a term with the coefficient 0."""
    if not (empty := np.flatnonzero(system.lengths == 0)).size:
        return system
    at = system.indptr[empty]
    columns, codes = np.insert(system.columns, at, 0), np.insert(system.codes, at, 0)
    indptr = offsets(np.maximum(system.lengths, 1))
    return system.replace(indptr=indptr, columns=columns, codes=codes)
