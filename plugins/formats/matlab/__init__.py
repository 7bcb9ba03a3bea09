"""Files of MATLAB and Octave: how to tell one. The rest of the package is loaded when it is needed.
It imports only `lsss_bridge.plugin` and the modules under it."""

import re
from functools import cached_property
from pathlib import Path

from lsss_bridge.plugin import (
    Equations,
    Likelihood,
    Output,
    Request,
    Sample,
    Solution,
    Source,
    languages,
)

# No older language reads a file with one of these, unless it also has a mark of its own.
_MARKS = (
    r"(?m)^[ \t]*(syms +[A-Za-z]|pkg +load\b|(clear|close) +all\b|clc\b[ \t]*[;,\r\n]"
    r"|function\b[^\n=]*= *\w|end(for|if|while|function)\b|for +\w+ *= *\w+ *:"
    r"|(scalar )?struct(ure containing the| with) fields:"
    r"|(\w+ *= *)?\(sym( \d+(x|\W{1,2})\d+ matrix)?\)"
    r"|([^\n%#]*; *)?\w+ *= *(\w+ *\\ *\w+ *(;|\r?$)"
    r"|(null|rref|linsolve|sparse|zeros|eye|sym) *\("
    r"|\[[-+\w\s.,*/]*(;|[0-9] +-?[0-9]|\.\.\.)))"
)
_FOREIGN = r"(?m)\A\s*(\(\*|\{)|^[^%#\n]*(:=|\$\s*$)|^\s*(import|from|ring|def) |\A\s*(\\\\|//|--)"


class Matlab(languages.Language):
    name = "matlab"
    description = "MATLAB's and Octave's scripts, with matrices or symbolic equations"
    extensions = (".m",)
    owns_extension = False
    gives_way = True
    precedence = 70
    wrapper = Path(__file__).with_name("wrapper.m")
    no_solution = "[]"
    applying = None

    @cached_property
    def dialect(self) -> languages.Dialect:  # type: ignore[override]
        from .dialect import MATLAB

        return MATLAB

    def sniff(self, sample: Sample) -> Likelihood:
        if re.search(_FOREIGN, sample.head):
            return Likelihood.NO
        return Likelihood.CERTAIN if re.search(_MARKS, sample.head) else Likelihood.NO

    def respelt(self, source: Source) -> Source:
        from .respelling import respelt

        return respelt(source)

    def read_solution(self, source: Source, request: Request) -> languages.Answer:
        from .displays import displayed

        return displayed(source) or super().read_solution(source, request)

    def write_system(self, system: Equations, out: Output) -> None:
        from .writing import Writer

        Writer().write_system(system, out)

    def write_solution(self, solution: Solution, out: Output) -> None:
        from .writing import Writer

        Writer().write_solution(solution, out)
