"""Systems and solutions as symbolic columns, which MATLAB and Octave load without rounding."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from lsss_bridge.plugin import Equations, Name, Names, Output, OutputError, languages
from lsss_bridge.plugin.computing import Domain
from lsss_bridge.plugin.languages import Family

from .dialect import MATLAB
from .respelling import may_be_long

_LONGEST_NAME = 63
# A literal is a double, so fractions and long integers stand in quotes.
_INEXACT = re.compile(rb"(?<![\w^])(?:[0-9]+/[0-9]+(?![0-9^])|[0-9]{16,})")
_NUMBER = re.compile(rb"(?<![\w^])[0-9]+(?:/[0-9]+)?(?![\w^])|(?<!\w)[0-9]+(?=\^)")

_TOO_LONG = re.compile(rb"(?<![0-9])[0-9]{4301}")
_LIMIT = (
    "an integer has over 4,300 digits; Octave loads it only if the environment has "
    "PYTHONINTMAXSTRDIGITS=0"
)


class _Spelling(languages.Spelling):
    """A symbol has no indices. So `c[7]` is `c_7`, and `u[1,-2]` is `u_1_m2_`."""

    def __init__(self, unknowns: Names, domain: Domain, *, cautious: bool = True) -> None:
        every = Names.chain([unknowns, Names.of(domain.parameters)])
        is_indexed = every.in_families([family.is_indexed for family in every.families])
        plain = every.take(~is_indexed)
        super().__init__(MATLAB, plain, domain, cautious=cautious, longest=_LONGEST_NAME)
        self.renamed = {old: new for old, new in self.renamed.items() if not old.is_indexed}
        self._used = set(plain.renamed(self.renamed).used_families())
        self._singly: dict[Name, Family] = {}
        for family in every.take(is_indexed).used_families():
            members = every.take(every.in_families([f == family for f in every.families]))
            is_plain = family.arity == 1 and not (
                family.stem.indices or re.search("[0-9]", family.stem.head)
            )
            if is_plain and 0 <= members.numbers[:, 0].min() <= members.numbers[:, 0].max() < 10**8:
                self.renamed[family] = self._unused(family.stem.head, joined=True)
            else:
                self._singly.update((name, self._unused(str(name))) for name in members)
        self.wholes = [Family(name) for name in self._singly]
        self.renamed.update((Family(name), new) for name, new in self._singly.items())
        self._every = every

    def _unused(self, text: str, *, joined: bool = False) -> Family:
        head = "_".join(re.findall("[A-Za-z0-9]+", text.replace("-", "m")))[: _LONGEST_NAME - 25]
        head = (head if head[:1].isalpha() else f"v{head}") + "_"
        family = Family(Name(head), int(joined), joined)
        while family in self._used:
            family = family._replace(stem=Name(head := f"{head}v_"))
        self._used.add(family)
        return family

    def name(self, name: Name) -> str:
        return self._singly[name].stem.head if name in self._singly else super().name(name)

    def function(self, head: str) -> str:
        raise OutputError(f"MATLAB does not know the function {head}", "Use another format.")

    def builtin(self, word: str) -> str:
        spelt = super().builtin(word)
        return f"sym({spelt})" if spelt in MATLAB.words.constants else spelt

    def declarations(self) -> str:
        parts: list[bytes] = []
        printer = languages.Printer(self._every.apart(self.wholes), self, parts.append)
        printer.names(None, languages.Layout("{label}", "{wrap}", width=72))
        lines = b"".join(parts).decode()
        return "syms " + re.sub("\n *", "\nsyms ", lines) + "\n" if lines else ""


def _exact(out: Output, domain: Domain) -> Callable[[bytes], object]:
    """Where there are functions, such as `sqrt(2)`, even small integers must be symbolic."""

    def exactly(text: bytes) -> None:
        is_long = may_be_long(text)
        if is_long and _LIMIT not in out.notes and _TOO_LONG.search(text):
            out.notes.append(_LIMIT)
        if domain.opaques:
            text = _NUMBER.sub(rb"sym('\g<0>')", text)
        elif b"/" in text or is_long:
            text = _INEXACT.sub(rb"sym('\g<0>')", text)
        codes = np.frombuffer(text, np.uint8)
        if text[:1] == b"0" or ((codes[:-1] == ord("\n")) & (codes[1:] == ord("0"))).any():
            text = re.sub(rb"(?m)^0 ==", b"sym(0) ==", text)
        out.write(text)

    return exactly


class _Column(languages.Printer):
    """Each item has a line to itself, since a line's end starts a new row."""

    @staticmethod
    def _layout(layout: languages.Layout) -> languages.Layout:
        return layout._replace(between_rows=";\n", width=0)

    def rows(self, rows: Equations, layout: languages.Layout, labels: Any = None) -> None:
        super().rows(rows, self._layout(layout), labels)

    def names(self, which: Any, layout: languages.Layout) -> None:
        super().names(which, self._layout(layout))

    def values(self, solution: Any, which: Any, layout: languages.Layout) -> None:
        super().values(solution, which, self._layout(layout))


class Writer(languages.Language):
    name = "matlab"
    dialect = replace(MATLAB, statements=languages.Statements(assignment="="))
    terminator = ";"
    next_step = "sol = solve(eqs, vars)"
    completion = "subs(known, sol)"
    solution_brackets = ("[", "]")
    no_solution = "[]"
    shows_free = False  # `x == x` would be true

    def spelling(self, names: Names, domain: Domain, reserved: Iterable[str] = ()) -> _Spelling:
        return _Spelling(names, domain)

    def answer_spelling(self, rows: Equations, style: Any) -> _Spelling:
        is_own = style is not None and style.format == self.name and not style.renamed
        return _Spelling(rows.unknowns, rows.domain, cautious=not is_own)

    def begin(
        self, rows: Equations, conditions: Any, out: Output, spelling: Any = None
    ) -> tuple[languages.Spelling, languages.Printer]:
        spelling, _ = super().begin(rows, conditions, out, spelling)
        out.comments.append("This needs the Symbolic Math Toolbox; in Octave, pkg load symbolic.")
        names = rows.unknowns.apart(spelling.wholes)
        return spelling, _Column(names, spelling, _exact(out, rows.domain))

    def declarations(self, spelling: Any) -> str:
        return str(spelling.declarations())

    def list_assignment(self, name: str) -> tuple[str, str]:
        """A variable `zeros` would hide the function."""
        return f"{'known' if name == 'zeros' else name} = [\n", "\n];\n"

    def next_step_for(self, system: Equations) -> str:
        if modulus := system.domain.modulus:
            return f"[A, b] = equationsToMatrix(eqs, vars)  % to be solved modulo {modulus}"
        return self.next_step
