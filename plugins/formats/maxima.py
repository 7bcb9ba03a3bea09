"""Files of Maxima: how to tell one, and how ours are laid out."""

import re
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from lsss_bridge.plugin import (
    Equations,
    InputError,
    Likelihood,
    Request,
    Sample,
    Source,
    languages,
)
from lsss_bridge.plugin.languages import words


def _diff(value: str, orders: Sequence[tuple[str, int]]) -> str:
    is_first = [order for _, order in orders] == [1]
    variables = orders[0][0] if is_first else ",".join(f"{x},{n}" for x, n in orders)
    return f"'diff({value},{variables})"


_SCRIPT = (
    r"(?m)^[^#%\n]*(\bkill *\(all\)|\bmakelist\(|\bblock *\(\s*\[|\bthru\b)"
    r"|^ *[A-Za-z]\w* *:[^=:\n%][^\n%]*\$ *$"
)


class Maxima(languages.Language):
    name = "maxima"
    description = "Maxima's input, and output written under `display2d: false`"
    extensions = (".mac",)
    precedence = 40
    wrapper = Path(__file__).with_name("wrappers") / "maxima.wrapper.mac"
    terminator = "$"
    next_step = "sol : linsolve(eqs, vars);"
    completion = "if sol = [] then [] else append(subst(sol, zeros), sol);"
    solution_brackets = ("[", "]")
    no_solution = "[]"
    applying = languages.Applying(operands=words("inf infinity"))
    arbitrary = "%r"
    structures = languages.Structures(
        "[]", strings=True, calls=True, derivative=_diff, differentiates_names=True
    )
    prompt = r"\(%[io]\d+\)"
    noncommutative = languages.Noncommutative(
        " . ", lambda name, n: name if n == 1 else f"{name}^^({n})"
    )

    @cached_property
    def dialect(self) -> languages.Dialect:  # type: ignore[override]
        from .dialects.maxima import MAXIMA

        return MAXIMA

    def sniff(self, sample: Sample) -> Likelihood:
        if re.match(r";;; -\*- Mode: LISP; package: ?maxima", sample.head):
            hint = 'Use stringout("sys.mac", eqs).'
            raise InputError("this is a Maxima session saved as Lisp", hint)
        code = self.code(sample)
        if re.search(_SCRIPT, code):
            return Likelihood.CERTAIN
        if re.search(r"[#{]|(?<![)\]\s])\s*:=|==|%(?![a-z])|:\s*$|(?i:\bend\s*[;$])", code, re.M):
            return Likelihood.NO
        if re.search(r"\w\s*:\s*(\[|matrix\()|\]\s*\$|\blinsolve\(|%r\d|\bmatrix\(\s*\[[^[]", code):
            return Likelihood.CERTAIN
        may_end = not sample.tail or re.search(r"[;$]|matrix\(|%|^\s*\[", sample.tail + code)
        return Likelihood.POSSIBLE if may_end else Likelihood.NO

    def read_solution(self, source: Source, request: Request) -> languages.Answer:
        """Without the remark that Maxima prints before an answer, and the answer's label."""
        text = source.read()
        if noise := re.match(rb"(?:\s*(?:solve: [^\n]*\n|\(%o\d+\)))+", text):
            blank = re.sub(rb"[^\n]", b" ", noise[0])
            source = Source.from_text(blank + text[noise.end() :], source.name)
        return super().read_solution(source, request)

    def next_step_for(self, system: Equations) -> str:
        modulus = system.domain.modulus
        return f"modulus : {modulus}$ {self.next_step}" if modulus else self.next_step
